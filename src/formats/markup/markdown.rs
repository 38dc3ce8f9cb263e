//! Markdown's pipe tables.

use super::{Titled, latex, opening, split_unescaped};
use crate::{
    Text,
    formats::records::Record,
    text::{
        number::{parse_number, trim},
        warning::warn,
    },
};

pub fn is_table(text: &Text) -> bool {
    opening(text).zip(opening(text).skip(1)).any(|(line, below)| is_rule(below) && line.contains('|'))
}

fn is_rule(line: &str) -> bool {
    line.chars().all(|c| "|-:+ \t".contains(c)) && line.contains('|') && line.contains('-')
}

pub fn tables(text: &Text) -> Vec<Titled> {
    let (mut tables, mut title) = (Vec::new(), "");
    let mut lines = (1..).zip(text.as_str().lines()).peekable();
    while let Some((number, line)) = lines.next() {
        if line.contains('|') && lines.next_if(|(_, below)| is_rule(below)).is_some() {
            // Further down, `| - | - |` is a row without values.
            let rows = std::iter::from_fn(|| lines.next_if(|(_, line)| line.contains('|')))
                .filter(|(_, line)| !(is_rule(line) && line.contains("---")));
            let records = [record(number, line, |cell| cell)]
                .into_iter()
                .chain(rows.map(|(number, line)| record(number, line, |cell| first_number(cell, text))));
            tables.push((plain(title), records.filter(|record| record.filled() > 0).collect()));
        } else if line.starts_with(['#', '*']) {
            title = line.trim_start_matches('#');
        }
    }
    tables
}

fn record<'a>(number: usize, line: &'a str, part: impl Fn(&'a str) -> &'a str) -> Record<'static> {
    let line = trim(line);
    let line = line.strip_prefix('|').unwrap_or(line);
    let line = line.strip_suffix('|').filter(|rest| !rest.ends_with('\\')).unwrap_or(line);
    Record { line: number, cells: split_unescaped(line, '|').map(|cell| plain(part(cell)).into()).collect() }
}

/// The first line of a cell that stacks several numbers. A spread below a number belongs to it.
fn first_number<'a>(cell: &'a str, text: &Text) -> &'a str {
    let Some((first, rest)) = cell.split_once("<br>") else { return cell };
    if parse_number(&plain(first)).is_none()
        || !plain(rest).trim_start_matches('-').starts_with(char::is_numeric)
    {
        return cell;
    }
    warn(text.name(), "of a cell with several numbers below each other, only the first is read");
    first
}

/// A cell without link, emphasis and escapes.
fn plain(cell: &str) -> String {
    let cell = cell.replace("<sup>", "^").replace("<br>", " ").replace("&plusmn;", "±");
    let cell = ["</sup>", "<b>", "</b>", "<u>", "</u>"].iter().fold(cell, |cell, tag| cell.replace(tag, ""));
    let link = trim(&cell).strip_prefix('[').and_then(|rest| rest.strip_suffix(')')?.split_once("]("));
    let mut cell = link.map_or(trim(&cell), |(shown, _)| shown);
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
