//! Fits a table to a width without shrinking it: headings and prose wrap, and columns split into parts.
//!
//! Every width here is a multiple of the size of the table's font.

use std::ops::Range;

use super::{number::Numbers, text::Typesetter};
use crate::{
    report::{
        grid::{Column, Grid, GridCell},
        sort_positions,
    },
    text::wrap,
};

/// The space between two columns, from the tightest to the loosest.
const GAPS: Range<f64> = 0.75..1.5;
const MAX_HEADING_LINES: usize = 3;
/// Text of up to this width never wraps. Longer text may, to lines of about this width or more.
const SHORT_TEXT: f64 = 9.0;
/// A word that is longer than this may be broken.
const LONG_WORD: f64 = 15.0;

/// A column of a grid in the width that it has been given.
pub struct Fitted<'a> {
    pub column: &'a Column,
    /// `None` if it is set as text.
    pub numbers: Option<Numbers>,
    pub width: f64,
    /// Whether its cells are paragraphs.
    pub wraps: bool,
    /// Intervals take a column of their own, so that the numbers before them line up.
    pub span: usize,
}

/// Columns that fit side by side.
pub struct Part<'a> {
    pub columns: Vec<Fitted<'a>>,
    pub gap: f64,
}

impl Part<'_> {
    pub fn width(&self) -> f64 {
        self.columns.iter().map(|column| column.width + self.gap).sum::<f64>() - self.gap
    }
}

/// The widths that a column can do with, that suit its cells, and that keep even its heading on one line.
#[derive(Clone, Copy)]
struct Needs {
    least: f64,
    cells: f64,
    most: f64,
}

pub struct Fitter<'a, 't> {
    grid: &'a Grid,
    typesetter: &'t Typesetter,
    /// For each column, unless it is set as text.
    numbers: Vec<Option<Numbers>>,
    needs: Vec<Needs>,
}

impl<'a, 't> Fitter<'a, 't> {
    pub fn new(grid: &'a Grid, typesetter: &'t Typesetter) -> Self {
        let numbers = grid.columns.iter().map(|column| numbers(column, typesetter)).collect();
        let mut fitter = Self { grid, typesetter, numbers, needs: Vec::new() };
        fitter.needs = (0..grid.columns.len()).map(|position| fitter.needs_of(position)).collect();
        // A heading over several columns may need more than they do.
        for group in fitter.groups(0) {
            let Some((_, heading)) = &grid.columns[group.start].group else { continue };
            let (count, gaps) = (group.len() as f64, (group.len() - 1) as f64 * GAPS.start);
            let (least, most) = (fitter.heading_width(heading) - gaps, typesetter.width(heading) - gaps);
            let needs = &mut fitter.needs[group];
            let lacking = (least - needs.iter().map(|needs| needs.least).sum::<f64>()).max(0.0) / count;
            let wanting = (most - needs.iter().map(|needs| needs.most).sum::<f64>()).max(0.0) / count;
            for needs in needs {
                needs.least += lacking;
                needs.cells = needs.cells.max(needs.least);
                needs.most = (needs.most + wanting).max(needs.cells);
            }
        }
        fitter
    }

    fn longest_word(&self, text: &str) -> f64 {
        text.split(' ').map(|word| self.typesetter.width(word)).fold(0.0, f64::max).min(LONG_WORD)
    }

    /// The least width in which a heading takes few lines.
    fn heading_width(&self, heading: &str) -> f64 {
        let mut width = self.longest_word(heading);
        while width < LONG_WORD && lines(heading, width, self.typesetter).len() > MAX_HEADING_LINES {
            width += 0.5;
        }
        width
    }

    fn needs_of(&self, position: usize) -> Needs {
        let column = &self.grid.columns[position];
        let texts = || column.cells.iter().map(|cell| cell.text.as_str());
        let (least, cells) = if let Some(numbers) = &self.numbers[position] {
            (numbers.width + numbers.interval_width, numbers.width + numbers.interval_width)
        } else {
            let widest = texts().map(|text| self.typesetter.width(text)).fold(0.0, f64::max);
            // Prose in a narrow column would take very many lines.
            let readable = (widest / 5.0).clamp(SHORT_TEXT, LONG_WORD);
            (texts().map(|text| self.longest_word(text)).fold(readable, f64::max).min(widest), widest)
        };
        let heading = self.heading_width(&column.heading);
        let most = cells.max(self.typesetter.width(&column.heading)).max(heading);
        Needs { least: least.max(heading), cells: cells.max(heading), most }
    }

    /// From the column `first` on, the runs of columns that share a heading.
    fn groups(&self, first: usize) -> Vec<Range<usize>> {
        let (mut groups, mut start) = (Vec::new(), first);
        for group in self.grid.groups(first) {
            groups.push(start..start + group.len());
            start += group.len();
        }
        groups
    }

    pub fn least_width(&self, columns: impl IntoIterator<Item = usize>) -> f64 {
        columns.into_iter().map(|column| self.needs[column].least + GAPS.start).sum::<f64>() - GAPS.start
    }

    /// Whether the whole table fits in `room`, with no text much narrower than it would like.
    pub fn is_at_ease_in(&self, room: f64) -> bool {
        let wish = |needs: &Needs| needs.least.max((needs.cells / 3.0).min(1.5 * LONG_WORD)) + GAPS.start;
        self.needs.len() == 1 || self.needs.iter().map(wish).sum::<f64>() - GAPS.start <= room
    }

    /// The fewest parts that fit in `room`, of about equal width.
    pub fn parts(&self, room: f64) -> Vec<Part<'a>> {
        let fewest = self.split(room, room);
        let limits = (10..20).map(|twentieths| room * f64::from(twentieths) / 20.0);
        let is_as_few = |parts: &Vec<_>| parts.len() == fewest.len() && fewest.len() > 1;
        let even = limits.map(|limit| self.split(limit, room)).find(is_as_few);
        even.unwrap_or(fewest).iter().map(|columns| self.fitted(columns, room)).collect()
    }

    /// Fills each part up to `limit`. Columns under one heading part only if `room` cannot hold them.
    fn split(&self, limit: f64, room: f64) -> Vec<Vec<usize>> {
        let keys = 0..self.grid.keys;
        let mut parts = vec![Vec::from_iter(keys.clone())];
        for group in self.groups(keys.end) {
            let step =
                if self.least_width(keys.clone().chain(group.clone())) <= room { group.len() } else { 1 };
            for columns in Vec::from_iter(group).chunks(step) {
                let last = parts.last_mut().expect("there is a part");
                let joins = !self.grid.columns[columns[0]].starts_part
                    && self.least_width(last.iter().chain(columns).copied()) <= limit;
                if last.len() == keys.end || joins {
                    last.extend(columns);
                } else {
                    parts.push(keys.clone().chain(columns.iter().copied()).collect());
                }
            }
        }
        parts
    }

    /// Spare room goes to wrapped cells first, then to some space between the columns, then to headings.
    fn fitted(&self, columns: &[usize], room: f64) -> Part<'a> {
        let needs: Vec<Needs> = columns.iter().map(|&column| self.needs[column]).collect();
        let mut widths: Vec<f64> = needs.iter().map(|needs| needs.least).collect();
        let gaps = (columns.len().max(2) - 1) as f64;
        let mut spare = room - self.least_width(columns.iter().copied());
        if spare < 0.0 {
            // If even a key and one column do not fit, the text columns shrink.
            let is_text = |at: &usize| self.numbers[columns[*at]].is_none();
            let text: f64 = (0..columns.len()).filter(is_text).map(|at| widths[at]).sum();
            (0..columns.len()).filter(is_text).for_each(|at| widths[at] *= (1.0 + spare / text).max(0.3));
            spare = 0.0;
        }
        let mut order: Vec<usize> = (0..columns.len()).collect();
        sort_positions(&mut order, &|a, b| {
            (needs[a].cells - widths[a]).total_cmp(&(needs[b].cells - widths[b]))
        });
        // Sharing the spare width by the square root of each column's shortfall gives the fewest lines.
        let mut weights: f64 = order.iter().map(|&at| (needs[at].cells - widths[at]).sqrt()).sum();
        for &at in &order {
            let lacking = needs[at].cells - widths[at];
            let given = lacking.min(spare * lacking.sqrt() / weights.max(1e-9)).min(spare);
            (widths[at], spare, weights) = (widths[at] + given, spare - given, weights - lacking.sqrt());
        }
        let reserved = spare.min(gaps * (GAPS.end - GAPS.start) / 2.0);
        sort_positions(&mut order, &|a, b| {
            (needs[a].most - widths[a]).total_cmp(&(needs[b].most - widths[b]))
        });
        // Spare width first brings every heading to two lines, and only then some to one.
        let in_two_lines = order.iter().map(|&at| (at, self.in_two_lines(columns[at])));
        for (at, wish) in in_two_lines.chain(order.iter().map(|&at| (at, needs[at].most))) {
            if (0.0..=spare - reserved).contains(&(wish - widths[at])) {
                (widths[at], spare) = (wish, spare - (wish - widths[at]));
            }
        }
        let fitted = |(at, &position): (usize, &usize)| {
            let (column, numbers, width) =
                (&self.grid.columns[position], self.numbers[position].clone(), widths[at]);
            let is_cut = |cell: &GridCell| self.typesetter.width(&cell.text) > width + 1e-6;
            let wraps = numbers.is_none() && column.cells.iter().any(is_cut);
            let span = 1 + usize::from(numbers.is_some() && column.has_intervals());
            Fitted { column, numbers, width, wraps, span }
        };
        let gap = (GAPS.start + spare / gaps).min(GAPS.end);
        Part { columns: columns.iter().enumerate().map(fitted).collect(), gap }
    }

    fn in_two_lines(&self, column: usize) -> f64 {
        let heading = &self.grid.columns[column].heading;
        let width = |text: &str| self.typesetter.width(text);
        let halves =
            heading.match_indices(' ').map(|(at, _)| width(&heading[..at]).max(width(&heading[at + 1..])));
        halves.fold(width(heading), f64::min)
    }
}

/// A column that mixes numbers with long texts is set as text, which can wrap.
fn numbers(column: &Column, typesetter: &Typesetter) -> Option<Numbers> {
    let is_short = |text: &str| text.parse::<f64>().is_ok() || typesetter.width(text) <= SHORT_TEXT;
    let is_set_as_numbers = column.is_numeric && column.cells.iter().all(|cell| is_short(&cell.text));
    is_set_as_numbers.then(|| Numbers::new(column, typesetter))
}

pub fn lines(text: &str, width: f64, typesetter: &Typesetter) -> Vec<String> {
    wrap(text, width + 1e-6, |line| typesetter.width(line))
}
