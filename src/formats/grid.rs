//! The rows of a table, whatever it is written in: CSV, Markdown, LaTeX, JSON, ARFF or columns between spaces.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Text, json, markup,
    records::{Record, Records},
};
use crate::{Error, Result, text::warning::warn};

/// In order of preference: a comma may as well be a decimal mark.
const SEPARATORS: [char; 5] = ['\t', ';', '\u{61b}', '\u{60c}', ','];
/// How many records are searched for the header.
const SAMPLE: usize = 100;

pub struct Grid<'a> {
    /// The first records, among which the header is.
    pub sample: Vec<Record<'a>>,
    /// Every record that is not blank, from the first.
    pub records: Box<dyn Iterator<Item = Result<Record<'a>>> + 'a>,
    /// A space for a table that is not CSV.
    pub separator: char,
    /// The heading or the caption that tells it from the other tables of its file.
    pub title: String,
    /// Whether a row may end early, as in LaTeX.
    pub has_short_rows: bool,
}

impl<'a> Grid<'a> {
    /// The table that `text` names, or else its first.
    pub fn of(text: &'a Text, is_header: impl Fn(&Record) -> bool) -> Result<Self> {
        choose(text, Self::all(text, is_header)?)
    }

    /// The tables of a file; there is at least one. In CSV, it prefers a separator under which some record
    /// `is_header`, and then the one that gives the most even rows.
    pub fn all(text: &'a Text, is_header: impl Fn(&Record) -> bool) -> Result<Vec<Self>> {
        if let Some(records) = json::records(text)?.or(markup::arff::records(text)?) {
            return Ok(vec![Self::of_records(records, ',', String::new())]);
        }
        let mut tables = markup::tables(text)?;
        // A page may have a table of links above its results.
        let has_numbers = |(_, records): &markup::Titled| records.iter().any(markup::spaced::has_numbers);
        if tables.iter().any(has_numbers) {
            tables.retain(has_numbers);
        }
        if !tables.is_empty() {
            let grid =
                |(title, records)| Self { has_short_rows: true, ..Self::of_records(records, ' ', title) };
            return Ok(tables.into_iter().map(grid).collect());
        }
        let delimited = |separator| Self {
            sample: Records::new(text, separator).take(SAMPLE).map_while(Result::ok).collect(),
            records: Box::new(Records::new(text, separator)),
            ..Self::of_records(Vec::new(), separator, String::new())
        };
        let merit = |grid: &Self| (grid.sample.iter().any(&is_header), regularity(&grid.sample));
        // On a tie, a separator that leads to an error wins, because that error says what is wrong.
        let best = SEPARATORS.into_iter().rev().map(delimited);
        let best = best.max_by_key(|grid| (merit(grid), SAMPLE - grid.sample.len())).expect("there are some");
        let spaced = markup::spaced::records(text, SAMPLE);
        let is_bare = |record: &Record| !record.cells.iter().any(|cell| cell.contains(SEPARATORS));
        if !best.sample.iter().any(&is_header)
            && regularity(&spaced) > regularity(&best.sample).max(1)
            && spaced.get(likeliest_header(&spaced)).is_some_and(is_bare)
            && spaced.iter().any(markup::spaced::has_numbers)
        {
            markup::check_size(text)?;
            return Ok(vec![Self::of_records(markup::spaced::records(text, usize::MAX), ' ', String::new())]);
        }
        Ok(vec![best])
    }

    fn of_records(records: Vec<Record<'a>>, separator: char, title: String) -> Self {
        let sample = records.iter().take(SAMPLE).cloned().collect();
        let records = Box::new(records.into_iter().map(Ok));
        Self { sample, records, separator, title, has_short_rows: false }
    }

    /// The tables of a small CSV file or a sheet. Another starts where a blank line and a header follow numbers.
    pub fn split_at_gaps(self, text: &Text) -> Result<Vec<Self>> {
        if markup::check_size(text).is_err() {
            return Ok(vec![self]);
        }
        let mut records = self.records.collect::<Result<Vec<_>>>()?;
        let has_numbers = markup::spaced::has_numbers;
        let is_header = |record: &Record| {
            let is_word = |cell: &&std::borrow::Cow<str>| cell.starts_with(char::is_alphabetic);
            let words = BTreeSet::from_iter(record.cells.iter().filter(is_word));
            !has_numbers(record)
                && !record.cells[0].contains(char::is_numeric)
                && words.len() > 2 - usize::from(record.cells[0].is_empty())
        };
        let mut tables = Vec::new();
        for at in (0..records.len()).rev() {
            let is_after_gap =
                at > 1 && records[at].line > records[at - 1].line + 1 && has_numbers(&records[at - 1]);
            let header = at + usize::from(records[at].filled() == 1);
            if at == 0
                || (is_after_gap
                    && records.get(header).is_some_and(is_header)
                    && records.get(header + 1).is_some_and(has_numbers))
            {
                let title = if header > at { records[at].cells.concat() } else { String::new() };
                tables.insert(0, Self::of_records(records.split_off(at), self.separator, title));
            }
        }
        if tables.is_empty() {
            return Err(text.error(1, "the file is empty"));
        }
        Ok(tables)
    }

    /// Takes the record at `position`, and leaves those below it.
    pub fn take_header(&mut self, text: &Text, position: usize) -> Result<Record<'a>> {
        self.records.nth(position).ok_or_else(|| text.error(1, "the file is empty"))?
    }
}

/// The table whose number `text` names. Otherwise it is the first, or in CSV the widest, below any settings.
pub fn choose<'a>(text: &Text, mut tables: Vec<Grid<'a>>) -> Result<Grid<'a>> {
    let (name, count) = (text.name(), tables.len());
    let width =
        |table: &Grid| table.sample.iter().filter(|_| table.separator != ' ').map(Record::filled).max();
    let widest = (0..count).rev().max_by_key(|&at| width(&tables[at])).expect("there is one");
    let number = text.part().unwrap_or(widest + 1);
    if !(1..=count).contains(&number) {
        return Err(
            Error::input(format!("the file has only {}", crate::text::count(count, "table"))).at(name)
        );
    }
    if count > 1 && text.part().is_none() {
        let next = number % count + 1;
        warn(
            name,
            format_args!("only table {number} of {count} is read; name another as in `{name}/{next}`"),
        );
    }
    Ok(tables.swap_remove(number - 1))
}

/// How many of the records share the commonest width above one.
fn regularity(sample: &[Record]) -> usize {
    let mut counts = BTreeMap::new();
    for record in sample.iter().filter(|record| record.cells.len() > 1) {
        *counts.entry(record.cells.len()).or_insert(0) += 1;
    }
    counts.into_values().max().unwrap_or(0)
}

/// The first of the fullest records, unless that is data below a header with an unnamed column.
pub fn likeliest_header(sample: &[Record]) -> usize {
    let most = sample.iter().map(Record::filled).max().unwrap_or(0);
    let Some(fullest) = sample.iter().position(|record| record.filled() == most) else { return 0 };
    let is_wordy = |record: &Record| record.filled() > 1 && record.numbers() == 0;
    let has_blank_corner = |record: &Record| record.cells[0].is_empty() && record.filled() + 1 == most;
    let above = sample[..fullest].iter().position(|record| is_wordy(record) && 2 * record.filled() > most);
    let above = above.or_else(|| sample[..fullest].iter().position(has_blank_corner));
    above.filter(|_| sample[fullest].numbers() > 0).unwrap_or(fullest)
}
