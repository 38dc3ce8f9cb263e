//! How a figure is drawn from its CSV file. `index.json` stores this, so that it can be drawn again.

use serde::{Deserialize, Serialize};

use super::{
    csv,
    index::{self, StoredFigure},
    plot::{DRAWING_COLUMNS, RANK_COLUMNS},
    stored::Stored,
};
use crate::{
    Drawing, Marker, Result, Stroke, Table, Tone, Value,
    analysis::findings::{Content, Figure, Heading, Plot},
    model::drawing::{Layer, Shape},
};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Recipe {
    Chart {
        plot: Box<Plot>,
        columns: Vec<String>,
        /// The columns that take three fields of the CSV.
        intervals: Vec<String>,
        /// The columns that hold only text, which may look like numbers.
        texts: Vec<String>,
    },
    Drawings(Vec<Panel>),
    Ranks,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Panel {
    pub title: String,
    pub axes: bool,
    pub layers: Vec<Style>,
}

/// One layer of a drawing, which takes the next `rows` of the CSV.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Style {
    #[serde(with = "StoredTone")]
    pub tone: Tone,
    pub form: Form,
    pub rows: usize,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Form {
    Points(#[serde(with = "StoredMarker")] Marker),
    Segments(#[serde(with = "StoredStroke")] Stroke),
    Notes,
    Labels,
}

// These copies for serde keep the stored names out of the public API.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Tone", rename_all = "lowercase")]
enum StoredTone {
    Muted,
    Primary,
    Accent,
    Series(usize),
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Marker", rename_all = "lowercase")]
enum StoredMarker {
    Dot,
    Node,
    Square,
    Cross,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Stroke", rename_all = "lowercase")]
enum StoredStroke {
    Solid,
    Dashed,
    Arrow,
}

impl Recipe {
    pub fn of(content: &Content) -> Self {
        match content {
            Content::Plot(plot, table) => {
                let is_text = |&column: &usize| {
                    table.rows().all(|cells| matches!(cells[column], Value::Text(_) | Value::Missing))
                };
                let keys = [&plot.x].into_iter().chain(&plot.series).chain(&plot.panels);
                let texts: Vec<usize> = keys.filter_map(|name| table.find(name)).filter(is_text).collect();
                Self::Chart {
                    plot: plot.clone(),
                    columns: table.columns.clone(),
                    intervals: csv::interval_names(table),
                    texts: table.names(&texts),
                }
            }
            Content::Drawings(drawings, _) => Self::Drawings(drawings.iter().map(Panel::of).collect()),
            Content::Ranks { .. } => Self::Ranks,
        }
    }
}

impl Panel {
    fn of(drawing: &Drawing) -> Self {
        let style = |layer: &Layer| {
            let (form, rows) = match &layer.shape {
                Shape::Points(marker, points) => (Form::Points(*marker), points.len()),
                Shape::Segments(stroke, ends) => (Form::Segments(*stroke), ends.len()),
                Shape::Notes(notes) => (Form::Notes, notes.len()),
                Shape::Labels(labels) => (Form::Labels, labels.len()),
            };
            Style { tone: layer.tone, form, rows }
        };
        let layers = drawing.layers.iter().map(style).filter(|style| style.rows > 0).collect();
        Self { title: drawing.title.clone(), axes: drawing.axes, layers }
    }
}

impl Stored {
    /// The figure that `recipe` makes of the stored numbers.
    pub(super) fn drawn(&self, stored: &StoredFigure, recipe: &Recipe) -> Result<Figure> {
        let damaged = || self.damaged(&stored.numbers, format!("it does not suit what {} says", index::FILE));
        let content = match recipe {
            Recipe::Chart { plot, columns, intervals, texts } => {
                let mut table = self.numbers(stored, columns, intervals)?;
                for row in &mut table.rows {
                    for (cell, name) in row.cells.iter_mut().zip(columns) {
                        *cell = match cell.as_text().map(str::parse::<bool>) {
                            _ if texts.contains(name) && !cell.is_missing() => cell.to_string().into(),
                            Some(Ok(flag)) => flag.into(),
                            _ => continue,
                        };
                    }
                }
                Content::Plot(plot.clone(), table)
            }
            Recipe::Drawings(panels) => {
                let table = self.numbers(stored, &DRAWING_COLUMNS.map(String::from), &[])?;
                Content::Drawings(drawings(panels, &table).ok_or_else(damaged)?, table.basis())
            }
            Recipe::Ranks => {
                ranks(&self.numbers(stored, &RANK_COLUMNS.map(String::from), &[])?).ok_or_else(damaged)?
            }
        };
        let StoredFigure { name, title, caption, labels, .. } = stored.clone();
        Ok(Figure { heading: Heading { name, title, caption, labels, ..Heading::default() }, content })
    }
}

fn drawings(panels: &[Panel], table: &Table) -> Option<Vec<Drawing>> {
    let all: Vec<&[Value]> = table.rows().collect();
    let mut rest = all.as_slice();
    let point = |cells: &[Value]| [0, 1].map(|axis| cells[axis].as_number().unwrap_or(f64::NAN)).into();
    let ends = |cells: &&[Value]| (point(&cells[4..]), point(&cells[6..]));
    let mut layer = |style: &Style| {
        let rows = rest.split_off(..style.rows)?;
        let labelled = || rows.iter().map(|cells| (point(&cells[4..]), cells[3].to_string())).collect();
        let shape = match style.form {
            Form::Points(marker) => Shape::Points(marker, labelled()),
            Form::Segments(stroke) => Shape::Segments(stroke, rows.iter().map(ends).collect()),
            Form::Notes => Shape::Notes(labelled()),
            Form::Labels => Shape::Labels(labelled()),
        };
        Some(Layer { legend: rows.first()?[1].to_string(), tone: style.tone, shape })
    };
    let drawing = |panel: &Panel| {
        let layers = panel.layers.iter().map(&mut layer).collect::<Option<_>>()?;
        Some(Drawing { title: panel.title.clone(), axes: panel.axes, layers })
    };
    let drawings = panels.iter().map(drawing).collect::<Option<_>>()?;
    rest.is_empty().then_some(drawings)
}

fn ranks(table: &Table) -> Option<Content> {
    let rank = |cells: &[Value]| Some((cells[0].to_string(), cells[1].as_number()?));
    let ranks = table.rows().map(rank).collect::<Option<_>>()?;
    let mut cliques = indexmap::IndexMap::new();
    for (position, cells) in table.rows().enumerate() {
        for group in cells[2].to_string().split_whitespace() {
            cliques.entry(group.to_string()).or_insert((position, position)).1 = position;
        }
    }
    let critical_difference = table.rows().next()?[3].as_number();
    Some(Content::Ranks { ranks, cliques: cliques.into_values().collect(), critical_difference })
}
