//! Puts the added algorithms into the spec's own tables and figures, and keeps them out of its claims.
//!
//! A table that lists whatever algorithms ran simply gains rows or columns. One that names its
//! algorithms, or pools them, is computed again with the added algorithm in the place of the spec's
//! first algorithm, and what changes is added under the added algorithm's name.

use indexmap::IndexSet;

use super::substitute::{Substitute, chart, substituted};
use crate::{
    Result, Table, Value,
    analysis::{
        self,
        catalog::Catalog,
        dataset::{Dataset, StudyCell},
        figures,
        findings::{Content, Figure, Findings, Plot},
    },
};

pub fn findings(data: &Dataset) -> Result<Findings> {
    if data.cells.iter().all(|cell| !cell.added) {
        return analysis::findings(&Catalog::with_warnings(data));
    }
    let baselines = data.with_cells(data.cells.iter().filter(|cell| !cell.added).cloned());
    let mut findings = analysis::findings(&Catalog::new(&baselines))?;
    // The claims are about the baselines, but the tables show the added algorithms too.
    findings.caveats = analysis::caveats::of(data);
    let labels = |added| {
        let is_compared = |cell: &&StudyCell| data.part_of(cell).is_none_or(|part| part.compare);
        data.cells
            .iter()
            .filter(is_compared)
            .filter(move |cell| cell.added == added)
            .map(|cell| &*cell.algorithm)
    };
    let added: IndexSet<&str> = labels(true).collect();
    let Some(lead) = labels(false).next() else { return Ok(findings) };

    let everyone = Catalog::new(data);
    let datasets: Vec<_> = added.iter().map(|added| substituted(data, lead, added)).collect();
    let substitutes: Vec<Substitute> = (added.iter().zip(&datasets))
        .map(|(label, data)| Substitute { label, lead, catalog: Catalog::new(data) })
        .collect();

    // A table may be impossible with an added algorithm, say for want of its trace. It then stays
    // the paper's own.
    for shown in &mut findings.tables {
        match everyone.table(&shown.heading.name) {
            Ok(table) if lists(&table, &shown.table, &added) && !spoils(&table, &shown.table, &added) => {
                shown.table = Table::clone(&table);
                unpublish(&mut shown.table, &added, |name| name.starts_with("published"));
            }
            _ => {
                let own = shown.table.clone();
                substitutes.iter().for_each(|substitute| substitute.join_table(shown, &own));
            }
        }
    }
    for Figure { heading, content } in &mut findings.figures {
        let Content::Plot(plot, table) = content else { continue };
        match chart(&everyone, &heading.name) {
            Some(all) if draws(&all.0, &all.1, &added) && !spoils(&all.1, table, &added) => {
                (**plot, *table, *heading) = all;
                unpublish(table, &added, |name| plot.published.contains(name));
            }
            _ => {
                let own = (Plot::clone(plot), table.clone());
                substitutes.iter().for_each(|substitute| substitute.join_chart(heading, plot, table, &own));
            }
        }
        // An added algorithm that lacks the parameter on the x axis becomes a level line.
        if let Some(x) = table.find(&plot.x).filter(|_| data.columns.contains(&plot.x)) {
            figures::spread_over(table, x);
        }
    }
    Ok(findings)
}

fn is_about(value: &Value, labels: &IndexSet<&str>) -> bool {
    value
        .as_text()
        .is_some_and(|text| labels.contains(text) || text.split(", ").any(|word| labels.contains(word)))
}

/// What the paper printed is not about the added algorithms, so their rows do not show it.
fn unpublish(table: &mut Table, added: &IndexSet<&str>, is_published: impl Fn(&String) -> bool) {
    for row in table.rows.iter_mut().filter(|row| row.cells.iter().any(|value| is_about(value, added))) {
        let published = table.columns.iter().zip(&mut row.cells).filter(|(name, _)| is_published(name));
        published.for_each(|(_, cell)| *cell = Value::Missing);
    }
}

/// Whether a table has gained rows or columns for the added algorithms.
fn lists(table: &Table, own: &Table, added: &IndexSet<&str>) -> bool {
    let is_theirs =
        |name: &String| own.find(name).is_none() && added.iter().any(|label| name.ends_with(label));
    table.columns.iter().any(is_theirs) || table.rows().flatten().any(|value| is_about(value, added))
}

/// Whether an added algorithm's failed runs have spread to the paper's own cells, say through the
/// best of all runs.
fn spoils(table: &Table, own: &Table, added: &IndexSet<&str>) -> bool {
    let shared: Vec<usize> = own.columns.iter().filter_map(|name| table.find(name)).collect();
    let rows = table.rows().filter(|cells| !cells.iter().any(|value| is_about(value, added)));
    let failed =
        rows.flat_map(|cells| shared.iter().filter(|&&column| cells[column] == Value::Failed)).count();
    failed > own.rows().flatten().filter(|&value| *value == Value::Failed).count()
}

/// Whether a chart tells the added algorithms apart from the rest.
fn draws(plot: &Plot, table: &Table, added: &IndexSet<&str>) -> bool {
    let keys =
        [&plot.x].into_iter().chain(&plot.series).chain(&plot.panels).filter_map(|name| table.find(name));
    keys.into_iter().any(|column| table.rows().any(|cells| is_about(&cells[column], added)))
}
