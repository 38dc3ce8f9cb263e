//! Rewrites a folder's journals as one, without the lines that no longer count.

use std::{
    collections::HashSet,
    fs::File,
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    Runner,
    search::{Match, Search},
};
use crate::{
    Error, Result,
    run::{
        dependencies::Dependencies,
        interrupt,
        journal::{self, Entry, Journal, notes::Notes},
        plan::Plan,
    },
    text::{count, warning},
};

/// The lines and bytes of a folder's journals.
#[derive(Debug, Default)]
pub struct Size {
    pub lines: usize,
    pub bytes: u64,
}

/// Drops each line that a run of `plans` has replaced. With `prune`, it also drops those of other runs.
/// Returns the size before and after.
pub fn compact(plans: &[&Plan], journal: &Journal, prune: bool) -> Result<[Size; 2]> {
    let (folder, paths) = (journal.folder(), journal::files_in(journal.folder()));
    let shards = paths.iter().filter_map(|path| journal::shard_of(path));
    let shards = shards.map(|shard| Journal::open(folder, Some(shard))).collect::<Result<Vec<_>>>()?;
    paths.iter().try_for_each(|path| refuse_newer_format(path))?;
    let before = size(&paths)?;

    let mut runner = Runner::default();
    let wanted =
        Vec::from_iter(plans.iter().map(|plan| runner.slots.register(plan, journal.path().into(), None)));
    let mut search = Search::new(&wanted, &mut runner);
    search.read_own(&paths)?;
    let (draft, is_complete) = (journal.draft()?, search.slots.missing() == 0);
    let (mut copied, mut waiting, mut outcome) = (HashSet::new(), 0, Ok(()));
    for path in &paths {
        journal::read(path, |mut entry| {
            search.translate(&mut entry, path);
            let (header, slots, matches) = (entry.header, &search.slots, search.matches(&entry.header, path));
            let old = search.history.dependencies.get(&header.code).map(Arc::as_ref);
            let is_current = |found: &Match| {
                slots.get(found.slot).is_some_and(|now| (now.time, now.code) == (header.time, header.code))
            };
            let versions = Vec::from_iter(matches.iter().filter(|found| has_same_task(&entry, old, found)));
            let is_waiting = versions.iter().any(|found| slots.get(found.slot).is_none())
                || entry.release.is_some() && matches.is_empty() && !is_complete;
            let stays = matches.iter().any(is_current) || is_waiting || versions.is_empty() && !prune;
            if stays && outcome.is_ok() && copied.insert((header.key, header.time, header.code)) {
                waiting += usize::from(is_waiting && entry.succeeded());
                outcome = draft.copy(&entry, old);
            }
        })?;
    }
    outcome?;
    if prune && waiting > 0 {
        warning::pass_on(&format!(
            "not pruning {} from before an edit, which nothing has replaced yet. Run the spec first, with --keep if the edit is harmless",
            count(waiting, "run")
        ));
    }
    interrupt::check()?;
    journal.update_notes(|own| *own = Notes::of(folder))?;
    draft.replace(journal)?;
    shards.iter().try_for_each(Journal::remove)?;
    Ok([before, size(&[journal.path().into()])?])
}

/// Whether a line had the instance and the limits of a planned run. If not, it is an experiment of its own.
fn has_same_task(entry: &Entry, old: Option<&Dependencies>, Match { cell, .. }: &Match) -> bool {
    let limits = |all: &Dependencies| (all.time_limit, all.timeout, all.budget);
    entry.header.data == cell.data && old.is_none_or(|old| limits(old) == limits(&cell.dependencies))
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

/// The lines of a newer format would count as damaged, and be lost.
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
