//! Choosing an algorithm's parameters, and finding out whether the choice is a real gain.
//!
//! A search picks the luckiest candidate as readily as the best, so nothing that it measured is
//! reported as a result: the winner meets the untuned algorithm again, on runs that chose nothing.

mod race;
mod search;

pub use search::Found;

use self::search::{Perform, Searcher};
use super::{
    compare::{self, Comparison, Standing, contest::spell, listed},
    dataset::Dataset,
    findings::Findings,
};
use crate::{
    Result,
    spec::{
        algorithms::AlgorithmSpec,
        instances::InstanceSpec,
        tune::{Search, Tuning, course::Course},
    },
};

const DEFAULT_BUDGET: usize = 600;

pub fn search<'a>(course: &'a Course, tuning: &Tuning, perform: &'a mut Perform<'a>) -> Result<Found> {
    let (searcher, budget) = (Searcher::new(course, perform), tuning.budget.unwrap_or(DEFAULT_BUDGET));
    match tuning.method.unwrap_or(Search::Race) {
        Search::Race => searcher.race(budget),
        Search::Taguchi => searcher.taguchi(budget),
    }
}

/// The untuned and the tuned algorithm, or neither if they are the same.
pub fn finalists(course: &Course, found: &Found) -> Vec<AlgorithmSpec> {
    if course.is_start(&found.winner) {
        Vec::new()
    } else {
        vec![course.untuned.clone(), course.tuned(&found.winner)]
    }
}

/// The tables and figures of the search and of its confirmation, and sentences on what they come to.
pub fn conclude(course: &Course, found: &Found, confirmation: &Dataset) -> Findings {
    let mut findings = Findings {
        title: course.spec.title.clone(),
        tables: found.tables.clone(),
        figures: found.figures.clone(),
        caveats: super::caveats::of(confirmation),
        ..Findings::default()
    };
    let values = found.winner.iter().map(|(key, given)| (key.clone(), given.value.clone())).collect();
    let searched = format!("A search of {} runs on {}", found.runs, named(&course.training));
    findings.conclusions = if course.is_start(&found.winner) {
        vec![format!(
            "{searched} found nothing better than the values that {} already has.",
            course.untuned.label
        )]
    } else {
        let contest = compare::contest_of(confirmation);
        let comparison = Comparison::new(&contest, &confirmation.work);
        findings.tables.extend(comparison.tables());
        findings.figures.extend(comparison.figures());
        let mut sentences = vec![format!("{searched} chose {}.", spell(&values))];
        for (standing, sentence) in comparison.conclusions() {
            let ground = if course.holdout.is_empty() {
                "On fresh seeds, with no instance held out"
            } else {
                "On fresh seeds and held-out instances"
            };
            sentences.push(format!("{ground}, {}", sentence.replace("--replicates", "--confirm")));
            sentences.push(match standing {
                Standing::Better => "The gain is confirmed.".into(),
                _ => "No gain is confirmed, so there is no reason to prefer the tuned values.".into(),
            });
        }
        sentences
    };
    findings.about = findings.conclusions.join(" ");
    findings
}

fn named(instances: &[InstanceSpec]) -> String {
    match instances.len() {
        ..=4 => listed(&instances.iter().map(|instance| instance.label.as_str()).collect::<Vec<_>>()),
        count => format!("{count} instances"),
    }
}
