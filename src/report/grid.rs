//! The one layout of a table behind the terminal, Markdown, LaTeX and HTML: it holds texts, and no markup.

use std::collections::HashSet;

use super::{csv::needs_basis_column, join, words::basis_note};
use crate::{
    Value,
    analysis::findings::ShownTable,
    table::{
        Estimate,
        number::{Precision, margin_of},
    },
    text::count,
};

#[derive(Clone, Default)]
pub struct Grid {
    pub columns: Vec<Column>,
    /// How many leading columns name a row. Each part of a split table repeats them.
    pub keys: usize,
    /// The rows that have a rule above them in print.
    pub rules: Vec<usize>,
    /// The rows that have some space above them in print.
    pub gaps: Vec<usize>,
    /// Sentences for the caption, such as the rows left out and the basis.
    pub notes: Vec<String>,
}

#[derive(Clone, Default)]
pub struct Column {
    /// The heading that it shares with its neighbours. The number keeps two groups with one heading apart.
    pub group: Option<(usize, String)>,
    pub heading: String,
    pub is_numeric: bool,
    pub is_published: bool,
    /// Whether it stays in the table even if all its cells are alike.
    pub is_needed: bool,
    /// Whether a printed table is split before it, however much room there is.
    pub starts_part: bool,
    pub cells: Vec<GridCell>,
}

#[derive(Clone, Default)]
pub struct GridCell {
    pub text: String,
    /// `± 3`, `[93, 99]` or nothing.
    pub interval: String,
    /// Set as a superscript.
    pub mark: String,
    pub is_best: bool,
    /// A key that says the same as the row above.
    pub is_repeat: bool,
    pub is_failed: bool,
}

impl Grid {
    /// Lays out `shown`, cut to its first rows if it has well over `max_rows`.
    pub fn new(shown: &ShownTable, max_rows: usize) -> Self {
        let table = &shown.table;
        let total = table.rows.len();
        let height = if total <= max_rows.saturating_add(max_rows / 4) { total } else { max_rows };
        let mut columns: Vec<Column> =
            (0..table.columns.len()).map(|position| Column::new(shown, position, height)).collect();
        group_pivoted(shown, &mut columns);
        pair_published(shown, &mut columns);
        mark_repeats(&mut columns, height);

        let mut notes = Vec::new();
        if height < total {
            let rest = count(total - height, "more row");
            notes.push(match shown.heading.name.as_str() {
                "" => format!("… and {rest}."),
                name => format!("… and {rest} in {name}.csv."),
            });
        }
        if shown.heading.clocked {
            notes.push("Some of these numbers rest on a clock, so a rerun may change them.".into());
        }
        let basis = table.basis();
        if table.rows.iter().all(|row| row.basis == basis) {
            notes.extend(basis_note(basis));
        } else if needs_basis_column(table) {
            let cells = table.rows[..height].iter().map(|row| GridCell::of(row.basis.name())).collect();
            columns.push(Column::of_texts("basis", cells));
        }
        let total = shown.heading.layout.total.as_deref();
        let is_total = |cells: &[Value]| total.is_some() && cells.first().and_then(Value::as_text) == total;
        let rules = Vec::from_iter(table.rows().take(height).position(is_total).filter(|&row| row > 0));
        let mut grid = Self { columns, notes, rules, ..Self::default() };
        grid.keys = grid.count_keys();
        grid.find_gaps();
        grid
    }

    /// From the column `first` on, the runs of columns that share a heading. Any other column stands alone.
    pub fn groups(&self, first: usize) -> impl Iterator<Item = &[Column]> {
        self.columns[first..].chunk_by(Column::is_grouped_with)
    }

    /// Puts a gap wherever the first key changes, if its values have several rows each.
    fn find_gaps(&mut self) {
        let starts: Vec<usize> =
            (1..self.height()).filter(|&row| !self.columns[0].cells[row].is_repeat).collect();
        if self.gaps.is_empty() && 3 * (starts.len() + 1) <= self.height() {
            self.gaps = starts;
        }
    }

    pub fn height(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }

    /// Whether the first `count` columns tell all rows apart.
    pub fn is_keyed_by(&self, count: usize) -> bool {
        let key =
            |row: usize| Vec::from_iter(self.columns[..count].iter().map(|column| &column.cells[row].text));
        (0..self.height()).map(key).collect::<HashSet<_>>().len() == self.height()
    }

    /// The fewest leading columns that tell the rows apart, up to the first that holds a result.
    fn count_keys(&self) -> usize {
        let is_plain = |column: &&Column| column.group.is_none() && !column.has_intervals();
        let most = self.columns.iter().take_while(is_plain).count().min(self.columns.len().saturating_sub(1));
        (1..most).find(|&count| self.is_keyed_by(count)).unwrap_or(most)
    }

    /// Moves to a note those of the first `count` columns that say the same in every row.
    pub fn without_constants(&self, count: usize) -> Self {
        let is_moved = |&(position, column): &(usize, &Column)| {
            position < count
                && self.height() > 1
                && column.group.is_none()
                && !column.is_needed
                && column.is_constant()
        };
        let (moved, kept): (Vec<_>, Vec<_>) = self.columns.iter().enumerate().partition(is_moved);
        if kept.is_empty() || moved.is_empty() {
            return self.clone();
        }
        let stated = moved.iter().map(|(_, column)| (&column.heading, &column.cells[0].text));
        let stated = stated.filter(|(_, text)| !text.is_empty());
        let stated = join(stated.map(|(heading, text)| format!("{heading} = {text}")), "; ");
        let keys = kept.iter().filter(|(position, _)| *position < self.keys).count();
        let columns = kept.into_iter().map(|(_, column)| column.clone()).collect();
        let mut grid = Self { columns, keys, ..self.clone() };
        grid.find_gaps();
        if !stated.is_empty() {
            grid.notes.insert(0, format!("In every row, {stated}."));
        }
        grid
    }

    /// Drops the columns of a comparison's table that say nothing: the empty ones, and a speed never compared.
    pub fn drop_blank_columns(&mut self, ShownTable { heading, table, .. }: &ShownTable) {
        let is_blank = |&at: &usize| {
            let is_speed = table.columns[at] == "speed_result";
            table.rows().all(|cells| {
                cells[at].is_missing() || (is_speed && cells[at].as_text() == Some("not compared"))
            })
        };
        if heading.name.starts_with("compare_") || heading.name == "summary" {
            for at in (self.keys..table.columns.len()).rev().filter(is_blank) {
                self.columns.remove(at);
            }
        }
    }

    /// With the rows' numbers as its only key.
    pub fn numbered(&self) -> Self {
        let cells = (1..=self.height()).map(|number| GridCell::of(number.to_string())).collect();
        let numbers = Column::of_numbers("no.", cells);
        Self { columns: [&[numbers], &self.columns[..]].concat(), keys: 1, ..self.clone() }
    }
}

impl Column {
    pub fn of_texts(heading: &str, cells: Vec<GridCell>) -> Self {
        Self { heading: heading.into(), cells, ..Self::default() }
    }

    pub fn of_numbers(heading: &str, cells: Vec<GridCell>) -> Self {
        Self { is_numeric: true, ..Self::of_texts(heading, cells) }
    }

    fn new(shown: &ShownTable, position: usize, height: usize) -> Self {
        let name = &shown.table.columns[position];
        let values: Vec<&Value> = shown.table.rows().take(height).map(|cells| &cells[position]).collect();
        let estimates: Vec<Estimate> = values.iter().filter_map(|value| value.as_estimate()).collect();
        let precision = match shown.digits.get(name) {
            Some(&decimals) => Precision::Decimals(decimals),
            None => Precision::suiting(&estimates).beside(published_precision(shown, name, height)),
        };
        let is_symmetric = estimates.iter().filter(|cell| cell.is_bounded()).all(|cell| {
            let lean = (cell.high - cell.value) - (cell.value - cell.low);
            lean.abs() <= 1e-6 * (cell.high - cell.low) + 1e-10 * cell.value.abs()
        });
        let written = |number: Estimate| {
            let margin = margin_of(number);
            // Far below the `digits` that a spec asks for, a plain number counts as zero.
            let is_below = |&decimals: &usize| number.value.abs() < 0.1f64.powf(decimals as f64 + 3.0);
            let is_zero = margin.is_none() && shown.digits.get(name).is_some_and(is_below);
            let precision = if is_zero { precision } else { precision.for_cell(number) };
            let interval = margin.map_or(String::new(), |margin| match is_symmetric {
                true => format!("± {}", precision.write(margin)),
                false => format!("[{}, {}]", precision.write(number.low), precision.write(number.high)),
            });
            GridCell { interval, ..GridCell::of(precision.write(number.value)) }
        };
        let is_numeric = !estimates.is_empty();
        let cell = |value: &&Value| match (value, value.as_estimate()) {
            (_, Some(number)) => written(number),
            (Value::Missing, _) => GridCell::of(if is_numeric { "–" } else { "" }),
            (Value::Failed, _) => GridCell { is_failed: true, ..GridCell::of("failed") },
            _ => GridCell::of(shown.heading.value_label(value)),
        };
        // A spec's label for the algorithm `best` must not rename the column of best runs.
        let is_algorithm =
            |at: usize| shown.table.rows().take(height).any(|cells| cells[at].as_text() == Some(name));
        let is_namesake = shown.table.find("algorithm").is_some_and(is_algorithm)
            || (name == "best" && ["summary", "compare_cases"].contains(&&*shown.heading.name));
        Self {
            heading: if is_namesake { name.clone() } else { shown.heading.column_label(name) },
            is_numeric,
            is_published: name == "published" || name.starts_with("published_"),
            cells: values.iter().map(cell).collect(),
            ..Self::default()
        }
    }

    pub fn has_intervals(&self) -> bool {
        self.cells.iter().any(|cell| !cell.interval.is_empty())
    }

    pub fn is_grouped_with(&self, next: &Self) -> bool {
        self.group.is_some() && self.group == next.group
    }

    fn is_constant(&self) -> bool {
        let first = &self.cells[0];
        self.cells.iter().all(|cell| cell.text == first.text && cell.interval.is_empty() && !cell.is_best)
    }
}

impl GridCell {
    pub fn of(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

/// The precision of the column `published_NAME`, if there is one.
fn published_precision(shown: &ShownTable, name: &str, height: usize) -> Option<Precision> {
    let name = format!("published_{name}");
    let position = shown.table.find(&name)?;
    let numbers = shown.table.rows().take(height).filter_map(|cells| cells[position].as_estimate());
    let given = shown.digits.get(&name).map(|&decimals| Precision::Decimals(decimals));
    Some(given.unwrap_or_else(|| Precision::suiting(&Vec::from_iter(numbers))))
}

/// Puts the columns of a pivot of several values under their headings.
fn group_pivoted(ShownTable { heading, table, .. }: &ShownTable, columns: &mut [Column]) {
    for (column, name) in columns.iter_mut().zip(&table.columns) {
        if let Some([group, value]) = heading.layout.groups.get(name) {
            column.group = Some((0, heading.value_label(&group.as_str().into())));
            column.heading =
                heading.column_label(if heading.labels.contains_key(name) { name } else { value });
        }
    }
}

/// Puts neighbours `published_x` and `x` under one heading, unless the spec labels the former itself.
fn pair_published(shown: &ShownTable, columns: &mut [Column]) {
    let (names, rows) = (&shown.table.columns, &shown.table.rows);
    let is_arithmetic = !rows.is_empty() && rows.iter().all(|row| row.basis == crate::Basis::Printed);
    let ours = if is_arithmetic { "recomputed" } else { "measured" };
    for (published, name) in names.iter().enumerate() {
        let measured = name.strip_prefix("published_").and_then(|name| shown.table.find(name));
        let Some(measured) = measured.filter(|measured| measured.abs_diff(published) == 1) else { continue };
        let is_free = |position: usize| columns[position].group.is_none();
        if is_free(published) && is_free(measured) && !shown.heading.labels.contains_key(name) {
            let quantity = columns[measured].heading.clone();
            for (position, heading) in [(published, "published"), (measured, ours)] {
                columns[position].group = Some((measured, quantity.clone()));
                columns[position].heading = heading.into();
            }
        }
    }
}

/// Only the leading columns of text are marked, and never the last column.
fn mark_repeats(columns: &mut [Column], height: usize) {
    let keys = columns.iter().take_while(|column| !column.is_numeric).count();
    let keys = keys.min(columns.len().saturating_sub(1));
    for row in 1..height {
        for column in &mut columns[..keys] {
            if column.cells[row].text != column.cells[row - 1].text {
                break;
            }
            column.cells[row].is_repeat = true;
        }
    }
}
