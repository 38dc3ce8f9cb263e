//! Gets a record for every run of some plans: from a journal if one has it, and otherwise by doing it, once.
//!
//! docs/reference/stored-runs.md has the rules. [`recall()`] fills the [`Slots`] from the journals, and the executor fills the rest.

mod adopt;
mod beside;
mod compact;
mod history;
mod news;
mod recall;
mod search;
mod validity;

use std::{
    collections::{BTreeSet, HashMap, HashSet},
    path::{Path, PathBuf},
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use indexmap::{IndexMap, IndexSet};

use self::{
    beside::{Beside, Written},
    history::History,
    news::Kind,
    recall::recall,
    search::Search,
};
pub use self::{compact::compact, news::News, search::Fit};
use super::{
    dependencies::summary,
    executor::{self, Job},
    external,
    journal::{self, Journal, notes::Fresh},
    plan::Plan,
    shard::Shard,
    slots::{Slots, Task, Wanted},
};
use crate::{
    Error, Result,
    model::record::{Record, Records},
    text::{count, plain, shell_words, warning},
};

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

impl Options {
    fn keeps(&self, label: &str) -> bool {
        self.keep.iter().any(|kept| kept == label || kept == EVERY_LABEL)
    }
}

/// It remembers the runs that it has found or done, so a later call does not repeat them.
#[derive(Default)]
pub struct Runner {
    pub options: Options,
    pub tally: Tally,
    /// The files that the runs created beside their programs.
    pub created: BTreeSet<String>,
    slots: Slots,
    history: History,
    /// In a merge, the journals from outside the output folder.
    brought: Option<Vec<PathBuf>>,
}

/// Distinct runs, by where their records came from.
#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    pub executed: usize,
    pub reused: usize,
    pub elapsed: Duration,
    /// Whether the user was warned of a change since some reused run.
    pub has_doubts: bool,
}

/// What the journals have of some plans.
pub struct Survey {
    pub records: Vec<Records>,
    pub news: Vec<News>,
    /// By journal.
    pub fits: HashMap<PathBuf, Fit>,
}

impl Runner {
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// Saves memory from now on. Only for a caller that has one journal, and reads no solution or curve.
    pub fn forget_solutions(&mut self) {
        // A kept run is written to the journal again, whole.
        self.slots.lean = self.options.keep.is_empty();
    }

    /// Frees the memory of the runs, for a caller that has all its records.
    pub fn forget_runs(&mut self) {
        self.slots = Slots::default();
    }

    /// Locks `OUT/folder` for as long as the journal lives. With `fresh`, it empties the journal.
    pub fn open(&self, folder: &Path) -> Result<Journal> {
        let Options { out, fresh, shard, .. } = &self.options;
        let journal = Journal::open(&out.join(folder), *shard)?;
        if *fresh && shard.is_some() {
            journal::remove_file(journal.path())?;
        } else if *fresh {
            journal.start_afresh()?;
        }
        Ok(journal)
    }

    /// Prepares for a merge, in which `journals` count as the folder's own and a failed run is a result.
    pub fn bring(&mut self, journals: &[PathBuf]) {
        self.brought = Some(journals.into());
    }

    /// Takes over the marks of the brought shards that ran with `--fresh`.
    pub fn save_brought_marks(&mut self, journal: &Journal) -> Result<()> {
        let marks = self.history.marks_of_shards(self.brought.as_deref().unwrap_or_default());
        journal.update_notes(|notes| notes.fresh.extend(marks))
    }

    /// What the journals below the output folder have of each plan. It starts no solver, and writes nothing.
    pub fn survey(&mut self, plans: &[&Plan]) -> Result<Survey> {
        let Options { out, fresh, shard, .. } = &self.options;
        let home = |plan: &Plan| out.join(&plan.spec.folder).join(journal::FILE);
        let wanted = Vec::from_iter(plans.iter().map(|plan| self.slots.register(plan, home(plan), *shard)));
        let homes: IndexSet<&Path> = wanted.iter().map(Wanted::folder).filter(|_| !fresh).collect();
        let at_home = homes.into_iter().flat_map(journal::files_in);
        let own = Vec::from_iter(at_home.chain(self.brought.iter().flatten().cloned()));
        let mut search = Search::new(&wanted, self);
        let news = recall(&mut search, &own)?;
        let records = wanted.iter().map(|wanted| search.slots.records(wanted)).collect();
        Ok(Survey { records, news, fits: search.fits })
    }

    /// One run as the journals have it, even if it did not succeed.
    pub fn stored(&mut self, plan: &Plan, run: usize) -> Result<Option<Arc<Record>>> {
        self.bring(&[]);
        let Survey { records, news, .. } = self.survey(&[&plan.narrowed(&[run])])?;
        news.iter().filter(|news| news.reason.0 == Kind::Doubtful).for_each(News::tell);
        Ok(records.into_iter().flatten().flatten().next())
    }

    /// The records of each job, which its journal then holds. Only another shard's runs are `None`.
    pub fn complete(&mut self, jobs: &[Job]) -> Result<Vec<Records>> {
        self.complete_round(jobs, true)
    }

    /// The same for one of several rounds. Until the last, programs stay alive and their folders are not listed again.
    pub fn complete_round(&mut self, jobs: &[Job], is_last: bool) -> Result<Vec<Records>> {
        let (start, Options { fresh, shard, .. }) = (Instant::now(), self.options.clone());
        let path_of = |job: &Job| job.journal.path().to_path_buf();
        let wanted =
            Vec::from_iter(jobs.iter().map(|job| self.slots.register(job.plan, path_of(job), shard)));
        let journals: IndexMap<_, _> = jobs.iter().map(|job| (path_of(job), job.journal)).collect();
        for (path, journal) in journals.iter().filter(|_| fresh && shard.is_some()) {
            let runs = wanted.iter().filter(|wanted| wanted.journal == *path).flat_map(Wanted::runs);
            let seeds = runs.map(|(cell, run, _)| cell.distinct_seed(run)).collect();
            let mark = Fresh::now(journal.folder(), Some(seeds));
            journal.update_notes(|notes| _ = notes.fresh.insert(mark))?;
        }
        if self.slots.missing() > 0 {
            let news = recall(&mut Search::new(&wanted, self), &Vec::from_iter(journals.keys().cloned()))?;
            news.iter().for_each(News::tell);
            self.tally.has_doubts |= news.iter().any(|news| news.reason.0 == Kind::Doubtful);
        }
        let save = |runner: &Self| {
            journals.values().try_for_each(|journal| runner.history.save(journal, &wanted, &runner.slots))
        };
        save(self)?;
        self.write_back(jobs, &wanted)?;

        let outcome = self.execute(jobs, &wanted);
        if self.tally.executed > 0 && (is_last || outcome.is_err()) {
            self.close(&wanted);
            outcome.clone().and(save(self))?;
        }
        outcome?;
        self.write_back(jobs, &wanted)?;
        self.tally.reused = self.slots.all.len() - self.slots.missing() - self.tally.executed;
        self.tally.elapsed += start.elapsed();
        Ok(wanted.iter().map(|wanted| self.slots.records(wanted)).collect())
    }

    /// Does the missing runs, and fails if an edit has left any without a result.
    fn execute(&mut self, jobs: &[Job], wanted: &[Wanted]) -> Result<()> {
        let tasks = self.slots.tasks(wanted);
        if tasks.is_empty() {
            return Ok(());
        }
        let place = |task: &Task| {
            let plan = jobs[task.job as usize].plan;
            (plan, plan.cell_of(task.run as usize))
        };
        let (threads, cores) =
            (rayon::current_num_threads(), thread::available_parallelism().map_or(usize::MAX, usize::from));
        if threads > cores && tasks.iter().any(|task| place(task).1.time_limit.is_some()) {
            warning::once(&format!(
                "--jobs {threads} is more than the {} here, so each run gets less done within its time limit",
                count(cores, "core")
            ));
        }
        let mut algorithms = tasks.iter().map(place).map(|(plan, cell)| plan.algorithm_of(cell));
        if let Some(greedy) = algorithms.find(|algorithm| algorithm.threads() > cores) {
            let (label, threads, cores) = (&greedy.label, greedy.threads(), count(cores, "core"));
            warning::once(&format!("{label} has {threads} threads, which is more than the {cores} here"));
        }
        let (dependencies, outcome) = executor::execute(jobs, &tasks, &self.slots, self.options.fail_fast);
        self.tally.executed += tasks.len();
        dependencies.into_iter().for_each(|made| _ = self.history.add(made));
        for program in wanted.iter().flat_map(|wanted| wanted.plan.programs_and_checker()) {
            program.watch.settle();
        }
        outcome?;

        let (mut edits, mut undone) = (BTreeSet::new(), Vec::new());
        for task in &tasks {
            let ((plan, cell), slot) = (place(task), task.slot as usize);
            self.slots.hold(wanted[task.job as usize].number, slot);
            let Some(program) = &cell.program else { continue };
            let changed = match self.slots.get(slot) {
                Some(record) => self.history.dependencies[&record.code].edited.clone(),
                None => plan.watches(cell).iter().flat_map(|watch| watch.edits()).collect(),
            };
            let changed = Vec::from_iter(changed.into_iter().filter(|name| !program.watch.is_output(name)));
            if !changed.is_empty() || self.slots.get(slot).is_none() {
                edits.extend(changed);
                undone.push(&plan.algorithm_of(cell).label);
            }
        }
        let Some(label) = undone.first() else { return Ok(()) };
        Err(Error::failure(plain(&format!(
            "{} changed while {label} was running, which leaves {} without a result. Run the command again \
             to use the new version. If the change is harmless, add {} to keep the finished runs",
            summary(&Vec::from_iter(edits)),
            count(undone.len(), "run"),
            shell_words(&[format!("--keep={label}")])
        ))))
    }

    /// Ends the programs, and finds out what they have written.
    fn close(&mut self, wanted: &[Wanted]) {
        external::dismiss();
        let all = wanted.iter().flat_map(|wanted| wanted.plan.programs_and_checker());
        let programs = Vec::from_iter(all.filter(|program| program.last_start().is_some()));
        programs.iter().for_each(|program| program.watch.settle_exit());
        let beside = Beside::new(wanted, &self.options.out);
        let (mut written, mut closed) = (Written::default(), HashSet::new());
        for program in programs {
            if closed.insert(program.folders.id) {
                beside.close(&program.folders, &mut self.history, &mut written);
            }
            if program.is_unreported_python() {
                warning::once(&format!(
                    "`{}` did not report the modules that it loaded, so they are not watched. This happens under -E or -I, \
                     when PYTHONPATH is replaced, or if it is ended at once. List them under `files`",
                    program.command.join(" ")
                ));
            }
        }
        self.created.extend(written.created);
        if !written.edited.is_empty() {
            warning::once(&format!(
                "{} changed while the runs went on. If a program reads such a file, the runs mix two versions: \
                 use --fresh. If not, --keep ends this warning",
                summary(&Vec::from_iter(written.edited))
            ));
        }
        if !written.changed.is_empty() {
            warning::once(&format!(
                "{} changed while the runs went on. Such a file counts as an output; if a program reads it, list it under `files`",
                summary(&Vec::from_iter(written.changed))
            ));
        }
    }

    /// Makes each folder self-contained, by adding to its journal the runs that it does not hold.
    fn write_back(&mut self, jobs: &[Job], wanted: &[Wanted]) -> Result<()> {
        for (Job { journal, .. }, wanted) in jobs.iter().zip(wanted) {
            for (cell, run, slot) in wanted.runs() {
                if let Some(record) = self.slots.hold(wanted.number, slot) {
                    let dependencies = self.history.dependencies.get(&record.code);
                    journal.append(cell.header(run), dependencies.unwrap_or(&cell.dependencies), record)?;
                }
            }
            journal.flush()?;
        }
        Ok(())
    }
}
