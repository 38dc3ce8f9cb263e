//! How often a comparison errs, measured on simulated runs. `docs/methods.md` prints the same tables.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::{
    Comparison,
    benchmark::{Benchmark, Entry, Sample, Trial},
    finished::Finished,
    outcome::Outcome,
    pair::pairs,
};
use crate::{
    Rng, Sense,
    analysis::{assert_documented, stats::mean},
    table::Estimate,
};

const TRIALS: u64 = 2000;
const INSTANCES: [usize; 4] = [1, 3, 6, 20];
const MAX_FALSE_ALARMS: f64 = 6.5;
const MIN_COVERAGE: f64 = 92.0;
/// The optimum of every instance. With it, a gap is the objective less 100.
const BEST: f64 = 100.0;

/// The distribution of a gap.
#[derive(Clone, Copy)]
enum Shape {
    Normal,
    Lognormal(f64),
    /// Four runs in five are optimal, and the rest exponential.
    MostlyOptimal,
}

impl Shape {
    fn name(self) -> String {
        match self {
            Self::Normal => "normal".into(),
            Self::Lognormal(sigma) => format!("lognormal, σ = {sigma}"),
            Self::MostlyOptimal => "80% optimal".into(),
        }
    }

    fn mean(self) -> f64 {
        match self {
            Self::Normal => 10.0,
            Self::Lognormal(sigma) => libm::exp(sigma * sigma / 2.0),
            Self::MostlyOptimal => 0.2,
        }
    }

    fn draw(self, rng: &mut Rng) -> f64 {
        let exponential = |rng: &mut Rng| -libm::log(1.0 - rng.random::<f64>());
        let normal = |rng: &mut Rng| (2.0 * exponential(rng)).sqrt() * libm::cos(TAU * rng.random::<f64>());
        match self {
            Self::Normal => 10.0 + normal(rng),
            Self::Lognormal(sigma) => libm::exp(sigma * normal(rng)),
            Self::MostlyOptimal if rng.random_bool(0.8) => 0.0,
            Self::MostlyOptimal => exponential(rng),
        }
    }

    /// No runs stands for a deterministic method whose gap is this distribution's mean.
    fn gaps(self, runs: usize, rng: &mut Rng) -> Vec<f64> {
        if runs == 0 { vec![self.mean()] } else { (0..runs).map(|_| self.draw(rng)).collect() }
    }
}

/// Two algorithms, whose gaps on each instance come from `gaps`.
fn benchmark(instances: usize, runs: [usize; 2], mut gaps: impl FnMut(usize) -> [Vec<f64>; 2]) -> Benchmark {
    let mut entries = Vec::new();
    for instance in 0..instances {
        for (side, gaps) in gaps(instance).into_iter().enumerate() {
            let trial = |gap| Trial::bare(Some(BEST + gap));
            let sample = Sample {
                runs: gaps.into_iter().map(trial).collect(),
                fixed: runs[side] == 0,
                ..Sample::default()
            };
            entries.push(Entry {
                instance: instance.to_string(),
                known: Some(BEST),
                algorithm: side.to_string(),
                added: side == 0,
                sample,
                ..Entry::default()
            });
        }
    }
    Benchmark::by(Default::default(), Sense::Minimise, entries)
}

/// The percentage of trials in which each event happens. Every cell and trial has a seed of its own.
fn rates<const N: usize>(cell: &str, trial: impl Fn(&mut Rng) -> [bool; N] + Sync) -> [f64; N] {
    let base = u64::from(crc32fast::hash(cell.as_bytes())) * TRIALS;
    let events: Vec<_> =
        (0..TRIALS).into_par_iter().map(|at| trial(&mut Rng::seed_from_u64(base + at))).collect();
    std::array::from_fn(|event| 100.0 * events.iter().filter(|all| all[event]).count() as f64 / TRIALS as f64)
}

fn covers(estimate: Estimate, truth: f64) -> bool {
    estimate.low - 1e-9 <= truth && truth <= estimate.high + 1e-9
}

fn design([ours, theirs]: [usize; 2]) -> String {
    if theirs == 0 {
        format!("{ours} against a deterministic method")
    } else {
        format!("{ours} against {theirs}")
    }
}

/// Asserts that the page has exactly this table, and returns its cells. Each row has a label and cells of rates.
fn documented<const CELLS: usize, const N: usize>(
    rows: Vec<(String, [[f64; N]; CELLS])>,
) -> impl Iterator<Item = [f64; N]> {
    let cell = |rates: [f64; N]| format!(" {} |", rates.map(|rate| format!("{rate:.1}")).join(" / "));
    let lines = rows.iter().map(|(label, cells)| format!("{label}{}\n", cells.map(cell).concat()));
    assert_documented(&format!("--- |\n{}\n", String::from_iter(lines)));
    rows.into_iter().flat_map(|(_, cells)| cells)
}

#[test]
fn equal_algorithms_seldom_raise_an_alarm_and_the_interval_covers_their_difference() {
    let (normal, skewed, optimal) = (Shape::Normal, Shape::Lognormal(1.0), Shape::MostlyOptimal);
    let designs: [([usize; 2], &[Shape]); 5] = [
        ([10, 10], &[normal, skewed, optimal]),
        ([2, 30], &[normal, skewed, optimal]),
        ([30, 2], &[skewed]),
        ([10, 0], &[normal, Shape::Lognormal(0.5), skewed]),
        ([30, 0], &[skewed]),
    ];
    let designs =
        designs.into_iter().flat_map(|(runs, shapes)| shapes.iter().map(move |&shape| (runs, shape)));

    let mut rows = Vec::new();
    for (runs, shape) in designs {
        let label = format!("| {} | {} |", design(runs), shape.name());
        let cells = INSTANCES.map(|instances| {
            rates(&format!("{label}{instances}"), |rng| {
                let benchmark = benchmark(instances, runs, |instance| {
                    // Instances differ in how hard they are.
                    let scale = (1 + instance % 3) as f64;
                    runs.map(|runs| shape.gaps(runs, rng).iter().map(|gap| scale * gap).collect())
                });
                let pair = &pairs(&benchmark)[0];
                [pair.outcome(None) != Outcome::Undetectable, covers(pair.gaps.estimate(), 0.0)]
            })
        });
        rows.push((label, cells));
    }
    assert!(
        documented(rows).all(|[alarms, coverage]| alarms <= MAX_FALSE_ALARMS && coverage >= MIN_COVERAGE)
    );
}

#[test]
fn an_imported_value_seldom_raises_an_alarm_whether_it_is_a_run_or_a_mean() {
    let mut rows = Vec::new();
    for (name, runs) in [("one run", 1), ("a mean of 30 runs", 30)] {
        for shape in [Shape::Normal, Shape::Lognormal(1.0)] {
            let label = format!("| {name} | {} |", shape.name());
            let cells = [6, 20].map(|instances| {
                rates(&format!("{label}{instances}"), |rng| {
                    let gaps = |_| [shape.gaps(10, rng), vec![mean(&shape.gaps(runs, rng))]];
                    let mut benchmark = benchmark(instances, [10, 1], gaps);
                    for case in benchmark.instances.values_mut().flatten() {
                        case.samples[1].imported = true;
                        case.add_up();
                    }
                    [pairs(&benchmark)[0].outcome(None) != Outcome::Undetectable]
                })
            });
            rows.push((label, cells));
        }
    }
    assert!(documented(rows).all(|[alarms]| alarms <= MAX_FALSE_ALARMS));
}

#[test]
fn the_interval_covers_a_mean_effect_that_varies_between_instances() {
    let mut rows = Vec::new();
    for effect in [Shape::Normal, Shape::Lognormal(0.5), Shape::Lognormal(1.0)] {
        let label = format!("| {} |", effect.name());
        let cells = [6, 10, 20].map(|instances| {
            rates(&format!("{label}{instances}"), |rng| {
                let benchmark = benchmark(instances, [5, 5], |_| {
                    [effect.draw(rng), 0.0].map(|shift| {
                        Shape::Normal.gaps(5, rng).iter().map(|gap| shift + gap / 10.0).collect()
                    })
                });
                [covers(Finished::gaps(&benchmark.shared(&[0, 1]), [0, 1]).estimate(), effect.mean())]
            })
        });
        rows.push((label, cells));
    }
    assert!(documented(rows).all(|[coverage]| coverage >= MIN_COVERAGE));
}

#[test]
fn real_gains_are_found() {
    // (runs, instances, those with a gain, its size in standard deviations)
    let designs = [([5, 5], 20, 5, 5.0), ([5, 0], 20, 5, 5.0), ([10, 10], 6, 6, 0.5), ([10, 10], 1, 1, 1.5)];
    let mut rows = Vec::new();
    for (runs, instances, gains, size) in designs {
        let label = format!("| {} | {gains} of {instances} | {size} |", design(runs));
        let found = rates(&label, |rng| {
            let benchmark = benchmark(instances, runs, |instance| {
                let [ours, theirs] = runs.map(|runs| Shape::Normal.gaps(runs, rng));
                let gain = if instance < gains { size } else { 0.0 };
                [ours, theirs.iter().map(|gap| gap + gain).collect()]
            });
            [pairs(&benchmark)[0].outcome(None) == Outcome::Better]
        });
        rows.push((label, [found]));
    }
    let all = Vec::from_iter(documented(rows).flatten());
    assert!(all[..2].iter().all(|&found| found >= 99.0) && all.iter().all(|&found| found >= 70.0));
}

#[test]
fn equal_speeds_seldom_raise_an_alarm_however_many_runs_are_cut_off() {
    let mut rows = Vec::new();
    // The limit as a multiple of the median time. With σ = 2, it cuts off none, a quarter and half of the runs.
    for (name, limit) in [("none", f64::INFINITY), ("a quarter", 3.85), ("half", 1.0)] {
        let label = format!("| {name} |");
        let cells = [(1, 10), (6, 3), (10, 1), (30, 1)].map(|(instances, runs)| {
            rates(&format!("{label}{instances}"), |rng| {
                let mut benchmark = benchmark(instances, [runs; 2], |_| [vec![0.0; runs], vec![0.0; runs]]);
                let samples =
                    benchmark.instances.values_mut().flatten().flat_map(|case| case.samples.values_mut());
                for run in samples.flat_map(|sample| &mut sample.runs) {
                    let seconds = Shape::Lognormal(2.0).draw(rng);
                    let mut record = crate::model::record::Record::default();
                    (record.seconds, record.cut_off) = (seconds.min(limit) as f32, seconds >= limit);
                    record.objective = run.objective;
                    *run = Trial::of(record.into(), None);
                }
                let comparison = Comparison::new(&benchmark, "work").judging_speed(true);
                [comparison.speeds()[0].as_ref().is_some_and(|speed| speed.outcome != Outcome::Undetectable)]
            })
        });
        rows.push((label, cells));
    }
    assert!(documented(rows).all(|[alarms]| alarms <= MAX_FALSE_ALARMS));
}
