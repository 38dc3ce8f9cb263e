//! Entries of `tables` and `figures` that change an output of the comparison by naming it.

use indexmap::IndexMap;

use super::{
    keys,
    node::{Fields, Node, Place},
    outputs::{self, TableSpec},
    presentation::{Heading, Plot},
    rules,
    steps::{Query, Step, query},
};
use crate::Result;

pub const TABLES: [&str; 8] = [
    "compare_algorithms",
    "compare_pairs",
    "compare_instances",
    "compare_cases",
    "compare_friedman",
    "compare_times",
    "compare_targets",
    "compare_case_targets",
];

pub const FIGURES: [&str; 8] = [
    "compare_boxes",
    "compare_profiles",
    "compare_anytime",
    "compare_ranks",
    "compare_anytime_seconds",
    "compare_time_to_target",
    "compare_time_profiles",
    "compare_primal_integral",
];

#[derive(Debug, Clone)]
pub struct Change {
    pub place: Place,
    /// Its heading, steps and digits. Only the keys in `given` count.
    pub table: TableSpec,
    plot: Plot,
    given: Vec<String>,
}

/// Takes the changes out of the map of `tables` or `figures`, and reads what is left with `own`.
///
/// An entry that says where its rows come from, or what it draws, is the spec's own whatever its name.
pub fn split<T>(
    map: &Node,
    names: &[&str],
    changes: &mut IndexMap<String, Change>,
    own: fn(&str, &Node) -> Result<T>,
) -> Result<IndexMap<String, T>> {
    let entries = map.entries(|name, node| {
        let has = |key| node.map().is_ok_and(|map| map.get(key).is_some_and(|value| !value.is_null()));
        if !names.contains(&name) || ["from", "kind", "x"].into_iter().any(has) {
            return own(name, node).map(Some);
        }
        let change = Change::read(name, node)?;
        if change.query().steps.iter().any(|step| matches!(step.value, Step::Group { .. })) {
            return own(name, node).map(Some);
        }
        changes.insert(name.into(), change);
        Ok(None)
    })?;
    Ok(entries.into_iter().filter_map(|(name, entry)| Some((name, entry?))).collect())
}

impl Change {
    fn read(name: &str, node: &Node) -> Result<Self> {
        let fields: Fields = match FIGURES.contains(&name) {
            true => node
                .fields(&[keys::FIGURE, keys::HEADING, keys::QUERY, keys::PLOT, keys::DRAWING])?
                .obeying(rules::CHANGED_FIGURE)?,
            false => node.fields(&[keys::QUERY, keys::HEADING, keys::TABLE])?,
        };
        Ok(Self {
            place: node.place.clone(),
            table: outputs::table_of(name, fields, query(fields, name)?)?,
            plot: outputs::plot(fields)?,
            given: node
                .map()?
                .iter()
                .filter(|(_, value)| !value.is_null())
                .map(|(key, _)| key.clone())
                .collect(),
        })
    }

    pub fn query(&self) -> &Query {
        &self.table.query
    }

    pub fn apply_to_heading(&self, heading: &mut Heading) {
        let own = self.table.heading.clone();
        heading.labels.extend(own.labels);
        for (key, old, new) in
            [("title", &mut heading.title, own.title), ("caption", &mut heading.caption, own.caption)]
        {
            if self.given.iter().any(|given| given == key) {
                *old = new;
            }
        }
    }

    pub fn apply_to_plot(&self, plot: &mut Plot) {
        let own = &self.plot;
        for key in &self.given {
            match key.as_str() {
                "log" => (plot.x_log, plot.y_log) = (own.x_log, own.y_log),
                "x_range" => plot.x_range = own.x_range,
                "y_range" => plot.y_range = own.y_range,
                "x_label" => plot.x_label = own.x_label.clone(),
                "y_label" => plot.y_label = own.y_label.clone(),
                "shared_y" => plot.shared_y = own.shared_y,
                "x_categories" => plot.x_categories = own.x_categories,
                _ => {}
            }
        }
        // A range that starts at 0 was meant for a linear axis.
        for (is_log, range) in [(&mut plot.x_log, &mut plot.x_range), (&mut plot.y_log, &mut plot.y_range)] {
            match range[0].is_some_and(|low| low <= 0.0) && *is_log {
                true if self.given.iter().any(|key| key == "log") => range[0] = None,
                true => *is_log = false,
                false => {}
            }
        }
    }
}
