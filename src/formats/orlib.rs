//! OR-Library set covering files, in both layouts.
//!
//! Nothing in a file names its layout, so it is read in both. Nearly always just one reading uses
//! up the numbers exactly; if both do, the line breaks decide, and otherwise the user has to.

use super::{Text, excerpt, lists::Lists, not_a_number, parse_number, steiner};
use crate::{Error, Result, choice};

/// The most rows, and the most columns, of an instance. The largest railway file has 1.1 million columns.
pub(crate) const MAX_LINES: usize = 20_000_000;
/// The most nonzeros of an instance. The largest railway file has about 12 million.
pub(crate) const MAX_NONZEROS: usize = 200_000_000;
/// The largest cost of a column.
pub(crate) const MAX_COST: f64 = 1e15;

choice! {
    /// How an OR-Library file lists its matrix, after the numbers of rows and columns.
    pub enum Layout {
        /// All costs, then for each row a count and the columns that cover it.
        Scp = "scp",
        /// For each column its cost, a count and the rows that it covers.
        Rail = "rail",
    }
}

/// A file's content. Every row has a column.
#[derive(Debug, PartialEq)]
pub(crate) struct Covering {
    pub rows: usize,
    pub costs: Vec<f64>,
    /// The rows of each column, in rising order.
    pub columns: Lists,
}

/// A reading that used up the file.
struct Reading {
    covering: Covering,
    /// Whether every row (or column) starts a line.
    follows_lines: bool,
}

pub(crate) fn read(text: &Text, layout: Option<Layout>) -> Result<Covering> {
    let covering = match layout {
        Some(layout) => read_as(text, layout)?.covering,
        None => read_either(text)?,
    };
    let mut covered = vec![false; covering.rows];
    covering.columns.iter().flatten().for_each(|&row| covered[row as usize] = true);
    match covered.iter().position(|&covered| !covered) {
        Some(row) => Err(Error::input(format!("no column covers row {}", row + 1)).at(text.name())),
        None => Ok(covering),
    }
}

fn read_either(text: &Text) -> Result<Covering> {
    let readings = (read_as(text, Layout::Scp), read_as(text, Layout::Rail));
    if ![&readings.0, &readings.1].into_iter().flatten().any(|reading| reading.follows_lines) {
        match steiner::read(text) {
            Some(Ok(covering)) => return Ok(covering),
            Some(Err(fault))
                if readings.0.is_err() && readings.1.is_err() && !has_a_column_per_line(text) =>
            {
                return Err(fault);
            }
            _ => {}
        }
    }
    match readings {
        (Ok(scp), Ok(rail)) if scp.covering == rail.covering => Ok(scp.covering),
        (Ok(scp), Ok(rail)) if scp.follows_lines != rail.follows_lines => {
            Ok(if scp.follows_lines { scp.covering } else { rail.covering })
        }
        (Ok(_), Ok(_)) => Err(Error::input(
            "the numbers fit both OR-Library layouts; set `layout` to `scp` (row by row) or `rail` (column by column)",
        )
        .at(text.name())),
        // A damaged file can fit the other layout by chance, but then its line breaks do not.
        (Ok(scp), Err(fault)) if !scp.follows_lines && has_a_column_per_line(text) => Err(fault),
        (Err(fault), Ok(rail)) if !rail.follows_lines && has_a_line_of_costs(text, &rail.covering) => Err(fault),
        (Ok(only), Err(_)) | (Err(_), Ok(only)) => Ok(only.covering),
        (Err(scp), Err(rail)) => super::foreign::refuse(text).and(Err(if has_a_column_per_line(text) { rail } else { scp })),
    }
}

/// The words of the first few lines after the sizes.
fn opening_lines(text: &Text) -> impl Iterator<Item = Vec<&str>> {
    let lines = text.as_str().lines().filter(|line| !line.trim().is_empty());
    lines.skip(1).take(20).map(|line| line.split_whitespace().collect())
}

fn has_a_column_per_line(text: &Text) -> bool {
    let is_column =
        |words: Vec<&str>| words.len() > 2 && parse_number(words[1]) == Some(words.len() as f64 - 2.0);
    let verdicts: Vec<bool> = opening_lines(text).map(is_column).collect();
    2 * verdicts.iter().filter(|&&is_column| is_column).count() > verdicts.len()
}

fn has_a_line_of_costs(text: &Text, covering: &Covering) -> bool {
    opening_lines(text).next().is_some_and(|words| words.len() == covering.costs.len())
}

fn read_as(text: &Text, layout: Layout) -> Result<Reading> {
    let mut numbers = Numbers { text, words: text.words(), line: 1, starts_line: true };
    let rows = numbers.whole(1, MAX_LINES, || "the number of rows".into())?;
    let columns = numbers.whole(1, MAX_LINES, || "the number of columns".into())?;
    let reading = numbers.matrix(layout, rows, columns);
    reading.map_err(|error| error.context(format_args!("in the `{}` layout", layout.name())))
}

/// The numbers of a file, one by one. Each `what` names the number that is due, for error messages.
struct Numbers<'a, W> {
    text: &'a Text,
    words: W,
    /// The line of the last number, and whether that number was the first on it.
    line: usize,
    starts_line: bool,
}

impl<'a, W: Iterator<Item = (usize, &'a str)>> Numbers<'a, W> {
    // Nothing is reserved from the declared sizes, so memory grows only with what the file holds.
    fn matrix(&mut self, layout: Layout, rows: usize, columns: usize) -> Result<Reading> {
        let (mut costs, mut lists, mut list) = (Vec::new(), Lists::new(), Vec::new());
        let mut follows_lines = true;
        let (owner, count, member, members) = match layout {
            Layout::Scp => ("row", rows, "column", columns),
            Layout::Rail => ("column", columns, "row", rows),
        };
        if layout == Layout::Scp {
            costs = (1..=columns).map(|column| self.cost(column)).collect::<Result<_>>()?;
        }
        for number in 1..=count {
            if layout == Layout::Rail {
                costs.push(self.cost(number)?);
                follows_lines &= self.starts_line;
            }
            let length = self.whole(0, members, || format!("the number of {member}s of {owner} {number}"))?;
            follows_lines &= layout == Layout::Rail || self.starts_line;
            if lists.total() + length > MAX_NONZEROS {
                return Err(self.error(format!("the matrix has more than {MAX_NONZEROS} nonzeros")));
            }
            list.clear();
            for _ in 0..length {
                list.push(self.whole(1, members, || format!("a {member} of {owner} {number}"))? as u32 - 1);
            }
            list.sort_unstable();
            if let Some(pair) = list.windows(2).find(|pair| pair[0] == pair[1]) {
                return Err(self.error(format!("{owner} {number} lists {member} {} twice", pair[0] + 1)));
            }
            lists.push(list.iter().copied());
        }
        if let Some((line, word)) = self.words.next() {
            let message = format!("`{}` follows the last of the {count} {owner}s", excerpt(word));
            return Err(self.text.error(line, message));
        }
        let columns = if layout == Layout::Scp { lists.transposed(columns) } else { lists };
        Ok(Reading { covering: Covering { rows, costs, columns }, follows_lines })
    }

    fn cost(&mut self, column: usize) -> Result<f64> {
        let what = || format!("the cost of column {column}");
        let word = self.word(what)?;
        let cost = parse_number(word).filter(|cost| (0.0..=MAX_COST).contains(cost));
        cost.ok_or_else(|| self.refuse(word, what(), format!("from 0 to {MAX_COST:e}")))
    }

    #[inline]
    fn whole(&mut self, low: usize, high: usize, what: impl Fn() -> String) -> Result<usize> {
        let word = self.word(&what)?;
        let spelled_otherwise =
            || parse_number(word).filter(|n| n.fract() == 0.0 && *n >= 0.0).map(|n| n as usize);
        let number =
            word.parse().ok().or_else(spelled_otherwise).filter(|number| (low..=high).contains(number));
        number.ok_or_else(|| self.refuse(word, what(), format!("a whole number from {low} to {high}")))
    }

    #[inline]
    fn word(&mut self, what: impl Fn() -> String) -> Result<&'a str> {
        let (line, word) =
            self.words.next().ok_or_else(|| self.error(format!("the file ends before {}", what())))?;
        self.starts_line = line != self.line;
        self.line = line;
        Ok(word)
    }

    #[cold]
    fn refuse(&self, word: &str, what: String, allowed: String) -> Error {
        self.error(match parse_number(word) {
            Some(_) => format!("{what} must be {allowed}, not {}", excerpt(word)),
            None => format!("{what}: {}", not_a_number(word)),
        })
    }

    fn error(&self, message: String) -> Error {
        self.text.error(self.line, message)
    }
}
