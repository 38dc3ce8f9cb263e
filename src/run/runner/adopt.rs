//! Makes use of the stored runs that do not count as they stand: it scores them again, or keeps them over an edit.

use std::{collections::HashMap, sync::Arc};

use rayon::prelude::*;

use super::{
    history::History,
    news::{Kind, Reason},
    search::{Candidate, Match},
    slots::Slots,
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
    /// It goes into the journal with today's dependencies. The flag says whether the user kept it over an edit.
    Adopted(Record, bool),
    /// It counts for this command, and the journal keeps the line as it is.
    Used(Record),
}

/// Fills what slots it can, and returns what the user should hear of each. In a merge, a failure is a result.
pub fn adopt(
    mut candidates: Vec<Candidate>,
    is_merge: bool,
    slots: &mut Slots,
    history: &mut History,
) -> Result<HashMap<usize, Reason>> {
    let mut stamps = Stamps::default();
    for Candidate { found, old, .. } in candidates.iter().filter(|candidate| candidate.record.is_some()) {
        stamps.watch(found.cell, old);
    }
    let outcomes: Vec<_> = candidates.par_iter_mut().map(|candidate| resolve(candidate, is_merge)).collect();
    interrupt::check()?;
    let (mut reasons, mut listings) = (HashMap::new(), HashMap::new());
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
            Outcome::Adopted(mut record, is_kept) => {
                let listing = cell.program.as_ref().filter(|_| !is_kept).map(|program| {
                    let key = (program.folders.id, old.id);
                    old.listing.unwrap_or_else(|| {
                        *listings.entry(key).or_insert_with(|| {
                            let (id, listing) =
                                (journal::unique_time(), history.release(source).listing(program, old));
                            history.listings.insert(id, listing);
                            id
                        })
                    })
                });
                record.code = stamps.of(cell, old, listing, history);
                slots.fill(*slot, record);
            }
        }
        reasons.extend(reason.map(|reason| (*slot, reason)));
    }
    Ok(reasons)
}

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
        None if !record.is_ok()
            && is_merge
            && edits.is_none()
            && old.timeout == cell.dependencies.timeout =>
        {
            return (Outcome::Used(record), None);
        }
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
    (Outcome::Adopted(record, edits.is_some()), reason)
}

/// Gives stored runs today's dependencies. Many runs share the same.
#[derive(Default)]
pub struct Stamps {
    watched: std::collections::HashSet<(*const Dependencies, u64)>,
    ids: HashMap<(*const Dependencies, u64, Option<u64>), u64>,
}

impl Stamps {
    /// From now on, the cell's program watches what the runs under `old` loaded.
    pub fn watch(&mut self, cell: &PlannedCell, old: &Dependencies) {
        if self.watched.insert((Arc::as_ptr(&cell.dependencies), old.id)) {
            cell.program
                .iter()
                .for_each(|program| program.watch.add_stored(old.code.keys(), old.environment.keys()));
            let (environment, code): (Vec<_>, Vec<_>) =
                old.checker.keys().partition(|name| python::is_environment(name));
            cell.checker
                .iter()
                .for_each(|own| own.watch.add_stored(code.iter().copied(), environment.iter().copied()));
        }
    }

    /// The id for a run that was made under `old`. With a `listing`, the run keeps that and its environment,
    /// so that a warning about either stays.
    pub fn of(
        &mut self,
        cell: &PlannedCell,
        old: &Dependencies,
        listing: Option<u64>,
        history: &mut History,
    ) -> u64 {
        *self.ids.entry((Arc::as_ptr(&cell.dependencies), old.id, listing)).or_insert_with(|| {
            let mut now = Dependencies::clone(&cell.current_dependencies());
            if listing.is_some() {
                (now.listing, now.environment) = (listing, old.environment.clone());
            }
            history.add(now.hashed())
        })
    }
}
