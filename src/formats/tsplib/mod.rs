//! TSPLIB 95 files: TSP, ATSP and CVRP instances, and tours.

mod distances;
mod document;
mod matrix;
#[cfg(test)]
mod tests;

pub use distances::Metric;
pub(crate) use distances::{Distances, Rule};
use document::{Document, Line, Section};

use crate::{Id, Ids, Limits, Result, Text, suggest};

pub(crate) const MAX_NODES: usize = 1_000_000;
/// Keeps every distance a whole number that an `f64` holds exactly.
pub(crate) const COORDINATE: Limits = Limits::at_least(-1e12).at_most(1e12);

/// PTSP is the dialect of the `els-ptsp` solver, which puts a probability after each node's coordinates.
const TYPES: [&str; 5] = ["TSP", "ATSP", "CVRP", "ACVRP", "PTSP"];

/// Each `EDGE_WEIGHT_TYPE` with its rule and its number of coordinates.
const RULES: [(&str, Rule, usize); 13] = [
    ("EUC_2D", Rule::Euclidean, 2),
    ("EUC_3D", Rule::Euclidean, 3),
    ("EXACT_2D", Rule::Euclidean, 2),
    ("EXACT_3D", Rule::Euclidean, 3),
    ("CEIL_2D", Rule::Ceiling, 2),
    ("MAN_2D", Rule::Manhattan, 2),
    ("MAN_3D", Rule::Manhattan, 3),
    ("MAX_2D", Rule::Maximum, 2),
    ("MAX_3D", Rule::Maximum, 3),
    ("ATT", Rule::Att, 2),
    ("GEO", Rule::Geographic, 2),
    ("XRAY1", Rule::Xray1, 3),
    ("XRAY2", Rule::Xray2, 3),
];

/// The keys that are read, and those that only describe the file.
const KEYS: [&str; 10] = [
    "NAME",
    "TYPE",
    "COMMENT",
    "DIMENSION",
    "CAPACITY",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "EDGE_DATA_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
];

const SECTIONS: [&str; 6] = [
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DISPLAY_DATA_SECTION",
    "FIXED_EDGES_SECTION",
    "DEMAND_SECTION",
    "DEPOT_SECTION",
];

/// An instance file. Everything is by position among `ids`.
#[derive(Debug, Clone)]
pub(crate) struct Tsplib {
    pub ids: Ids,
    /// By the file's own rule, until [`Distances::with_metric`] changes it.
    pub distances: Distances,
    /// The nodes' own coordinates in the plane; for GEO, longitude and latitude.
    pub coordinates: Option<Vec<(f64, f64)>>,
    /// Where to draw the nodes: the display data, or else the coordinates.
    pub layout: Option<Vec<(f64, f64)>>,
    pub probabilities: Option<Vec<f64>>,
    pub capacity: Option<f64>,
    pub demands: Option<Vec<f64>>,
    /// Empty without a `DEPOT_SECTION`.
    pub depots: Vec<usize>,
    pub has_fixed_edges: bool,
    /// The keys of the header that nothing here stands for, such as `DISTANCE` and `SERVICE_TIME`.
    pub unread: Vec<String>,
}

/// Whether `text` is meant as a TSPLIB file rather than as a CSV table.
pub(crate) fn is_tsplib(text: &Text) -> bool {
    text.as_str().lines().take(200).any(|line| {
        let key = line.trim_start().split([':', ' ', '\t']).next().unwrap_or("").to_ascii_uppercase();
        key.ends_with("_SECTION") || key == "EDGE_WEIGHT_TYPE" || (key == "DIMENSION" && line.contains(':'))
    })
}

impl Tsplib {
    pub fn parse(text: &Text) -> Result<Self> {
        super::foreign::refuse(text)?;
        let document = Document::parse(text)?;
        let (line, kind) = document.keyword("TYPE").unwrap_or((1, "TSP".into()));
        if !TYPES.contains(&kind.as_str()) {
            return Err(text.error(line, format!("TYPE is {kind}, but must be one of {}", TYPES.join(", "))));
        }
        document.allow_only(&SECTIONS)?;
        let nodes = document.dimension(MAX_NODES)?.ok_or_else(|| document.missing("DIMENSION"))?;
        let rule = distance_rule(&document)?;

        let (ids, mut distances) = match rule {
            Some((rule, _)) => {
                let is_exact =
                    document.keyword("EDGE_WEIGHT_TYPE").is_some_and(|(_, name)| name.starts_with("EXACT"));
                let metric = if is_exact { Metric::Exact } else { Metric::Rounded };
                (own_ids(&document, nodes)?, Distances::Points { points: Vec::new(), rule, metric })
            }
            None => matrix::read(&document, nodes).map(|matrix| (Ids::numbered(1, nodes), matrix))?,
        };
        let table = |name, columns: &[(&str, Limits)]| {
            document.section(name).map(|section| node_table(&document, section, &ids, columns)).transpose()
        };

        let is_spatial = document.keyword("NODE_COORD_TYPE").is_some_and(|(_, kind)| kind == "THREED_COORDS");
        let axes = rule.map_or(2 + usize::from(is_spatial), |(_, axes)| axes);
        let xyz = [("x", COORDINATE), ("y", COORDINATE), ("z", COORDINATE)];
        let mut columns = xyz[..axes].to_vec();
        columns.extend((kind == "PTSP").then_some(("p", Limits::at_least(0.0).at_most(1.0))));
        let rows = table("NODE_COORD_SECTION", &columns)?;

        let is_geographic = matches!(rule, Some((Rule::Geographic, _)));
        let plane = |row: &Vec<f64>| if is_geographic { (row[1], row[0]) } else { (row[0], row[1]) };
        let coordinates: Option<Vec<_>> = rows.as_ref().map(|rows| rows.iter().map(plane).collect());
        let display = table("DISPLAY_DATA_SECTION", &xyz[..2])?;
        let display = display.map(|rows| rows.iter().map(|row| (row[0], row[1])).collect());
        if let Distances::Points { points, .. } = &mut distances {
            let point = |row: &Vec<f64>| [row[0], row[1], if axes == 3 { row[2] } else { 0.0 }];
            points.extend(rows.iter().flatten().map(point));
        }

        let depots =
            document.section("DEPOT_SECTION").map_or(Ok(Vec::new()), |section| section.list(text))?;
        Ok(Self {
            distances,
            layout: display.or_else(|| coordinates.clone()),
            coordinates,
            probabilities: rows
                .filter(|_| kind == "PTSP")
                .map(|rows| rows.iter().map(|row| row[axes]).collect()),
            capacity: document.header_number("CAPACITY", Limits::above(0.0))?,
            demands: table("DEMAND_SECTION", &[("demand", Limits::at_least(0.0))])?.map(|rows| rows.concat()),
            depots: depots.into_iter().map(|word| position(text, &ids, word)).collect::<Result<_>>()?,
            has_fixed_edges: document.section("FIXED_EDGES_SECTION").is_some(),
            unread: document.keys_other_than(&KEYS),
            ids,
        })
    }
}

/// The ids of a tour file, in order.
pub(crate) fn read_tour(text: &Text) -> Result<Vec<Id>> {
    let document = Document::parse(text)?;
    let section = document.section("TOUR_SECTION").ok_or_else(|| document.missing("TOUR_SECTION"))?;
    let words = section.list(text).map_err(|error| error.context("a file may hold only one tour"))?;
    if let Some(nodes) = document.dimension(MAX_NODES)? {
        expect_nodes(text, section, words.len(), nodes)?;
    }
    words.into_iter().map(|word| node_id(&document, word)).collect()
}

/// The rule and its number of coordinates, or `None` for an explicit matrix.
fn distance_rule(document: &Document) -> Result<Option<(Rule, usize)>> {
    let (line, name) =
        document.keyword("EDGE_WEIGHT_TYPE").ok_or_else(|| document.missing("EDGE_WEIGHT_TYPE"))?;
    if name == "EXPLICIT" {
        return Ok(None);
    }
    let message = match RULES.iter().find(|(known, ..)| *known == name) {
        Some(_) if document.section("EDGE_WEIGHT_SECTION").is_some() => {
            format!("EDGE_WEIGHT_TYPE is {name}, but an EDGE_WEIGHT_SECTION needs EXPLICIT")
        }
        Some(&(_, rule, axes)) => return Ok(Some((rule, axes))),
        None if name == "SPECIAL" => {
            "SPECIAL distances are defined outside the file: give them as EXPLICIT".into()
        }
        None => {
            let known = RULES.iter().map(|&(name, ..)| name).chain(["EXPLICIT"]);
            suggest::unknown("EDGE_WEIGHT_TYPE", &name, known).to_string()
        }
    };
    Err(document.text.error(line, message))
}

/// The ids that begin the lines of the `NODE_COORD_SECTION`.
fn own_ids(document: &Document, nodes: usize) -> Result<Ids> {
    let section =
        document.section("NODE_COORD_SECTION").ok_or_else(|| document.missing("NODE_COORD_SECTION"))?;
    expect_nodes(document.text, section, section.lines.len(), nodes)?;
    let mut ids = Ids::default();
    for &(line, content) in &section.lines {
        let id = node_id(document, (line, content.split_whitespace().next().unwrap_or("")))?;
        ids.insert(id.clone())
            .ok_or_else(|| document.text.error(line, format!("node {id} appears twice")))?;
    }
    Ok(ids)
}

/// A section with a line for each node, as the numbers after each id.
fn node_table(
    document: &Document,
    section: &Section,
    ids: &Ids,
    columns: &[(&str, Limits)],
) -> Result<Vec<Vec<f64>>> {
    let text = document.text;
    expect_nodes(text, section, section.lines.len(), ids.len())?;
    let mut rows = vec![Vec::new(); ids.len()];
    for &(line, content) in &section.lines {
        let words: Vec<&str> = content.split_whitespace().collect();
        if words.len() != columns.len() + 1 {
            let names: Vec<&str> = columns.iter().map(|&(name, _)| name).collect();
            let message = format!("expected `node {}`, found {} values", names.join(" "), words.len());
            return Err(text.error(line, message));
        }
        let row = &mut rows[position(text, ids, (line, words[0]))?];
        if !row.is_empty() {
            return Err(text.error(line, format!("node {} appears twice in {}", words[0], section.name)));
        }
        for (word, &(name, limits)) in words[1..].iter().zip(columns) {
            row.push(document.number((line, word), name, limits)?);
        }
    }
    Ok(rows)
}

fn expect_nodes(text: &Text, section: &Section, found: usize, nodes: usize) -> Result<()> {
    if found == nodes {
        return Ok(());
    }
    Err(text.error(section.line, format!("{} has {found} nodes, but DIMENSION is {nodes}", section.name)))
}

fn node_id(document: &Document, (line, word): Line) -> Result<Id> {
    match document.number((line, word), "a node's id", Limits::at_least(0.0))?.fract() {
        0.0 => Ok(Id::parse(word)),
        _ => Err(document.text.error(line, format!("a node's id must be a whole number, not {word}"))),
    }
}

fn position(text: &Text, ids: &Ids, (line, word): Line) -> Result<usize> {
    ids.position(&Id::parse(word)).ok_or_else(|| text.error(line, format!("there is no node {word}")))
}
