//! The one reader of folders of results. It needs nothing but their files.
//!
//! What a release did not store, its adapter works out. A folder of 0.1.0 goes through both adapters.

mod first_release;
mod second_release;
mod tables;

use std::{
    fs::{self, File},
    io::BufReader,
    path::{Path, PathBuf},
};

pub use self::tables::field;
use super::{
    index::{Index, StoredFigure},
    sorted,
};
use crate::{
    Error, Result,
    analysis::findings::{Caveat, Figure},
    model::record::Record,
    study::{
        Replicate,
        manifest::{self, Manifest},
        store::{self, StoredStudy},
    },
    text::natural_key,
};

/// A comparison lies three folders below the output folder; this leaves room for nested ones.
const MAX_DEPTH: usize = 6;

/// One spec's folder of results.
pub struct Stored {
    pub path: PathBuf,
    /// Its path in messages.
    pub shown: PathBuf,
    /// The folders that lead to it from where the search began.
    pub steps: Vec<String>,
    pub index: Index,
}

/// Every folder of results in and below `root`, in natural order. It is an error if there is none.
pub fn find(root: &Path) -> Result<Vec<Stored>> {
    let mut found = Vec::new();
    search(root, &[], &mut found)?;
    if found.is_empty() {
        return Err(
            Error::input("holds no results: make some with `repro run` or `repro all`").at(root.display())
        );
    }
    Ok(found)
}

fn search(path: &Path, steps: &[String], found: &mut Vec<Stored>) -> Result<()> {
    let entries = fs::read_dir(path)
        .and_then(Iterator::collect::<Result<Vec<_>, _>>)
        .map_err(|cause| unreadable(path, cause))?;
    found.extend(Stored::open(path)?.map(|stored| Stored { steps: steps.into(), ..stored }));
    let folders = entries.iter().filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
    let folders = folders.map(|entry| (entry.file_name().to_string_lossy().into_owned(), entry.path()));
    let folders = folders.filter(|(name, _)| !name.starts_with('.') && steps.len() < MAX_DEPTH);
    let folders = sorted(folders, |(name, _)| (natural_key(name), name.clone()));
    folders.into_iter().try_for_each(|(name, path)| search(&path, &[steps, &[name]].concat(), found))
}

fn unreadable(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::input(format!("cannot be read: {cause}")).at(path.display())
}

impl Stored {
    /// `None` if the folder holds no results.
    pub fn open(path: &Path) -> Result<Option<Self>> {
        let index = Index::read(path)?;
        Ok(index.map(|index| Self { path: path.into(), shown: path.into(), steps: Vec::new(), index }))
    }

    /// Whether a release after 0.2.0 wrote it.
    pub fn has_study(&self) -> bool {
        self.index.files.iter().any(|file| file == store::FILE)
    }

    /// `None` if the folder has none, as in a repository, or only one that is left from an earlier study.
    pub fn manifest(&self) -> Result<Option<Manifest>> {
        if !self.path.join(manifest::FILE).exists() {
            return Ok(None);
        }
        let manifest: Manifest = serde_json::from_slice(&self.bytes(manifest::FILE)?)
            .map_err(|cause| self.damaged(manifest::FILE, cause))?;
        Ok((!self.has_study() || manifest.vouches_for(&self.path, store::FILE)).then_some(manifest))
    }

    /// If `runs` is given and the folder has kept its runs, the cells get them, each passed through `runs`.
    pub fn study(&self, runs: Option<fn(Record) -> Record>) -> Result<StoredStudy> {
        if !self.has_study() {
            return second_release::study(self);
        }
        let mut stored =
            store::read(&self.bytes(store::FILE)?).map_err(|cause| self.damaged(store::FILE, cause))?;
        if let Some(keep) = runs
            && self.manifest_of_runs()?.is_some_and(|manifest| manifest.files.contains_key(store::RUNS))
        {
            let mut runs = vec![Vec::new(); stored.study.cells.len()];
            self.read_runs(store::RUNS, keep, |cell, run| runs.get_mut(cell?).map(|own| own.push(run)))?;
            stored.study.cells.iter_mut().zip(runs).for_each(|(cell, runs)| cell.runs = runs.into());
        }
        Ok(stored)
    }

    /// The manifest, if the folder has kept it and the study's runs. It is an error if any runs have changed since.
    pub fn manifest_of_runs(&self) -> Result<Option<Manifest>> {
        let Some(manifest) = self.manifest()?.filter(|_| self.has_study()) else { return Ok(None) };
        for name in
            [store::RUNS, store::FURTHER_RUNS].into_iter().filter(|name| self.has_kept(&manifest, name))
        {
            self.check_hash(&manifest, name)?;
        }
        let has_runs = self.has_kept(&manifest, store::RUNS) || !manifest.files.contains_key(store::RUNS);
        Ok(has_runs.then_some(manifest))
    }

    /// Whether the file was written with `manifest`, and is still there.
    pub fn has_kept(&self, manifest: &Manifest, name: &str) -> bool {
        manifest.files.contains_key(name) && self.path.join(name).exists()
    }

    pub fn check_hash(&self, manifest: &Manifest, name: &str) -> Result<()> {
        let damaged =
            || self.damaged(name, format!("it does not have the hash that {} lists", manifest::FILE));
        if manifest.vouches_for(&self.path, name) { Ok(()) } else { Err(damaged()) }
    }

    pub fn further_runs(&self) -> Result<Vec<Replicate>> {
        let mut runs = Vec::new();
        let add = |cell: Option<usize>, run| cell.is_none().then(|| runs.push(run));
        self.read_runs(store::FURTHER_RUNS, |record| record, add).map(|()| runs)
    }

    fn read_runs(
        &self,
        name: &str,
        keep: fn(Record) -> Record,
        add: impl FnMut(Option<usize>, Replicate) -> Option<()>,
    ) -> Result<()> {
        let read = File::open(self.path.join(name))
            .and_then(|file| store::read_runs(BufReader::new(file), keep, add));
        read.map_err(|cause| self.damaged(name, cause))
    }

    /// The caveats with their subjects, which are among the labels of `study`.
    pub fn caveats(&self, study: &StoredStudy) -> Vec<Caveat> {
        let mut caveats = self.index.caveats.clone();
        for caveat in caveats.iter_mut().filter(|caveat| caveat.subjects.is_empty()) {
            caveat.subjects = second_release::subjects(&caveat.subject, &study.study);
        }
        caveats
    }

    /// `None` if the folder does not tell how the figure was drawn.
    pub fn figure(&self, listed: &StoredFigure, study: &StoredStudy) -> Result<Option<Figure>> {
        match &listed.recipe {
            Some(recipe) => self.drawn(listed, recipe).map(Some),
            None => first_release::figure(self, listed, study),
        }
    }

    /// Such as `smclp/table5`.
    pub fn name(&self) -> String {
        if self.steps.is_empty() { self.index.invocation.spec.clone() } else { self.steps.join("/") }
    }

    pub fn shown(&self, file: &str) -> String {
        self.shown.join(file).display().to_string()
    }

    pub fn bytes(&self, file: &str) -> Result<Vec<u8>> {
        fs::read(self.path.join(file)).map_err(|cause| self.damaged(file, cause))
    }

    pub fn damaged(&self, file: &str, cause: impl std::fmt::Display) -> Error {
        let advice = format!("{cause}; `{}` writes it again", self.index.invocation.command_line());
        unreadable(&self.shown.join(file), advice)
    }
}
