//! Means over the runs that did not fail, and their intervals.
//!
//! Every instance weighs the same, and so does every case within its instance.

use std::{cmp::Ordering, sync::Arc};

use super::benchmark::{Block, Case, Sample, Trial};
use crate::{
    analysis::stats::{Moments, NORMAL_975, Ordered, Welch, mean, mean_of, tied},
    table::Estimate,
};

/// Fewer instances than this say too little about others: no rank test of them can reach 5%.
pub const MIN_SAMPLED_INSTANCES: usize = 6;

/// One side's values on one case.
#[derive(Debug)]
pub struct Values {
    pub moments: Moments,
    /// Whether the one value stands for every run.
    pub fixed: bool,
    pub imported: bool,
    /// Gaps from their origin, for the tests that rank them. It is empty for any other quantity.
    pub scores: Ordered,
}

impl Values {
    /// `None` if no run has the quantity. Only gaps have an `origin`.
    pub fn of(
        sample: &Sample,
        origin: Option<f64>,
        quantity: impl Fn(&Trial) -> Option<f64>,
    ) -> Option<Arc<Self>> {
        let mut values = Vec::with_capacity(sample.runs.len());
        values.extend(sample.runs.iter().filter_map(quantity));
        if sample.fixed && values.iter().all(|value| *value == values[0]) {
            values.truncate(1);
        }
        let scores = |origin: f64| Arc::from_iter(values.iter().map(|gap| origin + gap)).into();
        let (scores, &Sample { fixed, imported, .. }) = (origin.map(scores).unwrap_or_default(), sample);
        (!values.is_empty())
            .then(|| Arc::new(Self { moments: Moments::of(&values), fixed, imported, scores }))
    }

    pub fn is_single(&self) -> bool {
        self.moments.n == 1.0
    }
}

/// A quantity of one or two sides, on the cases where each side has a run that finished.
#[derive(Debug, Clone)]
pub struct Finished<const SIDES: usize> {
    /// By instance, then by case. No instance is empty.
    pub instances: Vec<Vec<[Arc<Values>; SIDES]>>,
    /// What is added to two gaps before they are compared.
    pub origin: f64,
}

impl<const SIDES: usize> Finished<SIDES> {
    /// `values` gives `None` for a sample that has none.
    fn new(
        blocks: &[Block],
        sides: [usize; SIDES],
        values: &dyn Fn(&Case, &Sample) -> Option<Arc<Values>>,
    ) -> Self {
        let of_case = |case: &&Case| {
            let values = sides.map(|side| values(case, case.sample(side)));
            values.iter().all(Option::is_some).then(|| values.map(|own| own.expect("all have values")))
        };
        let instances = blocks.iter().map(|block| {
            let mut cases = Vec::with_capacity(block.cases.len());
            cases.extend(block.cases.iter().filter_map(of_case));
            cases
        });
        let origin =
            blocks.iter().flat_map(|block| &block.cases).next().map_or(0.0, |case| case.rule.origin());
        Self { instances: instances.filter(|cases| !cases.is_empty()).collect(), origin }
    }

    /// It leaves out the runs for which `quantity` gives `None`.
    pub fn of(
        blocks: &[Block],
        sides: [usize; SIDES],
        quantity: impl Fn(&Case, &Trial) -> Option<f64>,
    ) -> Self {
        Self::new(blocks, sides, &|case, sample| Values::of(sample, None, |run| quantity(case, run)))
    }

    pub fn gaps(blocks: &[Block], sides: [usize; SIDES]) -> Self {
        Self::new(blocks, sides, &|_, sample| sample.totals.gaps.clone())
    }

    pub fn is_empty(&self) -> bool {
        self.instances.is_empty()
    }

    /// Each case with its weight. The weights add up to 1.
    pub fn cases(&self) -> impl Iterator<Item = (f64, &[Arc<Values>; SIDES])> {
        self.instances.iter().flat_map(|cases| {
            let weight = 1.0 / (self.instances.len() * cases.len()) as f64;
            cases.iter().map(move |case| (weight, case))
        })
    }

    pub fn sides(&self) -> impl Iterator<Item = &Arc<Values>> {
        self.instances.iter().flatten().flatten()
    }

    /// A side's mean on each instance.
    pub fn means(&self, side: usize) -> Vec<f64> {
        self.instances.iter().map(|cases| mean_of(cases.iter().map(|case| case[side].moments.mean))).collect()
    }

    pub fn mean(&self, side: usize) -> f64 {
        mean(&self.means(side))
    }

    /// On each instance, the first side's mean, less the second side's if there is one.
    pub fn contrasts(&self) -> Vec<f64> {
        let mut contrasts = self.means(0);
        for side in 1..SIDES {
            contrasts.iter_mut().zip(self.means(side)).for_each(|(contrast, other)| *contrast -= other);
        }
        contrasts
    }

    /// The mean of the contrasts, with its 95% interval.
    ///
    /// With enough instances, the interval comes from the spread between them, and it speaks of
    /// instances like them. With few, it comes from the runs, and it speaks of these instances alone.
    pub fn estimate(&self) -> Estimate {
        if self.instances.len() >= MIN_SAMPLED_INSTANCES {
            let mut sum = Welch::default();
            sum.add(1.0, &Moments::of(&self.contrasts()), 0.0);
            // The contrasts can agree by luck, so the noise of their runs sets a least width.
            let noise = NORMAL_975 * self.over_runs().variance().sqrt();
            let Estimate { value, low, high } = sum.interval();
            return Estimate { value, low: low.min(value - noise), high: high.max(value + noise) };
        }
        let estimate = self.over_runs().interval();
        if self.lacks_replicates() {
            return Estimate { low: f64::NEG_INFINITY, high: f64::INFINITY, ..estimate };
        }
        estimate
    }

    /// The same for a quantity from 0 to `most`: a finite interval is cut to that range. `None` without values.
    pub fn estimate_up_to(&self, most: f64) -> Option<Estimate> {
        let own = (!self.is_empty()).then(|| self.estimate())?;
        let cut = Estimate { low: own.low.max(0.0), high: own.high.min(most), ..own };
        Some(if own.is_bounded() { cut } else { own })
    }

    /// The mean of the contrasts, with only the runs taken as random.
    pub fn over_runs(&self) -> Welch {
        let mut sum = Welch::default();
        for (weight, case) in self.cases() {
            for (side, moments) in case.iter().map(|own| &own.moments).enumerate() {
                // Of n runs that agree, one is taken to vary as the other side's runs do.
                let other = case.get(1 - side).filter(|other| !other.is_single());
                let spread = other.map_or(0.0, |other| other.moments.sd);
                sum.add([weight, -weight][side], moments, spread * spread / moments.n);
            }
        }
        sum
    }

    /// Whether some randomised side has a single run on a case, which shows nothing of its spread.
    pub fn lacks_replicates(&self) -> bool {
        self.sides().any(|side| side.is_single() && !side.fixed)
    }
}

impl Finished<2> {
    /// Whether a side has one imported value for each case, as a paper's table does. It may be a run or a mean.
    pub fn may_be_means(&self, side: usize) -> bool {
        self.cases().all(|(_, case)| case[side].imported && !case[side].fixed && case[side].is_single())
    }

    /// The first side's mean gap against the second's: `Less` is a win.
    pub fn order(&self) -> Ordering {
        order_of_gaps(self.origin, self.mean(0), self.mean(1))
    }
}

pub fn order_of_gaps(origin: f64, a: f64, b: f64) -> Ordering {
    if tied(origin + a, origin + b) { Ordering::Equal } else { a.total_cmp(&b) }
}
