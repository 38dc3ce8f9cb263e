//! The sentences that end a claim's evidence: what it left out, and what it rests on.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use crate::{
    Table,
    analysis::{catalog::Catalog, clock, dataset::StudyCell},
    spec::node::Place,
    table::grounds::Grounds,
    text::{count, listed, warning::warn},
};

/// The evidence names so many of the rows that it leaves out.
const MAX_NAMED: usize = 3;

const SAY_WHICH: &str = "write `published_runs: these` if the published values were computed from these very runs, \
    or else the number of the paper's runs";

pub struct Notes<'a> {
    catalog: &'a Catalog<'a>,
    left_out: IndexSet<String>,
    /// Whether each name in `left_out` is that of an instance with no runs at all.
    are_instances: bool,
    /// The published columns that a check of all cells does not see.
    pub unmatched: IndexSet<String>,
    may_be_an_audit: bool,
}

impl<'a> Notes<'a> {
    pub fn new(catalog: &'a Catalog<'a>) -> Self {
        Self {
            catalog,
            left_out: IndexSet::new(),
            are_instances: true,
            unmatched: IndexSet::new(),
            may_be_an_audit: false,
        }
    }

    /// Notes the published rows of a check's table for which there are no runs.
    pub fn add_left_out(&mut self, table: &Table) {
        let data = self.catalog.data;
        let keys: IndexSet<usize> = table.history.keys.iter().filter_map(|name| table.find(name)).collect();
        let has_runs: IndexSet<&str> =
            data.cells.iter().map(|cell| &*data.instances[cell.instance].label).collect();
        for row in table.rows.iter().filter(|row| row.is_left_out) {
            let instance = table.find("instance").map(|column| row.cells[column].to_string());
            let instance = instance.filter(|name| !has_runs.is_empty() && !has_runs.contains(name.as_str()));
            self.are_instances &= instance.is_some();
            let key = keys.iter().map(|&column| &row.cells[column]).filter(|cell| !cell.is_missing());
            self.left_out
                .insert(instance.unwrap_or_else(|| Vec::from_iter(key.map(ToString::to_string)).join(" ")));
        }
    }

    /// Imported runs may be the paper's own, and a check that takes them for a rerun is far too lenient.
    pub fn ask_for_published_runs(&mut self, grounds: &Grounds, place: &Place) {
        let are_imported = || grounds.cells().iter().all(|&cell| self.catalog.data.cells[cell].is_imported());
        if !self.may_be_an_audit && grounds.randomness.is_some() && are_imported() {
            self.may_be_an_audit = true;
            if self.catalog.warns() {
                let doubt = "this check reads only imported runs, and takes them for a rerun";
                warn(place, format_args!("{doubt}: {SAY_WHICH}"));
            }
        }
    }

    /// `cells` are the cells that `grounds` rests on, and `own` is the spec's note.
    pub fn sentences(&self, grounds: &Grounds, cells: &BTreeSet<usize>, own: &str) -> String {
        let data = self.catalog.data;
        let cells = || cells.iter().map(|&cell| &data.cells[cell]);
        let imported: IndexSet<&str> =
            cells().filter(|cell| cell.is_imported()).map(|cell| &*cell.algorithm).collect();
        // A count of rows rests on imported runs without naming their cells.
        let is_unnamed = imported.is_empty() && grounds.basis == crate::Basis::Imported;
        let files = data
            .imports
            .iter()
            .filter(|file| is_unnamed || file.algorithms.iter().any(|own| imported.contains(own.as_str())));
        let files = Vec::from_iter(files.map(|import| &import.file).collect::<IndexSet<_>>());
        let overruns = if grounds.is_limited { clock::overruns(data, cells()) } else { Default::default() };
        let sentences = [
            self.left_out(),
            (!self.unmatched.is_empty()).then(|| {
                let names = listed(&Vec::from_iter(&self.unmatched));
                format!("Nothing is said of the published {names}, since no measured column has such a name.")
            }),
            self.may_be_an_audit.then(|| format!("To say whether this is an audit or a rerun, {SAY_WHICH}.")),
            cells()
                .any(StudyCell::is_self_reported)
                .then(|| "It rests on self-reported objectives: no solution was checked.".into()),
            grounds.is_timed.then(|| "It rests on times that were measured on this machine.".into()),
            grounds
                .is_limited
                .then(|| "It rests on runs under a time limit, which depend on the machine.".into()),
        ];
        let import = (!files.is_empty()).then(|| {
            format!("This rests on runs that are imported from {}, and not repeated here.", listed(&files))
        });
        let own = (!own.is_empty()).then(|| own.to_string());
        Vec::from_iter(sentences.into_iter().flatten().chain(overruns.into_values()).chain(own).chain(import))
            .join(" ")
    }

    fn left_out(&self) -> Option<String> {
        let all = self.left_out.len();
        let mut names = Vec::from_iter(self.left_out.iter().take(MAX_NAMED).cloned());
        names.extend((all > MAX_NAMED).then(|| format!("{} more", all - MAX_NAMED)));
        let what = count(all, if self.are_instances { "published instance" } else { "published row" });
        (all > 0).then(|| format!("The check leaves out {what} with no runs: {}.", listed(&names)))
    }
}
