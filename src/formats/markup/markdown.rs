//! Markdown's pipe tables.

use super::{latex, split_unescaped, warn_of_second_table};
use crate::{Text, formats::records::Record, text::number::trim};

/// The position of the line above the first `|---|---|`.
pub fn header_line(text: &Text) -> Option<usize> {
    let lines = text.as_str().lines().take(100);
    lines.clone().zip(lines.skip(1)).position(|(line, below)| line.contains('|') && is_rule(below))
}

fn is_rule(line: &str) -> bool {
    line.chars().all(|c| "|-:+ \t".contains(c)) && line.contains('|') && line.contains('-')
}

pub fn records(text: &Text, header: usize) -> Vec<Record<'static>> {
    let mut lines = (1..).zip(text.as_str().lines()).skip(header);
    let rows = lines.by_ref().take_while(|(_, line)| line.contains('|'));
    // Further down, `| - | - |` is a row without values.
    let rows =
        rows.filter(|&(number, line)| number != header + 2 && !(is_rule(line) && line.contains("---")));
    let record = |(number, line): (usize, &str)| {
        let line = trim(line);
        let line = line.strip_prefix('|').unwrap_or(line);
        let line = line.strip_suffix('|').filter(|rest| !rest.ends_with('\\')).unwrap_or(line);
        Record { line: number, cells: split_unescaped(line, '|').map(|cell| plain(cell).into()).collect() }
    };
    let records = rows.map(record).filter(|record| record.filled() > 0).collect();
    if lines.any(|(_, line)| is_rule(line)) {
        warn_of_second_table(text);
    }
    records
}

/// A cell without emphasis and escapes.
fn plain(cell: &str) -> String {
    let cell = cell.replace("<sup>", "^").replace("<br>", " ").replace("&plusmn;", "±");
    let cell = ["</sup>", "<b>", "</b>", "<u>", "</u>"].iter().fold(cell, |cell, tag| cell.replace(tag, ""));
    let mut cell = trim(&cell);
    for mark in ["**", "__", "*", "_", "`"] {
        cell = cell.strip_prefix(mark).and_then(|rest| rest.strip_suffix(mark)).unwrap_or(cell);
    }
    if split_unescaped(cell, '$').count() > 2 {
        return latex::plain(cell);
    }
    let (mut plain, mut letters) = (String::new(), cell.chars().peekable());
    while let Some(c) = letters.next() {
        plain.push(letters.next_if(|next| c == '\\' && next.is_ascii_punctuation()).unwrap_or(c));
    }
    plain
}
