//! Fits text to the screen, so that the terminal never has to break a line in the middle of a word.

use console::{Term, measure_text_width as width_of};

use crate::{report::join, text};

/// Sentences are hard to read in longer lines than this.
pub const PROSE_WIDTH: usize = 110;
const MIN_WIDTH: usize = 40;

/// The terminal's width, or else `COLUMNS`. A file or a pipe has none.
pub fn width(stream: &Term) -> Option<usize> {
    let measured = stream.size_checked().map(|(_, columns)| usize::from(columns));
    measured.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok()).map(|width| width.max(MIN_WIDTH))
}

/// The room for a table, which has a limit even in a file.
pub fn table_width() -> usize {
    width(&Term::stdout()).unwrap_or(160)
}

/// Lines of at most `room` columns. A longer word stays whole, since it may be a path to copy.
pub fn wrap(text: &str, room: usize) -> Vec<String> {
    // A single word always counts as fitting, so it is never broken.
    text::wrap(text, room as f64, |line| if line.contains(' ') { width_of(line) as f64 } else { 0.0 })
}

/// `text` with each line that is too wide for `stream` wrapped at its own indentation.
pub fn fit(text: &str, stream: &Term) -> String {
    let Some(screen) = width(stream) else { return text.into() };
    let fitted = text.split('\n').map(|line| {
        if width_of(line) <= screen {
            return line.into();
        }
        let indent = &line[..line.len() - line.trim_start_matches(' ').len()];
        let room = screen.min(PROSE_WIDTH).saturating_sub(indent.len());
        indent.to_string() + &wrap(line, room).join(&format!("\n{indent}"))
    });
    join(fitted, "\n")
}

/// As many whole words of `text` as fit, with an ellipsis if some do not.
pub fn shorten(text: &str, room: usize) -> String {
    match &wrap(text, room.saturating_sub(2))[..] {
        [first, _, ..] if width_of(text) > room => format!("{first} …"),
        _ => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_word_is_ever_broken() {
        assert_eq!(wrap("a bb ccccccc d", 4), ["a bb", "ccccccc", "d"]);
        assert_eq!(
            [13, 12, 3].map(|room| shorten("one two three", room)),
            ["one two three", "one two …", "one …"]
        );
    }
}
