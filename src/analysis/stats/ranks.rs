//! Ranks, and what counts as a tie.

use std::{hint::select_unpredictable, ops::Deref, sync::Arc};

/// Two sums of the same terms in another order differ by far less than this fraction.
const TIE_TOLERANCE: f64 = 1e-9;

/// Whether two values are equal but for rounding.
#[inline]
pub fn tied(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= TIE_TOLERANCE * a.abs().min(b.abs())
}

/// A sample with its rising order. It is sorted once, however many other samples it is ranked with.
#[derive(Debug, Clone, Default)]
pub struct Ordered {
    values: Arc<[f64]>,
    order: Arc<[u32]>,
}

impl<T: Into<Arc<[f64]>>> From<T> for Ordered {
    fn from(values: T) -> Self {
        let values = values.into();
        Self { order: rising_order(&values).into(), values }
    }
}

impl Deref for Ordered {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.values
    }
}

/// The positions of the values, from the least. Equal values keep their order.
pub fn rising_order(values: &[f64]) -> Vec<u32> {
    let mut order = Vec::from_iter(0..values.len() as u32);
    order.sort_by(|&a, &b| values[a as usize].total_cmp(&values[b as usize]));
    order
}

pub struct Ranks {
    /// From 1 for the least value. Tied values share the mean of their ranks.
    pub ranks: Vec<f64>,
    /// The sum of t³ - t over the groups of t tied values, which corrects a test's variance.
    pub tie_term: f64,
}

impl Ranks {
    pub fn of(values: &[f64]) -> Self {
        Self::of_rising(&Vec::from_iter(
            rising_order(values).into_iter().map(|at| (values[at as usize], at as usize)),
        ))
    }

    /// Of the values of `a` and then those of `b`.
    pub fn of_both(a: &Ordered, b: &Ordered) -> Self {
        let rising = |own: &Ordered, first: usize| {
            Vec::from_iter(own.order.iter().map(|&at| (own[at as usize], first + at as usize)))
        };
        let (a, b) = (rising(a, 0), rising(b, a.len()));
        let (mut both, mut i, mut j) = (Vec::with_capacity(a.len() + b.len()), 0, 0);
        while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
            let is_first = x.0 <= y.0;
            both.push(*select_unpredictable(is_first, x, y));
            (i, j) = (i + usize::from(is_first), j + usize::from(!is_first));
        }
        both.extend(a[i..].iter().chain(&b[j..]));
        Self::of_rising(&both)
    }

    /// Each value comes with its position.
    fn of_rising(values: &[(f64, usize)]) -> Self {
        let mut ranked = Self { ranks: vec![0.0; values.len()], tie_term: 0.0 };
        let mut below = 0.0;
        for group in values.chunk_by(|a, b| tied(a.0, b.0)) {
            let size = f64::from(group.len() as u32);
            for &(_, position) in group {
                ranked.ranks[position] = below + (size + 1.0) / 2.0;
            }
            ranked.tie_term += size * size * size - size;
            below += size;
        }
        ranked
    }
}
