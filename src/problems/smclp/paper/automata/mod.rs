//! The paper's algorithm: learning automata under linear reward-inaction (L_R-I).
//!
//! Each node has an automaton whose actions are to stay or to move to a neighbour. In each iteration, the
//! automaton at a random facility chooses an action. A move draws the length of its edge. If the estimated
//! objective is good enough (see [`Ties`]), the action i is taken and rewarded at the rate a:
//!
//! ```text
//! p_i <- p_i + a (1 - p_i),   p_j <- (1 - a) p_j for every other action j.
//! ```
//!
//! By default, p is first normalised over the actions that are active (see [`Update`]). The run stops when
//! the facilities' mean probability of staying reaches a threshold.

mod estimates;
mod learning;
#[cfg(test)]
mod literal;

use learning::Learning;

use crate::{
    Algorithm, Basis, Limits, Outcome, Provenance, Result, Run, choice, parameters, problems::smclp::Smclp,
};

/// Action 0 is to stay; action k is to move along the node's k-th link.
const STAY: usize = 0;

choice! {
    /// What happens when an action leaves the estimated objective as it is.
    pub enum Ties {
        /// It is taken and rewarded.
        Accept = "accept",
        /// Staying is rewarded, but a move must improve.
        StayOnly = "stay_only",
        /// Nothing, as the text says; then staying is never rewarded.
        Strict = "strict",
    }
}

choice! {
    /// What staying draws.
    pub enum StayDraws {
        /// Nothing.
        None = "none",
        /// One of the facility's edges.
        RandomEdge = "random_edge",
    }
}

choice! {
    /// Which actions a reward takes probability from.
    pub enum Update {
        /// The active ones.
        Active = "active",
        /// All.
        Full = "full",
    }
}

choice! {
    /// Which probability of staying the stopping rule reads.
    pub enum StopOn {
        /// The one in the automaton's vector.
        Stored = "stored",
        /// That one divided by the total of the active actions.
        Scaled = "scaled",
    }
}

choice! {
    /// What stands for an edge's length.
    pub enum Estimate {
        /// The mean of its draws.
        Mean = "mean",
        /// Its last draw.
        Last = "last",
    }
}

parameters! {
    /// Learning automata under linear reward-inaction.
    pub struct Automata {
        /// The share of probability that one reward moves.
        learning_rate: f64 = 0.009 => Limits::above(0.0).at_most(1.0),
        /// Stop when the facilities' mean probability of staying reaches this.
        threshold: f64 = 0.9 => Limits::above(0.0).at_most(1.0),
        /// Stop after this many iterations in any case.
        max_iterations: u64 = 50_000 => Limits::at_least(1.0),
        /// Which actions that change nothing are rewarded: all, only staying, or none.
        ties: Ties = Ties::Accept,
        /// Whether staying draws one of the facility's edges.
        stay_draws: StayDraws = StayDraws::None,
        /// Whether a reward rescales only the active actions or the full vector.
        update: Update = Update::Active,
        /// Whether the stopping rule reads the stored probability or that among the active actions.
        stop_on: StopOn = StopOn::Stored,
        /// Whether an edge's length is estimated by the mean of its draws or by the last.
        estimate: Estimate = Estimate::Mean,
    }
}

impl Algorithm for Automata {
    type Problem = Smclp;
    const NAME: &str = "automata";
    const ABOUT: &str = "the paper's learning automata, which draw only the edges that facilities try";

    fn run(&self, problem: &Smclp, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        Ok(Outcome::new(Learning::new(self, problem.sampler(run)).finish()))
    }

    fn provenance(&self) -> Provenance {
        match self.ties {
            Ties::Strict => Provenance::original(),
            _ => Provenance::new(
                Basis::Fitted,
                "Where the text is open, the defaults are the readings that explain Tables 5 and 6.",
            ),
        }
    }
}
