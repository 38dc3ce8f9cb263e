//! OpenDocument's `.ods`.
//!
//! `calamine` would write out every repeated cell of every sheet, up to gigabytes for a file of a few hundred
//! bytes, and it drops the text that tells how a number was rounded. So the XML is streamed here.

use std::{
    collections::HashMap,
    io::{BufReader, Cursor},
};

use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_xml_entity,
    events::{BytesStart, Event},
};
use zip::ZipArchive;

use super::{
    MAX_SHEETS, Tab, damaged,
    sheet::{Cells, Format, number_field, text_field},
};
use crate::{Error, Result, formats::records::MAX_COLUMNS, text::number::latin};

/// No spreadsheet nests its elements nearly so deep, and the parser remembers each open one.
const MAX_DEPTH: usize = 200;
/// Further styles count as unknown.
const MAX_STYLES: usize = 100_000;

pub fn tabs(bytes: &[u8]) -> Result<Vec<Tab>> {
    let mut tabs = Vec::new();
    for_each_event(bytes, |event| {
        if let Event::Start(tag) = event
            && tag.name().0 == "table:table"
            && tabs.len() <= MAX_SHEETS
        {
            tabs.push(Tab { name: attribute(&tag, "table:name")?.unwrap_or_default(), is_hidden: false });
        }
        Ok(())
    })?;
    Ok(tabs)
}

#[derive(Default)]
struct OpenCell {
    repeats: usize,
    kind: String,
    /// The number, date or flag that `shown` stands for.
    value: Option<String>,
    shown: String,
}

pub fn read(bytes: &[u8], name: &str, sheet: &mut Cells) -> Result<()> {
    let (mut is_in_sheet, mut is_in_comment, mut is_in_paragraph) = (false, false, false);
    let (mut row, mut row_repeats, mut column) = (0_usize, 1, 0_usize);
    let mut cell = OpenCell::default();
    // The filled cells of the row, each with the columns that repeat it.
    let mut fields = Vec::new();
    // By text style: `^` if it raises its text, `_` if it lowers it, and otherwise nothing.
    let (mut marks, mut style) = (HashMap::new(), None);
    let mut follows_unknown_style = false;
    for_each_event(bytes, |event| {
        match event {
            Event::Start(tag) => match tag.name().0 {
                "table:table" => is_in_sheet = attribute(&tag, "table:name")?.unwrap_or_default() == name,
                "style:style" => {
                    style = attribute(&tag, "style:name")?.filter(|_| marks.len() < MAX_STYLES);
                    marks.extend(style.clone().map(|style| (style, "")));
                }
                "style:text-properties" => {
                    let position = attribute(&tag, "style:text-position")?.unwrap_or_default();
                    marks.extend(style.take().map(|style| (style, mark(&position))));
                }
                _ if !is_in_sheet || is_in_comment => {}
                "office:annotation" => is_in_comment = true,
                "text:span" => match attribute(&tag, "text:style-name")?.map(|style| marks.get(&style)) {
                    Some(Some(mark)) => cell.shown += *mark,
                    Some(None) => follows_unknown_style = cell.value.is_none(),
                    None => {}
                },
                "table:table-column" | "table:table-row" => {
                    let (what, first) =
                        if tag.name().0.ends_with("row") { ("row", row) } else { ("column", column) };
                    if attribute(&tag, "table:visibility")?.is_some_and(|own| own != "visible") {
                        sheet.hidden.push(format!("{what} {}", first.saturating_add(1)));
                    }
                    let count = repeats(&tag, &format!("table:number-{what}s-repeated"))?;
                    (row_repeats, column) =
                        (count, if what == "row" { 0 } else { column.saturating_add(count) });
                }
                "table:table-cell" | "table:covered-table-cell" => cell = OpenCell::of(&tag)?,
                "text:p" | "text:s" | "text:tab" | "text:line-break" => {
                    is_in_paragraph = true;
                    cell.shown.extend((!cell.shown.is_empty()).then_some(' '));
                }
                _ => {}
            },
            Event::End(tag) if is_in_sheet => match tag.name().0 {
                "office:annotation" => is_in_comment = false,
                "text:p" => is_in_paragraph = false,
                "table:table-cell" | "table:covered-table-cell" => {
                    let columns = column..column.saturating_add(cell.repeats);
                    column = columns.end;
                    if fields.len() <= MAX_COLUMNS {
                        fields.extend(std::mem::take(&mut cell).field().map(|field| (columns, field)));
                    }
                }
                "table:table-row" => {
                    let rows = row..row.saturating_add(row_repeats);
                    row = rows.end;
                    for row in rows.take_while(|_| !fields.is_empty()) {
                        for (columns, field) in &fields {
                            columns.clone().try_for_each(|column| sheet.push(row, column, field))?;
                        }
                    }
                    fields.clear();
                }
                _ => {}
            },
            Event::Text(text) if is_in_paragraph => {
                let text = text.xml10_content();
                let splits_digits =
                    cell.shown.ends_with(char::is_numeric) && text.starts_with(char::is_numeric);
                if std::mem::take(&mut follows_unknown_style) && splits_digits {
                    let (row, column) = (row.saturating_add(1), column.saturating_add(1));
                    return Err(Error::input(format!(
                        "row {row}, column {column}: some digits have a style of their own, and may be a footnote: type the number again"
                    )));
                }
                cell.shown += &text;
            }
            Event::GeneralRef(entity) if is_in_paragraph => {
                match entity.resolve_char_ref().map_err(damaged)? {
                    Some(letter) => cell.shown.push(letter),
                    None => {
                        cell.shown +=
                            resolve_xml_entity(&entity).ok_or_else(|| damaged("an unknown entity"))?
                    }
                }
            }
            _ => {}
        }
        Ok(())
    })
}

/// For a position such as `super 58%` or `-33% 58%`.
fn mark(position: &str) -> &'static str {
    match position.split([' ', '%']).next().unwrap_or("") {
        "" | "0" => "",
        height if height == "sub" || height.starts_with('-') => "_",
        _ => "^",
    }
}

impl OpenCell {
    fn of(tag: &BytesStart) -> Result<Self> {
        let kind = attribute(tag, "office:value-type")?.unwrap_or_default();
        let key = match kind.as_str() {
            "float" | "percentage" | "currency" => "office:value".into(),
            other => format!("office:{other}-value"),
        };
        let value = attribute(tag, &key)?.filter(|value| !value.is_empty());
        let repeats = repeats(tag, "table:number-columns-repeated")?;
        Ok(Self { repeats, kind, value, shown: String::new() })
    }

    fn field(self) -> Option<String> {
        let number =
            self.value.as_ref().filter(|_| self.kind != "string").and_then(|value| value.parse().ok());
        let Some(number) = number else { return text_field(self.value.as_ref().unwrap_or(&self.shown)) };
        let (shown, is_percent) = (latin(&self.shown), self.kind == "percentage");
        let (mantissa, exponent) = shown.split_once('E').map_or((&*shown, None), |(a, b)| (a, Some(b)));
        let digits = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
        let decimals = mantissa.rsplit_once(['.', ',']).map_or(0, |(_, decimals)| digits(decimals).len());
        let format = Format { decimals, is_percent, has_exponent: exponent.is_some() };
        // The last mark may separate thousands. It is a decimal mark if the digits then come out the same.
        let field = number_field(number, format);
        let is_as_shown = exponent.is_some() || digits(&field) == digits(mantissa);
        Some(if is_as_shown { field } else { number_field(number, Format { decimals: 0, ..format }) })
    }
}

fn for_each_event(bytes: &[u8], mut visit: impl FnMut(Event) -> Result<()>) -> Result<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut reader = Reader::from_reader(BufReader::new(archive.by_name("content.xml").map_err(damaged)?));
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut depth) = (Vec::new(), 0);
    loop {
        let event = reader.read_event_into(&mut buffer).map_err(damaged)?;
        match event {
            Event::Eof if depth == 0 => return Ok(()),
            Event::Eof => return Err(damaged("its XML ends early")),
            Event::Start(_) if depth == MAX_DEPTH => return Err(damaged("its XML is nested too deeply")),
            Event::Start(_) => depth += 1,
            Event::End(_) => depth -= 1,
            _ => {}
        }
        visit(event)?;
        buffer.clear();
    }
}

fn attribute(tag: &BytesStart, key: &str) -> Result<Option<String>> {
    let Some(attribute) = tag.try_get_attribute(key).map_err(damaged)? else { return Ok(None) };
    Ok(Some(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(damaged)?.into_owned()))
}

fn repeats(tag: &BytesStart, key: &str) -> Result<usize> {
    let count = attribute(tag, key)?.map_or(Some(1), |count| count.parse().ok().filter(|&count| count > 0));
    count.ok_or_else(|| damaged(format_args!("`{key}` is not a count")))
}
