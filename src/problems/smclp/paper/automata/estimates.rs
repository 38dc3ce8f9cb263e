//! The estimated edge lengths, and the objective of a placement under them.

use super::Estimate;
use crate::problems::smclp::{Coverage, Sampler, instance::graph::Graph, objective::reach::Reach};

/// The same few placements are evaluated many times, so a cache of 2^CACHE_BITS entries keeps recent values.
const CACHE_BITS: u32 = 8;

/// Zobrist hashing: the hash of a placement is the exclusive or of the keys of its nodes.
#[inline]
pub fn key(node: usize) -> u64 {
    let key = (node as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (key ^ (key >> 32)).wrapping_mul(0xBF58_476D_1CE4_E5B9)
}

#[derive(Clone, Copy, Default)]
struct CacheEntry {
    placement: u64,
    epoch: u64,
    value: f64,
}

pub struct Estimates<'a> {
    pub sampler: Sampler<'a>,
    graph: &'a Graph,
    estimate: Estimate,
    lengths: Vec<f64>,
    reach: Reach<'a>,
    /// Counts the draws that may have changed the coverage. A cache entry from an earlier epoch is invalid.
    epoch: u64,
    cache: [CacheEntry; 1 << CACHE_BITS],
}

impl<'a> Estimates<'a> {
    /// Draws every edge once.
    pub fn new(estimate: Estimate, mut sampler: Sampler<'a>) -> Self {
        let graph = sampler.graph();
        let lengths = (0..graph.edges.len()).map(|edge| sampler.draw(edge)).collect();
        let cache = [CacheEntry::default(); 1 << CACHE_BITS];
        Self { sampler, graph, estimate, lengths, reach: Reach::new(graph), epoch: 1, cache }
    }

    /// Draws an edge and updates its estimate.
    #[inline]
    pub fn observe(&mut self, edge: usize) {
        let draw = self.sampler.draw(edge);
        let new = if self.estimate == Estimate::Last { draw } else { self.sampler.mean(edge) };
        let old = std::mem::replace(&mut self.lengths[edge], new);
        let limit = self.graph.settings.limit();
        let may_matter = match self.graph.settings.coverage {
            Coverage::Direct => (old <= limit) != (new <= limit),
            Coverage::ShortestPath => old.min(new) <= limit,
        };
        if may_matter {
            self.epoch += 1;
        }
    }

    /// The estimated objective of the placement with this hash. `nodes` is called only on a cache miss.
    #[inline]
    pub fn value(&mut self, placement: u64, nodes: impl FnOnce() -> Vec<usize>) -> f64 {
        let entry = &mut self.cache[(placement >> (u64::BITS - CACHE_BITS)) as usize];
        if (entry.placement, entry.epoch) != (placement, self.epoch) {
            *entry =
                CacheEntry { placement, epoch: self.epoch, value: self.reach.value(&nodes(), &self.lengths) };
        }
        entry.value
    }
}
