//! What each other reading of a paper does to its verdicts.

use std::cmp::Reverse;

use indexmap::IndexMap;

use super::outline::Chapter;
use crate::{analysis::findings::Verdict, report::sorted};

/// A claim's id and its anchor.
type Named<'a> = (&'a str, String);

#[derive(Default)]
pub struct Choice<'a> {
    pub label: &'a str,
    /// Why the paper may be read in this way.
    pub reason: &'a str,
    pub reverses: Vec<Named<'a>>,
    decides: Vec<Named<'a>>,
    leaves_open: Vec<Named<'a>>,
    lacks_runs: Vec<Named<'a>>,
}

impl Choice<'_> {
    /// The start of a sentence for each effect that it has, with the claims.
    pub fn effects(&self) -> impl Iterator<Item = (&'static str, &[Named<'_>])> {
        let all = [
            ("It reverses", &self.reverses[..]),
            ("It decides", &self.decides),
            ("It leaves undecided", &self.leaves_open),
            ("We made too few runs with it to decide", &self.lacks_runs),
        ];
        all.into_iter().filter(|(_, claims)| !claims.is_empty())
    }
}

/// Those that change most come first.
pub fn of(chapter: &Chapter) -> Vec<Choice<'_>> {
    let mut choices = IndexMap::<&str, Choice>::new();
    for claim in chapter.claims() {
        let Some((spread, study)) = claim.spread.as_ref().zip(claim.spec.robustness.as_ref()) else {
            continue;
        };
        for trial in &spread.alone[1..] {
            let label = study.readings[trial.position].as_str();
            let reason = chapter.paper.open_choices.get(label).map_or("", String::as_str);
            let choice = choices.entry(label).or_insert(Choice { label, reason, ..Choice::default() });
            let is_open = claim.judgement.verdict == Verdict::Inconclusive;
            let list = match spread.is_changed_by(trial) {
                true if spread.is_reversed_by(trial) => &mut choice.reverses,
                true if is_open => &mut choice.decides,
                true => &mut choice.leaves_open,
                false if trial.lacks_runs() && !is_open => &mut choice.lacks_runs,
                false => continue,
            };
            list.push((&claim.judgement.id, claim.anchor()));
        }
    }
    sorted(choices.into_values(), |own| {
        Reverse((own.reverses.len(), own.decides.len() + own.leaves_open.len()))
    })
}
