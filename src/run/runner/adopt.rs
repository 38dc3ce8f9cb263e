//! Adopts the stored runs that cannot be used unchanged: it scores them again, or keeps them over an edit.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use rayon::prelude::*;

use super::{
    news::{Kind, Reason},
    search::{Candidate, Match, Search},
    validity::Validity,
};
use crate::{
    Result,
    model::record::Record,
    run::{
        dependencies::Dependencies,
        external::{rescore, sources::python},
        interrupt, journal,
        plan::PlannedCell,
    },
};

const SCORED_OTHERWISE: &str = "the problem now gives their solutions other scores";

enum Outcome {
    Missing,
    /// It goes into the journal with today's dependencies.
    Adopted(Record),
    /// It counts for this command, and the journal keeps the line as it is.
    Used(Record),
}

/// Fills the slots whose candidates can be adopted. For each candidate, it returns what the user should hear.
pub fn adopt(search: &mut Search) -> Result<HashMap<usize, Reason>> {
    let (mut candidates, is_merge) = (search.candidates(), search.brought.is_some());
    let Search { slots, history, .. } = search;
    // Many runs share one version of an algorithm, so the work on a version is done once.
    let (mut watched, mut listings, mut codes) = (HashSet::new(), HashMap::new(), HashMap::new());
    for Candidate { found, old, .. } in candidates.iter().filter(|candidate| candidate.record.is_some()) {
        if watched.insert((Arc::as_ptr(&found.cell.dependencies), old.id)) {
            watch_loaded(found.cell, old);
        }
    }
    let outcomes: Vec<_> = candidates.par_iter_mut().map(|candidate| resolve(candidate, is_merge)).collect();
    interrupt::check()?;
    let mut reasons = HashMap::new();
    for (Candidate { found: Match { cell, slot, .. }, old, source, .. }, (outcome, reason)) in
        candidates.iter().zip(outcomes)
    {
        match outcome {
            Outcome::Missing => {}
            Outcome::Used(record) => {
                let is_new = record.code != old.id;
                slots.fill(*slot, record);
                if is_new {
                    slots.withhold(*slot);
                }
            }
            Outcome::Adopted(mut record) => {
                let listing = cell.program.as_ref().map(|program| {
                    // Earlier releases stored no listing, so one is derived from what they did store.
                    let make = || {
                        let (id, release) = (journal::unique_time(), history.release(source));
                        history.listings.insert(id, release.listing(program, old));
                        id
                    };
                    old.listing
                        .unwrap_or_else(|| *listings.entry((program.folders.id, old.id)).or_insert_with(make))
                });
                let code = codes.entry((Arc::as_ptr(&cell.dependencies), old.id, listing));
                record.code = *code.or_insert_with(|| history.add(renewed(cell, old, listing)));
                slots.fill(*slot, record);
            }
        }
        reasons.extend(reason.map(|reason| (*slot, reason)));
    }
    Ok(reasons)
}

/// In a merge, a failure is a result.
fn resolve(candidate: &mut Candidate, is_merge: bool) -> (Outcome, Option<Reason>) {
    let redone = |kind, why: &str| (Outcome::Missing, Some((kind, why.into())));
    let (Match { wanted, cell, .. }, old) = (candidate.found, &candidate.old);
    let (mut record, mut edits) = match (candidate.record.take(), &candidate.validity) {
        (Some(record), Validity::Edited(edits)) => (record, Some(Arc::clone(edits))),
        (Some(record), _) => (record, None),
        (None, Validity::Edited(edits)) => return redone(Kind::RedoneUnlessKept, edits),
        (None, Validity::Outdated(why)) => return redone(Kind::Redone, why),
        (None, Validity::Valid) => return (Outcome::Missing, None),
    };
    let was_unscored = rescore::is_unscored(&record);
    let why = candidate.rescoring.clone().or_else(|| was_unscored.then(|| "the checker had failed".into()));
    let is_scored = cell.checker.is_some() || record.is_ok() && !cell.dependencies.is_self_reported();
    let again = why.as_ref().filter(|_| is_scored);
    let accepts_failure = is_merge && edits.is_none() && old.timeout == cell.dependencies.timeout;
    let mut reason = None;
    match again.and_then(|why| Some((why, rescore::rescore(&record, wanted.plan, cell)?))) {
        Some((why, again)) => {
            // A program that was sent other scores, or that saw another instance, might have searched otherwise.
            let was_misled = cell.checker.is_none() || record.counter("scored").is_some();
            if was_misled
                && record.is_ok()
                && !rescore::has_same_score(&record, &again)
                && !rescore::is_unscored(&again)
            {
                match (again.is_ok(), candidate.is_kept) {
                    (false, _) => return redone(Kind::Redone, "their solutions are no longer valid"),
                    (true, false) => return redone(Kind::RedoneUnlessKept, SCORED_OTHERWISE),
                    (true, true) => edits = edits.or(Some(SCORED_OTHERWISE.into())),
                }
            }
            reason = cell.checker.is_some().then(|| (Kind::Rescored, Arc::clone(why)));
            if !again.is_ok() && (record.is_ok() || rescore::is_unscored(&again)) {
                return (Outcome::Used(again), reason);
            }
            record = again;
        }
        None if !record.is_ok() && accepts_failure => return (Outcome::Used(record), None),
        None if !record.is_ok() => return redone(Kind::Redone, "the last attempt did not succeed"),
        None if again.is_some() => {
            return redone(Kind::Redone, "their solutions were not stored, and cannot be scored again");
        }
        None => {}
    }
    record.hold_against(cell.time_limit);
    if let Some(edits) = &edits {
        record.keep(edits);
        reason = Some((Kind::Kept, Arc::clone(edits)));
    } else if old.is_from_a_release() {
        reason = Some((Kind::Adopted, if record.time == 0 { "0.1.0" } else { "0.2.0" }.into()));
    }
    (Outcome::Adopted(record), reason)
}

/// From now on, the cell's program and its checker watch what the runs under `old` loaded.
pub fn watch_loaded(cell: &PlannedCell, old: &Dependencies) {
    if let Some(program) = &cell.program {
        program.watch.add_stored(old.code.keys(), old.environment.keys());
    }
    if let Some(checker) = &cell.checker {
        let (environment, code): (Vec<_>, Vec<_>) =
            old.checker.keys().partition(|name| python::is_environment(name));
        checker.watch.add_stored(code, environment);
    }
}

/// Today's dependencies for a run that was made under `old`. With a `listing`, the run keeps that and its
/// environment, so that a warning about either stays.
pub fn renewed(cell: &PlannedCell, old: &Dependencies, listing: Option<u64>) -> Arc<Dependencies> {
    let mut now = Dependencies::clone(&cell.current_dependencies());
    if listing.is_some() {
        (now.listing, now.environment) = (listing, old.environment.clone());
    }
    now.hashed()
}
