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
/// The random moves that are tried on the clearest layout.
const MOVES: usize = 4000;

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
        .map(|_| in_unit_square(stress_majorisation(&hops, &mut rng)))
        .map(|places| (clutter(graph, &places), places));
    let clearest = layouts.min_by(|a, b| a.0.total_cmp(&b.0)).expect("layouts were tried").1;
    Ok(spread(graph, clearest, &mut rng))
}

/// Moves and scales a layout so that it fits the unit square.
fn in_unit_square(places: Vec<Point>) -> Vec<Point> {
    let (left, bottom) =
        places.iter().fold((f64::MAX, f64::MAX), |low, at| (low.0.min(at.0), low.1.min(at.1)));
    let side = places.iter().fold(1e-9, |side: f64, at| side.max(at.0 - left).max(at.1 - bottom));
    places.into_iter().map(|(x, y)| ((x - left) / side, (y - bottom) / side)).collect()
}

/// Makes room for labels: moves one node at a time within the unit square, and keeps what lessens the clutter.
fn spread(graph: &Graph, mut places: Vec<Point>, rng: &mut Rng) -> Vec<Point> {
    let mut least = clutter(graph, &places);
    for (step, node) in (0..places.len()).cycle().take(MOVES).enumerate() {
        let (before, reach) = (places[node], 1.0 - step as f64 / MOVES as f64);
        let mut moved = |from: f64| (from + reach * (rng.random::<f64>() - 0.5)).clamp(0.0, 1.0);
        places[node] = (moved(before.0), moved(before.1));
        match clutter(graph, &places) {
            less if less < least => least = less,
            _ => places[node] = before,
        }
    }
    places
}

/// For each edge, a point near its middle that is clear of the other edges and of the points before it.
pub fn label_places(graph: &Graph, places: &[Point]) -> Vec<Point> {
    let mut labels: Vec<Point> = Vec::new();
    for (edge, &[u, v]) in graph.edges.iter().enumerate() {
        let others = || graph.edges.iter().enumerate().filter(|&(other, _)| other != edge);
        let clearance = |point| {
            let to_edges = others().map(|(_, &[a, b])| distance_to_segment(point, places[a], places[b]));
            let to_labels = labels.iter().map(|&label| distance(point, label) / 2.0);
            to_edges.chain(to_labels).fold(0.12 * distance(places[u], places[v]), f64::min)
        };
        // `max_by` returns the last of equal candidates, so the midpoint is listed last.
        let shares = [0.25, 0.75, 0.33, 0.67, 0.42, 0.58, 0.5];
        let candidates = shares.map(|share| between(places[u], places[v], share));
        let clearest = candidates.into_iter().max_by(|&a, &b| clearance(a).total_cmp(&clearance(b)));
        labels.extend(clearest);
    }
    labels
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

/// For a layout in the unit square, counts crossings and long edges, and, more heavily, nodes that lie close to
/// an edge or to each other.
fn clutter(graph: &Graph, places: &[Point]) -> f64 {
    let side = |a: Point, b: Point, c: Point| (b.0 - a.0) * (c.1 - a.1) - (b.1 - a.1) * (c.0 - a.0);
    let spacing = 1.0 / (places.len() as f64).sqrt();
    let shortfall = |distance: f64, wanted: f64| (wanted - distance / spacing).max(0.0);
    let mut clutter = 0.0;
    for (node, &place) in places.iter().enumerate() {
        clutter +=
            places[..node].iter().map(|&other| 20.0 * shortfall(distance(place, other), 0.85)).sum::<f64>();
    }
    for &[u, v] in &graph.edges {
        let (a, b) = (places[u], places[v]);
        clutter += distance(a, b) * distance(a, b);
        for (c, d) in graph.edges.iter().map(|&[c, d]| (places[c], places[d])) {
            clutter += f64::from(side(a, b, c) * side(a, b, d) < 0.0 && side(c, d, a) * side(c, d, b) < 0.0);
        }
        for node in (0..places.len()).filter(|&node| node != u && node != v) {
            clutter += 40.0 * shortfall(distance_to_segment(places[node], a, b), 0.42);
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
