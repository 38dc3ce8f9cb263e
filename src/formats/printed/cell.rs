//! One printed cell: a number with its marks, a sign for no value, or text.

use std::collections::BTreeMap;

use crate::{
    formats::{markup, parse_number, records::is_number},
    text::number::{latin, trim},
};

/// What the columns for a cell's further numbers are called.
pub const SUFFIXES: [&str; 4] = ["spread", "low", "high", "of"];

const NO_VALUE: [&str; 10] = ["<na>", "n/a", "na", "n.a.", "n.a", "#n/a", "nan", "n/d", "…", "..."];
const DASHES: &str = "-‐‑‒–—―−";
/// Signs that point to a footnote, or to the best value.
const NOTE_MARKS: &str = "*∗⋆★†‡§¶↑↓ᵃᵇᶜᵈᵉ";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

/// What a test of significance leaves after a number.
const TEST_SIGNS: [char; 6] = ['+', '-', '=', '≈', '~', '∼'];

#[derive(PartialEq)]
pub enum Content {
    /// A number without its marks, and the further numbers by their suffix.
    Number(String, Vec<(&'static str, String)>),
    NoValue,
    Text,
}

impl Content {
    pub fn of(text: &str) -> Self {
        if is_number(text) {
            return Self::Number(text.into(), Vec::new());
        }
        // In Persian, a slash is a decimal mark.
        let may_count = text.is_ascii();
        let text = if text.contains('\\') || text.matches('$').count() > 1 {
            markup::plain(text)
        } else {
            text.into()
        };
        let text =
            latin(without_marks(&text)).replace("+/-", "±").replace("+-", "±").replace(",\u{a0}", ", ");
        if text.chars().all(|c| DASHES.contains(c)) || NO_VALUE.contains(&&*text.to_lowercase()) {
            return Self::NoValue;
        }
        let text = without_sign(&text);
        let bracketed = |open, close| text.strip_suffix(close)?.split_once(open);
        let (first, further) = if let Some((first, inside)) = bracketed('(', ')') {
            (first, vec![("spread", inside.trim_start_matches('±'))])
        } else if let Some((first, (low, high))) =
            bracketed('[', ']').and_then(|(first, inside)| Some((first, inside.split_once(", ")?)))
        {
            (first, vec![("low", low), ("high", high)])
        } else if let Some((first, spread)) = text.split_once('±').or_else(|| lowered(text)) {
            (first, vec![("spread", spread)])
        } else if let Some((count, all)) =
            text.split_once('/').filter(|&(count, all)| may_count && is_count(count, all))
        {
            (count, vec![("of", all)])
        } else {
            (text, Vec::new())
        };
        let further = further.into_iter().map(|(suffix, text)| Some((suffix, number(text)?))).collect();
        number(first).zip(further).map_or(Self::Text, |(first, further)| Self::Number(first, further))
    }

    /// The number, and then the further ones.
    pub fn numbers(&self) -> impl Iterator<Item = &str> {
        let own = if let Self::Number(first, further) = self { Some((first, further)) } else { None };
        own.into_iter()
            .flat_map(|(first, further)| [&**first].into_iter().chain(further.iter().map(|own| &*own.1)))
    }

    pub fn further(&self, suffix: &str) -> Option<&str> {
        let Self::Number(_, further) = self else { return None };
        further.iter().find(|(own, _)| *own == suffix).map(|(_, number)| number.as_str())
    }
}

/// By row, the cells of a column that are neither empty nor a bare number.
///
/// A raised digit is a footnote where it cannot be a power: it is 1, or the number fits the others and its
/// power would be far above them all.
pub fn marked<'a>(texts: impl Iterator<Item = &'a str>) -> BTreeMap<usize, Content> {
    let (mut cells, mut least, mut most) = (Vec::new(), f64::INFINITY, 0.0_f64);
    for (row, text) in texts.enumerate().filter(|(_, text)| !text.is_empty()) {
        let number = text.parse().ok().filter(|number: &f64| number.is_finite()).or_else(|| {
            cells.push((row, text, Content::of(text)));
            parse_number(cells.last()?.2.numbers().next()?)
        });
        (least, most) =
            number.map_or((least, most), |number| (least.min(number.abs()), most.max(number.abs())));
    }
    for (_, text, cell) in cells.iter_mut().filter(|(.., cell)| *cell == Content::Text) {
        let Some((base, digit)) = raised(text) else { continue };
        let is_no_power = |size: f64| {
            // Sizes are often printed as 20², 300² or 512².
            let is_usual_base = size.fract() == 0.0
                && (size < 100.0 || size % 50.0 == 0.0 || (size as u64).is_power_of_two());
            !is_usual_base
                && (least / 10.0..=most * 10.0).contains(&size)
                && libm::pow(size, digit.into()) > 100.0 * most
        };
        if digit == 1 || parse_number(&base).map(f64::abs).is_some_and(is_no_power) {
            *cell = Content::Number(base, Vec::new());
        }
    }
    cells.into_iter().map(|(row, _, cell)| (row, cell)).collect()
}

/// `a0` for `a1` and for `a25`: what the names of a series have in common.
pub fn shape(name: &str) -> String {
    let mut letters: Vec<char> = name.chars().map(|c| if c.is_numeric() { '0' } else { c }).collect();
    letters.dedup_by(|a, b| [*a, *b] == ['0'; 2]);
    letters.into_iter().collect()
}

/// `1.5 (0.2)` for `1.5 (0.2) +` and for `1.5 (0.2) (+)`. The sign of `500+` or `3-` says something else.
fn without_sign(text: &str) -> &str {
    let bracketed = text.strip_suffix(')').and_then(|rest| rest.strip_suffix(TEST_SIGNS)?.strip_suffix('('));
    let bare = text.strip_suffix(TEST_SIGNS).filter(|rest| rest.contains(['.', ')', '±', ' ', '^']));
    bracketed.or(bare).map_or(text, |rest| rest.trim_end_matches([' ', '^']))
}

/// The mean and the spread in `1.5_{0.2}`, as jMetal writes them.
fn lowered(text: &str) -> Option<(&str, &str)> {
    text.split_once('_').filter(|(mean, spread)| mean.contains('.') && spread.contains('.'))
}

/// `429` and 2 for `429²` or `429$^{2}$`.
fn raised(text: &str) -> Option<(String, u32)> {
    let text = markup::plain(text);
    let last = text.chars().next_back()?;
    let rest = &text[..text.len() - last.len_utf8()];
    let (base, digit) = match SUPERSCRIPTS.chars().zip(0..10).find(|pair| pair.0 == last) {
        Some((_, digit)) => (rest, digit),
        None => (rest.strip_suffix('^')?, last.to_digit(10)?),
    };
    Some((number(base)?, digit))
}

/// `name` for `**name**`.
pub fn without_emphasis(text: &str) -> &str {
    let inside = text.strip_prefix("**").and_then(|rest| rest.strip_suffix("**"));
    inside.filter(|inside| inside.contains(char::is_alphanumeric)).unwrap_or(text)
}

/// `7/20` is 7 of 20 runs.
fn is_count(count: &str, all: &str) -> bool {
    matches!((count.trim().parse::<u32>(), all.trim().parse::<u32>()), (Ok(count), Ok(all)) if count <= all)
}

fn without_marks(text: &str) -> &str {
    let is_mark = |c: char| NOTE_MARKS.contains(c) || c == '_' || c.is_whitespace();
    let text = trim(text).trim_matches(is_mark);
    // A raised number could be a power, so only raised letters are notes.
    let noted = text.rsplit_once('^').filter(|(_, note)| note.chars().all(|c| c.is_alphabetic() || c == ','));
    noted.map_or(text, |(text, _)| text.trim_matches(is_mark))
}

/// `30` for `30%`, `1.2e-3` for `1.2 × 10⁻³`, and `12'345` for `12 345`.
fn number(text: &str) -> Option<String> {
    let text = without_marks(without_marks(text).trim_end_matches(['%', '\u{66a}']));
    // LaTeX prints `--` as a dash, which serves as a minus sign.
    let text = text.strip_prefix('-').filter(|rest| rest.starts_with('-')).unwrap_or(text);
    let plain =
        |c: char| SUPERSCRIPTS.chars().zip("0123456789-".chars()).find(|pair| pair.0 == c).map(|pair| pair.1);
    let power = text.split_once(['×', 'x', '·']).and_then(|(mantissa, power)| {
        let exponent = trim(power).strip_prefix("10")?;
        let exponent =
            exponent.strip_prefix('^').map(String::from).or_else(|| exponent.chars().map(plain).collect());
        Some(format!("{}e{}", trim(mantissa), exponent?))
    });
    Some(power.unwrap_or_else(|| text.replace(' ', "'"))).filter(|number| is_number(number))
}
