//! The shortcuts must change nothing: each is checked against the plain description.

use rand::{RngExt, SeedableRng, seq::SliceRandom};

use super::{
    bounds,
    estimates::Estimates,
    moves::{LENGTHS, Move},
    or_opt::{Acceptance, OrOpt},
    or_opt_tsp::OrOptTsp,
    route::Route,
};
use crate::{
    Rng, Run, Sense,
    problems::vrpsd::{
        Law, Metric, Settings, Vrpsd, generate,
        instance::{stops_of, tour_of},
        objective::{Recursion, Search},
    },
};

const N: usize = 9;

/// Random instances under every kind of setting, each with a random tour and a choice of backward moves.
fn cases() -> impl Iterator<Item = (Vrpsd, Vec<usize>, bool)> {
    (0..40).map(|seed| {
        let rng = &mut Rng::seed_from_u64(seed);
        let settings = Settings {
            capacity: Some(rng.random_range(105..260)),
            failure_cost: if rng.random() { 0.0 } else { 30.0 },
            metric: if rng.random_ratio(1, 4) { Metric::Rounded } else { Metric::Exact },
            demand: rng.random_ratio(1, 8).then_some(Law::Poisson),
        };
        let problem = generate::named(&format!("clustered-{N}-{seed}"), &settings).unwrap().unwrap();
        let mut tour: Vec<usize> = (1..=N).collect();
        tour.shuffle(rng);
        (problem, stops_of(tour), rng.random())
    })
}

fn all_moves(k: usize, backward: bool) -> impl Iterator<Item = Move> {
    let pairs = (0..=N - k).flat_map(move |i| (0..=N).map(move |j| Move { i, j, k }));
    pairs.filter(move |m| m.j > m.i + k || (backward && m.j < m.i))
}

fn moved(stops: &[usize], candidate: Move) -> Vec<usize> {
    let mut moved = stops.to_vec();
    candidate.apply(&mut moved);
    moved
}

/// The mean over the load of the cost of leaving `path[0]` to follow `path`, computed from nothing.
fn mean_cost(problem: &Vrpsd, path: &[usize]) -> f64 {
    let mut recursion = Recursion::new(problem);
    let (mut next, mut table) = (recursion.terminal_table(), recursion.terminal_table());
    for leg in path[1..].windows(2).rev() {
        recursion.stage(leg[0], leg[1], &next, &mut table);
        std::mem::swap(&mut next, &mut table);
    }
    recursion.mean_leaving(path[0], path[1], &next)
}

/// Every move with its value of equation 4, from the least up.
fn ranked(problem: &Vrpsd, t: &[usize], k: usize, backward: bool) -> Vec<(Move, f64)> {
    let equation_4 = |candidate: Move| {
        let Move { i, j, k } = candidate;
        let removal =
            mean_cost(problem, &[&t[i..=i], &t[i + k + 1..]].concat()) - mean_cost(problem, &t[i..]);
        let through = [&t[j..=j], &t[i + 1..=i + k], &t[j + 1..]].concat();
        (candidate, removal + (mean_cost(problem, &through) - mean_cost(problem, &t[j..])))
    };
    let mut ranked: Vec<(Move, f64)> = all_moves(k, backward).map(equation_4).collect();
    ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
    ranked
}

#[test]
fn a_move_shifts_its_string_and_changes_three_arcs() {
    let stops = [0, 1, 2, 3, 4, 5, 0];
    let forward = Move { i: 0, j: 4, k: 2 };
    assert_eq!(moved(&stops, forward), [0, 3, 4, 1, 2, 5, 0]);
    assert_eq!(forward.removed_arcs(&stops), [(0, 1), (2, 3), (4, 5)]);
    assert_eq!(forward.added_arcs(&stops), [(0, 3), (4, 1), (2, 5)]);
    assert_eq!(moved(&stops, Move { i: 3, j: 1, k: 2 }), [0, 1, 4, 5, 2, 3, 0]);
}

#[test]
fn bounds_leave_the_order_and_the_values_of_equation_4_unchanged() {
    for (problem, stops, backward) in cases() {
        let mut run = Run::new(1, Sense::Minimise, None);
        let search = &mut Search::new(&problem, None, &mut run);
        let mut route = Route::new(&problem);
        route.set_tour(&stops);
        let mut estimates = Estimates::new(&route, backward);
        for k in LENGTHS {
            estimates.scan(&route, k, f64::INFINITY, search, |_, _| true);
            let found: Vec<_> = std::iter::from_fn(|| estimates.next(&mut route, search)).collect();
            assert_eq!(found, ranked(&problem, &stops, k, backward));
        }
    }
}

#[test]
fn or_opt_ends_on_the_tour_and_the_work_of_its_plain_description_also_from_memory() {
    for (problem, start, backward) in cases().take(16) {
        let cost = |stops: &[usize]| problem.expected_cost(tour_of(stops));
        let (mut plain, mut stages) = (start.clone(), N + 1);
        for k in LENGTHS {
            loop {
                let ranked = ranked(&problem, &plain, k, backward);
                stages += ranked.len() * (k + 1) + N - k + usize::from(backward);
                let promising = ranked.iter().filter(|(_, estimate)| *estimate < -problem.tolerance);
                let mut tried = promising.map(|&(m, _)| moved(&plain, m)).inspect(|_| stages += N + 1);
                let Some(better) = tried.find(|tour| cost(tour) < cost(&plain) - problem.tolerance) else {
                    break;
                };
                plain = better;
            }
        }

        let mut run = Run::new(1, Sense::Minimise, None);
        let search = &mut Search::new(&problem, None, &mut run);
        let mut or_opt = OrOpt::new(&problem, Acceptance::Verified, backward);
        for times in 1..=2 {
            let mut stops = start.clone();
            assert_eq!(or_opt.improve(&mut stops, search), cost(&plain));
            assert_eq!((&stops, search.ticks()), (&plain, search.ticks_in(times * stages)));
        }
    }
}

#[test]
fn or_opt_tsp_ends_where_no_single_customer_can_move_to_shorten_the_tour() {
    for (problem, mut stops, backward) in cases() {
        let length =
            |stops: &[usize]| stops.windows(2).map(|leg| problem.distance(leg[0], leg[1])).sum::<f64>();
        let before = length(&stops);
        let mut run = Run::new(1, Sense::Minimise, None);
        OrOptTsp::new(&problem, backward).shorten(&mut stops, &mut Search::new(&problem, None, &mut run));
        assert!(length(&stops) < before);
        assert!(all_moves(1, backward).all(|m| length(&moved(&stops, m)) > length(&stops) - 1e-8));
    }
}

#[test]
fn the_lower_bound_exceeds_a_tenth_of_the_cost_and_never_the_cost() {
    for (problem, stops, _) in cases() {
        let exceeds = |cutoff| bounds::lower_bound_exceeds(&problem, &stops, cutoff, &mut Vec::new());
        let cost = problem.expected_cost(tour_of(&stops));
        assert!(exceeds(0.1 * cost) && !exceeds(cost + 1e-9));
    }
}
