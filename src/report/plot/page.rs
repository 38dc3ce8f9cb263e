//! What every figure shares: a title and a legend above the data, and notes below it.

use super::{
    font::Font,
    palette::{Colour, Hatching, INK, SOFT_INK, Symbol, WHITE},
    scene::{Anchor, Pen, Point, Rect, Scene},
    shaping::is_right_to_left,
};
use crate::{Basis, report::words::basis_note};

pub const MARGIN: f64 = 16.0;
/// A point of a scene is this many points on paper, which makes the smallest text 7.2 points.
pub const PRINT_SCALE: f64 = 0.625;
/// A taller figure would leave no room on a page for its caption.
const MAX_PRINTED_HEIGHT: f64 = 6.4 * 72.0 / PRINT_SCALE;
/// More panels than this would be too small to read.
pub const MAX_PANELS: usize = 48;
const MAX_KEYS: usize = 40;

/// One entry of a legend: any of a block of colour, a line and a marker.
#[derive(Default)]
pub struct Key {
    pub text: String,
    pub block: Option<Colour>,
    pub hatching: Option<Hatching>,
    pub line: Option<Pen>,
    pub symbol: Option<(Symbol, Colour)>,
    /// Written in white on the block.
    pub sign: &'static str,
}

/// What a figure is laid out for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Medium {
    /// It chooses its own size, and shows its title and its notes.
    Screen,
    /// It has this width in points, leaves its title and notes to a caption, and needs no colours.
    Print(f64),
}

/// A figure that is laid out.
pub struct Picture {
    /// Only a printed figure can have more than one.
    pub pages: Vec<Scene>,
    /// Sentences for the caption of a printed figure.
    pub notes: Vec<String>,
    pub basis: Basis,
}

/// A scene that is filled from the top down.
pub struct Page {
    pub scene: Scene,
    /// Where the free space begins.
    pub top: f64,
    pub margin: f64,
    notes: Vec<String>,
    full: Vec<Scene>,
    /// What every further page starts with: the legend, and the `top` below it.
    head: (Scene, f64),
}

impl Page {
    pub fn new(title: &str, screen_width: f64, medium: Medium) -> Self {
        let (width, margin, top) = match medium {
            Medium::Screen => (screen_width.ceil(), MARGIN, MARGIN - 4.0),
            Medium::Print(width) => (width / PRINT_SCALE, 4.0, 3.0),
        };
        let scene = Scene { width, is_printed: medium != Medium::Screen, ..Scene::default() };
        let head = (scene.clone(), top);
        let mut page = Self { scene, top, margin, notes: Vec::new(), full: Vec::new(), head };
        if medium == Medium::Screen {
            page.paragraph(title, Font::TITLE, INK);
            page.top += 6.0;
        }
        page
    }

    pub fn inner_width(&self) -> f64 {
        self.scene.width - 2.0 * self.margin
    }

    /// Whether something of this height belongs on the next page.
    pub fn is_too_full_for(&self, height: f64) -> bool {
        self.scene.is_printed && self.top > self.head.1 && self.top + height > MAX_PRINTED_HEIGHT
    }

    pub fn turn(&mut self) {
        self.scene.height = (self.top + 2.0).ceil();
        self.full.push(std::mem::replace(&mut self.scene, self.head.0.clone()));
        self.top = self.head.1;
    }

    /// The legend has rows of its own, so it hides nothing.
    pub fn legend(&mut self, mut keys: Vec<Key>) {
        if keys.len() > MAX_KEYS {
            // The last keys may be the published values and the reference line.
            let dropped = keys.drain(MAX_KEYS - 3..keys.len() - 2).count();
            keys.push(Key { text: format!("and {dropped} more series"), ..Key::default() });
        }
        let (font, mut left) = (Font::regular(12.0), self.margin);
        let (gap, pitch, max_lines) = if self.scene.is_printed { (12.0, 16.0, 3) } else { (18.0, 19.0, 1) };
        for key in &keys {
            let swatch = if key.line.is_some() { self.swatch_width() } else { 14.0 };
            let lines = font.wrap(&key.text, self.inner_width() - swatch - 6.0, max_lines);
            let width = swatch + 6.0 + font.widest(&lines);
            if left > self.margin && left + width > self.scene.width - self.margin {
                (left, self.top) = (self.margin, self.top + pitch);
            }
            self.swatch(key, (left + swatch / 2.0, self.top + 9.0));
            for (number, line) in lines.iter().enumerate() {
                self.top += if number > 0 { pitch } else { 0.0 };
                self.scene.text(line, (left + swatch + 6.0, self.top + 9.0), Anchor::Start, font, INK);
            }
            left += width + gap;
        }
        if !keys.is_empty() {
            self.top += pitch + 7.0;
        }
        self.head = (self.scene.clone(), self.top);
    }

    /// In print it is long enough to show its dashes beside its marker.
    fn swatch_width(&self) -> f64 {
        if self.scene.is_printed { 34.0 } else { 26.0 }
    }

    fn swatch(&mut self, key: &Key, (x, y): Point) {
        if let Some(colour) = key.block {
            self.scene.block(Rect::around((x, y), 14.0, 14.0), colour, colour, key.hatching);
            self.scene.text(key.sign, (x, y), Anchor::Middle, Font::bold(10.0), WHITE);
        }
        if let Some(pen) = key.line {
            let reach = self.swatch_width() / 2.0;
            self.scene.line([(x - reach, y), (x + reach, y)], pen);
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

    pub fn finish(mut self, basis: Basis) -> Picture {
        if self.scene.is_printed {
            self.turn();
            return Picture { pages: self.full, notes: self.notes, basis };
        }
        self.top += 6.0;
        for note in std::mem::take(&mut self.notes).into_iter().chain(basis_note(basis)) {
            self.paragraph(&note, Font::NOTE, SOFT_INK);
        }
        self.scene.height = (self.top + MARGIN - 6.0).ceil();
        Picture { pages: vec![self.scene], notes: Vec::new(), basis }
    }

    pub fn paragraph(&mut self, text: &str, font: Font, colour: Colour) {
        let lines = font.wrap(text, self.inner_width(), 4);
        let (x, anchor) = match is_right_to_left(text) {
            true => (self.scene.width - self.margin, Anchor::End),
            false => (self.margin, Anchor::Start),
        };
        self.scene.lines(&lines, (x, self.top), anchor, font, colour);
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

/// At most `most` panels to a row, and as few as need no further row.
pub fn evenly_across(panels: usize, most: usize) -> usize {
    panels.div_ceil(panels.div_ceil(most.max(1)).max(1)).max(1)
}

/// The lines of each panel's title, and the height that the tallest needs.
pub fn panel_titles<'a>(titles: impl Iterator<Item = &'a str>, room: f64) -> (Vec<Vec<String>>, f64) {
    let titles: Vec<Vec<String>> = titles.map(|title| Font::PANEL.wrap(title, room, 3)).collect();
    let lines = titles.iter().map(Vec::len).max().unwrap_or(0);
    (titles, lines as f64 * Font::PANEL.line_height() + 4.0)
}
