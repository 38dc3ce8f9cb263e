//! Chooses the combinations of a spec's readings.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::covering::{Constraints, MAX_READINGS, ReadingSet, members};
use crate::{
    Result, random,
    spec::{Spec, readings::Reading},
};

/// After so many refusals the design is no longer made anew, and a refused combination is just dropped.
const MAX_REFUSALS: usize = 50;

/// The combinations of a study, as `index.json` stores them.
///
/// A reading is named by its position in [`Robustness::readings`](super::Robustness::readings).
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Design {
    /// The cap on combinations.
    pub at_most: usize,
    /// The cap on their replicates.
    pub replicates: Option<usize>,
    /// How many pairs of readings set different things.
    pub pairs: usize,
    /// How many of those pairs share a combination.
    pub pairs_met: usize,
    pub combinations: Vec<Combination>,
    pub refused: Vec<Refusal>,
    /// The readings that are tried only alone, apart from those that only change the seed.
    pub left_out: Vec<usize>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Combination {
    pub readings: Vec<usize>,
    pub fewer_replicates: bool,
}

/// Readings that cannot run together.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Refusal {
    pub readings: Vec<usize>,
    pub cause: String,
}

impl Design {
    /// Every position that it mentions.
    pub fn named_readings(&self) -> impl Iterator<Item = usize> {
        let combined = self.combinations.iter().flat_map(|combination| &combination.readings);
        let refused = self.refused.iter().flat_map(|refusal| &refusal.readings);
        combined.chain(refused).chain(&self.left_out).copied()
    }
}

/// The design, and what `plan` made of the spec under each combination. `None` if no two readings can meet.
pub fn design<P>(spec: &Spec, plan: impl Fn(Spec) -> Result<P>) -> Option<(Design, Vec<P>)> {
    let readings = (1..).zip(spec.readings.iter().map(|reading| &reading.value));
    let readings: Vec<(usize, &Reading)> = readings.filter(|(_, reading)| !reading.only_reseeds()).collect();
    let partners = |(before, (_, reading)): (usize, &(usize, &Reading))| {
        readings[..before].iter().filter(|(_, other)| !reading.rivals(other)).count()
    };
    let pairs = Some(readings.iter().enumerate().map(partners).sum()).filter(|&pairs| pairs > 0)?;

    let (positions, combined): (Vec<usize>, Vec<&Reading>) =
        readings.iter().copied().filter(|(_, reading)| !reading.stays_alone).take(MAX_READINGS).unzip();
    let positions_of = |row: ReadingSet| members(row).map(|bit| positions[bit]).collect();
    let under = |row: ReadingSet| spec.under_all(&members(row).map(|bit| combined[bit]).collect::<Vec<_>>());
    let rivals = |reading: &&Reading| -> ReadingSet {
        (0..combined.len()).filter(|&bit| reading.rivals(combined[bit])).map(|bit| 1 << bit).sum()
    };
    let mut constraints =
        Constraints { rivals: combined.iter().map(rivals).collect(), forbidden: Vec::new() };

    let (mut plans, mut refused) = (HashMap::new(), Vec::new());
    let mut refusal = |row: ReadingSet| {
        let planned = plans.entry(row).or_insert_with(|| under(row).and_then(&plan));
        planned.as_ref().err().map(|error| error.message().to_string())
    };
    let rows = loop {
        let mut rng = random::seeded(format!("combinations {}", spec.seed).as_bytes());
        let mut rows = constraints.cover(spec.combinations.at_most, &mut rng);
        match rows.iter().find_map(|&row| smallest_refused(row, &mut refusal)) {
            Some((set, cause)) if refused.len() < MAX_REFUSALS => {
                constraints.forbid(set);
                refused.push(Refusal { readings: positions_of(set), cause });
            }
            _ => {
                rows.retain(|&row| refusal(row).is_none());
                break rows;
            }
        }
    };

    let met = |bit: usize| rows.iter().filter(|&row| row >> bit & 1 == 1).fold(0, |met, row| met | row);
    let combination = |&row: &ReadingSet| Combination {
        readings: positions_of(row),
        fewer_replicates: under(row).is_ok_and(|combined| combined.has_fewer_replicates_than(spec)),
    };
    let design = Design {
        at_most: spec.combinations.at_most,
        replicates: spec.combinations.replicates,
        pairs,
        pairs_met: (0..combined.len()).map(|bit| (met(bit) >> bit >> 1).count_ones() as usize).sum(),
        combinations: rows.iter().map(combination).collect(),
        refused,
        left_out: readings.iter().map(|&(at, _)| at).filter(|at| !positions.contains(at)).collect(),
    };
    Some((design, rows.iter().filter_map(|row| plans.remove(row)?.ok()).collect()))
}

/// If `row` is refused, a part of it that is refused and that no reading can be taken from, with the cause.
fn smallest_refused(
    row: ReadingSet,
    refusal: &mut dyn FnMut(ReadingSet) -> Option<String>,
) -> Option<(ReadingSet, String)> {
    let (mut set, mut cause) = (row, refusal(row)?);
    for bit in members(row) {
        let rest = set & !(1 << bit);
        if rest.count_ones() > 1
            && let Some(its_cause) = refusal(rest)
        {
            (set, cause) = (rest, its_cause);
        }
    }
    Some((set, cause))
}
