//! Repeats stored runs, and holds each against its record.

use std::sync::Arc;

use indexmap::IndexMap;
use rand::{SeedableRng, seq::index};
use serde_json::json;

use super::replay::Batch;
use crate::{
    Basis, Rng, Sense,
    analysis::{
        claims,
        compare::{Duel, Meeting, Outcome, Side},
        findings::{CheckOutcome, Verdict},
    },
    model::record::{Record, Status},
    text::{count, excerpt, plain},
};

/// Repeats that got less than this share of the stored runs' CPU time ran on a busier machine.
const EQUAL_LOAD: f64 = 0.9;

/// A stored run that can be repeated here.
#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub folder: usize,
    pub batch: &'a Batch,
    pub run: usize,
    pub stored: &'a Arc<Record>,
}

/// `size` of the candidates, in their order.
pub fn sample<'a>(all: &[Candidate<'a>], size: usize, seed: u64) -> Vec<Candidate<'a>> {
    let mut chosen = index::sample(&mut Rng::seed_from_u64(seed), all.len(), size.min(all.len())).into_vec();
    chosen.sort_unstable();
    chosen.into_iter().map(|position| all[position]).collect()
}

/// The fewest wrong runs among `all` of which a sample of `size` holds at least one with a chance of 95%.
pub fn fewest_noticed(all: usize, size: usize) -> usize {
    let mut missed = 1.0;
    let is_noticed = |wrong: &usize| {
        missed *= (all - size + 1).saturating_sub(*wrong) as f64 / (all + 1 - wrong) as f64;
        missed <= 0.05 + 1e-12
    };
    (1..=all).find(is_noticed).unwrap_or(all)
}

impl Candidate<'_> {
    /// Whether a clock may have decided `record`. Only the spec can say that there is a limit.
    pub fn is_timed(&self, record: &Record) -> bool {
        let (plan, cell) = (&self.batch.plan, self.batch.plan.cell_of(self.run));
        let has_limit = cell.time_limit.is_some() || plan.algorithm_of(cell).timeout.is_some();
        has_limit && (record.clocked || record.status == Status::Timeout)
    }

    /// The first result in which an untimed run and its repeat differ.
    pub fn difference(&self, repeat: &Record) -> Option<String> {
        let results = |record: &Record| {
            [
                ("status", json!(record.status)),
                ("objective", json!(record.objective)),
                ("work", json!(record.work)),
                ("bound", json!(record.bound)),
                ("proven_optimal", json!(record.proven_optimal)),
                ("counters", json!(record.counters)),
                ("curve", json!(record.curve)),
                ("details", json!(record.details)),
                ("deterministic", json!(record.deterministic)),
            ]
        };
        let mut pairs = results(self.stored).into_iter().zip(results(repeat));
        let ((name, old), (_, new)) = pairs.find(|(old, new)| old != new)?;
        let [old, new] = [old, new].map(|value| excerpt(value.to_string().trim_matches('"')));
        let cause = repeat.error.as_ref().map_or(String::new(), |error| format!(" ({error})"));
        let run = self.batch.plan.describe(self.run);
        Some(plain(&format!("{run}, `{name}`: stored `{old}`, rerun `{new}`{cause}")))
    }
}

/// A timed run with its repeat.
pub type Repeated<'a> = (Candidate<'a>, &'a Record);

/// Whether the repeats of one algorithm's timed runs attain the stored objectives, whether they differ, and a sentence.
pub fn judge(runs: &[Repeated], alpha: f64) -> (Verdict, bool, String) {
    let plan = &runs[0].0.batch.plan;
    let sense = plan.sense().expect("a plan with runs has a problem");
    let mut meetings = IndexMap::new();
    for (Candidate { batch, run, .. }, repeat) in runs {
        let (cell, side) =
            (batch.plan.cell_of(*run), |values| Side { values, is_fixed: false, is_imported: false });
        let meeting = meetings.entry((std::ptr::from_ref(*batch), cell.first_run)).or_insert_with(|| {
            let stored = batch.runs.iter().filter(|(run, _)| cell.runs().contains(run));
            let sides = [side(stored.map(|(_, record)| record.objective).collect()), side(Vec::new())];
            Meeting { instance: batch.plan.subjects[cell.subject].label.clone(), best: None, sides }
        });
        meeting.sides[1].values.push(repeat.objective);
    }
    let meetings = Vec::from_iter(meetings.into_values());
    let duel = |meetings: &[Meeting]| {
        Duel::of(sense, Default::default(), ["stored", "repeated"], meetings, alpha).outcome
    };
    let tested = duel(&meetings);
    let differs = matches!(tested, Outcome::Better | Outcome::Worse | Outcome::Mixed(_));
    let (outcome, finding) = match tested {
        _ if runs.iter().all(|(run, repeat)| run.stored.objective == repeat.objective) => {
            (CheckOutcome::Pass, "have the stored objectives")
        }
        Outcome::Better => (CheckOutcome::Fail, "are significantly worse than the stored runs"),
        Outcome::Worse => (CheckOutcome::Inconclusive, "are significantly better than the stored runs"),
        Outcome::Mixed(_) => (CheckOutcome::Inconclusive, "are better in some ways, and worse in others"),
        _ if duel(&all_worse(meetings, sense)) == Outcome::Better => {
            (CheckOutcome::Pass, "show no detectable difference from the stored runs")
        }
        _ => (CheckOutcome::Inconclusive, "are too few to show any difference"),
    };
    let cpu = |of: fn(&Repeated) -> Option<f32>| runs.iter().filter_map(of).map(f64::from).sum::<f64>();
    let stand_in = if runs.iter().any(|(run, repeat)| run.stored.host != repeat.host) {
        ", on another machine"
    } else if cpu(|(_, repeat)| repeat.cpu_seconds.map(f32::from))
        < EQUAL_LOAD * cpu(|(run, _)| run.stored.cpu_seconds.map(f32::from))
    {
        ", with less CPU time"
    } else {
        ""
    };
    let verdict =
        claims::verdict(Some(outcome), if stand_in.is_empty() { Basis::Original } else { Basis::StandIn });
    let label = &plan.algorithm_of(plan.cell_of(runs[0].0.run)).label;
    let repeats = count(runs.len(), "timed run");
    let sentence = format!("{}: {label} ({repeats}{stand_in}): the repeats {finding}", verdict.name());
    (verdict, differs, plain(&sentence))
}

/// The same meetings, with every repeat worse than every stored run. A test that misses this can show nothing.
fn all_worse(mut meetings: Vec<Meeting>, sense: Sense) -> Vec<Meeting> {
    let sign = if sense == Sense::Minimise { 1.0 } else { -1.0 };
    for Meeting { sides: [stored, repeated], .. } in &mut meetings {
        let largest =
            stored.values.iter().flatten().fold(1.0, |largest: f64, value| largest.max(value.abs()));
        repeated.values.fill(Some(2.0 * sign * largest));
    }
    meetings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bound_of_a_sample_is_hypergeometric() {
        // A sample of 10 in 100 misses 24 wrong runs with a chance of 5.5%, and 25 with 4.8%.
        assert_eq!(fewest_noticed(100, 10), 25);
        assert_eq!(
            [(100, 1), (100, 95), (100, 94), (7, 7)].map(|(all, size)| fewest_noticed(all, size)),
            [95, 1, 2, 1]
        );
    }
}
