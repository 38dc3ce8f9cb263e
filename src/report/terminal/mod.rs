//! Findings as text for a terminal. Colour is dropped off a terminal and under `NO_COLOR`.

mod columns;

use console::{Style, Term, measure_text_width, style};

use super::{
    grid::{Cell, Column, Grid},
    robustness::spreads,
};
use crate::{
    analysis::findings::{Findings, Judgement, Robustness, ShownTable, Verdict},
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
    let id_width = id_width(&findings.verdicts);
    blocks.push(section("Verdicts", findings.verdicts.iter().flat_map(|claim| judgement(claim, id_width))));
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n\n")
}

/// The count of each verdict by paper, then the claims that are not reproduced.
pub fn scoreboard(papers: &[(String, Vec<Judgement>)]) -> String {
    let column = |heading: &str, counts: &dyn Fn(&Judgement) -> bool| {
        let mut tally: Vec<usize> =
            papers.iter().map(|(_, claims)| claims.iter().filter(|claim| counts(claim)).count()).collect();
        tally.push(tally.iter().sum());
        let cells = tally.iter().map(|count| Cell { is_repeat: *count == 0, ..Cell::of(count.to_string()) });
        Column { heading: heading.into(), is_numeric: true, cells: cells.collect(), ..Column::default() }
    };
    let names = papers.iter().map(|(paper, _)| plain(paper)).chain(["all".into()]);
    let mut columns = vec![
        Column { heading: "paper".into(), cells: names.map(Cell::of).collect(), ..Column::default() },
        column("claims", &|_| true),
    ];
    columns.extend(Verdict::ALL.map(|verdict| column(verdict.name(), &|claim| claim.verdict == verdict)));
    let grid = Grid { columns, height: papers.len() + 1, notes: Vec::new() };
    let board = section("Scoreboard", columns::lines(&grid, screen_width()));

    let name_width = papers.iter().map(|(paper, _)| measure_text_width(&plain(paper))).max().unwrap_or(0);
    let failures = papers.iter().flat_map(|(paper, claims)| {
        let failed = claims.iter().filter(|claim| claim.verdict == Verdict::NotReproduced);
        let ids: Vec<&str> = failed.map(|claim| claim.id.as_str()).collect();
        paragraph(&format!("  {}  ", pad(&plain(paper), name_width)), &ids.join(", "), &Style::new())
    });
    format!("{board}\n\n{}", section("Not reproduced", failures)).trim_end().into()
}

/// A line for each claim: "holds in 7 of 9; flips with `ties: strict`".
pub fn robustness(robustness: &Robustness) -> String {
    let id_width = id_width(spreads(robustness).map(|spread| spread.written));
    let lines = spreads(robustness).flat_map(|spread| {
        let sentence = spread.sentence(|reading| format!("`{reading}`"));
        paragraph(&lead(spread.written, id_width), &sentence, &Style::new())
    });
    let readings = text::count(robustness.readings.len(), "reading");
    section(&format!("Robustness over {readings}, the spec as written included"), lines)
}

fn judgement(claim: &Judgement, id_width: usize) -> Vec<String> {
    let lead = lead(claim, id_width);
    let indent = " ".repeat(measure_text_width(&lead));
    let mut lines = paragraph(&lead, if claim.claim.is_empty() { "-" } else { &claim.claim }, &Style::new());
    let facts: Vec<String> = claim.facts().iter().map(|(name, text)| format!("{name} {text}")).collect();
    lines.extend(paragraph(&indent, &facts.join(" · "), &Style::new().cyan()));
    lines.extend(paragraph(&indent, &claim.reason, &Style::new().dim()));
    lines
}

fn id_width<'a>(claims: impl IntoIterator<Item = &'a Judgement>) -> usize {
    claims.into_iter().map(|claim| measure_text_width(&plain(&claim.id))).max().unwrap_or(0)
}

/// A claim's id and verdict, as wide as those of the other claims.
fn lead(claim: &Judgement, id_width: usize) -> String {
    let verdict = style(format!("{} {:14}", claim.verdict.symbol(), claim.verdict.name())).bold();
    let verdict = match claim.verdict {
        Verdict::Reproduced => verdict.green(),
        Verdict::Consistent => verdict.blue(),
        Verdict::NotReproduced => verdict.red(),
        Verdict::NotAttained => verdict.magenta(),
        Verdict::Inconclusive => verdict.yellow(),
        Verdict::Untestable => verdict.dim(),
    };
    format!("  {}  {verdict}  ", style(pad(&plain(&claim.id), id_width)).bold())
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
