//! The page of all claims, by verdict, with its filter.

use std::collections::HashSet;

use super::{chapter::link_to, claim, document, each, escape, exhibit, fold, paragraph, scoreboard};
use crate::{
    analysis::findings::{NumberKind, Verdict},
    report::{
        join,
        robustness::Firmness,
        scoreboard::{FURTHER, Group, REVERSED},
        site::{
            CLAIMS_PAGE,
            outline::{Chapter, Claim},
        },
    },
};

const TITLE: &str = "All claims";

/// The address of the claims of a paper, or of all, that have these values of the filter's fields.
pub fn filtered(chapter: Option<&Chapter>, values: &[(&str, &str)]) -> String {
    let paper = chapter.map(|chapter| format!("paper={}", chapter.anchor()));
    let fields =
        paper.into_iter().chain(values.iter().map(|(name, value)| format!("{name}={}", token(value))));
    format!("{CLAIMS_PAGE}?{}", join(fields, "&amp;"))
}

/// The anchor of the papers' claims that got this verdict.
pub fn section_of(verdict: Verdict) -> String {
    format!("verdict-{}", verdict.name())
}

fn token(words: &str) -> String {
    words.replace(' ', "-")
}

pub fn page(chapters: &[Chapter]) -> String {
    let mut taken = HashSet::new();
    let all =
        chapters.iter().flat_map(|chapter| chapter.claims().into_iter().map(move |claim| (chapter, claim)));
    let cards: Vec<(Option<Verdict>, String)> = all
        .map(|(chapter, claim)| {
            let id = &claim.judgement.id;
            // An id is its own anchor, unless another claim has it or an address would have to encode it.
            let is_plain =
                !id.is_empty() && id.chars().all(|own| own.is_ascii_alphanumeric() || "-_.".contains(own));
            let is_free = is_plain && id != "top" && !id.starts_with("verdict-") && taken.insert(id.clone());
            let verdict = Some(claim.judgement.verdict).filter(|_| claim.judgement.answer().is_none());
            (verdict, card(chapter, &claim, &if is_free { id.clone() } else { claim.anchor() }))
        })
        .collect();
    let sections = each(Verdict::ALL.map(Some).into_iter().chain([None]), |verdict| {
        let own = each(cards.iter().filter(|(its, _)| *its == verdict), |(_, card)| card.clone());
        let (class, id, title, meaning) = match verdict {
            _ if own.is_empty() => return own,
            Some(own) => (own.name(), section_of(own), own.badge(), own.meaning()),
            None => ("further", "verdict-ours".into(), Group::Further.title().into(), FURTHER),
        };
        let meaning = paragraph("note", meaning);
        format!(
            "<section class=\"all-claims {class}\" id=\"{id}\">\n<h2>{title}</h2>\n{meaning}{own}</section>"
        )
    });
    let body = format!(
        "<h1>{TITLE}</h1>\n{}{}{sections}<script>\n{}</script>\n",
        filter(chapters),
        scoreboard::folded(chapters),
        include_str!("../filter.js")
    );
    document(CLAIMS_PAGE, TITLE, chapters, &body)
}

fn card(chapter: &Chapter, claim: &Claim, anchor: &str) -> String {
    let (entry, group) = (claim.entry(), Group::of(claim.judgement));
    let readings =
        entry.firmness.map(Firmness::name).into_iter().chain(entry.is_reversed.then_some(REVERSED));
    let kinds = [Some(group.name()), (group != Group::Further).then_some("paper")];
    let kinds = kinds.into_iter().chain([claim.judgement.central.then_some("central")]).flatten();
    let attributes = format!(
        r#" data-paper="{}" data-verdict="{}" data-kind="{}" data-reading="{}""#,
        chapter.anchor(),
        if group == Group::Further { "" } else { claim.judgement.verdict.name() },
        join(kinds.map(token), " "),
        join(readings.map(token), " "),
    );
    // Arithmetic on printed numbers is shown with those numbers.
    let is_derived = claim.judgement.rows.iter().any(|row| row.kinds[1] == Some(NumberKind::Derived));
    let shown = claim.exhibits().tables;
    let table =
        claim.spec.tables.iter().find(|table| is_derived && shown.first() == Some(&table.heading.name));
    let table = each(table, |table| {
        fold(&escape(&table.heading.title_or_name()), "table", &exhibit::bare_table(claim.spec, table))
    });
    let onward = format!(
        r#"{table}<p dir="auto"><a class="all" href="{}">See it beside the tables and figures of “{}”.</a></p>"#,
        link_to(chapter, &claim.anchor()),
        escape(chapter.title())
    );
    claim::card(claim, anchor, &attributes, &onward)
}

/// The form needs the script, so it is hidden until that runs.
fn filter(chapters: &[Chapter]) -> String {
    let select = |label: &str, name: &str, options: Vec<(String, String)>| {
        let options =
            each(options, |(value, words)| format!(r#"<option value="{value}">{}</option>"#, escape(&words)));
        format!(
            "<label>{label}<select name=\"{name}\"><option value=\"\">all</option>\n{options}</select></label>\n"
        )
    };
    let named = |words: &str| (token(words), words.to_string());
    let claimed = chapters.iter().filter(|chapter| !chapter.claims().is_empty());
    let groups =
        Group::ALL.into_iter().filter(|&group| chapters.iter().any(|own| !own.claims_in(group).is_empty()));
    let kinds =
        [("paper", "the papers' claims"), ("central", "central claims")].map(|(a, b)| (a.into(), b.into()));
    let readings = [Firmness::Firm.name(), Firmness::DependsOnReading.name(), REVERSED];
    let fields = [
        "<label>Search<input type=\"search\" name=\"search\"></label>\n".into(),
        select("Verdict", "verdict", Verdict::ALL.map(|own| (own.name().into(), own.spelled())).into()),
        select("Paper", "paper", claimed.map(|own| (own.anchor(), own.title().into())).collect()),
        select("Kind", "kind", kinds.into_iter().chain(groups.map(|own| named(own.name()))).collect()),
        select("Other readings", "reading", readings.map(named).into()),
    ]
    .concat();
    format!("<form class=\"filter\" hidden>\n{fields}</form>\n<p class=\"note\" role=\"status\"></p>\n")
}
