//! A workbook as a folder of tables: `book.xlsx/nodes` is the sheet `nodes`.

use super::{Source, tables::table_name};
use crate::{
    Error, Result, Text,
    formats::{
        self,
        workbook::{ENDINGS, Workbook},
    },
    suggest,
    text::warning::warn,
};

impl Source {
    pub(crate) fn is_workbook(&self) -> bool {
        let ending = self.path.extension().unwrap_or_default();
        !self.bundled && ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)) && self.path.is_file()
    }

    /// The workbook, if this is one of its sheets.
    pub(crate) fn workbook(&self) -> Option<Self> {
        Some(self.at(self.path.parent()?.into())).filter(Self::is_workbook)
    }

    /// The file and the table's number, for a path such as `paper.tex/2` or `book.xlsx/Results/2`.
    pub(super) fn numbered_table(&self) -> Option<(Self, usize)> {
        let number = self.path.file_name()?.to_str()?.parse().ok()?;
        let file = self.at(self.path.parent()?.into());
        (!self.bundled && !file.is_workbook() && file.exists() && !file.is_folder()).then_some((file, number))
    }

    /// Empty if the file cannot be read. Reading it then says why.
    pub(super) fn sheet_names(&self) -> Vec<String> {
        let bytes = formats::read_bytes(&self.path).unwrap_or_default();
        let tabs = Workbook::open(&bytes).ok().flatten().and_then(|workbook| workbook.tabs().ok());
        tabs.into_iter().flatten().map(|tab| tab.name).collect()
    }
}

/// The sheet called `wanted`, or else the one that a file of that name would be, such as `Nodes` for `nodes.csv`.
pub(super) fn find<'a>(sheets: &'a [String], wanted: &str) -> Option<&'a String> {
    let is_alike = |sheet: &&String| table_name(sheet) == table_name(wanted);
    sheets.iter().find(|sheet| *sheet == wanted).or_else(|| sheets.iter().find(is_alike))
}

/// The sheet `wanted`, or else the first one that is not hidden.
pub(super) fn read(file: &Source, workbook: &Workbook, wanted: Option<&str>) -> Result<Text> {
    let tabs = workbook.tabs()?;
    let names: Vec<String> =
        tabs.iter().filter(|tab| wanted.is_some() || !tab.is_hidden).map(|tab| tab.name.clone()).collect();
    let name = match wanted {
        Some(wanted) => {
            find(&names, wanted).ok_or_else(|| suggest::unknown("sheet", &table_name(wanted), &names))?
        }
        None => names.first().ok_or_else(|| Error::input("the workbook has no sheet"))?,
    };
    if let (None, [_, second, ..]) = (wanted, &names[..]) {
        let advice = format!("name a sheet as in `{file}/{second}`");
        warn(file, format!("only the first sheet, `{name}`, is read; {advice}"));
    }
    let place = format!("{file}/{}", crate::text::plain(name));
    Ok(Text::of_sheet(&place, workbook.csv(name, &place)?))
}
