//! Tests each claim again under each other reading of the paper, alone and in combination.

mod covering;
mod design;

use std::collections::HashMap;

use rayon::prelude::*;

#[cfg(test)]
pub use self::design::Combination;
pub use self::design::{Design, design};
use super::{
    catalog::Catalog,
    claims,
    dataset::{Dataset, StudyCell},
    findings::{ClaimKind, Judgement, Verdict},
};
use crate::{Result, spec::Spec};

/// Every claim's judgement under each reading of a spec, and under each combination of readings.
#[derive(Debug, Clone, Default)]
pub struct Robustness {
    /// The first is the spec as written.
    pub readings: Vec<String>,
    /// The positions of the readings that only change the seed.
    pub seeds: Vec<usize>,
    /// The positions of the readings that have fewer replicates than the spec as written.
    pub fewer_replicates: Vec<usize>,
    /// `None` if no two readings can meet.
    pub design: Option<Design>,
    pub claims: Vec<Retested>,
}

/// One claim's judgements. A cell is `None` where it does not count for the claim.
#[derive(Debug, Clone, Default)]
pub struct Retested {
    /// A cell for each reading.
    pub alone: Vec<Option<Judgement>>,
    /// A cell for each combination.
    pub combined: Vec<Option<Judgement>>,
}

impl Retested {
    /// Those of `readings` that affect the claim.
    pub fn affecting(&self, readings: &[usize]) -> Vec<usize> {
        readings.iter().copied().filter(|&reading| self.alone[reading].is_some()).collect()
    }
}

/// What the outputs call the spec as written, and then each of its readings.
pub fn labels(spec: &Spec) -> Vec<String> {
    let readings = spec.readings.iter().map(|reading| reading.value.label.clone());
    ["as specified".into()].into_iter().chain(readings).collect()
}

/// `verdicts` are those of the spec as written. `variants` are the runs under each of its readings, and
/// then under each combination of `design`.
pub fn assess(
    as_written: &Dataset,
    verdicts: &[Judgement],
    variants: &[Dataset],
    design: Option<&Design>,
) -> Result<Robustness> {
    let spec = &as_written.spec;
    let (readings, combinations) = variants.split_at(spec.readings.len());
    let columns = readings.par_iter().zip(&spec.readings).map(|(reading, named)| {
        under_reading(reading, as_written, verdicts)
            .map_err(|error| error.context(format_args!("under the reading `{}`", named.value.label)))
    });
    let first = |verdict: &Judgement| Retested { alone: vec![Some(verdict.clone())], combined: Vec::new() };
    let mut claims: Vec<Retested> = verdicts.iter().map(first).collect();
    for column in columns.collect::<Result<Vec<_>>>()? {
        claims.iter_mut().zip(column).for_each(|(claim, cell)| claim.alone.push(cell));
    }
    if let Some(design) = design {
        let column = |position| under_combination(position, design, combinations, &claims);
        for column in (0..combinations.len()).into_par_iter().map(column).collect::<Vec<_>>() {
            claims.iter_mut().zip(column).for_each(|(claim, cell)| claim.combined.push(cell));
        }
    }

    let positions = |is: &dyn Fn(usize) -> bool| (1..=readings.len()).filter(|at| is(at - 1)).collect();
    Ok(Robustness {
        readings: labels(spec),
        seeds: positions(&|reading| spec.readings[reading].value.only_reseeds()),
        fewer_replicates: positions(&|reading| readings[reading].spec.has_fewer_replicates_than(spec)),
        design: design.cloned(),
        claims,
    })
}

/// Each claim's judgement under the reading, or `None` if the reading cannot affect it.
///
/// A reading affects a claim that rests on a run which it replaces, or whose judgement its data changes.
fn under_reading(
    reading: &Dataset,
    as_written: &Dataset,
    verdicts: &[Judgement],
) -> Result<Vec<Option<Judgement>>> {
    let (mixed, is_replaced) = with_kept_cells(reading, as_written);
    let [mixed, reading] = [&mixed, reading].map(Catalog::new);

    let cell = |(claim, verdict): (_, &Judgement)| {
        let notices = |catalog| {
            claims::judge_with_grounds(claim, catalog).map_or(true, |(own, grounds)| {
                own != *verdict || grounds.cells().into_iter().any(|cell| is_replaced[cell])
            })
        };
        let is_affected = match verdict.kind {
            None => false,
            Some(ClaimKind::Audit) => notices(&reading),
            Some(ClaimKind::Rerun) => notices(&mixed),
        };
        is_affected.then(|| claims::judge(claim, &reading)).transpose()
    };
    as_written.spec.claims.iter().zip(verdicts).map(cell).collect()
}

/// The reading's data, and for each cell whether the reading replaces its runs.
///
/// A cell that the reading leaves alone gets all its runs as written, so that having fewer replicates does
/// not count as an effect on a claim.
fn with_kept_cells(reading: &Dataset, as_written: &Dataset) -> (Dataset, Vec<bool>) {
    let key = |cell: &StudyCell| (cell.identity.clone(), cell.fingerprint);
    let seed = |cell: &StudyCell| cell.runs.first().map(|run| run.seed);
    let written: HashMap<_, _> = as_written.cells.iter().map(|cell| (key(cell), cell)).collect();
    let kept = |cell: &StudyCell| {
        let kept = written.get(&key(cell))?;
        // One run need not mean that the seed has no effect, so the result must be the same too.
        let result =
            |cell: &StudyCell| cell.records().next().map(|record| (record.objective, record.work.to_bits()));
        (seed(kept) == seed(cell) || (kept.deterministic && result(kept) == result(cell))).then_some(kept)
    };
    let cells = reading.cells.iter().map(|cell| match kept(cell) {
        Some(kept) => {
            StudyCell { runs: kept.runs.clone(), deterministic: kept.deterministic, ..cell.clone() }
        }
        None => cell.clone(),
    });
    (reading.with_cells(cells), reading.cells.iter().map(|cell| kept(cell).is_none()).collect())
}

/// Each claim's judgement under the combination at `position`, or `None` if that tells nothing new.
fn under_combination(
    position: usize,
    design: &Design,
    data: &[Dataset],
    retested: &[Retested],
) -> Vec<Option<Judgement>> {
    let catalog = Catalog::new(&data[position]);
    let cell = |(claim, retested): (_, &Retested)| {
        let affecting = |position: usize| retested.affecting(&design.combinations[position].readings);
        let own = affecting(position);
        let nearest = retested.alone[own.first().copied().unwrap_or(0)].as_ref()?;
        let judge = || claims::judge(claim, &catalog).unwrap_or_else(|error| unjudged(nearest, &error));
        if own.len() < 2 {
            // An audit has no runs, so two readings may affect it together although neither does alone.
            let audit = (nearest.kind == Some(ClaimKind::Audit)).then(judge);
            return audit.filter(|audit| audit.verdict != nearest.verdict);
        }
        // Of the combinations that are the same to this claim, the one with the most runs counts.
        let alike = (0..data.len()).filter(|&other| affecting(other) == own);
        (alike.rev().max_by_key(|&other| data[other].runs().count()) == Some(position)).then(judge)
    };
    data[position].spec.claims.iter().zip(retested).map(cell).collect()
}

/// Nobody wrote this combination down, so a check that cannot be computed under it is no mistake of the spec.
fn unjudged(nearest: &Judgement, error: &crate::Error) -> Judgement {
    Judgement {
        measured: String::new(),
        interval: String::new(),
        unnoticed_percent: None,
        verdict: Verdict::Inconclusive,
        reason: format!("The checks cannot be computed in this combination: {}.", error.message()),
        ..nearest.clone()
    }
}
