//! The objective and the constraints.
//!
//! Node i has the population a_i. The variable x_ijk assigns it to site j for service k, which covers it to
//! the degree lambda_ijk. The fuzzy model maximises Z_0 + the sum of Z_k:
//!
//! ```text
//! Z_k = sum over i, j of a_i lambda_ijk x_ijk                                the coverage of service k
//! Z_0 = sum over i of a_i max over j of (sum over k of lambda_ijk x_ijk)     the co-location term
//! ```
//!
//! The crisp model has one service and no Z_0. Each service opens a fixed number of servers, assigns each
//! node at most once, and keeps every server's load within its capacity.

mod plan;

pub use plan::{Plan, Server};

use super::{Fqmclam, Service, instance::queue::common_unit};
use crate::Evaluation;

pub(super) fn evaluate(problem: &Fqmclam, plan: &Plan) -> Evaluation {
    if let Some(fault) = shape_error(problem, plan) {
        return Evaluation::new(f64::NAN).violating([fault]);
    }
    let mut coverage = vec![0.0; problem.services.len()];
    // For each node, the sites that cover it: (site, people covered there, services there).
    let mut site_totals: Vec<Vec<(usize, f64, usize)>> = vec![Vec::new(); problem.nodes()];
    for (service, servers) in plan.services.iter().enumerate() {
        for (node, site) in
            assignments_of(servers).filter(|&(node, site)| problem.value(service, node, site) > 0.0)
        {
            let value = problem.value(service, node, site);
            coverage[service] += value;
            match site_totals[node].iter_mut().find(|site_total| site_total.0 == site) {
                Some(site_total) => *site_total = (site, site_total.1 + value, site_total.2 + 1),
                None => site_totals[node].push((site, value, 1)),
            }
        }
    }
    let colocation: f64 = site_totals
        .iter()
        .map(|site_totals| site_totals.iter().map(|site_total| site_total.1).fold(0.0, f64::max))
        .sum();
    let total = coverage.iter().sum::<f64>() + problem.colocation_weight() * colocation;

    let mut evaluation = Evaluation::new(total);
    for ((service, servers), coverage) in problem.services.iter().zip(&plan.services).zip(coverage) {
        let id = &service.definition.id;
        let messages = violations(problem, service, servers);
        evaluation = evaluation.violating(messages.iter().map(|fault| format!("service {id}: {fault}")));
        evaluation = evaluation.measure(format!("coverage_{id}"), coverage);
    }
    if problem.crisp {
        return evaluation;
    }
    let several: Vec<_> = site_totals
        .iter()
        .filter(|site_totals| site_totals.iter().map(|site_total| site_total.2).sum::<usize>() > 1)
        .collect();
    let one_stop = several.iter().filter(|site_totals| site_totals.len() == 1).count();
    evaluation
        .measure("colocation", colocation)
        .measure("one_stop_share", one_stop as f64 / several.len() as f64)
}

/// The objective of a plan.
pub(super) fn total(problem: &Fqmclam, plan: &Plan) -> f64 {
    evaluate(problem, plan).objective
}

/// Each assignment, as (node, site).
pub(super) fn assignments_of(servers: &[Server]) -> impl Iterator<Item = (usize, usize)> {
    servers.iter().flat_map(|server| server.nodes.iter().map(|&node| (node, server.site)))
}

pub(super) fn load(service: &Service, server: &Server) -> f64 {
    server.nodes.iter().fold(0.0, |load, &node| load + service.rates()[node])
}

pub(super) fn is_overloaded(service: &Service, server: &Server) -> bool {
    let weights = server.nodes.iter().map(|&node| service.knapsack.weights[node]);
    weights.fold(0, i64::saturating_add) > service.knapsack.capacity
}

/// The reason why `plan` cannot be scored: a wrong number of services, or a node that does not exist.
pub(super) fn shape_error(problem: &Fqmclam, plan: &Plan) -> Option<String> {
    let (listed, services) = (plan.services.len(), problem.services.len());
    if listed != services {
        return Some(format!("the instance has {services} services, and the plan has {listed}"));
    }
    let mut named =
        plan.services.iter().flatten().flat_map(|server| server.nodes.iter().chain([&server.site]));
    named.find(|&&node| node >= problem.nodes()).map(|node| format!("there is no node at position {node}"))
}

fn violations(problem: &Fqmclam, service: &Service, servers: &[Server]) -> Vec<String> {
    let ids = &problem.ids;
    let mut messages = Vec::new();
    if servers.len() != service.servers() {
        messages.push(format!("{} sites instead of {}", servers.len(), service.servers()));
    }
    let (mut is_open, mut assignments) = (vec![false; problem.nodes()], vec![0_usize; problem.nodes()]);
    for server in servers {
        let site = &ids[server.site];
        if std::mem::replace(&mut is_open[server.site], true) {
            messages.push(format!("site {site} is listed twice"));
        }
        if is_overloaded(service, server) {
            let (load, capacity) = (rounded(load(service, server)), rounded(service.capacity()));
            messages.push(format!("site {site} is overloaded: {load} against a capacity of {capacity}"));
        }
        if problem.self_service && !server.nodes.contains(&server.site) {
            messages.push(format!("site {site} does not serve its own node"));
        }
        for &node in &server.nodes {
            assignments[node] += 1;
            if assignments[node] == 2 {
                messages.push(format!("node {} is assigned more than once", ids[node]));
            }
            if problem.crisp && service.membership(node, server.site) == 0.0 {
                messages.push(format!("node {} is beyond the radius of site {site}", ids[node]));
            }
        }
    }
    messages
}

fn rounded(number: f64) -> f64 {
    (number * 1e6).round() / 1e6
}

/// An upper bound from the fractional knapsack relaxation. Each service pools the capacity of its servers,
/// ignores distances, and takes the nodes in order of population per unit of rate.
pub(super) fn capacity_bound(problem: &Fqmclam) -> f64 {
    let people = &problem.population;
    let coverage = |service: &Service| {
        let weight = |node: usize| service.knapsack.weights[node] as f64;
        let mut nodes: Vec<usize> =
            (0..problem.nodes()).filter(|&node| service.knapsack.fits(node) && people[node] > 0.0).collect();
        nodes.sort_by(|&a, &b| (weight(a) / people[a]).total_cmp(&(weight(b) / people[b])));
        let mut capacity = service.knapsack.capacity as f64 * service.servers() as f64;
        nodes.into_iter().fold(0.0, |covered, node| {
            let taken = weight(node).min(capacity);
            capacity -= taken;
            covered + if taken == weight(node) { people[node] } else { people[node] * taken / weight(node) }
        })
    };
    (1.0 + problem.colocation_weight()) * problem.services.iter().map(coverage).sum::<f64>()
}

/// Rounds a bound down to a possible objective value. In the crisp model, those are sums of populations.
pub(super) fn tighten(problem: &Fqmclam, bound: f64) -> f64 {
    let unit = problem.crisp.then(|| common_unit(&problem.population)).flatten();
    match unit.filter(|&unit| unit > 0.0) {
        Some(unit) => bound.min((bound * (1.0 + 1e-7) / unit).floor() * unit),
        None => bound,
    }
}

/// Whether `bound` is at most `value`, within a relative tolerance for rounding errors.
pub(super) fn gap_is_closed(value: f64, bound: f64) -> bool {
    bound <= value + 1e-9 * value.abs()
}

/// The maximum in one instruction. Unlike `f64::max`, it does not handle NaN.
#[inline]
pub(super) fn fast_max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// `value` or 0, without a branch: in a search the condition is too random to predict.
#[inline]
pub(super) fn value_or_zero(condition: bool, value: f64) -> f64 {
    f64::from_bits(value.to_bits() & u64::from(condition).wrapping_neg())
}
