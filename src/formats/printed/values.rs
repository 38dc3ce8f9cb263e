//! A published table as values. Each number knows its rounding, and each cell where it stands.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use super::{
    PrintedTable,
    cell::{self, Content},
    rounding,
};
use crate::{
    Result, Table, Text, Value,
    formats::{columns::key, parse_number},
    table::trace::Origin,
};

/// Columns that hold names, however much these look like numbers.
const NAMING: &str =
    "instance instances name problem id algorithm label method solver dataset benchmark file";

/// Without `origins`, the cells do not remember their place.
pub fn read(text: &Text, origins: bool) -> Result<Table> {
    let printed = PrintedTable::read(text)?.fill_blocks();
    let names: Vec<String> = printed.columns.iter().map(|column| column.name.to_lowercase()).collect();
    let mut columns = Vec::new();
    for at in 0..names.len() {
        columns.extend(printed.values(at)?.into_iter().map(|(suffix, values)| (suffix, at, values)));
    }
    let name = |suffix: Option<&str>, at: usize| {
        suffix.map_or(names[at].clone(), |own| format!("{}_{own}", names[at]))
    };
    // The columns that were split off come last, and give way to the table's own.
    columns.sort_by_key(|(suffix, ..)| suffix.is_some());
    columns.retain(|&(suffix, at, _)| suffix.is_none() || !names.contains(&name(suffix, at)));

    let mut table = Table::new(columns.iter().map(|&(suffix, at, _)| name(suffix, at)));
    let names: Vec<Arc<str>> = names.iter().map(|name| name.as_str().into()).collect();
    for (row, &(file, line)) in printed.places.iter().enumerate() {
        table.push(columns.iter_mut().map(|(_, at, values)| {
            let (value, written) = (std::mem::take(&mut values[row]), printed.columns[*at].text(row));
            if !origins {
                return value;
            }
            let (file, cell) = (printed.files[file as usize].clone(), (line as usize, names[*at].clone()));
            value.with_origin(Origin { file, cell: Some(cell), written: written.into() })
        }));
    }
    Ok(table)
}

impl PrintedTable {
    /// The values of a column, and under a suffix each further number of its cells, such as the 0.4 of `12.3 ± 0.4`.
    pub fn values(&self, at: usize) -> Result<Vec<(Option<&'static str>, Vec<Value>)>> {
        let column = &self.columns[at];
        let (texts, marked) = (Vec::from_iter(column.texts()), cell::marked(column.texts()));
        let is_naming = NAMING.split(' ').any(|naming| naming == key(&column.name.to_lowercase()));
        let are_names = column.has_numbers() && are_names(&texts, is_naming, at == 0);
        // In a column of signs or words, `-` is a sign and `n/a` a word.
        let has_marks = !is_naming && !are_names && (column.has_numbers() || !column.has_words);
        let number = |row: usize, text: &str| -> Result<Value> {
            let number = self.read_in(row, at, text)?;
            Ok(Value::from(number).traced(number.map_or(0.0, |number| rounding(text, number)), None))
        };
        let own = |(row, &text): (usize, &&str)| match marked.get(&row) {
            None if text.is_empty() || !are_names => number(row, text),
            Some(Content::Number(text, _)) if has_marks => number(row, text),
            Some(Content::NoValue) if has_marks => Ok(Value::Missing),
            _ if !are_names && parse_number(text).is_some() => number(row, text),
            _ => Ok(Some(Value::infer(text))
                .filter(|flag| matches!(flag, Value::Bool(_)))
                .unwrap_or(text.into())),
        };
        let mut columns = vec![(None, texts.iter().enumerate().map(own).collect::<Result<_>>()?)];
        for suffix in cell::SUFFIXES.into_iter().filter(|_| has_marks) {
            if marked.values().any(|content| content.further(suffix).is_some()) {
                let further =
                    |row| number(row, marked.get(&row).and_then(|own| own.further(suffix)).unwrap_or(""));
                columns.push((Some(suffix), (0..texts.len()).map(further).collect::<Result<_>>()?));
            }
        }
        Ok(columns)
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
