//! Decides whether `1.234` and `1,234` in a table have decimals or thousands, from the cells around them.

use super::{excerpt, number::Readings};
use crate::text::warning::warn;

const DECIMAL_COMMA: &str =
    "the comma is read as a decimal mark, so `1,200` is 1.2; if it separates thousands, remove it";
const THOUSANDS_COMMA: &str =
    "the comma is read as a thousands separator, so `1,200` is 1200; if it is a decimal mark, write a point";

/// Which decimal marks occur in cells that can be read one way only, such as `0.5` and `1.234,5`.
#[derive(Debug, Clone, Copy, Default)]
struct Seen {
    point: bool,
    comma: bool,
    /// A whole number below 1,000, as would stand beside numbers with a thousands separator.
    small_whole: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Decimals {
    columns: Vec<Seen>,
    file: Seen,
    /// What stands between the cells.
    pub separator: char,
    /// Whether a paper printed the table. Papers mostly use the decimal point.
    printed: bool,
}

impl Decimals {
    pub fn new(columns: usize, separator: char) -> Self {
        Self { columns: vec![Seen::default(); columns], separator, ..Self::default() }
    }

    pub fn of_a_paper(columns: usize, separator: char) -> Self {
        Self { printed: true, ..Self::new(columns, separator) }
    }

    pub fn observe(&mut self, column: usize, cell: &str) {
        self.columns[column].small_whole |=
            cell.len() <= 3 && cell.parse::<u16>().is_ok_and(|whole| whole > 0);
        if cell.contains(',') || (!self.columns[column].point && cell.contains('.')) {
            let Readings { point, comma } = Readings::of(cell);
            for seen in [&mut self.columns[column], &mut self.file] {
                seen.point |= point.is_some() && comma.is_none();
                seen.comma |= comma.is_some() && point.is_none();
            }
        }
    }

    /// `None` if the cell holds no number, and an error if it could be two. `names` are those of the file and the column.
    pub fn read(&self, column: usize, cell: &str, names: [&str; 2]) -> Result<Option<f64>, String> {
        let assume = |number: f64, assumption: &str| {
            warn(format_args!("{}, column `{}`", names[0], names[1]), assumption);
            Some(number)
        };
        // Between commas, a comma in a cell is rare. Spreadsheets use semicolons where it is the decimal mark.
        let (commas, semicolons) = (self.separator == ',', self.separator == ';');
        let may_have_points = commas && !self.columns[column].comma;
        if let Some(number) = cell.parse().ok().filter(|own: &f64| may_have_points && own.is_finite()) {
            return Ok(Some(number));
        }
        let (point, comma) = match Readings::of(cell) {
            Readings { point: Some(point), comma: Some(comma) } if point != comma => (point, comma),
            Readings { point, comma } => return Ok(point.or(comma)),
        };
        let (own, file) = (self.columns[column], self.file);
        let has_comma = cell.contains(',');
        let reading = match (own.point, own.comma) {
            (true, false) => Some(point),
            (false, true) => Some(comma),
            (true, true) => None,
            _ if has_comma && file.point != file.comma => Some(if file.point { point } else { comma }),
            _ if has_comma && file.point => None,
            _ if has_comma && semicolons && !own.small_whole => assume(comma, DECIMAL_COMMA),
            _ if has_comma && (semicolons || !self.printed) => None,
            _ if has_comma && own.small_whole => Some(point),
            _ if has_comma => assume(point, THOUSANDS_COMMA),
            _ => (commas || (!file.comma && (file.point || !semicolons))).then_some(point),
        };
        let (small, large) = if has_comma { (comma, point) } else { (point, comma) };
        let ambiguity =
            || format!("`{}` could mean {small} or {large}: write {small:.4} or {large}", excerpt(cell));
        reading.map(Some).ok_or_else(ambiguity)
    }
}
