//! Notices that a program's files change while it runs, and tells its own outputs from a user's edits.

use std::{
    collections::BTreeSet,
    path::Path,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread,
    time::Duration,
};

use super::{
    Role, Sources,
    files::{self, Stat},
};
use crate::{
    Result,
    run::{
        dependencies::{Versions, differing},
        external::Definition,
        interrupt,
    },
};

/// Long enough for an editor to finish saving a file.
const SAVING: Duration = Duration::from_millis(100);

pub struct Watch {
    definition: Definition,
    /// The files as the keys have them.
    pub sources: Arc<Sources>,
    pub neighbours: Versions,
    state: Mutex<State>,
}

struct State {
    latest: Arc<Sources>,
    /// Counts the changes seen so far.
    generation: u64,
    outputs: BTreeSet<String>,
    /// The outputs of which the user has not been told yet.
    guessed: Vec<String>,
    edit: Option<Edit>,
}

/// The files that differ from those in the keys.
#[derive(Debug, Clone)]
pub struct Edit(pub Vec<String>);

impl Watch {
    pub fn new(definition: Definition) -> Result<Self> {
        let sources = Arc::new(Sources::find(&definition, &BTreeSet::new())?);
        let latest = Arc::clone(&sources);
        let state =
            State { latest, generation: 0, outputs: BTreeSet::new(), guessed: Vec::new(), edit: None };
        Ok(Self {
            neighbours: sources.neighbours(&definition.folder),
            definition,
            sources,
            state: Mutex::new(state),
        })
    }

    /// A process that was started in another generation may hold other code.
    pub fn generation(&self) -> u64 {
        self.state().generation
    }

    pub fn has_young_files(&self) -> bool {
        self.state().latest.files.values().any(|source| source.role != Role::Data && source.stat.is_young())
    }

    pub fn outputs(&self) -> BTreeSet<String> {
        self.state().outputs.clone()
    }

    /// Those of `names` that this program could be writing: all but its code.
    pub fn possible_outputs<'a>(&self, names: impl IntoIterator<Item = &'a String>) -> BTreeSet<String> {
        let is_data = |name: &&String| match self.sources.files.get(*name) {
            Some(source) => source.role == Role::Data,
            None => !files::is_source(Path::new(name)),
        };
        names.into_iter().filter(is_data).cloned().collect()
    }

    pub fn add_outputs(&self, names: BTreeSet<String>) {
        self.state().outputs.extend(names);
    }

    pub fn take_guessed_outputs(&self) -> Vec<String> {
        std::mem::take(&mut self.state().guessed)
    }

    /// The edit that has stopped this program's runs, if there was one.
    pub fn edit(&self) -> Option<Edit> {
        self.state().edit.clone()
    }

    /// Does a run between two looks at the files. The result is `None` if an edit came before it.
    ///
    /// If a file was written in between, the run is repeated in a new process. A file that is written
    /// both times is the program's own output, and one that has its old contents again does no harm.
    pub fn supervise<T>(&self, run: impl Fn() -> T) -> (Option<T>, Result<(), Edit>) {
        let (mut result, mut written_before) = (None, BTreeSet::new());
        let verdict = (|| {
            loop {
                let is_repeat = result.is_some();
                let before = self.look()?;
                result = Some(run());
                let after = self.look()?;
                let mut written: BTreeSet<String> =
                    differing(&before.files, &after.files).into_iter().cloned().collect();
                let mut state = self.state();
                written.retain(|name| !state.outputs.contains(name));
                if written.is_empty() || is_repeat || interrupt::requested() {
                    let guessed = self.possible_outputs(written.intersection(&written_before));
                    state.guessed.extend(guessed.iter().cloned());
                    state.outputs.extend(guessed);
                    return self.refuse_edits(&mut state, |_| true);
                }
                drop(state);
                written_before = written;
                thread::sleep(SAVING);
            }
        })();
        (result, verdict)
    }

    /// The files as they are now. Edited code is refused at once; other files may prove to be outputs.
    fn look(&self) -> Result<Arc<Sources>, Edit> {
        let (latest, outputs) = {
            let state = self.state();
            state.edit.clone().map_or(Ok(()), Err)?;
            (Arc::clone(&state.latest), state.outputs.clone())
        };
        if latest.visited.iter().all(|(path, (name, stat))| outputs.contains(name) || Stat::of(path) == *stat)
        {
            return Ok(latest);
        }
        let mut state = self.state();
        let now =
            match Sources::find(&self.definition, &state.outputs) {
                Ok(now) => Arc::new(now),
                // A file is gone or unreadable, perhaps only while it is being saved.
                Err(_) => {
                    thread::sleep(SAVING);
                    let again = Sources::find(&self.definition, &state.outputs);
                    Arc::new(again.map_err(|error| {
                        state.edit.insert(Edit(vec![format!("a file ({error})")])).clone()
                    })?)
                }
            };
        let is_new =
            |name: &&String| !self.sources.files.contains_key(*name) && now.files[*name].role == Role::Data;
        state.guessed.extend(now.files.keys().filter(is_new).cloned());
        state.outputs.extend(now.files.keys().filter(is_new).cloned());
        let has_changed =
            differing(&state.latest.files, &now.files).iter().any(|name| !state.outputs.contains(*name));
        state.generation += u64::from(has_changed);
        state.latest = Arc::clone(&now);
        let is_code =
            |name: &String| self.sources.files.get(name).is_none_or(|source| source.role != Role::Data);
        self.refuse_edits(&mut state, is_code).map(|()| now)
    }

    fn refuse_edits(&self, state: &mut State, counts: impl Fn(&String) -> bool) -> Result<(), Edit> {
        if Arc::ptr_eq(&state.latest, &self.sources) {
            return Ok(());
        }
        let (planned, now) = (self.sources.hashes(), state.latest.hashes());
        let edited = differing(&planned, &now)
            .into_iter()
            .filter(|name| counts(name) && !state.outputs.contains(*name));
        let edited: Vec<String> = edited.cloned().collect();
        if edited.is_empty() { Ok(()) } else { Err(state.edit.get_or_insert(Edit(edited)).clone()) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
