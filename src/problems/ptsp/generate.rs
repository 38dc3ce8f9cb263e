//! The uniform instances of the DIMACS TSP Challenge (`portgen`).
//!
//! The coordinates come from a subtractive lagged Fibonacci generator with 55 numbers of state.

use super::{Metric, Ptsp, Settings, read};
use crate::{Error, Ids, Result, formats::tsplib::MAX_NODES};

const MODULUS: u32 = 1_000_000_000;
const STATE_SIZE: usize = 55;
const LAG: usize = 24;
const WARM_UP_DRAWS: usize = 3 * STATE_SIZE;

/// The instance `portgen-N-SEED`, where `arguments` is `N-SEED`.
pub fn portgen(arguments: &str, settings: &Settings) -> Result<Ptsp> {
    let parsed = arguments.split_once('-').and_then(|(n, seed)| Some((n.parse().ok()?, seed.parse().ok()?)));
    let Some((cities @ 1..=MAX_NODES, seed @ 0..MODULUS)) = parsed else {
        return Err(Error::input(format!(
            "expected portgen-N-SEED, with N from 1 to {MAX_NODES} and SEED from 0 to {}",
            MODULUS - 1
        )));
    };
    let file = read::from_points(Ids::numbered(1, cities), points(cities, seed), Metric::Rounded);
    let note = "The paper names the DIMACS generator and a range of sizes, but no single size or seed.";
    Ok(Ptsp::new(file, settings)?.into_stand_in(note))
}

/// Whole coordinates from 0 to 999,999. `seed` must be below [`MODULUS`].
pub fn points(count: usize, seed: u32) -> Vec<(f64, f64)> {
    let minus = |a: u32, b: u32| (a + MODULUS - b) % MODULUS;
    let mut state = [seed; STATE_SIZE];
    let (mut u, mut v) = (seed, 1);
    for i in 1..STATE_SIZE {
        state[21 * i % STATE_SIZE] = v;
        (u, v) = (v, minus(u, v));
    }
    let draws = (0..STATE_SIZE).rev().cycle().map(|at| {
        state[at] = minus(state[at], state[(at + LAG) % STATE_SIZE]);
        f64::from(state[at] / 1000)
    });
    let coordinates: Vec<f64> = draws.skip(WARM_UP_DRAWS).take(2 * count).collect();
    coordinates.chunks(2).map(|pair| (pair[0], pair[1])).collect()
}
