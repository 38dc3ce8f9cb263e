//! Traps: the local optima that the automata cannot leave.
//!
//! A move takes one facility along one edge. A placement is a trap if every sequence of moves from it to an
//! optimum includes a move that lowers the objective.

use std::collections::BTreeMap;

use super::reach::Reach;
use crate::problems::smclp::{Smclp, reference::max_coverage};

/// The traps of a graph in rising order, each as a bit mask of the nodes with a facility.
pub struct Traps(Vec<u64>);

impl Traps {
    /// `None` if there are too many placements to look at them all.
    pub fn of(Smclp { graph, true_means, .. }: &Smclp) -> Option<Self> {
        if !max_coverage::is_enumerable(graph.nodes(), graph.settings.facilities) {
            return None;
        }
        let (mut reach, mut values) = (Reach::new(graph), BTreeMap::new());
        max_coverage::for_each_subset(graph.nodes(), graph.settings.facilities, |facilities| {
            values.insert(bits(facilities), reach.value(facilities, true_means));
        });

        // Search backwards from the optima, along moves that lose nothing. The placements never reached are
        // the traps.
        let optimum = values.values().copied().fold(0.0, f64::max);
        let mut escaping: Vec<(u64, f64)> = values.extract_if(.., |_, value| *value == optimum).collect();
        while let Some((placement, value)) = escaping.pop() {
            for &[u, v] in &graph.edges {
                // If both ends or neither have a facility, the mask is not a placement and is not found.
                let before = placement ^ bits(&[u, v]);
                if values.get(&before).is_some_and(|&earlier| earlier <= value) {
                    escaping.extend(values.remove_entry(&before));
                }
            }
        }
        Some(Self(values.into_keys().collect()))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn contains(&self, facilities: &[usize]) -> bool {
        self.0.binary_search(&bits(facilities)).is_ok()
    }
}

fn bits(nodes: &[usize]) -> u64 {
    nodes.iter().fold(0, |bits, node| bits | 1 << node)
}
