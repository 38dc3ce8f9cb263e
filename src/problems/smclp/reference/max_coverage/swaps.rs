//! Good choices, quickly: greedy construction, then swaps.

use std::collections::BinaryHeap;

use super::{Budget, Covering, Sets};

/// Picks sets one by one, each time that with the greatest gain times `preference`.
/// Returns them with the weight that they cover.
pub fn greedy(covering: &Covering, preference: impl Fn(usize) -> f64) -> (Vec<usize>, f64) {
    let Covering { sets, weights, picks } = covering;
    let mut uncovered = weights.clone();
    // Floats that are not negative order as their bits do.
    let key = |set, uncovered: &[f64]| ((sets.sum(set, uncovered) * preference(set)).to_bits(), set);
    let mut queue: BinaryHeap<_> = (0..sets.len()).map(|set| key(set, &uncovered)).collect();
    let (mut chosen, mut value) = (Vec::new(), 0.0);
    while chosen.len() < *picks
        && let Some((_, set)) = queue.pop()
    {
        // Gains only fall, so a fresh key that still leads the stale ones leads them all.
        let fresh = key(set, &uncovered);
        if queue.peek().is_some_and(|next| next.0 > fresh.0) {
            queue.push(fresh);
        } else {
            chosen.push(set);
            sets.members(set).for_each(|element| value += std::mem::take(&mut uncovered[element]));
        }
    }
    (chosen, value)
}

/// A choice that knows what each set would add to it.
struct Gains<'a> {
    covering: &'a Covering,
    holders: Sets,
    times_covered: Vec<u32>,
    gains: Vec<f64>,
}

impl Gains<'_> {
    fn add(&mut self, set: usize, budget: &mut Budget) {
        for element in self.covering.sets.members(set) {
            self.times_covered[element] += 1;
            if self.times_covered[element] == 1 {
                self.shift(element, -1.0, budget);
            }
        }
    }

    fn remove(&mut self, set: usize, budget: &mut Budget) {
        for element in self.covering.sets.members(set) {
            self.times_covered[element] -= 1;
            if self.times_covered[element] == 0 {
                self.shift(element, 1.0, budget);
            }
        }
    }

    fn shift(&mut self, element: usize, sign: f64, budget: &mut Budget) {
        for holder in self.holders.members(element) {
            self.gains[holder] += sign * self.covering.weights[element];
            budget.spend(1);
        }
    }
}

/// Swaps chosen sets for others until no swap gains anything. Returns the weight gained.
pub fn descend(covering: &Covering, chosen: &mut [usize], budget: &mut Budget) -> f64 {
    let Covering { sets, weights, .. } = covering;
    if budget.is_spent() {
        return 0.0;
    }
    budget.spend(4 * sets.size());
    let mut state = Gains {
        covering,
        holders: sets.transposed(weights.len()),
        times_covered: vec![0; weights.len()],
        gains: (0..sets.len()).map(|set| sets.sum(set, weights)).collect(),
    };
    chosen.iter().for_each(|&set| state.add(set, budget));
    let (mut gained, mut fruitless) = (0.0, 0);
    for slot in (0..chosen.len()).cycle() {
        if fruitless == chosen.len() || budget.is_spent() {
            break;
        }
        let old = chosen[slot];
        state.remove(old, budget);
        let gains = &state.gains;
        let new = (0..sets.len()).fold(old, |best, set| if gains[set] > gains[best] { set } else { best });
        budget.spend(sets.len());
        gained += gains[new] - gains[old];
        fruitless = if new == old { fruitless + 1 } else { 0 };
        chosen[slot] = new;
        state.add(new, budget);
    }
    gained
}
