//! Reads an instance: an OR-Library matrix, or a node instance as one table or a folder of two.

use super::{
    SetCover, Settings,
    instance::{
        matrix::Matrix,
        nodes::{directed, undirected},
    },
};
use crate::{
    Error, Id, Ids, Limits, Result, Sheet, Source,
    formats::{
        columns::{Column, EDGES, FROM, NODE, NODES, TO},
        excerpt,
        orlib::{self, MAX_COST, MAX_LINES, MAX_NONZEROS},
    },
};

const COST: Column = Column::required("cost", &["costs", "weight", "price"]);
const COVERED_BY: Column = Column::optional("covered_by", &["coveredby", "neighbours", "neighbors"]);
const TABLE_ENDINGS: [&str; 4] = [".csv", ".tsv", ".md", ".tex"];

/// Reads a folder, a table or an OR-Library file, as the source's kind and name indicate.
pub fn instance(source: &Source, settings: &Settings) -> Result<SetCover> {
    settings.refuse_spread()?;
    let name = source.file_name().to_lowercase();
    if source.has_tables(EDGES) {
        folder(source).map(SetCover::of_nodes)
    } else if source.is_workbook()
        || source.workbook().is_some()
        || TABLE_ENDINGS.iter().any(|extension| name.trim_end_matches(".gz").ends_with(extension))
    {
        table(source).map(SetCover::of_nodes)
    } else {
        let file = orlib::read(&source.read()?, settings.layout)?;
        Ok(SetCover::new(Matrix::new(file.rows, file.costs, file.columns)))
    }
}

/// Reads a folder with `nodes.csv` (node, cost) and `edges.csv` (u, v).
pub fn folder(folder: &Source) -> Result<(Matrix, Ids)> {
    let file = folder.table(NODES)?;
    let (ids, costs) =
        nodes_of(&Sheet::read(&file.read()?, &[NODE, COST])?).map_err(|error| error.at(&file))?;
    let edge_file = folder.table(EDGES)?;
    if !edge_file.exists() {
        folder.warn_of_unread(&[&file], "the table of edges must be named `edges`");
    }
    let sheet = Sheet::read(&edge_file.read()?, &[FROM, TO])?;
    check_pairs(2 * sheet.rows().len())?;
    let edges =
        sheet.rows().map(|row| Ok((row.position("u", &ids)? as u32, row.position("v", &ids)? as u32)));
    Ok((undirected(costs, edges.collect::<Result<_>>()?), ids))
}

/// Reads one table (node, cost, covered_by), whose last column lists nodes with spaces between them.
pub fn table(file: &Source) -> Result<(Matrix, Ids)> {
    let sheet = Sheet::read(&file.read()?, &[NODE, COST, COVERED_BY])?;
    if !sheet.has("covered_by") {
        return Err(Error::input("no column `covered_by`; for nodes.csv with edges.csv, name their folder"));
    }
    let (ids, costs) = nodes_of(&sheet)?;
    let mut pairs = Vec::new();
    for (node, row) in (0..).zip(sheet.rows()) {
        if row.text("covered_by").is_empty() {
            let message =
                format!("nothing covers node {}; list at least the node itself", ids[node as usize]);
            return Err(row.error("covered_by", message));
        }
        for word in row.text("covered_by").split_whitespace() {
            let coverer = ids.position(&Id::parse(word));
            let coverer = coverer.ok_or_else(|| {
                let advice =
                    if word.contains([',', ';', '|']) { ": only spaces separate the nodes" } else { "" };
                row.error("covered_by", format!("there is no node {}{advice}", excerpt(word)))
            })?;
            pairs.push((coverer as u32, node));
        }
        check_pairs(pairs.len())?;
    }
    Ok((directed(costs, pairs), ids))
}

fn nodes_of(sheet: &Sheet) -> Result<(Ids, Vec<f64>)> {
    if !(1..=MAX_LINES).contains(&sheet.rows().len()) {
        return Err(Error::input(format!("an instance has from 1 to {MAX_LINES} nodes")));
    }
    let costs = sheet.rows().map(|row| row.number("cost", Limits::at_least(0.0).at_most(MAX_COST)));
    Ok((sheet.ids("node")?, costs.collect::<Result<_>>()?))
}

fn check_pairs(count: usize) -> Result<()> {
    if count > MAX_NONZEROS {
        return Err(Error::input(format!("an instance has at most {MAX_NONZEROS} covering pairs")));
    }
    Ok(())
}
