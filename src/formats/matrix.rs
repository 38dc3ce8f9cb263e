//! A distance matrix as a table: a row and a column for each node, in any order.

use super::{
    Id, Ids, Sheet, Text,
    grid::{Grid, likeliest_header},
    records::Record,
};
use crate::{Error, Limits, Result, text::warning::warn};

/// What programs write on the diagonal, besides 0.
const NO_DISTANCE: [&str; 6] = ["", "-", "–", "inf", "nan", "na"];

/// The distances from each node to each other, row by row.
///
/// The first column names the rows. Without it, the rows are in the order of the columns.
pub fn read(text: &Text, ids: &Ids, limits: Limits) -> Result<Vec<f64>> {
    let fault = |message: String| Error::input(message).at(text.name());
    let mut grid = Grid::of(text, |_| false)?;
    let is_wide = |record: &Record| record.filled() >= ids.len();
    let position = grid.sample.iter().position(is_wide).unwrap_or_else(|| likeliest_header(&grid.sample));
    let header = grid.take_header(text, position)?;
    let mut names = header.names();
    if names[0].is_empty() {
        names[0] = "(first)".into();
    }
    let sheet = Sheet::of_rows(text, &header, &names, grid)?;
    if sheet.columns().len() == ids.len()
        && sheet.rows().len() + 1 == ids.len()
        && header.numbers() == ids.len()
    {
        return Err(fault("the table has no header: add a first line that names the nodes".into()));
    }

    // pandas numbers rows and columns from 0 unless it is given names.
    let numbered = Ids::numbered(0, ids.len());
    let has_row_names = sheet.columns().len() != ids.len()
        || [ids, &numbered].iter().all(|names| site_columns(sheet.columns(), names).is_err());
    let (first, headings) = (&sheet.columns()[0], &sheet.columns()[usize::from(has_row_names)..]);
    let is_unnamed = site_columns(headings, ids).is_err()
        && headings.len() == ids.len()
        && site_columns(headings, &numbered).is_ok();
    if is_unnamed {
        let note = "the rows and columns are numbered from 0, so they are taken in the order of the nodes";
        warn(text.name(), note);
    }
    let names = if is_unnamed { &numbered } else { ids };
    let columns = site_columns(headings, names).map_err(fault)?;
    let mut nodes_by_column: Vec<usize> = (0..ids.len()).collect();
    nodes_by_column.sort_by_key(|&node| sheet.find(columns[node]));

    let mut matrix = vec![0.0; ids.len() * ids.len()];
    let mut is_listed = vec![false; ids.len()];
    for (position, row) in sheet.rows().enumerate() {
        let node = match nodes_by_column.get(position) {
            _ if has_row_names => row.position(first, names)?,
            Some(&node) => node,
            None => return Err(row.error(first, "there are more rows than nodes")),
        };
        if std::mem::replace(&mut is_listed[node], true) {
            return Err(row.error(first, format!("{} appears twice", names[node])));
        }
        for (site, column) in columns.iter().enumerate() {
            if site == node && NO_DISTANCE.contains(&row.text(column).to_lowercase().as_str()) {
                continue;
            }
            let distance = row.number(column, limits)?;
            if site == node && distance != 0.0 {
                return Err(row.error(column, format!("a node's distance to itself is 0, not {distance}")));
            }
            matrix[node * ids.len() + site] = distance;
        }
    }
    match is_listed.iter().position(|is_listed| !is_listed) {
        Some(node) => Err(fault(format!("there is no row for node {}", ids[node]))),
        None => Ok(matrix),
    }
}

/// Each site's heading. Headings have lost their letter case, so ids are compared without it.
fn site_columns<'a>(headings: &'a [String], ids: &Ids) -> Result<Vec<&'a str>, String> {
    let mut sites = Ids::default();
    for site in 0..ids.len() {
        let folded = sites.insert(Id::parse(&ids[site].to_string().to_lowercase()));
        folded.ok_or_else(|| format!("node {} differs from another only in letter case", ids[site]))?;
    }
    let mut columns = vec![None; ids.len()];
    for heading in headings {
        if let Some(site) = sites.position(&Id::parse(heading))
            && columns[site].replace(heading.as_str()).is_some()
        {
            return Err(format!("there are two columns for node {}", ids[site]));
        }
    }
    let found = |(site, column): (usize, Option<&'a str>)| {
        column.ok_or_else(|| format!("there is no column for node {}", ids[site]))
    };
    columns.into_iter().enumerate().map(found).collect()
}
