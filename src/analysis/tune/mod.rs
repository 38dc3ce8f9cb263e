//! Choosing an algorithm's parameters, and finding out whether the choice is a real gain.
//!
//! A search picks the luckiest candidate as readily as the best, so nothing that it measured is
//! reported as a result: the winner meets the untuned algorithm again, on runs that chose nothing.

mod grid;
mod iterated;
mod model;
mod race;
mod search;

pub use search::Found;

use self::search::{Perform, Searcher};
use super::{
    compare::{self, Comparison, Outcome, benchmark::spell},
    dataset::Dataset,
    findings::Findings,
};
use crate::{
    Result, Value,
    spec::{
        algorithms::AlgorithmSpec,
        tune::{Search, Tuning, setup::Setup},
        values::Given,
    },
    text::listed,
};

const DEFAULT_BUDGET: usize = 600;

pub fn search<'a>(setup: &'a Setup, tuning: &Tuning, perform: &'a mut Perform<'a>) -> Result<Found> {
    let (searcher, budget) = (Searcher::new(setup, perform), tuning.budget.unwrap_or(DEFAULT_BUDGET));
    match tuning.method.unwrap_or(Search::Race) {
        Search::Race => searcher.race(budget),
        Search::Taguchi => searcher.taguchi(budget),
    }
}

const CONFIRMED: &str = "The gain is confirmed.";

/// The untuned and the tuned algorithm, or neither if they are the same.
pub fn finalists(setup: &Setup, found: &Found) -> Vec<AlgorithmSpec> {
    if setup.is_start(&found.winner) {
        Vec::new()
    } else {
        vec![setup.untuned.clone(), setup.tuned(&found.winner)]
    }
}

/// How the values were chosen, for the methods paragraph of a study that uses them.
pub fn account(setup: &Setup, found: &Found, findings: &Findings) -> String {
    let is_confirmed = findings.conclusions.iter().any(|sentence| sentence == CONFIRMED);
    let choices = setup.space.iter().map(|(key, choices)| match choices.range {
        Some(range) => format!("{key} from {} to {}", Value::from(range.from), Value::from(range.to)),
        None => format!(
            "{key} among {}",
            listed(&Vec::from_iter(choices.values.iter().map(|own| own.value.to_string())))
        ),
    });
    let training = Vec::from_iter(setup.training.iter().map(|instance| instance.label.as_str()));
    format!(
        "{} of {} runs on {} tuned {}{}.{} New runs {} a gain over the untuned values.",
        if setup.tuning.method == Some(Search::Taguchi) { "A Taguchi design" } else { "A race" },
        found.runs,
        compare::instances(&training),
        Vec::from_iter(choices).join(", and "),
        if setup.is_for_speed() { ", for the least PAR-2" } else { "" },
        match setup.tuning.forbidden.is_empty() && setup.tuning.conditions.is_empty() {
            true => "",
            false => " The spec ruled out some combinations.",
        },
        if is_confirmed { "confirmed" } else { "did not confirm" },
    )
}

/// The tables and figures of the search and of its confirmation, and sentences on what they come to.
pub fn conclude(setup: &Setup, found: &Found, confirmation: &Dataset) -> Findings {
    let mut findings = Findings {
        title: setup.spec.title.clone(),
        tables: found.tables.clone(),
        figures: found.figures.clone(),
        caveats: super::caveats::of(confirmation),
        ..Findings::default()
    };
    let spelled = |candidate: &Given| {
        spell(&candidate.iter().map(|(key, given)| (key.clone(), given.value.clone())).collect())
    };
    let training: Vec<&str> = setup.training.iter().map(|instance| instance.label.as_str()).collect();
    let searched = format!("A search of {} runs on {}", found.runs, compare::instances(&training));
    findings.conclusions = if setup.is_start(&found.winner) {
        vec![format!(
            "{searched} found nothing better than the values that {} already has.",
            setup.untuned.label
        )]
    } else {
        let benchmark = compare::benchmark_of(confirmation);
        let comparison = Comparison::new(&benchmark, &confirmation.work).with_replicates_flag("--confirm");
        let comparison = comparison.judging_speed(setup.is_for_speed());
        let tuned = || confirmation.runs().filter(|(cell, _)| cell.added);
        let (failed, runs) = (tuned().filter(|(_, run)| !run.record.is_ok()).count(), tuned().count());
        findings.tables.extend(comparison.tables());
        findings.figures.extend(comparison.figures());
        findings.compared = benchmark.names();
        let mut sentences = vec![format!("{searched} chose {}.", spelled(&found.winner))];
        for ((outcome, sentence), speed) in comparison.conclusions().into_iter().zip(comparison.speeds()) {
            let ground = if setup.holdout.is_empty() {
                "On fresh seeds, with no instance held out"
            } else {
                "On fresh seeds and held-out instances"
            };
            sentences.push(format!("{ground}, {sentence}"));
            let gain =
                if setup.is_for_speed() { speed.as_ref().map(|own| own.outcome) } else { Some(outcome) };
            sentences.push(match gain.unwrap_or(Outcome::NotCompared) {
                _ if 4 * failed > runs && !setup.is_for_speed() => {
                    format!(
                        "No gain is confirmed, because {failed} of {runs} runs with the tuned values failed."
                    )
                }
                Outcome::Better if outcome == Outcome::Worse => {
                    "No gain is confirmed, because the tuned values are faster but give worse results.".into()
                }
                Outcome::Better => CONFIRMED.into(),
                Outcome::Mixed(_) => "No gain is confirmed, because the result is mixed.".into(),
                _ => "No gain is confirmed, so there is no reason to prefer the tuned values.".into(),
            });
        }
        sentences
    };
    if let Some(best_ranked) = &found.best_ranked {
        let values =
            if setup.is_start(best_ranked) { "the untuned values".into() } else { spelled(best_ranked) };
        let score = if setup.is_for_speed() { "PAR-2" } else { "mean gap" };
        let remark = format!("In the search, {values} had a better mean rank, but a worse {score}.");
        findings.conclusions.insert(1, remark);
    }
    if setup.is_for_speed() {
        let figures = findings.figures.iter_mut().map(|figure| &mut figure.heading);
        findings
            .tables
            .iter_mut()
            .map(|shown| &mut shown.heading)
            .chain(figures)
            .for_each(|own| own.clocked = true);
    }
    findings.about = findings.conclusions.join(" ");
    findings
}
