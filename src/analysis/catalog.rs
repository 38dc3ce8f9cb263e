//! Every table of a spec by name, each computed once and only if something asks for it.

use std::{cell::RefCell, collections::HashMap, rc::Rc};

use super::{dataset::Dataset, sources::summary, steps, taguchi};
use crate::{
    Error, Result, Table,
    spec::steps::{Query, Step},
    suggest,
};

/// Bounds the recursion through tables that read tables.
const LONGEST_CHAIN: usize = 100;

pub struct Catalog<'a> {
    pub data: &'a Dataset,
    /// In a rehearsal every table is empty, and those whose columns depend on the runs are open.
    rehearsal: bool,
    computed: RefCell<HashMap<String, Rc<Table>>>,
    in_progress: RefCell<Vec<String>>,
}

impl<'a> Catalog<'a> {
    pub fn new(data: &'a Dataset) -> Self {
        Self { data, rehearsal: false, computed: RefCell::default(), in_progress: RefCell::default() }
    }

    /// For finding a spec's mistakes before anything runs.
    pub fn rehearsal(data: &'a Dataset) -> Self {
        Self { rehearsal: true, ..Self::new(data) }
    }

    pub fn query(&self, query: &Query) -> Result<Rc<Table>> {
        let mut table = query.from.with(|name| self.table(name))?;
        for step in &query.steps {
            table = step.with(|step| {
                let other = step.other_table().map(|name| self.table(name)).transpose()?.unwrap_or_default();
                let result = steps::apply(step, &table, &other)?;
                Ok(Rc::new(if self.rehearsal && matches!(step, Step::Pivot { .. }) {
                    result.opened()
                } else {
                    result
                }))
            })?;
        }
        Ok(table)
    }

    pub fn table(&self, name: &str) -> Result<Rc<Table>> {
        if let Some(table) = self.computed.borrow().get(name) {
            return Ok(Rc::clone(table));
        }
        let chain = self.in_progress.borrow().clone();
        if chain.iter().any(|other| other == name) || chain.len() > LONGEST_CHAIN {
            return Err(Error::input(format!(
                "a table cannot be made from itself: {} reads {name}",
                chain.join(" reads ")
            )));
        }
        self.in_progress.borrow_mut().push(name.into());
        let table = match self.data.spec.tables.get(name) {
            Some(table) => self.query(&table.query),
            None => self
                .source(name)
                .map(|table| Rc::new(if self.rehearsal { Table::new(table.columns) } else { table })),
        };
        self.in_progress.borrow_mut().pop();
        let table = table?;
        self.computed.borrow_mut().insert(name.into(), Rc::clone(&table));
        Ok(table)
    }

    fn source(&self, name: &str) -> Result<Table> {
        let data = self.data;
        if let Some(published) = data.spec.published.get(name) {
            return Ok(published.table.clone());
        }
        let with_counters = |table: Table| if self.rehearsal { table.opened() } else { table };
        let designed = if taguchi::is_used(&data.spec) { &taguchi::TABLES[..] } else { &[] };
        match name.split_once('.').unwrap_or((name, "")) {
            ("runs", "") => Ok(with_counters(data.run_table())),
            ("runs", _) if self.rehearsal => Ok(Table::default().opened()),
            ("runs", detail) => data.details(detail),
            ("summary", "") => Ok(with_counters(summary::table(data))),
            ("curves", "") => data.curves(),
            ("instances", table) => data.problem.instances(table),
            ("solutions", table) => data.problem.solutions(table),
            _ if designed.contains(&name) => taguchi::table(data, name),
            _ => {
                let own = data.spec.tables.keys().chain(data.spec.published.keys()).map(String::as_str);
                let sources = ["runs", "summary", "curves", "instances", "solutions"]
                    .into_iter()
                    .chain(designed.iter().copied());
                Err(suggest::unknown("table", name, own.chain(sources)))
            }
        }
    }
}
