//! CSV tables, whatever their separator, decimal mark and surroundings.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Id, Ids, Text,
    decimals::Decimals,
    excerpt, not_a_number,
    number::{LastDigit, last_digit},
    records::{Record, Records, has_column, with_underscores},
};
use crate::{Error, Limits, Result, Table, Value};

const MOST_CELLS: usize = 20_000_000;
/// What spreadsheets and their users call a row of sums.
const TOTALS: [&str; 7] = ["total", "totals", "grand total", "sum", "جمع", "جمع کل", "مجموع"];

/// A CSV table whose cells are read by column name.
#[derive(Debug, Clone)]
pub struct Sheet {
    name: String,
    columns: Vec<String>,
    positions: BTreeMap<String, usize>,
    /// The line on which each row starts.
    lines: Vec<usize>,
    /// Every cell, row after row.
    cells: csv::StringRecord,
    decimals: Decimals,
}

/// One row of a [`Sheet`]. Its errors name the file, line and column.
#[derive(Debug, Clone, Copy)]
pub struct SheetRow<'a> {
    sheet: &'a Sheet,
    row: usize,
}

impl Sheet {
    /// Parses `text`, whose header must name every column in `required` (given in lower case).
    ///
    /// Titles above the header, blank rows, repeats of the header and unnamed columns are left out.
    pub fn parse(text: &Text, required: &[&str]) -> Result<Self> {
        let mut records = Records::from_header(text, required);
        let header = records.next().ok_or_else(|| text.error(1, "the file is empty"))??;
        let names = header.names();
        check_header(&header, &names, required).map_err(|message| text.error(header.line, message))?;
        let named: Vec<usize> = (0..names.len()).filter(|&position| !names[position].is_empty()).collect();
        let mut sheet = Self {
            name: text.name().into(),
            columns: named.iter().map(|&position| names[position].clone()).collect(),
            positions: named.iter().map(|&position| names[position].clone()).zip(0..).collect(),
            lines: Vec::new(),
            cells: csv::StringRecord::new(),
            decimals: Decimals::new(named.len(), records.separator),
        };
        for (position, name) in sheet.columns.iter().enumerate() {
            sheet.positions.entry(with_underscores(name)).or_insert(position);
        }
        let mut first_width = None;
        for record in records {
            let Record { line, cells } = record?;
            let is_comment = cells.len() == 1 && named.len() > 1 && cells[0].starts_with('#');
            if is_comment || cells == header.cells {
                continue;
            }
            // A separator at the end of every row is harmless; at the end of some, a cell has shifted.
            let (first_line, width) = *first_width.get_or_insert((line, cells.len()));
            let fits = named.last() < Some(&cells.len())
                && cells.iter().skip(names.len()).all(|cell| cell.is_empty());
            if !fits || cells.len() != width {
                let (line, width) =
                    if cells.len() == names.len() { (first_line, width) } else { (line, cells.len()) };
                return Err(text.error(line, ragged(width, names.len())));
            }
            if sheet.cells.len() + named.len() > MOST_CELLS {
                return Err(text.error(line, format!("more than the limit of {MOST_CELLS} cells")));
            }
            sheet.lines.push(line);
            for (column, &position) in named.iter().enumerate() {
                sheet.decimals.observe(column, &cells[position]);
                sheet.cells.push_field(&cells[position]);
            }
        }
        Ok(sheet)
    }

    /// The column names, in lower case.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// Whether there is such a column.
    pub fn has(&self, column: &str) -> bool {
        self.positions.contains_key(column)
    }

    /// The rows below the header.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = SheetRow<'_>> {
        (0..self.lines.len()).map(|row| SheetRow { sheet: self, row })
    }

    /// The ids in `column`, one a row; a repeated one, or a row of totals, is an error.
    pub fn ids(&self, column: &str) -> Result<Ids> {
        let mut ids = Ids::default();
        for row in self.rows() {
            let id = row.id(column)?;
            if TOTALS.contains(&row.text(column).trim_end_matches(':').to_lowercase().as_str()) {
                return Err(row.error(column, "this looks like a row of totals: remove it"));
            }
            if let Some(earlier) = ids.position(&id) {
                let (id, line) = (excerpt(&id.to_string()), self.lines[earlier]);
                return Err(row.error(column, format!("{id} appears twice, first on line {line}")));
            }
            ids.insert(id);
        }
        Ok(ids)
    }

    /// Every cell as the number, boolean or text that it spells.
    pub(crate) fn to_table(&self) -> Result<Table> {
        let mut table = Table::new(&self.columns);
        for row in self.rows() {
            let value =
                |column| Ok(row.read(column)?.map_or_else(|| Value::infer(row.cell(column)), Value::Number));
            table.push((0..self.columns.len()).map(value).collect::<Result<Vec<_>>>()?);
        }
        Ok(table)
    }

    /// As [`Sheet::to_table`], for a table that a paper printed: each number knows half of its last digit.
    ///
    /// A column counts as printed with the most decimals that any of its cells has, since spreadsheets drop
    /// zeros at the end. A number with an exponent keeps its own last digit.
    pub(crate) fn to_printed_table(&self) -> Result<Table> {
        let mut table = self.to_table()?;
        for column in 0..self.columns.len() {
            let digits = |(row, parsed): (SheetRow, &[Value])| {
                last_digit(row.cell(column), parsed[column].as_number()?)
            };
            let digits: Vec<Option<LastDigit>> = self.rows().zip(table.rows()).map(digits).collect();
            let finest =
                digits.iter().flatten().filter(|digit| !digit.has_exponent).map(|digit| digit.power).min();
            for (row, digit) in table.rows.iter_mut().zip(digits) {
                let Some(digit) = digit else { continue };
                let power = finest.filter(|_| !digit.has_exponent).unwrap_or(digit.power);
                row.cells[column] = row.cells[column].clone().traced(libm::exp10(power.into()) / 2.0, None);
            }
        }
        Ok(table)
    }

    fn find(&self, column: &str) -> Option<usize> {
        self.positions.get(column).copied()
    }
}

fn check_header(header: &Record, names: &[String], required: &[&str]) -> Result<(), String> {
    let mut distinct = BTreeSet::new();
    let missing = required.iter().find(|column| !has_column(names, column));
    if header.numbers() == header.filled() {
        let naming = if required.is_empty() { "the columns".into() } else { required.join(", ") };
        Err(format!("the table has no header: add a first line that names {naming}"))
    } else if let Some(column) = missing {
        let (found, needed) = (excerpt(&names.join(", ")), required.join(", "));
        Err(format!("no column `{column}`: the header has `{found}`, and needs `{needed}`"))
    } else if let Some(name) = names.iter().find(|name| !name.is_empty() && !distinct.insert(*name)) {
        Err(format!("the column `{}` appears twice", excerpt(name)))
    } else {
        Ok(())
    }
}

fn ragged(cells: usize, columns: usize) -> String {
    let cause = if cells < columns {
        "a cell is missing, or the file is cut short"
    } else {
        "a cell that holds the separator, such as a decimal comma, needs quotes"
    };
    format!("the row has {cells} cells and the header has {columns}: {cause}")
}

impl<'a> SheetRow<'a> {
    fn cell(&self, column: usize) -> &'a str {
        &self.sheet.cells[self.row * self.sheet.columns.len() + column]
    }

    fn read(&self, column: usize) -> Result<Option<f64>> {
        let number = self.sheet.decimals.read(column, self.cell(column));
        number.map_err(|message| self.error(&self.sheet.columns[column], message))
    }

    /// The cell's text; empty if there is no such column.
    pub fn text(&self, column: &str) -> &'a str {
        self.sheet.find(column).map_or("", |column| self.cell(column))
    }

    /// The cell's number, or `None` if the cell is empty or there is no such column.
    pub fn optional_number(&self, column: &str, limits: Limits) -> Result<Option<f64>> {
        let Some(position) = self.sheet.find(column).filter(|&position| !self.cell(position).is_empty())
        else {
            return Ok(None);
        };
        let number =
            self.read(position)?.ok_or_else(|| self.error(column, not_a_number(self.cell(position))))?;
        limits.check(number).map(Some).map_err(|error| self.error(column, error.to_string()))
    }

    /// The cell's number, finite and within `limits`.
    pub fn number(&self, column: &str, limits: Limits) -> Result<f64> {
        self.optional_number(column, limits)?.ok_or_else(|| self.error(column, "the cell is empty"))
    }

    /// The cell's whole number, not negative and within `limits`.
    pub fn whole(&self, column: &str, limits: Limits) -> Result<usize> {
        match self.number(column, limits)? {
            number if number.fract() == 0.0 && (0.0..1e15).contains(&number) => Ok(number as usize),
            number => Err(self.error(column, format!("{number} is not a whole number of 0 or more"))),
        }
    }

    /// The cell's id.
    pub fn id(&self, column: &str) -> Result<Id> {
        match (self.sheet.find(column), self.text(column)) {
            (_, "") => Err(self.error(column, "the id is missing")),
            (Some(position), text) if text.contains(['.', ',']) => {
                Ok(self.read(position)?.and_then(Id::whole).unwrap_or_else(|| Id::parse(text)))
            }
            (_, text) => Ok(Id::parse(text)),
        }
    }

    /// The position among `ids` of the cell's id, which must be one of them.
    pub fn position(&self, column: &str, ids: &Ids) -> Result<usize> {
        let id = self.id(column)?;
        ids.position(&id)
            .ok_or_else(|| self.error(column, format!("there is no node {}", excerpt(&id.to_string()))))
    }

    /// An input error at this row and `column`.
    pub fn error(&self, column: &str, message: impl Into<String>) -> Error {
        let (file, line) = (&self.sheet.name, self.sheet.lines[self.row]);
        Error::input(message).at(format_args!("{file}:{line}, column `{column}`"))
    }
}

#[cfg(test)]
mod tests;
