//! The key `seeds`: the seeds of the replicates, alike for every algorithm and instance.

use std::sync::Arc;

use super::{keys, node::Node, values::distinct};
use crate::{Limits, Result};

/// A seed of 48 bits survives a spreadsheet and any JSON reader.
pub const SEED: Limits = Limits::at_least(0.0).at_most(((1u64 << 48) - 1) as f64);
const MAX_COUNT: u64 = 10_000_000;

#[derive(Debug, Clone)]
pub struct Seeds {
    listed: Arc<[u64]>,
    largest: u64,
    /// What `--seed` adds to each.
    shift: u64,
}

impl Seeds {
    pub fn read(node: &Node) -> Result<Self> {
        let seed = |node: &Node| node.number(SEED).and_then(|_| node.parse::<u64>());
        let listed: Vec<u64> = if node.is_map() {
            let fields = node.fields(&[keys::SEED_RANGE])?;
            let (from, to) = (fields.required("from", seed)?, fields.required("to", seed)?);
            if to.checked_sub(from).is_none_or(|span| span >= MAX_COUNT) {
                return Err(node.error(format!("the range must hold from 1 to {MAX_COUNT} seeds")));
            }
            (from..=to).collect()
        } else {
            let listed = node.each(seed)?;
            let places = node.one_or_more().iter().map(|item| &item.place);
            distinct(listed.iter().zip(places), |seed| format!("the seed {seed} is listed twice"))?;
            listed
        };
        let largest = *listed.iter().max().ok_or_else(|| node.error("the list is empty"))?;
        Ok(Self { listed: listed.into(), largest, shift: 0 })
    }

    pub fn listed(&self) -> &[u64] {
        &self.listed
    }

    /// Replicates count from 1. Those beyond the list count on from its largest seed.
    pub fn of(&self, replicate: usize) -> u64 {
        let beyond = || self.largest + (replicate - self.listed.len()) as u64;
        self.listed.get(replicate - 1).copied().unwrap_or_else(beyond) + self.shift
    }

    /// Moves all of them for another master seed. Small seeds stay below 2·10⁹, where those of some solvers end.
    pub fn shift_for(&mut self, seed: u64) {
        const STEP: u64 = 2_000_003;
        self.shift = (1 + seed % 997) * STEP;
    }
}
