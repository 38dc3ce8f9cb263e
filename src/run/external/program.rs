//! An external program as a spec names it.

use std::{
    collections::BTreeMap,
    ops::Deref,
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, Ordering},
    },
};

use super::sources::{self, Watch, files::unreadable, listing::Folders, python};
use crate::{
    Result,
    model::source::without_dots,
    run::{dependencies::Dependencies, journal, lock},
    spec::{Programs, algorithms::Definition},
    study::manifest::ProgramFiles,
};

/// A definition with its files as they were when this process first read them.
pub struct Program {
    definition: Definition,
    pub watch: Watch,
    pub folders: Arc<Folders>,
    last_start: AtomicU64,
}

impl Program {
    /// Reads the program's files, and runs nothing. Equal definitions give one value, so that all
    /// plans of an invocation, such as the rounds of a tuning, run one version of the program.
    fn of(mut definition: Definition) -> Result<Arc<Self>> {
        static ALL: Mutex<BTreeMap<String, Arc<Program>>> = Mutex::new(BTreeMap::new());
        if !definition.is_inert {
            definition.place = place_of(&definition.folder)?;
        }
        let (mut all, key) = (lock(&ALL), format!("{definition:?}"));
        if let Some(known) = all.get(&key) {
            return Ok(Arc::clone(known));
        }
        let watch =
            if definition.is_inert { Watch::default() } else { Watch::of_program(definition.clone())? };
        let folders = Folders::of(&definition);
        let program = Arc::new(Self { definition, watch, folders, last_start: 0.into() });
        Ok(Arc::clone(all.entry(key).or_insert(program)))
    }

    /// It is inert unless it is one of `programs`.
    pub fn among(definition: Definition, programs: Programs, is_checker: bool) -> Result<Arc<Self>> {
        let inert = || Self::of(Definition { is_inert: true, ..definition.clone() });
        match programs {
            Programs::All => Self::of(definition),
            Programs::None => inert(),
            Programs::Checker if !is_checker => inert(),
            Programs::Checker | Programs::Present => Self::of(definition.clone()).or_else(|_| inert()),
        }
    }

    /// What its runs have used so far. `scorer` identifies the code that scores its solutions.
    pub fn dependencies(&self, scorer: &str) -> Dependencies {
        Dependencies {
            command: self.command.clone(),
            scorer: Some(scorer.into()),
            budget: self.budget,
            timeout: self.timeout.map(|timeout| timeout.as_secs_f64()),
            memory_mb: self.memory_mb,
            launch: self.launch.clone(),
            ..self.watch.used()
        }
    }

    /// The files and the software that its runs have used so far, for a manifest.
    pub fn files_used(&self) -> ProgramFiles {
        let Dependencies { code, environment, .. } = self.watch.used();
        let path = |name: &str| without_dots(&self.folder.join(name)).to_string_lossy().into_owned();
        let (tools, files): (Vec<_>, Vec<_>) =
            code.into_iter().partition(|(name, _)| self.watch.is_on_the_path(name));
        ProgramFiles {
            command: self.command.clone(),
            folder: path(""),
            files: files.into_iter().map(|(name, hash)| (path(&name), hash)).collect(),
            tools: tools.into_iter().map(|(name, _)| name).collect(),
            software: environment
                .iter()
                .filter_map(|(name, version)| python::release(name, version))
                .collect(),
        }
    }

    pub fn note_start(&self) {
        self.last_start.store(journal::unique_time(), Ordering::Relaxed);
    }

    /// When this command last started it, in microseconds since 1970.
    pub fn last_start(&self) -> Option<u64> {
        Some(self.last_start.load(Ordering::Relaxed)).filter(|&time| time > 0)
    }

    /// Whether its command starts Python, and yet no report of loaded modules has come.
    pub fn is_unreported_python(&self) -> bool {
        // A wrapper that sets this variable hides the start-up file.
        let sets_path = |word: &String| {
            let path = self.place.join(word);
            path.metadata().is_ok_and(|file| file.is_file() && file.len() < 1 << 16)
                && std::fs::read_to_string(path).is_ok_and(|script| script.contains("PYTHONPATH="))
        };

        let pieces = self.command.iter().flat_map(|word| sources::pieces(word));
        let starts_python = pieces.filter_map(|piece| piece.rsplit('/').next()).any(python::is_interpreter);
        (starts_python || self.command.iter().take(2).any(sets_path))
            && self.watch.used().environment.is_empty()
    }
}

/// A folder as a real, absolute path.
pub fn place_of(folder: &Path) -> Result<PathBuf> {
    Path::new(".").join(folder).canonicalize().map_err(|cause| unreadable(folder, cause))
}

impl Deref for Program {
    type Target = Definition;

    fn deref(&self) -> &Definition {
        &self.definition
    }
}
