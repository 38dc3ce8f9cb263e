//! Tables that are written in something other than CSV or JSON.

pub mod arff;
mod latex;
mod markdown;
pub mod spaced;

pub use latex::plain;

use super::{Text, records::Record};
use crate::{Error, Result};

/// These tables are held whole, and no document prints a larger one.
const MAX_BYTES: usize = 4 << 20;

/// A table's heading or caption, and its rows.
pub type Titled = (String, Vec<Record<'static>>);

/// The tables of a LaTeX or Markdown file. Any other file has none.
pub fn tables(text: &Text) -> Result<Vec<Titled>> {
    if text.is_sheet() {
        Ok(Vec::new())
    } else if latex::is_table(text) {
        check_size(text)?;
        latex::tables(text)
    } else if markdown::is_table(text) {
        check_size(text)?;
        Ok(markdown::tables(text))
    } else {
        Ok(Vec::new())
    }
}

pub fn check_size(text: &Text) -> Result<()> {
    if text.as_str().len() > MAX_BYTES {
        let message =
            format!("a table that is not CSV has a limit of {} MB: save it as CSV", MAX_BYTES >> 20);
        return Err(Error::input(message).at(text.name()));
    }
    Ok(())
}

/// The lines in which a table is sought.
fn opening(text: &Text) -> std::str::Lines<'_> {
    text.as_str()[..text.as_str().floor_char_boundary(MAX_BYTES / 16)].lines()
}

/// Splits at each `separator` that no backslash escapes.
fn split_unescaped(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_escaped = false;
    line.split(move |c| {
        let splits = c == separator && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        splits
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sheet_with_a_column_of_latex_rows_is_no_latex_table() {
        let cells = "city,best,row\nBath,38,Bath&910&38\\\\\nYork,41,York&870&41\\\\\n";
        assert_eq!(tables(&Text::new("t.tex", cells)).unwrap().len(), 1);
        assert!(tables(&Text::of_sheet("t.xlsx/1", cells.into())).unwrap().is_empty());
    }
}
