//! The expected length of an a priori tour (equations 3 and 4) and its lower bound (equation 7).
//!
//! With i and j positions in the tour, and k running from i forwards to j, ends excluded:
//!
//! ```text
//! E = sum_{i != j} d(i,j) p_i p_j prod_k (1 - p_k)        (3)
//! E = p^2 sum_{r=0..n-2} q^r L_r                          (4), for one p and q = 1 - p
//! ```
//!
//! L_r is the total length of the arcs that skip r cities of the tour.

use super::Ptsp;
use crate::Table;

/// A term below this share of a sum cannot change it in an `f64`.
const NEGLIGIBLE_SHARE: f64 = 1e-17;

impl Ptsp {
    /// The expected length of a tour through distinct cities, exact to floating-point precision.
    ///
    /// An arc is driven if both its ends are present and every city between them is absent. The sum
    /// stops where the arcs that remain cannot change it, so it takes about 45 n / p steps, or n² if
    /// that is less.
    pub fn expected_length(&self, tour: &[usize]) -> f64 {
        let p = &self.probabilities;
        let arcs_from = |position: usize| {
            let (from, mut length, mut all_absent) = (tour[position], 0.0, 1.0);
            for &to in tour[position + 1..].iter().chain(&tour[..position]) {
                length += all_absent * p[to] * self.distance(from, to);
                all_absent *= 1.0 - p[to];
                if all_absent * self.diameter <= NEGLIGIBLE_SHARE * length {
                    break;
                }
            }
            p[from] * length
        };
        (0..tour.len()).map(arcs_from).sum()
    }

    /// L_r: the length of the subtours that skip `skipped` cities at each step. L_0 is the tour's own.
    pub(super) fn subtour_length(&self, tour: &[usize], skipped: usize) -> f64 {
        subtour_arcs(tour, skipped).map(|(from, to)| self.distance(from, to)).sum()
    }

    /// The terms of equation 4 for the first `subtours` values of r.
    pub(super) fn subtour_table(&self, tour: &[usize]) -> Table {
        let mut table = Table::new(["r", "cycles", "length", "weight", "contribution"]);
        for skipped in 0..self.subtours {
            let length = self.subtour_length(tour, skipped);
            let weight = self.common_probability.map(|p| subtour_weight(p, skipped));
            let contribution = weight.map(|weight| weight * length);
            table.push([
                skipped.into(),
                subtour_cycles(tour, skipped).into(),
                length.into(),
                weight.into(),
                contribution.into(),
            ]);
        }
        table
    }

    /// p L_TSP (1 - q^(n-1)), if the optimal TSP length is known.
    pub(super) fn lower_bound(&self) -> Option<f64> {
        let p = self.common_probability?;
        Some(p * self.tsp_optimum? * (1.0 - libm::pow(1.0 - p, (self.cities() - 1) as f64)))
    }
}

/// The arcs of L_r, one from each city in tour order.
pub fn subtour_arcs(tour: &[usize], skipped: usize) -> impl Iterator<Item = (usize, usize)> {
    tour.iter().copied().zip(tour.iter().copied().cycle().skip(skipped + 1))
}

/// p² q^r: the probability that an arc of L_r is driven.
pub fn subtour_weight(p: f64, skipped: usize) -> f64 {
    p * p * libm::pow(1.0 - p, skipped as f64)
}

/// The number of cycles in L_r: gcd(n, r + 1).
pub fn subtour_cycles(tour: &[usize], skipped: usize) -> usize {
    (1..=skipped + 1).rfind(|&k| tour.len().is_multiple_of(k) && (skipped + 1).is_multiple_of(k)).unwrap_or(1)
}
