//! The best placement under given edge lengths. Each site becomes the set of nodes that it covers,
//! which turns the location problem into weighted maximum coverage.

use super::max_coverage::{Budget, Choice, Covering, Sets};
use crate::problems::smclp::{
    Counting, Coverage,
    objective::reach::{Reach, counted_together},
};

/// The solver's steps for one run without a time limit.
pub const DEFAULT_STEPS: u64 = 10_000_000_000;
/// The most (site, covered node) pairs to list. Past it, only the sites listed so far are candidates.
const MOST_PAIRS: usize = 30_000_000;
/// Up to this many nodes times edges, all shortest paths take only moments.
const QUICK_PATHS: usize = 5_000_000;

impl Reach<'_> {
    /// The best placement that the budget can find; its `sets` are nodes, and its values are in units.
    pub fn optimise(&mut self, lengths: &[f64], budget: &mut Budget) -> Choice {
        let graph = self.graph;
        let picks = graph.settings.facilities;
        let (sites, sets) = self.candidates(lengths, budget);
        let mut choice = match graph.settings.counting {
            Counting::Union => Covering { sets, weights: graph.units.clone(), picks }.solve(budget),
            Counting::PerFacility => heaviest(&sets, &graph.units, picks),
        };
        choice.sets.iter_mut().for_each(|set| *set = sites[*set]);
        choice.sets.sort_unstable();
        if sites.len() < graph.nodes() {
            choice.bound =
                graph.units.iter().sum::<f64>() * counted_together(graph, &choice.sets).count() as f64;
        }
        choice
    }

    /// Sites in rising order, and what each covers. They are all the nodes, unless following every
    /// node's shortest paths would take too much memory or the whole budget.
    fn candidates(&mut self, lengths: &[f64], budget: &mut Budget) -> (Vec<usize>, Sets) {
        let graph = self.graph;
        let follows_paths = graph.settings.coverage == Coverage::ShortestPath;
        let may_be_cut_short = follows_paths && graph.nodes().saturating_mul(graph.edges.len()) > QUICK_PATHS;
        let mut sites: Vec<usize> = (0..graph.nodes()).collect();
        if may_be_cut_short {
            // Any first few of this order are spread over the whole graph.
            sites.sort_by_cached_key(|&site| (site as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15));
        }

        let mut sets = Sets::new();
        for &site in &sites {
            let must_stop = may_be_cut_short && (sets.size() > MOST_PAIRS || budget.is_spent());
            if must_stop && sets.len() >= graph.settings.facilities {
                break;
            }
            let covered = self.explore(&[site], lengths);
            let expanded = if follows_paths { covered } else { &[site] };
            budget.spend(expanded.iter().map(|&node| 20 + 2 * graph.links(node).len()).sum());
            sets.push(covered.iter().map(|&node| node as u32));
        }
        if !may_be_cut_short {
            return (sites, sets);
        }

        // File order tends to keep neighbours together, which the solver's passes over memory need.
        let mut order: Vec<usize> = (0..sets.len()).collect();
        order.sort_unstable_by_key(|&set| sites[set]);
        let mut sorted = Sets::new();
        order.iter().for_each(|&set| sorted.push(sets.members(set).map(|node| node as u32)));
        (order.iter().map(|&set| sites[set]).collect(), sorted)
    }
}

/// The optimum when overlaps count twice: the sets that weigh the most on their own.
fn heaviest(sets: &Sets, weights: &[f64], picks: usize) -> Choice {
    let values: Vec<f64> = (0..sets.len()).map(|set| sets.sum(set, weights)).collect();
    let mut ranked: Vec<usize> = (0..sets.len()).collect();
    ranked.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    ranked.truncate(picks);
    let value = ranked.iter().map(|&set| values[set]).sum();
    Choice { sets: ranked, value, bound: value }
}
