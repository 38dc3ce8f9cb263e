//! Tables, whatever their separator, decimal mark and surroundings.

mod totals;

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Id, Ids, Text,
    columns::{self, Column, with_underscores},
    decimals::Decimals,
    excerpt, foreign,
    formula::unguard,
    grid::{Grid, likeliest_header},
    not_a_number, places,
    records::{Record, Widths},
};
use crate::{Error, Limits, Result, text::warning::warn};

pub const MAX_CELLS: usize = 20_000_000;

/// A table whose cells are read by column name.
#[derive(Debug, Clone)]
pub struct Sheet {
    name: String,
    columns: Vec<String>,
    positions: BTreeMap<String, usize>,
    /// The positions of the columns that the reader asked for.
    wanted: Vec<usize>,
    /// The first column of numbers without a name. The file's first column is exempt, as it may count the rows.
    unnamed: Option<usize>,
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
        Self::read(text, &required.iter().map(|name| Column::required(name, &[])).collect::<Vec<_>>())
    }

    /// As [`Sheet::parse`]. Each of `columns` then goes by its own name, whatever the file calls it.
    pub(crate) fn read(text: &Text, columns: &[Column]) -> Result<Self> {
        Self::read_by_header(text, |_| columns.to_vec())
    }

    /// As [`Sheet::read`], with the columns that [`Places::read`](places::Places::read) needs.
    pub(crate) fn with_places(text: &Text, columns: &[Column], are_required: bool) -> Result<Self> {
        Self::read_by_header(text, |names| [columns, &places::columns(names, are_required)].concat())
    }

    /// Whether some line names the required `columns`.
    pub(crate) fn has_header(text: &Text, columns: &[Column]) -> bool {
        let is_header = |record: &Record| columns::has_required(&record.names(), columns);
        Grid::of(text, is_header).is_ok_and(|grid| grid.sample.iter().any(is_header))
    }

    /// `wanted` gives the columns to look for under a header with these names.
    fn read_by_header<'a>(text: &Text, wanted: impl Fn(&[String]) -> Vec<Column<'a>>) -> Result<Self> {
        foreign::refuse(text)?;
        let is_header = |record: &Record| {
            let names = record.names();
            columns::has_required(&names, &wanted(&names))
        };
        let mut grid = Grid::of(text, is_header)?;
        let position =
            grid.sample.iter().position(is_header).unwrap_or_else(|| likeliest_header(&grid.sample));
        let header = grid.take_header(text, position)?;
        let (mut names, mut faults) = (header.names(), Vec::new());
        let columns = wanted(&names);
        let (found, needed) =
            (columns::locate(&names, &columns, &mut faults), columns::required_names(&columns));
        if header.numbers() == header.filled() {
            let naming = if needed.is_empty() { "the columns" } else { &needed };
            faults = vec![format!("the table has no header: add a first line that names {naming}")];
        } else if !faults.is_empty() {
            faults.extend(repeated(&names));
            faults.push(format!("the header has `{}`, and needs `{needed}`", excerpt(&names.join(", "))));
        }
        if !faults.is_empty() {
            return Err(text.error(header.line, faults.join("; ")));
        }
        for &(name, position) in &found {
            if names[position].is_empty() {
                names[position] = name.into();
            }
        }
        let mut sheet = Self::of_rows(text, &header, &names, grid)?;
        for (name, position) in found {
            let position = sheet.positions[&names[position]];
            sheet.positions.insert(name.into(), position);
            sheet.wanted.push(position);
        }
        Ok(sheet)
    }

    /// The rows that are left in `grid`.
    pub(super) fn of_rows(text: &Text, header: &Record, names: &[String], grid: Grid) -> Result<Self> {
        let faults = repeated(names);
        if !faults.is_empty() {
            return Err(text.error(header.line, faults.join("; ")));
        }
        let named: Vec<usize> = (0..names.len()).filter(|&position| !names[position].is_empty()).collect();
        let mut sheet = Self {
            name: text.name().into(),
            columns: named.iter().map(|&position| names[position].clone()).collect(),
            positions: BTreeMap::new(),
            wanted: Vec::new(),
            unnamed: None,
            lines: Vec::new(),
            cells: csv::StringRecord::new(),
            decimals: Decimals::new(named.len(), grid.separator),
        };
        for (position, name) in sheet.columns.iter().enumerate() {
            sheet.positions.insert(name.clone(), position);
            sheet.positions.entry(with_underscores(name)).or_insert(position);
        }
        let mut widths = Widths::under(names, false);
        for record in grid.records {
            let record = record?;
            let Record { line, ref cells } = record;
            let is_comment = cells.len() == 1 && named.len() > 1 && cells[0].starts_with('#');
            if is_comment || *cells == header.cells {
                continue;
            }
            widths.check(text, &record)?;
            if sheet.cells.len() + named.len() > MAX_CELLS {
                return Err(text.error(line, format!("more than the limit of {MAX_CELLS} cells")));
            }
            sheet.lines.push(line);
            let is_unnamed = |&at: &usize| names[at].is_empty() && is_numeric(&cells[at]);
            let end = sheet.unnamed.unwrap_or(names.len().min(cells.len()));
            sheet.unnamed = (1..end).find(is_unnamed).or(sheet.unnamed);
            for (column, &position) in named.iter().enumerate() {
                sheet.decimals.observe(column, &cells[position]);
                sheet.cells.push_field(unguard(&cells[position]));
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
        totals::check(self, column)?;
        let mut ids = Ids::default();
        for row in self.rows() {
            let id = row.id(column)?;
            if let Some(earlier) = ids.position(&id) {
                let (id, line) = (excerpt(&id.to_string()), self.lines[earlier]);
                return Err(row.error(column, format!("{id} appears twice, first on line {line}")));
            }
            ids.insert(id);
        }
        Ok(ids)
    }

    /// Warns of the columns with numbers that no reader asked for, although they `could_supply` what `instead`
    /// describes. `could_supply` gets a column's [`key`](columns::key).
    pub(crate) fn warn_of_unread(&self, instead: &str, could_supply: impl Fn(&str) -> bool) {
        if let Some(position) = self.unnamed.filter(|_| could_supply("")) {
            let column = position + 1;
            warn(&self.name, format_args!("column {column} has no name and is not read, and {instead}"));
        }
        let has_numbers = |column: usize| self.rows().take(100).any(|row| is_numeric(row.cell(column)));
        let unread = self.columns.iter().enumerate().filter(|&(column, name)| {
            !self.wanted.contains(&column) && could_supply(&columns::key(name)) && has_numbers(column)
        });
        let unread: Vec<&str> = unread.map(|(_, name)| name.as_str()).collect();
        if !unread.is_empty() {
            let (names, verb) = (excerpt(&unread.join("`, `")), if unread.len() == 1 { "is" } else { "are" });
            warn(&self.name, format_args!("`{names}` {verb} not read, and {instead}"));
        }
    }

    /// Every cell as the number, boolean or text that it spells.
    #[cfg(test)]
    pub(crate) fn to_table(&self) -> Result<crate::Table> {
        let mut table = crate::Table::new(&self.columns);
        for row in self.rows() {
            let value = |column| {
                Ok(row.read(column)?.map_or_else(|| crate::Value::infer(row.cell(column)), Into::into))
            };
            table.push((0..self.columns.len()).map(value).collect::<Result<Vec<_>>>()?);
        }
        Ok(table)
    }

    pub(super) fn find(&self, column: &str) -> Option<usize> {
        self.positions.get(column).copied()
    }
}

fn is_numeric(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_numeric() || "-+.".contains(c))
}

/// A message for each name that two columns have.
fn repeated(names: &[String]) -> Vec<String> {
    let mut distinct = BTreeSet::new();
    let twice: BTreeSet<_> =
        names.iter().filter(|name| !name.is_empty() && !distinct.insert(*name)).collect();
    twice.into_iter().map(|name| format!("the column `{}` appears twice", excerpt(name))).collect()
}

/// Moves the decimal point, since a division would not always give the number that `0.333` is read as.
fn hundredth(percent: f64) -> f64 {
    format!("{percent}e-2").parse().unwrap_or(f64::NAN)
}

impl<'a> SheetRow<'a> {
    fn cell(&self, column: usize) -> &'a str {
        &self.sheet.cells[self.row * self.sheet.columns.len() + column]
    }

    fn read(&self, column: usize) -> Result<Option<f64>> {
        self.read_part(column, self.cell(column))
    }

    /// Reads `text`, a part of the cell, as its column writes numbers.
    fn read_part(&self, column: usize, text: &str) -> Result<Option<f64>> {
        let name = &self.sheet.columns[column];
        let number = self.sheet.decimals.read(column, text, [&self.sheet.name, name]);
        number.map_err(|ambiguity| self.error(name, ambiguity))
    }

    /// The column is named as the file names it.
    fn place(&self, column: &str) -> String {
        let own = self.sheet.find(column).map_or(column, |position| &self.sheet.columns[position]);
        format!("{}:{}, column `{own}`", self.sheet.name, self.sheet.lines[self.row])
    }

    /// The cell's text; empty if there is no such column.
    pub fn text(&self, column: &str) -> &'a str {
        self.sheet.find(column).map_or("", |column| self.cell(column))
    }

    /// The cell's number, or `None` if the cell is empty or there is no such column. If `limits` end at 1,
    /// `90%` is 0.9.
    pub fn optional_number(&self, column: &str, limits: Limits) -> Result<Option<f64>> {
        let Some(position) = self.sheet.find(column).filter(|&position| !self.cell(position).is_empty())
        else {
            return Ok(None);
        };
        let text = self.cell(position);
        // Only for a share is it certain what a percent sign means.
        let is_share = || limits.check(0.5).is_ok() && limits.check(1.5).is_err();
        let number = match text.strip_suffix(['%', '\u{66a}']).filter(|_| is_share()) {
            Some(percent) => self.read_part(position, percent)?.map(hundredth),
            None if self.sheet.columns[position].contains('%') && is_share() => {
                let place = format_args!("{}, column `{}`", self.sheet.name, self.sheet.columns[position]);
                warn(place, "the numbers are read as percentages, so 1 means 0.01");
                self.read(position)?.map(hundredth)
            }
            None => self.read(position)?,
        };
        let number = number.ok_or_else(|| self.error(column, not_a_number(text)))?;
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
        Error::input(message).at(self.place(column))
    }
}

#[cfg(test)]
mod tests;
