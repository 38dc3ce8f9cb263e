//! What a journal needs to know beside its runs. Each journal has one hidden file for this.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{Journal, entries_of, files_in, remove_file, unique_time};
use crate::{
    Result,
    formats::replace,
    run::{external::sources::listing::Listing, released::Release},
};

pub const FILE: &str = ".repro-notes";
const VERSION: u32 = 1;
const MAX_USED: usize = 1000;
/// If the listings name more files than this, the oldest that no present run refers to are dropped.
const MAX_LISTED: usize = 50_000;

/// This is the stored form too: see docs/reference/stored-runs.md before changing it.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Notes {
    version: u32,
    pub fresh: BTreeSet<Fresh>,
    /// When each id of dependencies was last used. After an edit is undone, these are not the latest runs.
    pub used: BTreeMap<u64, u64>,
    pub listings: BTreeMap<u64, Listing>,
    /// The arguments that a program writes, by a hash of its command.
    pub outputs: BTreeMap<u64, BTreeSet<String>>,
    pub release: Option<Release>,
    /// A hash of the spec and the code that the folder's robustness study tested.
    pub tested: Option<u64>,
}

/// The mark of `--fresh`, which keeps older runs from coming back from other journals.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Fresh {
    /// Runs that ended before it do not count.
    pub time: u64,
    /// The seeds of a shard's runs. `None` stands for all runs.
    pub seeds: Option<BTreeSet<u64>>,
}

impl Fresh {
    /// It is later than all marks in the folder, even if another machine's clock made them.
    pub fn now(folder: &Path, seeds: Option<BTreeSet<u64>>) -> Self {
        let latest = Notes::of(folder).fresh.last().map_or(0, |mark| mark.time);
        Self { time: unique_time().max(latest + 1), seeds }
    }
}

impl Notes {
    /// The notes of all journals in a folder, with those that release 0.2.0 kept in files of their own.
    pub fn of(folder: &Path) -> Self {
        let used: Option<Vec<(u64, u64)>> = read(&folder.join(".repro-usage"));
        let mut all = Self {
            version: VERSION,
            fresh: entries_of(folder, ".repro-fresh-").iter().filter_map(|path| read(path)).collect(),
            used: used.into_iter().flatten().collect(),
            ..Self::default()
        };
        for notes in entries_of(folder, FILE).iter().filter_map(|path| read::<Self>(path)) {
            all.fresh.extend(notes.fresh);
            all.listings.extend(notes.listings);
            all.tested = all.tested.or(notes.tested);
            all.release = all.release.into_iter().chain(notes.release).min_by_key(|release| release.time);
            for (id, time) in notes.used {
                all.used.entry(id).and_modify(|known| *known = time.max(*known)).or_insert(time);
            }
            for (command, names) in notes.outputs {
                all.outputs.entry(command).or_default().extend(names);
            }
        }
        all.release.get_or_insert_with(|| Release::of(folder));
        all
    }

    /// Bounds their size, but keeps the listings `in_use`.
    pub fn trim(&mut self, in_use: &BTreeSet<u64>) {
        let mut latest = Vec::from_iter(std::mem::take(&mut self.used));
        latest.sort_by_key(|&(_, time)| Reverse(time));
        self.used = latest.into_iter().take(MAX_USED).collect();
        let mut listed: usize = self.listings.values().map(|listing| listing.files.len()).sum();
        self.listings.retain(|id, listing| {
            let stays = listed <= MAX_LISTED || in_use.contains(id);
            listed -= if stays { 0 } else { listing.files.len() };
            stays
        });
    }
}

impl Journal {
    pub fn notes(&self) -> Notes {
        read(&self.notes).unwrap_or_default()
    }

    /// Rules out all earlier runs, and deletes the folder's journals and the notes of its shards.
    pub fn start_afresh(&self) -> Result<()> {
        let mark = Fresh::now(&self.folder, None);
        self.update_notes(|notes| (notes.fresh, notes.outputs) = ([mark].into(), BTreeMap::new()))?;
        let outdated = [files_in(&self.folder), entries_of(&self.folder, &format!("{FILE}-"))];
        outdated.iter().flatten().try_for_each(|path| remove_file(path))
    }

    /// Changes this journal's own notes. The first call also notes what an earlier release left in the folder.
    pub fn update_notes(&self, change: impl FnOnce(&mut Notes)) -> Result<()> {
        let before = self.notes();
        let mut notes = Notes { version: VERSION, ..before.clone() };
        notes.release = notes.release.or_else(|| Notes::of(&self.folder).release);
        change(&mut notes);
        if notes == before {
            return Ok(());
        }
        replace(&self.notes, &serde_json::to_vec(&notes).expect("notes are JSON"))
    }
}

pub fn read<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}
