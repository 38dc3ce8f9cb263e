//! An instance as facts, tables and JSON.

use serde_json::{Value as Json, json};

use super::{Smclp, precision};
use crate::{Table, Value};

pub fn facts(problem: &Smclp) -> Vec<(&'static str, f64)> {
    let graph = &problem.graph;
    let mut facts = vec![
        ("nodes", graph.nodes() as f64),
        ("edges", graph.edges.len() as f64),
        ("short_edges", (0..graph.edges.len()).filter(|&edge| problem.is_short(edge)).count() as f64),
        ("total_weight", graph.weight(graph.units.iter().sum())),
    ];
    facts.extend(problem.traps().map(|traps| ("traps", traps.count() as f64)));
    facts
}

pub fn tables(problem: &Smclp) -> Vec<(&'static str, Table)> {
    let graph = &problem.graph;
    let id = |node: usize| Value::from(&graph.node_ids[node]);
    let mut nodes = Table::new(["node", "weight", "degree"]);
    for (node, &weight) in graph.weights.iter().enumerate() {
        nodes.push([id(node), weight.into(), graph.links(node).len().into()]);
    }
    let mut edges = Table::new(["edge", "u", "v", "mean", "variance", "short"]);
    for (edge, (&[u, v], length)) in graph.edges.iter().zip(&problem.true_lengths).enumerate() {
        let (mean, variance, short) = (length.mean(), length.variance(), problem.is_short(edge));
        edges.push([
            (&graph.edge_ids[edge]).into(),
            id(u),
            id(v),
            mean.into(),
            variance.into(),
            short.into(),
        ]);
    }
    let mut tables = vec![("nodes", nodes), ("edges", edges)];
    tables.extend(problem.has_precision_table.then(|| ("precision", precision::table(problem))));
    tables
}

/// What an external program is told. It leaves out the length distributions.
pub fn json(problem: &Smclp) -> Json {
    let graph = &problem.graph;
    let id = |node: usize| graph.node_ids[node].to_json();
    let nodes =
        graph.weights.iter().enumerate().map(|(node, weight)| json!({"id": id(node), "weight": weight}));
    let edges = graph.edges.iter().enumerate();
    let edges =
        edges.map(|(edge, &[u, v])| json!({"id": graph.edge_ids[edge].to_json(), "u": id(u), "v": id(v)}));
    json!({
        "facilities": graph.settings.facilities,
        "radius": graph.settings.radius,
        "coverage": graph.settings.coverage.name(),
        "counting": graph.settings.counting.name(),
        "max_length": problem.max_length,
        "nodes": nodes.collect::<Json>(),
        "edges": edges.collect::<Json>(),
    })
}
