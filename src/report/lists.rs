//! Joins and sorts lists. Both are made for many callers, and add little to the build for each.

use std::cmp::Ordering;

pub fn join(items: impl IntoIterator<Item = impl AsRef<str>>, separator: &str) -> String {
    let mut text = String::new();
    for (at, item) in items.into_iter().enumerate() {
        text += if at > 0 { separator } else { "" };
        text += item.as_ref();
    }
    text
}

/// The items in the order of their keys. Those with equal keys keep their order.
pub fn sorted<T, K: Ord>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<T> {
    let mut keyed = Vec::from_iter(items.into_iter().map(|item| (key(&item), Some(item))));
    let mut order = Vec::from_iter(0..keyed.len());
    sort_positions(&mut order, &|a, b| keyed[a].0.cmp(&keyed[b].0));
    order.into_iter().filter_map(|at| keyed[at].1.take()).collect()
}

/// A stable sort that is compiled only once, because it is not generic.
pub fn sort_positions(positions: &mut [usize], compare: &dyn Fn(usize, usize) -> Ordering) {
    positions.sort_by(|&a, &b| compare(a, b));
}
