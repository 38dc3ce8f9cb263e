//! The candidates that `forbidden` rules out, and the parameters that `when` leaves alone.

use crate::{
    Error, Result, Table, Value,
    spec::{expression::Expression, node::Placed, tune::setup::Setup, values::Given},
};

/// The candidate without the parameters whose condition is false; `None` if it is forbidden.
pub fn admitted(setup: &Setup, mut candidate: Given) -> Result<Option<Given>> {
    // A condition may name a parameter that has just been dropped.
    while let Some(key) = first_idle(setup, &candidate)? {
        candidate.shift_remove(key);
    }
    for rule in &setup.tuning.forbidden {
        if is_true(rule, setup, &candidate)? {
            return Ok(None);
        }
    }
    Ok(Some(candidate))
}

fn first_idle<'a>(setup: &'a Setup, candidate: &Given) -> Result<Option<&'a String>> {
    for (key, condition) in setup.tuning.conditions.iter().filter(|(key, _)| candidate.contains_key(*key)) {
        if !is_true(condition, setup, candidate)? {
            return Ok(Some(key));
        }
    }
    Ok(None)
}

/// An expression over a dropped parameter is not true.
fn is_true(test: &Placed<Expression>, setup: &Setup, candidate: &Given) -> Result<bool> {
    let is_dropped = |name: &str| setup.space.contains_key(name) && !candidate.contains_key(name);
    if test.value.columns().into_iter().any(is_dropped) {
        return Ok(false);
    }
    let params = setup.with(candidate).params;
    let mut row = Table::new(params.keys());
    row.push(params.values().map(|given| given.value.clone()));
    test.with(|test| match test.each_row(&row, None)?.remove(0).untraced() {
        Value::Bool(is_so) => Ok(is_so),
        Value::Missing => Ok(false),
        other => {
            Err(Error::input(format!("expected a condition, such as `x > 1`, but this gives `{other}`")))
        }
    })
}
