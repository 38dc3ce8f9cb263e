//! A spec's tables and figures as they would be with an added algorithm in the place of its first algorithm,
//! and how what changes is added to the originals.

use std::{collections::HashSet, sync::Arc};

use crate::{
    Table, Value,
    analysis::{
        catalog::Catalog,
        dataset::{Dataset, StudyCell},
        figures,
        findings::{Content, Heading, Plot, ShownTable},
        taguchi,
    },
    spec::roles::{Lineage, Role},
};

/// An added algorithm that would add more series than this gets a panel of its own.
const MAX_ADDED_SERIES: usize = 3;

/// The plot, numbers and heading of a figure, if it is a chart and can be made.
pub fn chart(catalog: &Catalog, name: &str) -> Option<(Plot, Table, Heading)> {
    let spec = &catalog.data.spec;
    let figure = match spec.figures.iter().find(|figure| figure.heading.name == name) {
        Some(figure) => figures::figure(figure, catalog).ok()?,
        None if name == "summary" => figures::overview(catalog).ok()?,
        None => taguchi::figure(catalog.data).ok()?,
    };
    let Content::Plot(plot, table) = figure.content else { return None };
    Some((*plot, table, figure.heading))
}

/// The positions of the columns that hold labels of algorithms.
fn label_columns(table: &Table, lineage: &Lineage) -> Vec<usize> {
    let holds_labels = |at: &usize| lineage.roles.get(&table.columns[*at]) == Some(&Role::Algorithm);
    (0..table.columns.len()).filter(holds_labels).collect()
}

/// For each row, whether it is about one of these algorithms.
pub fn rows_about(labels: &[&str], table: &Table, lineage: &Lineage) -> Vec<bool> {
    let columns = label_columns(table, lineage);
    let is_theirs = |value: &Value| value.as_text().is_some_and(|label| labels.contains(&label));
    table.rows().map(|cells| columns.iter().any(|&column| is_theirs(&cells[column]))).collect()
}

/// The runs as they would be if `added` had run instead of `lead`, under its label and tags.
pub fn substituted(data: &Dataset, lead: &str, added: &str) -> Dataset {
    let counters = data.counters();
    let part_name = |cell: &StudyCell| data.part_of(cell).filter(|part| part.compare).map(|part| &part.name);
    let is_lead = |cell: &StudyCell| *cell.algorithm == *lead && data.is_compared(cell);
    let led: HashSet<_> = data.cells.iter().filter(|cell| is_lead(cell)).map(part_name).collect();
    let substitute = |cell: &StudyCell| {
        if !(cell.added && *cell.algorithm == *added && led.contains(&part_name(cell))) {
            return (!cell.added && !is_lead(cell)).then(|| cell.clone());
        }
        let mut entries = data.part_of(cell).into_iter().flat_map(|part| part.algorithms.iter().enumerate());
        let role = entries.find(|(_, entry)| entry.label == lead);
        let mut cell = StudyCell { algorithm: lead.into(), added: false, ..cell.clone() };
        if let (Some(origin), Some((role, _))) = (&mut cell.origin, role) {
            origin.algorithm = role;
        }
        for (name, value) in data.columns.iter().zip(&mut cell.identity) {
            let tag = role.and_then(|(_, entry)| entry.tags.get(name));
            *value = if name == "algorithm" { lead.into() } else { tag.unwrap_or(value).clone() };
        }
        // The tables may read counters that the added algorithm lacks, so those get empty cells.
        for run in Arc::make_mut(&mut cell.runs) {
            let padded =
                counters.iter().map(|&name| (name, run.record.counter(&name).unwrap_or(f64::NAN))).collect();
            Arc::make_mut(&mut run.record).counters = padded;
        }
        Some(cell)
    };
    data.with_cells(data.cells.iter().filter_map(substitute))
}

pub struct Substitute<'a> {
    pub label: &'a str,
    /// The algorithm whose place it takes.
    pub lead: &'a str,
    pub catalog: Catalog<'a>,
}

impl Substitute<'_> {
    /// Adds columns if the rows are still the same cases, and otherwise rows. `own` is the paper's table.
    pub fn join_table(&self, shown: &mut ShownTable, own: &Table, lineage: &Lineage) {
        let Ok(theirs) = self.catalog.table(&shown.heading.name) else { return };
        let changed: Vec<&String> = own.columns.iter().filter(|name| differs(own, &theirs, name)).collect();
        if changed.is_empty() {
            return;
        }
        let size = |table: &Table| (table.rows.len(), table.columns.len());
        let before = size(&shown.table);
        let is_key = |name: &String| *name == own.columns[0] || self.catalog.data.columns.contains(name);
        let names_lead = rows_about(&[self.lead], own, lineage).contains(&true);
        if theirs.rows.len() == before.0 && !names_lead && !changed.iter().any(|name| is_key(name)) {
            for name in changed {
                self.add_column(shown, name, &theirs);
            }
        } else {
            self.add_rows(&mut shown.table, own, theirs, names_lead, lineage);
        }
        if size(&shown.table) != before {
            self.explain(&mut shown.heading);
        }
    }

    fn add_column(&self, shown: &mut ShownTable, name: &str, theirs: &Table) {
        let (Some(from), Some(beside)) = (theirs.find(name), shown.table.find(name)) else { return };
        if theirs.rows().all(|cells| cells[from].is_missing()) {
            return;
        }
        let added = self.name_after(name, &mut shown.heading, &shown.table);
        shown.digits.extend(shown.digits.get(name).map(|&digits| (added.clone(), digits)));
        // Not between a measured column and its published one.
        let is_followed = shown.table.columns.get(beside + 1) == Some(&format!("published_{name}"));
        let position = beside + 1 + usize::from(is_followed);
        shown.table.columns.insert(position, added);
        for (row, their_row) in shown.table.rows.iter_mut().zip(&theirs.rows) {
            row.cells.insert(position, their_row.cells[from].clone());
            row.basis = row.basis.max(their_row.basis);
        }
    }

    /// Adds the lead's rows if the paper's table has such rows, and otherwise those that changed.
    fn add_rows(
        &self,
        table: &mut Table,
        own: &Table,
        mut added: Table,
        names_lead: bool,
        lineage: &Lineage,
    ) {
        let known: HashSet<&[Value]> = own.rows().collect();
        let mut is_lead = rows_about(&[self.lead], &added, lineage).into_iter();
        added.rows.retain(|row| {
            if names_lead { is_lead.next() == Some(true) } else { !known.contains(&row.cells[..]) }
        });
        self.sign(&mut added, lineage, |name| name.starts_with("published"));
        if !names_lead && !added.rows.is_empty() {
            self.tell_apart(own, table, &mut added);
        }
        table.append(added);
    }

    /// Gives the rows so far and the added ones a column that says whose they are, and returns its name.
    fn tell_apart(&self, own: &Table, table: &mut Table, added: &mut Table) -> String {
        let column = if own.find("algorithm").is_none() { "algorithm" } else { "computed_with" };
        for (table, label) in [(table, self.lead), (added, self.label)] {
            if table.find(column).is_none() {
                table.columns.insert(0, column.into());
                table.rows.iter_mut().for_each(|row| row.cells.insert(0, label.into()));
            }
        }
        column.into()
    }

    /// Adds the series that change. `own` is the paper's chart.
    pub fn join_chart(
        &self,
        heading: &mut Heading,
        plot: &mut Plot,
        table: &mut Table,
        own: &(Plot, Table),
        lineage: &Lineage,
    ) {
        let (own_plot, own) = own;
        let Some((_, mut theirs, _)) = chart(&self.catalog, &heading.name) else { return };
        let changed: Vec<&String> = own_plot.y.iter().filter(|name| differs(own, &theirs, name)).collect();
        if changed.is_empty() || theirs.rows.is_empty() {
            return;
        }
        let labels = label_columns(&theirs, lineage);
        let is_lead =
            |cells: &[Value], at: usize| labels.contains(&at) && cells[at].as_text() == Some(self.lead);
        let x = theirs.find(&plot.x).filter(|&x| theirs.rows().any(|cells| is_lead(cells, x)));
        if let Some(key) = x.or(plot.series.as_ref().and_then(|name| theirs.find(name))) {
            let known: HashSet<&[Value]> = own.rows().collect();
            let moved = theirs.rows().filter(|cells| !known.contains(cells));
            let moved: HashSet<Value> = moved.map(|cells| cells[key].clone()).collect();
            theirs.rows.retain(|row| moved.contains(&row.cells[key]));
            if x.is_none() && moved.len() > MAX_ADDED_SERIES && own_plot.panels.is_none() && plot.y.len() == 1
            {
                (plot.panels, plot.shared_y) = (Some(self.tell_apart(own, table, &mut theirs)), true);
            } else {
                for row in theirs.rows.iter_mut().filter(|row| !is_lead(&row.cells, key)) {
                    row.cells[key] =
                        format!("{} ({})", text_of(heading, &row.cells[key].to_string()), self.label).into();
                }
            }
        } else {
            if let [only] = &plot.y[..] {
                plot.y_label.get_or_insert_with(|| text_of(heading, only));
            }
            let keys = [&plot.x].into_iter().chain(&plot.panels).chain(changed.iter().copied());
            let kept: Vec<usize> = keys.filter_map(|name| theirs.find(name)).collect();
            theirs.columns = theirs.names(&kept);
            theirs.rows.iter_mut().for_each(|row| row.cells = row.pick(&kept));
            for name in theirs.columns.iter_mut().filter(|name| changed.contains(&&**name)) {
                *name = self.name_after(name, heading, table);
                plot.y.push(name.clone());
            }
        }
        self.sign(&mut theirs, lineage, |name| plot.published.contains(name));
        table.append(theirs);
        self.explain(heading);
    }

    /// Puts its own label where the lead's stands, and empties the columns of published values.
    fn sign(&self, table: &mut Table, lineage: &Lineage, is_published: impl Fn(&String) -> bool) {
        let labels = label_columns(table, lineage);
        for (at, cell) in table.rows.iter_mut().flat_map(|row| row.cells.iter_mut().enumerate()) {
            if is_published(&table.columns[at]) {
                *cell = Value::Missing;
            } else if labels.contains(&at) && cell.as_text() == Some(self.lead) {
                *cell = self.label.into();
            }
        }
    }

    /// A free name, with its label, for the added algorithm's counterpart of a column.
    fn name_after(&self, column: &str, heading: &mut Heading, table: &Table) -> String {
        let lead = self.lead.replace('-', "_");
        let (mut name, text) = if column == self.lead || column == lead {
            (self.label.to_string(), self.label.to_string())
        } else {
            (format!("{column}_{}", self.label), format!("{} ({})", text_of(heading, column), self.label))
        };
        while table.find(&name).is_some() {
            name.push('_');
        }
        heading.labels.insert(name.clone(), text);
        name
    }

    fn explain(&self, heading: &mut Heading) {
        let Self { label, lead, .. } = self;
        let sentence = format!("What is marked {label} is computed with {label} in the place of {lead}.");
        heading.caption = format!("{} {sentence}", heading.caption).trim_start().into();
    }
}

fn text_of(heading: &Heading, name: &str) -> String {
    heading.labels.get(name).map_or(name, String::as_str).into()
}

fn differs(own: &Table, theirs: &Table, name: &str) -> bool {
    let (Some(a), Some(b)) = (own.find(name), theirs.find(name)) else { return false };
    !own.rows().map(|cells| &cells[a]).eq(theirs.rows().map(|cells| &cells[b]))
}
