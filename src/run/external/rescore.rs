//! Scores the solution of a stored run again, and starts no solver.

use super::{output::Printed, readout::Readout};
use crate::{
    Run, Solved,
    model::record::Record,
    run::plan::{Plan, PlannedCell},
    spec::patterns::{BOUND, WORK},
};

fn readout(record: &Record) -> Option<Readout> {
    serde_json::from_value(record.output.as_ref()?.readout.clone()?).ok()
}

/// Whether the run failed only because its checker did.
pub fn is_unscored(record: &Record) -> bool {
    readout(record).is_some_and(|readout| readout.is_unscored)
}

/// Sums in another order differ in the last digits, so those do not count.
pub fn has_same_score(a: &Record, b: &Record) -> bool {
    a.objective.zip(b.objective).is_some_and(|(a, b)| (a - b).abs() <= 1e-9 * a.abs().max(b.abs()))
}

/// The record that the run would get today. `None` if its solution was not stored.
pub fn rescore(old: &Record, plan: &Plan, cell: &PlannedCell) -> Option<Record> {
    let (instance, sense) = (&*plan.subjects[cell.subject].loaded.instance, plan.sense()?);
    let (solution, readout) = match old.solution() {
        Some(solution) => (solution, summary_of(old, plan, cell)),
        None => (old.output.as_ref()?.refused.clone()?, readout(old)?),
    };
    let evaluation = instance.score(&solution);
    let mut run = Run::new(0, sense, None);
    run.output = old.output.as_deref().cloned().unwrap_or_default();
    let answer = readout.conclude(solution, evaluation, sense, &mut run);
    let result = answer.and_then(|answer| Solved::of(answer, instance, sense, &mut run));
    let mut new = Record::of(result, old.seconds).observed(run, None);
    if let Some((before, now)) = old.objective.zip(new.objective).filter(|_| has_same_score(old, &new)) {
        let renewed = |&(at, best): &(f64, f64)| (at, if best == before { now } else { best });
        new.curve = old.curve.iter().map(renewed).collect();
        new.progress = old.progress.iter().map(renewed).collect();
        (new.seconds_to_best, new.bound) = (old.seconds_to_best, old.bound);
    }
    (new.cpu_seconds, new.clocked, new.host, new.kept, new.time) =
        (old.cpu_seconds, old.clocked, old.host, old.kept, old.time);
    (new.peak_memory_mb, new.passed_over, new.cores, new.memory_gb) =
        (old.peak_memory_mb, old.passed_over, old.cores, old.memory_gb);
    new.hold_against(cell.time_limit);
    Some(new)
}

/// A successful run keeps no readout, but its record and the end of its stdout say enough.
fn summary_of(record: &Record, plan: &Plan, cell: &PlannedCell) -> Readout {
    let mut readout = Readout {
        seconds: record.seconds.into(),
        was_stopped: record.clocked,
        is_optimal: record.proven_optimal,
        ..Readout::default()
    };
    readout.values = record.counters.iter().map(|(name, value)| (name.to_string(), *value)).collect();
    readout.values.push((WORK.into(), record.work));
    // What a program printed can be held against a checker, but not against another version of its problem.
    if cell.checker.is_some() {
        readout.values.extend(record.bound.map(|bound| (BOUND.into(), bound)));
        let bytes = record.output.as_ref().map_or(Vec::new(), |output| output.stdout.clone().into());
        let printed = Printed { arrivals: vec![(bytes.len(), readout.seconds)], bytes };
        let patterns = plan.algorithm_of(cell).plain().map(|(_, patterns)| patterns);
        readout
            .reports
            .extend(patterns.and_then(|all| Readout::of(all, &printed, true, true).ok()?.reports.pop()));
    }
    readout
}
