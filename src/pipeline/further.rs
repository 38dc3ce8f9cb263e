//! The runs of a robustness study or of a tuning's search. They are in no cell of the study.

use std::{
    collections::{BTreeMap, HashSet},
    sync::Arc,
};

use crate::{
    model::record::Records,
    run::{external::Program, identity::Key, plan::Plan},
    study::Replicate,
};

/// Each run once, in the order in which the plans ask for them. `verify` reads them back in that order.
#[derive(Default)]
pub struct Further {
    seen: HashSet<Key>,
    pub runs: Vec<Replicate>,
    /// The SHA-256 of the files of their instances.
    pub inputs: BTreeMap<String, String>,
    pub programs: Vec<Arc<Program>>,
}

impl Further {
    /// It will leave out the runs of `study`.
    pub fn beyond(study: &Plan) -> Self {
        Self { seen: study.runs().map(|(cell, run)| cell.key(run)).collect(), ..Self::default() }
    }

    pub fn add(&mut self, plan: &Plan, records: &Records) {
        for ((cell, run), record) in plan.runs().zip(records) {
            if let Some(record) = record.clone().filter(|_| self.seen.insert(cell.key(run))) {
                self.runs.push(Replicate { number: cell.replicate(run), seed: Some(cell.seed(run)), record });
            }
        }
        self.inputs.extend(plan.subjects.iter().flat_map(|subject| subject.loaded.inputs.clone()));
        self.programs.extend(plan.programs().cloned());
    }
}
