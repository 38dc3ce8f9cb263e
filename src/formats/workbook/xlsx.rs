//! Excel's `.xlsx`. Cells are streamed, since a sheet as a whole would take memory for every empty cell.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::{
    Tab, damaged, marks,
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
    let bytes = marks::written_out(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(&*bytes)).map_err(damaged)?;
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let codes = cells.styles().iter().map(|style| style.number_format.as_ref());
    let formats: Vec<Format> =
        codes.map(|code| code.map_or_else(Format::default, |code| format(&code.format_code))).collect();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let format = formats.get(style).copied().unwrap_or_default();
        let field = match cell.get_value() {
            DataRef::Empty => None,
            DataRef::Int(number) => Some(number_field(*number as f64, format)),
            DataRef::Float(number) => Some(number_field(*number, format)),
            DataRef::Bool(flag) => Some(flag.to_string()),
            DataRef::SharedString(text) => text_field(text),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                text_field(text)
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

/// Reads a format code such as `0.00%`. Text in quotes or after a backslash is only shown.
fn format(code: &str) -> Format {
    let code: String = code.split('"').step_by(2).collect::<String>().replace("\\%", "");
    let code = code.split(';').next().unwrap_or("");
    Format {
        decimals: code
            .split_once('.')
            .map_or(0, |(_, rest)| rest.bytes().take_while(|&digit| digit == b'0').count()),
        is_percent: code.contains('%'),
        has_exponent: code.contains("E+"),
    }
}
