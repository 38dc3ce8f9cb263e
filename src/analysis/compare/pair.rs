//! An added algorithm against a baseline: the runs that they share, and the tests of them.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use rayon::prelude::*;

use super::{
    benchmark::{Benchmark, Block},
    finished::{Finished, MIN_SAMPLED_INSTANCES},
    significance::{Test, adjust, order_of_failures},
};
use crate::{analysis::stats::ALPHA, table::Estimate};

/// A permutation test takes milliseconds. With more tests of single instances than this, they are approximate
/// rank tests.
const MAX_EXACT_TESTS: usize = 500;

/// The two on one instance.
#[derive(Debug, Clone)]
pub struct InstanceResult {
    /// The chance that a run of the added algorithm beats one of the baseline, a tie counting half.
    pub a12: f64,
    /// The added algorithm's mean against the baseline's: `Less` is a win. A side without any result loses.
    pub by_mean: Ordering,
    /// Whether both have a result on some case.
    pub has_gaps: bool,
    pub test: Test,
}

#[derive(Debug, Clone)]
pub struct Pair<'a> {
    /// The added variant and the baseline.
    pub sides: [usize; 2],
    pub blocks: Vec<Block<'a>>,
    /// One for each block.
    pub by_instance: Vec<InstanceResult>,
    pub gaps: Finished<2>,
    /// The difference of their means.
    pub estimate: Estimate,
    /// Whether the gaps differ. Without any to compare, it only says which side has results.
    pub quality: Test,
    /// Whether the shares of failed runs differ, if any run failed.
    pub failures: Option<Test>,
    /// Whether a difference holds on other instances, if these are enough to tell.
    pub across: Option<Test>,
    /// Whether the runs are so few that no difference in the gaps could have been significant.
    pub too_few_runs: bool,
}

/// Every added algorithm against every baseline, or else every two variants. They must share a case and,
/// unless they are variants of one algorithm, agree on the swept parameters.
pub fn matches(benchmark: &Benchmark) -> Vec<([usize; 2], Vec<Block<'_>>)> {
    let (variants, every_pair) = (|| benchmark.variants.iter().enumerate(), benchmark.has_every_pair());
    let mut matched = Vec::new();
    for (added, ours) in variants() {
        for (baseline, theirs) in variants() {
            let meet = if every_pair { added < baseline } else { ours.added && !theirs.added };
            let agree = ours.label == theirs.label
                || ours.swept.iter().all(|(key, value)| theirs.swept.get(key).is_none_or(|v| v == value));
            let blocks = if meet && agree { benchmark.shared(&[added, baseline]) } else { Vec::new() };
            if !blocks.is_empty() {
                matched.push(([added, baseline], blocks));
            }
        }
    }
    matched
}

/// The tests of all [`matches`], corrected as one family.
pub fn pairs(benchmark: &Benchmark) -> Vec<Pair<'_>> {
    tested(benchmark, |_| true)
}

/// The same, but only the pairs that `need_instances` get their results by instance.
pub fn tested(benchmark: &Benchmark, need_instances: fn(&Pair) -> bool) -> Vec<Pair<'_>> {
    let matched = matches(benchmark);
    let is_exact = matched.iter().map(|(_, blocks)| blocks.len()).sum::<usize>() <= MAX_EXACT_TESTS;
    let count = matched.len();
    let mut pairs: Vec<Pair> =
        matched.into_par_iter().map(|(sides, blocks)| Pair::new(sides, blocks, count)).collect();

    adjust(pairs.iter_mut().filter_map(|pair| pair.across.as_mut()));
    let family =
        adjust(pairs.iter_mut().flat_map(|pair| [&mut pair.quality].into_iter().chain(&mut pair.failures)));
    pairs.par_iter_mut().for_each(|pair| {
        pair.too_few_runs = pair.quality.least_p * family as f64 > ALPHA;
        if need_instances(pair) {
            let (sides, tests) = (pair.sides, is_exact.then_some(pair.blocks.len()));
            let blocks = pair.blocks.par_iter().with_min_len(if is_exact { 1 } else { 32 });
            pair.by_instance = blocks.map(|block| InstanceResult::new(block, sides, tests)).collect();
            adjust(pair.by_instance.iter_mut().map(|result| &mut result.test));
        }
    });
    pairs
}

impl<'a> Pair<'a> {
    fn new(sides: [usize; 2], blocks: Vec<Block<'a>>, pairs: usize) -> Self {
        let gaps = Finished::gaps(&blocks, sides);
        let quality = if gaps.is_empty() {
            let [ours, theirs] = sides.map(|side| Finished::gaps(&blocks, [side]).is_empty());
            Test::direct(ours.cmp(&theirs))
        } else {
            Test::of_gaps(&gaps, pairs)
        };
        Self {
            sides,
            by_instance: Vec::new(),
            quality,
            failures: Test::of_failures(&blocks, sides, pairs),
            across: (gaps.instances.len() >= MIN_SAMPLED_INSTANCES).then(|| Test::across_instances(&gaps)),
            estimate: gaps.estimate(),
            gaps,
            blocks,
            too_few_runs: false,
        }
    }

    /// The instances won, tied and lost, by the mean.
    pub fn wins_ties_losses(&self) -> [usize; 3] {
        [Less, Equal, Greater]
            .map(|order| self.by_instance.iter().filter(|result| result.by_mean == order).count())
    }
}

impl InstanceResult {
    fn new(block: &Block, sides: [usize; 2], tests: Option<usize>) -> Self {
        let alone = std::slice::from_ref(block);
        let gaps = Finished::gaps(alone, sides);
        let (test, a12) = Test::on_instance(block, sides, &gaps, tests);
        let by_mean = if gaps.is_empty() { order_of_failures(alone, sides) } else { gaps.order() };
        Self { a12, by_mean, has_gaps: !gaps.is_empty(), test }
    }
}
