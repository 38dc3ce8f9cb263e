//! Excel and OpenDocument workbooks. A sheet becomes CSV text whose lines are the sheet's rows, so that
//! every reader of tables takes it, and its errors name the right row.

mod ods;
mod sheet;
#[cfg(test)]
pub(crate) mod tests;
mod xlsx;

use std::{
    fmt::Display,
    io::{self, Cursor, Read},
};

use zip::ZipArchive;

use crate::{
    Error, Result,
    text::{excerpt, listed, warning::warn},
};

pub const ENDINGS: [&str; 3] = ["xlsx", "xlsm", "ods"];

/// The text of a cell whose formula no spreadsheet has calculated.
pub const UNCALCULATED: &str = "a formula without a saved value";

/// The most bytes of a workbook once it is unpacked.
const MAX_UNPACKED: u64 = 128 << 20;
/// Lower limits for the parts that are held whole, in many times their size, by the end of their names.
const MAX_PARTS: [(&str, u64); 4] =
    [("sharedstrings.xml", 32 << 20), ("styles.xml", 4 << 20), ("workbook.xml", 4 << 20), (".rels", 4 << 20)];
const MAX_SHEETS: usize = 1000;

pub struct Workbook<'a> {
    bytes: &'a [u8],
    is_ods: bool,
}

pub struct Tab {
    pub name: String,
    pub is_hidden: bool,
}

impl<'a> Workbook<'a> {
    /// `None` if `bytes` are no workbook.
    pub fn open(bytes: &'a [u8]) -> Result<Option<Self>> {
        if !bytes.starts_with(b"PK\x03\x04") {
            return Ok(None);
        }
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let is_ods = archive.index_for_name("content.xml").is_some();
        if !is_ods && archive.index_for_name("[Content_Types].xml").is_none() {
            return Ok(None);
        }
        // An archive may understate its sizes, so each part is unpacked once, only to be measured.
        let mut left = MAX_UNPACKED;
        for index in 0..archive.len() {
            let part = archive.by_index(index).map_err(damaged)?;
            let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
            let own = MAX_PARTS.iter().find(|(ending, limit)| name.ends_with(ending) && *limit < left);
            let limit = own.map_or(left, |&(_, limit)| limit);
            let size = match part.size() {
                stated if stated > limit => stated,
                _ => io::copy(&mut part.take(limit + 1), &mut io::sink()).map_err(damaged)?,
            };
            if size > limit {
                let (what, limit) = own.map_or(("the workbook", MAX_UNPACKED), |_| (&name, limit));
                let fault = format!("unpacked, {what} is larger than the limit of {} MB", limit >> 20);
                return Err(Error::input(format!("{fault}: save the sheet as CSV")));
            }
            left -= size;
        }
        Ok(Some(Self { bytes, is_ods }))
    }

    pub fn tabs(&self) -> Result<Vec<Tab>> {
        let tabs = if self.is_ods { ods::tabs(self.bytes) } else { xlsx::tabs(self.bytes) }?;
        if tabs.len() > MAX_SHEETS {
            return Err(Error::input(format!("the workbook has more than the limit of {MAX_SHEETS} sheets")));
        }
        Ok(tabs)
    }

    /// The sheet with exactly this name, as CSV. `place` names it in a warning.
    pub fn csv(&self, name: &str, place: &str) -> Result<String> {
        let mut sheet = sheet::Cells::default();
        (if self.is_ods { ods::read } else { xlsx::read })(self.bytes, name, &mut sheet)?;
        if !sheet.hidden.is_empty() {
            let hidden = excerpt(&listed(&sheet.hidden));
            warn(place, format_args!("the workbook hides {hidden}; hidden cells are read like all others"));
        }
        Ok(sheet.into_csv())
    }
}

fn damaged(cause: impl Display) -> Error {
    Error::input(format!("the workbook or zip archive is damaged, cut short or locked: {cause}"))
}
