//! From the rows of an imported table to records, in groups of replicates.

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
    sync::Arc,
};

use indexmap::{IndexMap, IndexSet};
use statrs::statistics::{Data, Median};

use super::{
    layout::{Layout, Series},
    listed,
    reading::{Doubt, Stop},
    words,
};
use crate::{
    Basis, Error, Result, Value,
    formats::{
        columns::flag,
        excerpt,
        printed::{PrintedColumn, PrintedTable},
    },
    model::record::{Name, Record, Status},
    spec::import::{Choices, Role},
    study::Replicate,
    suggest,
    table::typed::ParameterType,
    text::count,
};

const TIMES: [Role; 3] = [Role::Seconds, Role::CpuSeconds, Role::SecondsToBest];
/// A column with more unknown words than this holds messages.
const MAX_UNKNOWN: usize = 20;

/// An instance's name in the file, an algorithm's label, and a value for each of [`Layout::keys`].
pub type GroupKey = (Arc<str>, Arc<str>, Vec<Value>);
pub type Groups = IndexMap<GroupKey, Group>;

#[derive(Default)]
pub struct Group {
    pub runs: Vec<Replicate>,
    pub known: Option<f64>,
    /// What the file itself says that the runs rest on.
    pub basis: Basis,
}

/// An instance, an algorithm and the values of the further keys.
pub type BlockKey<'a> = (Cow<'a, str>, Cow<'a, str>, Vec<Value>);

/// The rows of each combination of instance, algorithm and keys. In a wide table, the algorithm is empty.
pub struct Blocks<'a>(pub IndexMap<BlockKey<'a>, Vec<usize>>);

impl<'a> Blocks<'a> {
    pub fn of(table: &'a PrintedTable, layout: &Layout) -> Self {
        let name = |role: Role, row: usize| {
            let parts = layout
                .all(role)
                .map(|column| table.columns[column].text(row))
                .filter(|text| !text.is_empty());
            parts.map(Cow::from).reduce(|name, part| format!("{name} {part}").into()).unwrap_or_default()
        };
        let mut blocks = IndexMap::<_, Vec<usize>>::new();
        for row in 0..table.row_count() {
            let keys = layout.keys.values().map(|&column| value(&table.columns[column], row)).collect();
            let key = (name(Role::Instance, row), name(Role::Algorithm, row), keys);
            match blocks.last_mut().filter(|(last, _)| **last == key) {
                Some((_, rows)) => rows.push(row),
                None => blocks.entry(key).or_default().push(row),
            }
        }
        Self(blocks)
    }
}

pub fn value(column: &PrintedColumn, row: usize) -> Value {
    match column.number(row).filter(|_| !column.has_words || holds_results(column)) {
        Some(number) => number.into(),
        None if !column.has_words => Value::Missing,
        None => Value::infer(column.text(row)),
    }
}

/// Whether it holds numbers, apart from some words for runs that have none.
pub fn holds_results(column: &PrintedColumn) -> bool {
    let is_failure = |text: &str| words::status(text, false).is_some_and(|status| status != Status::Ok);
    if !column.has_words || !column.has_numbers() {
        return column.has_numbers() || (column.has_words && column.sample().all(is_failure));
    }
    let words = column.sample().filter(|text| text.starts_with(char::is_alphabetic) && !is_failure(text));
    2 * words.count() <= column.sample().count()
}

pub fn is_flag(column: &PrintedColumn) -> bool {
    column.sample().next().is_some() && column.sample().all(|text| flag(text).is_some())
}

struct Rows<'a> {
    table: &'a PrintedTable,
    layout: &'a Layout,
    choices: &'a Choices,
    counters: Vec<(Name, usize)>,
    /// What a text means in a column, with and without an objective beside it.
    statuses: HashMap<(usize, &'a str, bool), Option<Status>>,
    /// The words and numbers whose meaning is open: where each first stands, and whether its runs have objectives.
    unknown: IndexMap<&'a str, (usize, usize, usize)>,
    /// The size of a typical objective, and whether hardly any is negative.
    typical: (f64, bool),
    /// The pairs of rows that are the same run.
    repeats: Vec<(usize, usize)>,
}

pub fn groups(
    table: &PrintedTable,
    layout: &Layout,
    blocks: Blocks,
    choices: &Choices,
    notes: &mut Vec<String>,
) -> Result<Groups, Stop> {
    let objectives = layout.series.iter().flat_map(|own| {
        (0..table.row_count())
            .step_by(1 + table.row_count() / 1000)
            .filter_map(|row| table.columns[own.objective].number(row))
    });
    let objectives: Vec<f64> = objectives.filter(|&own| !is_round(own)).collect();
    let typical = (
        Data::new(Vec::from_iter(objectives.iter().map(|own| own.abs()))).median(),
        objectives.iter().all(|&own| own >= 0.0),
    );
    let counters = layout.counters.iter().map(|(name, &column)| (Name::new(name), column)).collect();
    let (statuses, unknown, repeats) = Default::default();
    let mut rows = Rows { table, layout, choices, counters, statuses, unknown, typical, repeats };

    let names: IndexSet<&str> = blocks.0.keys().map(|key| &*key.1).collect();
    let mut labels: HashMap<&str, Arc<str>> = names.iter().map(|&name| (name, name.into())).collect();
    if !layout.is_wide && !choices.algorithms.is_empty() {
        labels.clear();
        for (label, name) in &choices.algorithms {
            let unknown = || suggest::unknown("algorithm", &name.value, &names).at(&name.place);
            labels.insert(names.get(&*name.value).ok_or_else(unknown)?, label.as_str().into());
        }
    }
    let own_labels: Vec<Arc<str>> = layout.series.iter().map(|series| series.label.as_str().into()).collect();
    let (mut groups, mut knowns) = (Groups::new(), HashMap::new());
    for ((instance, algorithm, keys), block) in &blocks.0 {
        let Some(label) = labels.get(&**algorithm) else { continue };
        let has_numbers = layout
            .series
            .iter()
            .any(|own| block.iter().any(|&row| !table.columns[own.objective].has_no_value(row)));
        for (role, name) in [(Role::Instance, instance), (Role::Algorithm, algorithm)] {
            if let Some(column) =
                layout.one(role).filter(|_| name.is_empty() && (has_numbers || !layout.is_wide))
            {
                return Err(table
                    .error(
                        block[0],
                        column,
                        format!("the cell is empty, and every row must name its {}", role.name()),
                    )
                    .into());
            }
        }
        let instance: Arc<str> =
            if layout.one(Role::Instance).is_some() { (**instance).into() } else { "all".into() };
        let known = knowns.entry((Arc::clone(&instance), keys)).or_default();
        rows.take_known(block, known)?;
        for (series, own_label) in
            layout.series.iter().zip(&own_labels).filter(|_| has_numbers || !layout.is_wide)
        {
            let label = Arc::clone(if label.is_empty() { own_label } else { label });
            let group = Group { known: known.map(|(_, known)| known), ..rows.group(series, block)? };
            groups.insert((Arc::clone(&instance), label, keys.clone()), group);
        }
    }
    rows.ask_of_unknown()?;
    rows.repeats.sort_unstable();
    rows.repeats.dedup();
    if let Some(&(first, second)) = rows.repeats.first() {
        let (rows, first, second) =
            (count(rows.repeats.len(), "row"), table.place(first), table.place(second));
        notes.push(format!("A run that is listed again counts once, which leaves out {rows}. For example, {second} repeats {first}."));
    }
    Ok(groups)
}

/// Whether it looks like what a program writes for "none": -1, 1e20, 999999, or the largest number of a type.
fn is_round(number: f64) -> bool {
    let size = number.abs();
    let is_power = |size: f64| format!("{size:e}").starts_with("1e");
    number == -1.0
        || size >= 3.4e38
        || crate::text::number::stands_for_none(number)
        || (size >= 99_999.0 && size.fract() == 0.0 && (is_power(size) || is_power(size + 1.0)))
}

impl<'a> Rows<'a> {
    fn column(&self, series: &Series, role: Role) -> Option<usize> {
        series.roles.iter().chain(&self.layout.roles).find(|own| own.0 == role).map(|own| own.1)
    }

    /// The column and the text of a cell that is not empty.
    fn text(&self, series: &Series, row: usize, role: Role) -> Option<(usize, &'a str)> {
        let column = self.column(series, role)?;
        Some((column, self.table.columns[column].text(row))).filter(|(_, text)| !text.is_empty())
    }

    /// `known` holds the instance's value so far, with its row.
    fn take_known(&self, block: &[usize], known: &mut Option<(usize, f64)>) -> Result<(), Stop> {
        let Some(column) = self.layout.one(Role::Known) else { return Ok(()) };
        for &row in block {
            let Some(own) = self.table.number(row, column)? else { continue };
            let &mut (first, value) = known.get_or_insert((row, own));
            if own != value {
                let (name, [first, second]) =
                    (&self.table.columns[column].name, [first, row].map(|row| self.table.place(row)));
                let why = format!(
                    "`{name}` gives one instance two best known values: {value} in {first}, and {own} in {second}."
                );
                return Err(Doubt::new(why).column(Role::Known, "none").into());
            }
        }
        Ok(())
    }

    /// Drops the runs that are listed twice, and numbers the rest.
    fn group(&mut self, series: &Series, block: &[usize]) -> Result<Group> {
        let (table, mut seen) = (self.table, HashMap::new());
        let mut group = Group { runs: Vec::with_capacity(block.len()), ..Group::default() };
        let is_pooled = self.choices.names(Role::Replicate).any(|name| name == "none");
        for &row in block {
            if let Some((column, basis)) = self.text(series, row, Role::Basis) {
                group.basis = group.basis.max(
                    Basis::from_value(&basis.into())
                        .map_err(|error| table.error(row, column, error.message()))?,
                );
            }
            // In a wide table, an empty cell is a run that was not made. In a long one, every row is a run.
            if self.layout.is_wide
                && table.columns[series.objective].has_no_value(row)
                && self.text(series, row, Role::Status).is_none()
            {
                continue;
            }
            let (number, seed) =
                (self.whole(series, row, Role::Replicate)?, self.whole(series, row, Role::Seed)?);
            if block.len() > 1 && !is_pooled && (self.layout.is_wide || number.or(seed).is_some()) {
                let first = *seen.entry((number, seed)).or_insert(row);
                if first != row {
                    self.check_copy(first, row)?;
                    self.repeats.push((first, row));
                    continue;
                }
            }
            let record = Arc::new(self.record(series, row)?);
            group.runs.push(Replicate {
                number: number.map_or(usize::MAX, |own| own as usize),
                seed,
                record,
            });
        }
        let mut numbers = HashSet::new();
        if !group.runs.iter().all(|run| run.number != usize::MAX && numbers.insert(run.number)) {
            (1..).zip(&mut group.runs).for_each(|(number, run)| run.number = number);
        }
        Ok(group)
    }

    fn check_copy(&self, first: usize, second: usize) -> Result<()> {
        let differing = self.table.columns.iter().filter(|column| column.text(first) != column.text(second));
        let columns = listed(differing.map(|column| format!("`{}`", column.name)));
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

    fn record(&mut self, series: &Series, row: usize) -> Result<Record> {
        let (status, cause) = self.outcome(series, row)?;
        let mut times = [None; 3];
        for (time, role) in times.iter_mut().zip(TIMES) {
            let unit = |column: usize| words::unit(&self.table.columns[column].name).unwrap_or(1.0);
            *time = self.amount(series, row, role)?.map(|(column, time)| (time * unit(column)) as f32);
        }
        let mut record = match status {
            Status::Ok => Record::default(),
            _ => Record::unsuccessful(
                status,
                self.text(series, row, Role::Error).map_or(&cause, |own| own.1),
                0.0,
            ),
        };
        (record.seconds, record.cpu_seconds, record.seconds_to_best) =
            (times[0].unwrap_or(f32::NAN), times[1], times[2]);
        record.cut_off = status == Status::Timeout;
        for &(_, at) in series.roles.iter().chain(&self.layout.roles).filter(|own| own.0 == Role::Status) {
            record.cut_off |= self.status(row, at, false, false) == Status::Timeout;
        }
        // A cell such as `>3600` gives the limit that was met.
        if let Some(at) = self.column(series, Role::Seconds).filter(|_| record.seconds.is_nan()) {
            let column = &self.table.columns[at];
            if let Some(limit) =
                column.text(row).strip_prefix('>').and_then(|text| crate::formats::parse_number(text.trim()))
            {
                (record.seconds, record.cut_off) =
                    ((limit * words::unit(&column.name).unwrap_or(1.0)) as f32, true);
            }
        }
        if status == Status::Ok {
            record.objective = self.table.number(row, series.objective)?;
            record.work = self.amount(series, row, Role::Work)?.map_or(f64::NAN, |own| own.1);
            if let Some(bound) =
                self.column(series, Role::Bound).and_then(|at| self.table.columns[at].number(row))
            {
                record.bound = Some(bound);
            }
            record.proven_optimal =
                self.text(series, row, Role::ProvenOptimal).map(|(_, text)| flag(text) == Some(true));
            let counter = |&(name, at): &(Name, usize)| Some((name, self.table.columns[at].number(row)?));
            record.counters = self.counters.iter().filter_map(counter).collect();
        }
        Ok(record)
    }

    /// How a run ended, and why if it did not end well.
    fn outcome(&mut self, series: &Series, row: usize) -> Result<(Status, Cow<'a, str>)> {
        let (table, layout) = (self.table, self.layout);
        let (column, is_time) =
            (&table.columns[series.objective], self.column(series, Role::Seconds) == Some(series.objective));
        let (text, number) =
            (column.text(row), column.number(row).or_else(|| crate::formats::parse_number(column.text(row))));
        for &(_, at) in series.roles.iter().chain(&layout.roles).filter(|own| own.0 == Role::Status) {
            // A run that met its time limit has no time to a result.
            let status = self.status(row, at, number.is_some() && !is_time, number.is_some());
            if status != Status::Ok {
                let (name, text) = (&table.columns[at].name, table.columns[at].text(row));
                return Ok((
                    status,
                    if text.contains(char::is_alphabetic) && flag(text).is_none() {
                        text.into()
                    } else {
                        format!("`{name}` is {text}").into()
                    },
                ));
            }
        }
        let Some(number) = number else {
            if column.has_no_value(row) {
                return Ok((Status::Failed, "the file has no objective for it".into()));
            }
            let is_word = !text.contains(char::is_numeric) && text.len() < 20;
            if !is_word && self.stated(text).or(words::status(text, false)).is_none() {
                table.number(row, series.objective)?;
            }
            return Ok((
                Some(self.status(row, series.objective, false, false))
                    .filter(|&own| own != Status::Ok)
                    .unwrap_or(Status::Failed),
                text.into(),
            ));
        };
        let (typical, is_positive) = self.typical;
        let is_strange = if number == -1.0 {
            is_positive && typical > 0.0
        } else {
            number.abs() >= 1e20 || number.abs() > 100.0 * typical
        };
        let is_stated = !self.choices.statuses.is_empty()
            && self.column(series, Role::Status).is_none_or(|_| number.abs() > 255.0);
        match is_stated.then(|| self.stated(text)).flatten() {
            Some(status) => return Ok((status, text.into())),
            None if is_strange && is_round(number) && self.stated(text).is_none() => {
                self.unknown.entry(text).or_insert((row, series.objective, 0));
            }
            None if number == -1.0 => return Ok((self.stated(text).unwrap_or(Status::Ok), text.into())),
            None => {}
        }
        Ok((Status::Ok, "".into()))
    }

    /// What the user says that a word or a number means.
    fn stated(&self, text: &str) -> Option<Status> {
        let is_it = |word: &str| {
            word.eq_ignore_ascii_case(text)
                || word.parse::<f64>().is_ok_and(|number| text.parse() == Ok(number))
        };
        self.choices.statuses.iter().find(|(word, _)| is_it(word)).map(|(_, &status)| status)
    }

    /// What a cell says of its run. A word that is not known is noted, and counts as `ok` meanwhile.
    fn status(&mut self, row: usize, at: usize, keeps_result: bool, has_objective: bool) -> Status {
        let column = &self.table.columns[at];
        let (name, text) = (&column.name, column.text(row));
        let status = self.statuses.get(&(at, text, keeps_result)).copied().unwrap_or_else(|| {
            let of_name = words::status(name, false)
                .or_else(|| words::words(name).iter().find_map(|word| words::status(word, false)));
            self.stated(text).or(match (flag(text), of_name) {
                _ if text.is_empty() => Some(Status::Ok),
                _ if words::is_exit_code(name) => {
                    Some(if flag(text) == Some(false) { Status::Ok } else { Status::Failed })
                }
                (Some(is_so), Some(status)) if status != Status::Ok => {
                    Some(if is_so { status } else { Status::Ok })
                }
                // A bare 0 is success to a shell, and failure to a flag.
                (Some(_), None) if !words::is_success(name) && column.has_numbers() => None,
                (Some(true), _) => Some(Status::Ok),
                (Some(false), _) => {
                    Some(if words::has_word(name, "feasible") { Status::Infeasible } else { Status::Failed })
                }
                (None, _) => words::status(text, keeps_result),
            })
        });
        self.statuses.insert((at, text, keeps_result), status);
        if status.is_none() {
            self.unknown.entry(text).or_insert((row, at, 0)).2 += usize::from(has_objective);
        }
        status.unwrap_or(Status::Ok)
    }

    /// The likeliest word for success is the commonest beside an objective, unless a known word says so.
    fn ask_of_unknown(&self) -> Result<(), Doubt> {
        let Some((_, &(row, at, _))) = self.unknown.first() else { return Ok(()) };
        let (words, place) =
            (listed(self.unknown.keys().map(|word| format!("`{}`", excerpt(word)))), self.table.place(row));
        let name = &self.table.columns[at].name;
        let doubt = Doubt::new(format!(
            "It is not known how a run with {words} ended (first in {place}, column `{name}`): ok, failed, timeout or infeasible."
        ));
        if self.unknown.len() > MAX_UNKNOWN {
            return Err(doubt.column(Role::Status, "none"));
        }
        let has_success = |at: usize| {
            self.statuses
                .iter()
                .any(|(key, &status)| key.0 == at && !key.1.is_empty() && status == Some(Status::Ok))
        };
        let commonest = self
            .unknown
            .iter()
            .filter(|(_, own)| own.2 > 0 && !has_success(own.1))
            .rev()
            .max_by_key(|(_, own)| own.2);
        let meaning = |word: &&str| {
            format!("{word}={}", if commonest.is_some_and(|own| own.0 == word) { "ok" } else { "failed" })
        };
        Err(self.unknown.keys().fold(doubt, |doubt, word| doubt.flag("--status", meaning(word))))
    }

    /// A time or an amount of work, with its column. A table may have `timeout` or `>3600` in the place of one.
    fn amount(&self, series: &Series, row: usize, role: Role) -> Result<Option<(usize, f64)>> {
        let Some((at, text)) = self.text(series, row, role) else { return Ok(None) };
        match self.table.number(row, at) {
            Ok(Some(number)) if !(0.0..1e30).contains(&number) && at != series.objective => {
                Err(self.table.error(
                    row,
                    at,
                    format!("{} is out of range: it must be from 0 to 1e30", Value::from(number)),
                ))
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
        if self.table.columns[at].has_no_value(row) || text.eq_ignore_ascii_case("none") {
            return Ok(None);
        }
        let value = self.table.columns[at].number(row).map_or(text.into(), Value::from);
        u64::from_value(&value).map(Some).map_err(|error| self.table.error(row, at, error.message()))
    }
}
