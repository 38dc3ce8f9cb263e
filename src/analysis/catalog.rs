//! Every table of a spec by name, each computed once and only if something asks for it.

use std::{
    cell::{OnceCell, RefCell},
    collections::HashMap,
    rc::Rc,
};

use super::{
    compare,
    dataset::Dataset,
    resample::{Resample, Round, has_rows_of_runs, steps_on_single_runs},
    sources::{grounds::CellGrounds, on_request, summary},
    steps, taguchi,
};
use crate::{
    Error, Result, Table,
    spec::{
        node::Placed,
        steps::{Query, Step},
    },
    suggest,
    table::{RowId, grounds::Grounds, trace::Quantity},
};

/// Bounds the recursion through tables that read tables.
const MAX_CHAIN: usize = 100;

pub struct Catalog<'a> {
    pub data: &'a Dataset,
    /// In a rehearsal every table is empty, and those whose columns depend on the runs are open.
    rehearsal: bool,
    /// Whether to warn of what looks like a mistake. Only the tables and verdicts that are shown do.
    warns: bool,
    /// The catalog of the real runs, if this one holds the tables of a resample of them.
    resampled: Option<(&'a Catalog<'a>, &'a Resample)>,
    cache: Cache,
}

#[derive(Default)]
struct Cache {
    grounds: OnceCell<Vec<CellGrounds>>,
    tables: RefCell<HashMap<String, Rc<Table>>>,
    /// A query's table after its steps on single runs, by the query's address and whether it has its traces.
    prefixes: RefCell<HashMap<(*const Query, bool), Rc<Table>>>,
    in_progress: RefCell<Vec<String>>,
}

impl<'a> Catalog<'a> {
    pub fn new(data: &'a Dataset) -> Self {
        Self { data, rehearsal: false, warns: false, resampled: None, cache: Cache::default() }
    }

    /// For the tables and verdicts that the user sees.
    pub fn with_warnings(data: &'a Dataset) -> Self {
        Self { warns: true, ..Self::new(data) }
    }

    /// For finding a spec's mistakes before anything runs.
    pub fn rehearsal(data: &'a Dataset) -> Self {
        Self { rehearsal: true, ..Self::new(data) }
    }

    pub fn warns(&self) -> bool {
        self.warns
    }

    /// The same tables, as they would be with other runs.
    pub fn under<'b>(&'b self, resample: &'b Resample) -> Catalog<'b> {
        Catalog { resampled: Some((self, resample)), ..Catalog::new(self.data) }
    }

    fn grounds(&self) -> &[CellGrounds] {
        self.resampled.map_or(self, |(real, _)| real).cache.grounds.get_or_init(|| self.data.grounds())
    }

    /// A table to show.
    pub fn table(&self, name: &str) -> Result<Table> {
        if name == "summary" && !self.rehearsal {
            return Ok(summary::table(self.data, None));
        }
        Ok(Table::clone(&*self.traced_table(name)?).without_traces())
    }

    /// A query's rows, with the traces that a check needs. The query must be one of the spec's.
    pub fn traced(&self, query: &Query) -> Result<Rc<Table>> {
        let mut table = self.after_steps(query)?;
        self.supply(&mut table, query.reads.iter().map(String::as_str));
        Ok(table)
    }

    /// Adds those of `names` that the runs give on request, and returns them.
    fn supply<'n>(&self, table: &mut Rc<Table>, names: impl IntoIterator<Item = &'n str>) -> Vec<&'n str> {
        let (lacking, resample) = (on_request::lacking(table, names), self.resampled.map(|(_, own)| own));
        for name in &lacking {
            on_request::supply(Rc::make_mut(table), name, self.data, self.grounds(), resample);
        }
        lacking
    }

    fn after_steps(&self, query: &Query) -> Result<Rc<Table>> {
        // Steps that treat each run alone need not be done again for each resample of the runs.
        if let Some((real, resample)) = self.resampled
            && let Some(done) = steps_on_single_runs(&self.data.spec, query)
        {
            let table = resample.table(self.data, &*real.prefix(query, done, resample.round.is_traced())?);
            return self.apply(&query.steps[done..], Rc::new(table));
        }
        self.apply(&query.steps, query.from.with(|name| self.traced_table(name))?)
    }

    pub fn round(&self) -> Option<Round> {
        self.resampled.map(|(_, resample)| resample.round)
    }

    fn prefix(&self, query: &Query, steps: usize, is_traced: bool) -> Result<Rc<Table>> {
        let key = (std::ptr::from_ref(query), is_traced);
        if let Some(table) = self.cache.prefixes.borrow().get(&key) {
            return Ok(Rc::clone(table));
        }
        let mut table = self.apply(&query.steps[..steps], self.traced_table(&query.from.value)?)?;
        if !is_traced {
            Rc::make_mut(&mut table).forget_runs();
        }
        self.cache.prefixes.borrow_mut().insert(key, Rc::clone(&table));
        Ok(table)
    }

    pub fn apply(&self, steps: &[Placed<Step>], mut table: Rc<Table>) -> Result<Rc<Table>> {
        for step in steps {
            let supplied = self.supply(&mut table, step.value.reads());
            let mut result = step.with(|step| steps::apply(step, &table, self))?;
            let is_passed_on = |name: &&&str| match &step.value {
                Step::Derive { formulas, .. } => formulas.iter().all(|(new, _)| new != **name),
                step => matches!(step, Step::Where { .. } | Step::Sort(_)),
            };
            supplied.iter().filter(is_passed_on).for_each(|name| result.remove_column(name));
            let is_open = self.rehearsal && matches!(step.value, Step::Pivot { .. });
            table = Rc::new(if is_open { result.opened() } else { result });
        }
        Ok(table)
    }

    pub fn traced_table(&self, name: &str) -> Result<Rc<Table>> {
        let Cache { tables, in_progress, .. } = &self.cache;
        if let Some(table) = tables.borrow().get(name) {
            return Ok(Rc::clone(table));
        }
        let chain = in_progress.borrow().clone();
        if chain.iter().any(|other| other == name) || chain.len() > MAX_CHAIN {
            let chain = chain.join(" reads ");
            return Err(Error::input(format!("a table cannot be made from itself: {chain} reads {name}")));
        }
        in_progress.borrow_mut().push(name.into());
        let table = self.compute(name);
        in_progress.borrow_mut().pop();
        let table = table?;
        tables.borrow_mut().insert(name.into(), Rc::clone(&table));
        Ok(table)
    }

    fn compute(&self, name: &str) -> Result<Rc<Table>> {
        let spec = &self.data.spec;
        let is_of_study = || {
            let mut own = ["summary"].into_iter().chain(taguchi::TABLES).chain(compare::source_names());
            own.any(|own| own == name) && !spec.published.contains_key(name)
        };
        match (spec.tables.get(name), self.resampled) {
            (Some(table), Some((_, own))) if own.round.redraw.is_some() || spec.reads_runs(&table.query) => {
                self.traced(&table.query)
            }
            (Some(table), None) => self.traced(&table.query),
            (None, Some((real, resample))) if has_rows_of_runs(name) => {
                Ok(Rc::new(resample.table(self.data, &*real.traced_table(name)?)))
            }
            (None, Some((_, resample))) if is_of_study() => {
                Catalog::new(&resample.dataset(self.data)).traced_table(name)
            }
            (_, Some((real, _))) => real.traced_table(name),
            (None, None) => {
                let mut table = self.source(name)?;
                table.history.keys.extend(self.data.columns.iter().cloned());
                if self.rehearsal {
                    table.rows.clear();
                }
                Ok(Rc::new(table))
            }
        }
    }

    fn source(&self, name: &str) -> Result<Table> {
        let data = self.data;
        if let Some(published) = data.spec.published.get(name) {
            return Ok(on_its_basis(as_printed(published.table.clone())));
        }
        let with_counters = |table: Table| if self.rehearsal { table.opened() } else { table };
        let designed = if taguchi::is_used(&data.spec) { &taguchi::TABLES[..] } else { &[] };
        let is_compared = compare::source_names().any(|own| own == name);
        match name.split_once('.').unwrap_or((name, "")) {
            ("runs", "") => Ok(with_counters(data.run_table(self.grounds()))),
            ("runs", _) if self.rehearsal => Ok(Table::default().opened()),
            ("runs", detail) => data.details(detail, self.grounds()),
            ("summary", "") => Ok(with_counters(summary::table(data, Some(self.grounds())))),
            ("curves", kind @ ("" | "work" | "seconds" | "both")) => data.curves(kind, self.grounds()),
            ("instances", table) => data.problem.instances(table).map(on_its_basis),
            ("solutions", table) => data.problem.solutions(table).map(on_its_basis),
            _ if designed.contains(&name) => taguchi::table(data, name).map(numbered),
            _ if is_compared && self.rehearsal => Ok(Table::default().opened()),
            _ if is_compared => Ok(numbered(compare::source(data, name, self.grounds()))),
            _ => {
                let own = data.spec.tables.keys().chain(data.spec.published.keys()).map(String::as_str);
                let sources = ["runs", "summary", "curves", "instances", "solutions"]
                    .into_iter()
                    .chain(designed.iter().copied())
                    .chain(compare::source_names().map(|name| -> &str { name }));
                Err(suggest::unknown("table", name, own.chain(sources)))
            }
        }
    }
}

fn numbered(mut table: Table) -> Table {
    (0..).zip(&mut table.rows).for_each(|(position, row)| row.id = RowId::at((position, position)));
    table
}

fn as_printed(mut table: Table) -> Table {
    let cells = table.rows.iter_mut().flat_map(|row| &mut row.cells);
    for cell in cells.filter(|cell| cell.as_number().is_some()) {
        *cell = std::mem::take(cell).retraced(|own| own.quantity = Some(Quantity::Printed));
    }
    table
}

/// For data that is not from runs: each cell gets the basis of its row, and keeps it through the steps.
fn on_its_basis(mut table: Table) -> Table {
    for row in &mut table.rows {
        let grounds = Grounds::on(row.basis);
        for cell in &mut row.cells {
            *cell = std::mem::take(cell).resting_on(&grounds);
        }
    }
    numbered(table)
}
