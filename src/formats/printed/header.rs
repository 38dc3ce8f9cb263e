//! A printed table's header, which may have two rows, cells without a name, or names that repeat.

use std::{collections::HashSet, ops::Range};

use super::{
    PrintedColumn,
    cell::{Content, shape, without_emphasis},
};
use crate::{
    Text,
    formats::{grid::likeliest_header, parse_number, records::Record},
    text::warning::warn,
};

#[derive(Clone, Default, PartialEq)]
pub struct Heading {
    pub name: String,
    pub parts: Option<(String, String)>,
}

impl Heading {
    pub fn of(name: &str) -> Self {
        Self { name: name.into(), parts: None }
    }
}

/// Where the header is among the first records of a table, and a heading for each column.
pub fn find(sample: &[Record], text: &Text) -> (Range<usize>, Vec<Heading>) {
    // The search looks for numbers, so their marks are removed first.
    let mut bare = sample.to_vec();
    for cell in bare.iter_mut().flat_map(|record| &mut record.cells) {
        if let Content::Number(number, _) = Content::of(cell) {
            *cell = number.into();
        }
    }
    let mut at = likeliest_header(&bare);
    let Some(width) = bare.get(at).map(|record| record.cells.len()) else { return (0..0, Vec::new()) };
    if is_data(&bare[at..]) {
        let is_as_wide = |record: &Record| record.cells.len() == width && record.filled() > 1;
        let first = bare.iter().position(is_as_wide).unwrap_or(at);
        let Some(wordy) = (first..at).rfind(|&above| is_as_wide(&bare[above]) && bare[above].numbers() == 0)
        else {
            let message =
                "the table has no header, so its columns are called `column_1`, `column_2` and so on";
            warn(text.name(), message);
            let headings = (1..=width).map(|number| Heading::of(&format!("column_{number}")));
            return (first..first, headings.collect());
        };
        at = wordy;
    }
    if at > 0 && (has_two_rows(&bare[at - 1..]) || heads_row_of_words(&bare[at - 1..])) {
        at -= 1;
    }
    let names_of = |record: &Record| -> Vec<String> {
        record.spelled_names().iter().map(|name| without_emphasis(name).into()).collect()
    };
    let (upper, mut end) = (names_of(&sample[at]), at + 1);
    let mut headings: Vec<Heading> = upper.iter().map(|name| Heading::of(name)).collect();
    if has_two_rows(&bare[at..]) {
        (headings, end) = (joined(&upper, &names_of(&sample[end])), end + 1);
    } else if bare.get(end).is_some_and(|row| is_remark(row, &bare[end + 1..])) && !upper[0].is_empty() {
        end += 1;
    }
    let (rows, line) = (&bare[end..], text.as_str().lines().nth(sample[at].line - 1).unwrap_or(""));
    // R writes no name above the names of its rows, which it quotes, numbers or lines up.
    let is_of_r = line.starts_with(['"', ' '])
        || rows.iter().zip(1..).all(|(row, own)| row.cells[0] == own.to_string());
    let is_longer = |row: &Record| row.cells.len() == width + 1;
    if is_of_r && rows.iter().all(is_longer) && rows.iter().any(|row| !row.cells[width].is_empty()) {
        headings.insert(0, Heading::default());
    }
    // pandas gives the names of its first columns a row of their own.
    let names = rows.first().map_or(0, Record::filled);
    let is_such = |row: &Record| {
        row.cells.len() == width
            && names < width
            && row.cells.iter().rposition(|cell| !cell.is_empty()) == Some(names - 1)
    };
    let has_room =
        (end > at + 1 || upper[0].is_empty() || line.contains('&')) && upper[0].to_lowercase() != "instance";
    if let [row, below @ ..] = rows
        && has_room
        && is_such(row)
        && !row.cells.iter().any(|cell| cell.contains(char::is_numeric))
        && !below.iter().any(is_such)
    {
        headings.splice(..names, row.cells[..names].iter().map(|name| Heading::of(name)));
        end += 1;
    }
    (at..end, headings)
}

/// Names the columns that have none by their position, numbers the names that repeat, and drops what holds nothing.
pub fn name_the_rest(columns: &mut Vec<PrintedColumn>) {
    let has_instance = columns.iter().any(|column| column.name.eq_ignore_ascii_case("instance"));
    let has_names = has_instance
        || columns
            .get(1)
            .is_some_and(|next| next.sample().all(|text| matches!(Content::of(text), Content::Text)));
    let (mut position, mut taken) = (0, HashSet::new());
    columns.retain_mut(|column| {
        position += 1;
        if column.name.is_empty() {
            // pandas numbers its rows from 0, and R from 1.
            let is_index = || column.counts_from(0) || (has_names && column.counts_from(1));
            if column.cells.is_empty() || (position == 1 && is_index()) {
                return false;
            }
            column.name =
                if position == 1 && !has_instance { "instance".into() } else { format!("column_{position}") };
        }
        let name = column.name.clone();
        for number in 2.. {
            if taken.insert(column.name.to_lowercase()) {
                break;
            }
            column.name = format!("{name}_{number}");
        }
        true
    });
}

/// Whether the first record is a row like those below it, although it stands where a header would.
fn is_data(records: &[Record]) -> bool {
    let [first, rest @ ..] = records else { return false };
    let below = |at: usize| {
        rest.iter()
            .filter(|row| row.cells != first.cells)
            .filter_map(move |row| row.cells.get(at))
            .map(|cell| &**cell)
    };
    let number = |cell: &str| parse_number(&cell.replace(',', "."));
    let cells = || first.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
    let numbers: Vec<(usize, f64)> = cells().filter_map(|(at, cell)| Some((at, number(cell)?))).collect();
    let mut words = cells().filter(|(_, cell)| number(cell).is_none());
    let recurs =
        |(at, cell): (usize, &std::borrow::Cow<str>)| below(at).any(|other| shape(other) == shape(cell));
    let fits = |&(at, own): &(usize, f64)| {
        let is_near = |other: f64| other == own || (0.5..2.0).contains(&(other / own));
        below(at).any(|other| other.len() == first.cells[at].len() && number(other).is_some_and(is_near))
    };
    // The values of a parameter rise across a header.
    let rises = numbers.len() > 2
        && numbers.is_sorted_by(|a, b| a.1 < b.1)
        && !rest.iter().all(|row| row.cells.iter().filter_map(|cell| number(cell)).is_sorted());
    !numbers.is_empty()
        && !first.cells[0].is_empty()
        && !first.cells[0].eq_ignore_ascii_case("instance")
        && words.clone().all(|(at, cell)| {
            Content::of(cell) != Content::Text || below(at).any(|other| number(other).is_none())
        })
        && (first.numbers() == first.filled() || words.any(recurs) || (numbers.iter().all(fits) && !rises))
}

/// Whether the first record is a header with a blank corner, although the row below it has no number.
fn heads_row_of_words(records: &[Record]) -> bool {
    let [header, row, data @ ..] = records else { return false };
    let has_digit = |record: &Record| record.cells[0].contains(char::is_numeric);
    header.cells.len() == row.cells.len()
        && header.cells[0].is_empty()
        && header.filled() + 1 == row.cells.len()
        && (has_digit(row)
            || row.cells.iter().any(|cell| Content::of(cell) == Content::NoValue)
            || !data.iter().any(has_digit))
}

/// Whether a row below the header has only words, such as units, above columns of numbers.
fn is_remark(row: &Record, data: &[Record]) -> bool {
    let heads_numbers = |(at, cell): (usize, &std::borrow::Cow<str>)| {
        let is_number = |row: &Record| row.cells.get(at).is_some_and(|cell| parse_number(cell).is_some());
        cell.is_empty() || (Content::of(cell) == Content::Text && data.iter().any(is_number))
    };
    row.cells[0].is_empty() && row.cells.iter().enumerate().all(heads_numbers)
}

fn repeats(cells: &[impl AsRef<str>]) -> bool {
    let mut seen = HashSet::new();
    cells.iter().map(AsRef::as_ref).any(|cell| !cell.is_empty() && !seen.insert(cell))
}

/// Whether the first two records are one header: neither names every column by itself.
fn has_two_rows(records: &[Record]) -> bool {
    let [upper, lower, data @ ..] = records else { return false };
    let pairs = || upper.cells.iter().zip(&lower.cells).skip(1);
    let spans = repeats(&upper.cells) || pairs().any(|(above, below)| above.is_empty() && !below.is_empty());
    // Where the first column is empty below too, a blank there does not tell a header from a row.
    let is_like_data = lower.numbers() > 0 && data.first().is_none_or(|row| row.cells[0].is_empty());
    let shares_corner = (lower.cells[0].is_empty() && !is_like_data) || lower.cells[0] == upper.cells[0];
    let is_wordy = lower.numbers() == 0 && data.iter().any(|record| record.numbers() > 0);
    let is_under_blank =
        upper.cells[0].is_empty() && !is_like_data && !lower.cells[0].contains(char::is_numeric);
    upper.cells.len() == lower.cells.len()
        && pairs().any(|(above, _)| !above.is_empty())
        && spans
        && (shares_corner
            || (is_wordy && is_under_blank && repeats(&upper.cells))
            || ((is_wordy || is_under_blank) && repeats(&lower.cells)))
}

/// `ga_best` and `ga_mean` for `ga` above `best` and `mean`.
fn joined(upper: &[String], lower: &[String]) -> Vec<Heading> {
    // Where a name is repeated above each of its columns, a blank belongs to no name.
    let is_written_out = upper.windows(2).any(|pair| !pair[0].is_empty() && pair[0] == pair[1]);
    // Markdown cannot merge cells, so some put the names that span below the others.
    if !is_written_out && repeats(upper) && !repeats(lower) && lower[0].is_empty() && !upper[0].is_empty() {
        return joined(lower, upper);
    }
    let mut group = "";
    let mut headings = Vec::new();
    for (above, below) in upper.iter().zip(lower) {
        if !above.is_empty() || is_written_out {
            group = above;
        }
        if below.is_empty() || below.to_lowercase() == above.to_lowercase() {
            group = "";
            headings.push(Heading::of(above));
        } else if group.is_empty() {
            headings.push(Heading::of(below));
        } else {
            headings.push(Heading {
                name: format!("{group}_{below}"),
                parts: Some((group.into(), below.clone())),
            });
        }
    }
    headings
}
