//! Operators and functions on the cells of one row.

use std::cmp::Ordering;

use super::tracing;
use crate::{
    Error, Result, Value,
    analysis::stats,
    spec::expression::Function,
    table::{Estimate, trace::Observed},
};

enum Rule {
    /// On numbers, and monotone in each on either side of zero, so that it can carry an interval.
    Arithmetic(fn(&[f64]) -> f64),
    /// On numbers; an interval is dropped.
    Plain(fn(&[f64]) -> f64),
    Comparison(fn(Ordering) -> bool),
    /// Sees empty cells; a failed argument gives a failed result.
    Cells(fn(&[Value]) -> Result<Value>),
    /// Sees failed cells too, since its result may not depend on them.
    Lazy(fn(&[Value]) -> Result<Value>),
}

use Rule::{Arithmetic, Cells, Comparison, Lazy, Plain};

fn rule(function: Function) -> Rule {
    match function {
        Function::Add => Arithmetic(|x| x[0] + x[1]),
        Function::Subtract => Arithmetic(|x| x[0] - x[1]),
        Function::Multiply => Arithmetic(|x| x[0] * x[1]),
        Function::Divide => Arithmetic(|x| x[0] / x[1]),
        Function::Power => Arithmetic(|x| libm::pow(x[0], x[1])),
        Function::Less => Comparison(Ordering::is_lt),
        Function::AtMost => Comparison(Ordering::is_le),
        Function::Greater => Comparison(Ordering::is_gt),
        Function::AtLeast => Comparison(Ordering::is_ge),
        Function::Equal => Cells(|x| Ok(equal(&x[0], &x[1]).into())),
        Function::Unequal => Cells(|x| Ok((!equal(&x[0], &x[1])).into())),
        Function::In => Cells(|x| Ok(x[1..].iter().any(|item| equal(&x[0], item)).into())),
        Function::Not => Cells(|x| Ok(truth(&x[0])?.map(|truth| !truth).into())),
        Function::And => Lazy(|x| decided_by(false, x)),
        Function::Or => Lazy(|x| decided_by(true, x)),
        Function::Abs => Arithmetic(|x| x[0].abs()),
        Function::Sqrt => Arithmetic(|x| x[0].sqrt()),
        Function::Ln => Arithmetic(|x| libm::log(x[0])),
        Function::Log10 => Arithmetic(|x| libm::log10(x[0])),
        Function::Exp => Arithmetic(|x| libm::exp(x[0])),
        Function::Floor => Arithmetic(|x| x[0].floor()),
        Function::Ceil => Arithmetic(|x| x[0].ceil()),
        Function::Round => Arithmetic(round),
        Function::Least => Arithmetic(|x| x.iter().copied().fold(f64::INFINITY, f64::min)),
        Function::Greatest => Arithmetic(|x| x.iter().copied().fold(f64::NEG_INFINITY, f64::max)),
        Function::NormalCdf => Arithmetic(|x| stats::normal_cdf(x[0])),
        Function::NormalQuantile => Arithmetic(|x| stats::normal_quantile(x[0])),
        Function::BinomialPmf => Plain(|x| stats::binomial_pmf(x[0], x[1], x[2])),
        Function::Value => Plain(|x| x[0]),
        Function::Low => Cells(|x| Ok(estimate(&x[0])?.map(|estimate| estimate.low).into())),
        Function::High => Cells(|x| Ok(estimate(&x[0])?.map(|estimate| estimate.high).into())),
        Function::Missing => Cells(|x| Ok(x[0].is_missing().into())),
        Function::Concat => Cells(|x| join(x, "")),
        Function::Coalesce => {
            Lazy(|x| Ok(x.iter().find(|value| !value.is_missing()).cloned().unwrap_or_default()))
        }
        Function::If => Lazy(choose),
    }
}

impl Function {
    pub fn tests_equality(self) -> bool {
        matches!(self, Self::Equal | Self::Unequal | Self::In)
    }

    pub fn apply(self, arguments: &[Value]) -> Result<Value> {
        if !arguments.iter().any(Value::is_traced) {
            return self.apply_plain(arguments);
        }
        let plain: Vec<Value> = arguments.iter().map(Value::untraced).collect();
        let arithmetic = if let Arithmetic(rule) = rule(self) { Some(rule) } else { None };
        // A cell's origin holds its own spelling for a comparison, and its place for an error.
        let result = match self.tests_equality() {
            true => self.apply_plain(arguments),
            false => {
                self.apply_plain(&plain).map_err(|error| self.apply_plain(arguments).err().unwrap_or(error))
            }
        };
        Ok(tracing::of_function(self, arithmetic, arguments, result?))
    }

    fn apply_plain(self, arguments: &[Value]) -> Result<Value> {
        match rule(self) {
            Lazy(rule) => rule(arguments),
            _ if arguments.iter().any(|value| matches!(value, Value::Failed)) => Ok(Value::Failed),
            Cells(rule) => rule(arguments),
            _ if arguments.iter().any(Value::is_missing) => Ok(Value::Missing),
            Comparison(holds) => Ok(holds(compare(&arguments[0], &arguments[1])?).into()),
            Plain(rule) => Ok(rule(&numbers(arguments)?).into()),
            Arithmetic(rule) => Ok(with_interval(rule, arguments, numbers(arguments)?)),
        }
    }
}

/// Maps the interval too, if exactly one argument has one.
fn with_interval(rule: fn(&[f64]) -> f64, arguments: &[Value], mut numbers: Vec<f64>) -> Value {
    let value = rule(&numbers);
    let mut uncertain = arguments.iter().enumerate().filter_map(|(position, argument)| match argument {
        // A mean of identical values is as good as a plain number.
        Value::Estimate(estimate) if estimate.low != estimate.high => Some((position, estimate)),
        _ => None,
    });
    let (Some((position, estimate)), None) = (uncertain.next(), uncertain.next()) else {
        return value.into();
    };
    let zero = Some(0.0).filter(|_| estimate.low < 0.0 && estimate.high > 0.0);
    let (mut low, mut high) = (value, value);
    for end in [estimate.low, estimate.high].into_iter().chain(zero) {
        numbers[position] = end;
        match rule(&numbers) {
            image if image.is_finite() && end.is_finite() => (low, high) = (low.min(image), high.max(image)),
            _ => (low, high) = (f64::NEG_INFINITY, f64::INFINITY),
        }
    }
    Estimate { value, low, high }.into()
}

fn estimate(value: &Value) -> Result<Option<Estimate>> {
    match value.plain() {
        Value::Bool(flag) => Ok(Some(Estimate::exact(f64::from(*flag)))),
        Value::Text(_) => Err(value.not_a_number()),
        _ => Ok(value.as_estimate()),
    }
}

/// `true` counts as 1. The value must be neither empty nor failed.
fn number(value: &Value) -> Result<f64> {
    Ok(estimate(value)?.map_or(f64::NAN, |estimate| estimate.value))
}

pub fn numbers(values: &[Value]) -> Result<Vec<f64>> {
    values.iter().map(number).collect()
}

/// Counters are numbers, so 0 and 1 serve as false and true.
pub fn truth(value: &Value) -> Result<Option<bool>> {
    match value.plain() {
        Value::Bool(flag) => Ok(Some(*flag)),
        Value::Number(number) | Value::Observed(Observed { number, .. }) if [0.0, 1.0].contains(number) => {
            Ok(Some(*number == 1.0))
        }
        Value::Missing | Value::Failed => Ok(None),
        _ => Err(Error::input(format!("`{value}` is neither true nor false"))),
    }
}

/// Equal but for the rounding of a few operations. Whole numbers must be identical.
pub fn nearly_equal(a: f64, b: f64) -> bool {
    a == b || ((a.fract() != 0.0 || b.fract() != 0.0) && (a - b).abs() <= 1e-12 * a.abs().max(b.abs()))
}

fn compare(a: &Value, b: &Value) -> Result<Ordering> {
    if let (Value::Text(a), Value::Text(b)) = (a.plain(), b.plain()) {
        return Ok(a.cmp(b));
    }
    let (a, b) = (number(a)?, number(b)?);
    Ok(if nearly_equal(a, b) { Ordering::Equal } else { a.total_cmp(&b) })
}

pub fn equal(a: &Value, b: &Value) -> bool {
    match (a.plain(), b.plain()) {
        (Value::Missing, _) | (_, Value::Missing) => false,
        // A label such as "1" equals the number that a CSV file makes of it.
        (Value::Text(text), other) | (other, Value::Text(text)) if other.as_text().is_none() => {
            let is_written_so = |value: &Value| {
                value.as_text().is_none() && value.origin().is_some_and(|origin| *origin.written == **text)
            };
            **text == other.to_string() || is_written_so(a) || is_written_so(b)
        }
        _ => compare(a, b).is_ok_and(Ordering::is_eq),
    }
}

/// `and` is decided by one false, and `or` by one true, whatever else is unknown.
fn decided_by(decisive: bool, values: &[Value]) -> Result<Value> {
    let truths = [truth(&values[0])?, truth(&values[1])?];
    Ok(if truths.contains(&Some(decisive)) {
        decisive.into()
    } else if values.contains(&Value::Failed) {
        Value::Failed
    } else {
        truths.iter().all(Option::is_some).then_some(!decisive).into()
    })
}

fn choose(values: &[Value]) -> Result<Value> {
    Ok(match truth(&values[0])? {
        Some(true) => values[1].clone(),
        Some(false) => values[2].clone(),
        None => values[0].clone(),
    })
}

fn round(numbers: &[f64]) -> f64 {
    let scale = libm::pow(10.0, numbers.get(1).copied().unwrap_or(0.0));
    (numbers[0] * scale).round() / scale
}

pub fn join(values: &[Value], separator: &str) -> Result<Value> {
    const MAX_LENGTH: usize = 100_000;
    let text = values.iter().map(Value::to_string).collect::<Vec<_>>().join(separator);
    if text.len() > MAX_LENGTH {
        return Err(Error::input(format!("the text would be longer than {MAX_LENGTH} bytes")));
    }
    Ok(text.into())
}
