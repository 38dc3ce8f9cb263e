//! A seeded mutation fuzzer for the parsers that we wrote.
//!
//! The tests run a few hundred cases a parser. For a longer search, give each some seconds:
//!
//! ```sh
//! REPRO_FUZZ_SECONDS=120 REPRO_FUZZ_SEED=7 cargo test --release --lib fuzz -- --nocapture
//! ```

mod mutate;
mod targets;

use std::{
    collections::{BTreeMap, BTreeSet},
    env, fs,
    panic::{AssertUnwindSafe, catch_unwind},
    path::Path,
    time::Instant,
};

use rand::{RngExt, SeedableRng};

use crate::{Result, Rng};

const QUICK_CASES: usize = 300;
const MAX_CORPUS: usize = 2000;

/// Writes mutants of `seeds` to a file called `name`, and fails if `read` panics on any.
///
/// With no coverage to go by, a mutant is kept for further mutation if it meets a new kind of error.
fn fuzz(name: &str, seeds: &[&str], read: impl Fn(&Path) -> Result<()>) {
    let setting = |name| env::var(name).ok().map(|text| text.parse::<u64>().expect("a whole number"));
    let (seconds, seed) = (setting("REPRO_FUZZ_SECONDS"), setting("REPRO_FUZZ_SEED").unwrap_or(1));
    let folder = tempfile::Builder::new().prefix("repro-fuzz-").tempdir().unwrap();
    let path = folder.path().join(name);
    println!("if the process aborts or hangs, the cause is in {}", path.display());
    let attempt = |input: &[u8]| {
        fs::write(&path, input).unwrap();
        catch_unwind(AssertUnwindSafe(|| read(&path)))
    };
    let mut corpus: Vec<Vec<u8>> = seeds.iter().map(|&seed| seed.into()).collect();
    for input in &corpus {
        attempt(input).unwrap().expect("a seed is valid");
    }

    let (mut rng, start) = (Rng::seed_from_u64(seed), Instant::now());
    let (mut errors, mut findings) = (BTreeSet::new(), BTreeMap::new());
    let (mut cases, mut accepted) = (0, 0);
    while seconds.map_or(cases < QUICK_CASES, |seconds| start.elapsed().as_secs() < seconds) {
        cases += 1;
        let parents = if rng.random() { seeds.len() } else { corpus.len() };
        let (parent, donor) = (rng.random_range(..parents), rng.random_range(..corpus.len()));
        let input = mutate::mutant(&corpus[parent], &corpus[donor], &mut rng);
        let is_new = match attempt(&input) {
            Ok(Ok(())) => {
                accepted += 1;
                accepted % 100 == 0
            }
            Ok(Err(error)) => errors.insert(kind_of(&error.to_string())),
            Err(panic) => {
                let message = panic.downcast_ref::<String>().map(String::as_str);
                let fault = kind_of(message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic"));
                if findings.get(&fault).is_none_or(|shortest: &Vec<u8>| input.len() < shortest.len()) {
                    findings.insert(fault, input);
                }
                continue;
            }
        };
        if is_new && corpus.len() < MAX_CORPUS && input.len() < 4096 {
            corpus.push(input);
        }
    }
    println!("{name}: {cases} cases, {accepted} accepted, {} kinds of error", errors.len());
    let report = findings.iter().map(|(fault, input)| format!("\n{fault}\n  b\"{}\"", input.escape_ascii()));
    assert!(findings.is_empty(), "{name}:{}", report.collect::<String>());
    assert!(accepted > 0 && !errors.is_empty(), "the mutants of {name} are all valid or all broken");
}

/// A message's words, without its place, its numbers and what it quotes.
fn kind_of(message: &str) -> String {
    let unquoted = message.split('`').step_by(2).flat_map(str::split_whitespace);
    let words = unquoted.filter(|word| word.chars().all(|c| c.is_ascii_lowercase() || ",:;".contains(c)));
    words.take(12).collect::<Vec<_>>().join(" ")
}
