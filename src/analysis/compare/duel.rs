//! A newcomer against a baseline: the runs that they share, and the tests of them.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use rayon::prelude::*;

use super::{
    contest::{Block, Contest},
    finished::{Finished, MIN_SAMPLED_INSTANCES},
    significance::{Test, adjust, order_of_failures},
};
use crate::analysis::stats::ALPHA;

/// The two on one instance.
#[derive(Debug, Clone)]
pub struct Round {
    /// The chance that a run of the newcomer beats one of the baseline, a tie counting half.
    pub a12: f64,
    /// The newcomer's mean against the baseline's: `Less` is a win. A side without any result loses.
    pub by_mean: Ordering,
    /// Whether both have a result on some case.
    pub has_gaps: bool,
    pub test: Test,
}

#[derive(Debug, Clone)]
pub struct Duel<'a> {
    pub newcomer: usize,
    pub baseline: usize,
    pub blocks: Vec<Block<'a>>,
    /// One for each block.
    pub rounds: Vec<Round>,
    pub gaps: Finished<2>,
    /// Whether the gaps differ. Without any to compare, it only says which side has results.
    pub quality: Test,
    /// Whether the shares of failed runs differ, if any run failed.
    pub failures: Option<Test>,
    /// Whether a difference holds on other instances, if these are enough to tell.
    pub across: Option<Test>,
    /// Whether the runs are so few that no difference in the gaps could have been significant.
    pub too_few_runs: bool,
}

/// Every newcomer against every baseline that shares a case and agrees on the swept parameters.
pub fn duels(contest: &Contest) -> Vec<Duel<'_>> {
    let side = |newcomer| contest.contenders.iter().enumerate().filter(move |(_, c)| c.newcomer == newcomer);
    let mut pairs = Vec::new();
    for (newcomer, ours) in side(true) {
        for (baseline, theirs) in side(false) {
            let agree =
                ours.swept.iter().all(|(key, value)| theirs.swept.get(key).is_none_or(|v| v == value));
            let blocks = if agree { contest.shared(&[newcomer, baseline]) } else { Vec::new() };
            if !blocks.is_empty() {
                pairs.push(([newcomer, baseline], blocks));
            }
        }
    }
    let count = pairs.len();
    let mut duels: Vec<Duel> =
        pairs.into_par_iter().map(|(sides, blocks)| Duel::new(sides, blocks, count)).collect();

    adjust(duels.iter_mut().filter_map(|duel| duel.across.as_mut()));
    let family =
        adjust(duels.iter_mut().flat_map(|duel| [&mut duel.quality].into_iter().chain(&mut duel.failures)));
    for duel in &mut duels {
        duel.too_few_runs = duel.quality.least_p * family as f64 > ALPHA;
    }
    duels
}

impl<'a> Duel<'a> {
    fn new(sides: [usize; 2], blocks: Vec<Block<'a>>, pairs: usize) -> Self {
        let mut rounds: Vec<Round> =
            blocks.par_iter().with_min_len(32).map(|block| Round::new(block, sides)).collect();
        adjust(rounds.iter_mut().map(|round| &mut round.test));
        let gaps = Finished::gaps(&blocks, sides);
        let quality = if gaps.is_empty() {
            let [ours, theirs] = sides.map(|side| Finished::gaps(&blocks, [side]).is_empty());
            Test::direct(ours.cmp(&theirs))
        } else {
            Test::of_gaps(&gaps, pairs)
        };
        Self {
            newcomer: sides[0],
            baseline: sides[1],
            rounds,
            quality,
            failures: Test::of_failures(&blocks, sides, pairs),
            across: (gaps.instances.len() >= MIN_SAMPLED_INSTANCES).then(|| Test::across_instances(&gaps)),
            gaps,
            blocks,
            too_few_runs: false,
        }
    }

    pub fn sides(&self) -> [usize; 2] {
        [self.newcomer, self.baseline]
    }

    /// The instances won, tied and lost, by the mean.
    pub fn record(&self) -> [usize; 3] {
        [Less, Equal, Greater]
            .map(|result| self.rounds.iter().filter(|round| round.by_mean == result).count())
    }
}

impl Round {
    fn new(block: &Block, sides: [usize; 2]) -> Self {
        let alone = std::slice::from_ref(block);
        let gaps = Finished::gaps(alone, sides);
        let (test, a12) = Test::on_instance(block, sides, &gaps);
        let by_mean = if gaps.is_empty() { order_of_failures(alone, sides) } else { gaps.order() };
        Self { a12, by_mean, has_gaps: !gaps.is_empty(), test }
    }
}
