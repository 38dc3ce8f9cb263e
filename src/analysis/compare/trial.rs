//! One run in a comparison.

use std::{
    ops::Deref,
    sync::{Arc, LazyLock},
};

use crate::{
    analysis::clock::is_overrun,
    model::record::{Record, widened},
};

/// The fields of its record read like its own.
#[derive(Debug, Clone, Default)]
pub struct Trial {
    pub seed: u64,
    /// What is compared. `None` if the run failed, timed out or was infeasible.
    pub objective: Option<f64>,
    /// The seconds that it was allowed.
    pub limit: Option<f32>,
    /// `None` if only the objective is known.
    pub record: Option<Arc<Record>>,
}

impl Deref for Trial {
    type Target = Record;

    #[inline]
    fn deref(&self) -> &Record {
        static UNKNOWN: LazyLock<Record> = LazyLock::new(Record::untimed);
        self.record.as_deref().unwrap_or_else(|| &UNKNOWN)
    }
}

impl Trial {
    #[inline]
    pub fn wall_seconds(&self) -> Option<f32> {
        Some(self.seconds).filter(|seconds| seconds.is_finite())
    }

    /// An imported run may give only its CPU time.
    #[inline]
    pub fn duration(&self) -> Option<f64> {
        self.wall_seconds().or(self.cpu_seconds).map(widened)
    }

    /// When the run ended. An imported run may give only its CPU time, or only its time to its best solution.
    #[inline]
    pub fn end(&self) -> Option<f64> {
        let (duration, found) = (self.wall_seconds().or(self.cpu_seconds), self.seconds_to_best);
        duration.map(|own| found.map_or(own, |found| own.max(found))).or(found).map(f64::from)
    }

    /// Whether a limit ended it.
    #[inline]
    pub fn met_limit(&self) -> bool {
        self.cut_off || self.limit.is_some_and(|limit| self.seconds >= limit)
    }

    /// Whether it ended by itself, with a result, and with a proof if its solver reports proofs.
    #[inline]
    pub fn is_solved(&self) -> bool {
        self.objective.is_some() && !self.met_limit() && self.proven_optimal != Some(false)
    }

    /// Its time, or twice its limit if it is not solved.
    pub fn par2(&self) -> f64 {
        let seconds =
            if self.is_solved() { self.wall_seconds() } else { self.limit.map(|limit| 2.0 * limit) };
        seconds.map_or(f64::INFINITY, widened)
    }

    pub fn is_overrun(&self) -> bool {
        self.objective.is_some()
            && self.limit.is_some_and(|limit| is_overrun(self.seconds.into(), limit.into()))
    }

    /// (seconds, objective) of each better solution. A run that does not say when it found its result
    /// has it only at its end, and a failed run has none.
    #[inline]
    pub fn solutions(&self) -> impl Iterator<Item = (f64, f64)> {
        self.progress_to(self.seconds_to_best.map(f64::from).or(self.end()).zip(self.objective))
    }

    /// The best objective that the run had after so much work.
    pub fn best_by(&self, work: f64) -> Option<f64> {
        if work >= self.work { self.objective } else { self.best_at(work) }
    }
}
