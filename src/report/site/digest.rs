//! What a paper's verdicts come to, in a few lines and one figure.
//!
//! It names every outcome that occurs, with its count and an example, so that it favours none of them.

use std::cmp::Reverse;

use indexmap::IndexSet;

use super::outline::{Chapter, Claim, Picture, Spec, Topic};
use crate::{
    analysis::findings::{ClaimKind, ClaimOrigin, ShownTable, Verdict},
    report::{robustness::Firmness, sorted},
    text::{count, listed},
};

/// Enough for one claim of each verdict that decides something.
const MAX_QUOTED: usize = 4;
const MAX_CONCLUSIONS: usize = 4;

pub struct Digest<'a> {
    pub title: String,
    /// The spec that it is about, or `None` for a whole paper.
    pub spec: Option<&'a Spec>,
    /// The paper's own, or ours if it has none.
    pub claims: Vec<Claim<'a>>,
    specs: &'a [Spec],
}

/// The claims that got one verdict.
pub struct Outcome<'a> {
    /// "5 of 12 claims, such as"
    pub share: String,
    /// At least one.
    pub quoted: Vec<&'a Claim<'a>>,
}

/// A paper has one digest. Specs of no paper have nothing in common, so each gets its own.
pub fn of(chapter: &Chapter) -> Vec<Digest<'_>> {
    match chapter.topic {
        Topic::Paper => vec![Digest::new(chapter.title().into(), None, chapter.claims(), &chapter.specs)],
        Topic::OwnSpecs | Topic::Comparisons => (chapter.specs.iter())
            .map(|spec| Digest::new(spec.title(), Some(spec), spec.claims(), std::slice::from_ref(spec)))
            .collect(),
    }
}

impl<'a> Digest<'a> {
    fn new(title: String, spec: Option<&'a Spec>, claims: Vec<Claim<'a>>, specs: &'a [Spec]) -> Self {
        let (theirs, ours): (Vec<_>, Vec<_>) =
            claims.into_iter().partition(|claim| claim.judgement.origin == ClaimOrigin::Paper);
        Self { title, spec, claims: if theirs.is_empty() { ours } else { theirs }, specs }
    }

    /// Whether its claims are our own questions.
    pub fn is_further(&self) -> bool {
        self.claims.first().is_some_and(|claim| claim.judgement.origin == ClaimOrigin::Ours)
    }

    fn with(&self, verdict: Verdict) -> impl Iterator<Item = &Claim<'a>> {
        self.claims.iter().filter(move |claim| claim.judgement.verdict == verdict)
    }

    /// The verdicts that decide something, or else the others.
    pub fn outcomes(&self) -> Vec<Outcome<'_>> {
        let is_decided = self.is_decided();
        let occurs =
            |&verdict: &Verdict| decides(verdict) == is_decided && self.with(verdict).next().is_some();
        let verdicts: Vec<Verdict> = Verdict::ALL.into_iter().filter(occurs).collect();
        let with_examples = |&verdict: &Verdict| {
            let mut quoted = sorted(self.with(verdict), |claim| Reverse(weight(claim)));
            let number = quoted.len();
            quoted.truncate(MAX_QUOTED / verdicts.len());
            let examples = if quoted.len() < number { ", such as" } else { "" };
            let share = format!("{number} of {}{examples}", count(self.claims.len(), "claim"));
            Outcome { share, quoted }
        };
        verdicts.iter().map(with_examples).collect()
    }

    fn is_decided(&self) -> bool {
        self.claims.iter().any(|claim| decides(claim.judgement.verdict))
    }

    /// What [`Self::outcomes`] leaves out, and how far the verdicts can be relied on.
    pub fn reservations(&self) -> String {
        let open = [
            (Verdict::Inconclusive, ["is inconclusive", "are inconclusive"]),
            (Verdict::Untestable, ["cannot be tested"; 2]),
        ];
        let open = open.map(|(verdict, verb)| (self.with(verdict).count(), verb));
        let shaky = [
            (
                Firmness::DependsOnReading,
                ["changes with another reading of the paper", "change with another reading of the paper"],
            ),
            (Firmness::DependsOnSeed, ["changes with another seed", "change with another seed"]),
        ];
        let shaky = shaky.map(|(firmness, verb)| {
            (self.claims.iter().filter(|claim| claim.entry().firmness == Some(firmness)).count(), verb)
        });
        let open = if self.is_decided() { counted("more claim", &open) } else { String::new() };
        format!("{open} {}", counted("verdict", &shaky)).trim().into()
    }

    /// The first conclusions of a comparison or a tuning, and how many more it has.
    pub fn conclusions(&self) -> (&'a [String], usize) {
        let all = self.spec.map_or(&[][..], |spec| &spec.stored.index.conclusions);
        let (shown, rest) = all.split_at(all.len().min(MAX_CONCLUSIONS));
        (shown, rest.len())
    }

    /// What a reader must know before trusting any of its numbers.
    pub fn notices(&self) -> IndexSet<String> {
        self.specs.iter().flat_map(Spec::notices).collect()
    }

    /// The first table, if there are neither claims nor conclusions to show.
    pub fn table(&self) -> Option<(&'a Spec, &'a ShownTable)> {
        let spec =
            self.specs.first().filter(|_| self.claims.is_empty() && self.conclusions().0.is_empty())?;
        Some((spec, spec.tables.iter().find(|shown| shown.print)?))
    }

    /// The figure that shows most of the quoted claims, from the spec with the most claims.
    pub fn figure(&self) -> Option<(&'a Spec, &'a Picture)> {
        let figures =
            self.specs.iter().flat_map(|spec| spec.figures.iter().map(move |figure| (spec, figure)));
        let quoted: Vec<&Claim> = self.outcomes().into_iter().flat_map(|outcome| outcome.quoted).collect();
        figures.min_by_key(|&(spec, figure)| {
            let is_own = |claim: &&Claim| std::ptr::eq(claim.spec, spec);
            let is_shown = |claim: &&Claim| is_own(claim) && claim.exhibits().figures.contains(&figure.name);
            Reverse((
                spec.is_of_comparison(figure),
                quoted.iter().copied().filter(is_shown).count(),
                self.claims.iter().filter(is_own).count(),
                self.claims.iter().filter(is_shown).count(),
            ))
        })
    }
}

fn decides(verdict: Verdict) -> bool {
    verdict.holds() || verdict.fails()
}

/// The central claim is quoted first, then reruns, which say more than audits, and then firm verdicts.
fn weight(claim: &Claim) -> (bool, bool, bool) {
    let is_firm = claim.entry().firmness == Some(Firmness::Firm);
    (claim.judgement.central, claim.judgement.kind == Some(ClaimKind::Rerun), is_firm)
}

/// "1 verdict is open and 2 are not." Each verb is in the singular and the plural.
fn counted(noun: &str, counts: &[(usize, [&str; 2])]) -> String {
    let mut parts = Vec::new();
    for &(number, verb) in counts.iter().filter(|(number, _)| *number > 0) {
        let subject = if parts.is_empty() { count(number, noun) } else { number.to_string() };
        parts.push(format!("{subject} {}", verb[usize::from(number != 1)]));
    }
    if parts.is_empty() { String::new() } else { listed(&parts) + "." }
}
