//! Times, as a record stores them.

use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};

/// An `f32` of which an `Option` takes no more room. It holds the inverted bits, which are 0 only for a NaN.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(from = "f32", into = "f32")]
pub struct Seconds(NonZeroU32);

impl From<f32> for Seconds {
    fn from(seconds: f32) -> Self {
        Self(NonZeroU32::new(!seconds.to_bits()).unwrap_or(NonZeroU32::MIN))
    }
}

impl From<Seconds> for f32 {
    fn from(seconds: Seconds) -> Self {
        Self::from_bits(!seconds.0.get())
    }
}

pub fn to_the_microsecond(seconds: f64) -> f64 {
    (seconds * 1e6).round() / 1e6
}

/// A stored time as an `f64`, without the false digits that a plain cast would add.
/// From 8 s on, an `f32` is coarser than a microsecond, so its shortest decimal form is used.
#[inline]
pub fn widened(seconds: f32) -> f64 {
    let rounded = |scale: f64| (f64::from(seconds) * scale + 0.5) as u64 as f64 / scale;
    if !(0.0..1e12).contains(&seconds) {
        return seconds.into();
    }
    let mut coarser = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5].into_iter().filter(|_| seconds >= 8.0).map(rounded);
    coarser.find(|&own| own as f32 == seconds).unwrap_or_else(|| rounded(1e6))
}
