//! Replaces a file in one step.

use std::{
    fs,
    io::{self, Write},
    path::Path,
};

use crate::{Error, Result};

/// Writes beside `path` and renames, so that a reader or a kill meets the old file or the new one.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    write(path, bytes).map_err(|cause| Error::io("write", path, cause))
}

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    // A plain `create` leaves the permissions to the umask, so that the file can be shared.
    let mut draft =
        tempfile::Builder::new().prefix(".repro-draft").make_in(folder, |path| fs::File::create_new(path))?;
    draft.write_all(bytes)?;
    draft.as_file().sync_data()?;
    Ok(draft.persist(path).map(drop)?)
}
