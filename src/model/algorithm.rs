//! What the harness needs from an algorithm, and what it lends it for one run.

use std::{
    borrow::Cow,
    sync::atomic::{AtomicBool, Ordering},
    time::Duration,
};

use super::{record::Output, seconds::to_the_microsecond};
use crate::{
    Parameters, Problem, Provenance, Result, Rng, Sense, Table, milp, process::clock::Stopwatch, random,
};

/// A method for one problem. The type is its parameters: declare it with [`parameters!`](crate::parameters).
pub trait Algorithm: Parameters {
    /// The problem that it solves.
    type Problem: Problem;
    /// The name in specs and on the command line.
    const NAME: &'static str;
    /// One line for `repro list`.
    const ABOUT: &'static str;

    /// Solves one instance. The result must depend on nothing but the arguments.
    fn run(
        &self,
        problem: &Self::Problem,
        run: &mut Run,
    ) -> Result<Outcome<<Self::Problem as Problem>::Solution>>;

    /// Refuses, before anything runs, an instance or a mix of parameters that it cannot handle.
    fn check(&self, _problem: &Self::Problem) -> Result<()> {
        Ok(())
    }

    /// Whether, with these parameters, it is a stand-in or rests on a fitted reading.
    fn provenance(&self) -> Provenance {
        Provenance::original()
    }
}

/// What an algorithm returns. The problem, not the algorithm, scores the solution.
#[derive(Debug, Clone)]
pub struct Outcome<S> {
    pub(crate) solution: S,
    pub(crate) bound: Option<f64>,
    pub(crate) proven_optimal: Option<bool>,
}

impl<S> Outcome<S> {
    /// A solution, with no claim about its quality.
    pub fn new(solution: S) -> Self {
        Self { solution, bound: None, proven_optimal: None }
    }

    /// Adds a value that no solution can beat.
    #[must_use]
    pub fn with_bound(mut self, bound: f64) -> Self {
        self.bound = bound.is_finite().then_some(bound);
        self
    }

    /// Says whether the solution was proven optimal.
    #[must_use]
    pub fn proven(mut self, optimal: bool) -> Self {
        self.proven_optimal = Some(optimal);
        self
    }
}

/// Set once the user asks the process to stop.
pub(crate) static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// One run's random stream, clock, counters and anytime curve.
#[derive(Debug)]
#[non_exhaustive]
pub struct Run {
    /// The only source of randomness that an algorithm may use.
    pub rng: Rng,
    pub(crate) seed: u64,
    pub(crate) replicate: usize,
    pub(crate) counters: Vec<(Cow<'static, str>, f64)>,
    pub(crate) details: Vec<(String, Table)>,
    /// (work, best objective), keeping the last improvement before each checkpoint.
    pub(crate) curve: Vec<(f64, f64)>,
    /// (seconds, best objective), thinned in the same way.
    pub(crate) progress: Vec<(f64, f64)>,
    work: f64,
    checkpoint: f64,
    /// Until this many seconds, an improvement replaces the last point of `progress`.
    moment: f64,
    sense: Sense,
    pub(crate) started: Stopwatch,
    pub(crate) time_limit: Option<Duration>,
    /// Whether the algorithm has learnt anything of its time limit.
    clocked: AtomicBool,
    /// What a program wrote.
    pub(crate) output: Output,
    /// What a program itself took, without the harness and the checker.
    pub(crate) usage: Option<Usage>,
    /// The best objective that a program printed, if that beats its final one.
    pub(crate) passed_over: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Usage {
    pub elapsed: Duration,
    pub cpu: Option<Duration>,
    pub peak_memory_mb: Option<f32>,
}

impl Run {
    pub(crate) fn new(seed: u64, sense: Sense, time_limit: Option<Duration>) -> Self {
        Self {
            rng: random::seeded(&seed.to_le_bytes()),
            seed,
            replicate: 1,
            counters: Vec::new(),
            details: Vec::new(),
            curve: Vec::new(),
            progress: Vec::new(),
            work: 0.0,
            checkpoint: f64::NEG_INFINITY,
            moment: f64::NEG_INFINITY,
            sense,
            started: Stopwatch::start(),
            time_limit,
            clocked: AtomicBool::new(false),
            output: Output::default(),
            usage: None,
            passed_over: None,
        }
    }

    /// Counts work, in the unit of [`Problem::WORK`].
    #[inline]
    pub fn spend(&mut self, work: f64) {
        self.work += work;
    }

    /// The work counted so far.
    #[inline]
    pub fn work(&self) -> f64 {
        self.work
    }

    /// Adds to a named counter, which becomes a column of `runs.csv`.
    pub fn count(&mut self, name: impl Into<Cow<'static, str>>, amount: f64) {
        let name = name.into();
        match self.counters.iter_mut().find(|(existing, _)| *existing == name) {
            Some((_, total)) => *total += amount,
            None => self.counters.push((name, amount)),
        }
    }

    /// Reports a feasible solution's objective, for the anytime curve; one that is no better than
    /// an earlier one is ignored. The run fails if it returns a worse solution than it reported.
    pub fn improved(&mut self, objective: f64) {
        if self.is_improved_by(objective) {
            self.improved_at(self.work, self.seconds(), objective);
        }
    }

    fn is_improved_by(&self, objective: f64) -> bool {
        objective.is_finite()
            && self.curve.last().is_none_or(|&(_, best)| self.sense.prefers(objective, best))
    }

    /// As [`Run::improved`], for a solution that was found earlier.
    pub(crate) fn improved_at(&mut self, work: f64, seconds: f64, objective: f64) {
        if !self.is_improved_by(objective) {
            return;
        }
        if work <= self.checkpoint {
            self.curve.pop();
        } else {
            self.checkpoint = Self::checkpoints().find(|&at| at >= work).unwrap_or(f64::MAX);
        }
        self.curve.push((work, objective));
        if seconds <= self.moment {
            self.progress.pop();
        } else {
            self.moment = Self::end_of_moment(seconds);
        }
        self.progress.push((to_the_microsecond(seconds), objective));
    }

    /// Times up to this one count as `seconds`: a clock is not repeatable to a millisecond or a few percent.
    pub(crate) fn end_of_moment(seconds: f64) -> f64 {
        (seconds * 1.03).max(seconds + 0.001)
    }

    /// Keeps a small table, such as a trace, which a spec reads as `runs.NAME`.
    pub fn detail(&mut self, name: &str, table: Table) {
        self.details.push((name.into(), table));
    }

    /// The user's time limit. With one, search until [`Run::out_of_time`]; without, stop on a work budget.
    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit.inspect(|_| self.mark_clocked())
    }

    /// What remains of the time limit, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.time_limit().map(|limit| limit.saturating_sub(self.started.elapsed()))
    }

    /// Whether to return the best solution now, because time is up or the user has interrupted.
    #[inline]
    pub fn out_of_time(&self) -> bool {
        let is_over = self.time_limit.is_some_and(|limit| self.started.elapsed() >= limit);
        if is_over {
            self.mark_clocked();
        }
        is_over || INTERRUPTED.load(Ordering::Relaxed)
    }

    pub(crate) fn mark_clocked(&self) {
        self.clocked.store(true, Ordering::Relaxed);
    }

    /// Whether the time limit may have decided the result.
    pub(crate) fn is_clocked(&self) -> bool {
        self.clocked.load(Ordering::Relaxed)
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// The amounts of work at which anytime curves are exact: ten a decade, from 1.
    pub(crate) fn checkpoints() -> impl Iterator<Item = f64> {
        const TENTHS: [u64; 10] = [10, 12, 15, 20, 25, 30, 40, 50, 60, 80];
        (0..17).flat_map(|decade| TENTHS.map(|tenths| (tenths * 10u64.pow(decade)) as f64 / 10.0))
    }
}

impl milp::Clock for Run {
    fn time_left(&self) -> Option<Duration> {
        self.time_left()
    }

    fn out_of_time(&self) -> bool {
        self.out_of_time()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_keeps_the_last_improvement_before_each_checkpoint() {
        let mut run = Run::new(1, Sense::Minimise, None);
        for (work, objective) in [(85.0, 9.0), (15.0, 8.0), (1.0, 7.0), (1.0, 7.5), (1.0, 6.0)] {
            run.spend(work);
            run.improved(objective);
        }
        assert_eq!(run.curve, [(100.0, 8.0), (103.0, 6.0)]);
    }
}
