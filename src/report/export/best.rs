//! Bolds the best of a row in a spec's own table, if its columns are algorithms and better has a clear meaning.

use super::experiment::Experiment;
use crate::{
    Sense,
    analysis::findings::ShownTable,
    report::{
        grid::{Column, Grid},
        words::listed,
    },
    spec::roles::Role,
};

pub fn mark(grid: &mut Grid, shown: &ShownTable, experiment: &Experiment) {
    let (names, roles) =
        (&shown.table.columns, experiment.lineage(&shown.heading.name).unwrap_or_default().roles);
    let ranked = |at: usize| {
        if let Role::Pivoted(_, sense) = roles.get(&names[at])? { Some((at, (*sense)?)) } else { None }
    };
    let (rivals, senses): (Vec<usize>, Vec<Sense>) = (0..names.len()).filter_map(ranked).unzip();
    let [sense, _, ..] = senses[..] else { return };
    for (row, cells) in shown.table.rows().enumerate().take(grid.height()) {
        let values: Vec<(usize, f64)> =
            rivals.iter().filter_map(|&at| Some((at, cells[at].as_number()?))).collect();
        bold(&mut grid.columns, row, &values, sense);
    }
    let headings: Vec<String> = rivals.iter().map(|&at| shown.heading.column_label(&names[at])).collect();
    let end = if sense == Sense::Minimise { "lowest" } else { "highest" };
    grid.notes.insert(0, format!("Bold: the {end} of {} in each row.", listed(&headings)));
}

/// Bolds the best of `values`, each with its column, and all that are printed alike.
fn bold(columns: &mut [Column], row: usize, values: &[(usize, f64)], sense: Sense) {
    let best = values.iter().reduce(|best, next| if sense.prefers(next.1, best.1) { next } else { best });
    let Some(&(winner, best)) = best.filter(|_| values.len() > 1) else { return };
    let printed = columns[winner].cells[row].text.clone();
    for &(column, value) in values {
        let cell = &mut columns[column].cells[row];
        cell.is_best = value == best || cell.text == printed;
    }
}
