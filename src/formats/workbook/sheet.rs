//! Collects a sheet's filled cells as CSV, within limits that hold however far apart the cells lie.

use super::damaged;
use crate::{
    Error, Result,
    formats::{records::MAX_COLUMNS, sheet::MAX_CELLS},
};

/// As many as a spreadsheet has.
const MAX_ROWS: usize = 1 << 20;
/// One long text may be stored once and shown in any number of cells.
const MAX_TEXT: usize = 128 << 20;

#[derive(Default)]
pub struct Cells {
    rows: Vec<FilledRow>,
    width: usize,
    bytes: usize,
    /// Such as `column 4` and `row 7`.
    pub hidden: Vec<String>,
}

struct FilledRow {
    number: usize,
    /// The columns of its first and its last filled cell.
    first: usize,
    last: usize,
    fields: String,
}

impl Cells {
    /// Adds a CSV field, after those above it and to its left. Rows and columns count from 0.
    pub fn push(&mut self, number: usize, column: usize, field: &str) -> Result<()> {
        match self.rows.last_mut() {
            _ if number >= MAX_ROWS || column >= MAX_COLUMNS => {
                return Err(past_limit(format!("{MAX_ROWS} rows and {MAX_COLUMNS} columns")));
            }
            Some(row) if (row.number, row.last) >= (number, column) => {
                return Err(damaged("its cells are out of order"));
            }
            Some(row) if row.number == number => {
                row.fields.extend(std::iter::repeat_n(',', column - row.last));
                row.fields.push_str(field);
                row.last = column;
            }
            _ => self.rows.push(FilledRow { number, first: column, last: column, fields: field.into() }),
        }
        (self.width, self.bytes) = (self.width.max(column + 1), self.bytes + field.len());
        if self.rows.len() * self.width > MAX_CELLS || self.bytes > MAX_TEXT {
            return Err(past_limit(format!("{MAX_CELLS} cells and {} MB of text", MAX_TEXT >> 20)));
        }
        Ok(())
    }

    /// Leaves out the empty columns on the left.
    pub fn into_csv(self) -> String {
        let margin = self.rows.iter().map(|row| row.first).min().unwrap_or(0);
        let (mut csv, mut line) = (String::new(), 0);
        for row in self.rows {
            csv += &"\n".repeat(row.number - line);
            csv.extend([",".repeat(row.first - margin), row.fields, ",".repeat(self.width - 1 - row.last)]);
            line = row.number;
        }
        csv
    }
}

fn past_limit(limit: String) -> Error {
    Error::input(format!("the sheet is past the limit of {limit}"))
}

/// `None` for a cell of only white space.
pub fn text_field(text: &str) -> Option<String> {
    let is_filled = !text.trim().is_empty();
    is_filled.then(|| format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r'], " ")))
}

/// How a cell shows its number.
#[derive(Clone, Copy, Default)]
pub struct Format {
    pub decimals: usize,
    pub is_percent: bool,
    pub has_exponent: bool,
}

/// Every digit of `number`, and the zeros at its end that the cell shows, since they tell how it was rounded.
pub fn number_field(number: f64, format: Format) -> String {
    let (number, sign) = if format.is_percent { (number * 100.0, "%") } else { (number, "") };
    // Arithmetic leaves such noise as 0.30000000000000004, which no spreadsheet shows.
    let rounded = |decimals: usize| format!("{number:.decimals$e}").parse().unwrap_or(number);
    let number = if rounded(11) == rounded(14) { rounded(14) } else { number };
    let decimals = format.decimals.min(30);
    let shown =
        if format.has_exponent { format!("{number:.decimals$e}") } else { format!("{number:.decimals$}") };
    if shown.parse() == Ok(number) { format!("{shown}{sign}") } else { format!("{number}{sign}") }
}
