//! The embedded font, so that a figure looks the same on every machine.

use std::sync::LazyLock;

use ab_glyph::{Font as _, FontRef, Glyph, PxScale, ScaleFont, point};

use super::shaping;
use crate::text;

/// How far the middle of the small letters lies above the baseline, in ems.
pub const HALF_X_HEIGHT: f64 = 0.273;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Font {
    /// The em, in points of the page.
    pub size: f64,
    pub is_bold: bool,
}

/// Regular and bold.
pub static FILES: LazyLock<[&[u8]; 2]> = LazyLock::new(|| [dejavu::sans::regular(), dejavu::sans::bold()]);

static FACES: LazyLock<[FontRef<'static>; 2]> =
    LazyLock::new(|| FILES.map(|bytes| FontRef::try_from_slice(bytes).expect("the embedded font is valid")));

impl Font {
    pub const TITLE: Self = Self::bold(15.0);
    pub const PANEL: Self = Self::bold(12.0);
    pub const LABEL: Self = Self::regular(13.0);
    pub const TICK: Self = Self::regular(11.5);
    pub const NOTE: Self = Self::regular(10.5);

    pub const fn regular(size: f64) -> Self {
        Self { size, is_bold: false }
    }

    pub const fn bold(size: f64) -> Self {
        Self { size, is_bold: true }
    }

    pub fn face(self) -> &'static FontRef<'static> {
        &FACES[usize::from(self.is_bold)]
    }

    pub fn scale(self) -> PxScale {
        let heights_per_em = self.face().height_unscaled() / self.face().units_per_em().unwrap_or(2048.0);
        PxScale::from(self.size as f32 * heights_per_em)
    }

    pub fn line_height(self) -> f64 {
        (self.size * 1.3).round()
    }

    /// The glyphs of `text` along a baseline from the origin, each with its letters, and their total width.
    pub fn set(self, text: &str) -> (Vec<(Glyph, &str)>, f64) {
        if shaping::is_needed(text) {
            return shaping::shape(text, self);
        }
        let scaled = self.face().as_scaled(self.scale());
        let (mut glyphs, mut pen) = (Vec::<(Glyph, &str)>::new(), 0.0);
        for (start, letter) in text.char_indices() {
            let mut glyph = scaled.scaled_glyph(letter);
            pen += glyphs.last().map_or(0.0, |(previous, _)| scaled.kern(previous.id, glyph.id));
            glyph.position = point(pen, 0.0);
            pen += scaled.h_advance(glyph.id);
            glyphs.push((glyph, &text[start..start + letter.len_utf8()]));
        }
        (glyphs, f64::from(pen))
    }

    /// The letters of `text` that the font has no glyph for.
    pub fn lacking(self, text: &str) -> Vec<char> {
        let missing = self.set(text).0.into_iter().filter(|(glyph, _)| glyph.id.0 == 0);
        missing.filter_map(|(_, letters)| letters.chars().next()).collect()
    }

    pub fn width(self, text: &str) -> f64 {
        self.set(text).1
    }

    pub fn widest<S: AsRef<str>>(self, texts: impl IntoIterator<Item = S>) -> f64 {
        texts.into_iter().map(|text| self.width(text.as_ref())).fold(0.0, f64::max)
    }

    /// `text`, with an ellipsis for its middle if it is wider than `room`: names often differ only at the end.
    pub fn shorten(self, text: &str, room: f64) -> String {
        if self.width(text) <= room {
            return text.into();
        }
        let letters: Vec<char> = text.chars().collect();
        let keeping = |kept: usize| -> String {
            let (head, tail) = (&letters[..kept - kept / 3], &letters[letters.len() - kept / 3..]);
            head.iter().chain(&['…']).chain(tail).collect()
        };
        let fitting = (0..letters.len()).map(keeping).take_while(|short| self.width(short) <= room);
        fitting.last().unwrap_or_default()
    }

    /// As many lines as [`Font::wrap`] needs, but of about equal length.
    pub fn wrap_evenly(self, text: &str, room: f64, max_lines: usize) -> Vec<String> {
        let lines = self.wrap(text, room, max_lines);
        let least = self.widest(text.split(' ')).max(self.width(text) / lines.len().max(1) as f64);
        let rooms =
            (0..).map(|step| least + f64::from(step) * self.size).take_while(|&narrower| narrower < room);
        let mut attempts = rooms.map(|room| self.wrap(text, room, usize::MAX));
        attempts.find(|even| even.len() == lines.len()).unwrap_or(lines)
    }

    /// At most `max_lines` lines no wider than `room`.
    pub fn wrap(self, text: &str, room: f64, max_lines: usize) -> Vec<String> {
        let mut lines = text::wrap(&text::plain(text), room, |line| self.width(line));
        if lines.len() > max_lines {
            let rest = lines.split_off(max_lines - 1).join(" ");
            lines.push(self.shorten(&rest, room));
        }
        lines
    }
}
