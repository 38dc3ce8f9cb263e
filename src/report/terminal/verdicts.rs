//! Verdicts for a terminal: each claim with its evidence, its robustness, and the scoreboard.

use console::{Style, StyledObject, Term, measure_text_width, style};

use super::{columns, joined, pad, paragraph, screen, section};
use crate::{
    analysis::{
        findings::{Judgement, Verdict},
        robustness::Robustness,
    },
    report::{
        grid::{Column, Grid, GridCell},
        join,
        robustness::{Firmness, design_sentences, spreads},
        scoreboard::{self, Entry, FURTHER, Group, REVERSED},
        sorted,
    },
    text::{count, plain},
};

/// A section for each group of claims.
pub fn sections(entries: &[Entry]) -> [String; 5] {
    let id_width = id_width(entries.iter().map(|entry| entry.judgement));
    Group::ALL.map(|group| {
        let entries = group.among(entries);
        let claims = Vec::from_iter(entries.iter().flat_map(|entry| judgement(entry, id_width)));
        match group {
            Group::Further if !claims.is_empty() => {
                section(group.title(), [paragraph("  ", FURTHER, &Style::new().dim()), claims].concat())
            }
            Group::Further | Group::Untested => section(group.title(), claims),
            _ => section(&format!("{}: {}", group.title(), scoreboard::summary(&entries)), claims),
        }
    })
}

/// A line for each claim: the paper's under `title`, and then our own questions.
pub fn in_brief(title: &str, entries: &[Entry]) -> String {
    let id_width = id_width(entries.iter().map(|entry| entry.judgement));
    let words = |entry: &Entry| {
        let claim = entry.judgement;
        let doubts = join(claim.doubtful_basis().map(String::from).into_iter().chain(warnings(entry)), "; ");
        let basis = if doubts.is_empty() { doubts } else { format!(" ({doubts})") };
        format!("{} {}{basis}", claim.verdict.symbol(), claim.answer().unwrap_or(claim.verdict.name()))
    };
    let lines = |entries: Vec<Entry>| -> Vec<String> {
        let width = entries.iter().map(|entry| measure_text_width(&words(entry))).max().unwrap_or(0);
        let line = |entry @ &Entry { judgement: claim, .. }: &Entry| {
            let id = style(pad(&plain(&claim.id), id_width)).bold();
            let lead = format!("  {id}  {}  ", coloured(pad(&words(entry), width), claim));
            let room = screen::width(&Term::stdout()).unwrap_or(usize::MAX);
            let statement =
                screen::shorten(&plain(&claim.claim), room.saturating_sub(measure_text_width(&lead)));
            (lead + &statement).trim_end().into()
        };
        entries.iter().map(line).collect()
    };
    let ours = "Our own questions, which count neither for nor against the paper";
    joined([
        section(title, lines(scoreboard::scored(entries))),
        section(ours, lines(Group::Further.among(entries))),
    ])
}

/// The count of each verdict by paper and group, and then a line on what each verdict means.
pub fn scoreboard(papers: &[(String, Vec<Entry>)]) -> String {
    let all: Vec<Entry> = papers.iter().flat_map(|(_, entries)| entries.clone()).collect();
    let meanings = Verdict::ALL.into_iter().flat_map(|verdict| {
        let name = tint(verdict).apply_to(format!("{} {:14}", verdict.symbol(), verdict.name()));
        paragraph(&format!("  {name}  "), verdict.gloss(), &Style::new())
    });
    let table = columns::lines(&counts(papers, &all), screen::table_width());
    joined([
        section("Scoreboard of the papers' own claims", table),
        join(meanings, "\n"),
        paragraph("", &scoreboard::firmness_sentence(&all), &Style::new()).join("\n"),
    ])
}

fn counts(papers: &[(String, Vec<Entry>)], all: &[Entry]) -> Grid {
    let firmness = scoreboard::firmness_columns(all).iter().map(|(own, _)| own.name());
    let headings = Verdict::ALL.map(Verdict::symbol).into_iter().chain(firmness);
    let mut columns = vec![Column::of_texts("paper", Vec::new()), Column::of_texts("claims", Vec::new())];
    columns.extend(headings.map(|heading| Column::of_numbers(heading, Vec::new())));
    let cell = |count: Option<usize>| GridCell {
        is_repeat: count.unwrap_or(0) == 0,
        ..GridCell::of(scoreboard::cell(count))
    };
    let by_paper = papers.iter().map(|(paper, entries)| (plain(paper), scoreboard::rows(entries, all)));
    for (mut name, rows) in by_paper.chain([("all".into(), scoreboard::totals(all))]) {
        for (group, counts) in rows {
            let names = [GridCell::of(std::mem::take(&mut name)), GridCell::of(group)];
            let cells = names.into_iter().chain(counts.into_iter().map(cell));
            columns.iter_mut().zip(cells).for_each(|(column, cell)| column.cells.push(cell));
        }
    }
    Grid { columns, ..Grid::default() }
}

/// The design, then for each claim whether its verdict is firm, and why.
pub fn robustness(study: &Robustness) -> String {
    let quote = &|reading: &str| format!("`{reading}`");
    let tested = spreads(study).filter(|spread| spread.written.verdict != Verdict::Untestable);
    let spreads = sorted(tested, |spread| Group::of(spread.written) == Group::Further);
    let id_width = id_width(spreads.iter().map(|spread| spread.written));
    let design = study.design.as_ref().map(|design| design_sentences(design, &study.readings, quote));
    let mut lines = paragraph("  ", &design.unwrap_or_default(), &Style::new().dim());
    for spread in &spreads {
        let mark = match spread.firmness() {
            Some(Firmness::Firm) => "Firm. ",
            Some(Firmness::DependsOnReading) => "Depends on a reading. ",
            Some(Firmness::DependsOnSeed) => "Depends on the seed. ",
            None => "",
        };
        let mark = spread.reversal(quote).map_or(mark.into(), |reversal| reversal + " ");
        let text = format!("{mark}{}", spread.sentences(quote));
        lines.extend(paragraph(&lead(spread.written, id_width), &text, &Style::new()));
    }
    let readings = count(study.readings.len() - study.seeds.len(), "reading");
    section(&format!("Robustness over {readings}, the spec as written included"), lines)
}

/// What must stand on a verdict's own line.
fn warnings(entry: &Entry) -> impl Iterator<Item = String> + use<> {
    entry.is_reversed.then(|| REVERSED.into()).into_iter().chain(entry.judgement.weakness())
}

fn judgement(entry: &Entry, id_width: usize) -> Vec<String> {
    let claim = entry.judgement;
    let lead = lead(claim, id_width);
    let indent = " ".repeat(measure_text_width(&lead));
    let warnings: String = warnings(entry).map(|words| format!("({words}) ")).collect();
    let statement = warnings + if claim.claim.is_empty() { "-" } else { &claim.claim };
    let mut lines = paragraph(&lead, &statement, &Style::new());
    lines.extend(paragraph(&indent, &format!("{} {}", claim.reason, claim.grounds()), &Style::new().dim()));
    lines
}

fn id_width<'a>(claims: impl IntoIterator<Item = &'a Judgement>) -> usize {
    claims.into_iter().map(|claim| measure_text_width(&plain(&claim.id))).max().unwrap_or(0)
}

/// A claim's id and verdict, as wide as those of the other claims.
fn lead(claim: &Judgement, id_width: usize) -> String {
    let words = claim.answer().unwrap_or(claim.verdict.name());
    let verdict = coloured(format!("{} {words:14}", claim.verdict.symbol()), claim);
    format!("  {}  {verdict}  ", style(pad(&plain(&claim.id), id_width)).bold())
}

/// An answer to our own question has no colour.
fn coloured(words: String, claim: &Judgement) -> StyledObject<String> {
    if claim.answer().is_some() { style(words).bold() } else { tint(claim.verdict).apply_to(words) }
}

fn tint(verdict: Verdict) -> Style {
    let bold = Style::new().bold();
    match verdict {
        Verdict::Reproduced => bold.green(),
        Verdict::Consistent => bold.blue(),
        Verdict::NotReproduced => bold.red(),
        Verdict::NotAttained => bold.magenta(),
        Verdict::Inconclusive => bold.yellow(),
        Verdict::Untestable => bold.dim(),
    }
}
