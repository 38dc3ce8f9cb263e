//! Node instances: every node is a row and a column, and covers itself.

use super::matrix::Matrix;
use crate::formats::lists::Lists;

/// The instance in which the two ends of each edge cover each other.
pub fn undirected(costs: Vec<f64>, edges: Vec<(u32, u32)>) -> Matrix {
    directed(costs, edges.into_iter().flat_map(|(u, v)| [(u, v), (v, u)]).collect())
}

/// The instance in which the first node of each pair covers the second.
pub fn directed(costs: Vec<f64>, mut pairs: Vec<(u32, u32)>) -> Matrix {
    let nodes = costs.len();
    pairs.extend((0..nodes as u32).map(|node| (node, node)));
    Matrix::new(nodes, costs, Lists::from_pairs(nodes, pairs))
}
