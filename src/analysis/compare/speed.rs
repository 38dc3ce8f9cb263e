//! Whether one algorithm is faster than another: the tests of quality, on the logarithms of the times.
//!
//! A run that failed or was cut off is censored. It counts as the limit of its case, so all such runs tie and
//! rank last.

use std::collections::HashMap;

use super::{
    Comparison,
    benchmark::{Benchmark, Block, Case, Trial, runs, samples},
    measures::{Measures, average},
    outcome::Outcome,
    pair::{Pair, tested},
    sentence::{cited, rounded},
    significance::Test,
};
use crate::{table::Estimate, text::count};

/// The shift of the geometric mean, in seconds. It keeps very short runs from deciding the mean.
const SHIFT: f64 = 1.0;

/// The time that each run counts for.
pub struct Censor {
    /// By the name of a case.
    limits: HashMap<String, f64>,
    /// What a time of 0 counts as.
    least: f64,
}

impl Censor {
    pub fn of(benchmark: &Benchmark) -> Self {
        let times = benchmark.runs().filter_map(|run| run.duration());
        let (least, longest) =
            times.filter(|&own| own > 0.0).fold((f64::INFINITY, 0.0), |(a, b), own| (own.min(a), own.max(b)));
        let limit = |case: &Case| {
            let declared = case.runs().filter_map(|run| run.limit()).reduce(f32::max).map(f64::from);
            let cut_off = case.runs().filter(|run| run.met_limit).filter_map(|run| run.duration());
            let solved = case.runs().filter(|run| run.is_solved).filter_map(|run| run.duration());
            solved.fold(declared.or(cut_off.reduce(f64::min)).unwrap_or(longest), f64::max)
        };
        Self {
            limits: benchmark.cases().map(|case| (case.name.clone(), limit(case))).collect(),
            least: if longest > 0.0 { least / 2.0 } else { 1e-6 },
        }
    }

    pub fn limit(&self, case: &Case) -> f64 {
        self.limits[&case.name]
    }

    /// `None` for a solved run without a time. Any run that is not solved counts as `penalty` times the limit.
    #[inline]
    pub fn seconds(&self, case: &Case, run: &Trial, penalty: f64) -> Option<f64> {
        if run.is_solved { run.duration() } else { Some(penalty * self.limit(case)) }
    }

    /// A ratio needs times above 0.
    pub fn at_least(&self, seconds: f64) -> f64 {
        seconds.max(self.least)
    }

    pub fn shifted_geometric_mean(&self, blocks: &[Block], variant: usize) -> f64 {
        let log =
            |case: &Case, run: &Trial| libm::log(self.seconds(case, run, 1.0).unwrap_or(f64::NAN) + SHIFT);
        libm::exp(average(blocks, variant, log)) - SHIFT
    }

    pub fn par2(&self, blocks: &[Block], variant: usize) -> f64 {
        average(blocks, variant, |case, run| self.seconds(case, run, 2.0).unwrap_or(f64::NAN))
    }
}

/// Where the added algorithm of a pair stands in speed.
#[derive(Debug, Clone)]
pub struct Speed {
    /// The baseline's time over the added algorithm's: the geometric mean over the instances.
    pub speedup: Estimate,
    pub test: Test,
    /// Better, worse or undetectable.
    pub outcome: Outcome,
    /// Whether the evidence points both ways, so that a significant test finds no winner.
    is_mixed: bool,
    instances: usize,
}

impl Speed {
    /// One for each pair, unless its speed says nothing.
    fn of_pairs(comparison: &Comparison) -> Vec<Option<Self>> {
        let compared = comparison.pairs();
        if !comparison.judges_speed || !compared.iter().any(is_comparable) {
            return vec![None; compared.len()];
        }
        let censor = comparison.censor();
        let log =
            |case: &Case, run: &Trial| Some(libm::log(censor.at_least(censor.seconds(case, run, 1.0)?)));
        let logs = comparison.benchmark.measuring(log);
        // The tests of single instances can only overturn a finding, so other pairs skip them.
        let timed = tested(&logs, |pair| pair.quality.finding().is_ne() && !pair.is_settled());
        let timed: HashMap<[usize; 2], &Pair> = timed.iter().map(|pair| (pair.sides, pair)).collect();
        let speed = |pair: &Pair| Some(Self::of(timed.get(&pair.sides).filter(|_| is_comparable(pair))?));
        compared.iter().map(speed).collect()
    }

    fn of(pair: &Pair) -> Self {
        let found = pair.outcome(None);
        let outcome =
            if matches!(found, Outcome::Better | Outcome::Worse) { found } else { Outcome::Undetectable };
        let Estimate { value, low, high } = outcome.interval(pair.estimate);
        let is_mixed = matches!(found, Outcome::Mixed(_));
        let [value, low, high] = [value, high, low].map(|difference| libm::exp(-difference));
        let speedup = Estimate { value, low, high };
        Self { speedup, test: pair.quality.clone(), outcome, is_mixed, instances: pair.blocks.len() }
    }

    pub fn result(speed: Option<&Self>) -> &'static str {
        match speed.map_or(Outcome::NotCompared, |speed| speed.outcome) {
            Outcome::Better => "faster",
            Outcome::Worse => "slower",
            other => other.name(),
        }
    }

    /// Without a full stop.
    pub fn sentence(&self, pair: &Pair, [ours, theirs]: [&str; 2], censor: &Censor) -> String {
        let Estimate { value, low, high } = self.speedup;
        let (faster, slower, [factor, low, high]) = match value >= 1.0 {
            true => (ours, theirs, [value, low, high]),
            false => (theirs, ours, [value, high, low].map(f64::recip)),
        };
        let range = (low > 0.0 && high.is_finite() && low < high)
            .then(|| format!("95% interval {} to {}", rounded(low), rounded(high)));
        let test =
            cited(self.test.method, self.instances, self.test.adjusted, self.test.adjusted > self.test.p);
        let evidence = Vec::from_iter(range.into_iter().chain(test)).join("; ");
        let ratio = match &*rounded(factor) {
            "1" => "the two are equally fast in the geometric mean".into(),
            factor => format!("{faster} is {factor} times as fast as {slower} in the geometric mean"),
        };
        let mut sentence = match self.outcome {
            _ if self.is_mixed => {
                format!(
                    "Neither is faster overall, because the times point both ways, although {ratio} ({evidence})"
                )
            }
            Outcome::Undetectable => format!("No difference in speed is shown: {ratio} ({evidence})"),
            _ => format!("In speed, {ratio} ({evidence})"),
        };
        if self.outcome != Outcome::Undetectable && low < 1.0 {
            sentence += ". That holds for the ranks of the times, but a lead in the mean is not shown";
        }
        let [a, b] = pair.sides.map(|side| Measures::of(&pair.blocks, side));
        if a.solved < a.runs || b.solved < b.runs {
            sentence += &format!(
                ". Of its runs, {ours} solved {} of {} and {theirs} {} of {}. The others count as the \
                 limit, so the true ratio may differ",
                a.solved, a.runs, b.solved, b.runs
            );
        }
        let zeros = a.instant + b.instant;
        if zeros > 0 {
            let (runs, least) = (count(zeros, "run"), rounded(censor.least));
            sentence +=
                &format!(". The time is 0 in {runs}. That counts as {least} s, so the true ratio may differ");
        }
        sentence
    }
}

/// Times say nothing if they come from two machines, if no run ended by itself, or if all are the same.
fn is_comparable(pair: &Pair) -> bool {
    let all = || pair.sides.into_iter().flat_map(|side| runs(&pair.blocks, side));
    let samples = || samples(&pair.blocks, pair.sides);
    let mut times = all().filter(|run| run.is_solved).filter_map(|run| run.duration());
    samples().any(|sample| sample.imported) == samples().all(|sample| sample.imported)
        && times
            .next()
            .is_some_and(|first| times.any(|other| other != first) || all().any(|run| !run.is_solved))
}

impl Comparison<'_> {
    /// One for each pair.
    pub fn speeds(&self) -> &[Option<Speed>] {
        self.speeds.get_or_init(|| Speed::of_pairs(self))
    }

    pub(super) fn censor(&self) -> &Censor {
        self.censor.get_or_init(|| Censor::of(self.benchmark))
    }

    /// Whether a test has read a time that was measured here, and that a rerun would not repeat.
    pub fn has_read_the_clock(&self) -> bool {
        let is_local = |pair: &Pair| pair.blocks[0].samples(pair.sides[0]).any(|sample| !sample.imported);
        self.pairs().iter().zip(self.speeds()).any(|(pair, speed)| speed.is_some() && is_local(pair))
    }
}
