//! Columns with only spaces between them, as they come from a PDF or a terminal.

use crate::{Text, formats::records::Record};

/// The first `most` lines that are not blank.
pub fn records(text: &Text, most: usize) -> Vec<Record<'static>> {
    let opening = &text.as_str()[..text.as_str().floor_char_boundary(super::MAX_BYTES)];
    let lines = || (1..).zip(opening.lines()).filter(|(_, line)| !line.trim().is_empty()).take(most);
    let split = |gap: &'static str| {
        let record = move |(line, content)| Record { line, cells: cells(content, gap) };
        lines().map(record).collect::<Vec<_>>()
    };
    // Where columns are lined up with several spaces, a single space belongs to a name.
    let aligned = split("  ");
    let width = aligned.first().map_or(0, |record| record.cells.len());
    let is_even = width > 1 && aligned.iter().all(|record| record.cells.len() == width);
    if is_even && aligned.iter().any(|record| record.numbers() > 0) { aligned } else { split(" ") }
}

/// Keeps `12.3 ± 0.4`, `12.3 (0.4)`, `30 %` and `time (s)` together.
fn cells(line: &str, gap: &str) -> Vec<std::borrow::Cow<'static, str>> {
    let mut cells: Vec<String> = Vec::new();
    for word in line.split(gap).map(str::trim).filter(|word| !word.is_empty()) {
        let continues = word.starts_with(['±', '(', '[', '×']) || ["+/-", "%", "*", "†"].contains(&word);
        match cells.last_mut() {
            Some(cell) if continues || cell.ends_with(['±', '×']) || cell.ends_with("+/-") => {
                cell.extend([" ", word]);
            }
            _ => cells.push(word.into()),
        }
    }
    cells.into_iter().map(Into::into).collect()
}
