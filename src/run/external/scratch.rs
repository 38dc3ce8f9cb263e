//! A folder for the files of one run.

use std::{
    env, fs,
    path::{Path, PathBuf},
};

use tempfile::TempDir;

use super::output;
use crate::{Error, Result};

/// It is removed when it is dropped.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Result<Self> {
        let made =
            tempfile::Builder::new().prefix("repro-run-").disable_cleanup(output::is_shown()).tempdir();
        made.map(Self).map_err(|cause| Error::io("write to", &env::temp_dir(), cause))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<PathBuf> {
        let path = self.path(name);
        fs::write(&path, bytes).map_err(|cause| Error::io("write", &path, cause))?;
        Ok(path)
    }

    /// The file that a program wrote when it was given the path of `name`. Some programs add an
    /// extension, and some take it for a folder.
    pub fn written(&self, name: &str) -> Option<PathBuf> {
        let only = |folder: &Path, prefix: &str| {
            let entries = fs::read_dir(folder).ok()?.flatten();
            let mut files = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix));
            let file = files.next()?.path();
            (files.next().is_none() && file.is_file()).then_some(file)
        };
        let path = self.path(name);
        match path.metadata() {
            Ok(file) if file.is_dir() => only(&path, ""),
            // Reading a FIFO or a device would never end.
            Ok(file) => file.is_file().then_some(path),
            // A `.tmp` file is a draft that was never renamed.
            Err(_) => {
                only(self.0.path(), name).filter(|path| path.extension().is_none_or(|ending| ending != "tmp"))
            }
        }
    }
}
