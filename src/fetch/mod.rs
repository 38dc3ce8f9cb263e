//! Brings public benchmark instances into the user's cache.

mod download;
mod fingerprint;
mod network;

use std::path::PathBuf;

pub use download::{Client, Progress};
use fingerprint::fingerprint;
use indexmap::IndexSet;

pub use crate::model::source::catalogue::Entry;
use crate::{
    Error, Registry, Result, Source, Text,
    error::ErrorKind,
    model::{parameters::Assignments, source::search::cache_folder},
    spec::{Spec, node::Placed},
};

/// The names in `spec` that can be fetched and are not at hand.
pub fn missing(spec: &Spec, registry: &Registry) -> Result<IndexSet<String>> {
    let Some(problem) = spec.problem_entry(registry)? else { return Ok(IndexSet::new()) };
    let names = spec.parts.iter().flat_map(|part| &part.instances).map(|instance| &instance.name);
    let is_missing = |name: &&Placed<String>| {
        let opened = || problem.open(&name.value, &name.place.folder(), &Assignments::new());
        Entry::known(&name.value).is_some()
            && opened().is_err_and(|error| error.kind() == ErrorKind::MissingData)
    };
    Ok(names.filter(is_missing).map(|name| name.value.clone()).collect())
}

impl Entry {
    /// Where it lies in the cache.
    pub fn path(&self) -> Result<PathBuf> {
        let cache = cache_folder().ok_or_else(|| Error::input("there is no home folder: set REPRO_CACHE"))?;
        Ok(cache.join(self.library()).join(&self.file))
    }

    /// Whether the cache holds a sound copy.
    pub fn is_cached(&self) -> bool {
        self.path().and_then(|path| self.verify(&Source::disk(path).read()?)).is_ok()
    }

    /// Downloads and checks the file, and only then puts it in the cache.
    pub fn fetch(&self, client: &mut Client, mirror: Option<&str>, progress: Progress) -> Result<()> {
        let path = self.path()?;
        let mut download = || {
            let (url, bytes) = client.download(&self.address(mirror), &self.stem, progress)?;
            let text = Text::decode(url, bytes)?;
            self.verify(&text).map(|()| text)
        };
        let advice = format!("get {} another way, and save it as {}", self.file, path.display());
        let text = download().map_err(|error| Error::failure(format!("{error}\n  {advice}")))?;
        crate::formats::replace(&path, text.as_str().as_bytes())
    }

    fn verify(&self, text: &Text) -> Result<()> {
        if text.as_str().trim_start().starts_with('<') {
            return Err(Error::failure("this is a web page, not an instance").at(text.name()));
        }
        let (name, found) = (self.name(), fingerprint(text, self.kind)?);
        let Some(expected) = self.fingerprint.filter(|&expected| expected != found) else { return Ok(()) };
        let message =
            format!("this is not the {name} that we know: its fingerprint is {found}, not {expected}");
        Err(Error::failure(message).at(text.name()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[ignore = "needs the public benchmark files under REPRO_DATA"]
    fn the_catalogue_has_the_fingerprint_of_every_benchmark_file_at_hand() {
        let at_hand: Vec<_> =
            Entry::all().filter_map(|entry| Some((Source::search(&entry.file, &[])?, entry))).collect();
        assert!(!at_hand.is_empty());
        let mut corrections = String::new();
        for (source, entry) in at_hand {
            let found = fingerprint(&source.read().unwrap(), entry.kind).unwrap();
            if entry.fingerprint != Some(&found) {
                corrections += &format!("{},{found}\n", entry.file);
            }
        }
        assert!(corrections.is_empty(), "catalogue.csv should have:\n{corrections}");
    }
}
