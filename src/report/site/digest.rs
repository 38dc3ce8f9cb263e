//! What a paper's verdicts come to, in a few lines and one figure.
//!
//! Every outcome that occurs is named with its count and an example, so the choice favours none.

use std::cmp::Reverse;

use indexmap::IndexSet;

use super::outline::{Chapter, Claim, Picture, Spec, Topic};
use crate::{
    analysis::findings::{ClaimKind, ClaimOrigin, ShownTable, Verdict},
    report::{robustness::Firmness, words::listed},
    text::count,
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
    pub verdict: Verdict,
    pub heading: &'static str,
    /// "5 of 12 claims, such as"
    pub share: String,
    pub quoted: Vec<&'a Claim<'a>>,
}

/// One for a paper. Other specs have nothing in common, so each gets its own.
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
        let outcome = |&verdict: &Verdict| {
            let mut quoted: Vec<&Claim> = self.with(verdict).collect();
            let number = quoted.len();
            quoted.sort_by_key(|claim| Reverse(weight(claim)));
            quoted.truncate(MAX_QUOTED / verdicts.len());
            let examples = if quoted.len() < number { ", such as" } else { "" };
            let share = format!("{number} of {}{examples}", count(self.claims.len(), "claim"));
            Outcome { verdict, heading: quoted[0].judgement.outcome(), share, quoted }
        };
        verdicts.iter().map(outcome).collect()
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

    /// Where there is nothing to say in words, the first table speaks.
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

/// A rerun says more than an audit.
fn weight(claim: &Claim) -> (bool, bool, bool) {
    let judgement = claim.judgement;
    (
        judgement.central,
        judgement.kind == Some(ClaimKind::Rerun),
        claim.entry().firmness == Some(Firmness::Firm),
    )
}

/// "1 verdict is open and 2 are not." Each verb is in the singular and the plural.
fn counted(noun: &str, counts: &[(usize, [&str; 2])]) -> String {
    let parts =
        counts.iter().filter(|(number, _)| *number > 0).enumerate().map(|(position, (number, verb))| {
            let subject = if position == 0 { count(*number, noun) } else { number.to_string() };
            format!("{subject} {}", verb[usize::from(*number != 1)])
        });
    Some(listed(&parts.collect::<Vec<_>>()))
        .filter(|text| !text.is_empty())
        .map_or(String::new(), |text| text + ".")
}
