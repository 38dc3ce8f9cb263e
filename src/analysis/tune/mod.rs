//! Choosing an algorithm's parameters, and finding out whether the choice is a real gain.
//!
//! A search picks the luckiest candidate as readily as the best, so nothing that it measured is
//! reported as a result: the winner meets the untuned algorithm again, on runs that chose nothing.

mod grid;
mod iterated;
mod model;
mod race;
mod search;

pub use search::{Found, search};

use super::{
    compare::{self, Comparison, Outcome, benchmark::spell},
    dataset::Dataset,
    findings::Findings,
};
use crate::{
    Value,
    spec::{
        algorithms::AlgorithmSpec,
        tune::{Search, setup::Setup},
        values::Given,
    },
    text::listed,
};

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
        None => {
            let values = Vec::from_iter(choices.values.iter().map(|own| own.value.to_string()));
            format!("{key} among {}", listed(&values))
        }
    });
    format!(
        "{} of {} tuned {}{}.{} New runs {} a gain over the untuned values.",
        if setup.tuning.method == Some(Search::Taguchi) { "A Taguchi design" } else { "A race" },
        effort(setup, found),
        Vec::from_iter(choices).join(", and "),
        if setup.is_for_speed() { ", for the least PAR-2" } else { "" },
        match setup.tuning.forbidden.is_empty() && setup.tuning.conditions.is_empty() {
            true => "",
            false => " The spec ruled out some combinations.",
        },
        if is_confirmed { "confirmed" } else { "did not confirm" },
    )
}

/// "600 runs on eil51 and st70".
fn effort(setup: &Setup, found: &Found) -> String {
    let training = Vec::from_iter(setup.training.iter().map(|instance| instance.label.as_str()));
    format!("{} runs on {}", found.runs, compare::instances(&training))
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
    let (searched, untuned) = (format!("A search of {}", effort(setup, found)), &setup.untuned.label);
    let is_untuned = setup.is_start(&found.winner);
    findings.conclusions.push(match is_untuned {
        true => format!("{searched} found nothing better than the values that {untuned} already has."),
        false => format!("{searched} chose {}.", spelled(&found.winner)),
    });
    if let Some(best_ranked) = &found.best_ranked {
        let values =
            if setup.is_start(best_ranked) { "the untuned values".into() } else { spelled(best_ranked) };
        let score = if setup.is_for_speed() { "PAR-2" } else { "mean gap" };
        let remark = format!("In the search, {values} had a better mean rank, but a worse {score}.");
        findings.conclusions.push(remark);
    }
    if !is_untuned {
        confirm(setup, confirmation, &mut findings);
    }
    findings.headings_mut().for_each(|heading| heading.clocked |= setup.is_for_speed());
    findings.about = findings.conclusions.join(" ");
    findings
}

/// Adds the comparison of the tuned values with the untuned, and says whether it shows a gain.
fn confirm(setup: &Setup, confirmation: &Dataset, findings: &mut Findings) {
    let benchmark = compare::benchmark_of(confirmation);
    let comparison = Comparison::new(&benchmark, &confirmation.work).with_replicates_flag("--confirm");
    let comparison = comparison.judging_speed(setup.is_for_speed());
    let tuned = || confirmation.runs().filter(|(cell, _)| cell.added);
    let (failed, runs) = (tuned().filter(|(_, run)| !run.record.is_ok()).count(), tuned().count());
    findings.tables.extend(comparison.tables());
    findings.figures.extend(comparison.figures());
    findings.compared = benchmark.names();
    let held_out =
        if setup.holdout.is_empty() { ", with no instance held out" } else { " and held-out instances" };
    for ((outcome, sentence), speed) in comparison.conclusions().into_iter().zip(comparison.speeds()) {
        findings.conclusions.push(format!("On fresh seeds{held_out}, {sentence}"));
        let gain = if setup.is_for_speed() { speed.as_ref().map(|own| own.outcome) } else { Some(outcome) };
        findings.conclusions.push(match gain {
            _ if 4 * failed > runs && !setup.is_for_speed() => {
                format!("No gain is confirmed, because {failed} of {runs} runs with the tuned values failed.")
            }
            Some(Outcome::Better) if outcome == Outcome::Worse => {
                "No gain is confirmed, because the tuned values are faster but give worse results.".into()
            }
            Some(Outcome::Better) => CONFIRMED.into(),
            Some(Outcome::Mixed(_)) => "No gain is confirmed, because the result is mixed.".into(),
            _ => "No gain is confirmed, so there is no reason to prefer the tuned values.".into(),
        });
    }
}
