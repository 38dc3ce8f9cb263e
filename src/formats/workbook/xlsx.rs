//! Excel's `.xlsx`. Cells are streamed, since a sheet as a whole would take memory for every empty cell.

use std::{
    collections::HashMap,
    io::{Cursor, Read},
};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use regex_lite::Regex;
use zip::ZipArchive;

use super::{
    Tab, damaged,
    sheet::{Cells, Format, number_field, text_field},
};
use crate::Result;

pub fn tabs(bytes: &[u8]) -> Result<Vec<Tab>> {
    let workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    Ok(sheets
        .map(|sheet| Tab { name: sheet.name.clone(), is_hidden: sheet.visible != SheetVisible::Visible })
        .collect())
}

pub fn read(bytes: &[u8], name: &str, sheet: &mut Cells) -> Result<()> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let book = part(bytes, "xl/workbook.xml");
    let own = sheet_xml(bytes, &book, name);
    let raised = raised_texts([&part(bytes, "xl/sharedStrings.xml"), &own]);
    for (what, tag, key) in [("column", "<col ", "min"), ("row", "<row ", "r")] {
        let hidden = tags(&own, tag).filter(|tag| matches!(attribute(tag, "hidden"), Some("1" | "true")));
        sheet.hidden.extend(hidden.filter_map(|tag| Some(format!("{what} {}", attribute(tag, key)?))));
    }
    let uncalculated = uncalculated(&mut workbook, name, book.contains("fullCalcOnLoad"))?;
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let codes = cells.styles().iter().map(|style| style.number_format.as_ref());
    let formats: Vec<Format> =
        codes.map(|code| code.map_or_else(Format::default, |code| format(&code.format_code))).collect();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let format = formats.get(style).copied().unwrap_or_default();
        let field = match cell.get_value() {
            _ if uncalculated.binary_search(&cell.get_position()).is_ok() => text_field(super::UNCALCULATED),
            DataRef::Empty => None,
            DataRef::Int(number) => Some(number_field(*number as f64, format)),
            DataRef::Float(number) => Some(number_field(*number, format)),
            DataRef::Bool(flag) => Some(flag.to_string()),
            DataRef::SharedString(text) => text_field(raised.get(*text).map_or(text, |own| own)),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                text_field(raised.get(text).unwrap_or(text))
            }
            DataRef::DateTime(time) if time.is_duration() => {
                Some(((time.as_f64() * 86_400e3).round() / 1e3).to_string())
            }
            // As text, so that a number that the spreadsheet turned into a date is not read as a count of days.
            DataRef::DateTime(time) => {
                let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
                Some(format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"))
            }
            DataRef::Error(error) => text_field(&error.to_string()),
        };
        let (row, column) = cell.get_position();
        field.map_or(Ok(()), |field| sheet.push(row as usize, column as usize, &field))?;
    }
    Ok(())
}

/// Where the formulas are that no spreadsheet has calculated. Libraries save nothing for them, or else 0 for
/// all, and then ask that the workbook be calculated when it is opened.
fn uncalculated(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, asks: bool) -> Result<Vec<(u32, u32)>> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut empty, mut zeros, mut is_calculated) = (Vec::new(), Vec::new(), !asks);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        match cell.formula.map(|_| cell.value) {
            Some(DataRef::Empty) => empty.push(cell.pos),
            Some(DataRef::Float(0.0) | DataRef::Int(0)) => zeros.push(cell.pos),
            other => is_calculated |= other.is_some(),
        }
    }
    empty.extend(zeros.into_iter().filter(|_| !is_calculated));
    empty.sort_unstable();
    Ok(empty)
}

/// A part of the archive, for what `calamine` does not report. It is empty if there is no such part.
fn part(bytes: &[u8], path: &str) -> String {
    let mut xml = String::new();
    let archive = ZipArchive::new(Cursor::new(bytes)).ok();
    archive.and_then(|mut archive| archive.by_name(path).ok()?.read_to_string(&mut xml).ok());
    xml
}

fn sheet_xml(bytes: &[u8], book: &str, name: &str) -> String {
    let links = part(bytes, "xl/_rels/workbook.xml.rels");
    let path = || {
        let is_named = |own| quick_xml::escape::unescape(own).is_ok_and(|own| own == name);
        let sheet = tags(book, "<sheet ").find(|tag| attribute(tag, "name").is_some_and(is_named))?;
        let id = attribute(sheet, "r:id");
        attribute(tags(&links, "<Relationship ").find(|tag| attribute(tag, "Id") == id)?, "Target")
    };
    part(bytes, &format!("xl/{}", path().unwrap_or_default().trim_start_matches("/xl/")))
}

fn tags<'a>(xml: &'a str, opening: &'a str) -> impl Iterator<Item = &'a str> {
    xml.match_indices(opening).filter_map(|(at, _)| xml[at..].split('>').next())
}

fn attribute<'a>(tag: &'a str, key: &str) -> Option<&'a str> {
    let mut parts = tag.split('"');
    parts.find(|before| before.strip_suffix('=').and_then(|own| own.rsplit(' ').next()) == Some(key))?;
    parts.next()
}

/// `429^1` for the text `4291` whose 1 is raised, and `x_1` for `x1` whose 1 is lowered.
fn raised_texts(parts: [&str; 2]) -> HashMap<String, String> {
    let tag = Regex::new("<[^>]*>").expect("it is valid");
    let texts = parts.into_iter().flat_map(|xml| xml.split("<si>").flat_map(|rest| rest.split("<is>")));
    let pair = |xml: &str| {
        let xml = xml.split("</si>").next()?.split("</is>").next()?;
        let marked = xml.replace(r#""superscript""#, ">^<").replace(r#""subscript""#, ">_<");
        Some((tag.replace_all(xml, "").into(), tag.replace_all(&marked, "").into()))
    };
    let mut raised: HashMap<String, String> =
        texts.clone().filter(|xml| xml.contains("<vertAlign ")).filter_map(pair).collect();
    // Cells are known here only by their text, so a text that is written in both ways must not pass for a number.
    let has_raised = !raised.is_empty();
    for (text, marked) in texts.filter(|_| has_raised).filter_map(pair) {
        if let Some(own) = raised.get_mut(&text).filter(|own| marked == text && !own.contains(" or ")) {
            *own = format!("{text} or {own}");
        }
    }
    raised
}

/// Reads a format code such as `0.00%`. Text in quotes or after a backslash is only shown.
fn format(code: &str) -> Format {
    let code: String = code.split('"').step_by(2).collect::<String>().replace("\\%", "");
    let code = code.split(';').next().unwrap_or("");
    let decimals =
        code.split_once('.').map_or(0, |(_, rest)| rest.bytes().take_while(|&own| own == b'0').count());
    Format { decimals, is_percent: code.contains('%'), has_exponent: code.contains("E+") }
}
