//! The two ways of choosing parameters, and what they share: doing runs and listing them.

mod constraints;
mod racing;
mod taguchi;

use std::ops::Range;

use super::iterated::{self, Scored};
use crate::{
    Result, Sense, Table, Value,
    analysis::{
        compare::{
            self,
            benchmark::{Benchmark, Case, Entry, FAILURE_SCORE, Trial, is_failure},
        },
        dataset::Dataset,
        findings::{Figure, Heading, ShownTable},
        stats::mean,
    },
    spec::{
        Spec,
        tune::{Search, Tuning, setup::Setup},
        values::Given,
    },
};

/// Does a spec's runs.
pub type Perform<'a> = dyn FnMut(Spec) -> Result<Dataset> + 'a;

const DEFAULT_BUDGET: usize = 600;

struct Searcher<'a> {
    setup: &'a Setup,
    perform: &'a mut Perform<'a>,
    /// Every run so far.
    log: Table,
}

pub struct Found {
    pub winner: Given,
    /// The survivor of a race that ranked best, if its mean gap cost it the win.
    pub best_ranked: Option<Given>,
    pub runs: usize,
    pub tables: Vec<ShownTable>,
    pub figures: Vec<Figure>,
}

pub fn search<'a>(setup: &'a Setup, tuning: &Tuning, perform: &'a mut Perform<'a>) -> Result<Found> {
    let searcher = Searcher { setup, perform, log: Table::default() };
    let budget = tuning.budget.unwrap_or(DEFAULT_BUDGET);
    match tuning.method.unwrap_or(Search::Race) {
        Search::Race => searcher.race(budget),
        Search::Taguchi => searcher.taguchi(budget),
    }
}

impl Searcher<'_> {
    /// For each block, each candidate's score: 100 plus its gap or its PAR-2, or a huge one if it failed.
    fn scores(&mut self, candidates: &[&Given], blocks: Range<usize>) -> Result<Vec<Vec<f64>>> {
        Ok(iterated::scores(&self.run(candidates, blocks)?))
    }

    /// Runs each candidate on each block, and gives the results by block.
    fn run(&mut self, candidates: &[&Given], blocks: Range<usize>) -> Result<Vec<Vec<Scored>>> {
        let data = (self.perform)(self.setup.search(candidates, blocks.clone()))?;
        let mut entries = Vec::new();
        let columns =
            ["block".into()].into_iter().chain(self.setup.space.keys().map(|key| format!("param_{key}")));
        let mut log = Table::new(columns.chain(data.run_columns(&[])));
        for (cell, run) in data.runs() {
            let origin = cell.origin.expect("a tuning imports no runs");
            let (block, candidate) = (blocks.start + origin.part, origin.algorithm);
            entries.push(Entry {
                instance: block.to_string(),
                cluster: None,
                algorithm: candidate.to_string(),
                ..compare::entry(&data, cell)
            });
            let cells = [(block + 1).into()].into_iter().chain(self.values(candidates[candidate]));
            log.push_on(cell.basis, cells.chain(cell.row(run, &[], &Value::Missing)));
        }
        self.log.append(log);
        let sense = data.sense.unwrap_or(Sense::Minimise);
        let cost = |objective: f64| if sense == Sense::Minimise { objective } else { -objective };
        let scored = |case: &Case, run: &Trial| {
            let (cost, gap) = match self.setup.is_for_speed() {
                true => (Some(run.par2()), run.par2()),
                false => (run.objective.map(cost), case.gap(run.objective)),
            };
            Scored { cost, score: (100.0 + gap).min(FAILURE_SCORE) }
        };
        let of_block = |case: &Case| {
            (0..candidates.len()).flat_map(|at| &case.sample(at).runs).map(|run| scored(case, run)).collect()
        };
        Ok(Benchmark::by(self.setup.spec.gap_rule(), sense, entries).cases().map(of_block).collect())
    }

    fn point(&self, levels: &[usize]) -> Given {
        let chosen = self.setup.space.iter().zip(levels);
        chosen.map(|((key, choices), &level)| (key.clone(), choices.values[level].clone())).collect()
    }

    /// How many values each parameter has.
    fn counts(&self) -> Vec<usize> {
        self.setup.space.values().map(|choices| choices.values.len()).collect()
    }

    fn values(&self, candidate: &Given) -> impl Iterator<Item = Value> {
        self.setup.space.keys().map(|key| candidate.get(key).map(|given| given.value.clone()).into())
    }

    /// A table with a column for each parameter, and these.
    fn table(&self, own: &[&str]) -> Table {
        let column =
            |key: &String| if own.contains(&key.as_str()) { format!("param_{key}") } else { key.clone() };
        Table::new(self.setup.space.keys().map(column).chain(own.iter().map(|name| name.to_string())))
    }

    fn found(self, winner: Given, mut tables: Vec<ShownTable>, figures: Vec<Figure>) -> Found {
        let runs = self.log.rows.len();
        tables.push(shown("tune_runs", "Every run of the search", "", self.log, false));
        let label = match self.setup.is_for_speed() {
            true => "PAR-2 (s)".into(),
            false => self.setup.spec.gap_rule().label("gap"),
        };
        tables.iter_mut().for_each(|shown| shown.heading.labels.extend([("gap".into(), label.clone())]));
        Found { winner, best_ranked: None, runs, tables, figures }
    }
}

const GAP_NOTE: &str = "The gap is to the best value known or found in each block.";

fn mean_gap(scores: &[f64]) -> Value {
    if scores.iter().copied().any(is_failure) { Value::Failed } else { (mean(scores) - 100.0).into() }
}

fn shown(name: &str, title: &str, caption: &str, table: Table, print: bool) -> ShownTable {
    let labels = [("sn", "S/N"), ("mean_sn", "mean S/N"), ("mean", "mean ratio")];
    let labels = labels.into_iter().map(|(column, text)| (column.into(), text.into())).collect();
    let (name, title, caption) = (name.into(), title.into(), caption.into());
    let heading = Heading { name, title, caption, labels, ..Heading::default() };
    ShownTable { heading, table, print, ..ShownTable::default() }
}
