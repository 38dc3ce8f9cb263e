//! The report as one static page: no scripts, and nothing from the network.

mod verdicts;

use super::{
    MARK,
    outline::{self, Chapter, INTERVALS, Picture, Spec, TITLE},
};
use crate::{
    analysis::findings::ShownTable,
    report::{
        grid::{Column, Grid},
        scoreboard::{FURTHER, Group},
    },
    text::{count, plain},
};

const MAX_ROWS: usize = 80;
/// For a table that its spec does not print, which starts folded.
const MAX_FOLDED_ROWS: usize = 30;

pub fn page(chapters: &[Chapter]) -> String {
    let links = each(chapters, |chapter| {
        format!(r##"<a href="#{}">{}</a>"##, chapter.anchor(), escape(&chapter.paper.id))
    });
    format!(
        r##"<!DOCTYPE html>
{MARK}
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{TITLE}</title>
<style>
{style}</style>
</head>
<body id="top">
<nav aria-label="Papers"><div><a class="home" href="#top">repro</a>
{links}</div></nav>
<main>
<h1>{TITLE}</h1>
<p class="lead">{headline}</p>
{scoreboard}{chapters}</main>
<footer>{INTERVALS} <code>repro report</code> writes this page from the files beside it, and <code>repro verify</code> checks those against a fresh run.</footer>
</body>
</html>
"##,
        style = include_str!("../style.css"),
        headline = outline::headline(chapters),
        scoreboard = verdicts::scoreboard(chapters),
        chapters = each(chapters, chapter),
    )
}

fn chapter(chapter: &Chapter) -> String {
    let anchor = chapter.anchor();
    let errata = each(chapter.errata(), |text| element("li", &prose(text)));
    let entry = |target: &str, text: &str| format!(r##"<li><a href="#{target}">{}</a></li>"##, escape(text));
    let part = |name: &str, title: &str, body: String| match body.is_empty() {
        true => Default::default(),
        false => (
            entry(&format!("{anchor}-{name}"), title),
            format!("<h3 id=\"{anchor}-{name}\">{title}</h3>\n{body}\n"),
        ),
    };
    let group = |group: Group| {
        let claims = each(chapter.claims_in(group), |claim| verdicts::claim(&claim));
        let lead = if group == Group::Further && !claims.is_empty() { note(FURTHER) } else { String::new() };
        part(&group.name().replace(' ', "-"), group.title(), lead + &claims)
    };
    let (claims_entry, claims): (String, String) = Group::ALL.into_iter().map(group).unzip();
    let (errata_entry, errata) = part("errata", "Errata", element("ul", &errata));
    format!(
        r#"<section class="paper" id="{anchor}">
<p class="kicker">{id}</p>
<h2 dir="auto">{title}</h2>
{citation}<ul class="contents">{claims_entry}{entries}{errata_entry}</ul>
{claims}{specs}{errata}</section>"#,
        id = escape(&chapter.paper.id),
        title = escape(chapter.title()),
        citation = note(&chapter.paper.citation),
        entries = each(&chapter.specs, |spec| entry(&spec.anchor(), &spec.title())),
        specs = each(&chapter.specs, spec),
    )
}

fn spec(spec: &Spec) -> String {
    let index = &spec.stored.index;
    let caveats = each(&index.caveats, |caveat| {
        format!(
            "<li><b>{}</b> {}: {}</li>",
            caveat.basis.name(),
            escape(&caveat.subject),
            prose(&caveat.note)
        )
    });
    let (printed, folded): (Vec<_>, Vec<_>) = spec.tables.iter().partition(|shown| shown.print);
    let parts = [
        format!("<h3 id=\"{}\" dir=\"auto\">{}</h3>\n", spec.anchor(), escape(&spec.title())),
        element("p", &prose(spec.about())),
        each(&index.conclusions, |sentence| format!(r#"<p class="conclusion">{}</p>"#, prose(sentence))),
        command(&spec.command()),
        if caveats.is_empty() { caveats } else { format!("<ul class=\"caveats\">{caveats}</ul>\n") },
        each(printed, |shown| {
            let title = escape(&shown.heading.title_or_name());
            format!("<figure><figcaption>{title}</figcaption>\n{}</figure>", table(spec, shown, MAX_ROWS))
        }),
        each(&spec.figures, |figure| picture(spec, figure)),
        each(&spec.robustness_chart, |chart| picture(spec, chart) + &command(&spec.robustness_command())),
        each(folded, |shown| {
            let (title, rows) =
                (escape(&shown.heading.title_or_name()), count(shown.table.rows.len(), "row"));
            format!(
                "<details><summary>{title} <span>{rows}</span></summary>\n{}</details>",
                table(spec, shown, MAX_FOLDED_ROWS)
            )
        }),
    ];
    parts.concat()
}

fn command(line: &str) -> String {
    format!("<pre><code>{}</code></pre>\n", escape(line))
}

fn picture(spec: &Spec, picture: &Picture) -> String {
    let (link, (width, height)) = (spec.link(&picture.file), picture.size);
    format!(
        "<figure><a href=\"{link}\"><img src=\"{link}\" width=\"{width}\" height=\"{height}\" alt=\"{}\"></a>\n{}</figure>",
        escape(&picture.title),
        footnote(spec, [&picture.caption], &picture.downloads)
    )
}

fn table(spec: &Spec, shown: &ShownTable, max_rows: usize) -> String {
    let grid = Grid::new(shown, max_rows);
    let span = |column: &Column| 1 + usize::from(column.has_intervals());
    let heading = |text: &str, span: usize, class: &str| match span {
        1 => format!("<th{}>{}</th>", attribute(class), escape(text)),
        _ => format!("<th{} colspan=\"{span}\">{}</th>", attribute(class), escape(text)),
    };
    let quantities =
        grid.groups().into_iter().filter(|_| grid.has_pairs()).map(|group| match &group[0].quantity {
            Some(quantity) => heading(quantity, group.iter().map(span).sum(), "quantity"),
            None => heading("", span(&group[0]), ""),
        });
    let headings = grid.columns.iter().map(|column| {
        heading(
            &column.heading,
            span(column),
            &if column.has_intervals() { "wide".into() } else { class(column) },
        )
    });
    let head = element("tr", &quantities.collect::<String>()) + &element("tr", &headings.collect::<String>());
    let body = each(0..grid.height, |row| {
        format!("<tr>{}</tr>", grid.columns.iter().map(|column| cell(column, row)).collect::<String>())
    });
    let notes = [&shown.heading.caption].into_iter().chain(&grid.notes);
    format!(
        "<div class=\"scroll\" tabindex=\"0\"><table>\n<thead>{head}</thead>\n<tbody>\n{body}</tbody></table></div>\n{}",
        footnote(spec, notes, &spec.downloads(shown))
    )
}

fn class(column: &Column) -> String {
    let is_prose = !column.is_numeric && column.cells.iter().any(|cell| cell.text.len() > 36);
    let classes = [("n", column.is_numeric), ("published", column.is_published), ("prose", is_prose)];
    classes.iter().filter(|(_, applies)| *applies).map(|(name, _)| *name).collect::<Vec<_>>().join(" ")
}

fn cell(column: &Column, row: usize) -> String {
    let cell = &column.cells[row];
    let state = if cell.is_failed {
        " failed"
    } else if cell.is_repeat {
        " quiet"
    } else {
        ""
    };
    let signed = |text: &str| {
        if column.is_numeric && !text.contains(char::is_alphabetic) {
            text.replace('-', "−")
        } else {
            escape(text)
        }
    };
    let value = format!("<td{}>{}</td>", attribute((class(column) + state).trim()), signed(&cell.text));
    if column.has_intervals() {
        format!(r#"{value}<td class="i">{}</td>"#, signed(&cell.interval))
    } else {
        value
    }
}

fn attribute(class: &str) -> String {
    if class.is_empty() { String::new() } else { format!(r#" class="{class}""#) }
}

fn footnote<'a>(spec: &Spec, notes: impl IntoIterator<Item = &'a String>, files: &[String]) -> String {
    let links = files
        .iter()
        .map(|file| format!(r#"<a class="file" href="{}">{}</a>"#, spec.link(file), escape(file)));
    let parts: Vec<String> = notes.into_iter().map(|note| prose(note)).chain(links).collect();
    format!("<p class=\"note\">{}</p>", parts.join(" ").trim())
}

fn note(text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        format!("<p class=\"note\" dir=\"auto\">{}</p>\n", prose(text))
    }
}

/// `markup` in a tag, or nothing if there is none.
fn element(tag: &str, markup: &str) -> String {
    if markup.is_empty() { String::new() } else { format!("<{tag}>{markup}</{tag}>") }
}

/// A line for each item.
fn each<T>(items: impl IntoIterator<Item = T>, markup: impl Fn(T) -> String) -> String {
    items.into_iter().map(|item| markup(item) + "\n").collect()
}

/// Escaped text, with what stands between backticks set as code.
fn prose(text: &str) -> String {
    let escaped = escape(text);
    if escaped.matches('`').count() % 2 == 1 {
        return escaped;
    }
    let pieces = escaped.split('`').enumerate();
    pieces
        .map(|(number, piece)| if number % 2 == 1 { element("code", piece) } else { piece.into() })
        .collect()
}

/// Text that stays text, in an element or in an attribute within double quotes.
fn escape(text: &str) -> String {
    plain(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
