//! A claim: as a line in a list, and as a card with its evidence.

use super::{each, element, escape, fold, paragraph, prose};
use crate::{
    analysis::findings::Judgement,
    report::{
        robustness::{Firmness, Spread, Trial},
        site::outline::Claim,
    },
};

/// The class and the words for a verdict. An answer to our own question has no colour.
fn look(judgement: &Judgement) -> (&'static str, String) {
    match judgement.answer() {
        Some(answer) => ("further", format!("our question: {answer}")),
        None => (judgement.verdict.name(), judgement.verdict.spelled()),
    }
}

pub fn firmness_badge(firmness: Firmness) -> String {
    let border = if firmness == Firmness::Firm { "firm" } else { "depends" };
    format!(r#"<span class="badge further {border}">{}</span>"#, firmness.name())
}

/// The `lines` of claims that came out as `example` did, under a heading that says how.
pub fn outcome(example: &Judgement, hint: &str, lines: &str) -> String {
    let (class, symbol, words) = (look(example).0, example.verdict.symbol(), example.outcome());
    let hint = element("span", hint);
    format!("<div class=\"outcome {class}\"><h3><i>{symbol}</i> {words} {hint}</h3>\n<ul>{lines}</ul></div>")
}

pub fn line(claim: &Claim, target: &str) -> String {
    let qualifiers = element("small", &escape(&claim.qualifiers().join(" · ")));
    format!(
        r#"<li dir="auto"><a href="{target}">{}</a> {qualifiers}</li>"#,
        prose(claim.judgement.statement())
    )
}

pub fn card(claim: &Claim) -> String {
    let Claim { judgement, spec, spread } = claim;
    let (class, words) = look(judgement);
    let (gist, rest) = first_sentence(&judgement.reason);
    let checks = spec
        .checks_file()
        .filter(|_| judgement.kind.is_some())
        .map(|file| format!(r#"<p><a class="file" href="{}">{}</a></p>"#, spec.link(file), escape(file)));
    let details = [paragraph("reason", rest), each(spread, robustness), checks.unwrap_or_default()];
    format!(
        r##"<article class="claim {class}" id="{anchor}">
<header><span class="badge">{symbol} {words}</span>{weakness} {firmness}</header>
{statement}{gist}{grounds}{details}</article>"##,
        anchor = claim.anchor(),
        symbol = judgement.verdict.symbol(),
        weakness = each(judgement.weakness(), |words| format!(" ({words})")),
        firmness = claim.entry().firmness.map(firmness_badge).unwrap_or_default(),
        statement = paragraph("statement", &judgement.claim),
        gist = paragraph("reason", gist),
        grounds = paragraph("grounds", &format!("Claim {}. {}", judgement.id, judgement.grounds())),
        details = fold("More evidence", "", &details.concat()),
    )
}

/// The first sentence and the rest. A reason starts with the check that decides.
fn first_sentence(text: &str) -> (&str, &str) {
    let ends = text.match_indices(". ").map(|(position, _)| text.split_at(position + 1));
    let mut ends = ends.map(|(first, rest)| (first, rest.trim_start()));
    let is_end = |(first, rest): &(&str, &str)| {
        rest.starts_with(char::is_uppercase) && first.matches('`').count() % 2 == 0
    };
    ends.find(is_end).unwrap_or((text, ""))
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
