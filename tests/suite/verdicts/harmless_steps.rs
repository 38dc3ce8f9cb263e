//! Steps that change no number must change no verdict and no interval.

use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use repro::Rng;

use super::verdicts;
use crate::support::{Row, Sandbox};

const DETOURS: usize = 6;

/// What a claim computes from the runs of each instance and algorithm, the paper's value, and the check.
const CLAIMS: [(&str, &str); 8] = [
    ("min(objective)", "measured: v, published: base - 22, published_runs: 12"),
    ("mean(objective)", "measured: v, published: base + 1, published_runs: 30"),
    ("median(objective)", "measured: v, published: base, within: 9, published_runs: exact"),
    ("count(objective < 1000)", "measured: v, published: 4, published_runs: 20"),
    ("sd(objective) / mean(objective)", "measured: v, below: 0.02"),
    ("mean(objective)", "measured: mean(v), at_most: 1200"),
    ("min(objective)", "measured: mean(v), published: 985, published_runs: 12"),
    ("mean(objective)", "better: a, than: b, measured: v"),
];

fn runs(rng: &mut Rng) -> String {
    let mut text = "instance,algorithm,seed,objective\n".to_string();
    for (instance, base) in bases() {
        for (algorithm, seed) in ["a", "b"].into_iter().flat_map(|name| (0..12).map(move |seed| (name, seed)))
        {
            let noise: i32 = (0..4).map(|_| rng.random_range(-9..=9)).sum();
            writeln!(
                text,
                "{instance},{algorithm},{seed},{}",
                base + noise + 3 * i32::from(algorithm == "b")
            )
            .unwrap();
        }
    }
    text
}

fn bases() -> impl Iterator<Item = (String, i32)> {
    (0..3).map(|at| (format!("p{at}"), 990 + 10 * at))
}

/// A few random steps for a table with the columns `keys` and `value`. They leave those as they were.
fn detour(rng: &mut Rng, keys: &str, value: &str) -> String {
    let mut step = |at: usize| match rng.random_range(0..8) {
        0 => format!("{{where: not missing({value})}}"),
        1 => "{where: instance != 'none'}".into(),
        2 => format!("{{sort: [-{value}]}}"),
        3 => "{sort: [-algorithm, -instance]}".into(),
        4 => format!("{{derive: {{copy: {value}}}}}, {{select: [{keys}, {{{value}: copy}}]}}"),
        5 => format!("{{derive: {{{value}: 1 * {value} + 0}}}}"),
        6 => format!("{{join: bases, on: [instance], prefix: j{at}_}}, {{select: [{keys}, {value}]}}"),
        _ => format!(
            "{{select: [{keys}, {value}]}}, {{pivot: algorithm, values: {value}}}, \
             {{unpivot: [a, b], names: algorithm, values: {value}}}"
        ),
    };
    (0..3).map(|at| step(at) + ", ").collect()
}

#[test]
fn random_detours_give_the_verdict_and_interval_of_the_direct_way() {
    let mut rng = Rng::seed_from_u64(1);
    let rows = Vec::from_iter(bases().map(|(name, base)| format!("{{instance: {name}, base: {base}}}")));
    let mut spec =
        format!("import: [runs.csv]\npublished: {{bases: {{rows: [{}]}}}}\nclaims:\n", rows.join(", "));
    let on_runs = ("objective", "better: a, than: b");
    for (number, (statistic, check)) in CLAIMS.into_iter().chain([on_runs]).enumerate() {
        for way in 0..=DETOURS {
            let mut detour =
                |keys, value| if way == 0 { String::new() } else { detour(&mut rng, keys, value) };
            let mut steps = detour("instance, algorithm, replicate", "objective");
            if statistic != on_runs.0 {
                steps += &format!("{{group: [instance, algorithm], compute: {{v: \"{statistic}\"}}}}, ");
                steps += &detour("instance, algorithm", "v");
            }
            steps += "{join: bases, on: [instance]}";
            writeln!(
                spec,
                "- {{id: c{number}-{way}, claim: It holds., steps: [{steps}], checks: {{{check}}}}}"
            )
            .unwrap();
        }
    }
    let sandbox = Sandbox::new();
    let claims = verdicts(sandbox.write("runs.csv", runs(&mut rng)).write("spec.yaml", &spec), "spec");
    let facts = |claim: &Row| {
        ["verdict", "basis", "measured", "interval", "unnoticed_percent"].map(|name| claim[name].clone())
    };
    for ways in claims.chunks(DETOURS + 1) {
        for way in ways {
            let line = spec.lines().find(|line| line.contains(&format!("{},", way["id"]))).unwrap();
            assert_eq!(facts(way), facts(&ways[0]), "{line}");
        }
    }
    let has = |verdict: &str| claims.iter().any(|claim| claim["verdict"] == verdict);
    assert!(has("reproduced") && has("inconclusive") && has("not-reproduced"));
}
