//! The compact MILP.
//!
//! `y_j_k` opens a server and `x_i_j_k` assigns a node. The maximum in the co-location term is linearised
//! with continuous variables z and v:
//!
//! ```text
//! sum over j of z_i_j <= 1,   v_i_j_k <= x_i_j_k,   v_i_j_k <= z_i_j.
//! ```
//!
//! `v_i_j_k` has the same objective coefficient as `x_i_j_k`. If x is integral, an optimal z is integral
//! too.

use crate::{
    Error, Result, Run, Sense,
    milp::{self, Answer, Model, Relation, Values, Variable},
    problems::fqmclam::{Fqmclam, Plan, Server, objective},
};

/// A model with more assignment variables takes gigabytes.
const MAX_ASSIGNMENTS: usize = 2_000_000;
/// Up to this capacity, the integer weights are used unscaled. Their capacity is rounded down, which
/// tightens the model.
const MAX_INTEGER_CAPACITY: i64 = 100_000;

pub(super) struct Compact {
    pub model: Model,
    /// By service and then by site.
    servers: Vec<Vec<Candidate>>,
}

/// The variables of one possible server.
struct Candidate {
    open: Variable,
    serves: Vec<(usize, Variable)>,
}

pub(super) fn check(problem: &Fqmclam) -> Result<()> {
    let (nodes, services) = (problem.nodes(), problem.services.len());
    let useful =
        |row: usize| (0..nodes).filter(|&site| problem.is_useful(row / nodes, row % nodes, site)).count();
    match (0..services * nodes).map(useful).sum() {
        0..=MAX_ASSIGNMENTS => Ok(()),
        count => Err(Error::input(format!(
            "the MILP would have {count} assignments, and the limit is {MAX_ASSIGNMENTS}; use `best`"
        ))),
    }
}

/// The better of `start` and the solver's plan, with what the solver proved.
pub(super) fn solve(
    problem: &Fqmclam,
    start: Plan,
    solver: milp::Solver,
    node_limit: Option<u64>,
    run: &Run,
) -> Result<(Plan, Answer)> {
    let compact = Compact::of(problem);
    let ones = compact.ones(&start);
    let mut answer =
        milp::solve(&compact.model, &milp::Options { solver, node_limit, start: Some(&ones) }, run)?;
    // A solver's tolerance may allow a load that is slightly above the capacity.
    let found = answer.solution.as_ref().map(|values| compact.plan(values));
    let found = found.filter(|plan| objective::evaluate(problem, plan).is_feasible());
    if answer.optimal
        && let Some(plan) = &found
    {
        // The solver's own objective value is only accurate to its tolerances.
        answer.bound = Some(objective::total(problem, plan));
    }
    let better = found.filter(|plan| objective::total(problem, plan) > objective::total(problem, &start));
    Ok((better.unwrap_or(start), answer))
}

impl Compact {
    pub fn of(problem: &Fqmclam) -> Self {
        let mut model = Model::new(Sense::Maximise);
        let servers =
            (0..problem.services.len()).map(|service| add_service(&mut model, problem, service)).collect();
        let mut compact = Self { model, servers };
        if !problem.crisp {
            (0..problem.nodes()).for_each(|node| compact.add_colocation(problem, node));
        }
        compact
    }

    fn add_colocation(&mut self, problem: &Fqmclam, node: usize) {
        let mut weights = Vec::new();
        for site in 0..problem.nodes() {
            let mut weight = None;
            for (service, servers) in self.servers.iter().enumerate() {
                let Some(x) = servers[site].assignment(node) else { continue };
                let z = *weight.get_or_insert_with(|| self.model.fraction(name("z", &[node, site]), 0.0));
                let v = self
                    .model
                    .fraction(name("v", &[node, site, service]), problem.value(service, node, site));
                self.model.constrain([(v, 1.0), (x, -1.0)], Relation::AtMost, 0.0);
                self.model.constrain([(v, 1.0), (z, -1.0)], Relation::AtMost, 0.0);
            }
            weights.extend(weight.map(|z| (z, 1.0)));
        }
        self.model.constrain(weights, Relation::AtMost, 1.0);
    }

    fn ones(&self, plan: &Plan) -> Vec<Variable> {
        let mut ones = Vec::new();
        for (candidates, servers) in self.servers.iter().zip(&plan.services) {
            ones.extend(servers.iter().map(|server| candidates[server.site].open));
            ones.extend(
                objective::assignments_of(servers)
                    .filter_map(|(node, site)| candidates[site].assignment(node)),
            );
        }
        ones
    }

    fn plan(&self, values: &Values) -> Plan {
        let server = |(site, candidate): (usize, &Candidate)| {
            let nodes = candidate.serves.iter().filter(|&&(_, x)| values.is_one(x)).map(|&(node, _)| node);
            values.is_one(candidate.open).then(|| Server::new(site, nodes.collect()))
        };
        Plan::new(
            self.servers.iter().map(|sites| sites.iter().enumerate().filter_map(server).collect()).collect(),
        )
    }
}

impl Candidate {
    fn assignment(&self, node: usize) -> Option<Variable> {
        let position = self.serves.binary_search_by_key(&node, |&(node, _)| node).ok()?;
        Some(self.serves[position].1)
    }
}

fn add_service(model: &mut Model, problem: &Fqmclam, k: usize) -> Vec<Candidate> {
    let (nodes, service) = (problem.nodes(), &problem.services[k]);
    let capacity = service.knapsack.capacity;
    let unit =
        if capacity <= MAX_INTEGER_CAPACITY { 1.0 } else { capacity as f64 / MAX_INTEGER_CAPACITY as f64 };
    let mut candidates = Vec::new();
    for site in 0..nodes {
        let y = model.binary(name("y", &[site, k]), 0.0);
        let serves: Vec<_> = (0..nodes)
            .filter(|&node| problem.is_useful(k, node, site))
            .map(|node| (node, model.binary(name("x", &[node, site, k]), problem.value(k, node, site))))
            .collect();
        for &(node, x) in &serves {
            let relation =
                if problem.self_service && node == site { Relation::Equal } else { Relation::AtMost };
            model.constrain([(x, 1.0), (y, -1.0)], relation, 0.0);
        }
        let load = serves.iter().map(|&(node, x)| (x, service.knapsack.weights[node] as f64 / unit));
        model.constrain(load.chain([(y, -capacity as f64 / unit)]), Relation::AtMost, 0.0);
        if !problem.may_open(k, site) {
            model.constrain([(y, 1.0)], Relation::AtMost, 0.0);
        }
        candidates.push(Candidate { open: y, serves });
    }
    for node in 0..nodes {
        let assignments = candidates.iter().filter_map(|candidate| Some((candidate.assignment(node)?, 1.0)));
        model.constrain(assignments, Relation::AtMost, 1.0);
    }
    let open = candidates.iter().map(|candidate| (candidate.open, 1.0));
    model.constrain(open, Relation::Equal, service.servers() as f64);
    candidates
}

fn name(letter: &str, positions: &[usize]) -> String {
    positions.iter().fold(letter.into(), |name, position| format!("{name}_{}", position + 1))
}
