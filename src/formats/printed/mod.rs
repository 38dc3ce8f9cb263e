//! Tables as papers print them. Each number knows its rounding, and each cell where it stands.

mod cell;
mod header;
mod sheet;
#[cfg(test)]
mod tests;

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use cell::Cell;
pub use sheet::{Printed, PrintedSheet};

use super::{Sheet, SheetRow, Text, columns::key, decimals::Decimals, parse_number};
use crate::{Result, Table, Value, table::trace::Origin, text::number::last_digit};

/// Columns that hold names, however much these look like numbers.
const NAMING: &str =
    "instance instances name problem id algorithm label method solver dataset benchmark file";

/// Without `origins`, the cells do not remember their place.
pub fn read(text: &Text, origins: bool) -> Result<Table> {
    let PrintedSheet { sheet, separator, .. } = PrintedSheet::read(text)?;

    let mut columns: Vec<Column> = Vec::new();
    for (position, name) in sheet.columns().iter().enumerate() {
        columns.extend(Column::split(name, position, sheet.rows().map(|row| row.cell(position)).collect()));
    }
    // The columns that were split off come last, and give way to the table's own.
    columns.sort_by_key(|column| column.is_split_off);
    columns.retain(|column| !column.is_split_off || !sheet.has(&column.name));
    let mut decimals = Decimals::new(columns.len(), separator).of_a_paper();
    for (at, column) in columns.iter().enumerate() {
        column.numbers.iter().flatten().for_each(|number| decimals.observe(at, number));
    }

    let mut table = Table::new(columns.iter().map(|column| &column.name));
    sheet.rows().for_each(|_| table.push(vec![Value::Missing; columns.len()]));
    let file: Arc<str> = text.name().into();
    for (at, column) in columns.iter().enumerate() {
        let name: Arc<str> = sheet.columns()[column.position].as_str().into();
        let values = column.values(&sheet, &decimals, at)?;
        for ((row, value), cells) in sheet.rows().zip(values).zip(&mut table.rows) {
            let origin = || Origin {
                file: file.clone(),
                cell: Some((row.line(), name.clone())),
                written: row.cell(column.position).into(),
            };
            cells.cells[at] = if origins { value.with_origin(origin()) } else { value };
        }
    }
    Ok(table)
}

struct Column<'a> {
    name: String,
    /// In the sheet.
    position: usize,
    /// Whether it holds a second number of the cells, such as the 0.4 of `12.3 ± 0.4`.
    is_split_off: bool,
    /// By row: the number without its marks, an empty text for no value, or `None` for text.
    numbers: Vec<Option<String>>,
    texts: Vec<&'a str>,
}

impl<'a> Column<'a> {
    /// A column of the sheet, and one for each further number that its cells hold.
    fn split(name: &str, position: usize, texts: Vec<&'a str>) -> Vec<Self> {
        let cells = cell::column(&texts, cell::NO_SIZES);
        let count = |test: fn(&Cell) -> bool| cells.iter().filter(|cell| test(cell)).count();
        let numbers = count(|cell| matches!(cell, Cell::Number(..)));
        let is_naming = NAMING.split(' ').any(|naming| naming == key(name));
        // In a column of signs or words, `-` is a sign and `n/a` a word.
        let has_marks = !is_naming && (numbers > 0 || count(|cell| matches!(cell, Cell::Text)) == 0);
        let are_names = numbers > 0 && are_names(&texts, is_naming, position == 0);
        let number = |(cell, text): (&Cell, &&str)| match cell {
            _ if text.is_empty() => Some(String::new()),
            _ if are_names => None,
            Cell::Number(number, _) if has_marks => Some(number.clone()),
            Cell::NoValue if has_marks => Some(String::new()),
            _ if is_naming => parse_number(text).map(|_| text.to_string()),
            _ => None,
        };
        let numbers = cells.iter().zip(&texts).map(number).collect();
        let mut columns = vec![Self { name: name.into(), position, is_split_off: false, numbers, texts }];
        for suffix in cell::SUFFIXES.into_iter().filter(|_| has_marks && !are_names) {
            if cells.iter().any(|cell| cell.further(suffix).is_some()) {
                let numbers =
                    cells.iter().map(|cell| Some(cell.further(suffix).unwrap_or("").into())).collect();
                let name = format!("{name}_{suffix}");
                columns.push(Self { name, position, is_split_off: true, numbers, texts: Vec::new() });
            }
        }
        columns
    }

    /// Each number is rounded to half a unit of its own last digit.
    fn values(&self, sheet: &Sheet, decimals: &Decimals, at: usize) -> Result<Vec<Value>> {
        let value = |(position, (row, number)): (usize, (SheetRow, &Option<String>))| {
            let Some(text) = number else {
                return Ok(match Value::infer(self.texts[position]) {
                    flag @ Value::Bool(_) => flag,
                    _ => cell::without_emphasis(self.texts[position]).into(),
                });
            };
            let number = row.read_with(self.position, decimals, at, text)?;
            let digit = number.and_then(|number| last_digit(text, number));
            Ok(Value::from(number).traced(digit.map_or(0.0, |digit| libm::exp10(digit.into()) / 2.0), None))
        };
        sheet.rows().zip(&self.numbers).enumerate().map(value).collect()
    }
}

/// Whether reading the cells as numbers would spoil names, as with OR-Library's `4.1` and `4.10`.
fn are_names(texts: &[&str], is_naming: bool, is_first: bool) -> bool {
    let mut spellings = HashMap::new();
    let mut numbers = texts.iter().filter_map(|text| Some((*text, parse_number(text)?)));
    let is_like_a_1 = |text: &&str| {
        text.split_once('.').is_some_and(|(set, number)| {
            !set.is_empty() && set.chars().all(char::is_alphabetic) && number.parse::<u32>().is_ok()
        })
    };
    let ninths: HashSet<&str> = texts.iter().filter_map(|text| text.strip_suffix(".9")).collect();
    let may_be_names = is_naming || is_first || texts.iter().any(is_like_a_1);
    may_be_names
        && numbers.any(|(text, number)| {
            let has_twin = *spellings.entry(number.to_bits()).or_insert(text) != text;
            let is_like_4_10 = number > 1.0 && number.fract() != 0.0;
            let is_too_long = number.abs() >= 1e15;
            if is_naming {
                has_twin || is_too_long || (is_like_4_10 && text.ends_with('0'))
            } else {
                let follows_4_9 = text.strip_suffix(".10").is_some_and(|set| ninths.contains(set));
                (has_twin || follows_4_9) && is_like_4_10
            }
        })
}
