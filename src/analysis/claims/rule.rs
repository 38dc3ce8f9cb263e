//! The rule that decides one row of a check. docs/methods.md explains it, and gives its measured error rates.

use super::prediction::{ENOUGH_IDENTICAL, Model, Purpose, Request};
use crate::{
    analysis::{expression::nearly_equal, findings::CheckOutcome, stats},
    spec::claims::Side,
};

/// The chance on each side that a correct claim fails. The claim's rows share it.
const FAILURE_TAIL: f64 = 0.0075;
/// Each side of a 95% interval.
pub const INTERVAL_TAIL: f64 = 0.025;
/// The level of each of the two one-sided tests (TOST) of a tolerance.
const TOLERANCE_TAIL: f64 = 0.05;
/// The runs at which our result would just decide a check decide it half of the time. So many times as many
/// decide it four times in five: ((1.96 + 0.84) / 1.96)².
pub const POWER_FACTOR: f64 = 2.0;
/// Fewer runs than this agree with almost anything.
pub const MIN_RUNS_TO_AGREE: f64 = 10.0;

/// A measured value and what is known of its uncertainty.
#[derive(Debug, Clone)]
pub struct Measurement {
    pub value: f64,
    /// How many runs it rests on, in each cell.
    pub runs: usize,
    /// `None` if it has no sampling error.
    pub model: Option<Model>,
    /// The two ends of the values that it can take, if it has any.
    pub range: Option<[f64; 2]>,
    /// Whether it is a total that was scaled from our number of runs to the paper's.
    pub is_rescaled: bool,
    /// Whether its runs all had one objective, and come from a program that may use no random numbers.
    pub may_be_deterministic: bool,
}

impl Measurement {
    pub fn exact(value: f64) -> Self {
        Self { value, runs: 1, model: None, range: None, is_rescaled: false, may_be_deterministic: false }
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

/// One row of a claim that has `rows` rows with sampling error.
#[derive(Clone, Copy)]
pub struct Decision<'a> {
    pub measurement: &'a Measurement,
    pub target: Target,
    pub rows: usize,
}

impl Decision<'_> {
    pub fn outcome(&self) -> CheckOutcome {
        self.outcome_with(1.0)
    }

    /// The outcome if we had `growth` times the runs, with the same results.
    pub fn outcome_with(&self, growth: f64) -> CheckOutcome {
        let Target { value: target, tolerance, criterion, .. } = self.target;
        let interval = |tail, purpose| self.interval(tail, purpose, growth);
        let failure_tail = FAILURE_TAIL / self.rows as f64;
        let (lowest, highest) = (target - tolerance, target + tolerance);
        let overlaps = |(low, high)| holds(Side::AtMost, low, highest) && holds(Side::AtLeast, high, lowest);
        let is_inside = |(low, high)| holds(Side::AtLeast, low, lowest) && holds(Side::AtMost, high, highest);

        let refuting = || interval(failure_tail, Purpose::Refute);
        let (fails, passes) = match criterion {
            Criterion::Limit(side) => {
                // A limit that the paper rounded cannot be missed by less than its rounding.
                let lenient = if matches!(side, Side::Below | Side::AtMost) { highest } else { lowest };
                let limit = if matches!(side, Side::AtMost | Side::AtLeast) { lenient } else { target };
                let ends = |(low, high), limit| [low, high].map(|end| holds(side, end, limit));
                let is_tie = self.measurement.model.is_none() && nearly_equal(self.measurement.value, target);
                (
                    ends(interval(failure_tail, Purpose::RefuteLimit), if is_tie { limit } else { lenient })
                        == [false; 2],
                    ends(interval(INTERVAL_TAIL, Purpose::Confirm), limit) == [true; 2],
                )
            }
            _ if !overlaps(refuting()) => (!self.may_be_truncated(refuting()), false),
            // Few runs that happen to be alike say nothing of a larger experiment.
            _ if self.lacks_runs_to_agree(growth)
                && self.measurement.model.as_ref().is_some_and(Model::may_miss_rare_runs) =>
            {
                (false, false)
            }
            // Our runs must settle on the published alternative. That the paper could have met it is too weak.
            _ if self.measurement.model.as_ref().is_some_and(Model::is_choice)
                && criterion == Criterion::Agreement =>
            {
                let ours = Decision { target: Target { runs: PaperRuns::Exact, ..self.target }, ..*self };
                (false, is_inside(ours.interval(INTERVAL_TAIL, Purpose::Confirm, growth)))
            }
            Criterion::Agreement if self.has_runs_to_agree(growth) => {
                (false, overlaps(interval(INTERVAL_TAIL / self.rows as f64, Purpose::Agree)))
            }
            _ => (false, is_inside(interval(TOLERANCE_TAIL, Purpose::Confirm))),
        };
        match (fails, passes) {
            (true, _) => CheckOutcome::Fail,
            (_, true) => CheckOutcome::Pass,
            _ => CheckOutcome::Inconclusive,
        }
    }

    /// Whether some value in the interval gives the published one if its further digits are cut off.
    fn may_be_truncated(&self, (low, high): (f64, f64)) -> bool {
        let Target { value, last_digit, .. } = self.target;
        let above = value >= 0.0 && holds(Side::Below, low, value + last_digit) && high > value;
        let below = value <= 0.0 && holds(Side::Above, high, value - last_digit) && low < value;
        last_digit > 0.0 && (above || below)
    }

    /// Whether only that keeps the row from failing.
    pub fn agrees_only_if_truncated(&self) -> bool {
        let rounded = Decision { target: Target { last_digit: 0.0, ..self.target }, ..*self };
        self.outcome() == CheckOutcome::Inconclusive && rounded.outcome() == CheckOutcome::Fail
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
        self.measurement.model.is_some() && ours >= self.runs_to_agree(growth)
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
        let Measurement { value, model, .. } = self.measurement;
        let request = Request { tail, their_runs: self.their_runs(growth), growth, purpose };
        model.as_ref().map_or((*value, *value), |model| model.interval(request))
    }

    /// The 95% interval of our own value. For a limit it is the one that decides a pass.
    pub fn own_interval(&self) -> Option<(f64, f64)> {
        let is_limit = matches!(self.target.criterion, Criterion::Limit(_));
        let purpose = match self.measurement.model.as_ref()? {
            Model::Mean(_) if !is_limit => Purpose::Agree,
            _ => Purpose::Confirm,
        };
        let ours = Decision { target: Target { runs: PaperRuns::Exact, ..self.target }, ..*self };
        let (low, high) = ours.interval(INTERVAL_TAIL, purpose, 1.0);
        let alternatives = match &self.measurement.model {
            Some(Model::Bootstrap(draws)) if !is_limit => draws.alternatives(),
            _ => None,
        };
        let [a, b] = self.measurement.range.or(alternatives).unwrap_or([low, high]);
        Some((low.max(a.min(b)), high.min(a.max(b))))
            .filter(|(low, high)| low.is_finite() && high.is_finite())
    }

    /// The greatest difference from our value at which a published one would not have failed.
    pub fn unnoticed_difference(&self) -> f64 {
        let (value, Target { tolerance, last_digit, .. }) = (self.measurement.value, self.target);
        let (low, high) = self.interval(FAILURE_TAIL / self.rows as f64, Purpose::Refute, 1.0);
        let [a, b] = self.measurement.range.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
        let (low, high) = (low.max(a.min(b)), high.min(a.max(b)));
        if last_digit == 0.0 {
            return (high - value).max(value - low) + tolerance;
        }
        // Only what the paper could print counts: the end itself, rounded or cut off.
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
pub fn outcome_of_single_runs(runs: usize, misses: usize, criterion: Criterion, rows: usize) -> CheckOutcome {
    let chance = |k: usize| stats::binomial_pmf(k as f64, runs as f64, 0.1);
    if misses == 0 && runs as f64 >= ENOUGH_IDENTICAL {
        CheckOutcome::Pass
    } else if matches!(criterion, Criterion::Limit(_))
        && (misses..=runs).map(chance).sum::<f64>() <= FAILURE_TAIL / rows as f64
    {
        CheckOutcome::Fail
    } else {
        CheckOutcome::Inconclusive
    }
}
