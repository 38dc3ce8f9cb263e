//! Reads a folder with `nodes.csv` and `edges.csv`, or one table of points.

mod points;

use std::collections::{BTreeMap, HashSet};

use super::{
    Settings, Smclp,
    instance::{graph::Graph, length::Length},
};
use crate::{
    Error, Ids, Limits, Provenance, Result, Sheet, SheetRow, Source, Text,
    formats::{
        columns::{self, Column, EDGES, FROM, NODE, NODES, TO},
        places::{self, Places},
    },
};

const MAX_NODES: usize = 5_000_000;
const MAX_EDGES: usize = 20_000_000;
/// Weights and lengths, small enough that no sum or square of them overflows.
const AMOUNT: Limits = Limits::at_least(0.0).at_most(1e100);
const COORDINATE: Limits = Limits::at_least(-1e100).at_most(1e100);
const PROBABILITY: Limits = Limits::at_least(0.0).at_most(1.0);
/// How far from 1 an edge's probabilities may sum: just enough for three times 0.333.
const PROBABILITY_TOLERANCE: f64 = 0.001 + 1e-12;

const WEIGHT: Column = Column::required("weight", &["population", "demand", "pop", "weights", "w"]);
const EDGE_COLUMNS: [Column; 4] =
    [FROM, TO, Column::optional("edge", &[]), Column::optional("length", &["distance", "dist", "len"])];

pub fn instance(source: &Source, settings: &Settings) -> Result<Smclp> {
    if source.has_tables(EDGES) { folder(source, settings) } else { points::read(source, settings) }
}

fn folder(source: &Source, settings: &Settings) -> Result<Smclp> {
    let file = source.table(NODES)?;
    let nodes = node_sheet(&file)?;
    let (node_ids, weights) = nodes_of(&nodes, &file)?;
    // Only drawings use the positions, so missing or invalid ones are ignored.
    let places = Places::read(&nodes, COORDINATE).ok().flatten();
    let positions = places.map(|places| places::layout(&places.points, places.is_geographic));

    let edge_file = source.table(EDGES)?;
    if !edge_file.exists() {
        source.warn_of_unread(&[&file], "the table of edges must be named `edges`");
    }
    let text = text(&edge_file, MAX_EDGES)?;
    let edges = Sheet::read(&text, &EDGE_COLUMNS)?;
    let edge_ids = if edges.has("edge") { edges.ids("edge")? } else { Ids::numbered(1, edges.rows().len()) };
    let ends = ends(&edges, &node_ids)?;
    let lengths = lengths(&edges).map_err(|error| error.at(text.name()))?;

    let graph = Graph::new((node_ids, weights), (edge_ids, ends), settings)?;
    Ok(Smclp::new(graph, lengths, positions, Provenance::original()))
}

fn node_sheet(file: &Source) -> Result<Sheet> {
    Sheet::with_places(&text(file, MAX_NODES)?, &[NODE, WEIGHT], false)
}

fn nodes_of(sheet: &Sheet, file: &Source) -> Result<(Ids, Vec<f64>)> {
    if sheet.rows().len() == 0 {
        return Err(Error::input("there are no nodes").at(file));
    }
    Ok((sheet.ids("node")?, sheet.rows().map(|row| row.number("weight", AMOUNT)).collect::<Result<_>>()?))
}

fn text(source: &Source, max_rows: usize) -> Result<Text> {
    let text = source.read()?;
    // Counting lines refuses a file that is too long before its cells are stored.
    if text.as_str().lines().filter(|line| !line.is_empty()).nth(max_rows + 1).is_some() {
        return Err(Error::input(format!("there are more than {max_rows} rows")).at(text.name()));
    }
    Ok(text)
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
        edges.warn_of_unread(
            "every length is taken as certain; random ones need `length_1`, `prob_1` and so on",
            |_| true,
        );
        edges.rows().map(|row| Ok(Length::new(&[(row.number("length", AMOUNT)?, 1.0)]))).collect()
    } else {
        Err(Error::input("no columns `length_1` and `prob_1` (or `length`, for lengths that are not random)"))
    }
}

/// The names of each outcome's two columns, in the order of their numbers.
fn outcome_columns(edges: &Sheet) -> Result<Vec<[String; 2]>> {
    const STEMS: [&[&str]; 2] = [&["length", "len", "distance", "dist"], &["prob", "probability", "p"]];
    let mut outcomes = BTreeMap::<Option<u64>, [Option<&String>; 2]>::new();
    for name in edges.columns() {
        let key = columns::key(name);
        let (stem, number) = key.split_at(key.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let Some(side) = STEMS.iter().position(|stems| stems.contains(&stem.trim_end_matches('_'))) else {
            continue;
        };
        let number = number.parse().ok();
        if let Some(twin) =
            outcomes.entry(number).or_default()[side].replace(name).filter(|_| number.is_some())
        {
            return Err(Error::input(format!("the columns `{twin}` and `{name}` mean the same: remove one")));
        }
    }
    // `length` and `prob` without a number are the first outcome, unless there is a `length_1`.
    if let Some(first @ [Some(_), Some(_)]) = outcomes.remove(&None) {
        outcomes.entry(Some(1)).or_insert(first);
    }
    let (mut pairs, mut faults) = (Vec::new(), Vec::new());
    for (number, names) in outcomes {
        let number = number.unwrap_or(1);
        match names {
            [Some(length), Some(prob)] => pairs.push([length.clone(), prob.clone()]),
            [Some(length), None] => faults.push(format!("column `{length}` has no `prob_{number}`")),
            [None, prob] => {
                faults.extend(prob.map(|prob| format!("column `{prob}` has no `length_{number}`")))
            }
        }
    }
    if faults.is_empty() { Ok(pairs) } else { Err(Error::input(faults.join("; "))) }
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
