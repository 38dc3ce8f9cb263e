//! The estimated edge lengths, and what placements are worth under them.

use super::Estimate;
use crate::problems::smclp::{Coverage, Sampler, instance::graph::Graph, objective::reach::Reach};

/// Facilities try the same few placements over and over, so the latest values are remembered.
const MEMO_BITS: u32 = 8;

/// The exclusive or of its nodes' keys names a placement.
#[inline]
pub fn key(node: usize) -> u64 {
    let key = (node as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (key ^ (key >> 32)).wrapping_mul(0xBF58_476D_1CE4_E5B9)
}

#[derive(Clone, Copy, Default)]
struct Memo {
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
    /// Counts the draws that may have changed what covers what; a memo from an earlier epoch is void.
    epoch: u64,
    memos: [Memo; 1 << MEMO_BITS],
}

impl<'a> Estimates<'a> {
    /// Draws every edge once.
    pub fn new(estimate: Estimate, mut sampler: Sampler<'a>) -> Self {
        let graph = sampler.graph();
        let lengths = (0..graph.edges.len()).map(|edge| sampler.draw(edge)).collect();
        let memos = [Memo::default(); 1 << MEMO_BITS];
        Self { sampler, graph, estimate, lengths, reach: Reach::new(graph), epoch: 1, memos }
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

    /// The estimated objective of `placement`, whose `nodes` are listed only if it is not remembered.
    #[inline]
    pub fn value(&mut self, placement: u64, nodes: impl FnOnce() -> Vec<usize>) -> f64 {
        let memo = &mut self.memos[(placement >> (u64::BITS - MEMO_BITS)) as usize];
        if (memo.placement, memo.epoch) != (placement, self.epoch) {
            *memo = Memo { placement, epoch: self.epoch, value: self.reach.value(&nodes(), &self.lengths) };
        }
        memo.value
    }
}
