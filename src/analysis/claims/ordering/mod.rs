//! Checks that some methods beat others, by the tests of `repro compare`.
//!
//! A claim passes only if every comparison does, so a pass needs no correction. One reversed comparison is
//! enough to fail it, so a failure needs Holm's correction.

mod scores;
mod sentence;

use self::scores::{Met, Scores, spelled};
use super::{
    Finding,
    row_labels::{RowLabel, label_of},
    rule::POWER_FACTOR,
    worst_row,
};
use crate::{
    Result, Sense, Table,
    analysis::{
        compare::{Duel, Meeting, Method, Outcome},
        dataset::Dataset,
        findings::{CheckOutcome, CheckedRow, NumberKind},
        stats,
    },
    spec::{
        Spec,
        claims::{Check, Ordering},
    },
    table::{grounds::Grounds, number::brief},
};

/// With fewer replicates a side, no order of the runs is significant at 5%.
const MIN_REPLICATES: f64 = 4.0;

/// One ordering with its comparisons, before the claim's other checks are known.
pub struct Ordered<'a> {
    pub order: &'a Ordering,
    pub pairs: Vec<Pair<'a>>,
    /// What the compared values rest on.
    pub grounds: Grounds,
}

/// One label against another, in one place.
pub struct Pair<'a> {
    better: &'a str,
    than: &'a str,
    label: RowLabel,
    /// `None` if a side has no value, or a statistic of failed runs.
    pub tested: Option<Tested>,
}

pub struct Tested {
    duel: Duel,
    corrected_p: f64,
    means: [f64; 2],
    /// The fewest runs on a side that is random; `None` if no side is.
    replicates: Option<usize>,
    /// Whether its values summarise random runs, whose spread the test then cannot see.
    compares_statistics: bool,
    sense: Sense,
}

pub fn test<'a>(data: &Dataset, check: &Check, order: &'a Ordering, table: &Table) -> Result<Ordered<'a>> {
    let scores = Scores::new(data, check, order, table)?;
    let (grounds, places) = (scores.grounds()?, scores.places()?);
    let mut pairs = Vec::new();
    for better in &order.better {
        for than in &order.than {
            let mut compare = |label: RowLabel, meetings: Vec<Met>| {
                let tested = (!meetings.is_empty()).then(|| Tested::new(&scores, [better, than], meetings));
                pairs.push(Pair { better, than, label, tested });
            };
            let mut all = Vec::from_iter(places.values().map(|cases| scores.meetings(cases, [better, than])));
            // Single values cannot be tested place by place, so the places are tested together.
            if all.len() > 1 && all.iter().all(|meetings| is_untestable(meetings)) {
                for ((meeting, _), key) in all.iter_mut().flatten().zip(places.keys()) {
                    if meeting.instance.is_empty() {
                        meeting.instance = spelled(key);
                    }
                }
                compare(RowLabel::default(), all.concat());
            } else {
                for (cases, meetings) in places.values().zip(all) {
                    compare(RowLabel::of(&data.spec, table, &scores.at, &cases[0]), meetings);
                }
            }
        }
    }
    Ok(Ordered { order, pairs, grounds })
}

/// Whether a place has one value on each side, and at least one of them is random.
fn is_untestable(meetings: &[Met]) -> bool {
    let [(Meeting { sides: [a, b], .. }, _)] = meetings else { return false };
    a.values.len() + b.values.len() == 2 && !(a.is_fixed && b.is_fixed)
}

impl Pair<'_> {
    fn outcome(&self, alpha: f64) -> CheckOutcome {
        let Some(Tested { duel, corrected_p, .. }) = &self.tested else { return CheckOutcome::Inconclusive };
        let is_certain = duel.method == Method::Direct;
        match (duel.outcome, duel.of_finished) {
            (Outcome::Better, _) => CheckOutcome::Pass,
            // Our crashes alone refute no paper.
            (Outcome::Worse, Outcome::Worse) if is_certain || *corrected_p <= alpha => CheckOutcome::Fail,
            (Outcome::Undetectable, _) if is_certain => CheckOutcome::Fail,
            _ => CheckOutcome::Inconclusive,
        }
    }
}

impl Tested {
    fn new(scores: &Scores, labels: [&str; 2], mut meetings: Vec<Met>) -> Self {
        let Scores { data, order, sense, .. } = *scores;
        // A permutation test depends on the order of the instances, and a `sort` must not change its p-value.
        meetings.sort_by(|(a, _), (b, _)| a.instance.cmp(&b.instance));
        let compares_statistics = meetings.iter().any(|(_, is_statistic)| *is_statistic);
        let meetings: Vec<Meeting> = meetings.into_iter().map(|(meeting, _)| meeting).collect();
        let mean = |side: usize| {
            let finished = |own: &Meeting| Vec::from_iter(own.sides[side].values.iter().flatten().copied());
            let means =
                meetings.iter().map(finished).filter(|all| !all.is_empty()).map(|all| stats::mean(&all));
            stats::mean(&means.collect::<Vec<_>>())
        };
        let sides = meetings.iter().flat_map(|meeting| &meeting.sides);
        let names = labels.map(|label| label_of(&data.spec, label));
        let duel = Duel::of(sense, data.gaps, names, &meetings, order.alpha);
        let replicates = sides.filter(|side| !side.is_fixed).map(|side| side.values.len()).min();
        Self { corrected_p: duel.p, duel, means: [0, 1].map(mean), replicates, compares_statistics, sense }
    }

    fn leads(&self) -> bool {
        self.sense.prefers(self.means[0], self.means[1])
    }

    /// It is greatest for the clearest failure, or else for the weakest support.
    fn strain(&self) -> f64 {
        if self.leads() { self.duel.p.max(0.0) } else { 2.0 - self.duel.p.max(0.0) }
    }

    /// "812 against 829".
    fn means_in_words(&self) -> String {
        self.means.map(brief).join(" against ")
    }

    /// The replicates at which the same effect would be significant. Its z-score grows with their root.
    fn replicates_needed(&self, alpha: f64) -> Option<f64> {
        let (p, replicates) = (Some(self.duel.p).filter(|&p| p < 1.0)?, self.replicates? as f64);
        let level = if self.leads() { alpha } else { alpha * p / self.corrected_p };
        let growth = stats::normal_quantile(level / 2.0) / stats::normal_quantile(p / 2.0);
        Some((POWER_FACTOR * replicates * growth * growth).ceil().max(replicates + 1.0).max(MIN_REPLICATES))
    }
}

/// Gives each comparison its Holm-corrected p-value.
pub fn correct(mut tests: Vec<&mut Tested>) {
    tests.retain(|test| !test.duel.p.is_nan());
    let corrected = stats::holm(&Vec::from_iter(tests.iter().map(|test| test.duel.p)));
    tests.into_iter().zip(corrected).for_each(|(test, p)| test.corrected_p = p);
}

impl Ordered<'_> {
    pub fn judge(&self, spec: &Spec) -> Finding {
        let Ordering { measured, alpha, .. } = self.order;
        let name = measured.name.trim_start_matches("the ");
        let kind = if self.grounds.is_empty() { NumberKind::Derived } else { NumberKind::Ours };
        let (mut rows, mut strains) = (Vec::new(), Vec::new());
        for pair @ Pair { better, than, label, tested } in &self.pairs {
            strains.push(tested.as_ref().map_or(f64::INFINITY, Tested::strain));
            rows.push(CheckedRow {
                check: format!("mean {name} of {better} minus that of {than}"),
                at: label.key.clone(),
                measured: tested.as_ref().map(|test| test.means[0] - test.means[1]).into(),
                kinds: [None, Some(kind)],
                outcome: pair.outcome(*alpha),
                ..CheckedRow::default()
            });
        }
        let Some(at) = worst_row(&rows, &strains) else { return Finding::without_rows(&measured.name) };
        let worst = &self.pairs[at];
        let reason = sentence::of_pairs(spec, self.order, worst, &rows);
        Finding {
            measured: worst.tested.as_ref().map_or(String::new(), Tested::means_in_words),
            ..Finding::of(rows, at, format!("{} better than {}", worst.better, worst.than), reason)
        }
    }
}
