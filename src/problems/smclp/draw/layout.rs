//! Graph layout by stress majorisation, for a graph without coordinates (recalled from Gansner, Koren and
//! North, 2004).
//!
//! With d_ij the number of edges between nodes i and j, the positions p minimise
//!
//! ```text
//! sum over i < j of w_ij (|p_i - p_j| - d_ij)^2,   where w_ij = 1 / d_ij^2.
//! ```

use std::collections::VecDeque;

use rand::{RngExt, SeedableRng};

use crate::{Error, Result, Rng, problems::smclp::instance::graph::Graph};

type Point = (f64, f64);

/// The layout takes time and memory quadratic in the number of nodes.
const MAX_NODES: usize = 3000;
/// Up to this many nodes and edges, several layouts are tried and the clearest is kept.
const MAX_RESTARTED_SIZE: usize = 60;
const SWEEPS: usize = 60;

/// Places nodes so that their distances resemble the numbers of edges between them.
pub fn arrange(graph: &Graph) -> Result<Vec<Point>> {
    if graph.nodes() > MAX_NODES {
        return Err(Error::input(format!(
            "to draw more than {MAX_NODES} nodes, give nodes.csv the columns `x` and `y`"
        )));
    }
    let hops = hops(graph);
    let mut rng = Rng::seed_from_u64(1);
    if graph.edges.len().max(graph.nodes()) > MAX_RESTARTED_SIZE {
        return Ok(stress_majorisation(&hops, &mut rng));
    }
    let layouts = (0..200)
        .map(|_| stress_majorisation(&hops, &mut rng))
        .map(|places| (clutter(graph, &places), places));
    Ok(layouts.min_by(|a, b| a.0.total_cmp(&b.0)).expect("layouts were tried").1)
}

/// For each edge, a point near its middle that is clear of the other edges.
pub fn label_places(graph: &Graph, places: &[Point]) -> Vec<Point> {
    let place = |(edge, &[u, v]): (usize, &[usize; 2])| {
        let others = || graph.edges.iter().enumerate().filter(|&(other, _)| other != edge);
        let clearance = |point| {
            let distances = others().map(|(_, &[a, b])| distance_to_segment(point, places[a], places[b]));
            distances.fold(0.12 * distance(places[u], places[v]), f64::min)
        };
        // `max_by` returns the last of equal candidates, so the midpoint is listed last.
        let candidates = [0.3, 0.7, 0.4, 0.6, 0.5].map(|share| between(places[u], places[v], share));
        candidates
            .into_iter()
            .max_by(|&a, &b| clearance(a).total_cmp(&clearance(b)))
            .expect("there are candidates")
    };
    graph.edges.iter().enumerate().map(place).collect()
}

/// The number of edges between every two nodes. A pair with no path gets the largest number plus one.
fn hops(graph: &Graph) -> Vec<Vec<u16>> {
    let from = |source: usize| {
        let mut hops = vec![None; graph.nodes()];
        let mut queue = VecDeque::from([(source, 0)]);
        hops[source] = Some(0);
        while let Some((node, count)) = queue.pop_front() {
            for link in graph.links(node) {
                if hops[link.node].is_none() {
                    hops[link.node] = Some(count + 1);
                    queue.push_back((link.node, count + 1));
                }
            }
        }
        hops
    };
    let rows: Vec<Vec<Option<u16>>> = (0..graph.nodes()).map(from).collect();
    let apart = rows.iter().flatten().flatten().max().map_or(1, |most| most + 1);
    rows.into_iter().map(|row| row.into_iter().map(|hops| hops.unwrap_or(apart)).collect()).collect()
}

/// From a random start, moves each node in turn to the weighted mean of the positions at its ideal distance
/// from each other node.
fn stress_majorisation(hops: &[Vec<u16>], rng: &mut Rng) -> Vec<Point> {
    let mut places: Vec<Point> = hops.iter().map(|_| (rng.random(), rng.random())).collect();
    for sweep in 0..SWEEPS {
        for (node, row) in hops.iter().enumerate() {
            let (mut x, mut y, mut total) = (0.0, 0.0, 0.0);
            for (&other, &count) in places.iter().zip(row).filter(|&(_, &count)| count > 0) {
                // The first sweeps use equal weights, which finds the overall shape. Later sweeps weight
                // near nodes more.
                let wanted = f64::from(count);
                let weight = if sweep < SWEEPS / 3 { 1.0 } else { 1.0 / (wanted * wanted) };
                let goal = between(other, places[node], wanted / distance(other, places[node]).max(1e-9));
                (x, y, total) = (x + weight * goal.0, y + weight * goal.1, total + weight);
            }
            if total > 0.0 {
                places[node] = (x / total, y / total);
            }
        }
    }
    places
}

/// Counts crossings, and, more heavily, edges that pass close to a node.
fn clutter(graph: &Graph, places: &[Point]) -> f64 {
    let side = |a: Point, b: Point, c: Point| (b.0 - a.0) * (c.1 - a.1) - (b.1 - a.1) * (c.0 - a.0);
    let mut clutter = 0.0;
    for &[u, v] in &graph.edges {
        let (a, b) = (places[u], places[v]);
        for (c, d) in graph.edges.iter().map(|&[c, d]| (places[c], places[d])) {
            clutter += f64::from(side(a, b, c) * side(a, b, d) < 0.0 && side(c, d, a) * side(c, d, b) < 0.0);
        }
        for node in (0..places.len()).filter(|&node| node != u && node != v) {
            clutter += 40.0 * (0.3 - distance_to_segment(places[node], a, b)).max(0.0);
        }
    }
    clutter
}

fn between(a: Point, b: Point, share: f64) -> Point {
    (a.0 + share * (b.0 - a.0), a.1 + share * (b.1 - a.1))
}

fn distance(a: Point, b: Point) -> f64 {
    ((a.0 - b.0) * (a.0 - b.0) + (a.1 - b.1) * (a.1 - b.1)).sqrt()
}

/// The distance from `point` to the segment from `a` to `b`.
fn distance_to_segment(point: Point, a: Point, b: Point) -> f64 {
    let along = (point.0 - a.0) * (b.0 - a.0) + (point.1 - a.1) * (b.1 - a.1);
    let squared_length = (distance(a, b) * distance(a, b)).max(f64::MIN_POSITIVE);
    distance(point, between(a, b, (along / squared_length).clamp(0.0, 1.0)))
}
