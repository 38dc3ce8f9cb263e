//! Checks of a measured number against a published one, or against limits.

use super::{Finding, Standing, whereabouts};
use crate::{
    Error, Result, Table, Value,
    analysis::expression::{equal, nearly_equal},
    spec::{
        claims::{Check, Side, Tolerance},
        expression::Expression,
        node::Placed,
    },
    table::{Estimate, number::brief},
};

/// How one row came out.
struct Row {
    standing: Standing,
    /// Larger is nearer to failing, or further past it.
    strain: f64,
    /// Why it is undecided.
    doubt: &'static str,
    /// What it is held against, in words.
    against: String,
}

impl Row {
    fn undecided(doubt: &'static str) -> Self {
        Self { standing: Standing::Undecided, strain: f64::INFINITY, doubt, against: String::new() }
    }
}

const TOO_FEW: &str = "too few runs give no interval";

pub fn matches(
    check: &Check,
    table: &Table,
    published: &Placed<Expression>,
    within: Option<Tolerance>,
) -> Result<Finding> {
    let measured = check.measured.with(|measured| measured.each_row(table))?;
    let published = published.with(|published| published.each_row(table))?;
    let rows = measured.iter().zip(&published).map(|(measured, published)| {
        let row = unusable(&[measured, published]).unwrap_or_else(|| match_row(measured, published, within));
        Row { against: format!("the published {}", show(published)), ..row }
    });
    let has_intervals = measured.iter().any(|value| matches!(value, Value::Estimate(_)));
    let it = if measured.len() == 1 { "it" } else { "the published value" };
    let criterion = match within {
        Some(Tolerance::Absolute(amount)) => format!("within {} of {it}", brief(amount)),
        Some(Tolerance::Percent(percent)) => format!("within {}% of {it}", brief(percent)),
        None if has_intervals => format!("compatible with {it}"),
        None => format!("equal to {it}"),
    };
    summarise(check, table, &measured, &published, rows.collect(), &criterion)
}

fn match_row(measured: &Value, published: &Value, within: Option<Tolerance>) -> Row {
    let decided = |passes, strain| Row {
        standing: if passes { Standing::Passes } else { Standing::Fails },
        strain,
        ..Row::undecided("")
    };
    let (Some(ours), Some(theirs)) = (measured.as_estimate(), published.as_number()) else {
        return decided(equal(measured, published), 0.0);
    };
    if !ours.is_bounded() {
        return Row::undecided(TOO_FEW);
    }
    let tolerance = match within {
        Some(Tolerance::Absolute(amount)) => amount,
        Some(Tolerance::Percent(percent)) => theirs.abs() * percent / 100.0,
        None => 0.0,
    };
    let deviation = (ours.value - theirs).abs();
    let strain = deviation / if tolerance > 0.0 { tolerance } else { theirs.abs().max(f64::MIN_POSITIVE) };
    let (lowest, highest) = (theirs - tolerance, theirs + tolerance);
    if holds(Side::Below, ours.high, lowest) || holds(Side::Above, ours.low, highest) {
        return decided(false, strain);
    }
    let is_close = holds(Side::AtLeast, ours.value, lowest) && holds(Side::AtMost, ours.value, highest);
    let is_sharp = (ours.high - ours.value).max(ours.value - ours.low) <= tolerance;
    match (within, is_close, is_sharp) {
        (None, ..) | (_, true, true) => decided(true, strain),
        (_, true, false) => Row { strain, ..Row::undecided("its interval is wider than the tolerance") },
        (_, false, _) => Row { strain, ..Row::undecided("its interval reaches into the tolerance") },
    }
}

pub fn limited(
    check: &Check,
    table: &Table,
    limits: &[(Side, Placed<Expression>)],
    published: Option<&Placed<Expression>>,
) -> Result<Finding> {
    let measured = check.measured.with(|measured| measured.each_row(table))?;
    let mut worst: Vec<Option<Row>> = measured.iter().map(|_| None).collect();
    let mut criteria = Vec::new();
    let mut shown = vec![String::new(); measured.len()];
    for (side, limit) in limits {
        let values = limit.with(|limit| limit.each_row(table))?;
        let is_constant = values.iter().all(|value| *value == values[0]);
        criteria.push(format!(
            "{} {}",
            side.words(),
            if is_constant { show(&values[0]) } else { "its limit".into() }
        ));
        for (position, limit) in values.iter().enumerate() {
            let row = match unusable(&[&measured[position], limit]) {
                Some(row) => row,
                None => limit_row(number(&measured[position])?, *side, number(limit)?),
            };
            let row = Row { against: if is_constant { String::new() } else { show(limit) }, ..row };
            worst[position] = worst[position].take().into_iter().chain([row]).max_by(by_badness);
            let separator = if shown[position].is_empty() { "" } else { ", " };
            shown[position] += &format!("{separator}{} {}", side.symbol(), show(limit));
        }
    }
    let published = match published {
        Some(published) => published.with(|published| published.each_row(table))?,
        None => shown.into_iter().map(Value::from).collect(),
    };
    summarise(
        check,
        table,
        &measured,
        &published,
        worst.into_iter().flatten().collect(),
        &criteria.join(" and "),
    )
}

fn limit_row(ours: Estimate, side: Side, limit: Estimate) -> Row {
    if !ours.is_bounded() || !limit.is_bounded() {
        return Row::undecided(TOO_FEW);
    }
    let ends = [holds(side, ours.low, limit.high), holds(side, ours.high, limit.low)];
    let standing = match ends {
        [true, true] => Standing::Passes,
        [false, false] => Standing::Fails,
        _ => Standing::Undecided,
    };
    let excess = if matches!(side, Side::Below | Side::AtMost) {
        ours.value - limit.value
    } else {
        limit.value - ours.value
    };
    let strain = if limit.value == 0.0 { excess } else { excess / limit.value.abs() };
    Row { standing, strain, ..Row::undecided("its interval lies on both sides of the limit") }
}

fn holds(side: Side, value: f64, limit: f64) -> bool {
    match side {
        _ if nearly_equal(value, limit) => matches!(side, Side::AtMost | Side::AtLeast),
        Side::Below | Side::AtMost => value < limit,
        Side::Above | Side::AtLeast => value > limit,
    }
}

impl Side {
    fn words(self) -> &'static str {
        match self {
            Self::Below => "below",
            Self::Above => "above",
            Self::AtMost => "at most",
            Self::AtLeast => "at least",
        }
    }

    fn symbol(self) -> &'static str {
        match self {
            Self::Below => "<",
            Self::Above => ">",
            Self::AtMost => "≤",
            Self::AtLeast => "≥",
        }
    }
}

fn unusable(values: &[&Value]) -> Option<Row> {
    if values.contains(&&Value::Failed) {
        return Some(Row::undecided("some of its runs failed"));
    }
    values.contains(&&Value::Missing).then(|| Row::undecided("a value is missing"))
}

fn number(value: &Value) -> Result<Estimate> {
    value
        .as_estimate()
        .ok_or_else(|| Error::input(format!("a limit compares numbers, and `{value}` is none")))
}

fn show(value: &Value) -> String {
    match value {
        Value::Missing => "nothing".into(),
        _ => value.as_number().map_or_else(|| value.to_string(), brief),
    }
}

fn by_badness(a: &Row, b: &Row) -> std::cmp::Ordering {
    a.standing.cmp(&b.standing).then(a.strain.total_cmp(&b.strain))
}

/// Counts the rows that pass, and shows the worst.
fn summarise(
    check: &Check,
    table: &Table,
    measured: &[Value],
    published: &[Value],
    rows: Vec<Row>,
    criterion: &str,
) -> Result<Finding> {
    let count = |standing| rows.iter().filter(|row| row.standing == standing).count();
    let worst = (0..rows.len()).rev().max_by(|&a, &b| by_badness(&rows[a], &rows[b])).unwrap_or(0);
    let Row { standing, doubt, against, .. } = &rows[worst];
    let (name, value, place) =
        (&check.name, show(&measured[worst]), whereabouts(table, &table.positions(&check.at)?, worst));
    let against = if against.is_empty() { String::new() } else { format!(" against {against}") };

    let mut reason = match (rows.len(), standing) {
        (1, Standing::Passes) if measured == published => format!("{name}{place}: {value}, as published"),
        (1, Standing::Passes) => format!("{name}{place}: {value}{against}, which is {criterion}"),
        (1, Standing::Fails) => format!("{name}{place}: {value}{against}, which is not {criterion}"),
        (1, Standing::Undecided) => format!("{name}{place}: {value}{against}, and should be {criterion}"),
        (all, Standing::Passes) if measured == published => format!("{name}: as published in all {all} rows"),
        (all, Standing::Passes) => {
            format!("{name}: {criterion} in all {all} rows; the closest call is {value}{against}{place}")
        }
        (all, _) => {
            let undecided = count(Standing::Undecided);
            let undecided = if undecided > 0 { format!(", {undecided} undecided") } else { String::new() };
            format!(
                "{name}: {criterion} in {} of {all} rows{undecided}; the worst is {value}{against}{place}",
                count(Standing::Passes)
            )
        }
    };
    if *standing == Standing::Undecided {
        reason += &format!(", but {doubt}");
    }
    let interval = match &measured[worst] {
        Value::Estimate(estimate) if estimate.is_bounded() => {
            format!("[{}, {}]", brief(estimate.low), brief(estimate.high))
        }
        _ => String::new(),
    };
    let plain = |value: &Value| if value.is_missing() { String::new() } else { show(value) };
    Ok(Finding {
        outcome: *standing,
        published: plain(&published[worst]),
        measured: plain(&measured[worst]),
        interval,
        reason,
    })
}

#[cfg(test)]
mod tests {
    use super::{Standing::*, *};

    fn estimate(value: f64, half_width: f64) -> Estimate {
        Estimate { value, low: value - half_width, high: value + half_width }
    }

    #[test]
    fn a_match_needs_a_close_value_and_a_sharp_interval() {
        let two_percent = Some(Tolerance::Percent(2.0));
        for (value, half_width, within, expected) in [
            (101.0, 1.5, two_percent, Passes),
            (102.0, 0.0, two_percent, Passes),
            (101.0, 3.0, two_percent, Undecided),
            (103.0, 1.5, two_percent, Undecided),
            (104.0, 1.5, two_percent, Fails),
            (96.0, 1.5, two_percent, Fails),
            (100.0, f64::INFINITY, two_percent, Undecided),
            (100.6, 0.0, Some(Tolerance::Absolute(0.5)), Fails),
            (103.0, 4.0, None, Passes),
            (103.0, 2.0, None, Fails),
        ] {
            let row = match_row(&estimate(value, half_width).into(), &100.into(), within);
            assert_eq!(row.standing, expected, "{value} ± {half_width}");
        }
    }

    #[test]
    fn a_limit_is_decided_only_by_the_whole_interval() {
        for (value, half_width, side, expected) in [
            (-2.0, 1.0, Side::Below, Passes),
            (-2.0, 3.0, Side::Below, Undecided),
            (2.0, 1.0, Side::Below, Fails),
            (0.0, 0.0, Side::Below, Fails),
            (0.0, 0.0, Side::AtMost, Passes),
            (2.0, 1.0, Side::Above, Passes),
            (-2.0, 1.0, Side::AtLeast, Fails),
        ] {
            let row = limit_row(estimate(value, half_width), side, Estimate::exact(0.0));
            assert_eq!(row.standing, expected, "{value} ± {half_width} {side:?}");
        }
    }
}
