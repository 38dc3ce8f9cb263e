//! Row weighting local search (RWLS; recalled from Gao, Yao, Weise and Li, 2015), extended to weighted
//! instances by dividing each score by the column's cost.
//!
//! ```text
//! score_j = the weight of the rows that only j covers, if j is chosen
//!         = the weight of the uncovered rows of j, if it is not
//! ```
//!
//! Each step removes the columns of least score per cost until the solution is within the cost cutoff and
//! some row is uncovered. It then adds 1 to the weight of the uncovered rows, and covers a random one of
//! them with its column of highest score per cost that is not tabu.

use std::hint::select_unpredictable;

use rand::RngExt;

use crate::{
    Rng, Run,
    problems::setcover::{
        instance::matrix::Matrix,
        paper::indexed_set::{IndexedSet, Snapshot, pick},
    },
};

/// Work between two checks of the time limit.
const CLOCK_CHECK_INTERVAL: usize = 1 << 20;
/// With more chosen columns than this, only a sample of them is considered for dropping.
const SCAN_LIMIT: usize = 300;
const SAMPLE_SIZE: usize = 50;
/// The most uncovered rows that gain weight in one step.
const MAX_WEIGHT_UPDATES: usize = 100;
/// A removed column is tabu for up to this many steps.
const MAX_TABU_TENURE: u32 = 3;
/// The key of a column that is taken only if there is no other.
const LAST_RESORT_KEY: u64 = u64::MAX - 1;

#[derive(Clone, Copy)]
struct Row {
    weight: f64,
    times_covered: u32,
    /// The exclusive or of the chosen columns that cover it: the column itself, if there is one.
    coverers: u32,
}

struct Column {
    /// Its score. Weights are whole numbers, so these sums are exact.
    score: f64,
    inverse_cost: f32,
    /// The step at which it was last added or removed.
    timestamp: u32,
}

impl Column {
    /// Its score per cost, as an integer that sorts in the same order.
    #[inline]
    fn score_per_cost(&self) -> u32 {
        (self.score as f32 * self.inverse_cost).to_bits()
    }

    /// Sorts by `rank`, and breaks ties in favour of the oldest timestamp.
    #[inline]
    fn key(&self, rank: u32) -> u64 {
        u64::from(rank) << 32 | u64::from(self.timestamp)
    }
}

pub struct RowWeighting<'a> {
    matrix: &'a Matrix,
    rows: Vec<Row>,
    columns: Vec<Column>,
    uncovered: IndexedSet,
    chosen: IndexedSet,
    cost: f64,
    step: u32,
    /// The chosen columns that were the only cover of a row until the last addition.
    overlapped: Vec<u32>,
    best: Snapshot,
    work: usize,
}

impl<'a> RowWeighting<'a> {
    /// Starts from the columns `start`, with these whole row weights.
    pub fn new(matrix: &'a Matrix, weights: &[f64], start: &[u32]) -> Self {
        let mut uncovered = IndexedSet::new(matrix.rows());
        (0..matrix.rows() as u32).for_each(|row| uncovered.insert(row));
        let column = |(rows, cost): (&[u32], &f64)| Column {
            score: rows.iter().map(|&row| weights[row as usize]).sum(),
            inverse_cost: cost.recip().min(1e20) as f32,
            timestamp: 0,
        };
        let mut search = Self {
            matrix,
            rows: weights.iter().map(|&weight| Row { weight, times_covered: 0, coverers: 0 }).collect(),
            uncovered,
            chosen: IndexedSet::new(matrix.columns()),
            cost: 0.0,
            columns: matrix.by_column.iter().zip(&matrix.costs).map(column).collect(),
            step: 0,
            overlapped: Vec::new(),
            best: Snapshot::new(matrix.columns()),
            work: matrix.nonzeros(),
        };
        start.iter().for_each(|&column| search.add(column));
        search.step = MAX_TABU_TENURE;
        search
    }

    /// The cheapest cover that costs `cutoff` or less among those met in `steps` steps, if any.
    /// It stops at one that costs `lower_bound`.
    pub fn search(
        mut self,
        mut cutoff: f64,
        lower_bound: f64,
        steps: u32,
        run: &mut Run,
    ) -> Option<Vec<u32>> {
        let mut found = false;
        let mut added = u32::MAX;
        for _ in 0..steps {
            self.step += 1;
            while self.cost > cutoff || self.uncovered.members().is_empty() {
                if self.cost <= cutoff {
                    self.best.save();
                    (found, cutoff) = (true, self.matrix.units.below(self.cost));
                }
                let column = self.column_to_remove(added, &mut run.rng);
                self.remove(column);
            }
            if cutoff < lower_bound {
                break;
            }
            self.increase_weights(&mut run.rng);
            added = self.column_to_add(&mut run.rng);
            self.add(added);
            if self.work >= CLOCK_CHECK_INTERVAL {
                run.spend(std::mem::take(&mut self.work) as f64);
                if run.out_of_time() {
                    break;
                }
            }
        }
        run.spend(self.work as f64);
        found.then(|| self.best.restore(&self.chosen))
    }

    /// The chosen column that loses the least weight per cost, other than the one just `added`.
    fn column_to_remove(&mut self, added: u32, rng: &mut Rng) -> u32 {
        let members = self.chosen.members();
        let key = |position: u32| {
            let column = &self.columns[position as usize];
            select_unpredictable(position == added, LAST_RESORT_KEY, column.key(column.score_per_cost()))
        };
        if members.len() <= SCAN_LIMIT {
            self.work += members.len();
            return least(members.iter().copied(), key);
        }
        self.work += SAMPLE_SIZE + self.overlapped.len();
        let overlapped = self.overlapped.iter().copied().filter(|&column| self.chosen.contains(column));
        least(overlapped.chain((0..SAMPLE_SIZE).map(|_| pick(members, rng))), key)
    }

    /// The column of a random uncovered row that gains the most weight per cost and is not tabu.
    fn column_to_add(&mut self, rng: &mut Rng) -> u32 {
        let candidates = self.matrix.columns_of(pick(self.uncovered.members(), rng));
        self.work += candidates.len();
        let tabu_from = self.step - rng.random_range(1..=MAX_TABU_TENURE);
        least(candidates.iter().copied(), |position| {
            let column = &self.columns[position as usize];
            column.key(select_unpredictable(column.timestamp < tabu_from, !column.score_per_cost(), u32::MAX))
        })
    }

    fn increase_weights(&mut self, rng: &mut Rng) {
        let uncovered = self.uncovered.members();
        for place in 0..uncovered.len().min(MAX_WEIGHT_UPDATES) {
            let row =
                if uncovered.len() <= MAX_WEIGHT_UPDATES { uncovered[place] } else { pick(uncovered, rng) };
            self.rows[row as usize].weight += 1.0;
            self.work += shift(&mut self.columns, self.matrix.columns_of(row), 1.0);
        }
    }

    fn add(&mut self, column: u32) {
        let (matrix, score) = (self.matrix, self.columns[column as usize].score);
        self.overlapped.clear();
        for &position in matrix.rows_of(column) {
            let row = &mut self.rows[position as usize];
            if row.times_covered == 0 {
                self.uncovered.remove(position);
                self.work += shift(&mut self.columns, matrix.columns_of(position), -row.weight);
            } else if row.times_covered == 1 {
                self.columns[row.coverers as usize].score -= row.weight;
                self.overlapped.push(row.coverers);
            }
            row.times_covered += 1;
            row.coverers ^= column;
        }
        self.chosen.insert(column);
        self.cost += matrix.cost(column);
        self.record_flip(column, score);
    }

    fn remove(&mut self, column: u32) {
        let (matrix, score) = (self.matrix, self.columns[column as usize].score);
        for &position in matrix.rows_of(column) {
            let row = &mut self.rows[position as usize];
            row.times_covered -= 1;
            row.coverers ^= column;
            if row.times_covered == 0 {
                self.uncovered.insert(position);
                self.work += shift(&mut self.columns, matrix.columns_of(position), row.weight);
            } else if row.times_covered == 1 {
                self.columns[row.coverers as usize].score += row.weight;
            }
        }
        self.chosen.remove(column);
        // Costs that are not whole leave rounding errors, so an empty solution is reset to exactly 0.
        self.cost = if self.chosen.members().is_empty() { 0.0 } else { self.cost - matrix.cost(column) };
        self.record_flip(column, score);
    }

    /// The weight that a column gains when added equals what it loses when removed, so a flip keeps its
    /// `score`.
    fn record_flip(&mut self, column: u32, score: f64) {
        let moved = &mut self.columns[column as usize];
        (moved.score, moved.timestamp) = (score, self.step);
        self.best.flipped(column);
        self.work += self.matrix.rows_of(column).len();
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
fn least(columns: impl Iterator<Item = u32>, key: impl Fn(u32) -> u64) -> u32 {
    let lesser = |best: (u64, u32), next: (u64, u32)| select_unpredictable(next.0 < best.0, next, best);
    columns.map(|column| (key(column), column)).fold((u64::MAX, 0), lesser).1
}
