//! Random streams.

use rand::SeedableRng;
use sha2::{Digest, Sha256};

/// The random stream of a run.
pub type Rng = rand_pcg::Pcg64Mcg;

/// A stream whose state is the first 16 bytes of the SHA-256 of `bytes`. Stored results depend on this rule.
pub(crate) fn seeded(bytes: &[u8]) -> Rng {
    let mut state = [0; 16];
    state.copy_from_slice(&Sha256::digest(bytes)[..16]);
    Rng::from_seed(state)
}
