//! Tables of numbers stored in strips that fit vector registers, and the one recurrence that fills them.

use std::array;

pub const STRIP: usize = 16;
/// A probability that cannot change an `f64` sum.
pub const NEGLIGIBLE: f64 = 1e-16;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Strip(pub [f64; STRIP]);

/// Stored strip after strip, each with all the rows; the last strip is padded with zeros.
#[derive(Clone)]
pub struct Grid {
    rows: usize,
    strips: Vec<Strip>,
}

/// A step round the tour: the view from gap `to` meets `face` and, if that block is absent, goes on
/// as the view of the step before.
#[derive(Clone, Copy)]
pub struct Step {
    pub to: usize,
    pub face: usize,
    pub absent: f64,
}

impl Grid {
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { rows, strips: vec![Strip::default(); rows * columns.div_ceil(STRIP)] }
    }

    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.strips[column / STRIP * self.rows + row].0[column % STRIP]
    }

    pub fn set(&mut self, row: usize, column: usize, value: f64) {
        self.strips[column / STRIP * self.rows + row].0[column % STRIP] = value;
    }

    #[inline(always)]
    pub fn strips(&self) -> impl Iterator<Item = &[Strip]> {
        self.strips.chunks_exact(self.rows)
    }

    #[inline(always)]
    pub fn strips_mut(&mut self) -> impl Iterator<Item = &mut [Strip]> {
        self.strips.chunks_exact_mut(self.rows)
    }

    /// One strip of the transposed table: for each column, its values in the rows of that strip.
    #[inline(always)]
    pub fn transpose_strip(&self, strip: usize, transposed: &mut [Strip]) {
        for (rows, out) in self.strips().zip(transposed.as_chunks_mut::<STRIP>().0) {
            for quarter in (0..STRIP).step_by(4).filter(|quarter| strip * STRIP + quarter < self.rows) {
                let row = |offset: usize| &rows[(strip * STRIP + quarter + offset).min(self.rows - 1)].0;
                let [a, b, c, d] = array::from_fn(row);
                for column in 0..STRIP {
                    out[column].0[quarter..quarter + 4]
                        .copy_from_slice(&[a[column], b[column], c[column], d[column]]);
                }
            }
        }
    }
}

/// Solves `table[to] = terms[face] + absent * table[to of the step before]` round the cycle of `steps`.
#[inline(always)]
pub fn recur(steps: &[Step], terms: &[Strip], table: &mut [Strip]) {
    let (mut view, mut all_absent) = ([0.0; STRIP], 1.0);
    for step in steps.iter().rev() {
        let term = &terms[step.face].0;
        (0..STRIP).for_each(|column| view[column] += all_absent * term[column]);
        all_absent *= step.absent;
        if all_absent < NEGLIGIBLE {
            break;
        }
    }
    // Further rounds of the tour make a geometric series.
    let rounds = 1.0 / (1.0 - all_absent);
    (0..STRIP).for_each(|column| view[column] *= rounds);

    for step in steps {
        let term = &terms[step.face].0;
        (0..STRIP).for_each(|column| view[column] = term[column] + step.absent * view[column]);
        table[step.to].0 = view;
    }
}
