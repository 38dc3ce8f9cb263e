//! Weka's ARFF, in which ASlib publishes the runs of solvers.

use super::opening;
use crate::{
    Result, Text,
    formats::records::{Record, Records},
};

/// A header and rows, if `text` is such a file.
pub fn records(text: &Text) -> Result<Option<Vec<Record<'_>>>> {
    let starts = |line: &str, keyword| {
        line.split_whitespace().next().is_some_and(|own| own.eq_ignore_ascii_case(keyword))
    };
    let Some(end) = opening(text).position(|line| starts(line, "@data")) else { return Ok(None) };
    let attributes = opening(text).take(end).filter(|line| starts(line, "@attribute"));
    let name = |line: &str| {
        let rest = line.trim_start()["@attribute".len()..].trim_start();
        let quoted = rest.strip_prefix(['\'', '"']).and_then(|rest| rest.split(['\'', '"']).next());
        quoted.or(rest.split_whitespace().next()).unwrap_or_default().to_string().into()
    };
    let mut records = vec![Record { line: 1, cells: attributes.map(name).collect() }];
    for record in Records::new(text, ',') {
        let mut record = record?;
        if record.line > end + 1 && !record.cells[0].starts_with('%') {
            record.cells.iter_mut().filter(|cell| *cell == "?").for_each(|cell| *cell = "".into());
            records.push(record);
        }
    }
    Ok(Some(records).filter(|records| !records[0].cells.is_empty()))
}
