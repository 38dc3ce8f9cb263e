//! Local optima, in the sense that matters to the automata: a placement is a trap if every way from it
//! to an optimum, moving one facility along one edge at a time, has a step that loses weight.

use std::collections::BTreeMap;

use super::reach::Reach;
use crate::problems::smclp::{Smclp, reference::max_coverage};

/// The traps of a graph, each as a bit for every node with a facility, in rising order.
pub struct Traps(Vec<u64>);

impl Traps {
    /// `None` if there are too many placements to look at them all.
    pub fn of(Smclp { graph, means, .. }: &Smclp) -> Option<Self> {
        if !max_coverage::is_enumerable(graph.nodes(), graph.settings.facilities) {
            return None;
        }
        let (mut reach, mut values) = (Reach::new(graph), BTreeMap::new());
        max_coverage::for_each_subset(graph.nodes(), graph.settings.facilities, |facilities| {
            values.insert(bits(facilities), reach.value(facilities, means));
        });

        // Walks down from the optima; what it never meets remains.
        let optimum = values.values().copied().fold(0.0, f64::max);
        let mut free: Vec<(u64, f64)> = values.extract_if(.., |_, value| *value == optimum).collect();
        while let Some((placement, value)) = free.pop() {
            for &[u, v] in &graph.edges {
                // With a facility on both ends or on neither, this is no placement.
                let before = placement ^ bits(&[u, v]);
                if values.get(&before).is_some_and(|&earlier| earlier <= value) {
                    free.extend(values.remove_entry(&before));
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
