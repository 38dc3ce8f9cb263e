//! What a scoreboard counts, in the terminal and in the report alike.

use super::{
    robustness::{Firmness, Spread, spreads},
    words::listed,
};
use crate::{
    analysis::{
        findings::{ClaimKind, ClaimOrigin, Judgement, Verdict},
        robustness::Robustness,
    },
    text::count,
};

/// A claim as the scoreboard sees it.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub judgement: &'a Judgement,
    pub firmness: Option<Firmness>,
    /// Whether another reading reverses its outcome.
    pub is_reversed: bool,
}

impl<'a> Entry<'a> {
    pub fn new(judgement: &'a Judgement, spread: Option<&Spread>) -> Self {
        let (firmness, is_reversed) =
            (spread.and_then(Spread::firmness), spread.is_some_and(Spread::is_reversed));
        Self { judgement, firmness, is_reversed }
    }
}

/// What stands beside a verdict that another reading reverses.
pub const REVERSED: &str = "another reading reverses this";

/// The claims that are counted together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Reruns,
    Audits,
    /// Folders of version 0.1.0 do not say whether a claim is an audit or a rerun.
    Unsorted,
    Untested,
    /// Our own questions, which count for no paper.
    Further,
}

impl Group {
    pub const ALL: [Self; 5] = [Self::Reruns, Self::Audits, Self::Unsorted, Self::Untested, Self::Further];

    pub fn of(judgement: &Judgement) -> Self {
        match judgement.kind {
            _ if judgement.origin == ClaimOrigin::Ours => Self::Further,
            Some(ClaimKind::Rerun) => Self::Reruns,
            Some(ClaimKind::Audit) => Self::Audits,
            None if judgement.verdict == Verdict::Untestable => Self::Untested,
            None => Self::Unsorted,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Reruns => "reruns",
            Self::Audits => "audits",
            Self::Unsorted => "tested",
            Self::Untested => "not tested",
            Self::Further => "further findings",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Reruns => "Verdicts on reruns",
            Self::Audits => "Verdicts on audits",
            Self::Unsorted => "Verdicts",
            Self::Untested => "Claims that cannot be tested",
            Self::Further => "Further findings",
        }
    }

    pub fn among<'a>(self, entries: &[Entry<'a>]) -> Vec<Entry<'a>> {
        entries.iter().copied().filter(|entry| Self::of(entry.judgement) == self).collect()
    }
}

pub const FURTHER: &str =
    "These are our own questions and further tests. They count neither for nor against the paper.";
/// The kinds of firmness that have a column.
pub const FIRMNESS: [Firmness; 2] = [Firmness::Firm, Firmness::DependsOnReading];

pub fn entries<'a>(verdicts: &'a [Judgement], study: Option<&Robustness>) -> Vec<Entry<'a>> {
    let spreads: Vec<_> = study.into_iter().flat_map(spreads).collect();
    let entry =
        |own: &'a Judgement| Entry::new(own, spreads.iter().find(|spread| spread.written.id == own.id));
    verdicts.iter().map(entry).collect()
}

/// The claims that the paper makes.
pub fn scored<'a>(entries: &[Entry<'a>]) -> Vec<Entry<'a>> {
    entries.iter().copied().filter(|entry| Group::of(entry.judgement) != Group::Further).collect()
}

/// A row of the scoreboard for each group that has a claim of the paper.
pub fn rows<'a>(entries: &[Entry<'a>]) -> Vec<(Group, Vec<Entry<'a>>)> {
    let groups = Group::ALL.into_iter().map(|group| (group, group.among(entries)));
    groups.filter(|(group, entries)| *group != Group::Further && !entries.is_empty()).collect()
}

/// The rows of all papers together: one for each group if there are several, and one for everything.
pub fn totals<'a>(entries: &[Entry<'a>]) -> Vec<(&'static str, Vec<Entry<'a>>)> {
    let groups = Some(rows(entries)).filter(|rows| rows.len() > 1).unwrap_or_default();
    let groups = groups.into_iter().map(|(group, entries)| (group.name(), entries));
    groups.chain([("all claims", scored(entries))]).collect()
}

/// How many got each of [`Verdict::ALL`].
pub fn tally(entries: &[Entry]) -> [usize; 6] {
    Verdict::ALL.map(|verdict| entries.iter().filter(|entry| entry.judgement.verdict == verdict).count())
}

/// How many have this firmness; `None` if no reading put any of them to the test.
pub fn count_of(entries: &[Entry], firmness: Firmness) -> Option<usize> {
    shows_firmness(entries).then(|| ids(entries, firmness).len())
}

/// A count in a cell of the scoreboard.
pub fn cell(count: Option<usize>) -> String {
    count.map_or("–".into(), |count| count.to_string())
}

fn ids<'a>(entries: &[Entry<'a>], firmness: Firmness) -> Vec<&'a str> {
    let matching = entries.iter().filter(|entry| entry.firmness == Some(firmness));
    matching.map(|entry| entry.judgement.id.as_str()).collect()
}

/// Whether a robustness study says anything of a paper's claim.
pub fn shows_firmness(entries: &[Entry]) -> bool {
    scored(entries).iter().any(|entry| entry.firmness.is_some())
}

/// "7 reproduced, 4 not reproduced and 1 untestable"
pub fn summary(entries: &[Entry]) -> String {
    let parts = tally(entries).into_iter().zip(Verdict::ALL).filter(|(number, _)| *number > 0);
    listed(&parts.map(|(number, verdict)| format!("{number} {}", verdict.spelled())).collect::<Vec<_>>())
}

/// How many of the papers' verdicts are firm; nothing if no study says.
pub fn firmness_sentence(entries: &[Entry]) -> String {
    let entries = scored(entries);
    let [firm, reading, seed] = [Firmness::Firm, Firmness::DependsOnReading, Firmness::DependsOnSeed]
        .map(|firmness| ids(&entries, firmness));
    let mut parts = vec![format!("{} {} firm", firm.len(), if firm.len() == 1 { "is" } else { "are" })];
    for (ids, cause) in
        [(&reading, "a reading"), (&seed, "the seed")].into_iter().filter(|(ids, _)| !ids.is_empty())
    {
        let verb = if ids.len() == 1 { "depends" } else { "depend" };
        parts.push(format!("{} {verb} on {cause} ({})", ids.len(), ids.join(", ")));
    }
    match firm.len() + reading.len() + seed.len() {
        0 => String::new(),
        tested => format!(
            "Of the {} that other readings could test with enough runs, {}.",
            count(tested, "verdict"),
            listed(&parts)
        ),
    }
}
