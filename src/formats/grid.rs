//! The rows of a table, whatever it is written in: CSV, Markdown, LaTeX or columns between spaces.

use std::collections::BTreeMap;

use super::{
    Text, markup,
    records::{Record, Records},
};
use crate::Result;

/// In order of preference: a comma may as well be a decimal mark.
const SEPARATORS: [char; 5] = ['\t', ';', '\u{61b}', '\u{60c}', ','];
/// How many records are searched for the header.
const SAMPLE: usize = 100;

pub struct Grid<'a> {
    /// The first records, among which the header is.
    pub sample: Vec<Record<'a>>,
    /// Every record that is not blank, from the first.
    pub records: Box<dyn Iterator<Item = Result<Record<'a>>> + 'a>,
    /// A space for a table that is not CSV.
    pub separator: char,
}

impl<'a> Grid<'a> {
    /// Prefers a separator under which some record `is_header`, and then the one that gives the most even rows.
    pub fn of(text: &'a Text, is_header: impl Fn(&Record) -> bool) -> Result<Self> {
        if let Some(records) = markup::table(text)? {
            return Ok(Self::of_markup(records));
        }
        let delimited = |separator| Self {
            sample: Records::new(text, separator).take(SAMPLE).map_while(Result::ok).collect(),
            records: Box::new(Records::new(text, separator)),
            separator,
        };
        let merit = |grid: &Self| (grid.sample.iter().any(&is_header), regularity(&grid.sample));
        // If nothing fits, a separator that leads to an error explains the most.
        let best = SEPARATORS.into_iter().rev().map(delimited);
        let best = best.max_by_key(|grid| (merit(grid), SAMPLE - grid.sample.len())).expect("there are some");
        let spaced = markup::spaced::records(text, SAMPLE);
        let is_bare = |record: &Record| !record.cells.iter().any(|cell| cell.contains(SEPARATORS));
        if !best.sample.iter().any(&is_header)
            && regularity(&spaced) > regularity(&best.sample).max(1)
            && spaced.get(likeliest_header(&spaced)).is_some_and(is_bare)
            && spaced.iter().any(markup::spaced::has_numbers)
        {
            markup::check_size(text)?;
            return Ok(Self::of_markup(markup::spaced::records(text, usize::MAX)));
        }
        Ok(best)
    }

    fn of_markup(records: Vec<Record<'a>>) -> Self {
        let sample = records.iter().take(SAMPLE).cloned().collect();
        Self { sample, records: Box::new(records.into_iter().map(Ok)), separator: ' ' }
    }

    /// Takes the record at `position`, and leaves those below it.
    pub fn take_header(&mut self, text: &Text, position: usize) -> Result<Record<'a>> {
        self.records.nth(position).ok_or_else(|| text.error(1, "the file is empty"))?
    }
}

/// How many of the records share the commonest width above one.
fn regularity(sample: &[Record]) -> usize {
    let mut counts = BTreeMap::new();
    for record in sample.iter().filter(|record| record.cells.len() > 1) {
        *counts.entry(record.cells.len()).or_insert(0) += 1;
    }
    counts.into_values().max().unwrap_or(0)
}

/// The first of the fullest records, unless that is data below a header with an unnamed column.
pub fn likeliest_header(sample: &[Record]) -> usize {
    let most = sample.iter().map(Record::filled).max().unwrap_or(0);
    let Some(fullest) = sample.iter().position(|record| record.filled() == most) else { return 0 };
    let is_wordy = |record: &Record| record.filled() > 1 && record.numbers() == 0;
    let has_blank_corner = |record: &Record| record.cells[0].is_empty() && record.filled() + 1 == most;
    let above = sample[..fullest].iter().position(|record| is_wordy(record) && 2 * record.filled() > most);
    let above = above.or_else(|| sample[..fullest].iter().position(has_blank_corner));
    above.filter(|_| sample[fullest].numbers() > 0).unwrap_or(fullest)
}
