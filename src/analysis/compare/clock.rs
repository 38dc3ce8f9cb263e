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

impl Case {
    /// The gap of a solution that a run had on its way. Only the last one is sure to be checked, so
    /// none counts as better than that.
    pub fn gap_on_the_way(&self, run: &Trial, objective: f64) -> f64 {
        self.gap(Some(self.worse_of(run, objective)))
    }

    /// When a run first came within the gap `target` of the best value; infinite if it never did.
    #[inline]
    pub fn time_to_target(&self, run: &Trial, target: f64) -> f64 {
        if !self.reaches(run.objective, target) {
            return f64::INFINITY;
        }
        let reaches = |&(_, own): &(f64, f64)| {
            Some(own) == run.objective || self.reaches(Some(self.worse_of(run, own)), target)
        };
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

    #[inline]
    fn worse_of(&self, run: &Trial, objective: f64) -> f64 {
        run.objective.filter(|&last| self.sense.prefers(objective, last)).unwrap_or(objective)
    }
}
