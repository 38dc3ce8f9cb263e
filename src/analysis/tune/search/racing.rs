//! The search by racing: one race if the budget can pay for every combination, and else an iterated one.

use std::cmp::Reverse;

use indexmap::{IndexMap, IndexSet};
use rand::SeedableRng;

use super::{Found, GAP_NOTE, Searcher, constraints::admitted, mean_gap, shown};
use crate::{
    Error, Result, Rng, Value,
    analysis::tune::{
        grid::{self, Axis, Point},
        iterated::{Candidate, IteratedRace, NOTHING_LEFT},
        race::{self, CandidateScores, FIRST_TEST},
    },
    spec::{node::Placed, tune::setup::Choices, values::Given},
};

/// One race takes every combination if it can give each this many runs on average.
const RUNS_A_CANDIDATE: usize = 2 * FIRST_TEST;

impl Searcher<'_> {
    pub fn race(self, budget: usize) -> Result<Found> {
        let least = 2 * RUNS_A_CANDIDATE;
        if budget < least {
            return Err(Error::input(format!("a race needs a budget of at least {least} runs")));
        }
        if admitted(self.setup, self.setup.start.clone())?.is_none() {
            let message = "the untuned values are forbidden, but they take part in the race: change `params`";
            return Err(self.setup.tuning.forbidden[0].place.error(message));
        }
        let counts = self.counts();
        if counts.iter().copied().fold(RUNS_A_CANDIDATE, usize::saturating_mul) <= budget {
            self.race_all(&counts, budget)
        } else {
            self.iterate(budget)
        }
    }

    fn race_all(mut self, counts: &[usize], budget: usize) -> Result<Found> {
        let mut others = IndexMap::new();
        for levels in grid::all(counts) {
            let point = admitted(self.setup, self.point(&levels))?;
            others.extend(point.map(|point| (Vec::from_iter(self.values(&point)), point)));
        }
        let others = others.into_values().filter(|point| !self.setup.is_start(point));
        let candidates: Vec<Given> = [self.setup.start.clone()].into_iter().chain(others).collect();
        if candidates.len() == 1 {
            return Err(Error::input(NOTHING_LEFT).at(&self.setup.spec.invocation.spec));
        }
        let raced = race::race(candidates.len(), budget, &mut |alive, blocks| {
            self.scores(&alive.iter().map(|&at| &candidates[at]).collect::<Vec<_>>(), blocks)
        })?;
        Ok(self.conclude("The race", &format!("{} candidates", candidates.len()), &candidates, &raced))
    }

    fn iterate(mut self, budget: usize) -> Result<Found> {
        let setup = self.setup;
        let (axes, levels): (Vec<Axis>, Vec<_>) = setup.space.values().map(axis).unzip();
        let levels = Vec::from_iter(setup.space.keys().zip(levels));
        let whole = |point: &Point| -> Given {
            levels
                .iter()
                .zip(point)
                .map(|((key, values), &at)| ((*key).clone(), values[at].clone()))
                .collect()
        };
        // A dropped parameter takes its first level, so that the same candidate is not tried twice.
        let admit = |point: Point| {
            let Some(own) = admitted(setup, whole(&point))? else { return Ok(None) };
            let level = |(key, at): (&String, usize)| if own.contains_key(key) { at } else { 0 };
            Ok(Some(setup.space.keys().zip(point).map(level).collect()))
        };
        let given = |candidate: &Candidate| {
            let own = candidate.as_ref().and_then(|point| admitted(setup, whole(point)).ok()?);
            own.unwrap_or_else(|| setup.start.clone())
        };
        let untuned = levels.iter().map(|(key, values)| {
            let own = setup.start.get(*key)?;
            values.iter().position(|value| value.value == own.value)
        });

        let mut tried = IndexSet::new();
        let mut perform = |candidates: &[&Candidate], blocks| {
            tried.extend(candidates.iter().copied().cloned());
            let candidates: Vec<Given> = candidates.iter().copied().map(given).collect();
            self.run(&Vec::from_iter(&candidates), blocks)
        };
        let rng = Rng::seed_from_u64(setup.spec.seed);
        let untuned = untuned.collect::<Option<Point>>().map(admit).transpose()?.flatten();
        let last =
            IteratedRace::new(&axes, setup.cases(), budget, rng, &admit, &mut perform).search(untuned)?;
        let finalists: Vec<Given> = last.candidates.iter().map(given).collect();
        let entered = format!("The search tried {} candidates. These {}", tried.len(), finalists.len());
        Ok(self.conclude("The last race", &entered, &finalists, &last.scores))
    }

    fn conclude(self, title: &str, entered: &str, candidates: &[Given], raced: &[CandidateScores]) -> Found {
        let winner = race::winner(raced);
        let mut order: Vec<(usize, &CandidateScores)> = raced.iter().enumerate().collect();
        // The winner, the other survivors, and then those that were dropped, the latest first.
        let stage =
            |&(at, own): &(usize, &CandidateScores)| (at != winner, own.dropped, Reverse(own.scores.len()));
        order.sort_by(|a, b| stage(a).cmp(&stage(b)).then(a.1.mean_rank.total_cmp(&b.1.mean_rank)));
        let mut table = self.table(&["runs", "gap", "result"]);
        for (at, candidate) in order {
            let result = match candidate.dropped {
                true => "dropped",
                false if at == winner => "chosen",
                false => "survived",
            };
            let is_untuned = self.setup.is_start(&candidates[at]);
            let result = if is_untuned { format!("{result} (untuned)") } else { result.into() };
            let cells = [candidate.scores.len().into(), mean_gap(&candidate.scores), result.into()];
            table.push_on(self.log.basis(), self.values(&candidates[at]).chain(cells));
        }
        let (score, note) = match self.setup.is_for_speed() {
            true => ("PAR-2", "An unsolved run counts as twice the limit."),
            false => ("mean gap", GAP_NOTE),
        };
        let caption = format!(
            "{entered} raced, and the survivor with the smallest {score} was chosen. \
             {note} Only candidates with equally many runs ran the same blocks."
        );
        let shown = shown("tune_race", title, &caption, table, true);
        let best_ranked = Some(race::best_ranked(raced)).filter(|&at| at != winner);
        let found = self.found(candidates[winner].clone(), vec![shown], Vec::new());
        Found { best_ranked: best_ranked.map(|at| candidates[at].clone()), ..found }
    }
}

/// A parameter's axis, and the value at each of its levels. The numbers of a list are equally far apart.
fn axis(choices: &Choices) -> (Axis, Vec<&Placed<Value>>) {
    let mut values = Vec::from_iter(&choices.values);
    values.sort_by_key(|value| &value.value);
    let position = |(level, value): (usize, &&Placed<Value>)| match (choices.range, value.value.as_number()) {
        // Rounding to a whole number may leave the range.
        (Some(range), Some(number)) => range.position(number).clamp(0.0, 1.0),
        _ => level as f64 / (values.len() - 1) as f64,
    };
    let is_ordered = values.iter().all(|value| value.value.as_number().is_some());
    (Axis { positions: values.iter().enumerate().map(position).collect(), is_ordered }, values)
}
