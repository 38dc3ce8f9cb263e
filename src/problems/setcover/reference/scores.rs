//! A set of columns with row weights, and the score of every column. The local searches share it.
//!
//! ```text
//! score_j = the weight of the rows that only j covers, if j is chosen
//!         = the weight of the uncovered rows of j, if it is not
//! ```
//!
//! Every method that takes a matrix must get the one that `new` got.

use std::hint::select_unpredictable;

use crate::problems::setcover::{
    instance::matrix::Matrix,
    paper::indexed_set::{IndexedSet, Snapshot},
};

#[derive(Clone, Copy)]
pub struct WeightedRow {
    pub weight: f64,
    pub times_covered: u32,
    /// The exclusive or of the chosen columns that cover it: the column itself, if there is one.
    pub coverers: u32,
}

pub struct Column {
    /// Weights are whole numbers, so these sums are exact.
    pub score: f64,
    inverse_cost: f32,
    /// The step at which it was last added or removed.
    pub timestamp: u32,
}

impl Column {
    /// Its score per cost, as an integer that sorts in the same order.
    #[inline]
    fn score_per_cost(&self) -> u32 {
        (self.score as f32 * self.inverse_cost).to_bits()
    }

    /// The column with the least key loses the least weight per cost. Ties go to the oldest timestamp.
    #[inline]
    pub fn removal_key(&self) -> u64 {
        u64::from(self.score_per_cost()) << 32 | u64::from(self.timestamp)
    }
}

pub struct Scores {
    pub rows: Vec<WeightedRow>,
    pub columns: Vec<Column>,
    pub uncovered: IndexedSet,
    pub chosen: IndexedSet,
    pub cost: f64,
    pub step: u32,
    pub best: Snapshot,
    /// The work that has not been charged to the run yet.
    pub work: usize,
}

impl Scores {
    /// No column is chosen. The row `weights` must be whole numbers.
    pub fn new(matrix: &Matrix, weights: &[f64]) -> Self {
        let mut uncovered = IndexedSet::new(matrix.rows());
        (0..matrix.rows() as u32).for_each(|row| uncovered.insert(row));
        let column = |(rows, cost): (&[u32], &f64)| Column {
            score: rows.iter().map(|&row| weights[row as usize]).sum(),
            inverse_cost: cost.recip().min(1e20) as f32,
            timestamp: 0,
        };
        Self {
            rows: weights
                .iter()
                .map(|&weight| WeightedRow { weight, times_covered: 0, coverers: 0 })
                .collect(),
            columns: matrix.by_column.iter().zip(&matrix.costs).map(column).collect(),
            uncovered,
            chosen: IndexedSet::new(matrix.columns()),
            cost: 0.0,
            step: 0,
            best: Snapshot::new(matrix.columns()),
            work: matrix.nonzeros(),
        }
    }

    /// The column of an uncovered `row` that gains the most weight per cost. One that has moved at step
    /// `tabu_from` or later is taken only if there is no other.
    #[inline]
    pub fn best_to_add(&mut self, matrix: &Matrix, row: u32, tabu_from: u32) -> u32 {
        let candidates = matrix.columns_of(row);
        self.work += candidates.len();
        least(candidates.iter().copied(), |position| {
            let column = &self.columns[position as usize];
            let rank = select_unpredictable(column.timestamp < tabu_from, !column.score_per_cost(), u32::MAX);
            u64::from(rank) << 32 | u64::from(column.timestamp)
        })
    }

    /// Adds 1 to the weight of an uncovered row.
    #[inline]
    pub fn increase_weight(&mut self, matrix: &Matrix, row: u32) {
        self.rows[row as usize].weight += 1.0;
        self.work += shift(&mut self.columns, matrix.columns_of(row), 1.0);
    }

    /// Chooses `column`, and calls `rescored` for each other chosen column whose score falls.
    #[inline]
    pub fn add(&mut self, matrix: &Matrix, column: u32, mut rescored: impl FnMut(u32)) {
        let score = self.columns[column as usize].score;
        for &position in matrix.rows_of(column) {
            let row = &mut self.rows[position as usize];
            if row.times_covered == 0 {
                self.uncovered.remove(position);
                self.work += shift(&mut self.columns, matrix.columns_of(position), -row.weight);
            } else if row.times_covered == 1 {
                self.columns[row.coverers as usize].score -= row.weight;
                rescored(row.coverers);
            }
            row.times_covered += 1;
            row.coverers ^= column;
        }
        self.chosen.insert(column);
        self.cost += matrix.cost(column);
        self.record_flip(matrix, column, score);
    }

    /// Drops `column`, and calls `rescored` for each chosen column whose score rises.
    #[inline]
    pub fn remove(&mut self, matrix: &Matrix, column: u32, mut rescored: impl FnMut(u32)) {
        let score = self.columns[column as usize].score;
        for &position in matrix.rows_of(column) {
            let row = &mut self.rows[position as usize];
            row.times_covered -= 1;
            row.coverers ^= column;
            if row.times_covered == 0 {
                self.uncovered.insert(position);
                self.work += shift(&mut self.columns, matrix.columns_of(position), row.weight);
            } else if row.times_covered == 1 {
                self.columns[row.coverers as usize].score += row.weight;
                rescored(row.coverers);
            }
        }
        self.chosen.remove(column);
        // Costs that are not whole leave rounding errors, so an empty solution is reset to exactly 0.
        self.cost = if self.chosen.members().is_empty() { 0.0 } else { self.cost - matrix.cost(column) };
        self.record_flip(matrix, column, score);
    }

    /// The weight that a column gains when added equals what it loses when removed, so a flip keeps its
    /// `score`.
    #[inline]
    fn record_flip(&mut self, matrix: &Matrix, column: u32, score: f64) {
        let moved = &mut self.columns[column as usize];
        (moved.score, moved.timestamp) = (score, self.step);
        self.best.flipped(column);
        self.work += matrix.rows_of(column).len();
    }
}

/// Adds `amount` to the scores of the columns at `positions`, and returns the work.
#[inline]
fn shift(columns: &mut [Column], positions: &[u32], amount: f64) -> usize {
    positions.iter().for_each(|&position| columns[position as usize].score += amount);
    positions.len()
}

/// The column with the least `key`. The comparisons are unpredictable, so the loop avoids branches.
#[inline]
pub fn least(columns: impl Iterator<Item = u32>, key: impl Fn(u32) -> u64) -> u32 {
    let lesser = |best: (u64, u32), next: (u64, u32)| select_unpredictable(next.0 < best.0, next, best);
    columns.map(|column| (key(column), column)).fold((u64::MAX, 0), lesser).1
}
