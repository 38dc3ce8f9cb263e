//! Fills slots from the journals: first by key, and then from runs that were made under other keys.

use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{Fit, Runner, index::Wanted, news::Kind};
use crate::{
    Result,
    model::record::Record,
    run::{
        executor::Slot,
        interrupt,
        journal::{self, Entry, fresh::Fresh},
    },
};

impl Runner {
    /// Reads the journals in `first`. If runs are missing then, and `search` is set, it reads all others too.
    pub(super) fn recall(&mut self, wanted: &[Wanted], first: &[PathBuf], search: bool) -> Result<()> {
        self.news.clear();
        self.apply_fresh_marks(wanted);
        let cells: HashSet<u64> =
            wanted.iter().flat_map(|wanted| &wanted.plan.cells).map(|cell| cell.id).collect();
        let (mut failed, mut read) = (HashSet::new(), first.to_vec());
        first.iter().try_for_each(|path| self.read_by_key(path, &cells, None, &mut failed))?;

        let missing: Vec<bool> = self.slots.iter().map(|slot| slot.get().is_none()).collect();
        let mut reasons = HashMap::new();
        if missing.contains(&true) || self.accepts_failures {
            first.iter().for_each(|path| self.report_damage(path));
            let mut others = journal::files_under(&self.options.out);
            others.retain(|path| {
                search && !self.options.fresh && missing.contains(&true) && !first.contains(path)
            });
            for path in others {
                interrupt::check()?;
                // They are only a cache: if one cannot be read, its runs are done again.
                if self.read_by_key(&path, &cells, Some(&missing), &mut failed).is_ok() {
                    read.push(path);
                }
            }
            read.retain(|path| self.fits[path].has_other_keys);
            self.recall_outputs(wanted);
            reasons = self.reuse(wanted, &read)?;
        } else {
            self.recall_outputs(wanted);
        }
        for slot in failed.into_iter().filter(|&slot| self.slots[slot].get().is_none()) {
            reasons.insert(slot, (Kind::Redone, "the last attempt did not succeed".into()));
        }
        self.gather_news(wanted, reasons);
        Ok(())
    }

    fn apply_fresh_marks(&mut self, wanted: &[Wanted]) {
        let mut marks_in = HashMap::new();
        for wanted in wanted {
            let all = || Fresh::marks(&wanted.folder).into_iter().chain(self.brought_marks()).collect();
            let marks: &Vec<Fresh> = marks_in.entry(&wanted.folder).or_insert_with(all);
            if marks.is_empty() {
                continue;
            }
            self.not_before.resize(self.slots.len(), 0);
            for (cell, run, slot) in wanted.runs() {
                // A confirmation run is in no shard, and follows from the runs of all.
                let applies = |seeds: &HashSet<u64>| cell.is_confirmation || seeds.contains(&cell.seed(run));
                let times =
                    marks.iter().filter(|mark| mark.seeds.as_ref().is_none_or(applies)).map(|mark| mark.time);
                self.not_before[slot] = times.fold(self.not_before[slot], u64::max);
            }
        }
    }

    pub(super) fn is_ruled_out(&self, entry: &Entry, slot: usize) -> bool {
        self.not_before.get(slot).is_some_and(|&time| entry.header.time < time)
    }

    /// With `only`, it fills no other slots. `failed` gets the slots whose runs it finds to have failed.
    fn read_by_key(
        &mut self,
        path: &Path,
        cells: &HashSet<u64>,
        only: Option<&[bool]>,
        failed: &mut HashSet<usize>,
    ) -> Result<()> {
        let mut fit = Fit::default();
        let mut held = self.held.remove(path);
        fit.damaged = journal::read(path, |entry| {
            fit.lines += 1;
            if !self.dependencies.contains_key(&entry.header.code) {
                self.dependencies.extend(entry.dependencies().map(|found| (found.id, Arc::new(found))));
            }
            let Some(slot) = self.slot_of.get(&entry.header.key.to_le_bytes()).map(|&slot| slot as usize)
            else {
                fit.has_other_keys |= entry.release.is_some() || cells.contains(&entry.header.cell);
                return;
            };
            fit.wanted += 1;
            if self.is_ruled_out(&entry, slot) || only.is_some_and(|only| !only[slot]) {
                return;
            }
            if !entry.succeeded() && !self.accepts_failures {
                failed.insert(slot);
            } else if self.take(&entry, slot, self.lean && held.is_some())
                && let Some(held) = &mut held
            {
                held[slot] = true;
            }
        })?;
        self.held.extend(held.map(|held| (path.into(), held)));
        self.fits.insert(path.into(), fit);
        Ok(())
    }

    /// Says whether the slot now has this line's run. A success beats a failure, and then the later run wins.
    fn take(&mut self, entry: &Entry, slot: usize, lean: bool) -> bool {
        let rank = (entry.succeeded(), entry.header.time);
        match self.slots[slot].get().map(|known| (known.is_ok(), known.time)) {
            Some(known) if known >= rank => known == rank,
            _ => entry
                .record()
                .map(|record| self.fill(slot, if lean { record.lean() } else { record }))
                .is_some(),
        }
    }

    /// Puts a record into a slot. No journal is known to hold it yet.
    pub(super) fn fill(&mut self, slot: usize, record: Record) {
        if std::mem::replace(&mut self.slots[slot], Slot::from(Arc::new(record))).get().is_some() {
            self.held.values_mut().filter_map(|held| held.get_mut(slot)).for_each(|held| *held = false);
        }
    }

    fn report_damage(&self, path: &Path) {
        if let lines @ 1.. = self.fits[path].damaged {
            self.warn(&format!(
                "{}: skipped {lines} damaged line(s), or ones from a newer repro; only those runs are lost",
                path.display()
            ));
        }
    }
}
