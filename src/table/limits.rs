//! Ranges of allowed numbers.

use std::{
    fmt,
    ops::{Bound, RangeBounds},
};

use crate::{Error, Result, Value};

/// The numbers that a parameter or a cell may take.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limits(Bound<f64>, Bound<f64>);

impl Limits {
    /// Every finite number.
    pub const ANY: Self = Self(Bound::Unbounded, Bound::Unbounded);

    /// `low` or more.
    pub const fn at_least(low: f64) -> Self {
        Self(Bound::Included(low), Bound::Unbounded)
    }

    /// More than `low`.
    pub const fn above(low: f64) -> Self {
        Self(Bound::Excluded(low), Bound::Unbounded)
    }

    /// These limits, and `high` or less.
    #[must_use]
    pub const fn at_most(self, high: f64) -> Self {
        Self(self.0, Bound::Included(high))
    }

    /// These limits, and less than `high`.
    #[must_use]
    pub const fn below(self, high: f64) -> Self {
        Self(self.0, Bound::Excluded(high))
    }

    pub(crate) fn bounds(&self) -> (Bound<f64>, Bound<f64>) {
        (self.0, self.1)
    }

    pub(crate) fn check(&self, number: f64) -> Result<f64> {
        if (self.0, self.1).contains(&number) {
            return Ok(number);
        }
        Err(Error::input(format!("{} is out of range: it must be {self}", Value::from(number))))
    }
}

impl fmt::Display for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let phrase = |bound, included, excluded| match bound {
            Bound::Included(number) => Some(format!("{included} {}", Value::from(number))),
            Bound::Excluded(number) => Some(format!("{excluded} {}", Value::from(number))),
            Bound::Unbounded => None,
        };
        let ends = [phrase(self.0, "at least", "above"), phrase(self.1, "at most", "below")];
        f.write_str(&ends.into_iter().flatten().collect::<Vec<_>>().join(" and "))
    }
}
