//! All variants at once: Friedman's test over instances.

use super::benchmark::{Benchmark, Block};
use crate::analysis::stats::{ALPHA, Friedman, holm};

#[derive(Debug, Clone)]
pub struct Ranking<'a> {
    /// Those that are ranked, in the order of the test's treatments.
    pub variants: Vec<usize>,
    pub blocks: Vec<Block<'a>>,
    pub friedman: Friedman,
}

/// Two variants' mean ranks compared; `a` and `b` are positions in the ranking.
pub struct RankPair {
    pub a: usize,
    pub b: usize,
    pub p: f64,
    pub adjusted: f64,
    pub differs: bool,
}

impl<'a> Ranking<'a> {
    /// `None` unless two variants share two instances.
    ///
    /// The test needs every variant on every case. If some are missing, it either leaves out those
    /// cases or those variants, whichever keeps more.
    pub fn of(benchmark: &'a Benchmark) -> Option<Self> {
        let everyone: Vec<usize> = (0..benchmark.variants.len()).collect();
        let ran_all = |variant: &usize| benchmark.cases().all(|case| case.samples.contains_key(variant));
        let (variants, blocks) = [everyone.iter().copied().filter(ran_all).collect(), everyone]
            .map(|variants| (benchmark.shared(&variants), variants))
            .into_iter()
            .map(|(blocks, variants)| (variants, blocks))
            .filter(|(variants, blocks)| variants.len() >= 2 && blocks.len() >= 2)
            .max_by_key(|(variants, blocks)| variants.len() * blocks.len())?;
        let scores = |block: &Block| variants.iter().map(|&variant| block.score(variant)).collect();
        Some(Self {
            friedman: Friedman::test(&blocks.iter().map(scores).collect::<Vec<_>>()),
            variants,
            blocks,
        })
    }

    pub fn mean_rank(&self, variant: usize) -> Option<f64> {
        Some(self.friedman.mean_ranks[self.variants.iter().position(|&ranked| ranked == variant)?])
    }

    /// Every two variants. None differ unless Friedman's test itself is significant.
    pub fn pairs(&self) -> Vec<RankPair> {
        let count = self.variants.len();
        let pairs: Vec<(usize, usize)> =
            (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b))).collect();
        let p_values: Vec<f64> = pairs.iter().map(|&(a, b)| self.friedman.pair_p(a, b)).collect();
        let pair = |(((a, b), &p), adjusted): (((usize, usize), &f64), f64)| RankPair {
            a,
            b,
            p,
            adjusted,
            differs: self.friedman.p <= ALPHA && adjusted <= ALPHA,
        };
        pairs.into_iter().zip(&p_values).zip(holm(&p_values)).map(pair).collect()
    }
}
