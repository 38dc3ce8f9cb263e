//! A small covering array of strength 2, found by local search.
//!
//! A row is a set of readings. For any two readings that are not rivals, some row must have both, and some
//! row must have the first while it leaves the second's choice as written. The row with no reading is the
//! spec itself, so it is not part of the array.

use rand::RngExt;

use crate::Rng;

/// A set of readings, one bit each.
pub type ReadingSet = u128;

pub const MAX_READINGS: usize = ReadingSet::BITS as usize;
/// Moves tried for each size of the array. A large array gets fewer, since each costs more.
const MAX_MOVES: usize = 4000;
const MAX_ROW_VISITS: usize = 50_000;
/// A move that opens n more gaps than it closes is taken with probability 1 / ODDS^n.
const ODDS: u32 = 3;
/// If the rows do not suffice, a pair that never meets outweighs so many other gaps.
const MEETING_WEIGHT: u32 = 1000;

pub struct Constraints {
    /// For each reading, those that cannot share a row with it, itself included.
    pub rivals: Vec<ReadingSet>,
    /// Larger sets that no row may contain.
    pub forbidden: Vec<ReadingSet>,
}

/// What no row has yet: `reading` with `other`, or with `other`'s choice as written.
#[derive(Clone, Copy)]
struct Gap {
    reading: usize,
    other: usize,
    together: bool,
}

/// For each reading, the others that it has not met, and those that it has not met as written.
struct Gaps(Vec<[ReadingSet; 2]>);

pub fn members(mut row: ReadingSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (row != 0).then(|| row.trailing_zeros() as usize)?;
        row &= row - 1;
        Some(first)
    })
}

impl Constraints {
    pub fn forbid(&mut self, set: ReadingSet) {
        if set.count_ones() == 2 {
            members(set).for_each(|reading| self.rivals[reading] |= set);
        } else {
            self.forbidden.push(set);
        }
    }

    /// At most `at_most` distinct rows. Those of one reading are dropped, since each reading runs alone anyway.
    pub fn cover(&self, at_most: usize, rng: &mut Rng) -> Vec<ReadingSet> {
        let mut rows = Vec::new();
        while rows.len() < at_most
            && let Some(gap) = self.gaps(&rows).pick(rng)
        {
            rows.push(self.close(0, gap));
            rows = self.improve(rows, 1, rng);
        }
        rows = self.improve(rows, MEETING_WEIGHT, rng);
        rows.retain(|row| row.count_ones() > 1);
        rows.sort_by_key(|row| (row.count_ones(), *row));
        rows.dedup();
        rows
    }

    /// The best array of this size that a Metropolis walk visits. Each move closes one gap in one row.
    fn improve(&self, mut rows: Vec<ReadingSet>, weight: u32, rng: &mut Rng) -> Vec<ReadingSet> {
        let mut gaps = self.gaps(&rows);
        let mut best = (gaps.cost(weight), rows.clone());
        for _ in 0..MAX_ROW_VISITS.checked_div(rows.len()).unwrap_or(0).min(MAX_MOVES) {
            let Some(gap) = gaps.pick(rng) else { break };
            let position = rng.random_range(0..rows.len() as u32) as usize;
            let (before, after) = (rows[position], self.close(rows[position], gap));
            if self.forbidden.iter().any(|set| set & !after == 0) {
                continue;
            }
            rows[position] = after;
            let moved = self.gaps(&rows);
            let cost = moved.cost(weight);
            if (gaps.cost(weight)..cost).all(|_| rng.random_range(0..ODDS) == 0) {
                gaps = moved;
                if cost < best.0 {
                    best = (cost, rows.clone());
                }
            } else {
                rows[position] = before;
            }
        }
        best.1
    }

    fn close(&self, row: ReadingSet, Gap { reading, other, together }: Gap) -> ReadingSet {
        row & !self.rivals[reading] & !self.rivals[other] | 1 << reading | ReadingSet::from(together) << other
    }

    fn gaps(&self, rows: &[ReadingSet]) -> Gaps {
        let all = self.rivals.iter().fold(0, |all, rivals| all | rivals);
        let mut gaps: Vec<[ReadingSet; 2]> = self.rivals.iter().map(|rivals| [all & !rivals; 2]).collect();
        for &row in rows {
            let changed = members(row).fold(0, |changed, reading| changed | self.rivals[reading]);
            for reading in members(row) {
                gaps[reading][0] &= !row;
                gaps[reading][1] &= changed;
            }
        }
        Gaps(gaps)
    }
}

impl Gaps {
    fn cost(&self, weight: u32) -> u32 {
        self.0.iter().map(|[unmet, unparted]| weight * unmet.count_ones() + unparted.count_ones()).sum()
    }

    fn pick(&self, rng: &mut Rng) -> Option<Gap> {
        let count = Some(self.cost(1)).filter(|&count| count > 0)?;
        let of_reading = |(reading, &[unmet, unparted]): (usize, &[ReadingSet; 2])| {
            let gap = move |together| move |other| Gap { reading, other, together };
            members(unmet).map(gap(true)).chain(members(unparted).map(gap(false)))
        };
        self.0.iter().enumerate().flat_map(of_reading).nth(rng.random_range(0..count) as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::seeded;

    /// Factors with so many readings each, beside the level as written.
    fn factors(sizes: &[usize]) -> Constraints {
        let mut rivals = Vec::new();
        for &size in sizes {
            rivals.extend(vec![((1 << size) - 1) << rivals.len(); size]);
        }
        Constraints { rivals, forbidden: Vec::new() }
    }

    fn meet(rows: &[ReadingSet], a: usize, b: usize) -> bool {
        rows.iter().any(|row| row >> a & row >> b & 1 == 1)
    }

    fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..count).flat_map(|a| (0..a).map(move |b| (a, b)))
    }

    #[test]
    fn every_pair_of_levels_meets_in_few_rows() {
        // With the row as written, the smallest arrays have 6 rows for 2^10 and 9 for 3^4.
        for (sizes, smallest) in [(&[1; 10][..], 5), (&[2; 4], 8)] {
            let constraints = factors(sizes);
            let rows = constraints.cover(100, &mut seeded(b"1"));
            assert!(rows.len() <= smallest + 1, "{sizes:?}: {}", rows.len());
            for (a, b) in pairs(constraints.rivals.len()) {
                let are_rivals = constraints.rivals[a] >> b & 1 == 1;
                assert_eq!(meet(&rows, a, b), !are_rivals, "{sizes:?}: {a} and {b}");
                let parts = |row: &ReadingSet| row >> a & 1 == 1 && row & constraints.rivals[b] == 0;
                assert_eq!(rows.iter().any(parts), !are_rivals, "{sizes:?}: {a} without {b}");
            }
        }
    }

    #[test]
    fn the_seed_decides_the_array() {
        let cover = |seed: &[u8]| factors(&[1; 5]).cover(100, &mut seeded(seed));
        assert_eq!(cover(b"1"), cover(b"1"));
        assert_ne!(cover(b"1"), cover(b"2"));
    }

    #[test]
    fn too_few_rows_go_to_pairs_of_readings_first() {
        assert_eq!(factors(&[1; 6]).cover(1, &mut seeded(b"1")), [0b11_1111]);
        assert_eq!(factors(&[1; 6]).cover(0, &mut seeded(b"1")), [0; 0]);
    }

    #[test]
    fn the_pairs_of_a_forbidden_triple_meet_in_other_rows() {
        let mut constraints = factors(&[1; 4]);
        constraints.forbid(0b111);
        let rows = constraints.cover(100, &mut seeded(b"1"));
        assert!(rows.iter().all(|row| row & 0b111 != 0b111));
        assert!(pairs(4).all(|(a, b)| meet(&rows, a, b)));
    }
}
