//! Lagrangian relaxation of the rows: a lower bound, and a price for every column.
//!
//! For multipliers u >= 0, column j has the reduced cost r_j = f_j - (the sum of u over its rows), and
//! no cover costs less than L(u) = sum u + sum min(r_j, 0). The multipliers are sought on a small core
//! of columns that pricing renews, as Caprara, Fischetti and Toth do.

use super::primal_dual::{Iterate, sum_over};
use crate::{
    Run,
    problems::setcover::{instance::matrix::Matrix, paper::greedy::rank},
};

/// How many of its best-priced columns each row brings into the core.
const CORE_PER_ROW: usize = 5;

/// A point of the linear relaxation, and what its multipliers prove about the matrix.
#[derive(Clone)]
pub struct Prices {
    pub point: Iterate,
    pub reduced_costs: Vec<f64>,
    pub bound: f64,
}

impl Prices {
    /// Prices each row at the least cost per row among its columns.
    pub fn initial(matrix: &Matrix, run: &mut Run) -> Self {
        let columns = matrix.by_column.iter().zip(&matrix.costs);
        let per_row: Vec<f64> = columns.map(|(rows, cost)| cost / rows.len() as f64).collect();
        let least =
            |columns: &[u32]| columns.iter().map(|&column| per_row[column as usize]).fold(f64::MAX, f64::min);
        run.spend(matrix.nonzeros() as f64);
        Self::at(matrix, Iterate::new(matrix.by_row.iter().map(least).collect(), matrix.columns()), run)
    }

    pub fn at(matrix: &Matrix, point: Iterate, run: &mut Run) -> Self {
        let columns = matrix.by_column.iter().zip(&matrix.costs);
        let reduced_costs: Vec<f64> =
            columns.map(|(rows, cost)| cost - sum_over(rows, &point.multipliers)).collect();
        let discount: f64 = reduced_costs.iter().map(|cost| cost.min(0.0)).sum();
        run.spend(matrix.nonzeros() as f64);
        Self { bound: point.multipliers.iter().sum::<f64>() + discount, point, reduced_costs }
    }

    /// Optimises on a core and prices all columns, again and again. The bound need not rise every time.
    pub fn successors<'a>(&self, matrix: &'a Matrix) -> impl FnMut(&mut Run) -> Self + use<'a> {
        let (mut latest, mut core) = (self.clone(), Vec::new());
        move |run| {
            // Columns leave the core slowly: if it were replaced, the multipliers would swing.
            let fresh = latest.core(matrix, 0, CORE_PER_ROW, run);
            core = union(latest.best_priced(std::mem::take(&mut core), 2 * fresh.len()), &fresh);
            let mut point = latest.point.clone();
            point.advance(matrix, &core, run);
            latest = Self::at(matrix, point, run);
            latest.clone()
        }
    }

    /// Whether some cover with `column` might cost `target` or less.
    pub fn allows(&self, matrix: &Matrix, column: u32, target: f64) -> bool {
        matrix.units.round_up(self.bound + self.reduced_costs[column as usize].max(0.0)) <= target
    }

    /// The columns that the relaxation uses, the `overall` best-priced ones and the `per_row` best of each row.
    pub fn core(&self, matrix: &Matrix, overall: usize, per_row: usize, run: &mut Run) -> Vec<u32> {
        let mut wanted: Vec<bool> = self.point.shares.iter().map(|&share| share > 0.0).collect();
        let columns = 0..matrix.columns() as u32;
        self.best_priced(columns.clone().collect(), overall)
            .iter()
            .for_each(|&column| wanted[column as usize] = true);
        let mut best: Vec<(f64, u32)> = Vec::new();
        for columns in matrix.by_row.iter() {
            let mut to_beat = f64::INFINITY;
            for &column in columns {
                let cost = self.reduced_costs[column as usize];
                if cost < to_beat {
                    best.truncate(per_row - 1);
                    best.insert(best.partition_point(|other| other.0 <= cost), (cost, column));
                    to_beat = best.get(per_row - 1).map_or(f64::INFINITY, |last| last.0);
                }
            }
            best.drain(..).for_each(|(_, column)| wanted[column as usize] = true);
        }
        run.spend(matrix.nonzeros() as f64);
        columns.filter(|&column| wanted[column as usize]).collect()
    }

    /// The `count` of `columns` with the least reduced costs, in no particular order.
    fn best_priced(&self, mut columns: Vec<u32>, count: usize) -> Vec<u32> {
        if (1..columns.len()).contains(&count) {
            columns.select_nth_unstable_by_key(count, |&column| {
                (rank(self.reduced_costs[column as usize]), column)
            });
        }
        columns.truncate(count);
        columns
    }
}

/// The columns in either list, in rising order.
pub fn union(mut columns: Vec<u32>, more: &[u32]) -> Vec<u32> {
    columns.extend(more);
    columns.sort_unstable();
    columns.dedup();
    columns
}
