//! Generated instances: random matrices, random graphs, and stand-ins for the paper's Table 3.

use rand::{RngExt, seq::index};

use crate::{
    Error, Result, Rng,
    formats::{
        lists::Lists,
        orlib::{MAX_LINES, MAX_NONZEROS},
    },
    problems::setcover::instance::{matrix::Matrix, nodes},
};

/// The nodes in each of Table 3's recurring blocks.
pub const BLOCK_NODES: u32 = 100;

fn check_size(rows: usize, columns: usize, nonzeros: f64) -> Result<()> {
    if !(1..=MAX_LINES).contains(&rows) || !(1..=MAX_LINES).contains(&columns) {
        return Err(Error::input(format!("an instance has from 1 to {MAX_LINES} rows and columns")));
    }
    if nonzeros > MAX_NONZEROS as f64 {
        return Err(Error::input(format!("an instance has at most {MAX_NONZEROS} nonzeros")));
    }
    Ok(())
}

/// A matrix like those of OR-Library: each entry is 1 with probability `percent`/100, every column
/// has a row and every row two columns, and the costs are uniform on 1 to `max_cost`, in rising order.
pub fn matrix(rows: usize, columns: usize, percent: f64, max_cost: u32, rng: &mut Rng) -> Result<Matrix> {
    if !(percent > 0.0 && percent <= 100.0) {
        return Err(Error::input("the density is a percentage, above 0 and at most 100"));
    }
    check_size(rows, columns, rows as f64 * columns as f64 * percent / 100.0)?;
    let mut costs: Vec<u32> = (0..columns).map(|_| rng.random_range(1..=max_cost)).collect();
    costs.sort_unstable();

    // The gaps between ones are geometric, so drawing the gaps skips the zeros.
    let log_zero = libm::log1p(-percent / 100.0);
    let gap = |rng: &mut Rng| (libm::log(1.0 - rng.random::<f64>()) / log_zero) as usize;
    let mut drawn = Lists::new();
    let mut has_row = vec![false; columns];
    let mut list = Vec::new();
    for _ in 0..rows {
        let mut column = gap(rng);
        while column < columns {
            list.push(column as u32);
            column = (column + 1).saturating_add(gap(rng));
        }
        while list.len() < columns.min(2) {
            list.push(rng.random_range(0..columns as u32));
            list.dedup();
        }
        list.iter().for_each(|&column| has_row[column as usize] = true);
        drawn.push(list.drain(..));
    }
    let mut by_column = Lists::new();
    for (own, has_row) in drawn.transposed(columns).iter().zip(has_row) {
        by_column.push(own.iter().copied().chain((!has_row).then(|| rng.random_range(0..rows as u32))));
    }
    Ok(Matrix::new(rows, costs.into_iter().map(f64::from).collect(), by_column))
}

/// A node instance with `edges` distinct random edges, and costs uniform on 1 to 100.
pub fn graph(nodes: usize, edges: usize, rng: &mut Rng) -> Result<Matrix> {
    check_size(nodes, nodes, nodes as f64 + 2.0 * edges as f64)?;
    let possible = nodes * (nodes - 1) / 2;
    if edges > possible {
        return Err(Error::input(format!("{nodes} nodes have at most {possible} edges")));
    }
    let costs = (0..nodes).map(|_| f64::from(rng.random_range(1..=100u32))).collect();
    Ok(nodes::undirected(costs, distinct_pairs(nodes as u32, edges, rng)))
}

fn distinct_pairs(nodes: u32, count: usize, rng: &mut Rng) -> Vec<(u32, u32)> {
    let possible = nodes as usize * (nodes as usize - 1) / 2;
    // The pair (low, high) has the rank high (high - 1) / 2 + low.
    let unrank = |rank: usize| {
        let high = (8 * rank + 1).isqrt().div_ceil(2);
        ((rank - high * (high - 1) / 2) as u32, high as u32)
    };
    index::sample(rng, possible, count).into_iter().map(unrank).collect()
}

/// The figures of one block that follow from Table 3.
pub struct Block {
    pub edges: usize,
    pub cost_sum: u32,
}

/// Separate random graphs with exactly the blocks' edge counts and cost sums.
pub fn blocks(blocks: &[Block], spread: f64, rng: &mut Rng) -> Matrix {
    let (mut costs, mut edges) = (Vec::new(), Vec::new());
    for (block, first) in blocks.iter().zip((0..).step_by(BLOCK_NODES as usize)) {
        let pairs = distinct_pairs(BLOCK_NODES, block.edges, rng);
        edges.extend(pairs.into_iter().map(|(u, v)| (first + u, first + v)));
        costs.extend(costs_with_sum(block.cost_sum, spread, rng).into_iter().map(f64::from));
    }
    nodes::undirected(costs, edges)
}

/// Whole costs in the range mean (1 +- `spread`). Random ones are then changed by 1 until the total is
/// `sum`.
fn costs_with_sum(sum: u32, spread: f64, rng: &mut Rng) -> Vec<u32> {
    let mean = f64::from(sum) / f64::from(BLOCK_NODES);
    // The range must hold the mean, or no costs in it could have that sum.
    let low = (mean * (1.0 - spread)).round().max(1.0).min(mean.floor());
    let high = (2.0 * mean - low).round().max(mean.ceil());
    let range = low as u32..=high as u32;
    let mut costs: Vec<u32> = (0..BLOCK_NODES).map(|_| rng.random_range(range.clone())).collect();
    let mut total: u32 = costs.iter().sum();
    while total != sum {
        let cost = &mut costs[rng.random_range(0..BLOCK_NODES) as usize];
        let adjusted = if total < sum { *cost + 1 } else { *cost - 1 };
        if range.contains(&adjusted) {
            total = total + adjusted - *cost;
            *cost = adjusted;
        }
    }
    costs
}
