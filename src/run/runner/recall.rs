//! Fills the empty slots from the journals, and gathers the news about them.

use std::{
    collections::{HashMap, HashSet},
    path::PathBuf,
    sync::Arc,
};

use indexmap::IndexMap;

use super::{
    Options,
    adopt::{Stamps, adopt},
    beside::Beside,
    history::History,
    news::{Kind, News, Reason},
    search::{Fit, Index, Search},
    slots::{Slots, Wanted},
};
use crate::{Result, model::record::Record, run::journal};

const UNRECOGNISED: &str = "the folder holds runs of release 0.1.0, but none is recognised as one of these. \
    If you have changed the command, a file that it names, `files`, `timeout` or `memory`, undo that and run once to adopt them";

/// One look into the journals.
pub struct Recall<'a> {
    pub wanted: &'a [Wanted<'a>],
    pub options: &'a Options,
    /// In a merge, the journals from outside the output folder.
    pub brought: Option<&'a [PathBuf]>,
    pub slots: &'a mut Slots,
    pub history: &'a mut History,
}

impl<'a> Recall<'a> {
    /// Reads the journals in `first`, and then the others in the output folder if runs are still missing.
    pub fn run(mut self, first: &[PathBuf]) -> Result<(Vec<News>, HashMap<PathBuf, Fit>)> {
        let (was_empty, mut others) = (self.slots.empty(), journal::files_under(&self.options.out));
        others.retain(|path| !first.contains(path));
        for program in self.wanted.iter().flat_map(|wanted| wanted.plan.programs()) {
            let folders = &program.folders;
            self.history.listings.entry(folders.id).or_insert_with(|| folders.before().clone());
            // Their notes say which files other specs have written beside the program.
            others.iter().filter_map(|path| path.parent()).for_each(|folder| _ = self.history.notes(folder));
        }
        let mut search = self.search(first)?;
        if self.slots.empty().contains(&true) && !self.options.fresh {
            search.read(&others, false, self.slots, self.history)?;
        }
        let mut reasons =
            adopt(search.candidates(self.slots), self.brought.is_some(), self.slots, self.history)?;
        for wanted in self.wanted {
            if search
                .fits
                .iter()
                .any(|(path, fit)| fit.has_unrecognised && path.parent() == Some(wanted.folder()))
            {
                self.explain_unrecognised(wanted, &mut reasons);
            }
        }
        Ok((self.news(was_empty, reasons), search.fits))
    }

    /// Fills the slots with the runs in `journals` that count as they stand.
    pub fn search(&mut self, journals: &[PathBuf]) -> Result<Search<'a>> {
        let brought = self.brought.unwrap_or_default();
        let mut marks = Vec::new();
        for folder in brought.iter().filter_map(|path| path.parent()) {
            marks
                .extend(self.history.notes(folder).fresh.iter().filter(|mark| mark.seeds.is_some()).cloned());
        }
        for wanted in self.wanted {
            let own = &self.history.notes(wanted.folder()).fresh;
            own.iter().chain(&marks).for_each(|mark| self.slots.apply(wanted, mark));
        }
        let mut search = Search::new(Index::new(self.wanted, brought), self.options);
        search.read(journals, true, self.slots, self.history)?;
        Ok(search)
    }

    fn explain_unrecognised(&self, wanted: &Wanted, reasons: &mut HashMap<usize, Reason>) {
        let is_known = |slot: usize| self.slots.get(slot).is_some() || reasons.contains_key(&slot);
        let known: HashSet<u64> =
            wanted.runs().filter(|&(.., slot)| is_known(slot)).map(|(cell, ..)| cell.id).collect();
        // A built-in algorithm's runs would be done again in any case.
        let unknown = wanted.runs().filter(|(cell, ..)| cell.program.is_some() && !known.contains(&cell.id));
        reasons.extend(unknown.map(|(.., slot)| (slot, (Kind::Redone, UNRECOGNISED.into()))));
    }

    /// Counts the runs for each reason, and adds the doubts about the runs that were found.
    fn news(&mut self, mut is_untold: Vec<bool>, mut reasons: HashMap<usize, Reason>) -> Vec<News> {
        let (mut beside, mut stamps) = (Beside::new(self.wanted, &self.options.out), Stamps::default());
        let (mut counts, mut doubts) = (IndexMap::<_, usize>::new(), HashMap::new());
        for wanted in self.wanted {
            for (cell, _, slot) in wanted.runs().filter(|&(.., slot)| std::mem::take(&mut is_untold[slot])) {
                let label = &wanted.plan.algorithm_of(cell).label;
                let mut tell = |reason| *counts.entry((label, reason)).or_default() += 1;
                reasons.remove(&slot).into_iter().for_each(&mut tell);
                let (Some(program), Some(record)) = (&cell.program, self.slots.get(slot)) else { continue };
                let Some(old) = self.history.dependencies.get(&record.code).cloned() else { continue };
                stamps.watch(cell, &old);
                let doubt = doubts.entry((Arc::as_ptr(program), old.id));
                match doubt.or_insert_with(|| beside.doubts(program, &old, self.history)).clone() {
                    Some(changes) if self.options.keeps(label) => {
                        let mut record = Record::clone(record);
                        record.keep(&changes);
                        record.code = stamps.of(cell, &old, None, self.history);
                        self.slots.fill(slot, record);
                        tell((Kind::Kept, changes));
                    }
                    Some(changes) => tell((Kind::Doubtful, changes)),
                    None => {}
                }
            }
        }
        let news = |((label, reason), runs): ((&String, _), _)| News {
            label: label.clone(),
            reason,
            runs,
            will_redo: true,
        };
        counts.into_iter().map(news).collect()
    }
}
