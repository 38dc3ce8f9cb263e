//! The solution that a plain program leaves, and its score.

use std::{
    fs,
    path::{Path, PathBuf},
    time::SystemTime,
};

use serde_json::Value as Json;

use crate::{
    Error, Evaluation, Result, Text,
    error::ErrorKind,
    formats::{MAX_JSON_BYTES, read_bytes},
    model::erased::Instance,
    run::external::{Checker, scratch::Scratch},
    spec::template::SOLUTION,
};

/// Who says what a run's objective is.
pub enum Scoring {
    /// The program itself.
    SelfReported,
    Checker(Checker),
    /// A problem that is written in Rust.
    Problem,
}

impl Scoring {
    /// The solution as a record keeps it, and its score. The objective of a self-reported one is NaN.
    pub fn score(
        &self,
        instance: &dyn Instance,
        instance_file: &Path,
        file: &Path,
    ) -> (Json, Result<Evaluation>) {
        let malformed = |error: Error| match error.kind() {
            ErrorKind::Infeasible => error,
            _ => Error::failure(format!("the program's solution cannot be read: {error}")),
        };
        match self {
            Self::SelfReported => (text_of(file), Ok(Evaluation::new(f64::NAN))),
            Self::Checker(checker) => (text_of(file), checker.score(instance_file, file)),
            Self::Problem => {
                let text = read_bytes(file).and_then(|bytes| Text::decode(SOLUTION.into(), bytes));
                match text.and_then(|text| instance.parse_solution(&text)) {
                    Ok(solution) => {
                        let evaluation = instance.score(&solution).map_err(malformed);
                        (solution, evaluation)
                    }
                    Err(error) => (text_of(file), Err(malformed(error))),
                }
            }
        }
    }
}

/// `null` for a file that is not text, or is too large for a journal.
fn text_of(file: &Path) -> Json {
    let is_small = file.metadata().is_ok_and(|file| file.len() <= MAX_JSON_BYTES as u64);
    is_small.then(|| fs::read_to_string(file).ok()).flatten().into()
}

/// The last versions of the solution file before the time limit. A program that dies of SIGTERM while
/// it writes that file leaves it empty or cut short.
#[derive(Default)]
pub struct Snapshots {
    versions: Vec<Vec<u8>>,
    /// The file's time and size when it was last read.
    seen: Option<(SystemTime, u64)>,
    /// Whether a version has been seen twice, or was followed by another.
    has_whole_one: bool,
}

fn state(file: &Path) -> Option<(SystemTime, u64)> {
    file.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok()
}

impl Snapshots {
    const MAX_COUNT: usize = 3;
    const MAX_BYTES: u64 = 256 << 20;

    /// Once the search is over, only the rest of the last version is taken.
    pub fn take(&mut self, scratch: &Scratch, is_searching: bool) {
        let Some(file) = scratch.written(SOLUTION) else { return };
        let state = state(&file);
        if std::mem::replace(&mut self.seen, state) == state {
            self.has_whole_one |= !self.is_empty();
        } else if state.is_some_and(|(_, size)| size <= Self::MAX_BYTES) {
            let bytes = fs::read(file).unwrap_or_default();
            let is_new = self.versions.last().is_some_and(|last| !bytes.starts_with(last));
            self.has_whole_one |= is_new;
            if is_searching || !is_new {
                self.keep(bytes);
            }
        }
    }

    pub fn has_whole_one(&self) -> bool {
        self.has_whole_one
    }

    /// Whether the file was written after the last look.
    pub fn has_changed(&self, scratch: &Scratch) -> bool {
        scratch.written(SOLUTION).and_then(|file| state(&file)) != self.seen
    }

    pub fn is_empty(&self) -> bool {
        self.versions.is_empty()
    }

    /// The stages of one slow write count as one version, so that they do not push out the whole ones.
    fn keep(&mut self, bytes: Vec<u8>) {
        if bytes.is_empty() || self.versions.last().is_some_and(|last| last.starts_with(&bytes)) {
            return;
        }
        self.versions.pop_if(|last| bytes.starts_with(last));
        self.versions.push(bytes);
        self.versions.drain(..self.versions.len().saturating_sub(Self::MAX_COUNT));
    }

    /// Writes each that differs from `last` to a file, the latest first.
    pub fn files(self, scratch: &Scratch, last: Option<&Path>) -> impl Iterator<Item = PathBuf> {
        let last = last.filter(|_| !self.is_empty()).and_then(|file| fs::read(file).ok());
        let earlier = self.versions.into_iter().rev().filter(move |bytes| Some(bytes) != last.as_ref());
        earlier.filter_map(|bytes| scratch.write("snapshot", &bytes).ok())
    }
}
