//! Matrices stored in strips of columns that fit SIMD registers, and the recurrence that fills the
//! delta tables.

pub const STRIP: usize = 16;
/// A probability that cannot change an `f64` sum.
pub const NEGLIGIBLE: f64 = 1e-16;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Strip(pub [f64; STRIP]);

/// Stored strip after strip, each with all the rows; the last strip is padded with zeros.
#[derive(Clone)]
pub struct Matrix {
    rows: usize,
    strips: Vec<Strip>,
}

/// One step of a recurrence: row `to` is row `endpoint` of the terms, plus `absent` times the row of the
/// step before.
#[derive(Clone, Copy)]
pub struct Step {
    pub to: usize,
    pub endpoint: usize,
    pub absent: f64,
}

impl Matrix {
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
                let [a, b, c, d] = [row(0), row(1), row(2), row(3)];
                for column in 0..STRIP {
                    out[column].0[quarter..quarter + 4]
                        .copy_from_slice(&[a[column], b[column], c[column], d[column]]);
                }
            }
        }
    }
}

/// Solves the cyclic recurrence `table[to] = terms[endpoint] + absent * table[to of the step before]`.
/// The first loop finds the row of the last step, from which the second loop starts.
#[inline(always)]
pub fn solve_recurrence(steps: &[Step], terms: &[Strip], table: &mut [Strip]) {
    let (mut value, mut all_absent) = ([0.0; STRIP], 1.0);
    for step in steps.iter().rev() {
        let term = &terms[step.endpoint].0;
        for column in 0..STRIP {
            value[column] += all_absent * term[column];
        }
        all_absent *= step.absent;
        if all_absent < NEGLIGIBLE {
            break;
        }
    }
    // Further laps of the tour make a geometric series.
    let laps = 1.0 / (1.0 - all_absent);
    for own in &mut value {
        *own *= laps;
    }

    for step in steps {
        let term = &terms[step.endpoint].0;
        for column in 0..STRIP {
            value[column] = term[column] + step.absent * value[column];
        }
        table[step.to].0 = value;
    }
}
