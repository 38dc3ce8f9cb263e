//! Results by tour. A search that has converged meets the same few tours again and again.

use std::collections::HashMap;

use crate::problems::vrpsd::objective::Search;

/// A memo starts afresh once its keys hold this many stops, which keeps it in the cache.
const MOST_STOPS: usize = 1 << 16;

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
    pub fn recall(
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
        if self.results.len() * stops.len() >= MOST_STOPS {
            self.results.clear();
        }
        self.results.insert(self.key.as_slice().into(), (result.clone(), search.ticks() - start));
        result
    }
}
