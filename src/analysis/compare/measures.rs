//! What a variant achieved and spent over some instances, each instance weighing the same.

use super::{
    benchmark::{Block, Case, Sample, Trial},
    finished::Finished,
};
use crate::{Basis, Value, analysis::stats::mean, table::Estimate};

#[derive(Debug, Clone, Copy)]
pub struct Measures {
    pub runs: usize,
    pub failed: usize,
    /// The mean work of a run that did not fail; `None` if none was counted.
    pub work: Option<f64>,
    pub basis: Basis,
}

impl Measures {
    pub fn of(blocks: &[Block], variant: usize) -> Self {
        let samples = || blocks.iter().flat_map(|block| block.samples(variant));
        let finished = average(blocks, variant, |_, run| f64::from(run.objective.is_some()));
        let work = average(blocks, variant, |_, run| run.objective.map_or(0.0, |_| run.work)) / finished;
        Self {
            runs: samples().map(|sample| sample.runs.len()).sum(),
            failed: samples().map(Sample::failures).sum(),
            work: (work > 0.0).then_some(work),
            basis: samples().map(|sample| sample.basis).max().unwrap_or_default(),
        }
    }
}

pub fn average(blocks: &[Block], variant: usize, of: impl Fn(&Case, &Trial) -> f64) -> f64 {
    mean(&blocks.iter().map(|block| block.average(variant, &of)).collect::<Vec<_>>())
}

/// The first side's work as a multiple of the second's: the geometric mean of the instances' ratios.
///
/// A ratio of totals would speak only of the largest instance. `None` if a side counts no work.
pub fn work_ratio(blocks: &[Block], sides: [usize; 2]) -> Option<f64> {
    let work = Finished::of(blocks, sides, |_, run| run.work);
    let counted = work.means(0).into_iter().zip(work.means(1)).filter(|&(a, b)| a > 0.0 && b > 0.0);
    let logarithms: Vec<f64> = counted.map(|(a, b)| libm::log(a / b)).collect();
    (!logarithms.is_empty()).then(|| libm::exp(mean(&logarithms)))
}

/// Each side's work, added up over the instances.
pub fn total_work(blocks: &[Block], sides: [usize; 2]) -> [f64; 2] {
    let work = Finished::of(blocks, sides, |_, run| run.work);
    [0, 1].map(|side| work.means(side).into_iter().sum())
}

/// A variant's mean gap over the runs that finished. Its interval ends at 0, as gaps do.
pub fn finished_gap(blocks: &[Block], variant: usize) -> Value {
    let gaps = Finished::gaps(blocks, [variant]);
    if gaps.is_empty() {
        return Value::Failed;
    }
    let gap = gaps.estimate();
    if gap.is_bounded() { Estimate { low: gap.low.max(0.0), ..gap } } else { gap }.into()
}

/// A mean over all runs of these variants: there is none if one of them failed.
pub fn unless_failed(blocks: &[Block], variants: &[usize], mean: impl FnOnce() -> Value) -> Value {
    let mut samples = blocks.iter().flat_map(|block| variants.iter().flat_map(|&side| block.samples(side)));
    if samples.any(|sample| sample.failures() > 0) { Value::Failed } else { mean() }
}
