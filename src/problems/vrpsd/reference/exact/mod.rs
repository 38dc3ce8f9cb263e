//! `exact`: labelling with dominance. It is not in the paper.
//!
//! Tours grow backwards from the depot. A label is the end of a tour: its set of customers, the first
//! of them, and that one's arrival table. Among labels with the same set and first customer, one whose
//! table is nowhere lower than another's can be dropped. So can one that no beginning could make
//! cheaper than the best tour known, which comes from a short run of `best`.

mod beginnings;

use std::collections::BTreeMap;

use self::beginnings::Beginnings;
use super::best;
use crate::{
    Algorithm, Error, Limits, Outcome, Result, Run, parameters,
    problems::vrpsd::{
        Vrpsd,
        instance::{DEPOT, stops_of},
        objective::{Arrival, Recursion, Search},
    },
};

/// Time and memory at least double with each customer.
const MOST_CUSTOMERS: usize = 16;

/// Customer u is bit u - 1.
type Set = usize;

fn members(set: Set) -> impl Iterator<Item = usize> {
    let without_lowest = |&rest: &Set| Some(rest & rest.wrapping_sub(1));
    let rests = std::iter::successors(Some(set), without_lowest).take_while(|&rest| rest != 0);
    rests.map(|rest| rest.trailing_zeros() as usize + 1)
}

fn only(customer: usize) -> Set {
    1 << (customer - 1)
}

parameters! {
    /// Labelling with dominance.
    pub struct Exact {
        /// The memory for labels, in MB. Past it, the best tour known is returned unproven.
        label_memory: usize = 1000 => Limits::at_least(1.0).at_most(1e7),
    }
}

struct Label {
    /// From the last customer to the first.
    reversed: Vec<u8>,
    table: Arrival,
}

/// The labels with one number of customers, by set and first customer.
type Layer = BTreeMap<(Set, usize), Vec<Label>>;

impl Algorithm for Exact {
    type Problem = Vrpsd;
    const NAME: &'static str = "exact";
    const ABOUT: &'static str = "A proven optimum by labelling with dominance, for up to 16 customers";

    fn check(&self, problem: &Vrpsd) -> Result<()> {
        match problem.customers() {
            ..=MOST_CUSTOMERS => Ok(()),
            n => Err(Error::input(format!(
                "`exact` handles at most {MOST_CUSTOMERS} customers, and this instance has {n}: use `best`"
            ))),
        }
    }

    fn run(&self, problem: &Vrpsd, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        let mut search = Search::new(problem, None, run);
        best::improve(problem, &mut search, problem.customers().div_ceil(4));
        let is_proven = self.prove(problem, &mut search).is_some();
        let optimum = search.best_cost;
        let outcome = search.finish().proven(is_proven);
        Ok(if is_proven { outcome.with_bound(optimum) } else { outcome })
    }
}

impl Exact {
    /// Offers every tour that could beat the best one known; `None` if time or memory ran out first.
    fn prove(&self, problem: &Vrpsd, search: &mut Search) -> Option<()> {
        let everyone = only(problem.customers() + 1) - 1;
        let beginnings = Beginnings::new(problem, search)?;
        let mut recursion = Recursion::new(problem);
        let mut table = recursion.finished();
        // Two layers are alive at a time.
        let most_labels = self.label_memory * 1_000_000 / 2 / (size_of_val(&*table) + 200);

        let mut layer =
            Layer::from([((0, DEPOT), vec![Label { reversed: Vec::new(), table: table.clone() }])]);
        for _ in 0..problem.customers() {
            let (mut longer, mut labels) = (Layer::new(), 0);
            for ((set, u), ends) in layer {
                for v in members(everyone ^ set) {
                    let before = everyone ^ set ^ only(v);
                    for end in &ends {
                        recursion.stage(v, u, &end.table, &mut table);
                        search.charge_stages(1);
                        if beginnings.least_cost(before, v, &table) < search.best_cost {
                            let rivals = longer.entry((set | only(v), v)).or_default();
                            labels -= rivals.len();
                            keep_undominated(rivals, end, v, &table, &recursion);
                            labels += rivals.len();
                            search.charge_stages(rivals.len());
                        }
                        if labels > most_labels || search.is_over() {
                            return None;
                        }
                    }
                }
            }
            search.run.count("labels", labels as f64);
            layer = longer;
        }
        for ((_, first), tours) in layer {
            for tour in tours {
                let stops = stops_of(tour.reversed.iter().rev().map(|&u| usize::from(u)));
                search.offer(&stops, recursion.cost_from(first, &tour.table));
            }
        }
        Some(())
    }
}

/// Adds `end` extended by `v`, unless a rival dominates it, and drops the rivals that it dominates.
fn keep_undominated(rivals: &mut Vec<Label>, end: &Label, v: usize, table: &[f64], recursion: &Recursion) {
    let slack = recursion.problem.tolerance / 100.0;
    let mut index = 0;
    while let Some(rival) = rivals.get(index) {
        match recursion.change(table, &rival.table) {
            (least, _) if least >= -slack => return,
            (_, most) if most <= slack => drop(rivals.swap_remove(index)),
            _ => index += 1,
        }
    }
    rivals.push(Label { reversed: [&end.reversed[..], &[v as u8]].concat(), table: table.into() });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Sense,
        problems::vrpsd::{Law, Metric, Settings, generate},
    };

    fn least_over_orders(problem: &Vrpsd, tour: &mut [usize], fixed: usize) -> f64 {
        let mut least = if fixed == tour.len() { problem.expected_cost(tour) } else { f64::INFINITY };
        for next in fixed..tour.len() {
            tour.swap(fixed, next);
            least = least.min(least_over_orders(problem, tour, fixed + 1));
            tour.swap(fixed, next);
        }
        least
    }

    /// The proof starts from a tour that is only just worse, so that a bound too high would show.
    #[test]
    fn labelling_finds_the_best_of_all_orders_without_help() {
        for seed in 0..24 {
            let settings = Settings {
                capacity: Some(110 + 5 * seed),
                failure_cost: [0.0, 25.0][seed % 2],
                metric: [Metric::Exact, Metric::Rounded][seed / 2 % 2],
                demand: (seed % 6 == 0).then_some(Law::Poisson),
            };
            let problem = generate::named(&format!("clustered-6-{seed}"), &settings).unwrap().unwrap();
            let optimum = least_over_orders(&problem, &mut [1, 2, 3, 4, 5, 6], 0);
            for known in [f64::INFINITY, optimum + 1e-6] {
                let mut run = Run::new(1, Sense::Minimise, None);
                let mut search = Search::new(&problem, None, &mut run);
                search.best_cost = known;
                Exact::default().prove(&problem, &mut search).unwrap();
                assert!((search.best_cost - optimum).abs() < 1e-9, "seed {seed}");
            }
        }
    }
}
