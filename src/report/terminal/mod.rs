//! Findings as text for a terminal. Colour is dropped off a terminal and under `NO_COLOR`.

mod columns;
mod screen;
mod verdicts;

use console::{Style, Term, measure_text_width, style};
use indexmap::{IndexMap, IndexSet};

use self::screen::{PROSE_WIDTH, table_width, wrap};
pub use self::{
    screen::{fit, width},
    verdicts::{in_brief, robustness, scoreboard},
};
use super::{grid::Grid, join, scoreboard as counts};
use crate::{
    Basis,
    analysis::{
        findings::{Caveat, Findings, ShownTable},
        robustness::Robustness,
    },
    text::plain,
};

const MAX_ROWS: usize = 60;

/// The title, the table, its caption and its notes.
pub fn table(shown: &ShownTable) -> String {
    let mut grid = Grid::new(shown, MAX_ROWS);
    if shown.heading.name != "summary" {
        grid.drop_blank_columns(shown);
    }
    let mut lines = paragraph("", &shown.heading.title_or_name(), &Style::new().bold());
    lines.extend(columns::lines(&grid, table_width()));
    for note in [&shown.heading.caption].into_iter().chain(&grid.notes) {
        lines.extend(paragraph("", note, &Style::new().dim()));
    }
    lines.join("\n")
}

/// Everything that a spec came to, with what matters most at the end. Unless `verbose`, a verdict takes one line.
pub fn findings(findings: &Findings, study: Option<&Robustness>, verbose: bool) -> String {
    let mut blocks = vec![paragraph("", &findings.title, &Style::new().bold().underlined()).join("\n")];
    // How a file was read is shown before anything runs.
    let is_reading = |caveat: &Caveat| findings.imports.iter().any(|import| import.file == caveat.subject);
    blocks.push(caveats(&Vec::from_iter(findings.caveats.iter().filter(|own| !is_reading(own))), verbose));
    blocks.extend(study.map(robustness));
    blocks.extend(findings.tables.iter().filter(|shown| shown.print).map(table));
    // A comparison leaves the paper's verdicts as they were, and they would bury its own result.
    let entries =
        counts::entries(if findings.conclusions.is_empty() { &findings.verdicts } else { &[] }, study);
    if verbose {
        blocks.extend(verdicts::sections(&entries));
    } else {
        blocks.push(in_brief("Verdicts", &entries));
    }
    blocks.push(paragraph("", &counts::firmness_sentence(&entries), &Style::new()).join("\n"));
    let fitted = |sentence: &String| fit(&plain(sentence), &Term::stdout());
    // The last ones say what the comparison leaves out.
    let (pairs, last) = findings.conclusions.split_at(findings.conclusions.len().saturating_sub(3));
    let shown = if verbose || pairs.len() < MAX_ROWS { pairs.len() } else { MAX_ROWS / 2 };
    blocks.extend(pairs[..shown].iter().map(fitted));
    if shown < pairs.len() {
        blocks.push(fitted(&format!("… and {} more in compare_conclusions.csv.", pairs.len() - shown)));
    }
    blocks.extend(last.iter().map(fitted));
    joined(blocks)
}

/// Unless `verbose`, a line for each basis names what has it.
fn caveats(caveats: &[&Caveat], verbose: bool) -> String {
    let (whole, named): (Vec<_>, Vec<_>) =
        caveats.iter().copied().partition(|caveat| verbose || caveat.is_notice());
    let mut subjects = IndexMap::<&str, IndexSet<&str>>::new();
    for caveat in named.into_iter().filter(|caveat| caveat.basis > Basis::Original) {
        subjects.entry(caveat.basis.name()).or_default().insert(&caveat.subject);
    }
    let named = subjects.into_iter().map(|(basis, subjects)| (basis, join(subjects, ", ")));
    let label = |caveat: &Caveat| if caveat.basis == Basis::Original { "note" } else { caveat.basis.name() };
    let whole =
        whole.into_iter().map(|caveat| (label(caveat), format!("{}: {}", caveat.subject, caveat.note)));
    let items: Vec<(&str, String)> = named.chain(whole).collect();
    let width = items.iter().map(|(basis, _)| basis.len()).max().unwrap_or(0);
    let lines = items.iter().flat_map(|(basis, text)| {
        paragraph(&format!("  {}  ", style(pad(basis, width)).yellow()), text, &Style::new())
    });
    section("What the numbers rest on", lines)
}

/// The blocks that are not empty, with a blank line between them.
fn joined(blocks: impl IntoIterator<Item = String>) -> String {
    join(blocks.into_iter().filter(|block| !block.is_empty()), "\n\n")
}

/// `lines` under a title, or nothing if there are none.
fn section(title: &str, lines: impl IntoIterator<Item = String>) -> String {
    let body: String = lines.into_iter().map(|line| format!("\n{line}")).collect();
    if body.is_empty() { body } else { paragraph("", title, &Style::new().bold()).join("\n") + &body }
}

/// `text` wrapped so that it hangs to the right of `lead`.
fn paragraph(lead: &str, text: &str, look: &Style) -> Vec<String> {
    let indent = " ".repeat(measure_text_width(lead));
    let room = table_width().min(PROSE_WIDTH).saturating_sub(indent.len()).max(24);
    let line =
        |(number, line)| format!("{}{}", if number == 0 { lead } else { &indent }, look.apply_to(line));
    wrap(&plain(text), room).into_iter().enumerate().map(line).collect()
}

fn pad(text: &str, width: usize) -> String {
    console::pad_str(text, width, console::Alignment::Left, None).into()
}
