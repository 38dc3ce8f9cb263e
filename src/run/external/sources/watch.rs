//! Notices that a program's watched files change while it runs.

use std::{
    collections::{BTreeMap, BTreeSet},
    env,
    path::{Path, PathBuf},
    sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard},
    thread,
    time::Duration,
};

use super::{
    files::{self, HASH_DIGITS, Stat},
    python,
};
use crate::{
    Result,
    run::{
        dependencies::{Dependencies, Versions},
        identity::Hasher,
        interrupt,
    },
    spec::algorithms::Definition,
};

/// Long enough for an editor to finish saving a file, and for the next write to get a later time.
const SAVING: Duration = Duration::from_millis(100);
/// The variables that decide what Python loads and how it hashes.
const VARIABLES: [&str; 3] = ["$PATH", "$PYTHONHASHSEED", "$PYTHONPATH"];

/// If a file is named twice, the later role here counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// The program writes it.
    Output,
    /// The spec names it, and no run has ended yet.
    Argument,
    /// An argument that changed in this generation. It is an output if the next run changes it too.
    Suspect(u64),
    /// An argument that a run has left unchanged. Only the program's exit may still write it.
    Unchanged,
    /// The executable, an entry of `files`, a loaded module or an instance.
    Input,
}

struct File {
    path: PathBuf,
    role: Role,
    /// The hash that this command's runs rest on. `None` if there was no such file.
    hash: Option<String>,
    stat: Option<Stat>,
    /// The generation in which `stat` last changed.
    changed_in: u64,
    /// Whether its contents now differ from `hash`.
    is_edited: bool,
}

impl File {
    fn new(path: PathBuf, role: Role, hash: Option<String>, stat: Option<Stat>) -> Self {
        Self { path, role, hash, stat, changed_in: 0, is_edited: false }
    }

    fn is_watched(&self) -> bool {
        self.role != Role::Output
    }

    fn was_touched(&self) -> bool {
        self.is_watched() && Stat::of_file(&self.path) != self.stat
    }
}

#[derive(Default)]
pub struct Watch {
    definition: Definition,
    /// The hashes of the files that the spec names, before any run.
    pub named: Versions,
    state: RwLock<State>,
}

#[derive(Default)]
struct State {
    files: BTreeMap<String, File>,
    /// The folders under `files`, in which the program may create files.
    folders: Vec<(PathBuf, Option<Stat>)>,
    environment: Versions,
    /// Counts the changes to the files.
    generation: u64,
    /// Counts the changes to what [`Watch::used`] returns.
    revision: u64,
}

impl Watch {
    pub fn of_program(definition: Definition) -> Result<Self> {
        let (found, folders) = super::named(&definition);
        let (mut state, mut named) = (State::default(), Versions::new());
        for (name, (path, role)) in found {
            let is_hashed = role == Role::Input || role == Role::Argument && path.is_file();
            let (hash, stat) = is_hashed.then(|| files::hash(&path)).transpose()?.unzip();
            named.extend(hash.clone().map(|hash| (name.clone(), hash)));
            state.files.insert(name, File::new(path, role, hash, stat));
        }
        state.folders = folders.into_iter().map(|path| (path.clone(), Stat::of(&path))).collect();
        Ok(Self { definition, named, state: RwLock::new(state) })
    }

    /// `hashes` has the SHA-256 of each file of the instance, by path.
    pub fn of_instance(hashes: &Versions) -> Self {
        let file = |(path, hash): (&String, &String)| {
            (path.clone(), File::new(path.into(), Role::Input, Some(hash[..HASH_DIGITS].into()), None))
        };
        let state = State { files: hashes.iter().map(file).collect(), ..State::default() };
        Self { state: RwLock::new(state), ..Self::default() }
    }

    /// A process that was started in another generation may hold other code.
    pub fn generation(&self) -> u64 {
        self.read().generation
    }

    pub fn revision(&self) -> u64 {
        self.read().revision
    }

    /// The `code`, `environment` and `outputs` of the runs so far.
    pub fn used(&self) -> Dependencies {
        let state = self.read();
        let mut used = Dependencies { environment: state.environment.clone(), ..Dependencies::default() };
        for (name, file) in &state.files {
            match &file.hash {
                _ if !file.is_watched() => _ = used.outputs.insert(name.clone()),
                Some(hash) => _ = used.code.insert(name.clone(), hash.clone()),
                None => {}
            }
        }
        used
    }

    pub fn is_output(&self, name: &str) -> bool {
        self.read().files.get(name).is_some_and(|file| !file.is_watched())
    }

    pub fn is_on_the_path(&self, name: &str) -> bool {
        self.read()
            .files
            .get(name)
            .is_some_and(|file| !name.contains('/') && file.path != self.definition.place.join(name))
    }

    /// The present version of a file, an installed package or a variable. `None` if it is gone.
    fn version_of(&self, name: &str) -> Option<String> {
        let (state, place) = (self.read(), &self.definition.place);
        let known = state.files.get(name).and_then(|file| file.hash.as_ref());
        let short = |text: String| Some(format!("{:016x}", Hasher::default().text(text).short()));
        match known.or(state.environment.get(name)) {
            Some(version) => Some(version.clone()),
            // The PATH counts only by the programs that are found on it.
            None if name == "$PATH" => {
                let named = self.named.keys().map(|name| (name, &state.files[name].path));
                let found = named.filter(|(name, path)| place.join(name) != **path);
                short(
                    found
                        .map(|(_, path)| path.strip_prefix(place).unwrap_or(path).to_string_lossy())
                        .collect(),
                )
            }
            // The hash of the interpreter covers its release.
            None if name.starts_with(python::INTERPRETER) => Some(String::new()),
            None if VARIABLES.contains(&name) => short(env::var(&name[1..]).unwrap_or_default()),
            None if place.join(name).is_dir() => Some(python::package_version(&place.join(name))),
            None => Some(files::hash(&place.join(name)).ok()?.0),
        }
    }

    /// A phrase such as "moves.py changed" for each of `stored` that has another version now.
    pub fn changes_since(&self, stored: &Versions) -> Vec<String> {
        let change = |(name, old): (&String, &String)| match self.version_of(name) {
            Some(now) if now == *old => None,
            Some(_) => Some(format!("{name} changed")),
            None => Some(format!("{name} is gone")),
        };
        stored.iter().filter(|(name, _)| !self.is_output(name)).filter_map(change).collect()
    }

    /// The watched files that the spec names, and that `stored` lacks.
    pub fn named_since<'a>(&'a self, stored: &'a Versions) -> impl Iterator<Item = (&'a String, PathBuf)> {
        let new = self.named.keys().filter(|name| !stored.contains_key(*name) && !self.is_output(name));
        new.map(|name| (name, self.read().files[name].path.clone()))
    }

    /// Takes over from earlier runs which of the arguments are outputs.
    pub fn add_outputs(&self, outputs: &BTreeSet<String>) {
        self.turn_into_outputs(|name, file| file.role == Role::Argument && outputs.contains(name));
    }

    /// Watches what a stored run loaded, so that no new run uses another version of it.
    pub fn add_stored<'a>(
        &self,
        code: impl IntoIterator<Item = &'a String>,
        environment: impl IntoIterator<Item = &'a String>,
    ) {
        let versioned = |name: &String| Some((name.clone(), self.version_of(name)?));
        let is_module = |name: &&String| self.definition.place.join(name).is_file();
        let code = Vec::from_iter(code.into_iter().filter(is_module).filter_map(versioned));
        let environment = Vec::from_iter(environment.into_iter().filter_map(versioned));
        let mut state = self.write();
        state.environment.extend(environment);
        for (name, hash) in code {
            let file = File::new(self.definition.place.join(&name), Role::Input, Some(hash), None);
            state.files.entry(name).or_insert(file);
        }
        state.revision += 1;
    }

    pub fn add_installed(&self, path: &Path) {
        let name = path.strip_prefix(&self.definition.place).unwrap_or(path).to_string_lossy().into_owned();
        if !self.read().environment.contains_key(&name) {
            self.add_stored([], VARIABLES.map(String::from).iter().chain([&name]));
        }
    }

    /// `changed` is [`Stat::changed`] when it was loaded. It `is_new` if it was written after the program's start.
    pub fn add_module(&self, path: &Path, changed: i64, is_new: bool) {
        let Some(stat) = Stat::of_file(path) else { return };
        let state = &mut *self.write();
        let file = state.files.entry(files::name_in(&self.definition.place, path)).or_insert_with(|| {
            state.revision += 1;
            let is_generated = is_new && stat.changed == changed;
            File::new(path.into(), if is_generated { Role::Output } else { Role::Input }, None, Some(stat))
        });
        if file.is_watched() && file.hash.is_none() {
            state.revision += 1;
            (file.hash, file.stat) = (files::hash(path).ok().map(|(hash, _)| hash), Some(stat));
        }
        if file.is_watched() && !is_new {
            file.role = Role::Input;
        }
        if file.is_watched() && Stat::of_file(path).is_none_or(|now| now.changed != changed) {
            state.generation += 1;
            file.changed_in = state.generation;
        }
    }

    /// The files whose edit keeps the program from running.
    pub fn edits(&self) -> Vec<String> {
        self.names(|file| file.role >= Role::Unchanged && file.is_edited)
    }

    /// Call it after the last run: an argument that changed in every run is an output.
    pub fn settle(&self) {
        self.look();
        self.turn_into_outputs(|_, file| matches!(file.role, Role::Suspect(_)));
    }

    /// Call it once the program has exited, right after [`Watch::settle`]: it may have written an argument only now.
    pub fn settle_exit(&self) {
        self.turn_into_outputs(|_, file| file.role < Role::Input && file.was_touched());
    }

    /// The generation in which a run starts, or `None` if an edit prevents it.
    fn begin(&self) -> Option<u64> {
        self.look();
        if !self.names(|file| matches!(file.role, Role::Suspect(_))).is_empty() {
            thread::sleep(SAVING);
        }
        self.edits().is_empty().then(|| self.generation())
    }

    /// The watched files that the run since `start` may have seen with other contents than their hashes say.
    fn end(&self, start: u64) -> Vec<String> {
        self.look();
        self.turn_into_outputs(|_, file| {
            matches!(file.role, Role::Suspect(since) if since <= start) && file.changed_in > start
        });
        for file in self.write().files.values_mut() {
            if matches!(file.role, Role::Argument | Role::Suspect(_)) && file.changed_in <= start {
                file.role = Role::Unchanged;
            }
        }
        self.names(|file| file.is_watched() && (file.is_edited || file.changed_in > start))
    }

    /// Brings the state of the files up to date.
    fn look(&self) {
        let has_new_entries =
            |state: &State| state.folders.iter().any(|(path, stat)| Stat::of(path) != *stat);
        if let state = self.read()
            && !state.files.values().any(File::was_touched)
            && !has_new_entries(&state)
        {
            return;
        }
        let state = &mut *self.write();
        if has_new_entries(state) {
            let (found, folders) = super::named(&self.definition);
            state.folders = folders.into_iter().map(|path| (path.clone(), Stat::of(&path))).collect();
            for (name, (path, _)) in found {
                state.files.entry(name).or_insert_with(|| File::new(path, Role::Argument, None, None));
            }
        }
        let generation = state.generation + 1;
        for file in state.files.values_mut().filter(|file| file.was_touched()) {
            if file.hash.is_none() {
                (file.role, state.revision) = (Role::Output, state.revision + 1);
                continue;
            }
            let read = |file: &File| files::hash(&file.path).ok().unzip();
            let mut now = read(file);
            if now.0 != file.hash && file.role >= Role::Unchanged && state.generation < generation {
                thread::sleep(SAVING);
                now = read(file);
            }
            (file.is_edited, file.stat, file.changed_in) = (now.0 != file.hash, now.1, generation);
            file.role = if file.role == Role::Argument { Role::Suspect(generation) } else { file.role };
            state.generation = generation;
        }
    }

    fn turn_into_outputs(&self, is_output: impl Fn(&String, &File) -> bool) {
        let state = &mut *self.write();
        for (_, file) in state.files.iter_mut().filter(|(name, file)| is_output(name, file)) {
            (file.role, state.revision) = (Role::Output, state.revision + 1);
        }
    }

    fn names(&self, is_wanted: impl Fn(&File) -> bool) -> Vec<String> {
        self.read().files.iter().filter(|(_, file)| is_wanted(file)).map(|(name, _)| name.clone()).collect()
    }

    fn read(&self) -> RwLockReadGuard<'_, State> {
        self.state.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, State> {
        self.state.write().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Does a run between two looks at the files, and returns it with the files that changed under it.
/// `None` if an edit came before it.
///
/// If an input was saved meanwhile and has its old contents, the run is repeated once. It may have read an
/// edit that was undone.
pub fn supervise<T>(watches: &[&Watch], run: impl Fn() -> T) -> Option<(T, Vec<String>)> {
    let attempt = || {
        let starts: Vec<u64> = watches.iter().map(|watch| watch.begin()).collect::<Option<_>>()?;
        let result = run();
        Some((result, Vec::from_iter(watches.iter().zip(starts).flat_map(|(watch, start)| watch.end(start)))))
    };
    let unsettled = || {
        let is_unsettled =
            |file: &File| file.is_watched() && file.is_edited || matches!(file.role, Role::Suspect(_));
        Vec::from_iter(watches.iter().flat_map(|watch| watch.names(is_unsettled)))
    };
    let (result, changed) = attempt()?;
    if changed.is_empty() || !unsettled().is_empty() || interrupt::requested() {
        return Some((result, changed));
    }
    attempt().map(|(result, _)| (result, unsettled()))
}
