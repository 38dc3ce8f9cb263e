//! Measures the error rates of the verdicts by simulation, and holds docs/methods.md to what it finds.
//!
//! Each trial makes runs and a published table, and judges a claim on them through the steps of a spec.

use std::sync::Arc;

use rand::RngExt;
use rayon::prelude::*;

use crate::{
    Basis, Drawing, Result, Rng, Sense, Table, Value,
    analysis::{
        assert_documented,
        catalog::Catalog,
        dataset::{Dataset, Instance, ProblemTables, Replicate, StudyCell},
        findings::Verdict,
        stats,
    },
    model::record::Record,
    random,
    spec::{Invocation, Spec},
    study::Study,
};

const TRIALS: usize = 1000;
/// For a value that needs the bootstrap, each trial computes the tables hundreds of times.
const BOOTSTRAP_TRIALS: usize = 200;
/// Our runs and the paper's.
const ENOUGH: [(usize, usize); 4] = [(10, 10), (30, 10), (30, 30), (100, 30)];
const FEWER: [(usize, usize); 2] = [(10, 30), (10, 100)];

/// Steps that change no number, but reorder, filter, rename and reshape.
const DETOUR: &str = "{where: not missing(value)}, {sort: [-value]}, {derive: {same: 1 * value}}, \
    {select: [instance, {name: \"'x'\"}, same]}, {pivot: name, values: same}, {unpivot: [x], names: name, values: value}";

/// A kind of run, and the statistic that is published.
#[derive(Clone, Copy)]
struct Data {
    name: &'static str,
    statistic: &'static str,
    /// Gets the size of a bad run on its instance.
    run: fn(&mut Rng, f64) -> f64,
}

fn normal(rng: &mut Rng) -> f64 {
    // Marsaglia's polar method.
    loop {
        let (x, y): (f64, f64) = (rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0));
        let square = x * x + y * y;
        if square > 0.0 && square < 1.0 {
            return x * (-2.0 * libm::log(square) / square).sqrt();
        }
    }
}

fn lognormal(rng: &mut Rng, sigma: f64) -> f64 {
    libm::exp(sigma * normal(rng))
}

/// Optimal with this chance, and otherwise worse by an exponential amount.
fn mostly_optimal(rng: &mut Rng, chance: f64, size: f64) -> f64 {
    1000.0 + if rng.random_bool(chance) { 0.0 } else { -size * libm::log(1.0 - rng.random::<f64>()) }
}

const fn data(name: &'static str, statistic: &'static str, run: fn(&mut Rng, f64) -> f64) -> Data {
    Data { name, statistic, run }
}

const MEAN: &str = "mean(objective)";
const MEDIAN: &str = "median(objective)";
const BEST: &str = "min(objective)";
const RATE: &str = "percent(objective == 1)";

const NORMAL: Data = data("mean, normal", MEAN, |rng, _| normal(rng));
const SKEWED: Data = data("mean, lognormal with σ = 0.5", MEAN, |rng, _| lognormal(rng, 0.5));
const VERY_SKEWED: Data = data("mean, lognormal with σ = 1", MEAN, |rng, _| lognormal(rng, 1.0));
const OPTIMAL: Data = data("mean, 90% of runs optimal", MEAN, |rng, _| mostly_optimal(rng, 0.9, 1.0));
const NORMAL_MEDIAN: Data = data("median, normal", MEDIAN, |rng, _| normal(rng));
const NORMAL_BEST: Data = data("best, normal", BEST, |rng, _| normal(rng));
const ALL: [Data; 13] = [
    NORMAL,
    SKEWED,
    VERY_SKEWED,
    data("mean, 70% of runs optimal", MEAN, |rng, _| mostly_optimal(rng, 0.7, 1.0)),
    OPTIMAL,
    data("mean, 90% of runs optimal, and unlike instances", MEAN, |rng, size| mostly_optimal(rng, 0.9, size)),
    data("rate of 50%", RATE, |rng, _| rng.random_bool(0.5).into()),
    data("rate of 98%", RATE, |rng, _| rng.random_bool(0.98).into()),
    NORMAL_MEDIAN,
    data("median, lognormal with σ = 0.5", MEDIAN, |rng, _| lognormal(rng, 0.5)),
    NORMAL_BEST,
    data("best, 70% of runs optimal", BEST, |rng, _| mostly_optimal(rng, 0.7, 1.0)),
    data("best, in the long tail of a lognormal with σ = 0.5", BEST, |rng, _| -lognormal(rng, 0.5)),
];

impl Data {
    fn runs(&self, count: usize, size: f64, rng: &mut Rng) -> Vec<f64> {
        (0..count).map(|_| (self.run)(rng, size)).collect()
    }

    /// The statistic, as a paper would compute it.
    fn of(&self, runs: &[f64]) -> f64 {
        match self.statistic {
            BEST => stats::quantile(runs, 0.0),
            MEDIAN => stats::quantile(runs, 0.5),
            RATE => 100.0 * stats::mean(runs),
            _ => stats::mean(runs),
        }
    }
}

struct NoProblem;

impl ProblemTables for NoProblem {
    fn instances(&self, _: &str) -> Result<Table> {
        unreachable!("the simulated claims read only runs")
    }

    fn solutions(&self, _: &str) -> Result<Table> {
        unreachable!("the simulated claims read only runs")
    }

    fn given_solution(&self, _: usize, _: &str) -> Result<Option<(serde_json::Value, Basis)>> {
        unreachable!("the simulated claims read only runs")
    }

    fn draw(&self, _: usize, _: Option<&serde_json::Value>) -> Result<Vec<Drawing>> {
        unreachable!("the simulated claims read only runs")
    }
}

/// Our runs on each instance, and the rows of the paper's table.
type Trial = (Vec<Vec<f64>>, Vec<f64>);

/// The percentages of trials in which a claim with these steps and checks passes, and fails.
fn rates(
    steps: &str,
    checks: &str,
    seed: &str,
    trials: usize,
    trial: impl Fn(&mut Rng) -> Trial + Sync,
) -> (f64, f64) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("spec.yaml");
    let claim = format!("{{id: A, claim: It holds., steps: [{steps}], checks: {{{checks}}}}}");
    std::fs::write(&path, format!("published: {{paper: {{rows: [{{value: 0}}]}}}}\nclaims: [{claim}]"))
        .unwrap();
    let spec = Spec::load(&Invocation::of(path.to_str().unwrap())).unwrap();

    let verdict = |number: usize| {
        let (runs, printed) = trial(&mut random::seeded(format!("{seed} {number}").as_bytes()));
        let (mut spec, mut paper) = (spec.clone(), Table::new(["instance", "value"]));
        printed.iter().enumerate().for_each(|(at, &value)| paper.push([at.into(), value.into()]));
        spec.published["paper"].table = paper;
        let run = |(number, &objective): (usize, &f64)| {
            let mut record = Record::default();
            record.objective = Some(objective);
            Replicate { number, seed: None, record: Arc::new(record) }
        };
        let cell = |(instance, runs): (usize, &Vec<f64>)| StudyCell {
            instance,
            identity: vec![Value::from(instance)],
            basis: Basis::Original,
            fingerprint: (number * 100 + instance) as u128,
            runs: runs.iter().enumerate().map(run).collect(),
            ..StudyCell::default()
        };
        let study = Study {
            sense: Some(Sense::Minimise),
            columns: vec!["instance".into()],
            instances: (0..runs.len())
                .map(|at| Instance { label: at.to_string(), ..Instance::default() })
                .collect(),
            cells: runs.iter().enumerate().map(cell).collect(),
            ..Study::default()
        };
        let data = Dataset { study, spec: Arc::new(spec), problem: Arc::new(NoProblem) };
        super::judge(&data.spec.claims[0], &Catalog::new(&data)).unwrap().verdict
    };
    let verdicts: Vec<Verdict> = (0..trials).into_par_iter().map(verdict).collect();
    let percent = |is: fn(Verdict) -> bool| {
        100.0 * verdicts.iter().filter(|&&own| is(own)).count() as f64 / trials as f64
    };
    (percent(Verdict::holds), percent(Verdict::fails))
}

/// A table of `rows` instances. The paper's first row is off by `shift`, and its others are correct.
fn paper(data: Data, (m, n): (usize, usize), rows: usize, shift: f64, within: Option<f64>) -> (f64, f64) {
    let steps =
        format!("{{group: [instance], compute: {{value: {}}}}}, {DETOUR}, {{beside: paper}}", data.statistic);
    let within = within.map_or(String::new(), |within| format!(", within: {within}"));
    let checks = format!("cells: all, published_runs: {n}{within}");
    rates(&steps, &checks, &format!("{} {m} {n} {rows}", data.name), TRIALS, |rng| {
        let row = |row: usize| {
            let size = lognormal(rng, 1.0);
            let printed = data.of(&data.runs(n, size, rng)) + if row == 0 { shift } else { 0.0 };
            (data.runs(m, size, rng), printed)
        };
        (0..rows).map(row).unzip()
    })
}

fn highest(rates: impl IntoIterator<Item = f64>) -> f64 {
    rates.into_iter().fold(0.0, f64::max)
}

#[test]
fn a_correct_paper_rarely_fails_and_mostly_passes() {
    let measure = |data: &Data| {
        let all = |sizes: &[(usize, usize)]| {
            let both = |&size| [1, 9].map(|rows| paper(*data, size, rows, 0.0, None));
            Vec::from_iter(sizes.iter().flat_map(both))
        };
        let (enough, fewer) = (all(&ENOUGH), all(&FEWER));
        let least_passing = enough.iter().map(|rates| rates.0).fold(100.0, f64::min);
        [
            highest(enough.iter().map(|rates| rates.1)),
            highest(fewer.iter().map(|rates| rates.1)),
            least_passing,
        ]
    };
    let measured: Vec<[f64; 3]> = ALL.iter().map(measure).collect();
    let line =
        |(data, [a, b, c]): (&Data, &[f64; 3])| format!("| {} | {a:.1}% | {b:.1}% | {c:.0}% |", data.name);
    let lines: Vec<String> = ALL.iter().zip(&measured).map(line).collect();
    assert_documented(&lines.join("\n"));
    for (data, &[fails, fails_with_fewer, passes]) in ALL.iter().zip(&measured) {
        assert!(fails <= if data.name == VERY_SKEWED.name { 8.0 } else { 3.0 }, "{}", data.name);
        assert!(fails_with_fewer <= 8.0, "{}", data.name);
        assert!(passes >= 85.0 || !data.name.ends_with(", normal"), "{}", data.name);
        assert!(
            (passes >= 70.0 && fails_with_fewer <= 3.0) || !data.name.contains("optimal"),
            "{}",
            data.name
        );
    }
}

#[test]
fn a_wrong_value_rarely_passes_and_a_clearly_wrong_one_fails() {
    // The tolerance is wide enough for a correct value to pass, and the value is just outside it on either side.
    let outside = |data: Data, within: f64| {
        let sides = |&size| [1.001, -1.001].map(|side| paper(data, size, 1, side * within, Some(within)).0);
        highest(ENOUGH.iter().chain(&FEWER).flat_map(sides))
    };
    let off = |data, rows, shift| paper(data, (30, 30), rows, shift, None);
    let one_bad_run = off(OPTIMAL, 9, 3.0);
    let cases = [
        ("a normal mean is just outside `within`", "passes", outside(NORMAL, 2.0)),
        ("a lognormal mean (σ = 0.5) is just outside `within`", "passes", outside(SKEWED, 1.2)),
        ("a normal median is just outside `within`", "passes", outside(NORMAL_MEDIAN, 3.0)),
        ("a normal best is just outside `within`", "passes", outside(NORMAL_BEST, 5.0)),
        ("a mean is 1.5 standard deviations off, with m = n = 30", "fails", off(NORMAL, 1, 1.5).1),
        ("one of nine means is that far off", "fails", off(NORMAL, 9, 1.5).1),
        ("one of nine means of 90% optimal runs is off by three times a bad run", "passes", one_bad_run.0),
        ("the same", "fails", one_bad_run.1),
    ];
    let lines = cases.map(|(case, outcome, rate)| format!("| {case} | {outcome} | {rate:.1}% |"));
    assert_documented(&lines.join("\n"));
    for (case, outcome, rate) in &cases[..6] {
        assert!(if *outcome == "passes" { *rate <= 6.5 } else { *rate >= 94.0 }, "{case}");
    }
    assert!(one_bad_run.0 < one_bad_run.1);
}

#[test]
#[ignore = "slow"]
fn a_ratio_of_equal_means_is_rarely_decided() {
    let steps = "{group: [instance], compute: {m: mean(objective)}}, {sort: [m]}, {pivot: instance, values: m, prefix: i}";
    let ratio = |m: usize| {
        rates(steps, "measured: i0 / i1, below: 1", &format!("ratio {m}"), 2 * BOOTSTRAP_TRIALS, |rng| {
            (vec![SKEWED.runs(m, 1.0, rng), SKEWED.runs(m, 1.0, rng)], Vec::new())
        })
    };
    let measured = [10, 60].map(ratio);
    let (passes, fails) = (highest(measured.map(|rates| rates.0)), highest(measured.map(|rates| rates.1)));
    let case = "a ratio of two equal lognormal means is claimed to be below 1";
    let lines =
        [format!("| {case} | passes | {passes:.1}% |"), format!("| the same | fails | {fails:.1}% |")];
    assert_documented(&lines.join("\n"));
    assert!(passes <= 6.5 && fails <= 3.0);
}

/// A statistic of some instances' runs that rests on their rarest runs, through the bootstrap.
#[test]
#[ignore = "slow"]
fn a_correct_summary_of_best_runs_rarely_fails() {
    const INSTANCES: usize = 12;
    // An instance counts as solved if a run gets into the best tenth.
    type Summary<'a> = (&'a str, &'a str, fn(f64) -> f64);
    let summaries: [Summary; 2] = [
        ("mean of the bests on 12 instances", "mean(value)", |best| best / INSTANCES as f64),
        ("how many of 12 instances are solved", "count(value < -1.28)", |best| (best < -1.28).into()),
    ];
    let line = |(words, summary, share): Summary| {
        let steps = format!(
            "{{group: [instance], compute: {{value: {BEST}}}}}, {{sort: [value]}}, \
             {{group: [], compute: {{ours: {summary}}}}}, {{join: paper, on: []}}"
        );
        let [equal, more, fewer] = [(10, 10), (30, 10), (10, 30)].map(|(m, n)| {
            let checks = format!("measured: ours, published: value, published_runs: {n}");
            rates(&steps, &checks, &format!("{words} {m} {n}"), BOOTSTRAP_TRIALS, |rng| {
                let theirs = (0..INSTANCES).map(|_| share(NORMAL_BEST.of(&NORMAL.runs(n, 1.0, rng)))).sum();
                ((0..INSTANCES).map(|_| NORMAL.runs(m, 1.0, rng)).collect(), vec![theirs])
            })
        });
        let (fails, passes) = (equal.1.max(more.1), equal.0.min(more.0));
        let line = format!("| {words} | {fails:.1}% | {:.1}% | {passes:.0}% |", fewer.1);
        assert!(fails <= 3.0 && fewer.1 <= 8.0, "{line}");
        line
    };
    assert_documented(&summaries.map(line).join("\n"));
}
