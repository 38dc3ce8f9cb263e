//! What an analysis reads: a study, with its spec and the tables of its problem.

use std::{
    ops::{Deref, DerefMut},
    sync::Arc,
};

use serde_json::Value as Json;

pub use crate::study::{Instance, Replicate, StudyCell};
use crate::{
    Basis, Drawing, Result, Table,
    spec::{Spec, node::Placed, parts::Part},
    study::Study,
    suggest,
};

/// The fields of its study read like its own.
#[derive(Clone)]
pub struct Dataset {
    pub study: Study,
    pub spec: Arc<Spec>,
    pub problem: Arc<dyn ProblemTables>,
}

impl Deref for Dataset {
    type Target = Study;

    fn deref(&self) -> &Study {
        &self.study
    }
}

impl DerefMut for Dataset {
    fn deref_mut(&mut self) -> &mut Study {
        &mut self.study
    }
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
    /// `None` if the spec has nothing but imports.
    pub fn part_of(&self, cell: &StudyCell) -> Option<&Part> {
        let is_named =
            |part: &&Part| part.name.as_deref().is_none_or(|name| cell.identity[0].as_text() == Some(name));
        cell.origin
            .map_or_else(|| self.spec.parts.iter().find(is_named), |origin| self.spec.parts.get(origin.part))
    }

    /// Whether the cell belongs to a part that takes added algorithms, or to none.
    pub fn is_compared(&self, cell: &StudyCell) -> bool {
        self.part_of(cell).is_none_or(|part| part.compare)
    }

    /// The same spec and instances, with other runs.
    pub fn with_cells(&self, cells: impl IntoIterator<Item = StudyCell>) -> Self {
        let study = self.study.with_cells(cells);
        Self { study, spec: Arc::clone(&self.spec), problem: Arc::clone(&self.problem) }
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
