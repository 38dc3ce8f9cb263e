//! What the analysis of one spec yields, and all that a report needs to show it.

use std::collections::HashMap;

use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};

pub use crate::spec::presentation::{Heading, Paper, Plot, PlotKind};
use crate::{
    Basis, Drawing, Table, Value, choice,
    study::{ComparedAs, ImportedFile},
};

#[derive(Debug, Clone, Default)]
pub struct Findings {
    pub title: String,
    pub about: String,
    pub paper: Option<Paper>,
    pub tables: Vec<ShownTable>,
    pub figures: Vec<Figure>,
    pub verdicts: Vec<Judgement>,
    /// By the claim's id.
    pub exhibits: IndexMap<String, Exhibits>,
    /// Every stand-in and fitted choice that the numbers rest on.
    pub caveats: Vec<Caveat>,
    pub imports: Vec<ImportedFile>,
    pub errata: Vec<String>,
    /// The instances that `repro fetch` must get before a rerun.
    pub downloads: IndexSet<String>,
    /// What a comparison or a tuning comes to, a sentence each.
    pub conclusions: Vec<String>,
    /// The cells that a comparison shows, by their positions in the study.
    pub compared: HashMap<usize, ComparedAs>,
}

impl Findings {
    /// Sets these labels in every table and figure. They replace the spec's `shared` labels, but no other.
    pub fn relabel(&mut self, labels: &IndexMap<String, String>, shared: &IndexMap<String, String>) {
        for heading in self.headings_mut() {
            heading.labels.retain(|name, text| !labels.contains_key(name) || shared.get(name) != Some(text));
            heading.fall_back_on(labels);
        }
    }

    /// Gives a spec's labels to the tables and figures that the harness adds itself.
    pub fn fall_back_on(&mut self, labels: &IndexMap<String, String>) {
        self.headings_mut().for_each(|heading| heading.fall_back_on(labels));
    }

    pub fn headings_mut(&mut self) -> impl Iterator<Item = &mut Heading> {
        let figures = self.figures.iter_mut().map(|figure| &mut figure.heading);
        self.tables.iter_mut().map(|shown| &mut shown.heading).chain(figures)
    }
}

#[derive(Debug, Clone, Default)]
pub struct ShownTable {
    pub heading: Heading,
    pub table: Table,
    /// Decimals to print, by column.
    pub digits: IndexMap<String, usize>,
    /// Whether the terminal shows it too.
    pub print: bool,
    /// If its heading is `clocked`, the part that rests on a clock.
    pub mask: Mask,
}

/// A part of a table. The default is all of it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Mask {
    /// Empty for all.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<String>,
    /// A column, and its values in the rows that are meant. `None` for all rows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rows: Option<(String, Vec<String>)>,
}

/// The names of the tables and figures that show a claim's numbers.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Exhibits {
    pub tables: Vec<String>,
    pub figures: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct Figure {
    pub heading: Heading,
    pub content: Content,
}

#[derive(Debug, Clone)]
pub enum Content {
    Plot(Box<Plot>, Table),
    Drawings(Vec<Drawing>, Basis),
    /// A critical-difference diagram.
    Ranks {
        /// Each algorithm's mean rank, the best first.
        ranks: Vec<(String, f64)>,
        /// The first and last position in `ranks` of each group that is not told apart.
        cliques: Vec<(usize, usize)>,
        critical_difference: Option<f64>,
    },
}

choice! {
    #[derive(PartialOrd, Ord, Serialize, Deserialize)]
    #[serde(rename_all = "kebab-case")]
    pub enum Verdict {
        Reproduced = "reproduced",
        Consistent = "consistent",
        NotReproduced = "not-reproduced",
        NotAttained = "not-attained",
        Inconclusive = "inconclusive",
        Untestable = "untestable",
    }
}

impl Verdict {
    pub const ALL: [Self; 6] = [
        Self::Reproduced,
        Self::Consistent,
        Self::NotReproduced,
        Self::NotAttained,
        Self::Inconclusive,
        Self::Untestable,
    ];

    pub fn holds(self) -> bool {
        matches!(self, Self::Reproduced | Self::Consistent)
    }

    pub fn fails(self) -> bool {
        matches!(self, Self::NotReproduced | Self::NotAttained)
    }
}

choice! {
    /// Who makes a claim.
    #[derive(Default, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub enum ClaimOrigin {
        #[default]
        Paper = "paper",
        /// A question of the spec's author, which never counts for or against the paper.
        Ours = "ours",
    }
}

choice! {
    /// What a verdict rests on.
    #[derive(Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub enum ClaimKind {
        /// Arithmetic on printed numbers, instances or given solutions. No algorithm runs.
        Audit = "audit",
        Rerun = "rerun",
    }
}

choice! {
    /// How a row or a whole check came out. The worst decides.
    #[derive(Default, PartialOrd, Ord, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub enum CheckOutcome {
        Pass = "pass",
        #[default]
        Inconclusive = "inconclusive",
        Fail = "fail",
    }
}

choice! {
    /// Whose a checked number is.
    #[derive(Default, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub enum NumberKind {
        /// As the paper printed it.
        Printed = "printed",
        /// Our arithmetic on printed numbers.
        Derived = "derived",
        /// From runs, instances or solutions.
        #[default]
        Ours = "ours",
        /// A limit that the spec's author set.
        Limit = "limit",
    }
}

/// A pass that would have missed a larger difference says so beside its verdict.
pub const LARGE_UNNOTICED_PERCENT: f64 = 10.0;

/// A row of `checks.csv`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct CheckedRow {
    pub check: String,
    pub at: String,
    /// The published value, or the limit.
    pub published: Value,
    pub measured: Value,
    /// The kinds of `published` and `measured`. `None` in a folder of version 0.2.0, and for an empty cell.
    pub kinds: [Option<NumberKind>; 2],
    /// The 95% interval of the measured value.
    pub interval: Option<(f64, f64)>,
    pub outcome: CheckOutcome,
    /// For a pass against a published value, the largest difference that would not have failed.
    pub unnoticed_percent: Option<f64>,
}

/// A row of `verdicts.csv`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Judgement {
    pub id: String,
    pub claim: String,
    pub published: String,
    pub measured: String,
    pub interval: String,
    pub basis: Basis,
    pub verdict: Verdict,
    pub reason: String,
    /// Where the paper makes the claim. Folders of version 0.1.0 have none of these three.
    #[serde(default)]
    pub source: String,
    #[serde(default)]
    pub origin: ClaimOrigin,
    /// `None` for an untestable claim.
    #[serde(default)]
    pub kind: Option<ClaimKind>,
    /// For a pass against published values, the largest difference in any row that would not have failed.
    #[serde(default)]
    pub unnoticed_percent: Option<f64>,
    /// Whether it is the claim that the paper exists to make.
    #[serde(default)]
    pub central: bool,
    /// What its checks ask, in sentences.
    #[serde(default)]
    pub test: String,
    /// Whether it rests on a clock.
    #[serde(skip)]
    pub clocked: bool,
    /// The numbers behind the verdict, which `checks.csv` stores.
    #[serde(skip)]
    pub rows: Vec<CheckedRow>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Caveat {
    /// Its subjects in words, which may leave some out.
    pub subject: String,
    /// The labels of the instances, algorithms or tables that it is about.
    #[serde(default)]
    pub subjects: Vec<String>,
    pub basis: Basis,
    pub note: String,
}

impl Caveat {
    pub fn new<S: Into<String>>(subjects: impl IntoIterator<Item = S>, basis: Basis, note: String) -> Self {
        let subjects: Vec<String> = subjects.into_iter().map(Into::into).collect();
        Self { subject: Self::abridged(&subjects).join(", "), subjects, basis, note }
    }

    /// A few names as they are, or one phrase for many.
    pub fn abridged(names: &[String]) -> Vec<String> {
        match names {
            [first, _, _, _, _, .., last] => vec![format!("{first} to {last} ({} in all)", names.len())],
            few => few.to_vec(),
        }
    }
}
