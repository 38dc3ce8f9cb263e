//! Sorts a table's rows into the panels and series of a chart.

use indexmap::{IndexMap, IndexSet};

use super::scene::Point;
use crate::{
    Result, Table, Value,
    analysis::findings::{Heading, Plot, PlotKind},
    report::join,
    table::Estimate,
};

#[derive(Default)]
pub struct Chart {
    pub panels: Vec<Panel>,
    /// The name of each series, by its number.
    pub names: Vec<String>,
    pub has_categories: bool,
    /// Values that are not drawn since a run failed.
    pub failed: usize,
    /// Values that are not drawn since a logarithmic axis has no place for them.
    pub not_positive: usize,
    /// Whether an interval is cut at zero, since its quantity cannot be negative.
    pub is_cut_at_zero: bool,
}

#[derive(Default)]
pub struct Panel {
    pub title: String,
    pub categories: IndexSet<Value>,
    /// By a number that is the same in every panel.
    pub series: IndexMap<usize, Series>,
    pub references: Vec<Reference>,
}

/// A horizontal line.
pub struct Reference {
    /// Its position among the plot's reference columns.
    pub column: usize,
    pub level: f64,
    /// The series whose rows give this level, if those of no other do.
    pub series: Option<usize>,
}

#[derive(Default)]
pub struct Series {
    /// In order of x. `None` is a value that cannot be drawn, and breaks a line.
    pub points: Vec<(f64, Option<Estimate>)>,
    pub published: Vec<Point>,
}

impl Series {
    pub fn drawn(&self) -> impl Iterator<Item = (f64, Estimate)> {
        self.points.iter().filter_map(|&(x, y)| Some((x, y?)))
    }

    /// Of its points, and then of its published values.
    pub fn xs(&self) -> impl Iterator<Item = f64> {
        self.points.iter().map(|point| point.0).chain(self.published.iter().map(|point| point.0))
    }
}

impl Chart {
    pub fn new(heading: &Heading, plot: &Plot, table: &Table) -> Result<Self> {
        let optional = |name: &Option<String>| name.as_deref().map(|name| table.column(name)).transpose();
        let (x, ys) = (table.column(&plot.x)?, table.positions(&plot.y)?);
        let published = table.positions(&plot.published)?;
        let (by_series, by_panel) = (optional(&plot.series)?, optional(&plot.panels)?);
        let reference = table.positions(&plot.reference)?;
        let has_categories = plot.x_categories
            || matches!(plot.kind, PlotKind::Bars | PlotKind::Boxes)
            || table.rows().any(|cells| matches!(cells[x], Value::Text(_) | Value::Bool(_)));
        let panel_for_each_y = by_series.is_some() && ys.len() > 1;

        let mut chart = Self { has_categories, ..Self::default() };
        let mut panels: IndexMap<(Option<&Value>, usize), Panel> = IndexMap::new();
        let mut series: IndexSet<(Option<&Value>, usize)> = IndexSet::new();
        let mut owners = IndexMap::new();
        for cells in table.rows() {
            for (which, &y) in ys.iter().enumerate() {
                let (panel_y, series_y) = if panel_for_each_y { (which, 0) } else { (0, which) };
                let place = (by_panel.map(|column| &cells[column]), panel_y);
                let panel = panels.entry(place).or_default();
                let identity = (by_series.map(|column| &cells[column]), series_y);
                for (column, &position) in reference.iter().enumerate() {
                    if let Some(level) = chart.admit(&cells[position], plot.y_log) {
                        let owner =
                            owners.entry((place, column, level.value.to_bits())).or_insert(Some(identity));
                        *owner = owner.filter(|owner| *owner == identity);
                    }
                }
                let printed =
                    published.get(which).and_then(|&column| chart.admit(&cells[column], plot.y_log));
                if cells[y].is_missing() && printed.is_none() {
                    continue;
                }
                let position = match has_categories {
                    true => Some(panel.categories.insert_full(cells[x].clone()).0 as f64),
                    false => {
                        chart.admit(&cells[x], plot.x_log && !plot.has_zero_at_foot(&plot.x)).map(|x| x.value)
                    }
                };
                let Some(position) = position else { continue };
                let number = series.insert_full(identity).0;
                let entry = panel.series.entry(number).or_default();
                entry.published.extend(printed.map(|printed| (position, printed.value)));
                if !cells[y].is_missing() {
                    // A box is a statistic of all its values, whatever the axis can show.
                    let shows_zero = plot.kind == PlotKind::Boxes || plot.has_zero_at_foot(&plot.y[which]);
                    let mut height = chart.admit(&cells[y], plot.y_log && !shows_zero);
                    if let Some(height) = &mut height
                        && height.low < 0.0
                        && plot.non_negative.contains(&plot.y[which])
                    {
                        (height.low, chart.is_cut_at_zero) = (0.0, true);
                    }
                    entry.points.push((position, height));
                }
            }
        }

        for ((place, column, level), owner) in owners {
            let series = owner.and_then(|owner| series.get_index_of(&owner));
            panels[&place].references.push(Reference { column, level: f64::from_bits(level), series });
        }
        let name =
            |column: &Option<String>, value| heading.cell_label(column.as_deref().unwrap_or(""), value);
        let y_name = |which: usize| heading.column_label(&plot.y[which]);
        chart.names = series
            .iter()
            .map(|&(value, y)| value.map_or_else(|| y_name(y), |value| name(&plot.series, value)))
            .collect();
        for ((value, y), mut panel) in panels {
            let parts = [value.map(|value| name(&plot.panels, value)), panel_for_each_y.then(|| y_name(y))];
            panel.title = join(parts.into_iter().flatten(), ": ");
            panel.series.sort_keys();
            panel.series.values_mut().for_each(|series| series.points.sort_by(|a, b| a.0.total_cmp(&b.0)));
            chart.panels.push(panel);
        }
        if chart.panels.is_empty() {
            chart.panels.push(Panel::default());
        }
        Ok(chart)
    }

    /// The number in `cell` if an axis can show it. Those that it cannot are counted.
    fn admit(&mut self, cell: &Value, is_log: bool) -> Option<Estimate> {
        let estimate = match cell {
            Value::Bool(flag) => Some(Estimate::exact(f64::from(*flag))),
            _ => cell.as_estimate().filter(|estimate| estimate.value.is_finite()),
        };
        let is_off_axis = is_log && estimate.is_some_and(|estimate| estimate.value <= 0.0);
        self.failed += usize::from(matches!(cell, Value::Failed));
        self.not_positive += usize::from(is_off_axis);
        let bounded = |estimate: Estimate| {
            if estimate.is_bounded() { estimate } else { Estimate::exact(estimate.value) }
        };
        estimate.filter(|_| !is_off_axis).map(bounded)
    }

    pub fn all_series(&self) -> impl Iterator<Item = &Series> {
        self.panels.iter().flat_map(|panel| panel.series.values())
    }
}

impl Panel {
    /// The distinct values of x, in rising order.
    pub fn xs(&self) -> Vec<f64> {
        let mut xs: Vec<f64> = self.series.values().flat_map(Series::xs).collect();
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        xs
    }

    /// Every height that the panel must show.
    pub fn ys(&self) -> impl Iterator<Item = f64> {
        let ends = self.series.values().flat_map(Series::drawn).flat_map(|(_, y)| [y.low, y.high]);
        self.values().chain(ends)
    }

    /// The heights without the ends of their intervals.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        let measured = self.series.values().flat_map(Series::drawn).map(|(_, y)| y.value);
        let published = self.series.values().flat_map(|series| &series.published).map(|point| point.1);
        measured.chain(published).chain(self.references.iter().map(|reference| reference.level))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_keeps_the_zeros_that_a_logarithmic_axis_cannot_show() {
        let mut table = Table::new(["x", "y"]);
        [0, 0, 0, 3].into_iter().for_each(|y| table.push(["A".into(), y.into()]));
        let plot = Plot { y_log: true, ..crate::report::tests::plot_of(PlotKind::Boxes, "x", "y") };
        let chart = Chart::new(&Heading::default(), &plot, &table).unwrap();
        assert_eq!(Vec::from_iter(chart.panels[0].values()), [0.0, 0.0, 0.0, 3.0]);
    }
}
