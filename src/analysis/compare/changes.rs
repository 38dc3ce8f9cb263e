//! Applies a spec's changes to the tables and figures of a comparison.

use std::rc::Rc;

use super::Comparison;
use crate::{
    Result, Table,
    analysis::{
        self,
        catalog::Catalog,
        dataset::Dataset,
        findings::{Content, Figure, Heading, ShownTable},
    },
    text::warning::warn,
};

impl Comparison<'_> {
    /// All its tables and figures, as the spec wants them.
    pub(super) fn outputs(&self, data: &Dataset) -> Result<(Vec<ShownTable>, Vec<Figure>)> {
        let (mut tables, mut figures) = self.unchanged_outputs(data);
        let catalog = Catalog::with_warnings(data);
        for (name, change) in &data.spec.changes {
            let steps = &change.query().steps;
            let changed = |table: &mut Table| catalog.apply(steps, Rc::new(std::mem::take(table)));
            if let Some(shown) = tables.iter_mut().find(|shown| shown.heading.name == *name) {
                let own = analysis::shown(&change.table, &*changed(&mut shown.table)?)?;
                change.apply_to_heading(&mut shown.heading);
                shown.digits.extend(own.digits);
                (shown.table, shown.print, shown.heading.layout) = (own.table, own.print, own.heading.layout);
            } else if let Some(Figure { heading, content }) =
                figures.iter_mut().find(|own| own.heading.name == *name)
            {
                change.apply_to_heading(heading);
                if let Content::Plot(plot, table) = content {
                    change.apply_to_plot(plot);
                    self.move_notes_to_labels(table, heading);
                    *table = Rc::unwrap_or_clone(changed(table)?).without_traces();
                    for name in [&plot.x].into_iter().chain(&plot.y).chain(&plot.series).chain(&plot.panels) {
                        table.column(name).map_err(|error| error.at(&change.place))?;
                    }
                } else if !steps.is_empty() {
                    let message = "ranks rest on all algorithms, so no step can change this figure";
                    return Err(change.place.error(message));
                }
            } else {
                warn(&change.place, format!("these runs give no `{name}`, so this entry changes nothing"));
            }
        }
        Ok((tables, figures))
    }

    pub(super) fn unchanged_outputs(&self, data: &Dataset) -> (Vec<ShownTable>, Vec<Figure>) {
        let targets = data.spec.invocation.mode.comparing().map_or(&[][..], |flags| &flags.targets);
        // The terminal shows the times where they are the measure of effort.
        let shows_times = self.judges_speed || self.everyone().any(|own| self.has_no_work(own));
        let (tables, figures) = self.times(targets, shows_times);
        let tables = self.tables().into_iter().chain(tables).collect();
        (tables, self.figures().into_iter().chain(figures).collect())
    }

    /// So that a `where` finds an algorithm under its name, even if the legend says more.
    fn move_notes_to_labels(&self, table: &mut Table, heading: &mut Heading) {
        let (Some(column), noted) = (table.find("algorithm"), self.noted.borrow()) else { return };
        for cell in table.rows.iter_mut().map(|row| &mut row.cells[column]) {
            if let Some((text, name)) = cell.as_text().and_then(|text| noted.get_key_value(text)) {
                heading.labels.entry(name.clone()).or_insert(text.clone());
                *cell = name.as_str().into();
            }
        }
    }
}
