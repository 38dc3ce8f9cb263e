//! What a scoreboard counts, in the terminal and in the report alike.

use super::robustness::{Firmness, Spread, spreads};
use crate::{
    analysis::{
        findings::{ClaimKind, ClaimOrigin, Judgement, Verdict},
        robustness::Robustness,
    },
    choice,
    text::{count, listed},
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

choice! {
    /// The claims that are counted together.
    pub enum Group {
        Reruns = "reruns",
        Audits = "audits",
        /// Folders of version 0.1.0 do not say whether a claim is an audit or a rerun.
        Unsorted = "tested",
        Untested = "not tested",
        /// Our own questions, which count for no paper.
        Further = "further findings",
    }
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
/// The kinds of firmness that have a column, and what each means.
pub const FIRMNESS: [(Firmness, &str); 2] = [
    (Firmness::Firm, "Every other reading of the paper that we tried gives the same outcome."),
    (
        Firmness::DependsOnReading,
        "The paper leaves a choice open, and another way to make it changes the outcome.",
    ),
];

/// A group's name, and its count of each of [`Verdict::ALL`] and then of each of the [`firmness_columns`].
/// A count is `None` if no reading put any of its claims to the test.
pub type Row = (&'static str, Vec<Option<usize>>);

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

/// None, unless a robustness study says something of a paper's claim.
pub fn firmness_columns(all: &[Entry]) -> &'static [(Firmness, &'static str)] {
    if scored(all).iter().any(|entry| entry.firmness.is_some()) { &FIRMNESS } else { &[] }
}

/// A row for each group in which a paper has a claim. `all` has the claims of all papers.
pub fn rows(entries: &[Entry], all: &[Entry]) -> Vec<Row> {
    let groups = Group::ALL.into_iter().map(|group| (group, group.among(entries)));
    let groups = groups.filter(|(group, entries)| *group != Group::Further && !entries.is_empty());
    groups.map(|(group, entries)| row(group.name(), &entries, all)).collect()
}

/// The rows of all papers together: one for each group if there are several, and one for everything.
pub fn totals(all: &[Entry]) -> Vec<Row> {
    let groups = Some(rows(all, all)).filter(|rows| rows.len() > 1).unwrap_or_default();
    [groups, vec![row("all claims", &scored(all), all)]].concat()
}

fn row(name: &'static str, entries: &[Entry], all: &[Entry]) -> Row {
    let is_tested = entries.iter().any(|entry| entry.firmness.is_some());
    let firmness = firmness_columns(all).iter().map(|&(own, _)| is_tested.then(|| ids(entries, own).len()));
    (name, tally(entries).map(Some).into_iter().chain(firmness).collect())
}

/// How many got each of [`Verdict::ALL`].
pub fn tally(entries: &[Entry]) -> [usize; 6] {
    Verdict::ALL.map(|verdict| entries.iter().filter(|entry| entry.judgement.verdict == verdict).count())
}

/// A count in a cell of the scoreboard.
pub fn cell(count: Option<usize>) -> String {
    count.map_or("–".into(), |count| count.to_string())
}

fn ids<'a>(entries: &[Entry<'a>], firmness: Firmness) -> Vec<&'a str> {
    let matching = entries.iter().filter(|entry| entry.firmness == Some(firmness));
    matching.map(|entry| entry.judgement.id.as_str()).collect()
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
