//! Takes a tuning through its stages: search, confirm, write.

use std::{fs, path::PathBuf};

use super::{Opened, Performed, Prepared, Written, dataset, failures, open_folder, perform};
use crate::{
    Error, Registry, Result,
    analysis::tune::{self, Found},
    model::record::{Record, Records},
    report::tuned,
    run::{executor::Job, plan::Plan, runner::Runner},
    spec::{
        Spec,
        tune::{Tuning, setup::Setup},
    },
};

const TUNED_FILE: &str = "tuned.yaml";

/// A tuning whose runs are all done.
pub struct Tuned {
    setup: Setup,
    found: Found,
    /// The rounds of the search in which a run did not succeed.
    failed_rounds: Vec<(Plan, Records)>,
    confirmation: Performed,
}

impl Tuned {
    pub fn perform(spec: Spec, tuning: &Tuning, registry: &Registry, runner: &mut Runner) -> Result<Self> {
        let setup = Setup::new(spec, tuning, registry)?;
        // A mistake in the confirmation must not come to light only after the search.
        Plan::new(setup.confirmation(vec![setup.untuned.clone()]), registry)?;

        let journal = open_folder(&setup.spec, runner)?;
        let mut failed_rounds = Vec::new();
        let found = tune::search(&setup, tuning, &mut |spec| {
            let plan = Plan::new(spec, registry)?;
            let records = runner.complete_round(&[Job { plan: &plan, journal: &journal }], false)?.concat();
            let data = dataset::of(&plan, &records);
            if failures(&plan, &records).next().is_some() {
                failed_rounds.push((plan, records));
            }
            Ok(data)
        })?;

        let prepared = Prepared::new(setup.confirmation(tune::finalists(&setup, &found)), registry, false)?;
        let confirmation = perform(vec![Opened { prepared, journal }], runner)?.remove(0);
        Ok(Self { setup, found, failed_rounds, confirmation })
    }

    pub fn failures(&self) -> impl Iterator<Item = (&Plan, usize, &Record)> {
        let searched = self.failed_rounds.iter().flat_map(|(plan, records)| failures(plan, records));
        searched.chain(self.confirmation.failures())
    }

    /// Writes the results, and returns them with the path of the tuned algorithm's file.
    pub fn conclude(&self) -> Result<(Written, PathBuf)> {
        let Self { setup, found, confirmation, .. } = self;
        let data = dataset::of(&confirmation.plan, &confirmation.records);
        let written = confirmation.write(&data, tune::conclude(setup, found, &data))?;
        let path = written.folder.join(TUNED_FILE);
        let winner = setup.tuned(&found.winner);
        let text =
            tuned::render(&written.findings.conclusions, setup.problem.name, &winner, &written.folder)?;
        fs::write(&path, text).map_err(|cause| Error::io("write", &path, cause))?;
        Ok((written, path))
    }
}
