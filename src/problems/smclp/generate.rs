//! Graphs that stand in for the paper's G1 and G2.
//!
//! Tables 1 and 2 print the edges' length distributions, but which nodes an edge joins was shown only
//! in pictures that are lost, and the node weights not at all. G2 is taken to be G1 plus one node.

use super::{
    Settings, Smclp,
    instance::{graph::Graph, length::Length},
    read,
};
use crate::{Basis, Ids, Provenance, Result, Sheet, Source};

pub const NAMES: &[(&str, &str)] = &[
    ("g1_fitted", "stand-in for G1 (9 nodes, 15 edges), selected because it matches Table 5"),
    ("g2_fitted", "stand-in for G2 (10 nodes, 21 edges), selected because it matches Table 6"),
    ("g1_grid", "untuned stand-in for G1: a 3 x 3 grid with three diagonals"),
    ("g2_grid", "untuned stand-in for G2: that grid and a tenth node"),
    ("g1_member_N", "random stand-in number N for G1, with weights from 1.00 to 3.00"),
    ("g2_member_N", "the same for G2"),
    ("g1_integer_N", "g1_member_N with weights 1, 2 or 3"),
    ("g2_integer_N", "the same for G2"),
    ("g1_edges", "the edges of Table 1, not joined to each other; for questions about single edges"),
    ("g2_edges", "the same for Table 2"),
];

const G1_NODES: usize = 9;
/// The members of the ensemble that serve as the fitted G1 and G2.
const FITTED_MEMBERS: [u64; 2] = [1916, 613];
/// Where G1's edges reappear in Table 2, judged by their distributions.
const G1_EDGES_IN_G2: [usize; 15] = [1, 3, 4, 5, 18, 10, 14, 11, 12, 15, 16, 20, 17, 19, 21];
/// The other edges of Table 2, which join the tenth node.
const TENTH_NODE_EDGES: [usize; 6] = [2, 6, 7, 8, 9, 13];

/// The edges and node weights, which the paper does not print. Nodes are counted from 0.
struct Topology {
    g1_edges: Vec<[usize; 2]>,
    tenth_node_neighbours: Vec<usize>,
    weights: Vec<f64>,
}

pub fn named(name: &str, data: &Source, settings: &Settings) -> Option<Result<Smclp>> {
    let (graph, kind) = name.split_once('_')?;
    let is_g2 = ["g1", "g2"].iter().position(|&known| known == graph)? == 1;
    let (topology, basis, what) = match kind.split_once('_') {
        None if kind == "edges" => return Some(separate_edges(is_g2, data, settings)),
        None if kind == "grid" => (Topology::grid(), Basis::StandIn, "an untuned grid with its edge lengths"),
        None if kind == "fitted" => {
            let member = FITTED_MEMBERS[usize::from(is_g2)];
            (
                Topology::random(member, false),
                Basis::Fitted,
                "a random graph, selected because it matches the paper",
            )
        }
        Some((family @ ("member" | "integer"), number)) => (
            Topology::random(number.parse().ok()?, family == "integer"),
            Basis::StandIn,
            "a random graph with its edge lengths",
        ),
        _ => return None,
    };
    let note = format!("In place of the lost {}, {what}.", graph.to_uppercase());
    Some(topology.build(is_g2, data, settings, Provenance::new(basis, note)))
}

fn printed_lengths(is_g2: bool, data: &Source) -> Result<Vec<Length>> {
    let table = data.join(if is_g2 { "table2.csv" } else { "table1.csv" }).read()?;
    read::lengths(&Sheet::parse(&table, &["edge"])?)
}

/// Each printed edge between two nodes of its own. No layout is guessed, so this is no stand-in.
fn separate_edges(is_g2: bool, data: &Source, settings: &Settings) -> Result<Smclp> {
    let lengths = printed_lengths(is_g2, data)?;
    let count = lengths.len();
    let edges = (0..count).map(|edge| [2 * edge, 2 * edge + 1]).collect();
    let nodes = (Ids::numbered(1, 2 * count), vec![1.0; 2 * count]);
    let graph = Graph::new(nodes, (Ids::numbered(1, count), edges), settings)?;
    let note = "The printed edges without their graph, so the covered weight says nothing about the paper.";
    let problem = Smclp::new(graph, lengths, None, Provenance::new(Basis::Printed, note));
    Ok(Smclp { has_precision_table: true, ..problem })
}

impl Topology {
    fn grid() -> Self {
        let is_side = |[u, v]: [usize; 2]| v == u + 3 || (v == u + 1 && v % 3 != 0);
        let is_diagonal = |pair| [[0, 4], [1, 5], [3, 7]].contains(&pair);
        Self {
            g1_edges: pairs().filter(|&pair| is_side(pair) || is_diagonal(pair)).collect(),
            tenth_node_neighbours: vec![0, 1, 2, 3, 5, 6],
            weights: (1..=10).map(|node| f64::from(100 + 37 * node % 201) / 100.0).collect(),
        }
    }

    fn random(member: u64, integer_weights: bool) -> Self {
        let mut stream = SplitMix64(member);
        let mut attempts = std::iter::repeat_with(|| stream.pick(pairs().collect(), G1_EDGES_IN_G2.len()));
        let g1_edges = attempts.find(|edges| is_connected(edges)).expect("the attempts never end");
        let tenth_node_neighbours = stream.pick((0..G1_NODES).collect(), TENTH_NODE_EDGES.len());
        let weight = |_| match integer_weights {
            true => (1 + stream.below(3)) as f64,
            false => (100 + stream.below(201)) as f64 / 100.0,
        };
        Self { g1_edges, tenth_node_neighbours, weights: (0..=G1_NODES).map(weight).collect() }
    }

    fn build(
        mut self,
        is_g2: bool,
        data: &Source,
        settings: &Settings,
        provenance: Provenance,
    ) -> Result<Smclp> {
        let lengths = printed_lengths(is_g2, data)?;
        let mut edges = self.g1_edges;
        if is_g2 {
            let spokes = self.tenth_node_neighbours.iter().map(|&node| [node, G1_NODES]);
            let mut numbered: Vec<_> =
                G1_EDGES_IN_G2.iter().chain(&TENTH_NODE_EDGES).zip(edges.into_iter().chain(spokes)).collect();
            numbered.sort_unstable();
            edges = numbered.into_iter().map(|(_, ends)| ends).collect();
        } else {
            self.weights.truncate(G1_NODES);
        }
        let nodes = (Ids::numbered(1, self.weights.len()), self.weights);
        let graph = Graph::new(nodes, (Ids::numbered(1, edges.len()), edges), settings)?;
        Ok(Smclp::new(graph, lengths, None, provenance))
    }
}

/// Every pair of G1's nodes, in lexicographic order.
fn pairs() -> impl Iterator<Item = [usize; 2]> {
    (0..G1_NODES).flat_map(|u| (u + 1..G1_NODES).map(move |v| [u, v]))
}

fn is_connected(edges: &[[usize; 2]]) -> bool {
    let mut component: [usize; G1_NODES] = std::array::from_fn(|node| node);
    for &[u, v] in edges {
        let (kept, absorbed) = (component[u], component[v]);
        component = component.map(|label| if label == absorbed { kept } else { label });
    }
    component.iter().all(|&label| label == component[0])
}

/// The SplitMix64 generator. It is simple enough that any stand-in can be rebuilt in another language.
struct SplitMix64(u64);

impl SplitMix64 {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((z ^ (z >> 31)) % bound as u64) as usize
    }

    /// The first `count` items of a Fisher-Yates shuffle.
    fn pick<T>(&mut self, mut items: Vec<T>, count: usize) -> Vec<T> {
        for position in 0..count {
            let other = position + self.below(items.len() - position);
            items.swap(position, other);
        }
        items.truncate(count);
        items
    }
}
