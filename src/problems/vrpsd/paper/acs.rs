//! ACS: an ant colony system whose ants follow pheromone alone and then run orOpt.
//!
//! An ant draws each next node in proportion to the pheromone tau. There are two updates:
//!
//! ```text
//! local, on the arcs of each ant:                 tau <- (1 - LOCAL_RATE) tau + LOCAL_RATE tau_0
//! global, on the incumbent after each round:      tau <- (1 - GLOBAL_RATE) tau + GLOBAL_RATE W / cost
//! ```

use super::{
    DEFAULT_STAGES,
    insertion::{Order, start_tour},
    or_opt::{Acceptance, OrOpt},
};
use crate::{
    Algorithm, Limits, Outcome, Provenance, Result, Run,
    automata::network,
    parameters,
    problems::vrpsd::{
        Vrpsd,
        instance::DEPOT,
        objective::{STAGES, Search},
    },
};

const INITIAL_PHEROMONE: f64 = 0.5;
const GLOBAL_RATE: f64 = 0.1;
const LOCAL_RATE: f64 = 0.3;
/// How often the start tour is reinforced before any ant walks.
const INITIAL_REINFORCEMENTS: usize = 100;

parameters! {
    /// Each ant wears down the pheromone on its arcs; after each round the best tour's is renewed.
    pub struct AntColony {
        /// The ants of a round.
        ants: usize = 5 => Limits::at_least(1.0),
        /// W: the best tour's pheromone tends to W over its cost.
        deposit: f64 = 1e7 => Limits::at_least(1.0).at_most(1e15),
        /// The order in which the start tour takes in its nodes.
        insertion: Order = Order::Farthest,
        /// What orOpt does about an estimated gain, which may be false.
        acceptance: Acceptance = Acceptance::Verified,
        /// Whether a string may also move towards the start of the tour.
        backward_moves: bool = false,
        /// The work budget.
        stages: u64 = DEFAULT_STAGES => STAGES,
    }
}

impl Algorithm for AntColony {
    type Problem = Vrpsd;
    const NAME: &'static str = "acs";
    const ABOUT: &'static str = "Ant colony system with orOpt (a stand-in)";

    fn run(&self, problem: &Vrpsd, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        let nodes = problem.customers() + 1;
        let mut search = Search::new(problem, Some(self.stages), run);
        let mut or_opt = OrOpt::new(problem, self.acceptance, self.backward_moves);
        let mut pheromone = Pheromone { nodes, levels: vec![INITIAL_PHEROMONE; nodes * nodes] };
        or_opt.improve(&mut start_tour(problem, self.insertion, &mut search), &mut search);
        for _ in 0..INITIAL_REINFORCEMENTS {
            self.reinforce(&mut pheromone, &mut search);
        }

        let mut tours = 0;
        while !search.is_over() {
            let mut stops = network::walk(&pheromone.levels, nodes, DEPOT, search.rng());
            stops.push(DEPOT);
            pheromone.update(&stops, INITIAL_PHEROMONE, LOCAL_RATE);
            search.charge_ticks((nodes * (nodes - 1) / 2 + nodes) as u64);
            or_opt.improve(&mut stops, &mut search);
            tours += 1;
            if tours % self.ants == 0 {
                self.reinforce(&mut pheromone, &mut search);
            }
        }
        search.run.count("tours", tours as f64);
        Ok(search.finish())
    }

    fn provenance(&self) -> Provenance {
        super::stand_in()
    }
}

impl AntColony {
    fn reinforce(&self, pheromone: &mut Pheromone, search: &mut Search) {
        // A tour costs nothing if all its nodes coincide.
        pheromone.update(
            &search.incumbent,
            self.deposit / search.incumbent_cost.max(f64::EPSILON),
            GLOBAL_RATE,
        );
        search.charge_ticks(pheromone.nodes as u64);
    }
}

struct Pheromone {
    nodes: usize,
    /// By directed arc.
    levels: Vec<f64>,
}

impl Pheromone {
    /// Moves the level on each arc of `stops` the share `rate` of the way to `target`.
    fn update(&mut self, stops: &[usize], target: f64, rate: f64) {
        for arc in stops.windows(2) {
            let level = &mut self.levels[arc[0] * self.nodes + arc[1]];
            *level = (1.0 - rate) * *level + rate * target;
        }
    }
}
