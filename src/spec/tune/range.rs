//! A range of numbers to tune a parameter in.

use indexmap::IndexSet;

use crate::{
    Error, Limits, Result, Value,
    spec::{
        keys::{Holds, Key, between, key},
        node::{Fields, Node},
    },
    table::number::round_to,
    text::number::parse_number,
};

pub const KEYS: &[Key] = &[
    key("from", Holds::Number(Limits::ANY), "The least value."),
    key("to", Holds::Number(Limits::ANY), "The greatest value."),
    key("levels", between(2.0, 1000.0), "Try only this many values. Left out, a race may take any."),
    key("log", Holds::Flag, "Whether equal ratios count alike, rather than equal distances."),
    key("whole", Holds::Flag, "Whether to take only whole numbers."),
];

/// How many values a range without `levels` gives to a method that needs a short list.
const DEFAULT_LEVELS: usize = 5;
/// A race tells values apart down to this share of a range, so that they stay short enough to read.
const STEPS: usize = 1000;
const MAX_DIGITS: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    pub from: f64,
    pub to: f64,
    pub levels: Option<usize>,
    pub log: bool,
    /// Left out, it depends on the parameter.
    pub whole: Option<bool>,
}

impl Range {
    pub fn read(fields: Fields) -> Result<Self> {
        let log: bool = fields.or_default("log", Node::parse)?;
        let from = fields.required("from", |from| from.number(lower_limit(log)))?;
        Ok(Self {
            from,
            to: fields.required("to", |to| to.number(Limits::above(from)))?,
            levels: fields.whole("levels")?,
            log,
            whole: fields.optional("whole", Node::parse)?,
        })
    }

    /// Reads `FROM..TO`, with `:log` or `:whole` after it. It is `None` if the text is no range at all.
    pub fn of_flag(text: &str) -> Option<Result<Self>> {
        let mut words = text.split(':').map(str::trim);
        let (from, to) = words.next()?.split_once("..")?;
        let (from, to) = (parse_number(from.trim())?, parse_number(to.trim())?);
        let mut range = Self { from, to, levels: None, log: false, whole: None };
        for word in words {
            match word {
                "log" => range.log = true,
                "whole" => range.whole = Some(true),
                _ => return Some(Err(Error::input(format!("expected `log` or `whole`, found `{word}`")))),
            }
        }
        Some(lower_limit(range.log).check(from).and(Limits::above(from).check(to)).map(|_| range))
    }

    /// Where a number lies, from 0 at `from` to 1 at `to`.
    pub fn position(&self, number: f64) -> f64 {
        // The ends are halved first, because their difference may overflow.
        let scale = |number: f64| if self.log { libm::log(number) } else { number / 2.0 };
        (scale(number) - scale(self.from)) / (scale(self.to) - scale(self.from))
    }

    fn at(&self, position: f64) -> f64 {
        let Self { from, to, .. } = *self;
        if self.log { from * libm::pow(to / from, position) } else { from * (1.0 - position) + to * position }
    }

    /// `levels` evenly spaced values, with the fewest digits, from three, that keep both ends and tell the
    /// values apart.
    pub fn grid(&self) -> Vec<Value> {
        let count = self.levels.unwrap_or(DEFAULT_LEVELS);
        let values = |digits| {
            let exact = (0..count).map(|level| self.at(level as f64 / (count - 1) as f64));
            let round =
                |exact: f64| if self.whole == Some(true) { exact.round() } else { round_to(exact, digits) };
            exact.map(round).map(Value::from).collect::<IndexSet<_>>()
        };
        let keeps_ends = |digits: usize| [self.from, self.to].iter().all(|&end| round_to(end, digits) == end);
        let digits = (3..MAX_DIGITS).find(|&digits| keeps_ends(digits) && values(digits).len() == count);
        values(digits.unwrap_or(MAX_DIGITS)).into_iter().collect()
    }

    /// Every value that a race may take, rising: both ends, the shortest number in each step between them,
    /// and `untuned` if it lies in the range.
    pub fn all_values(&self, untuned: Option<f64>) -> Vec<Value> {
        let shortest = |step: usize| {
            let position = step as f64 / STEPS as f64;
            let exact = self.at(position);
            let is_near = |number: &f64| (self.position(*number) - position).abs() < 0.5 / STEPS as f64;
            let rounded = (1..=MAX_DIGITS).map(|digits| round_to(exact, digits));
            [0.0].into_iter().chain(rounded).find(is_near).unwrap_or(exact)
        };
        let numbers = (1..STEPS).map(shortest).chain(untuned).chain([self.from, self.to]);
        let inside = numbers.filter(|number| (self.from..=self.to).contains(number));
        let round = |number: f64| if self.whole == Some(true) { number.round() + 0.0 } else { number };
        let mut numbers: Vec<f64> = inside.map(round).collect();
        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
        numbers.into_iter().map(Value::from).collect()
    }
}

fn lower_limit(log: bool) -> Limits {
    if log { Limits::above(0.0) } else { Limits::ANY }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(text: &str, untuned: Option<f64>) -> Vec<f64> {
        let range = Range::of_flag(text).unwrap().unwrap();
        range.all_values(untuned).iter().filter_map(Value::as_number).collect()
    }

    #[test]
    fn a_range_has_its_ends_and_a_short_number_in_every_step() {
        for text in ["0.9..0.9999", "0.001..1000:log", "-3..7.77", "1e-300..1e-290", "-1e308..1e308"] {
            let (range, numbers) = (Range::of_flag(text).unwrap().unwrap(), numbers(text, None));
            assert_eq!((numbers.len(), numbers[0], numbers[STEPS]), (STEPS + 1, range.from, range.to));
            assert!(numbers.iter().all(|&number| round_to(number, 5) == number), "{text}");
        }
        assert!(numbers("-3..7.77", None).contains(&0.0));
    }

    #[test]
    fn a_range_has_the_untuned_value_only_if_it_lies_inside() {
        assert!(numbers("0..1", Some(0.123456)).contains(&0.123456));
        assert_eq!(numbers("-1..4:whole", Some(9.0)), [-1.0, 0.0, 1.0, 2.0, 3.0, 4.0]);
    }

    #[test]
    fn text_that_only_resembles_a_range_is_none() {
        assert!(["../a,../b", "1..2,3..4", "a..b", "1,2"].iter().all(|text| Range::of_flag(text).is_none()));
    }
}
