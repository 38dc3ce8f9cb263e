//! Splits delimited text into records.
//!
//! The `csv` crate would read an unclosed quote as one cell holding the rest of the file, and takes
//! neither a space before a quote nor a separator beyond ASCII.

use std::borrow::Cow;

use super::{
    Text,
    formula::unguard,
    number::{Readings, latin, trim},
};
use crate::Result;

pub const MAX_COLUMNS: usize = 20_000;

#[derive(Clone)]
pub struct Record<'a> {
    pub line: usize,
    pub cells: Vec<Cow<'a, str>>,
}

/// The records that are not blank.
pub struct Records<'a> {
    text: &'a Text,
    rest: &'a str,
    line: usize,
    separator: char,
    /// Of the last record.
    width: usize,
}

/// Checks that the rows of a table suit its header.
pub struct Widths {
    header: usize,
    /// The columns up to the last that has a name.
    named: usize,
    /// Whether a row may end early, as in LaTeX.
    has_short_rows: bool,
    /// The line and the width of the first row.
    first: Option<(usize, usize)>,
}

impl Widths {
    pub fn under(names: &[impl AsRef<str>], has_short_rows: bool) -> Self {
        let named = names.iter().rposition(|name| !name.as_ref().is_empty()).map_or(0, |last| last + 1);
        Self { header: names.len(), named, has_short_rows, first: None }
    }

    /// A separator at the end of every row is harmless; at the end of some, a cell has shifted.
    pub fn check(&mut self, text: &Text, Record { line, cells }: &Record) -> Result<()> {
        let (own, header) = ((*line, cells.len()), self.header);
        let first = *self.first.get_or_insert(own);
        let is_even = own.1 == first.1 && own.1 >= self.named || self.has_short_rows && own.1 <= header;
        if is_even && cells.iter().skip(header).all(|cell| cell.is_empty()) {
            return Ok(());
        }
        let (line, width) = if own.1 == header { first } else { own };
        let cause = if width < header {
            "a cell is missing, or the file is cut short"
        } else {
            "a cell that holds the separator, such as a decimal comma, needs quotes"
        };
        Err(text.error(line, format!("the row has {width} cells and the header has {header}: {cause}")))
    }
}

impl Record<'_> {
    /// The cells as column names. NumPy starts its header with `#`.
    pub fn names(&self) -> Vec<String> {
        self.spelled_names().iter().map(|name| name.to_lowercase()).collect()
    }

    /// The same, in the letter case of the file.
    pub fn spelled_names(&self) -> Vec<String> {
        let name = |cell: &str| latin(unguard(cell.strip_prefix("# ").unwrap_or(cell))).into_owned();
        self.cells.iter().map(|cell| name(cell)).collect()
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| is_number(cell)).count()
    }
}

/// Whether it is a number, with either decimal mark.
pub fn is_number(text: &str) -> bool {
    let Readings { point, comma } = Readings::of(text);
    point.or(comma).is_some()
}

impl<'a> Records<'a> {
    pub fn new(text: &'a Text, separator: char) -> Self {
        Self { text, rest: text.as_str(), line: 1, separator, width: 0 }
    }

    fn cell(&mut self) -> Result<Cow<'a, str>> {
        if self.rest.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric) {
            return Ok(self.bare_cell());
        }
        let ends = [self.separator, '\n'];
        let is_padding = |c: char| c.is_whitespace() && !ends.contains(&c);
        let Some(quoted) = self.rest.trim_start_matches(is_padding).strip_prefix('"') else {
            return Ok(self.bare_cell());
        };
        let mut end = 0;
        loop {
            let unclosed = || self.text.error(self.line, "a quote opens here and is never closed");
            end += quoted[end..].find('"').ok_or_else(unclosed)?;
            if !quoted[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        let (inside, after) = (&quoted[..end], quoted[end + 1..].trim_start_matches(is_padding));
        let lines = inside.matches('\n').count();
        if !after.is_empty() && !after.starts_with(ends) {
            // On one line it is plain text that starts with a quotation, as a title may.
            let stray =
                || self.text.error(self.line, "a quote opens here and is not closed at the cell's end");
            return if lines == 0 { Ok(self.bare_cell()) } else { Err(stray()) };
        }
        self.rest = after;
        self.line += lines;
        Ok(if inside.contains('"') { trim(inside).replace("\"\"", "\"").into() } else { trim(inside).into() })
    }

    fn bare_cell(&mut self) -> Cow<'a, str> {
        let (cell, rest) =
            self.rest.split_at(self.rest.find([self.separator, '\n']).unwrap_or(self.rest.len()));
        self.rest = rest;
        trim(cell).into()
    }

    fn record(&mut self) -> Result<Record<'a>> {
        let mut record = Record { line: self.line, cells: Vec::with_capacity(self.width) };
        record.cells.push(self.cell()?);
        loop {
            let mut rest = self.rest.chars();
            let has_more = rest.next() == Some(self.separator);
            self.rest = rest.as_str();
            if !has_more {
                break;
            }
            if record.cells.len() == MAX_COLUMNS {
                let message = format!("more than the limit of {MAX_COLUMNS} columns");
                return Err(self.text.error(record.line, message));
            }
            record.cells.push(self.cell()?);
        }
        (self.line, self.width) = (self.line + 1, record.cells.len());
        Ok(record)
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            match self.record() {
                Ok(record) if record.filled() == 0 => {}
                Ok(record) => return Some(Ok(record)),
                Err(error) => {
                    self.rest = "";
                    return Some(Err(error));
                }
            }
        }
        None
    }
}
