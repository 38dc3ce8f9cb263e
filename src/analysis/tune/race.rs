//! F-race: all candidates run block after block, and those that fall clearly behind are dropped.
//!
//! Friedman's test and Conover's find who is behind in rank; between two candidates, Wilcoxon's does.
//! Ranks do not see how large a loss is, so unlike plain F-race this one never drops a candidate whose
//! mean is better than the leader's, and it chooses among the survivors by the mean.
//!
//! A block here is one run on one case, so blocks may share an instance: the race only selects, and
//! proves nothing.

use std::ops::Range;

use crate::{
    Result,
    analysis::stats::{ALPHA, Friedman, mean, tied, wilcoxon},
};

/// Nobody is dropped on fewer blocks than this.
pub const FIRST_TEST: usize = 5;

#[derive(Debug, Clone, Default)]
pub struct CandidateScores {
    /// A score for each block that it ran; smaller is better.
    pub scores: Vec<f64>,
    /// Its mean rank in the last test that it took part in.
    pub mean_rank: f64,
    pub dropped: bool,
}

impl CandidateScores {
    fn has_better_mean_than(&self, other: &Self) -> bool {
        let (own, others) = (mean(&self.scores), mean(&other.scores));
        own < others && !tied(own, others)
    }
}

/// Gives, for each of some blocks, the score of each of some candidates.
type Run<'a> = dyn FnMut(&[usize], Range<usize>) -> Result<Vec<Vec<f64>>> + 'a;

/// Races `count` candidates within `budget` runs, but at least to the first test.
pub fn race(count: usize, budget: usize, run: &mut Run) -> Result<Vec<CandidateScores>> {
    let mut candidates = vec![CandidateScores::default(); count];
    let mut alive: Vec<usize> = (0..count).collect();
    let (mut blocks, mut left, mut step) = (0, budget, FIRST_TEST);
    while step > 0 && alive.len() > 1 {
        for scores in run(&alive, blocks..blocks + step)? {
            alive.iter().zip(scores).for_each(|(&candidate, score)| candidates[candidate].scores.push(score));
        }
        blocks += step;
        left = left.saturating_sub(step * alive.len());
        drop_laggards(&mut candidates, &alive);
        alive.retain(|&candidate| !candidates[candidate].dropped);
        // One more block adds little to many, and each further test is a chance to drop the best.
        step = (blocks / FIRST_TEST).min(left / alive.len());
    }
    Ok(candidates)
}

/// The survivor with the best mean score; the best ranked, if none has a better one.
pub fn winner(candidates: &[CandidateScores]) -> usize {
    let survivors = (0..candidates.len()).filter(|&candidate| !candidates[candidate].dropped);
    survivors.fold(best_ranked(candidates), |best, next| {
        if candidates[next].has_better_mean_than(&candidates[best]) { next } else { best }
    })
}

/// The survivor with the best mean rank; of equals, the first.
pub fn best_ranked(candidates: &[CandidateScores]) -> usize {
    let survivors = (0..candidates.len()).filter(|&candidate| !candidates[candidate].dropped);
    survivors.min_by(|&a, &b| candidates[a].mean_rank.total_cmp(&candidates[b].mean_rank)).unwrap_or(0)
}

fn drop_laggards(candidates: &mut [CandidateScores], alive: &[usize]) {
    let block = |block: usize| alive.iter().map(|&candidate| candidates[candidate].scores[block]).collect();
    let test = Friedman::test(&(0..candidates[alive[0]].scores.len()).map(block).collect::<Vec<_>>());
    let (leader, mut laggards) = if let [a, b] = *alive {
        let test = wilcoxon(&candidates[a].scores, &candidates[b].scores);
        let (leader, other) = if test.balance > 0.0 { (b, a) } else { (a, b) };
        (leader, Vec::from_iter((test.p <= ALPHA).then_some(other)))
    } else {
        let leader =
            (0..alive.len()).min_by(|&a, &b| test.mean_ranks[a].total_cmp(&test.mean_ranks[b])).unwrap_or(0);
        let is_behind = |&at: &usize| test.p <= ALPHA && test.conover_p(leader, at) <= ALPHA;
        (alive[leader], (0..alive.len()).filter(is_behind).map(|at| alive[at]).collect())
    };
    laggards.retain(|&candidate| !candidates[candidate].has_better_mean_than(&candidates[leader]));
    for (&candidate, rank) in alive.iter().zip(test.mean_ranks) {
        candidates[candidate].mean_rank = rank;
        candidates[candidate].dropped = laggards.binary_search(&candidate).is_ok();
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::Rng;

    /// A race with the `score` of each candidate on each block.
    fn raced(
        count: usize,
        budget: usize,
        mut score: impl FnMut(usize, usize) -> f64,
    ) -> Vec<CandidateScores> {
        let mut run = |alive: &[usize], blocks: Range<usize>| {
            Ok(blocks.map(|block| alive.iter().map(|&at| score(at, block)).collect()).collect())
        };
        race(count, budget, &mut run).unwrap()
    }

    fn runs(candidates: &[CandidateScores]) -> usize {
        candidates.iter().map(|candidate| candidate.scores.len()).sum()
    }

    #[test]
    fn a_race_finds_the_best_and_spends_little_on_the_worst() {
        let means = [30.0, 12.0, 10.0, 14.0, 20.0, 13.0, 25.0, 16.0];
        let mut wins = 0;
        for seed in 0..100 {
            let mut rng = Rng::seed_from_u64(seed);
            let candidates = raced(means.len(), 400, |at, _| means[at] + rng.random_range(0.0..10.0));
            assert!(candidates[0].scores.len() == FIRST_TEST && runs(&candidates) <= 400);
            wins += usize::from(winner(&candidates) == 2);
        }
        assert!(wins >= 90);
    }

    #[test]
    fn a_candidate_that_usually_wins_but_has_the_worse_mean_is_not_chosen() {
        let score = |candidate, block: usize| match candidate {
            0 if block % 10 == 3 => 150.0,
            _ => 100.0 + candidate as f64,
        };
        for count in [2, 4] {
            let candidates = raced(count, 300, score);
            assert_eq!((winner(&candidates), best_ranked(&candidates)), (1, 0));
        }
    }

    #[test]
    fn candidates_that_always_tie_use_the_budget_and_the_first_wins() {
        let candidates = raced(3, 100, |_, _| 1.0);
        assert_eq!((winner(&candidates), runs(&candidates)), (0, 99));
        assert!(candidates.iter().all(|candidate| !candidate.dropped));
    }
}
