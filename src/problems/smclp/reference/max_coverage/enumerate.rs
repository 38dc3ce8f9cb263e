//! Trying every choice, which is the quickest way on graphs of the paper's size.

use super::{Budget, Choice, Covering};

const MOST_SUBSETS: f64 = 20_000.0;

/// Whether there are few enough ways to pick `picks` of `count` things to try them all.
pub fn is_enumerable(count: usize, picks: usize) -> bool {
    let subsets = || (0..picks).fold(1.0, |subsets, k| subsets * (count - k) as f64 / (k + 1) as f64);
    count <= u64::BITS as usize && subsets() <= MOST_SUBSETS
}

/// Visits every subset of `picks` positions below `count`, in lexicographic order.
pub fn for_each_subset(count: usize, picks: usize, mut visit: impl FnMut(&[usize])) {
    let mut subset: Vec<usize> = (0..picks).collect();
    loop {
        visit(&subset);
        let Some(slot) = (0..picks).rfind(|&slot| subset[slot] < count - picks + slot) else { return };
        subset[slot] += 1;
        (slot + 1..picks).for_each(|later| subset[later] = subset[later - 1] + 1);
    }
}

pub fn best(Covering { sets, weights, picks }: &Covering, budget: &mut Budget) -> Choice {
    let masks: Vec<u64> =
        (0..sets.len()).map(|set| sets.members(set).map(|member| 1 << member).sum()).collect();
    let (mut best, mut best_value) = (Vec::new(), -1.0);
    for_each_subset(sets.len(), *picks, |subset| {
        let mut union = subset.iter().fold(0, |union, &set| union | masks[set]);
        let mut value = 0.0;
        while union != 0 {
            value += weights[union.trailing_zeros() as usize];
            union &= union - 1;
        }
        if value > best_value {
            subset.clone_into(&mut best);
            best_value = value;
        }
        budget.spend(weights.len());
    });
    Choice { sets: best, value: best_value, bound: best_value }
}
