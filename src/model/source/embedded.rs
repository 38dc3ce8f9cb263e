//! The folders `data/` and `experiments/`, which are compiled into the binary.

use std::path::{Component, Path, PathBuf};

use include_dir::{Dir, DirEntry, include_dir};

static DATA: Dir = include_dir!("$CARGO_MANIFEST_DIR/data");
static EXPERIMENTS: Dir = include_dir!("$CARGO_MANIFEST_DIR/experiments");

pub fn entry(path: &Path) -> Option<&'static DirEntry<'static>> {
    [("data", &DATA), ("experiments", &EXPERIMENTS)]
        .into_iter()
        .find_map(|(root, folder)| folder.get_entry(path.strip_prefix(root).ok()?))
}

/// The paths of what a folder holds.
pub fn children(folder: &Path) -> Vec<PathBuf> {
    let entries = match (entry(folder), folder.to_str()) {
        (Some(DirEntry::Dir(folder)), _) => folder.entries(),
        (_, Some("experiments")) => EXPERIMENTS.entries(),
        _ => &[],
    };
    entries.iter().filter_map(|entry| Some(folder.join(entry.path().file_name()?))).collect()
}

/// Resolves `.` and `..`, which no file system does for embedded files.
pub fn without_dots(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir if resolved.has_root() || resolved.file_name().is_some() => {
                _ = resolved.pop()
            }
            Component::CurDir => {}
            other => resolved.push(other),
        }
    }
    resolved
}
