//! The report in Markdown, for reading on a code host.

use super::{
    MARK,
    outline::{self, BASES, Chapter, Claim, INTERVALS, Picture, Spec, TITLE, spelled},
};
use crate::{
    analysis::findings::Verdict,
    report::{
        grid::Grid,
        markdown::{self, escape, row},
    },
    text::plain,
};

const MAX_ROWS: usize = 48;

pub fn page(chapters: &[Chapter]) -> String {
    let mut blocks = vec![MARK.into(), format!("# {TITLE}")];
    blocks.push(format!(
        "{} {INTERVALS} `index.html` is the same report as a web page.",
        outline::headline(chapters)
    ));
    blocks.extend(scoreboard(&outline::scored(chapters)));
    blocks.extend(chapters.iter().flat_map(chapter));
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n\n") + "\n"
}

fn scoreboard(chapters: &[&Chapter]) -> Vec<String> {
    if chapters.is_empty() {
        return Vec::new();
    }
    let counts = |name: String, chapters: &[&Chapter]| {
        row([name].into_iter().chain(outline::tally(chapters).map(|number| number.to_string())))
    };
    let mut lines = vec![
        row(["paper".into()].into_iter().chain(Verdict::ALL.map(badge))),
        row(["---"].into_iter().chain(["--:"; 6]).map(String::from)),
    ];
    for chapter in chapters {
        let name =
            format!("[{}](#{}): {}", escape(&chapter.paper.id), chapter.anchor(), escape(chapter.title()));
        lines.push(counts(name, &[chapter]));
    }
    lines.push(counts("**all**".into(), chapters));
    let meanings = list(Verdict::ALL.map(|verdict| format!("**{}**: {}", badge(verdict), verdict.meaning())));
    vec![
        "## Scoreboard".into(),
        lines.join("\n"),
        escape(&outline::robustness_line(chapters)),
        meanings,
        BASES.into(),
    ]
}

fn badge(verdict: Verdict) -> String {
    format!("{} {}", verdict.symbol(), spelled(verdict))
}

fn chapter(chapter: &Chapter) -> Vec<String> {
    let titled =
        |title: &str, body: String| if body.is_empty() { body } else { format!("### {title}\n\n{body}") };
    let mut blocks = vec![
        heading("##", &chapter.anchor(), chapter.title()),
        escape(&chapter.paper.citation),
        list(chapter.specs.iter().map(spec_link)),
        titled("Claims", list(chapter.claims().iter().map(claim))),
    ];
    blocks.extend(chapter.specs.iter().flat_map(spec));
    blocks.push(titled("Errata", list(chapter.errata().into_iter().map(escape))));
    blocks
}

fn claim(Claim { judgement, spec, spread }: &Claim) -> String {
    let facts: Vec<String> =
        judgement.facts().iter().map(|(name, text)| format!("*{name}* {}", escape(text))).collect();
    let mut lines = vec![
        format!("**{} {}.** {}", escape(&judgement.id), badge(judgement.verdict), escape(&judgement.claim)),
        facts.join(" · "),
        escape(&judgement.reason),
    ];
    lines.extend(spread.iter().map(|spread| format!("Across readings it {}.", spread.sentence(code))));
    lines.push(format!("{}: {}", spec_link(spec), code(&spec.command())));
    lines.retain(|line| !line.is_empty());
    lines.join("\n  - ")
}

fn spec(spec: &Spec) -> Vec<String> {
    let index = &spec.stored.index;
    let caveats = index.caveats.iter().map(|caveat| {
        format!("**{}** {}: {}", caveat.basis.name(), escape(&caveat.subject), escape(&caveat.note))
    });
    let mut blocks = vec![
        heading("###", &spec.anchor(), &spec.title()),
        escape(spec.about()),
        list(index.conclusions.iter().map(|sentence| escape(sentence))),
        code(&spec.command()),
        list(caveats),
    ];
    let (printed, linked): (Vec<_>, Vec<_>) = spec.tables.iter().partition(|shown| shown.print);
    for shown in printed {
        blocks.push(format!("**{}**", escape(&shown.heading.title_or_name())));
        blocks.push(markdown::grid(&Grid::new(shown, MAX_ROWS)));
        blocks.push(footnote(spec, &shown.heading.caption, &spec.downloads(shown)));
    }
    blocks.extend(spec.figures.iter().map(|figure| picture(spec, figure)));
    if let Some(chart) = &spec.robustness_chart {
        blocks.extend([picture(spec, chart), code(&spec.robustness_command())]);
    }
    if !linked.is_empty() {
        let files: Vec<String> = linked.iter().flat_map(|shown| spec.downloads(shown)).collect();
        blocks.push(footnote(spec, "Further tables:", &files));
    }
    blocks
}

fn picture(spec: &Spec, picture: &Picture) -> String {
    let footnote = footnote(spec, &picture.caption, &picture.downloads);
    format!("![{}]({})\n\n{footnote}", escape(&picture.title), spec.link(&picture.file))
}

fn footnote(spec: &Spec, text: &str, files: &[String]) -> String {
    let links: Vec<String> =
        files.iter().map(|file| format!("[{}]({})", escape(file), spec.link(file))).collect();
    format!("{} {}", escape(text), links.join(" · ")).trim().into()
}

fn heading(level: &str, anchor: &str, title: &str) -> String {
    format!("<a id=\"{anchor}\"></a>\n\n{level} {}", escape(title))
}

fn spec_link(spec: &Spec) -> String {
    format!("[{}](#{})", escape(&spec.title()), spec.anchor())
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().map(|item| format!("- {item}")).collect::<Vec<_>>().join("\n")
}

/// A code span, within more backticks than `text` has in a row.
fn code(text: &str) -> String {
    match text.split(|letter| letter != '`').map(str::len).max() {
        Some(longest @ 1..) => format!("{0} {1} {0}", "`".repeat(longest + 1), plain(text)),
        _ => format!("`{}`", plain(text)),
    }
}
