//! Turns the rows of a check into measurements, each with the model of its error that suits it.

use indexmap::IndexMap;

use super::{
    grounds_in,
    known::{self, Beaten},
    prediction::{Draws, Model, usable},
    resamples::{Columns, Resamples},
    row_labels::RowLabel,
    rule::{Criterion, Decision, Measurement, PaperRuns, Target},
};
use crate::{
    Basis, Error, Result, Table, Value,
    analysis::{
        expression::equal,
        findings::NumberKind,
        resample::{Design, RedrawScope},
    },
    spec::{
        claims::{Measured, PublishedRuns, Side, Tolerance},
        expression::Expression,
        node::Placed,
    },
    table::{
        grounds::Grounds,
        trace::{Quantity, RunId, Sample, Sampling},
    },
    text::number::parse_number,
};

/// An imitation of the paper's experiment has at most so many runs, or so many times ours. More add little.
const MAX_IMITATED_RUNS: usize = 100;
const MAX_IMITATION_FACTOR: usize = 4;
/// The most runs for which a deterministic count is computed again.
const MAX_SCALED_RUNS: f64 = 1e7;

/// One expression of a check against another.
#[derive(Clone)]
pub struct Comparison<'a> {
    pub measured: Measured,
    pub target: Placed<Expression>,
    /// `None` for a published value.
    pub side: Option<Side>,
    pub within: Option<Tolerance>,
    pub published_runs: Option<&'a PublishedRuns>,
}

pub struct MeasuredRow {
    /// Its position in the check's table; the first, if several rows repeat one statistic.
    pub position: usize,
    pub label: RowLabel,
    /// The cells as the spec's expressions gave them.
    pub measured: Value,
    pub published: Value,
    /// The kinds of `published` and `measured`.
    pub kinds: [NumberKind; 2],
    pub evidence: OrLacking<Decision>,
    pub grounds: Grounds,
    pub beaten: Option<Beaten>,
}

/// The error says why a row cannot be judged.
type OrLacking<T> = std::result::Result<T, &'static str>;

/// Measures one row of one comparison.
struct Measurer<'a> {
    resamples: &'a Resamples<'a>,
    comparison: &'a Comparison<'a>,
    /// Where the measured value is in a resample. The published one is in the next column.
    column: usize,
    row: usize,
    measured: &'a Value,
    published: &'a Value,
    /// What the measured value rests on.
    own: Grounds,
    /// What the two values rest on together, and their sampling.
    both: Grounds,
    sampling: Option<Sampling>,
}

/// The rows of the comparison whose measured value is in this column of `resamples`.
pub fn measure(
    resamples: &Resamples,
    column: usize,
    comparison: &Comparison,
    naming: &[usize],
) -> Result<Vec<MeasuredRow>> {
    let (data, table) = (resamples.catalog.data, resamples.table);
    let (at, their_runs) = (table.positions(&resamples.check.at)?, their_runs(comparison, table)?);
    let (measured, published) = (&resamples.real[column], &resamples.real[column + 1]);
    // A statistic that stands in many rows is one observation.
    let mut alike = IndexMap::<_, Vec<usize>>::new();
    for (row, value) in measured.iter().enumerate() {
        let key = value.statistic().map(|id| (id, value, &published[row], table.rows[row].pick(&at)));
        alike.entry(key.ok_or(row)).or_default().push(row);
    }
    let mut measured_rows = Vec::new();
    for rows in alike.into_values() {
        let (row, measured, published) = (rows[0], &measured[rows[0]], &published[rows[0]]);
        let own = grounds_in(&table.rows[row], measured);
        let (both, sampling) = (own.and(published.grounds()), Sampling::of_all([measured, published]));
        let measurer =
            Measurer { resamples, comparison, column, row, measured, published, own, both, sampling };
        let target = match comparison.side {
            _ if !comparison.target.value.columns().is_empty() => kind(published, published.grounds()),
            Some(_) => NumberKind::Limit,
            None => NumberKind::Printed,
        };
        measured_rows.push(MeasuredRow {
            position: row,
            label: RowLabel::of(&data.spec, table, naming, &rows),
            measured: measured.untraced(),
            published: published.untraced(),
            kinds: [target, kind(measured, &measurer.own)],
            evidence: measurer.evidence(their_runs[row])?,
            grounds: measurer.both,
            beaten: known::beaten(data, measured, published).filter(|_| comparison.side.is_none()),
        });
    }
    let decisions = measured_rows.iter_mut().flat_map(|row| &mut row.evidence);
    Model::share_bad_runs(decisions.map(|decision| &mut decision.measurement.model));
    Ok(measured_rows)
}

fn kind(value: &Value, grounds: &Grounds) -> NumberKind {
    match value.quantity() {
        _ if grounds.basis != Basis::Printed || grounds.span.is_some() => NumberKind::Ours,
        None if value.as_number().is_none() => NumberKind::Printed,
        Some(Quantity::Printed) => NumberKind::Printed,
        _ => NumberKind::Derived,
    }
}

/// The limit that a cell such as `< 0.001` states.
fn printed_limit(cell: &Value) -> Option<(Side, f64)> {
    let signs = [
        ("<=", Side::AtMost),
        ("≤", Side::AtMost),
        ("<", Side::Below),
        (">=", Side::AtLeast),
        ("≥", Side::AtLeast),
        (">", Side::Above),
    ];
    signs
        .into_iter()
        .find_map(|(sign, side)| Some((side, parse_number(cell.as_text()?.strip_prefix(sign)?.trim())?)))
}

/// For each row; `None` where the cell is empty.
fn their_runs(comparison: &Comparison, table: &Table) -> Result<Vec<Option<PaperRuns>>> {
    let same = match comparison.published_runs {
        Some(PublishedRuns::Count(count)) => {
            let runs = |value: &Value| match value.as_number() {
                _ if value.is_missing() => Ok(None),
                _ if value.as_text() == Some("exact") => Ok(Some(PaperRuns::Exact)),
                _ if value.as_text() == Some("these") => Ok(Some(PaperRuns::These)),
                Some(runs) if runs >= 1.0 && runs.fract() == 0.0 => Ok(Some(PaperRuns::Count(runs))),
                _ => Err(Error::input(format!(
                    "`published_runs` must be a whole number of 1 or more, `exact` or `these`, not `{value}`"
                ))),
            };
            return count.with(|count| count.each_row(table, None)?.iter().map(runs).collect());
        }
        Some(PublishedRuns::These) => PaperRuns::These,
        None if comparison.side.is_none() => PaperRuns::AsOurs,
        _ => PaperRuns::Exact,
    };
    Ok(vec![Some(same); table.rows.len()])
}

impl Measurer<'_> {
    fn evidence(&self, their_runs: Option<PaperRuns>) -> Result<OrLacking<Decision>> {
        Ok(match their_runs {
            _ if [self.measured, self.published].contains(&&Value::Failed) => Err("some of its runs failed"),
            _ if self.measured.is_missing() => Err("there is no measured value"),
            _ if self.published.is_missing() => Err("there is no value to compare it with"),
            None => Err("`published_runs` is empty"),
            Some(runs) => {
                let (value, target) = self.value_and_target(runs)?;
                self.measurement(value, runs).map(|measurement| Decision { measurement, target, rows: 1 })
            }
        })
    }

    fn value_and_target(&self, runs: PaperRuns) -> Result<(f64, Target)> {
        let Self { comparison, measured, published, .. } = *self;
        if let Some((value, (side, limit))) = measured.as_number().zip(printed_limit(published)) {
            let criterion = Criterion::Limit(side);
            return Ok((value, Target { value: limit, tolerance: 0.0, last_digit: 0.0, runs, criterion }));
        }
        let numbers = measured.as_number().zip(published.as_number());
        let (text, other) =
            if measured.as_number().is_none() { (measured, published) } else { (published, measured) };
        // A label may be compared with a number, but a cell that could not be read as one settles nothing.
        let is_numeric =
            comparison.within.is_some() || text.origin().is_some() || published.as_text().is_some();
        if text.as_text().is_some() && other.as_number().is_some() && is_numeric && !equal(text, other) {
            return Err(text.not_a_number());
        }
        if let (None, Some(_)) = (numbers, comparison.side) {
            return Err(Error::input(format!("a limit compares numbers, and `{text}` is none")));
        }
        // Texts and flags are measured as 1 if they are equal, and must be.
        let (value, target) = numbers.unwrap_or((f64::from(equal(measured, published)), 1.0));
        let within = comparison.within.filter(|_| numbers.is_some()).map(|within| within.around(target));
        let criterion = match comparison.side {
            Some(side) => Criterion::Limit(side),
            None if within.is_some() => Criterion::Closeness,
            None => Criterion::Agreement,
        };
        let rounding = if numbers.is_some() { published.rounding() } else { 0.0 };
        let last_digit = if published.quantity() == Some(Quantity::Printed) { 2.0 * rounding } else { 0.0 };
        let tolerance = within.unwrap_or(0.0).max(rounding);
        Ok((value, Target { value: target, tolerance, last_digit, runs, criterion }))
    }

    fn measurement(&self, value: f64, their_runs: PaperRuns) -> OrLacking<Measurement> {
        let (exact, random) = (Measurement::exact(value), self.both.randomness);
        let run = RunId::of_any([self.measured.run(), self.published.run()].into_iter());
        let is_single_run = self.measured.statistic().is_none()
            && run.is_some_and(|run| run.is_random)
            && random.is_some_and(|random| random.replicates > 1);
        let is_fixed_count = random.is_none() && self.counts_runs() && self.measured.as_number().is_some();
        match their_runs {
            PaperRuns::These => Ok(exact),
            _ if is_single_run => Ok(Measurement { is_single_run, ..exact }),
            PaperRuns::Count(theirs) if is_fixed_count => {
                self.scaled(value, theirs).ok_or("the count cannot be scaled to the paper's runs")
            }
            _ => Ok(self.with_error(value, their_runs).unwrap_or(exact)),
        }
    }

    fn counts_runs(&self) -> bool {
        self.sampling.as_ref().is_some_and(|own| own.counts_runs)
    }

    /// What a count of deterministic runs would be with as many runs as the paper made.
    fn scaled(&self, ours: f64, theirs: f64) -> Option<Measurement> {
        let cells = self.resamples.catalog.data.cells.len();
        let size = (theirs * cells as f64 <= MAX_SCALED_RUNS).then_some(theirs as usize)?;
        let design = Design { size: Some(size), scope: None, draws_all: true };
        let value = self.resamples.rounds(design, 1)[0][self.column][self.row].as_number()?;
        Some(Measurement { is_rescaled: value != ours, ..Measurement::exact(value) })
    }

    /// A statistic of one sample gets the interval that is made for it, and anything else a bootstrap.
    /// `None` if the value has no sampling error.
    fn with_error(&self, value: f64, their_runs: PaperRuns) -> Option<Measurement> {
        let Self { measured, published, .. } = *self;
        let (random, (scope, sampled_rows)) = (self.both.randomness, self.sampled_rows().unzip());
        let replicates = random.map(|random| random.replicates);
        let runs = replicates.into_iter().chain(sampled_rows).min()?;
        let bootstrap = |runs, scope| Model::Bootstrap(self.bootstrap(value, runs, their_runs, scope));
        let is_target_fixed = published.grounds().randomness.is_none()
            && (published.as_number().is_some() || printed_limit(published).is_some())
            && published.sampling().is_none_or(|own| own.spread.is_none());
        let own = measured.sampling().and_then(|own| own.sample.as_ref());
        let is_whole_sample = |sample: &&Sample| match sample.of_replicates {
            true => replicates.is_some_and(|replicates| sample.values.len() <= replicates),
            false => scope.is_some(),
        };
        let common = Measurement {
            value,
            runs,
            may_be_deterministic: random.is_some_and(|random| !random.varies && !random.is_known_random),
            range: measured.sampling().and_then(Sampling::range),
            ..Measurement::default()
        };
        let Some(sample) = own.filter(is_whole_sample).filter(|_| is_target_fixed) else {
            return Some(Measurement { model: bootstrap(runs, scope), ..common });
        };

        let runs = replicates.filter(|_| sample.of_replicates).unwrap_or(sample.values.len());
        // A total over our runs is compared with the paper's as a total over as many runs as the paper made.
        if let (true, PaperRuns::Count(theirs)) = (sample.is_total && sample.values.len() == runs, their_runs)
        {
            let value = sample.offset + (value - sample.offset) * theirs / runs as f64;
            let (model, is_rescaled) = (Model::of(&sample.total_of(theirs)), theirs != runs as f64);
            return Some(Measurement { value, runs, model, range: None, is_rescaled, ..common });
        }
        let shares_an_error = sample.nested || !sample.of_replicates;
        let model = match replicates.filter(|&replicates| shares_an_error && replicates > 1) {
            Some(replicates) => Model::Wider(Model::of(sample).into(), bootstrap(replicates, None).into()),
            None => Model::of(sample),
        };
        Some(Measurement { runs, model, ..common })
    }

    fn bootstrap(&self, value: f64, runs: usize, their_runs: PaperRuns, scope: Option<RedrawScope>) -> Draws {
        let draws = |size| if runs == 1 { Vec::new() } else { self.draws(size, scope) };
        // A value with no trace, such as a chosen level, comes from the objectives.
        let (runs_vary, follows_tail) = match &self.sampling {
            Some(sampling) => (sampling.varies, sampling.follows_tail),
            None => (self.both.randomness.is_some_and(|random| random.varies), false),
        };
        let size = match their_runs {
            _ if scope.is_some() => None,
            PaperRuns::Count(count) => {
                Some((count as usize).min(MAX_IMITATED_RUNS.max(MAX_IMITATION_FACTOR * runs)))
            }
            PaperRuns::AsOurs => Some(runs),
            PaperRuns::Exact | PaperRuns::These => None,
        };
        let imitated = size.map(|size| (draws(Some(size)), size as f64));
        Draws { value, runs: runs as f64, runs_vary, follows_tail, own: draws(None), imitated }
    }

    /// If some statistics take rows other than our replicates as their sample: which do, and the fewest such rows.
    fn sampled_rows(&self) -> Option<(RedrawScope, usize)> {
        let sampling = self.sampling.as_ref()?;
        let reads_runs = self.resamples.catalog.data.spec.reads_runs(&self.resamples.check.query);
        if !reads_runs && self.comparison.published_runs.is_some() {
            return Some((RedrawScope::RawValues, sampling.rows));
        }
        // The paper used the same instances, so the spread between them is no error of a published value.
        let are_shared = reads_runs && self.comparison.side.is_none() && self.own.basis.can_confirm();
        sampling.spread.filter(|_| !are_shared).map(|rows| (RedrawScope::Intervals, rows))
    }

    /// The row's value in each resample. Where the target moves too, the value is shifted as if it stood still.
    fn draws(&self, size: Option<usize>, scope: Option<RedrawScope>) -> Vec<f64> {
        let Self { column, row, .. } = *self;
        let target = self.measured.as_number().and(self.published.as_number());
        let draws_all = self.both.is_timed || (size.is_some() && self.counts_runs());
        let rounds = self.resamples.bootstrap(Design { size, scope, draws_all });
        let draw = |round: &Columns| match (&round[column][row], &round[column + 1][row], target) {
            (Value::Missing | Value::Failed, ..) | (_, Value::Missing | Value::Failed, _) => None,
            (measured, published, Some(target)) => {
                Some(measured.as_number()? - (published.as_number()? - target))
            }
            (measured, published, None) if printed_limit(published).is_some() => measured.as_number(),
            (measured, published, None) => Some(f64::from(equal(measured, published))),
        };
        usable(&Vec::from_iter(rounds.iter().map(draw)))
    }
}
