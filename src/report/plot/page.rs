//! What every figure shares: a title and a legend above the data, and notes below it.

use super::{
    font::Font,
    palette::{Colour, INK, SOFT_INK, Symbol, WHITE},
    scene::{Anchor, Pen, Point, Rect, Scene},
};
use crate::{Basis, report::words::basis_note, text::plain};

pub const MARGIN: f64 = 16.0;
/// More panels than this would be too small to read.
pub const MAX_PANELS: usize = 48;
const MAX_KEYS: usize = 40;
const SWATCH_WIDTH: f64 = 26.0;

/// One entry of a legend: any of a block of colour, a line and a marker.
#[derive(Default)]
pub struct Key {
    pub text: String,
    pub block: Option<Colour>,
    pub line: Option<Pen>,
    pub symbol: Option<(Symbol, Colour)>,
    /// Written in white on the block.
    pub sign: &'static str,
}

/// A scene that is filled from the top down.
pub struct Page {
    pub scene: Scene,
    /// Where the free space begins.
    pub top: f64,
    notes: Vec<String>,
}

impl Page {
    pub fn new(title: &str, width: f64) -> Self {
        let mut page = Self { scene: Scene::default(), top: MARGIN - 4.0, notes: Vec::new() };
        page.scene.width = width.ceil();
        page.paragraph(title, Font::TITLE, INK);
        page.top += 6.0;
        page
    }

    pub fn inner_width(&self) -> f64 {
        self.scene.width - 2.0 * MARGIN
    }

    /// The legend has rows of its own, so it hides nothing.
    pub fn legend(&mut self, mut keys: Vec<Key>) {
        if keys.len() > MAX_KEYS {
            // The last keys may be the published values and the reference line.
            let dropped = keys.drain(MAX_KEYS - 3..keys.len() - 2).count();
            keys.push(Key { text: format!("and {dropped} more series"), ..Key::default() });
        }
        let (font, mut left) = (Font::regular(12.0), MARGIN);
        for key in &keys {
            let swatch = if key.line.is_some() { SWATCH_WIDTH } else { 14.0 };
            let text = font.shorten(&plain(&key.text), self.inner_width() - swatch - 6.0);
            let width = swatch + 6.0 + font.width(&text);
            if left > MARGIN && left + width > self.scene.width - MARGIN {
                (left, self.top) = (MARGIN, self.top + 19.0);
            }
            self.swatch(key, (left + swatch / 2.0, self.top + 9.0));
            self.scene.text(&text, (left + swatch + 6.0, self.top + 9.0), Anchor::Start, font, INK);
            left += width + 18.0;
        }
        if !keys.is_empty() {
            self.top += 26.0;
        }
    }

    fn swatch(&mut self, key: &Key, (x, y): Point) {
        if let Some(colour) = key.block {
            self.scene.polygon(Rect::around((x, y), 14.0, 14.0).corners(), colour);
            self.scene.text(key.sign, (x, y), Anchor::Middle, Font::bold(10.0), WHITE);
        }
        if let Some(pen) = key.line {
            self.scene.line([(x - SWATCH_WIDTH / 2.0, y), (x + SWATCH_WIDTH / 2.0, y)], pen);
        }
        if let Some((symbol, colour)) = key.symbol {
            self.scene.symbol(symbol, (x, y), 3.8, colour);
        }
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// Says so if only the first [`MAX_PANELS`] of `panels` are drawn.
    pub fn note_panels(&mut self, panels: usize) {
        if panels > MAX_PANELS {
            self.note(format!("Only the first {MAX_PANELS} of {panels} panels are drawn."));
        }
    }

    pub fn finish(mut self, basis: Basis) -> Scene {
        self.top += 6.0;
        for note in std::mem::take(&mut self.notes).iter().map(String::as_str).chain(basis_note(basis)) {
            self.paragraph(note, Font::NOTE, SOFT_INK);
        }
        self.scene.height = (self.top + MARGIN - 6.0).ceil();
        self.scene
    }

    pub fn paragraph(&mut self, text: &str, font: Font, colour: Colour) {
        let lines = font.wrap(text, self.inner_width(), 4);
        self.scene.lines(&lines, (MARGIN, self.top), Anchor::Start, font, colour);
        self.top += lines.len() as f64 * font.line_height();
    }
}

/// How many panels share a row.
pub fn panels_across(panels: usize) -> usize {
    match panels {
        0..=3 => panels.max(1),
        4 => 2,
        5 | 6 | 9 => 3,
        _ => 4,
    }
}

/// The lines of each panel's title, and the height that the tallest needs.
pub fn panel_titles<'a>(titles: impl Iterator<Item = &'a str>, room: f64) -> (Vec<Vec<String>>, f64) {
    let titles: Vec<Vec<String>> = titles.map(|title| Font::PANEL.wrap(title, room, 3)).collect();
    let lines = titles.iter().map(Vec::len).max().unwrap_or(0);
    (titles, lines as f64 * Font::PANEL.line_height() + 4.0)
}
