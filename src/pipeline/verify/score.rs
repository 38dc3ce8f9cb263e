//! Scores stored solutions again.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Evidence, replay::Batch};
use crate::{
    Basis,
    model::{erased::clearly_better, record::Record},
    run::{interrupt, plan::Plan},
};

/// Sums in another order differ by less than this share.
const TOLERANCE: f64 = 1e-12;

/// `Err` describes the first run that is not what its solution scores. A checker runs only if it `may_check`.
pub fn score(Batch { plan, runs }: &Batch, may_check: bool) -> Result<Evidence, String> {
    let one = |(run, record): &(usize, Arc<Record>)| {
        evidence(plan, *run, record, may_check).map_err(|fault| format!("{}: {fault}", plan.describe(*run)))
    };
    // Unlike `try_reduce`, this always yields the first fault in plan order.
    runs.par_iter().map(one).reduce(|| Ok(Evidence::default()), |a, b| Ok(a?.plus(b?)))
}

fn evidence(plan: &Plan, run: usize, record: &Record, may_check: bool) -> Result<Evidence, String> {
    let (cell, none) = (plan.cell_of(run), Evidence::default());
    let (Some(stored), Some(sense)) = (record.objective, plan.sense()) else {
        return Ok(Evidence { failed: 1, ..none });
    };
    let mut reported = record.curve.iter().chain(&record.progress).map(|&(_, best)| best);
    if let Some(best) = reported.find(|&best| clearly_better(sense, best, stored)) {
        return Err(format!("its curve reaches {best}, but its objective is {stored}"));
    }
    if cell.provenance.basis == Basis::SelfReported || cell.dependencies.is_self_reported() {
        return Ok(Evidence { self_reported: 1, ..none });
    }
    if let Some(known) = plan.subjects[cell.subject].known.filter(|known| known.proven)
        && clearly_better(sense, stored, known.objective)
    {
        return Err(format!("its objective {stored} beats the proven optimum {}", known.objective));
    }
    let has_checker = plan.checker.is_some();
    let solution = match record.solution() {
        _ if (has_checker && !may_check) || interrupt::requested() => {
            return Ok(Evidence { unchecked: 1, ..none });
        }
        Some(solution) => solution,
        // A checker may take a file that is too large to store, or is not text.
        None if has_checker => return Ok(Evidence { without_solution: 1, ..none }),
        None => return Err("its solution is missing".into()),
    };
    let scored = plan.subjects[cell.subject].loaded.instance.score(&solution);
    let scored = scored.map_err(|error| format!("its solution cannot be scored: {error}"))?;
    if !scored.is_feasible() {
        return Err(format!("its solution is infeasible: {}", scored.violations.join("; ")));
    }
    let measures = scored.measures.iter().filter(|(_, value)| value.is_finite());
    let measures = measures.map(|(name, value)| (&**name, record.counter(name), *value));
    for (name, stored, value) in [("objective", Some(stored), scored.objective)].into_iter().chain(measures) {
        if !stored.is_some_and(|stored| (stored - value).abs() <= TOLERANCE * value.abs()) {
            let stored = stored.map_or("missing".into(), |stored| stored.to_string());
            return Err(format!("the stored {name} is {stored}, but its solution scores {value}"));
        }
    }
    Ok(Evidence { scored: 1, by_checker: has_checker.into(), ..none })
}
