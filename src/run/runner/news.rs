//! Tells the user which runs are done again and why, and which cached ones deserve a doubt.

use std::{collections::HashMap, fmt, sync::Arc, thread};

use indexmap::IndexMap;

use super::{Runner, index::Wanted};
use crate::{
    model::record::Record,
    run::{
        dependencies::summary,
        executor::{Job, Task},
        plan::PlannedCell,
    },
    text::{count, plain, shell_words},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Redone,
    RedoneUnlessKept,
    Kept,
    /// The runs are used, but a file beside their program has changed.
    Doubtful,
    /// The runs are used, but a file that was taken for their output has changed since.
    OutputEdited,
    /// The runs come from release 0.1.0.
    Adopted,
}

/// By slot.
pub type Reasons = HashMap<usize, (Kind, Arc<str>)>;

/// What holds for some runs of one algorithm.
#[derive(Debug, Clone)]
pub struct News {
    kind: Kind,
    label: String,
    reason: Arc<str>,
    runs: usize,
    /// What becomes of runs that do not count.
    action: &'static str,
}

impl News {
    /// For a command that does not do the missing runs.
    pub fn leave_undone(&mut self) {
        self.action = "cannot use";
    }
}

impl fmt::Display for News {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (runs, label, reason) = (count(self.runs, "run"), plain(&self.label), plain(&self.reason));
        let (action, keep) = (self.action, shell_words(&[format!("--keep={label}")]));
        match self.kind {
            Kind::Redone => write!(f, "{action} {runs} of {label}: {reason}"),
            Kind::RedoneUnlessKept => {
                write!(f, "{action} {runs} of {label}: {reason} (if that is harmless, {keep} keeps them)")
            }
            Kind::Kept => write!(f, "keeping {runs} of {label}, although {reason}"),
            Kind::Doubtful => write!(
                f,
                "using {runs} of {label} from the journal, although {reason} beside the program. If it uses that \
                 file, list it under `files`; if not, {keep} ends this warning"
            ),
            Kind::OutputEdited => write!(
                f,
                "using {runs} of {label} from the journal, although {reason} changed since the last finished command. \
                 It was taken for an output. If the program reads it, list it under `files`; if not, {keep} ends this warning"
            ),
            Kind::Adopted => write!(
                f,
                "adopting {runs} of {label} from release 0.1.0{reason}. Their imports could not be verified; --fresh redoes them"
            ),
        }
    }
}

impl Runner {
    pub(super) fn gather_news(&mut self, wanted: &[Wanted], mut reasons: Reasons) {
        let mut counts = IndexMap::<_, usize>::new();
        let (mut seen, mut edits) = (vec![false; self.slots.len()], HashMap::new());
        for wanted in wanted {
            let mut output_edits = HashMap::new();
            for (cell, _, slot) in
                wanted.runs().filter(|&(.., slot)| !std::mem::replace(&mut seen[slot], true))
            {
                let label = &wanted.plan.algorithm_of(cell).label;
                let reason =
                    reasons.remove(&slot).or_else(|| self.check_neighbours(cell, label, slot, &mut edits));
                reason
                    .into_iter()
                    .for_each(|(kind, reason)| *counts.entry((kind, label, reason)).or_default() += 1);
                let Some(program) = cell.program.as_ref().filter(|_| self.slots[slot].get().is_some()) else {
                    continue;
                };
                let names = output_edits.entry(label).or_insert_with(|| {
                    let names =
                        self.output_edits(&wanted.folder, label, program).filter(|_| !self.keeps(label))?;
                    self.doubted.insert((wanted.folder.clone(), label.clone()));
                    Some(names)
                });
                if let Some(names) = names {
                    *counts.entry((Kind::OutputEdited, label, Arc::clone(names))).or_default() += 1;
                }
            }
        }
        let news = |((kind, label, reason), runs): ((_, &String, _), _)| News {
            kind,
            label: label.clone(),
            reason,
            runs,
            action: "redoing",
        };
        self.news = counts.into_iter().map(news).collect();
    }

    /// With `--keep`, a run whose program's neighbours have changed is stored again with the present ones.
    /// `edits` remembers the comparisons, by the ids of the two sides.
    fn check_neighbours(
        &mut self,
        cell: &PlannedCell,
        label: &str,
        slot: usize,
        edits: &mut HashMap<(u64, u64), Option<Arc<str>>>,
    ) -> Option<(Kind, Arc<str>)> {
        let record = self.slots[slot].get().filter(|_| cell.program.is_some())?;
        let edits = edits.entry((cell.dependencies.id, record.code)).or_insert_with(|| {
            let edits = cell.dependencies.neighbour_edits_since(self.dependencies.get(&record.code)?);
            (!edits.is_empty()).then(|| summary(&edits).into())
        });
        let edits = edits.clone()?;
        if !self.keeps(label) {
            return Some((Kind::Doubtful, edits));
        }
        let mut record = Record::clone(record);
        record.keep(&edits);
        // Of two lines with one key, the later wins.
        (record.code, record.time) = (cell.current_dependencies().id, record.time + 1);
        self.fill(slot, record);
        Some((Kind::Kept, edits))
    }

    pub fn tell_news(&mut self) {
        for news in std::mem::take(&mut self.news) {
            // A tuning asks many times.
            if !matches!(news.kind, Kind::Doubtful | Kind::OutputEdited)
                || self.told.insert(format!("{} {}", news.label, news.reason))
            {
                self.warn(&news.to_string());
            }
        }
    }

    /// Tells only of adopted runs, for a command that does no runs and uses none.
    pub(super) fn tell_adoptions(&mut self) {
        self.news.retain(|news| news.kind == Kind::Adopted);
        self.tell_news();
    }

    /// Warns if runs under a time limit will compete for the cores.
    pub(super) fn tell_crowding(&mut self, jobs: &[Job], tasks: &[Task]) {
        let (threads, cores) =
            (rayon::current_num_threads(), thread::available_parallelism().map_or(usize::MAX, usize::from));
        let is_limited =
            |task: &Task| jobs[task.job as usize].plan.cell_of(task.run as usize).time_limit.is_some();
        if threads > cores && tasks.iter().any(is_limited) && self.told.insert("--jobs".into()) {
            self.warn(&format!(
                "--jobs {threads} is more than the {} here, so each run gets less done within its time limit",
                count(cores, "core")
            ));
        }
    }

    /// Warns before the first runs of a program whose imports cannot all be followed.
    pub(super) fn tell_unseen_imports(&mut self, wanted: &[Wanted]) {
        for wanted in wanted {
            for (_, program) in wanted.plan.programs() {
                let Some(warning) = program.watch.sources.unseen_imports() else { continue };
                let is_its = |cell: &PlannedCell| {
                    cell.program.as_ref().is_some_and(|other| Arc::ptr_eq(other, program))
                };
                if self.told.insert(warning.clone())
                    && !wanted.runs().any(|(cell, _, slot)| is_its(cell) && self.slots[slot].get().is_some())
                {
                    self.warn(&plain(&warning));
                }
            }
        }
    }
}
