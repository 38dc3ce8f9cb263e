//! Memoisation by tour. A search that has converged evaluates the same few tours many times.

use std::collections::HashMap;

use crate::problems::vrpsd::objective::Search;

/// A memo is cleared once its keys hold this many stops, so that it fits in the processor's cache.
const MAX_STOPS: usize = 1 << 16;

pub struct Memo<V> {
    /// Each with the ticks that it took.
    results: HashMap<Box<[u16]>, (V, u64)>,
    key: Vec<u16>,
}

impl<V: Clone> Memo<V> {
    pub fn new() -> Self {
        Self { results: HashMap::new(), key: Vec::new() }
    }

    /// What `compute` gives for `stops`. A result from memory is charged what it cost the first time.
    pub fn get_or_compute(
        &mut self,
        stops: &[usize],
        search: &mut Search,
        compute: impl FnOnce(&mut Search) -> V,
    ) -> V {
        self.key.clear();
        // The limit on customers keeps every node within 16 bits.
        self.key.extend(stops.iter().map(|&node| node as u16));
        if let Some((result, ticks)) = self.results.get(self.key.as_slice()) {
            search.charge_ticks(*ticks);
            return result.clone();
        }
        let start = search.ticks();
        let result = compute(search);
        if self.results.len() * stops.len() >= MAX_STOPS {
            self.results.clear();
        }
        self.results.insert(self.key.as_slice().into(), (result.clone(), search.ticks() - start));
        result
    }
}
