//! Right-to-left text: the Unicode bidirectional algorithm orders it, and the font's own rules join it.

use std::{ops::Range, sync::LazyLock};

use ab_glyph::{Glyph, GlyphId, point};
use rustybuzz::{BufferFlags, Direction, Face, UnicodeBuffer};
use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class, get_base_direction};

use super::font::{FILES, Font};

static FACES: LazyLock<[Face<'static>; 2]> =
    LazyLock::new(|| FILES.map(|bytes| Face::from_slice(bytes, 0).expect("the embedded font is valid")));

const MIN_ENGLISH_WORDS: usize = 3;

/// Whether one glyph for each letter, from left to right, would show `text` wrongly.
pub fn is_needed(text: &str) -> bool {
    use BidiClass::*;
    !text.is_ascii() && text.chars().any(|letter| matches!(bidi_class(letter), R | AL | NSM | BN))
}

/// Whether `text` starts in a right-to-left script, and is not an English sentence that starts with such a name.
pub fn is_right_to_left(text: &str) -> bool {
    if get_base_direction(text) != unicode_bidi::Direction::Rtl {
        return false;
    }
    let is_reversed = |letter: char| matches!(bidi_class(letter), BidiClass::R | BidiClass::AL);
    let words = || text.split(' ');
    // Names of methods and symbols, which Persian text has too, are mostly capitals or single letters.
    let english =
        words().filter(|word| word.matches(|letter: char| letter.is_ascii_lowercase()).count() > 1).count();
    english < MIN_ENGLISH_WORDS || 2 * english < words().filter(|word| word.contains(is_reversed)).count()
}

/// The stretches of one direction from left to right, each with whether it is reversed.
fn runs(text: &str) -> Vec<(Range<usize>, bool)> {
    let level = if is_right_to_left(text) { Level::rtl() } else { Level::ltr() };
    // In an English line, a number or a second name after such a sign does not belong to the name before it.
    let ends = text
        .match_indices(' ')
        .map(|(at, _)| at)
        .filter(|&at| level.is_ltr() && text[..at].ends_with([':', ',', ';']));
    let (mut runs, mut start) = (Vec::new(), 0);
    for end in ends.chain([text.len()]) {
        let (levels, own) =
            ParagraphBidiInfo::new(&text[start..end], Some(level)).visual_runs(0..end - start);
        runs.extend(
            own.into_iter().map(|run| (start + run.start..start + run.end, levels[run.start].is_rtl())),
        );
        start = end;
    }
    runs
}

/// The glyphs of one line from left to right, each with its letters, and the line's width.
pub fn shape(text: &str, font: Font) -> (Vec<(Glyph, &str)>, f64) {
    let face = &FACES[usize::from(font.is_bold)];
    let length = |units: i32| units as f32 / face.units_per_em() as f32 * font.size as f32;
    let (mut glyphs, mut pen) = (Vec::new(), 0);
    for (run, is_reversed) in runs(text) {
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(&text[run.clone()]);
        buffer.set_direction(if is_reversed { Direction::RightToLeft } else { Direction::LeftToRight });
        buffer.set_flags(BufferFlags::REMOVE_DEFAULT_IGNORABLES);
        let shaped = rustybuzz::shape(face, &[], buffer);
        let starts = || shaped.glyph_infos().iter().map(|glyph| run.start + glyph.cluster as usize);
        for ((glyph, at), start) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()).zip(starts()) {
            let end = starts().filter(|&other| other > start).min().unwrap_or(run.end);
            // A mark shares the letters of the glyph that it sits on.
            let letters = if at.x_advance == 0 { "" } else { &text[start..end] };
            let position = point(length(pen + at.x_offset), -length(at.y_offset));
            glyphs.push((
                GlyphId(glyph.glyph_id as u16).with_scale_and_position(font.scale(), position),
                letters,
            ));
            pen += at.x_advance;
        }
    }
    (glyphs, f64::from(length(pen)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ids(text: &str) -> Vec<u16> {
        shape(text, Font::TICK).0.iter().map(|(glyph, _)| glyph.id.0).collect()
    }

    /// Unicode has a character for each joined form, which gives the glyphs without any shaping.
    fn unshaped(forms: &str) -> Vec<u16> {
        forms.chars().map(|form| FACES[0].glyph_index(form).unwrap().0).collect()
    }

    #[test]
    fn persian_is_joined_and_runs_from_the_right() {
        // Meem alone, the ligature of lam and alef, and an initial seen.
        assert_eq!(ids("سلام"), unshaped("\u{645}\u{fefc}\u{feb3}"));
        // A non-joiner parts two letters and takes no room.
        assert_eq!(ids("ب\u{200c}ب"), unshaped("بب"));
        assert_eq!(ids("بب"), unshaped("\u{fe90}\u{fe91}"));
    }

    #[test]
    fn an_english_sentence_that_starts_with_a_persian_name_runs_from_the_left() {
        for text in ["و is worse than ب", "و: 51 cities, expected length"] {
            assert_eq!(ids(text), unshaped(text));
        }
        assert!(is_right_to_left("روش پیشنهادی (tabu search)"));
    }

    #[test]
    fn numbers_and_latin_words_keep_their_order_and_brackets_are_mirrored() {
        assert_eq!(ids("و (GA 12)"), unshaped("(GA 12) و"));
        assert_eq!(ids("GA و ۱۲"), unshaped("GA ۱۲ و"));
    }
}
