//! All variants at once: Friedman's test over instances.

use super::benchmark::{Benchmark, Block};
use crate::analysis::stats::Friedman;

#[derive(Debug, Clone)]
pub struct Ranking<'a> {
    /// Those that are ranked, in the order of the test's treatments.
    pub variants: Vec<usize>,
    pub blocks: Vec<Block<'a>>,
    pub friedman: Friedman,
}

impl<'a> Ranking<'a> {
    /// `None` unless two variants share two instances.
    ///
    /// The test needs every variant on every case. If some are missing, it either leaves out those
    /// cases or those variants, whichever keeps more.
    pub fn of(benchmark: &'a Benchmark) -> Option<Self> {
        let everyone: Vec<usize> = (0..benchmark.variants.len()).collect();
        let ran_all = |variant: &usize| benchmark.cases().all(|case| case.samples.contains_key(variant));
        let (blocks, variants) = [everyone.iter().copied().filter(ran_all).collect(), everyone]
            .into_iter()
            .map(|variants| (benchmark.shared(&variants), variants))
            .filter(|(blocks, variants)| variants.len() >= 2 && blocks.len() >= 2)
            .max_by_key(|(blocks, variants)| variants.len() * blocks.len())?;
        let scores = |block: &Block| variants.iter().map(|&variant| block.score(variant)).collect();
        let friedman = Friedman::test(&Vec::from_iter(blocks.iter().map(scores)));
        Some(Self { variants, blocks, friedman })
    }

    pub fn mean_rank(&self, variant: usize) -> Option<f64> {
        Some(self.friedman.mean_ranks[self.variants.iter().position(|&ranked| ranked == variant)?])
    }
}
