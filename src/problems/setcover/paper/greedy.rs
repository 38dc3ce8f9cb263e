//! Lazy greedy construction (recalled from Minoux, 1978), and the removal of redundant columns.
//!
//! Each greedy method supplies a score for a column. The gains are updated after every pick, but a heap
//! entry is updated only when it reaches the top.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, binary_heap::PeekMut},
};

use crate::{
    Outcome, Run,
    problems::setcover::{Cover, SetCover, instance::matrix::Matrix},
};

/// Work between two checks of the time limit.
const CLOCK_CHECK_INTERVAL: usize = 1 << 18;

/// What a column would newly cover.
#[derive(Clone, Copy)]
pub struct Gain {
    pub rows: u32,
    /// The sum of those rows' weights.
    pub weight: f64,
}

/// A cover under construction.
pub struct Greedy<'a> {
    matrix: &'a Matrix,
    row_weights: &'a [f64],
    gains: Vec<Gain>,
    covered: Vec<bool>,
    uncovered: usize,
    picks: Vec<u32>,
    work: usize,
}

impl<'a> Greedy<'a> {
    /// An empty cover, for rows with these weights.
    pub fn new(matrix: &'a Matrix, row_weights: &'a [f64]) -> Self {
        let gain = |rows: &[u32]| Gain {
            rows: rows.len() as u32,
            weight: rows.iter().map(|&row| row_weights[row as usize]).sum(),
        };
        Self {
            matrix,
            row_weights,
            gains: matrix.by_column.iter().map(gain).collect(),
            covered: vec![false; matrix.rows()],
            uncovered: matrix.rows(),
            picks: Vec::new(),
            work: matrix.nonzeros(),
        }
    }

    pub fn gain(&self, column: u32) -> Gain {
        self.gains[column as usize]
    }

    pub fn is_covered(&self, row: u32) -> bool {
        self.covered[row as usize]
    }

    pub fn take(&mut self, column: u32) {
        self.picks.push(column);
        self.work += self.matrix.rows_of(column).len();
        for &row in self.matrix.rows_of(column) {
            if std::mem::replace(&mut self.covered[row as usize], true) {
                continue;
            }
            self.uncovered -= 1;
            self.work += self.matrix.columns_of(row).len();
            let weight = self.row_weights[row as usize];
            for &other in self.matrix.columns_of(row) {
                let gain = &mut self.gains[other as usize];
                gain.rows -= 1;
                gain.weight -= weight;
            }
        }
    }

    /// Takes the column of highest `score`, the first on a tie, until every row is covered, and returns the
    /// picks in order. A score of `None` removes a column from the candidates permanently.
    ///
    /// A score must never rise. A top entry that is up to date is then the true maximum.
    pub fn complete(mut self, run: &mut Run, score: impl Fn(&Self, u32) -> Option<f64>) -> Vec<u32> {
        let entry = |greedy: &Self, column| Some((rank(score(greedy, column)?), Reverse(column)));
        let columns = 0..self.matrix.columns() as u32;
        let mut heap: BinaryHeap<_> = columns.filter_map(|column| entry(&self, column)).collect();
        while self.uncovered > 0 {
            let mut top = heap.peek_mut().expect("an uncovered row keeps a candidate");
            match entry(&self, top.1.0) {
                Some(fresh) if fresh < *top => *top = fresh,
                Some(_) => self.take(PeekMut::pop(top).1.0),
                None => drop(PeekMut::pop(top)),
            }
            self.work += 1;
            if self.work >= CLOCK_CHECK_INTERVAL {
                run.spend(std::mem::take(&mut self.work) as f64);
                if run.out_of_time() {
                    self.finish_with_cheapest_columns();
                }
            }
        }
        run.spend(self.work as f64);
        self.picks
    }

    fn finish_with_cheapest_columns(&mut self) {
        for (row, column) in self.matrix.cheapest_columns().enumerate() {
            if !self.covered[row] {
                self.picks.push(column);
                self.matrix.rows_of(column).iter().for_each(|&row| self.covered[row as usize] = true);
            }
        }
        self.uncovered = 0;
    }
}

/// An integer key that sorts in the same order as `score`.
pub fn rank(score: f64) -> i64 {
    // Adding zero turns -0 into 0.
    let bits = (score + 0.0).to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

/// Chvatal's greedy: repeatedly takes the column with the least cost per newly covered row.
pub fn chvatal(matrix: &Matrix, run: &mut Run) -> Vec<u32> {
    // Division is correctly rounded, so equal ratios tie exactly.
    Greedy::new(matrix, &vec![0.0; matrix.rows()]).complete(run, |greedy, column| {
        let rows = greedy.gain(column).rows;
        (rows > 0).then(|| -matrix.cost(column) / f64::from(rows))
    })
}

/// Orders columns as pruning visits them: by falling cost, then rising index.
pub fn sort_for_pruning(matrix: &Matrix, columns: &mut [u32]) {
    columns.sort_unstable_by(|&a, &b| matrix.cost(b).total_cmp(&matrix.cost(a)).then(a.cmp(&b)));
}

/// Removes each column whose rows are all covered by other columns, the most expensive first.
pub fn pruned(matrix: &Matrix, mut columns: Vec<u32>, run: &mut Run) -> Vec<u32> {
    let mut times_covered = vec![0u32; matrix.rows()];
    for &column in &columns {
        matrix.rows_of(column).iter().for_each(|&row| times_covered[row as usize] += 1);
        run.spend(2.0 * matrix.rows_of(column).len() as f64);
    }
    sort_for_pruning(matrix, &mut columns);
    columns.retain(|&column| {
        let needed = matrix.rows_of(column).iter().any(|&row| times_covered[row as usize] < 2);
        if !needed {
            matrix.rows_of(column).iter().for_each(|&row| times_covered[row as usize] -= 1);
        }
        needed
    });
    columns
}

impl SetCover {
    /// The outcome of a run that chose `columns`, less the redundant ones if `prune` is set.
    pub(in crate::problems::setcover) fn outcome(
        &self,
        columns: Vec<u32>,
        prune: bool,
        run: &mut Run,
    ) -> Outcome<Cover> {
        let columns = if prune { pruned(&self.matrix, columns, run) } else { columns };
        Outcome::new(Cover::new(columns.into_iter().map(|column| column as usize)))
    }
}
