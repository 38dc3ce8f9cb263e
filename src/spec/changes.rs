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
/// An entry that names its source, says what it draws or groups its rows is no change, whatever its name.
pub fn split<T>(
    map: &Node,
    names: &[&str],
    changes: &mut IndexMap<String, Change>,
    own: fn(&str, &Node) -> Result<T>,
) -> Result<IndexMap<String, T>> {
    let mut rest = IndexMap::new();
    for (name, node) in map.map()? {
        if names.contains(&name.as_str()) && ["from", "kind", "x"].iter().all(|key| node.get(key).is_none()) {
            let change = Change::read(name, node)?;
            if !change.query().steps.iter().any(|step| matches!(step.value, Step::Group { .. })) {
                changes.insert(name.clone(), change);
                continue;
            }
        }
        rest.insert(name.clone(), own(name, node)?);
    }
    Ok(rest)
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
            given: node.map()?.keys().filter(|key| fields.get(key).is_some()).cloned().collect(),
        })
    }

    pub fn query(&self) -> &Query {
        &self.table.query
    }

    pub fn apply_to_heading(&self, heading: &mut Heading) {
        let own = self.table.heading.clone();
        heading.labels.extend(own.labels);
        if self.gives("title") {
            heading.title = own.title;
        }
        if self.gives("caption") {
            heading.caption = own.caption;
        }
    }

    fn gives(&self, key: &str) -> bool {
        self.given.iter().any(|given| given == key)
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
                true if self.gives("log") => range[0] = None,
                true => *is_log = false,
                false => {}
            }
        }
    }
}
