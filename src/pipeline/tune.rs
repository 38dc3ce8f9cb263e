//! Takes a tuning through its stages: search, confirm, write.

use std::{fs, path::PathBuf};

use super::{Further, Opened, Performed, Prepared, Written, dataset, failures, owner, perform};
use crate::{
    Error, Registry, Result,
    analysis::tune::{self, Found},
    model::record::{Record, Records},
    report::tuned,
    run::{executor::Job, journal::Journal, plan::Plan, runner::Runner},
    spec::{
        Spec,
        algorithms::AlgorithmSpec,
        tune::{Tuning, setup::Setup},
    },
};

/// Where a tuning gets its runs: from the solvers, or from a folder that stores them.
pub trait RunSource {
    /// A round of the search.
    fn round(&mut self, plan: &Plan, journal: &Journal) -> Result<Records>;
    fn perform(&mut self, opened: Opened) -> Result<Performed>;
}

impl RunSource for Runner {
    fn round(&mut self, plan: &Plan, journal: &Journal) -> Result<Records> {
        Ok(self.complete_round(&[Job { plan, journal }], false)?.concat())
    }

    fn perform(&mut self, opened: Opened) -> Result<Performed> {
        Ok(perform(vec![opened], self)?.remove(0))
    }
}

/// A tuning whose runs are all done.
pub struct Tuned {
    setup: Setup,
    found: Found,
    /// The rounds of the search in which a run did not succeed.
    failed_rounds: Vec<(Plan, Records)>,
    searched: Further,
    confirmation: Performed,
}

impl Tuned {
    pub fn perform(spec: Spec, tuning: &Tuning, registry: &Registry, runner: &mut Runner) -> Result<Self> {
        let setup = Setup::new(spec, tuning, registry)?;
        // A mistake in the confirmation must not come to light only after the search.
        Plan::new(setup.confirmation(vec![setup.untuned.clone()]), registry)?;

        let journal = owner::open(&setup.spec, runner)?;
        Self::from(runner, setup, tuning, registry, journal)
    }

    pub fn from(
        source: &mut dyn RunSource,
        setup: Setup,
        tuning: &Tuning,
        registry: &Registry,
        journal: Journal,
    ) -> Result<Self> {
        let (mut failed_rounds, mut searched) = (Vec::new(), Further::default());
        let found = tune::search(&setup, tuning, &mut |spec| {
            let plan = Plan::new(spec, registry)?;
            let records = source.round(&plan, &journal)?;
            searched.add(&plan, &records);
            let data = dataset::of(&plan, &records);
            if failures(&plan, &records).next().is_some() {
                failed_rounds.push((plan, records));
            }
            Ok(data)
        })?;

        let prepared = Prepared::new(setup.confirmation(tune::finalists(&setup, &found)), registry, false)?;
        let confirmation = source.perform(Opened { prepared, journal })?;
        Ok(Self { setup, found, failed_rounds, searched, confirmation })
    }

    pub fn failures(&self) -> impl Iterator<Item = (&Plan, usize, &Record)> {
        let searched = self.failed_rounds.iter().flat_map(|(plan, records)| failures(plan, records));
        searched.chain(self.confirmation.failures())
    }

    /// Writes the results, and returns them with the path of the tuned algorithm's file.
    pub fn conclude(&self) -> Result<(Written, PathBuf)> {
        let Self { setup, found, confirmation, .. } = self;
        let data = dataset::of(&confirmation.plan, &confirmation.records);
        let written = confirmation.write(&data, tune::conclude(setup, found, &data), &self.searched)?;
        let path = written.folder.join(tuned::FILE);
        let winner = AlgorithmSpec {
            tuned: Some(tune::account(setup, found, &written.findings)),
            ..setup.tuned(&found.winner)
        };
        let text =
            tuned::render(&written.findings.conclusions, setup.problem.name, &winner, &written.folder)?;
        fs::write(&path, text).map_err(|cause| Error::io("write", &path, cause))?;
        Ok((written, path))
    }
}
