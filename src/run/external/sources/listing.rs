//! The state of every file in a program's folder, watched or not.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
    sync::{Arc, Mutex, OnceLock},
};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::files::{self, Stat};
use crate::{
    run::{dependencies::Versions, journal, lock},
    spec::algorithms::Definition,
    text::EXPORT_LISTING,
};

/// A spec may lie in a home folder, and every command looks at all of these.
pub const MAX_FILES: usize = 20_000;
/// A larger file is known by its length and time.
const MAX_HASHED_BYTES: u64 = 128 << 10;

/// This is the stored form too: see docs/reference/stored-runs.md before changing it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Listing {
    /// As they were before the runs. Those in `written` are as the runs left them.
    pub files: Versions,
    /// The files that changed while the runs went on.
    pub written: BTreeSet<String>,
    /// When the runs ended, in microseconds since 1970.
    pub ended: u64,
    /// Whether there were more than [`MAX_FILES`].
    pub is_partial: bool,
}

/// A program's own folder, and all folders that are listed for it.
type Roots = (PathBuf, Vec<PathBuf>);

/// The folders of a program. Programs with the same folders share one.
pub struct Folders {
    /// When this command first asked for them, in microseconds since 1970.
    pub id: u64,
    pub place: PathBuf,
    roots: Vec<PathBuf>,
    before: OnceLock<Listing>,
}

impl Folders {
    pub fn of(definition: &Definition) -> Arc<Self> {
        static ALL: Mutex<BTreeMap<Roots, Arc<Folders>>> = Mutex::new(BTreeMap::new());
        let mut all = lock(&ALL);
        let known = all.entry((definition.place.clone(), roots(definition)));
        Arc::clone(known.or_insert_with_key(|(place, roots)| {
            let (place, roots) = (place.clone(), roots.clone());
            Arc::new(Self { id: journal::unique_time(), place, roots, before: OnceLock::new() })
        }))
    }

    /// The files as they were before this command's first run.
    pub fn before(&self) -> &Listing {
        self.before.get_or_init(|| self.list())
    }

    pub fn list(&self) -> Listing {
        let found = files::walk(&self.place, &self.roots, MAX_FILES, is_listed);
        let entry =
            |name: &PathBuf| Some((files::name_in(&self.place, name), version(&self.place.join(name))?));
        let files = found.files.par_iter().filter_map(entry).collect();
        Listing { files, is_partial: found.is_partial, ..Listing::default() }
    }
}

/// The program's folder, the folders under `files`, and those of its checker, its executable and its script.
pub(super) fn roots(definition: &Definition) -> Vec<PathBuf> {
    let Definition { command, place, files, checker_place, .. } = definition;
    let own = command.iter().take(2).map(Path::new).filter(|file| place.join(file).is_file());
    let own = own.filter(|file| file.is_relative()).filter_map(Path::parent).map(PathBuf::from);
    let checker = checker_place.iter().map(|other| PathBuf::from(files::name_in(place, other)));
    let others = own.chain(files.iter().map(PathBuf::from)).chain(checker);
    let outside = others.filter(|folder| folder.starts_with("..") || folder.is_absolute());
    [PathBuf::new()].into_iter().chain(outside).collect()
}

/// Whether `repro export` has written this file, or it is the list of such files.
fn lists_export(path: &Path, name: &str) -> bool {
    let listing = || std::fs::read_to_string(path.with_file_name(EXPORT_LISTING));
    name == EXPORT_LISTING || listing().is_ok_and(|json| json.contains(&format!("\"{name}\"")))
}

/// Leaves out results, exports, Git's own files, Python environments, and what tools have marked as their caches.
pub fn is_listed(path: &Path, is_folder: bool) -> bool {
    let is_marked =
        || ["CACHEDIR.TAG", "pyvenv.cfg", "conda-meta"].iter().any(|mark| path.join(mark).exists());
    let is_named = [".git", "__pycache__"].iter().any(|name| path.ends_with(name));
    let is_exported = || {
        let has_ending = path.extension().is_none_or(|own| own == "tex" || own == "pdf");
        has_ending
            && path.file_name().and_then(|name| name.to_str()).is_some_and(|name| lists_export(path, name))
    };
    !if is_folder { is_named || is_marked() || journal::is_result_folder(path) } else { is_exported() }
}

fn version(path: &Path) -> Option<String> {
    match Stat::of(path)? {
        // Some files of the system claim to be empty, and never end when they are read.
        Stat { length: 0, .. } => Some("empty".into()),
        Stat { length: ..=MAX_HASHED_BYTES, .. } => Some(files::hash(path).ok()?.0),
        Stat { length, changed, .. } => Some(format!("{length}@{changed}")),
    }
}
