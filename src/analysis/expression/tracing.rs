//! Carries a value's trace through functions and statistics.

use std::collections::HashSet;

use super::functions::{numbers, truth};
use crate::{
    Value,
    spec::expression::{Function, Statistic},
    table::trace::{RunId, Sample, Sampling, Summary},
};

/// What the rows of a statistic are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Population {
    /// Runs of one deterministic cell.
    Constant,
    /// One row for each of some replicates of one cell.
    Replicates,
    /// Replicates of several cells, or several rows of a run. They are not one independent sample.
    Mixed,
    /// Anything else, such as instances or the rows of a published table.
    Rows,
}

impl Population {
    pub fn of(runs: impl Iterator<Item = Option<RunId>>) -> Self {
        let Some(runs) = runs.collect::<Option<Vec<RunId>>>().filter(|runs| !runs.is_empty()) else {
            return Self::Rows;
        };
        let is_rising = runs.windows(2).all(|pair| pair[0].position < pair[1].position);
        let mut cells = HashSet::new();
        match runs.iter().all(|run| run.cell == runs[0].cell) {
            true if !runs[0].is_random => Self::Constant,
            true if is_rising || runs.iter().collect::<HashSet<_>>().len() == runs.len() => Self::Replicates,
            false if runs.iter().all(|run| cells.insert(run.cell)) => Self::Rows,
            _ => Self::Mixed,
        }
    }
}

/// `result` with the trace that follows from the arguments'. `arithmetic` is the function on numbers, if it is one.
pub fn of_function(
    function: Function,
    arithmetic: Option<fn(&[f64]) -> f64>,
    arguments: &[Value],
    result: Value,
) -> Value {
    if matches!(result, Value::Missing | Value::Failed) {
        return result;
    }
    let any = Sampling::of_all(arguments);
    match (function, arithmetic) {
        (Function::Value, _) => {
            let sampling =
                arguments[0].sampling().map(|sampling| Sampling { spread: None, ..sampling.clone() });
            result.traced(arguments[0].rounding(), sampling)
        }
        (Function::Coalesce, _) => {
            arguments.iter().find(|value| !value.is_missing()).cloned().unwrap_or(result)
        }
        (Function::If, _) => {
            let chosen = &arguments[if matches!(truth(&arguments[0]), Ok(Some(true))) { 1 } else { 2 }];
            if arguments[0].sampling().is_none() {
                chosen.clone()
            } else {
                result.traced(chosen.rounding(), any)
            }
        }
        (_, Some(rule)) => {
            let values = numbers(arguments).unwrap_or_default();
            let sampling = any.map(|any| Sampling { sample: rescaled(function, arguments, &values), ..any });
            result.traced(propagated_rounding(rule, arguments, values), sampling)
        }
        _ => result.traced(0.0, any),
    }
}

/// The sum over the arguments of how far each one's rounding can move the result.
fn propagated_rounding(rule: fn(&[f64]) -> f64, arguments: &[Value], mut values: Vec<f64>) -> f64 {
    let result = rule(&values);
    let mut total = 0.0;
    for (at, argument) in arguments.iter().enumerate().filter(|(_, argument)| argument.rounding() > 0.0) {
        let value = values[at];
        let moves = [-argument.rounding(), argument.rounding()].map(|error| {
            values[at] = value + error;
            (rule(&values) - result).abs()
        });
        values[at] = value;
        total += moves.into_iter().filter(|distance| distance.is_finite()).fold(0.0, f64::max);
    }
    total
}

/// The sample of one operand, if the operator only scales or shifts it by a constant.
fn rescaled(function: Function, arguments: &[Value], values: &[f64]) -> Option<Sample> {
    let sample = |at: usize| arguments.get(at)?.sampling()?.sample.as_ref();
    let is_constant = |at: usize| {
        let is_flat =
            |sample: &Sample| sample.is_constant() && sample.summary != Summary::Share && !sample.nested;
        arguments.get(at).is_some_and(|value| value.sampling().is_none() || sample(at).is_some_and(is_flat))
    };
    let at = (0..2).find(|&at| sample(at).is_some() && is_constant(1 - at))?;
    let other = values[1 - at];
    let (scale, offset) = match (function, at) {
        (Function::Add, _) => (1.0, other),
        (Function::Subtract, 0) => (1.0, -other),
        (Function::Subtract, _) => (-1.0, other),
        (Function::Multiply, _) => (other, 0.0),
        (Function::Divide, 0) => (1.0 / other, 0.0),
        _ => return None,
    };
    let sample = sample(at)?;
    Some(Sample { scale: scale * sample.scale, offset: scale * sample.offset + offset, ..sample.clone() })
}

/// `result` with its trace. `arguments` holds the values that went into it.
pub fn of_statistic(
    statistic: Statistic,
    population: Population,
    arguments: &[Vec<Value>],
    result: Value,
) -> Value {
    use Statistic::{
        All, Any, AtMax, AtMin, Count, First, Last, Max, Mean, Median, Min, Only, Percent, Quantile, Sd, Sum,
    };
    let Some(values) = arguments.first().filter(|values| !values.is_empty()) else { return result };
    let is_uniform = values.iter().all(|value| *value == values[0] && value.sampling().is_none());
    if statistic == Only || (matches!(statistic, First | Last) && is_uniform) {
        return result;
    }
    let roundings = values.iter().map(Value::rounding);
    let rounding = match statistic {
        Sum => roundings.sum(),
        Mean | Median | Quantile => roundings.fold(0.0, f64::max),
        First | Last | Min | Max | AtMin | AtMax => result.rounding(),
        _ => 0.0,
    };
    let inner = Sampling::of_all(arguments.iter().flatten());
    if population == Population::Constant || (values.len() == 1 && inner.is_some() && result.is_traced()) {
        return if result.is_traced() { result } else { result.traced(rounding, inner) };
    }

    let summary = match statistic {
        Mean if values.iter().all(|value| matches!(value.plain(), Value::Bool(_))) => {
            Some((Summary::Share, 1.0))
        }
        Mean => Some((Summary::Mean, 1.0)),
        Sum => Some((Summary::Mean, values.len() as f64)),
        Percent => Some((Summary::Share, 100.0)),
        Count => Some((Summary::Share, values.len() as f64)),
        Min => Some((Summary::Quantile(0.0), 1.0)),
        Median => Some((Summary::Quantile(0.5), 1.0)),
        Max => Some((Summary::Quantile(1.0), 1.0)),
        Quantile => arguments[1][0].as_number().map(|share| (Summary::Quantile(share), 1.0)),
        _ => None,
    };
    let sample = summary.filter(|_| population != Population::Mixed).and_then(|(summary, scale)| {
        Some(Sample {
            scale,
            of_replicates: population == Population::Replicates,
            nested: inner.is_some(),
            is_total: matches!(statistic, Sum | Count),
            ..Sample::new(summary, numbers(values).ok()?.into())
        })
    });
    let own_spread =
        (population == Population::Rows && matches!(statistic, Mean | Percent)).then_some(values.len());
    // The least of some means is as well known as they are. The least of some runs is not.
    let is_raw = inner.is_none();
    let follows_tail = is_raw && matches!(statistic, Min | Max | AtMin | AtMax | All | Any | Sd | Quantile);
    let own = Sampling::new(values.len(), !is_uniform, follows_tail);
    let sampling = match inner {
        Some(inner) => {
            Sampling { id: own.id, sample, spread: inner.spread.into_iter().chain(own_spread).min(), ..inner }
        }
        None => Sampling { sample, spread: own_spread, ..own },
    };
    let is_correlation = matches!(statistic, Statistic::Pearson | Statistic::Spearman);
    result.plain().clone().traced(rounding, Some(Sampling { is_correlation, ..sampling }))
}
