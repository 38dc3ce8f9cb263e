//! `repro export`: what it writes, what it leaves alone, and that pdfLaTeX sets it.

use std::{fs, path::Path, process::Command};

use crate::{
    harness::stored::{SECOND, copy_of},
    support::{Output, Sandbox, number, project},
};

const RELEASED: &str = "tests/data/release-0.1.0/project/results";

/// A spec whose texts LaTeX would choke on, with a table called `main`, one of 120 rows and one of 40 columns.
const AWKWARD: &str = r#"
title: مقایسهٔ روش‌ها برای مسئلهٔ فروشندهٔ دوره‌گرد احتمالی (PTSP)
problem: ptsp
instances: [portgen-12-1]
sweep: {p: [0.25, 0.75]}
algorithms:
  - {name: radial-sort, label: مرتب‌سازی شعاعی, replicates: 1}
  - {name: random-best, label: '[\input{x} & 5% $a_b^ #~ Łęcki 图', params: {max_tours: 1}}
  - {name: dla, label: WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW, params: {max_tours: 5}}
replicates: 3
tables:
  main:
    title: میانگین طول مورد انتظار
    caption: این جدول میانگین طول مورد انتظار تور را برای هر الگوریتم و هر احتمال نشان می‌دهد و بهترین مقدار هر سطر پررنگ است.
    steps: [{group: [p, algorithm], compute: {cost: value(mean(objective))}}, {pivot: algorithm, values: cost}]
  long:
    steps: [{group: [p], compute: {cost: mean(objective)}}, {expand: {k: [1, 6]}}, {expand: {j: [0, 9]}}]
  wide:
    from: long
    steps: [{where: k < 5}, {select: [p, {name: 10 * k + j}, {small: cost / 10 ^ (4 * k)}]}, {pivot: name, values: small}]
figures:
  main: {kind: bars, from: summary, x: p, y: mean, series: algorithm, x_label: احتمال حضور}
"#;

fn awkward() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("awkward.yaml", AWKWARD).ok("run awkward.yaml");
    sandbox
}

fn export(sandbox: &Sandbox, folder: &Path, flags: &str) -> Output {
    let output = Output::of(sandbox.command(&format!("export {flags}")).arg(folder));
    assert_eq!(output.status, 0, "{}", output.stderr);
    output
}

#[test]
fn every_table_and_figure_of_the_first_release_is_exported_with_the_same_bytes_each_time() {
    let sandbox = Sandbox::new();
    for (results, name) in [
        (RELEASED, "study"),
        (RELEASED, "design"),
        (RELEASED, "study-tune-dla"),
        (RELEASED, "rivals-with-mine"),
        ("tests/data/format-1/results", "stored"),
    ] {
        let folder = project(results).join(name);
        for copy in ["a", "b"] {
            assert_eq!(export(&sandbox, &folder, &format!("--to {copy}/{name}")).stderr, "");
        }
        let index: serde_json::Value =
            serde_json::from_slice(&fs::read(folder.join("index.json")).unwrap()).unwrap();
        let main = sandbox.read(&format!("a/{name}/main.tex"));
        for (kind, ending, shown) in [("tables", "tex", "tex"), ("figures", "pdf", "figure.tex")] {
            for item in index[kind].as_array().unwrap().iter().map(|item| item["name"].as_str().unwrap()) {
                let [a, b] = ["a", "b"]
                    .map(|copy| fs::read(sandbox.path(&format!("{copy}/{name}/{item}.{ending}"))).unwrap());
                assert!(a == b && main.contains(&format!("\\input{{{item}.{shown}}}")), "{name}/{item}");
            }
        }
    }
    let caption = sandbox.read("a/stored/cost.figure.tex");
    assert!(
        caption.contains("Bands show 95\\% intervals") && caption.contains("Basis: stand-in"),
        "{caption}"
    );
    let methods = sandbox.read("a/stored/methods.tex");
    ["repro 0.1.0", "5 runs of", "master seed 7", "Linux"]
        .iter()
        .for_each(|words| assert!(methods.contains(words), "{methods}"));
}

#[test]
fn a_comparison_gets_the_fields_table_with_bold_winners_marks_and_a_summary() {
    let sandbox = Sandbox::new();
    export(&sandbox, &project(RELEASED).join("rivals-with-mine"), "--to out --width 9in");
    let table = sandbox.read("out/compare_results.tex").replace(r"\phantom{\textsuperscript{$-$}}", "");
    let expected = [
        r"cities & 272.03 & \textbf{272.03} & \textbf{0.00} & $<$0.001 & 318.23 & 325.43 & 19.63\rlap{\textsuperscript{$-$}} & $<$0.001 & \textbf{272.03} & 278.22 & 2.28 & ",
        "\\midrule\nmean &  &  & \\textbf{0.00} & ",
        r"27.21\rlap{\textsuperscript{$-$}}",
        "significantly better than that of mine",
        "Basis: stand-in",
    ];
    expected.iter().for_each(|text| assert!(table.contains(text), "no `{text}` in {table}"));
    let pairs = sandbox.read("out/compare_pairs.tex");
    assert!(
        pairs.contains(
            "random & 2/0/0 & $-$25.43 & [$-$28.11, $-$23.14] & 1.00 & 10 & Mann-Whitney & 0.032 & better"
        ),
        "{pairs}"
    );
}

#[test]
fn the_time_of_a_case_is_the_mean_of_its_own_runs_whatever_the_labels_say() {
    let sandbox = Sandbox::new();
    // One instance is named like a case of the other.
    let cases = [("a", 1, 25), ("a", 2, 75), ("a (p=3)", 1, 10)];
    let rows = cases.map(|(name, p, time)| {
        ["x", "\"y, z (k=1)\""]
            .map(|label| format!("{name},{label},{p},5,{}\n{name},{label},{p},6,{}\n", time + 2, time + 4))
    });
    sandbox.write("old.csv", format!("instance,algorithm,p,objective,seconds\n{}", rows.concat().concat()));
    sandbox.write("s.yaml", "import: [{file: old.csv, by: [p]}]").ok("compare s.yaml");
    sandbox.ok("export results/s-compare --to out --width 9in");
    assert_times(
        &sandbox,
        &[("a (p=1)", 28), ("a (p=2)", 78), ("a, mean", 53), ("a (p=3)", 13), ("mean", 33)],
    );
}

#[test]
fn the_times_of_an_older_folder_come_from_its_timings() {
    let sandbox = copy_of(SECOND);
    let timings = sandbox.csv("results/rivals-with-mine/timings.csv").into_iter();
    let seconds =
        timings.map(|row| format!("{}\n", 100.0 * number(&row, "p") + 2.0 * number(&row, "replicate")));
    sandbox.write("results/rivals-with-mine/timings.csv", format!("seconds\n{}", String::from_iter(seconds)));
    sandbox.ok("export results/rivals-with-mine --to out --width 12in");
    assert_times(&sandbox, &[("ten cities (p=0.5)", 56), ("ten cities (p=0.9)", 96), ("mean", 76)]);
}

/// The last column of each row has the time of the last algorithm.
#[track_caller]
fn assert_times(sandbox: &Sandbox, expected: &[(&str, u32)]) {
    let table = sandbox.read("out/compare_results.tex");
    for (row, seconds) in expected {
        let line = table.lines().find(|line| line.starts_with(&format!("{row} & "))).expect(&table);
        assert!(line.ends_with(&format!("& {seconds} \\\\")), "{line}");
    }
}

#[test]
fn a_self_reported_objective_stays_labelled_and_a_maximum_is_the_best() {
    let sandbox = Sandbox::new();
    let spec = r#"
problem: {name: mine, sense: maximise}
instances: [a.txt]
time_limit: 30
algorithms:
  - {label: low, command: [echo, value 3, "{instance}"], parse: {objective: 'value (\d+)'}, replicates: 1}
  - {label: high, command: [echo, value 8, "{instance}"], parse: {objective: 'value (\d+)'}, replicates: 1}
tables:
  wide: {steps: [{select: [instance, algorithm, objective]}, {pivot: algorithm, values: objective}]}
figures:
  bars: {kind: bars, x: algorithm, y: objective}
"#;
    sandbox.write("a.txt", "").write("mine.yaml", spec).ok("run mine.yaml");
    sandbox.ok("export results/mine --to out");
    assert!(sandbox.read("out/wide.tex").contains(r"a & 3 & \textbf{8}"), "{}", sandbox.read("out/wide.tex"));
    for file in ["wide", "summary", "bars.figure", "methods"] {
        assert!(sandbox.read(&format!("out/{file}.tex")).contains("self-reported"), "{file}");
    }
    assert!(sandbox.read("out/methods.tex").contains("time limit of a run was 30 s"));
}

#[test]
fn imported_results_stay_labelled_and_letters_mark_every_pair() {
    let sandbox = Sandbox::new();
    let rows = (1..=12).map(|at| format!("i{at},{},{},{}\n", 100 + at, 150 + 3 * at, 90 + at));
    sandbox.write("printed.csv", format!("instance,mid,high,low\n{}", String::from_iter(rows)));
    sandbox.ok("compare printed.csv --maximise");
    sandbox.ok("export results/printed --to out --width 6.5in");
    let table = sandbox.read("out/compare_results.tex");
    let expected = [
        r"(b) high",
        r"& \textbf{153} & \textbf{0.00}",
        r"\textbf{0.00}\rlap{\textsuperscript{ac}}",
        "1 imported value of each",
    ];
    expected.iter().for_each(|text| assert!(table.contains(text), "no `{text}` in {table}"));
    for file in ["compare_results", "compare_pairs", "compare_ranks.figure", "compare_boxes.figure"] {
        assert!(sandbox.read(&format!("out/{file}.tex")).contains("Basis: imported"), "{file}");
    }
    let methods = sandbox.read("out/methods.tex");
    assert!(methods.contains("imported from printed.csv") && !methods.contains("seed"), "{methods}");
}

#[test]
fn awkward_text_stays_text_and_what_cannot_be_shown_is_reported() {
    let sandbox = awkward();
    let warnings = sandbox.ok("export results/awkward --to out").stderr;
    assert!(
        warnings.contains("main.figure.pdf shows boxes for 图") && warnings.contains("code points for 图"),
        "{warnings}"
    );
    let table = sandbox.read("out/main.table.tex");
    assert!(
        table.contains(r"\textbackslash{}input") && table.contains("[U+56FE]") && table.contains("{text-"),
        "{table}"
    );
    assert_eq!(table.matches(r"\textbf").count(), 2, "one for each p in {table}");
    assert!(sandbox.read("out/main.tex").contains(r"\input{main.table.tex}"));
}

#[test]
fn a_users_own_files_and_the_results_are_never_replaced() {
    let sandbox = awkward();
    sandbox.write("paper/main.tex", "my paper");
    sandbox.refuses("export results --to paper", &["main.tex", "nothing was written"]);
    assert_eq!(fs::read_dir(sandbox.path("paper")).unwrap().count(), 1);
    sandbox.refuses("export results/awkward --to results/awkward", &["holds results"]);
    sandbox.ok("export results --to again");
    sandbox.ok("export results --to again --width 12cm");
    for width in ["3.3", "0in", "-3in", "NaNin", "40in"] {
        sandbox.refuses(&format!("export results --to out --width {width}"), &["--width"]);
    }
    sandbox.refuses("export paper --to out", &["holds no results"]);
}

#[test]
fn an_old_figure_that_cannot_be_drawn_again_stays_a_picture() {
    let sandbox = Sandbox::new();
    for file in fs::read_dir(project(RELEASED).join("study")).unwrap().map(Result::unwrap) {
        sandbox.write(&format!("old/{}", file.file_name().display()), fs::read(file.path()).unwrap());
    }
    fs::remove_file(sandbox.path("old/manifest.json")).unwrap();
    assert!(sandbox.ok("export old --to out").stderr.contains("costs.png stays a PNG"));
    assert!(
        sandbox.read("out/costs.figure.tex").contains("{costs.png}")
            && sandbox.path("out/costs.png").exists()
    );
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn pdflatex_sets_it_with_no_overfull_box_in_one_and_in_two_columns() {
    let sandbox = awkward();
    let committed =
        ["smclp/table5", "setcover/table2", "ptsp/figure7"].map(|name| project("results").join(name));
    for (number, folder) in
        committed.into_iter().chain([project(RELEASED), sandbox.path("results")]).enumerate()
    {
        for (width, is_in_two_columns) in [("3.3in", true), ("4.8in", false)] {
            let to = format!("{number}-{width}");
            export(&sandbox, &folder, &format!("--to {to} --width {width}"));
            assert_eq!(sandbox.read(&format!("{to}/main.tex")).contains("[twocolumn]"), is_in_two_columns);
            let log = Output::of(
                Command::new("pdflatex").args(["-halt-on-error", "main"]).current_dir(sandbox.path(&to)),
            );
            assert_eq!(log.status, 0, "{}: {}", folder.display(), log.stdout);
            let log = String::from_utf8_lossy(&fs::read(sandbox.path(&format!("{to}/main.log"))).unwrap())
                .into_owned();
            for fault in ["Overfull", "too large", "Missing character"] {
                assert!(!log.contains(fault), "{fault} in {} at {width}: {log}", folder.display());
            }
        }
    }
    let text = |file: &str| Output::of(Command::new("pdftotext").arg(sandbox.path(file)).arg("-")).stdout;
    let figure = text("2-3.3in/figure7.pdf");
    assert!(
        figure.contains("berlin52") && !figure.contains("Figure 7") && !figure.contains("Basis"),
        "{figure}"
    );
    assert!(text("4-3.3in/awkward/main.figure.pdf").contains("حضور"));
}

#[test]
fn each_row_of_a_comparison_has_decimals_that_suit_it_and_no_loser_is_bold() {
    let sandbox = Sandbox::new();
    let runs =
        "instance,A,B\ntiny,0.0012345,0.0023456\nhuge,1241965.7227168,1341965.5\nnear,50000.001,50000.002\n";
    sandbox.write("t.csv", runs).ok("compare t.csv");
    export(&sandbox, &sandbox.path("results/t"), "--to out --width 9in");
    let table = sandbox.read("out/compare_results.tex");
    let row = |name: &str| table.lines().find(|line| line.starts_with(name)).unwrap();
    assert!(row("tiny").contains("0.0023456") && !row("huge").contains("1241965.722"), "{table}");
    assert!(row("near").contains("50000.002") && row("near").matches("textbf").count() == 2, "{table}");
    assert!(table.contains(r"\label{tab:t-compare-results}") && !table.contains("maximise"), "{table}");
}

#[test]
fn a_caption_names_a_stand_in_that_the_table_does_not_and_labels_stay_with_their_algorithm() {
    let sandbox = Sandbox::new();
    export(&sandbox, &project("results/setcover/table2"), "--to grid");
    assert!(sandbox.read("grid/table2.tex").contains("a random matrix like scp41'' (stand-in)"));
    export(&sandbox, &project("results/ptsp/figure7"), "--to tours");
    assert!(!sandbox.read("tours/summary.tex").contains("local search"));
}
