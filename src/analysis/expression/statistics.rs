//! Functions of a whole group of rows.

use super::functions::{equal, join, numbers, truth};
use crate::{Error, Result, Value, analysis::stats, spec::expression::Statistic, table::Estimate};

/// Each rule gets one slice per argument, without the rows in which any is empty.
enum Rule {
    /// Never gets no rows.
    Numbers(fn(&[Vec<f64>]) -> Value),
    /// Never gets no rows.
    Cells(fn(&[Vec<Value>]) -> Result<Value>),
    /// Gets how many are true, and how many there are.
    Truths(fn(usize, usize) -> Value),
}

use Rule::{Cells, Numbers, Truths};

fn rule(statistic: Statistic) -> Rule {
    match statistic {
        Statistic::Mean => Numbers(|x| stats::mean_interval(&x[0]).into()),
        Statistic::Sum => Numbers(|x| x[0].iter().sum::<f64>().into()),
        Statistic::Median => Numbers(|x| stats::quantile(&x[0], 0.5).into()),
        Statistic::Sd => Numbers(|x| stats::sd(&x[0]).into()),
        Statistic::Quantile => {
            Numbers(|x| (0.0..=1.0).contains(&x[1][0]).then(|| stats::quantile(&x[0], x[1][0])).into())
        }
        Statistic::Slope => Numbers(|x| stats::slope(&x[0], &x[1]).into()),
        Statistic::Pearson => Numbers(|x| stats::pearson(&x[0], &x[1]).into()),
        Statistic::Spearman => Numbers(|x| stats::spearman(&x[0], &x[1]).into()),
        Statistic::Count => Truths(|true_ones, _| true_ones.into()),
        Statistic::Percent => Truths(percent),
        Statistic::All => Truths(|true_ones, all| (all > 0).then_some(true_ones == all).into()),
        Statistic::Any => Truths(|true_ones, all| (all > 0).then_some(true_ones > 0).into()),
        Statistic::Min => Cells(|x| Ok(at_extreme(&x[0], &x[0], Value::lt))),
        Statistic::Max => Cells(|x| Ok(at_extreme(&x[0], &x[0], Value::gt))),
        Statistic::AtMin => Cells(|x| Ok(at_extreme(&x[0], &x[1], Value::lt))),
        Statistic::AtMax => Cells(|x| Ok(at_extreme(&x[0], &x[1], Value::gt))),
        Statistic::First => Cells(|x| Ok(x[0][0].clone())),
        Statistic::Last => Cells(|x| Ok(x[0].last().cloned().into())),
        Statistic::Only => Cells(|x| only(&x[0])),
        Statistic::List => Cells(|x| join(&x[0], ", ")),
    }
}

impl Statistic {
    pub fn apply(self, rows: usize, mut arguments: Vec<Vec<Value>>) -> Result<Value> {
        if arguments.iter().flatten().any(|value| matches!(value, Value::Failed)) {
            return Ok(Value::Failed);
        }
        let complete: Vec<bool> =
            (0..rows).map(|row| arguments.iter().all(|values| !values[row].is_missing())).collect();
        for values in &mut arguments {
            let mut keep = complete.iter();
            values.retain(|_| keep.next() == Some(&true));
        }
        match (rule(self), arguments.first()) {
            (Truths(rule), None) => Ok(rule(rows, rows)),
            (Truths(rule), Some(values)) => {
                let truths = values.iter().map(truth).collect::<Result<Vec<_>>>()?;
                Ok(rule(truths.iter().filter(|&&truth| truth == Some(true)).count(), truths.len()))
            }
            _ if !complete.contains(&true) => Ok(Value::Missing),
            (Cells(rule), _) => rule(&arguments),
            (Numbers(rule), _) => {
                Ok(rule(&arguments.iter().map(|values| numbers(values)).collect::<Result<Vec<_>>>()?))
            }
        }
    }
}

fn percent(true_ones: usize, all: usize) -> Value {
    let share = stats::wilson(true_ones, all);
    Estimate {
        value: 100.0 * true_ones as f64 / all as f64,
        low: 100.0 * share.low,
        high: 100.0 * share.high,
    }
    .into()
}

/// The value beside the first key that no other `beats`.
fn at_extreme(values: &[Value], keys: &[Value], beats: fn(&Value, &Value) -> bool) -> Value {
    values[(0..keys.len()).fold(0, |best, row| if beats(&keys[row], &keys[best]) { row } else { best })]
        .clone()
}

fn only(values: &[Value]) -> Result<Value> {
    match values.iter().find(|value| !equal(value, &values[0])) {
        Some(other) => Err(Error::input(format!("`only` found both {} and {other} in one group", values[0]))),
        None => Ok(values[0].clone()),
    }
}
