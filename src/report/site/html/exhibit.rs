//! A table or a figure, with its notes and its files.

use super::{each, element, escape, fold, prose};
use crate::{
    analysis::findings::ShownTable,
    report::{
        grid::{Column, Grid},
        join,
        site::outline::{Picture, Spec},
    },
    text::count,
};

const MAX_ROWS: usize = 80;
const MAX_FOLDED_ROWS: usize = 30;
const MAX_PREVIEW_ROWS: usize = 8;

pub fn open_table(spec: &Spec, shown: &ShownTable) -> String {
    titled_table(spec, shown, MAX_ROWS)
}

pub fn bare_table(spec: &Spec, shown: &ShownTable) -> String {
    table(spec, shown, MAX_FOLDED_ROWS)
}

pub fn preview(spec: &Spec, shown: &ShownTable) -> String {
    titled_table(spec, shown, MAX_PREVIEW_ROWS)
}

fn titled_table(spec: &Spec, shown: &ShownTable, max_rows: usize) -> String {
    let (title, table) = (escape(&shown.heading.title_or_name()), table(spec, shown, max_rows));
    format!("<figure><figcaption dir=\"auto\">{title}</figcaption>\n{table}</figure>")
}

pub fn folded_table(spec: &Spec, shown: &ShownTable) -> String {
    let body = table(spec, shown, if shown.print { MAX_ROWS } else { MAX_FOLDED_ROWS });
    fold(&escape(&shown.heading.title_or_name()), &count(shown.table.rows.len(), "row"), &body)
}

pub fn picture(spec: &Spec, picture: &Picture) -> String {
    let notes = footnote(spec, [&picture.caption], &picture.downloads);
    let image = image(spec, picture, &spec.link(&picture.file));
    format!("<figure><div class=\"picture\" tabindex=\"0\">{image}</div>\n{notes}</figure>")
}

/// The picture alone, as a link to `target`.
pub fn image(spec: &Spec, picture: &Picture, target: &str) -> String {
    let (source, (width, height), title) = (spec.link(&picture.file), picture.size, escape(&picture.title));
    format!(r#"<a href="{target}"><img src="{source}" width="{width}" height="{height}" alt="{title}"></a>"#)
}

fn table(spec: &Spec, shown: &ShownTable, max_rows: usize) -> String {
    let grid = Grid::new(shown, max_rows);
    let span = |column: &Column| 1 + usize::from(column.has_intervals());
    let heading = |text: &str, span: usize, class: &str| match span {
        1 => format!("<th{}>{}</th>", attribute(class), escape(text)),
        _ => format!("<th{} colspan=\"{span}\">{}</th>", attribute(class), escape(text)),
    };
    let has_groups = grid.columns.iter().any(|column| column.group.is_some());
    let quantities = grid.groups(0).filter(|_| has_groups).map(|group| match &group[0].group {
        Some((_, quantity)) => heading(quantity, group.iter().map(span).sum(), "quantity"),
        None => heading("", span(&group[0]), ""),
    });
    let headings = grid.columns.iter().map(|column| {
        let class = if column.has_intervals() { "wide".into() } else { class(column) };
        heading(&column.heading, span(column), &class)
    });
    let head = element("tr", &quantities.collect::<String>()) + &element("tr", &headings.collect::<String>());
    let body = each(0..grid.height(), |row| {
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
    join(classes.iter().filter(|(_, applies)| *applies).map(|(name, _)| name), " ")
}

fn cell(column: &Column, row: usize) -> String {
    let cell = &column.cells[row];
    let state = match (cell.is_failed, cell.is_repeat) {
        (true, _) => " failed",
        (_, true) => " quiet",
        _ => "",
    };
    let is_number = |text: &str| column.is_numeric && !text.contains(char::is_alphabetic);
    let signed = |text: &str| if is_number(text) { text.replace('-', "−") } else { escape(text) };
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
    let link = |file: &String| format!(r#"<a class="file" href="{}">{}</a>"#, spec.link(file), escape(file));
    let parts = notes.into_iter().map(|note| prose(note)).chain(files.iter().map(link));
    format!("<p class=\"note\">{}</p>", join(parts, " ").trim())
}
