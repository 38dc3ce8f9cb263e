//! What a spec says about how its results are shown.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::{
    Value, choice,
    table::{history::Layout, number},
    text::plain,
};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Paper {
    pub id: String,
    pub title: String,
    pub citation: String,
    /// Its problem and its method, for a reader who has not seen it.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub about: String,
    /// What became of it, in the words of the specs' author.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub summary: String,
    /// By the label of a reading, why the paper may be read in that way.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub open_choices: IndexMap<String, String>,
}

/// What a table or figure is called. `name` is safe as a file name; the rest is users' text.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Heading {
    pub name: String,
    pub title: String,
    pub caption: String,
    /// Texts for people, by column name or by cell value.
    pub labels: IndexMap<String, String>,
    #[serde(default, skip_serializing_if = "Layout::is_plain")]
    pub layout: Layout,
    /// Whether its numbers rest on a clock, so that a rerun need not repeat them.
    #[serde(skip)]
    pub clocked: bool,
}

impl Heading {
    /// Takes from `labels` those that it does not have itself.
    pub fn fall_back_on(&mut self, labels: &IndexMap<String, String>) {
        for (name, text) in labels {
            self.labels.entry(name.clone()).or_insert_with(|| text.clone());
        }
    }

    /// A column's label, or else its name as words: `gap_percent` reads "gap %".
    pub fn column_label(&self, name: &str) -> String {
        let spelled = || match name.strip_suffix("_percent") {
            Some(stem) => stem.replace('_', " ") + " %",
            None => name.replace('_', " "),
        };
        plain(&self.labels.get(name).cloned().unwrap_or_else(spelled))
    }

    /// A cell's label, or else the cell itself.
    pub fn value_label(&self, value: &Value) -> String {
        let text = value.as_number().map_or_else(|| value.to_string(), number::full);
        plain(self.labels.get(&text).unwrap_or(&text))
    }

    /// The same, but a bare number or boolean gets the name of its column: it says little without.
    pub fn cell_label(&self, column: &str, value: &Value) -> String {
        let (column, label) = (self.column_label(column), self.value_label(value));
        match value {
            Value::Missing => format!("no {column}"),
            _ if value.as_text().is_some() || self.labels.contains_key(&value.to_string()) => label,
            _ => format!("{column} = {label}"),
        }
    }

    /// Has these names of columns or parameters read as words where they appear as values too.
    pub fn spell_out<'a>(&mut self, names: impl IntoIterator<Item = &'a String>) {
        for name in names {
            self.labels.insert(name.clone(), self.column_label(name));
        }
    }
}

choice! {
    #[derive(Default, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub enum PlotKind {
        #[default]
        Lines = "lines",
        Steps = "steps",
        Points = "points",
        Bars = "bars",
        Boxes = "boxes",
    }
}

/// How a table's columns map to a chart. Every column named here exists in the table.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Plot {
    pub kind: PlotKind,
    pub x: String,
    /// Several are series, or panels if `series` is given.
    pub y: Vec<String>,
    pub series: Option<String>,
    pub panels: Option<String>,
    /// Drawn as markers: none, or one for each of `y`.
    pub published: Vec<String>,
    /// Drawn as horizontal lines in each panel.
    pub reference: Vec<String>,
    /// Those of `y` that cannot be negative, so their intervals are cut at zero.
    pub non_negative: Vec<String>,
    /// The lower and upper end of the y axis, where the data does not decide them.
    pub y_range: [Option<f64>; 2],
    #[serde(skip_serializing_if = "is_open")]
    pub x_range: [Option<f64>; 2],
    /// If the line is a median, the two quantiles that its band shows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantiles: Option<[f64; 2]>,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub x_log: bool,
    pub y_log: bool,
    /// Treats `x` as categories, in order of appearance, even if it holds numbers.
    pub x_categories: bool,
    /// Gives all panels one y range.
    pub shared_y: bool,
}

fn is_open(range: &[Option<f64>; 2]) -> bool {
    *range == [None; 2]
}

impl Plot {
    /// A gap of 0 is the best result, so a logarithmic axis shows it at its foot rather than dropping it.
    pub fn has_zero_at_foot(&self, column: &str) -> bool {
        column == "gap" && self.non_negative.iter().any(|name| name == column)
    }
}
