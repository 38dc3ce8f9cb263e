//! The report in Markdown, for reading on a code host.

use super::{
    MARK,
    digest::{self, Digest},
    outline::{self, BASES, Chapter, Claim, INTERVALS, KINDS, Picture, Spec, TITLE},
};
use crate::{
    analysis::findings::Verdict,
    report::{
        grid::Grid,
        join,
        markdown::{self, escape, row},
        robustness::Firmness,
        scoreboard::{self, FURTHER, Group, REVERSED},
    },
    text::plain,
};

const MAX_ROWS: usize = 48;

pub fn page(chapters: &[Chapter]) -> String {
    let headline = outline::headline(chapters);
    let lead = format!("{headline} {INTERVALS} `index.html` is the same report as web pages.");
    let mut blocks = vec![MARK.into(), format!("# {TITLE}"), lead];
    let digests =
        chapters.iter().flat_map(|chapter| digest::of(chapter).into_iter().map(move |own| (chapter, own)));
    let in_brief: Vec<String> = digests.flat_map(|(chapter, digest)| findings(chapter, &digest)).collect();
    blocks.extend((!in_brief.is_empty()).then(|| "## In brief".into()).into_iter().chain(in_brief));
    blocks.extend(scoreboard(chapters));
    blocks.extend(chapters.iter().flat_map(chapter));
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n\n") + "\n"
}

/// Nothing, unless there are verdicts on a paper's claims.
fn findings(chapter: &Chapter, digest: &Digest) -> Vec<String> {
    if digest.claims.is_empty() || digest.is_further() {
        return Vec::new();
    }
    let anchor = digest.spec.map_or_else(|| chapter.anchor(), Spec::anchor);
    let title = format!("**[{}](#{anchor})**", escape(&digest.title));
    let notices = list(digest.notices().iter().map(|notice| escape(notice)));
    if let Some((central, summary)) = chapter.answer() {
        let doubts: String = central.qualifiers().iter().map(|words| format!("; {words}")).collect();
        let (claim, verdict) = (escape(central.judgement.statement()), central.judgement.verdict.badge());
        let central = format!("Its central claim: {claim} *({verdict}{doubts})*");
        return vec![title, central, escape(summary), notices];
    }
    let quote = |claim: &&Claim| match &claim.qualifiers()[..] {
        [] => format!("\n  - {}", escape(claim.judgement.statement())),
        limits => format!("\n  - {} *({})*", escape(claim.judgement.statement()), limits.join("; ")),
    };
    let outcomes = digest.outcomes().into_iter().map(|outcome| {
        let quoted: String = outcome.quoted.iter().map(quote).collect();
        let example = outcome.quoted[0].judgement;
        format!("{} **{}**: {}{quoted}", example.verdict.symbol(), example.outcome(), outcome.share)
    });
    vec![title, list(outcomes), digest.reservations(), notices]
}

fn scoreboard(chapters: &[Chapter]) -> Vec<String> {
    let all = outline::entries(chapters);
    if scoreboard::scored(&all).is_empty() {
        return Vec::new();
    }
    let firmness = scoreboard::firmness_columns(&all);
    let headings =
        Verdict::ALL.map(Verdict::badge).into_iter().chain(firmness.iter().map(|(own, _)| own.name().into()));
    let mut lines = vec![
        row(["paper".into(), "claims".into()].into_iter().chain(headings.clone())),
        row(["---"; 2].into_iter().chain(headings.map(|_| "--:")).map(String::from)),
    ];
    let by_paper = chapters.iter().map(|own| {
        let name = format!("[{}](#{}): {}", escape(&own.paper.id), own.anchor(), escape(own.title()));
        (name, scoreboard::rows(&own.entries(), &all))
    });
    for (mut name, rows) in by_paper.chain([("**all**".into(), scoreboard::totals(&all))]) {
        for (group, counts) in rows {
            let names = [std::mem::take(&mut name), group.into()];
            lines.push(row(names.into_iter().chain(counts.into_iter().map(scoreboard::cell))));
        }
    }
    let verdicts = Verdict::ALL.map(|verdict| format!("**{}**: {}", verdict.badge(), verdict.meaning()));
    let marks = firmness.iter().map(|(mark, meaning)| format!("**{}**: {meaning}", mark.name()));
    let further: Vec<&str> = Group::Further.among(&all).iter().map(|entry| &*entry.judgement.id).collect();
    let further = match &further[..] {
        [] => String::new(),
        ids => format!("**{}**: {}. {FURTHER}", Group::Further.title(), escape(&ids.join(", "))),
    };
    vec![
        "## Scoreboard".into(),
        lines.join("\n"),
        escape(&scoreboard::firmness_sentence(&all)),
        further,
        list(verdicts.into_iter().chain(marks)),
        format!("{KINDS} {BASES}"),
    ]
}

fn chapter(chapter: &Chapter) -> Vec<String> {
    let titled =
        |title: &str, body: String| if body.is_empty() { body } else { format!("### {title}\n\n{body}") };
    let mut blocks = vec![
        heading("##", &chapter.anchor(), chapter.title()),
        escape(&chapter.paper.citation),
        escape(&chapter.paper.about),
        list(chapter.specs.iter().map(spec_link)),
    ];
    blocks.extend(Group::ALL.map(|group| match list(chapter.claims_in(group).iter().map(claim)) {
        claims if group == Group::Further && !claims.is_empty() => {
            titled(group.title(), format!("{FURTHER}\n\n{claims}"))
        }
        claims => titled(group.title(), claims),
    }));
    blocks.extend(chapter.specs.iter().flat_map(spec));
    blocks.push(titled("Errata", list(chapter.errata().into_iter().map(escape))));
    blocks
}

fn claim(claim: &Claim) -> String {
    let Claim { judgement, spec, spread } = claim;
    let verdict = judgement.answer().map_or_else(|| judgement.verdict.badge(), String::from);
    let firmness =
        claim.entry().is_reversed.then_some(REVERSED).or(claim.entry().firmness.map(Firmness::name));
    let firmness = firmness.map(|words| format!(" ({words})")).unwrap_or_default();
    let weakness = judgement.weakness().map(|words| format!(" ({words})")).unwrap_or_default();
    let mut lines = vec![
        format!("**{} {verdict}{weakness}{firmness}.** {}", escape(&judgement.id), escape(&judgement.claim)),
        spread.as_ref().and_then(|spread| spread.reversal(&code)).unwrap_or_default(),
        escape(&judgement.test),
        escape(format!("{} {}", judgement.reason, judgement.grounds()).trim()),
    ];
    lines.extend(spread.iter().map(|spread| spread.sentences(&code)));
    lines.push(format!("To rerun {}: {}", spec_link(spec), code(&spec.commands().join(" && "))));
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
    let links = files.iter().map(|file| format!("[{}]({})", escape(file), spec.link(file)));
    format!("{} {}", escape(text), join(links, " · ")).trim().into()
}

fn heading(level: &str, anchor: &str, title: &str) -> String {
    format!("<a id=\"{anchor}\"></a>\n\n{level} {}", escape(title))
}

fn spec_link(spec: &Spec) -> String {
    format!("[{}](#{})", escape(&spec.title()), spec.anchor())
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    join(items.into_iter().map(|item| format!("- {item}")), "\n")
}

/// A code span, within more backticks than `text` has in a row.
fn code(text: &str) -> String {
    match text.split(|letter| letter != '`').map(str::len).max() {
        Some(longest @ 1..) => format!("{0} {1} {0}", "`".repeat(longest + 1), plain(text)),
        _ => format!("`{}`", plain(text)),
    }
}
