//! Our own methods: the exact solver, and two sampling baselines that are not in the paper.

mod exact;
pub(super) mod max_coverage;
mod placement;
mod racing;
mod uniform;

pub(super) use exact::Exact;
pub(super) use placement::DEFAULT_STEPS;
pub(super) use racing::Racing;
pub(super) use uniform::Uniform;
