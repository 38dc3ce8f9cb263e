//! The runs as tables: one row each, their anytime curves, and the details that they kept.

use indexmap::IndexSet;

use super::grounds::{self, CellGrounds};
use crate::{
    Result, Table, Value,
    analysis::dataset::{Dataset, Replicate, StudyCell},
    model::name::Name,
    study::Study,
    suggest,
    table::{RowId, grounds::Grounds, trace::Quantity},
};

const OUTCOME: [&str; 5] = ["status", "objective", "work", "bound", "proven_optimal"];

impl Study {
    /// Every counter that any run has, in order of appearance.
    pub fn counters(&self) -> Vec<Name> {
        let (mut names, mut last) = (IndexSet::new(), Vec::new());
        for record in self.records() {
            let own = record.counters.iter().map(|&(name, _)| name);
            // Neighbours nearly always have the same counters, and comparing is cheaper than hashing.
            if !own.clone().eq(last.iter().copied()) {
                last = own.collect();
                names.extend(last.iter().copied());
            }
        }
        names.into_iter().collect()
    }

    /// The columns that name a run.
    pub fn identity_columns(&self) -> Vec<String> {
        self.columns.iter().cloned().chain(["replicate".into(), "seed".into()]).collect()
    }

    /// A counter that has the name of another column gets the prefix `own_`.
    pub fn column_of(&self, counter: &str) -> String {
        let is_taken =
            OUTCOME.contains(&counter) || self.identity_columns().iter().any(|column| column == counter);
        if is_taken { format!("own_{counter}") } else { counter.into() }
    }

    pub fn run_columns(&self, counters: &[Name]) -> Vec<String> {
        let counters = counters.iter().map(|counter| self.column_of(counter));
        self.identity_columns().into_iter().chain(OUTCOME.map(String::from)).chain(counters).collect()
    }
}

impl Dataset {
    pub fn run_table(&self, grounds: &[CellGrounds]) -> Table {
        let counters = self.counters();
        let mut table = Table::new(self.run_columns(&counters));
        let named = self.identity_columns().len();
        for (cell, run, position, own) in grounds::runs(self, grounds) {
            let traced = |(column, value): (usize, Value)| {
                let Some(at) = column.checked_sub(named) else { return value };
                let (grounds, quantity) = match OUTCOME.get(at) {
                    Some(&"objective") => (&own.objective, Quantity::Objective),
                    Some(&"status" | &"proven_optimal") => (&own.objective, Quantity::Other),
                    _ => (&own.rest, Quantity::Other),
                };
                value.observed(grounds, position, quantity)
            };
            let cells = cell.row(run, &counters, &Value::Failed).into_iter().enumerate().map(traced);
            table.push_run(cell.basis, Some(own.run(position)), cells);
        }
        table.history.is_of_runs = true;
        table
    }

    /// The tables called `name` that the runs kept. A failed run has one row of failed cells.
    pub fn details(&self, name: &str, grounds: &[CellGrounds]) -> Result<Table> {
        let kept = || self.records().flat_map(|record| &record.details);
        let Some((_, example)) = kept().find(|(kept, _)| kept == name) else {
            let names: IndexSet<_> = kept().map(|(name, _)| name).collect();
            return Err(suggest::unknown("table of the runs", name, names));
        };
        let mut failed = Table::new(&example.columns);
        failed.push(example.columns.iter().map(|_| Value::Failed));

        let columns = self.identity_columns();
        let (mut table, mut shape) = (Table::default(), Vec::new());
        for (cell, run @ Replicate { record, .. }, position, own) in grounds::runs(self, grounds) {
            let identity: Vec<_> = columns.iter().map(String::as_str).zip(cell.run_identity(run)).collect();
            let first = table.rows.len();
            let kept = record.details.iter().filter(|(kept, _)| kept == name).map(|(_, detail)| detail);
            // A run that lists its tables is known not to keep any other.
            let may_keep_it = record.details.is_empty() || kept.clone().next().is_some();
            kept.chain((!record.is_ok() && may_keep_it).then_some(&failed))
                .for_each(|detail| table.append_under(&identity, cell.basis, detail));
            let id = own.run(position);
            for row in &mut table.rows[first..] {
                (row.run, row.id) = (Some(id), RowId::at((id.instance, id.cell)));
                for value in &mut row.cells[columns.len()..] {
                    *value = std::mem::take(value).observed(&own.rest, position, Quantity::Other);
                }
            }
            shape.extend((table.rows.len() > first).then_some(&own.rest));
        }
        table.history.shape = Grounds::of_all(shape);
        Ok(table)
    }
}

impl StudyCell {
    /// A run's cells under [`Study::identity_columns`].
    pub fn run_identity(&self, run: &Replicate) -> impl Iterator<Item = Value> {
        self.identity.iter().cloned().chain(run.numbers())
    }

    /// A run's cells under [`Study::run_columns`].
    pub fn row(&self, run: &Replicate, counters: &[Name], absent: &Value) -> Vec<Value> {
        self.run_identity(run).chain(run.outcome(counters, absent)).collect()
    }
}

impl Replicate {
    /// Its number and its seed. An imported seed may have more digits than a float keeps.
    #[inline]
    pub fn numbers(&self) -> [Value; 2] {
        let seed =
            self.seed.map(|seed| if seed >> 53 == 0 { Value::from(seed) } else { seed.to_string().into() });
        [self.number.into(), seed.into()]
    }

    /// Its cells from the status on. What an unsuccessful run did not measure is `absent`.
    #[inline]
    pub fn outcome(&self, counters: &[Name], absent: &Value) -> impl Iterator<Item = Value> {
        let record = &self.record;
        let outcome =
            [record.objective.into(), record.work.into(), record.bound.into(), record.proven_optimal.into()];
        let measured = outcome.into_iter().chain(counters.iter().map(|name| record.counter(name).into()));
        let measured = measured.map(|value: Value| if record.is_ok() { value } else { absent.clone() });
        [record.status.name().into()].into_iter().chain(measured)
    }
}
