//! Diving: round the relaxation's fullest columns up, solve it again on the rows that are left, and repeat.
//!
//! Local search alone stalls where there are far more good columns than a core can hold, as in crew
//! scheduling. A dive prices again after every choice, so it finds the columns that fit what is left.

use rand::RngExt;

use super::{lagrange::Prices, presolve::Part, primal_dual::Iterate};
use crate::{
    Run,
    problems::setcover::{
        instance::matrix::Matrix,
        paper::greedy::{cheapest_per_row, rank},
    },
};

/// The fraction of the remaining rows that one rounding covers.
const STRIDE: f64 = 0.08;
/// Shares are ranked with up to this much relative noise, so that dives differ.
const NOISE: f64 = 0.2;
/// A column with more than this share is taken even if it overlaps another.
const NEARLY_WHOLE: f64 = 0.9;

/// Completes `cover` from the columns in `pool`, which cover every row.
pub fn dive(matrix: &Matrix, prices: &Prices, pool: &[u32], mut cover: Vec<u32>, run: &mut Run) -> Vec<u32> {
    let mut covered = vec![false; matrix.rows()];
    cover.iter().flat_map(|&column| matrix.rows_of(column)).for_each(|&row| covered[row as usize] = true);
    let (mut rest, mut point) = remainder(matrix, &prices.point, pool, &covered, run);
    while rest.matrix.rows() > 0 {
        let priced = Prices::at(&rest.matrix, point, run).successors(&rest.matrix)(run);
        if run.out_of_time() {
            cover.extend(rest.in_origin(&cheapest_per_row(&rest.matrix, run)));
            break;
        }
        let mut covered = vec![false; rest.matrix.rows()];
        cover.extend(rest.in_origin(&fullest(&rest.matrix, &priced.point.shares, &mut covered, run)));
        let columns: Vec<u32> = (0..rest.matrix.columns() as u32).collect();
        let (smaller, moved) = remainder(&rest.matrix, &priced.point, &columns, &covered, run);
        (rest, point) = (Part { origins: rest.in_origin(&smaller.origins), ..smaller }, moved);
    }
    cover
}

/// A random fraction of `cover` to dive from, favouring the columns that waste the least at these
/// prices. As in Caprara, Fischetti and Toth's refinement, a column wastes its reduced cost and its
/// part of the price of each row that is covered more than once.
pub fn sound_columns(matrix: &Matrix, prices: &Prices, cover: &[u32], run: &mut Run) -> Vec<u32> {
    let mut times_covered = vec![0.0; matrix.rows()];
    cover
        .iter()
        .flat_map(|&column| matrix.rows_of(column))
        .for_each(|&row| times_covered[row as usize] += 1.0);
    let excess =
        |&row: &u32| prices.point.multipliers[row as usize] * (1.0 - 1.0 / times_covered[row as usize]);
    let mean_waste = (matrix.cost_of(cover) - prices.bound) / cover.len() as f64;
    let mut order: Vec<(i64, u32)> = Vec::new();
    for &column in cover {
        let waste = prices.reduced_costs[column as usize].max(0.0)
            + matrix.rows_of(column).iter().map(excess).sum::<f64>();
        order.push((rank(waste + 2.0 * mean_waste * run.rng.random::<f64>()), column));
    }
    order.sort_unstable();
    let count = cover.len() as f64 * run.rng.random_range(0.2..0.8);
    order.into_iter().take(count as usize).map(|(_, column)| column).collect()
}

/// The columns of largest share that have no row in common, up to a fraction of the rows. Marks their rows.
fn fullest(matrix: &Matrix, shares: &[f64], covered: &mut [bool], run: &mut Run) -> Vec<u32> {
    let used = (0..).zip(shares).filter(|&(_, &share)| share > 0.0);
    let mut order: Vec<(i64, u32)> = used
        .map(|(column, share)| (rank(-share * (1.0 + NOISE * run.rng.random::<f64>())), column))
        .collect();
    order.sort_unstable();
    if order.is_empty() {
        order.push((0, matrix.columns_of(0)[0]));
    }
    let (mut taken, mut rows_taken) = (Vec::new(), 0);
    for (_, column) in order {
        let rows = matrix.rows_of(column);
        if rows_taken as f64 > STRIDE * matrix.rows() as f64 {
            break;
        }
        if rows.iter().all(|&row| !covered[row as usize]) || shares[column as usize] > NEARLY_WHOLE {
            rows.iter().for_each(|&row| covered[row as usize] = true);
            rows_taken += rows.len();
            taken.push(column);
        }
    }
    taken
}

/// The rows that are not covered, with those of `columns` that cover any of them.
fn remainder(
    matrix: &Matrix,
    point: &Iterate,
    columns: &[u32],
    covered: &[bool],
    run: &mut Run,
) -> (Part, Iterate) {
    let rows: Vec<u32> = (0..matrix.rows() as u32).filter(|&row| !covered[row as usize]).collect();
    let mut places = vec![None; matrix.rows()];
    (0..).zip(&rows).for_each(|(place, &row)| places[row as usize] = Some(place));
    let is_useful = |&column: &u32| matrix.rows_of(column).iter().any(|&row| !covered[row as usize]);
    let origins: Vec<u32> = columns.iter().copied().filter(is_useful).collect();
    let matrix = matrix.restricted(&origins, rows.len(), |row| places[row as usize]);
    run.spend(2.0 * matrix.nonzeros() as f64);
    let point = point.restricted(&rows, &origins);
    (Part { matrix, origins }, point)
}
