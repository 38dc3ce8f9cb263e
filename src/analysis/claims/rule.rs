//! The rule that decides one row of a check. docs/methods.md explains it, and gives its measured error rates.

use super::prediction::{ENOUGH_IDENTICAL, Model, Purpose, Request};
use crate::{
    analysis::{expression::nearly_equal, findings::CheckOutcome, stats},
    spec::claims::Side,
};

/// The chance on each side that a correct claim fails. The claim's rows share it.
const FAILURE_TAIL: f64 = 0.0075;
/// Each side of a 95% interval.
const INTERVAL_TAIL: f64 = 0.025;
/// The level of each of the two one-sided tests (TOST) of a tolerance.
const TOLERANCE_TAIL: f64 = 0.05;
/// Runs that are just enough to decide a check do so only half of the time. With this many times as many,
/// they decide it four times in five: ((1.96 + 0.84) / 1.96)².
pub const POWER_FACTOR: f64 = 2.0;
/// Fewer runs than this agree with almost anything.
pub const MIN_RUNS_TO_AGREE: f64 = 10.0;

/// A measured value and what is known of its uncertainty.
#[derive(Debug, Default)]
pub struct Measurement {
    pub value: f64,
    /// How many runs it rests on, in each cell.
    pub runs: usize,
    pub model: Model,
    /// The two ends of the values that it can take, if it has any.
    pub range: Option<[f64; 2]>,
    /// Whether it is a total that was scaled from our number of runs to the paper's.
    pub is_rescaled: bool,
    /// Whether its runs all had one objective, and come from a program that may use no random numbers.
    pub may_be_deterministic: bool,
    /// Whether it is one run of a randomised method. Such rows are judged together.
    pub is_single_run: bool,
}

impl Measurement {
    pub fn exact(value: f64) -> Self {
        Self { value, runs: 1, ..Self::default() }
    }

    fn interval(&self, request: Request) -> (f64, f64) {
        self.model.interval(self.value, request)
    }
}

/// What a measurement is held against.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    pub value: f64,
    /// The spec's `within`, and never less than the rounding of the value.
    pub tolerance: f64,
    /// The unit of its last printed digit. It is 0 unless the value is as the paper printed it.
    pub last_digit: f64,
    pub runs: PaperRuns,
    pub criterion: Criterion,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum PaperRuns {
    /// The spec does not say.
    AsOurs,
    Count(f64),
    Exact,
    /// The very runs that we have.
    These,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Criterion {
    /// No difference beyond sampling error and rounding.
    Agreement,
    /// A difference that is shown to be within the tolerance.
    Closeness,
    Limit(Side),
}

/// One row of a check.
pub struct Decision {
    pub measurement: Measurement,
    pub target: Target,
    /// How many rows of its claim have sampling error.
    pub rows: usize,
}

impl Decision {
    pub fn outcome(&self) -> CheckOutcome {
        self.outcome_with(1.0)
    }

    /// The outcome if we had `growth` times the runs, with the same results.
    pub fn outcome_with(&self, growth: f64) -> CheckOutcome {
        let Measurement { value, ref model, .. } = self.measurement;
        let Target { value: target, tolerance, criterion, .. } = self.target;
        let interval = |tail, purpose| self.interval(tail, purpose, growth);
        let (lowest, highest) = (target - tolerance, target + tolerance);
        let is_inside = |(low, high)| holds(Side::AtLeast, low, lowest) && holds(Side::AtMost, high, highest);

        let refuting = || interval(self.failure_tail(), Purpose::Refute);
        let (fails, passes) = match criterion {
            Criterion::Limit(side) => {
                // A limit that the paper rounded cannot be missed by less than its rounding.
                let lenient = if matches!(side, Side::Below | Side::AtMost) { highest } else { lowest };
                let limit = if matches!(side, Side::AtMost | Side::AtLeast) { lenient } else { target };
                let ends = |(low, high), limit| [low, high].map(|end| holds(side, end, limit));
                let is_tie = model.is_exact() && nearly_equal(value, target);
                let wide = interval(self.failure_tail(), Purpose::RefuteLimit);
                (
                    ends(wide, if is_tie { limit } else { lenient }) == [false; 2],
                    ends(interval(INTERVAL_TAIL, Purpose::Confirm), limit) == [true; 2],
                )
            }
            _ if !self.overlaps(refuting()) => (!self.may_be_truncated(refuting()), false),
            // Few runs that happen to be alike say nothing of a larger experiment.
            _ if self.lacks_runs_to_agree(growth) && model.may_miss_rare_runs() => (false, false),
            // Our own runs must choose the published alternative. It is not enough that the paper's might have.
            Criterion::Agreement if model.is_choice() => {
                (false, is_inside(self.confidence_interval(Purpose::Confirm, growth)))
            }
            Criterion::Agreement if self.has_runs_to_agree(growth) => {
                (false, self.overlaps(interval(INTERVAL_TAIL / self.rows as f64, Purpose::Agree)))
            }
            _ => (false, is_inside(interval(TOLERANCE_TAIL, Purpose::Confirm))),
        };
        match (fails, passes) {
            (true, _) => CheckOutcome::Fail,
            (_, true) => CheckOutcome::Pass,
            _ => CheckOutcome::Inconclusive,
        }
    }

    fn failure_tail(&self) -> f64 {
        FAILURE_TAIL / self.rows as f64
    }

    /// Whether some value in the interval is within the tolerance of the published one.
    fn overlaps(&self, (low, high): (f64, f64)) -> bool {
        let Target { value, tolerance, .. } = self.target;
        holds(Side::AtMost, low, value + tolerance) && holds(Side::AtLeast, high, value - tolerance)
    }

    /// Whether some value in the interval gives the published one if its further digits are cut off.
    fn may_be_truncated(&self, (low, high): (f64, f64)) -> bool {
        let Target { value, last_digit, .. } = self.target;
        let above = value >= 0.0 && holds(Side::Below, low, value + last_digit) && high > value;
        let below = value <= 0.0 && holds(Side::Above, high, value - last_digit) && low < value;
        last_digit > 0.0 && (above || below)
    }

    /// Whether the row would fail if the paper had rounded its digits, and not cut them off.
    pub fn agrees_only_if_truncated(&self) -> bool {
        let refuting = || self.interval(self.failure_tail(), Purpose::Refute, 1.0);
        !self.is_limit() && !self.overlaps(refuting()) && self.may_be_truncated(refuting())
    }

    pub fn is_limit(&self) -> bool {
        matches!(self.target.criterion, Criterion::Limit(_))
    }

    fn their_runs(&self, growth: f64) -> f64 {
        match self.target.runs {
            PaperRuns::AsOurs => (self.measurement.runs as f64 * growth).round(),
            PaperRuns::Count(runs) => runs,
            PaperRuns::Exact | PaperRuns::These => f64::INFINITY,
        }
    }

    /// Whether our runs are enough for the lack of a difference to mean something.
    pub fn has_runs_to_agree(&self, growth: f64) -> bool {
        let ours = (self.measurement.runs as f64 * growth).round();
        !self.measurement.model.is_exact() && ours >= self.runs_to_agree(growth)
    }

    pub fn runs_to_agree(&self, growth: f64) -> f64 {
        self.their_runs(growth).max(MIN_RUNS_TO_AGREE)
    }

    /// Whether agreement is asked for, and could be shown with more runs than we have.
    pub fn lacks_runs_to_agree(&self, growth: f64) -> bool {
        self.target.criterion == Criterion::Agreement
            && self.target.runs != PaperRuns::Exact
            && !self.has_runs_to_agree(growth)
    }

    fn interval(&self, tail: f64, purpose: Purpose, growth: f64) -> (f64, f64) {
        self.measurement.interval(Request { tail, their_runs: self.their_runs(growth), growth, purpose })
    }

    /// The 95% interval of the true value, whatever the paper's runs.
    fn confidence_interval(&self, purpose: Purpose, growth: f64) -> (f64, f64) {
        self.measurement.interval(Request { tail: INTERVAL_TAIL, their_runs: f64::INFINITY, growth, purpose })
    }

    /// The interval that is shown for our value. For a limit it is the one that decides a pass.
    pub fn own_interval(&self) -> Option<(f64, f64)> {
        let (purpose, alternatives) = match &self.measurement.model {
            Model::Exact => return None,
            Model::Mean(_) if !self.is_limit() => (Purpose::Agree, None),
            Model::Bootstrap(draws) if !self.is_limit() => (Purpose::Confirm, draws.alternatives()),
            _ => (Purpose::Confirm, None),
        };
        let (low, high) = self.confidence_interval(purpose, 1.0);
        let [a, b] = self.measurement.range.or(alternatives).unwrap_or([low, high]);
        Some((low.max(a.min(b)), high.min(a.max(b))))
            .filter(|(low, high)| low.is_finite() && high.is_finite())
    }

    /// The greatest difference from our value at which a published one would not have failed.
    pub fn unnoticed_difference(&self) -> f64 {
        let (value, Target { tolerance, last_digit, .. }) = (self.measurement.value, self.target);
        let (low, high) = self.interval(self.failure_tail(), Purpose::Refute, 1.0);
        let [a, b] = self.measurement.range.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
        let (low, high) = (low.max(a.min(b)), high.min(a.max(b)));
        if last_digit == 0.0 {
            return (high - value).max(value - low) + tolerance;
        }
        // Only numbers that the paper could have printed count, so each end is rounded or cut off.
        let reach = |end: f64, slack: f64| {
            let steps = end / last_digit;
            let steps = if stats::tied(steps, steps.round()) { steps.round() } else { steps };
            let printed =
                [((end + slack) / last_digit).round(), steps.trunc()].map(|steps| steps * last_digit);
            let distance = |own: f64| if stats::tied(own, value) { 0.0 } else { (own - value).abs() };
            distance(printed[0]).max(distance(printed[1]))
        };
        let beyond_rounding = tolerance - last_digit / 2.0;
        reach(low, -beyond_rounding).max(reach(high, beyond_rounding))
    }

    /// How near the row is to failing, or how far past it. It only picks the row to show.
    pub fn strain(&self) -> f64 {
        let excess = self.measurement.value - self.target.value;
        let excess = match self.target.criterion {
            Criterion::Limit(Side::Below | Side::AtMost) => excess,
            Criterion::Limit(_) => -excess,
            _ => excess.abs(),
        };
        let (low, high) = self.interval(INTERVAL_TAIL, Purpose::Agree, 1.0);
        let scales = [(high - low) / 2.0 + self.target.tolerance, self.target.value.abs()];
        excess / scales.into_iter().find(|scale| scale.is_normal()).unwrap_or(1.0)
    }
}

pub fn holds(side: Side, value: f64, limit: f64) -> bool {
    match side {
        _ if value.is_finite() && nearly_equal(value, limit) => matches!(side, Side::AtMost | Side::AtLeast),
        Side::Below | Side::AtMost => value < limit,
        Side::Above | Side::AtLeast => value > limit,
    }
}

/// For rows that are single random runs, the check is that at least nine runs in ten meet it.
///
/// A run that misses a published value refutes nothing, since the published one may be a single run too.
pub fn outcome_of_single_runs(runs: usize, misses: usize, first: &Decision) -> CheckOutcome {
    let chance = |k: usize| stats::binomial_pmf(k as f64, runs as f64, 0.1);
    if misses == 0 && runs as f64 >= ENOUGH_IDENTICAL {
        CheckOutcome::Pass
    } else if first.is_limit() && (misses..=runs).map(chance).sum::<f64>() <= first.failure_tail() {
        CheckOutcome::Fail
    } else {
        CheckOutcome::Inconclusive
    }
}
