//! Goes through journals for the stored versions of the wanted runs.
//!
//! A line names its run by cell and seed. A line that is still valid goes straight into its slot. The best of
//! the others becomes the slot's candidate, which may yet be adopted.

use std::{
    collections::{BTreeMap, HashMap},
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    Options, Runner,
    history::History,
    validity::{Validity, scorer_change},
};
use crate::{
    Result,
    model::record::Record,
    run::{
        dependencies::Dependencies,
        identity::Key,
        interrupt,
        journal::{self, Entry, Header},
        plan::PlannedCell,
        released,
        slots::{Slots, Wanted},
    },
};

/// A wanted run that a line is a version of.
#[derive(Clone, Copy)]
pub struct Match<'a> {
    pub wanted: &'a Wanted<'a>,
    pub cell: &'a PlannedCell,
    pub slot: usize,
    /// Whether the line is in the spec's own folder, or was brought for a merge.
    pub is_home: bool,
}

/// A stored run that cannot be used unchanged.
pub struct Candidate<'a> {
    pub found: Match<'a>,
    pub old: Arc<Dependencies>,
    pub validity: Validity,
    /// Why it must be scored again, if it must.
    pub rescoring: Option<Arc<str>>,
    /// Only if it is valid, or the user keeps it.
    pub record: Option<Record>,
    pub is_kept: bool,
    /// The result folder that it is in.
    pub source: Arc<Path>,
    /// Whether it is a usable success, whether it is valid, whether `--keep` could save it, when its code was
    /// last used, and its own time.
    rank: (bool, bool, bool, u64, u64),
}

/// How well a journal fits the plans.
#[derive(Debug, Clone, Default)]
pub struct Fit {
    pub lines: usize,
    pub wanted: usize,
    /// Why a run that the plans have does not count, if that is known.
    pub outdated: Option<String>,
    pub(super) damaged: usize,
    /// Whether it has runs of release 0.1.0 that match no wanted run.
    pub(super) has_unrecognised: bool,
}

/// Which release stored a line: 0 for 0.1.0, 1 for 0.2.0, and 2 for later ones.
type Era = u8;

/// One look into the journals.
pub struct Search<'a> {
    pub wanted: &'a [Wanted<'a>],
    pub options: &'a Options,
    /// In a merge, the journals from outside the output folder. They count as the spec's own.
    pub brought: Option<&'a [PathBuf]>,
    pub slots: &'a mut Slots,
    pub history: &'a mut History,
    pub fits: HashMap<PathBuf, Fit>,
    /// The wanted cells, by id.
    cells: HashMap<u64, Vec<(&'a Wanted<'a>, &'a PlannedCell)>>,
    /// For lines of format 1: today's header by their key, for each journal and build.
    released: HashMap<(PathBuf, String), HashMap<Key, Header>>,
    /// By slot and era.
    candidates: HashMap<(usize, Era), Candidate<'a>>,
    /// The latest era in which a run was stored, by its slot and time. An adopted run keeps its time.
    adopted: HashMap<(usize, u64), Era>,
    /// For each algorithm, the edited version that its folder used last, and when.
    previous: HashMap<*const Dependencies, (u64, Arc<Dependencies>)>,
}

impl<'a> Search<'a> {
    pub fn new(wanted: &'a [Wanted<'a>], runner: &'a mut Runner) -> Self {
        let Runner { options, brought, slots, history, .. } = runner;
        let mut cells = HashMap::<_, Vec<_>>::new();
        for wanted in wanted {
            wanted.plan.cells.iter().for_each(|cell| cells.entry(cell.id).or_default().push((wanted, cell)));
        }
        Self {
            wanted,
            options,
            brought: brought.as_deref(),
            slots,
            history,
            cells,
            fits: HashMap::new(),
            released: HashMap::new(),
            candidates: HashMap::new(),
            adopted: HashMap::new(),
            previous: HashMap::new(),
        }
    }

    /// Gives a line of format 1 today's header, if its key is recognised.
    pub fn translate(&mut self, entry: &mut Entry, journal: &Path) {
        let Some(build) = entry.release else { return };
        let headers = self.released.entry((journal.into(), build.into())).or_insert_with(|| {
            let release = self.history.release(journal.parent().unwrap_or(journal));
            let runs = self.wanted.iter().flat_map(|wanted| release.runs(build, wanted.plan));
            runs.map(|(key, header, old)| (key, Header { code: self.history.add(old), ..header })).collect()
        });
        entry.header = headers.get(&entry.header.key).copied().unwrap_or(entry.header);
    }

    /// The wanted runs that a line is a version of.
    pub fn matches(&self, header: &Header, journal: &Path) -> Vec<Match<'a>> {
        let is_brought = || self.brought.unwrap_or_default().iter().any(|path| path == journal);
        let matching = |&(wanted, cell): &(&'a Wanted<'a>, &'a PlannedCell)| {
            let is_home = journal.parent() == Some(wanted.folder()) || is_brought();
            Some(Match { wanted, cell, slot: self.slots.of_key(cell.key_stem.key(header.seed))?, is_home })
        };
        let mut found =
            Vec::from_iter(self.cells.get(&header.cell).into_iter().flatten().filter_map(matching));
        // Two parts of a spec may give one label to different programs.
        let has_its_program = |found: &Match| {
            let (old, now) = (self.history.dependencies.get(&header.code), &found.cell.dependencies);
            old.is_some_and(|old| old.command == now.command && (!found.is_home || old.folder == now.folder))
        };
        if found.len() > 1 && found.iter().any(|found| found.is_home && has_its_program(found)) {
            found.retain(has_its_program);
        }
        found
    }

    /// Applies the marks of `--fresh`, and then reads the specs' own journals.
    pub fn read_own(&mut self, paths: &[PathBuf]) -> Result<()> {
        let marks = self.history.marks_of_shards(self.brought.unwrap_or_default());
        for wanted in self.wanted {
            let own = &self.history.notes(wanted.folder()).fresh;
            own.iter().chain(&marks).for_each(|mark| self.slots.apply(wanted, mark));
        }
        self.read(paths, true)
    }

    /// Reads journals for the slots that are empty. Unless they `are_needed`, one that cannot be read is left out.
    pub fn read(&mut self, paths: &[PathBuf], are_needed: bool) -> Result<()> {
        // Only a few lines spell out their dependencies, so those are collected first.
        let (mut relevant, mut carried_over) = (Vec::new(), BTreeMap::new());
        for path in paths {
            interrupt::check()?;
            let mut is_relevant = are_needed;
            let outcome = journal::read(path, |entry| {
                is_relevant =
                    is_relevant || entry.release.is_some() || self.cells.contains_key(&entry.header.cell);
                let Some(found) = entry.dependencies() else { return };
                // A folder is listed before its runs, unless they were kept or adopted.
                carried_over.extend(
                    (found.listing > Some(entry.header.time)).then_some((found.id, entry.header.time)),
                );
                self.history.add(Arc::new(found));
            });
            match outcome {
                Err(error) if are_needed => return Err(error),
                Ok(_) if is_relevant => relevant.push(path),
                _ => {}
            }
            self.history.notes(path.parent().unwrap_or(path));
        }
        carried_over.into_iter().for_each(|(id, ended)| self.history.add_later_modules(id, ended));
        for program in self.wanted.iter().flat_map(|wanted| wanted.plan.programs_and_checker()) {
            if let Some(names) = self.history.outputs_of(&program.command) {
                program.watch.add_outputs(names);
            }
        }
        let is_open = self.slots.empty();
        relevant.into_iter().try_for_each(|path| self.read_one(path, &is_open))
    }

    fn read_one(&mut self, path: &Path, is_open: &[bool]) -> Result<()> {
        let source: Arc<Path> = path.parent().unwrap_or(path).into();
        let (release, used) = (self.history.release(&source), self.history.notes(&source).used.clone());
        let (number, mut fit, mut judged) = (self.slots.number_of(path), Fit::default(), HashMap::new());
        fit.damaged = journal::read(path, |mut entry| {
            fit.lines += 1;
            self.translate(&mut entry, path);
            let (header, matches) = (entry.header, self.matches(&entry.header, path));
            fit.has_unrecognised |= entry.release.is_some() && matches.is_empty();
            for found @ Match { wanted, cell, slot, is_home } in matches {
                // The key covers all that a built-in run depends on, even if damage has cost the rest.
                let has_its_key = || cell.program.is_none() && self.slots.of_key(header.key) == Some(slot);
                let stored = self.history.dependencies.get(&header.code);
                let Some(old) = stored.or_else(|| has_its_key().then_some(&cell.dependencies)) else {
                    continue;
                };
                let algorithm = Arc::as_ptr(&cell.dependencies);
                let (code, mut rescoring) = judged
                    .entry((algorithm, old.id))
                    .or_insert_with(|| {
                        (Validity::of_code(cell, old, is_home, &release), scorer_change(cell, old))
                    })
                    .clone();
                let last_used = || used.get(&old.id).map_or(header.time, |&time| time.max(header.time));
                if is_home && matches!(code, Validity::Edited(_)) {
                    let latest = self.previous.entry(algorithm).or_default();
                    if last_used() >= latest.0 {
                        *latest = (last_used(), Arc::clone(old));
                    }
                }

                let (mut validity, subject) = (code, &wanted.plan.subjects[cell.subject]);
                if header.data != cell.data
                    && !(old.is_from_a_release() && header.data == released::data(subject))
                {
                    // A bundled instance changes with the version. Scoring the solution shows whether that matters.
                    match cell.program.is_some() && subject.loaded.generated.is_some() {
                        true => rescoring = Some("the instance changed".into()),
                        false => validity = Validity::Outdated("the instance changed".into()),
                    }
                }
                if old.timeout != cell.dependencies.timeout {
                    let Some(record) = entry.record() else { continue };
                    validity = validity.and(Validity::of_timeout(cell, old, record.seconds.into()));
                }
                let is_kept = is_home && self.options.keeps(&wanted.plan.algorithm_of(cell).label);
                let is_valid = validity == Validity::Valid;
                let is_edited = matches!(validity, Validity::Edited(_));
                let is_usable = is_valid || is_kept && is_edited;
                match &validity {
                    Validity::Outdated(why) | Validity::Edited(why) if !is_usable => {
                        fit.outdated = Some(why.to_string())
                    }
                    _ => fit.wanted += 1,
                }
                if header.time < self.slots.not_before(slot) || !is_open[slot] {
                    continue;
                }
                if is_valid && entry.succeeded() && rescoring.is_none() && !old.is_from_a_release() {
                    self.take(&entry, slot, number);
                    continue;
                }
                let era = Era::from(entry.release.is_none()) + Era::from(old.listing.is_some());
                let latest = self.adopted.entry((slot, header.time)).or_default();
                *latest = era.max(*latest);
                let used_at = if is_valid { 0 } else { last_used() };
                let rank = (is_usable && entry.succeeded(), is_valid, is_edited, used_at, header.time);
                let place = (slot, era);
                // Another spec may use the same label for another algorithm.
                if (is_usable || is_home && entry.succeeded())
                    && self.slots.get(slot).is_none()
                    && self.candidates.get(&place).is_none_or(|other| other.rank <= rank)
                {
                    let (old, source) = (Arc::clone(old), Arc::clone(&source));
                    let record = is_usable.then(|| entry.record()).flatten();
                    let candidate =
                        Candidate { found, old, validity, rescoring, record, is_kept, source, rank };
                    self.candidates.insert(place, candidate);
                }
            }
        })?;
        self.fits.insert(path.into(), fit);
        Ok(())
    }

    /// Puts a line into its slot, unless that has a later run. Of two copies of a run, the later listing counts.
    /// `journal` is the number of the line's journal, if this command writes that.
    fn take(&mut self, entry: &Entry, slot: usize, journal: Option<usize>) {
        let rank = |time, code| (time, self.history.dependencies.get(&code).and_then(|known| known.listing));
        let Header { time, code, .. } = entry.header;
        match self.slots.get(slot) {
            Some(known) if (known.time, known.code) == (time, code) => {}
            Some(known) if rank(known.time, known.code) > rank(time, code) => return,
            _ => {
                let Some(record) = entry.record() else { return };
                let is_safe = self.slots.lean && journal.is_some();
                self.slots.fill(slot, if is_safe { record.lean() } else { record });
            }
        }
        if let Some(journal) = journal {
            self.slots.hold(journal, slot);
        }
    }

    /// The best candidate of each slot that is still empty.
    pub fn candidates(&mut self) -> Vec<Candidate<'a>> {
        // The adopted copy of a run knows more about its files than the original.
        self.candidates.retain(|&(slot, era), own| {
            self.slots.get(slot).is_none() && self.adopted[&(slot, own.rank.4)] == era
        });
        let mut all = Vec::from_iter(self.candidates.drain().map(|(_, candidate)| candidate));
        all.sort_by_key(|candidate| (candidate.found.slot, std::cmp::Reverse(candidate.rank)));
        all.dedup_by_key(|candidate| candidate.found.slot);
        for candidate in &mut all {
            // `--keep` covers only the last edit, and not those before it.
            let previous = self.previous.get(&Arc::as_ptr(&candidate.found.cell.dependencies));
            if let Validity::Edited(edits) = &candidate.validity
                && previous.is_some_and(|(_, previous)| !previous.agrees_with(&candidate.old))
                && Validity::of_code(candidate.found.cell, &candidate.old, true, &Default::default())
                    != Validity::Valid
            {
                (candidate.validity, candidate.record) = (Validity::Outdated(Arc::clone(edits)), None);
            }
        }
        all
    }
}
