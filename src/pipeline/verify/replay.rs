//! Gives a spec's plans the runs that a folder stores, in place of a runner.

use std::{collections::HashMap, sync::Arc, vec};

use crate::{
    Error, Result,
    analysis::taguchi,
    model::record::{Record, Records},
    pipeline::{Opened, Performed, add_confirmations, tune::RunSource},
    report::stored::Stored,
    run::{identity::Key, journal::Journal, plan::Plan},
    study::{Replicate, store},
};

/// Stored runs, each with its position in `plan`.
pub struct Batch {
    pub plan: Plan,
    pub runs: Vec<(usize, Arc<Record>)>,
}

pub struct Replay {
    own: vec::IntoIter<Replicate>,
    further: vec::IntoIter<Replicate>,
    /// Several plans may share one of the further runs, or a run of the study.
    shared: Option<HashMap<Key, Arc<Record>>>,
    pub batches: Vec<Batch>,
    /// The file whose runs are not those that the spec asks for, and how.
    pub mismatch: Option<(&'static str, String)>,
}

impl Replay {
    pub fn of(stored: &Stored, has_further_runs: bool) -> Result<Self> {
        let cells = stored.study(Some(|record| record))?.study.cells.into_iter();
        let own =
            Vec::from_iter(cells.filter(|cell| !cell.is_imported()).flat_map(|cell| cell.runs.to_vec()));
        let further = has_further_runs.then(|| stored.further_runs()).transpose()?;
        Ok(Self {
            own: own.into_iter(),
            shared: further.is_some().then(HashMap::new),
            further: further.unwrap_or_default().into_iter(),
            batches: Vec::new(),
            mismatch: None,
        })
    }

    /// Adds the records of the runs that `records` does not reach yet.
    fn extend(&mut self, records: &mut Records, plan: &Plan, is_further: bool) -> Result<()> {
        let (file, stored) =
            if is_further { (store::FURTHER_RUNS, &mut self.further) } else { (store::RUNS, &mut self.own) };
        let mut runs = Vec::new();
        for (cell, run) in plan.runs().skip(records.len()) {
            if is_further && let Some(known) = self.shared.as_ref().and_then(|all| all.get(&cell.key(run))) {
                records.push(Some(Arc::clone(known)));
                continue;
            }
            let fault = match stored.next() {
                Some(own) if (own.number, own.seed) != (cell.replicate(run), Some(cell.seed(run))) => {
                    "has another run in the place of"
                }
                Some(own) if own.record.is_ok() != own.record.objective.is_some() => {
                    "has a status that contradicts the objective of"
                }
                Some(Replicate { record, .. }) => {
                    if let Some(shared) = &mut self.shared {
                        shared.entry(cell.key(run)).or_insert(Arc::clone(&record));
                    }
                    records.push(Some(Arc::clone(&record)));
                    runs.push((run, record));
                    continue;
                }
                None => "lacks a run that the spec asks for:",
            };
            let fault = format!("{fault} {}", plan.describe(run));
            self.mismatch = Some((file, fault.clone()));
            return Err(Error::failure(fault));
        }
        self.batches.push(Batch { plan: plan.clone(), runs });
        Ok(())
    }

    fn complete(&mut self, mut plan: Plan, is_further: bool) -> Result<(Plan, Records)> {
        let mut records = Records::new();
        self.extend(&mut records, &plan, is_further)?;
        if taguchi::is_used(&plan.spec) && add_confirmations(&mut plan, &records)? {
            self.extend(&mut records, &plan, is_further)?;
        }
        Ok((plan, records))
    }
}

impl RunSource for Replay {
    fn round(&mut self, plan: &Plan, _: &Journal) -> Result<Records> {
        let mut records = Records::new();
        self.extend(&mut records, plan, true).map(|()| records)
    }

    fn perform(&mut self, Opened { prepared, journal }: Opened) -> Result<Performed> {
        let (plan, records) = self.complete(prepared.plan, false)?;
        let readings = prepared.readings.into_iter().map(|plan| self.complete(plan, true));
        let readings = readings.collect::<Result<_>>()?;
        Ok(Performed { plan, records, journal, readings, design: prepared.design, tally: Default::default() })
    }
}
