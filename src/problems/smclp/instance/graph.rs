//! The part of an instance that every algorithm may know: everything except the edge lengths.

use super::Settings;
use crate::{Error, Ids, Result};

/// Whole numbers up to this, and sums of them, are exact in a float.
const MAX_UNITS: f64 = (1u64 << 52) as f64;

/// An entry of an adjacency list: a neighbour and the edge that leads to it.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub node: usize,
    pub edge: usize,
}

#[derive(Debug)]
pub struct Graph {
    pub settings: Settings,
    pub node_ids: Ids,
    pub edge_ids: Ids,
    pub edges: Vec<[usize; 2]>,
    pub weights: Vec<f64>,
    /// The weights scaled to whole numbers, so that sums are exact and equal totals compare as equal.
    pub units: Vec<f64>,
    units_per_weight: f64,
    links: Vec<Vec<Link>>,
}

impl Graph {
    pub fn new(
        (node_ids, weights): (Ids, Vec<f64>),
        (edge_ids, edges): (Ids, Vec<[usize; 2]>),
        settings: &Settings,
    ) -> Result<Self> {
        if settings.facilities > weights.len() {
            let (facilities, nodes) = (settings.facilities, weights.len());
            return Err(Error::input(format!(
                "`facilities` is {facilities}, but the number of nodes is {nodes}"
            )));
        }
        let mut links = vec![Vec::new(); weights.len()];
        for (edge, &[u, v]) in edges.iter().enumerate() {
            links[u].push(Link { node: v, edge });
            links[v].push(Link { node: u, edge });
        }
        let units_per_weight = units_per_weight(&weights);
        let units = weights.iter().map(|weight| (weight * units_per_weight).round()).collect();
        Ok(Self {
            settings: settings.clone(),
            node_ids,
            edge_ids,
            edges,
            weights,
            units,
            units_per_weight,
            links,
        })
    }

    pub fn nodes(&self) -> usize {
        self.weights.len()
    }

    #[inline]
    pub fn links(&self, node: usize) -> &[Link] {
        &self.links[node]
    }

    /// A sum of [`Graph::units`], as a weight.
    pub fn weight(&self, units: f64) -> f64 {
        units / self.units_per_weight
    }

    /// The end of `edge` that is not `node`.
    pub fn other_end(&self, edge: usize, node: usize) -> usize {
        let [u, v] = self.edges[edge];
        if node == u { v } else { u }
    }
}

/// The smallest power of ten that makes every weight whole. If there is none, the largest power of two that
/// keeps the total within [`MAX_UNITS`].
fn units_per_weight(weights: &[f64]) -> f64 {
    let total: f64 = weights.iter().sum();
    let decimal = std::iter::successors(Some(1.0), |scale| Some(scale * 10.0))
        .take(23) // Higher powers of ten are not exact.
        .take_while(|scale| total * scale <= MAX_UNITS)
        .find(|&scale: &f64| weights.iter().all(|&weight| (weight * scale).round() / scale == weight));
    decimal.unwrap_or_else(|| libm::scalbn(1.0, (51 - libm::ilogb(total)).min(f64::MAX_EXP - 1)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimal_weights_become_whole_and_others_keep_fifteen_digits() {
        assert_eq!(units_per_weight(&[0.0, 0.0]), 1.0);
        assert_eq!(units_per_weight(&[1.14, 2.5, 3.0]), 100.0);
        assert_eq!(units_per_weight(&[0.000_001_5, 7.0]), 1e7);
        for weights in [[1.0 / 3.0, std::f64::consts::PI], [1e30, 3e29], [1e-40, 3e-41]] {
            let scale = units_per_weight(&weights);
            assert!(weights.iter().sum::<f64>() * scale <= MAX_UNITS);
            assert!(
                weights.iter().all(|weight| ((weight * scale).round() / scale / weight - 1.0).abs() < 1e-14)
            );
        }
    }
}
