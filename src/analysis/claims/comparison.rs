//! Checks of a measured value against a published one, or against limits.

use super::{
    Finding,
    measure::{Comparison, MeasuredRow, measure},
    resamples::Resamples,
    row_labels::{in_words, naming_columns},
    rule::{Decision, POWER_FACTOR, outcome_of_single_runs},
    sentence, worst_row,
};
use crate::{
    Error, Result, Table, Value,
    analysis::{
        catalog::Catalog,
        findings::{CheckOutcome, CheckedRow},
        stats,
    },
    spec::{
        claims::{Check, Margin, Measured, Test},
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
    /// What is measured, in words.
    pub name: String,
    pub rows: Vec<MeasuredRow>,
    /// For a limit, the paper's value in each row of the check's table, if the spec gives it.
    shown: Option<Vec<Value>>,
}

pub fn compare<'a>(catalog: &Catalog, check: &'a Placed<Check>, table: &Table) -> Result<Vec<Compared<'a>>> {
    let (mut comparisons, mut shown) = (Vec::new(), None);
    let matching = |measured, target, Margin { within, published_runs }: &'a Margin| Comparison {
        measured,
        target,
        side: None,
        within: *within,
        published_runs: published_runs.as_ref(),
    };
    match &check.value.test {
        Test::Matches { measured, published, margin } => {
            comparisons.push(matching(measured.clone(), published.clone(), margin));
        }
        Test::Cells { columns, margin } => {
            let column = |name: &str| Placed { value: Expression::column(name), place: check.place.clone() };
            for name in cell_columns(columns, table)? {
                let target = column(&format!("{PUBLISHED_PREFIX}{name}"));
                comparisons.push(matching(Measured { expression: column(&name), name }, target, margin));
            }
        }
        Test::Limited { measured, limits, published, published_runs } => {
            shown = published.as_ref().map(|shown| shown.each_row(table, None)).transpose()?;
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
    let naming = naming_columns(&check.value, table)?;
    // The comparisons share their resamples, in which each has two columns.
    let expressions = comparisons.iter().flat_map(|own| [&own.measured.expression, &own.target]);
    let resamples = Resamples::new(catalog, &check.value, table, expressions.collect())?;
    let mut compared = Vec::new();
    for (position, comparison) in comparisons.iter().cloned().enumerate() {
        let mut rows = measure(&resamples, 2 * position, &comparison, &naming)?;
        // A table may have more rows than the paper printed.
        if matches!(check.value.test, Test::Cells { .. }) {
            rows.retain(|row| !row.published.is_missing());
        }
        let name = in_words(&catalog.data.spec, &comparison.measured.name);
        compared.push(Compared { comparison, name, rows, shown: shown.clone() });
    }
    Ok(compared)
}

/// The columns that are named, or else all that have a published one beside them.
fn cell_columns(named: &[String], table: &Table) -> Result<Vec<String>> {
    let has_twin = |name: &&String| table.find(&format!("{PUBLISHED_PREFIX}{name}")).is_some();
    let all = || table.columns.iter().filter(has_twin).cloned().collect();
    let columns: Vec<String> = if named.is_empty() { all() } else { named.into() };
    if columns.is_empty() && !table.is_open() {
        return Err(Error::input(format!(
            "`cells: all` needs a column `x` beside a column `{PUBLISHED_PREFIX}x`: add the step `beside: TABLE`"
        )));
    }
    Ok(columns)
}

impl Compared<'_> {
    /// One for each row that can be judged.
    pub fn decisions(&self) -> impl Iterator<Item = &Decision> {
        self.rows.iter().flat_map(|row| &row.evidence)
    }

    pub fn shown_in(&self, row: &MeasuredRow) -> Option<&Value> {
        self.shown.as_ref().map(|shown| &shown[row.position])
    }

    /// How many of its tests could fail by chance.
    pub fn random_rows(&self) -> usize {
        let has_single_runs = self.decisions().any(|own| own.measurement.is_single_run);
        self.decisions().filter(|own| !own.measurement.model.is_exact()).count()
            + usize::from(has_single_runs)
    }

    pub fn judge(&self) -> Finding {
        let singles = Vec::from_iter(self.decisions().filter(|own| own.measurement.is_single_run));
        let misses = singles.iter().filter(|run| run.outcome() != CheckOutcome::Pass).count();
        let of_singles = singles.first().map(|first| outcome_of_single_runs(singles.len(), misses, first));
        let sizes = self.rows.iter().filter_map(|row| row.published.as_number()).map(f64::abs);
        let usual_size = stats::mean(&sizes.collect::<Vec<_>>());

        let (mut rows, mut strains, mut passes) = (Vec::new(), Vec::new(), Vec::new());
        for row in &self.rows {
            let (decision, number) = (row.evidence.as_ref().ok(), row.measured.as_number());
            let outcome = match (decision, of_singles) {
                _ if row.beaten.is_some_and(|beaten| beaten.is_proven) => CheckOutcome::Fail,
                (Some(own), Some(outcome)) if own.measurement.is_single_run => outcome,
                (Some(own), _) => own.outcome(),
                (None, _) => CheckOutcome::Inconclusive,
            };
            let unnoticed = if outcome == CheckOutcome::Pass { unnoticed(row, usual_size) } else { None };
            passes.extend(unnoticed.map(|own| (row, own)));
            strains.push(decision.map_or(f64::INFINITY, Decision::strain));
            let value = number.map(|number| decision.map_or(number, |own| own.measurement.value));
            rows.push(CheckedRow {
                check: sentence::check_name(&self.comparison),
                at: row.label.key.clone(),
                published: row.published.clone(),
                kinds: row.kinds.map(Some),
                measured: value.map_or(row.measured.clone(), Value::from),
                interval: number.and(decision).and_then(Decision::own_interval),
                outcome,
                unnoticed_percent: unnoticed.map(|(_, percent)| percent),
            });
        }
        let Some(at) = worst_row(&rows, &strains) else {
            return Finding::without_rows(&self.comparison.measured.name);
        };

        let (worst, outcome) = (&self.rows[at], rows[at].outcome);
        let story = if let Some(beaten) = worst.beaten.filter(|beaten| beaten.is_proven) {
            sentence::of_beaten_optimum(self, worst, &rows, beaten.known)
        } else if worst.evidence.as_ref().is_ok_and(|own| own.measurement.is_single_run) {
            sentence::of_single_runs(self, worst, singles.len(), misses, outcome)
        } else {
            let open =
                self.rows.iter().zip(&rows).filter(|(_, own)| own.outcome == CheckOutcome::Inconclusive);
            let open = Vec::from_iter(open.map(|(row, _)| row.evidence.as_ref().ok()));
            let needed = if outcome == CheckOutcome::Inconclusive { runs_needed(&open) } else { None };
            sentence::of_rows(self, worst, &rows, needed)
        };
        let weakest = passes.into_iter().rev().max_by(|(_, a), (_, b)| a.1.total_cmp(&b.1));
        let weakest = weakest.filter(|_| outcome == CheckOutcome::Pass);
        let sentences = [
            Some(story),
            weakest.and_then(|(row, own)| sentence::of_unnoticed(self, row, own)),
            sentence::of_truncation(self),
            sentence::of_beaten_records(self),
        ];
        let reason = Vec::from_iter(sentences.into_iter().flatten()).join(" ");
        Finding::of(rows, at, sentence::published(self, worst), reason)
    }
}

/// For a row that agrees with a published number, the largest difference that would not have failed,
/// and that in percent. A published 0 has no percent, so it takes the mean size of its column.
fn unnoticed(row: &MeasuredRow, usual_size: f64) -> Option<(f64, f64)> {
    let size = row.measured.as_number().and(row.published.as_number())?.abs();
    let size = if size > 0.0 { size } else { usual_size };
    let difference = row.evidence.as_ref().ok().filter(|own| !own.is_limit())?.unnoticed_difference();
    Some((difference, round_to(if difference == 0.0 { 0.0 } else { 100.0 * difference / size }, 3)))
}

/// About how many runs would make one of these undecided rows fail, or all of them pass, if the results stay as they are.
fn runs_needed(open: &[Option<&Decision>]) -> Option<f64> {
    let runs = open.iter().flatten().map(|row| row.measurement.runs).min()? as f64;
    let steps = std::iter::successors(Some(runs + 1.0), |runs| Some((runs * PROJECTION_STEP).ceil()));
    let enough = steps.take_while(|&more| more <= MAX_PROJECTED_RUNS).find(|more| {
        let outcome = |row: &Decision| row.outcome_with(more / runs);
        let outcomes = open.iter().map(|row| row.map_or(CheckOutcome::Inconclusive, outcome));
        outcomes.max() != Some(CheckOutcome::Inconclusive)
    })?;
    let mut models = open.iter().flatten().map(|row| &row.measurement.model);
    let is_random = models.any(|model| !model.is_exact() && !model.shows_no_spread());
    Some(if is_random { POWER_FACTOR * enough } else { enough })
}
