//! The tables, figures and tunings of an author's own paper.
#![cfg(unix)]

use crate::support::{Sandbox, assert_close, number};

/// The cost is the instance's number times `factor`, plus up to 2.
const STUDY: &str = r#"
problem: {name: toy, sense: minimise}
instances: [{name: a.txt, label: a}, {name: b.txt, label: b}]
replicates: 6
algorithms:
  - {label: good, command: [sh, solve.sh, "{instance}", "{seed}", "{factor}"], params: {factor: 1}, parse: {objective: 'cost (\S+)'}}
  - {label: weak, command: [sh, solve.sh, "{instance}", "{seed}", "{factor}"], params: {factor: 3}, parse: {objective: 'cost (\S+)'}}
"#;

fn study(more: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "100\n").write("b.txt", "200\n").write("s.yaml", format!("{STUDY}{more}"));
    sandbox.write("solve.sh", r#"read n <"$1"; echo cost $((n * $3 + $2 % 3))"#);
    sandbox
}

const STANDARD: &str = r#"
tables:
  main:
    steps:
      - group: [instance, algorithm]
        total: all
        compute: {best: min(objective), gap: mean(gap_to_best), hits: count(gap_to_best == 0)}
      - {pivot: algorithm, values: [best, gap, hits]}
    digits: {gap: 1}
"#;

#[test]
fn a_pivot_of_several_values_is_the_standard_table() {
    let sandbox = study(STANDARD);
    sandbox.ok("compare s.yaml");
    let rows = sandbox.csv("results/s-compare/main.csv");
    assert_eq!(Vec::from_iter(rows.iter().map(|row| &row["instance"])), ["a", "b", "all"]);
    assert_eq!([&rows[2]["good_best"], &rows[2]["weak_hits"]], ["", "0"]);
    assert_close(
        number(&rows[2], "weak_gap"),
        (number(&rows[0], "weak_gap") + number(&rows[1], "weak_gap")) / 2.0,
        1e-6,
    );

    sandbox.ok("export results/s-compare --to paper --width 7in");
    let table = sandbox.read("paper/main.table.tex");
    for words in [
        r"\multicolumn",
        "the lowest best, the lowest gap and the highest hits",
        "marked +",
        r"\linespread{1}",
    ] {
        assert!(table.contains(words), "no `{words}` in {table}");
    }
    assert!(sandbox.read("paper/methods.tex").contains("The runs of weak had factor = 3."));
    assert!(sandbox.read("paper/compare_boxes.figure.tex").contains(r"\Description{"));

    sandbox.write("s.yaml", format!("{STUDY}{}", STANDARD.replace("main:", "renamed:"))).ok("compare s.yaml");
    sandbox.write("paper/mine.tex", "mine").ok("export results/s-compare --to paper");
    assert_eq!(
        ["main.table", "renamed", "mine"].map(|name| sandbox.path(&format!("paper/{name}.tex")).exists()),
        [false, true, true]
    );
}

#[test]
fn a_spec_changes_and_reads_the_outputs_of_the_comparison() {
    let sandbox = study(
        "figures: {compare_boxes: {log: [y], title: Mine, where: algorithm != 'weak'}}\n\
         tables: {compare_algorithms: {steps: {select: [algorithm, gap]}}, wins: {from: compare_pairs, steps: {select: [wins]}}}",
    );
    for (command, folder) in [("compare", "results/s-compare"), ("run", "results/s")] {
        sandbox.ok(&format!("{command} s.yaml"));
        assert!(
            sandbox.csv(&format!("{folder}/compare_boxes.csv")).iter().all(|row| row["algorithm"] == "good")
        );
        assert!(
            sandbox.read(&format!("{folder}/compare_algorithms.csv")).starts_with("algorithm,gap,gap_low")
        );
        assert_eq!(sandbox.csv(&format!("{folder}/wins.csv"))[0]["wins"], "2");
        assert!(sandbox.read(&format!("{folder}/index.json")).contains(r#""title": "Mine""#));
    }
    sandbox.ok("verify");
    study("figures: {compare_boxes: {series: instance}}")
        .refuses("check s.yaml", &["s.yaml:", "cannot be changed"]);
    study("figures: {compare_boxes: {where: algoritm == 1}}")
        .refuses("compare s.yaml", &["s.yaml:", "algoritm"]);
}

#[test]
fn an_anytime_figure_shows_median_gaps_against_time_up_to_the_limit() {
    let sandbox = Sandbox::new();
    let spec = "problem: ptsp\ninstances: [portgen-50-1]\nalgorithms: [{name: random-best, params: {max_tours: 1e12}}]\nreplicates: 3\n\
        time_limit: 0.3\nfigures: {f: {kind: anytime, x: seconds, y: gap, quantiles: [0, 1]}}\n\
        tables: {t: {steps: {select: {gap: gap_to_best}}}}";
    sandbox.write("s.yaml", spec).ok("run s.yaml --jobs 3");
    let mut gaps = Vec::from_iter(sandbox.csv("results/s/t.csv").iter().map(|row| number(row, "gap")));
    gaps.sort_by(f64::total_cmp);
    let last = sandbox.csv("results/s/f.csv").pop().unwrap();
    assert_eq!(["gap_low", "gap", "gap_high"].map(|name| number(&last, name))[..], gaps);
}

fn tuning(script: &str, more: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let head = r#"
problem: {name: toy, sense: minimise}
instances: [{name: i, label: a}, {name: i, label: b}, {name: i, label: c}, {name: i, label: d}]
algorithms:
  - {label: s, command: [awk, -f, s.awk, "{x}", "{y}", "{mode}", "{seed}"], params: {x: 0.1, y: 1, mode: plain}, parse: {objective: 'cost (\S+)'}}
"#;
    sandbox.write("i", "").write("s.yaml", format!("{head}{more}"));
    sandbox.write(
        "s.awk",
        format!("BEGIN {{ x = ARGV[1]; y = ARGV[2]; mode = ARGV[3]; srand(ARGV[4] % 1000003); {script} }}"),
    );
    sandbox
}

#[test]
fn a_tuning_stays_out_of_a_region_where_runs_crash() {
    let script = r#"if (x > 0.7 && rand() < 0.5) exit 1; print "cost", 100 - 10 * x + rand() / 10"#;
    let sandbox = tuning(script, "tune: {space: {x: {from: 0, to: 1}}, budget: 150, confirm: 6}");
    sandbox.repro("tune s.yaml");
    let chosen = sandbox.csv("results/s-tune-s/tune_race.csv").remove(0);
    assert!((0.6..=0.7).contains(&number(&chosen, "x")), "{chosen:?}");
}

#[test]
fn a_tuning_obeys_its_constraints_and_a_spec_uses_its_file() {
    let space = "{mode: [plain, fancy], y: {values: [1, 2, 3], when: mode == 'fancy'}, x: RANGE}";
    for range in ["[0.1, 0.5]", "{from: 0, to: 1}"] {
        let more = format!(
            "  - results/s-tune-s/tuned.yaml\ntune: {{space: {}, forbidden: [x + y > 3.2], budget: 100, confirm: 3}}",
            space.replace("RANGE", range)
        );
        let sandbox = tuning(r#"print "cost", 100 - x - y + rand() / 100"#, &more);
        sandbox.refuses("run s.yaml", &["s.yaml:", "`repro tune` writes"]);
        sandbox.ok("tune s.yaml");
        for run in sandbox.csv("results/s-tune-s/tune_runs.csv").iter().skip(1) {
            let is_idle = run["param_y"].is_empty() || run["param_y"] == "1";
            assert!(run["param_mode"] == "fancy" || is_idle, "{run:?}");
            assert!(is_idle || number(run, "param_x") + number(run, "param_y") <= 3.2, "{run:?}");
        }
        sandbox.ok("compare s.yaml --replicates 3");
        assert_eq!(sandbox.csv("results/s-compare/compare_pairs.csv")[0]["result"], "worse");
        sandbox.ok("export results/s-compare --to paper");
        assert!(
            sandbox.read("paper/methods.tex").contains("The parameters of s-tuned were tuned. A race of")
        );
    }
    tuning("", "tune: {space: {y: [1, 2]}, forbidden: [z > 1]}").refuses("tune s.yaml", &["s.yaml:", "`z`"]);
}

#[test]
fn a_tuning_for_speed_chooses_the_value_that_ends_before_the_limit() {
    let script = r#"print "cost", 1; fflush(); if (mode == "plain") system("sleep 5")"#;
    let sandbox = tuning(
        script,
        "time_limit: 0.5\ntune: {space: {mode: [plain, quick]}, measure: seconds, budget: 20, confirm: 4}",
    );
    let output = sandbox.ok("tune s.yaml --jobs 4").stdout.replace('\n', " ");
    assert!(output.contains("chose mode=quick") && output.contains("The gain is confirmed."), "{output}");
    let race = sandbox.csv("results/s-tune-s/tune_race.csv");
    assert_eq!(number(&race[1], "gap"), 1.0);
}

#[test]
fn an_imported_result_without_times_has_no_place_on_a_time_axis() {
    let sandbox = Sandbox::new();
    let figure = "figures: {progress: {kind: anytime, x: seconds}}";
    let spec =
        format!("problem: ptsp\ninstances: [eil51]\nalgorithms: [radial-sort]\nimport: old.csv\n{figure}");
    sandbox
        .write("old.csv", "instance,algorithm,objective\neil51,printed,400\n")
        .write("s.yaml", spec)
        .ok("run s.yaml");
    assert!(!sandbox.read("results/s/progress.csv").contains("printed"));
    assert!(sandbox.read("results/s/index.json").contains("The runs of printed record no seconds"));
}

#[test]
fn a_swept_setting_is_a_column_of_the_boxes_and_of_the_targets() {
    let sandbox = Sandbox::new();
    let runs = "problem: ptsp\ninstances: [eil51]\nalgorithms: [radial-sort, {name: random-best, params: {max_tours: 2}}]";
    let figures = "figures:\n  compare_boxes: {where: p == 0.2}\n  \
                   scaling: {from: compare_case_targets, where: target == 0, x: p, y: expected_work, series: algorithm}";
    sandbox
        .write("s.yaml", format!("{runs}\nreplicates: 2\nsweep: {{p: [0.2, 0.8]}}\n{figures}"))
        .ok("compare s.yaml");
    let boxes = sandbox.csv("results/s-compare/compare_boxes.csv");
    assert!(boxes.len() == 4 && boxes.iter().all(|row| row["p"] == "0.2"), "{boxes:?}");
    assert!(sandbox.read("results/s-compare/index.json").contains("Infinite values are not drawn."));
}
