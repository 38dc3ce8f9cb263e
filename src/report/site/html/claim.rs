//! A claim: as a line in a list, and as a card with its evidence.

use super::{commands, each, element, escape, exhibit, fold, paragraph, prose, unless_empty};
use crate::{
    analysis::findings::{Judgement, Verdict},
    report::{
        robustness::{Firmness, Spread, Trial},
        site::{numbers, outline::Claim},
        words::basis_gloss,
    },
    text::count,
};

const NUMBERS: &str = "The numbers that the test used";
const MAX_OPEN_ROWS: usize = 4;
const FURTHER_ONE: &str = "It counts neither for nor against the paper.";

/// The class and the words for a verdict. An answer to our own question has no colour.
pub fn look(judgement: &Judgement) -> (&'static str, String) {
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
    let (text, qualifiers) = (prose(claim.judgement.statement()), escape(&claim.qualifiers().join(" · ")));
    format!(r#"<li dir="auto"><a href="{target}">{text}</a> {}</li>"#, element("small", &qualifiers))
}

/// The card has the id `anchor`. `attributes` and `more` are markup, for its tag and for its end.
pub fn card(claim: &Claim, anchor: &str, attributes: &str, more: &str) -> String {
    let Claim { judgement, spec, spread } = claim;
    let (class, words) = look(judgement);
    let reversal = spread.as_ref().and_then(|spread| spread.reversal(&quoted));
    let part = |title: &str, markup: &str| unless_empty(markup, format!("<h4>{title}</h4>\n{markup}"));
    let source = judgement.source.trim().trim_end_matches('.');
    let source = unless_empty(source, format!(" ({})", escape(source)));
    let speaker = if judgement.answer().is_some() { "Our own question" } else { "The paper claims" };
    let is_tested = judgement.verdict != Verdict::Untestable;
    let (basis, gloss) = (judgement.basis.name(), basis_gloss(judgement.basis));
    let basis = format!("<p class=\"grounds\">Basis: {basis}. {gloss}</p>");
    let meaning = if judgement.answer().is_some() { FURTHER_ONE } else { judgement.verdict.meaning() };
    let parts = [
        part(&format!("{speaker}{source}"), &paragraph("statement", &judgement.claim)),
        part("How we test it", &paragraph("test", &judgement.test)),
        numbers(claim),
        match is_tested {
            true => part("What we find", &(paragraph("reason", &judgement.reason) + &basis)),
            false => part("Why we cannot test it", &paragraph("reason", &judgement.reason)),
        },
        part("Other readings", &each(spread, robustness)),
        more.into(),
        if is_tested {
            commands("To rerun this claim with `repro`:", &spec.commands())
        } else {
            String::new()
        },
    ];
    format!(
        r##"<article class="claim {class}" id="{anchor}"{attributes}>
{reversal}<header><a class="id" href="#{anchor}" title="The link to this claim">{id}</a> <span class="badge">{symbol} {words}</span>{weakness} {firmness}{central}</header>
{meaning}{parts}</article>"##,
        reversal = each(reversal, |text| format!(r#"<p class="reversal">{text}</p>"#)),
        id = escape(&judgement.id),
        symbol = judgement.verdict.symbol(),
        weakness = each(judgement.weakness(), |words| format!(" ({words})")),
        firmness = claim.entry().firmness.map(firmness_badge).unwrap_or_default(),
        central = if judgement.central { r#" <span class="badge further">central claim</span>"# } else { "" },
        meaning = paragraph("meaning", meaning),
        parts = parts.concat(),
    )
}

fn quoted(reading: &str) -> String {
    format!("“{}”", escape(reading))
}

/// The rows that were checked. Many rows are folded away.
fn numbers(claim: &Claim) -> String {
    let Some(file) = claim.spec.checks_file().filter(|_| !claim.judgement.rows.is_empty()) else {
        return String::new();
    };
    let rows = claim.judgement.rows.len();
    let tables =
        each(numbers::tables(claim.judgement, file), |shown| exhibit::bare_table(claim.spec, &shown));
    match rows {
        ..=MAX_OPEN_ROWS => format!("<h4>{NUMBERS}</h4>\n{tables}"),
        _ => fold(NUMBERS, &count(rows, "row"), &tables),
    }
}

/// A strip of colours for the readings, one for the combinations and one for the seeds, then the sentences.
fn robustness(spread: &Spread) -> String {
    let cell = |trial: &Trial| {
        let (verdict, name) = (trial.judgement.verdict, spread.name(trial, &escape));
        format!(r#"<i class="{}" title="{name}: {}"></i>"#, verdict.name(), verdict.spelled())
    };
    let strips = [&spread.alone, &spread.combined, &spread.seeds]
        .map(|trials| element("span", &trials.iter().map(cell).collect::<String>()));
    let sentences = spread.sentences(&quoted);
    format!(r#"<p class="spread"><span aria-hidden="true">{}</span> {sentences}</p>"#, strips.concat())
}
