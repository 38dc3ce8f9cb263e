//! One run in a comparison.

use std::{
    ops::Deref,
    sync::{Arc, LazyLock},
};

use crate::{
    analysis::clock::is_overrun,
    model::{
        record::{Record, up_to},
        seconds::widened,
    },
};

/// The fields of its record read like its own. It holds the times that many tables read, since a million
/// records do not fit the processor's cache. A time that is not known is NaN.
#[derive(Debug, Clone)]
pub struct Trial {
    /// What is compared. `None` if the run failed, timed out or was infeasible.
    pub objective: Option<f64>,
    /// Whether a limit ended it.
    pub met_limit: bool,
    /// Whether it ended by itself, with a result, and with a proof if its solver reports proofs.
    pub is_solved: bool,
    has_progress: bool,
    /// An imported run may give only its CPU time.
    duration: f32,
    /// When it first had its result. Unless it says otherwise, that is at its end.
    found: f32,
    limit: f32,
    record: Option<Arc<Record>>,
}

impl Deref for Trial {
    type Target = Record;

    #[inline]
    fn deref(&self) -> &Record {
        static UNKNOWN: LazyLock<Record> = LazyLock::new(Record::untimed);
        self.record.as_deref().unwrap_or_else(|| &UNKNOWN)
    }
}

#[inline]
fn known(seconds: f32) -> Option<f32> {
    seconds.is_finite().then_some(seconds)
}

impl Trial {
    /// `limit` is the seconds that it was allowed.
    pub fn of(record: Arc<Record>, limit: Option<f64>) -> Self {
        let limit = limit.map_or(f32::NAN, |limit| limit as f32);
        let met_limit = record.cut_off || record.seconds >= limit;
        let [_, cpu_seconds, seconds_to_best] = record.times();
        let duration = known(record.seconds).or(cpu_seconds).unwrap_or(f32::NAN);
        Self {
            objective: record.objective,
            met_limit,
            is_solved: record.objective.is_some() && !met_limit && record.proven_optimal != Some(false),
            has_progress: !record.progress.is_empty(),
            duration,
            found: seconds_to_best.unwrap_or(duration),
            limit,
            record: Some(record),
        }
    }

    /// A run of which only the result is known.
    #[inline]
    pub fn bare(objective: Option<f64>) -> Self {
        let (is_solved, [duration, found, limit]) = (objective.is_some(), [f32::NAN; 3]);
        Self {
            objective,
            met_limit: false,
            is_solved,
            has_progress: false,
            duration,
            found,
            limit,
            record: None,
        }
    }

    #[inline]
    pub fn limit(&self) -> Option<f32> {
        known(self.limit)
    }

    #[inline]
    pub fn duration(&self) -> Option<f64> {
        known(self.duration).map(widened)
    }

    /// When the run ended. An imported run may give only its time to its best solution.
    #[inline]
    pub fn end(&self) -> Option<f64> {
        known(self.duration.max(self.found)).map(f64::from)
    }

    /// Its time, or twice its limit if it is not solved.
    pub fn par2(&self) -> f64 {
        known(if self.is_solved { self.seconds } else { 2.0 * self.limit }).map_or(f64::INFINITY, widened)
    }

    pub fn is_overrun(&self) -> bool {
        self.objective.is_some() && is_overrun(self.seconds.into(), self.limit.into())
    }

    /// (seconds, objective) of each better solution. A failed run has none.
    #[inline]
    pub fn solutions(&self) -> impl Iterator<Item = (f64, f64)> {
        let last = known(self.found).map(f64::from).zip(self.objective);
        up_to(if self.has_progress { &self.progress } else { &[] }, last)
    }

    /// The best objective that the run had after so much work.
    pub fn best_by(&self, work: f64) -> Option<f64> {
        if work >= self.work { self.objective } else { self.best_at(work) }
    }
}
