//! Bolds the best of a row in a spec's own table, if its columns are algorithms and better has a clear meaning.

use serde_json::Value as Json;

use super::experiment::{Experiment, items};
use crate::{
    Sense,
    analysis::findings::ShownTable,
    model::record::is_given_on_request,
    report::{
        grid::{Column, Grid},
        words::listed,
    },
};

pub fn mark(grid: &mut Grid, shown: &ShownTable, experiment: &Experiment) {
    // The last step comes first.
    let lineage = experiment.lineage("tables", &shown.heading.name);
    let steps: Vec<&Json> = lineage.iter().flat_map(|table| items(&table["steps"]).iter().rev()).collect();
    let Some(pivot) = steps.iter().position(|step| step.get("pivot").is_some()) else { return };
    let (algorithms, names) = (experiment.algorithms(), &shown.table.columns);
    let prefix = steps[pivot]["prefix"].as_str().unwrap_or("");
    let is_rival = |&column: &usize| {
        let is_computed_again = steps[..pivot].iter().any(|step| definition(step, &names[column]).is_some());
        names[column].strip_prefix(prefix).is_some_and(|name| algorithms.contains(name)) && !is_computed_again
    };
    let rivals: Vec<usize> = (0..names.len()).filter(is_rival).collect();
    let quantity =
        steps[pivot]["values"].as_str().filter(|_| steps[pivot]["pivot"] == "algorithm" && rivals.len() > 1);
    let Some(sense) = quantity.and_then(|name| sense_of(name, &steps[pivot + 1..], experiment.sense()))
    else {
        return;
    };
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

/// The expression by which a step makes the column `name`.
fn definition<'a>(step: &'a Json, name: &str) -> Option<&'a str> {
    let maps = [&step["compute"], &step["derive"]].into_iter().chain(items(&step["select"]));
    maps.filter_map(|map| map.get(name)).map(|expression| expression.as_str().unwrap_or("?")).next()
}

/// Follows a column back through `steps`, as long as each keeps the order of its values.
fn sense_of(name: &str, steps: &[&Json], objective: Option<Sense>) -> Option<Sense> {
    let Some((at, mut expression)) =
        steps.iter().enumerate().find_map(|(at, step)| Some((at, definition(step, name)?)))
    else {
        if is_given_on_request(name) {
            return Some(Sense::Minimise);
        }
        // The last four are columns of the summary.
        return objective.filter(|_| ["objective", "mean", "best", "median", "worst"].contains(&name));
    };
    while let Some((function, rest)) = expression.trim().split_once('(') {
        expression = rest
            .strip_suffix(')')
            .filter(|_| ["value", "mean", "median", "min", "max"].contains(&function))?;
    }
    sense_of(expression.trim(), &steps[at + 1..], objective)
}
