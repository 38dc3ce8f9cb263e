//! Fills the empty slots from the journals, and gathers the news about them.

use std::{
    collections::{HashMap, HashSet},
    path::PathBuf,
    sync::Arc,
};

use indexmap::IndexMap;

use super::{
    adopt::{adopt, renewed, watch_loaded},
    beside::Beside,
    news::{Kind, News, Reason},
    search::Search,
};
use crate::{
    Result,
    model::record::Record,
    run::{
        external::sources::listing::MAX_FILES,
        journal,
        slots::{Slots, Wanted},
    },
    text::warning,
};

const UNRECOGNISED: &str = "the folder holds runs of release 0.1.0, but none is recognised as one of these. \
    If you have changed the command, a file that it names, `files`, `timeout` or `memory`, undo that and run once to adopt them";

/// Reads the `own` journals, and then the others in the output folder if runs are still missing.
pub fn recall(search: &mut Search, own: &[PathBuf]) -> Result<Vec<News>> {
    let (was_empty, mut others) = (search.slots.empty(), journal::files_under(&search.options.out));
    others.retain(|path| !own.contains(path));
    let programs = Vec::from_iter(search.wanted.iter().flat_map(|wanted| wanted.plan.programs()));
    for folders in programs.iter().map(|program| &program.folders) {
        search.history.listings.entry(folders.id).or_insert_with(|| folders.before().clone());
        // Their notes say which files other specs have written beside the program.
        others.iter().filter_map(|path| path.parent()).for_each(|folder| _ = search.history.notes(folder));
    }
    search.read_own(own)?;
    if search.slots.missing() > 0 && !search.options.fresh {
        search.read(&others, false)?;
    }
    let mut reasons = adopt(search)?;
    for wanted in search.wanted {
        let mut at_home = search.fits.iter().filter(|(path, _)| path.parent() == Some(wanted.folder()));
        if at_home.any(|(_, fit)| fit.has_unrecognised) {
            explain_unrecognised(wanted, search.slots, &mut reasons);
        }
    }

    let is_whole = search.brought.is_none() && search.slots.missing() == 0;
    for path in own.iter().filter(|path| !is_whole && search.fits[*path].damaged > 0) {
        let (lines, path) = (search.fits[path].damaged, path.display());
        warning::once(&format!(
            "{path}: skipped {lines} damaged line(s), or ones from a newer repro; only those runs are lost"
        ));
    }
    for program in programs.iter().filter(|program| program.folders.before().is_partial) {
        warning::once(&format!(
            "{} holds more than {MAX_FILES} files, so a change to some of them goes unnoticed. Give the program \
             a `folder` of its own, or list what it reads under `files`",
            program.place.display()
        ));
    }
    Ok(news(search, was_empty, reasons))
}

fn explain_unrecognised(wanted: &Wanted, slots: &Slots, reasons: &mut HashMap<usize, Reason>) {
    let is_known = |slot: usize| slots.get(slot).is_some() || reasons.contains_key(&slot);
    let known: HashSet<u64> =
        wanted.runs().filter(|&(.., slot)| is_known(slot)).map(|(cell, ..)| cell.id).collect();
    // A built-in algorithm's runs would be done again in any case.
    let unknown = wanted.runs().filter(|(cell, ..)| cell.program.is_some() && !known.contains(&cell.id));
    reasons.extend(unknown.map(|(.., slot)| (slot, (Kind::Redone, UNRECOGNISED.into()))));
}

/// Counts the runs for each reason, and adds the doubts about the runs that were found.
fn news(search: &mut Search, mut is_untold: Vec<bool>, mut reasons: HashMap<usize, Reason>) -> Vec<News> {
    let Search { wanted, options, slots, history, .. } = search;
    let mut beside = Beside::new(wanted, &options.out);
    let (mut counts, mut doubts, mut codes) = (IndexMap::<_, usize>::new(), HashMap::new(), HashMap::new());
    for wanted in *wanted {
        for (cell, _, slot) in wanted.runs().filter(|&(.., slot)| std::mem::take(&mut is_untold[slot])) {
            let label = &wanted.plan.algorithm_of(cell).label;
            let mut tell = |reason| *counts.entry((label, reason)).or_default() += 1;
            let was_kept = reasons.get(&slot).is_some_and(|reason| reason.0 == Kind::Kept);
            reasons.remove(&slot).into_iter().for_each(&mut tell);
            let (Some(program), Some(record)) = (&cell.program, slots.get(slot)) else { continue };
            let Some(old) = history.dependencies.get(&record.code).cloned() else { continue };
            // All runs of one version of an algorithm fare alike.
            let version = (Arc::as_ptr(&cell.dependencies), old.id);
            let doubt = doubts.entry(version).or_insert_with(|| {
                watch_loaded(cell, &old);
                beside.doubts(program, &old, history)
            });
            if !options.keeps(label) {
                doubt.iter().for_each(|changes| tell((Kind::Doubtful, Arc::clone(changes))));
            } else if doubt.is_some() || was_kept {
                let mut record = Record::clone(record);
                if let Some(changes) = doubt {
                    record.keep(changes);
                    tell((Kind::Kept, Arc::clone(changes)));
                }
                record.code = *codes.entry(version).or_insert_with(|| history.add(renewed(cell, &old, None)));
                slots.fill(slot, record);
            }
        }
    }
    let counts = counts.into_iter();
    counts
        .map(|((label, reason), runs)| News { label: label.clone(), reason, runs, will_redo: true })
        .collect()
}
