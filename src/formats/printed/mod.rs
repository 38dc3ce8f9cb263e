//! Tables of results as papers print them and programs write them. `import`, `published` and `known` start here.

mod cell;
mod header;
#[cfg(test)]
mod tests;
mod values;

use std::{
    collections::HashSet,
    iter::repeat_n,
    ops::{Index, Range},
    sync::Arc,
};

use self::{cell::Content, header::Heading};
pub use self::{cell::shape, values::read};
use super::{
    Text,
    decimals::Decimals,
    grid::{self, Grid},
    not_a_number, parse_number,
    records::{Record, Widths},
    sheet::MAX_CELLS,
};
use crate::{
    Error, Result, suggest,
    text::{number::last_digit, warning::warn},
};

/// So many cells tell whether a column holds numbers.
const SAMPLE: usize = 1000;

/// A table that is stored column by column, so that it may have a million rows.
pub struct PrintedTable {
    pub columns: Vec<PrintedColumn>,
    files: Vec<Arc<str>>,
    /// For each row, the position of its file and its line.
    places: Vec<(u32, u32)>,
    decimals: Decimals,
}

#[derive(Default)]
pub struct PrintedColumn {
    /// In the letter case of the file.
    pub name: String,
    /// Under a header of two rows, the cell that spans it and its own cell.
    pub parts: Option<(String, String)>,
    cells: String,
    ends: Vec<usize>,
    /// By row, and NaN where there is no number. It is empty for a column without numbers.
    numbers: Vec<f64>,
    /// The rows whose number could be read in two ways, with the reason.
    unclear: Vec<(usize, String)>,
    pub has_words: bool,
}

impl PrintedColumn {
    fn new(Heading { name, parts }: Heading) -> Self {
        Self { name, parts, ..Self::default() }
    }

    /// A column with the same heading and these cells.
    fn holding<'a>(&self, texts: impl Iterator<Item = &'a str>) -> Self {
        let mut column = Self { name: self.name.clone(), parts: self.parts.clone(), ..Self::default() };
        texts.for_each(|text| column.push(text));
        column
    }

    #[inline]
    fn push(&mut self, text: &str) {
        self.cells.push_str(text);
        self.ends.push(self.cells.len());
    }

    #[inline]
    pub fn text(&self, row: usize) -> &str {
        &self.cells[row.checked_sub(1).map_or(0, |above| self.ends[above])..self.ends[row]]
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.ends.len()).map(|row| self.text(row))
    }

    /// Cells that are not empty, from all over the column.
    pub fn sample(&self) -> impl Iterator<Item = &str> + Clone {
        let filled = self.texts().filter(|text| !text.is_empty());
        // The step is odd, so that it does not follow two rows that take turns.
        let step = (self.ends.len() / SAMPLE) | 1;
        filled.clone().take(if step > 1 { 100 } else { 0 }).chain(filled.step_by(step))
    }

    pub fn is_constant(&self) -> bool {
        self.texts().all(|text| text == self.text(0))
    }

    pub fn count_distinct(&self) -> usize {
        self.texts().collect::<HashSet<_>>().len()
    }

    /// Whether its cells count up from `first`.
    pub fn counts_from(&self, first: usize) -> bool {
        self.texts().zip(first..).all(|(text, own)| text.parse() == Ok(own))
    }

    pub fn has_numbers(&self) -> bool {
        !self.numbers.is_empty()
    }

    /// A number without its marks. [`PrintedTable::number`] also says why there is none.
    #[inline]
    pub fn number(&self, row: usize) -> Option<f64> {
        self.numbers.get(row).copied().filter(|number| !number.is_nan())
    }

    /// Whether the cell is empty, or has a sign such as `–` or `n/a`.
    pub fn has_no_value(&self, row: usize) -> bool {
        self.number(row).is_none() && matches!(Content::of(self.text(row)), Content::NoValue)
    }

    /// Half a unit of a number's last digit, and whether a spread follows the number.
    pub fn form(&self, row: usize) -> Option<(f64, bool)> {
        let Content::Number(text, further) = Content::of(self.text(row)) else { return None };
        Some((rounding(&text, self.number(row)?), !further.is_empty()))
    }
}

fn rounding(text: &str, number: f64) -> f64 {
    last_digit(text, number).map_or(0.0, |digit| libm::exp10(digit.into()) / 2.0)
}

impl Index<usize> for PrintedTable {
    type Output = PrintedColumn;

    #[inline]
    fn index(&self, column: usize) -> &PrintedColumn {
        &self.columns[column]
    }
}

impl PrintedTable {
    /// The table that `text` names, or else its first.
    pub fn read(text: &Text) -> Result<Self> {
        Ok(Self::of_text(text, false)?.with_numbers())
    }

    /// The rows of all these files as one table, with those of all tables in a file that have one header.
    /// Further columns say where a row comes from: `path_folder` and `path_file`, or the title of its table.
    pub fn pooled(texts: &[Text]) -> Result<Self> {
        let mut pooled = None::<Self>;
        for text in texts {
            let mut table = Self::of_text(text, true)?;
            if texts.len() > 1 {
                let path = std::path::Path::new(text.name());
                let folder = path.parent().and_then(|folder| folder.file_name());
                table.add_constant("path_folder", &folder.unwrap_or_default().to_string_lossy());
                table.add_constant("path_file", &path.file_stem().unwrap_or_default().to_string_lossy());
            }
            match &mut pooled {
                Some(pooled) => pooled.append(table)?,
                None => pooled = Some(table),
            }
        }
        Ok(pooled.expect("there is a file").with_numbers())
    }

    fn of_text(text: &Text, pools: bool) -> Result<Self> {
        let mut grids = Grid::all(text, |_| false)?;
        if grids[0].separator != ' ' {
            grids = grids.remove(0).split_at_gaps(text)?;
        }
        let names = |grid: &Grid| header::find(&grid.sample, text).1;
        // A header that a CSV file repeats never ends its table.
        let may_pool = text.part().is_none() && (pools || grids[0].separator != ' ');
        if grids.len() == 1 || !may_pool || grids.iter().any(|grid| names(grid) != names(&grids[0])) {
            return Self::of_grid(text, grid::choose(text, grids)?);
        }
        let mut tables = Vec::new();
        let has_titles = pools && grids.iter().any(|grid| grid.title != grids[0].title);
        for grid in grids {
            let title = grid.title.clone();
            let mut table = Self::of_grid(text, grid)?;
            if has_titles {
                let is_name = |name: &str| name.chars().all(char::is_alphabetic);
                let named = title.split_once(": ").filter(|(name, _)| is_name(name));
                let (name, value) = named.unwrap_or(("table", &title));
                table.add_constant(name, value);
            }
            tables.push(table);
        }
        let mut first = tables.remove(0);
        tables.into_iter().try_for_each(|table| first.append(table))?;
        Ok(first)
    }

    fn of_grid(text: &Text, grid: Grid) -> Result<Self> {
        let (header, headings) = header::find(&grid.sample, text);
        let mut table = Self {
            columns: headings.into_iter().map(PrintedColumn::new).collect(),
            files: vec![text.name().into()],
            places: Vec::new(),
            decimals: Decimals::new(0, grid.separator),
        };
        let names = Vec::from_iter(table.columns.iter().map(|column| &column.name));
        let (width, mut widths) = (names.len(), Widths::under(&names, grid.has_short_rows));
        for (position, record) in grid.records.enumerate() {
            let record = record?;
            let is_header = grid.sample[header.clone()].iter().any(|header| header.cells == record.cells);
            if position < header.end
                || is_header
                || (width > 1 && is_note(&record.cells, grid.separator, width))
            {
                continue;
            }
            widths.check(text, &record)?;
            let Record { line, mut cells } = record;
            cells.resize(width, "".into());
            for (column, cell) in table.columns.iter_mut().zip(&cells) {
                column.push(cell::without_emphasis(super::formula::unguard(cell)));
            }
            table.places.push((0, line as u32));
            table.check_size()?;
        }
        if width == 0 {
            return Err(text.error(1, "the file is empty"));
        }
        header::name_the_rest(&mut table.columns);
        Ok(table)
    }

    fn check_size(&self) -> Result<()> {
        if self.row_count() * self.columns.len() <= MAX_CELLS {
            return Ok(());
        }
        let message = format!("more than the limit of {MAX_CELLS} cells");
        Err(Error::input(message).at(self.place(self.row_count() - 1)))
    }

    fn add_constant(&mut self, name: &str, text: &str) {
        self.columns.push(PrintedColumn::new(Heading::of(name)).holding(repeat_n(text, self.row_count())));
        header::name_the_rest(&mut self.columns);
    }

    /// A column that only one of the two has is empty in the rows of the other.
    fn append(&mut self, other: Self) -> Result<()> {
        for theirs in &other.columns {
            let at = self.columns.iter().position(|column| column.name == theirs.name).unwrap_or_else(|| {
                self.columns.push(theirs.holding(repeat_n("", self.row_count())));
                self.columns.len() - 1
            });
            theirs.texts().for_each(|text| self.columns[at].push(text));
        }
        self.places.extend(other.places.iter().map(|&(file, line)| (file + self.files.len() as u32, line)));
        self.files.extend(other.files);
        self.check_size()?;
        self.columns.iter_mut().for_each(|column| column.ends.resize(self.places.len(), column.cells.len()));
        Ok(())
    }

    /// Reads the numbers. The columns decide together what a comma means.
    fn with_numbers(mut self) -> Self {
        self.decimals = Decimals::of_a_paper(self.columns.len(), self.decimals.separator);
        let mut marked = Vec::new();
        for (at, column) in self.columns.iter_mut().enumerate() {
            let sample: Vec<Content> = column.sample().map(Content::of).collect();
            column.has_words = sample.iter().any(|content| matches!(content, Content::Text));
            if sample.iter().any(|content| matches!(content, Content::Number(..))) {
                let contents = cell::marked(column.texts());
                column.texts().for_each(|text| self.decimals.observe(at, text));
                let numbers = contents.values().flat_map(Content::numbers);
                numbers.for_each(|number| self.decimals.observe(at, number));
                marked.push((at, contents));
            }
        }
        for (at, contents) in marked {
            let mut unclear = Vec::new();
            let number = |(row, text)| {
                let text = contents.get(&row).map_or(Some(text), |content| content.numbers().next())?;
                self.read_in(row, at, text).unwrap_or_else(|error| {
                    unclear.push((row, error.message().into()));
                    parse_number(&text.replace(',', "."))
                })
            };
            let numbers = self.columns[at].texts().enumerate().map(number);
            self.columns[at].numbers = numbers.map(|number| number.unwrap_or(f64::NAN)).collect();
            self.columns[at].unclear = unclear;
        }
        self
    }

    /// Reads `text`, a part of a cell, as its column writes numbers.
    fn read_in(&self, row: usize, column: usize, text: &str) -> Result<Option<f64>> {
        let number = self.decimals.read(column, text, [&self.files[0], &self[column].name]);
        number.map_err(|ambiguity| self.error(row, column, ambiguity))
    }

    /// The cell's number, or `None` if it has no value.
    pub fn number(&self, row: usize, at: usize) -> Result<Option<f64>> {
        let column = &self.columns[at];
        if let Ok(found) = column.unclear.binary_search_by_key(&row, |(row, _)| *row) {
            return Err(self.error(row, at, &column.unclear[found].1));
        }
        match column.number(row).or_else(|| parse_number(column.text(row))) {
            None if !column.has_no_value(row) => Err(self.error(row, at, not_a_number(column.text(row)))),
            number => Ok(number),
        }
    }

    pub fn row_count(&self) -> usize {
        self.places.len()
    }

    pub fn rows(&self) -> Range<usize> {
        0..self.row_count()
    }

    /// `file:line`.
    pub fn place(&self, row: usize) -> String {
        let (file, line) = self.places[row];
        format!("{}:{line}", self.files[file as usize])
    }

    pub fn error(&self, row: usize, column: usize, message: impl Into<String>) -> Error {
        Error::input(message).at(format_args!("{}, column `{}`", self.place(row), self.columns[column].name))
    }

    /// The column of this name. Letter case and punctuation matter only where they have to.
    pub fn find(&self, name: &str) -> Result<usize> {
        let names = || self.columns.iter().map(|column| &*column.name);
        let spellings: [fn(&str) -> String; 3] = [
            |name| name.into(),
            |name| super::columns::with_underscores(&name.to_lowercase()),
            |name| name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), ""),
        ];
        let only = |spell: fn(&str) -> String| {
            let mut found = names().enumerate().filter(|(_, own)| spell(own) == spell(name));
            found.next().filter(|_| found.next().is_none()).map(|(at, _)| at)
        };
        spellings.into_iter().find_map(only).ok_or_else(|| suggest::unknown("column", name, names()))
    }

    /// A table of these rows.
    pub fn select(&self, rows: &[usize]) -> Self {
        let select = |column: &PrintedColumn| column.holding(rows.iter().map(|&row| column.text(row)));
        self.with(self.columns.iter().map(select).collect(), rows.iter().copied())
    }

    /// A table with a row for each row and each of the columns `across`, whose name is in `header` and whose
    /// cell is in `value`.
    pub fn melted(&self, across: &[usize]) -> Self {
        let pairs = || self.rows().flat_map(|row| across.iter().map(move |&column| (row, column)));
        let kept = (0..self.columns.len()).filter(|at| !across.contains(at));
        let kept = kept.map(|at| self[at].holding(pairs().map(|(row, _)| self[at].text(row))));
        let [header, value] = ["header", "value"].map(|name| PrintedColumn::new(Heading::of(name)));
        let header = header.holding(pairs().map(|(_, at)| &*self[at].name));
        let value = value.holding(pairs().map(|(row, at)| self[at].text(row)));
        self.with(kept.chain([header, value]).collect(), pairs().map(|(row, _)| row))
    }

    fn with(&self, columns: Vec<PrintedColumn>, rows: impl Iterator<Item = usize>) -> Self {
        let places = rows.map(|row| self.places[row]).collect();
        Self { columns, files: self.files.clone(), places, decimals: self.decimals.clone() }.with_numbers()
    }

    /// Repeats, in each row of a block, what the columns on the left say only in its first row.
    pub fn fill_blocks(mut self) -> Self {
        let (rows, mut continues) = (self.row_count(), vec![true; self.row_count()]);
        let mut is_filled = false;
        for column in &mut self.columns {
            for (continues, text) in continues.iter_mut().zip(column.texts()) {
                *continues &= text.is_empty();
            }
            if rows == 0 || continues[0] || 3 * continues.iter().filter(|&&own| own).count() < rows {
                break;
            }
            warn(
                &self.files[0],
                format_args!("an empty cell of `{}` is read as the one above it", column.name),
            );
            let mut above = "";
            let texts = column.texts().zip(&continues).map(|(text, &continues)| {
                above = if continues { above } else { text };
                above
            });
            (*column, is_filled) = (column.holding(texts), true);
        }
        if is_filled { self.with_numbers() } else { self }
    }
}

/// Whether a record is a comment, or a footnote such as `* proven optimal`, and not a row of the table.
fn is_note(cells: &[std::borrow::Cow<str>], separator: char, width: usize) -> bool {
    let is_alone =
        cells[1..].iter().all(|cell| cell.is_empty()) || (separator == ' ' && cells.len() != width);
    is_alone && {
        let first = cells[0].to_lowercase();
        (first.starts_with(['*', '†', '‡']) && !first.starts_with("**"))
            || (cells.len() == 1 && first.starts_with('#'))
            || ["note:", "notes:", "source:"].iter().any(|start| first.starts_with(start))
    }
}
