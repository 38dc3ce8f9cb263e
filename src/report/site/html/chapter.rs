//! A paper's page: its claims at a glance, and then each beside the table or figure that decides it.

use indexmap::IndexSet;

use super::{
    claim, commands, document, each, element, escape, exhibit, fold, paragraph, prose, unless_empty,
};
use crate::{
    analysis::findings::Verdict,
    report::{
        join,
        scoreboard::{FURTHER, Group},
        site::{
            choices::{self, Choice},
            layout::{self, Block},
            outline::{BASES, Chapter, Claim, Spec},
        },
    },
    text::{count, listed},
};

const CHOICES: &str = "The choices that the paper leaves open";

pub fn page(chapter: &Chapter, all: &[Chapter]) -> String {
    let body = [
        format!("<h1 id=\"{}\" dir=\"auto\">{}</h1>\n", chapter.anchor(), escape(chapter.title())),
        paragraph("note", &chapter.paper.citation),
        paragraph("about", &chapter.paper.about),
        paragraph("conclusion", chapter.answer().map_or("", |(_, summary)| summary)),
        glance(chapter),
        open_choices(chapter),
        each(chapter.specs_by_claims(), spec),
        errata(chapter),
    ];
    document(&chapter.page, chapter.title(), all, &body.concat())
}

/// The address of a place in a chapter's page.
pub fn link_to(chapter: &Chapter, anchor: &str) -> String {
    format!("{}#{anchor}", chapter.page)
}

/// Every claim under its outcome, beside the list of contents.
fn glance(chapter: &Chapter) -> String {
    let (ours, theirs): (Vec<_>, Vec<_>) =
        chapter.claims().into_iter().partition(|claim| Group::of(claim.judgement) == Group::Further);
    let further =
        if ours.is_empty() { String::new() } else { paragraph("note", FURTHER) + &by_outcome(&ours) };
    let further = fold(Group::Further.title(), &count(ours.len(), "question"), &further);
    let claims = by_outcome(&theirs) + &further;
    let claims = unless_empty(&claims, format!("<div><h2>The claims</h2>\n{claims}</div>"));
    let entry = |target: &str, text: &str| format!(r##"<li><a href="#{target}">{}</a></li>"##, escape(text));
    let mut entries =
        each((!choices::of(chapter).is_empty()).then_some(CHOICES), |title| entry("open-choices", title));
    entries += &each(chapter.specs_by_claims(), |spec| entry(&spec.anchor(), &spec.title()));
    if !chapter.errata().is_empty() {
        entries += &entry(&chapter.errata_anchor(), "Errata");
    }
    let contents = match chapter.specs.len() {
        1 => String::new(),
        _ => format!("<div class=\"contents\"><h2>On this page</h2>\n<ul>{entries}</ul></div>"),
    };
    format!("<div class=\"glance\">{claims}{contents}</div>\n")
}

fn by_outcome(claims: &[Claim]) -> String {
    let outcome = |verdict: Verdict| {
        let own: Vec<&Claim> = claims.iter().filter(|claim| claim.judgement.verdict == verdict).collect();
        let lines = each(&own, |claim| claim::line(claim, &format!("#{}", claim.anchor())));
        Some(claim::outcome(own.first()?.judgement, "", &lines))
    };
    Verdict::ALL.into_iter().filter_map(outcome).collect()
}

/// One table of every other reading, and a chart for each spec.
fn open_choices(chapter: &Chapter) -> String {
    let choices = choices::of(chapter);
    let charts = chapter.specs.iter().filter_map(|spec| Some((spec, spec.robustness_chart.as_ref()?)));
    let charts = each(charts, |(spec, chart)| {
        let command = commands("To test these readings again:", &[spec.robustness_command()]);
        element("h3", &escape(&spec.title())) + &exhibit::picture(spec, chart) + &command
    });
    if charts.is_empty() {
        return charts;
    }
    let has_reasons = choices.iter().any(|choice| !choice.reason.is_empty());
    let row = |choice: &Choice| {
        let effects = choice.effects().map(|(words, claims)| {
            let link = |(id, anchor): &(&str, String)| format!(r##"<a href="#{anchor}">{}</a>"##, escape(id));
            format!("{words} {}.", listed(&Vec::from_iter(claims.iter().map(link))))
        });
        let effects = Some(join(effects, " ")).filter(|text| !text.is_empty());
        format!(
            r#"<tr{}><th scope="row">{}</th>{}<td>{}</td></tr>"#,
            if choice.reverses.is_empty() { "" } else { r#" class="matters""# },
            escape(choice.label),
            if has_reasons { format!("<td>{}</td>", prose(choice.reason)) } else { String::new() },
            effects.unwrap_or("It changes no outcome.".into()),
        )
    };
    let reasons = if has_reasons { "<th>why it is possible</th>" } else { "" };
    format!(
        r#"<section class="spec" id="open-choices">
<h2>{CHOICES}</h2>
<p>Each row is another way to read the paper, or to fill a gap in it. Those that matter most come first.</p>
<table class="choices"><thead><tr><th>other reading</th>{reasons}<th>what it does to the verdicts</th></tr></thead>
<tbody>
{}</tbody></table>
{}</section>
"#,
        each(&choices, row),
        fold("Each claim under each reading and combination", "charts", &charts),
    )
}

fn spec(spec: &Spec) -> String {
    let (blocks, rest) = layout::blocks(spec);
    // Where there are claims, the tables that decide none of them are details.
    let (open, folded): (Vec<_>, Vec<_>) =
        rest.tables.iter().partition(|shown| shown.print && blocks.is_empty());
    let figures = each(&rest.figures, |figure| exhibit::picture(spec, figure));
    let parts = [
        format!("<h2 dir=\"auto\">{}</h2>\n", escape(&spec.title())),
        paragraph("about", spec.about()),
        each(spec.notices(), |notice| paragraph("notice", &notice)),
        each(&spec.stored.index.conclusions, |sentence| {
            format!(r#"<p class="conclusion">{}</p>"#, prose(sentence))
        }),
        caveats(spec),
        each(&blocks, |own| block(spec, own)),
        each(open, |shown| exhibit::open_table(spec, shown)),
        unless_empty(&figures, format!("<div class=\"gallery\">{figures}</div>\n")),
        each(folded, |shown| exhibit::folded_table(spec, shown)),
        commands("To make this section again with `repro`:", &spec.commands()),
    ];
    format!("<section class=\"spec\" id=\"{}\">\n{}</section>", spec.anchor(), parts.concat())
}

fn block(spec: &Spec, block: &Block) -> String {
    let claims = each(&block.claims, |own| claim::card(own, &own.anchor(), "", ""));
    if block.is_bare() {
        return format!("<div class=\"gallery\">{claims}</div>");
    }
    let tables = each(&block.tables, |shown| exhibit::open_table(spec, shown));
    let figures = each(&block.figures, |figure| exhibit::picture(spec, figure));
    format!(
        "<div class=\"evidence\">\n<div class=\"claims\">{claims}</div>\n<div>{tables}{figures}</div></div>"
    )
}

/// The bases are named on the line that is always shown.
fn caveats(spec: &Spec) -> String {
    let caveats = || spec.stored.index.caveats.iter().filter(|caveat| !caveat.is_notice());
    let items = each(caveats(), |caveat| {
        let (basis, subject, note) = (caveat.basis.name(), escape(&caveat.subject), prose(&caveat.note));
        format!("<li><b>{basis}</b> {subject}: {note}</li>")
    });
    let bases: IndexSet<String> = caveats().map(|caveat| caveat.basis.name().into()).collect();
    let body = format!("<ul class=\"caveats\">{items}</ul>\n{}", paragraph("note", BASES));
    fold("What the numbers rest on", &listed(&Vec::from_iter(bases)), &unless_empty(&items, body))
}

fn errata(chapter: &Chapter) -> String {
    let (errata, anchor) = (chapter.errata(), chapter.errata_anchor());
    let list = element("ul", &each(&errata, |text| element("li", &prose(text))));
    let notes = fold("Notes on our copy of the paper", &count(errata.len(), "note"), &list);
    let section = format!("<section class=\"spec\" id=\"{anchor}\">\n<h2>Errata</h2>\n{notes}</section>\n");
    unless_empty(&list, section)
}
