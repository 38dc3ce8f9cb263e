//! Checks of a measured value against a published one, or against limits.

use super::{
    Finding, RowLabels,
    measure::{Comparison, Evidence, MeasuredRow, measure},
    rule::{Criterion, Decision, POWER_FACTOR, outcome_of_single_runs},
    sentence::{self, Tally},
};
use crate::{
    Error, Result, Table, Value,
    analysis::{
        catalog::Catalog,
        findings::{CheckOutcome, CheckedRow},
        stats,
    },
    spec::{
        claims::{Check, Measured, Test},
        expression::Expression,
        node::Placed,
        steps::PUBLISHED_PREFIX,
    },
    table::number::round_to,
};

/// An inconclusive check is projected up to so many replicates, in steps of this factor.
const MAX_PROJECTED_RUNS: f64 = 1e6;
const PROJECTION_STEP: f64 = 1.1;

/// One comparison with its rows, before the claim's other checks are known.
pub struct Compared<'a> {
    pub comparison: Comparison<'a>,
    pub rows: Vec<MeasuredRow>,
    /// For a limit, the paper's value in each row, if the spec gives it.
    pub shown: Option<Vec<Value>>,
    pub labels: RowLabels,
}

pub fn compare<'a>(catalog: &Catalog, check: &'a Placed<Check>, table: &Table) -> Result<Vec<Compared<'a>>> {
    let (mut comparisons, mut shown) = (Vec::new(), None);
    let column = |name: &str| Placed { value: Expression::column(name), place: check.place.clone() };
    match &check.value.test {
        Test::Matches { measured, published, margin } => comparisons.push(Comparison {
            measured: measured.clone(),
            target: published.clone(),
            side: None,
            within: margin.within,
            published_runs: margin.published_runs.as_ref(),
        }),
        Test::Cells { columns, margin } => {
            comparisons.extend(cell_columns(columns, table)?.into_iter().map(|name| Comparison {
                target: column(&format!("{PUBLISHED_PREFIX}{name}")),
                measured: Measured { expression: column(&name), name },
                side: None,
                within: margin.within,
                published_runs: margin.published_runs.as_ref(),
            }));
        }
        Test::Limited { measured, limits, published, published_runs } => {
            shown = published
                .as_ref()
                .map(|shown| shown.with(|shown| shown.each_row(table, None)))
                .transpose()?;
            comparisons.extend(limits.iter().map(|(side, limit)| Comparison {
                measured: measured.clone(),
                target: limit.clone(),
                side: Some(*side),
                within: None,
                published_runs: published_runs.as_ref(),
            }));
        }
        Test::Ordered(_) => {}
    }
    let labels = RowLabels::of(catalog, &check.value, table)?;
    let measured = measure(catalog, &check.value, table, &comparisons)?;
    let compared = |(comparison, mut rows): (Comparison<'a>, Vec<MeasuredRow>)| {
        // A table may have more rows than the paper printed.
        if matches!(check.value.test, Test::Cells { .. }) {
            rows.retain(|row| !row.published.is_missing());
        }
        Compared { comparison, rows, shown: shown.clone(), labels: labels.clone() }
    };
    Ok(comparisons.into_iter().zip(measured).map(compared).collect())
}

/// The columns that are named, or else all that have a published one beside them.
fn cell_columns(named: &[String], table: &Table) -> Result<Vec<String>> {
    let has_twin = |name: &&String| table.find(&format!("{PUBLISHED_PREFIX}{name}")).is_some();
    let columns: Vec<String> = if named.is_empty() {
        table.columns.iter().filter(has_twin).cloned().collect()
    } else {
        named.into()
    };
    if columns.is_empty() && !table.is_open() {
        return Err(Error::input(format!(
            "`cells: all` needs a column `x` beside a column `{PUBLISHED_PREFIX}x`: add the step `beside: TABLE`"
        )));
    }
    Ok(columns)
}

impl Compared<'_> {
    /// How many of its tests could fail by chance.
    pub fn random_rows(&self) -> usize {
        let has_model =
            |row: &&MeasuredRow| matches!(&row.evidence, Evidence::Measured(own, _) if own.model.is_some());
        let has_single_runs = self.rows.iter().any(|row| matches!(row.evidence, Evidence::SingleRun(..)));
        self.rows.iter().filter(has_model).count() + usize::from(has_single_runs)
    }

    /// `claim_rows` is the number of such tests in the whole claim.
    pub fn judge(&self, claim_rows: usize) -> Finding {
        let decisions: Vec<Option<Decision>> =
            self.rows.iter().map(|row| decision(row, claim_rows.max(1))).collect();
        let is_single = |at: usize| matches!(self.rows[at].evidence, Evidence::SingleRun(..));
        let singles: Vec<&Decision> =
            (0..self.rows.len()).filter(|&at| is_single(at)).flat_map(|at| &decisions[at]).collect();
        let misses = singles.iter().filter(|run| run.outcome() != CheckOutcome::Pass).count();
        let of_singles = singles
            .first()
            .map(|run| outcome_of_single_runs(singles.len(), misses, run.target.criterion, run.rows));

        let outcome = |at: usize| match (&decisions[at], of_singles) {
            _ if self.rows[at].beaten.is_some_and(|beaten| beaten.is_proven) => CheckOutcome::Fail,
            (_, Some(outcome)) if is_single(at) => outcome,
            (Some(decision), _) => decision.outcome(),
            (None, _) => CheckOutcome::Inconclusive,
        };
        let outcomes: Vec<CheckOutcome> = (0..self.rows.len()).map(outcome).collect();
        let strains: Vec<f64> =
            decisions.iter().map(|decision| decision.map_or(f64::INFINITY, |own| own.strain())).collect();
        let by_badness =
            |&a: &usize, &b: &usize| outcomes[a].cmp(&outcomes[b]).then(strains[a].total_cmp(&strains[b]));
        let Some(worst) = (0..self.rows.len()).rev().max_by(by_badness) else {
            return Finding::without_rows(&self.comparison.measured.name);
        };

        let unnoticed = self.unnoticed(&decisions, &outcomes);
        let checked = |(at, row): (usize, &MeasuredRow)| CheckedRow {
            check: sentence::check_name(&self.comparison),
            at: self.labels.key(&row.rows),
            published: row.published.clone(),
            kinds: row.kinds.map(Some),
            measured: row.measured.as_number().and(decisions[at]).map_or_else(
                || row.measured.as_number().map_or(row.measured.clone(), Value::from),
                |own| own.measurement.value.into(),
            ),
            interval: row
                .measured
                .as_number()
                .and(decisions[at])
                .and_then(|decision| decision.own_interval()),
            outcome: outcomes[at],
            unnoticed_percent: unnoticed[at].map(|(_, percent)| percent),
        };
        let rows: Vec<CheckedRow> = self.rows.iter().enumerate().map(checked).collect();
        let reason = if self.rows[worst].beaten.is_some_and(|beaten| beaten.is_proven) {
            sentence::of_beaten_optimum(self, &self.rows[worst], Tally::of(&outcomes))
        } else if is_single(worst) {
            sentence::of_single_runs(self, &self.rows[worst], singles.len(), misses, outcomes[worst])
        } else {
            let open: Vec<Option<Decision>> = (0..rows.len())
                .filter(|&at| outcomes[at] == CheckOutcome::Inconclusive)
                .map(|at| decisions[at])
                .collect();
            let needed =
                (outcomes[worst] == CheckOutcome::Inconclusive).then(|| runs_needed(&open)).flatten();
            sentence::of_rows(self, &self.rows[worst], decisions[worst], Tally::of(&outcomes), needed)
        };
        let weakest = (0..rows.len()).filter_map(|at| Some((&self.rows[at], unnoticed[at]?)));
        let weakest = weakest.rev().max_by(|(_, a), (_, b)| a.1.total_cmp(&b.1));
        let truncated = decisions.iter().flatten().filter(|own| own.agrees_only_if_truncated()).count();
        let remarks = [
            weakest
                .filter(|_| outcomes[worst] == CheckOutcome::Pass)
                .and_then(|(row, own)| sentence::of_unnoticed(self, row, own)),
            (truncated > 0).then(|| sentence::of_truncation(truncated, rows.len())),
            sentence::of_beaten_records(self),
        ];
        let reason = Vec::from_iter([reason].into_iter().chain(remarks.into_iter().flatten())).join(" ");
        let shown = self.shown.as_ref().map(|shown| &shown[self.rows[worst].rows[0]]);
        Finding::of(
            &rows[worst].clone(),
            sentence::published(&self.comparison, &self.rows[worst].published, shown),
            reason,
            rows,
        )
    }

    /// For each row that agrees with a published number, the largest difference that would not have failed,
    /// and that in percent. A published 0 has no percent, so it takes the mean size of its column.
    fn unnoticed(
        &self,
        decisions: &[Option<Decision>],
        outcomes: &[CheckOutcome],
    ) -> Vec<Option<(f64, f64)>> {
        let sizes = self.rows.iter().filter_map(|row| row.published.as_number()).map(f64::abs);
        let usual = stats::mean(&sizes.collect::<Vec<_>>());
        let of_row = |(at, row): (usize, &MeasuredRow)| {
            let size = row.measured.as_number().and(row.published.as_number())?.abs();
            let decision = decisions[at].filter(|own| !matches!(own.target.criterion, Criterion::Limit(_)));
            let difference = decision.filter(|_| outcomes[at] == CheckOutcome::Pass)?.unnoticed_difference();
            let percent = if difference == 0.0 {
                0.0
            } else {
                100.0 * difference / if size > 0.0 { size } else { usual }
            };
            Some((difference, round_to(percent, 3)))
        };
        self.rows.iter().enumerate().map(of_row).collect()
    }
}

fn decision(row: &MeasuredRow, rows: usize) -> Option<Decision<'_>> {
    match &row.evidence {
        Evidence::Lacking(_) => None,
        Evidence::SingleRun(measurement, target) | Evidence::Measured(measurement, target) => {
            Some(Decision { measurement, target: *target, rows })
        }
    }
}

/// About how many runs would make one of these undecided rows fail, or all of them pass, if the results stay as they are.
fn runs_needed(open: &[Option<Decision>]) -> Option<f64> {
    let runs = open.iter().flatten().map(|row| row.measurement.runs).min()? as f64;
    let steps = std::iter::successors(Some(runs + 1.0), |runs| Some((runs * PROJECTION_STEP).ceil()));
    let enough = steps.take_while(|&more| more <= MAX_PROJECTED_RUNS).find(|more| {
        let outcome = |row: &Option<Decision>| {
            row.map_or(CheckOutcome::Inconclusive, |row| row.outcome_with(more / runs))
        };
        open.iter().map(outcome).max() != Some(CheckOutcome::Inconclusive)
    })?;
    let is_random =
        |row: &Decision| row.measurement.model.as_ref().is_some_and(|model| !model.shows_no_spread());
    Some(if open.iter().flatten().any(is_random) { POWER_FACTOR * enough } else { enough })
}
