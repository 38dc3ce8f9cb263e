//! Row-weighting local search (after Gao, Yao, Weise and Li), with scores per unit of cost.
//!
//! The chosen columns always cost less than the best cover, so some rows are open. Each step covers a
//! random open row with its best column, drops the columns that lose the least weight until the cost
//! fits again, and makes the rows that are still open heavier.

use std::hint::select_unpredictable;

use rand::RngExt;

use crate::{
    Rng, Run,
    problems::setcover::{
        instance::matrix::Matrix,
        paper::indexed_set::{IndexedSet, Snapshot, pick},
    },
};

/// Work between looks at the clock.
const POLL_EVERY: usize = 1 << 20;
/// With more chosen columns than this, only a sample of them is considered for dropping.
const SCAN_LIMIT: usize = 300;
const SAMPLE: usize = 50;
/// The most open rows that gain weight in one step.
const WEIGHED: usize = 100;
/// A dropped column stays out for up to this many steps.
const MAX_REST: u32 = 3;
/// The key of a column that is taken only if there is no other.
const LAST: u64 = u64::MAX - 1;

#[derive(Clone, Copy)]
struct Row {
    weight: f64,
    times_covered: u32,
    /// The exclusive or of the chosen columns that cover it: the column itself, if there is one.
    coverers: u32,
}

struct Column {
    /// The weight that it alone covers if it is chosen, or else would newly cover. Weights are whole
    /// numbers, so these sums never drift.
    score: f64,
    inverse_cost: f32,
    /// The step at which it last came or went.
    stamp: u32,
}

impl Column {
    /// Its score per cost, as an integer of the same order.
    #[inline]
    fn merit(&self) -> u32 {
        (self.score as f32 * self.inverse_cost).to_bits()
    }

    /// Orders by `rank`, and then puts first the column that has been left alone longest.
    #[inline]
    fn key(&self, rank: u32) -> u64 {
        u64::from(rank) << 32 | u64::from(self.stamp)
    }
}

pub struct Weighting<'a> {
    matrix: &'a Matrix,
    rows: Vec<Row>,
    columns: Vec<Column>,
    open: IndexedSet,
    chosen: IndexedSet,
    cost: f64,
    step: u32,
    /// The chosen columns that the last addition relieved of a row.
    relieved: Vec<u32>,
    best: Snapshot,
    work: usize,
}

impl<'a> Weighting<'a> {
    /// Starts from the columns `start`, with these whole row weights.
    pub fn new(matrix: &'a Matrix, weights: &[f64], start: &[u32]) -> Self {
        let mut open = IndexedSet::new(matrix.rows());
        (0..matrix.rows() as u32).for_each(|row| open.insert(row));
        let column = |(rows, cost): (&[u32], &f64)| Column {
            score: rows.iter().map(|&row| weights[row as usize]).sum(),
            inverse_cost: cost.recip().min(1e20) as f32,
            stamp: 0,
        };
        let mut search = Self {
            matrix,
            rows: weights.iter().map(|&weight| Row { weight, times_covered: 0, coverers: 0 }).collect(),
            open,
            chosen: IndexedSet::new(matrix.columns()),
            cost: 0.0,
            columns: matrix.by_column.iter().zip(&matrix.costs).map(column).collect(),
            step: 0,
            relieved: Vec::new(),
            best: Snapshot::new(matrix.columns()),
            work: matrix.nonzeros(),
        };
        start.iter().for_each(|&column| search.add(column));
        search.step = MAX_REST;
        search
    }

    /// The cheapest cover that costs `target` or less among those met in `steps` steps, if any.
    /// It stops at one that costs `floor`.
    pub fn search(mut self, mut target: f64, floor: f64, steps: u32, run: &mut Run) -> Option<Vec<u32>> {
        let mut found = false;
        let mut added = u32::MAX;
        for _ in 0..steps {
            self.step += 1;
            while self.cost > target || self.open.members().is_empty() {
                if self.cost <= target {
                    self.best.save();
                    (found, target) = (true, self.matrix.units.below(self.cost));
                }
                let column = self.least_missed(added, &mut run.rng);
                self.remove(column);
            }
            if target < floor {
                break;
            }
            self.weigh_open_rows(&mut run.rng);
            added = self.most_wanted(&mut run.rng);
            self.add(added);
            if self.work >= POLL_EVERY {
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
    fn least_missed(&mut self, added: u32, rng: &mut Rng) -> u32 {
        let members = self.chosen.members();
        let key = |position: u32| {
            let column = &self.columns[position as usize];
            select_unpredictable(position == added, LAST, column.key(column.merit()))
        };
        if members.len() <= SCAN_LIMIT {
            self.work += members.len();
            return least(members.iter().copied(), key);
        }
        self.work += SAMPLE + self.relieved.len();
        let relieved = self.relieved.iter().copied().filter(|&column| self.chosen.contains(column));
        least(relieved.chain((0..SAMPLE).map(|_| pick(members, rng))), key)
    }

    /// The column of a random open row that gains the most weight per cost, and has not just left.
    fn most_wanted(&mut self, rng: &mut Rng) -> u32 {
        let candidates = self.matrix.columns_of(pick(self.open.members(), rng));
        self.work += candidates.len();
        let rested_since = self.step - rng.random_range(1..=MAX_REST);
        least(candidates.iter().copied(), |position| {
            let column = &self.columns[position as usize];
            column.key(select_unpredictable(column.stamp < rested_since, !column.merit(), u32::MAX))
        })
    }

    fn weigh_open_rows(&mut self, rng: &mut Rng) {
        let open = self.open.members();
        for place in 0..open.len().min(WEIGHED) {
            let row = if open.len() <= WEIGHED { open[place] } else { pick(open, rng) };
            self.rows[row as usize].weight += 1.0;
            self.work += shift(&mut self.columns, self.matrix.columns_of(row), 1.0);
        }
    }

    fn add(&mut self, column: u32) {
        let (matrix, score) = (self.matrix, self.columns[column as usize].score);
        self.relieved.clear();
        for &position in matrix.rows_of(column) {
            let row = &mut self.rows[position as usize];
            if row.times_covered == 0 {
                self.open.remove(position);
                self.work += shift(&mut self.columns, matrix.columns_of(position), -row.weight);
            } else if row.times_covered == 1 {
                self.columns[row.coverers as usize].score -= row.weight;
                self.relieved.push(row.coverers);
            }
            row.times_covered += 1;
            row.coverers ^= column;
        }
        self.chosen.insert(column);
        self.cost += matrix.cost(column);
        self.note(column, score);
    }

    fn remove(&mut self, column: u32) {
        let (matrix, score) = (self.matrix, self.columns[column as usize].score);
        for &position in matrix.rows_of(column) {
            let row = &mut self.rows[position as usize];
            row.times_covered -= 1;
            row.coverers ^= column;
            if row.times_covered == 0 {
                self.open.insert(position);
                self.work += shift(&mut self.columns, matrix.columns_of(position), row.weight);
            } else if row.times_covered == 1 {
                self.columns[row.coverers as usize].score += row.weight;
            }
        }
        self.chosen.remove(column);
        // Costs that are not whole leave rounding errors, which must not outlive the last column.
        self.cost = if self.chosen.members().is_empty() { 0.0 } else { self.cost - matrix.cost(column) };
        self.note(column, score);
    }

    /// What a column gained by coming is what it would lose by going, so it keeps its `score`.
    fn note(&mut self, column: u32, score: f64) {
        let moved = &mut self.columns[column as usize];
        (moved.score, moved.stamp) = (score, self.step);
        self.best.note(column);
        self.work += self.matrix.rows_of(column).len();
    }
}

/// Adds `amount` to the scores of the columns at `positions`, and returns the work.
#[inline]
fn shift(columns: &mut [Column], positions: &[u32], amount: f64) -> usize {
    positions.iter().for_each(|&position| columns[position as usize].score += amount);
    positions.len()
}

/// The one of least `key` among some columns. Which it is cannot be predicted, so the loop has no branch.
#[inline]
fn least(columns: impl Iterator<Item = u32>, key: impl Fn(u32) -> u64) -> u32 {
    let lesser = |best: (u64, u32), next: (u64, u32)| select_unpredictable(next.0 < best.0, next, best);
    columns.map(|column| (key(column), column)).fold((u64::MAX, 0), lesser).1
}
