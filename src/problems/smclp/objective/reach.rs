//! Which nodes the facilities cover, under given edge lengths (true or estimated).

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::problems::smclp::{
    Counting, Coverage,
    instance::graph::{Graph, Link},
};

/// Finds the covered nodes, by Dijkstra's algorithm from all facilities at once or by a scan of their edges.
/// It reuses its buffers between calls.
pub struct Reach<'a> {
    pub graph: &'a Graph,
    covered: Vec<usize>,
    /// Infinite for a node that is not covered.
    distances: Vec<f64>,
    /// The last edge of the shortest path to each covered node; none for a facility.
    predecessors: Vec<Option<usize>>,
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

impl<'a> Reach<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            covered: Vec::with_capacity(graph.nodes()),
            distances: vec![f64::INFINITY; graph.nodes()],
            predecessors: vec![None; graph.nodes()],
            queue: BinaryHeap::new(),
        }
    }

    /// The nodes that `facilities` cover, each once.
    pub fn explore(&mut self, facilities: &[usize], lengths: &[f64]) -> &[usize] {
        self.covered.drain(..).for_each(|node| self.distances[node] = f64::INFINITY);
        for &facility in facilities {
            self.relax(facility, 0.0, None);
        }
        let limit = self.graph.settings.limit();
        if self.graph.settings.coverage == Coverage::Direct {
            for &Link { node, edge } in facilities.iter().flat_map(|&facility| self.graph.links(facility)) {
                if lengths[edge] <= limit {
                    self.relax(node, lengths[edge], Some(edge));
                }
            }
            return &self.covered;
        }
        // Dijkstra's algorithm. The bits of non-negative floats sort in the same order as their values.
        self.queue.extend(facilities.iter().map(|&facility| Reverse((0, facility))));
        while let Some(Reverse((bits, from))) = self.queue.pop() {
            if bits > self.distances[from].to_bits() {
                continue;
            }
            for &Link { node, edge } in self.graph.links(from) {
                let distance = f64::from_bits(bits) + lengths[edge];
                if distance <= limit && self.relax(node, distance, Some(edge)) {
                    self.queue.push(Reverse((distance.to_bits(), node)));
                }
            }
        }
        &self.covered
    }

    /// Updates the label of `node` if `distance` is shorter, and returns whether it was.
    #[inline]
    fn relax(&mut self, node: usize, distance: f64, edge: Option<usize>) -> bool {
        let is_nearer = distance < self.distances[node];
        if is_nearer {
            if self.distances[node] == f64::INFINITY {
                self.covered.push(node);
            }
            (self.distances[node], self.predecessors[node]) = (distance, edge);
        }
        is_nearer
    }

    /// Whether the last exploration covered `node`.
    pub fn covers(&self, node: usize) -> bool {
        self.distances[node].is_finite()
    }

    /// The path from a covered node to its nearest facility, as (edge, the node it leads to).
    pub fn path_to_facility(&self, node: usize) -> impl Iterator<Item = Link> + '_ {
        let back = |from: usize| {
            self.predecessors[from].map(|edge| Link { node: self.graph.other_end(edge, from), edge })
        };
        std::iter::successors(back(node), move |link| back(link.node))
    }

    /// The objective, in [`Graph::units`].
    pub fn value(&mut self, facilities: &[usize], lengths: &[f64]) -> f64 {
        let graph = self.graph;
        let mut covered_weight =
            |group| self.explore(group, lengths).iter().fold(0.0, |sum, &node| sum + graph.units[node]);
        counted_together(graph, facilities).fold(0.0, |sum, group| sum + covered_weight(group))
    }
}

/// The groups of facilities within which a covered node counts once.
pub fn counted_together<'f>(graph: &Graph, facilities: &'f [usize]) -> std::slice::Chunks<'f, usize> {
    facilities.chunks(if graph.settings.counting == Counting::Union { usize::MAX } else { 1 })
}
