//! An instance and a plan as tables and JSON.

use serde_json::{Value as Json, json};

use super::{Fqmclam, Service};
use crate::{
    Table, Value,
    problems::fqmclam::{Plan, objective},
};

pub fn nodes(problem: &Fqmclam) -> Table {
    let rates = problem.services.iter().map(|service| format!("f{}_m", service.definition.id));
    let mut table = Table::new(["node", "x", "y", "population"].map(String::from).into_iter().chain(rates));
    for node in 0..problem.nodes() {
        let (x, y) = problem.places.as_ref().map(|places| places.points[node]).unzip();
        let cells = [(&problem.ids[node]).into(), x.into(), y.into(), problem.population[node].into()];
        table.push(
            cells.into_iter().chain(problem.services.iter().map(|service| service.rates()[node].into())),
        );
    }
    table
}

pub fn services(problem: &Fqmclam) -> Table {
    let mut table = Table::new([
        "service", "servers", "mu_m", "alpha", "b_m", "b_o", "s", "u", "b", "capacity", "demand",
    ]);
    for Service { definition, .. } in &problem.services {
        let queue = definition.queue;
        table.push([
            (&definition.id).into(),
            definition.servers.into(),
            queue.map(|queue| queue.mu_m).into(),
            queue.map(|queue| queue.alpha).into(),
            queue.map(|queue| queue.b_m).into(),
            queue.map(|queue| queue.b_o).into(),
            definition.s.into(),
            definition.u.into(),
            queue.map(|queue| queue.bound()).into(),
            definition.capacity.into(),
            definition.rates.iter().sum::<f64>().into(),
        ]);
    }
    table
}

pub fn sites(problem: &Fqmclam, plan: &Plan) -> Table {
    let mut table = Table::new(["service", "site", "load", "capacity", "overloaded", "coverage", "nodes"]);
    if objective::shape_error(problem, plan).is_some() {
        return table;
    }
    for (position, (service, servers)) in problem.services.iter().zip(&plan.services).enumerate() {
        for server in servers {
            let values = server.nodes.iter().map(|&node| problem.value(position, node, server.site));
            let nodes: Vec<String> = server.nodes.iter().map(|&node| problem.ids[node].to_string()).collect();
            table.push([
                (&service.definition.id).into(),
                (&problem.ids[server.site]).into(),
                objective::load(service, server).into(),
                service.capacity().into(),
                objective::is_overloaded(service, server).into(),
                values.fold(0.0, |sum, value| sum + value).into(),
                Value::from(nodes.join(" ")),
            ]);
        }
    }
    table
}

pub fn json(problem: &Fqmclam) -> Json {
    let describe_service = |service: &Service| {
        let covers = |site: usize| -> Vec<Json> {
            let nodes = (0..problem.nodes()).filter(|&node| service.membership(node, site) > 0.0);
            nodes.map(|node| json!([problem.ids[node].to_json(), service.membership(node, site)])).collect()
        };
        json!({
            "service": service.definition.id.to_json(),
            "servers": service.servers(),
            "capacity": service.capacity(),
            "rates": service.rates(),
            "covers": (0..problem.nodes()).map(covers).collect::<Vec<_>>(),
        })
    };
    json!({
        "nodes": problem.ids.encode(0..problem.nodes()),
        "population": problem.population,
        "crisp": problem.crisp,
        "self_service": problem.self_service,
        "services": problem.services.iter().map(describe_service).collect::<Vec<_>>(),
    })
}
