//! Runs that were made elsewhere: the key `import`, and `repro compare RUNS.csv`.

mod layouts;
mod public;

use crate::support::{Row, Sandbox, assert_close, benchmark, number, read_csv};

const LONG: &str = "instance,algorithm,seed,objective,seconds,nodes
a,GA,1,100,2,7\na,GA,2,102,4,9\nb,GA,1,200,2,7\nb,GA,2,204,4,9
a,SA,1,110,1,3\na,SA,2,112,1,5\nb,SA,1,220,1,3\nb,SA,2,224,1,5\n";
const PTSP: &str = "
problem: ptsp
instances: ['portgen-8-{1..2}']
algorithms: [{name: random-best, label: ours, params: {max_tours: 5}}]
replicates: 4
";
/// Far longer than any tour of those instances.
const PRINTED: &str = "instance,Old\nportgen-8-1,90000000\nportgen-8-2,80000000\n";

fn column(rows: &[Row], name: &str) -> Vec<String> {
    rows.iter().map(|row| row[name].clone()).collect()
}

/// The rows of `runs.csv` for a file, as `instance algorithm status objective`, and how it was read.
#[track_caller]
fn imported(entry: &str, file: &str) -> (Vec<String>, String) {
    let sandbox = Sandbox::new();
    sandbox.write("in.txt", file).write("spec.yaml", format!("import: {entry}\ntables: {{t: {{}}}}"));
    let account = sandbox.ok("run spec.yaml").stdout;
    let spell =
        |row: &Row| ["instance", "algorithm", "status", "objective"].map(|name| &*row[name]).join(" ");
    (sandbox.csv("results/spec/runs.csv").iter().map(spell).collect(), account)
}

#[test]
fn a_file_of_runs_is_compared_without_a_spec_and_can_be_verified_and_reported() {
    let sandbox = Sandbox::new();
    sandbox.write("old.csv", LONG);
    let output = sandbox.ok("compare old.csv");
    assert!(output.stdout.contains("The results of both are imported."), "{}", output.stdout);
    let algorithms = sandbox.csv("results/old/compare_algorithms.csv");
    assert_eq!(column(&algorithms, "gap"), ["1", "11"]);
    assert_eq!(column(&algorithms, "basis"), ["imported"; 2]);
    assert_eq!(column(&sandbox.csv("results/old/summary.csv"), "mean_nodes"), ["8", "8", "4", "4"]);
    assert_eq!(column(&sandbox.csv("results/old/timings.csv"), "seconds")[..2], ["2", "4"]);
    assert!(sandbox.read("results/old/compare_pairs.tex").contains("imported"));
    let manifest: serde_json::Value =
        serde_json::from_str(&sandbox.read("results/old/manifest.json")).unwrap();
    assert_eq!((&manifest["runs"], &manifest["imports"][0]["runs"]), (&0.into(), &8.into()));
    assert_eq!(manifest["inputs"]["old.csv"].as_str().unwrap().len(), 64);

    sandbox.ok("report");
    assert!(sandbox.read("results/index.html").contains("repro compare old.csv"));
    assert!(sandbox.ok("verify").stdout.contains("nothing can repeat its 8 imported runs"));
    // Another spelling of a number changes no result, but it is another file.
    sandbox.write("old.csv", LONG.replace("100,", "100.0,"));
    assert_eq!(sandbox.repro("verify").status, 1);
}

#[test]
fn focus_and_maximise_choose_the_pairs_and_the_winner() {
    let sandbox = Sandbox::new();
    let rows = (1..=8).map(|row| format!("i{row},{},{},{}\n", 10 + row, 20 + row, 30 + row));
    sandbox.write("t.csv", format!("data,A,B,C\n{}", rows.collect::<String>()));
    sandbox.ok("compare t.csv --maximise --focus B");
    let pairs = sandbox.csv("results/t/compare_pairs.csv");
    let spell = |row: &Row| ["newcomer", "baseline", "test", "result"].map(|name| &*row[name]).join(" ");
    assert_eq!(Vec::from_iter(pairs.iter().map(spell)), ["B A Wilcoxon better", "B C Wilcoxon worse"]);
    assert!(!sandbox.path("results/t/compare_times.csv").exists());
    sandbox.refuses("compare t.csv --focus b", &["--focus", "did you mean `B`"]);
    sandbox.refuses("run t.csv", &["repro compare t.csv"]);
    sandbox.write("results/t/t.csv", sandbox.read("t.csv"));
    sandbox.refuses("compare results/t/t.csv", &["could replace this file"]);
}

#[test]
fn a_printed_table_is_read_as_it_stands_and_what_is_left_out_is_named() {
    let table = r"\begin{tabular}{lrrrrr}
Instance & $n$ & BKS & GA & GA time & ILS \\
4.1 & 50 & 420 & \textbf{429} & 1.5 & 430.5 $\pm$ 0.4 \\
4.10 & 75 & 500 & -- & 2.5 & timeout \\
Average & & & 429 & 2 & 430.5 \\
\end{tabular}";
    let (runs, account) = imported("in.txt", table);
    assert_eq!(runs, ["4.1 GA ok 429", "4.1 ILS ok 430.5", "4.10 ILS timeout "]);
    for words in ["Columns left out: `n`", "`Average`", "GA on 4.10", "`BKS` as known", "1 failed, of ILS"] {
        assert!(account.contains(words), "no {words} in {account}");
    }
    assert_eq!(imported("{file: in.txt, algorithms: {genetic: ga}}", table).0, ["4.1 genetic ok 429"]);
}

#[test]
fn a_long_file_may_use_other_words_and_decimal_commas() {
    let file = "Problem;Solver;Run;Makespan;Status\nx;A;1;10,5;OPTIMAL\nx;A;2;12;TIME_LIMIT\nx;A;3;;crashed\nx;A;4;;\nx;B;1;9;infeasible\n";
    let (runs, account) = imported("in.txt", file);
    assert_eq!(runs, ["x A ok 10.5", "x A ok 12", "x A failed ", "x A failed ", "x B infeasible "]);
    assert!(account.contains("from 1 to 4 runs") && account.contains("Objective: `Makespan`"));
    let entry = "{file: in.txt, label: mine, instance: g, objective: z, instances: {first: one}}";
    assert_eq!(imported(entry, "y,g,z\n1,one,5\n2,one,6\n").0, ["first mine ok 5", "first mine ok 6"]);
}

#[test]
fn times_keep_their_unit_and_seeds_their_digits() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", "instance,objective,time (ms),seed\nx,5,1234560,18446744073709551615\nx,6,,\n");
    sandbox.write("spec.yaml", "import: in.csv\ntables: {t: {}}").ok("run spec.yaml");
    let timings = sandbox.csv("results/spec/timings.csv");
    assert_eq!(column(&timings, "seconds"), ["1234.56", ""]);
    assert_eq!(column(&timings, "seed"), ["18446744073709551615", ""]);
}

#[test]
fn a_run_that_is_listed_twice_counts_once_and_two_results_for_one_run_are_refused() {
    let (runs, account) = imported("in.txt", &format!("{LONG}a,GA,2,102,4,9\n"));
    assert!(runs.len() == 8 && account.contains("in.txt:10 repeats in.txt:3"), "{account}");
    // Without a seed or a number, equal rows are replicates.
    assert_eq!(imported("in.txt", "instance,algorithm,objective\na,A,1\na,A,1\n").0.len(), 2);

    let sandbox = Sandbox::new();
    let header = "instance,algorithm,seed,objective";
    for (file, words) in [
        (format!("{LONG}a,GA,2,103,4,9\n"), &["in.csv:10", "in.csv:3", "`objective`"][..]),
        ("instance,A,B\nx,1,2\nx,1,3\n".into(), &["in.csv:3", "replicate=none"]),
        (format!("{header}\na,A,1,5\na,B,1,<7\n"), &["in.csv:3, column `objective`", "`<7` is not a number"]),
        (format!("{header}\n,A,1,5\na,B,1,7\n"), &["in.csv:2", "must name its instance"]),
        (format!("{header}\na,A,x,5\n"), &["column `seed`", "whole number"]),
        (format!("{header},status\na,A,1,5,meh\n"), &["--status meh="]),
        (format!("{header},seconds\na,A,1,5,-1\n"), &["column `seconds`", "out of range"]),
        (format!("{header}\na,A,1,5\n"), &["only one algorithm"]),
        (format!("{header}\na,A,1,5\nb,B,1,5\n"), &["share an instance"]),
        (format!("{header}\n"), &["no rows"]),
        ("instance,solver,u,v\na,A,1,5\n".into(), &["any of `u` and `v`"]),
        ("instance,solver,cost,score\na,A,1,5\n".into(), &["`cost` and `score`"]),
    ] {
        sandbox.write("in.csv", file).refuses("compare in.csv", words);
    }
    sandbox.write("in.csv", LONG).write("two.yaml", "import: [in.csv, in.csv]");
    sandbox.refuses("check two.yaml", &["have runs of GA on a"]);
}

#[test]
fn imported_runs_join_the_tables_and_a_verdict_says_when_it_rests_on_them() {
    let claims = "
import: old.csv
claims:
  - {id: theirs, claim: x, steps: {where: algorithm == 'Old'}, checks: {measured: objective, above: 1}}
  - {id: own, claim: x, checks: {measured: \"mean(if(algorithm == 'ours', objective, 0))\", above: 0}}
  - {id: apart, claim: x, steps: {where: algorithm == 'ours'}, checks: {measured: mean(objective), above: 1}}
  - {id: both, claim: x, checks: {better: ours, than: Old}}
";
    // A generated instance would make every basis a stand-in.
    let own = PTSP.replace("'portgen-8-{1..2}'", "portgen-8-1.csv, portgen-8-2.csv");
    let sandbox = Sandbox::new();
    let cities = "node,x,y\n1,0,0\n2,9,1\n3,4,7\n4,2,3\n5,8,8\n6,1,9\n";
    sandbox.write("portgen-8-1.csv", cities).write("portgen-8-2.csv", cities);
    sandbox.write("spec.yaml", format!("{own}{claims}")).write("old.csv", PRINTED).ok("run spec.yaml");
    let runs = sandbox.csv("results/spec/runs.csv");
    assert_eq!(column(&runs, "imported")[7..], ["false", "true", "true"]);
    assert_eq!([&runs[8]["seed"], &runs[8]["work"], &runs[8]["objective"]], ["", "", "90000000"]);
    let verdicts = sandbox.csv("results/spec/verdicts.csv");
    assert_eq!(column(&verdicts, "kind"), ["audit", "rerun", "rerun", "rerun"]);
    assert_eq!(column(&verdicts, "basis"), ["imported", "imported", "original", "imported"]);
    let says_so = verdicts.iter().map(|row| row["reason"].contains("imported from old.csv"));
    assert_eq!(Vec::from_iter(says_so), [true, true, false, true]);
}

#[test]
fn names_are_matched_to_the_specs_instances_and_a_label_never_joins_a_rerun() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.yaml", format!("{PTSP}import: old.csv"));
    sandbox.write("old.csv", "instance,ours\ndata/Portgen-8-1.tsp,9e7\nportgen8-2,8e7\n");
    let account = sandbox.ok("run spec.yaml").stdout;
    assert!(account.contains("instances: {portgen-8-2: portgen8-2}"), "{account}");
    let summary = sandbox.csv("results/spec/summary.csv");
    assert_eq!(column(&summary, "algorithm"), ["ours", "ours", "ours (imported)"]);
    assert_eq!(summary[2]["instance"], "portgen-8-1");
    sandbox.write("old.csv", "instance,A\nx,1\n").refuses("check spec.yaml", &["none of its instances"]);

    sandbox.write("spec.yaml", format!("{PTSP}import: old.csv\nsweep: {{p: [0.5, 1]}}"));
    sandbox.write("old.csv", PRINTED).refuses("check spec.yaml", &["several values of `p`"]);
    sandbox.write("old.csv", "instance,p,A\nportgen-8-1,0.5,9e7\nportgen-8-1,0.7,8e7\n");
    let output = sandbox.ok("check spec.yaml");
    assert!(output.stdout.contains("old.csv (1 run of A)") && output.stdout.contains("portgen-8-1 p=0.7"));
}

#[test]
fn a_new_method_meets_printed_baselines_and_neither_is_dropped_from_a_figure() {
    let sandbox = Sandbox::new();
    let (spec, algorithms) = PTSP.split_once("algorithms").unwrap();
    sandbox.write("spec.yaml", format!("{spec}replicates: 4\nimport: old.csv")).write("old.csv", PRINTED);
    sandbox.write("new.yaml", format!("algorithms{algorithms}"));
    let output = sandbox.ok("compare spec.yaml --with new.yaml").stdout;
    let output = output.split_whitespace().collect::<Vec<_>>().join(" ");
    // One value on each of two instances cannot show a difference, however large it looks.
    assert!(output.contains("ours shows no detectable difference from Old"), "{output}");
    assert!(output.contains("because Old reports no work. The results of Old are imported"), "{output}");
    let read = |name: &str| sandbox.read(&format!("results/spec-with-new/{name}"));
    assert!(read("compare_algorithms.tex").contains("Old (imported)"));
    assert!(read("compare_anytime.csv").contains("Old (imported; final gap, no work)"));
    assert!(read("compare_anytime_seconds.csv").contains("Old (imported; final gap, no times)"));
    assert!(read("compare_times.md").contains("There are no times for Old."));
    let verified = sandbox.ok("verify").stdout;
    assert!(
        verified.starts_with("identical") && verified.contains("figures of times are only rebuilt"),
        "{verified}"
    );
}

#[test]
fn a_declared_problem_gives_imported_runs_their_direction_and_known_values() {
    let sandbox = Sandbox::new();
    let spec = "
problem: {name: knapsack, sense: maximise}
known: best.csv
import: old.csv
tables: {gaps: {steps: {group: algorithm, compute: {gap: max(gap), seconds: max(seconds)}}}}
";
    sandbox
        .write("spec.yaml", spec)
        .write("old.csv", LONG)
        .write("best.csv", "instance,value\na,125\nb,250\n");
    sandbox.ok("compare spec.yaml");
    let gaps = sandbox.csv("results/spec-compare/gaps.csv");
    assert_eq!([column(&gaps, "gap"), column(&gaps, "seconds")], [["20", "12"], ["4", "1"]]);
    assert_eq!(column(&sandbox.csv("results/spec-compare/compare_algorithms.csv"), "mean_rank"), ["2", "1"]);
    assert!(!sandbox.ok("verify").stdout.contains("clock"));
    sandbox.refuses("compare spec.yaml --maximise", &["`knapsack` already says"]);
}

#[test]
fn a_specs_own_runs_compare_alike_from_the_spec_and_from_its_runs_csv() {
    let sandbox = Sandbox::new();
    let few = "algorithms: [{name: random-best, label: few, params: {max_tours: 1}}, ";
    sandbox.write("spec.yaml", format!("{}sweep: {{p: [0.5, 1]}}", PTSP.replace("algorithms: [", few)));
    sandbox.ok("compare spec.yaml");
    sandbox.ok("compare results/spec-compare/runs.csv");
    let [own, again] =
        ["spec-compare", "runs"].map(|folder| sandbox.csv(&format!("results/{folder}/compare_pairs.csv")));
    assert_eq!([&own[0]["newcomer"], &own[0]["baseline"]], ["few", "ours"]);
    for name in ["newcomer", "gap_difference", "work_ratio", "p", "result"] {
        assert_eq!(column(&own, name), column(&again, name));
    }

    sandbox.write("more.yaml", "import: {file: results/spec-compare/runs.csv, algorithms: {before: few}}");
    sandbox.ok("compare spec.yaml --with more.yaml");
    let pairs = sandbox.csv("results/spec-with-more/compare_pairs.csv");
    assert_eq!([&pairs[0]["newcomer"], &pairs[0]["baseline"], &pairs[0]["ties"]], ["before", "few", "2"]);
}

#[test]
#[ignore = "needs the public benchmark files"]
fn garcia_and_herreras_comparison_has_its_published_ranks_and_p_values() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("compare {} --maximise", benchmark("comparison/gh_2008.csv").display()));
    let algorithms = sandbox.csv("results/gh_2008/compare_algorithms.csv");
    assert_eq!(algorithms.len(), 5);
    for (row, rank) in algorithms.iter().zip([2.1, 3.25, 2.2, 4.333333, 3.116667]) {
        assert_close(number(row, "mean_rank"), rank, 1e-6);
    }
    let ours = sandbox.csv("results/gh_2008/compare_friedman.csv");
    let published = read_csv(&benchmark("comparison/gh_2008_pairs.csv"));
    assert_eq!(ours.len(), published.len());
    for (ours, theirs) in ours.iter().zip(&published) {
        assert_eq!([&ours["algorithm"], &ours["against"]], [&theirs["a"], &theirs["b"]]);
        assert_close(number(ours, "p") / number(theirs, "p"), 1.0, 1e-6);
    }
    assert_close(
        number(&sandbox.csv("results/gh_2008/compare_ranks.csv")[0], "critical_difference"),
        1.1136,
        1e-4,
    );
    assert!(sandbox.read("results/gh_2008/compare_friedman.tex").contains("39.913"));
    assert!(sandbox.read("results/gh_2008/compare_ranks.svg").contains("NaiveBayes"));
}

#[test]
fn footers_are_no_instances_and_an_infeasible_run_has_no_result() {
    let footers = ["# best", "No. of best", "Std. dev.", "ARPD", "Time (s)", "p-value"];
    let (runs, account) = imported("in.txt", &format!("instance,A\ngap1,5\n{},1\n", footers.join(",1\n")));
    assert_eq!(runs, ["gap1 A ok 5"]);
    assert!(footers.iter().all(|name| account.contains(name)), "{account}");
    for [yes, no] in [["1", "0"], ["True", "False"]] {
        let (runs, _) =
            imported("in.txt", &format!("instance,algorithm,cost,feasible\nx,A,5,{yes}\nx,A,1,{no}\n"));
        assert_eq!(runs, ["x A ok 5", "x A infeasible "]);
    }
}

#[test]
fn an_unchecked_value_that_beats_the_known_one_is_pointed_out() {
    for (value, is_noted) in [(100, true), (426, false)] {
        let sandbox = Sandbox::new();
        sandbox
            .write("t.csv", format!("instance,BKS,A,B\nx,426,{value},430\ny,50,51,52\n"))
            .ok("compare t.csv");
        assert_eq!(sandbox.read("results/t/index.json").contains("against 426 on x"), is_noted);
    }
}
