//! Columns with only spaces between them, as they come from a PDF or a terminal.

use crate::{Text, formats::records::Record};

/// The first `most` lines that are not blank, without a title.
pub fn records(text: &Text, most: usize) -> Vec<Record<'static>> {
    let opening = &text.as_str()[..text.as_str().floor_char_boundary(super::MAX_BYTES)];
    let lines = || (1..).zip(opening.lines()).filter(|(_, line)| !line.trim().is_empty()).take(most);
    let split = |gap: &'static str| {
        let record = move |(line, content)| Record { line, cells: cells(content, gap) };
        without_title(lines().map(record).collect())
    };
    // Where columns are lined up with several spaces, a single space belongs to a name.
    let aligned = split("  ");
    let width = aligned.first().map_or(0, |record| record.cells.len());
    let is_even =
        width > 1 && aligned.iter().all(|record| record.cells.len() == width || !has_numbers(record));
    if is_even && aligned.iter().any(has_numbers) { aligned } else { split(" ") }
}

/// Whether a cell starts as a number does. It may go on with marks.
pub fn has_numbers(record: &Record) -> bool {
    record.cells.iter().any(|cell| cell.trim_start_matches(['-', '−']).starts_with(char::is_numeric))
}

/// A title has any number of words, so the header is the line of words that is as wide as the numbers below it.
fn without_title(mut records: Vec<Record>) -> Vec<Record> {
    let starts_table = |[header, row]: &[Record; 2]| {
        header.cells.len() > 1 && header.cells.len() == row.cells.len() && has_numbers(row)
    };
    let start = records.array_windows().position(starts_table).filter(|&start| !has_numbers(&records[start]));
    records.split_off(start.unwrap_or(0))
}

/// Keeps `12.3 ± 0.4`, `12.3 (0.4)`, `30 %` and `time (s)` together.
fn cells(line: &str, gap: &str) -> Vec<std::borrow::Cow<'static, str>> {
    let mut cells: Vec<String> = Vec::new();
    for word in line.split(gap).map(str::trim).filter(|word| !word.is_empty()) {
        let continues = word.starts_with(['±', '(', '[', '×']) || ["+/-", "%", "*", "†"].contains(&word);
        match cells.last_mut() {
            Some(cell)
                if continues
                    || cell.ends_with(['±', '×'])
                    || cell.ends_with("+/-")
                    || cell.matches('"').count() == 1 =>
            {
                cell.extend([" ", word]);
            }
            _ => cells.push(word.into()),
        }
    }
    // R puts its names in quotes.
    cells.iter().map(|cell| cell.trim_matches('"').to_string().into()).collect()
}
