//! Random moves on the whole tour: reverse a string, or bring one next to a nearby customer in
//! exchange for what stands there. Strings often end where trips do, so tails and whole trips move.

use std::ops::Range;

use rand::RngExt;

use super::plan::{Plan, Splice};
use crate::Rng;

const LONGEST_STRING: usize = 30;
/// Two changes with no more stops than this between them affect each other, and are priced as one.
const NEAR: usize = 5;

pub struct Proposals<'a> {
    neighbours: &'a [Vec<usize>],
    splices: [Splice; 2],
}

impl<'a> Proposals<'a> {
    pub fn new(neighbours: &'a [Vec<usize>]) -> Self {
        Self { neighbours, splices: Default::default() }
    }

    /// One or two splices, in order and apart. The tour needs two customers.
    pub fn draw(&mut self, plan: &Plan, rng: &mut Rng) -> &[Splice] {
        let n = plan.stops.len() - 2;
        loop {
            let here = rng.random_range(1..=n);
            let nearby = &self.neighbours[plan.stops[here]];
            let there = if rng.random_ratio(1, 8) {
                rng.random_range(1..=n)
            } else {
                // Nearer customers are likelier.
                let within = rng.random_range(0..nearby.len());
                plan.position(nearby[rng.random_range(0..=within / 2)])
            };
            let goes_on: bool = rng.random();
            let moved = string(plan, here, goes_on, rng);
            let count = match rng.random_range(0..8) {
                0 => self.reverse(plan, moved),
                1 => {
                    let skipped = usize::from(goes_on);
                    self.reverse(plan, here.min(there) + skipped..here.max(there) + skipped)
                }
                kind => {
                    let is_after: bool = rng.random();
                    let gap = there + usize::from(is_after);
                    let beside = if is_after { there + 1 } else { there - 1 };
                    let is_swap = kind >= 4 && (1..=n).contains(&beside);
                    let displaced = if is_swap { string(plan, beside, is_after, rng) } else { gap..gap };
                    // The end of the string that is at `here` comes to touch `there`.
                    self.exchange(plan, [(moved, goes_on != is_after), (displaced, rng.random())])
                }
            };
            if count > 0 {
                return &self.splices[..count];
            }
        }
    }

    /// Returns the number of splices: none if there is nothing to reverse, or too much.
    fn reverse(&mut self, plan: &Plan, positions: Range<usize>) -> usize {
        if !(2..=LONGEST_STRING).contains(&positions.len()) {
            return 0;
        }
        self.splices[0].fill(positions.clone(), &plan.stops[positions], true);
        1
    }

    /// Each string, reversed or not, takes the other's place. Returns the number of splices.
    fn exchange(&mut self, plan: &Plan, mut strings: [(Range<usize>, bool); 2]) -> usize {
        strings.sort_by_key(|(positions, _)| (positions.start, positions.end));
        let [(early, is_early_reversed), (late, is_late_reversed)] = strings;
        let is_idle = early.end == late.start && (early.is_empty() || late.is_empty());
        if early.end > late.start || is_idle {
            return 0;
        }
        let [first, second] = &mut self.splices;
        first.fill(early.clone(), &plan.stops[late.clone()], is_late_reversed);
        second.fill(late.clone(), &plan.stops[early.clone()], is_early_reversed);
        if late.start - early.end > NEAR {
            return 2;
        }
        first.customers.extend(plan.stops[early.end..late.start].iter().chain(&second.customers));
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

/// The positions of a string that has one end at `anchor` and goes on or back from there.
fn string(plan: &Plan, anchor: usize, goes_on: bool, rng: &mut Rng) -> Range<usize> {
    let room = LONGEST_STRING.min(if goes_on { plan.stops.len() - 1 - anchor } else { anchor });
    let is_whole =
        |length: &usize| plan.ends_trip(if goes_on { anchor + length - 1 } else { anchor - length });
    let length = match rng.random_range(0..16) {
        0..7 => 1,
        7..11 => rng.random_range(2..=3).min(room),
        11..15 => (1..room).find(is_whole).unwrap_or(room),
        _ => rng.random_range(1..=room),
    };
    if goes_on { anchor..anchor + length } else { anchor + 1 - length..anchor + 1 }
}
