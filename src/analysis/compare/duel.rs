//! Whether one side beats another, for claims and Taguchi designs, by the tests of a comparison.

use super::{
    benchmark::{Benchmark, Entry, Sample, Trial},
    outcome::Outcome,
    pair::pairs,
    sentence,
    significance::Method,
};
use crate::{Sense, analysis::stats::ALPHA, spec::gaps::GapRule};

/// What one side scored on one case.
#[derive(Debug, Clone)]
pub struct Side {
    /// `None` for a failed run.
    pub values: Vec<Option<f64>>,
    /// Whether any one of them stands for all.
    pub is_fixed: bool,
    pub is_imported: bool,
}

/// Both sides on an instance under one choice of settings.
#[derive(Debug, Clone)]
pub struct Meeting {
    pub instance: String,
    /// The best value known or found, if the values are objectives.
    pub best: Option<f64>,
    pub sides: [Side; 2],
}

/// Where the first side stands.
#[derive(Debug, Clone)]
pub struct Duel {
    pub outcome: Outcome,
    /// The outcome on the runs that finished.
    pub of_finished: Outcome,
    pub method: Method,
    /// NaN if nothing is left to chance.
    pub p: f64,
    /// The instances that the first side won, tied and lost.
    pub tally: [usize; 3],
    /// Why the outcome is mixed, if it is.
    pub conflict: Option<String>,
}

impl Duel {
    /// There must be a meeting, and each side must have a value in each. `rule` is for objectives.
    pub fn of(sense: Sense, rule: GapRule, names: [&str; 2], meetings: &[Meeting], alpha: f64) -> Self {
        let entry = |position: usize, meeting: &Meeting, side: usize| {
            let Side { values, is_fixed, is_imported } = &meeting.sides[side];
            let runs = values.iter().map(|&objective| Trial::bare(objective)).collect();
            Entry {
                instance: position.to_string(),
                cluster: Some(meeting.instance.clone()),
                known: meeting.best,
                algorithm: side.to_string(),
                sample: Sample { runs, fixed: *is_fixed, imported: *is_imported, ..Sample::default() },
                ..Entry::default()
            }
        };
        let entries =
            meetings.iter().enumerate().flat_map(|(at, own)| [0, 1].map(|side| entry(at, own, side)));
        let are_objectives = meetings.iter().all(|meeting| meeting.best.is_some());
        let rule = if are_objectives { rule } else { GapRule::default() };
        let mut benchmark = Benchmark::by(rule, sense, entries.collect());
        if !are_objectives {
            benchmark.scale_by_largest();
        }
        let mut pair = pairs(&benchmark).remove(0);
        // Every test is held against `ALPHA`, so another level scales the p-values.
        for test in [&mut pair.quality].into_iter().chain(&mut pair.failures) {
            test.adjusted *= ALPHA / alpha;
        }
        let outcome = pair.outcome(None);
        Self {
            outcome,
            of_finished: if pair.gaps.is_empty() { Outcome::NotCompared } else { pair.by_gaps() },
            method: pair.quality.method,
            p: pair.quality.p,
            tally: pair.wins_ties_losses(),
            conflict: match outcome {
                Outcome::Mixed(why) => Some(sentence::conflict(&pair, names, why)),
                _ => None,
            },
        }
    }

    pub fn on_one_instance(sense: Sense, sides: [Side; 2]) -> Self {
        let meeting = Meeting { instance: String::new(), best: None, sides };
        Self::of(sense, GapRule::default(), ["", ""], &[meeting], ALPHA)
    }
}
