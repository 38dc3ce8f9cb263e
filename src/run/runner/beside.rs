//! Changes to the files beside a program. They redo no run, but the user hears of them.

use std::{
    cmp::Reverse,
    collections::{BTreeSet, HashMap, HashSet},
    path::{self, Path, PathBuf},
    sync::Arc,
};

use super::history::History;
use crate::run::{
    dependencies::{Dependencies, differing, summary},
    external::{
        Program,
        sources::{
            files::{Stat, name_in},
            listing::Folders,
        },
    },
    journal,
    slots::Wanted,
};

/// How far a file's time may lag behind the clock, in microseconds.
const CLOCK_TICK: i64 = 10_000;

pub struct Beside<'a> {
    wanted: &'a [Wanted<'a>],
    out: &'a Path,
    /// Each changed file with what happened to it, by the ids of today's listing and of an earlier one.
    changes: HashMap<(u64, u64), Vec<(String, &'static str)>>,
}

/// The files that changed while the runs went on, and that earlier runs did not write.
#[derive(Default)]
pub struct Written {
    pub changed: BTreeSet<String>,
    pub created: BTreeSet<String>,
    /// Those that are no outputs. Later commands warn of them too.
    pub edited: BTreeSet<String>,
}

impl<'a> Beside<'a> {
    pub fn new(wanted: &'a [Wanted<'a>], out: &'a Path) -> Self {
        Self { wanted, out, changes: HashMap::new() }
    }

    /// What has changed since the runs under `old`, in the program's environment and among its unwatched files.
    pub fn doubts(&mut self, program: &Program, old: &Dependencies, history: &History) -> Option<Arc<str>> {
        let (folders, id) = (&program.folders, old.listing?);
        let mut doubts = program.watch.changes_since(&old.environment);
        if !self.changes.contains_key(&(folders.id, id)) {
            self.changes.insert((folders.id, id), self.changes_since(id, folders, history));
        }
        let unwatched =
            self.changes[&(folders.id, id)].iter().filter(|(name, _)| !old.code.contains_key(name));
        doubts.extend(unwatched.map(|(name, event)| format!("{name} {event}")));
        (!doubts.is_empty()).then(|| summary(&doubts).into())
    }

    /// The latest change comes first.
    fn changes_since(&self, id: u64, folders: &Folders, history: &History) -> Vec<(String, &'static str)> {
        let (now, Some(then)) = (folders.before(), history.listings.get(&id)) else {
            return vec![("the listing of its folder".into(), "is no longer in the journal's notes")];
        };
        let mut names = differing(&then.files, &now.files);
        // A file that later runs wrote is no edit, if it is as they left it or has been deleted.
        for later in history.listings.values().filter(|later| later.ended >= id) {
            let is_as_left =
                |name: &String| now.files.get(name).is_none_or(|now| later.files.get(name) == Some(now));
            names.retain(|name| !(later.written.contains(*name) && is_as_left(name)));
        }
        self.leave_out_inputs(folders, &mut names);
        let event = |name: &String| match (then.files.contains_key(name), now.files.contains_key(name)) {
            (true, true) => Some((name.clone(), "changed")),
            _ if then.is_partial || now.is_partial => None,
            (true, false) => Some((name.clone(), "is gone")),
            (false, _) => Some((name.clone(), "is new")),
        };
        let mut changes = Vec::from_iter(names.into_iter().filter(|_| id != folders.id).filter_map(event));
        changes.sort_by_cached_key(|(name, _)| {
            Reverse(Stat::of(&folders.place.join(name)).map_or(i64::MAX, |stat| stat.changed))
        });
        changes
    }

    /// Lists the folders again after the runs, and takes what has changed in them for outputs.
    pub fn close(&self, folders: &Folders, history: &mut History, written: &mut Written) {
        let (mut listing, after) = (folders.before().clone(), folders.list());
        let mut names = differing(&folders.before().files, &after.files);
        self.leave_out_inputs(folders, &mut names);
        let programs = self.wanted.iter().flat_map(|wanted| wanted.plan.programs());
        let programs = Vec::from_iter(programs.filter(|program| program.folders.id == folders.id));
        let watched: HashSet<String> =
            programs.iter().flat_map(|program| program.watch.used().code.into_keys()).collect();
        let last_runs = programs.iter().filter_map(|program| program.last_start()).min().unwrap_or(0);
        for name in names.into_iter().filter(|name| !watched.contains(*name)) {
            let existed = listing.files.contains_key(name);
            let is_known = history.listings.values().any(|earlier| earlier.written.contains(name))
                || programs.iter().any(|program| {
                    program.watch.is_output(name) && !program.watch.named.contains_key(name) && existed
                });
            // Every run writes an output. A file that the last runs left alone may have been edited.
            let changed = Stat::of(&folders.place.join(name)).map(|stat| stat.changed / 1000);
            if existed && !is_known && changed.is_some_and(|time| time + CLOCK_TICK < last_runs as i64) {
                written.edited.insert(name.clone());
                continue;
            }
            match after.files.get(name) {
                Some(version) => listing.files.insert(name.clone(), version.clone()),
                None => listing.files.remove(name),
            };
            if !is_known {
                if existed { &mut written.changed } else { &mut written.created }.insert(name.clone());
            }
            listing.written.insert(name.clone());
        }
        listing.ended = journal::unique_time();
        history.listings.insert(folders.id, listing);
    }

    /// `repro` itself knows what a change to a spec, an instance, a checker or the results means.
    fn leave_out_inputs(&self, folders: &Folders, names: &mut BTreeSet<&String>) {
        if names.is_empty() {
            return;
        }
        let names_of = |path: PathBuf| {
            [path::absolute(&path), path.canonicalize()]
                .into_iter()
                .flatten()
                .map(|path| name_in(&folders.place, &path))
        };
        let inputs: HashSet<String> =
            self.wanted.iter().flat_map(|wanted| wanted.plan.input_files()).flat_map(names_of).collect();
        // With `--out .`, the program's own files lie in the output folder too.
        let out =
            Vec::from_iter(names_of(self.out.into()).filter(|out| Path::new(out).file_name().is_some()));
        names.retain(|name| {
            !inputs.contains(*name) && !out.iter().any(|out| Path::new(name).starts_with(out))
        });
    }
}
