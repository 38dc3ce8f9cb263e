//! Keeps a command from writing over a file that it reads.
//!
//! Only a problem's reader knows which files belong to an instance, so the check is made as each is opened.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Mutex,
};

use crate::{Error, Result};

static OUTPUTS: Mutex<Vec<(&str, PathBuf)>> = Mutex::new(Vec::new());

/// Declares that `flag` is going to write `path`.
pub fn declare(flag: &'static str, path: Option<&Path>) {
    OUTPUTS.lock().expect("no reader panics").extend(path.map(|path| (flag, path.into())));
}

pub(super) fn check_input(path: &Path) -> Result<()> {
    let outputs = OUTPUTS.lock().expect("no reader panics");
    let is_input = |output: &Path| identity(output).is_some_and(|file| Some(file) == identity(path));
    outputs.iter().find(|(_, output)| is_input(output)).map_or(Ok(()), |(flag, _)| {
        Err(Error::input(format!("`{flag}` would overwrite this input file: give the output another name")))
    })
}

/// Equal for all names of one file, links included.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(path).ok()
}
