//! Carries a value's trace through functions and statistics.

use std::collections::HashSet;

use super::{
    Group,
    functions::{numbers, truth},
    population::{Population, Rows},
};
use crate::{
    Value,
    analysis::stats,
    spec::expression::{Function, Statistic},
    table::{
        grounds::Grounds,
        trace::{Quantity, RunId, Sample, Sampling, Summary},
    },
};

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
    let result = match (function, arithmetic) {
        (Function::Value, _) => {
            return arguments[0].clone().retraced(|own| {
                (own.plain, own.origin) = (result, None);
                own.sampling.iter_mut().for_each(|sampling| sampling.spread = None);
            });
        }
        (Function::Coalesce, _) => {
            return arguments.iter().find(|value| !value.is_missing()).cloned().unwrap_or(result);
        }
        (Function::If, _) => {
            let chosen = &arguments[if matches!(truth(&arguments[0]), Ok(Some(true))) { 1 } else { 2 }];
            // A statistic that passes a test of its own value is still that statistic.
            let id = |value: &Value| value.sampling().map(|own| own.id);
            if is_fixed(&arguments[0]) || (id(chosen).is_some() && id(chosen) == id(&arguments[0])) {
                return chosen.clone().resting_on(arguments[0].grounds());
            }
            result.traced(chosen.rounding(), any)
        }
        (Function::And | Function::Or, _) if arguments.iter().any(|own| decides(function, own)) => {
            return result;
        }
        (_, Some(rule)) => {
            let values = numbers(arguments).unwrap_or_default();
            let sample =
                rescaled(function, arguments, &values).or_else(|| kept(function, arguments, &values, rule));
            let sampling = any.map(|any| Sampling { sample, ..any });
            result.traced(propagated_rounding(rule, arguments, values), sampling)
        }
        _ => result.traced(0.0, any),
    };
    let grounds = Grounds::of_all(arguments.iter().map(Value::grounds));
    if grounds.is_empty() {
        return result;
    }
    result.retraced(|own| (own.grounds, own.run) = (grounds, RunId::of_any(arguments.iter().map(Value::run))))
}

/// Whether it is neither a statistic nor a result of random runs.
fn is_fixed(value: &Value) -> bool {
    value.sampling().is_none() && value.grounds().randomness.is_none()
}

/// Whether an operand that rests on nothing settles an `and` or an `or`, whatever the other is.
fn decides(function: Function, operand: &Value) -> bool {
    !operand.is_traced() && truth(operand).is_ok_and(|truth| truth == Some(function == Function::Or))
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

/// The sample of the only statistic among the arguments, if the function gives it back, rounded or without its sign.
fn kept(function: Function, arguments: &[Value], values: &[f64], rule: fn(&[f64]) -> f64) -> Option<Sample> {
    let [at] = Vec::from_iter((0..arguments.len()).filter(|&at| !is_fixed(&arguments[at])))[..] else {
        return None;
    };
    let (sample, value, result) =
        (arguments[at].sampling()?.sample.as_ref()?, *values.get(at)?, rule(values));
    // A coarse rounding would move the ends of the interval too.
    let is_fine = || value == 0.0 || libm::pow(10.0, -values.get(1).unwrap_or(&0.0)) <= value.abs() / 100.0;
    let (scale, offset) = match function {
        Function::Abs => (if value < 0.0 { -1.0 } else { 1.0 }, 0.0),
        Function::Round if at == 0 && is_fine() => (1.0, result - value),
        Function::Least | Function::Greatest if result == value => (1.0, 0.0),
        _ => return None,
    };
    Some(mapped(sample, scale, offset))
}

/// The sample of one operand, if the operator only scales or shifts it by a constant.
fn rescaled(function: Function, arguments: &[Value], values: &[f64]) -> Option<Sample> {
    let sample = |at: usize| arguments.get(at)?.sampling()?.sample.as_ref();
    let is_constant = |at: usize| {
        let is_flat =
            |sample: &Sample| sample.is_constant() && sample.summary != Summary::Share && !sample.nested;
        arguments.get(at).is_some_and(|value| is_fixed(value) || sample(at).is_some_and(is_flat))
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
    // A total over the number of rows is a mean, which does not grow with them.
    let is_mean = function == Function::Divide && arguments[1].quantity() == Some(Quantity::RowCount);
    Some(Sample { is_total: sample.is_total && !is_mean, ..mapped(sample, scale, offset) })
}

fn mapped(sample: &Sample, scale: f64, offset: f64) -> Sample {
    Sample { scale: scale * sample.scale, offset: scale * sample.offset + offset, ..sample.clone() }
}

/// `result` with its trace. `arguments` holds the values that went into it.
pub fn of_statistic(
    statistic: Statistic,
    group: Group,
    rows: &Rows,
    arguments: &[Vec<Value>],
    result: Value,
) -> Value {
    use Statistic::{AtMax, AtMin, First, Last, List, Max, Mean, Median, Min, Only, Quantile, Sum};
    // A filter that dropped no row changes no statistic. But a count of rows always rests on the filter.
    let is_selected = group.selection.has_dropped || arguments.is_empty();
    let selection = if is_selected { &group.selection.grounds } else { Grounds::NONE };
    // A value with no trace, such as a label, has the basis of its row.
    let is_untraced = arguments.is_empty() || arguments.iter().flatten().any(|value| !value.is_traced());
    let of_rows =
        if is_untraced { Grounds::on(group.table.basis_of(group.rows)) } else { Grounds::default() };
    let Some(values) = arguments.first().filter(|values| !values.is_empty()) else {
        let result = result.resting_on(&selection.and(&of_rows));
        return result.retraced(|own| own.quantity = arguments.is_empty().then_some(Quantity::RowCount));
    };
    let is_uniform = values.iter().all(|value| *value == values[0] && value.sampling().is_none());
    let is_ordered = matches!(statistic, First | Last | List) && !is_uniform;
    let order = if is_ordered { &group.table.history.order } else { Grounds::NONE };
    let chosen_by = Grounds::of_all([selection, order, &of_rows]);
    let grounds = Grounds::of_all(arguments.iter().flatten().map(Value::grounds).chain([&chosen_by]));

    let picks = matches!(statistic, Only | First | Last | Min | Max | AtMin | AtMax);
    let is_copy = statistic == Only || (matches!(statistic, First | Last) && is_uniform);
    let is_alone = values.len() == 1 && values[0].sampling().is_some();
    if (is_copy && values[0].run().is_none()) || (picks && is_alone) {
        return result.resting_on(&grounds);
    }
    let roundings = values.iter().map(Value::rounding);
    let rounding = match statistic {
        Sum => roundings.sum(),
        Mean | Median | Quantile => roundings.fold(0.0, f64::max),
        _ if picks => result.rounding(),
        _ => 0.0,
    };
    let quantity = values[0].quantity().filter(|&quantity| {
        (picks || (matches!(statistic, Mean | Median | Quantile) && quantity != Quantity::Printed))
            && values.iter().all(|value| value.quantity() == Some(quantity))
    });
    let sampling = sampling(statistic, rows, arguments, is_uniform, selection);
    let run =
        RunId::of_all(rows.runs.iter().copied()).filter(|_| values.iter().any(|own| own.run().is_some()));
    result.untraced().retraced(|own| {
        (own.rounding, own.sampling) = (rounding, sampling.map(Box::new));
        (own.grounds, own.run, own.quantity) = (grounds, run, quantity);
    })
}

fn sampling(
    statistic: Statistic,
    Rows { population, runs }: &Rows,
    arguments: &[Vec<Value>],
    is_uniform: bool,
    selection: &Grounds,
) -> Option<Sampling> {
    use Statistic::{All, Any, AtMax, AtMin, Count, Max, Mean, Median, Min, Percent, Quantile, Sd, Sum};
    let (values, inner) = (&arguments[0], Sampling::of_all(arguments.iter().flatten()));
    let is_total = matches!(statistic, Sum | Count);
    if *population == Population::Constant && !is_total {
        return inner;
    }
    let of_replicates = matches!(population, Population::Replicates | Population::Constant);
    let is_flag = |value: &Value| matches!(value.plain(), Value::Bool(_));
    let summary = match statistic {
        Mean if values.iter().all(is_flag) => Some((Summary::Share, 1.0)),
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
    let numbers = numbers(values).ok();
    let has_negatives = numbers.iter().flatten().any(|&number| number < 0.0);
    // If random runs chose the rows, their number varies too. Their total is then no simple statistic.
    let summary = summary.filter(|_| !is_total || selection.randomness.is_none());
    let sample = summary.zip(numbers).and_then(|((summary, scale), numbers)| {
        let (numbers, nested) = match population {
            Population::Mixed => return None,
            Population::Instances(all) => (instance_means(summary, is_total, &numbers, all)?, true),
            _ => (numbers, inner.is_some()),
        };
        Some(Sample { scale, of_replicates, nested, is_total, ..Sample::new(summary, numbers.into()) })
    });
    let spread = match population {
        Population::Rows => Some(values.len()),
        Population::Instances(instances) => Some(instances.len()),
        _ => None,
    };
    let spread = spread.filter(|_| matches!(statistic, Mean | Percent));
    // The least of some runs depends on rare runs. The least of some means does not, so `inner` comes first.
    let follows_tail = matches!(statistic, Min | Max | AtMin | AtMax | All | Any | Sd | Quantile);
    let own = Sampling::new(values.len(), !is_uniform, follows_tail);
    let counts_runs = is_total && of_replicates && runs.iter().collect::<HashSet<_>>().len() == runs.len();
    let common = inner.as_ref().unwrap_or(&own);
    Some(Sampling {
        id: own.id,
        sample,
        spread: common.spread.into_iter().chain(spread).min(),
        has_negatives: has_negatives || common.has_negatives,
        counts_runs: counts_runs || common.counts_runs,
        is_correlation: matches!(statistic, Statistic::Pearson | Statistic::Spearman),
        ..*common
    })
}

/// The sample behind a mean of runs on several instances, if each has as many.
fn instance_means(
    summary: Summary,
    is_total: bool,
    numbers: &[f64],
    instances: &[Vec<usize>],
) -> Option<Vec<f64>> {
    let is_balanced = instances.iter().all(|runs| runs.len() == instances[0].len());
    let mean = |runs: &Vec<usize>| stats::mean(&runs.iter().map(|&at| numbers[at]).collect::<Vec<_>>());
    (summary == Summary::Mean && !is_total && is_balanced).then(|| instances.iter().map(mean).collect())
}
