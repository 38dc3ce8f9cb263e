//! Checks that some methods beat others: Mann-Whitney tests with Holm's correction.

use super::{Finding, Standing, whereabouts};
use crate::{
    Error, Result, Sense, Table, Value,
    analysis::{expression::equal, stats},
    spec::claims::{Check, Ordering},
    suggest,
    table::number::brief,
};

/// One label against another, in one place.
pub struct Pair {
    better: String,
    than: String,
    place: String,
    /// `None` if a side has a failed run, or none with a value.
    tested: Option<Tested>,
}

struct Tested {
    means: [f64; 2],
    as_claimed: bool,
    p: f64,
}

pub fn test(
    check: &Check,
    order: &Ordering,
    table: &Table,
    problem_sense: Option<Sense>,
) -> Result<Vec<Pair>> {
    let sense = order
        .sense
        .or(problem_sense)
        .ok_or_else(|| Error::input("with no problem, an ordering needs a `goal`"))?;
    let (among, at) = (table.column(&order.among)?, table.positions(&check.at)?);
    let values = check.measured.with(|measured| measured.each_row(table))?;
    let is_labelled = |row: usize, label: &str| equal(&table.rows[row].cells[among], &label.into());
    let absent =
        |label: &&String| !table.rows.is_empty() && !(0..table.rows.len()).any(|row| is_labelled(row, label));
    if let Some(label) = order.better.iter().chain(&order.than).find(absent) {
        return Err(suggest::unknown(
            &order.among,
            label,
            table.groups(&[among]).keys().map(|key| key[0].to_string()),
        ));
    }

    let mut pairs = Vec::new();
    for rows in table.groups(&at).into_values() {
        let sample = |label: &str| {
            let sample: Option<Vec<f64>> = rows
                .iter()
                .filter(|&&row| is_labelled(row, label))
                .map(|&row| Value::as_number(&values[row]))
                .collect();
            sample.filter(|sample| !sample.is_empty())
        };
        for (better, than) in
            order.better.iter().flat_map(|better| order.than.iter().map(move |than| (better, than)))
        {
            let tested = sample(better).zip(sample(than)).map(|(a, b)| {
                let test = stats::mann_whitney(&a, &b);
                Tested {
                    means: [stats::mean(&a), stats::mean(&b)],
                    as_claimed: sense.prefers(test.a12, 0.5),
                    p: test.p,
                }
            });
            pairs.push(Pair {
                better: better.clone(),
                than: than.clone(),
                place: whereabouts(table, &at, rows[0]),
                tested,
            });
        }
    }
    Ok(pairs)
}

/// Replaces each p-value by its Holm-corrected one.
pub fn correct<'a>(pairs: impl Iterator<Item = &'a mut Pair>) {
    let tests: Vec<&mut Tested> = pairs.filter_map(|pair| pair.tested.as_mut()).collect();
    let corrected = stats::holm(&tests.iter().map(|test| test.p).collect::<Vec<_>>());
    tests.into_iter().zip(corrected).for_each(|(test, p)| test.p = p);
}

pub fn judge(order: &Ordering, pairs: &[Pair]) -> Finding {
    let standing = |pair: &Pair| match &pair.tested {
        Some(test) if test.p <= order.alpha && test.as_claimed => Standing::Passes,
        Some(test) if test.p <= order.alpha => Standing::Fails,
        _ => Standing::Undecided,
    };
    // The clearest failure, or else the weakest support.
    let strain = |pair: &Pair| {
        pair.tested.as_ref().map_or(f64::INFINITY, |test| if test.as_claimed { test.p } else { 2.0 - test.p })
    };
    let Some(worst) =
        pairs.iter().rev().max_by(|a, b| standing(a).cmp(&standing(b)).then(strain(a).total_cmp(&strain(b))))
    else {
        return Finding::undecided("there is no pair to compare".into());
    };
    let Pair { better, than, place, tested } = worst;
    let Some(Tested { means, p, .. }) = tested else {
        return Finding::undecided(format!(
            "{better} cannot be compared with {than}{place}: a run failed or has no value"
        ));
    };

    let count = |wanted| pairs.iter().filter(|pair| standing(pair) == wanted).count();
    let p = if *p < 0.001 { "p < 0.001".into() } else { format!("p = {p:.3}") };
    let measured = format!("{} against {}", brief(means[0]), brief(means[1]));
    let story = match standing(worst) {
        Standing::Passes => format!("{better} beats {than}"),
        Standing::Undecided => format!("{better} and {than} show no detectable difference"),
        Standing::Fails => format!("{better} loses to {than}"),
    };
    let tally = match (pairs.len(), count(Standing::Passes), count(Standing::Fails)) {
        (1, ..) => String::new(),
        (all, passed, _) if passed == all => {
            format!("All {all} comparisons come out as claimed; in the weakest, ")
        }
        (all, passed, reversed) => format!(
            "Of {all} comparisons, {passed} as claimed, {reversed} reversed and {} undecided; ",
            all - passed - reversed
        ),
    };
    Finding {
        outcome: standing(worst),
        published: format!("{} better than {}", order.better.join(", "), order.than.join(", ")),
        reason: format!("{tally}{story}{place} (means {measured}; Mann-Whitney with Holm's correction, {p})"),
        measured,
        interval: String::new(),
    }
}
