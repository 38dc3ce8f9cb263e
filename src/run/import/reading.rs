//! Reads an imported table, or stops with the flags of its likeliest reading.
//!
//! Names propose a reading, and the numbers confirm it. Where they do not, the likeliest answer is tried in its
//! turn, so that the flags which the refusal prints are known to work.

use super::{
    account, keys,
    layout::Layout,
    rows::{self, Groups},
    summaries,
};
use crate::{
    Error, Result, Table, Value,
    error::ErrorKind,
    formats::{printed::PrintedTable, workbook::UNCALCULATED},
    spec::{
        expression::Expression,
        import::{Choices, Import, ReadingFlag, Role},
        node::Placed,
    },
    text::{plain, warning},
};

/// No real file raises more questions than this.
const MAX_DOUBTS: usize = 12;

/// The rows of a table for which an expression is true. Only a later layer can evaluate one.
pub type Filter = fn(&Expression, &Table) -> Result<Vec<usize>>;

/// What the spec says of an import.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub import: &'a Import,
    /// The columns by which the spec tells runs apart.
    pub key_names: &'a [&'a str],
    /// Whether the spec has an instance of this name, which is then no summary.
    pub is_instance: &'a dyn Fn(&str) -> bool,
    pub filter: Filter,
}

pub struct Reading {
    pub groups: Groups,
    /// The names of the further columns that tell runs apart.
    pub keys: Vec<String>,
    /// How the table was read, a sentence each.
    pub account: Vec<String>,
}

/// Something that the table leaves open, with the flags of the likeliest answer.
pub struct Doubt {
    why: String,
    answer: Vec<ReadingFlag>,
    /// Whether the answer is so sure that it only needs to be mentioned.
    is_settled: bool,
}

pub enum Stop {
    Doubt(Doubt),
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<Doubt> for Stop {
    fn from(doubt: Doubt) -> Self {
        Self::Doubt(doubt)
    }
}

impl Doubt {
    pub fn new(why: impl Into<String>) -> Self {
        Self { why: why.into(), answer: Vec::new(), is_settled: false }
    }

    pub fn flag(mut self, flag: &'static str, value: String) -> Self {
        self.answer.push((flag.into(), value));
        self
    }

    pub fn column(self, role: Role, name: &str) -> Self {
        self.flag("--column", format!("{}={name}", role.name()))
    }

    /// The rows for which `COLUMN OPERATOR 'TEXT'` holds.
    pub fn rows(self, column: &str, operator: &str, text: &str) -> Self {
        self.flag("--where", format!("{} {operator} {}", spelled(column), quoted(text)))
    }

    pub fn settled(self) -> Self {
        Self { is_settled: true, ..self }
    }
}

/// A column as an expression names it.
pub fn spelled(column: &str) -> String {
    let is_plain = matches!(Expression::parse(column), Ok(Expression::Column(own)) if own == column);
    if is_plain { column.into() } else { format!("`{column}`") }
}

pub fn quoted(text: &str) -> String {
    if text.contains('\'') { format!("\"{text}\"") } else { format!("'{text}'") }
}

/// Such a column would be taken for text, and another one for the objective.
fn refuse_uncalculated(table: &PrintedTable) -> Result<()> {
    let mut columns = table.columns.iter().enumerate().filter(|(_, column)| !column.has_numbers());
    let cell =
        columns.find_map(|(at, own)| Some((table.rows().find(|&row| own.text(row) == UNCALCULATED)?, at)));
    let advice = format!("this is {UNCALCULATED}: open the workbook in a spreadsheet, and save it again");
    cell.map_or(Ok(()), |(row, column)| Err(table.error(row, column, advice)))
}

/// `direction` says which objectives are better.
pub fn read(context: Context, direction: &str) -> Result<Reading> {
    let import = context.import;
    let (table, warnings) =
        warning::collect(|| PrintedTable::pooled(&import.texts).map(PrintedTable::fill_blocks));
    let (table, mut warnings) = (table?, indexmap::IndexSet::<String>::from_iter(warnings));
    refuse_uncalculated(&table)?;
    let (mut choices, mut doubts) = (import.choices.clone(), Vec::<Doubt>::new());
    let outcome = loop {
        let (attempted, own_warnings) = warning::collect(|| attempt(&table, &choices, context, direction));
        warnings.extend(own_warnings);
        match attempted {
            Err(Stop::Doubt(doubt)) => {
                if doubts.len() == MAX_DOUBTS || doubts.iter().any(|earlier| earlier.answer == doubt.answer) {
                    break Err(Error::input(doubt.why));
                }
                choices = choices.with_flags(&doubt.answer, &import.file.place)?;
                doubts.push(doubt);
            }
            Err(Stop::Error(error)) => break Err(error),
            Ok(reading) => break Ok(reading),
        }
    };
    let (settled, open): (Vec<Doubt>, Vec<Doubt>) = doubts.into_iter().partition(|doubt| doubt.is_settled);
    let mut reading = outcome.map_err(|error| {
        open.iter().fold(error, |error, doubt| error.advise(&doubt.why)).at(import.name())
    })?;
    reading.account.extend(settled.into_iter().map(|doubt| doubt.why));
    reading.account.extend(import.notes.iter().chain(&warnings).map(|note| account::sentence(note)));
    if open.is_empty() {
        return Ok(reading);
    }
    let line = |text: &String| format!("\n  {}", plain(text));
    let whys: String = open.iter().map(|doubt| line(&doubt.why)).collect();
    let account: String = reading.account.iter().map(line).collect();
    let refusal = |advice: &str| {
        let message = format!(
            "it is not clear how to read this table.{whys}\nCheck whether its likeliest reading is right:{account}{advice}"
        );
        Error::of_kind(ErrorKind::Input, message).at(import.name())
    };
    // A later answer for the same role replaces an earlier one.
    let key = |(flag, value): &ReadingFlag| {
        let role = value.split_once('=').filter(|_| flag == "--column").map(|(role, _)| role);
        (flag.clone(), role.unwrap_or(value).to_string())
    };
    let answers = open.into_iter().flat_map(|doubt| doubt.answer).map(|own| (key(&own), own));
    let flags =
        indexmap::IndexMap::<_, _>::from_iter(answers).into_values().flat_map(|(flag, value)| [flag, value]);
    Err(match import.is_named_by_command() {
        true => refusal("").with_flags(flags.collect()),
        false => refusal(&format!(
            "\nThis entry of `import` takes the likeliest reading:\n  {}",
            serde_json::Value::from(choices.entry)
        )),
    })
}

fn attempt(
    whole: &PrintedTable,
    choices: &Choices,
    context: Context,
    direction: &str,
) -> Result<Reading, Stop> {
    let (mut notes, mut smaller) = (Vec::new(), None);
    if let Some(condition) = &choices.condition {
        let rows = matching(whole, condition, context.filter)?;
        notes.push(format!("{} of the {} rows meet the condition.", rows.len(), whole.row_count()));
        smaller = Some(whole.select(&rows));
    }
    if choices.says(Role::Instance, "header") && whole.find("header").is_err() {
        let table = smaller.as_ref().unwrap_or(whole);
        let is_named = |at: usize| {
            choices.columns.values().flatten().any(|name| table.find(&name.value).ok() == Some(at))
        };
        let across = (0..table.columns.len()).filter(|&at| table[at].holds_results() && !is_named(at));
        smaller = Some(table.melted(&Vec::from_iter(across)));
    }
    // A row of totals can make a column look like another kind, so the layout is found again without it.
    for may_have_summaries in [true, false] {
        let table = smaller.as_ref().unwrap_or(whole);
        if table.row_count() == 0 {
            let message = format!("the table has no rows to read. {}", notes.join(" "));
            return Err(Error::input(message.trim_end()).into());
        }
        let mut layout = Layout::of(table, choices, context)?;
        let blocks = layout.blocks();
        if may_have_summaries {
            let is_named = |name: &str| {
                choices.condition.as_ref().is_some_and(|own| own.value.0.contains(&quoted(name)))
            };
            let is_instance = |name: &str| (context.is_instance)(name) || is_named(name);
            match summaries::without(&layout, &blocks, &is_instance, &mut notes) {
                Err(doubt) => return Err(layout.doubt.unwrap_or(doubt).into()),
                Ok(None) => {}
                Ok(rest) => {
                    drop(blocks);
                    smaller = rest;
                    continue;
                }
            }
        }
        layout.doubt.take().map_or(Ok(()), Err)?;
        keys::confirm(&layout, &blocks, &mut notes)?;
        let groups = rows::groups(&layout, blocks, &mut notes)?;
        let account = account::of_columns(&layout, &groups, direction).into_iter().chain(notes).collect();
        return Ok(Reading { groups, keys: layout.keys.into_keys().collect(), account });
    }
    unreachable!("the second round looks for no summaries")
}

fn matching(
    table: &PrintedTable,
    condition: &Placed<(String, Expression)>,
    filter: Filter,
) -> Result<Vec<usize>> {
    condition.with(|(_, expression)| {
        let names: indexmap::IndexSet<&str> = expression.columns().into_iter().collect();
        let columns = names.iter().map(|name| table.find(name)).collect::<Result<Vec<_>>>()?;
        let columns = columns.iter().map(|&at| &table[at]);
        let columns = Vec::from_iter(
            columns.map(|own| (own, own.value_by_row(), own.has_words && !own.holds_results())),
        );
        let mut values = Table::new(names);
        for row in table.rows() {
            values.push(columns.iter().map(|(column, value, has_names)| match value(row) {
                Value::Number(_) | Value::Missing if *has_names => column.text(row).into(),
                value => value,
            }));
        }
        filter(expression, &values)
    })
}
