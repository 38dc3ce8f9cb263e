//! The nine layouts of an explicit distance matrix.

use std::ops::Range;

use super::{Distances, document::Document};
use crate::{Limits, Result, suggest};

/// A matrix of this many nodes takes 800 MB.
const MAX_NODES: usize = 10_000;
const DISTANCE: Limits = Limits::at_least(0.0).at_most(1e15);

/// The columns that a layout lists for a row of a matrix of n nodes.
type Columns = fn(usize, usize) -> Range<usize>;

/// A triangle is symmetric, so its columns read as the rows of the opposite triangle.
const LAYOUTS: [(&str, Columns); 9] = [
    ("FULL_MATRIX", |_, n| 0..n),
    ("UPPER_ROW", |row, n| row + 1..n),
    ("LOWER_COL", |row, n| row + 1..n),
    ("LOWER_ROW", |row, _| 0..row),
    ("UPPER_COL", |row, _| 0..row),
    ("UPPER_DIAG_ROW", |row, n| row..n),
    ("LOWER_DIAG_COL", |row, n| row..n),
    ("LOWER_DIAG_ROW", |row, _| 0..row + 1),
    ("UPPER_DIAG_COL", |row, _| 0..row + 1),
];

pub fn read(document: &Document, nodes: usize) -> Result<Distances> {
    document.dimension(MAX_NODES).map_err(|error| error.context("an explicit matrix"))?;
    let (line, format) =
        document.keyword("EDGE_WEIGHT_FORMAT").ok_or_else(|| document.missing("EDGE_WEIGHT_FORMAT"))?;
    let (_, columns) = LAYOUTS.iter().find(|(name, _)| *name == format).ok_or_else(|| {
        let unknown = suggest::unknown("EDGE_WEIGHT_FORMAT", &format, LAYOUTS.map(|(name, _)| name));
        document.text.error(line, unknown.to_string())
    })?;
    let section =
        document.section("EDGE_WEIGHT_SECTION").ok_or_else(|| document.missing("EDGE_WEIGHT_SECTION"))?;

    let size = |columns: &Columns| (0..nodes).map(|row| columns(row, nodes).len()).sum::<usize>();
    let (needed, found) = (size(columns), section.words().count());
    if found != needed {
        let mut message = format!(
            "EDGE_WEIGHT_SECTION has {found} numbers, but {format} with DIMENSION {nodes} needs {needed}"
        );
        let fitting: Vec<&str> =
            LAYOUTS.iter().filter(|(_, columns)| size(columns) == found).map(|(name, _)| *name).collect();
        if !fitting.is_empty() {
            let diagonal = if 2 * found < nodes * nodes { "without" } else { "with" };
            message += &format!("; {found} fits a layout {diagonal} a diagonal: {}", fitting.join(", "));
        }
        return Err(document.text.error(section.line, message));
    }

    let is_triangle = format != "FULL_MATRIX";
    let mut entries = vec![0.0; nodes * nodes];
    let cells = (0..nodes).flat_map(|row| columns(row, nodes).map(move |column| (row, column)));
    for ((row, column), word) in cells.zip(section.words()) {
        if row == column {
            // Files put 0, 9999, -1, inf or a dash here to mean "no arc".
            if word.1.parse::<f64>().is_err() && !["-", "∞"].contains(&word.1) {
                document.number(word, "the diagonal", Limits::ANY)?;
            }
            continue;
        }
        let distance = document.number(word, "a distance", DISTANCE)?;
        entries[row * nodes + column] = distance;
        if is_triangle {
            entries[column * nodes + row] = distance;
        }
    }
    Ok(Distances::Matrix { nodes, entries })
}
