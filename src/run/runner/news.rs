//! Tells the user which runs are done again and why, and which cached ones deserve a doubt.

use std::{collections::HashMap, fmt, sync::Arc};

use indexmap::IndexMap;

use super::{Runner, index::Wanted};
use crate::{
    model::record::Record,
    run::{dependencies::summary, plan::Cell},
    text::{count, plain},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Redone,
    RedoneUnlessKept,
    Kept,
    /// The runs are used, but a file beside their program has changed.
    Doubtful,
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
        let action = self.action;
        match self.kind {
            Kind::Redone => write!(f, "{action} {runs} of {label}: {reason}"),
            Kind::RedoneUnlessKept => {
                write!(
                    f,
                    "{action} {runs} of {label}: {reason} (if that is harmless, --keep={label} keeps them)"
                )
            }
            Kind::Kept => write!(f, "keeping {runs} of {label}, although {reason}"),
            Kind::Doubtful => write!(
                f,
                "using {runs} of {label} from the journal, although {reason} beside the program. If it uses that \
                 file, list it under `files`; if not, --keep={label} ends this warning"
            ),
        }
    }
}

impl Runner {
    pub(super) fn gather_news(&mut self, wanted: &[Wanted], mut reasons: Reasons) {
        let mut counts = IndexMap::<_, usize>::new();
        let (mut seen, mut edits) = (vec![false; self.slots.len()], HashMap::new());
        for wanted in wanted {
            for (cell, _, slot) in
                wanted.runs().filter(|&(.., slot)| !std::mem::replace(&mut seen[slot], true))
            {
                let label = &wanted.plan.algorithm_of(cell).label;
                let reason =
                    reasons.remove(&slot).or_else(|| self.check_neighbours(cell, label, slot, &mut edits));
                reason
                    .into_iter()
                    .for_each(|(kind, reason)| *counts.entry((kind, label, reason)).or_default() += 1);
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
        cell: &Cell,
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
            if news.kind != Kind::Doubtful || self.told.insert(format!("{} {}", news.label, news.reason)) {
                self.warn(&news.to_string());
            }
        }
    }

    pub(super) fn tell_outputs(&self, wanted: &[Wanted]) {
        for Wanted { plan, .. } in wanted {
            for (cell, program) in plan.programs() {
                for name in program.watch.take_guessed_outputs() {
                    self.warn(&plain(&format!(
                        "{name} changes whenever {} runs, so it counts as an output and is not watched. If it is \
                         an input, list it under `files`",
                        plan.algorithm_of(cell).label
                    )));
                }
            }
        }
    }
}
