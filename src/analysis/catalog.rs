//! Every table of a spec by name, each computed once and only if something asks for it.

use std::{
    cell::{OnceCell, RefCell},
    collections::HashMap,
    ops::Range,
    rc::Rc,
};

use super::{
    compare,
    dataset::Dataset,
    resample::{Resample, Round, has_rows_of_runs, steps_on_single_runs},
    sources::{grounds::CellGrounds, on_request, summary},
    steps::{self, Context},
    taguchi,
};
use crate::{
    Error, Result, Table,
    spec::steps::{Query, Step},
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
    grounds: OnceCell<Vec<CellGrounds>>,
    computed: RefCell<HashMap<String, Rc<Table>>>,
    /// A query's table after its steps on single runs, by the query's address and whether it has its traces.
    prefixes: RefCell<HashMap<(*const Query, bool), Rc<Table>>>,
    in_progress: RefCell<Vec<String>>,
}

impl<'a> Catalog<'a> {
    pub fn new(data: &'a Dataset) -> Self {
        let (grounds, computed, prefixes, in_progress) = Default::default();
        Self {
            data,
            rehearsal: false,
            warns: false,
            resampled: None,
            grounds,
            computed,
            prefixes,
            in_progress,
        }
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
        self.resampled.map_or(self, |(real, _)| real).grounds.get_or_init(|| self.data.grounds())
    }

    /// A table to show.
    pub fn table(&self, name: &str) -> Result<Rc<Table>> {
        if name == "summary" && !self.rehearsal {
            return Ok(Rc::new(summary::table(self.data, None)));
        }
        Ok(Rc::new(Table::clone(&*self.traced_table(name)?).without_traces()))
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
            return self.apply(query, done..query.steps.len(), Rc::new(table));
        }
        self.apply(query, 0..query.steps.len(), query.from.with(|name| self.traced_table(name))?)
    }

    /// The steps of a query, applied to another table than its source.
    pub fn after(&self, query: &Query, table: Table) -> Result<Rc<Table>> {
        self.apply(query, 0..query.steps.len(), Rc::new(table))
    }

    pub fn round(&self) -> Option<Round> {
        self.resampled.map(|(_, resample)| resample.round)
    }

    fn prefix(&self, query: &Query, steps: usize, is_traced: bool) -> Result<Rc<Table>> {
        let key = (std::ptr::from_ref(query), is_traced);
        if let Some(table) = self.prefixes.borrow().get(&key) {
            return Ok(Rc::clone(table));
        }
        let mut table = self.apply(query, 0..steps, self.traced_table(&query.from.value)?)?;
        if !is_traced {
            Rc::make_mut(&mut table).forget_runs();
        }
        self.prefixes.borrow_mut().insert(key, Rc::clone(&table));
        Ok(table)
    }

    fn apply(&self, query: &Query, steps: Range<usize>, mut table: Rc<Table>) -> Result<Rc<Table>> {
        for step in &query.steps[steps] {
            let supplied = self.supply(&mut table, step.value.reads());
            table = step.with(|step| {
                let other =
                    step.other_table().map(|name| self.traced_table(name)).transpose()?.unwrap_or_default();
                let context =
                    Context { data: self.data, other: &other, round: self.round(), warns: self.warns };
                let mut result = steps::apply(step, &table, context)?;
                let is_passed_on = |name: &&&str| match step {
                    Step::Derive { formulas, .. } => formulas.iter().all(|(new, _)| new != **name),
                    _ => matches!(step, Step::Where { .. } | Step::Sort(_)),
                };
                supplied.iter().filter(is_passed_on).for_each(|name| result.remove_column(name));
                let is_open = self.rehearsal && matches!(step, Step::Pivot { .. });
                Ok(Rc::new(if is_open { result.opened() } else { result }))
            })?;
        }
        Ok(table)
    }

    pub fn traced_table(&self, name: &str) -> Result<Rc<Table>> {
        if let Some(table) = self.computed.borrow().get(name) {
            return Ok(Rc::clone(table));
        }
        let chain = self.in_progress.borrow().clone();
        if chain.iter().any(|other| other == name) || chain.len() > MAX_CHAIN {
            return Err(Error::input(format!(
                "a table cannot be made from itself: {} reads {name}",
                chain.join(" reads ")
            )));
        }
        self.in_progress.borrow_mut().push(name.into());
        let table = self.compute(name);
        self.in_progress.borrow_mut().pop();
        let table = table?;
        self.computed.borrow_mut().insert(name.into(), Rc::clone(&table));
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
        match name.split_once('.').unwrap_or((name, "")) {
            ("runs", "") => Ok(with_counters(data.run_table(self.grounds()))),
            ("runs", _) if self.rehearsal => Ok(Table::default().opened()),
            ("runs", detail) => data.details(detail, self.grounds()),
            ("summary", "") => Ok(with_counters(summary::table(data, Some(self.grounds())))),
            ("curves", kind @ ("" | "work" | "seconds" | "both")) => data.curves(kind, self.grounds()),
            ("instances", table) => data.problem.instances(table).map(on_its_basis),
            ("solutions", table) => data.problem.solutions(table).map(on_its_basis),
            _ if designed.contains(&name) => taguchi::table(data, name).map(numbered),
            _ if compare::source_names().any(|own| own == name) => Ok(match self.rehearsal {
                true => Table::default().opened(),
                false => numbered(compare::source(data, name, self.grounds())),
            }),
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
    for cell in table.rows.iter_mut().flat_map(|row| &mut row.cells).filter(|cell| cell.as_number().is_some())
    {
        *cell = std::mem::take(cell).retraced(|own| own.quantity = Some(Quantity::Printed));
    }
    table
}

/// For data that is no run: each cell takes the basis of its row with it.
fn on_its_basis(mut table: Table) -> Table {
    for row in &mut table.rows {
        let grounds = Grounds::on(row.basis);
        for cell in &mut row.cells {
            *cell = std::mem::take(cell).resting_on(&grounds);
        }
    }
    numbered(table)
}
