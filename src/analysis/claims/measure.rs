//! Turns the rows of a check into measurements, each with the model of its error that suits it.

use indexmap::IndexMap;

use super::{
    grounds_in,
    known::{self, Beaten},
    prediction::{Draws, Model},
    resamples::{Columns, Resamples},
    rule::{Criterion, Measurement, PaperRuns, Target},
};
use crate::{
    Basis, Error, Result, Table, Value,
    analysis::{
        catalog::Catalog,
        dataset::Dataset,
        expression::equal,
        findings::NumberKind,
        resample::{Design, RedrawScope},
    },
    spec::{
        claims::{Check, Measured, PublishedRuns, Side, Tolerance},
        expression::Expression,
        node::Placed,
    },
    table::{
        grounds::{Grounds, Randomness},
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
pub struct Comparison<'a> {
    pub measured: Measured,
    pub target: Placed<Expression>,
    /// `None` for a published value.
    pub side: Option<Side>,
    pub within: Option<Tolerance>,
    pub published_runs: Option<&'a PublishedRuns>,
}

pub struct MeasuredRow {
    /// Its positions in the check's table. There are several if they repeat one statistic.
    pub rows: Vec<usize>,
    /// The cells as the spec's expressions gave them.
    pub measured: Value,
    pub published: Value,
    /// Those of `published` and `measured`.
    pub kinds: [NumberKind; 2],
    pub evidence: Evidence,
    pub grounds: Grounds,
    pub beaten: Option<Beaten>,
}

pub enum Evidence {
    /// Why the row cannot be judged.
    Lacking(&'static str),
    /// One run of a randomised method. It is judged together with the others.
    SingleRun(Measurement, Target),
    Measured(Measurement, Target),
}

/// Where a measured value is. Its target is in the next column.
#[derive(Clone, Copy)]
struct Position {
    column: usize,
    row: usize,
}

struct Measurer<'a> {
    data: &'a Dataset,
    table: &'a Table,
    /// Its expressions are each comparison's measured value and then its target.
    resamples: Resamples<'a>,
    reads_runs: bool,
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
    let (data, resamples) = (catalog.data, Resamples::new(catalog, check, table, expressions.collect())?);
    let measurer = Measurer { data, table, resamples, reads_runs: data.spec.reads_runs(&check.query) };
    let at = table.positions(&check.at)?;
    let rows = |(position, comparison): (usize, &Comparison)| {
        let (column, their_runs) = (2 * position, their_runs(comparison, table)?);
        let [measured, published] = [column, column + 1].map(|column| &measurer.resamples.real[column]);
        // A statistic that stands in many rows is one observation.
        let mut alike = IndexMap::<_, Vec<usize>>::new();
        for (row, value) in measured.iter().enumerate() {
            let key = value.statistic().map(|id| (id, value, &published[row], table.rows[row].pick(&at)));
            alike.entry(key.ok_or(row)).or_default().push(row);
        }
        let measure = |rows: Vec<usize>| {
            let position = Position { column, row: rows[0] };
            let [measured, published] = measurer.values(position);
            let evidence = match their_runs[position.row] {
                _ if [measured, published].contains(&&Value::Failed) => {
                    Evidence::Lacking("some of its runs failed")
                }
                _ if measured.is_missing() => Evidence::Lacking("there is no measured value"),
                _ if published.is_missing() => Evidence::Lacking("there is no value to compare it with"),
                None => Evidence::Lacking("`published_runs` is empty"),
                Some(runs) => measurer.evidence(comparison, position, runs)?,
            };
            let grounds = grounds_in(&table.rows[position.row], measured);
            let target = match comparison.side {
                _ if !comparison.target.value.columns().is_empty() => kind(published, published.grounds()),
                Some(_) => NumberKind::Limit,
                None => NumberKind::Printed,
            };
            Ok(MeasuredRow {
                kinds: [target, kind(measured, &grounds)],
                grounds: grounds.and(published.grounds()),
                beaten: known::beaten(data, measured, published).filter(|_| comparison.side.is_none()),
                rows,
                measured: measured.untraced(),
                published: published.untraced(),
                evidence,
            })
        };
        let mut rows = alike.into_values().map(measure).collect::<Result<Vec<_>>>()?;
        Model::share_bad_runs(rows.iter_mut().filter_map(|row| match &mut row.evidence {
            Evidence::Measured(measurement, _) => measurement.model.as_mut(),
            _ => None,
        }));
        Ok(rows)
    };
    comparisons.iter().enumerate().map(rows).collect()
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
    fn values(&self, Position { column, row }: Position) -> [&Value; 2] {
        [column, column + 1].map(|column| &self.resamples.real[column][row])
    }

    fn evidence(&self, comparison: &Comparison, position: Position, runs: PaperRuns) -> Result<Evidence> {
        let [measured, published] = self.values(position);
        if let Some((value, (side, limit))) = measured.as_number().zip(printed_limit(published)) {
            let criterion = Criterion::Limit(side);
            let target = Target { value: limit, tolerance: 0.0, last_digit: 0.0, runs, criterion };
            return Ok(self.evidence_of(comparison, position, value, target));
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
        let within = comparison.within.filter(|_| numbers.is_some()).map(|within| match within {
            Tolerance::Absolute(amount) => amount,
            Tolerance::Percent(percent) => target.abs() * percent / 100.0,
        });
        let criterion = comparison.side.map_or(
            if within.is_some() { Criterion::Closeness } else { Criterion::Agreement },
            Criterion::Limit,
        );
        let rounding = if numbers.is_some() { published.rounding() } else { 0.0 };
        let last_digit = if published.quantity() == Some(Quantity::Printed) { 2.0 * rounding } else { 0.0 };
        let tolerance = within.unwrap_or(0.0).max(rounding);
        Ok(self.evidence_of(
            comparison,
            position,
            value,
            Target { value: target, tolerance, last_digit, runs, criterion },
        ))
    }

    fn evidence_of(
        &self,
        comparison: &Comparison,
        position: Position,
        value: f64,
        target: Target,
    ) -> Evidence {
        if target.runs == PaperRuns::These {
            return Evidence::Measured(Measurement::exact(value), target);
        }
        let values = self.values(position);
        let random = Grounds::of_all(values.map(Value::grounds)).randomness;
        let is_one_run = values[0].statistic().is_none()
            && RunId::of_any(values.into_iter().map(Value::run)).is_some_and(|run| run.is_random);
        if is_one_run && random.is_some_and(|random| random.replicates > 1) {
            return Evidence::SingleRun(Measurement::exact(value), target);
        }
        let sampling = Sampling::of_all(values);
        let sampled = sampling.as_ref().and_then(|own| self.sampled_rows(comparison, own, position));
        match (target.runs, values[0].as_number()) {
            (PaperRuns::Count(theirs), Some(_))
                if random.is_none() && sampling.is_some_and(|own| own.counts_runs) =>
            {
                let lacking = Evidence::Lacking("the count cannot be scaled to the paper's runs");
                self.scaled(position, value, theirs).map_or(lacking, |own| Evidence::Measured(own, target))
            }
            _ => Evidence::Measured(self.measurement(position, value, target.runs, random, sampled), target),
        }
    }

    /// What a count of deterministic runs would be with as many runs as the paper made.
    fn scaled(&self, Position { column, row }: Position, ours: f64, theirs: f64) -> Option<Measurement> {
        let size = (theirs * self.data.cells.len() as f64 <= MAX_SCALED_RUNS).then_some(theirs as usize)?;
        let design = Design { size: Some(size), scope: None, draws_all: true };
        let value = self.resamples.rounds(design, 1)[0][column][row].as_number()?;
        Some(Measurement { is_rescaled: value != ours, ..Measurement::exact(value) })
    }

    /// A statistic of one sample gets the interval that is made for it, and anything else a bootstrap.
    fn measurement(
        &self,
        position: Position,
        value: f64,
        their_runs: PaperRuns,
        random: Option<Randomness>,
        sampled: Option<(RedrawScope, usize)>,
    ) -> Measurement {
        let replicates = random.map(|random| random.replicates);
        let Some(runs) = replicates.into_iter().chain(sampled.map(|(_, rows)| rows)).min() else {
            return Measurement::exact(value);
        };
        let [measured, published] = self.values(position);
        let bootstrap = |runs, scope| self.bootstrap(position, value, runs, their_runs, random, scope);
        let is_target_fixed = published.grounds().randomness.is_none()
            && (published.as_number().is_some() || printed_limit(published).is_some())
            && published.sampling().is_none_or(|own| own.spread.is_none());
        let own = measured.sampling().and_then(|own| own.sample.as_ref());
        let is_whole_sample = |sample: &&Sample| match sample.of_replicates {
            true => replicates.is_some_and(|replicates| sample.values.len() <= replicates),
            false => sampled.is_some(),
        };
        let common = Measurement {
            runs,
            may_be_deterministic: random.is_some_and(|random| !random.varies && !random.is_known_random),
            range: measured.sampling().and_then(Sampling::range),
            ..Measurement::exact(value)
        };
        let Some(sample) = own.filter(is_whole_sample).filter(|_| is_target_fixed) else {
            return Measurement { model: Some(bootstrap(runs, sampled.map(|(scope, _)| scope))), ..common };
        };

        let runs = replicates.filter(|_| sample.of_replicates).unwrap_or(sample.values.len());
        // A total over our runs is compared with the paper's as a total over as many runs as the paper made.
        if let (true, PaperRuns::Count(theirs)) = (sample.is_total && sample.values.len() == runs, their_runs)
        {
            let value = sample.offset + (value - sample.offset) * theirs / runs as f64;
            let model = Some(Model::of(&sample.total_of(theirs)));
            return Measurement {
                value,
                runs,
                model,
                range: None,
                is_rescaled: theirs != runs as f64,
                ..common
            };
        }
        let shares_an_error = sample.nested || !sample.of_replicates;
        let model = match replicates.filter(|&replicates| shares_an_error && replicates > 1) {
            Some(replicates) => Model::Wider(Model::of(sample).into(), bootstrap(replicates, None).into()),
            None => Model::of(sample),
        };
        Measurement { runs, model: Some(model), ..common }
    }

    fn bootstrap(
        &self,
        position: Position,
        value: f64,
        runs: usize,
        their_runs: PaperRuns,
        random: Option<Randomness>,
        scope: Option<RedrawScope>,
    ) -> Model {
        let draws = |size| if runs == 1 { Vec::new() } else { self.draws(position, size, scope) };
        // A value with no trace, such as a chosen level, comes from the objectives.
        let (varies, follows_tail) = match Sampling::of_all(self.values(position)) {
            Some(sampling) => (sampling.varies, sampling.follows_tail),
            None => (random.is_some_and(|random| random.varies), false),
        };
        let own = Draws::new(value, runs, varies, &draws(None)).following_tail(follows_tail);
        let size = match their_runs {
            _ if scope.is_some() => None,
            PaperRuns::Count(count) => {
                Some((count as usize).min(MAX_IMITATED_RUNS.max(MAX_IMITATION_FACTOR * runs)))
            }
            PaperRuns::AsOurs => Some(runs),
            PaperRuns::Exact | PaperRuns::These => None,
        };
        Model::Bootstrap(match size {
            Some(size) => own.with_imitations(&draws(Some(size)), size),
            None => own,
        })
    }

    /// Which statistics treat their rows as a sample although those are not our replicates, and the fewest such rows.
    fn sampled_rows(
        &self,
        comparison: &Comparison,
        sampling: &Sampling,
        position: Position,
    ) -> Option<(RedrawScope, usize)> {
        if !self.reads_runs && comparison.published_runs.is_some() {
            return Some((RedrawScope::RawValues, sampling.rows));
        }
        // The paper's own instances are the same on both sides, so their spread is no error of a published value.
        let grounds = grounds_in(&self.table.rows[position.row], self.values(position)[0]);
        let are_shared = self.reads_runs && comparison.side.is_none() && grounds.basis.can_confirm();
        sampling.spread.filter(|_| !are_shared).map(|rows| (RedrawScope::Intervals, rows))
    }

    /// The row's value in each resample. Where the target moves too, the value is shifted as if it stood still.
    fn draws(&self, position: Position, size: Option<usize>, scope: Option<RedrawScope>) -> Vec<Option<f64>> {
        let (values @ [measured, published], Position { column, row }) = (self.values(position), position);
        let target = measured.as_number().and(published.as_number());
        let draws_all = Grounds::of_all(values.map(Value::grounds)).is_timed
            || (size.is_some() && Sampling::of_all(values).is_some_and(|own| own.counts_runs));
        let rounds = self.resamples.bootstrap(Design { size, scope, draws_all });
        let draw = |round: &Columns| match (&round[column][row], &round[column + 1][row], target) {
            (Value::Missing | Value::Failed, ..) | (_, Value::Missing | Value::Failed, _) => None,
            (measured, published, Some(target)) => {
                Some(measured.as_number()? - (published.as_number()? - target))
            }
            (measured, published, None) if printed_limit(published).is_some() => measured.as_number(),
            (measured, published, None) => Some(f64::from(equal(measured, published))),
        };
        rounds.iter().map(draw).collect()
    }
}
