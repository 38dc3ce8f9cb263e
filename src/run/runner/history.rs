//! What the journals and their notes say about how their runs were made.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    path::{Path, PathBuf},
    sync::Arc,
};

use crate::{
    Result,
    run::{
        dependencies::Dependencies,
        external::sources::listing::Listing,
        identity::Hasher,
        journal::{
            self, Journal,
            notes::{Fresh, Notes},
        },
        released::Release,
        slots::{Slots, Wanted},
    },
};

#[derive(Default)]
pub struct History {
    /// By id.
    pub dependencies: HashMap<u64, Arc<Dependencies>>,
    /// By id.
    pub listings: BTreeMap<u64, Listing>,
    /// By a hash of the command.
    outputs: BTreeMap<u64, BTreeSet<String>>,
    /// By folder. Their listings and outputs have moved to the fields above.
    notes: HashMap<PathBuf, Notes>,
}

fn id_of(command: &[String]) -> u64 {
    Hasher::default().texts(command).short()
}

impl History {
    pub fn notes(&mut self, folder: &Path) -> &Notes {
        self.notes.entry(folder.into()).or_insert_with(|| {
            let mut notes = Notes::of(folder);
            self.listings.append(&mut notes.listings);
            for (command, names) in std::mem::take(&mut notes.outputs) {
                self.outputs.entry(command).or_default().extend(names);
            }
            notes
        })
    }

    /// The marks of the shards that ran with `--fresh` in the folders of these journals.
    pub fn marks_of_shards(&mut self, journals: &[PathBuf]) -> Vec<Fresh> {
        let folders = journals.iter().filter_map(|path| path.parent());
        let marks = folders.flat_map(|folder| self.notes(folder).fresh.clone());
        marks.filter(|mark| mark.seeds.is_some()).collect()
    }

    pub fn release(&mut self, folder: &Path) -> Release {
        self.notes(folder).release.clone().unwrap_or_default()
    }

    pub fn add(&mut self, dependencies: Arc<Dependencies>) -> u64 {
        if !dependencies.outputs.is_empty() {
            let known = self.outputs.entry(id_of(&dependencies.command)).or_default();
            known.extend(dependencies.outputs.clone());
        }
        self.dependencies.entry(dependencies.id).or_insert(dependencies).id
    }

    /// Nobody saw what a kept or an adopted run would load today. So it also rests on what the same version of its
    /// program loaded in the commands since it `ended`, as the first of them found it.
    pub fn add_later_modules(&mut self, id: u64, ended: u64) {
        let Some(own) = self.dependencies.get(&id) else { return };
        let later =
            self.dependencies.values().filter(|other| other.listing > Some(ended) && other.agrees_with(own));
        let mut whole = Dependencies::clone(own);
        for other in BTreeMap::from_iter(later.map(|other| ((other.listing, other.id), other))).into_values()
        {
            for (known, loaded) in
                [(&mut whole.code, &other.code), (&mut whole.environment, &other.environment)]
            {
                loaded
                    .iter()
                    .for_each(|(name, version)| _ = known.entry(name.clone()).or_insert(version.clone()));
            }
        }
        self.dependencies.insert(id, Arc::new(whole));
    }

    pub fn outputs_of(&self, command: &[String]) -> Option<&BTreeSet<String>> {
        self.outputs.get(&id_of(command))
    }

    /// Notes what the runs of a journal's plans rest on, and which of their stored versions are in use.
    pub fn save(&self, journal: &Journal, wanted: &[Wanted], slots: &Slots) -> Result<()> {
        let (mut codes, mut listings, mut outputs) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
        for wanted in wanted.iter().filter(|wanted| wanted.journal == journal.path()) {
            for (cell, _, slot) in wanted.runs() {
                match slots.get(slot) {
                    Some(record) => _ = codes.insert(record.code),
                    None => listings.extend(cell.program.iter().map(|program| program.folders.id)),
                }
            }
            let programs = wanted.plan.programs_and_checker();
            outputs.extend(programs.map(|program| (id_of(&program.command), program.watch.used().outputs)));
        }
        listings.extend(codes.iter().filter_map(|code| self.dependencies.get(code)?.listing));
        journal.update_notes(|notes| {
            notes.used.extend(codes.into_iter().map(|code| (code, *journal::STARTED)));
            let known = listings.iter().filter_map(|&id| Some((id, self.listings.get(&id)?.clone())));
            notes.listings.extend(known);
            for (command, names) in outputs.into_iter().filter(|(_, names)| !names.is_empty()) {
                notes.outputs.entry(command).or_default().extend(names);
            }
            notes.trim(&listings);
        })
    }
}
