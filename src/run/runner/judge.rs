//! The rules by which a run that was stored under another key still counts.

use std::{collections::BTreeSet, sync::Arc};

use super::{Runner, index::Match};
use crate::{
    model::{
        erased::clearly_better,
        record::{Name, Record},
    },
    run::{
        dependencies::{Dependencies, OWN_CODE, differing, summary},
        external::sources::Role,
        journal::Entry,
        plan::PlannedCell,
        released::Release,
    },
};

/// A run that took less than this share of its timeout did not fit its search to the timeout.
const PROGRAM_SHARE: f64 = 0.5;
/// A built-in algorithm may give a third of its time to one phase.
const BUILTIN_SHARE: f64 = 0.25;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Outdated(Arc<str>),
    /// It counts only if the user says that these edits are harmless.
    Edited(Arc<str>),
    Valid,
}

impl Runner {
    /// The verdict on all that the runs of one algorithm share.
    pub(super) fn judge_code(&self, cell: &PlannedCell, entry: &Entry, release: Option<&Release>) -> Verdict {
        let now = &cell.dependencies;
        let outdated = |why: &str| Verdict::Outdated(why.into());
        let edits =
            match (release.filter(|_| entry.release.is_some()), self.dependencies.get(&entry.header.code)) {
                (Some(_), _) if now.time_limit.is_some() => return outdated("the time limit changed"),
                (Some(release), _) => self.edits_since_release(cell, release),
                (None, None) => return outdated("the journal no longer says what made them"),
                (None, Some(old)) if old.budget != now.budget => return outdated("`budget` changed"),
                (None, Some(old)) if old.time_limit != now.time_limit => {
                    return outdated("the time limit changed");
                }
                (None, Some(old)) if old.parse != now.parse => return outdated("`parse` changed"),
                (None, Some(old)) if now.is_self_reported() && !old.is_self_reported() => {
                    return outdated("their solutions are no longer checked");
                }
                (None, Some(old))
                    if old.memory_mb.unwrap_or(u64::MAX) > now.memory_mb.unwrap_or(u64::MAX) =>
                {
                    return outdated("`memory` was lowered");
                }
                (None, Some(old)) => now.edits_since(old, &cell.outputs()),
            };
        if edits.is_empty() { Verdict::Valid } else { Verdict::Edited(summary(&edits).into()) }
    }

    /// A key of format 1 covers neither imports nor the executable, so these are judged by other evidence.
    fn edits_since_release(&self, cell: &PlannedCell, release: &Release) -> Vec<String> {
        let Some(program) = &cell.program else { return vec![format!("{OWN_CODE} changed")] };
        let now = &cell.dependencies;
        let is_implied = |name: &&String| {
            program.watch.sources.files.get(*name).is_none_or(|source| source.role == Role::Implied)
        };
        let same_command = self.dependencies.values().filter(|other| other.command == now.command);
        let differences = same_command.map(|other| differing(&other.code, &now.code));
        let mut names: BTreeSet<&String> =
            differences.filter(|names| names.iter().all(is_implied)).flatten().collect();
        names.extend(release.newer_files(program));
        names.into_iter().map(|name| format!("{name} changed")).collect()
    }
}

pub fn judge_timeout(cell: &PlannedCell, old: &Dependencies, record: &Record) -> Verdict {
    let [before, now] =
        [old.timeout, cell.dependencies.timeout].map(|timeout| timeout.unwrap_or(f64::INFINITY));
    let share = match cell.program {
        Some(_) => PROGRAM_SHARE,
        // Without a timeout, a built-in algorithm stops by another rule.
        None if before.max(now).is_infinite() => 0.0,
        None => BUILTIN_SHARE,
    };
    match f64::from(record.seconds) {
        seconds if seconds < share * before.min(now) => Verdict::Valid,
        seconds if seconds <= now => Verdict::Edited("`timeout` changed".into()),
        _ => Verdict::Outdated("they took longer than the new `timeout`".into()),
    }
}

/// Gives a record today's score, and says whether that is the stored one. `None` if the solution is refused.
pub fn rescore(record: &mut Record, Match { plan, cell, .. }: Match) -> Option<bool> {
    if cell.dependencies.is_self_reported() {
        return Some(true);
    }
    let instance = &plan.subjects[cell.subject].loaded.instance;
    let evaluation =
        instance.score(&record.solution()?).ok().filter(|evaluation| evaluation.is_feasible())?;
    let (stored, objective, sense) = (record.objective?, evaluation.objective, plan.sense()?);
    let optimum = instance.known().filter(|known| known.proven).map(|known| known.objective);
    if !objective.is_finite() || optimum.is_some_and(|optimum| clearly_better(sense, objective, optimum)) {
        return None;
    }
    // Sums in another order differ in the last digits.
    let is_same = (objective - stored).abs() <= 1e-9 * objective.abs().max(stored.abs());
    if is_same {
        let extras = &mut **record;
        let points = extras.curve.iter_mut().chain(&mut extras.progress);
        points.filter(|(_, best)| *best == stored).for_each(|(_, best)| *best = objective);
    } else {
        (record.curve, record.bound, record.proven_optimal) = ([(record.work, objective)].into(), None, None);
        (record.progress, record.seconds_to_best) =
            ([(record.seconds.into(), objective)].into(), Some(record.seconds));
    }
    let measures = evaluation.measures.iter().filter(|(_, value)| value.is_finite());
    let is_measure = |name: &str| evaluation.measures.iter().any(|(measure, _)| measure == name);
    let counted = record.counters.iter().copied().filter(|(name, _)| !is_measure(name));
    record.counters = counted.chain(measures.map(|(name, value)| (Name::new(name), *value))).collect();
    record.objective = Some(objective);
    Some(is_same)
}
