//! The front page: how the claims came out, and each paper's findings beside one figure.

use indexmap::IndexMap;

use super::{
    chapter::link_to,
    claim,
    claims::{filtered, section_of},
    document, each, element, escape, exhibit, paragraph, prose,
};
use crate::{
    Basis,
    analysis::findings::{Judgement, Verdict},
    report::{
        scoreboard::{self as counts, Entry, FURTHER},
        site::{
            CLAIMS_PAGE, FRONT_PAGE,
            digest::{self, Digest, Outcome},
            outline::{self, Chapter, Claim, TITLE},
        },
    },
    text::count,
};

const STAND_IN: &str = "A stand-in is data or a setting of ours in place of one that is lost. It can neither confirm nor refute a paper.";

/// The sections of claims that each paper had while the report was a single page.
const FORMER_PARTS: [&str; 6] = ["claims", "reruns", "audits", "tested", "not-tested", "further-findings"];

pub fn page(chapters: &[Chapter]) -> String {
    let claims = counts::scored(&outline::entries(chapters));
    let body = [
        format!("<div class=\"masthead\"><h1>{TITLE}</h1>\n{}</div>\n", lead(chapters, &claims)),
        unchecked(&claims),
        each(chapters, section),
        tiles(&claims),
    ];
    document(FRONT_PAGE, TITLE, chapters, &body.concat())
}

fn lead(chapters: &[Chapter], claims: &[Entry]) -> String {
    if claims.is_empty() {
        return paragraph("lead", &outline::headline(chapters));
    }
    let (target, claims) = (filtered(None, &[("kind", "paper")]), count(claims.len(), "claim"));
    format!(
        r#"<p class="lead">It gives a verdict on <a href="{target}">{claims}</a>, with the evidence.</p>"#
    )
}

/// How many claims got each verdict, and what the verdicts mean.
fn tiles(claims: &[Entry]) -> String {
    if claims.is_empty() {
        return String::new();
    }
    let tally = Verdict::ALL.into_iter().zip(counts::tally(claims)).filter(|&(_, number)| number > 0);
    let tiles = each(tally, |(verdict, number)| {
        let (class, badge, gloss) = (verdict.name(), verdict.badge(), verdict.gloss());
        let target = format!("{CLAIMS_PAGE}#{}", section_of(verdict));
        format!(
            r#"<li class="{class}"><a href="{target}"><b>{number}</b> <strong>{badge}</strong> <span>{gloss}</span></a></li>"#
        )
    });
    let has_stand_in =
        |own: &Entry| matches!(own.judgement.verdict, Verdict::Consistent | Verdict::NotAttained);
    let note = paragraph("note", if claims.iter().any(has_stand_in) { STAND_IN } else { "" });
    format!("<ul class=\"tiles\">{tiles}</ul>\n{note}")
}

/// How many of the verdicts that confirm or refute rest on numbers that were not checked here.
fn unchecked(claims: &[Entry]) -> String {
    let mut tally = IndexMap::<&str, usize>::new();
    let judgements = claims.iter().map(|entry| entry.judgement).filter(|own| own.basis > Basis::Recovered);
    judgements.filter_map(Judgement::doubtful_basis).for_each(|basis| *tally.entry(basis).or_default() += 1);
    each(tally, |(basis, number)| {
        let claims = count(number, "claim");
        paragraph("notice", &format!("For {claims}, the numbers are {basis} and were not checked here."))
    })
}

fn section(chapter: &Chapter) -> String {
    let title = if chapter.is_paper() { String::new() } else { paragraph("kicker", chapter.title()) };
    let cards = each(digest::of(chapter), |digest| match chapter.answer() {
        Some((central, summary)) => answer(chapter, &digest, &central, summary),
        None => card(chapter, &digest),
    });
    format!("<section id=\"{}\">\n{}{title}{cards}</section>", chapter.anchor(), signposts(chapter))
}

/// A paper in one row: its central claim, what became of it, and the figure of that claim.
fn answer(chapter: &Chapter, digest: &Digest, central: &Claim, summary: &str) -> String {
    let (judgement, card) = (central.judgement, link_to(chapter, &central.anchor()));
    let (class, verdict) = claim::look(judgement);
    let figure = central.figures().first().map(|&picture| (central.spec, picture)).or(digest.figure());
    let figure = figure.map(|(spec, picture)| exhibit::image(spec, picture, &spec.link(&picture.file)));
    format!(
        r#"<article class="answer">
<div><h2 dir="auto"><a href="{page}">{title}</a></h2>
<p dir="auto"><a href="{card}"><b>Its claim:</b> {claim}</a></p></div>
<div><p dir="auto">{doubts}<a class="badge {class}" href="{card}">{symbol} {verdict}</a> {summary} <a class="all" href="{all}">See its {claims}.</a></p>{notices}</div>
{figure}</article>"#,
        page = chapter.page,
        title = escape(&digest.title),
        claim = prose(judgement.statement()),
        doubts = if central.entry().is_reversed { "<b>Our choice decides this verdict:</b> " } else { "" },
        symbol = judgement.verdict.symbol(),
        summary = prose(if summary.is_empty() { &judgement.reason } else { summary }),
        all = filtered(Some(chapter), &[("kind", "paper")]),
        claims = count(digest.claims.len(), "claim"),
        notices = each(digest.notices(), |notice| paragraph("notice", &notice)),
        figure = each(figure, |image| element("figure", &image)),
    )
}

fn card(chapter: &Chapter, digest: &Digest) -> String {
    let target = digest.spec.map_or(chapter.page.clone(), |spec| link_to(chapter, &spec.anchor()));
    let (conclusions, more) = digest.conclusions();
    let onward = match digest.claims.len() {
        0 if more > 0 => format!("{}, the tables and the figures", count(more, "more conclusion")),
        0 => "The tables and figures".into(),
        1 => "The claim, with its evidence".into(),
        claims => format!("All {claims} claims, with their evidence"),
    };
    let words = [
        match digest.spec {
            Some(spec) if digest.claims.is_empty() => paragraph("about", spec.about()),
            Some(_) => String::new(),
            None => paragraph("about", &chapter.paper.about),
        },
        each(digest.table(), |(spec, shown)| exhibit::preview(spec, shown)),
        each(digest.notices(), |notice| paragraph("notice", &notice)),
        paragraph("note", if digest.is_further() { FURTHER } else { "" }),
        each(digest.outcomes(), |outcome| findings(chapter, &outcome)),
        paragraph("note", &digest.reservations()),
        each(conclusions, |sentence| paragraph("finding", sentence)),
    ];
    let image = |(spec, picture)| exhibit::image(spec, picture, &link_to(chapter, &spec.anchor()));
    format!(
        r#"<article class="card">
<header><h2 dir="auto"><a href="{target}">{title}</a></h2>
{origin}</header>
<div>{words}<p class="onward"><a href="{target}">{onward} →</a></p></div>
{figure}</article>"#,
        title = escape(&digest.title),
        origin = match digest.spec {
            Some(spec) => format!("<p class=\"note\"><code>{}</code></p>", escape(&spec.command())),
            None => paragraph("note", &chapter.paper.citation),
        },
        words = words.concat(),
        figure = element("figure", &digest.figure().map(image).unwrap_or_default()),
    )
}

fn findings(chapter: &Chapter, outcome: &Outcome) -> String {
    let quoted = each(&outcome.quoted, |quoted| claim::line(quoted, &link_to(chapter, &quoted.anchor())));
    claim::outcome(outcome.quoted[0].judgement, &outcome.share, &quoted)
}

/// The report was once a single page. A link to a place in it shows the way to that place's new page.
fn signposts(chapter: &Chapter) -> String {
    let parts = FORMER_PARTS
        .map(|part| (format!("{}-{part}", chapter.anchor()), chapter.page.clone(), chapter.title().into()));
    let moved = |anchor: String, text: String| (anchor.clone(), link_to(chapter, &anchor), text);
    let errata = (!chapter.errata().is_empty()).then(|| moved(chapter.errata_anchor(), "Errata".into()));
    let specs = chapter.specs.iter().map(|spec| moved(spec.anchor(), spec.title()));
    let claims = chapter.claims().into_iter().map(|claim| moved(claim.anchor(), claim.judgement.id.clone()));
    each(parts.into_iter().chain(errata).chain(specs).chain(claims), |(anchor, target, text)| {
        format!(r#"<a class="moved" id="{anchor}" href="{target}" title="{}"></a>"#, escape(&text))
    })
}
