//! Gets a record for every run of some plans: from a journal if one has it, and otherwise by doing it, once.

mod compact;
mod index;
mod judge;
mod news;
mod outputs;
mod recall;
mod reuse;

use std::{
    collections::{HashMap, HashSet},
    fs,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

pub use news::News;

use self::index::Wanted;
use super::{
    dependencies::Dependencies,
    executor::{self, Job, Policy, Slot, Task},
    identity::Key,
    journal::{self, Journal, fresh::Fresh},
    plan::{Plan, PlannedCell},
    released::Release,
    shard::Shard,
};
use crate::{
    Error, Result,
    model::record::{Record, Records},
};

const NOT_WANTED: u32 = u32::MAX;
/// In [`Options::keep`], it stands for every algorithm.
pub const EVERY_LABEL: &str = "*";

#[derive(Debug, Clone, Default)]
pub struct Options {
    /// The output folder. Every journal below it serves as a cache.
    pub out: PathBuf,
    /// Forget this folder's runs, and take no older ones from other folders.
    pub fresh: bool,
    pub shard: Option<Shard>,
    /// The labels of the algorithms whose runs still count after an edit.
    pub keep: Vec<String>,
    /// Stop at the first run that does not succeed.
    pub fail_fast: bool,
}

/// It can be asked again and again, and remembers what it has found or done.
pub struct Runner {
    pub options: Options,
    notify: fn(&str),
    /// Whether a journalled failure counts as a result, rather than being tried again.
    accepts_failures: bool,
    /// Whether records that are safe in their journal are kept without solution and curve.
    lean: bool,
    /// By a key's bytes, which need no padding.
    slot_of: HashMap<[u8; size_of::<Key>()], u32>,
    slots: Vec<Slot>,
    /// For each slot, the time before which `--fresh` rules out a run. Empty if it was never used.
    not_before: Vec<u64>,
    /// Which slots each of our journals holds.
    held: HashMap<PathBuf, Vec<bool>>,
    /// By id, from the journals and the plans.
    dependencies: HashMap<u64, Arc<Dependencies>>,
    /// Journals from outside the output folder, for a merge.
    brought: Vec<PathBuf>,
    /// How well each journal fitted when it was last read.
    pub fits: HashMap<PathBuf, Fit>,
    /// What the last look at the journals found that the user should know.
    pub news: Vec<News>,
    /// The warnings that need no repeating.
    told: HashSet<String>,
    /// The folder and label of each program whose cached runs are used although one of its outputs was edited.
    doubted: HashSet<(PathBuf, String)>,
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
#[derive(Debug, Clone, Default)]
pub struct Fit {
    pub lines: usize,
    pub wanted: usize,
    /// Why a run that the plans have does not count, if that is known.
    pub outdated: Option<String>,
    damaged: usize,
    /// Whether it may hold a wanted run under another key.
    has_other_keys: bool,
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
            not_before: Vec::new(),
            held: HashMap::new(),
            dependencies: HashMap::new(),
            brought: Vec::new(),
            fits: HashMap::new(),
            news: Vec::new(),
            told: HashSet::new(),
            doubted: HashSet::new(),
            tally: Tally::default(),
        }
    }

    /// Saves memory from now on. Only for a caller that has one journal, and reads no solution or curve.
    pub fn forget_solutions(&mut self) {
        // A kept run is written to the journal again, whole.
        self.lean = self.options.keep.is_empty();
    }

    pub fn warn(&self, message: &str) {
        (self.notify)(message);
    }

    /// Locks `OUT/folder` for as long as the journal lives. With `fresh`, it empties the journal.
    pub fn open(&self, folder: &Path) -> Result<Journal> {
        let folder = self.options.out.join(folder);
        let journal = Journal::open(&folder, self.options.shard, self.notify)?;
        if self.options.fresh && self.options.shard.is_none() {
            Fresh::mark(&folder, None)?;
        }
        let is_ours = |path: &PathBuf| self.options.shard.is_none() || path == journal.path();
        for path in journal::files_in(&folder).into_iter().filter(|path| self.options.fresh && is_ours(path))
        {
            fs::remove_file(&path).map_err(|cause| Error::io("remove", &path, cause))?;
        }
        Release::preserve(&folder)?;
        Ok(journal)
    }

    /// The records of each job, which its journal then holds. Only another shard's runs are `None`.
    pub fn complete(&mut self, jobs: &[Job]) -> Result<Vec<Records>> {
        let start = Instant::now();
        let wanted: Vec<Wanted> =
            jobs.iter().map(|job| self.register(job.plan, job.journal.folder())).collect();
        let mut own: Vec<PathBuf> = jobs.iter().map(|job| job.journal.path().into()).collect();
        own.sort();
        own.dedup();
        own.iter().for_each(|path| _ = self.held_by(path));
        if self.options.fresh && self.options.shard.is_some() {
            own.iter().filter_map(|path| path.parent()).try_for_each(|folder| mark_shard(folder, &wanted))?;
        }
        self.recall(&wanted, &own, true)?;
        self.tell_news();
        self.note_usage(&wanted)?;

        let tasks = self.tasks(&wanted);
        if tasks.is_empty() {
            self.note_outputs(&wanted)?;
        } else {
            self.tell_unseen_imports(&wanted);
            let not_before = self.not_before.iter().copied().max().unwrap_or(0);
            self.tell_crowding(jobs, &tasks);
            let policy = Policy { lean: self.lean, not_before, fail_fast: self.options.fail_fast };
            let outcome = executor::execute(jobs, &tasks, &self.slots, policy);
            self.tell_outputs(&wanted);
            outcome.and(self.note_outputs(&wanted))?;
        }
        for task in &tasks {
            self.held_by(jobs[task.job as usize].journal.path())[task.slot as usize] = true;
        }
        self.tally.executed += tasks.len();
        drop(tasks);
        self.write_back(jobs, &wanted)?;
        self.tally.reused =
            self.slots.iter().filter(|slot| slot.get().is_some()).count() - self.tally.executed;
        self.tally.elapsed += start.elapsed();
        Ok(self.records(&wanted))
    }

    /// What is known of each plan, from the journals below the output folder too. It runs and writes nothing.
    pub fn survey(&mut self, plans: &[&Plan]) -> Result<Vec<Records>> {
        let wanted = self.register_at_home(plans);
        let homes: indexmap::IndexSet<&PathBuf> = wanted.iter().map(|wanted| &wanted.folder).collect();
        let mut first: Vec<PathBuf> =
            homes.into_iter().flat_map(|folder| journal::files_in(folder)).collect();
        first.retain(|_| !self.options.fresh);
        first.extend(self.brought.iter().cloned());
        self.recall(&wanted, &first, true)?;
        Ok(self.records(&wanted))
    }

    /// One run as the journals have it, even if it did not succeed.
    pub fn stored(&mut self, plan: &Plan, run: usize) -> Result<Option<Arc<Record>>> {
        self.accepts_failures = true;
        let mut cell = plan.cell_of(run).clone();
        let replicate = cell.replicate(run);
        (cell.replicates, cell.first_run) = (replicate..replicate + 1, 0);
        let mut alone = plan.clone();
        alone.cells = vec![cell];
        Ok(self.survey(&[&alone])?.into_iter().flatten().flatten().next())
    }

    /// Prepares for a merge, in which `journals` count as the folder's own and a failed run is a result.
    pub fn bring(&mut self, journals: &[PathBuf]) {
        self.accepts_failures = true;
        self.brought = journals.into();
    }

    /// The marks of the brought shards that ran with `--fresh`.
    pub fn brought_marks(&self) -> Vec<Fresh> {
        let folders: HashSet<&Path> = self.brought.iter().filter_map(|path| path.parent()).collect();
        folders.into_iter().flat_map(Fresh::marks).filter(|mark| mark.seeds.is_some()).collect()
    }

    fn register_at_home<'a>(&mut self, plans: &[&'a Plan]) -> Vec<Wanted<'a>> {
        plans.iter().map(|plan| self.register(plan, &self.options.out.join(&plan.spec.folder))).collect()
    }

    fn register<'a>(&mut self, plan: &'a Plan, folder: &Path) -> Wanted<'a> {
        for PlannedCell { dependencies, .. } in &plan.cells {
            self.dependencies.entry(dependencies.id).or_insert_with(|| Arc::clone(dependencies));
        }
        let slot_for = |(cell, run): (&PlannedCell, usize)| {
            if self.options.shard.is_some_and(|shard| !shard.owns(run)) {
                return NOT_WANTED;
            }
            *self.slot_of.entry(cell.key(run).to_le_bytes()).or_insert_with(|| {
                self.slots.push(Slot::new());
                (self.slots.len() - 1) as u32
            })
        };
        Wanted { plan, folder: folder.into(), slots: plan.runs().map(slot_for).collect() }
    }

    fn held_by(&mut self, journal: &Path) -> &mut Vec<bool> {
        let held = self.held.entry(journal.into()).or_default();
        held.resize(self.slots.len(), false);
        held
    }

    /// One task for each empty slot. First replicates come first: that starts the long single runs
    /// early, and mixes cheap and dear runs so that the ETA is sound.
    fn tasks(&self, wanted: &[Wanted]) -> Vec<Task> {
        let mut claimed = vec![false; self.slots.len()];
        let mut tasks = Vec::new();
        for (job, wanted) in wanted.iter().enumerate() {
            for (cell, run, slot) in wanted.runs() {
                if self.slots[slot].get().is_none() && !std::mem::replace(&mut claimed[slot], true) {
                    let progress = ((run - cell.first_run) << 10) / cell.replicates.len();
                    tasks.push((
                        progress as u16,
                        Task { job: job as u32, run: run as u32, slot: slot as u32 },
                    ));
                }
            }
        }
        tasks.sort_by_key(|&(progress, _)| progress);
        tasks.into_iter().map(|(_, task)| task).collect()
    }

    /// Makes each folder self-contained, by adding to its journal the runs that it does not hold under their keys.
    fn write_back(&mut self, jobs: &[Job], wanted: &[Wanted]) -> Result<()> {
        for (job, wanted) in jobs.iter().zip(wanted) {
            let mut held = std::mem::take(self.held_by(job.journal.path()));
            self.append(job.journal, wanted, &mut held)?;
            *self.held_by(job.journal.path()) = held;
        }
        Ok(())
    }

    fn append(&self, journal: &Journal, wanted: &Wanted, held: &mut [bool]) -> Result<()> {
        for (cell, run, slot) in wanted.runs() {
            if let Some(record) = self.slots[slot].get()
                && !std::mem::replace(&mut held[slot], true)
            {
                let dependencies = self.dependencies.get(&record.code).cloned();
                journal.append(
                    cell.header(run),
                    &dependencies.unwrap_or_else(|| cell.current_dependencies()),
                    record,
                )?;
            }
        }
        journal.flush()
    }

    fn records(&self, wanted: &[Wanted]) -> Vec<Records> {
        let record = |&slot: &u32| self.slots.get(slot as usize)?.get().cloned();
        wanted.iter().map(|wanted| wanted.slots.iter().map(record).collect()).collect()
    }
}

fn mark_shard(folder: &Path, wanted: &[Wanted]) -> Result<()> {
    let runs = wanted.iter().filter(|wanted| wanted.folder == folder).flat_map(Wanted::runs);
    Fresh::mark(folder, Some(runs.map(|(cell, run, _)| cell.seed(run)).collect()))
}
