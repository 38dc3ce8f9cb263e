//! Hashes files and walks folders.

use std::{
    collections::{BTreeMap, HashSet, VecDeque},
    fs, io,
    path::{Component, Path, PathBuf},
    sync::Mutex,
    time::{Duration, SystemTime},
};

use crate::{Error, Result, run::lock, study::manifest::sha256};

/// The hexadecimal digits that are kept of a file's SHA-256.
pub const HASH_DIGITS: usize = 16;

/// What changes whenever a file is written or replaced.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stat {
    pub modified: SystemTime,
    pub length: u64,
    /// When its inode last changed, in nanoseconds since 1970. `cp -p` and `touch` cannot set this back.
    pub changed: i64,
    pub is_file: bool,
}

impl Stat {
    pub fn of(path: &Path) -> Option<Self> {
        let file = fs::metadata(path).ok()?;
        #[cfg(unix)]
        let changed = {
            use std::os::unix::fs::MetadataExt;
            file.ctime() * 1_000_000_000 + file.ctime_nsec()
        };
        #[cfg(not(unix))]
        let changed = 0;
        Some(Self { modified: file.modified().ok()?, length: file.len(), changed, is_file: file.is_file() })
    }

    /// `None` for a folder, a pipe or a device too.
    pub fn of_file(path: &Path) -> Option<Self> {
        Self::of(path).filter(|stat| stat.is_file)
    }
}

pub fn unreadable(path: &Path, cause: io::Error) -> Error {
    Error::input(format!("cannot be read: {cause}")).at(path.strip_prefix(".").unwrap_or(path).display())
}

/// The start of a file's SHA-256, and its state just before it was read.
pub fn hash(path: &Path) -> Result<(String, Stat)> {
    /// Some file systems keep times so coarsely that two edits within this span get the same one.
    const COARSEST_TIME: Duration = Duration::from_secs(2);
    static KNOWN: Mutex<BTreeMap<PathBuf, (String, Stat)>> = Mutex::new(BTreeMap::new());
    let stat = Stat::of_file(path).ok_or_else(|| unreadable(path, io::ErrorKind::NotFound.into()))?;
    if let Some(same) = lock(&KNOWN).get(path).filter(|(_, earlier)| *earlier == stat) {
        return Ok(same.clone());
    }
    let is_old = stat.modified.elapsed().is_ok_and(|age| age > COARSEST_TIME);
    let hash = sha256(path).map_err(|cause| unreadable(path, cause))?[..HASH_DIGITS].to_string();
    if is_old {
        lock(&KNOWN).insert(path.into(), (hash.clone(), stat));
    }
    Ok((hash, stat))
}

/// The name of `path` as seen from `folder`, which is absolute. A relative name survives a copy of the project.
pub fn name_in(folder: &Path, path: &Path) -> String {
    let shared = folder.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let parts: Vec<Component> = match shared {
        0 | 1 => path.components().filter(|part| *part != Component::CurDir).collect(),
        _ => up.chain(path.components().skip(shared)).collect(),
    };
    PathBuf::from_iter(parts).to_string_lossy().into()
}

/// Paths from the folder in which the walk began.
#[derive(Default)]
pub struct Walk {
    pub files: Vec<PathBuf>,
    pub folders: Vec<PathBuf>,
    /// Whether a folder was left out because of the limit.
    pub is_partial: bool,
}

/// Finds up to `limit` files and folders below `roots`, nearest first. It follows links, and enters no folder
/// twice. `is_wanted` is given each whole path, and whether that is a folder.
pub fn walk(base: &Path, roots: &[PathBuf], mut limit: usize, is_wanted: fn(&Path, bool) -> bool) -> Walk {
    let (mut found, mut seen) = (Walk::default(), HashSet::new());
    let mut waiting = VecDeque::from(roots.to_vec());
    while let Some(folder) = waiting.pop_front() {
        if !base.join(&folder).canonicalize().is_ok_and(|real| seen.insert(real)) {
            continue;
        }
        let entries = fs::read_dir(base.join(&folder)).into_iter().flatten().flatten();
        let mut names = Vec::from_iter(entries.take(limit.saturating_add(1)).map(|entry| entry.file_name()));
        if names.len() > limit {
            found.is_partial = true;
            continue;
        }
        limit -= names.len();
        names.sort();
        for path in names.into_iter().map(|name| folder.join(name)) {
            let whole = base.join(&path);
            match whole.metadata() {
                Ok(file) if file.is_dir() && is_wanted(&whole, true) => waiting.push_back(path),
                Ok(file) if file.is_file() && is_wanted(&whole, false) => found.files.push(path),
                _ => {}
            }
        }
        found.folders.push(folder);
    }
    found
}
