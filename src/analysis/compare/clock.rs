//! What the clock says of a run: when it had which solution, its time to a target, and its primal integral.
//!
//! The primal integral is Berthold's. With the best value b and the run's best objective x at time t:
//!
//! ```text
//! γ(t) = |x − b| / max(|x|, |b|)      but 1 if there is no solution yet, or if x and b differ in sign
//! P = ∫ γ(t) dt                       from 0 to the end of the longest run on the case
//! ```
//!
//! With absolute gaps b may be 0, where that γ is always 1. So it is |x − b| / (1 + |x − b|) there.

use super::benchmark::{Case, Trial};
use crate::{
    analysis::clock::is_overrun,
    model::record::{Record, widened},
};

#[derive(Debug, Clone, Default)]
pub struct Clock {
    pub seconds: Option<f32>,
    pub cpu_seconds: Option<f32>,
    pub seconds_to_best: Option<f32>,
    pub limit: Option<f32>,
    /// Whether a limit ended the run.
    pub cut_off: bool,
    /// Whether a solver that reports proofs ended without one.
    pub gave_up: bool,
    /// (seconds, best objective by then), rising in seconds.
    pub progress: Box<[(f64, f64)]>,
}

impl Clock {
    pub fn of(record: &Record, limit: Option<f64>) -> Self {
        let limit = limit.map(|limit| limit as f32);
        Self {
            limit,
            cut_off: record.cut_off || limit.is_some_and(|limit| record.seconds >= limit),
            gave_up: record.proven_optimal == Some(false),
            seconds: Some(record.seconds).filter(|seconds| seconds.is_finite()),
            cpu_seconds: record.cpu_seconds,
            seconds_to_best: record.seconds_to_best,
            progress: record.progress.clone(),
        }
    }

    /// An imported run may give only its CPU time.
    pub fn duration(&self) -> Option<f64> {
        self.seconds.or(self.cpu_seconds).map(widened)
    }

    /// When the run ended. An imported run may give only its CPU time, or only its time to its best solution.
    pub fn end(&self) -> Option<f64> {
        let times = self.seconds.or(self.cpu_seconds).into_iter().chain(self.seconds_to_best);
        times.reduce(f32::max).map(f64::from)
    }
}

impl Trial {
    /// Whether it ended by itself, with a result, and with a proof if its solver reports proofs.
    pub fn is_solved(&self) -> bool {
        self.objective.is_some() && !self.clock.cut_off && !self.clock.gave_up
    }

    /// Its time, or twice its limit if it is not solved.
    pub fn par2(&self) -> f64 {
        let seconds =
            if self.is_solved() { self.clock.seconds } else { self.clock.limit.map(|limit| 2.0 * limit) };
        seconds.map_or(f64::INFINITY, widened)
    }

    pub fn is_overrun(&self) -> bool {
        let times = self.clock.seconds.zip(self.clock.limit);
        self.objective.is_some()
            && times.is_some_and(|(seconds, limit)| is_overrun(seconds.into(), limit.into()))
    }

    /// (seconds, objective) of each better solution. A run that does not say when it found its result
    /// has it only at its end, and a failed run has none.
    pub fn solutions(&self) -> impl Iterator<Item = (f64, f64)> {
        let found = self.clock.seconds_to_best.map(f64::from).or(self.clock.end());
        let last = found.zip(self.objective);
        let is_earlier = move |&(seconds, _): &(f64, f64)| last.is_some_and(|(found, _)| seconds < found);
        self.clock.progress.iter().copied().take_while(is_earlier).chain(last)
    }
}

impl Case {
    /// The gap of a solution that a run had on its way. Only the last one is sure to be checked, so
    /// none counts as better than that.
    pub fn gap_on_the_way(&self, run: &Trial, objective: f64) -> f64 {
        self.gap(Some(self.worse_of(run, objective)))
    }

    /// When a run first came within the gap `target` of the best value; infinite if it never did.
    pub fn time_to_target(&self, run: &Trial, target: f64) -> f64 {
        let reaches =
            |&(_, objective): &(f64, f64)| self.reaches(Some(self.worse_of(run, objective)), target);
        run.solutions().find(reaches).map_or(f64::INFINITY, |(seconds, _)| seconds)
    }

    /// The same in work.
    pub fn work_to_target(&self, run: &Trial, target: f64) -> f64 {
        let mut solutions = run.curve.iter().copied().chain(run.objective.map(|last| (run.work, last)));
        let reached =
            solutions.find(|&(_, objective)| self.reaches(Some(self.worse_of(run, objective)), target));
        reached.filter(|_| run.objective.is_some()).map_or(f64::INFINITY, |(work, _)| work)
    }

    pub fn primal_integral(&self, run: &Trial) -> f64 {
        let (mut area, mut since, mut height) = (0.0, 0.0, 1.0);
        for (seconds, objective) in run.solutions() {
            area += height * (seconds - since);
            (since, height) = (seconds, self.primal_gap(self.worse_of(run, objective)));
        }
        area + height * (self.longest - since)
    }

    fn primal_gap(&self, objective: f64) -> f64 {
        if self.gap(Some(objective)) == 0.0 {
            return 0.0;
        }
        if self.rule.is_absolute() {
            return 1.0 - 1.0 / (1.0 + (objective - self.best).abs());
        }
        ((objective - self.best).abs() / objective.abs().max(self.best.abs())).min(1.0)
    }

    fn worse_of(&self, run: &Trial, objective: f64) -> f64 {
        run.objective.filter(|&last| self.sense.prefers(objective, last)).unwrap_or(objective)
    }
}
