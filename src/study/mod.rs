//! The record of a study: its instances, and its runs in cells of replicates.
//!
//! It is plain data. Nothing here says how a run was made, so runs may come from solvers or from files.

pub mod manifest;
pub mod store;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{
    Basis, Provenance, Sense, Value,
    model::{parameters::Assignments, record::Record},
    spec::{gaps::GapRule, parts::Origin},
};

/// [`store`] writes the instances and the cells itself, one on each line.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Study {
    /// `None` if the spec only audits published tables.
    pub sense: Option<Sense>,
    /// What the objective measures, as an axis label.
    pub objective: Arc<str>,
    /// What work counts, as an axis label.
    pub work: Arc<str>,
    #[serde(default, skip_serializing_if = "GapRule::is_default")]
    pub gaps: GapRule,
    /// The columns that identify a cell: `part`, `instance`, `algorithm`, `design_row`, swept keys and tags.
    pub columns: Vec<String>,
    #[serde(skip_serializing)]
    pub instances: Arc<[Instance]>,
    #[serde(skip)]
    pub cells: Vec<StudyCell>,
    /// The files that some cells come from.
    pub imports: Arc<[ImportedFile]>,
}

/// An instance under one choice of settings.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Instance {
    pub label: String,
    /// Every setting, defaults included.
    pub settings: Assignments,
    /// Its swept settings and its tags.
    pub identity: Assignments,
    /// The best known objective.
    pub known: Option<f64>,
    /// Whether `known` is a proven optimum.
    pub proven: bool,
    pub provenance: Provenance,
    /// Its name for `repro fetch`, if it is a public file that the spec does not come with.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub download: Option<String>,
}

/// The replicates of one combination of instance, algorithm and sweep point.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct StudyCell {
    /// `None` if its runs are imported.
    pub origin: Option<Origin>,
    /// A position in [`Study::instances`].
    pub instance: usize,
    /// A value for each of [`Study::columns`].
    pub identity: Vec<Value>,
    /// The algorithm's label.
    #[serde(skip)]
    pub algorithm: Arc<str>,
    /// Every parameter, defaults included.
    #[serde(skip)]
    pub params: Arc<Assignments>,
    /// Whether `--with` added the algorithm to the spec.
    #[serde(skip)]
    pub added: bool,
    /// Whether one run stands for all: the spec says so, or no run drew a random number.
    pub deterministic: bool,
    /// Whether its runs were seen to draw random numbers. That cannot be seen in an external program.
    pub is_known_random: bool,
    /// Where the algorithm comes from.
    #[serde(skip)]
    pub provenance: Arc<Provenance>,
    /// The weaker of the instance's basis and the algorithm's.
    pub basis: Basis,
    /// Equal for two cells if equal seeds give them equal results.
    #[serde(skip)]
    pub fingerprint: u128,
    #[serde(skip)]
    pub runs: Arc<[Replicate]>,
}

/// A file of runs that were made elsewhere, as `index.json` and `manifest.json` describe it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ImportedFile {
    /// As the spec writes it.
    pub file: String,
    /// Of its decoded text, which other line ends do not change.
    pub text_sha256: String,
    pub runs: usize,
    pub algorithms: Vec<String>,
    /// What was assumed, left out or missing, a sentence each.
    pub remarks: Vec<String>,
}

/// The names under which a comparison shows a cell.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ComparedAs {
    /// What the tests count as one instance: its cluster, or else its own label.
    pub unit: Arc<str>,
    /// The instance's label, followed by the settings that vary.
    pub case: Arc<str>,
    /// The algorithm's label, followed by the parameters that vary.
    pub variant: Arc<str>,
}

#[derive(Debug, Clone)]
pub struct Replicate {
    pub number: usize,
    /// An imported run may have none.
    pub seed: Option<u64>,
    pub record: Arc<Record>,
}

impl Study {
    pub fn runs(&self) -> impl Iterator<Item = (&StudyCell, &Replicate)> {
        self.cells.iter().flat_map(|cell| cell.runs.iter().map(move |run| (cell, run)))
    }

    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.cells.iter().flat_map(StudyCell::records)
    }

    /// The same study with other runs.
    pub fn with_cells(&self, cells: impl IntoIterator<Item = StudyCell>) -> Self {
        Self {
            sense: self.sense,
            objective: Arc::clone(&self.objective),
            work: Arc::clone(&self.work),
            gaps: self.gaps,
            columns: self.columns.clone(),
            instances: Arc::clone(&self.instances),
            cells: cells.into_iter().collect(),
            imports: Arc::clone(&self.imports),
        }
    }
}

impl StudyCell {
    pub fn is_self_reported(&self) -> bool {
        self.provenance.basis == Basis::SelfReported
    }

    pub fn is_imported(&self) -> bool {
        self.origin.is_none()
    }

    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.runs.iter().map(|run| &*run.record)
    }

    /// Whether every run proved its solution optimal, so that the objective is the same for any seed.
    pub fn is_proven(&self) -> bool {
        self.records().all(|record| record.proven_optimal == Some(true))
    }

    pub fn with_runs(&self, runs: Arc<[Replicate]>) -> Self {
        Self { runs, ..self.clone() }
    }
}
