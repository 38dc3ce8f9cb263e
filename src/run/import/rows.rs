//! From the rows of an imported file to records, in groups of replicates.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use indexmap::{IndexMap, IndexSet};

use super::{layout::Layout, listed, words};
use crate::{
    Basis, Result, Value,
    formats::{
        excerpt, not_a_number,
        printed::{Printed, PrintedSheet},
    },
    model::record::{Name, Record, Status},
    spec::import::{Import, Role},
    suggest,
    table::typed::ParameterType,
    text::count,
};

const TIMES: [Role; 3] = [Role::Seconds, Role::CpuSeconds, Role::SecondsToBest];
const OTHER_NUMBERS: [Role; 5] = [Role::Objective, Role::Replicate, Role::Work, Role::Known, Role::Bound];

/// An instance's name in the file, an algorithm's label, and a value for each of [`Layout::keys`].
pub type GroupKey<'a> = (&'a str, &'a str, Vec<Value>);

#[derive(Default)]
pub struct Group {
    pub runs: Vec<Run>,
    pub known: Option<f64>,
    /// What the file itself says that the runs rest on.
    pub basis: Basis,
}

#[derive(Clone)]
pub struct Run {
    pub number: usize,
    pub seed: Option<u64>,
    pub record: Arc<Record>,
    row: usize,
}

pub struct Rows<'a> {
    sheet: &'a PrintedSheet,
    layout: &'a Layout,
    import: &'a Import,
    /// By column; empty for a column of text.
    numbers: Vec<Vec<Printed>>,
    /// By [`Role`].
    roles: [Option<usize>; Role::ALL.len()],
    /// For each of [`TIMES`], the seconds in its unit.
    units: [f64; 3],
    counters: Vec<(Name, usize)>,
}

impl<'a> Rows<'a> {
    pub fn new(sheet: &'a PrintedSheet, layout: &'a Layout, import: &'a Import) -> Result<Self> {
        let of_roles = TIMES.iter().chain(&OTHER_NUMBERS).filter_map(|role| layout.roles.get(role));
        let keys = layout.keys.values().filter(|&&column| !sheet.has_words(column));
        let columns = of_roles.chain(layout.algorithms.values()).chain(layout.counters.values()).chain(keys);
        let columns = Vec::from_iter(columns.copied().collect::<IndexSet<usize>>());
        let mut numbers = vec![Vec::new(); sheet.names.len()];
        for (&column, cells) in columns.iter().zip(sheet.numbers(&columns)?) {
            numbers[column] = cells;
        }
        let unit = |role| layout.roles.get(&role).and_then(|&column| words::unit(&sheet.names[column]));
        Ok(Self {
            sheet,
            layout,
            import,
            numbers,
            roles: Role::ALL.map(|role| layout.roles.get(&role).copied()),
            units: TIMES.map(|role| unit(role).unwrap_or(1.0)),
            counters: layout.counters.iter().map(|(name, &column)| (Name::new(name), column)).collect(),
        })
    }

    /// `is_instance` says whether the spec has an instance of that name, which is then no row of means.
    pub fn groups(
        &self,
        is_instance: impl Fn(&str) -> bool,
        remarks: &mut Vec<String>,
    ) -> Result<IndexMap<GroupKey<'a>, Group>> {
        let labels: HashMap<&str, &str> =
            self.import.algorithms.iter().map(|(label, name)| (&*name.value, &**label)).collect();
        let (mut groups, mut is_summary) = (IndexMap::<GroupKey, Group>::new(), IndexMap::new());
        let mut names = IndexSet::new();
        for row in 0..self.sheet.row_count() {
            let instance = self.name(row, Role::Instance)?;
            if *is_summary
                .entry(instance)
                .or_insert_with(|| words::is_summary(instance) && !is_instance(instance))
            {
                continue;
            }
            let keys: Vec<Value> = self.layout.keys.values().map(|&column| self.value(row, column)).collect();
            let mut add = |label: &'a str, column: usize| {
                let group = groups
                    .entry((instance, label, keys.clone()))
                    .or_insert_with(|| Group { runs: Vec::with_capacity(1), ..Group::default() });
                self.add(group, row, column)
            };
            if self.layout.algorithms.is_empty() {
                let name = self.name(row, Role::Algorithm)?;
                let label = if labels.is_empty() { Some(name) } else { labels.get(name).copied() };
                names.extend((!labels.is_empty()).then_some(name));
                label.map_or(Ok(()), |label| add(label, self.layout.roles[&Role::Objective]))?;
            }
            self.layout.algorithms.iter().try_for_each(|(label, &column)| add(label, column))?;
        }
        let absent = self.import.algorithms.values().find(|name| !names.contains(&*name.value));
        if let Some(name) = absent.filter(|_| !self.layout.is_wide) {
            return Err(suggest::unknown("algorithm", &name.value, names).at(&name.place));
        }

        is_summary.retain(|_, is_summary| *is_summary);
        if !is_summary.is_empty() {
            let names =
                crate::text::listed(&Vec::from_iter(is_summary.keys().map(|name| format!("`{name}`"))));
            remarks.push(format!("Rows that seem to sum up the others are left out: {names}."));
        }
        let mut repeats = Vec::new();
        for (key, group) in &mut groups {
            self.settle(key, group, &mut repeats)?;
        }
        if let Some(&(first, second)) = repeats.iter().min() {
            remarks.push(format!(
                "A run that is listed again counts once, which leaves out {}. For example, line {} repeats line {}.",
                count(repeats.len(), "row"),
                self.sheet.line(second),
                self.sheet.line(first)
            ));
        }
        Ok(groups)
    }

    fn add(&self, group: &mut Group, row: usize, column: usize) -> Result<()> {
        group.known = group.known.or(self.number(row, Role::Known)?);
        if let Some((column, basis)) = self.text(row, Role::Basis) {
            let basis = Basis::from_value(&basis.into());
            group.basis =
                group.basis.max(basis.map_err(|error| self.sheet.error(row, column, error.message()))?);
        }
        // In a wide table, an empty cell is a run that was not made. In a long one, every row is a run.
        if self.layout.is_wide && self.numbers[column][row] == Printed::NoValue {
            return Ok(());
        }
        let number = match self.number(row, Role::Replicate)? {
            Some(number) => self.whole(row, Role::Replicate, number)? as usize,
            None => usize::MAX,
        };
        let record = Arc::new(self.record(row, column)?);
        group.runs.push(Run { number, seed: self.seed(row)?, record, row });
        Ok(())
    }

    fn record(&self, row: usize, column: usize) -> Result<Record> {
        let (status, objective) = self.outcome(row, column)?;
        let mut times = [None; 3];
        for ((time, role), unit) in times.iter_mut().zip(TIMES).zip(self.units) {
            *time = self.amount(row, role)?.map(|time| (time * unit) as f32);
        }
        let cause = match (status, self.text(row, Role::Error).or(self.text(row, Role::Status))) {
            (Status::Ok, _) => "",
            (_, Some((_, text))) if words::status(text, false) != Some(Status::Ok) => text,
            (Status::Infeasible, _) => "the file says so",
            _ => "the file has no objective for it",
        };
        let mut record =
            if status == Status::Ok { Record::default() } else { Record::unsuccessful(status, cause, 0.0) };
        record.seconds = times[0].unwrap_or(f32::NAN);
        (record.cpu_seconds, record.seconds_to_best) = (times[1], times[2]);
        if status == Status::Ok {
            record.objective = objective;
            record.work = self.amount(row, Role::Work)?.unwrap_or(f64::NAN);
            if let Some(bound) = self.number(row, Role::Bound)? {
                record.bound = Some(bound);
            }
            record.proven_optimal =
                self.text(row, Role::ProvenOptimal).map(|(_, text)| text.eq_ignore_ascii_case("true"));
            let counter = |&(name, column): &(Name, usize)| {
                self.number_in(row, column).map(|number| Some((name, number?))).transpose()
            };
            record.counters = self.counters.iter().filter_map(counter).collect::<Result<_>>()?;
        }
        Ok(record)
    }

    fn outcome(&self, row: usize, column: usize) -> Result<(Status, Option<f64>)> {
        let cell = self.numbers[column][row];
        let objective = if let Printed::Number(number) = cell { Some(number) } else { None };
        let stated = self.text(row, Role::Status).map(|(column, text)| {
            words::status(text, objective.is_some()).ok_or_else(|| {
                let valid = "write ok, failed, timeout or infeasible";
                self.sheet.error(row, column, format!("the status `{}` is not known: {valid}", excerpt(text)))
            })
        });
        let status = match (stated.transpose()?, cell) {
            (Some(status), _) if status != Status::Ok => status,
            _ if !self.is_feasible(row)? => Status::Infeasible,
            (_, Printed::Number(_)) => Status::Ok,
            (_, Printed::NoValue) => Status::Failed,
            (_, Printed::Text) => {
                let text = self.sheet.text(row, column);
                words::status(text, false).filter(|&status| status != Status::Ok).ok_or_else(|| {
                    let advice = "For a run without a result, write failed, timeout or infeasible";
                    self.sheet.error(row, column, format!("{}. {advice}", not_a_number(text)))
                })?
            }
        };
        Ok((status, objective))
    }

    fn is_feasible(&self, row: usize) -> Result<bool> {
        let Some(column) = self.layout.feasible else { return Ok(true) };
        let text = self.sheet.text(row, column);
        words::yes_or_no(text).or(text.is_empty().then_some(true)).ok_or_else(|| {
            self.sheet.error(row, column, format!("`{}` is not known: write true or false", excerpt(text)))
        })
    }

    /// Drops the runs that are listed twice, noting both rows in `repeats`, and numbers the rest.
    fn settle(&self, key: &GroupKey, group: &mut Group, repeats: &mut Vec<(usize, usize)>) -> Result<()> {
        let mut seen = HashMap::<_, Run>::new();
        let mut kept = Vec::with_capacity(group.runs.len());
        for run in std::mem::take(&mut group.runs) {
            let is_identified = self.layout.is_wide || run.number != usize::MAX || run.seed.is_some();
            match seen.get(&(run.number, run.seed)) {
                Some(first) if self.is_copy(first.row, run.row) => repeats.push((first.row, run.row)),
                Some(first) => return Err(self.clash(key, first.row, run.row)),
                None => {
                    seen.extend(is_identified.then(|| ((run.number, run.seed), run.clone())));
                    kept.push(run);
                }
            }
        }
        let mut numbers = HashSet::new();
        if !kept.iter().all(|run| run.number != usize::MAX && numbers.insert(run.number)) {
            (1..).zip(&mut kept).for_each(|(number, run)| run.number = number);
        }
        group.runs = kept;
        Ok(())
    }

    fn differing(&self, a: usize, b: usize) -> impl Iterator<Item = usize> {
        (0..self.sheet.names.len())
            .filter(move |&column| self.sheet.text(a, column) != self.sheet.text(b, column))
    }

    fn is_copy(&self, a: usize, b: usize) -> bool {
        self.differing(a, b).next().is_none()
    }

    fn clash(&self, (instance, label, _): &GroupKey, first: usize, second: usize) -> crate::Error {
        let columns =
            listed(self.differing(first, second).map(|column| format!("`{}`", self.sheet.names[column])));
        let (instance, label, line) = (excerpt(instance), excerpt(label), self.sheet.line(first));
        self.import.text.error(
            self.sheet.line(second),
            format!(
                "this row and line {line} are the same run of {label} on {instance}, but they differ in {columns}. \
                 Remove one, number them in a column `replicate`, or name the column that tells them apart with `by`"
            ),
        )
    }

    /// The column and the text of a cell that is not empty.
    fn text(&self, row: usize, role: Role) -> Option<(usize, &'a str)> {
        let column = self.roles[role as usize]?;
        Some((column, self.sheet.text(row, column))).filter(|(_, text)| !text.is_empty())
    }

    fn name(&self, row: usize, role: Role) -> Result<&'a str> {
        let empty = || {
            self.error(row, role, format!("the cell is empty, and every row must name its {}", role.name()))
        };
        self.text(row, role).map(|(_, text)| text).ok_or_else(empty)
    }

    fn value(&self, row: usize, column: usize) -> Value {
        match self.numbers[column].get(row) {
            Some(Printed::Number(number)) => (*number).into(),
            Some(Printed::NoValue) => Value::Missing,
            _ => Value::infer(self.sheet.text(row, column)),
        }
    }

    fn number_in(&self, row: usize, column: usize) -> Result<Option<f64>> {
        match self.numbers[column][row] {
            Printed::Number(number) => Ok(Some(number)),
            Printed::NoValue => Ok(None),
            Printed::Text => Err(self.sheet.error(row, column, not_a_number(self.sheet.text(row, column)))),
        }
    }

    fn number(&self, row: usize, role: Role) -> Result<Option<f64>> {
        self.roles[role as usize].map_or(Ok(None), |column| self.number_in(row, column))
    }

    /// A time or an amount of work. A table may have `timeout` in the place of one.
    fn amount(&self, row: usize, role: Role) -> Result<Option<f64>> {
        match self.number(row, role) {
            Ok(Some(number)) if !(0.0..1e30).contains(&number) => Err(self.error(
                row,
                role,
                format!("{} is out of range: it must be from 0 to 1e30", Value::from(number)),
            )),
            Err(_) if self.text(row, role).is_some_and(|(_, text)| words::status(text, false).is_some()) => {
                Ok(None)
            }
            other => other,
        }
    }

    fn whole(&self, row: usize, role: Role, number: f64) -> Result<u64> {
        u64::from_value(&number.into()).map_err(|error| self.error(row, role, error.message()))
    }

    /// It is read from its text, since a seed may have more digits than a float keeps.
    fn seed(&self, row: usize) -> Result<Option<u64>> {
        let Some((_, text)) = self.text(row, Role::Seed) else { return Ok(None) };
        if let Ok(seed) = text.parse() {
            return Ok(Some(seed));
        }
        if ["na", "nan", "n/a", "none", "-"].iter().any(|none| text.eq_ignore_ascii_case(none)) {
            return Ok(None);
        }
        u64::from_value(&text.into()).map(Some).map_err(|error| self.error(row, Role::Seed, error.message()))
    }

    fn error(&self, row: usize, role: Role, message: impl Into<String>) -> crate::Error {
        self.sheet.error(row, self.layout.roles[&role], message)
    }
}
