//! The count of each verdict, by paper and by kind of claim.

use super::{claim::firmness_badge, claims::filtered, each, element, escape, fold};
use crate::{
    analysis::findings::Verdict,
    report::{
        scoreboard::{self, FIRMNESS, Group, Row},
        site::outline::{self, BASES, Chapter, KINDS},
    },
};

pub fn folded(chapters: &[Chapter]) -> String {
    let all = outline::entries(chapters);
    if scoreboard::scored(&all).is_empty() {
        return String::new();
    }
    let firmness = scoreboard::firmness_columns(&all);
    let headings = each(Verdict::ALL, |verdict| {
        let (class, symbol, words) = (verdict.name(), verdict.symbol(), verdict.spelled());
        format!(r#"<th scope="col" class="{class}"><b>{symbol}</b> <span>{words}</span></th>"#)
    }) + &each(firmness, |(firmness, _)| {
        format!(r#"<th scope="col" class="firmness"><span>{}</span></th>"#, firmness.name())
    });
    let title = |markup: &str| {
        let columns = 1 + Verdict::ALL.len() + firmness.len();
        format!(r#"<tr><th scope="rowgroup" colspan="{columns}">{markup}</th></tr>"#)
    };
    let rows = chapters.iter().map(|chapter| (chapter, scoreboard::rows(&chapter.entries(), &all)));
    let bodies = each(rows.filter(|(_, rows)| !rows.is_empty()), |(chapter, rows)| {
        let name = format!(r#"<a href="{}" dir="auto">{}</a>"#, chapter.page, escape(chapter.title()));
        format!("<tbody>{}\n{}</tbody>", title(&name), each(rows, |own| row(Some(chapter), own)))
    });
    let totals = each(scoreboard::totals(&all), |own| row(None, own));
    let mut meanings = each(Verdict::ALL, |verdict| {
        let (class, badge, meaning) = (verdict.name(), verdict.badge(), verdict.meaning());
        format!(r#"<dt><span class="badge {class}">{badge}</span></dt><dd>{meaning}</dd>"#)
    });
    meanings += &each(firmness, |&(own, text)| format!("<dt>{}</dt><dd>{text}</dd>", firmness_badge(own)));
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
fn row(chapter: Option<&Chapter>, (name, counts): Row) -> String {
    let kind = if Group::ALL.iter().any(|group| group.name() == name) { name } else { "paper" };
    let verdicts = Verdict::ALL.map(|own| (own.name(), ("verdict", own.name())));
    let firmness = FIRMNESS.map(|(own, _)| ("firmness", ("reading", own.name())));
    let columns = verdicts.into_iter().chain(firmness);
    let cells = counts.into_iter().zip(columns).map(|(number, (class, filter))| match number {
        Some(number @ 1..) => {
            let target = filtered(chapter, &[("kind", kind), filter]);
            format!(r#"<td class="{class}"><a href="{target}">{number}</a></td>"#)
        }
        _ => format!(r#"<td class="{class} quiet">{}</td>"#, scoreboard::cell(number)),
    });
    format!(r#"<tr><th scope="row">{name}</th>{}</tr>"#, cells.collect::<String>())
}
