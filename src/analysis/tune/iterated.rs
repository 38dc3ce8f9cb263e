//! The iterated race, for a space that is too large to race all at once.
//!
//! The first round runs candidates from all over the space. After each round, a model of all scores so far
//! ranks the candidates. The best few survive, and the model picks the next round's, mostly from near them.
//! A model can be wrong, so the best candidates and the untuned values then meet in a plain race.
//! If that race ends early, the rest of the budget goes into further rounds and another race.

use std::{collections::HashMap, ops::Range};

use indexmap::{IndexMap, IndexSet};

use super::{
    grid::{self, Axis, Point},
    model::{Hyperparameters, Model, Observation},
    race::{self, CandidateScores, FIRST_TEST},
};
use crate::{
    Error, Result, Rng,
    analysis::stats::{mean, quantile, sd},
};

/// Fitting takes time cubic in the observations. So a larger budget gives each observation more runs.
const MAX_OBSERVATIONS: usize = 300;
/// The shares of the budget for the first round and for a race, and the share that is too small for another.
const FIRST_SHARE: f64 = 0.15;
const RACE_SHARE: f64 = 0.15;
const UNSPENT_SHARE: f64 = 0.05;
/// The candidates of a later round. It must not depend on the number of threads, or the result would.
const ROUND_SIZE: usize = 8;
/// The newcomers of a round are chosen among `NEAR` points near the `SURVIVORS`, and `FAR` points anywhere.
const SURVIVORS: usize = 5;
const NEAR: usize = 300;
const FAR: usize = 100;
/// Points are chosen by their expected score minus this many deviations. Smaller values often ended in
/// local optima of synthetic test functions.
const OPTIMISM: f64 = 2.5;
/// A point is avoided if two of this many nearest runs failed.
const NEAREST_RUNS: usize = 6;
/// How often the first round is drawn again to replace forbidden points.
const MAX_DRAWS: usize = 200;
pub const NOTHING_LEFT: &str = "`forbidden` and `when` leave nearly no candidate to try";
/// The runs of the shortest race.
const MIN_RACE: usize = 2 * FIRST_TEST;

/// `None` stands for the untuned values, if they lie outside the space.
pub type Candidate = Option<Point>;

/// The result of one run.
#[derive(Clone, Copy)]
pub struct Scored {
    /// Smaller is better, and `None` is a failure.
    pub cost: Option<f64>,
    /// What a race compares within a block.
    pub score: f64,
}

/// What a race sees of the results of some blocks.
pub fn scores(results: &[Vec<Scored>]) -> Vec<Vec<f64>> {
    results.iter().map(|block| block.iter().map(|result| result.score).collect()).collect()
}

/// Runs each of some candidates on each of some blocks, and gives the results by block.
pub type Perform<'a> = dyn FnMut(&[&Candidate], Range<usize>) -> Result<Vec<Vec<Scored>>> + 'a;

/// The point to run in the place of a drawn one; `None` if it is forbidden.
pub type Admit<'a> = dyn Fn(Point) -> Result<Option<Point>> + 'a;

/// A run's case, and its cost unless it failed.
type CaseCost = (usize, Option<f64>);

/// The last race of a search.
pub struct Final {
    pub candidates: Vec<Candidate>,
    pub scores: Vec<CandidateScores>,
}

pub struct IteratedRace<'a> {
    axes: &'a [Axis],
    /// Blocks whose numbers differ by a multiple of this have the same instance and settings.
    cases: usize,
    admit: &'a Admit<'a>,
    perform: &'a mut Perform<'a>,
    rng: Rng,
    hyper: Hyperparameters,
    /// The blocks of one round.
    width: usize,
    /// For each point and round, its runs.
    costs: IndexMap<(Point, usize), Vec<CaseCost>>,
    next_block: usize,
    /// The runs that the budget still allows.
    left: usize,
}

impl<'a> IteratedRace<'a> {
    pub fn new(
        axes: &'a [Axis],
        cases: usize,
        budget: usize,
        rng: Rng,
        admit: &'a Admit<'a>,
        perform: &'a mut Perform<'a>,
    ) -> Self {
        let (hyper, width) = (Hyperparameters::new(axes), budget.div_ceil(MAX_OBSERVATIONS));
        let costs = IndexMap::new();
        Self { axes, cases, admit, perform, rng, hyper, width, costs, next_block: 0, left: budget }
    }

    pub fn search(mut self, untuned: Candidate) -> Result<Final> {
        let budget = self.left;
        let share = |share: f64| (budget as f64 * share) as usize;
        let (count, mut spread) = ((share(FIRST_SHARE) / self.width).max(4), Vec::new());
        for _ in 0..MAX_DRAWS {
            for point in grid::spread(self.axes, count - spread.len(), &mut self.rng) {
                spread.extend((self.admit)(point)?);
            }
        }
        if spread.is_empty() {
            return Err(Error::input(NOTHING_LEFT));
        }
        self.round(untuned.iter().cloned().chain(spread).collect())?;
        let (mut leader, mut dropped) = (untuned, Vec::new());
        loop {
            let reserve = share(RACE_SHARE).min(self.left / 2).max(MIN_RACE);
            while let room @ 2.. = self.left.saturating_sub(reserve) / self.width {
                let entrants = self.entrants(room.min(ROUND_SIZE))?;
                self.round(entrants)?;
            }
            let last = self.race(leader, &dropped)?;
            if self.left < share(UNSPENT_SHARE).max(2 * MIN_RACE) {
                return Ok(last);
            }
            leader = last.candidates[race::winner(&last.scores)].clone();
            let results = last.candidates.into_iter().zip(last.scores);
            dropped.extend(results.filter(|(_, scores)| scores.dropped).map(|(candidate, _)| candidate));
        }
    }

    fn round(&mut self, points: IndexSet<Point>) -> Result<()> {
        let candidates: Vec<Candidate> = points.into_iter().map(Some).collect();
        self.next_block = self.next_block.next_multiple_of(self.width);
        self.run(&Vec::from_iter(&candidates), self.width).map(drop)
    }

    /// Races `leader` on new blocks against the best candidates that no earlier race has dropped.
    fn race(&mut self, leader: Candidate, dropped: &[Candidate]) -> Result<Final> {
        let count = (self.left / (FIRST_TEST + 2)).clamp(2, ROUND_SIZE);
        let (_, best) = self.fit();
        let rivals = best.into_iter().map(Some).filter(|rival| *rival != leader && !dropped.contains(rival));
        let candidates: Vec<Candidate> = [leader.clone()].into_iter().chain(rivals).take(count).collect();
        self.next_block = self.next_block.next_multiple_of(self.width);
        let scores = race::race(candidates.len(), self.left, &mut |alive, blocks| {
            self.run(&alive.iter().map(|&at| &candidates[at]).collect::<Vec<_>>(), blocks.len())
        })?;
        Ok(Final { candidates, scores })
    }

    /// Runs the next blocks, and returns the scores by block.
    fn run(&mut self, candidates: &[&Candidate], count: usize) -> Result<Vec<Vec<f64>>> {
        let blocks = self.next_block..self.next_block + count;
        let results = (self.perform)(candidates, blocks.clone())?;
        for (block, results) in blocks.zip(&results) {
            for (candidate, result) in candidates.iter().zip(results) {
                if let Some(point) = candidate {
                    let costs = self.costs.entry((point.clone(), block / self.width)).or_default();
                    costs.push((block % self.cases, result.cost));
                }
            }
        }
        self.next_block += count;
        self.left = self.left.saturating_sub(count * candidates.len());
        Ok(scores(&results))
    }

    /// The best candidate so far, which shows how hard the round's blocks are, and the most promising others.
    fn entrants(&mut self, count: usize) -> Result<IndexSet<Point>> {
        let (axes, outcomes) = (self.axes, self.outcomes());
        let (model, best) = self.fit();
        let centres = best.iter().take(SURVIVORS).cycle().take(NEAR);
        let mut pool: IndexSet<Point> =
            centres.map(|own| grid::neighbour(axes, own, &mut self.rng)).collect();
        pool.extend(grid::spread(axes, FAR, &mut self.rng));
        let admitted = pool.into_iter().filter_map(|point| (self.admit)(point).transpose());
        let others = admitted.collect::<Result<IndexSet<_>>>()?.into_iter().filter(|point| *point != best[0]);
        let (risky, safe): (Vec<_>, Vec<_>) = others.partition(|point| is_risky(axes, &outcomes, point));
        let pool = if safe.len() < count { [safe, risky].concat() } else { safe };
        Ok([best[0].clone()].into_iter().chain(model.most_promising(pool, count - 1, OPTIMISM)).collect())
    }

    /// For each point and round, whether a run failed.
    fn outcomes(&self) -> Vec<(Point, bool)> {
        let failed = |costs: &[CaseCost]| costs.iter().any(|(_, cost)| cost.is_none());
        self.costs.iter().map(|((point, _), costs)| (point.clone(), failed(costs))).collect()
    }

    /// The model of the runs so far, and the points that have run, the best first.
    fn fit(&mut self) -> (Model<'a>, Vec<Point>) {
        let complete: Vec<_> = self.costs.iter().filter(|(_, costs)| costs.len() == self.width).collect();
        let scores = normalise(&complete.iter().map(|(_, costs)| &costs[..]).collect::<Vec<_>>());
        // A very bad score for a failure would be a cliff, which the model would spread over the good points
        // beside it. So the model sees only results, and the runs nearby say where it must not go.
        let mut observations = Vec::new();
        for (((point, _), costs), score) in complete.iter().zip(scores) {
            let case = if self.width.is_multiple_of(self.cases) { 0 } else { costs[0].0 };
            observations.extend(score.map(|score| Observation { point: point.clone(), case, score }));
        }
        let outcomes = self.outcomes();
        let has_failed = |point: &Point| outcomes.iter().any(|(own, failed)| own == point && *failed);
        let doubt = |point: &Point| (has_failed(point), is_risky(self.axes, &outcomes, point));
        let model = Model::fit(self.axes, &observations, &mut self.hyper);
        let points: IndexSet<&Point> = complete.iter().map(|((point, _), _)| point).collect();
        let mut ranked = Vec::from_iter(points.into_iter().map(|own| (doubt(own), model.mean(own), own)));
        ranked.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        (model, ranked.into_iter().map(|(.., point)| point.clone()).collect())
    }
}

fn is_risky(axes: &[Axis], outcomes: &[(Point, bool)], point: &Point) -> bool {
    if outcomes.iter().all(|(_, failed)| !failed) {
        return false;
    }
    let squares = |other: &Point| {
        axes.iter().enumerate().map(|(at, axis)| axis.distance(point[at], other[at]).powi(2)).sum::<f64>()
    };
    let mut near = Vec::from_iter(outcomes.iter().map(|(other, failed)| (squares(other), *failed)));
    near.sort_by(|a, b| a.0.total_cmp(&b.0));
    near.iter().take(NEAREST_RUNS).filter(|(_, failed)| *failed).count() >= 2
}

/// A score for each list without a failed run: log(gap + median gap), with its mean gap to the least costs of those
/// cases. Without the logarithm, the differences among good candidates would vanish beside those among bad ones.
fn normalise(lists: &[&[CaseCost]]) -> Vec<Option<f64>> {
    let mut extremes = HashMap::new();
    for (case, cost) in lists.iter().copied().flatten().filter_map(|&(case, cost)| Some((case, cost?))) {
        let (least, largest) = extremes.entry(case).or_insert((cost, cost.abs()));
        (*least, *largest) = (cost.min(*least), cost.abs().max(*largest));
    }
    let gap = |&(case, cost): &CaseCost| {
        let (cost, (least, largest)) = (cost?, extremes[&case]);
        Some((cost - least) / [least.abs(), largest].into_iter().find(|&scale| scale > 0.0).unwrap_or(1.0))
    };
    let gaps: Vec<Option<f64>> =
        lists.iter().map(|list| Some(mean(&list.iter().map(gap).collect::<Option<Vec<_>>>()?))).collect();
    let positive: Vec<f64> = gaps.iter().flatten().copied().filter(|&gap| gap > 0.0).collect();
    let shift = if positive.is_empty() { 1.0 } else { quantile(&positive, 0.5) };
    let log = |gap: &f64| libm::log(gap + shift);
    let logs: Vec<f64> = gaps.iter().flatten().map(log).collect();
    let (centre, spread) = (mean(&logs), sd(&logs));
    let score = |gap: f64| if spread > 0.0 { (log(&gap) - centre) / spread } else { 0.0 };
    gaps.into_iter().map(|gap| gap.map(score)).collect()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// Tunes `cost` over a square, and returns the winner and the number of runs. The three cases differ in
    /// scale, and a run adds up to 2% of noise.
    fn tune(budget: usize, seed: u64, cost: impl Fn(f64, f64) -> Option<f64>) -> ([f64; 2], usize) {
        let axis =
            |_| Axis { positions: (0..=100).map(|at| f64::from(at) / 100.0).collect(), is_ordered: true };
        let place =
            |point: &Candidate| point.as_ref().map_or([2.0; 2], |at| [0, 1].map(|i| at[i] as f64 / 100.0));
        let (mut rng, mut runs) = (Rng::seed_from_u64(seed), 0);
        let mut run = |candidate: &Candidate, block: usize| {
            let ([x, y], scale) = (place(candidate), [1.0, 50.0, 3000.0][block % 3]);
            let score = cost(x, y).map(|cost| cost * rng.random_range(1.0..1.02));
            runs += 1;
            Scored { cost: score.map(|score| score * scale), score: score.unwrap_or(1e100) }
        };
        let mut perform = |candidates: &[&Candidate], blocks: Range<usize>| {
            Ok(blocks.map(|block| candidates.iter().map(|own| run(own, block)).collect()).collect())
        };
        let (axes, rng) = ([0, 1].map(axis), Rng::seed_from_u64(seed));
        let admit = |point| Ok(Some(point));
        let last = IteratedRace::new(&axes, 3, budget, rng, &admit, &mut perform).search(None).unwrap();
        (place(&last.candidates[race::winner(&last.scores)]), runs)
    }

    #[test]
    fn it_finds_the_bottom_of_a_noisy_bowl_beside_a_region_of_failures() {
        for seed in 0..3 {
            let bowl =
                |x: f64, y: f64| (x < 0.73).then(|| 1.0 + 5.0 * ((x - 0.7).powi(2) + (y - 0.2).powi(2)));
            let ([x, y], _) = tune(100, seed, bowl);
            assert!((x - 0.7).hypot(y - 0.2) < 0.06, "seed {seed}: {x}, {y}");
        }
    }

    #[test]
    fn it_spends_nearly_all_of_its_budget_and_never_more() {
        let costs: [fn(f64, f64) -> Option<f64>; 3] =
            [|x, _| Some((9.0 * x).exp()), |_, _| Some(0.0), |_, _| None];
        for (budget, cost) in
            [20, 21, 27, 39, 64].into_iter().flat_map(|budget| costs.map(|cost| (budget, cost)))
        {
            let (_, runs) = tune(budget, 1, cost);
            assert!(runs <= budget && runs + 10 > budget, "{runs} of {budget}");
        }
    }

    #[test]
    fn scores_compare_costs_within_a_case_and_a_failure_has_none() {
        let costs = [(0, Some(-10.0)), (0, Some(-5.0)), (1, Some(200.0)), (1, Some(300.0)), (1, None)];
        let scores = normalise(&Vec::from_iter(costs.chunks(1)));
        assert!(scores[0] == scores[2] && scores[1] == scores[3], "{scores:?}");
        assert!(scores[0] < scores[1] && scores[4].is_none(), "{scores:?}");
    }
}
