//! The number that a pattern's group points at in a program's output.

use std::{ops::Range, sync::LazyLock};

use regex_lite::Regex;

use crate::text::{excerpt, number::stands_for_none};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PrintedNumber {
    /// `None` for what stands for no value, such as `inf` or 1e50.
    pub value: Option<f64>,
    /// The value of its last digit.
    pub precision: f64,
}

/// Reads the whole number of which `group` is a part. The error says why there is none.
pub fn read(text: &str, group: Range<usize>, pattern: &str) -> Result<PrintedNumber, String> {
    let word = text[group.clone()].trim();
    if word.parse::<f64>().is_err() {
        return Err(format!("found `{}`, which is not a number", excerpt(word)));
    }
    let start = group.end - text[group.clone()].trim_start().len();
    let Range { start, end } = widened(text, start..start + word.len(), pattern);
    let (bytes, word) = (text.as_bytes(), &text[start..end]);
    let is_split = |sign: Option<usize>, digit: Option<usize>| {
        let sign = sign.and_then(|at| bytes.get(at)).filter(|sign| b",'".contains(sign));
        sign.is_some_and(|sign| !pattern.as_bytes().contains(sign))
            && digit.and_then(|at| bytes.get(at)).is_some_and(u8::is_ascii_digit)
    };
    if is_split(Some(end), Some(end + 1)) || is_split(start.checked_sub(1), start.checked_sub(2)) {
        let Range { start, end } =
            around(text, start..end, |byte| byte.is_ascii_digit() || b",'.".contains(&byte));
        return Err(format!(
            "found `{word}` in `{}`, which may be one number or several. If they are several, put the sign between \
             them into the pattern. Otherwise let the program print plain numbers, for example with env: {{LC_ALL: C}}",
            excerpt(&text[start..end])
        ));
    }
    let (digits, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    Ok(PrintedNumber {
        value: word.parse().ok().filter(|&number| !stands_for_none(number)),
        precision: libm::pow(10.0, exponent.parse().unwrap_or(0.0) - decimals as f64),
    })
}

/// Grows a span over the neighbouring bytes that pass `test`, as far as one number can reach.
fn around(text: &str, span: Range<usize>, test: impl Fn(u8) -> bool) -> Range<usize> {
    const REACH: usize = 400;
    let before = text[..span.start].bytes().rev().take(REACH).take_while(|&byte| test(byte)).count();
    span.start - before
        ..span.end + text[span.end..].bytes().take(REACH).take_while(|&byte| test(byte)).count()
}

fn widened(text: &str, group: Range<usize>, pattern: &str) -> Range<usize> {
    static NUMBER: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"-?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?").expect("it is valid"));
    let near = around(text, group.clone(), |byte| byte.is_ascii_digit() || b".eE+-".contains(&byte));
    let Some(digit) = text[group.clone()].find(|sign: char| sign.is_ascii_digit()).filter(|_| near != group)
    else {
        return group;
    };
    // A row of dots leads up to a number, and is no decimal point.
    let from = text[near.start..group.start].rfind("..").map_or(near.start, |dots| near.start + dots + 2);
    let numbers =
        NUMBER.find_iter(&text[from..near.end]).map(|found| from + found.start()..from + found.end());
    let Some(mut whole) = numbers.into_iter().find(|span| span.contains(&(group.start + digit))) else {
        return group;
    };
    // A dash or a dot after a word or another dash is punctuation, and a pattern may drop a sign on purpose.
    let is_joined = text[..whole.start].ends_with(|sign: char| sign.is_alphanumeric() || sign == '-');
    let drops_sign =
        text[whole.start..].starts_with('-') && (pattern.contains("-(") || pattern.contains("-?("));
    if whole.start < group.start && text[whole.start..].starts_with(['-', '.']) && (is_joined || drops_sign) {
        whole.start += 1;
    }
    whole
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(pattern: &str, text: &str) -> Result<Option<f64>, String> {
        let group = Regex::new(pattern).unwrap().captures(text).unwrap().get(1).unwrap().range();
        read(text, group, pattern).map(|number| number.value)
    }

    #[test]
    fn a_group_that_holds_part_of_a_number_gives_the_whole_number() {
        for (pattern, text, value) in [
            (r"cost ([\d.]+)", "cost 2.51e+06", 2.51e6),
            (r"(\d+) best", "2.51e+06 best", 2.51e6),
            (r"cost (\d+)", "cost 71.9.", 71.9),
            (r"cost.*(\d+)", "cost: -123", -123.0),
            (r"cost -(\d+)", "cost -123", 123.0),
            (r"run\D*(\d+)", "run-5", 5.0),
            (r"cost\D*(\d+)", "cost.....5", 5.0),
            (r"cost\D*(\d+)", "cost -->5", 5.0),
            (r"(\d+)e", "12evals", 12.0),
            (r"^\d+,(\d+)", "1,840,75", 840.0),
            (r"cost (\d+)", "cost 840, time 3", 840.0),
        ] {
            assert_eq!(found(pattern, text), Ok(Some(value)), "{pattern} on {text}");
        }
    }

    #[test]
    fn a_comma_between_digits_is_refused_and_a_stand_in_for_infinity_is_no_value() {
        assert!(found(r"cost ([\d.]+)", "cost 840,75").unwrap_err().contains("`840,75`"));
        assert!(found(r"(\d+) best", "1,234 best").is_err());
        for text in ["-inf", "NaN", "1e+50", "1.79769e+308", "2147483647", "9.22337e+18"] {
            assert_eq!(found(r"(\S+)", text), Ok(None), "{text}");
        }
        assert_eq!(found(r"(\S+)", "3.7e41"), Ok(Some(3.7e41)));
    }
}
