//! What a spec says about how its results are shown.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::choice;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Paper {
    pub id: String,
    pub title: String,
    pub citation: String,
}

/// What a table or figure is called. `name` is safe as a file name; the rest is users' text.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Heading {
    pub name: String,
    pub title: String,
    pub caption: String,
    /// Texts for people, by column name or by cell value.
    pub labels: IndexMap<String, String>,
}

choice! {
    #[derive(Default)]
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
#[derive(Debug, Clone, Default)]
pub struct Plot {
    pub kind: PlotKind,
    pub x: String,
    /// Several are series, or panels if `series` is given.
    pub y: Vec<String>,
    pub series: Option<String>,
    pub panels: Option<String>,
    /// Drawn as markers: none, or one for each of `y`.
    pub published: Vec<String>,
    /// Drawn as a horizontal line in each panel.
    pub reference: Option<String>,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub x_log: bool,
    pub y_log: bool,
    /// Treats `x` as categories, in order of appearance, even if it holds numbers.
    pub x_categories: bool,
    /// Gives all panels one y range.
    pub shared_y: bool,
}
