//! Writes into the text of an `.xlsx` file what `calamine` would drop: that a run of text is raised or
//! lowered, and that a formula has no saved value.

use std::{
    borrow::Cow,
    io::{Cursor, Read, Write},
    ops::Range,
};

use quick_xml::{Reader, events::Event};
use zip::{CompressionMethod, ZipArchive, ZipWriter, write::SimpleFileOptions};

use super::{damaged, ods::attribute};
use crate::Result;

const UNSAVED: &str = "<is><t>a formula without a saved value</t></is>";

/// The workbook with `429^1` for a raised 1 after 429, and `x_1` for a lowered one.
pub fn written_out(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut is_changed = false;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?;
        let (name, mut content) = (String::from_utf8_lossy(part.name_raw()).into_owned(), Vec::new());
        part.read_to_end(&mut content).map_err(damaged)?;
        drop(part);
        let lower = name.to_lowercase();
        let has_cells =
            lower.ends_with("sharedstrings.xml") || (lower.contains("sheets/") && lower.ends_with(".xml"));
        let edits = if has_cells { edits(&content)? } else { Vec::new() };
        if edits.is_empty() {
            writer.raw_copy_file(archive.by_index(index).map_err(damaged)?).map_err(damaged)?;
            continue;
        }
        is_changed = true;
        writer.start_file(name, options).map_err(damaged)?;
        let mut done = 0;
        for (range, text) in edits {
            let kept = content.get(done..range.start).ok_or_else(|| damaged("its cells are nested"))?;
            writer.write_all(kept).and_then(|()| writer.write_all(text.as_bytes())).map_err(damaged)?;
            done = range.end;
        }
        writer.write_all(&content[done..]).map_err(damaged)?;
    }
    Ok(if is_changed { writer.finish().map_err(damaged)?.into_inner().into() } else { bytes.into() })
}

/// Which bytes of `xml` to replace, and with what.
fn edits(xml: &[u8]) -> Result<Vec<(Range<usize>, Cow<'static, str>)>> {
    // The reader does not count a byte-order mark.
    let body = xml.strip_prefix(b"\xef\xbb\xbf").unwrap_or(xml);
    let (mut reader, offset) = (Reader::from_reader(body), xml.len() - body.len());
    let (mut edits, mut mark, mut cell) = (Vec::new(), None, None);
    let (mut has_formula, mut has_value, mut is_in_value) = (false, false, false);
    loop {
        let start = offset + reader.buffer_position() as usize;
        let event = reader.read_event().map_err(damaged)?;
        let end = offset + reader.buffer_position() as usize;
        let opens = matches!(event, Event::Start(_));
        match event {
            Event::Eof => return Ok(edits),
            Event::Start(tag) | Event::Empty(tag) => match local(tag.name().0) {
                "vertAlign" => {
                    mark = match attribute(&tag, "val")?.as_deref() {
                        Some("superscript") => Some("^"),
                        Some("subscript") => Some("_"),
                        _ => None,
                    }
                }
                "t" if opens => edits.extend(mark.take().map(|mark| (end..end, Cow::Borrowed(mark)))),
                "c" => (cell, has_formula, has_value) = (Some((start, tag)), false, false),
                "f" => has_formula = true,
                "v" | "is" => is_in_value = opens,
                _ => {}
            },
            Event::Text(_) | Event::GeneralRef(_) | Event::CData(_) => has_value |= is_in_value,
            Event::End(tag) => match local(tag.name().0) {
                "r" => mark = None,
                "v" | "is" => is_in_value = false,
                "c" if has_formula && !has_value => {
                    let Some((start, tag)) = cell.take() else { continue };
                    // A formula may have given an empty text.
                    if attribute(&tag, "t")?.as_deref() != Some("str") {
                        let place =
                            attribute(&tag, "r")?.filter(|place| place.chars().all(char::is_alphanumeric));
                        let place = place.map_or(String::new(), |place| format!(r#" r="{place}""#));
                        edits.push((start..end, format!(r#"<c{place} t="inlineStr">{UNSAVED}</c>"#).into()));
                    }
                }
                _ => {}
            },
            _ => {}
        }
    }
}

/// `c` for `x:c`.
fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}
