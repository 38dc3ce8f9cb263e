//! Puts the added algorithms into the spec's own tables and figures, and keeps them out of its claims.
//!
//! A table that lists whatever algorithms ran simply gains rows or columns. One that names its
//! algorithms, or pools them, is computed again with the added algorithm in the place of the spec's
//! first algorithm, and what changes is added under the added algorithm's name.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::substitute::{Substitute, chart, rows_about, substituted};
use crate::{
    Result, Table, Value,
    analysis::{
        self,
        catalog::Catalog,
        dataset::Dataset,
        figures,
        findings::{Content, Figure, Findings, Plot},
    },
    spec::roles::{Lineage, Role, Roles},
};

pub fn findings(data: &Dataset) -> Result<Findings> {
    if data.cells.iter().all(|cell| !cell.added) {
        return analysis::findings(&Catalog::with_warnings(data));
    }
    let baselines = data.with_cells(data.cells.iter().filter(|cell| !cell.added).cloned());
    let mut findings = analysis::findings(&Catalog::new(&baselines))?;
    // The claims are about the baselines, but the tables show the added algorithms too.
    findings.caveats = analysis::caveats::of(data);
    let compared = data.cells.iter().filter(|cell| data.is_compared(cell));
    let (added, own): (Vec<_>, Vec<_>) = compared.partition(|cell| cell.added);
    let added = Vec::from_iter(added.iter().map(|cell| &*cell.algorithm).collect::<IndexSet<_>>());
    let Some(lead) = own.first().map(|cell| &*cell.algorithm) else { return Ok(findings) };

    let everyone = Catalog::new(data);
    let datasets: Vec<_> = added.iter().map(|added| substituted(data, lead, added)).collect();
    let substitutes: Vec<Substitute> = (added.iter().zip(&datasets))
        .map(|(label, data)| Substitute { label, lead, catalog: Catalog::new(data) })
        .collect();

    let algorithms = data.cells.iter().map(|cell| &*cell.algorithm).collect();
    let roles = Roles { tables: &data.spec.tables, algorithms, sense: data.sense };
    // A table may be impossible with an added algorithm, for example if that keeps no trace. It then stays
    // the paper's own.
    for shown in &mut findings.tables {
        let name = &shown.heading.name;
        let newcomers = Newcomers { labels: &added, lineage: roles.of_table(name) };
        if let Some(own) = data.spec.tables.get(name).filter(|_| !shown.heading.layout.groups.is_empty())
            && let Ok(all) = everyone.traced_table(name).and_then(|table| analysis::shown(own, &table))
        {
            (shown.heading.layout, shown.digits) = (all.heading.layout, all.digits);
        }
        match everyone.table(&shown.heading.name) {
            Ok(table) if newcomers.lineage.source.starts_with("compare_") => shown.table = table,
            Ok(table) if newcomers.are_listed(&table) && !newcomers.spoil(&table, &shown.table) => {
                shown.table = table;
                newcomers.unpublish(&mut shown.table, |name| name.starts_with("published"));
            }
            _ => {
                let own = shown.table.clone();
                substitutes.iter().for_each(|each| each.join_table(shown, &own, &newcomers.lineage));
            }
        }
    }
    for Figure { heading, content } in &mut findings.figures {
        let Content::Plot(plot, table) = content else { continue };
        let own = data.spec.figures.iter().find(|figure| figure.heading.name == heading.name);
        let query = own.and_then(|figure| figure.content.value.query());
        let lineage = query.map_or_else(|| roles.of_table("summary"), |query| roles.of_query(query));
        let newcomers = Newcomers { labels: &added, lineage };
        match chart(&everyone, &heading.name) {
            Some(all) if newcomers.lineage.source.starts_with("compare_") => (**plot, *table, *heading) = all,
            Some(all) if newcomers.are_drawn(&all.0, &all.1, data) && !newcomers.spoil(&all.1, table) => {
                (**plot, *table, *heading) = all;
                newcomers.unpublish(table, |name| plot.published.contains(name));
            }
            _ => {
                let own = (Plot::clone(plot), table.clone());
                for substitute in &substitutes {
                    substitute.join_chart(heading, plot, table, &own, &newcomers.lineage);
                }
            }
        }
        // An added algorithm that lacks the parameter on the x axis becomes a level line.
        if let Some(x) = table.find(&plot.x).filter(|_| data.columns.contains(&plot.x)) {
            figures::spread_over(table, x);
        }
    }
    Ok(findings)
}

/// The added algorithms in one table. A label counts only in a column that holds labels of algorithms.
struct Newcomers<'a> {
    labels: &'a [&'a str],
    lineage: Lineage<'a>,
}

impl Newcomers<'_> {
    /// For each row, whether it is about one of them.
    fn rows(&self, table: &Table) -> Vec<bool> {
        rows_about(self.labels, table, &self.lineage)
    }

    /// What the paper printed is not about them, so their rows do not show it.
    fn unpublish(&self, table: &mut Table, is_published: impl Fn(&String) -> bool) {
        let rows = self.rows(table).into_iter().zip(&mut table.rows);
        for (_, row) in rows.filter(|(is_theirs, _)| *is_theirs) {
            let published = table.columns.iter().zip(&mut row.cells).filter(|(name, _)| is_published(name));
            published.for_each(|(_, cell)| *cell = Value::Missing);
        }
    }

    /// Whether the table has rows or columns for them.
    fn are_listed(&self, table: &Table) -> bool {
        let mut roles = table.columns.iter().filter_map(|name| self.lineage.roles.get(name));
        roles.any(|role| matches!(role, Role::Pivoted(label, _) if self.labels.contains(label)))
            || self.rows(table).contains(&true)
    }

    /// Whether their failed runs have spread to the paper's `own` cells, for example through the best of all runs.
    fn spoil(&self, table: &Table, own: &Table) -> bool {
        let shared: Vec<usize> = own.columns.iter().filter_map(|name| table.find(name)).collect();
        let others = table.rows().zip(self.rows(table)).filter(|(_, is_theirs)| !is_theirs);
        let failed =
            others.flat_map(|(cells, _)| shared.iter().filter(|&&column| cells[column] == Value::Failed));
        failed.count() > own.rows().flatten().filter(|&value| *value == Value::Failed).count()
    }

    /// Whether the axis, the series or the panels of a chart give them names of their own.
    fn are_drawn(&self, plot: &Plot, table: &Table, data: &Dataset) -> bool {
        let rows = self.rows(table);
        let names = |column: usize, of_newcomers: bool| -> HashSet<&str> {
            let own = table.rows().zip(&rows).filter(|&(_, &is_theirs)| is_theirs == of_newcomers);
            own.filter_map(|(cells, _)| cells[column].as_text()).collect()
        };
        // A tag or a setting may differ too, but it does not name an algorithm.
        let keys = [&plot.x].into_iter().chain(&plot.series).chain(&plot.panels);
        let keys = keys.filter(|name| *name == "algorithm" || !data.columns.contains(name));
        keys.filter_map(|name| table.find(name)).any(|column| {
            let theirs = names(column, true);
            !theirs.is_empty() && theirs.is_disjoint(&names(column, false))
        })
    }
}
