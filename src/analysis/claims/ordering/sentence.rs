//! The evidence of an ordering, in sentences.

use super::{MIN_REPLICATES, Pair, Tested};
use crate::{
    Sense,
    analysis::{
        claims::{
            row_labels::{in_words, label_of},
            sentence::{Tally, would_decide},
        },
        compare::{Method, Outcome, cited},
        findings::{CheckOutcome, CheckedRow},
    },
    spec::{Spec, claims::Ordering},
};

const COMPARISONS: Tally = Tally {
    rows: "comparisons",
    row: "one",
    pass: ["is as claimed", "are as claimed"],
    fail: ["is not", "are not"],
};

/// The tally if there are several pairs, and then the story of the worst.
pub fn of_pairs(spec: &Spec, order: &Ordering, worst: &Pair, checked: &[CheckedRow]) -> String {
    let is_larger = worst.tested.as_ref().is_some_and(|test| test.sense == Sense::Maximise);
    let name = in_words(spec, &order.measured.name) + if is_larger { ", where larger is better" } else { "" };
    format!("{} {}", COMPARISONS.opening(&name, &worst.label.place, checked), story(spec, worst, order.alpha))
}

fn story(spec: &Spec, pair: &Pair, alpha: f64) -> String {
    let [better, than] = [pair.better, pair.than].map(|label| label_of(spec, label));
    let outcome = pair.outcome(alpha);
    let compared = pair.tested.as_ref().filter(|test| test.duel.of_finished != Outcome::NotCompared);
    let Some(test @ Tested { duel, .. }) = compared else {
        return match outcome {
            CheckOutcome::Pass => format!("{better} beats {than}, because every run of {than} failed."),
            _ => format!(
                "{better} cannot be compared with {than}, because a run failed or has no value. More replicates would not help."
            ),
        };
    };
    let (means, instances) = (test.means_in_words(), duel.tally.iter().sum::<usize>());
    let facts = match (instances, duel.method) {
        (1, Method::Direct) => format!("with {means}"),
        (1, _) => format!("with a mean of {means}"),
        _ => format!("and is ahead on {} of {instances} instances, with a mean of {means}", duel.tally[0]),
    };
    let p = if duel.outcome == Outcome::Worse { test.corrected_p } else { duel.p };
    let method = cited(duel.method, instances, p, p > duel.p).unwrap_or("both are deterministic".into());
    let by_failures = duel.outcome != duel.of_finished && duel.conflict.is_none();
    let verb = match (outcome, duel.outcome) {
        (CheckOutcome::Pass, _) if by_failures => "fails less often than",
        (CheckOutcome::Pass, _) => "beats",
        (CheckOutcome::Fail, Outcome::Undetectable) => "ties with",
        (CheckOutcome::Fail, _) => "loses to",
        (_, Outcome::Mixed(_)) => "has mixed results against",
        _ if by_failures => "fails more often than",
        _ => "does not differ clearly from",
    };
    let advice = match (&duel.conflict, test.replicates_needed(alpha), test.replicates) {
        _ if outcome != CheckOutcome::Inconclusive => String::new(),
        (Some(conflict), ..) => format!("The result is mixed, because {conflict}."),
        _ if by_failures => "Failed runs alone refute no claim.".into(),
        _ if test.compares_statistics => {
            "No number of replicates would decide it, because the check compares statistics: let it read the single runs.".into()
        }
        (.., Some(1)) if duel.method == Method::Wilcoxon => "More instances or more replicates might decide it.".into(),
        (.., Some(few)) if (few as f64) < MIN_REPLICATES => "Try at least 10 replicates, or more instances.".into(),
        (_, Some(runs), _) => would_decide(runs),
        (.., None) => "No number of replicates would decide it; more instances might.".into(),
        _ => "No number of replicates would decide it, if the results stay as they are.".into(),
    };
    format!("{better} {verb} {than}, {facts} ({method}). {advice}").trim_end().into()
}
