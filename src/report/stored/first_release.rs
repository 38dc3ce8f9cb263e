//! The adapter for folders of release 0.1.0. They hold the numbers of a figure, but not how it was drawn.
//!
//! A spec's own figure is drawn as the spec says. Those of the harness are known by their names.

use std::collections::HashSet;

use super::{Stored, field};
use crate::{
    Marker, Result, Stroke, Table, Tone, Value,
    analysis::findings::{Content, Figure, Plot, PlotKind},
    report::{
        index::StoredFigure,
        plot::DRAWING_COLUMNS,
        recipe::{Form, Panel, Recipe, Style},
        sorted,
    },
    spec::outputs::{FigureContent, Outputs},
    study::store::StoredStudy,
    table::number::decimals_of,
};

const GAP: &str = "gap to the best known value (%)";

/// The positions of the readings that only change the seed. Their default labels tell them.
pub fn seeds(readings: &[String]) -> Vec<usize> {
    let is_seed =
        |&at: &usize| readings[at].strip_prefix("seed: ").is_some_and(|seed| seed.parse::<u64>().is_ok());
    (1..readings.len()).filter(is_seed).collect()
}

/// `None` if the folder does not tell enough.
pub fn figure(stored: &Stored, listed: &StoredFigure, study: &StoredStudy) -> Result<Option<Figure>> {
    let (columns, intervals) = header(stored, &listed.numbers)?;
    let table = stored.numbers(listed, &columns, &intervals)?;
    let Outputs { labels, mut figures, .. } = Outputs::of(&study.setup.spec);
    let (own, mut listed) = (figures.swap_remove(&listed.name), StoredFigure { labels, ..listed.clone() });
    listed.labels.extend(own.iter().flat_map(|own| own.heading.labels.clone()));

    let plot = match own.map(|own| own.content.value) {
        _ if columns == DRAWING_COLUMNS => {
            return stored.drawn(&listed, &Recipe::Drawings(panels(&table))).map(Some);
        }
        None if listed.name == "compare_ranks" => return stored.drawn(&listed, &Recipe::Ranks).map(Some),
        Some(FigureContent::Plot(_, plot)) => Some(with_newcomers(plot, &table, study)),
        Some(FigureContent::Anytime(_, plot)) => Some(anytime(plot, &table)),
        _ => built_in(&listed.name, &table, stored),
    };
    let Some(plot) = plot.filter(|plot| suits(plot, &table)) else { return Ok(None) };
    stored.drawn(&listed, &Recipe::of(&Content::Plot(plot.into(), table))).map(Some)
}

/// The columns of a CSV file, and those of them that have intervals.
fn header(stored: &Stored, file: &str) -> Result<(Vec<String>, Vec<String>)> {
    let names: Vec<String> = stored.records(file)?.0.iter().map(String::from).collect();
    let (mut columns, mut intervals, mut rest) = (Vec::new(), Vec::new(), names.as_slice());
    while let Some((name, after)) = rest.split_first().filter(|_| rest != ["basis"]) {
        let ends = after.strip_prefix(&[format!("{name}_low"), format!("{name}_high")][..]);
        intervals.extend(ends.map(|_| name.clone()));
        columns.push(name.clone());
        rest = ends.unwrap_or(after);
    }
    Ok((columns, intervals))
}

/// Whether the table has the plot's columns, and no line would have to pass through two values at once.
fn suits(plot: &Plot, table: &Table) -> bool {
    let keys: Vec<&String> = [&plot.x].into_iter().chain(&plot.series).chain(&plot.panels).collect();
    let has_values =
        plot.y.iter().chain(&plot.published).chain(&plot.reference).all(|name| table.find(name).is_some());
    let is_single = |rows: &Vec<usize>| {
        let values = |y: &String| {
            rows.iter().filter(|&&row| !field(table, &table.rows[row].cells, y).is_missing()).count()
        };
        plot.y.iter().all(|y| values(y) <= 1)
    };
    let may_repeat = matches!(plot.kind, PlotKind::Boxes | PlotKind::Points | PlotKind::Steps);
    table
        .positions(&keys)
        .is_ok_and(|keys| has_values && (may_repeat || table.groups(&keys).values().all(is_single)))
}

/// The first of these columns whose values differ.
fn varying(table: &Table, names: &[&str]) -> Option<String> {
    let varies = |name: &&&str| table.find(name).is_some_and(|column| table.groups(&[column]).len() > 1);
    names.iter().find(varies).map(|name| name.to_string())
}

/// A comparison gave each newcomer that a chart has no place for a column or a panel of its own.
fn with_newcomers(mut plot: Plot, table: &Table, study: &StoredStudy) -> Plot {
    if study.tallies.iter().all(|tally| tally.compared_as.is_none()) {
        return plot;
    }
    let own = plot.y.clone();
    let labels = study.study.cells.iter().map(|cell| &cell.algorithm);
    let names =
        labels.flat_map(|label| own.iter().map(move |y| format!("{y}_{label}")).chain([label.to_string()]));
    let names: HashSet<String> = names.filter(|name| !own.contains(name)).collect();
    let is_added = |name: &&String| names.contains(*name);
    let is_empty = |cells: &[Value], name: &str| field(table, cells, name).is_missing();
    // Only the rows that were added for a newcomer have a value in its column.
    let is_apart =
        |name: &&String| table.rows().all(|cells| is_empty(cells, name) || is_empty(cells, &own[0]));
    plot.y.extend(table.columns.iter().filter(is_added).filter(is_apart).cloned());
    if !suits(&plot, table) && plot.panels.is_none() {
        plot.panels = varying(table, &["computed_with", "algorithm"]);
    }
    plot
}

fn anytime(mut plot: Plot, table: &Table) -> Plot {
    plot.y.extend(plot.y.is_empty().then(|| "best".into()));
    plot.reference.extend(plot.reference.is_empty().then(|| "best_known".into()));
    let algorithm = table.find("algorithm").map(|_| "algorithm".into());
    Plot {
        x: "work".into(),
        x_log: true,
        y_label: plot.y_label.or((plot.y == ["best"]).then(|| "best objective".into())),
        panels: plot.panels.or(varying(table, &["case", "instance"])),
        series: plot.series.or(varying(table, &["method"])).or(algorithm),
        ..plot
    }
}

fn built_in(name: &str, table: &Table, stored: &Stored) -> Option<Plot> {
    let plot = |kind, x: &str, y: &str, x_label: Option<&str>, y_label: &str| Plot {
        kind,
        x: x.into(),
        y: vec![y.into()],
        series: Some("algorithm".into()),
        panels: varying(table, &["case", "instance"]),
        x_label: x_label.map(String::from),
        y_label: Some(y_label.into()),
        ..Plot::default()
    };
    Some(match name {
        "compare_boxes" => {
            let boxes = plot(PlotKind::Boxes, "algorithm", "gap", Some(""), GAP);
            // With many instances, each gave one value to a single panel.
            Plot { panels: boxes.panels.clone().filter(|_| table.groups(&[0]).len() <= 9), ..boxes }
        }
        "compare_profiles" => plot(PlotKind::Steps, "gap", "percent", Some(GAP), "runs within that gap (%)"),
        "compare_anytime" => {
            let work = stored.index.tables.iter().find(|table| table.heading.name == "compare_algorithms");
            let work = work.map(|table| table.heading.column_label("work"));
            Plot { x_log: true, ..plot(PlotKind::Lines, "work", "gap", work.as_deref(), GAP) }
        }
        "taguchi_effects" => Plot {
            series: varying(table, &["block", "instance", "algorithm"]),
            panels: Some("factor".into()),
            x_categories: true,
            shared_y: true,
            ..plot(PlotKind::Lines, "value", "mean_sn", Some("level"), "mean S/N (dB)")
        },
        "summary" => {
            let methods = varying(table, &["method"]).unwrap_or("algorithm".into());
            let is_swept =
                |name: &&String| table.rows().any(|cells| field(table, cells, name).as_number().is_some());
            let identity =
                table.columns.iter().take_while(|name| !["runs", "replicate"].contains(&name.as_str()));
            let swept: Vec<&str> = identity.filter(is_swept).map(String::as_str).collect();
            let has_runs = table.find("objective").is_some();
            let (kind, x, series) = match varying(table, &swept) {
                _ if has_runs => (PlotKind::Boxes, methods, None),
                Some(x) => (PlotKind::Lines, x, Some(methods)),
                None => (PlotKind::Points, methods, None),
            };
            let (y, y_label) = if has_runs { ("objective", "objective") } else { ("mean", "mean objective") };
            Plot { series, ..plot(kind, &x, y, None, y_label) }
        }
        _ => return None,
    })
}

/// The markers and colours of a drawing are lost, so each entry of its legend gets new ones.
fn panels(table: &Table) -> Vec<Panel> {
    let rows: Vec<&[Value]> = table.rows().collect();
    // For each shape, the commonest entry of the legend gets the plainest style.
    let groups = table.groups(&[1, 2]);
    let legends = sorted(groups.keys(), |&key| std::cmp::Reverse(groups[key].len()));
    let mut panels = Vec::new();
    for panel in rows.chunk_by(|a, b| a[0] == b[0]) {
        let points: HashSet<&[Value]> =
            panel.iter().filter(|cells| cells[2] == "point".into()).map(|cells| &cells[4..6]).collect();
        let mut layers = Vec::new();
        for layer in panel.chunk_by(|a, b| a[1..3] == b[1..3]) {
            let of_its_shape = legends.iter().filter(|key| key[1] == layer[0][2]);
            let number = of_its_shape.take_while(|key| key[0] != layer[0][1]).count();
            let (tone, form) = match layer[0][2].as_text() {
                Some("segment") => (Tone::Series(number), Form::Segments(Stroke::Solid)),
                Some("point") => {
                    let tone = [Tone::Primary, Tone::Accent, Tone::Muted, Tone::Series(2)][number % 4];
                    (tone, Form::Points([Marker::Dot, Marker::Square, Marker::Cross][number % 3]))
                }
                _ if layer.iter().all(|cells| points.contains(&cells[4..6])) => (Tone::Muted, Form::Labels),
                _ => (Tone::Muted, Form::Notes),
            };
            layers.push(Style { tone, form, rows: layer.len() });
        }
        // Real coordinates have few decimals, and those of a computed layout have many.
        let mut coordinates = points.iter().copied().flatten().filter_map(Value::as_number);
        let axes = coordinates.all(|number| decimals_of(number) <= 6);
        panels.push(Panel { title: panel[0][0].to_string(), axes, layers });
    }
    panels
}
