//! Random moves on the whole tour: 2-opt, or-opt and CROSS exchange.
//!
//! A move reverses a string of customers, or puts it next to a nearby customer, where it may change places
//! with another string. Strings often end where trips do, so that whole trips and their ends can move.

use std::ops::Range;

use rand::RngExt;

use super::incremental::{IncrementalTour, Splice};
use crate::Rng;

const MAX_STRING_LENGTH: usize = 30;
/// Two splices with no more stops than this between them affect each other, so they are merged into one.
const MAX_MERGE_DISTANCE: usize = 5;

pub struct MoveSampler<'a> {
    neighbours: &'a [Vec<usize>],
    splices: [Splice; 2],
}

impl<'a> MoveSampler<'a> {
    pub fn new(neighbours: &'a [Vec<usize>]) -> Self {
        Self { neighbours, splices: Default::default() }
    }

    /// One or two splices, in tour order and disjoint. The tour needs two customers.
    pub fn draw(&mut self, tour: &IncrementalTour, rng: &mut Rng) -> &[Splice] {
        let n = tour.stops.len() - 2;
        loop {
            let here = rng.random_range(1..=n);
            let nearby = &self.neighbours[tour.stops[here]];
            let there = if rng.random_ratio(1, 8) {
                rng.random_range(1..=n)
            } else {
                // Nearer customers are likelier.
                let within = rng.random_range(0..nearby.len());
                tour.position(nearby[rng.random_range(0..=within / 2)])
            };
            let is_forwards: bool = rng.random();
            let moved = string(tour, here, is_forwards, rng);
            let count = match rng.random_range(0..8) {
                0 => self.reverse(tour, moved),
                1 => {
                    let skipped = usize::from(is_forwards);
                    self.reverse(tour, here.min(there) + skipped..here.max(there) + skipped)
                }
                kind => {
                    let is_after: bool = rng.random();
                    let gap = there + usize::from(is_after);
                    let beside = if is_after { there + 1 } else { there - 1 };
                    let is_swap = kind >= 4 && (1..=n).contains(&beside);
                    let displaced = if is_swap { string(tour, beside, is_after, rng) } else { gap..gap };
                    // The end of the string that is at `here` becomes adjacent to `there`.
                    self.exchange(tour, [(moved, is_forwards != is_after), (displaced, rng.random())])
                }
            };
            if count > 0 {
                return &self.splices[..count];
            }
        }
    }

    /// Returns the number of splices: none if there is nothing to reverse, or too much.
    fn reverse(&mut self, tour: &IncrementalTour, positions: Range<usize>) -> usize {
        if !(2..=MAX_STRING_LENGTH).contains(&positions.len()) {
            return 0;
        }
        self.splices[0].fill(positions.clone(), &tour.stops[positions], true);
        1
    }

    /// Each string, reversed or not, takes the other's place. Returns the number of splices.
    fn exchange(&mut self, tour: &IncrementalTour, mut strings: [(Range<usize>, bool); 2]) -> usize {
        strings.sort_by_key(|(positions, _)| (positions.start, positions.end));
        let [(early, is_early_reversed), (late, is_late_reversed)] = strings;
        let is_null_move = early.end == late.start && (early.is_empty() || late.is_empty());
        if early.end > late.start || is_null_move {
            return 0;
        }
        let [first, second] = &mut self.splices;
        first.fill(early.clone(), &tour.stops[late.clone()], is_late_reversed);
        second.fill(late.clone(), &tour.stops[early.clone()], is_early_reversed);
        if late.start - early.end > MAX_MERGE_DISTANCE {
            return 2;
        }
        first.customers.extend(tour.stops[early.end..late.start].iter().chain(&second.customers));
        first.positions.end = late.end;
        1
    }
}

impl Splice {
    fn fill(&mut self, positions: Range<usize>, customers: &[usize], is_reversed: bool) {
        self.positions = positions;
        customers.clone_into(&mut self.customers);
        if is_reversed {
            self.customers.reverse();
        }
    }
}

/// The positions of a string that runs forwards or backwards from `anchor`.
fn string(tour: &IncrementalTour, anchor: usize, is_forwards: bool, rng: &mut Rng) -> Range<usize> {
    let room = MAX_STRING_LENGTH.min(if is_forwards { tour.stops.len() - 1 - anchor } else { anchor });
    let is_whole =
        |length: &usize| tour.ends_trip(if is_forwards { anchor + length - 1 } else { anchor - length });
    let length = match rng.random_range(0..16) {
        0..7 => 1,
        7..11 => rng.random_range(2..=3).min(room),
        11..15 => (1..room).find(is_whole).unwrap_or(room),
        _ => rng.random_range(1..=room),
    };
    if is_forwards { anchor..anchor + length } else { anchor + 1 - length..anchor + 1 }
}
