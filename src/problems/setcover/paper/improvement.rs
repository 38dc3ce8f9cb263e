//! The paper's improvement-value heuristic, and our extension of it to rectangular matrices.
//!
//! A facility at node j makes facilities unnecessary at the other uncovered nodes that it covers. With costs
//! f, its improvement value is
//!
//! ```text
//! b_j = (sum of f_i over the uncovered nodes i != j that j covers) - f_j.
//! ```
//!
//! The greedy method takes the node with the largest b, even if that is negative.

use super::greedy::Greedy;
use crate::{
    Algorithm, Basis, Error, Outcome, Provenance, Result, Run, Table, choice, parameters,
    problems::setcover::{Cover, SetCover},
};

/// A trace has a row per step and candidate, so it grows with the square of this.
const MAX_TRACED_NODES: usize = 200;

choice! {
    pub enum DropRule {
        /// Once its b is 0 or less, as in the paper's pseudocode.
        Nonpositive = "nonpositive",
        /// Once it covers nothing new, as in the paper's prose.
        Useless = "useless",
        /// At once, as in the second step of the paper's example.
        Covered = "covered",
    }
}

parameters! {
    pub struct Improvement {
        /// When a covered node stops being a candidate: its b is not positive, it covers nothing new, or at once.
        drop: DropRule = DropRule::Nonpositive,
        /// Drop redundant nodes from the answer, the dearest first. The paper does not.
        prune: bool = false,
        /// Keep every step's b values, as the table `runs.trace`.
        trace: bool = false,
    }
}

impl Algorithm for Improvement {
    type Problem = SetCover;
    const NAME: &'static str = "improvement";
    const ABOUT: &'static str =
        "The paper's heuristic, for node instances: the largest improvement value first";

    fn check(&self, problem: &SetCover) -> Result<()> {
        if !problem.is_node_instance() {
            return Err(Error::input(
                "`improvement` needs a node instance, in which column i covers row i; use `improvement-rect`",
            ));
        }
        if self.trace && problem.columns() > MAX_TRACED_NODES {
            return Err(Error::input(format!("`trace` is limited to {MAX_TRACED_NODES} nodes")));
        }
        Ok(())
    }

    fn run(&self, problem: &SetCover, run: &mut Run) -> Result<Outcome<Cover>> {
        let costs = &problem.matrix.costs;
        let picks = Greedy::new(&problem.matrix, costs).complete(run, |greedy, node| {
            let b = improvement_value(greedy, costs, node);
            self.is_candidate(greedy, node, b).then_some(b)
        });
        if self.trace {
            run.detail("trace", self.replay(problem, &picks));
        }
        Ok(problem.outcome(picks, self.prune, run))
    }
}

fn improvement_value(greedy: &Greedy, costs: &[f64], node: u32) -> f64 {
    let cost = costs[node as usize];
    let own_share = if greedy.is_covered(node) { 0.0 } else { cost };
    greedy.gain(node).weight - own_share - cost
}

impl Improvement {
    fn is_candidate(&self, greedy: &Greedy, node: u32, b: f64) -> bool {
        let is_useful = greedy.gain(node).rows > 0;
        !greedy.is_covered(node)
            || match self.drop {
                DropRule::Nonpositive => is_useful && b > 0.0,
                DropRule::Useless => is_useful,
                DropRule::Covered => false,
            }
    }

    /// Recomputes every candidate's b at every step for the trace, since the lazy heap does not compute them
    /// all.
    fn replay(&self, problem: &SetCover, picks: &[u32]) -> Table {
        let matrix = &problem.matrix;
        let mut trace = Table::new(["step", "node", "b", "outcome"]);
        let mut greedy = Greedy::new(matrix, &matrix.costs);
        let mut candidates: Vec<u32> = (0..matrix.columns() as u32).collect();
        for (step, &pick) in (1usize..).zip(picks) {
            candidates.retain(|&node| {
                let b = improvement_value(&greedy, &matrix.costs, node);
                let outcome = match self.is_candidate(&greedy, node, b) {
                    _ if node == pick => "chosen",
                    true => "candidate",
                    false => "dropped",
                };
                trace.push([step.into(), problem.id(node), matrix.units.to_cost(b).into(), outcome.into()]);
                outcome == "candidate"
            });
            greedy.take(pick);
        }
        trace
    }
}

parameters! {
    pub struct ImprovementRect {
        /// Drop redundant columns from the answer, the dearest first.
        prune: bool = false,
    }
}

impl Algorithm for ImprovementRect {
    type Problem = SetCover;
    const NAME: &'static str = "improvement-rect";
    const ABOUT: &'static str =
        "Our extension of the heuristic to any matrix: a row is worth its cheapest column";

    fn provenance(&self) -> Provenance {
        Provenance::new(
            Basis::StandIn,
            "The paper defines its heuristic on node instances only; this extension is ours.",
        )
    }

    fn run(&self, problem: &SetCover, run: &mut Run) -> Result<Outcome<Cover>> {
        let matrix = &problem.matrix;
        let row_weights: Vec<f64> = matrix.cheapest_columns().map(|column| matrix.cost(column)).collect();
        run.spend(matrix.nonzeros() as f64);
        let picks = Greedy::new(matrix, &row_weights).complete(run, |greedy, column| {
            let gain = greedy.gain(column);
            (gain.rows > 0).then(|| gain.weight - matrix.cost(column))
        });
        Ok(problem.outcome(picks, self.prune, run))
    }
}
