//! One cell of a table, or one value of a parameter.

use std::{cmp::Ordering, fmt, hash::Hash, sync::Arc};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value as Json;

use super::trace::{Observed, Traced};

/// A table cell or a parameter value. Make one with `into()` from a number, boolean or string.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub enum Value {
    /// An empty cell, or a parameter that is left out.
    #[default]
    Missing,
    /// `true` or `false`.
    Bool(bool),
    /// Any number; whole numbers are exact up to 2^53.
    Number(f64),
    /// Text.
    Text(Arc<str>),
    /// A statistic with its interval.
    #[doc(hidden)]
    Estimate(Box<Estimate>),
    /// What a failed run would have measured. Every statistic over it is `Failed` too.
    #[doc(hidden)]
    Failed,
    /// A value with a record of how it was computed.
    #[doc(hidden)]
    Traced(Arc<Traced>),
    /// A number with the run that recorded it.
    #[doc(hidden)]
    Observed(Observed),
}

/// A statistic and its 95% interval. The ends are infinite when there are too few runs to tell.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    pub fn exact(value: f64) -> Self {
        Self { value, low: value, high: value }
    }

    pub fn is_bounded(&self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }
}

impl Value {
    /// The number in this cell, if it holds one.
    pub fn as_number(&self) -> Option<f64> {
        self.as_estimate().map(|estimate| estimate.value)
    }

    /// The text in this cell, if it holds text.
    pub fn as_text(&self) -> Option<&str> {
        match self.plain() {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// A plain number counts as an estimate with no uncertainty.
    pub(crate) fn as_estimate(&self) -> Option<Estimate> {
        match self.plain() {
            Self::Number(number) | Self::Observed(Observed { number, .. }) => Some(Estimate::exact(*number)),
            Self::Estimate(estimate) => Some(**estimate),
            _ => None,
        }
    }

    pub(crate) fn is_missing(&self) -> bool {
        matches!(self, Self::Missing)
    }

    /// Reads text that a user typed as the boolean, number or text that it spells.
    pub(crate) fn infer(text: &str) -> Self {
        match text.trim() {
            "" => Self::Missing,
            word if word.eq_ignore_ascii_case("true") => Self::Bool(true),
            word if word.eq_ignore_ascii_case("false") => Self::Bool(false),
            word => crate::text::number::parse_number(word).map_or_else(|| word.into(), Self::Number),
        }
    }

    /// Refuses a number that reading has changed: a whole one that became its neighbour, or one that became 0.
    pub(crate) fn check_exact(&self, spelling: &str) -> crate::Result<()> {
        let Self::Number(number) = *self else { return Ok(()) };
        let spelling = spelling.trim();
        let digits = spelling.trim_start_matches(['+', '-']);
        let prefixed = [("0x", 16), ("0o", 8), ("0b", 2)]
            .into_iter()
            .find_map(|(prefix, radix)| u128::from_str_radix(digits.strip_prefix(prefix)?, radix).ok());
        let read = format!("{:.0}", number.abs());
        let is_changed = match prefixed {
            Some(whole) => whole.to_string() != read,
            None if number == 0.0 => {
                digits.chars().take_while(|c| !matches!(c, 'e' | 'E')).any(|c| matches!(c, '1'..='9'))
            }
            None if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                digits.trim_start_matches('0') != read
            }
            None => number.abs() >= 2f64.powi(53) && spelling.is_ascii() && !keeps_digits(number, spelling),
        };
        if is_changed {
            return Err(crate::Error::input(format!(
                "the number {spelling} cannot be kept exactly, and would become {self}; in a spec, put quotes around it to pass it as text"
            )));
        }
        Ok(())
    }

    fn rank(&self) -> u8 {
        match self {
            Self::Bool(_) => 0,
            Self::Number(_) | Self::Estimate(_) | Self::Observed(_) => 1,
            Self::Text(_) => 2,
            Self::Failed => 3,
            Self::Missing => 4,
            Self::Traced(traced) => traced.plain.rank(),
        }
    }
}

/// Whether a number that is written with a point or an exponent reads back with the same digits.
fn keeps_digits(number: f64, spelling: &str) -> bool {
    let digits = |text: &str| {
        let mantissa = text.split(['e', 'E']).next().unwrap_or_default();
        mantissa.chars().filter(char::is_ascii_digit).collect::<String>().trim_matches('0').to_string()
    };
    let written = digits(spelling);
    // No number has more digits than this.
    let decimals = written.len().saturating_sub(1).min(308);
    [format!("{number:.decimals$e}"), format!("{number:e}")].iter().any(|text| digits(text) == written)
}

/// A total order for sorting, grouping and joining: estimates compare by their value.
impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.plain(), other.plain()) {
            (Self::Bool(a), Self::Bool(b)) => a.cmp(b),
            (Self::Text(a), Self::Text(b)) => a.cmp(b),
            _ => match (self.as_number(), other.as_number()) {
                // Adding zero turns -0 into 0.
                (Some(a), Some(b)) => (a + 0.0).total_cmp(&(b + 0.0)),
                _ => self.rank().cmp(&other.rank()),
            },
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        match self.plain() {
            Self::Bool(flag) => flag.hash(state),
            Self::Text(text) => text.hash(state),
            _ => self.as_number().map(|number| (number + 0.0).to_bits()).hash(state),
        }
    }
}

/// Numbers print with the fewest digits that read back exactly. Seeds derive from this text.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => Ok(()),
            Self::Bool(flag) => flag.fmt(f),
            Self::Number(number) if *number != 0.0 && !(1e-7..1e17).contains(&number.abs()) => {
                write!(f, "{number:e}")
            }
            Self::Number(number) => (number + 0.0).fmt(f),
            Self::Text(text) => f.pad(text),
            Self::Estimate(estimate) => Self::Number(estimate.value).fmt(f),
            Self::Observed(observed) => Self::Number(observed.number).fmt(f),
            Self::Failed => f.pad("failed"),
            Self::Traced(traced) => traced.plain.fmt(f),
        }
    }
}

/// NaN and the infinities become an empty cell.
impl From<f64> for Value {
    fn from(number: f64) -> Self {
        if number.is_finite() { Self::Number(number) } else { Self::Missing }
    }
}

macro_rules! from_whole_numbers {
    ($($whole:ty),*) => {$(
        impl From<$whole> for Value {
            fn from(number: $whole) -> Self {
                Self::Number(number as f64)
            }
        }
    )*};
}
from_whole_numbers!(usize, u64, u32, i64, i32);

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Bool(flag)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl From<Estimate> for Value {
    fn from(estimate: Estimate) -> Self {
        if estimate.value.is_finite() { Self::Estimate(Box::new(estimate)) } else { Self::Missing }
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Missing, Into::into)
    }
}

/// As a JSON scalar; whole numbers have no decimal point and an estimate is its value.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (self.plain(), self.as_number()) {
            (_, Some(number)) if number.fract() == 0.0 && number.abs() < 9e15 => {
                serializer.serialize_i64(number as i64)
            }
            (_, Some(number)) => serializer.serialize_f64(number),
            (Self::Bool(flag), _) => serializer.serialize_bool(*flag),
            (Self::Text(text), _) => serializer.serialize_str(text),
            _ => serializer.serialize_unit(),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Json::deserialize(deserializer)? {
            Json::Null => Ok(Self::Missing),
            Json::Bool(flag) => Ok(flag.into()),
            Json::Number(number) => Ok(number.as_f64().into()),
            Json::String(text) => Ok(text.into()),
            _ => Err(serde::de::Error::custom("expected a number, a boolean or text")),
        }
    }
}
