//! Collects the values that an ordering compares, by place, case and side.

use std::collections::HashSet;

use indexmap::IndexMap;

use crate::{
    Error, Result, Sense, Table, Value,
    analysis::{
        claims::grounds_in,
        compare::{Meeting, Side, best_values},
        dataset::Dataset,
        expression::equal,
        figures::is_of_instance,
    },
    spec::claims::{Check, Ordering},
    suggest,
    table::{Row, grounds::Grounds, trace::Quantity},
};

/// The name of a row's instance, and the values that tell its case from the others.
type Case = (String, Vec<Value>);

/// The rows of each case.
type Cases = IndexMap<Case, Vec<usize>>;

/// A meeting, and whether its values summarise random runs.
pub type Met = (Meeting, bool);

/// A check's table, with the value that is compared in each row.
pub struct Scores<'a> {
    pub data: &'a Dataset,
    pub order: &'a Ordering,
    table: &'a Table,
    values: Vec<Value>,
    pub sense: Sense,
    /// The column of the labels.
    among: usize,
    /// The columns that name a place.
    pub at: Vec<usize>,
    reads_runs: bool,
    /// If the values are times, the time that counts for a run which a limit ended.
    limit: Option<f64>,
    /// The best objective of each instance of the study.
    best: Vec<Option<f64>>,
}

/// A run that a limit ended needed more time than any other, and nothing more is known of it.
fn time_limit(data: &Dataset, values: &[Value]) -> Option<f64> {
    let times = values.iter().filter(|value| value.quantity() == Some(Quantity::Seconds));
    let longest = times.filter_map(Value::as_number).reduce(f64::max)?;
    let ended = data.records().filter(|record| record.cut_off).filter_map(|record| record.seconds());
    Some(ended.reduce(f64::min).unwrap_or(0.0).max(longest * (1.0 + 1e-6)))
}

pub fn spelled(key: &[Value]) -> String {
    Vec::from_iter(key.iter().map(Value::to_string)).join(", ")
}

impl<'a> Scores<'a> {
    pub fn new(data: &'a Dataset, check: &Check, order: &'a Ordering, table: &'a Table) -> Result<Self> {
        let (among, at) = (table.column(&order.among)?, table.positions(&check.at)?);
        let values = order.measured.expression.each_row(table, None)?;
        if let Some(text) = values.iter().find_map(Value::as_text) {
            return Err(Error::input(format!("an ordering compares numbers, and `{text}` is none")));
        }
        let is_cost = |value: &Value| matches!(value.quantity(), Some(Quantity::Gap | Quantity::Seconds));
        let is_cost =
            values.iter().any(is_cost) || ["work", "seconds_to_best"].contains(&&*order.measured.name);
        let sense = (order.sense.or(is_cost.then_some(Sense::Minimise)).or(data.sense))
            .ok_or_else(|| Error::input("with no problem, an ordering needs a `goal`"))?;
        let (reads_runs, limit) = (data.spec.reads_runs(&check.query), time_limit(data, &values));
        Ok(Self { data, order, table, values, sense, among, at, reads_runs, limit, best: best_values(data) })
    }

    /// What the values of the ordering's labels rest on. It is an error if no row has one of the labels.
    pub fn grounds(&self) -> Result<Grounds> {
        let (all, mut read) = (Vec::from_iter(0..self.values.len()), Vec::new());
        for label in self.order.better.iter().chain(&self.order.than) {
            let rows = self.labelled(&all, label);
            if rows.is_empty() && !all.is_empty() {
                let known = self.table.groups(&[self.among]).into_keys().map(|key| key[0].to_string());
                return Err(suggest::unknown(&self.order.among, label, known));
            }
            read.extend(rows.into_iter().map(|row| grounds_in(&self.table.rows[row], &self.values[row])));
        }
        Ok(Grounds::of_all(&read))
    }

    /// The cases of each place, by its values in the columns `at`.
    pub fn places(&self) -> Result<IndexMap<Vec<Value>, Cases>> {
        let mut places = IndexMap::<_, Cases>::new();
        for (row, case) in self.cases()?.into_iter().enumerate() {
            places.entry(self.table.rows[row].pick(&self.at)).or_default().entry(case).or_default().push(row);
        }
        Ok(places)
    }

    fn labelled(&self, rows: &[usize], label: &str) -> Vec<usize> {
        let label = Value::from(label);
        rows.iter().copied().filter(|&row| equal(&self.table.rows[row].cells[self.among], &label)).collect()
    }

    /// The position in the study of the one instance that a row's value is about.
    fn instance_of(&self, row: usize) -> Option<usize> {
        let value = &self.values[row];
        match value.run().or(self.table.rows[row].run.filter(|_| !value.is_traced())) {
            Some(run) if value.sampling().is_none() => Some(self.data.cells[run.cell as usize].instance),
            _ => Some(value.grounds().span?.case? as usize),
        }
    }

    /// The case of each row. It comes from the values' runs if all values have some, and else from the columns.
    fn cases(&self) -> Result<Vec<Case>> {
        let Self { data, order, table, .. } = *self;
        let by_runs = |(row, value): (usize, &Value)| match self.instance_of(row) {
            Some(position) => {
                let own = &data.instances[position];
                let key = [own.label.as_str().into()].into_iter().chain(own.identity.values().cloned());
                Some((own.unit(), key.collect()))
            }
            None => (value.as_number().is_none() && *value != Value::Failed).then(Case::default),
        };
        if order.across.is_none()
            && !is_of_instance(data, &order.among)
            && let Some(cases) = self.values.iter().enumerate().map(by_runs).collect()
        {
            return Ok(cases);
        }
        let mut columns = match &order.across {
            Some(columns) => table.positions(columns)?,
            None => (0..table.columns.len()).filter(|&at| is_of_instance(data, &table.columns[at])).collect(),
        };
        columns.retain(|&column| column != self.among);
        let named = |name: &str| columns.iter().copied().find(|&column| table.columns[column] == name);
        let unit: Vec<usize> = named("cluster").into_iter().chain(named("instance")).collect();
        let case = |row: &Row| {
            let name = row.pick(&unit).into_iter().find(|name| !name.is_missing());
            (name.map_or_else(|| spelled(&row.pick(&columns)), |name| name.to_string()), row.pick(&columns))
        };
        Ok(table.rows.iter().map(case).collect())
    }

    /// Whether a limit ended every run behind a row's value.
    fn is_cut_off(&self, row: usize) -> bool {
        let value = &self.values[row];
        if let Some(run) = value.run().or(self.table.rows[row].run.filter(|_| *value == Value::Failed)) {
            return self.data.cells[run.cell as usize].runs[run.position as usize].record.cut_off;
        }
        let cells = value.grounds().cells().into_iter();
        let mut records = cells.flat_map(|cell| self.data.cells[cell].records()).peekable();
        records.peek().is_some() && records.all(|record| record.cut_off)
    }

    /// The cases in which both labels have values. It is empty if any case cannot be used.
    pub fn meetings(&self, cases: &Cases, labels: [&str; 2]) -> Vec<Met> {
        let mut meetings = Vec::new();
        for ((instance, _), rows) in cases {
            match labels.map(|label| self.observations(rows, label)) {
                [Some(ours), Some(theirs)] if ours.is_empty() || theirs.is_empty() => {}
                [Some(ours), Some(theirs)] => meetings.push(self.meeting(instance, &ours, &theirs)),
                _ => return Vec::new(),
            }
        }
        meetings
    }

    /// Those of `rows` that count for a label, in the order of their runs.
    /// `None` if a value is a statistic of failed runs, or if only some runs have one.
    fn observations(&self, rows: &[usize], label: &str) -> Option<Vec<usize>> {
        let (mut rows, lacking): (Vec<usize>, Vec<usize>) =
            self.labelled(rows, label).iter().partition(|&&row| !self.values[row].is_missing());
        let is_failed =
            |&row: &usize| self.values[row] == Value::Failed && self.table.rows[row].run.is_none();
        let is_usable = match self.table.history.is_of_runs {
            // Without the runs that have no value, the others could flatter their method.
            true => rows.is_empty() || lacking.is_empty(),
            false => !rows.iter().any(is_failed),
        };
        // A statistic that stands in many rows is one observation.
        let mut seen = HashSet::new();
        rows.retain(|&row| {
            self.values[row].statistic().is_none_or(|id| seen.insert((id, &self.values[row])))
        });
        rows.sort_by_key(|&row| self.values[row].run().map(|run| (run.cell, run.position)));
        is_usable.then_some(rows)
    }

    fn meeting(&self, instance: &str, ours: &[usize], theirs: &[usize]) -> Met {
        let values = || ours.iter().chain(theirs).map(|&row| &self.values[row]);
        let is_objective = |own: &Value| own.quantity() == Some(Quantity::Objective) || *own == Value::Failed;
        let is_statistic = |own: &Value| own.statistic().is_some() && own.grounds().randomness.is_some();
        let best =
            self.instance_of(ours[0]).filter(|_| values().all(is_objective)).and_then(|at| self.best[at]);
        let sides = [self.side(ours), self.side(theirs)];
        (Meeting { instance: instance.into(), best, sides }, values().any(is_statistic))
    }

    fn side(&self, rows: &[usize]) -> Side {
        let values = || rows.iter().map(|&row| &self.values[row]);
        let number =
            |&row: &usize| self.limit.filter(|_| self.is_cut_off(row)).or(self.values[row].as_number());
        let is_alike = |value: &Value| value.grounds().randomness.is_none() && *value == self.values[rows[0]];
        let mut runs = values().filter_map(Value::run);
        Side {
            values: rows.iter().map(number).collect(),
            is_fixed: self.reads_runs && values().all(|value| is_alike(value) && *value != Value::Failed),
            is_imported: runs.any(|run| self.data.cells[run.cell as usize].is_imported()),
        }
    }
}
