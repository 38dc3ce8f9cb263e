//! A folder of results as the export reads it: its study, its tables and what its spec shows.

use std::collections::HashSet;

use indexmap::{IndexMap, IndexSet};

use crate::{
    Result,
    analysis::{
        findings::{Caveat, ShownTable},
        stats::mean,
    },
    model::record::Record,
    report::stored::Stored,
    spec::{
        Mode,
        outputs::Outputs,
        roles::{Lineage, Roles},
    },
    study::{ComparedAs, manifest::Manifest, store::StoredStudy},
};

/// The runs of one algorithm on one instance and setting.
pub struct RunSet {
    pub instance: String,
    pub algorithm: String,
    pub compared_as: Option<ComparedAs>,
    pub is_imported: bool,
    pub runs: usize,
    pub failed: usize,
    /// The mean time of a run, if the folder has the times of all.
    pub seconds: Option<f64>,
}

pub struct Experiment<'a> {
    pub stored: &'a Stored,
    pub record: StoredStudy,
    pub manifest: Option<Manifest>,
    pub tables: Vec<ShownTable>,
    pub caveats: Vec<Caveat>,
    /// In a comparison, only those that it shows.
    pub sets: Vec<RunSet>,
    outputs: Outputs,
}

impl<'a> Experiment<'a> {
    pub fn read(stored: &'a Stored) -> Result<Self> {
        // Only the table of a comparison has times.
        let record = stored.study((stored.index.invocation.mode != Mode::Run).then_some(Record::lean))?;
        Ok(Self {
            stored,
            manifest: stored.manifest()?,
            tables: stored.tables()?,
            caveats: stored.caveats(&record),
            sets: run_sets(&record),
            outputs: Outputs::of(&record.setup.spec),
            record,
        })
    }

    pub fn table(&self, name: &str) -> Option<&ShownTable> {
        self.tables.iter().find(|shown| shown.heading.name == name)
    }

    /// `None` unless the spec defines a table or a chart of this name.
    pub fn lineage(&self, name: &str) -> Option<Lineage<'_>> {
        let Outputs { tables, figures, .. } = &self.outputs;
        let of_figure = || figures.get(name)?.content.value.query();
        let query = tables.get(name).map(|table| &table.query).or_else(of_figure)?;
        Some(Roles { tables, algorithms: self.algorithms(), sense: self.record.study.sense }.of_query(query))
    }

    /// A name in the words that the spec's `labels` give it.
    pub fn label(&self, name: &str) -> String {
        self.outputs.labels.get(name).map_or(name, String::as_str).into()
    }

    pub fn labels(&self, names: &[String]) -> Vec<String> {
        names.iter().map(|name| self.label(name)).collect()
    }

    pub fn algorithms(&self) -> IndexSet<&str> {
        self.record.study.cells.iter().map(|cell| &*cell.algorithm).collect()
    }

    /// If some instances or algorithms are `named`, only their sets.
    pub fn sets_of(&self, named: &HashSet<&str>) -> Vec<&RunSet> {
        let mut sets = Vec::from_iter(&self.sets);
        // A label that an instance and an algorithm share may mean either.
        let algorithms = self.algorithms();
        if sets.iter().any(|set| named.contains(&*set.instance) && algorithms.contains(&*set.instance)) {
            return sets;
        }
        for label in [(|set| &set.instance) as fn(&RunSet) -> &String, |set| &set.algorithm] {
            if sets.iter().any(|set| named.contains(&**label(set))) {
                sets.retain(|set| named.contains(&**label(set)));
            }
        }
        sets
    }
}

/// A comparison pools the cells that have the same names. A run that two parts describe counts once.
fn run_sets(StoredStudy { study, tallies, .. }: &StoredStudy) -> Vec<RunSet> {
    let is_comparison = tallies.iter().any(|tally| tally.compared_as.is_some());
    let mut pools = IndexMap::<_, Vec<usize>>::new();
    for (position, tally) in tallies.iter().enumerate() {
        if tally.compared_as.is_some() == is_comparison {
            pools.entry(tally.compared_as.as_ref().ok_or(position)).or_default().push(position);
        }
    }
    let set = |pool: Vec<usize>| {
        let (cell, tally) =
            pool.iter().map(|&at| (&study.cells[at], &tallies[at])).max_by_key(|(_, tally)| tally.runs)?;
        let runs = pool.iter().flat_map(|&at| &*study.cells[at].runs);
        let times: IndexMap<_, _> = runs.map(|run| ((run.number, run.seed), run.record.seconds())).collect();
        let times = times.into_values().collect::<Option<Vec<f64>>>().filter(|times| !times.is_empty());
        Some(RunSet {
            instance: study.instances[cell.instance].label.clone(),
            algorithm: cell.algorithm.to_string(),
            compared_as: tally.compared_as.clone(),
            is_imported: cell.is_imported(),
            runs: tally.runs,
            failed: tally.failed,
            seconds: times.map(|times| mean(&times)),
        })
    };
    pools.into_values().filter_map(set).collect()
}
