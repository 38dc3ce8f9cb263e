//! Which nodes the facilities cover, under given edge lengths (true or estimated).

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::problems::smclp::{
    Counting, Coverage,
    instance::graph::{Graph, Link},
};

/// A search outwards from facilities, which keeps its memory from one use to the next.
pub struct Reach<'a> {
    pub graph: &'a Graph,
    covered: Vec<usize>,
    /// Infinite for a node that is not covered.
    distances: Vec<f64>,
    /// The last edge on the way to each covered node; none for a facility.
    arrivals: Vec<Option<usize>>,
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

impl<'a> Reach<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            covered: Vec::with_capacity(graph.nodes()),
            distances: vec![f64::INFINITY; graph.nodes()],
            arrivals: vec![None; graph.nodes()],
            queue: BinaryHeap::new(),
        }
    }

    /// The nodes that `facilities` cover, each once.
    pub fn explore(&mut self, facilities: &[usize], lengths: &[f64]) -> &[usize] {
        self.covered.drain(..).for_each(|node| self.distances[node] = f64::INFINITY);
        for &facility in facilities {
            self.arrive(facility, 0.0, None);
        }
        let limit = self.graph.settings.limit();
        if self.graph.settings.coverage == Coverage::Direct {
            for &Link { node, edge } in facilities.iter().flat_map(|&facility| self.graph.links(facility)) {
                if lengths[edge] <= limit {
                    self.arrive(node, lengths[edge], Some(edge));
                }
            }
            return &self.covered;
        }
        // Dijkstra's method. Floats that are not negative order as their bits do.
        self.queue.extend(facilities.iter().map(|&facility| Reverse((0, facility))));
        while let Some(Reverse((bits, from))) = self.queue.pop() {
            if bits > self.distances[from].to_bits() {
                continue;
            }
            for &Link { node, edge } in self.graph.links(from) {
                let distance = f64::from_bits(bits) + lengths[edge];
                if distance <= limit && self.arrive(node, distance, Some(edge)) {
                    self.queue.push(Reverse((distance.to_bits(), node)));
                }
            }
        }
        &self.covered
    }

    #[inline]
    fn arrive(&mut self, node: usize, distance: f64, edge: Option<usize>) -> bool {
        let is_nearer = distance < self.distances[node];
        if is_nearer {
            if self.distances[node] == f64::INFINITY {
                self.covered.push(node);
            }
            (self.distances[node], self.arrivals[node]) = (distance, edge);
        }
        is_nearer
    }

    /// Whether the last exploration covered `node`.
    pub fn covers(&self, node: usize) -> bool {
        self.distances[node].is_finite()
    }

    /// The way from a covered node to its nearest facility, as (edge, the node it leads to).
    pub fn way_back(&self, node: usize) -> impl Iterator<Item = Link> + '_ {
        let back =
            |from: usize| self.arrivals[from].map(|edge| Link { node: self.graph.across(edge, from), edge });
        std::iter::successors(back(node), move |link| back(link.node))
    }

    /// The objective, in [`Graph::units`].
    pub fn value(&mut self, facilities: &[usize], lengths: &[f64]) -> f64 {
        let graph = self.graph;
        let mut weigh =
            |group| self.explore(group, lengths).iter().fold(0.0, |sum, &node| sum + graph.units[node]);
        counted_together(graph, facilities).fold(0.0, |sum, group| sum + weigh(group))
    }
}

/// The groups of facilities within which a covered node counts once.
pub fn counted_together<'f>(graph: &Graph, facilities: &'f [usize]) -> std::slice::Chunks<'f, usize> {
    facilities.chunks(if graph.settings.counting == Counting::Union { usize::MAX } else { 1 })
}
