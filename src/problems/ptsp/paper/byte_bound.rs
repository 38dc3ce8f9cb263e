//! The first 64 terms of equation 4 at once, from distances that are rounded down to one byte.
//!
//! A city's distances fit in two or four vectors. One byte shuffle then looks up its distances to the 64
//! cities that follow it in the tour, which are its arcs in L_0 to L_63. The result is only a lower bound
//! by which tours are discarded early, so no result depends on whether a processor uses it.

use fearless_simd::{Level, Simd, dispatch, prelude::*, u8x64, u16x32};

const TERMS: usize = 64;
/// A city must fit in a byte. A sum of this many bytes fits in 16 bits, too.
const MAX_CITIES: usize = 256;

pub struct ByteBound {
    level: Level,
    /// The distances from each city to the cities below 128, and to the others.
    near: Vec<ByteTable>,
    far: Vec<ByteTable>,
    /// What a unit of L_r adds to the expected length: for even r, and for odd r.
    weights: [[f64; TERMS / 2]; 2],
    /// The tour, and then its start again.
    cities: [u8; MAX_CITIES + TERMS],
}

#[derive(Clone)]
#[repr(align(64))]
struct ByteTable([[u8; 64]; 2]);

impl ByteBound {
    /// `table` has the distances row by row, and `weights` says what a unit of each L_r adds. Without the
    /// shuffles of AVX-512, this bound would save no time.
    pub fn if_fast(cities: usize, table: &[u16], weights: &[f64]) -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        let is_fast = Level::new().as_avx512().is_some();
        #[cfg(not(target_arch = "x86_64"))]
        let is_fast = false;
        (is_fast && cities <= MAX_CITIES).then(|| Self::new(cities, table, weights))
    }

    fn new(cities: usize, table: &[u16], weights: &[f64]) -> Self {
        let unit = table.iter().max().map_or(1, |longest| longest / 256 + 1);
        let rows = |first: usize| {
            let row = |from: usize| {
                let mut row = ByteTable([[0; 64]; 2]);
                let distances = table[from * cities..][..cities].iter().skip(first);
                for (byte, distance) in row.0.as_flattened_mut().iter_mut().zip(distances) {
                    *byte = (distance / unit) as u8;
                }
                row
            };
            if first < cities { (0..cities).map(row).collect() } else { Vec::new() }
        };
        let weight = |r: usize| weights.get(r).map_or(0.0, |weight| weight * f64::from(unit));
        let weights = [0, 1].map(|parity| std::array::from_fn(|half| weight(2 * half + parity)));
        Self { level: Level::new(), near: rows(0), far: rows(128), weights, cities: [0; MAX_CITIES + TERMS] }
    }

    /// A lower bound on the tour's expected length.
    pub fn of(&mut self, tour: &[usize]) -> f64 {
        dispatch!(self.level, simd => self.sum(simd, tour))
    }

    #[inline(always)]
    fn sum<S: Simd>(&mut self, simd: S, tour: &[usize]) -> f64 {
        let n = tour.len();
        for (byte, &city) in self.cities.iter_mut().zip(tour) {
            *byte = city as u8;
        }
        // With fewer than 64 cities this copies some leftovers too, but their terms have no weight.
        self.cities.copy_within(..TERMS, n);

        let (mut even, mut odd) = (u16x32::splat(simd, 0), u16x32::splat(simd, 0));
        for (&city, following) in tour.iter().zip(self.cities[1..].windows(TERMS)) {
            let following = u8x64::from_slice(simd, following);
            let mut arcs = look_up(simd, &self.near[city], following);
            if let Some(far) = self.far.get(city) {
                arcs = following.simd_lt(128).select(arcs, look_up(simd, far, following));
            }
            let pairs: u16x32<S> = arcs.bitcast();
            (even, odd) = (even + (pairs & 0xff), odd + (pairs >> 8));
        }
        let mut sums = [0.0; 8];
        for (lengths, weights) in [even.to_array(), odd.to_array()].iter().zip(&self.weights) {
            for (lengths, weights) in lengths.as_chunks::<8>().0.iter().zip(weights.as_chunks::<8>().0) {
                for lane in 0..8 {
                    sums[lane] += f64::from(lengths[lane]) * weights[lane];
                }
            }
        }
        sums.iter().sum()
    }
}

#[inline(always)]
fn look_up<S: Simd>(simd: S, ByteTable([low, high]): &ByteTable, cities: u8x64<S>) -> u8x64<S> {
    u8x64::load_array_ref(simd, low).concat_swizzle_dyn(u8x64::load_array_ref(simd, high), cities & 127)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, seq::SliceRandom};

    use super::*;
    use crate::Rng;

    #[test]
    fn the_bound_is_the_plain_sum_of_the_rounded_distances() {
        let rng = &mut Rng::seed_from_u64(1);
        for n in [2, 3, 40, 64, 65, 128, 129, 256] {
            let mut table: Vec<u16> = (0..n * n).map(|_| rng.random()).collect();
            table[1] = u16::MAX;
            let weights: Vec<f64> = (1..n).map(|_| f64::from(rng.random_range(1..9))).collect();
            let (mut bound, mut tour) = (ByteBound::new(n, &table, &weights), Vec::from_iter(0..n));
            for level in [Level::new(), Level::baseline()] {
                tour.shuffle(rng);
                let arc =
                    |at: usize, r: usize| f64::from(table[tour[at] * n + tour[(at + r + 1) % n]] & 0xff00);
                let term = |r: usize| weights[r] * (0..n).map(|at| arc(at, r)).sum::<f64>();
                bound.level = level;
                assert_eq!(bound.of(&tour), (0..TERMS.min(n - 1)).map(term).sum::<f64>(), "{n} cities");
            }
        }
    }
}
