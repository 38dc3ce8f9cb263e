//! Branch and price with best-first search.
//!
//! The bound of a node is the Lagrangian bound at the duals y of the master, whose right-hand side is b:
//!
//! ```text
//! L(y) = y b + sum over the sites j of max(0, the largest reduced cost of a column of j).
//! ```
//!
//! It is valid before column generation has converged. The duals are stabilised by smoothing (recalled from
//! Wentges, 1997).

use std::{cmp::Ordering, collections::BinaryHeap, rc::Rc};

use super::{
    branching::{BranchingVariable, Fixings},
    column::{self, Column, Rows},
    pricing::{self, Pricer},
    simplex::{Simplex, WarmStart},
};
use crate::{
    Error, Result, Run,
    problems::fqmclam::{Fqmclam, Plan, objective},
};

/// The master's basis inverse is dense, which limits its size.
const MAX_ROWS: usize = 1100;
/// With this many open nodes, the search goes depth first, which keeps its memory bounded.
const MAX_OPEN: usize = 10_000;
/// The weight of the best duals so far in the smoothed duals. The master's own duals oscillate.
const SMOOTHING: f64 = 0.4;

pub struct BranchAndPrice<'a> {
    problem: &'a Fqmclam,
    rows: Rows,
    rhs: Vec<f64>,
    pricer: Pricer<'a>,
    /// The big-M penalty for a column that branching forbids, and for slack in a row that must be an
    /// equation.
    penalty: f64,
    open: BinaryHeap<Node>,
    /// The nodes that `open` has no room for.
    overflow: Vec<Node>,
    /// The highest bound of a node that could be neither pruned nor branched on, because of rounding errors.
    unresolved: f64,
    pub incumbent: Plan,
    pub incumbent_value: f64,
    pub nodes: u64,
}

struct Node {
    bound: f64,
    decisions: Vec<(BranchingVariable, bool)>,
    start: Rc<WarmStart>,
    /// The stability centre: the duals that gave the best bound so far.
    duals: Rc<Vec<f64>>,
}

impl<'a> BranchAndPrice<'a> {
    pub fn check(problem: &Fqmclam) -> Result<()> {
        if problem.services.len() > pricing::MAX_SERVICES || Rows::of(problem).count() > MAX_ROWS {
            return Err(Error::input(format!(
                "branch and price takes at most {} services, and {MAX_ROWS} rows: nodes x (services + 2)",
                pricing::MAX_SERVICES
            )));
        }
        Ok(())
    }

    /// A search that starts from a feasible `plan` and a `bound`.
    pub fn new(problem: &'a Fqmclam, plan: Plan, bound: f64) -> Self {
        let rows = Rows::of(problem);
        let mut rhs = vec![1.0; rows.count()];
        for (k, service) in problem.services.iter().enumerate() {
            rhs[rows.servers(k)] = service.servers() as f64;
        }
        let mut start = WarmStart::default();
        start.columns.extend(Column::all_of(problem, &plan).into_iter().map(Rc::new));
        let duals = Rc::new(vec![0.0; rows.count()]);
        Self {
            problem,
            rows,
            rhs,
            pricer: Pricer::new(problem, bound),
            penalty: bound,
            open: [Node { bound, decisions: Vec::new(), start: Rc::new(start), duals }].into(),
            overflow: Vec::new(),
            unresolved: 0.0,
            incumbent_value: objective::total(problem, &plan),
            incumbent: plan,
            nodes: 0,
        }
    }

    /// An upper bound on the optimum.
    pub fn bound(&self) -> f64 {
        let pending = self.open.peek().into_iter().chain(&self.overflow);
        pending.map(|node| node.bound).fold(self.unresolved.max(self.incumbent_value), f64::max)
    }

    /// Solves and branches on the next open node, unless the run's work reaches `budget`. Returns whether to
    /// continue.
    pub fn explore(&mut self, budget: f64, run: &mut Run) -> bool {
        let mut pending = std::iter::from_fn(|| self.overflow.pop().or_else(|| self.open.pop()));
        let Some(mut node) = pending.find(|node| !objective::gap_is_closed(self.incumbent_value, node.bound))
        else {
            return false;
        };
        let fixings = Fixings::new(self.problem.nodes(), &node.decisions);
        let (master, finished) = self.generate_columns(&mut node, &fixings, budget, run);
        let solution = allowed(&master, &fixings);
        self.update_incumbent(column::round(self.problem, solution.iter().map(|&(column, _)| column)), run);
        let start = Rc::new(master.start(self.max_nonbasic()));
        if !finished {
            self.push(Node { start, ..node });
            return false;
        }
        self.nodes += 1;
        if objective::gap_is_closed(self.incumbent_value, node.bound) {
            return true;
        }
        let Some(variable) = fixings.branching_variable(self.problem, &solution) else {
            self.unresolved = self.unresolved.max(node.bound);
            return true;
        };
        for is_one in [true, false] {
            let decisions = node.decisions.iter().copied().chain([(variable, is_one)]).collect();
            self.push(Node { bound: node.bound, decisions, start: start.clone(), duals: node.duals.clone() });
        }
        true
    }

    fn push(&mut self, node: Node) {
        if self.open.len() < MAX_OPEN { self.open.push(node) } else { self.overflow.push(node) }
    }

    /// Keeps a feasible plan if it is the best so far.
    pub fn update_incumbent(&mut self, plan: Plan, run: &mut Run) {
        let value = objective::total(self.problem, &plan);
        if value > self.incumbent_value {
            (self.incumbent, self.incumbent_value) = (plan, value);
            run.improved(value);
        }
    }

    /// Generates columns and lowers the node's bound, until no column improves the master or the node is
    /// pruned. Returns the master, and false if the run had to stop first.
    fn generate_columns(
        &mut self,
        node: &mut Node,
        fixings: &Fixings,
        budget: f64,
        run: &mut Run,
    ) -> (Simplex, bool) {
        let slack_costs = self.slack_costs(fixings);
        let penalty = self.penalty;
        let build = |rhs: &[f64], start: &WarmStart| {
            let cost = |column: &Column| if fixings.allow(column) { column.value } else { -penalty };
            Simplex::new(rhs, slack_costs.clone(), start, cost, 1e-12 * penalty)
        };
        let mut master = build(&self.rhs, &node.start);
        let mut lowest = f64::INFINITY;
        loop {
            master.solve(budget, run);
            if master.width() > 2 * self.max_nonbasic() {
                master = build(&self.rhs, &master.start(self.max_nonbasic()));
                master.solve(budget, run);
            }
            // Branch early against tailing off: more columns would neither prune this node nor lower its
            // bound much.
            let master_gap = master.objective() - self.incumbent_value;
            if !node.decisions.is_empty()
                && node.bound - master.objective() < 0.2 * master_gap
                && fixings.branching_variable(self.problem, &allowed(&master, fixings)).is_some()
            {
                return (master, true);
            }
            // If the smoothed duals give no improving column, price again at the master's own duals.
            let mut added = false;
            for smoothing in [SMOOTHING, 0.0] {
                let mixed = node
                    .duals
                    .iter()
                    .zip(&master.duals)
                    .map(|(old, new)| smoothing * old + (1.0 - smoothing) * new);
                // A dual below the cost of its row's slack would not give a valid bound.
                let duals: Vec<f64> = mixed.zip(&slack_costs).map(|(dual, &least)| dual.max(least)).collect();
                let Some((columns, bound)) = self.price(&duals, fixings, budget, run) else {
                    return (master, false);
                };
                if bound < lowest {
                    node.bound = node.bound.min(objective::tighten(self.problem, bound));
                    (lowest, node.duals) = (bound, Rc::new(duals));
                }
                for column in columns {
                    if master.improves(&column) {
                        master.add(column.value, Rc::new(column));
                        added = true;
                    }
                }
                if added {
                    break;
                }
            }
            if !added || objective::gap_is_closed(self.incumbent_value, node.bound) {
                return (master, true);
            }
        }
    }

    /// Each site's best column and the bound that `duals` give, or `None` if the run must stop.
    fn price(
        &mut self,
        duals: &[f64],
        fixings: &Fixings,
        budget: f64,
        run: &mut Run,
    ) -> Option<(Vec<Column>, f64)> {
        let mut bound: f64 = duals.iter().zip(&self.rhs).map(|(dual, limit)| dual * limit).sum();
        let mut columns = Vec::new();
        for site in 0..self.problem.nodes() {
            let (column, gain) = self.pricer.price(site, duals, fixings, budget, run);
            if run.work() >= budget || run.out_of_time() {
                return None;
            }
            columns.extend(column);
            bound += gain;
        }
        Some((columns, bound))
    }

    /// How many nonbasic columns to keep with a basis.
    fn max_nonbasic(&self) -> usize {
        2 * self.rows.count()
    }

    /// A slack costs nothing, except in a row that must be an equation. Without self-service an idle server
    /// can always be added, so the number of servers is only an upper limit.
    fn slack_costs(&self, fixings: &Fixings) -> Vec<f64> {
        let mut costs = vec![0.0; self.rows.count()];
        for site in (0..self.problem.nodes()).filter(|&site| fixings.servers[site].on != 0) {
            costs[self.rows.site(site)] = -self.penalty;
        }
        if self.problem.self_service {
            costs[self.rows.servers(0)..].fill(-self.penalty);
        }
        costs
    }
}

/// The master's solution, without any forbidden columns that are still basic.
fn allowed<'a>(master: &'a Simplex, fixings: &Fixings) -> Vec<(&'a Column, f64)> {
    master.solution().into_iter().filter(|(column, _)| fixings.allow(column)).collect()
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound).then(self.decisions.len().cmp(&other.decisions.len()))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other) == Ordering::Equal
    }
}

impl Eq for Node {}
