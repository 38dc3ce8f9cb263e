//! The count of each verdict, by paper and by kind of claim.

use super::{claim::firmness_badge, claims::filtered, each, element, escape, fold};
use crate::{
    analysis::findings::Verdict,
    report::{
        robustness::Firmness,
        scoreboard::{self, Entry, FIRMNESS, Group},
        site::outline::{self, BASES, Chapter, FIRMNESS_MEANINGS, KINDS},
    },
};

pub fn folded(chapters: &[Chapter]) -> String {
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
        let name = format!(r#"<a href="{}" dir="auto">{}</a>"#, chapter.page, escape(chapter.title()));
        let rows = each(scoreboard::rows(&chapter.entries()), |(group, entries)| {
            row(Some(chapter), group.name(), &entries, firmness)
        });
        format!("<tbody>{}\n{rows}</tbody>", title(&name))
    });
    let totals = each(scoreboard::totals(&all), |(name, entries)| row(None, name, &entries, firmness));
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
    let body = format!(
        r#"<p>{headline}</p>
<table class="scoreboard">
<thead><tr><th scope="col">paper and its claims</th>{headings}</tr></thead>
{bodies}<tfoot>{all_title}
{totals}</tfoot>
</table>
{robustness}
<dl class="meanings">{meanings}</dl>
<p class="note">{KINDS} {BASES}</p>
"#,
        all_title = title("all"),
        robustness = element("p", &escape(&scoreboard::firmness_sentence(&all))),
        headline = outline::headline(chapters),
    );
    fold("Scoreboard", "every count, and the exact meaning of each verdict", &body)
}

/// Each count is a link to its claims.
fn row(chapter: Option<&Chapter>, name: &str, entries: &[Entry], firmness: &[Firmness]) -> String {
    let kind = if Group::ALL.iter().any(|group| group.name() == name) { name } else { "paper" };
    let verdicts = scoreboard::tally(entries).into_iter().zip(Verdict::ALL);
    let verdicts = verdicts.map(|(number, own)| (Some(number), own.name(), ("verdict", own.name())));
    let firmness =
        firmness.iter().map(|&own| (scoreboard::count_of(entries, own), "firmness", ("reading", own.name())));
    let cells = verdicts.chain(firmness).map(|(number, class, filter)| match number {
        Some(number @ 1..) => {
            format!(
                r#"<td class="{class}"><a href="{}">{number}</a></td>"#,
                filtered(chapter, &[("kind", kind), filter])
            )
        }
        _ => format!(r#"<td class="{class} quiet">{}</td>"#, scoreboard::cell(number)),
    });
    format!(r#"<tr><th scope="row">{name}</th>{}</tr>"#, cells.collect::<String>())
}
