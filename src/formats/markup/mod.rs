//! Tables that were copied from a document.

mod latex;
mod markdown;
pub mod spaced;

pub use latex::plain;

use super::{Text, records::Record};
use crate::{Error, Result, text::warning::warn};

/// These tables are held whole, and no document prints a larger one.
const MAX_BYTES: usize = 4 << 20;

/// The rows of a LaTeX or Markdown table, or `None` if `text` holds neither.
pub fn table(text: &Text) -> Result<Option<Vec<Record<'static>>>> {
    if latex::is_table(text) {
        check_size(text)?;
        latex::records(text).map(Some)
    } else if let Some(header) = markdown::header_line(text) {
        check_size(text)?;
        Ok(Some(markdown::records(text, header)))
    } else {
        Ok(None)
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

fn warn_of_second_table(text: &Text) {
    warn(text.name(), "only the first table is read; put each table in a file of its own");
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
