//! Keeps Python from running old bytecode in place of a watched module.
//!
//! Python takes bytecode as current if the source has the same length and second as when it was compiled.

use std::{env, fs, io, os::unix::fs::MetadataExt, path::Path};

use super::Program;

/// Covers coarse file times, and an edit while the module was being compiled.
const MARGIN_SECONDS: i64 = 2;

/// Removes the bytecode of each watched module, unless it was written well after the source's last change.
/// Says whether none that is in doubt remains.
pub fn remove_doubtful(program: &Program) -> bool {
    let sources = program.watch.sources.files.keys().filter(|name| name.ends_with(".py"));
    let failures =
        sources.filter(|name| remove_for(&Path::new(".").join(&program.folder).join(name)) == Some(false));
    failures.count() == 0
}

fn remove_for(source: &Path) -> Option<bool> {
    // Unlike the time of modification, `touch` and `cp -p` cannot set this back.
    let changed = fs::metadata(source).ok()?.ctime();
    let (folder, module) = (source.parent()?, source.file_stem()?.to_str()?);
    let cache = match env::var_os("PYTHONPYCACHEPREFIX").filter(|prefix| !prefix.is_empty()) {
        Some(prefix) => Path::new(&prefix).join(folder.canonicalize().ok()?.strip_prefix("/").ok()?),
        None => folder.join("__pycache__"),
    };
    let is_doubtful = |file: &fs::DirEntry| {
        let name = file.file_name().to_string_lossy().into_owned();
        name.split('.').next() == Some(module)
            && name.ends_with(".pyc")
            && file.metadata().is_ok_and(|bytecode| bytecode.mtime() <= changed + MARGIN_SECONDS)
    };
    let mut doubtful = fs::read_dir(cache).ok()?.flatten().filter(is_doubtful);
    Some(doubtful.all(|file| {
        fs::remove_file(file.path()).err().is_none_or(|cause| cause.kind() == io::ErrorKind::NotFound)
    }))
}
