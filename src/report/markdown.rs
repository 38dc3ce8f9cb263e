//! Tables in GitHub's Markdown.

use super::grid::{Column, Grid, GridCell};
use crate::{analysis::findings::ShownTable, report::join, text::plain};

/// The whole table, under its title.
pub fn table(shown: &ShownTable) -> String {
    let title = format!("**{}**", escape(&shown.heading.title_or_name()));
    let blocks = [title, grid(&Grid::new(shown, usize::MAX)), escape(&shown.heading.caption)];
    blocks.join("\n\n").trim_end().to_string() + "\n"
}

pub(super) fn grid(grid: &Grid) -> String {
    let line = |text: &dyn Fn(&Column) -> String| row(grid.columns.iter().map(text));
    let mut lines = vec![
        line(&|column| match &column.group {
            Some((_, quantity)) => format!("{}, {}", escape(quantity), escape(&column.heading)),
            None => escape(&column.heading),
        }),
        line(&|column| if column.is_numeric { "--:" } else { "---" }.into()),
    ];
    lines.extend((0..grid.height()).map(|position| line(&|column| cell(&column.cells[position]))));
    lines.extend(grid.notes.iter().map(|note| format!("\n{}", escape(note))));
    lines.join("\n")
}

pub(super) fn row(cells: impl IntoIterator<Item = String>) -> String {
    format!("| {} |", join(cells, " | "))
}

fn cell(cell: &GridCell) -> String {
    match cell.interval.as_str() {
        "" => escape(&cell.text),
        // Spaces that do not break keep a number and its interval on one line.
        interval => format!("{} {interval}", cell.text).replace(' ', "\u{a0}"),
    }
}

/// Text that stays text, in a paragraph, a heading or a cell.
pub fn escape(text: &str) -> String {
    let letters: Vec<char> = plain(text).chars().collect();
    let is_word = |position: usize| letters.get(position).is_some_and(|letter| letter.is_alphanumeric());
    let leading_digits = letters.iter().take_while(|letter| letter.is_ascii_digit()).count();
    let mut escaped = String::new();
    for (position, &letter) in letters.iter().enumerate() {
        let is_markup = match letter {
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '&' | '~' | '$' | '#' => true,
            // Inside a word, an underscore starts no emphasis.
            '_' => !(position > 0 && is_word(position - 1) && is_word(position + 1)),
            // At the start of a line, these would begin a list or a rule.
            '-' | '+' | '=' => position == 0 && !is_word(1),
            '.' | ')' => position > 0 && position == leading_digits && !is_word(position + 1),
            _ => false,
        };
        if is_markup {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_is_escaped_and_ordinary_text_left_readable() {
        assert_eq!(escape("<b>|[a](b) *x* _y_\n# z"), r"\<b\>\|\[a\](b) \*x\* \_y\_ \# z");
        assert_eq!(["- item", "12. item"].map(escape), [r"\- item", r"12\. item"]);
        assert_eq!(["g1_fitted", "-2.5", "12.5"].map(escape), ["g1_fitted", "-2.5", "12.5"]);
    }
}
