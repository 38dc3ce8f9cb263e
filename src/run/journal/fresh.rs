//! The mark that `--fresh` leaves in a folder, so that no older run comes back from another journal.

use std::{
    collections::HashSet,
    fs,
    path::{Path, PathBuf},
    time::SystemTime,
};

use serde::{Deserialize, Serialize};

use super::{entries_of, replace};
use crate::{Error, Result};

const PREFIX: &str = ".repro-fresh-";

#[derive(Serialize, Deserialize)]
pub struct Fresh {
    /// Runs that ended before it do not count.
    pub time: u64,
    /// The seeds of a shard's runs. `None` stands for all runs.
    pub seeds: Option<HashSet<u64>>,
}

impl Fresh {
    /// Marks `folder` now. A mark for all runs replaces the earlier ones.
    pub fn mark(folder: &Path, seeds: Option<HashSet<u64>>) -> Result<()> {
        let earlier = files(folder);
        let latest = Self::marks(folder).iter().map(|mark| mark.time).max().unwrap_or(0);
        let mark = Self { time: now().max(latest + 1), seeds };
        mark.save(folder)?;
        let mut replaced = earlier.iter().filter(|_| mark.seeds.is_none());
        replaced.try_for_each(|path| fs::remove_file(path).map_err(|cause| Error::io("remove", path, cause)))
    }

    pub fn save(&self, folder: &Path) -> Result<()> {
        // Shards that start together may read the same time.
        let shard = self.seeds.iter().flatten().min().map_or(String::new(), |seed| format!("-{seed}"));
        let path = folder.join(format!("{PREFIX}{}{shard}", self.time));
        replace(&path, |file| Ok(serde_json::to_writer(file, self)?))
    }

    pub fn marks(folder: &Path) -> Vec<Self> {
        files(folder).iter().filter_map(|path| serde_json::from_slice(&fs::read(path).ok()?).ok()).collect()
    }
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let mut paths = entries_of(folder);
    paths.retain(|path| {
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(PREFIX.as_bytes()))
    });
    paths
}

/// Microseconds since 1970.
pub fn now() -> u64 {
    microseconds(SystemTime::now())
}

pub fn microseconds(time: SystemTime) -> u64 {
    time.duration_since(SystemTime::UNIX_EPOCH).map_or(0, |since| since.as_micros() as u64)
}
