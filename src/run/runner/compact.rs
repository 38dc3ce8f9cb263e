//! Rewrites a folder's journals as one, without the lines that no longer count.

use std::{
    collections::HashSet,
    fs::{self, File},
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
};

use super::{Runner, index::Index};
use crate::{
    Error, Result,
    run::{
        interrupt,
        journal::{self, Journal},
        plan::Plan,
    },
    text::count,
};

/// The lines and bytes of a folder's journals.
#[derive(Debug, Default)]
pub struct Size {
    pub lines: usize,
    pub bytes: u64,
}

impl Runner {
    /// Keeps a line for each run of `plans`. It also keeps all runs that have no newer version: with
    /// `prune`, only those that may be earlier versions of a missing run. Returns the size before and after.
    pub fn compact(&mut self, plans: &[&Plan], journal: &Journal, prune: bool) -> Result<[Size; 2]> {
        let folder = journal.folder();
        let paths = journal::files_in(folder);
        let shards = paths.iter().filter_map(|path| journal::shard_of(path));
        let _locks = shards
            .map(|shard| Journal::open(folder, Some(shard), self.notify))
            .collect::<Result<Vec<_>>>()?;
        paths.iter().try_for_each(|path| refuse_newer_format(path))?;
        let before = size(&paths)?;

        // A merge still needs the failures of the shards.
        self.accepts_failures = true;
        let wanted = self.register_at_home(plans);
        self.recall(&wanted, &paths, false)?;
        self.tell_adoptions();
        let is_complete = self.slots.iter().all(|slot| slot.get().is_some());
        let draft = journal.draft()?;
        let mut copied = HashSet::new();
        for path in &paths {
            let (mut index, mut outcome) = (Index::new(&wanted, path, self), Ok(()));
            journal::read(path, |entry| {
                let has_succeeded = |slot: usize| self.slots[slot].get().is_some_and(|record| record.is_ok());
                // The same run on other data may belong to another reading.
                let matches = index.matches(&entry, self);
                let is_replaced = matches.iter().any(|found| {
                    has_succeeded(found.slot)
                        && (entry.release.is_some() || entry.header.data == found.cell.data)
                });
                let is_planned = self.slot_of.contains_key(&entry.header.key.to_le_bytes());
                let may_be_wanted = matches.iter().any(|found| !has_succeeded(found.slot))
                    || entry.release.is_some() && matches.is_empty() && !is_complete;
                if outcome.is_ok()
                    && (!prune || may_be_wanted)
                    && !is_planned
                    && !is_replaced
                    && copied.insert((entry.header.key, entry.header.time))
                {
                    outcome =
                        draft.copy(&entry, self.dependencies.get(&entry.header.code).map(|known| &**known));
                }
            })?;
            outcome?;
        }
        if prune && !copied.is_empty() {
            self.warn(&format!(
                "not pruning {} from before an edit, which nothing has replaced yet. Run the spec first, with --keep if the edit is harmless",
                count(copied.len(), "run")
            ));
        }
        let mut held = vec![false; self.slots.len()];
        wanted.iter().try_for_each(|wanted| self.append(&draft, wanted, &mut held))?;
        interrupt::check()?;
        draft.replace(journal)?;
        for path in paths.iter().filter(|path| *path != journal.path()) {
            fs::remove_file(path).map_err(|cause| Error::io("remove", path, cause))?;
        }
        Ok([before, size(&[journal.path().into()])?])
    }
}

fn size(paths: &[PathBuf]) -> Result<Size> {
    let mut size = Size::default();
    for path in paths {
        let damaged = journal::read(path, |_| size.lines += 1)?;
        size.lines += damaged;
        size.bytes += path.metadata().map_or(0, |file| file.len());
    }
    Ok(size)
}

/// Such lines would count as damaged, and be lost.
fn refuse_newer_format(path: &Path) -> Result<()> {
    let failure = |cause| Error::io("read", path, cause);
    for line in BufReader::new(File::open(path).map_err(failure)?).split(b'\n') {
        if matches!(line.map_err(failure)?.strip_prefix(br#"{"v":"#), Some([b'3'..=b'9', ..])) {
            return Err(Error::input("a newer repro wrote to this journal: compact it with that one")
                .at(path.display()));
        }
    }
    Ok(())
}
