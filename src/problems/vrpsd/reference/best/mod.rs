//! `best`, the reference solver: multi-start simulated annealing. It is not in the paper.
//!
//! A round builds two start tours, each under a cheap approximation of the cost: separate trips from the
//! depot (`trips`), and a short TSP tour (`tsp`). It then anneals the better one on the exact cost
//! (`anneal`). Only the exact cost shows where a refill should depend on the load, and where a failure is
//! cheap. Every third round anneals the incumbent instead.

mod anneal;
mod cooling;
mod incremental;
mod moves;
mod trips;
mod tsp;

use self::{anneal::anneal, cooling::Cooling, trips::Trips, tsp::shorten};
use crate::{
    Algorithm, Outcome, Result, Run, parameters,
    problems::vrpsd::{
        Vrpsd,
        instance::tour_of,
        objective::{STAGES, Search},
        paper::{Order, start_tour},
    },
};

/// Wide demands or a large capacity make stages slow, so they get no more than this by default.
const DEFAULT_MULTIPLICATIONS: u64 = 20_000_000_000;
/// Rounds prefer the two starts in turn. The preferred one is used unless it costs more than this factor
/// times the other.
const PREFERENCE_FACTOR: f64 = 1.015;
/// The factor on the initial temperature in a round that starts from the incumbent.
const REHEAT_FACTOR: f64 = 0.5;
/// How many of a customer's nearest others the moves consider.
const NEIGHBOURS: usize = 40;

parameters! {
    /// Annealing on the exact cost, from packed trips or a short tour.
    pub struct Best {
        /// The work budget. By default none under a time limit, and otherwise at most 2e7, by the size.
        stages: Option<u64> = None => STAGES,
    }
}

impl Algorithm for Best {
    type Problem = Vrpsd;
    const NAME: &'static str = "best";
    const ABOUT: &'static str = "Annealing on the exact cost, from packed trips or a short tour";

    fn run(&self, problem: &Vrpsd, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        let stages = self.stages.or_else(|| run.time_limit().is_none().then(|| default_stages(problem)));
        let mut search = Search::new(problem, stages, run);
        improve(problem, &mut search, usize::MAX);
        Ok(search.finish())
    }
}

fn default_stages(problem: &Vrpsd) -> u64 {
    let n = problem.customers() as u64;
    let affordable = DEFAULT_MULTIPLICATIONS / (problem.capacity * problem.mean_support()) as u64;
    // A handful of customers have too few orders to need more.
    (50_000 * n).clamp(5_000_000, 20_000_000).min(100 * n.pow(4)).min(affordable).max(50 * n)
}

/// Runs rounds until `search` is over. A larger instance needs a longer round, up to the whole budget.
pub(super) fn improve(problem: &Vrpsd, search: &mut Search, max_rounds: usize) {
    let neighbours = nearest_customers(problem);
    for round in 0..max_rounds {
        if round % 3 == 2 {
            anneal(
                problem,
                &neighbours,
                (search.incumbent_cost, search.incumbent.clone()),
                REHEAT_FACTOR,
                search,
            );
        } else {
            let mut starts = starts(problem, &neighbours, search);
            starts.rotate_left(round % 3);
            let [preferred, other] = starts;
            let start = if preferred.0 <= PREFERENCE_FACTOR * other.0 { preferred } else { other };
            anneal(problem, &neighbours, start, 1.0, search);
        }
        search.run.count("rounds", 1.0);
        if search.is_over() || search.ticks_left() < 10 * search.evaluation_ticks() {
            break;
        }
    }
}

/// A short tour and a chain of packed trips, each as (exact cost, stops).
fn starts(problem: &Vrpsd, neighbours: &[Vec<usize>], search: &mut Search) -> [(f64, Vec<usize>); 2] {
    let n = problem.customers();
    let max_ticks = 3 * (n as u64).pow(4);
    let mut short = start_tour(problem, Order::Farthest, search);
    offer(problem, &short, search);
    shorten(problem, neighbours, &mut short, Cooling::new(search, 0.1, max_ticks), search);
    let short = (offer(problem, &short, search), short);

    let mut trips = Trips::new(problem, neighbours, search);
    // Longer trips mean fewer refills, so the trip model is more accurate and gets more of the budget.
    let share = (0.03 * n as f64 / trips.count() as f64).clamp(0.1, 0.6);
    trips.improve(Cooling::new(search, share, max_ticks), search);
    let packed = trips.chain();
    [short, (offer(problem, &packed, search), packed)]
}

/// Computes the exact cost of `stops` and offers the tour to `search`.
fn offer(problem: &Vrpsd, stops: &[usize], search: &mut Search) -> f64 {
    let cost = problem.expected_cost(tour_of(stops));
    search.charge_evaluation();
    search.offer(stops, cost);
    cost
}

/// By node, its nearest customers, nearest first.
fn nearest_customers(problem: &Vrpsd) -> Vec<Vec<usize>> {
    let nearest = |v: usize| {
        let distances = problem.distances_from(v);
        let order = |a: &usize, b: &usize| distances[*a].total_cmp(&distances[*b]).then(a.cmp(b));
        let mut others: Vec<usize> = (1..=problem.customers()).filter(|&u| u != v).collect();
        if others.len() > NEIGHBOURS {
            others.select_nth_unstable_by(NEIGHBOURS, order);
            others = others[..NEIGHBOURS].to_vec();
        }
        others.sort_unstable_by(order);
        others
    };
    (0..=problem.customers()).map(nearest).collect()
}
