//! FR: random restarts of farthest insertion and orOpt.

use super::{
    DEFAULT_STAGES,
    insertion::{Order, start_tour},
    or_opt::{Acceptance, OrOpt},
};
use crate::{
    Algorithm, Outcome, Provenance, Result, Run, parameters,
    problems::vrpsd::{
        Vrpsd,
        instance::tour_of,
        objective::{STAGES, Search},
    },
};

parameters! {
    /// The baseline of equation 6.
    pub struct Restarts {
        /// The order in which a start tour takes in its nodes.
        insertion: Order = Order::Farthest,
        /// What orOpt does about an estimated gain, which may be false.
        acceptance: Acceptance = Acceptance::Verified,
        /// Whether a string may also move towards the start of the tour.
        backward_moves: bool = false,
        /// The work budget.
        stages: u64 = DEFAULT_STAGES => STAGES,
    }
}

impl Algorithm for Restarts {
    type Problem = Vrpsd;
    const NAME: &'static str = "fr";
    const ABOUT: &'static str = "Restarts of farthest insertion and orOpt (a stand-in)";

    fn run(&self, problem: &Vrpsd, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        let mut search = Search::new(problem, Some(self.stages), run);
        let mut or_opt = OrOpt::new(problem, self.acceptance, self.backward_moves);
        let mut stops = start_tour(problem, self.insertion, &mut search);
        search.run.count("start_cost", problem.expected_cost(tour_of(&stops)));
        loop {
            or_opt.improve(&mut stops, &mut search);
            search.run.count("tours", 1.0);
            if search.is_over() {
                return Ok(search.finish());
            }
            stops = start_tour(problem, self.insertion, &mut search);
        }
    }

    fn provenance(&self) -> Provenance {
        super::stand_in()
    }
}
