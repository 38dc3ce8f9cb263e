//! Measures the error rates of the rule by simulation, and holds docs/verdicts.md to what it finds.

use rand::RngExt;
use rayon::prelude::*;

use super::{
    prediction::{Draws, Model},
    rule::{Criterion, Decision, Measurement, PaperRuns, Target},
};
use crate::{
    Rng,
    analysis::{findings::CheckOutcome, stats},
    random,
    spec::claims::Side,
    table::trace::{Sample, Summary},
};

const TRIALS: usize = 2000;
const SIZES: [usize; 3] = [10, 30, 100];

/// A kind of run, and the statistic that is published.
#[derive(Clone, Copy)]
struct Data {
    name: &'static str,
    run: fn(&mut Rng) -> f64,
    summary: Summary,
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

/// Optimal with this chance, and otherwise worse by an exponential amount.
fn mostly_optimal(rng: &mut Rng, chance: f64) -> f64 {
    if rng.random_bool(chance) { 0.0 } else { -libm::log(1.0 - rng.random::<f64>()) }
}

const fn data(name: &'static str, summary: Summary, run: fn(&mut Rng) -> f64) -> Data {
    Data { name, run, summary }
}

const BEST: Summary = Summary::Quantile(0.0);
const MEDIAN: Summary = Summary::Quantile(0.5);
const NORMAL: Data = data("mean, normal", Summary::Mean, normal);
const VERY_SKEWED: Data = data("mean, lognormal with σ = 1", Summary::Mean, |rng| libm::exp(normal(rng)));
const ALL: [Data; 12] = [
    NORMAL,
    data("mean, lognormal with σ = 0.5", Summary::Mean, |rng| libm::exp(0.5 * normal(rng))),
    VERY_SKEWED,
    data("mean, 70% of runs optimal", Summary::Mean, |rng| mostly_optimal(rng, 0.7)),
    data("mean, 90% of runs optimal", Summary::Mean, |rng| mostly_optimal(rng, 0.9)),
    data("rate of 50%", Summary::Share, |rng| rng.random_bool(0.5).into()),
    data("rate of 98%", Summary::Share, |rng| rng.random_bool(0.98).into()),
    data("median, normal", MEDIAN, normal),
    data("median, lognormal with σ = 0.5", MEDIAN, |rng| libm::exp(0.5 * normal(rng))),
    data("best, normal", BEST, normal),
    data("best, 70% of runs optimal", BEST, |rng| mostly_optimal(rng, 0.7)),
    data("best, in the long tail of a lognormal with σ = 0.5", BEST, |rng| -libm::exp(0.5 * normal(rng))),
];

impl Data {
    fn runs(&self, count: usize, rng: &mut Rng) -> (f64, Vec<f64>) {
        let values: Vec<f64> = (0..count).map(|_| (self.run)(rng)).collect();
        match self.summary {
            Summary::Quantile(share) => (stats::quantile(&values, share), values),
            _ => (stats::mean(&values), values),
        }
    }

    fn measure(&self, runs: usize, rng: &mut Rng) -> Measurement {
        let (value, values) = self.runs(runs, rng);
        Measurement {
            value,
            runs,
            model: Some(Model::of(&Sample::new(self.summary, values.into()))),
            ..Measurement::exact(value)
        }
    }
}

/// Our runs, the paper's, and the rows of the claim.
type Size = (usize, usize, usize);

fn sizes(keep: fn(usize, usize) -> bool) -> Vec<Size> {
    let pairs = SIZES.iter().flat_map(|&m| SIZES.map(|n| (m, n))).filter(|&(m, n)| keep(m, n));
    pairs.flat_map(|(m, n)| [(m, n, 1), (m, n, 9)]).collect()
}

/// The percentages of claims that pass and that fail. `row` makes the row at a position.
fn rates(
    name: &str,
    (m, n, rows): Size,
    row: impl Fn(usize, &mut Rng) -> (Measurement, Target),
) -> (f64, f64) {
    let mut rng = random::seeded(format!("{name} {m} {n} {rows}").as_bytes());
    let mut claim = |_| {
        let outcome = |position| {
            let (measurement, target) = row(position, &mut rng);
            Decision { measurement: &measurement, target, rows }.outcome()
        };
        (0..rows).map(outcome).max()
    };
    let outcomes: Vec<_> = (0..TRIALS).map(&mut claim).collect();
    let percent = |wanted| {
        100.0 * outcomes.iter().filter(|&&outcome| outcome == Some(wanted)).count() as f64 / TRIALS as f64
    };
    (percent(CheckOutcome::Pass), percent(CheckOutcome::Fail))
}

/// The paper's first row is off by `shift`, and its others are correct.
fn paper(data: Data, size @ (m, n, _): Size, shift: f64, within: Option<f64>) -> (f64, f64) {
    rates(data.name, size, |position, rng| {
        let target = Target {
            value: data.runs(n, rng).0 + if position == 0 { shift } else { 0.0 },
            tolerance: within.unwrap_or(0.0),
            runs: PaperRuns::Count(n as f64),
            criterion: if within.is_some() { Criterion::Closeness } else { Criterion::Agreement },
        };
        (data.measure(m, rng), target)
    })
}

fn highest(rates: impl IntoIterator<Item = f64>) -> f64 {
    rates.into_iter().fold(0.0, f64::max)
}

#[track_caller]
fn assert_documented(lines: &[String]) {
    let (doc, table) = (include_str!("../../../docs/verdicts.md"), lines.join("\n"));
    assert!(doc.contains(&table), "docs/verdicts.md should have:\n{table}");
}

#[test]
fn a_correct_paper_rarely_fails_and_mostly_passes() {
    let measure = |data: &Data| {
        let all =
            |keep| sizes(keep).into_iter().map(|size| paper(*data, size, 0.0, None)).collect::<Vec<_>>();
        let (enough, fewer) = (all(|m, n| m >= n), all(|m, n| m < n));
        let least_passing = enough.iter().map(|rates| rates.0).fold(100.0, f64::min);
        [
            highest(enough.iter().map(|rates| rates.1)),
            highest(fewer.iter().map(|rates| rates.1)),
            least_passing,
        ]
    };
    let measured: Vec<[f64; 3]> = ALL.par_iter().with_max_len(1).map(measure).collect();
    let line =
        |(data, [a, b, c]): (&Data, &[f64; 3])| format!("| {} | {a:.1}% | {b:.1}% | {c:.0}% |", data.name);
    let lines: Vec<String> = ALL.iter().zip(&measured).map(line).collect();
    println!("{}", lines.join("\n"));
    for (data, &[fails, fails_with_fewer, passes]) in ALL.iter().zip(&measured) {
        assert!(fails <= if data.name == VERY_SKEWED.name { 8.0 } else { 3.0 }, "{}", data.name);
        assert!(fails_with_fewer <= 8.0, "{}", data.name);
        assert!(passes >= 85.0 || !data.name.ends_with(", normal"), "{}", data.name);
    }
    assert_documented(&lines);
}

#[test]
fn a_wrong_value_rarely_passes_and_a_clearly_wrong_one_fails() {
    // The tolerance is wide enough for a correct value to pass, and the value is just outside it on either side.
    let outside = |data: Data, within: f64| {
        let cases =
            sizes(|_, _| true).into_par_iter().filter(|&(.., rows)| rows == 1 || data.name == NORMAL.name);
        highest(
            cases
                .flat_map_iter(|size| {
                    [1.001, -1.001].map(|side| paper(data, size, side * within, Some(within)).0)
                })
                .collect::<Vec<_>>(),
        )
    };
    let off = |rows| paper(NORMAL, (30, 30, rows), 1.5, None).1;
    let cases = [
        ("a normal mean is just outside `within`", "passes", outside(NORMAL, 2.0)),
        ("a lognormal mean (σ = 0.5) is just outside `within`", "passes", outside(ALL[1], 1.2)),
        ("a normal median is just outside `within`", "passes", outside(ALL[7], 3.0)),
        ("a normal best is just outside `within`", "passes", outside(ALL[9], 5.0)),
        ("a mean is 1.5 standard deviations off, with m = n = 30", "fails", off(1)),
        ("one of nine means is that far off", "fails", off(9)),
    ];
    let lines = cases.map(|(case, outcome, rate)| format!("| {case} | {outcome} | {rate:.1}% |"));
    println!("{}", lines.join("\n"));
    for (case, outcome, rate) in cases {
        assert!(if outcome == "passes" { rate <= 6.5 } else { rate >= 95.0 }, "{case}");
    }
    assert_documented(&lines);
}

#[test]
fn a_ratio_of_equal_means_is_rarely_decided() {
    const ROUNDS: usize = 200;
    let ratio = |m: usize| {
        rates("ratio", (m, m, 1), |_, rng| {
            let sides = [0; 2].map(|_| ALL[1].runs(m, rng));
            let mut resampled_mean =
                |values: &[f64]| (0..m).map(|_| values[rng.random_range(0..m)]).sum::<f64>();
            let draws: Vec<_> = (0..ROUNDS)
                .map(|_| Some(resampled_mean(&sides[0].1) / resampled_mean(&sides[1].1)))
                .collect();
            let value = sides[0].0 / sides[1].0;
            let measurement = Measurement {
                value,
                runs: m,
                model: Some(Model::Bootstrap(Draws::new(value, m, true, &draws))),
                ..Measurement::exact(value)
            };
            (
                measurement,
                Target {
                    value: 1.0,
                    tolerance: 0.0,
                    runs: PaperRuns::Exact,
                    criterion: Criterion::Limit(Side::Below),
                },
            )
        })
    };
    let measured: Vec<(f64, f64)> = SIZES.into_par_iter().map(ratio).collect();
    let (passes, fails) =
        (highest(measured.iter().map(|rates| rates.0)), highest(measured.iter().map(|rates| rates.1)));
    let case = "a ratio of two equal lognormal means is claimed to be below 1";
    let lines =
        [format!("| {case} | passes | {passes:.1}% |"), format!("| the same | fails | {fails:.1}% |")];
    println!("{}", lines.join("\n"));
    assert!(passes <= 6.5 && fails <= 3.0);
    assert_documented(&lines);
}

/// A statistic of some instances' runs that rests on their rarest runs, through the bootstrap.
#[test]
fn a_correct_summary_of_best_runs_rarely_fails() {
    const ROUNDS: usize = 100;
    const INSTANCES: usize = 10;
    let best = |runs: &[f64]| runs.iter().copied().fold(f64::INFINITY, f64::min);
    let failures = |(name, m, n): (&str, usize, usize)| {
        // An instance counts as solved if a run gets into the best tenth.
        let score = |runs: &[f64]| if name == "mean" { best(runs) } else { f64::from(best(runs) < -1.28) };
        let row = |_, rng: &mut Rng| {
            let ours: Vec<Vec<f64>> = (0..INSTANCES).map(|_| NORMAL.runs(m, rng).1).collect();
            let theirs = (0..INSTANCES).map(|_| score(&NORMAL.runs(n, rng).1)).sum();
            let (mut own, mut imitated) = (vec![Some(0.0); ROUNDS], vec![Some(0.0); ROUNDS]);
            for (round, runs) in (0..ROUNDS).flat_map(|round| ours.iter().map(move |runs| (round, runs))) {
                let resample: Vec<f64> = (0..m).map(|_| runs[rng.random_range(0..m)]).collect();
                let imitation: Vec<f64> = (0..n).map(|_| resample[rng.random_range(0..m)]).collect();
                own[round] = own[round].map(|sum| sum + score(&resample));
                imitated[round] = imitated[round].map(|sum| sum + score(&imitation));
            }
            let value = ours.iter().map(|runs| score(runs)).sum();
            let draws = Draws::new(value, m, true, &own).following_tail(true).with_imitations(&imitated, n);
            let measurement =
                Measurement { runs: m, model: Some(Model::Bootstrap(draws)), ..Measurement::exact(value) };
            (
                measurement,
                Target {
                    value: theirs,
                    tolerance: 0.0,
                    runs: PaperRuns::Count(n as f64),
                    criterion: Criterion::Agreement,
                },
            )
        };
        rates(name, (m, n, 1), row)
    };
    let line = |(name, words): (&str, &str)| {
        let [equal, more, fewer] = [(10, 10), (30, 10), (10, 30)].map(|(m, n)| failures((name, m, n)));
        let (fails, passes) = (equal.1.max(more.1), equal.0.min(more.0));
        println!("{name}: {fails} {} {passes}", fewer.1);
        assert!(fails <= 3.0 && fewer.1 <= 8.0);
        format!("| {words} | {fails:.1}% | {:.1}% | {passes:.0}% |", fewer.1)
    };
    let cases =
        [("mean", "mean of the bests on 10 instances"), ("solved", "how many of 10 instances are solved")];
    assert_documented(&cases.into_par_iter().map(line).collect::<Vec<_>>());
}
