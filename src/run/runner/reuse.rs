//! Decides whether a run that was stored under another key still counts, and if not, why.

use std::{
    collections::{BTreeSet, HashMap},
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    EVERY_LABEL, Runner,
    index::{Index, Match, Wanted},
    news::{Kind, Reasons},
};
use crate::{
    Result,
    model::{
        erased::clearly_better,
        record::{Name, Record},
    },
    run::{
        dependencies::{Dependencies, OWN_CODE, differing, summary},
        external::sources::Role,
        interrupt,
        journal::{self, Entry},
        plan::Cell,
        released::Release,
    },
};

/// A run that took less than this share of its timeout did not fit its search to the timeout.
const PROGRAM_SHARE: f64 = 0.5;
/// A built-in algorithm may give a third of its time to one phase.
const BUILTIN_SHARE: f64 = 0.25;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Outdated(Arc<str>),
    /// It counts only if the user says that these edits are harmless.
    Edited(Arc<str>),
    Valid,
}

/// The best stored version of a missing run.
struct Candidate<'a> {
    found: Match<'a>,
    /// Whether it is usable, whether it is valid, whether its command is the same, and its time.
    rank: (bool, bool, bool, u64),
    verdict: Verdict,
    record: Option<Record>,
    /// Its journal, if that would give the same run again next time with nothing to check.
    rests_in: Option<&'a Path>,
}

impl Runner {
    /// Fills what slots it can from `journals`, and returns why others stay empty.
    pub(super) fn reuse<'a>(&mut self, wanted: &'a [Wanted<'a>], journals: &'a [PathBuf]) -> Result<Reasons> {
        self.recall_outputs(wanted);
        let mut best = HashMap::<usize, Candidate>::new();
        for path in journals {
            interrupt::check()?;
            let (mut index, mut verdicts) = (Index::new(wanted, path, self), HashMap::new());
            let mut fit = self.fits[path].clone();
            journal::read(path, |entry| {
                for found in index.matches(&entry, self) {
                    let is_missing = self.slots[found.slot].get().is_none();
                    if !(is_missing || self.accepts_failures) || self.is_ruled_out(&entry, found.slot) {
                        continue;
                    }
                    let judged = verdicts.entry((found.cell.dependencies.id, entry.header.code));
                    let of_code =
                        judged.or_insert_with(|| self.judge_code(found.cell, &entry, index.release.as_ref()));
                    let Some(candidate) = self.candidate(found, &entry, of_code.clone(), path) else {
                        continue;
                    };
                    match &candidate.verdict {
                        Verdict::Outdated(why) | Verdict::Edited(why) if candidate.record.is_none() => {
                            fit.outdated = Some(why.to_string());
                        }
                        _ => fit.wanted += 1,
                    }
                    if is_missing && best.get(&found.slot).is_none_or(|other| other.rank <= candidate.rank) {
                        best.insert(found.slot, candidate);
                    }
                }
            })?;
            self.fits.insert(path.clone(), fit);
        }
        let mut stamps = HashMap::new();
        Ok(best
            .into_iter()
            .filter_map(|(slot, candidate)| Some((slot, self.adopt(candidate, &mut stamps)?)))
            .collect())
    }

    /// Tells each program which files this very version of it was seen to write.
    fn recall_outputs(&self, wanted: &[Wanted]) {
        for old in self.dependencies.values().filter(|old| !old.outputs.is_empty()) {
            for (cell, program) in wanted.iter().flat_map(|wanted| wanted.plan.programs()) {
                let outputs = program.watch.possible_outputs(&old.outputs);
                if cell.dependencies.edits_since(old, &outputs).is_empty() {
                    program.watch.add_outputs(outputs);
                }
            }
        }
    }

    pub(super) fn keeps(&self, label: &str) -> bool {
        self.options.keep.iter().any(|kept| kept == label || kept == EVERY_LABEL)
    }

    /// The verdict on all that the runs of one algorithm share.
    fn judge_code(&self, cell: &Cell, entry: &Entry, release: Option<&Release>) -> Verdict {
        let now = &cell.dependencies;
        let outdated = |why: &str| Verdict::Outdated(why.into());
        let edits =
            match (release.filter(|_| entry.release.is_some()), self.dependencies.get(&entry.header.code)) {
                (Some(release), _) => self.edits_since_release(cell, release),
                (None, None) => return outdated("the journal no longer says what made them"),
                (None, Some(old)) if old.budget != now.budget => return outdated("`budget` changed"),
                (None, Some(old))
                    if old.memory_mb.unwrap_or(u64::MAX) > now.memory_mb.unwrap_or(u64::MAX) =>
                {
                    return outdated("`memory` was lowered");
                }
                (None, Some(old)) => now.edits_since(
                    old,
                    &cell.program.as_ref().map_or_else(BTreeSet::new, |program| program.watch.outputs()),
                ),
            };
        if edits.is_empty() { Verdict::Valid } else { Verdict::Edited(summary(&edits).into()) }
    }

    /// A key of format 1 covers neither imports nor the executable, so these are judged by other evidence.
    fn edits_since_release(&self, cell: &Cell, release: &Release) -> Vec<String> {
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

    fn candidate<'a>(
        &self,
        found: Match<'a>,
        entry: &Entry,
        of_code: Verdict,
        path: &'a Path,
    ) -> Option<Candidate<'a>> {
        let Match { plan, cell, is_home, .. } = found;
        let (old, now) = (self.dependencies.get(&entry.header.code), &cell.dependencies);
        let has_same_data = entry.release.is_some() || entry.header.data == cell.data;
        let has_same_timeout = old.is_none_or(|old| old.timeout == now.timeout);
        // A bundled instance changes with the version. Scoring a program's solution again shows whether that matters.
        let is_rescored = cell.program.is_some() && plan.subjects[cell.subject].loaded.generated.is_some();
        let mut verdict = match has_same_data || is_rescored {
            true => of_code,
            false => Verdict::Outdated("the instance changed".into()),
        };
        if let Some(old) = old.filter(|_| !has_same_timeout) {
            verdict = match (verdict, judge_timeout(cell, old, &entry.record()?)) {
                (Verdict::Edited(a), Verdict::Edited(b)) => Verdict::Edited(format!("{a}, {b}").into()),
                (a, b) => a.min(b),
            };
        }
        let is_valid = verdict == Verdict::Valid;
        // Another spec may use the same label for another algorithm. A failure is a result only in a merge.
        if !(is_home || is_valid)
            || !(entry.succeeded() || self.accepts_failures && is_valid && has_same_timeout)
        {
            return None;
        }
        let is_usable =
            is_valid || matches!(verdict, Verdict::Edited(_)) && self.keeps(&plan.algorithm_of(cell).label);
        let is_same =
            is_valid && has_same_data && has_same_timeout && old.is_some_and(|old| old.scorer == now.scorer);
        Some(Candidate {
            found,
            rank: (
                is_usable && entry.succeeded(),
                is_valid,
                old.is_none_or(|old| old.command == now.command),
                entry.header.time,
            ),
            verdict,
            record: if is_usable { Some(entry.record()?) } else { None },
            rests_in: is_same.then_some(path),
        })
    }

    /// Fills the slot if the candidate is usable, and returns what the user should hear of it.
    fn adopt(
        &mut self,
        candidate: Candidate,
        stamps: &mut HashMap<(u64, u64), u64>,
    ) -> Option<(Kind, Arc<str>)> {
        let Candidate { found, verdict, record, rests_in, .. } = candidate;
        let (mut record, edits) = match (record, verdict) {
            (Some(record), Verdict::Edited(edits)) => (record, Some(edits)),
            (Some(record), _) => (record, None),
            (None, Verdict::Edited(edits)) => return Some((Kind::RedoneUnlessKept, edits)),
            (None, Verdict::Outdated(why)) => return Some((Kind::Redone, why)),
            (None, Verdict::Valid) => return None,
        };
        let is_kept = found.is_home && self.keeps(&found.plan.algorithm_of(found.cell).label);
        let mut edits = edits;
        if record.is_ok() && rests_in.is_none() {
            match rescore(&mut record, found) {
                None => return Some((Kind::Redone, "their solutions are no longer valid".into())),
                Some(true) => {}
                // The program saw another instance, or was sent other scores, than it would be now.
                Some(false) if !is_kept => return Some((Kind::RedoneUnlessKept, SCORED_OTHERWISE.into())),
                Some(false) => edits = edits.or(Some(SCORED_OTHERWISE.into())),
            }
        }
        edits.iter().for_each(|edits| record.keep(edits));
        // Its neighbours stay those of its own time, so that a warning about them stays too.
        let old = self.dependencies.get(&record.code).filter(|_| edits.is_none()).cloned();
        let ids = (found.cell.dependencies.id, old.as_ref().map_or(0, |old| old.id));
        record.code = *stamps.entry(ids).or_insert_with(|| {
            let mut now = Dependencies::clone(&found.cell.current_dependencies());
            now.neighbours = old.map_or(now.neighbours, |old| old.neighbours.clone());
            let now = now.hashed();
            self.dependencies.entry(now.id).or_insert(now).id
        });
        self.fill(found.slot, record);
        if let Some(held) = rests_in.and_then(|path| self.held.get_mut(path)) {
            held[found.slot] = true;
        }
        edits.map(|edits| (Kind::Kept, edits))
    }
}

const SCORED_OTHERWISE: &str = "the problem now gives their solutions other scores";

fn judge_timeout(cell: &Cell, old: &Dependencies, record: &Record) -> Verdict {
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
fn rescore(record: &mut Record, Match { plan, cell, .. }: Match) -> Option<bool> {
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
        record.curve.iter_mut().filter(|(_, best)| *best == stored).for_each(|(_, best)| *best = objective);
    } else {
        (record.curve, record.bound, record.proven_optimal) = ([(record.work, objective)].into(), None, None);
    }
    let measures = evaluation.measures.iter().filter(|(_, value)| value.is_finite());
    let is_measure = |name: &str| evaluation.measures.iter().any(|(measure, _)| measure == name);
    let counted = record.counters.iter().copied().filter(|(name, _)| !is_measure(name));
    record.counters = counted.chain(measures.map(|(name, value)| (Name::new(name), *value))).collect();
    record.objective = Some(objective);
    Some(is_same)
}
