//! Reads a folder with `nodes.csv` and `edges.csv`.

use std::collections::HashSet;

use super::{
    Settings, Smclp,
    instance::{graph::Graph, length::Length},
};
use crate::{Error, Ids, Limits, Provenance, Result, Sheet, SheetRow, Source, Text};

const MAX_NODES: usize = 5_000_000;
const MAX_EDGES: usize = 20_000_000;
/// Weights and lengths, small enough that no sum or square of them overflows.
const AMOUNT: Limits = Limits::at_least(0.0).at_most(1e100);
const COORDINATE: Limits = Limits::at_least(-1e100).at_most(1e100);
const PROBABILITY: Limits = Limits::at_least(0.0).at_most(1.0);
/// How far from 1 an edge's probabilities may sum: just enough for three times 0.333.
const PROBABILITY_TOLERANCE: f64 = 0.001 + 1e-12;

pub fn folder(source: &Source, settings: &Settings) -> Result<Smclp> {
    if !source.is_folder() {
        return Err(Error::input("an `smclp` instance is a folder that holds nodes.csv and edges.csv"));
    }
    let (_, nodes) = sheet(&source.join("nodes.csv"), &["node", "weight"], MAX_NODES)?;
    if nodes.rows().len() == 0 {
        return Err(Error::input("there are no nodes").at(source.join("nodes.csv")));
    }
    let node_ids = nodes.ids("node")?;
    let weights = nodes.rows().map(|row| row.number("weight", AMOUNT)).collect::<Result<_>>()?;
    // Only drawings use the positions, so missing or invalid ones are ignored.
    let position =
        |row: SheetRow| Some((row.number("x", COORDINATE).ok()?, row.number("y", COORDINATE).ok()?));
    let positions = nodes.rows().map(position).collect();

    let (text, edges) = sheet(&source.join("edges.csv"), &["u", "v"], MAX_EDGES)?;
    let edge_ids = if edges.has("edge") { edges.ids("edge")? } else { Ids::numbered(1, edges.rows().len()) };
    let ends = ends(&edges, &node_ids)?;
    let lengths = lengths(&edges).map_err(|error| error.at(text.name()))?;

    let graph = Graph::new((node_ids, weights), (edge_ids, ends), settings)?;
    Ok(Smclp::new(graph, lengths, positions, Provenance::original()))
}

fn sheet(source: &Source, required: &[&str], max_rows: usize) -> Result<(Text, Sheet)> {
    let text = source.read()?;
    // Counting lines refuses a file that is too long before its cells are stored.
    if text.as_str().lines().filter(|line| !line.is_empty()).nth(max_rows + 1).is_some() {
        return Err(Error::input(format!("there are more than {max_rows} rows")).at(text.name()));
    }
    let sheet = Sheet::parse(&text, required)?;
    Ok((text, sheet))
}

fn ends(edges: &Sheet, nodes: &Ids) -> Result<Vec<[usize; 2]>> {
    let mut seen = HashSet::with_capacity(edges.rows().len());
    let read = |row: SheetRow| {
        let (u, v) = (row.position("u", nodes)?, row.position("v", nodes)?);
        if u == v {
            return Err(row.error("v", format!("the edge joins node {} to itself", nodes[u])));
        }
        if !seen.insert((u.min(v), u.max(v))) {
            let pair = format!("{} and {}", nodes[u], nodes[v]);
            return Err(row.error(
                "v",
                format!("a second edge joins {pair}; list each edge once, in either direction"),
            ));
        }
        Ok([u, v])
    };
    edges.rows().map(read).collect()
}

/// Each row's distribution, from the columns `length_K` and `prob_K`, or from a constant `length`.
pub fn lengths(edges: &Sheet) -> Result<Vec<Length>> {
    let columns = outcome_columns(edges)?;
    if !columns.is_empty() {
        edges.rows().map(|row| distribution(row, &columns)).collect()
    } else if edges.has("length") {
        edges.rows().map(|row| Ok(Length::new(&[(row.number("length", AMOUNT)?, 1.0)]))).collect()
    } else {
        Err(Error::input("no columns `length_1` and `prob_1` (or `length`, for lengths that are not random)"))
    }
}

/// The names of each outcome's two columns, in the order of their numbers.
fn outcome_columns(edges: &Sheet) -> Result<Vec<[String; 2]>> {
    let suffixes = edges.columns().iter().filter_map(|name| {
        name.strip_prefix("length").or(name.strip_prefix("prob"))?.strip_prefix(['_', ' ', '-'])
    });
    let mut numbers: Vec<(u64, &str)> =
        suffixes.filter_map(|suffix| Some((suffix.parse().ok()?, suffix))).collect();
    numbers.sort_unstable();
    numbers.dedup();
    let pair = |(_, number)| match [format!("length_{number}"), format!("prob_{number}")] {
        [length, prob] if !edges.has(&prob) => {
            Err(Error::input(format!("column `{length}` has no `{prob}`")))
        }
        [length, prob] if !edges.has(&length) => {
            Err(Error::input(format!("column `{prob}` has no `{length}`")))
        }
        pair => Ok(pair),
    };
    numbers.into_iter().map(pair).collect()
}

fn distribution(row: SheetRow, columns: &[[String; 2]]) -> Result<Length> {
    let mut outcomes = Vec::new();
    for [length, prob] in columns {
        match (row.optional_number(length, AMOUNT)?, row.optional_number(prob, PROBABILITY)?) {
            (Some(length), Some(probability)) => outcomes.push((length, probability)),
            (None, None | Some(0.0)) => {}
            (Some(_), None) => {
                return Err(row.error(prob, format!("the cell is empty, but `{length}` is not")));
            }
            (None, Some(_)) => {
                return Err(row.error(length, format!("the cell is empty, but `{prob}` is not")));
            }
        }
    }
    let total = outcomes.iter().fold(0.0, |total, &(_, probability)| total + probability);
    if (total - 1.0).abs() > PROBABILITY_TOLERANCE {
        let total = (total * 1e9).round() / 1e9;
        return Err(row.error(&columns[0][1], format!("the edge's probabilities sum to {total}, not 1")));
    }
    Ok(Length::new(&outcomes))
}
