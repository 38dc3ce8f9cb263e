//! Solution files that are not JSON: the tours of other solvers, and the table that `solve --csv` writes.

use serde_json::Value as Json;

use super::{
    Id, Ids, Sheet, Text,
    columns::{Column, NODE},
    excerpt, parse_number, tsplib,
};
use crate::{Error, Limits, Result};

/// The ids in a table with one in each row, or `None` if `text` is no such table.
pub fn listed(text: &Text) -> Option<Result<Vec<Json>>> {
    let sheet = table(text, &[NODE])?;
    let read = |sheet: Sheet| {
        let mut rows = Vec::new();
        for row in sheet.rows() {
            rows.push((row.optional_number("position", Limits::ANY)?.unwrap_or(0.0), row.id("node")?));
        }
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(rows.into_iter().map(|(_, id)| id.to_json()).collect())
    };
    Some(sheet.and_then(read))
}

/// The table in `text`, or `None` if no line names the columns.
pub fn table(text: &Text, columns: &[Column]) -> Option<Result<Sheet>> {
    Sheet::has_header(text, columns).then(|| Sheet::read(text, columns))
}

/// A tour through `ids` from a TSPLIB tour, a Concorde tour or a table, or `None` if `text` is none of them.
pub fn tour(text: &Text, ids: &Ids, what: &str) -> Option<Result<Vec<usize>>> {
    let tour = if tsplib::is_tsplib(text) {
        tsplib::read_tour(text).map(|tour| tour.iter().map(Id::to_json).collect())
    } else if text.words().next().is_some() && text.words().all(|(_, word)| parse_number(word).is_some()) {
        return Some(concorde(text, ids));
    } else {
        listed(text)?
    };
    Some(tour.and_then(|tour| tour.iter().map(|id| ids.decode_one(id, what)).collect()))
}

/// Concorde writes the number of nodes and then the nodes, which it counts from 0. Its `linkern` writes that
/// number twice, and then `from to length` for each edge.
fn concorde(text: &Text, ids: &Ids) -> Result<Vec<usize>> {
    let count = ids.len();
    let words: Vec<(usize, &str)> = text.words().take(3 * count + 3).collect();
    let (line, stated) = words[0];
    let nodes: Vec<_> = match words.len() {
        _ if parse_number(stated) != Some(count as f64) => Vec::new(),
        length if length == count + 1 => words[1..].iter().collect(),
        length if length == 3 * count + 2 => words[2..].iter().step_by(3).collect(),
        _ => Vec::new(),
    };
    if nodes.is_empty() {
        let form = format!("first {count}, the number of nodes, then each node from 0");
        return Err(text.error(line, format!("a file of numbers is read as a Concorde tour: {form}")));
    }
    // A TSPLIB file numbers its nodes from 1, and a problem may have put them in another order.
    let is_numbered = (1..=count).all(|number| ids.position(&number.into()).is_some());
    let position = |&(line, word): &(usize, &str)| {
        let node = number_below(count, word).ok_or_else(|| {
            let (last, word) = (count - 1, excerpt(word));
            text.error(line, format!("Concorde counts nodes from 0 to {last}, so there is no {word}"))
        })?;
        Ok(ids.position(&(node + 1).into()).filter(|_| is_numbered).unwrap_or(node))
    };
    nodes.into_iter().map(position).collect()
}

/// The customers of a CVRPLIB solution, route after route, or `None` if `text` is none. They are counted
/// from 1, without the depot.
pub fn routes(text: &Text, customers: usize) -> Option<Result<Vec<usize>>> {
    let route = |(number, line): (usize, &'_ str)| {
        let (label, stops) = line.split_once(':')?;
        let index = label.trim().to_lowercase().strip_prefix("route")?.replace('#', "");
        index.trim().parse::<usize>().ok()?;
        let customer = |word: &str| match parse_number(word) {
            None => Err(text.error(number, format!("`{}` is not the number of a customer", excerpt(word)))),
            Some(_) => number_below(customers + 1, word).ok_or_else(|| {
                let rule = format!("CVRPLIB counts customers from 1 to {customers}");
                Error::infeasible(format!("{rule}, so there is no {}", excerpt(word)))
            }),
        };
        // Some solvers also write the depot, as 0.
        Some(stops.split_whitespace().map(customer).filter(|stop| !matches!(stop, Ok(0))).collect::<Vec<_>>())
    };
    let mut routes = (1..).zip(text.as_str().lines()).filter_map(route).peekable();
    routes.peek().is_some().then(|| routes.flatten().collect())
}

fn number_below(limit: usize, word: &str) -> Option<usize> {
    let number =
        parse_number(word).filter(|number| number.fract() == 0.0 && (0.0..limit as f64).contains(number));
    number.map(|number| number as usize)
}
