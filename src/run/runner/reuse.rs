//! Fills slots with runs that were stored under other keys, and finds out why other slots stay empty.

use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    EVERY_LABEL, Fit, Runner,
    index::{Index, Match, Wanted},
    judge::{Verdict, judge_timeout, rescore},
    news::{Kind, Reasons},
};
use crate::{
    Result,
    model::record::Record,
    run::{
        dependencies::Dependencies,
        interrupt,
        journal::{self, Entry, usage},
    },
};

const SCORED_OTHERWISE: &str = "the problem now gives their solutions other scores";
const UNRECOGNISED: &str = "the folder holds runs of release 0.1.0, but none is recognised as one of these. \
    If you have changed the command, a file that it names, `files`, `timeout` or `memory`, undo that and run once to adopt them";

/// What all lines with one `code` mean to one algorithm.
#[derive(Clone)]
struct Code {
    verdict: Verdict,
    /// Only if it differs from today's by an edit: see [`Dependencies::version`].
    version: Option<u64>,
    last_used: u64,
}

/// The best stored version of a missing run.
struct Candidate<'a> {
    found: Match<'a>,
    /// Whether it is valid, whether it is usable, when its code was last used, and its own time.
    rank: (bool, bool, u64, u64),
    verdict: Verdict,
    version: Option<u64>,
    record: Option<Record>,
    is_released: bool,
    /// Its journal, if that would give the same run again next time with nothing to check.
    rests_in: Option<&'a Path>,
}

impl Runner {
    /// Fills what slots it can from `journals`, and returns why others stay empty.
    pub(super) fn reuse<'a>(&mut self, wanted: &'a [Wanted<'a>], journals: &'a [PathBuf]) -> Result<Reasons> {
        let mut best = HashMap::<usize, Candidate>::new();
        // For each algorithm, when it last ran before the present version, and in which version.
        let mut previous = HashMap::<u64, (u64, u64)>::new();
        let mut with_unrecognised = HashSet::new();
        for path in journals {
            interrupt::check()?;
            let (mut index, mut codes) = (Index::new(wanted, path, self), HashMap::new());
            let (mut fit, uses) = (self.fits[path].clone(), usage::read(path.parent().unwrap_or(path)));
            journal::read(path, |entry| {
                let matches = index.matches(&entry, self);
                if matches.is_empty() && entry.release.is_some() {
                    with_unrecognised.extend(path.parent());
                }
                for found in matches {
                    let (cell, id) = (found.cell, entry.header.code);
                    let code: &Code = codes.entry((cell.dependencies.id, id)).or_insert_with(|| {
                        let verdict = self.judge_code(cell, &entry, index.release.as_ref());
                        let version =
                            || self.dependencies.get(&id).map_or(0, |old| old.version(&cell.outputs()));
                        let version = matches!(verdict, Verdict::Edited(_)).then(version);
                        Code { verdict, version, last_used: uses.get(&id).copied().unwrap_or(0) }
                    });
                    if let Some(version) = code.version.filter(|_| found.is_home) {
                        let latest = previous.entry(cell.dependencies.id).or_default();
                        *latest = (code.last_used.max(entry.header.time), version).max(*latest);
                    }
                    let is_missing = self.slots[found.slot].get().is_none();
                    if !(is_missing || self.accepts_failures) || self.is_ruled_out(&entry, found.slot) {
                        continue;
                    }
                    let Some(candidate) = self.candidate(found, &entry, code, path) else { continue };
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
        let (mut reasons, mut stamps) = (Reasons::new(), HashMap::new());
        for (slot, mut candidate) in best {
            // The user vouches for the last edit, and not for those before it.
            let previous = previous.get(&candidate.found.cell.dependencies.id).map(|&(_, version)| version);
            if let Verdict::Edited(edits) = &candidate.verdict
                && candidate.version.is_some_and(|version| Some(version) != previous)
            {
                (candidate.verdict, candidate.record) = (Verdict::Outdated(Arc::clone(edits)), None);
            }
            reasons.extend(self.adopt(candidate, &mut stamps).map(|reason| (slot, reason)));
        }
        for wanted in wanted.iter().filter(|wanted| with_unrecognised.contains(wanted.folder.as_path())) {
            let is_known = |slot: usize| self.slots[slot].get().is_some() || reasons.contains_key(&slot);
            let known: HashSet<u64> =
                wanted.runs().filter(|&(.., slot)| is_known(slot)).map(|(cell, ..)| cell.id).collect();
            let why = Arc::<str>::from(UNRECOGNISED);
            // A built-in algorithm's runs would be done again in any case.
            let unknown =
                wanted.runs().filter(|(cell, ..)| cell.program.is_some() && !known.contains(&cell.id));
            reasons.extend(unknown.map(|(.., slot)| (slot, (Kind::Redone, Arc::clone(&why)))));
        }
        Ok(reasons)
    }

    /// Notes in each folder which versions its runs are of, if it may hold several.
    pub(super) fn note_usage(&self, wanted: &[Wanted]) -> Result<()> {
        let mut ids = HashMap::<&Path, HashSet<u64>>::new();
        for wanted in wanted {
            let has_others =
                |(path, fit): (&PathBuf, &Fit)| fit.has_other_keys && path.parent() == Some(&wanted.folder);
            if wanted.plan.programs().next().is_some() || self.fits.iter().any(has_others) {
                let records = wanted.runs().filter_map(|(.., slot)| self.slots[slot].get());
                ids.entry(&wanted.folder).or_default().extend(records.map(|record| record.code));
            }
        }
        ids.into_iter()
            .filter(|(_, ids)| !ids.is_empty())
            .try_for_each(|(folder, ids)| usage::note(folder, ids))
    }

    /// Tells each program which files this very version of it was seen to write.
    pub(super) fn recall_outputs(&self, wanted: &[Wanted]) {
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

    fn candidate<'a>(
        &self,
        found: Match<'a>,
        entry: &Entry,
        code: &Code,
        path: &'a Path,
    ) -> Option<Candidate<'a>> {
        let Match { plan, cell, is_home, .. } = found;
        let (old, now) = (self.dependencies.get(&entry.header.code), &cell.dependencies);
        let has_same_data = entry.release.is_some() || entry.header.data == cell.data;
        let has_same_timeout = old.is_none_or(|old| old.timeout == now.timeout);
        // A bundled instance changes with the version. Scoring a program's solution again shows whether that matters.
        let is_rescored = cell.program.is_some() && plan.subjects[cell.subject].loaded.generated.is_some();
        let mut verdict = match has_same_data || is_rescored {
            true => code.verdict.clone(),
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
        let time = entry.header.time;
        Some(Candidate {
            found,
            rank: (
                is_valid && entry.succeeded(),
                is_usable,
                if is_valid { 0 } else { code.last_used.max(time) },
                time,
            ),
            verdict,
            version: code.version,
            is_released: entry.release.is_some(),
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
        let Candidate { found, verdict, record, rests_in, is_released, .. } = candidate;
        let (mut record, mut edits) = match (record, verdict) {
            (Some(record), Verdict::Edited(edits)) => (record, Some(edits)),
            (Some(record), _) => (record, None),
            (None, Verdict::Edited(edits)) => return Some((Kind::RedoneUnlessKept, edits)),
            (None, Verdict::Outdated(why)) => return Some((Kind::Redone, why)),
            (None, Verdict::Valid) => return None,
        };
        let is_kept = found.is_home && self.keeps(&found.plan.algorithm_of(found.cell).label);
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
        if is_released && found.cell.program.is_some() {
            return Some((
                Kind::Adopted,
                edits.map(|edits| format!(", although {edits}")).unwrap_or_default().into(),
            ));
        }
        edits.map(|edits| (Kind::Kept, edits))
    }
}
