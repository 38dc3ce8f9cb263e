//! One place for each distinct run, which all plans that have this run share.

use std::{
    collections::{BTreeSet, HashMap},
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

use indexmap::IndexMap;

use super::{
    identity::Key,
    journal::notes::Fresh,
    plan::{Plan, PlannedCell},
    shard::Shard,
};
use crate::model::record::{Record, Records};

const NOT_WANTED: u32 = u32::MAX;

/// One run to do, and where its record goes.
#[derive(Clone, Copy)]
pub struct Task {
    pub job: u32,
    pub run: u32,
    pub slot: u32,
}

/// A plan, the journal that its runs go to, and the slot of each run.
pub struct Wanted<'a> {
    pub plan: &'a Plan,
    pub journal: PathBuf,
    /// The number of that journal, for [`Slots::hold`].
    pub number: usize,
    slots: Vec<u32>,
}

impl<'a> Wanted<'a> {
    pub fn folder(&self) -> &Path {
        self.journal.parent().unwrap_or(&self.journal)
    }

    /// The cell, position and slot of each run that this shard owns.
    pub fn runs(&self) -> impl Iterator<Item = (&'a PlannedCell, usize, usize)> {
        let owned = self.plan.runs().zip(&self.slots).filter(|&(_, &slot)| slot != NOT_WANTED);
        owned.map(|((cell, run), &slot)| (cell, run, slot as usize))
    }
}

#[derive(Default)]
pub struct Slots {
    pub all: Vec<OnceLock<Arc<Record>>>,
    /// Whether a record that is safe in its journal is kept without its solution and curves.
    pub lean: bool,
    by_key: HashMap<[u32; 3], u32>,
    /// For each slot, the time before which `--fresh` rules out a run. Empty if it was never used.
    not_before: Vec<u64>,
    /// For each journal that this command writes, the slots whose records it holds.
    held: IndexMap<PathBuf, Vec<bool>>,
}

/// These 96 bits tell any ten million runs apart, and need no padding.
fn shortened(key: Key) -> [u32; 3] {
    [0, 32, 64].map(|shift| (key >> shift) as u32)
}

impl Slots {
    pub fn register<'a>(&mut self, plan: &'a Plan, journal: PathBuf, shard: Option<Shard>) -> Wanted<'a> {
        self.by_key.reserve(plan.run_count() / shard.map_or(1, |shard| shard.count));
        let slot_for = |(cell, run): (&PlannedCell, usize)| {
            if shard.is_some_and(|shard| !shard.owns(run)) {
                return NOT_WANTED;
            }
            *self.by_key.entry(shortened(cell.key(run))).or_insert_with(|| {
                self.all.push(OnceLock::new());
                (self.all.len() - 1) as u32
            })
        };
        let slots = plan.runs().map(slot_for).collect();
        let entry = self.held.entry(journal.clone());
        let number = entry.index();
        entry.or_default();
        self.held.values_mut().for_each(|held| held.resize(self.all.len(), false));
        Wanted { plan, journal, number, slots }
    }

    pub fn of_key(&self, key: Key) -> Option<usize> {
        self.by_key.get(&shortened(key)).map(|&slot| slot as usize)
    }

    pub fn get(&self, slot: usize) -> Option<&Arc<Record>> {
        self.all.get(slot)?.get()
    }

    pub fn empty(&self) -> Vec<bool> {
        self.all.iter().map(|slot| slot.get().is_none()).collect()
    }

    pub fn missing(&self) -> usize {
        self.all.iter().filter(|slot| slot.get().is_none()).count()
    }

    /// No journal is known to hold the new record yet.
    pub fn fill(&mut self, slot: usize, record: Record) {
        self.all[slot] = OnceLock::from(Arc::new(record));
        self.held.values_mut().for_each(|held| held[slot] = false);
    }

    /// `None` if this command does not write that journal.
    pub fn number_of(&self, journal: &Path) -> Option<usize> {
        self.held.get_index_of(journal)
    }

    /// Notes that the journal with this number holds a slot's record. Returns the record if it did not before.
    pub fn hold(&mut self, journal: usize, slot: usize) -> Option<&Arc<Record>> {
        let record = self.all[slot].get()?;
        let was_held = std::mem::replace(&mut self.held[journal][slot], true);
        (!was_held).then_some(record)
    }

    /// Keeps a slot's record out of all journals.
    pub fn withhold(&mut self, slot: usize) {
        self.held.values_mut().for_each(|held| held[slot] = true);
    }

    /// Rules out the runs from before a `--fresh`.
    pub fn apply(&mut self, wanted: &Wanted, mark: &Fresh) {
        self.not_before.resize(self.all.len(), 0);
        for (cell, run, slot) in wanted.runs() {
            // A confirmation run is in no shard, but it depends on the runs of every shard.
            let covers =
                |seeds: &BTreeSet<u64>| cell.is_confirmation || seeds.contains(&cell.distinct_seed(run));
            if mark.seeds.as_ref().is_none_or(covers) {
                self.not_before[slot] = self.not_before[slot].max(mark.time);
            }
        }
    }

    pub fn not_before(&self, slot: usize) -> u64 {
        self.not_before.get(slot).copied().unwrap_or(0)
    }

    /// One task for each empty slot. First replicates come first: that starts the long single runs
    /// early, and mixes short and long runs so that the ETA is sound.
    pub fn tasks(&self, wanted: &[Wanted]) -> Vec<Task> {
        let (mut is_open, mut tasks) = (self.empty(), Vec::new());
        for (job, wanted) in (0..).zip(wanted) {
            for (cell, run, slot) in wanted.runs().filter(|&(.., slot)| std::mem::take(&mut is_open[slot])) {
                let progress = ((run - cell.first_run) << 10) / cell.replicates.len();
                tasks.push((progress as u16, Task { job, run: run as u32, slot: slot as u32 }));
            }
        }
        tasks.sort_by_key(|&(progress, _)| progress);
        tasks.into_iter().map(|(_, task)| task).collect()
    }

    pub fn records(&self, wanted: &Wanted) -> Records {
        wanted.slots.iter().map(|&slot| self.get(slot as usize).cloned()).collect()
    }
}
