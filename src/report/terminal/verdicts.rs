//! Verdicts for a terminal: each claim with its evidence, its robustness, and the scoreboard.

use console::{Style, measure_text_width, style};

use super::{columns, pad, paragraph, screen_width, section};
use crate::{
    analysis::{
        findings::{Judgement, Verdict},
        robustness::Robustness,
    },
    report::{
        grid::{Cell, Column, Grid},
        robustness::{Firmness, design_sentences, spreads},
        scoreboard::{self, Entry, FIRMNESS, FURTHER, Group},
    },
    text::{count, plain},
};

/// A section for each group of claims.
pub fn sections(verdicts: &[Judgement]) -> [String; 5] {
    let (entries, id_width) = (scoreboard::entries(verdicts, None), id_width(verdicts));
    Group::ALL.map(|group| {
        let entries = group.among(&entries);
        let claims = entries.iter().flat_map(|entry| judgement(entry.judgement, id_width));
        match group {
            Group::Further => further(claims),
            Group::Untested => section(group.title(), claims),
            _ => section(&format!("{}: {}", group.title(), scoreboard::summary(&entries)), claims),
        }
    })
}

/// The count of each verdict by paper and group, then the claims that fail, then our own questions.
pub fn scoreboard(papers: &[(String, Vec<Entry>)]) -> String {
    let all: Vec<Entry> = papers.iter().flat_map(|(_, entries)| entries.clone()).collect();
    let name_width = papers.iter().map(|(paper, _)| measure_text_width(&plain(paper))).max().unwrap_or(0);
    let by_paper = |describe: &dyn Fn(&Judgement) -> Option<String>| -> Vec<String> {
        let lines = papers.iter().flat_map(|(paper, entries)| {
            let claims: Vec<String> = entries.iter().filter_map(|entry| describe(entry.judgement)).collect();
            paragraph(&format!("  {}  ", pad(&plain(paper), name_width)), &claims.join(", "), &Style::new())
        });
        lines.collect()
    };
    let with = |verdict: Verdict| {
        by_paper(&|claim| {
            (claim.verdict == verdict && Group::of(claim) != Group::Further).then(|| claim.id.clone())
        })
    };
    let blocks = [
        section(
            "Scoreboard of the papers' own claims",
            columns::lines(&counts(papers, &all), screen_width()),
        ),
        paragraph("", &scoreboard::firmness_sentence(&all), &Style::new()).join("\n"),
        section("Not reproduced", with(Verdict::NotReproduced)),
        section(
            "Not attained on a stand-in or a fitted choice, which refutes nothing",
            with(Verdict::NotAttained),
        ),
        further(by_paper(&|claim| Some(format!("{} {}", claim.id, claim.answer()?)))),
    ];
    blocks.into_iter().filter(|block| !block.is_empty()).collect::<Vec<_>>().join("\n\n")
}

fn counts(papers: &[(String, Vec<Entry>)], all: &[Entry]) -> Grid {
    let (mut names, mut rows) = (Vec::new(), Vec::new());
    let by_paper = papers.iter().map(|(paper, entries)| {
        let groups = scoreboard::rows(entries).into_iter();
        (plain(paper), groups.map(|(group, entries)| (group.name(), entries)).collect())
    });
    for (mut name, groups) in by_paper.chain([("all".into(), scoreboard::totals(all))]) {
        names.extend(groups.iter().map(|_| Cell::of(std::mem::take(&mut name))));
        rows.extend(groups);
    }
    let text = |heading: &str, cells| Column { heading: heading.into(), cells, ..Column::default() };
    let column = |heading: &str, count: &dyn Fn(&[Entry]) -> Option<usize>| {
        let tally = rows.iter().map(|(_, entries)| count(entries));
        let cells = tally
            .map(|count| Cell { is_repeat: count.unwrap_or(0) == 0, ..Cell::of(scoreboard::cell(count)) });
        Column { is_numeric: true, ..text(heading, cells.collect()) }
    };
    let groups = rows.iter().map(|(group, _)| Cell::of(group.to_string())).collect();
    let mut columns = vec![text("paper", names), text("claims", groups)];
    for (position, verdict) in Verdict::ALL.iter().enumerate() {
        columns.push(column(verdict.name(), &|entries| Some(scoreboard::tally(entries)[position])));
    }
    for firmness in FIRMNESS.into_iter().filter(|_| scoreboard::shows_firmness(all)) {
        columns.push(column(firmness.name(), &|entries| scoreboard::count_of(entries, firmness)));
    }
    Grid { columns, height: rows.len(), notes: Vec::new() }
}

/// The design, then for each claim whether its verdict is firm, and why.
pub fn robustness(study: &Robustness) -> String {
    let quote = &|reading: &str| format!("`{reading}`");
    let mut spreads: Vec<_> =
        spreads(study).filter(|spread| spread.written.verdict != Verdict::Untestable).collect();
    spreads.sort_by_key(|spread| Group::of(spread.written) == Group::Further);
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
        let text = format!("{mark}{}", spread.sentences(quote));
        lines.extend(paragraph(&lead(spread.written, id_width), &text, &Style::new()));
    }
    let readings = count(study.readings.len() - study.seeds.len(), "reading");
    section(&format!("Robustness over {readings}, the spec as written included"), lines)
}

/// Our own questions under their title and a warning, or nothing if there are none.
fn further(lines: impl IntoIterator<Item = String>) -> String {
    let mut lines = lines.into_iter().peekable();
    let warning = lines.peek().map(|_| paragraph("  ", FURTHER, &Style::new().dim())).unwrap_or_default();
    section(Group::Further.title(), warning.into_iter().chain(lines))
}

fn judgement(claim: &Judgement, id_width: usize) -> Vec<String> {
    let lead = lead(claim, id_width);
    let indent = " ".repeat(measure_text_width(&lead));
    let mut lines = paragraph(&lead, if claim.claim.is_empty() { "-" } else { &claim.claim }, &Style::new());
    lines.extend(paragraph(&indent, &format!("{} {}", claim.reason, claim.grounds()), &Style::new().dim()));
    lines
}

fn id_width<'a>(claims: impl IntoIterator<Item = &'a Judgement>) -> usize {
    claims.into_iter().map(|claim| measure_text_width(&plain(&claim.id))).max().unwrap_or(0)
}

/// A claim's id and verdict, as wide as those of the other claims.
fn lead(claim: &Judgement, id_width: usize) -> String {
    let words = claim.answer().unwrap_or(claim.verdict.name());
    let verdict = style(format!("{} {words:14}", claim.verdict.symbol())).bold();
    let verdict = match claim.verdict {
        _ if claim.answer().is_some() => verdict,
        Verdict::Reproduced => verdict.green(),
        Verdict::Consistent => verdict.blue(),
        Verdict::NotReproduced => verdict.red(),
        Verdict::NotAttained => verdict.magenta(),
        Verdict::Inconclusive => verdict.yellow(),
        Verdict::Untestable => verdict.dim(),
    };
    format!("  {}  {verdict}  ", style(pad(&plain(&claim.id), id_width)).bold())
}
