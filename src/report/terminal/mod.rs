//! Findings as text for a terminal. Colour is dropped off a terminal and under `NO_COLOR`.

mod columns;
mod verdicts;

use console::{Style, Term, measure_text_width, style};

pub use self::verdicts::{robustness, scoreboard};
use super::grid::Grid;
use crate::{
    analysis::findings::{Findings, ShownTable},
    text::{self, plain},
};

const MAX_ROWS: usize = 60;
/// Sentences are hard to read in longer lines than this.
const PROSE_WIDTH: usize = 110;

/// The title, the table, its caption and its notes.
pub fn table(shown: &ShownTable) -> String {
    let grid = Grid::new(shown, MAX_ROWS);
    let mut lines = paragraph("", &shown.heading.title_or_name(), &Style::new().bold());
    lines.extend(columns::lines(&grid, screen_width()));
    for note in [&shown.heading.caption].into_iter().chain(&grid.notes) {
        lines.extend(paragraph("", note, &Style::new().dim()));
    }
    lines.join("\n")
}

/// The title, the tables marked for printing, the caveats and the verdicts.
pub fn findings(findings: &Findings) -> String {
    let mut blocks = vec![paragraph("", &findings.title, &Style::new().bold().underlined()).join("\n")];
    blocks.extend(findings.tables.iter().filter(|shown| shown.print).map(table));
    let caveats = findings.caveats.iter().flat_map(|caveat| {
        let lead = format!("  {}  ", style(format!("{:9}", caveat.basis.name())).yellow());
        paragraph(&lead, &format!("{}: {}", caveat.subject, caveat.note), &Style::new())
    });
    blocks.push(section("What the numbers rest on", caveats));
    blocks.extend(verdicts::sections(&findings.verdicts));
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n\n")
}

/// `lines` under a title, or nothing if there are none.
fn section(title: &str, lines: impl IntoIterator<Item = String>) -> String {
    let body: String = lines.into_iter().map(|line| format!("\n{line}")).collect();
    if body.is_empty() { body } else { format!("{}{body}", style(title).bold()) }
}

/// `text` wrapped so that it hangs to the right of `lead`.
fn paragraph(lead: &str, text: &str, look: &Style) -> Vec<String> {
    let indent = " ".repeat(measure_text_width(lead));
    let room = screen_width().min(PROSE_WIDTH).saturating_sub(indent.len()).max(24);
    let lines = wrap(&plain(text), room).into_iter().enumerate();
    lines
        .map(|(number, line)| format!("{}{}", if number == 0 { lead } else { &indent }, look.apply_to(line)))
        .collect()
}

fn wrap(text: &str, room: usize) -> Vec<String> {
    text::wrap(text, room as f64, |text| measure_text_width(text) as f64)
}

fn pad(text: &str, width: usize) -> String {
    console::pad_str(text, width, console::Alignment::Left, None).into()
}

/// The terminal's width; off a terminal, `COLUMNS` or enough for most tables.
fn screen_width() -> usize {
    let measured = Term::stdout().size_checked().map(|(_, columns)| usize::from(columns));
    measured.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok()).unwrap_or(160).max(40)
}
