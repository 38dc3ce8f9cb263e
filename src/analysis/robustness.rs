//! Tests each claim again under each other reading of the paper.

use std::{collections::HashSet, sync::Arc};

use rayon::prelude::*;

use super::{
    catalog::Catalog,
    claims,
    dataset::Dataset,
    findings::{Judgement, Robustness},
    judge,
};
use crate::{
    Result,
    model::record::{Record, Status},
};

/// `verdicts` are those of the spec as written, and `readings` are the runs under each of its readings.
pub fn assess(as_written: &Dataset, verdicts: &[Judgement], readings: &[Dataset]) -> Result<Robustness> {
    let spec = &as_written.spec;
    let columns = readings.par_iter().zip(&spec.readings).map(|(reading, named)| {
        under(reading, as_written, verdicts)
            .map_err(|error| error.context(format_args!("under the reading `{}`", named.value.label)))
    });
    let columns: Vec<Vec<Option<Judgement>>> = columns.collect::<Result<_>>()?;
    let row = |(claim, verdict)| {
        [Some(verdict)]
            .into_iter()
            .chain(columns.iter().map(|column: &Vec<_>| Option::clone(&column[claim])))
            .collect()
    };
    Ok(Robustness {
        readings: ["as specified".into()]
            .into_iter()
            .chain(spec.readings.iter().map(|reading| reading.value.label.clone()))
            .collect(),
        claims: verdicts.iter().cloned().enumerate().map(row).collect(),
    })
}

/// Each claim's judgement under the reading, or `None` if the reading has no bearing on it.
///
/// A claim rests on a run if it would notice that run failing. So we fail every run that the reading
/// replaces, and see which claims notice.
fn under(reading: &Dataset, as_written: &Dataset, verdicts: &[Judgement]) -> Result<Vec<Option<Judgement>>> {
    let kept: HashSet<_> = reading.runs().map(|(cell, run)| (cell.fingerprint, run.seed)).collect();
    let failed = Arc::new(Record::unsuccessful(Status::Failed, "", 0.0));
    let probe = as_written.with_records(|cell, run| {
        Arc::clone(if kept.contains(&(cell.fingerprint, run.seed)) { &run.record } else { &failed })
    });
    let probe = Catalog::new(&probe);

    let judgements = judge(&Catalog::new(reading))?;
    let bears = |claim: usize, judgement: &Judgement| {
        let unnoticed = || {
            claims::judge(&as_written.spec.claims[claim], &probe)
                .is_ok_and(|probed| probed == verdicts[claim])
        };
        *judgement != verdicts[claim] || !unnoticed()
    };
    Ok(judgements
        .into_iter()
        .enumerate()
        .map(|(claim, judgement)| bears(claim, &judgement).then_some(judgement))
        .collect())
}
