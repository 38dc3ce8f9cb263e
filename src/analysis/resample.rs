//! Resamples of the runs, under which a check's tables are computed again.
//!
//! The bootstrap is Efron's, stratified by cell: it draws each cell's replicates with replacement.

use std::{collections::HashMap, sync::Arc};

use rand::RngExt;

use super::dataset::{Dataset, Replicate, StudyCell};
use crate::{
    Table, random,
    spec::{
        Spec,
        expression::{Expression, Statistic},
        steps::{Formula, Query, Step},
    },
    table::trace::RunId,
};

/// The columns that a resample writes anew, since a run drawn twice must count as two.
const RENUMBERED: [&str; 2] = ["replicate", "seed"];

/// What a bootstrap draws.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Design {
    /// With a size, it imitates another experiment of so many runs. They are drawn from a resample of ours,
    /// so that they carry the sampling error of both experiments.
    pub size: Option<usize>,
    pub scope: Option<RedrawScope>,
    /// Whether it draws the runs of deterministic methods too, for their times or their number.
    pub draws_all: bool,
}

pub struct Resample {
    /// For each cell, the positions of the runs drawn.
    drawn: Vec<Vec<u32>>,
    pub round: Round,
}

/// What a statistic must know of the resample that it is computed for.
#[derive(Debug, Clone, Copy)]
pub struct Round {
    pub redraw: Option<Redraw>,
}

impl Round {
    /// A resample needs only the values, unless a statistic must tell what its rows are.
    pub fn is_traced(self) -> bool {
        self.redraw.is_some()
    }
}

/// Makes a statistic resample its own rows, where those are not replicates.
#[derive(Debug, Clone, Copy)]
pub struct Redraw {
    round: usize,
    scope: RedrawScope,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum RedrawScope {
    /// `mean` and `percent`, whose intervals are for the spread between their rows.
    Intervals,
    /// Every statistic of raw values, because the rows are runs made elsewhere.
    RawValues,
}

impl Redraw {
    pub fn applies_to(self, statistic: Statistic, is_nested: bool) -> bool {
        match self.scope {
            RedrawScope::Intervals => matches!(statistic, Statistic::Mean | Statistic::Percent),
            RedrawScope::RawValues => !is_nested,
        }
    }

    /// Draws from `count` rows. Statistics over rows with the same `ends` get the same draw, so that paired
    /// columns stay paired.
    pub fn of(self, count: usize, ends: [u32; 2]) -> impl Iterator<Item = usize> {
        let seed = [self.round as u64, count as u64, ends[0].into(), ends[1].into()];
        let mut rng = random::seeded(&seed.map(u64::to_le_bytes).concat());
        (0..count).map(move |_| rng.random_range(0..count as u32) as usize)
    }
}

impl Resample {
    pub fn new(data: &Dataset, round: usize, Design { size, scope, draws_all }: Design) -> Self {
        let draw = |cell: &StudyCell| {
            let count = cell.runs.len() as u32;
            if (cell.deterministic && !draws_all) || count == 0 {
                return (0..count).collect();
            }
            // A stream for each cell, so that its draws do not depend on the other cells.
            let stream = cell.origin.and(cell.runs[0].seed).unwrap_or(cell.fingerprint as u64);
            let mut rng = random::seeded(&[stream, round as u64].map(u64::to_le_bytes).concat());
            let ours: Vec<u32> = (0..count).map(|_| rng.random_range(0..count)).collect();
            match size {
                Some(size) => (0..size).map(|_| ours[rng.random_range(0..count) as usize]).collect(),
                None => ours,
            }
        };
        Self {
            drawn: data.cells.iter().map(draw).collect(),
            round: Round { redraw: scope.map(|scope| Redraw { round, scope }) },
        }
    }

    /// `real` has rows of single runs.
    pub fn table(&self, data: &Dataset, real: &Table) -> Table {
        let renumbered = RENUMBERED.map(|name| real.find(name));
        let mut table = Table { history: real.history.clone(), ..Table::new(&real.columns) };
        for rows in real.rows.chunk_by(|a, b| a.run.map(|run| run.cell) == b.run.map(|run| run.cell)) {
            let Some(id) = rows[0].run else { continue };
            let runs = rows.chunk_by(|a, b| a.run == b.run);
            let of_run: HashMap<_, _> =
                runs.map(|rows| (rows[0].run.map(|run| run.position), rows)).collect();
            let cell = &data.cells[id.cell as usize];
            for (position, &drawn) in (0..).zip(&self.drawn[id.cell as usize]) {
                let (number, seed) = renumber(cell, position as usize);
                for row in of_run.get(&Some(drawn)).copied().unwrap_or_default() {
                    let mut row = row.clone();
                    row.run = Some(RunId { position, ..id });
                    for (column, value) in renumbered.into_iter().zip([number.into(), seed.into()]) {
                        if let Some(column) = column {
                            row.cells[column] = value;
                        }
                    }
                    table.rows.push(row);
                }
            }
        }
        table
    }

    /// The position of the real run that a row of this resample stands for.
    pub fn real_position(&self, run: RunId) -> u32 {
        self.drawn[run.cell as usize][run.position as usize]
    }

    pub fn dataset(&self, data: &Dataset) -> Dataset {
        data.with_cells(data.cells.iter().zip(&self.drawn).map(|(cell, drawn)| {
            let run = |(position, &drawn): (usize, &u32)| {
                let (number, seed) = renumber(cell, position);
                Replicate { number, seed: Some(seed), record: Arc::clone(&cell.runs[drawn as usize].record) }
            };
            cell.with_runs(drawn.iter().enumerate().map(run).collect())
        }))
    }
}

/// The replicate number and seed of a position, which may lie past the cell's real runs.
fn renumber(cell: &StudyCell, position: usize) -> (usize, u64) {
    let seed = cell.runs.get(position).and_then(|run| run.seed);
    (cell.runs[0].number + position, seed.unwrap_or(position as u64))
}

/// Whether each row of this source belongs to one run.
pub fn has_rows_of_runs(name: &str) -> bool {
    matches!(name.split('.').next(), Some("runs" | "curves"))
}

/// How many of a query's first steps treat each run alone; `None` if it does not start from single runs.
pub fn steps_on_single_runs(spec: &Spec, query: &Query) -> Option<usize> {
    let starts_well = match spec.tables.get(&query.from.value) {
        Some(table) => steps_on_single_runs(spec, &table.query) == Some(table.query.steps.len()),
        None => has_rows_of_runs(&query.from.value),
    };
    let is_renumbered = |name: &String| RENUMBERED.contains(&name.as_str());
    let is_local = |(name, formula): &Formula| match &formula.value {
        Expression::Column(column) if column == name => true,
        formula => formula.is_local_without(&RENUMBERED) && !is_renumbered(name),
    };
    let treats_runs_alone = |step: &Step| match step {
        Step::Where { test, .. } => test.value.is_local_without(&RENUMBERED),
        Step::Derive { formulas, .. } | Step::Select(formulas) => formulas.iter().all(is_local),
        Step::Unpivot { columns, .. } => !columns.iter().any(is_renumbered),
        // A table of the spec may hold statistics, which a resample must compute again.
        Step::Join { table, on, .. } => {
            let is_source =
                spec.published.contains_key(table) || table.split('.').next() == Some("instances");
            is_source && !on.iter().any(is_renumbered)
        }
        _ => false,
    };
    starts_well.then(|| query.steps.iter().take_while(|step| treats_runs_alone(&step.value)).count())
}
