//! Turns the rows of a check into measurements, each with the model of its error that suits it.

use std::{cell::RefCell, collections::HashMap};

use super::{
    dependence::{Columns, Randomness, Recomputer},
    prediction::{Draws, Model},
    rule::{Demand, Measurement, Target, TheirRuns},
};
use crate::{
    Error, Result, Table, Value,
    analysis::{catalog::Catalog, expression::equal, resample::RedrawScope},
    spec::{
        claims::{Check, Measured, PublishedRuns, Side, Tolerance},
        expression::Expression,
        node::Placed,
    },
    table::trace::Sampling,
};

/// An imitation of the paper's experiment has at most so many times our runs; more add little.
const MAX_IMITATION_FACTOR: usize = 4;

/// One expression of a check against another.
pub struct Comparison<'a> {
    pub measured: Measured,
    pub target: Placed<Expression>,
    /// `None` for a published value.
    pub side: Option<Side>,
    pub within: Option<Tolerance>,
    pub published_runs: Option<&'a PublishedRuns>,
}

pub struct MeasuredRow {
    /// Its position in the check's table.
    pub row: usize,
    /// The cells as the spec's expressions gave them.
    pub measured: Value,
    pub published: Value,
    pub evidence: Evidence,
}

pub enum Evidence {
    /// Why the row cannot be judged.
    Lacking(&'static str),
    /// One run of a randomised method. It is judged together with the others.
    SingleRun(Measurement, Target),
    Measured(Measurement, Target),
}

/// The rounds of a bootstrap, by the size of the experiment imitated and by what is resampled besides the runs.
type Bootstraps = HashMap<(Option<usize>, Option<RedrawScope>), Vec<Columns>>;

struct Measurer<'a> {
    table: &'a Table,
    /// Its expressions are each comparison's measured value and then its target.
    recomputer: Recomputer<'a>,
    randomness: Vec<Vec<Option<Randomness>>>,
    reads_runs: bool,
    bootstraps: RefCell<Bootstraps>,
}

/// The rows of each comparison. They share their resamples.
pub fn measure(
    catalog: &Catalog,
    check: &Check,
    table: &Table,
    comparisons: &[Comparison],
) -> Result<Vec<Vec<MeasuredRow>>> {
    let expressions =
        comparisons.iter().flat_map(|comparison| [&comparison.measured.expression, &comparison.target]);
    let recomputer = Recomputer::new(catalog, check, table, expressions.collect())?;
    let measurer = Measurer {
        table,
        randomness: if table.rows.is_empty() { Vec::new() } else { recomputer.randomness() },
        recomputer,
        reads_runs: catalog.data.spec.reads_runs(&check.query),
        bootstraps: RefCell::default(),
    };
    let rows = |(position, comparison): (usize, &Comparison)| {
        let their_runs = their_runs(comparison, table)?;
        let row = |(row, runs)| measurer.row(comparison, 2 * position, row, runs);
        their_runs.into_iter().enumerate().map(row).collect()
    };
    comparisons.iter().enumerate().map(rows).collect()
}

/// For each row; `None` where the cell is empty.
fn their_runs(comparison: &Comparison, table: &Table) -> Result<Vec<Option<TheirRuns>>> {
    let same = match comparison.published_runs {
        Some(PublishedRuns::Count(count)) => {
            let runs = |value: &Value| match value.as_number() {
                _ if value.is_missing() => Ok(None),
                _ if value.as_text() == Some("exact") => Ok(Some(TheirRuns::Exact)),
                Some(runs) if runs >= 1.0 && runs.fract() == 0.0 => Ok(Some(TheirRuns::Count(runs))),
                _ => Err(Error::input(format!(
                    "`published_runs` must be a whole number of 1 or more, or `exact`, not `{value}`"
                ))),
            };
            return count.with(|count| count.each_row(table, None)?.iter().map(runs).collect());
        }
        None if comparison.side.is_none() => TheirRuns::AsOurs,
        _ => TheirRuns::Exact,
    };
    Ok(vec![Some(same); table.rows.len()])
}

impl Measurer<'_> {
    /// `column` is the position of the comparison's measured value among the expressions.
    fn row(
        &self,
        comparison: &Comparison,
        column: usize,
        row: usize,
        runs: Option<TheirRuns>,
    ) -> Result<MeasuredRow> {
        let [measured, published] = [column, column + 1].map(|column| &self.recomputer.real[column][row]);
        let evidence = match runs {
            _ if [measured, published].contains(&&Value::Failed) => {
                Evidence::Lacking("some of its runs failed")
            }
            _ if measured.is_missing() => Evidence::Lacking("there is no measured value"),
            _ if published.is_missing() => Evidence::Lacking("there is no value to compare it with"),
            None => Evidence::Lacking("`published_runs` is empty"),
            Some(runs) => self.evidence(comparison, column, row, runs)?,
        };
        Ok(MeasuredRow {
            row,
            measured: measured.plain().clone(),
            published: published.plain().clone(),
            evidence,
        })
    }

    fn evidence(
        &self,
        comparison: &Comparison,
        column: usize,
        row: usize,
        runs: TheirRuns,
    ) -> Result<Evidence> {
        let [measured, published] = [column, column + 1].map(|column| &self.recomputer.real[column][row]);
        let numbers = measured.as_number().zip(published.as_number());
        if let (None, Some(_)) = (numbers, comparison.side) {
            let text = if measured.as_number().is_none() { measured } else { published };
            return Err(Error::input(format!("a limit compares numbers, and `{text}` is none")));
        }
        // Texts and flags are measured as 1 if they are equal, and must be.
        let (value, target) = numbers.unwrap_or((f64::from(equal(measured, published)), 1.0));
        let within = comparison.within.filter(|_| numbers.is_some()).map(|within| match within {
            Tolerance::Absolute(amount) => amount,
            Tolerance::Percent(percent) => target.abs() * percent / 100.0,
        });
        let demand = comparison
            .side
            .map_or(if within.is_some() { Demand::Closeness } else { Demand::Agreement }, Demand::Limit);
        let rounding = if numbers.is_some() { published.rounding() } else { 0.0 };
        let target = Target { value: target, tolerance: within.unwrap_or(0.0).max(rounding), runs, demand };

        let random = Randomness::and(self.randomness[column][row], self.randomness[column + 1][row]);
        if random.is_some_and(|random| random.replicates > 1)
            && self.table.rows[row].run.is_some_and(|run| run.is_random)
        {
            return Ok(Evidence::SingleRun(Measurement { value, runs: 1, model: None }, target));
        }
        let sampling = Sampling::of_all([measured, published]);
        let scope = sampling.as_ref().and_then(|sampling| self.sampled_rows(comparison, sampling, row));
        let Some(runs) =
            random.iter().map(|random| random.replicates).chain(scope.map(|(_, rows)| rows)).min()
        else {
            return Ok(Evidence::Measured(Measurement { value, runs: 1, model: None }, target));
        };
        let varies = sampling.as_ref().map_or(random.is_some_and(|random| random.varies), |own| own.varies);
        let bootstrap = |runs: usize, scope: Option<RedrawScope>| {
            let draws = |size| match runs {
                1 => Vec::new(),
                _ => self.draws(column, row, size, scope, numbers.map(|(_, published)| published)),
            };
            let own = Draws::new(value, runs, varies, &draws(None));
            let size = match target.runs {
                TheirRuns::Count(count) => Some((count as usize).min(MAX_IMITATION_FACTOR * runs)),
                TheirRuns::AsOurs => Some(runs),
                TheirRuns::Exact => None,
            };
            Model::Bootstrap(match size.filter(|_| scope.is_none()) {
                Some(size) => own.with_imitations(&draws(Some(size)), size),
                None => own,
            })
        };

        let is_target_fixed = self.randomness[column + 1][row].is_none()
            && published.sampling().is_none_or(|own| own.spread.is_none());
        let sample = measured
            .sampling()
            .and_then(|own| own.sample.as_ref())
            .filter(|_| is_target_fixed && numbers.is_some());
        let (runs, model) = match (sample, random, scope) {
            (Some(sample), Some(random), _)
                if sample.of_replicates && sample.values.len() <= random.replicates =>
            {
                let model = Model::of(sample);
                let runs = random.replicates;
                (
                    runs,
                    if sample.nested {
                        Model::Wider(model.into(), bootstrap(runs, None).into())
                    } else {
                        model
                    },
                )
            }
            (Some(sample), _, Some(_)) if !sample.of_replicates => {
                let replicates = random.map(|random| random.replicates).filter(|&replicates| replicates > 1);
                let model = Model::of(sample);
                let model = match replicates {
                    Some(replicates) => Model::Wider(model.into(), bootstrap(replicates, None).into()),
                    None => model,
                };
                (sample.values.len(), model)
            }
            _ => (runs, bootstrap(runs, scope.map(|(scope, _)| scope))),
        };
        Ok(Evidence::Measured(Measurement { value, runs, model: Some(model) }, target))
    }

    /// Which statistics treat their rows as a sample although those are not our replicates, and the fewest such rows.
    fn sampled_rows(
        &self,
        comparison: &Comparison,
        sampling: &Sampling,
        row: usize,
    ) -> Option<(RedrawScope, usize)> {
        if !self.reads_runs && comparison.published_runs.is_some() {
            return Some((RedrawScope::RawValues, sampling.rows));
        }
        // The paper's own instances are the same on both sides, so their spread is no error of a published value.
        let are_shared =
            self.reads_runs && comparison.side.is_none() && self.table.rows[row].basis.can_confirm();
        sampling.spread.filter(|_| !are_shared).map(|rows| (RedrawScope::Intervals, rows))
    }

    /// The row's value in each resample. Where the target moves too, the value is shifted as if it stood still.
    fn draws(
        &self,
        column: usize,
        row: usize,
        size: Option<usize>,
        scope: Option<RedrawScope>,
        target: Option<f64>,
    ) -> Vec<Option<f64>> {
        let mut bootstraps = self.bootstraps.borrow_mut();
        let rounds =
            bootstraps.entry((size, scope)).or_insert_with(|| self.recomputer.bootstrap(size, scope));
        let draw = |round: &Columns| match (&round[column][row], &round[column + 1][row], target) {
            (Value::Missing | Value::Failed, ..) | (_, Value::Missing | Value::Failed, _) => None,
            (measured, published, Some(target)) => {
                Some(measured.as_number()? - (published.as_number()? - target))
            }
            (measured, published, None) => Some(f64::from(equal(measured, published))),
        };
        rounds.iter().map(draw).collect()
    }
}
