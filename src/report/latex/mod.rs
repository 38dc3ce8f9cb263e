//! Tables in LaTeX, for the `booktabs` package. They fit their width without shrinking.

mod fit;
mod number;
mod tabular;
pub mod text;

use std::ops::Range;

use self::{
    fit::{Fitter, Part},
    tabular::Tabular,
    text::Typesetter,
};
use super::{
    grid::{Column, Grid},
    join,
};
use crate::{analysis::findings::ShownTable, text::plain};

/// In points. A size such as `\footnotesize` would depend on the document, and so would every width.
const FONT_SIZE: f64 = 8.0;
const LINE_HEIGHT: f64 = 10.0;
/// The most that a caption's font is taken to be.
const CAPTION_SIZE: f64 = 10.0;
/// A longer text goes below the table or the figure, and not into its caption.
const MAX_WORDS: usize = 30;
/// A float cannot break across pages, so a taller table continues in another. It is 7 inches.
const MAX_HEIGHT: f64 = 506.0;
/// LaTeX stops if 52 floats wait for their place, and old versions if 18 do.
pub const MAX_WAITING_FLOATS: usize = 8;
pub const POINTS_PER_INCH: f64 = 72.27;

/// The width of a column of the manuscript, in TeX's points.
#[derive(Debug, Clone, Copy)]
pub struct Width(pub f64);

impl Width {
    /// That of the class `article`.
    const ARTICLE: Self = Self(345.0);

    /// In multiples of the size of a table's font: that of one column, or of two if the table `spans` them.
    fn room(self, spans: bool) -> f64 {
        self.0 * if spans { 2.0 } else { 1.0 } / FONT_SIZE
    }

    /// A column this narrow is one of two.
    pub fn is_half_a_page(self) -> bool {
        self.0 <= 3.8 * POINTS_PER_INCH
    }
}

/// The text of a `.tex` file that holds one table or figure.
pub struct Floats {
    pub text: String,
    pub count: usize,
}

/// What a table or a figure is called.
pub struct Caption {
    pub label: String,
    pub sentences: Vec<String>,
}

impl Caption {
    /// The caption of the `number`-th of the floats of a `kind`, `Table` or `Figure`, that is `width` wide.
    pub fn write(&self, kind: &str, number: usize, width: f64, typesetter: &mut Typesetter) -> String {
        if number > 0 {
            return format!(r"{{\small {kind}~\the{}, continued.\par}}", kind.to_lowercase());
        }
        let (label, text) = (self.label(kind), self.set(0..self.length(), width, typesetter));
        // The list of tables gets the title alone. A picture there would need `\protect`.
        let title = self.sentences.first().filter(|title| title.is_ascii());
        let short = Typesetter::default().line(title.map_or("", String::as_str));
        format!("\\caption[{{{short}}}]{{{text}}}\n\\label{{{label}}}")
    }

    /// Some of the sentences, each on a line of the file.
    fn set(&self, which: Range<usize>, width: f64, typesetter: &mut Typesetter) -> String {
        let sentences = self.sentences().take(which.end).skip(which.start);
        join(sentences.map(|text| typesetter.paragraph(&text, Self::room(width))), "\n  ")
    }

    /// How many of the sentences the caption itself has: the title, and the text after it if that is short.
    fn length(&self) -> usize {
        let is_short = |text: &String| (1..=MAX_WORDS).contains(&text.split_whitespace().count());
        1 + usize::from(self.sentences.get(1).is_some_and(is_short))
    }

    /// The other sentences, in small print below the table or the caption. It is empty if there are none.
    pub fn notes(&self, width: f64, typesetter: &mut Typesetter) -> String {
        let (font, text) = (small_print(), self.set(self.length()..usize::MAX, width, typesetter));
        match text.as_str() {
            "" => text,
            _ => format!("\\par\\smallskip\\parbox{{\\linewidth}}{{{font}\\raggedright {text}\\par}}\n"),
        }
    }

    /// The title as plain words, for a reader who cannot see the figure.
    pub fn description(&self) -> String {
        let words = self.sentences().take(2).filter(|text| text.is_ascii());
        Typesetter::default().line(&join(words, " "))
    }

    /// The longest that a word may be in justified text of this `width`, as a multiple of the font's size.
    pub fn room(width: f64) -> f64 {
        0.7 * width / CAPTION_SIZE
    }

    fn sentences(&self) -> impl Iterator<Item = String> {
        let ended = |text: String| if text.ends_with(['.', '?', '!', '؟']) { text } else { text + "." };
        self.sentences.iter().map(|text| plain(text)).filter(|text| !text.is_empty()).map(ended)
    }

    fn label(&self, kind: &str) -> String {
        let safe = |letter: char| match letter {
            '_' | '/' => "-".into(),
            _ if letter.is_ascii_alphanumeric() || letter == '-' => letter.to_string(),
            _ => format!("{:x}", u32::from(letter)),
        };
        format!("{}:{}", kind[..3].to_lowercase(), self.label.chars().map(safe).collect::<String>())
    }

    fn height(&self, width: f64, typesetter: &Typesetter) -> f64 {
        let widths = Vec::from_iter(self.sentences().map(|text| typesetter.width(&text) / width));
        let (caption, notes) = widths.split_at(self.length().min(widths.len()));
        // A class may set the caption with wide line spacing.
        (caption.iter().sum::<f64>() * CAPTION_SIZE + 2.0) * 1.6 * CAPTION_SIZE
            + (1.1 * notes.iter().sum::<f64>() * FONT_SIZE + 1.0) * LINE_HEIGHT
    }
}

/// A document's own line spread would otherwise stretch a table off its page.
fn small_print() -> String {
    format!(r"\linespread{{1}}\fontsize{{{FONT_SIZE}}}{{{LINE_HEIGHT}}}\selectfont")
}

/// A table for a folder of results, where nothing is known of the document that will `\input` it.
pub fn table(shown: &ShownTable) -> String {
    let sentences = vec![shown.heading.title_or_name(), shown.heading.caption.clone()];
    let caption = Caption { label: shown.heading.name.clone(), sentences };
    let Floats { text, .. } =
        floats(&Grid::new(shown, usize::MAX), caption, Width::ARTICLE, &mut Typesetter::default());
    format!("% Needs \\usepackage{{booktabs}}. `repro export` lays it out for another width.\n{text}")
}

/// The grid as it will be printed, and whether it spans two columns.
fn arranged(grid: &Grid, width: Width, typesetter: &Typesetter) -> (Grid, bool) {
    let mut grid = grid.clone();
    for Column { heading, group, .. } in &mut grid.columns {
        group.iter_mut().map(|(_, heading)| heading).chain([heading]).for_each(|text| *text = worded(text));
    }
    let fits = |grid: &Grid, spans: bool| Fitter::new(grid, typesetter).is_at_ease_in(width.room(spans));
    if fits(&grid, false) {
        return (grid, false);
    }
    let short = grid.without_constants(grid.keys);
    let spans = width.is_half_a_page() && !fits(&short, false);
    let grid = if fits(&short, spans) { short } else { grid.without_constants(usize::MAX) };
    let (fitter, room) = (Fitter::new(&grid, typesetter), width.room(spans));
    let has_good_keys = grid.is_keyed_by(grid.keys) && fitter.least_width(0..grid.keys) <= 0.45 * room;
    let is_whole = fitter.least_width(0..grid.columns.len()) <= room;
    (if is_whole || has_good_keys { grid } else { grid.numbered() }, spans)
}

/// A heading with a dash for its minus signs, which does not break inside a short bracket.
fn worded(heading: &str) -> String {
    let piece = |piece: &str| match piece.split_once('(') {
        Some((before, inside)) if inside.chars().count() <= 10 => {
            format!("{before}({}", inside.replace(' ', "\u{a0}"))
        }
        _ => piece.into(),
    };
    heading.replace(" - ", " – ").split_inclusive(')').map(piece).collect()
}

/// How many blocks of columns the grid is printed in.
pub fn count_parts(grid: &Grid, width: Width, typesetter: &Typesetter) -> usize {
    let (grid, spans) = arranged(grid, width, typesetter);
    Fitter::new(&grid, typesetter).parts(width.room(spans)).len()
}

pub fn floats(grid: &Grid, mut caption: Caption, width: Width, typesetter: &mut Typesetter) -> Floats {
    let (grid, spans) = arranged(grid, width, typesetter);
    caption.sentences.extend(grid.notes.iter().cloned());
    let mut parts = Fitter::new(&grid, typesetter).parts(width.room(spans));
    parts.retain(|part| !part.columns.is_empty());
    let (environment, width) = if spans { ("table*", 2.0 * width.0) } else { ("table", width.0) };
    // Equal widths make the parts look like one table. Stretching would separate a number from its interval.
    let is_stretched = parts.len() > 1 && !grid.columns.iter().any(Column::has_intervals);
    let stretch = parts.iter().map(Part::width).reduce(f64::max).filter(|_| is_stretched);
    let tabulars: Vec<Tabular> =
        parts.into_iter().map(|part| Tabular::new(&grid, part, stretch, typesetter)).collect();
    let pages = paginated(&tabulars, grid.height(), caption.height(width, typesetter), typesetter);

    let mut lines = Vec::new();
    for (number, page) in pages.iter().enumerate() {
        if number > 0 && number % MAX_WAITING_FLOATS == 0 {
            lines.push(r"\clearpage".into());
        }
        lines.push(format!(r"\begin{{{environment}}}[{}]", if spans { "tp" } else { "htbp" }));
        lines.extend([r"\centering".into(), caption.write("Table", number, width, typesetter)]);
        // Computer Modern's usual bold is wider, which would move the decimal point of a bold number.
        lines.push(small_print() + r"\frenchspacing\def\bfdefault{b}\smallskip");
        for (order, (part, rows)) in page.iter().enumerate() {
            lines.extend((order > 0).then(|| r"\par\medskip".into()));
            lines.extend(tabulars[*part].write(rows.clone(), typesetter));
        }
        let notes = if number == 0 { caption.notes(width, typesetter) } else { String::new() };
        lines.push(format!(r"{notes}\end{{{environment}}}"));
    }
    Floats { text: lines.join("\n") + "\n", count: pages.len() }
}

/// For each float, the parts that it shows, each with its rows. A part breaks only if no float could hold it.
fn paginated(
    tabulars: &[Tabular],
    rows: usize,
    caption: f64,
    typesetter: &Typesetter,
) -> Vec<Vec<(usize, Range<usize>)>> {
    let full = MAX_HEIGHT / LINE_HEIGHT - 2.0;
    let (mut pages, mut left) = (vec![Vec::new()], (MAX_HEIGHT - caption) / LINE_HEIGHT);
    for (part, tabular) in tabulars.iter().enumerate() {
        let heights: Vec<f64> = (0..rows).map(|row| tabular.row_height(row, typesetter)).collect();
        if part > 0 && tabular.head_height() + heights.iter().sum::<f64>() > left {
            pages.push(Vec::new());
            left = full;
        }
        left -= tabular.head_height();
        let mut start = 0;
        for (row, height) in heights.iter().enumerate() {
            // A few remaining rows do not start a new page: the page height has room for them.
            let is_near_the_end = rows - row <= 3 && heights[row..].iter().sum::<f64>() <= left + 3.0;
            if *height > left && row > start && !is_near_the_end {
                pages.last_mut().expect("there is a page").push((part, start..row));
                pages.push(Vec::new());
                (start, left) = (row, full - tabular.head_height());
            }
            left -= height;
        }
        pages.last_mut().expect("there is a page").push((part, start..rows));
    }
    pages
}
