//! Bolds the best of a row in a spec's own table, and marks its tests, if its columns are algorithms.

use indexmap::{IndexMap, IndexSet};

use super::{experiment::Experiment, significance::Marks};
use crate::{
    Sense,
    analysis::findings::ShownTable,
    report::grid::{Column, Grid},
    spec::roles::Role,
    text::listed,
};

pub fn mark(grid: &mut Grid, shown: &ShownTable, experiment: &Experiment) {
    let ShownTable { heading, table, .. } = shown;
    let roles = experiment.lineage(&heading.name).unwrap_or_default().roles;
    // The rivals in each value of a pivot, with its direction.
    let mut contests = IndexMap::<Option<&String>, (Vec<usize>, Sense)>::new();
    for (at, name) in table.columns.iter().enumerate() {
        if let Some(&Role::Pivoted(_, Some(sense))) = roles.get(name) {
            let value = heading.layout.groups.get(name).map(|[_, value]| value);
            contests.entry(value).or_insert((Vec::new(), sense)).0.push(at);
        }
    }
    contests.retain(|_, (rivals, _)| rivals.len() > 1);
    let mut phrases = Vec::new();
    for (value, (rivals, sense)) in contests {
        for (row, cells) in table.rows().enumerate().take(grid.height()) {
            let values = Vec::from_iter(rivals.iter().filter_map(|&at| Some((at, cells[at].as_number()?))));
            bold(&mut grid.columns, row, &values, sense);
        }
        let headings = Vec::from_iter(rivals.iter().map(|&at| heading.column_label(&table.columns[at])));
        let end = if sense == Sense::Minimise { "lowest" } else { "highest" };
        let subject =
            value.map_or_else(|| format!("of {}", listed(&headings)), |value| heading.column_label(value));
        phrases.push(format!("the {end} {subject}"));
    }
    if !phrases.is_empty() {
        grid.notes.insert(0, format!("Bold: {} in each row.", listed(&phrases)));
    }
    mark_tests(grid, shown, experiment);
}

/// Puts the marks of the comparison's tests on the gaps, or else on the means, of a pivot of several values.
fn mark_tests(grid: &mut Grid, ShownTable { heading, table, .. }: &ShownTable, experiment: &Experiment) {
    let groups = &heading.layout.groups;
    let has_value = |name: &&str| groups.values().any(|[_, value]| value == name);
    let Some(tested) = ["gap", "mean"].into_iter().find(has_value) else { return };
    let methods: IndexSet<String> = groups.values().map(|[method, _]| method.clone()).collect();
    let marks = Marks::read(experiment, &methods);
    // The tests cover whole instances, or all instances together. So only such rows get marks.
    let is_whole = experiment.lineage(&heading.name).is_some_and(|lineage| !lineage.is_filtered);
    let is_keyed =
        grid.is_keyed_by(1) && table.columns.first().is_some_and(|name| !groups.contains_key(name));
    if !is_keyed || marks.is_empty() {
        return;
    }
    let is_by_instance = ["instance", "case"].contains(&&*table.columns[0]);
    for (column, name) in grid.columns.iter_mut().zip(&table.columns) {
        let Some([method, value]) = groups.get(name) else { continue };
        let method = methods.get_index_of(method).expect("every heading is a method");
        column.group.iter_mut().for_each(|(_, text)| *text = marks.heading(method, text.clone()));
        for (cell, cells) in column.cells.iter_mut().zip(table.rows()).filter(|_| value == tested) {
            let key = cells[0].to_string();
            cell.mark = match heading.layout.total.as_ref() == Some(&key) {
                true if is_whole => marks.on(None, method),
                false if is_by_instance => marks.on(Some(&key), method),
                _ => String::new(),
            };
        }
    }
    grid.notes.push(marks.explanation(heading, &methods));
    if !is_by_instance {
        grid.notes.push("Only the row for all instances is tested.".into());
    }
}

/// Bolds the best of `values`, each with its column, and all that are printed alike.
fn bold(columns: &mut [Column], row: usize, values: &[(usize, f64)], sense: Sense) {
    let best = values.iter().reduce(|best, next| if sense.prefers(next.1, best.1) { next } else { best });
    let Some(&(winner, best)) = best.filter(|_| values.len() > 1) else { return };
    // A row of zeros, as when no algorithm has a hit, has no best.
    if sense == Sense::Maximise && values.iter().all(|&(_, value)| value == 0.0) {
        return;
    }
    let printed = columns[winner].cells[row].text.clone();
    for &(column, value) in values {
        let cell = &mut columns[column].cells[row];
        cell.is_best = value == best || cell.text == printed;
    }
}
