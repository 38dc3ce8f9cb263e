//! When a folder last used each version of its algorithms.
//!
//! The runs' own times do not tell: after an edit is undone, the older runs are the ones in use.

use std::{cmp::Reverse, collections::HashMap, fs, path::Path};

use super::{fresh, replace};
use crate::Result;

const FILE: &str = ".repro-usage";
const MAX_VERSIONS: usize = 1000;

/// The time of the last use, by the id of the dependencies.
pub fn read(folder: &Path) -> HashMap<u64, u64> {
    let stored = fs::read(folder.join(FILE))
        .ok()
        .and_then(|json| serde_json::from_slice::<Vec<(u64, u64)>>(&json).ok());
    stored.unwrap_or_default().into_iter().collect()
}

pub fn note(folder: &Path, ids: impl IntoIterator<Item = u64>) -> Result<()> {
    let (mut times, now) = (read(folder), fresh::now());
    times.extend(ids.into_iter().map(|id| (id, now)));
    let mut latest = Vec::from_iter(times);
    latest.sort_by_key(|&(id, time)| (Reverse(time), id));
    latest.truncate(MAX_VERSIONS);
    replace(&folder.join(FILE), |file| Ok(serde_json::to_writer(file, &latest)?))
}
