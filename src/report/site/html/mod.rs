//! The report as static pages: nothing comes from the network, and only the filter of the claims is a script.

mod chapter;
mod claim;
mod claims;
mod exhibit;
mod front;
mod scoreboard;

pub use self::{chapter::page as chapter_page, claims::page as claims_page, front::page as front_page};
use super::{
    CLAIMS_PAGE, FRONT_PAGE, MARK,
    outline::{self, Chapter, INTERVALS},
    signature,
};
use crate::{report::join, text::plain};

/// The file `name`, with `body` between the links to all pages and the footer.
fn document(name: &str, title: &str, chapters: &[Chapter], body: &str) -> String {
    let link = |page: &str, text: &str| {
        let current = if page == name { r#" aria-current="page""# } else { "" };
        format!(r#"<a href="{page}"{current}>{}</a>"#, escape(text))
    };
    let claims = outline::has_claims(chapters).then(|| link(CLAIMS_PAGE, "All claims") + "\n");
    // The front page lists the papers itself.
    let pages = chapters.iter().filter(|chapter| name != FRONT_PAGE || !chapter.is_paper());
    format!(
        r##"<!DOCTYPE html>
{MARK}
{signature}
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}</style>
</head>
<body id="top">
<nav aria-label="Pages"><div>{home}
{links}</div></nav>
<main>
{body}</main>
<footer>{INTERVALS} The program <code>repro</code> reruns a paper's experiments and wrote this report. <code>pip install .</code> in its source folder installs it, and <code>repro verify</code> checks these results.</footer>
</body>
</html>
"##,
        signature = signature(name),
        title = escape(title),
        style = include_str!("../style.css"),
        home = link(FRONT_PAGE, "Overview"),
        links = claims.unwrap_or_default() + &each(pages, |chapter| link(&chapter.page, chapter.title())),
    )
}

/// `body` behind a line to click on, or nothing if there is no body. `hint` is text, and the others are markup.
fn fold(title: &str, hint: &str, body: &str) -> String {
    let hint = element("span", &escape(hint));
    unless_empty(body, format!("<details><summary>{title} {hint}</summary>\n{body}</details>\n"))
}

/// Commands under words that say what they are for.
fn commands(purpose: &str, lines: &[String]) -> String {
    let lines = each(lines, |line| format!("<pre><code>{}</code></pre>", escape(line)));
    format!("<div class=\"commands\"><p>{}</p>{lines}</div>\n", prose(purpose))
}

/// A paragraph of this class, or nothing if there is no text.
fn paragraph(class: &str, text: &str) -> String {
    unless_empty(text, format!("<p class=\"{class}\" dir=\"auto\">{}</p>\n", prose(text)))
}

/// `markup` in a tag, or nothing if there is none.
fn element(tag: &str, markup: &str) -> String {
    unless_empty(markup, format!("<{tag}>{markup}</{tag}>"))
}

/// The `markup` around some `content`, or nothing if there is no content.
fn unless_empty(content: &str, markup: String) -> String {
    if content.is_empty() { String::new() } else { markup }
}

/// A line for each item.
fn each<T>(items: impl IntoIterator<Item = T>, markup: impl Fn(T) -> String) -> String {
    join(items.into_iter().map(|item| markup(item) + "\n"), "")
}

/// Escaped text, with what stands between backticks set as code.
fn prose(text: &str) -> String {
    let escaped = escape(text);
    if escaped.matches('`').count() % 2 == 1 {
        return escaped;
    }
    let piece =
        |(number, piece): (usize, &str)| if number % 2 == 1 { element("code", piece) } else { piece.into() };
    escaped.split('`').enumerate().map(piece).collect()
}

/// Text that stays text, in an element or in an attribute within double quotes.
fn escape(text: &str) -> String {
    plain(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
