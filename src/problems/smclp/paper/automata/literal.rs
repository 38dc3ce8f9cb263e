//! A direct implementation of the algorithm, with no shortcuts. The test compares the fast one with it.

use rand::RngExt;

use super::{Automata, Estimate, STAY, StayDraws, StopOn, Ties, Update};
use crate::{
    Algorithm, Problem, Run, Sense, Source,
    automata::automaton,
    problems::smclp::{Coverage, Sampler, Settings, Smclp, objective::reach::Reach},
};

/// The facilities, and the number of iterations.
fn literal(params: &Automata, sampler: &mut Sampler) -> (Vec<usize>, u64) {
    let graph = sampler.graph();
    let mut reach = Reach::new(graph);
    let mut automata: Vec<_> =
        (0..graph.nodes()).map(|node| automaton::uniform(graph.links(node).len() + 1)).collect();
    let mut lengths: Vec<f64> = (0..graph.edges.len()).map(|edge| sampler.draw(edge)).collect();
    let mut facilities = Vec::new();
    while facilities.len() < graph.settings.facilities {
        let node = sampler.run().rng.random_range(0..graph.nodes());
        facilities.extend((!facilities.contains(&node)).then_some(node));
    }
    let active = |node: usize, facilities: &[usize]| -> Vec<usize> {
        let is_active =
            |&action: &usize| action == STAY || !facilities.contains(&graph.links(node)[action - 1].node);
        (0..=graph.links(node).len()).filter(is_active).collect()
    };

    for iteration in 1..=params.max_iterations {
        let rng = &mut sampler.run().rng;
        let variate = rng.random::<f64>() * facilities.len() as f64;
        let node = facilities[variate as usize];
        let (links, actions, probabilities) =
            (graph.links(node), active(node, &facilities), &mut automata[node]);
        let stays = variate.fract() * automaton::mass(probabilities, &actions)
            >= automaton::mass(probabilities, &actions[1..]);
        let action = match &actions[1..] {
            _ if stays => STAY,
            [only] => *only,
            moves => automaton::draw(probabilities, moves, rng),
        };

        let mut moved = facilities.clone();
        let drawn = if action != STAY {
            moved[variate as usize] = links[action - 1].node;
            Some(links[action - 1].edge)
        } else {
            (params.stay_draws == StayDraws::RandomEdge).then(|| links[rng.random_range(0..links.len())].edge)
        };
        if let Some(edge) = drawn {
            let draw = sampler.draw(edge);
            lengths[edge] = if params.estimate == Estimate::Last { draw } else { sampler.mean(edge) };
        }

        let gain = reach.value(&moved, &lengths) - reach.value(&facilities, &lengths);
        let tie_is_enough = params.ties == Ties::Accept || (params.ties == Ties::StayOnly && action == STAY);
        if gain > 0.0 || (gain == 0.0 && tie_is_enough) {
            match params.update {
                Update::Active => {
                    automaton::reward_active(probabilities, &actions, action, params.learning_rate)
                }
                Update::Full => automaton::reward(probabilities, action, params.learning_rate),
            }
            facilities = moved;
        }

        let stay = |&node: &usize| match params.stop_on {
            StopOn::Stored => automata[node][STAY],
            StopOn::Scaled => {
                automata[node][STAY] / automaton::mass(&automata[node], &active(node, &facilities))
            }
        };
        if facilities.iter().map(stay).sum::<f64>() / facilities.len() as f64 >= params.threshold {
            return (facilities, iteration);
        }
    }
    (facilities, params.max_iterations)
}

#[test]
fn the_shortcuts_change_no_run_under_any_reading() {
    let mut skipped = 0;
    for seed in 0..400 {
        let mut choices = Run::new(seed, Sense::Maximise, None).rng;
        let mut rarely = || choices.random_bool(0.2);
        let params = Automata {
            learning_rate: if rarely() { 0.01 } else { 0.06 },
            max_iterations: 3000,
            ties: if rarely() { [Ties::StayOnly, Ties::Strict][seed as usize % 2] } else { Ties::Accept },
            stay_draws: if rarely() { StayDraws::RandomEdge } else { StayDraws::None },
            update: if rarely() { Update::Full } else { Update::Active },
            stop_on: if rarely() { StopOn::Scaled } else { StopOn::Stored },
            estimate: if rarely() { Estimate::Last } else { Estimate::Mean },
            ..Automata::default()
        };
        let settings = Settings {
            facilities: if rarely() { 3 } else { 2 },
            coverage: if rarely() { Coverage::ShortestPath } else { Coverage::Direct },
            ..Settings::default()
        };
        let data = Source::bundled("data/smclp");
        let problem = Smclp::named(&format!("g2_member_{seed}"), &data, &settings).unwrap().unwrap();

        let [mut real, mut plain] = [(); 2].map(|()| Run::new(seed, Sense::Maximise, None));
        let solution = params.run(&problem, &mut real).unwrap().solution;
        let (mut facilities, iterations) = literal(&params, &mut problem.sampler(&mut plain));
        facilities.sort_unstable();
        assert_eq!((solution, real.work()), (facilities, plain.work()), "seed {seed}");
        assert!(real.counters.contains(&("iterations".into(), iterations as f64)), "seed {seed}");
        skipped += usize::from(real.rng != plain.rng);
    }
    assert!(skipped > 20, "only {skipped} runs skipped to the cap");
}
