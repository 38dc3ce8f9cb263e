//! What an analysis reads: the table of finished runs, in cells of replicates, and the instances.
//!
//! It is plain data. Nothing here says how a run was made, so runs may come from anywhere.

use std::sync::Arc;

use serde_json::Value as Json;

use crate::{
    Basis, Drawing, Provenance, Result, Sense, Table, Value,
    model::{
        parameters::Assignments,
        record::{ImportedFile, Record, Status},
    },
    spec::{
        Spec,
        node::Placed,
        parts::{Origin, Part},
    },
    suggest,
    table::trace::RunId,
};

#[derive(Clone)]
pub struct Dataset {
    pub spec: Arc<Spec>,
    /// `None` if the spec only audits published tables.
    pub sense: Option<Sense>,
    /// What the objective measures, as an axis label.
    pub objective: Arc<str>,
    /// What work counts, as an axis label.
    pub work: Arc<str>,
    /// The columns that identify a cell: `part`, `instance`, `algorithm`, `design_row`, swept keys and tags.
    pub columns: Vec<String>,
    pub instances: Arc<[Instance]>,
    pub cells: Vec<StudyCell>,
    /// The files that some cells come from.
    pub imports: Arc<[ImportedFile]>,
    pub problem: Arc<dyn ProblemTables>,
}

/// An instance under one choice of settings.
#[derive(Debug, Clone)]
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
}

/// The replicates of one combination of instance, algorithm and sweep point.
#[derive(Debug, Clone)]
pub struct StudyCell {
    /// `None` if its runs are imported.
    pub origin: Option<Origin>,
    /// A position in [`Dataset::instances`].
    pub instance: usize,
    /// A value for each of [`Dataset::columns`].
    pub identity: Vec<Value>,
    /// The algorithm's label.
    pub algorithm: Arc<str>,
    /// Every parameter, defaults included.
    pub params: Arc<Assignments>,
    /// Whether `--with` added the algorithm to the spec.
    pub added: bool,
    /// Whether one run stands for all: the spec says so, or no run drew a random number.
    pub deterministic: bool,
    /// Whether its runs were seen to draw random numbers. Of a program, that is not known.
    pub is_known_random: bool,
    /// The algorithm's.
    pub provenance: Arc<Provenance>,
    /// The weaker of the instance's and the algorithm's.
    pub basis: Basis,
    /// Equal for two cells if equal seeds give them equal results.
    pub fingerprint: u128,
    pub runs: Vec<Replicate>,
}

#[derive(Debug, Clone)]
pub struct Replicate {
    pub number: usize,
    /// An imported run may have none.
    pub seed: Option<u64>,
    pub record: Arc<Record>,
}

/// What only the problem can say of its instances. It is asked only for what a spec shows.
pub trait ProblemTables: Send + Sync {
    /// The source `instances`, or with a name `instances.NAME`.
    fn instances(&self, name: &str) -> Result<Table>;
    /// The source `solutions`, or with a name `solutions.NAME`.
    fn solutions(&self, name: &str) -> Result<Table>;
    /// The solution that the spec gives for an instance under this label, with its basis.
    fn given_solution(&self, instance: usize, label: &str) -> Result<Option<(Json, Basis)>>;
    fn draw(&self, instance: usize, solution: Option<&Json>) -> Result<Vec<Drawing>>;
}

impl Dataset {
    pub fn runs(&self) -> impl Iterator<Item = (&StudyCell, &Replicate)> {
        self.cells.iter().flat_map(|cell| cell.runs.iter().map(move |run| (cell, run)))
    }

    /// Each run with the id that its rows carry.
    pub fn identified_runs(&self) -> impl Iterator<Item = (RunId, &StudyCell, &Replicate)> {
        (0..).zip(&self.cells).flat_map(|(index, cell)| {
            let id = move |position| RunId { cell: index, position, is_random: !cell.deterministic };
            (0..).zip(&cell.runs).map(move |(position, run)| (id(position), cell, run))
        })
    }

    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.cells.iter().flat_map(StudyCell::records)
    }

    /// `None` if the spec has nothing but imports.
    pub fn part_of(&self, cell: &StudyCell) -> Option<&Part> {
        let is_named =
            |part: &&Part| part.name.as_deref().is_none_or(|name| cell.identity[0].as_text() == Some(name));
        cell.origin
            .map_or_else(|| self.spec.parts.iter().find(is_named), |origin| self.spec.parts.get(origin.part))
    }

    /// The same spec and instances, with other runs.
    pub fn with_cells(&self, cells: impl IntoIterator<Item = StudyCell>) -> Self {
        Self {
            spec: Arc::clone(&self.spec),
            sense: self.sense,
            objective: Arc::clone(&self.objective),
            work: Arc::clone(&self.work),
            columns: self.columns.clone(),
            instances: Arc::clone(&self.instances),
            cells: cells.into_iter().collect(),
            imports: Arc::clone(&self.imports),
            problem: Arc::clone(&self.problem),
        }
    }
}

impl Replicate {
    /// The run as a failure that changes no table's columns, and spoils only the tables that the run kept.
    pub fn failed(&self) -> Self {
        let mut record = Record::clone(&self.record);
        (record.status, record.objective) = (Status::Failed, None);
        if record.details.is_empty() {
            // An empty list would mean that its tables are unknown.
            record.details = Box::new([Default::default()]);
        }
        Self { record: Arc::new(record), ..*self }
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

    pub fn with_runs(&self, runs: Vec<Replicate>) -> Self {
        Self {
            identity: self.identity.clone(),
            algorithm: Arc::clone(&self.algorithm),
            params: Arc::clone(&self.params),
            provenance: Arc::clone(&self.provenance),
            runs,
            ..*self
        }
    }
}

/// The positions of the instances with these labels, in their order; all of them if there are none.
pub fn labelled(instances: &[Instance], labels: &[Placed<String>]) -> Result<Vec<usize>> {
    if labels.is_empty() {
        return Ok((0..instances.len()).collect());
    }
    let mut positions = Vec::new();
    for label in labels {
        let before = positions.len();
        positions.extend((0..instances.len()).filter(|&position| instances[position].label == label.value));
        if positions.len() == before {
            let known: indexmap::IndexSet<_> = instances.iter().map(|instance| &instance.label).collect();
            return Err(suggest::unknown("instance", &label.value, known).at(&label.place));
        }
    }
    Ok(positions)
}
