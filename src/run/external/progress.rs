//! The solutions of a program's run, of which the last one counts.

use super::readout::Report;
use crate::{Run, Sense};

/// (work, seconds, objective), improving, and never better than a later solution.
pub struct Progress {
    sense: Sense,
    points: Vec<(f64, f64, f64)>,
}

impl Progress {
    pub fn new(sense: Sense) -> Self {
        Self { sense, points: Vec::new() }
    }

    /// A solution that is no better than earlier ones takes their place, since the run had at least it then.
    pub fn push(&mut self, work: f64, seconds: f64, objective: f64) {
        let mut since = (work, seconds);
        while let Some((work, seconds, _)) =
            self.points.pop_if(|(.., earlier)| !self.sense.prefers(objective, *earlier))
        {
            since = (work, seconds);
        }
        self.points.push((since.0, since.1, objective));
    }

    pub fn reports(&self) -> Vec<Report> {
        let report =
            |&(work, seconds, objective)| Report { objective, precision: 0.0, work: Some(work), seconds };
        self.points.iter().map(report).collect()
    }

    /// Makes the run's anytime curves.
    pub fn report(self, run: &mut Run) {
        self.points
            .into_iter()
            .for_each(|(work, seconds, objective)| run.improved_at(work, seconds, objective));
    }
}
