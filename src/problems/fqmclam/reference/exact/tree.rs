//! Branch and price, best bound first.
//!
//! Each bound is Lagrangian: the worth of every row at some prices, plus the most that each site's
//! best column would gain at those prices.

use std::{cmp::Ordering, collections::BinaryHeap, rc::Rc};

use super::{
    branching::{Question, Rules},
    column::{self, Column, Rows},
    pricing::{self, Pricer},
    simplex::{Simplex, Start},
};
use crate::{
    Error, Result, Run,
    problems::fqmclam::{Fqmclam, Plan, objective},
};

/// The master's inverse is dense.
const MAX_ROWS: usize = 1100;
/// With this many nodes waiting, the search goes depth first, which keeps its memory bounded.
const MAX_OPEN: usize = 10_000;
/// The weight of the best prices so far in the next ones; the master's own swing widely.
const SMOOTHING: f64 = 0.4;

pub struct Tree<'a> {
    problem: &'a Fqmclam,
    rows: Rows,
    limits: Vec<f64>,
    pricer: Pricer<'a>,
    /// What a forbidden column, or a missing one that is demanded, costs.
    fine: f64,
    open: BinaryHeap<Node>,
    /// The nodes that `open` has no room for.
    overflow: Vec<Node>,
    /// The highest bound of a node that rounding let us neither close nor branch on.
    unresolved: f64,
    pub best: Plan,
    pub record: f64,
    pub nodes: u64,
}

struct Node {
    bound: f64,
    answers: Vec<(Question, bool)>,
    start: Rc<Start>,
    /// The prices that gave the best bound so far.
    prices: Rc<Vec<f64>>,
}

impl<'a> Tree<'a> {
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
        let mut limits = vec![1.0; rows.count()];
        for (k, service) in problem.services.iter().enumerate() {
            limits[rows.servers(k)] = service.servers() as f64;
        }
        let mut start = Start::default();
        start.columns.extend(Column::all_of(problem, &plan).into_iter().map(Rc::new));
        let prices = Rc::new(vec![0.0; rows.count()]);
        Self {
            problem,
            rows,
            limits,
            pricer: Pricer::new(problem, bound),
            fine: bound,
            open: [Node { bound, answers: Vec::new(), start: Rc::new(start), prices }].into(),
            overflow: Vec::new(),
            unresolved: 0.0,
            record: objective::total(problem, &plan),
            best: plan,
            nodes: 0,
        }
    }

    /// No plan is better.
    pub fn bound(&self) -> f64 {
        let waiting = self.open.peek().into_iter().chain(&self.overflow);
        waiting.map(|node| node.bound).fold(self.unresolved.max(self.record), f64::max)
    }

    /// Works on the most promising node, unless the run's work reaches `budget`. Returns whether to go on.
    pub fn explore(&mut self, budget: f64, run: &mut Run) -> bool {
        let mut waiting = std::iter::from_fn(|| self.overflow.pop().or_else(|| self.open.pop()));
        let Some(mut node) = waiting.find(|node| !objective::closes(self.record, node.bound)) else {
            return false;
        };
        let rules = Rules::new(self.problem.nodes(), &node.answers);
        let (master, finished) = self.relax(&mut node, &rules, budget, run);
        let solution = allowed(&master, &rules);
        self.offer(column::round(self.problem, solution.iter().map(|&(column, _)| column)), run);
        let start = Rc::new(master.start(self.spare()));
        if !finished {
            self.push(Node { start, ..node });
            return false;
        }
        self.nodes += 1;
        if objective::closes(self.record, node.bound) {
            return true;
        }
        let Some(question) = rules.next_question(self.problem, &solution) else {
            self.unresolved = self.unresolved.max(node.bound);
            return true;
        };
        for answer in [true, false] {
            let answers = node.answers.iter().copied().chain([(question, answer)]).collect();
            self.push(Node { bound: node.bound, answers, start: start.clone(), prices: node.prices.clone() });
        }
        true
    }

    fn push(&mut self, node: Node) {
        if self.open.len() < MAX_OPEN { self.open.push(node) } else { self.overflow.push(node) }
    }

    /// Keeps a feasible plan if it is the best so far.
    pub fn offer(&mut self, plan: Plan, run: &mut Run) {
        let value = objective::total(self.problem, &plan);
        if value > self.record {
            (self.best, self.record) = (plan, value);
            run.improved(value);
        }
    }

    /// Generates columns and lowers the node's bound, until no column helps or the node is closed.
    /// Returns false beside the master if it was stopped first.
    fn relax(&mut self, node: &mut Node, rules: &Rules, budget: f64, run: &mut Run) -> (Simplex, bool) {
        let slack_costs = self.slack_costs(rules);
        let fine = self.fine;
        let build = |limits: &[f64], start: &Start| {
            let cost = |column: &Column| if rules.allow(column) { column.value } else { -fine };
            Simplex::new(limits, slack_costs.clone(), start, cost, 1e-12 * fine)
        };
        let mut master = build(&self.limits, &node.start);
        let mut lowest = f64::INFINITY;
        loop {
            master.solve(budget, run);
            if master.width() > 2 * self.spare() {
                master = build(&self.limits, &master.start(self.spare()));
                master.solve(budget, run);
            }
            // More columns would neither close this node nor lower its bound much.
            let lead = master.objective() - self.record;
            if !node.answers.is_empty()
                && node.bound - master.objective() < 0.2 * lead
                && rules.next_question(self.problem, &allowed(&master, rules)).is_some()
            {
                return (master, true);
            }
            // If the smoothed prices yield no column for the master, its own prices decide.
            let mut added = false;
            for smoothing in [SMOOTHING, 0.0] {
                let mixed = node
                    .prices
                    .iter()
                    .zip(&master.duals)
                    .map(|(old, new)| smoothing * old + (1.0 - smoothing) * new);
                // A price below the cost of the row's slack would not give a bound.
                let prices: Vec<f64> =
                    mixed.zip(&slack_costs).map(|(price, &least)| price.max(least)).collect();
                let Some((columns, bound)) = self.price(&prices, rules, budget, run) else {
                    return (master, false);
                };
                if bound < lowest {
                    node.bound = node.bound.min(objective::tighten(self.problem, bound));
                    (lowest, node.prices) = (bound, Rc::new(prices));
                }
                for column in columns {
                    if master.wants(&column) {
                        master.add(column.value, Rc::new(column));
                        added = true;
                    }
                }
                if added {
                    break;
                }
            }
            if !added || objective::closes(self.record, node.bound) {
                return (master, true);
            }
        }
    }

    /// Each site's best column and the bound that `prices` give, or `None` if the run must stop.
    fn price(
        &mut self,
        prices: &[f64],
        rules: &Rules,
        budget: f64,
        run: &mut Run,
    ) -> Option<(Vec<Column>, f64)> {
        let mut bound: f64 = prices.iter().zip(&self.limits).map(|(price, limit)| price * limit).sum();
        let mut columns = Vec::new();
        for site in 0..self.problem.nodes() {
            let (column, gain) = self.pricer.price(site, prices, rules, budget, run);
            if run.work() >= budget || run.out_of_time() {
                return None;
            }
            columns.extend(column);
            bound += gain;
        }
        Some((columns, bound))
    }

    /// How many columns to keep beside a basis.
    fn spare(&self) -> usize {
        2 * self.rows.count()
    }

    /// A slack is free, except in a row that must be met exactly. Without self-service an idle
    /// server does no harm, so the number of servers need not be met.
    fn slack_costs(&self, rules: &Rules) -> Vec<f64> {
        let mut costs = vec![0.0; self.rows.count()];
        for site in (0..self.problem.nodes()).filter(|&site| rules.servers[site].on != 0) {
            costs[self.rows.site(site)] = -self.fine;
        }
        if self.problem.self_service {
            costs[self.rows.servers(0)..].fill(-self.fine);
        }
        costs
    }
}

/// The master's solution without the forbidden columns that it could not do without.
fn allowed<'a>(master: &'a Simplex, rules: &Rules) -> Vec<(&'a Column, f64)> {
    master.solution().into_iter().filter(|(column, _)| rules.allow(column)).collect()
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound).then(self.answers.len().cmp(&other.answers.len()))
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
