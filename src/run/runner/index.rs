//! Finds the planned runs that a journal's line is a version of, whatever its key.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{NOT_WANTED, Runner};
use crate::run::{
    external::Program,
    identity::Key,
    journal::Entry,
    plan::{Plan, PlannedCell},
    released::{self, Release},
};

/// A plan, its folder, and the slot of each of its runs.
pub struct Wanted<'a> {
    pub plan: &'a Plan,
    pub folder: PathBuf,
    pub slots: Vec<u32>,
}

impl<'a> Wanted<'a> {
    /// The cell, position and slot of each run that this shard owns.
    pub fn runs(&self) -> impl Iterator<Item = (&'a PlannedCell, usize, usize)> {
        let owned = self.plan.runs().zip(&self.slots).filter(|&(_, &slot)| slot != NOT_WANTED);
        owned.map(|((cell, run), &slot)| (cell, run, slot as usize))
    }
}

#[derive(Clone, Copy)]
pub struct Match<'a> {
    pub plan: &'a Plan,
    pub cell: &'a PlannedCell,
    pub slot: usize,
    /// Whether the journal is one of the plan's own, so that the line is an earlier run of this very spec.
    pub is_home: bool,
}

/// For one journal.
pub struct Index<'a> {
    wanted: Vec<(&'a Wanted<'a>, bool)>,
    cells: HashMap<u64, Vec<(&'a Plan, &'a PlannedCell, bool)>>,
    folder: PathBuf,
    /// Read when the first line of format 1 is met.
    pub release: Option<Release>,
    /// By the `code` and then the key of a line of format 1.
    released: HashMap<String, HashMap<Key, Vec<Match<'a>>>>,
}

impl<'a> Index<'a> {
    pub fn new(wanted: &'a [Wanted<'a>], journal: &Path, runner: &Runner) -> Self {
        let folder = journal.parent().unwrap_or(journal).to_path_buf();
        let is_brought = runner.brought.iter().any(|path| path == journal);
        let wanted: Vec<_> =
            wanted.iter().map(|wanted| (wanted, is_brought || wanted.folder == folder)).collect();
        let mut cells = HashMap::<u64, Vec<_>>::new();
        for &(Wanted { plan, .. }, is_home) in &wanted {
            plan.cells.iter().for_each(|cell| cells.entry(cell.id).or_default().push((*plan, cell, is_home)));
        }
        Self { wanted, cells, folder, release: None, released: HashMap::new() }
    }

    /// Nothing for a line whose key is that of a planned run: it is no other run's earlier version.
    pub fn matches(&mut self, entry: &Entry, runner: &Runner) -> Vec<Match<'a>> {
        let slot_of = |key: Key| runner.slot_of.get(&key.to_le_bytes()).map(|&slot| slot as usize);
        if let Some(code) = entry.release {
            if !self.released.contains_key(code) {
                let keys = self.released_keys(code);
                self.released.insert(code.into(), keys);
            }
            return self.released[code].get(&entry.header.key).cloned().unwrap_or_default();
        }
        let cells = self.cells.get(&entry.header.cell).filter(|_| slot_of(entry.header.key).is_none());
        let matching = |&(plan, cell, is_home): &(&'a Plan, &'a PlannedCell, bool)| {
            Some(Match { plan, cell, slot: slot_of(cell.key_of_seed(entry.header.seed))?, is_home })
        };
        // Two parts of a spec may give one label to different commands.
        let stored = runner.dependencies.get(&entry.header.code);
        let has_its_command =
            |cell: &PlannedCell| stored.is_some_and(|old| old.command == cell.dependencies.command);
        let mut found: Vec<Match> = cells.into_iter().flatten().filter_map(matching).collect();
        if found.iter().any(|found| found.is_home && has_its_command(found.cell)) {
            found.retain(|found| has_its_command(found.cell));
        }
        found
    }

    fn released_keys(&mut self, code: &str) -> HashMap<Key, Vec<Match<'a>>> {
        let release = self.release.get_or_insert_with(|| Release::of(&self.folder));
        let mut fingerprints = HashMap::<*const Program, Option<String>>::new();
        let mut keys = HashMap::<Key, Vec<Match>>::new();
        for &(Wanted { plan, slots, .. }, is_home) in &self.wanted {
            // Another folder's built-in runs are of no use: the code has changed.
            for cell in plan.cells.iter().filter(|cell| is_home || cell.program.is_some()) {
                let fingerprint = cell.program.as_ref().and_then(|program| {
                    let known = fingerprints.entry(Arc::as_ptr(program));
                    known.or_insert_with(|| released::program_fingerprint(program).ok()).clone()
                });
                let Some(stem) = release.key_stem(code, plan, cell, fingerprint.as_deref()) else { continue };
                for run in cell.runs().filter(|&run| slots[run] != NOT_WANTED) {
                    let found = Match { plan, cell, slot: slots[run] as usize, is_home };
                    keys.entry(stem.key(cell.seed(run))).or_default().push(found);
                }
            }
        }
        keys
    }
}
