//! Where input comes from: the disk or the binary itself. Every read is hashed, for the journal.

pub(crate) mod catalogue;
mod embedded;
pub(crate) mod search;
mod tables;
mod workbook;

use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use include_dir::DirEntry;

pub(crate) use self::embedded::without_dots;
use crate::{
    Error, Result, Text,
    formats::{self, workbook::Workbook},
    text::hash,
};

/// A file or folder to read an instance from.
#[derive(Debug, Clone)]
pub struct Source {
    path: PathBuf,
    bundled: bool,
    /// The SHA-256 of every file read through this source or one joined to it.
    reads: Arc<Mutex<BTreeMap<String, String>>>,
}

impl Source {
    pub(crate) fn disk(path: impl Into<PathBuf>) -> Self {
        Self { path: search::confined(path.into()), bundled: false, reads: Arc::default() }
    }

    /// A path under the embedded `data/` or `experiments/`.
    pub(crate) fn bundled(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), bundled: true, reads: Arc::default() }
    }

    /// The file or folder `name` in this folder, or the sheet of that name in this workbook. Letter case matters only if it has to.
    pub fn join(&self, name: &str) -> Self {
        if self.bundled {
            return self.at(without_dots(&self.path.join(name)));
        }
        let joined = self.at(search::confined(self.path.join(name)));
        if joined.exists() {
            return joined;
        }
        let twin = self.children().into_iter().find(|child| child.file_name().eq_ignore_ascii_case(name));
        twin.unwrap_or(joined)
    }

    /// Another path, with the same record of reads.
    fn at(&self, path: PathBuf) -> Self {
        Self { path, bundled: self.bundled, reads: Arc::clone(&self.reads) }
    }

    /// Whether there is such a file or folder.
    pub fn exists(&self) -> bool {
        match self.workbook() {
            Some(file) => workbook::find(&file.sheet_names(), &self.file_name()).is_some(),
            None if self.bundled => embedded::entry(&self.path).is_some(),
            None => self.path.exists() || self.numbered_table().is_some(),
        }
    }

    /// Whether this is a folder.
    pub fn is_folder(&self) -> bool {
        if self.bundled {
            matches!(embedded::entry(&self.path), Some(DirEntry::Dir(_)))
        } else {
            self.path.is_dir()
        }
    }

    /// Reads the file, unpacking gzip and decoding its text encoding. A workbook gives its first sheet, as CSV.
    pub fn read(&self) -> Result<Text> {
        if let Some((file, number)) = self.numbered_table() {
            return Ok(file.read()?.with_part(number));
        }
        match self.workbook() {
            Some(file) => file.read_file(Some(&self.file_name())),
            None => self.read_file(None),
        }
    }

    fn read_file(&self, sheet: Option<&str>) -> Result<Text> {
        let name = self.to_string();
        let bytes = match (self.bundled, embedded::entry(&self.path)) {
            (true, Some(DirEntry::File(file))) => file.contents().to_vec(),
            (true, _) => return Err(Error::input("no such bundled file").at(name)),
            (false, _) => formats::read_bytes(&self.path)?,
        };
        self.note_read(hash::of(&bytes));
        match Workbook::open(&bytes).map_err(|error| error.at(&name))? {
            Some(book) => workbook::read(self, &book, sheet).map_err(|error| error.at(&name)),
            None => Text::decode(name, bytes),
        }
    }

    /// This file, the workbook of this sheet, or every file in this folder.
    pub(crate) fn files(&self) -> Vec<Self> {
        if !self.is_folder() {
            return vec![self.workbook().unwrap_or_else(|| self.clone())];
        }
        let real = |path: &Path| path.canonicalize().ok();
        // A link may lead back to a folder that holds it.
        let is_circle = |child: &Self| {
            child.path.is_symlink() && self.path.ancestors().any(|above| real(above) == real(&child.path))
        };
        let is_wanted = |child: &Self| {
            if child.is_folder() { !is_circle(child) } else { child.bundled || child.path.is_file() }
        };
        self.children().into_iter().filter(is_wanted).flat_map(|child| child.files()).collect()
    }

    pub(crate) fn open(&self) -> io::Result<Box<dyn io::Read>> {
        match (self.bundled, embedded::entry(&self.path)) {
            (true, Some(DirEntry::File(file))) => Ok(Box::new(file.contents())),
            (true, _) => Err(io::ErrorKind::NotFound.into()),
            (false, _) => Ok(Box::new(fs::File::open(&self.path)?)),
        }
    }

    /// Notes the hash of each of its [files](Self::files), without decoding it.
    pub(crate) fn hash(&self) -> Result<()> {
        for file in self.files() {
            let digest = file.open().and_then(|mut bytes| hash::read(&mut bytes));
            let digest =
                digest.map_err(|cause| Error::input(format!("cannot be read: {cause}")).at(&file))?;
            file.note_read(hash::hex(&digest));
        }
        Ok(())
    }

    fn note_read(&self, hash: String) {
        self.reads.lock().expect("no reader panics").insert(self.to_string(), hash);
    }

    /// The last part of the path, with its extension.
    pub fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Whether this is a folder, or a workbook with a sheet that goes by one of `names`.
    pub(crate) fn has_tables(&self, names: &[&str]) -> bool {
        self.is_folder() || (self.is_workbook() && !self.table(names).is_ok_and(|table| !table.exists()))
    }

    pub(crate) fn is_bundled(&self) -> bool {
        self.bundled
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn absolute_path(&self) -> Result<PathBuf> {
        std::path::absolute(&self.path).map_err(|cause| Error::io("find", &self.path, cause))
    }

    /// The folder that holds this one, with a record of reads of its own.
    pub(crate) fn parent(&self) -> Self {
        Self { path: self.path.parent().unwrap_or(Path::new("")).into(), ..self.untracked() }
    }

    /// The same place, with an empty record of reads.
    pub(crate) fn untracked(&self) -> Self {
        Self { reads: Arc::default(), ..self.clone() }
    }

    /// SHA-256 by file, for everything read so far.
    pub(crate) fn reads(&self) -> BTreeMap<String, String> {
        self.reads.lock().expect("no reader panics").clone()
    }

    /// What this folder holds, in name order.
    pub(crate) fn children(&self) -> Vec<Self> {
        let mut paths: Vec<PathBuf> = if self.bundled {
            embedded::children(&self.path)
        } else if self.is_workbook() {
            let sheets = self.sheet_names().into_iter().map(|name| self.path.join(name));
            sheets.filter(|path| path.parent() == Some(&self.path)).collect()
        } else {
            let entries = fs::read_dir(Path::new(".").join(&self.path)).into_iter().flatten().flatten();
            entries.map(|entry| self.path.join(entry.file_name())).collect()
        };
        paths.sort();
        paths.into_iter().map(|path| self.at(path)).collect()
    }
}

impl std::fmt::Display for Source {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.path.display().fmt(f)
    }
}
