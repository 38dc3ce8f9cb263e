//! From the rows of an imported table to records, in groups of replicates.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use indexmap::{IndexMap, IndexSet};

use super::{
    blocks::Blocks,
    layout::{Layout, Series},
    listed,
    outcomes::Outcomes,
    reading::{Doubt, Stop, spelled},
    words,
};
use crate::{
    Basis, Error, Result, Value,
    formats::{columns::flag, printed::PrintedTable},
    model::{
        name::Name,
        record::{Record, Status, TIMES},
    },
    spec::import::Role,
    study::Replicate,
    suggest,
    table::typed::ParameterType,
    text::{count, shell_words},
};

/// An instance's name in the file, an algorithm's label, and a value for each of [`Layout::keys`].
pub type GroupKey = (Arc<str>, Arc<str>, Vec<Value>);
pub type Groups = IndexMap<GroupKey, Group>;

pub struct Group {
    pub runs: Arc<[Replicate]>,
    pub known: Option<f64>,
    /// What the file itself says that the runs rest on.
    pub basis: Basis,
}

struct Rows<'a> {
    table: &'a PrintedTable,
    layout: &'a Layout<'a>,
    outcomes: Outcomes<'a>,
    counters: Vec<(Name, usize)>,
    /// By column, the seconds in its unit if it holds times.
    units: Vec<f64>,
    /// Whether the user has said that no column numbers the runs.
    is_pooled: bool,
    /// The pairs of rows that are the same run.
    repeats: Vec<(usize, usize)>,
}

pub fn groups(layout: &Layout, blocks: Blocks, notes: &mut Vec<String>) -> Result<Groups, Stop> {
    let Layout { table, choices, .. } = *layout;
    let mut rows = Rows {
        table,
        layout,
        outcomes: Outcomes::new(layout),
        counters: layout.counters.iter().map(|(name, &column)| (Name::new(name), column)).collect(),
        units: table.columns.iter().map(|column| words::unit(&column.name).unwrap_or(1.0)).collect(),
        is_pooled: choices.says(Role::Replicate, "none"),
        repeats: Vec::new(),
    };
    let names: IndexSet<&str> = blocks.keys().map(|key| &*key.1).collect();
    let mut labels: HashMap<&str, Arc<str>> = names.iter().map(|&name| (name, name.into())).collect();
    if !layout.is_wide && !choices.algorithms.is_empty() {
        labels.clear();
        for (label, name) in &choices.algorithms {
            let unknown = || suggest::unknown("algorithm", &name.value, &names).at(&name.place);
            labels.insert(names.get(&*name.value).ok_or_else(unknown)?, label.as_str().into());
        }
    }
    let own_labels: Vec<Arc<str>> = layout.series.iter().map(|series| series.label.as_str().into()).collect();
    let mut provers = HashSet::new();
    for ((_, algorithm, _), block) in &blocks {
        let proving =
            layout.series.iter().filter(|own| block.iter().any(|&row| rows.has_status(own, row, "optimal")));
        provers.extend(proving.map(|own| (algorithm, own.objective)));
    }
    let (mut groups, mut knowns) = (Groups::new(), HashMap::new());
    for ((instance, algorithm, keys), block) in &blocks {
        let Some(label) = labels.get(&**algorithm) else { continue };
        let has_value = |own: &Series| block.iter().any(|&row| !rows.outcomes.is_blank(own, row));
        let has_runs = !layout.is_wide || layout.series.iter().any(has_value);
        for (role, name) in [(Role::Instance, instance), (Role::Algorithm, algorithm)] {
            if let Some(column) = layout.one(role).filter(|_| name.is_empty() && has_runs) {
                let message = format!("the cell is empty, and every row must name its {}", role.name());
                return Err(table.error(block[0], column, message).into());
            }
        }
        let instance: Arc<str> =
            if layout.one(Role::Instance).is_some() { (**instance).into() } else { "all".into() };
        let known = knowns.entry((Arc::clone(&instance), keys)).or_default();
        rows.take_known(block, known)?;
        for (series, own_label) in layout.series.iter().zip(&own_labels).filter(|_| has_runs) {
            let label = Arc::clone(if label.is_empty() { own_label } else { label });
            let proves = provers.contains(&(algorithm, series.objective));
            let group = Group { known: known.map(|(_, known)| known), ..rows.group(series, block, proves)? };
            groups.insert((Arc::clone(&instance), label, keys.clone()), group);
        }
    }
    rows.outcomes.ask_of_unknown()?;
    if let (Some(first), unexplained @ 1..) = (layout.series.first(), rows.outcomes.unexplained) {
        let (rows, filter) =
            (count(unexplained, "row"), format!("not missing({})", spelled(layout.name(first.objective))));
        let flag = shell_words(&["--where".into(), filter]);
        notes.push(format!(
            "No objective and no cause is given in {rows}, so those runs count as failed. If they were not \
             made, add {flag}."
        ));
    }
    rows.repeats.sort_unstable();
    rows.repeats.dedup();
    if let Some(&(first, second)) = rows.repeats.first() {
        let (rows, first, second) =
            (count(rows.repeats.len(), "row"), table.place(first), table.place(second));
        notes.push(format!("A run that is listed again counts once, which leaves out {rows}. For example, {second} repeats {first}."));
    }
    forget_zero_times(&mut groups, notes);
    Ok(groups)
}

/// A time that is 0 in every run of an algorithm was not recorded, or not finely enough to be compared.
fn forget_zero_times(groups: &mut Groups, notes: &mut Vec<String>) {
    for (clock, role) in TIMES.into_iter().enumerate() {
        let mut are_zero = IndexMap::<Arc<str>, bool>::new();
        for ((_, label, _), group) in &*groups {
            let mut times =
                group.runs.iter().filter_map(|run| run.record.times()[clock]).filter(|own| !own.is_nan());
            if let Some(first) = times.next() {
                let is_zero = are_zero.entry(Arc::clone(label)).or_insert(true);
                *is_zero = *is_zero && first == 0.0 && times.all(|own| own == 0.0);
            }
        }
        are_zero.retain(|_, is_zero| *is_zero);
        for (_, group) in groups.iter_mut().filter(|(key, _)| are_zero.contains_key(&key.1)) {
            for run in Arc::make_mut(&mut group.runs) {
                let mut times = run.record.times();
                times[clock] = None;
                Arc::make_mut(&mut run.record).set_times(times);
            }
        }
        if !are_zero.is_empty() {
            let names = listed(are_zero.keys());
            notes.push(format!("Every run of {names} has 0 as its {role}, which counts as not recorded."));
        }
    }
}

impl<'a> Rows<'a> {
    /// The column and the text of a cell that is not empty.
    fn text(&self, series: &Series, row: usize, role: Role) -> Option<(usize, &'a str)> {
        let column = self.layout.of_series(series, role).next()?;
        Some((column, self.table[column].text(row))).filter(|(_, text)| !text.is_empty())
    }

    fn has_status(&self, series: &Series, row: usize, word: &str) -> bool {
        self.layout
            .of_series(series, Role::Status)
            .any(|at| self.table[at].text(row).eq_ignore_ascii_case(word))
    }

    /// `known` holds the instance's value so far, with its row.
    fn take_known(&self, block: &[usize], known: &mut Option<(usize, f64)>) -> Result<(), Stop> {
        let Some(column) = self.layout.one(Role::Known) else { return Ok(()) };
        for &row in block {
            let Some(own) = self.table.number(row, column)? else { continue };
            let &mut (first, value) = known.get_or_insert((row, own));
            if own != value {
                let (name, [first, second]) =
                    (&self.table[column].name, [first, row].map(|row| self.table.place(row)));
                let why = format!(
                    "`{name}` gives one instance two best known values: {value} in {first}, and {own} in {second}."
                );
                return Err(Doubt::new(why).column(Role::Known, "none").into());
            }
        }
        Ok(())
    }

    /// Drops the runs that are listed twice, and numbers the rest.
    fn group(&mut self, series: &Series, block: &[usize], proves: bool) -> Result<Group> {
        let (table, mut seen) = (self.table, HashMap::new());
        let number = |row: usize| {
            Ok((self.whole(series, row, Role::Replicate)?, self.whole(series, row, Role::Seed)?))
        };
        let numbers = Vec::from_iter(block.iter().map(|&row| number(row)));
        // Numbers that rise cannot repeat, which spares a long file the search.
        let may_repeat = !numbers.is_sorted_by(|a: &Result<_>, b| matches!((a, b), (Ok(a), Ok(b)) if a < b));
        let (mut runs, mut weakest) = (Vec::with_capacity(block.len()), Basis::default());
        for (&row, numbers) in block.iter().zip(numbers) {
            if let Some((column, basis)) = self.text(series, row, Role::Basis) {
                let basis = Basis::from_value(&basis.into());
                weakest = weakest.max(basis.map_err(|error| table.error(row, column, error.message()))?);
            }
            // In a wide table, an empty cell is a run that was not made. In a long one, every row is a run.
            if self.layout.is_wide
                && self.outcomes.is_blank(series, row)
                && self.text(series, row, Role::Status).is_none()
            {
                continue;
            }
            let (number, seed) = numbers?;
            if may_repeat && !self.is_pooled && (self.layout.is_wide || number.or(seed).is_some()) {
                let first = *seen.entry((number, seed)).or_insert(row);
                if first != row {
                    self.check_copy(first, row)?;
                    self.repeats.push((first, row));
                    continue;
                }
            }
            let record = Arc::new(self.record(series, row, proves)?);
            runs.push(Replicate { number: number.map_or(usize::MAX, |own| own as usize), seed, record });
        }
        let mut numbers = HashSet::new();
        if !runs.iter().all(|run| run.number != usize::MAX && numbers.insert(run.number)) {
            (1..).zip(&mut runs).for_each(|(number, run)| run.number = number);
        }
        Ok(Group { runs: runs.into(), known: None, basis: weakest })
    }

    fn check_copy(&self, first: usize, second: usize) -> Result<()> {
        let differs = |&at: &usize| self.table[at].text(first) != self.table[at].text(second);
        let columns = self.layout.listed((0..self.table.columns.len()).filter(differs));
        if columns.is_empty() {
            return Ok(());
        }
        let message = format!(
            "this row and {} are the same run, but they differ in {columns}. Name the column that tells them apart \
             with `--column by=NAME`, choose rows with --where, or count both with `--column replicate=none`",
            self.table.place(first)
        );
        Err(Error::input(message).at(self.table.place(second)))
    }

    /// If the algorithm `proves`, by being `optimal` in some run, then `feasible` says that it was stopped.
    fn record(&mut self, series: &Series, row: usize, proves: bool) -> Result<Record> {
        let (status, cause) = self.outcomes.of(series, row)?;
        let error = self.text(series, row, Role::Error).map_or(&*cause, |own| own.1);
        let mut record =
            if status == Status::Ok { Record::default() } else { Record::unsuccessful(status, error, 0.0) };
        let time = |role: Role| -> Result<_> {
            Ok(self.amount(series, row, role)?.map(|(column, time)| (time * self.units[column]) as f32))
        };
        record.set_times([time(Role::Seconds)?, time(Role::CpuSeconds)?, time(Role::SecondsToBest)?]);
        record.cut_off = status == Status::Timeout
            || self.outcomes.met_limit(series, row)
            || (proves && self.has_status(series, row, "feasible"))
            || self.text(series, row, Role::Seconds).is_some_and(|(_, text)| words::limit(text).is_some());
        if status == Status::Ok {
            let number = |at: usize| self.table[at].number(row);
            record.objective = self.table.number(row, series.objective)?;
            record.work = self.amount(series, row, Role::Work)?.map_or(f64::NAN, |own| own.1);
            if let Some(bound) = self.layout.of_series(series, Role::Bound).next().and_then(number) {
                record.bound = Some(bound);
            }
            record.proven_optimal =
                self.text(series, row, Role::ProvenOptimal).map(|(_, text)| flag(text) == Some(true));
            record.counters =
                self.counters.iter().filter_map(|&(name, at)| Some((name, number(at)?))).collect();
        }
        Ok(record)
    }

    /// A time or an amount of work, with its column. A table may have `timeout` or `>3600` in the place of one.
    fn amount(&self, series: &Series, row: usize, role: Role) -> Result<Option<(usize, f64)>> {
        let Some((at, text)) = self.text(series, row, role) else { return Ok(None) };
        match self.table.number(row, at) {
            Ok(Some(number)) if !(0.0..1e30).contains(&number) && at != series.objective => {
                let message = format!("{} is out of range: it must be from 0 to 1e30", Value::from(number));
                Err(self.table.error(row, at, message))
            }
            Err(_)
                if self.layout.is_wide || at == series.objective || words::status(text, false).is_some() =>
            {
                Ok(words::limit(text).map(|limit| (at, limit)))
            }
            other => Ok(other?.filter(|number| (0.0..1e30).contains(number)).map(|number| (at, number))),
        }
    }

    /// It is read from its text, since a seed may have more digits than a float keeps.
    fn whole(&self, series: &Series, row: usize, role: Role) -> Result<Option<u64>> {
        let Some((at, text)) = self.text(series, row, role) else { return Ok(None) };
        if let Ok(whole) = text.parse() {
            return Ok(Some(whole));
        }
        if self.table[at].has_no_value(row) || text.eq_ignore_ascii_case("none") {
            return Ok(None);
        }
        let value = self.table[at].number(row).map_or(text.into(), Value::from);
        u64::from_value(&value).map(Some).map_err(|error| self.table.error(row, at, error.message()))
    }
}
