//! The page's scoreboard, and each claim with its evidence.

use super::{each, element, escape, prose};
use crate::{
    analysis::findings::{Judgement, Verdict},
    report::{
        robustness::{Firmness, Spread, Trial},
        scoreboard::{self, Entry, FIRMNESS, FURTHER, Group},
        site::outline::{self, BASES, Chapter, Claim, FIRMNESS_MEANINGS, KINDS},
    },
};

pub fn scoreboard(chapters: &[Chapter]) -> String {
    let all = outline::entries(chapters);
    if scoreboard::scored(&all).is_empty() {
        return String::new();
    }
    let firmness = if scoreboard::shows_firmness(&all) { &FIRMNESS[..] } else { &[] };
    let headings = each(Verdict::ALL, |verdict| {
        let (class, symbol, words) = (verdict.name(), verdict.symbol(), verdict.spelled());
        format!(r#"<th scope="col" class="{class}"><b>{symbol}</b> <span>{words}</span></th>"#)
    }) + &each(firmness, |firmness| {
        format!(r#"<th scope="col" class="firmness"><span>{}</span></th>"#, firmness.name())
    });
    let title = |markup: &str| {
        let columns = 1 + Verdict::ALL.len() + firmness.len();
        format!(r#"<tr><th scope="rowgroup" colspan="{columns}">{markup}</th></tr>"#)
    };
    let bodies = each(outline::scored(chapters), |chapter| {
        let (id, name) = (escape(&chapter.paper.id), escape(chapter.title()));
        let name = format!(
            r##"<a href="#{}">{id}</a> <span class="title" dir="auto">{name}</span>"##,
            chapter.anchor()
        );
        let rows = each(scoreboard::rows(&chapter.entries()), |(group, entries)| {
            row(group.name(), &each(chapter.claims_in(group), |claim| chip(&claim)), &entries, firmness)
        });
        format!("<tbody>{}\n{rows}</tbody>", title(&name))
    });
    let totals = each(scoreboard::totals(&all), |(name, entries)| row(name, "", &entries, firmness));
    let meanings = each(Verdict::ALL, |verdict| {
        let words = format!("{} {}", verdict.symbol(), verdict.spelled());
        format!(
            r#"<dt><span class="badge {}">{words}</span></dt><dd>{}</dd>"#,
            verdict.name(),
            verdict.meaning()
        )
    }) + &each(&FIRMNESS_MEANINGS[..firmness.len()], |(firmness, meaning)| {
        format!("<dt>{}</dt><dd>{meaning}</dd>", firmness_badge(*firmness))
    });
    format!(
        r#"<section>
<h2>Scoreboard</h2>
<table class="scoreboard">
<thead><tr><th scope="col">paper and its claims</th>{headings}</tr></thead>
{bodies}<tfoot>{all_title}
{totals}</tfoot>
</table>
{robustness}
<dl class="meanings">{meanings}</dl>
<p class="note">{KINDS} {BASES}</p>
{further}</section>
"#,
        all_title = title("all"),
        robustness = element("p", &escape(&scoreboard::firmness_sentence(&all))),
        further = further(chapters),
    )
}

fn row(name: &str, chips: &str, entries: &[Entry], firmness: &[Firmness]) -> String {
    let verdicts = scoreboard::tally(entries).map(Some).into_iter().zip(Verdict::ALL.map(Verdict::name));
    let firmness = firmness.iter().map(|&firmness| (scoreboard::count_of(entries, firmness), "firmness"));
    let cells = verdicts.chain(firmness).map(|(number, class)| {
        let quiet = if number.unwrap_or(0) == 0 { " quiet" } else { "" };
        format!(r#"<td class="{class}{quiet}">{}</td>"#, scoreboard::cell(number))
    });
    format!(r#"<tr><th scope="row">{}</th>{}</tr>"#, group(name, chips), cells.collect::<String>())
}

fn group(name: &str, chips: &str) -> String {
    format!(r#"<div class="group">{name} <div class="chips">{chips}</div></div>"#)
}

/// Links to our own questions, paper by paper.
fn further(chapters: &[Chapter]) -> String {
    let papers = chapters.iter().filter_map(|chapter| {
        let chips = each(chapter.claims_in(Group::Further), |claim| chip(&claim));
        (!chips.is_empty()).then(|| group(&escape(&chapter.paper.id), &chips))
    });
    match each(papers, |paper| paper) {
        none if none.is_empty() => none,
        papers => format!(
            "<h3>{}</h3>\n<p class=\"note\">{FURTHER}</p>\n<div class=\"apart\">{papers}</div>\n",
            Group::Further.title()
        ),
    }
}

/// The class and the words for a verdict. An answer to our own question has no colour.
fn look(judgement: &Judgement) -> (&'static str, String) {
    match judgement.answer() {
        Some(answer) => ("further", answer.into()),
        None => (judgement.verdict.name(), judgement.verdict.spelled()),
    }
}

fn border(firmness: Firmness) -> &'static str {
    if firmness == Firmness::Firm { " firm" } else { " depends" }
}

fn firmness_badge(firmness: Firmness) -> String {
    format!(r#"<span class="badge further{}">{}</span>"#, border(firmness), firmness.name())
}

fn chip(claim: &Claim) -> String {
    let Entry { judgement, firmness } = claim.entry();
    let (class, words) = look(judgement);
    let mark = firmness.map(|firmness| format!(", {}", firmness.name())).unwrap_or_default();
    format!(
        r##"<a class="badge {class}{}" href="#{}" title="{words}{mark}: {}">{} {}</a>"##,
        firmness.map_or("", border),
        claim.anchor(),
        escape(&judgement.claim),
        judgement.verdict.symbol(),
        escape(&judgement.id)
    )
}

pub fn claim(claim: &Claim) -> String {
    let Claim { judgement, spec, spread } = claim;
    let (class, words) = look(judgement);
    format!(
        r##"<article class="claim {class}" id="{anchor}">
<header><b>{id}</b> <span class="badge">{symbol} {words}</span> {firmness}</header>
<div><p class="statement" dir="auto">{statement}</p>
<p>{reason} <span class="grounds">{grounds}</span></p>
{robustness}<p class="source"><a href="#{target}">{title}</a> <code>{command}</code></p></div>
</article>"##,
        anchor = claim.anchor(),
        id = escape(&judgement.id),
        symbol = judgement.verdict.symbol(),
        firmness = claim.entry().firmness.map(firmness_badge).unwrap_or_default(),
        statement = prose(&judgement.claim),
        reason = prose(&judgement.reason),
        grounds = prose(&judgement.grounds()),
        robustness = each(spread, robustness),
        target = spec.anchor(),
        title = escape(&spec.title()),
        command = escape(&spec.command()),
    )
}

/// A strip of colours for the readings, one for the combinations and one for the seeds, then the sentences.
fn robustness(spread: &Spread) -> String {
    let cell = |trial: &Trial| {
        let verdict = trial.judgement.verdict;
        format!(
            r#"<i class="{}" title="{}: {}"></i>"#,
            verdict.name(),
            spread.name(trial, &escape),
            verdict.spelled()
        )
    };
    let strips = [&spread.alone, &spread.combined, &spread.seeds]
        .map(|trials| element("span", &trials.iter().map(cell).collect::<String>()));
    let sentences = spread.sentences(&|reading| element("code", &escape(reading)));
    format!(r#"<p class="spread"><span aria-hidden="true">{}</span> {sentences}</p>"#, strips.concat())
}
