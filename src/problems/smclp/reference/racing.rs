//! Racing: fixed-confidence identification of the best placement, which draws only the edges on which the
//! answer still depends.
//!
//! Each edge has a confidence interval for its mean length. The optimistic placement is the best one when
//! every edge is at the low end of its interval. It is optimal once it covers the same nodes with every edge
//! at the high end. By the union bound, each of the m edges gets the risk r = risk / m.
//!
//! - Under direct coverage, a sequential test by betting decides on which side of the radius a mean lies.
//! - Under shortest-path coverage, Hoeffding's inequality narrows the intervals. For lengths up to L, the
//!   k-th update of an edge, after n draws, gives
//!
//! ```text
//! sample mean +- L sqrt(ln(2 k (k + 1) / r) / (2 n)).
//! ```

use super::{DEFAULT_STEPS, max_coverage::Budget};
use crate::{
    Algorithm, Error, Limits, Outcome, Result, Run, parameters,
    problems::smclp::{
        Coverage, Sampler, Smclp,
        instance::graph::Graph,
        objective::reach::{Reach, counted_together},
    },
};

parameters! {
    /// Draws until its answer is optimal with a stated probability.
    pub struct Racing {
        /// The greatest probability that a certified answer is not optimal.
        risk: f64 = 0.01 => Limits::above(0.0).below(1.0),
        /// Give up the certificate within this many draws, or one of each edge if that is more.
        max_samples: u64 = 10_000_000 => Limits::at_least(1.0),
        /// A length that no draw exceeds; by default the instance's longest.
        max_length: Option<f64> = None => Limits::at_least(0.0).at_most(1e100),
    }
}

impl Algorithm for Racing {
    type Problem = Smclp;
    const NAME: &str = "racing";
    const ABOUT: &str = "draw the edges that matter until the answer is optimal with a stated probability";

    fn check(&self, problem: &Smclp) -> Result<()> {
        match self.max_length {
            Some(given) if given < problem.max_length() => Err(Error::input(format!(
                "`max_length` is {given}, but an edge can be {} long",
                problem.max_length()
            ))),
            _ => Ok(()),
        }
    }

    fn run(&self, problem: &Smclp, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        let max_length = self.max_length.unwrap_or(problem.max_length());
        let mut race = Race::new(self, max_length, problem.sampler(run));
        let certified = race.certify();
        race.sampler.run().count("certified", f64::from(certified.is_some()));
        Ok(Outcome::new(certified.unwrap_or_else(|| race.fallback())))
    }
}

/// The betting fractions over which a [`BettingTest`] averages.
const STAKES: [f64; 6] = [1.0, 0.5, 0.25, 0.125, 0.0625, 0.03125];
/// With more undecided edges than this, half are decided before the placement is solved again.
const FEW_EDGES: usize = 20;
/// The first sample size of an edge under shortest-path coverage. Fewer draws would give a useless interval.
const FIRST_DRAWS: u64 = 16;

/// A sequential test by betting (recalled from Waudby-Smith and Ramdas, 2024) that an edge's mean lies on
/// one side of the radius.
///
/// For each stake s it keeps the wealth W = product over the draws of (1 + s gain). Under the null
/// hypothesis the expected gain is at most 0, so the mean wealth is a supermartingale. By Ville's
/// inequality, it ever reaches x with probability at most 1 / x.
#[derive(Clone, Copy)]
struct BettingTest([f64; STAKES.len()]);

impl BettingTest {
    /// Adds a draw with this `gain`, which is at least -1. Returns the mean wealth.
    fn update(&mut self, gain: f64) -> f64 {
        for (wealth, stake) in self.0.iter_mut().zip(STAKES) {
            // A tiny wealth is set to zero, because arithmetic on subnormal floats is slow.
            *wealth = if *wealth < 1e-100 { 0.0 } else { *wealth * (1.0 + stake * gain) };
        }
        self.0.iter().sum::<f64>() / STAKES.len() as f64
    }
}

struct Race<'a> {
    graph: &'a Graph,
    sampler: Sampler<'a>,
    max_length: f64,
    /// The draws left, not counting one for each edge that is reserved for [`Race::fallback`].
    samples_left: u64,
    /// The number of edges divided by the risk. Each edge's interval fails with probability at most 1 /
    /// `threshold`.
    threshold: f64,
    /// The ends of each edge's confidence interval.
    low: Vec<f64>,
    high: Vec<f64>,
    /// For each edge, the test that it is short and the test that it is long.
    tests: Vec<[BettingTest; 2]>,
}

impl<'a> Race<'a> {
    fn new(params: &Racing, max_length: f64, sampler: Sampler<'a>) -> Self {
        let graph = sampler.graph();
        let edges = graph.edges.len();
        Self {
            graph,
            sampler,
            max_length,
            samples_left: params.max_samples.saturating_sub(edges as u64),
            threshold: edges as f64 / params.risk,
            low: vec![0.0; edges],
            high: vec![max_length; edges],
            tests: vec![[BettingTest([1.0; STAKES.len()]); 2]; edges],
        }
    }

    /// A placement that is optimal if every interval contains its mean, or `None` if a budget ends first.
    fn certify(&mut self) -> Option<Vec<usize>> {
        let mut reaches = [Reach::new(self.graph), Reach::new(self.graph)];
        let mut steps_left = if self.sampler.run().time_limit().is_some() { u64::MAX } else { DEFAULT_STEPS };
        loop {
            let run = &*self.sampler.run();
            let out_of_time = || run.out_of_time();
            let mut budget = Budget::new(steps_left, &out_of_time);
            let optimistic = reaches[0].optimise(&self.low, &mut budget);
            steps_left = steps_left.checked_sub(budget.steps).filter(|_| optimistic.is_proven())?;

            // The optimistic placement stays the same until a low end rises.
            let low = self.low.clone();
            while self.low == low {
                let undecided = self.undecided_edges(&optimistic.sets, &mut reaches);
                if undecided.is_empty() {
                    return Some(optimistic.sets);
                }
                match self.graph.settings.coverage {
                    Coverage::Direct => self.decide_some(undecided)?,
                    Coverage::ShortestPath => self.narrow_widest(undecided)?,
                }
            }
        }
    }

    /// Without a certificate: spreads the remaining draws over all edges, and trusts the sample means.
    fn fallback(&mut self) -> Vec<usize> {
        let edges = self.graph.edges.len();
        for edge in 0..edges {
            let spare = if self.sampler.run().out_of_time() { 0 } else { self.samples_left / edges as u64 };
            self.sampler.draw_many(edge, 1 + spare);
        }
        self.sampler.best_placement()
    }

    /// The edges on the paths to nodes that `facilities` cover at the low ends but not at the high ends.
    fn undecided_edges(&self, facilities: &[usize], [at_low, at_high]: &mut [Reach; 2]) -> Vec<usize> {
        let mut edges = Vec::new();
        for group in counted_together(self.graph, facilities) {
            at_high.explore(group, &self.high);
            let mut nodes = at_low.explore(group, &self.low).to_vec();
            nodes.retain(|&node| !at_high.covers(node) && self.graph.units[node] > 0.0);
            if self.graph.settings.coverage == Coverage::Direct {
                let links = group.iter().flat_map(|&facility| self.graph.links(facility));
                nodes.sort_unstable();
                let open = links
                    .filter(|link| self.low[link.edge] == 0.0 && nodes.binary_search(&link.node).is_ok());
                edges.extend(open.map(|link| link.edge));
            } else {
                // Once a path reaches a listed edge, the rest of it is listed too.
                let mut is_listed = vec![false; self.low.len()];
                for node in nodes {
                    let path = at_low.path_to_facility(node).map(|link| link.edge);
                    edges.extend(path.take_while(|&edge| !std::mem::replace(&mut is_listed[edge], true)));
                }
            }
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// Under direct coverage, only the side of the radius matters. Draws the edges in rounds until one of
    /// them is decided, or half of them if there are many.
    fn decide_some(&mut self, mut edges: Vec<usize>) -> Option<()> {
        let limit = self.graph.settings.limit();
        let enough = if edges.len() > FEW_EDGES { edges.len() / 2 } else { edges.len() - 1 };
        while edges.len() > enough {
            self.charge(edges.len() as u64)?;
            edges.retain(|&edge| {
                let length = self.sampler.draw(edge);
                let [is_short, is_long] = &mut self.tests[edge];
                if is_short.update((limit - length) / (self.max_length - limit)) >= self.threshold {
                    self.high[edge] = limit;
                } else if is_long.update((length - limit) / limit.max(f64::MIN_POSITIVE)) >= self.threshold {
                    self.low[edge] = limit.next_up();
                } else {
                    return true;
                }
                false
            });
        }
        Some(())
    }

    /// Under shortest-path coverage, the means themselves matter. Doubles the sample of the edges with the
    /// fewest draws, and narrows their intervals. Update k uses the share 1 / (k (k + 1)) of an edge's risk.
    fn narrow_widest(&mut self, mut edges: Vec<usize>) -> Option<()> {
        let fewest = edges.iter().map(|&edge| self.sampler.draws(edge)).min()?;
        edges.retain(|&edge| self.sampler.draws(edge) == fewest);
        let draws = (2 * fewest).max(FIRST_DRAWS);
        let look = f64::from((draws / FIRST_DRAWS).ilog2() + 1);
        let exponent = libm::log(2.0 * self.threshold * look * (look + 1.0));
        let margin = self.max_length * (exponent / (2.0 * draws as f64)).sqrt();
        for edge in edges {
            self.charge(draws - fewest)?;
            self.sampler.draw_many(edge, draws - fewest);
            self.low[edge] = self.low[edge].max(self.sampler.mean(edge) - margin);
            self.high[edge] = self.high[edge].min(self.sampler.mean(edge) + margin);
        }
        Some(())
    }

    fn charge(&mut self, samples: u64) -> Option<()> {
        self.samples_left = self.samples_left.checked_sub(samples)?;
        (!self.sampler.run().out_of_time()).then_some(())
    }
}
