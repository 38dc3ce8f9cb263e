//! TSPLIB's distance functions, computed on demand so that memory stays linear.

use std::ops::ControlFlow;

use crate::{
    choice,
    formats::places::{EARTH_RADIUS, for_each_near_pair},
    text::warning::warn,
};

choice! {
    /// Whether distances are whole numbers.
    pub enum Metric {
        /// Rounded by the file's TSPLIB rule, or else to the nearest whole number.
        Rounded = "rounded",
        /// Not rounded.
        Exact = "exact",
    }
}

/// x, y and z; z is 0 in the plane.
pub(crate) type Point = [f64; 3];

/// How a distance follows from two points.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rule {
    Euclidean,
    /// Euclidean, rounded up.
    Ceiling,
    Manhattan,
    Maximum,
    /// Euclidean over the root of 10, rounded up.
    Att,
    /// Kilometres on a sphere, from latitude and longitude written as DDD.MM.
    Geographic,
    /// Metres along the Earth between two points of its surface, which are given in space.
    GreatCircle,
    /// The time that a diffractometer's three motors take, at equal or at unequal speeds.
    Xray1,
    Xray2,
}

/// The distance from any node to any other, by position. A node is at 0 from itself.
#[derive(Debug, Clone)]
pub(crate) enum Distances {
    Points { points: Vec<Point>, rule: Rule, metric: Metric },
    Matrix { nodes: usize, entries: Vec<f64> },
}

impl Distances {
    /// Straight-line distances in the plane.
    pub fn euclidean(points: &[(f64, f64)], metric: Metric) -> Self {
        let points = points.iter().map(|&(x, y)| [x, y, 0.0]).collect();
        Self::Points { points, rule: Rule::Euclidean, metric }
    }

    /// Applies the user's `metric`; `None` keeps the file's own rule.
    pub fn with_metric(mut self, chosen: Option<Metric>) -> Self {
        match (&mut self, chosen) {
            (Self::Points { metric, .. }, Some(chosen)) => *metric = chosen,
            (Self::Matrix { entries, .. }, Some(Metric::Rounded)) => {
                entries.iter_mut().for_each(|entry| *entry = nearest(*entry));
            }
            _ => {}
        }
        self
    }

    /// Warns if, under the `chosen` metric, two nodes at different places get the distance 0.
    pub fn warn_of_zeros(&self, chosen: Option<Metric>, file: &str) {
        let has_zeros = match self {
            Self::Matrix { entries, .. } => {
                chosen == Some(Metric::Rounded) && entries.iter().any(|&entry| entry > 0.0 && entry < 0.5)
            }
            Self::Points { points, rule, metric } => {
                chosen.unwrap_or(*metric) == Metric::Rounded && rule.rounds_to_zero(points)
            }
        };
        if has_zeros {
            warn(file, "rounding makes some distances 0; to keep them, use `--set metric=exact`");
        }
    }

    pub fn is_geographic(&self) -> bool {
        matches!(self, Self::Points { rule: Rule::GreatCircle, .. })
    }

    pub fn nodes(&self) -> usize {
        match self {
            Self::Points { points, .. } => points.len(),
            Self::Matrix { nodes, .. } => *nodes,
        }
    }

    #[inline]
    pub fn between(&self, from: usize, to: usize) -> f64 {
        match self {
            Self::Matrix { nodes, entries } => entries[from * nodes + to],
            Self::Points { .. } if from == to => 0.0,
            Self::Points { points, rule, metric } => {
                let exact = rule.exact(&points[from], &points[to]);
                if *metric == Metric::Exact { exact } else { rule.round(exact) }
            }
        }
    }

    /// Every distance, row by row.
    pub fn to_matrix(&self) -> Vec<f64> {
        let nodes = self.nodes();
        (0..nodes).flat_map(|from| (0..nodes).map(move |to| self.between(from, to))).collect()
    }

    pub fn is_symmetric(&self) -> bool {
        let row_is_mirrored = |a| (0..a).all(|b| self.between(a, b) == self.between(b, a));
        matches!(self, Self::Points { .. }) || (0..self.nodes()).all(row_is_mirrored)
    }
}

impl Rule {
    fn rounds_to_zero(self, points: &[Point]) -> bool {
        let may_be_near =
            matches!(self, Self::Euclidean | Self::Manhattan | Self::Maximum | Self::GreatCircle);
        if !may_be_near || points.iter().flatten().all(|value| value.fract() == 0.0) {
            return false;
        }
        let mut distinct = points.to_vec();
        distinct.sort_unstable_by_key(|point| point.map(|value| (value + 0.0).to_bits()));
        distinct.dedup();
        let check = |a: usize, b: usize| match self.round(self.exact(&distinct[a], &distinct[b])) {
            0.0 => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        };
        for_each_near_pair(&distinct, 0.5, check).is_break()
    }

    #[inline]
    fn exact(self, a: &Point, b: &Point) -> f64 {
        let (dx, dy, dz) = ((a[0] - b[0]).abs(), (a[1] - b[1]).abs(), (a[2] - b[2]).abs());
        let turn = || dx.min((dx - 360.0).abs());
        match self {
            Self::Euclidean | Self::Ceiling => (dx * dx + dy * dy + dz * dz).sqrt(),
            Self::Manhattan => dx + dy + dz,
            Self::Maximum => dx.max(dy).max(dz),
            Self::Att => ((dx * dx + dy * dy) / 10.0).sqrt(),
            Self::Geographic => geographic(a, b),
            Self::GreatCircle => {
                let half_chord = (dx * dx + dy * dy + dz * dz).sqrt() / 2.0;
                2.0 * EARTH_RADIUS * libm::asin((half_chord / EARTH_RADIUS).min(1.0))
            }
            Self::Xray1 => 100.0 * turn().max(dy).max(dz),
            Self::Xray2 => 100.0 * (turn() / 1.25).max(dy / 1.5).max(dz / 1.15),
        }
    }

    #[inline]
    fn round(self, exact: f64) -> f64 {
        match self {
            Self::Ceiling | Self::Att => truncated(exact) + f64::from(truncated(exact) < exact),
            Self::Geographic => truncated(exact + 1.0),
            _ => nearest(exact),
        }
    }
}

/// `f64::trunc` is a library call on baseline x86-64; this is two instructions.
#[inline]
fn truncated(number: f64) -> f64 {
    number as i64 as f64
}

#[inline]
fn nearest(distance: f64) -> f64 {
    truncated(distance + 0.5)
}

/// A DDD.MM coordinate in radians. TSPLIB's manual rounds to get the degrees, but its own check
/// value for gr666 needs truncation, and its own short value of pi.
#[allow(clippy::approx_constant)]
fn radians(coordinate: f64) -> f64 {
    let degrees = truncated(coordinate);
    3.141592 * (degrees + 5.0 * (coordinate - degrees) / 3.0) / 180.0
}

fn geographic(a: &Point, b: &Point) -> f64 {
    const RADIUS: f64 = 6378.388;
    let (latitude_a, latitude_b) = (radians(a[0]), radians(b[0]));
    let c1 = libm::cos(radians(a[1]) - radians(b[1]));
    let c2 = libm::cos(latitude_a - latitude_b);
    let c3 = libm::cos(latitude_a + latitude_b);
    RADIUS * libm::acos((0.5 * ((1.0 + c1) * c2 - (1.0 - c1) * c3)).clamp(-1.0, 1.0))
}
