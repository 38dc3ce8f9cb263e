//! `repro compare`: newcomers against a spec's algorithms, and in its tables.

use crate::support::{Row, Sandbox, number, project};

/// The more tours `random-best` draws, the better it does: `few` < `some` < `many`.
const SPEC: &str = "
problem: ptsp
instances: ['portgen-12-{1..2}']
algorithms:
  - {name: random-best, label: some, params: {max_tours: 20}}
  - {name: random-best, label: few, params: {max_tours: 1}}
sweep: {p: [0.5, 1]}
replicates: 8
";
const MANY: &str = "algorithms: [{name: random-best, label: many, params: {max_tours: 1000}}]";
const OUT: &str = "results/spec-with-new";

fn sandbox(outputs: &str, newcomers: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("spec.yaml", format!("{SPEC}{outputs}")).write("new.yaml", newcomers);
    sandbox
}

fn table(sandbox: &Sandbox, name: &str) -> Vec<Row> {
    sandbox.csv(&format!("{OUT}/{name}.csv"))
}

fn column<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[name].as_str()).collect()
}

#[test]
fn a_comparison_reuses_the_baselines_writes_beside_them_and_ends_with_a_sentence_a_pair() {
    let sandbox = sandbox("", MANY);
    sandbox.ok("run spec.yaml");
    let own = sandbox.read("results/spec/runs.csv");
    let output = sandbox.ok("compare spec.yaml --with new.yaml");
    assert!(output.stderr.contains("32 executed, 64 from the journal"), "{}", output.stderr);
    assert_eq!(sandbox.read("results/spec/runs.csv"), own);

    let ending: Vec<&str> =
        output.stdout.lines().rev().filter(|line| !line.is_empty()).skip(2).take(2).collect();
    assert!(ending[1].starts_with("many is better than some over portgen-12-1 and portgen-12-2."));
    assert!(ending[1].contains("However, many did 50 times as much work as some"), "{ending:?}");
    assert!(ending[0].starts_with("many is better than few"), "{ending:?}");
    assert_eq!(column(&table(&sandbox, "compare_pairs"), "wins"), ["2", "2"]);
    assert_eq!(column(&table(&sandbox, "compare_algorithms"), "mean_rank"), ["2", "3", "1"]);

    assert!(sandbox.read(&format!("{OUT}/compare_pairs.tex")).contains("\\toprule"));
    assert!(sandbox.read(&format!("{OUT}/compare_pairs.md")).contains("| many"));
    for figure in ["summary", "compare_ranks", "compare_profiles", "compare_boxes", "compare_anytime"] {
        assert!(sandbox.read(&format!("{OUT}/{figure}.svg")).contains("many"), "{figure}");
        assert!(sandbox.path(&format!("{OUT}/{figure}.png")).is_file(), "{figure}");
    }
}

#[test]
fn the_newcomer_joins_every_kind_of_table_and_changes_no_number_or_verdict_of_the_paper() {
    let outputs = "
tables:
  pivoted:
    steps:
      - {group: [instance, algorithm], compute: {cost: value(mean(objective))}}
      - {pivot: algorithm, values: cost}
  named:
    steps:
      - group: [instance]
        compute:
          ours: value(mean(objective where algorithm == 'some'))
          theirs: value(mean(objective where algorithm == 'few'))
  filtered:
    steps:
      - where: algorithm == 'some'
      - {group: [algorithm, instance], compute: {cost: value(mean(objective))}}
  pooled:
    steps:
      - {group: [instance], compute: {worst: max(objective), least: min(objective)}}
figures:
  chart: {from: named, kind: bars, x: instance, y: ours}
  lines:
    steps:
      - where: algorithm == 'some'
      - {group: [replicate, p], compute: {cost: value(mean(objective))}}
    x: p
    y: cost
    series: replicate
claims:
  - {id: A, claim: No run draws over 20 tours., checks: [{measured: work, at_most: 20}]}
";
    let sandbox = sandbox(outputs, MANY);
    sandbox.ok("run spec.yaml");
    sandbox.ok("compare spec.yaml --with new.yaml --strict");
    assert_eq!(sandbox.read(&format!("{OUT}/verdicts.csv")), sandbox.read("results/spec/verdicts.csv"));
    assert_eq!(table(&sandbox, "verdicts")[0]["verdict"], "consistent");
    for name in ["pivoted", "named", "filtered", "pooled"] {
        for (own, with) in sandbox.csv(&format!("results/spec/{name}.csv")).iter().zip(table(&sandbox, name))
        {
            assert!(own.iter().all(|(column, value)| with[column] == *value), "{own:?} became {with:?}");
        }
    }
    let pivoted = table(&sandbox, "pivoted");
    let many = column(&pivoted, "many");
    let named = table(&sandbox, "named");
    assert_eq!(column(&named, "ours_many"), many);
    assert!(!named[0].contains_key("theirs_many"));
    let filtered = table(&sandbox, "filtered");
    assert_eq!(column(&filtered, "algorithm"), ["some", "some", "many", "many"]);
    assert_eq!(column(&filtered[2..], "cost"), many);
    assert_eq!(column(&table(&sandbox, "lines"), "algorithm"), [["some"; 16], ["many"; 16]].concat());
    assert_eq!(column(&table(&sandbox, "chart")[2..], "ours_many"), many);
}

#[test]
fn a_program_that_fails_stays_visible_and_loses() {
    let gaps = "
tables:
  gaps:
    steps:
      - {derive: {gap: objective - min(objective)}, by: [instance]}
      - {group: [algorithm], compute: {gap: min(gap)}}
";
    let sandbox =
        sandbox(gaps, "algorithms: [{label: broken, command: [python3, -c, 'raise SystemExit(3)']}]");
    let output = sandbox.repro("compare spec.yaml --with new.yaml --set p=1 --replicates 6");
    assert_eq!(output.status, 1, "{output:?}");
    assert!(output.stdout.contains("broken is worse than few"), "{}", output.stdout);
    assert!(output.stdout.contains("12 of 12 runs of broken failed"), "{}", output.stdout);
    let gaps = table(&sandbox, "gaps");
    assert_eq!(column(&gaps, "algorithm"), ["some", "few", "broken"]);
    assert_eq!((gaps[0]["gap"].as_str(), gaps[2]["gap"].as_str()), ("0", "failed"));
    let algorithms = table(&sandbox, "compare_algorithms");
    assert_eq!((number(&algorithms[2], "failed"), algorithms[2]["gap"].as_str()), (12.0, "failed"));
}

#[test]
fn a_program_runs_once_against_every_value_of_a_swept_parameter() {
    let program = r#"print('{"type": "solution", "solution": {"tour": [1, 2, 3, 4, 5, 6, 7, 8]}}')"#;
    let sandbox = sandbox("", "algorithms: [{label: mine, command: [python3, solver.py]}]");
    sandbox.write("solver.py", format!("input()\n{program}"));
    sandbox.write(
        "spec.yaml",
        "{problem: ptsp, instances: [octagon], algorithms: [random-best], sweep: {max_tours: [1, 2]}}",
    );
    sandbox.ok("compare spec.yaml --with new.yaml");
    let pairs = table(&sandbox, "compare_pairs");
    assert_eq!(column(&pairs, "newcomer"), ["mine", "mine"]);
    assert_eq!(column(&pairs, "baseline"), ["random-best (max_tours=1)", "random-best (max_tours=2)"]);
}

#[test]
fn an_algorithm_does_not_differ_from_itself_and_one_replicate_shows_nothing() {
    let sandbox = sandbox("", "algorithms: [{name: random-best, label: twin, params: {max_tours: 20}}]");
    let output = sandbox.ok("compare spec.yaml --with new.yaml");
    assert!(output.stdout.contains("twin shows no detectable difference from some"), "{}", output.stdout);
    let output = sandbox.ok("compare spec.yaml --with new.yaml --replicates 1");
    assert_eq!(output.stdout.matches("The runs are too few").count(), 2, "{}", output.stdout);
}

#[test]
fn a_margin_shows_equivalence_and_is_stored_with_the_results() {
    let sandbox = sandbox("", "algorithms: [{name: random-best, label: twin, params: {max_tours: 20}}]");
    let output = sandbox.ok("compare spec.yaml --with new.yaml --margin 12.5%");
    assert!(output.stdout.contains("twin is equivalent to some"), "{}", output.stdout);
    assert_eq!(column(&table(&sandbox, "compare_pairs"), "result"), ["equivalent", "better"]);
    assert!(sandbox.ok("verify").stdout.contains("1 identical"));
    sandbox.ok("report");
    assert!(sandbox.read("results/index.html").contains("--with new.yaml --margin 12.5"));
    for margin in ["0", "-1", "inf", "wide"] {
        let output = sandbox.repro(&format!("compare spec.yaml --with new.yaml --margin {margin}"));
        assert!(output.status == 2 && output.stderr.contains("a percentage above 0"), "{output:?}");
    }
}

#[test]
fn a_file_that_adds_nothing_usable_is_refused_before_anything_runs() {
    let cases = [
        ("title: nothing", "`algorithms` is missing"),
        ("algorithms: [{name: dla, label: some}]", "labelled `some`"),
        ("algorithms: [dlaa]", "did you mean `dla`"),
        ("problem: smclp\nalgorithms: [racing]", "are for `smclp`"),
    ];
    for (newcomers, message) in cases {
        let sandbox = sandbox("", newcomers);
        sandbox.refuses("compare spec.yaml --with new.yaml", &["new.yaml", message]);
        assert!(!sandbox.path("results").exists());
    }
    let sandbox = sandbox("", "algorithms: [dla]");
    sandbox.refuses("compare new.yaml --with new.yaml", &["new.yaml"]);
    sandbox.write("spec.yaml", "{problem: ptsp, instances: [octagon], algorithms: [dla]}");
    sandbox.refuses("compare spec.yaml --with new.yaml", &["new.yaml", "already"]);
}

#[test]
fn the_parameters_example_compares_and_tunes() {
    let sandbox = Sandbox::new();
    for file in ["spec.yaml", "eager.yaml"] {
        sandbox.write(file, std::fs::read(project("examples/parameters").join(file)).unwrap());
    }
    let output = sandbox.ok("compare spec.yaml --with eager.yaml");
    assert_eq!(output.stdout.matches("over these 8 instances").count(), 2, "{}", output.stdout);
    assert!(sandbox.ok("tune spec.yaml").stdout.contains("held-out instances"));
}
