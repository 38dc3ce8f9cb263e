//! A baseline with a guarantee: it draws only the edges on which the answer still depends.
//!
//! It keeps, for every edge, a range that holds the mean. The placement that is best with every edge
//! at the low end of its range is optimal once it covers the same nodes with every edge at the high end.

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
        Ok(Outcome::new(certified.unwrap_or_else(|| race.guess())))
    }
}

/// The fractions of their wealth that the gamblers on an edge stake on each draw.
const STAKES: [f64; 6] = [1.0, 0.5, 0.25, 0.125, 0.0625, 0.03125];
/// With more doubtful edges than this, half are decided before the placement is reconsidered.
const FEW_EDGES: usize = 20;
/// Along paths, an edge's first draws; fewer would say next to nothing.
const FIRST_LOOK: u64 = 16;

/// Gamblers who bet that an edge's mean lies on one side of the radius. If it does not, their mean
/// wealth is a supermartingale, so by Ville's inequality it ever reaches x with probability at most 1/x.
#[derive(Clone, Copy)]
struct Gamblers([f64; STAKES.len()]);

impl Gamblers {
    /// Settles a bet that returns `gain`, at least -1, per unit staked. Returns their mean wealth.
    fn settle(&mut self, gain: f64) -> f64 {
        for (wealth, stake) in self.0.iter_mut().zip(STAKES) {
            // The ruined leave the game, before their wealth becomes a slow subnormal float.
            *wealth = if *wealth < 1e-100 { 0.0 } else { *wealth * (1.0 + stake * gain) };
        }
        self.0.iter().sum::<f64>() / STAKES.len() as f64
    }
}

struct Race<'a> {
    graph: &'a Graph,
    sampler: Sampler<'a>,
    max_length: f64,
    /// Besides one for each edge, which is kept for [`Race::guess`].
    samples_left: u64,
    /// The number of edges over the risk: each edge's range fails with probability 1 / `odds` at most.
    odds: f64,
    /// The ends of each edge's range.
    low: Vec<f64>,
    high: Vec<f64>,
    /// For each edge, those who bet that it is short, and that it is long.
    gamblers: Vec<[Gamblers; 2]>,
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
            odds: edges as f64 / params.risk,
            low: vec![0.0; edges],
            high: vec![max_length; edges],
            gamblers: vec![[Gamblers([1.0; STAKES.len()]); 2]; edges],
        }
    }

    /// A placement that is optimal if every range holds its mean, or `None` if a budget ends first.
    fn certify(&mut self) -> Option<Vec<usize>> {
        let mut reaches = [Reach::new(self.graph), Reach::new(self.graph)];
        let mut steps_left = if self.sampler.run().time_limit().is_some() { u64::MAX } else { DEFAULT_STEPS };
        loop {
            let run = &*self.sampler.run();
            let out_of_time = || run.out_of_time();
            let mut budget = Budget::new(steps_left, &out_of_time);
            let hope = reaches[0].optimise(&self.low, &mut budget);
            steps_left = steps_left.checked_sub(budget.steps).filter(|_| hope.is_proven())?;

            // The placement stays the most hopeful one until a low end rises.
            let low = self.low.clone();
            while self.low == low {
                let doubtful = self.doubtful_edges(&hope.sets, &mut reaches);
                if doubtful.is_empty() {
                    return Some(hope.sets);
                }
                match self.graph.settings.coverage {
                    Coverage::Direct => self.decide_some(doubtful)?,
                    Coverage::ShortestPath => self.narrow_widest(doubtful)?,
                }
            }
        }
    }

    /// Without a certificate: spreads the remaining draws over all edges, and trusts the sample means.
    fn guess(&mut self) -> Vec<usize> {
        let edges = self.graph.edges.len();
        for edge in 0..edges {
            let spare = if self.sampler.run().out_of_time() { 0 } else { self.samples_left / edges as u64 };
            self.sampler.draw_many(edge, 1 + spare);
        }
        self.sampler.best_placement()
    }

    /// The edges on the way to nodes that `facilities` may cover, but do not surely cover.
    fn doubtful_edges(&self, facilities: &[usize], [hoped, sure]: &mut [Reach; 2]) -> Vec<usize> {
        let mut edges = Vec::new();
        for group in counted_together(self.graph, facilities) {
            sure.explore(group, &self.high);
            let mut nodes = hoped.explore(group, &self.low).to_vec();
            nodes.retain(|&node| !sure.covers(node) && self.graph.units[node] > 0.0);
            if self.graph.settings.coverage == Coverage::Direct {
                let links = group.iter().flat_map(|&facility| self.graph.links(facility));
                nodes.sort_unstable();
                let open = links
                    .filter(|link| self.low[link.edge] == 0.0 && nodes.binary_search(&link.node).is_ok());
                edges.extend(open.map(|link| link.edge));
            } else {
                // A way that joins one already listed has nothing more to add.
                let mut is_listed = vec![false; self.low.len()];
                for node in nodes {
                    let way = hoped.way_back(node).map(|link| link.edge);
                    edges.extend(way.take_while(|&edge| !std::mem::replace(&mut is_listed[edge], true)));
                }
            }
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// Under direct coverage only an edge's side of the radius matters: draws in rounds until that
    /// of one edge is known.
    fn decide_some(&mut self, mut edges: Vec<usize>) -> Option<()> {
        let limit = self.graph.settings.limit();
        let enough = if edges.len() > FEW_EDGES { edges.len() / 2 } else { edges.len() - 1 };
        while edges.len() > enough {
            self.pay(edges.len() as u64)?;
            edges.retain(|&edge| {
                let length = self.sampler.draw(edge);
                let [on_short, on_long] = &mut self.gamblers[edge];
                if on_short.settle((limit - length) / (self.max_length - limit)) >= self.odds {
                    self.high[edge] = limit;
                } else if on_long.settle((length - limit) / limit.max(f64::MIN_POSITIVE)) >= self.odds {
                    self.low[edge] = limit.next_up();
                } else {
                    return true;
                }
                false
            });
        }
        Some(())
    }

    /// Along paths the means themselves matter: doubles the draws of the edges that have the fewest,
    /// and narrows their ranges by Hoeffding's inequality. Look k takes the share 1 / (k (k + 1)) of an edge's risk.
    fn narrow_widest(&mut self, mut edges: Vec<usize>) -> Option<()> {
        let fewest = edges.iter().map(|&edge| self.sampler.draws(edge)).min()?;
        edges.retain(|&edge| self.sampler.draws(edge) == fewest);
        let draws = (2 * fewest).max(FIRST_LOOK);
        let look = f64::from((draws / FIRST_LOOK).ilog2() + 1);
        let exponent = libm::log(2.0 * self.odds * look * (look + 1.0));
        let margin = self.max_length * (exponent / (2.0 * draws as f64)).sqrt();
        for edge in edges {
            self.pay(draws - fewest)?;
            self.sampler.draw_many(edge, draws - fewest);
            self.low[edge] = self.low[edge].max(self.sampler.mean(edge) - margin);
            self.high[edge] = self.high[edge].min(self.sampler.mean(edge) + margin);
        }
        Some(())
    }

    fn pay(&mut self, samples: u64) -> Option<()> {
        self.samples_left = self.samples_left.checked_sub(samples)?;
        (!self.sampler.run().out_of_time()).then_some(())
    }
}
