//! What the values of each cell rest on, as they enter the tables.

use indexmap::IndexSet;

use crate::{
    analysis::{
        dataset::{Dataset, Instance, Replicate, StudyCell},
        stats,
    },
    table::{
        grounds::{Facts, Grounds, Randomness, Span},
        trace::RunId,
    },
};

pub struct CellGrounds {
    /// Of its status, objective and gap, which no seed or clock changes if every run proved its optimum.
    pub objective: Grounds,
    pub times: Grounds,
    /// Of all else that its runs recorded.
    pub rest: Grounds,
    first_run: RunId,
}

impl CellGrounds {
    pub fn run(&self, position: u32) -> RunId {
        RunId { position, ..self.first_run }
    }
}

impl Instance {
    /// Its label, or the tag by which a spec says that some instances are not independent of each other.
    pub fn unit(&self) -> String {
        let cluster = self.identity.get("cluster").filter(|_| !self.settings.contains_key("cluster"));
        cluster.filter(|name| !name.is_missing()).map_or_else(|| self.label.clone(), ToString::to_string)
    }
}

impl Dataset {
    /// One for each cell.
    pub fn grounds(&self) -> Vec<CellGrounds> {
        let mut units = IndexSet::new();
        let units: Vec<u32> =
            self.instances.iter().map(|own| units.insert_full(own.unit()).0 as u32).collect();
        let of_cell = |(position, cell): (u32, &StudyCell)| {
            let instance = units[cell.instance];
            let facts = Facts {
                basis: cell.basis,
                randomness: randomness(cell),
                is_timed: false,
                is_limited: cell.is_clocked(),
                span: Some(Span { cell: position, instance, case: Some(cell.instance as u32) }),
            };
            // The time of a deterministic method is random all the same. An imported time is only read.
            let noise = Randomness { replicates: cell.runs.len(), varies: true, is_known_random: true };
            let timed = Facts { randomness: Some(noise), is_timed: true, ..facts };
            let (rest, fixed) = (Grounds::new(facts), Facts { randomness: None, is_limited: false, ..facts });
            CellGrounds {
                objective: if cell.is_proven() { Grounds::new(fixed) } else { rest.clone() },
                times: if cell.is_imported() { rest.clone() } else { Grounds::new(timed) },
                rest,
                first_run: RunId { cell: position, position: 0, instance, is_random: !cell.deterministic },
            }
        };
        (0..).zip(&self.cells).map(of_cell).collect()
    }
}

fn randomness(cell: &StudyCell) -> Option<Randomness> {
    let mut objectives = cell.records().filter_map(|record| record.objective);
    let varies = objectives.next().is_some_and(|first| objectives.any(|other| !stats::tied(first, other)));
    let randomness =
        Randomness { replicates: cell.runs.len(), varies, is_known_random: cell.is_known_random };
    (!cell.deterministic && !cell.runs.is_empty()).then_some(randomness)
}

/// Each run of the study, with its position in its cell and its cell's grounds.
pub fn runs<'a>(
    data: &'a Dataset,
    grounds: &'a [CellGrounds],
) -> impl Iterator<Item = (&'a StudyCell, &'a Replicate, u32, &'a CellGrounds)> {
    let cells = data.cells.iter().zip(grounds);
    cells
        .flat_map(|(cell, own)| (0..).zip(&*cell.runs).map(move |(position, run)| (cell, run, position, own)))
}
