//! What decides a check: sampling error, rounding, resampling and the tests of an ordering.

use super::experiment;
use crate::support::{Row, Sandbox, assert_close, number};

/// Runs `spec.yaml`, and returns "id verdict" for each claim.
fn verdicts(sandbox: &Sandbox, flags: &str) -> Vec<String> {
    sandbox.ok(&format!("run spec.yaml {flags}"));
    sandbox
        .csv("results/spec/verdicts.csv")
        .iter()
        .map(|row| format!("{} {}", row["id"], row["verdict"]))
        .collect()
}

fn claim(sandbox: &Sandbox, id: &str) -> Row {
    sandbox.csv("results/spec/verdicts.csv").into_iter().find(|row| row["id"] == id).unwrap()
}

/// A spec over the table `runs.csv` of runs made elsewhere, with a claim for each check.
fn elsewhere(table: String, checks: &[(&str, &str)]) -> Sandbox {
    let claims: String = checks
        .iter()
        .map(|(id, check)| format!("- {{id: {id}, claim: It holds., from: t, {check}}}\n"))
        .collect();
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", table).write("spec.yaml", format!("published: {{t: t.csv}}\nclaims:\n{claims}"));
    sandbox
}

/// `x` has the mean 100 and a deviation of about 10; `y` has the same values in another order.
fn hundred_runs() -> String {
    let value = |run: usize| 100.0 + (run % 100) as f64 * 0.35 - 17.325;
    (0..100).fold("x,y\n".into(), |table, run| format!("{table}{},{}\n", value(run), value(37 * run + 11)))
}

#[test]
fn a_published_mean_gets_its_own_sampling_error() {
    let check = |more: &str| {
        format!("steps: {{group: [], compute: {{m: mean(x)}}}}, checks: {{measured: m, {more}}}")
    };
    let sandbox = elsewhere(
        hundred_runs(),
        &[
            ("ten", &check("published: 105, published_runs: 10")),
            ("assumed", &check("published: 105")),
            ("exact", &check("published: 105, published_runs: exact")),
            ("close", &check("published: 101, published_runs: exact, within: 4%")),
            ("soon", &check("published: 101, published_runs: exact, within: 2")),
            ("never", &check("published: 101, published_runs: 10, within: 2")),
            ("few", &check("published: 100, published_runs: 1000")),
        ],
    );
    assert_eq!(
        verdicts(&sandbox, "").join(", "),
        "ten reproduced, assumed not-reproduced, exact not-reproduced, close reproduced, soon inconclusive, \
         never inconclusive, few inconclusive"
    );
    // (1.65 * 10.154 / 1)^2 = 281 replicates, doubled for power.
    for (id, words) in [
        ("ten", "A difference of up to 8.3 (7.9%) would not have failed"),
        ("assumed", "no `published_runs`"),
        ("soon", "About 600 replicates"),
        ("never", "No number of replicates would decide it"),
        ("few", "at least 1000 runs"),
    ] {
        assert!(claim(&sandbox, id)["reason"].contains(words), "{:?}", claim(&sandbox, id));
    }
    let checks = sandbox.read("results/spec/checks.csv");
    assert!(
        checks.starts_with("id,check,at,published,measured,low,high,outcome,")
            && checks.contains("\nten,m,,105,100,97.98"),
        "{checks}"
    );
}

#[test]
fn a_printed_value_stands_for_all_that_round_to_it() {
    let sandbox = elsewhere(
        "ours,coarse,fine\n12.34,12.3,12.30\n7.04,7,7.04\n".into(),
        &[
            ("coarse", "checks: {measured: ours, published: coarse}"),
            ("scaled", "checks: {measured: 100 * ours, published: 100 * coarse}"),
            ("fine", "checks: {measured: ours, published: fine}"),
            ("whole", "checks: {measured: ours + 0.1, published: coarse, steps: {where: coarse == 7}}"),
            ("typed", "checks: {measured: ours, published: 12.3, steps: {where: coarse > 7}}"),
        ],
    );
    assert_eq!(
        verdicts(&sandbox, "").join(", "),
        "coarse reproduced, scaled reproduced, fine not-reproduced, whole reproduced, typed not-reproduced"
    );
}

#[test]
fn a_best_of_ten_may_be_worse_than_a_best_of_a_hundred() {
    let check = |best: f64| {
        format!(
            "checks: {{measured: min(x), published: {best}, published_runs: 10}}, steps: {{group: [], compute: {{x: min(x)}}}}"
        )
    };
    // Their best is worse than j of ours with the chance C(100, j) / C(110, j): 0.12 for j = 20 and 0.0016 for 50.
    let sandbox = elsewhere(
        hundred_runs(),
        &[("near", &check(89.4)), ("median", &check(100.0)), ("unreal", &check(20.0))],
    );
    assert_eq!(verdicts(&sandbox, ""), ["near reproduced", "median not-reproduced", "unreal not-reproduced"]);
}

#[test]
fn a_ratio_of_means_over_a_table_gets_an_interval() {
    let check = |limit: f64| {
        format!(
            "steps: {{group: [], compute: {{r: mean(x) / mean(y)}}}}, checks: {{measured: r, below: {limit}}}"
        )
    };
    let sandbox = elsewhere(
        hundred_runs(),
        &[("equal", &check(1.001)), ("clear", &check(1.1)), ("wrong", &check(0.9))],
    );
    assert_eq!(verdicts(&sandbox, ""), ["equal inconclusive", "clear reproduced", "wrong not-reproduced"]);
}

#[test]
fn resampling_goes_through_every_step_and_agrees_with_students_interval() {
    let sandbox = experiment(
        "tables:\n  _means: {steps: [{where: algorithm == 'random'}, {group: [p], compute: {m: mean(objective)}}]}\n\
         claims:\n\
         - {id: direct, claim: A., from: _means, checks: {measured: m, published: 1}}\n\
         - {id: resampled, claim: A., from: _means, checks: {measured: exp(ln(value(m))), above: 0}}\n\
         - {id: paired, claim: A., steps: [{where: algorithm == 'random'}, {select: [p, replicate, objective]}, \
            {pivot: p, values: objective, prefix: p}, {group: [], compute: {r: mean(`p0.2`) / mean(`p0.8`)}}], checks: {measured: r, below: 1}}\n\
         - {id: summary, claim: A., from: summary, steps: {where: algorithm == 'random'}, checks: {measured: sd, above: 0}}",
    );
    assert_eq!(
        verdicts(&sandbox, "--replicates 40"),
        ["direct not-reproduced", "resampled reproduced", "paired reproduced", "summary reproduced"]
    );
    let checks = sandbox.csv("results/spec/checks.csv");
    let width = |row: usize| number(&checks[row], "high") - number(&checks[row], "low");
    (0..3).for_each(|row| assert!((0.9..1.15).contains(&(width(row + 3) / width(row))), "{checks:?}"));
    assert!((6..10).all(|row| width(row) > 0.0));
    assert_close(number(&checks[3], "measured"), number(&checks[0], "measured"), 1e-6);
    assert_eq!(checks[0]["at"], "p = 0.2");
}

#[test]
fn one_random_run_decides_nothing_and_a_deterministic_one_does() {
    let claims = ["radial-sort", "random"].map(|name| {
        let rows = format!("{{where: algorithm == '{name}'}}");
        format!(
            "- {{id: {name}, claim: A., steps: [{rows}, {{where: p == 0.5}}], checks: {{measured: objective, above: 0}}}}\n\
             - {{id: {name}-sum, claim: A., steps: [{rows}, {{group: [p], compute: {{s: sum(objective)}}}}], checks: {{measured: s, below: 0}}}}\n"
        )
    });
    let sandbox = experiment(&format!("claims:\n{}", claims.concat()));
    assert_eq!(
        verdicts(&sandbox, "--replicates 1"),
        [
            "radial-sort reproduced",
            "radial-sort-sum not-reproduced",
            "random inconclusive",
            "random-sum inconclusive"
        ]
    );
    assert_eq!(
        verdicts(&sandbox, "--replicates 29")[2..],
        ["random reproduced", "random-sum not-reproduced"]
    );
}

#[test]
fn identical_runs_refute_no_published_mean() {
    let check = |more: &str| {
        format!(
            "steps: {{group: [], compute: {{m: mean(x)}}}}, checks: {{measured: m, published_runs: 10, {more}}}"
        )
    };
    let checks = [
        ("same", &*check("published: 429")),
        ("other", &check("published: 429.4")),
        ("near", &check("published: 429.4, within: 1")),
    ];
    let runs = |count| elsewhere(format!("x\n{}", "429\n".repeat(count)), &checks);
    assert_eq!(verdicts(&runs(10), ""), ["same reproduced", "other inconclusive", "near inconclusive"]);
    assert_eq!(verdicts(&runs(29), ""), ["same reproduced", "other inconclusive", "near reproduced"]);
}

#[test]
fn a_chosen_level_passes_only_if_the_resamples_agree() {
    let sandbox = Sandbox::new();
    let level = |id: &str, factor: &str, level: usize| {
        format!(
            "- {{id: {id}, claim: A., from: taguchi_effects, steps: {{where: chosen and factor == '{factor}'}}, checks: {{measured: level, published: {level}}}}}\n"
        )
    };
    // At p = 1 every city is visited, so the tour is longest. One more tour in 100 makes no difference.
    sandbox.write("cities.csv", super::CITIES).write(
        "spec.yaml",
        format!(
            "problem: ptsp\ninstances: [cities.csv]\nalgorithms: [random-best]\nreplicates: 6\n\
             taguchi: {{factors: {{p: [1, 0.3], max_tours: [100, 101]}}, confirm: 0}}\nclaims:\n{}{}{}{}",
            level("strong", "p", 2),
            level("wrong", "p", 1),
            level("weak1", "max_tours", 1),
            level("weak2", "max_tours", 2),
        ),
    );
    assert_eq!(
        verdicts(&sandbox, ""),
        ["strong reproduced", "wrong not-reproduced", "weak1 inconclusive", "weak2 inconclusive"]
    );
}

#[test]
fn a_failure_on_a_stand_in_is_not_attained() {
    let sandbox = elsewhere(
        "x\n1\n".into(),
        &[("A", "basis: stand-in, source: Table 2, checks: {measured: x, above: 5}")],
    );
    assert_eq!(verdicts(&sandbox, ""), ["A not-attained"]);
    let claim = claim(&sandbox, "A");
    assert_eq!([&claim["source"], &claim["origin"], &claim["kind"]], ["Table 2", "paper", "audit"]);
    assert_eq!(sandbox.repro("run spec.yaml --strict").status, 1);
}

#[test]
fn only_a_failure_of_an_ordering_is_corrected_for_multiplicity() {
    // Four against four, apart, have the exact p-value 2/70: significant alone, and not as one of two.
    let table = (1..=8).fold("method,cost\n".to_string(), |table, cost| {
        format!("{table}{},{cost}\n", if cost <= 4 { "a" } else { "b" })
    });
    let [right, wrong] = ["better: a, than: b", "better: b, than: a"]
        .map(|order| format!("{{{order}, among: method, measured: cost, goal: smaller}}"));
    let sandbox = elsewhere(
        table,
        &[
            ("both", &format!("checks: [{right}, {right}]")),
            ("one", &format!("checks: [{wrong}]")),
            ("two", &format!("checks: [{wrong}, {wrong}]")),
        ],
    );
    assert_eq!(verdicts(&sandbox, ""), ["both reproduced", "one not-reproduced", "two inconclusive"]);
}

#[test]
fn an_ordering_is_tested_across_instances_of_any_scale() {
    let rows = |size: usize| format!("i{size},a,{}\ni{size},b,{}\n", 100 * size, 101 * size);
    let order = |more: &str| format!("checks: {{better: a, than: b, measured: cost, goal: smaller, {more}}}");
    let sandbox = elsewhere(
        format!("instance,algorithm,cost\n{}", (1..=10).map(rows).collect::<String>()),
        &[
            ("across", &order("")),
            ("each", &order("at: [instance]")),
            ("pooled", &order("across: []")),
            ("three", &order("steps: {where: cost < 400}")),
        ],
    );
    assert_eq!(
        verdicts(&sandbox, ""),
        ["across reproduced", "each reproduced", "pooled inconclusive", "three inconclusive"]
    );
    assert!(
        claim(&sandbox, "across")["reason"]
            .contains("10 of 10 instances, with a mean of 550 against 555.5 (Wilcoxon's test of a typical instance, p = 0.00195)")
    );
}

#[test]
fn a_published_table_is_set_beside_ours_and_checked_cell_by_cell() {
    let sandbox = experiment(
        "published: {paper: paper.csv}\n\
         tables: {t: {steps: [{where: algorithm != 'random'}, {group: [p], compute: {mean: mean(objective), runs: count()}}, {beside: paper}]}}\n\
         claims: [{id: T, claim: It matches., from: t, checks: {cells: all}}]",
    );
    sandbox.write("paper.csv", "p,mean,remark\n0.5,1,x\n");
    assert_eq!(verdicts(&sandbox, ""), ["T not-reproduced"]);
    assert!(
        sandbox
            .read("results/spec/t.csv")
            .starts_with("p,published_mean,mean,mean_low,mean_high,runs\n0.2,,")
    );
    let mean = number(&sandbox.csv("results/spec/t.csv")[1], "mean");
    sandbox.write("paper.csv", format!("p,mean\n0.5,{mean:.1}\n"));
    assert_eq!(verdicts(&sandbox, ""), ["T reproduced"]);
    sandbox.write("paper.csv", format!("p,mean\n0.5,{mean:.1}\n0.55,300\n"));
    assert_eq!(verdicts(&sandbox, ""), ["T reproduced"]);
    assert!(claim(&sandbox, "T")["reason"].contains("leaves out 1 published row with no runs"));
    sandbox.write("paper.csv", "p,mean,run\n0.5,1,4\n");
    assert!(
        sandbox
            .ok("run spec.yaml")
            .stderr
            .contains("`run` has no measured column beside it; the nearest name is `runs`")
    );
    sandbox.write("paper.csv", "p,average\n0.5,1\n");
    sandbox.refuses("check spec.yaml", &["spec.yaml:", "no measured column", "p, average"]);
    sandbox.write("paper.csv", "p,mean\n0.5,1\n0.5,2\n");
    sandbox.refuses("run spec.yaml", &["several rows for 0.5"]);
}

#[test]
fn a_statistic_that_stands_in_every_row_is_one_observation() {
    let ratio = "mean(objective where algorithm == 'a') / mean(objective where algorithm == 'b')";
    let sandbox = Sandbox::new();
    sandbox.write("cities.csv", super::CITIES).write(
        "spec.yaml",
        format!(
            "problem: ptsp\ninstances: [cities.csv]\nreplicates: 30\n\
             algorithms: [{{name: random-best, label: a, params: {{max_tours: 1}}}}, {{name: random-best, label: b, params: {{max_tours: 1}}}}]\n\
             claims:\n\
             - {{id: grouped, claim: A., steps: {{group: [], compute: {{r: {ratio}}}}}, checks: {{measured: r, below: 1}}}}\n\
             - {{id: bare, claim: A., checks: {{measured: {ratio}, below: 1}}}}\n\
             - {{id: derived, claim: A., steps: {{derive: {{r: {ratio}}}}}, checks: {{measured: r, below: 1}}}}\n\
             - {{id: order, claim: A., steps: {{derive: {{m: mean(objective)}}, by: [algorithm]}}, checks: {{better: a, than: b, measured: m}}}}\n\
             - {{id: each, claim: A., steps: {{derive: {{m: mean(objective)}}, by: [algorithm]}}, checks: {{measured: m, published: 9000}}}}"
        ),
    );
    assert_eq!(
        verdicts(&sandbox, "").join(", "),
        "grouped inconclusive, bare inconclusive, derived inconclusive, order inconclusive, each not-reproduced"
    );
    let checks = sandbox.csv("results/spec/checks.csv");
    assert_eq!(checks.len(), 6);
    assert!((1..3).all(|row| {
        ["at", "measured", "low", "high"].iter().all(|name| checks[row][*name] == checks[0][*name])
    }));
    assert_eq!([&checks[4]["at"], &checks[5]["at"]], ["algorithm = a", "algorithm = b"]);
}

#[test]
fn a_total_is_compared_over_as_many_runs_as_the_paper_made() {
    let check = |statistic: &str, published: usize| {
        format!("checks: {{measured: {statistic}, published: {published}, published_runs: 10}}")
    };
    let sandbox = elsewhere(
        hundred_runs(),
        &[
            ("hits", &check("count(x > 0)", 10)),
            ("impossible", &check("count(x > 0)", 100)),
            ("sum", &check("sum(x)", 1010)),
            ("large", &check("sum(x)", 10000)),
        ],
    );
    assert_eq!(
        verdicts(&sandbox, ""),
        ["hits reproduced", "impossible not-reproduced", "sum reproduced", "large not-reproduced"]
    );
    assert!(claim(&sandbox, "sum")["reason"].contains("1000 for every 10 runs"));
}

#[test]
fn what_all_our_runs_do_says_little_of_a_far_larger_experiment() {
    let check = |published: bool, runs: usize| {
        format!("checks: {{measured: all(x < 120), published: {published}, published_runs: {runs}}}")
    };
    let sandbox = elsewhere(
        hundred_runs(),
        &[("few", &check(true, 10)), ("many", &check(true, 1000)), ("other", &check(false, 10))],
    );
    assert_eq!(verdicts(&sandbox, ""), ["few reproduced", "many inconclusive", "other inconclusive"]);
}
