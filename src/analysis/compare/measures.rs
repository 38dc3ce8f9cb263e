//! What a variant achieved and spent over some instances, each instance weighing the same.

use super::{
    benchmark::{Block, Case, Trial, samples},
    finished::Finished,
};
use crate::{Basis, Value, analysis::stats::mean_of};

#[derive(Debug, Clone, Copy)]
pub struct Measures {
    pub runs: usize,
    pub failed: usize,
    /// The runs that ended by themselves with a result.
    pub solved: usize,
    /// Those of them whose time is 0.
    pub instant: usize,
    /// The mean work of a run that did not fail; `None` if none was counted.
    pub work: Option<f64>,
    pub basis: Basis,
}

impl Measures {
    pub fn of(blocks: &[Block], variant: usize) -> Self {
        let samples = || samples(blocks, [variant]);
        let overall = |of| mean_of(blocks.iter().map(|block| block.mean(variant, of)));
        let work = overall(|own| if own.failed < 1.0 { own.work * (1.0 - own.failed) } else { 0.0 })
            / overall(|own| 1.0 - own.failed);
        Self {
            runs: samples().map(|sample| sample.runs.len()).sum(),
            failed: samples().map(|sample| sample.totals.failures).sum(),
            solved: samples().map(|sample| sample.totals.solved).sum(),
            instant: samples().map(|sample| sample.totals.instant).sum(),
            work: (work > 0.0).then_some(work),
            basis: basis_of(blocks, [variant]),
        }
    }
}

/// The weakest basis of these variants' runs.
pub fn basis_of<const N: usize>(blocks: &[Block], variants: [usize; N]) -> Basis {
    samples(blocks, variants).map(|sample| sample.basis).max().unwrap_or_default()
}

pub fn any_failed<const N: usize>(blocks: &[Block], variants: [usize; N]) -> bool {
    samples(blocks, variants).any(|sample| sample.totals.failures > 0)
}

pub fn average(blocks: &[Block], variant: usize, of: impl Fn(&Case, &Trial) -> f64) -> f64 {
    mean_of(blocks.iter().map(|block| block.average(variant, &of)))
}

/// The first side's work as a multiple of the second's: the geometric mean of the instances' ratios.
///
/// A ratio of totals would speak only of the largest instance. `None` if a side counts no work.
pub fn work_ratio(blocks: &[Block], sides: [usize; 2]) -> Option<f64> {
    let counted = works(blocks, sides).filter(|&[a, b]| a > 0.0 && b > 0.0);
    Some(libm::exp(mean_of(counted.map(|[a, b]| libm::log(a / b))))).filter(|ratio| !ratio.is_nan())
}

/// Each side's work, added up over the instances.
pub fn total_work(blocks: &[Block], sides: [usize; 2]) -> [f64; 2] {
    works(blocks, sides).fold([0.0; 2], |[a, b], own| [a + own[0], b + own[1]])
}

/// Each side's mean work on each instance, over the cases on which both have a result.
fn works(blocks: &[Block], sides: [usize; 2]) -> impl Iterator<Item = [f64; 2]> {
    blocks.iter().filter_map(move |block| {
        let totals = block.cases.iter().map(|case| sides.map(|side| &case.sample(side).totals));
        let totals = totals.filter(|both| both.iter().all(|own| own.gaps.is_some()));
        totals.clone().next()?;
        Some([0, 1].map(|at| mean_of(totals.clone().map(|both| both[at].work))))
    })
}

/// A variant's mean gap over the runs that finished. Its interval ends at 0, as gaps do.
pub fn finished_gap(blocks: &[Block], variant: usize) -> Value {
    Finished::gaps(blocks, [variant]).estimate_up_to(f64::INFINITY).map_or(Value::Failed, Value::from)
}
