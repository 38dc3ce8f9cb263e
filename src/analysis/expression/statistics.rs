//! Functions of a whole group of rows.

use super::{
    Group,
    functions::{equal, join, numbers, truth},
    population::{Population, Rows},
    tracing,
};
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
        Statistic::Product => Numbers(|x| x[0].iter().product::<f64>().into()),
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
        Statistic::Min => Cells(|x| at_extreme(&x[0], &x[0], Value::lt)),
        Statistic::Max => Cells(|x| at_extreme(&x[0], &x[0], Value::gt)),
        Statistic::AtMin => Cells(|x| at_extreme(&x[0], &x[1], Value::lt)),
        Statistic::AtMax => Cells(|x| at_extreme(&x[0], &x[1], Value::gt)),
        Statistic::First => Cells(|x| Ok(x[0][0].clone())),
        Statistic::Last => Cells(|x| Ok(x[0].last().cloned().into())),
        Statistic::Only => Cells(|x| only(&x[0])),
        Statistic::List => Cells(|x| join(&x[0], ", ")),
    }
}

impl Statistic {
    /// `arguments` holds each argument's value in each row of the group.
    pub fn apply(self, group: Group, mut arguments: Vec<Vec<Value>>) -> Result<Value> {
        if arguments.iter().flatten().any(|value| matches!(value, Value::Failed)) {
            return Ok(Value::Failed);
        }
        let is_complete = |&at: &usize| arguments.iter().all(|values| !values[at].is_missing());
        let mut kept: Vec<usize> = (0..group.rows.len()).filter(is_complete).collect();
        let mut rows = Rows::of(group, &kept, arguments.first());
        let is_nested = || arguments.iter().flatten().any(|value| value.sampling().is_some());
        let redraw = group.round.and_then(|round| round.redraw);
        let drawn = redraw
            .filter(|redraw| redraw.applies_to(self, is_nested()))
            .and_then(|redraw| rows.redrawn(group, &kept, redraw));
        if drawn.is_some() || kept.len() < group.rows.len() {
            if let Some(drawn) = drawn {
                (kept, rows.population) = (drawn, Population::Rows);
            }
            for values in &mut arguments {
                *values = kept.iter().map(|&at| values[at].clone()).collect();
            }
        }
        let result = match (rule(self), arguments.first()) {
            (Truths(rule), None) => rule(kept.len(), kept.len()),
            (Truths(rule), Some(values)) => {
                let truths = values.iter().map(truth).collect::<Result<Vec<_>>>()?;
                rule(truths.iter().filter(|&&truth| truth == Some(true)).count(), truths.len())
            }
            _ if kept.is_empty() => Value::Missing,
            (Cells(rule), _) => rule(&arguments)?,
            (Numbers(rule), _) => {
                rule(&arguments.iter().map(|values| numbers(values)).collect::<Result<Vec<_>>>()?)
            }
        };
        let result = match (&rows.population, self) {
            (Population::Instances(instances), Statistic::Mean) => {
                stats::clustered_mean(&numbers(&arguments[0])?, instances).into()
            }
            (Population::Instances(instances), Statistic::Percent) if !arguments.is_empty() => {
                let share = stats::clustered_share(&numbers(&arguments[0])?, instances);
                result.as_number().map(|value| in_percent(value, share)).into()
            }
            _ => result,
        };
        if group.round.is_some_and(|round| !round.is_traced()) {
            return Ok(result);
        }
        Ok(tracing::of_statistic(self, group, &rows, &arguments, result))
    }
}

fn in_percent(value: f64, share: Estimate) -> Estimate {
    Estimate { value, low: 100.0 * share.low, high: 100.0 * share.high }
}

fn percent(true_ones: usize, all: usize) -> Value {
    in_percent(100.0 * true_ones as f64 / all as f64, stats::wilson(true_ones, all)).into()
}

/// The value beside the first key that no other `beats`.
fn at_extreme(values: &[Value], keys: &[Value], beats: fn(&Value, &Value) -> bool) -> Result<Value> {
    if let Some(text) = keys.iter().find(|key| key.as_text().is_some() && key.origin().is_some())
        && keys.iter().any(|key| key.as_number().is_some())
    {
        return Err(text.not_a_number());
    }
    let best = (0..keys.len()).fold(0, |best, row| if beats(&keys[row], &keys[best]) { row } else { best });
    Ok(values[best].clone())
}

fn only(values: &[Value]) -> Result<Value> {
    match values.iter().find(|value| !equal(value, &values[0])) {
        Some(other) => Err(Error::input(format!("`only` found both {} and {other} in one group", values[0]))),
        None => Ok(values[0].clone()),
    }
}
