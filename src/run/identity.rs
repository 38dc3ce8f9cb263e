//! What a run is: the hashes behind its seed and its key in the journal.

use std::{fs, sync::LazyLock};

use sha2::{Digest, Sha256};

use crate::model::parameters::{Assignments, ParameterInfo};

/// Names this build in a manifest; see `build.rs`.
pub const SOURCE_FINGERPRINT: &str = env!("REPRO_SOURCE_FINGERPRINT");

/// Covers a built-in problem, its algorithms and the code that they share with others; see `build.rs`.
pub fn problem_fingerprint(name: &str) -> &'static str {
    let mut pairs = env!("REPRO_PROBLEM_FINGERPRINTS").split(' ').filter_map(|pair| pair.split_once('='));
    pairs.find(|&(problem, _)| problem == name).map_or(SOURCE_FINGERPRINT, |(_, fingerprint)| fingerprint)
}

/// Names a run's content: equal keys give equal results.
pub type Key = u128;

/// Covers the code of a problem or algorithm that a user's own program registers.
pub fn program_fingerprint() -> &'static str {
    static FINGERPRINT: LazyLock<String> =
        LazyLock::new(|| match std::env::current_exe().and_then(fs::read) {
            Ok(program) => crate::text::hash::of(&program),
            // Code that cannot be identified must never be served from a journal.
            Err(_) => format!("{:?}", std::time::SystemTime::now()),
        });
    &FINGERPRINT
}

/// A hash of a sequence of texts. Seeds derive from it, so its encoding can never change.
#[derive(Clone, Default)]
pub struct Hasher(Sha256);

impl Hasher {
    #[must_use]
    pub fn text(mut self, text: impl ToString) -> Self {
        let text = text.to_string();
        self.0.update((text.len() as u64).to_le_bytes());
        self.0.update(text);
        self
    }

    #[must_use]
    pub fn texts(self, texts: impl IntoIterator<Item = impl ToString>) -> Self {
        texts.into_iter().fold(self, Self::text)
    }

    /// Adds the values that differ from their defaults, in name order, so that neither spelling out
    /// a default nor a parameter added in a later version changes the hash.
    #[must_use]
    pub fn choices(self, values: &Assignments, infos: &[ParameterInfo]) -> Self {
        let is_default = |name: &str, value: &crate::Value| {
            infos.iter().any(|info| info.name == name && info.default == *value)
        };
        let mut chosen: Vec<_> = values.iter().filter(|&(name, value)| !is_default(name, value)).collect();
        chosen.sort();
        let counted = self.text(chosen.len());
        chosen.into_iter().fold(counted, |hasher, (name, value)| hasher.text(name).text(value))
    }

    pub fn finish(self) -> Stem {
        Stem(self.0.finalize().into())
    }

    /// Enough of the hash to tell apart the few things that one journal refers to.
    pub fn short(self) -> u64 {
        self.0.finalize()[..8].iter().fold(0, |short, &byte| short << 8 | u64::from(byte))
    }
}

/// The hash of all that the replicates of one combination share.
#[derive(Debug, Clone, Copy)]
pub struct Stem([u8; 32]);

impl Stem {
    /// The seed of a replicate. Its 48 bits survive a spreadsheet and any JSON reader.
    pub fn seed(&self, replicate: usize) -> u64 {
        (self.key(replicate as u64) >> 80) as u64
    }

    /// A seed below 2³¹. Hashing would give two of some ten thousand replicates the same one, so every
    /// step here is a bijection.
    pub fn short_seed(&self, replicate: usize) -> u64 {
        const MASK: u64 = (1 << 31) - 1;
        let round = |seed: u64, key: &[u8]| {
            let key = key.iter().fold(0, |key, &byte| key << 8 | u64::from(byte));
            let mixed = (seed + key).wrapping_mul(0x2c1b_3c6d) & MASK;
            mixed ^ mixed >> 15
        };
        self.0.chunks(4).fold(replicate as u64 & MASK, round)
    }

    pub fn key(&self, seed: u64) -> Key {
        let hash = Sha256::new().chain_update(self.0).chain_update(seed.to_le_bytes()).finalize();
        hash[..16].iter().fold(0, |key, &byte| key << 8 | Key::from(byte))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_seeds_are_distinct_and_fit_a_signed_32_bit_integer() {
        let stem = Hasher::default().text("cell").finish();
        let seeds: std::collections::HashSet<u64> =
            (1..=200_000).map(|replicate| stem.short_seed(replicate)).collect();
        assert_eq!(seeds.len(), 200_000);
        assert!(seeds.iter().all(|&seed| seed < 1 << 31));
    }
}
