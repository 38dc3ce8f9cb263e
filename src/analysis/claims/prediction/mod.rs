//! Prediction intervals: where a value would lie if it were measured again with n runs, given our m.
//!
//! With n infinite, that is the confidence interval of the true value. Each kind of statistic has its file.

mod bootstrap;
mod mean;
mod order;
mod rare;
mod share;

pub use self::bootstrap::{Draws, usable};
use self::{mean::Mean, order::Order, share::Share};
use crate::table::trace::{Sample, Summary};

/// So many identical runs show, with 95% confidence, that at least 90% of all runs are the same: 0.9^29 < 0.05.
pub const ENOUGH_IDENTICAL: f64 = 29.0;

/// Stands for infinitely many runs in a count.
const INFINITE_RUNS: f64 = 1e8;

/// What is known of the uncertainty of one measured value.
#[derive(Debug, Default)]
pub enum Model {
    /// No sampling error.
    #[default]
    Exact,
    Mean(Mean),
    Share(Share),
    Order(Order),
    Bootstrap(Draws),
    /// Two sources of error, of which the wider counts.
    Wider(Box<Model>, Box<Model>),
}

#[derive(Debug, Clone, Copy)]
pub struct Request {
    /// The chance of lying beyond each end.
    pub tail: f64,
    /// The runs of the other experiment; infinite for the true value.
    pub their_runs: f64,
    /// Pretends that we had so many times our runs, with the same results.
    pub growth: f64,
    pub purpose: Purpose,
}

/// What an interval is for. A small sample can hide a long tail, and each purpose must err on its own safe side.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Purpose {
    /// A value inside it agrees with ours. It makes no allowance for skew.
    Agree,
    /// A check passes if all of the interval passes.
    Confirm,
    /// A limit fails if all of the interval is on the wrong side.
    RefuteLimit,
    /// A published value outside it fails. Identical runs alone give no such interval: a rare run may be anywhere.
    Refute,
}

impl Model {
    pub fn of(sample: &Sample) -> Self {
        let scaled = || Vec::from_iter(sample.values.iter().map(|own| sample.offset + sample.scale * own));
        // A counter that is 0 or 1 has a rate as its mean.
        let is_binary = || !sample.is_constant() && sample.values.iter().all(|own| [0.0, 1.0].contains(own));
        match sample.summary {
            Summary::Share => Self::Share(Share::new(sample)),
            Summary::Mean if is_binary() => Self::Share(Share::new(sample)),
            Summary::Mean => Self::Mean(Mean::new(&scaled())),
            Summary::Quantile(share) => {
                Self::Order(Order::new(scaled(), if sample.scale < 0.0 { 1.0 - share } else { share }))
            }
        }
    }

    /// Lets the rows of one column learn from each other how large a rare bad run is.
    pub fn share_bad_runs<'a>(models: impl Iterator<Item = &'a mut Self>) {
        let moments = |model: &'a mut Self| match model {
            Self::Mean(moments) | Self::Order(Order { moments, .. }) => Some(moments),
            _ => None,
        };
        rare::share_bad_runs(models.filter_map(moments).collect());
    }

    /// The interval of the measured `value`. Its ends are infinite where the runs cannot tell.
    pub fn interval(&self, value: f64, request: Request) -> (f64, f64) {
        match self {
            Self::Exact => (value, value),
            Self::Mean(mean) => mean.interval(request),
            Self::Share(share) => share.interval(request),
            Self::Order(order) => order.interval(request),
            Self::Bootstrap(draws) => draws.interval(request),
            Self::Wider(a, b) => {
                let (a, b) = (a.interval(value, request), b.interval(value, request));
                (a.0.min(b.0), a.1.max(b.1))
            }
        }
    }

    pub fn is_exact(&self) -> bool {
        matches!(self, Self::Exact)
    }

    /// Whether all runs gave the same value, so that they show nothing of its spread.
    pub fn shows_no_spread(&self) -> bool {
        match self {
            Self::Mean(mean) => mean.is_constant(),
            Self::Exact | Self::Share(_) => false,
            Self::Order(order) => order.moments.is_constant(),
            Self::Bootstrap(draws) => draws.shows_no_spread(),
            Self::Wider(a, b) => a.shows_no_spread() && b.shows_no_spread(),
        }
    }

    /// Whether its interval would be much wider if we had met a rare run.
    pub fn may_miss_rare_runs(&self) -> bool {
        self.shows_no_spread() || matches!(self, Self::Bootstrap(draws) if draws.follows_tail)
    }

    /// Whether the value is one of a few alternatives, such as a chosen level.
    pub fn is_choice(&self) -> bool {
        matches!(self, Self::Bootstrap(draws) if draws.is_choice())
    }
}

/// How far the ends lie from `runs` identical runs.
fn reach_of_identical(runs: f64, purpose: Purpose) -> f64 {
    match purpose {
        Purpose::Agree => 0.0,
        Purpose::Confirm | Purpose::RefuteLimit if runs >= ENOUGH_IDENTICAL => 0.0,
        _ => f64::INFINITY,
    }
}

/// The least whole number from `low` to `high` that passes a test, which all greater ones pass too.
fn first_where(mut low: f64, high: f64, passes: impl Fn(f64) -> bool) -> Option<f64> {
    let mut high = Some(high).filter(|&high| passes(high))?;
    while low < high {
        let middle = ((low + high) / 2.0).floor();
        if passes(middle) { high = middle } else { low = middle + 1.0 }
    }
    Some(high)
}
