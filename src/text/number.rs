//! Numbers as people type them.

use std::borrow::Cow;

/// Marks between groups of three digits that never stand for a decimal point.
const GROUP_MARKS: [char; 6] = ['\u{66c}', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '\u{2019}'];

/// A finite number with a decimal point, in Latin, Persian, Arabic or full-width digits, or `None`.
#[inline]
pub fn parse_number(text: &str) -> Option<f64> {
    let number = text.parse().ok().or_else(|| parse_with_mark(&latin(trim(text)), '.'));
    number.filter(|number: &f64| number.is_finite())
}

/// `text` without white space and invisible direction marks at its ends.
#[inline]
pub fn trim(text: &str) -> &str {
    let is_plain = |end: Option<&u8>| end.is_some_and(u8::is_ascii_graphic);
    if is_plain(text.as_bytes().first()) && is_plain(text.as_bytes().last()) {
        return text;
    }
    text.trim_matches(|c: char| c.is_whitespace() || is_invisible(c))
}

/// `text` with its digits, signs and decimal points in ASCII, and no invisible marks.
pub fn latin(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.chars().filter_map(latin_char).collect() }
}

pub fn latin_char(c: char) -> Option<char> {
    let digit = |zero: char| char::from_digit(c as u32 - zero as u32, 10);
    match c {
        '\u{660}'..='\u{669}' => digit('\u{660}'),
        '\u{6f0}'..='\u{6f9}' => digit('\u{6f0}'),
        '\u{ff10}'..='\u{ff19}' => digit('\u{ff10}'),
        '\u{66b}' | '\u{ff0e}' => Some('.'),
        '\u{2212}' | '\u{2013}' | '\u{ff0d}' => Some('-'),
        _ => (!is_invisible(c)).then_some(c),
    }
}

/// The zero-width and direction marks that right-to-left editors put around numbers.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// Reads `text` with `mark` before its decimals and any of [`GROUP_MARKS`] between its thousands.
fn parse_with_mark(text: &str, mark: char) -> Option<f64> {
    parse_grouped(text, mark, |c| GROUP_MARKS.contains(&c))
}

fn parse_grouped(text: &str, mark: char, is_group_mark: impl Fn(char) -> bool + Copy) -> Option<f64> {
    let (whole, decimals) = text.split_once(mark).unwrap_or((text, ""));
    let mut groups = whole.trim_start_matches(['+', '-']).split(is_group_mark);
    if whole.contains(is_group_mark) {
        let first = groups.next()?;
        let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let starts_well = (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0');
        if !starts_well || !groups.all(|group| group.len() == 3 && is_digits(group)) {
            return None;
        }
    }
    let point = if text.contains(mark) { "." } else { "" };
    let number: f64 = [&whole.replace(is_group_mark, ""), point, decimals].concat().parse().ok()?;
    number.is_finite().then_some(number)
}

/// What a cell means in a table with decimal points, and in one with decimal commas.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Readings {
    pub point: Option<f64>,
    pub comma: Option<f64>,
}

impl Readings {
    pub fn of(text: &str) -> Self {
        // The Arabic decimal separator has one meaning only.
        if !text.contains(['.', ',']) {
            let number = parse_number(text);
            return Self { point: number, comma: number };
        }
        // Most cells are digits around one point, and need no copy.
        let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        if let Some((whole, decimals)) = text.split_once('.').filter(|(a, b)| is_digits(a) && is_digits(b)) {
            let is_grouped = whole.len() <= 3 && !whole.starts_with('0') && decimals.len() == 3;
            let point = parse_number(text);
            return Self { point, comma: point.filter(|_| is_grouped).map(|own| (1e3 * own).round()) };
        }
        let text = latin(trim(text));
        let read = |mark, other| parse_grouped(&text, mark, |c| c == other || GROUP_MARKS.contains(&c));
        Self { point: parse_number(&text).or_else(|| read('.', ',')), comma: read(',', '.') }
    }
}

/// The power of ten of a number's last written digit: -2 for `12.30`, and 3 for `1.2e4`.
/// `number` is what `text` was read as, which settles whether a mark in it is a decimal mark.
pub fn last_digit(text: &str, number: f64) -> Option<i32> {
    let text = latin(trim(text));
    let (mantissa, exponent) = text.split_once(['e', 'E']).map_or((&*text, None), |(a, b)| (a, Some(b)));
    let digits: f64 = mantissa.chars().filter(char::is_ascii_digit).collect::<String>().parse().ok()?;
    let power = if number == 0.0 {
        let decimals = mantissa.rsplit_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len());
        exponent.map_or(Ok(0), str::parse::<i32>).ok()?.checked_sub(i32::try_from(decimals).ok()?)?
    } else {
        libm::log10(number.abs() / digits).round() as i32
    };
    (power.unsigned_abs() < 300).then_some(power)
}

/// Why `text` is refused as a number, with the fix where its form suggests one.
pub fn not_a_number(text: &str) -> String {
    let plain = latin(trim(text));
    let is_number = |part: &str| Readings::of(part) != Readings { point: None, comma: None };
    let advice = if plain.parse::<f64>().is_ok() {
        ": it must be finite"
    } else if plain.split_once('/').is_some_and(|(a, b)| is_number(a) && is_number(b)) {
        ": a slash can mean a fraction or a Persian decimal mark, so write it with a decimal point"
    } else if plain.strip_suffix(['%', '\u{66a}']).is_some_and(is_number) {
        ": write it without the percent sign, in the unit that is expected"
    } else if plain.strip_suffix([')', '-']).is_some_and(|rest| is_number(rest.trim_start_matches('('))) {
        ": write a negative number with a minus sign in front"
    } else if is_number(&plain) || is_number(&plain.replace(' ', "")) {
        ": write it with a decimal point and no thousands separator"
    } else {
        ""
    };
    format!("`{}` is not a number{advice}", super::excerpt(text))
}

/// Whether programs print this number in place of infinity: a power of ten from 1e20, or the end of a type's range.
pub fn stands_for_none(number: f64) -> bool {
    let size = number.abs();
    let is_near = |end: f64| (size / end - 1.0).abs() < 1e-5;
    !size.is_finite()
        || size >= 1e20 && format!("{size:e}").starts_with("1e")
        || [f64::from(i32::MAX), -f64::from(i32::MIN), f64::from(u32::MAX)].contains(&size)
        || [i64::MAX as f64, u64::MAX as f64, f64::from(f32::MAX), f64::MAX].into_iter().any(is_near)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_script_gives_the_same_number() {
        for text in [
            "-1234.5",
            " -1234.5\t",
            "−۱۲۳۴٫۵",
            "-١٬٢٣٤٫٥",
            "\u{200f}-۱۲۳۴.۵\u{200e}",
            "－１２３４．５",
            "-1'234.5",
        ] {
            assert_eq!(parse_number(text), Some(-1234.5), "{text}");
        }
    }

    #[test]
    fn what_is_not_one_finite_number_is_refused() {
        for text in
            ["", ".", "NaN", "inf", "-infinity", "1e999", "1,5", "1 234", "۱/۲", "۱٬۲", "0x10", "--1'000"]
        {
            assert_eq!(parse_number(text), None, "{text}");
        }
        assert!(not_a_number("۰/۵").contains("Persian decimal mark"));
        assert!(not_a_number("NaN").contains("finite"));
        assert!(not_a_number("1,5").contains("decimal point"));
    }

    #[test]
    fn the_last_digit_is_the_one_written() {
        for (text, number, power) in [
            ("12.30", 12.3, -2),
            ("3700", 3700.0, 0),
            ("1,234", 1234.0, 0),
            ("1,234", 1.234, -3),
            ("-0.050", -0.05, -3),
            ("0.00", 0.0, -2),
            ("1.2e4", 12000.0, 3),
            ("۱٫۵۰", 1.5, -2),
        ] {
            assert_eq!(last_digit(text, number).unwrap(), power, "{text}");
        }
    }

    #[test]
    fn only_a_lone_group_of_three_digits_reads_both_ways() {
        let readings = |text| (Readings::of(text).point, Readings::of(text).comma);
        assert_eq!(readings("1,234"), (Some(1234.0), Some(1.234)));
        assert_eq!(readings("1.234"), (Some(1.234), Some(1234.0)));
        assert_eq!(readings("0,234"), (None, Some(0.234)));
        assert_eq!(readings("1,234.5"), (Some(1234.5), None));
        assert_eq!(readings("1\u{a0}234,5"), (None, Some(1234.5)));
        assert_eq!(readings("1,5E-3"), (None, Some(0.0015)));
        assert_eq!(readings("۱٫۲۳۴"), (Some(1.234), Some(1.234)));
        assert_eq!(readings("1.2.2024"), (None, None));
    }
}
