//! A diving heuristic: fix the columns with the largest fractional values to 1, solve the relaxation again
//! on the rows that are left, and repeat.
//!
//! Local search alone stalls when there are far more good columns than a core can hold, as in crew
//! scheduling. A dive prices the columns again after every rounding, so it finds those that suit the
//! remaining rows.

use rand::RngExt;

use super::{lagrangian::Lagrangian, presolve::Part, primal_dual::Iterate};
use crate::{
    Run,
    problems::setcover::{
        instance::matrix::Matrix,
        paper::greedy::{chvatal, rank},
    },
};

/// The fraction of the remaining rows that one rounding covers.
const ROWS_PER_ROUNDING: f64 = 0.08;
/// Fractional values are ranked with up to this much relative noise, so that dives differ.
const NOISE: f64 = 0.2;
/// A column with a value above this is taken even if it overlaps another.
const NEARLY_INTEGRAL: f64 = 0.9;

/// Completes `cover` from the columns in `pool`, which cover every row.
pub fn dive(
    matrix: &Matrix,
    relaxation: &Lagrangian,
    pool: &[u32],
    mut cover: Vec<u32>,
    run: &mut Run,
) -> Vec<u32> {
    let mut covered = vec![false; matrix.rows()];
    cover.iter().flat_map(|&column| matrix.rows_of(column)).for_each(|&row| covered[row as usize] = true);
    let (mut rest, mut point) = residual_problem(matrix, &relaxation.point, pool, &covered, run);
    while rest.matrix.rows() > 0 {
        let relaxed = Lagrangian::at(&rest.matrix, point, run).successors(&rest.matrix)(run);
        if run.out_of_time() {
            cover.extend(rest.in_origin(&chvatal(&rest.matrix, run)));
            break;
        }
        let mut covered = vec![false; rest.matrix.rows()];
        cover.extend(rest.in_origin(&round_up(&rest.matrix, &relaxed.point.primal, &mut covered, run)));
        let columns: Vec<u32> = (0..rest.matrix.columns() as u32).collect();
        let (smaller, moved) = residual_problem(&rest.matrix, &relaxed.point, &columns, &covered, run);
        (rest, point) = (Part { origins: rest.in_origin(&smaller.origins), ..smaller }, moved);
    }
    cover
}

/// A random fraction of `cover`, from which the next dive starts. It prefers the columns that contribute
/// least to the gap between the cover and the bound.
///
/// As in the refining procedure of Caprara, Fischetti and Toth (1999, recalled), column j contributes
/// max(r_j, 0) + the sum over its rows i of u_i (1 - 1 / n_i), where the cover has n_i columns in row i.
pub fn columns_to_keep(matrix: &Matrix, relaxation: &Lagrangian, cover: &[u32], run: &mut Run) -> Vec<u32> {
    let mut times_covered = vec![0.0; matrix.rows()];
    cover
        .iter()
        .flat_map(|&column| matrix.rows_of(column))
        .for_each(|&row| times_covered[row as usize] += 1.0);
    let excess =
        |&row: &u32| relaxation.point.multipliers[row as usize] * (1.0 - 1.0 / times_covered[row as usize]);
    let mean_waste = (matrix.cost_of(cover) - relaxation.bound) / cover.len() as f64;
    let mut order: Vec<(i64, u32)> = Vec::new();
    for &column in cover {
        let waste = relaxation.reduced_costs[column as usize].max(0.0)
            + matrix.rows_of(column).iter().map(excess).sum::<f64>();
        order.push((rank(waste + 2.0 * mean_waste * run.rng.random::<f64>()), column));
    }
    order.sort_unstable();
    let count = cover.len() as f64 * run.rng.random_range(0.2..0.8);
    order.into_iter().take(count as usize).map(|(_, column)| column).collect()
}

/// Takes disjoint columns in order of falling value, until they cover a fixed fraction of the rows. Marks
/// those rows as covered.
fn round_up(matrix: &Matrix, primal: &[f64], covered: &mut [bool], run: &mut Run) -> Vec<u32> {
    let used = (0..).zip(primal).filter(|&(_, &value)| value > 0.0);
    let mut order: Vec<(i64, u32)> = used
        .map(|(column, value)| (rank(-value * (1.0 + NOISE * run.rng.random::<f64>())), column))
        .collect();
    order.sort_unstable();
    if order.is_empty() {
        order.push((0, matrix.columns_of(0)[0]));
    }
    let (mut taken, mut rows_taken) = (Vec::new(), 0);
    for (_, column) in order {
        let rows = matrix.rows_of(column);
        if rows_taken as f64 > ROWS_PER_ROUNDING * matrix.rows() as f64 {
            break;
        }
        if rows.iter().all(|&row| !covered[row as usize]) || primal[column as usize] > NEARLY_INTEGRAL {
            rows.iter().for_each(|&row| covered[row as usize] = true);
            rows_taken += rows.len();
            taken.push(column);
        }
    }
    taken
}

/// The rows that are not covered, with those of `columns` that cover any of them.
fn residual_problem(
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
