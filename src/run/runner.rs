//! Gets a record for every run of some plans: from a journal if one has it, and otherwise by doing it, once.

use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

use super::{
    executor::{self, Job, Slot, Task},
    identity::Key,
    interrupt,
    journal::{self, Entry, Journal},
    plan::{Cell, Plan},
    shard::Shard,
};
use crate::{Error, Result, model::record::Records};

const NOT_WANTED: u32 = u32::MAX;

#[derive(Debug, Clone, Default)]
pub struct Options {
    /// The output folder. Every journal below it serves as a cache.
    pub out: PathBuf,
    /// Forget this folder's runs, and take none from other folders.
    pub fresh: bool,
    pub shard: Option<Shard>,
}

/// It can be asked again and again, and remembers what it has found or done.
pub struct Runner {
    options: Options,
    notify: fn(&str),
    /// Whether a journalled failure counts as a result, rather than being tried again.
    accepts_failures: bool,
    /// Whether records that are safe in their journal are kept without solution and curve.
    lean: bool,
    /// By a key's bytes, which need no padding.
    slot_of: HashMap<[u8; size_of::<Key>()], u32>,
    slots: Vec<Slot>,
    /// Which slots each of our journals holds.
    held: HashMap<PathBuf, Vec<bool>>,
    pub tally: Tally,
}

/// Distinct runs, by where their records came from.
#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    pub executed: usize,
    pub reused: usize,
    pub elapsed: Duration,
}

/// How well a journal fits the plans.
#[derive(Debug, Default)]
pub struct Fit {
    pub lines: usize,
    pub wanted: usize,
    pub from_other_code: usize,
}

impl Runner {
    /// `notify` shows the user a line of news, such as a warning.
    pub fn new(options: Options, notify: fn(&str)) -> Self {
        Self {
            options,
            notify,
            accepts_failures: false,
            lean: false,
            slot_of: HashMap::new(),
            slots: Vec::new(),
            held: HashMap::new(),
            tally: Tally::default(),
        }
    }

    /// Saves memory from now on. Only for a caller that has one journal, and reads no solution or curve.
    pub fn forget_solutions(&mut self) {
        self.lean = true;
    }

    /// Locks `OUT/folder` for as long as the journal lives. With `fresh`, it empties the journal.
    pub fn open(&self, folder: &Path) -> Result<Journal> {
        let folder = self.options.out.join(folder);
        let waiting =
            || (self.notify)(&format!("waiting for another repro to finish with {}", folder.display()));
        let journal = Journal::open(&folder, self.options.shard, waiting)?;
        let is_ours = |path: &PathBuf| self.options.shard.is_none() || path == journal.path();
        for path in journal::files_in(&folder).into_iter().filter(|path| self.options.fresh && is_ours(path))
        {
            fs::remove_file(&path).map_err(|cause| Error::io("remove", &path, cause))?;
        }
        Ok(journal)
    }

    /// The records of each job, which its journal then holds. Only another shard's runs are `None`.
    pub fn complete(&mut self, jobs: &[Job]) -> Result<Vec<Records>> {
        let start = Instant::now();
        let wanted = self.recall(jobs)?;
        let tasks = self.tasks(jobs, &wanted);
        if !tasks.is_empty() {
            executor::execute(jobs, &tasks, &self.slots, self.lean)?;
        }
        for task in &tasks {
            self.held_by(jobs[task.job as usize].journal)[task.slot as usize] = true;
        }
        self.tally.executed += tasks.len();
        drop(tasks);
        self.copy_home(jobs, &wanted)?;
        self.tally.reused =
            self.slots.iter().filter(|slot| slot.get().is_some()).count() - self.tally.executed;
        self.tally.elapsed += start.elapsed();
        Ok(self.records(&wanted))
    }

    /// What is known of each plan, from the journals below the output folder too. It runs and writes nothing.
    pub fn survey(&mut self, plans: &[&Plan]) -> Result<Vec<Records>> {
        let wanted = self.register(plans);
        self.read_other_journals(&[])?;
        Ok(self.records(&wanted))
    }

    /// Prepares for a merge of these plans, in which a failed run is a result like any other.
    pub fn expect(&mut self, plans: &[&Plan]) {
        self.accepts_failures = true;
        self.register(plans);
    }

    /// Takes in the expected runs that a journal holds.
    pub fn absorb(&mut self, path: &Path) -> Result<Fit> {
        let mut fit = Fit::default();
        let damaged = journal::read(path, |entry| {
            fit.lines += 1;
            fit.from_other_code += usize::from(!entry.is_from_this_code());
            fit.wanted += usize::from(self.take(&entry, false).is_some());
        })?;
        self.report_damage(path, damaged);
        Ok(fit)
    }

    /// Each plan's slots, in plan order.
    fn register(&mut self, plans: &[&Plan]) -> Vec<Vec<u32>> {
        let mut slot_for = |(cell, run): (&Cell, usize)| {
            if self.options.shard.is_some_and(|shard| !shard.owns(run)) {
                return NOT_WANTED;
            }
            *self.slot_of.entry(cell.key(run).to_le_bytes()).or_insert_with(|| {
                self.slots.push(Slot::new());
                (self.slots.len() - 1) as u32
            })
        };
        plans.iter().map(|plan| plan.runs().map(&mut slot_for).collect()).collect()
    }

    fn recall(&mut self, jobs: &[Job]) -> Result<Vec<Vec<u32>>> {
        let wanted = self.register(&jobs.iter().map(|job| job.plan).collect::<Vec<_>>());
        let mut own: Vec<&Journal> = jobs.iter().map(|job| job.journal).collect();
        own.sort_by_key(|journal| journal.path());
        own.dedup_by_key(|journal| journal.path());
        let mut damage = Vec::new();
        for journal in &own {
            let mut held = std::mem::take(self.held_by(journal));
            let damaged = journal::read(journal.path(), |entry| {
                self.take(&entry, self.lean).into_iter().for_each(|slot| held[slot] = true)
            })?;
            *self.held_by(journal) = held;
            damage.push((journal.path(), damaged));
        }
        if self.slots.iter().any(|slot| slot.get().is_none()) {
            damage.into_iter().for_each(|(path, damaged)| self.report_damage(path, damaged));
            self.read_other_journals(&own)?;
        }
        Ok(wanted)
    }

    fn read_other_journals(&mut self, own: &[&Journal]) -> Result<()> {
        let paths = if self.options.fresh { Vec::new() } else { journal::files_under(&self.options.out) };
        for path in paths.iter().filter(|path| own.iter().all(|journal| journal.path() != *path)) {
            interrupt::check()?;
            // They are only a cache: if one cannot be read, its runs are done again.
            let _ = journal::read(path, |entry| {
                self.take(&entry, false);
            });
        }
        Ok(())
    }

    /// Fills the entry's slot if it is wanted and usable, and returns that slot.
    fn take(&mut self, entry: &Entry, lean: bool) -> Option<usize> {
        let slot = *self.slot_of.get(&entry.key.to_le_bytes())? as usize;
        let known = self.slots[slot].get();
        if known.is_some_and(|record| record.is_ok()) {
            return entry.succeeded().then_some(slot);
        }
        let record = entry.record().filter(|record| record.is_ok() || self.accepts_failures)?;
        self.slots[slot] = Slot::from(Arc::new(if lean { record.lean() } else { record }));
        Some(slot)
    }

    fn report_damage(&self, path: &Path, lines: usize) {
        if lines > 0 {
            (self.notify)(&format!(
                "{}: skipped {lines} damaged line(s), or ones from a newer repro; only those runs are lost",
                path.display()
            ));
        }
    }

    fn held_by(&mut self, journal: &Journal) -> &mut Vec<bool> {
        let held = self.held.entry(journal.path().into()).or_default();
        held.resize(self.slots.len(), false);
        held
    }

    /// One task for each empty slot. First replicates come first: that starts the long single runs
    /// early, and mixes cheap and dear runs so that the ETA is sound.
    fn tasks(&self, jobs: &[Job], wanted: &[Vec<u32>]) -> Vec<Task> {
        let mut claimed = vec![false; self.slots.len()];
        let mut tasks = Vec::new();
        for (position, (job, slots)) in jobs.iter().zip(wanted).enumerate() {
            for ((cell, run), &slot) in job.plan.runs().zip(slots).filter(|&(_, &slot)| slot != NOT_WANTED) {
                if self.slots[slot as usize].get().is_none()
                    && !std::mem::replace(&mut claimed[slot as usize], true)
                {
                    let progress = ((run - cell.first_run) << 10) / cell.replicates.len();
                    tasks.push((progress as u16, Task { job: position as u32, run: run as u32, slot }));
                }
            }
        }
        tasks.sort_by_key(|&(progress, _)| progress);
        tasks.into_iter().map(|(_, task)| task).collect()
    }

    /// Makes each folder self-contained, by adding to its journal the runs that it shares with others.
    fn copy_home(&mut self, jobs: &[Job], wanted: &[Vec<u32>]) -> Result<()> {
        for (job, slots) in jobs.iter().zip(wanted) {
            let mut held = std::mem::take(self.held_by(job.journal));
            for ((cell, run), &slot) in job.plan.runs().zip(slots) {
                if let Some(record) = self.slots.get(slot as usize).and_then(Slot::get)
                    && !std::mem::replace(&mut held[slot as usize], true)
                {
                    job.journal.append(cell.key(run), record)?;
                }
            }
            *self.held_by(job.journal) = held;
            job.journal.flush()?;
        }
        Ok(())
    }

    fn records(&self, wanted: &[Vec<u32>]) -> Vec<Records> {
        let record = |&slot: &u32| self.slots.get(slot as usize)?.get().cloned();
        wanted.iter().map(|slots| slots.iter().map(record).collect()).collect()
    }
}
