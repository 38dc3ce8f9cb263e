//! Hashes files and lists folders.

use std::{
    collections::{BTreeMap, VecDeque},
    ffi::OsString,
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
    time::{Duration, SystemTime},
};

use sha2::{Digest, Sha256};

use crate::{Error, Result};

/// What building or running a program leaves among its sources.
pub const BY_PRODUCTS: [&str; 3] = ["__pycache__", "node_modules", "target"];
const SOURCE_ENDINGS: &str = "bash c cc class cpp cs cu cxx f f90 gms go h hpp hs jar java jl js kt lua m mod mzn \
                              pl py pyx r rb rs scala sh so ts";
/// Bounds on the search for neighbours, since a spec may lie in a home folder.
const MAX_DEPTH: usize = 3;
const MAX_FOLDERS: usize = 200;
const MAX_NEIGHBOURS: usize = 500;

/// What changes whenever a file is written or replaced.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stat {
    pub modified: Option<SystemTime>,
    length: u64,
    /// The inode and the time of its last change, which `cp -p` and `mv` cannot set back.
    inode: (u64, i64, i64),
}

impl Stat {
    pub fn of(path: &Path) -> Option<Self> {
        let file = fs::metadata(path).ok()?;
        #[cfg(unix)]
        let inode = {
            use std::os::unix::fs::MetadataExt;
            (file.ino(), file.ctime(), file.ctime_nsec())
        };
        #[cfg(not(unix))]
        let inode = Default::default();
        Some(Self { modified: file.modified().ok(), length: file.len(), inode })
    }

    /// Whether another edit could still give the file the same time, on a system that keeps times coarsely.
    pub fn is_young(&self) -> bool {
        const COARSEST_TIME: Duration = Duration::from_secs(2);
        self.modified.and_then(|time| time.elapsed().ok()).is_none_or(|age| age <= COARSEST_TIME)
    }
}

pub fn unreadable(path: &Path, cause: io::Error) -> Error {
    Error::input(format!("cannot be read: {cause}")).at(path.strip_prefix(".").unwrap_or(path).display())
}

pub fn sha256(path: &Path) -> Result<[u8; 32]> {
    let mut contents = Sha256::new();
    File::open(path)
        .and_then(|mut file| io::copy(&mut file, &mut contents))
        .map_err(|cause| unreadable(path, cause))?;
    Ok(contents.finalize().into())
}

/// The start of a file's SHA-256, and its state just before it was read.
pub fn hash(path: &Path) -> Result<(String, Stat)> {
    static KNOWN: Mutex<BTreeMap<PathBuf, (String, Stat)>> = Mutex::new(BTreeMap::new());
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let stat = Stat::of(path).ok_or_else(|| unreadable(path, io::ErrorKind::NotFound.into()))?;
    if let Some(same) = known().get(path).filter(|(_, earlier)| *earlier == stat) {
        return Ok(same.clone());
    }
    let is_old = !stat.is_young();
    let hash: String = sha256(path)?[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    if is_old {
        known().insert(path.into(), (hash.clone(), stat));
    }
    Ok((hash, stat))
}

/// A neighbour's hash. For a large file its length and time stand in, since every command would read it.
pub fn version(path: &Path) -> Option<String> {
    const MAX_HASHED: u64 = 16 << 20;
    match Stat::of(path)? {
        Stat { length: ..=MAX_HASHED, .. } => Some(hash(path).ok()?.0),
        Stat { length, modified, .. } => {
            Some(format!("{length}@{}", modified?.duration_since(SystemTime::UNIX_EPOCH).ok()?.as_secs()))
        }
    }
}

pub fn is_source(path: &Path) -> bool {
    path.extension()
        .is_some_and(|ending| SOURCE_ENDINGS.split(' ').any(|known| ending.eq_ignore_ascii_case(known)))
}

/// The names in a folder, in order, and whether each is a folder. Hidden ones are left out.
pub fn visible(folder: &Path) -> Result<Vec<(OsString, bool)>> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut names = Vec::new();
    for entry in entries.map_err(|cause| unreadable(folder, cause))? {
        // A link to a folder is not followed, since it may lead in a circle.
        let (name, is_folder) = (entry.file_name(), entry.file_type().is_ok_and(|kind| kind.is_dir()));
        let is_hidden =
            name.as_encoded_bytes().starts_with(b".") || BY_PRODUCTS.iter().any(|known| name == *known);
        if !is_hidden && (is_folder || entry.path().is_file()) {
            names.push((name, is_folder));
        }
    }
    names.sort();
    Ok(names)
}

/// As [`visible`], without logs and folders of results, which change with every run.
pub fn entries(folder: &Path) -> Result<Vec<(OsString, bool)>> {
    let mut names = visible(folder)?;
    names.retain(|(name, is_folder)| match is_folder {
        true => !holds_results(&folder.join(name)),
        false => Path::new(name).extension().is_none_or(|ending| ending != "log"),
    });
    Ok(names)
}

fn holds_results(folder: &Path) -> bool {
    let mut names = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name());
    names.any(|name| name == "journal.jsonl" || name == crate::run::journal::OWNER)
}

/// The wanted files in `home` and a few levels below it, nearest first, by path from `folder`.
pub fn near(folder: &Path, home: &Path, is_wanted: fn(&Path) -> bool) -> Vec<PathBuf> {
    let (mut found, mut waiting) = (Vec::new(), VecDeque::from([(home.to_path_buf(), 0)]));
    for _ in 0..MAX_FOLDERS {
        let Some((next, depth)) = waiting.pop_front() else { break };
        let whole = Path::new(".").join(folder).join(&next);
        if ["pyvenv.cfg", "conda-meta"].iter().any(|mark| whole.join(mark).exists()) {
            continue;
        }
        for (name, is_folder) in entries(&whole).unwrap_or_default() {
            match is_folder {
                true => waiting.extend((depth < MAX_DEPTH).then(|| (next.join(name), depth + 1))),
                false => found.extend(Some(next.join(name)).filter(|path| is_wanted(path))),
            }
        }
    }
    found.truncate(MAX_NEIGHBOURS);
    found
}
