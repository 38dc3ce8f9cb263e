//! The objective: the total weight of the nodes that the facilities cover.
//!
//! For a set S of facilities, node weights w and the radius R,
//!
//! ```text
//! f(S) = sum of w_i over the nodes i with d(i, j) <= R for some j in S,
//! ```
//!
//! where d is measured in mean edge lengths. This is the maximal covering location problem (MCLP).

pub(super) mod reach;
pub(super) mod traps;

use reach::Reach;
use traps::Traps;

use super::{Smclp, reference::max_coverage::Budget};
use crate::{Evaluation, Table};

/// Scoring searches for the optimum only on graphs with at most this many nodes plus edges.
const MAX_SCORED_SIZE: usize = 20_000;
/// The step limit of that search, which then takes a few hundredths of a second.
const SCORING_STEPS: u64 = 20_000_000;
/// The most node ids that one cell of an explanation lists.
const MAX_LISTED_NODES: usize = 20;

pub(super) struct Optimum {
    /// In [`Graph::units`].
    pub value: f64,
    /// For each edge, whether it is within the radius and ends at one of the optimum's facilities.
    pub has_edge: Vec<bool>,
}

pub(super) fn evaluate(problem: &Smclp, solution: &[usize]) -> Evaluation {
    let graph = &problem.graph;
    if let Some(position) = solution.iter().find(|&&node| node >= graph.nodes()) {
        return Evaluation::new(f64::NAN).violating([format!("there is no node at position {position}")]);
    }
    let mut facilities = solution.to_vec();
    facilities.sort_unstable();
    let repeated = facilities.chunk_by(|a, b| a == b).filter(|same| same.len() > 1);
    let mut violations: Vec<String> = repeated
        .map(|same| format!("node {} is listed {} times", graph.node_ids[same[0]], same.len()))
        .collect();
    if facilities.len() != graph.settings.facilities {
        let (found, wanted) = (facilities.len(), graph.settings.facilities);
        violations.push(format!("the number of facilities is {found}, not {wanted}"));
    }
    facilities.dedup();

    let value = Reach::new(graph).value(&facilities, &problem.true_means);
    let mut evaluation = Evaluation::new(graph.weight(value)).violating(violations);
    if evaluation.is_feasible()
        && let Some(optimum) = problem.optimum()
    {
        evaluation = evaluation.measure("optimal", f64::from(value >= optimum.value));
        if let Some(traps) = problem.traps() {
            evaluation = evaluation.measure("trapped", f64::from(traps.contains(&facilities)));
        }
    }
    evaluation
}

/// A table of what each facility covers.
pub(super) fn explain(problem: &Smclp, solution: &[usize]) -> Vec<(&'static str, Table)> {
    let graph = &problem.graph;
    let mut reach = Reach::new(graph);
    let mut table = Table::new(["facility", "nodes", "weight", "covers"]);
    for &facility in solution {
        let mut covered = reach.explore(&[facility], &problem.true_means).to_vec();
        covered.sort_unstable();
        let weight = graph.weight(covered.iter().map(|&node| graph.units[node]).sum());
        let mut ids: Vec<String> =
            covered.iter().take(MAX_LISTED_NODES).map(|&node| graph.node_ids[node].to_string()).collect();
        ids.extend((covered.len() > MAX_LISTED_NODES).then(|| "...".into()));
        table.push([
            (&graph.node_ids[facility]).into(),
            covered.len().into(),
            weight.into(),
            ids.join(" ").into(),
        ]);
    }
    vec![("facilities", table)]
}

impl Smclp {
    /// The optimum, if it is quick to prove.
    pub(super) fn optimum(&self) -> Option<&Optimum> {
        let find = || {
            if self.graph.nodes() + self.true_means.len() > MAX_SCORED_SIZE {
                return None;
            }
            let best = Reach::new(&self.graph)
                .optimise(&self.true_means, &mut Budget::new(SCORING_STEPS, &|| false));
            let mut has_edge = vec![false; self.true_means.len()];
            for link in best.sets.iter().flat_map(|&facility| self.graph.links(facility)) {
                has_edge[link.edge] = self.is_short(link.edge);
            }
            best.is_proven().then_some(Optimum { value: best.value, has_edge })
        };
        self.optimum.get_or_init(find).as_ref()
    }

    pub(super) fn traps(&self) -> Option<&Traps> {
        self.traps.get_or_init(|| Traps::of(self)).as_ref()
    }
}
