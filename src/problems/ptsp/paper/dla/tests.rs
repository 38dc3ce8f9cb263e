use rand::{RngExt, SeedableRng};

use super::*;
use crate::{
    Ids, Rng, Sense,
    automata::network,
    problems::ptsp::{Metric, Settings, generate, instance::shuffle, read::from_points},
};

fn instance(cities: usize, p: f64) -> Ptsp {
    let file = from_points(Ids::numbered(1, cities), generate::points(cities, 5), Metric::Rounded);
    Ptsp::new(file, &Settings { p: Some(p), ..Settings::default() }).unwrap()
}

/// Figure 4 line by line, with no shortcut. Gives the best length and the number of rewards.
fn plain_dla(dla: &Dla, problem: &Ptsp, rng: &mut Rng) -> [f64; 2] {
    let n = problem.cities();
    let (mut network, mut weights) = (Network::new(n), Vec::new());
    let (mut best, mut rewards) = (f64::INFINITY, 0.0);
    for _ in 0..dla.max_tours {
        if weights.is_empty() {
            let weight =
                |j, i| dla.weight(network.probabilities(j)[i], 1.0 / problem.distance(j, i).max(0.5));
            weights = (0..n * n).map(|arc| weight(arc / n, arc % n)).collect();
        }
        let tour = network::walk(&weights, n, rng.random_range(0..n), rng);
        let length = problem.expected_length(&tour);
        if length <= best + 1e-6 {
            (best, rewards) = (length, rewards + 1.0);
            network.reward(&tour, dla.learning_rate);
            weights.clear();
            if network.path_probability(&tour) > dla.threshold {
                break;
            }
        }
    }
    [best, rewards]
}

#[test]
fn the_fast_algorithm_behaves_like_the_plain_one() {
    let problem = instance(14, 0.4);
    for (exponent, beta, learning_rate) in [(Exponent::Product, 2.0, 0.08), (Exponent::Distance, 1.0, 0.3)] {
        let dla = Dla { exponent, beta, learning_rate, max_tours: 80, ..Dla::default() };
        let difference = |seed| {
            let mut run = Run::new(seed, Sense::Minimise, None);
            let length = problem.expected_length(&dla.run(&problem, &mut run).unwrap().solution);
            let plain = plain_dla(&dla, &problem, &mut run.rng);
            [length - plain[0], run.counters[0].1 - plain[1]]
        };
        let differences: Vec<[f64; 2]> = (0..600).map(difference).collect();
        for quantity in 0..2 {
            let sum: f64 = differences.iter().map(|pair| pair[quantity]).sum();
            let squares: f64 = differences.iter().map(|pair| pair[quantity].powi(2)).sum();
            assert!(sum.abs() < 3.5 * squares.sqrt(), "{exponent:?}: z = {}", sum / squares.sqrt());
        }
    }
}

#[test]
fn the_sampler_takes_each_arc_as_often_as_the_plain_walk() {
    const N: usize = 21;
    let mut rng = Rng::seed_from_u64(1);
    for (steepness, decay) in [(1, 0.5), (12, 0.5), (1, 1e-120), (1, 0.0)] {
        let mut weights: Vec<f64> = (0..N * N).map(|_| rng.random::<f64>().powi(steepness)).collect();
        let mut sampler = TourSampler::new(N, |from, to| weights[from * N + to]);
        // Every city but the first gets a heavy arc to the one before it. A decay of 0 leaves no other
        // weight.
        weights.iter_mut().for_each(|weight| *weight *= decay);
        (1..N).for_each(|from| weights[from * N + from - 1] = 0.4);
        sampler.update_weights(decay, (1..N).map(|from| (from, from - 1, 0.4)));
        let mut counts = [[0.0_f64; 2]; N * N];
        for _ in 0..20_000 {
            arcs(sampler.sample(&mut rng)).for_each(|(from, to)| counts[from * N + to][0] += 1.0);
            let plain = network::walk(&weights, N, rng.random_range(0..N), &mut rng);
            arcs(&plain).for_each(|(from, to)| counts[from * N + to][1] += 1.0);
        }
        for (arc, [fast, plain]) in counts.into_iter().enumerate() {
            assert!((fast - plain).abs() <= 4.5 * (fast + plain).sqrt(), "arc {arc}: {fast} against {plain}");
        }
    }
}

#[test]
fn the_evaluator_accepts_exactly_the_tours_within_the_cutoff() {
    let mut rng = Rng::seed_from_u64(1);
    for (cities, p) in (1..30).flat_map(|cities| [0.0, 0.02, 0.5, 1.0].map(|p| (cities, p))) {
        let problem = instance(cities, p);
        let mut tour: Vec<usize> = (0..cities).collect();
        shuffle(&mut tour, &mut rng);
        let (mut evaluator, length) = (CutoffEvaluator::new(&problem), problem.expected_length(&tour));
        assert_eq!(evaluator.length_within(&tour, length), Some(length));
        assert_eq!(evaluator.length_within(&tour, length - 1e-3), None);
    }
}
