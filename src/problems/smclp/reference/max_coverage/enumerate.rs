//! Complete enumeration, which is the fastest method on graphs of the paper's size.

use super::{Budget, MaxCoverage, Selection};

const MAX_SUBSETS: f64 = 20_000.0;

/// Whether there are few enough ways to pick `cardinality` of `count` things to try them all.
pub fn is_enumerable(count: usize, cardinality: usize) -> bool {
    let subsets = || (0..cardinality).fold(1.0, |subsets, k| subsets * (count - k) as f64 / (k + 1) as f64);
    count <= u64::BITS as usize && subsets() <= MAX_SUBSETS
}

/// Visits every subset of `cardinality` positions below `count`, in lexicographic order.
pub fn for_each_subset(count: usize, cardinality: usize, mut visit: impl FnMut(&[usize])) {
    let mut subset: Vec<usize> = (0..cardinality).collect();
    loop {
        visit(&subset);
        let Some(slot) = (0..cardinality).rfind(|&slot| subset[slot] < count - cardinality + slot) else {
            return;
        };
        subset[slot] += 1;
        (slot + 1..cardinality).for_each(|later| subset[later] = subset[later - 1] + 1);
    }
}

pub fn best(MaxCoverage { sets, weights, cardinality }: &MaxCoverage, budget: &mut Budget) -> Selection {
    let masks: Vec<u64> =
        (0..sets.len()).map(|set| sets.members(set).map(|member| 1 << member).sum()).collect();
    let (mut best, mut best_value) = (Vec::new(), -1.0);
    for_each_subset(sets.len(), *cardinality, |subset| {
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
    Selection { sets: best, value: best_value, bound: best_value }
}
