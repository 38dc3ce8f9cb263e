//! The tables of a comparison's tests, with fewer and narrower columns than their CSV files.

use crate::{
    Value,
    analysis::findings::ShownTable,
    report::{
        grid::{Column, Grid, GridCell},
        join,
    },
    table::number::fixed,
};

const TABLES: [&str; 3] = ["compare_pairs", "compare_instances", "compare_friedman"];

/// The harness's other tables only lose their empty columns, and a spec's own is left as it is.
pub fn grid(shown: &ShownTable) -> Grid {
    let (mut grid, table) = (Grid::new(shown, super::MAX_ROWS), &shown.table);
    let is_empty = |&at: &usize| table.rows().all(|cells| cells[at].is_missing());
    if !TABLES.contains(&shown.heading.name.as_str()) {
        grid.drop_blank_columns(shown);
        return grid;
    }
    for (position, (column, name)) in grid.columns.iter_mut().zip(&table.columns).enumerate() {
        if name == "p" || name.starts_with("p_") {
            let cells = column.cells.iter_mut().zip(table.rows());
            cells.for_each(|(cell, row)| p_value(cell, &row[position]));
        }
    }
    let mut dropped = Vec::new();
    if let Ok(counts) = table.positions(&["wins", "ties", "losses"]) {
        let record = |row: usize| join(counts.iter().map(|&at| &grid.columns[at].cells[row].text), "/");
        let cells = (0..grid.height()).map(|row| GridCell::of(record(row))).collect();
        grid.columns[counts[0]] = Column::of_numbers("W/T/L", cells);
        dropped.extend(&counts[1..]);
    }
    // The decision rests on the corrected value alone.
    dropped.extend(table.find("p").filter(|_| table.find("p_holm").is_some()));
    dropped.extend((0..table.columns.len()).filter(is_empty));
    dropped
        .extend(table.find("speed_result").filter(|_| table.find("speedup").is_some_and(|at| is_empty(&at))));
    // A result stays in the table even if it is the same for every pair.
    for (column, name) in grid.columns.iter_mut().zip(&table.columns) {
        column.is_needed = name != "test" && (name != "newcomer" || table.rows.len() <= 10);
    }
    let kept = grid.columns.into_iter().enumerate().filter(|(position, _)| !dropped.contains(position));
    grid.columns = kept.map(|(_, column)| column).collect();
    grid.keys = grid.keys.min(grid.columns.len().saturating_sub(1));
    grid.without_constants(usize::MAX)
}

fn p_value(cell: &mut GridCell, value: &Value) {
    match value.as_number() {
        Some(p) if p < 0.001 => cell.text = "<0.001".into(),
        // Printed as 0.050, it would look significant.
        Some(p) if p > 0.05 && p < 0.0505 => cell.text = "0.051".into(),
        Some(p) => cell.text = fixed(p, 3),
        None => {}
    }
}
