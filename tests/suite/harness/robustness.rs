//! Readings, alone and in combination.

use std::collections::BTreeSet;

use super::{executed, experiment, results};
use crate::support::Sandbox;

const COMBINATIONS: &str = "results/spec/robustness.combinations.csv";

/// A run of `random-best` does `max_tours` of work, so every verdict below is known beforehand. The
/// objective makes the runs differ a little, since a few identical runs would decide nothing.
fn study(claims: &[(&str, &str, usize)], more: &str) -> Sandbox {
    let algorithms = ["a", "b", "c", "d"]
        .map(|label| format!("{{name: random-best, label: {label}, params: {{max_tours: 5}}}}"));
    let claims = claims.iter().map(|(id, algorithms, most)| {
        let works: Vec<String> = algorithms
            .chars()
            .map(|label| format!("round(mean(work + objective / 1e12 where algorithm == '{label}'))"))
            .collect();
        let steps = format!("{{group: [], compute: {{total: {}}}}}", works.join(" + "));
        format!(
            "- {{id: {id}, claim: Cheap., steps: {steps}, checks: {{measured: total, at_most: {most}}}}}\n"
        )
    });
    let sandbox = experiment("");
    sandbox.write(
        "spec.yaml",
        format!(
            "problem: ptsp\ninstances: [cities.csv]\nalgorithms: [{}]\nreplicates: 4\nclaims:\n{}{more}",
            algorithms.join(", "),
            claims.collect::<String>()
        ),
    );
    sandbox
}

/// What the terminal shows, on one line.
fn shown(sandbox: &Sandbox, command: &str) -> String {
    sandbox.ok(command).stdout.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_has(text: &str, expected: &[&str]) {
    expected.iter().for_each(|words| assert!(text.contains(words), "no `{words}` in {text}"));
}

/// The readings of each combination that counts for a claim.
fn combinations(sandbox: &Sandbox, id: &str) -> Vec<Vec<String>> {
    let rows = sandbox.csv(COMBINATIONS).into_iter().filter(|row| row["id"] == id);
    rows.map(|row| row["readings"].split(" + ").map(String::from).collect()).collect()
}

const FOUR: &str = "readings:
- {label: A, set: {a.max_tours: 8}}
- {label: B, set: {b.max_tours: 8}}
- {label: C, set: {c.max_tours: 8}}
- {label: D, set: {d.max_tours: 8}}
";

#[test]
fn only_the_readings_that_affect_a_claim_count_even_if_they_have_fewer_replicates() {
    let readings = "readings: [{set: {a.max_tours: [2, 50]}, replicates: 2}, {label: other map, swap: {cities: portgen-6-1}}]";
    let sandbox = study(&[("R", "a", 10), ("S", "b", 5)], readings);
    let text = shown(&sandbox, "run spec.yaml --robustness");
    assert_has(
        &text,
        &[
            "fails with the reading `a.max_tours: 50`. We tried 3 other readings",
            "Firm. We tried 1 other reading",
        ],
    );
    assert_eq!((combinations(&sandbox, "R").len(), combinations(&sandbox, "S").len()), (2, 0));
}

#[test]
fn neither_a_table_that_a_run_does_not_keep_nor_a_seed_that_it_ignores_makes_a_reading_count() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "spec.yaml",
        "problem: setcover\ninstances: [example8]\nreplicates: 2\n\
         algorithms: [{name: improvement, params: {trace: true}, replicates: 1}, {name: annealing, params: {max_iter: 5}}]\n\
         claims: {id: T, claim: It starts., from: runs.trace, checks: {measured: step, at_least: 0}}\n\
         readings: [{set: {prune_moves: true}}, {set: {improvement.prune: true}}, {seed: 2}]",
    );
    sandbox.ok("run spec.yaml --robustness");
    let rows = sandbox.csv("results/spec/robustness.csv");
    let readings: Vec<&str> = rows.iter().map(|row| &*row["reading"]).collect();
    assert_eq!(readings, ["as specified", "improvement.prune: true"]);
}

#[test]
fn a_flip_that_only_a_pair_of_readings_causes_is_found_and_counted_once() {
    let sandbox = study(&[("P", "ab", 14)], FOUR);
    let expected = [
        "fails with the combination `A` + `B`.",
        "We tried 2 other readings of the paper. The claim holds with each of them.",
        "We tried 1 combination of readings. The claim fails with it.",
    ];
    assert_has(&shown(&sandbox, "run spec.yaml --robustness"), &expected);
    assert_eq!(combinations(&sandbox, "P"), [["A", "B"]]);
    assert!(sandbox.csv("results/spec/robustness.csv").iter().all(|row| row["change"].is_empty()));
    sandbox.ok("report");
    assert_has(&sandbox.read("results/README.md"), &expected);

    sandbox.write(COMBINATIONS, sandbox.read(COMBINATIONS).replace("flips", ""));
    assert_has(
        &sandbox.repro("verify --robustness").stdout,
        &["robustness.combinations.csv:2, column `change`"],
    );
    sandbox.write(COMBINATIONS, sandbox.read(COMBINATIONS).replace("\nP,", "\nQ,"));
    sandbox.refuses("report", &["robustness.combinations.csv", "no combination"]);
}

#[test]
fn every_pair_that_can_meet_does_and_the_seed_decides_how() {
    let more = "- {label: A2, set: {a.max_tours: 9}}\n- {label: all, set: {max_tours: 2}}\n\
        - {label: M, swap: {cities: portgen-6-1}}\n- {label: M2, swap: {cities: portgen-6-2}}\n- {seed: 7}";
    let sandbox = study(&[("T", "abcd", 99)], &format!("{FOUR}{more}"));
    let design = |flags: &str| {
        assert_has(
            &shown(&sandbox, &format!("run spec.yaml --robustness {flags}")),
            &["covers 21 of 21 pairs"],
        );
        combinations(&sandbox, "T")
    };
    let first = design("");
    let pairs =
        first.iter().flat_map(|row| row.iter().flat_map(|a| row.iter().map(move |b| format!("{a} {b}"))));
    let pairs: BTreeSet<String> = pairs.collect();
    let labels = ["A", "A2", "B", "C", "D", "all", "M", "M2"];
    for (a, b) in labels.iter().enumerate().flat_map(|(at, a)| labels[..at].iter().map(move |b| (a, b))) {
        let are_rivals = a[..1] == b[..1] || *a == "all";
        assert_eq!(pairs.contains(&format!("{a} {b}")), !are_rivals, "{a} and {b}");
    }
    assert!(!pairs.iter().any(|pair| pair.contains("seed")));
    assert_eq!(design("--fresh --jobs 1"), first);
    assert_ne!(design("--seed 3"), first);
}

#[test]
fn the_cap_bounds_the_runs_and_is_stated() {
    let more =
        "- {label: slow, set: {metric: exact}, combine: false}\ncombinations: {at_most: 1, replicates: 2}\n";
    let sandbox =
        study(&[("T", "abcd", 99)], &format!("{FOUR}- {{label: E, set: {{p: 0.3}}, replicates: 3}}\n{more}"));
    let design = "1 combination of readings (the cap is 1, each with at most 2 replicates), and covers 10 of 15 pairs of \
        readings (66%). It leaves out `slow`, tried only alone.";
    // A to D have 4 new runs each, E has 4 × 3, `slow` 4 × 4, and the combination 4 × 2.
    assert_has(&shown(&sandbox, "check spec.yaml"), &["52 further runs", design]);
    assert_eq!(executed(&sandbox.ok("run spec.yaml --robustness")), 16 + 52);
}

#[test]
fn readings_that_exclude_each_other_are_left_out_and_the_other_pairs_meet() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.yaml", "problem: fqmclam\ninstances: [p1_recovered]\nalgorithms: [{name: ga, params: {population: 10, evaluations: 30}}]\n\
         replicates: 1\nclaims: {id: T, claim: It ends., checks: {measured: objective, at_least: 0}}\nreadings:\n\
         - {label: X, set: {elite: 0.6}}\n- {label: Y, set: {immigrants: 0.6}}\n- {label: Z, set: {mutation_rate: 0.3}}");
    let text = shown(&sandbox, "run spec.yaml --robustness");
    assert_has(&text, &["covers 2 of 3 pairs", "It leaves out `X` + `Y`, which cannot run together"]);
    assert_eq!(combinations(&sandbox, "T"), [["X", "Z"], ["Y", "Z"]]);
}

#[test]
fn shards_cover_the_combinations_and_a_table_may_be_called_combinations() {
    let more = "- {label: E, set: {p: 0.3}}\ntables: {combinations: {from: summary}}";
    let sandbox = study(&[("P", "ab", 14)], &format!("{FOUR}{more}"));
    sandbox.ok("run spec.yaml --robustness --out local");
    sandbox.ok("run spec.yaml --robustness --shard 1/2");
    assert_eq!(sandbox.repro("merge spec.yaml --robustness").status, 1);
    sandbox.ok("run spec.yaml --robustness --shard 2/2");
    assert_eq!(executed(&sandbox.ok("merge spec.yaml --robustness")), 0);
    assert_eq!(results(&sandbox, "results/spec"), results(&sandbox, "local/spec"));
    assert_eq!(sandbox.csv("results/spec/combinations.csv").len(), 4);
    assert!(!combinations(&sandbox, "P").is_empty());
}

#[test]
fn readings_run_nothing_if_no_claim_reads_a_run() {
    let sandbox = experiment(
        "published: {t: {rows: [{a: 1}]}}\nclaims: {id: A, claim: One., from: t, checks: {measured: a, above: 0}}\n\
         readings: [{set: {max_tours: 9}}, {set: {metric: exact}}]",
    );
    let output = sandbox.ok("run spec.yaml --robustness");
    assert!(executed(&output) == 24 && output.stdout.contains("No reading affects it."), "{output:?}");
}

#[test]
fn our_own_question_stands_apart_and_never_fails_a_strict_run() {
    let ours = "- {id: Q, claim: Free., ours: true, checks: {measured: objective, below: 1}}\n";
    let paper = "- {id: U, claim: Quick., source: Section 5, untestable: The times are lost.}";
    let sandbox = study(&[("P", "a", 5)], &format!("{ours}{paper}"));
    let expected =
        ["Verdicts on reruns: 1 reproduced P", "Source: Section 5.", "Further findings", "does not hold"];
    assert_has(&shown(&sandbox, "run spec.yaml --strict --verbose"), &expected);
    let brief = "U – untestable Quick. Our own questions, which count neither for nor against the paper Q ✗ does not hold";
    assert_has(&shown(&sandbox, "run spec.yaml"), &[brief]);
}
