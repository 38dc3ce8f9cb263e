//! Lays out a chart: its legend, its grid of panels and their axes.

use super::{
    axis::{Axis, Frame},
    font::Font,
    marks,
    page::{Key, MAX_PANELS, Medium, Page, Picture, evenly_across, panel_titles, panels_across},
    palette::{INK, SOFT_INK, Symbol},
    scene::{Anchor, Rect, Scene},
    series::{Chart, Panel, Series},
};
use crate::{
    Result, Table,
    analysis::findings::{Heading, Plot, PlotKind},
    report::join,
    table::{Estimate, number::brief},
    text::count,
};

const GUTTER: f64 = 16.0;

pub fn picture(heading: &Heading, plot: &Plot, table: &Table, medium: Medium) -> Result<Picture> {
    let chart = Chart::new(heading, plot, table)?;
    let panels = &chart.panels[..chart.panels.len().min(MAX_PANELS)];
    let (across, width, height) = screen_grid(plot, panels);
    let mut page = Page::new(&heading.title, width, medium);
    let (width, margin) = (page.scene.width, page.margin);
    let (across, height) = match medium {
        Medium::Screen => (across, height),
        Medium::Print(_) => printed_grid(heading, plot, &chart, panels, width),
    };
    page.legend(keys(heading, plot, &chart, &page.scene));

    let y_label = match (&plot.y_label, plot.y.as_slice()) {
        (Some(label), _) => label.clone(),
        (None, [only]) => heading.column_label(only),
        (None, _) if plot.series.is_some() => String::new(),
        (None, names) => join(names.iter().map(|name| heading.column_label(name)), ", "),
    };
    let rows = panels.len().div_ceil(across);
    let y_label = match medium {
        Medium::Screen => Font::LABEL.wrap(&y_label, height * rows as f64 + 30.0, 2),
        // In print it cannot use the space of a title, and a further page may have only one row.
        Medium::Print(_) => Font::LABEL.wrap_evenly(&y_label, height * rows.min(2) as f64 + 10.0, 4),
    };
    let left = margin + y_label.len() as f64 * Font::LABEL.line_height();
    let y_axes: Vec<Axis> = panels.iter().map(|panel| y_axis(plot, panel, panels, height)).collect();
    let indent = y_axes.iter().map(Axis::label_width).fold(0.0, f64::max).ceil() + 12.0;
    // Panels that share their y range share its labels too.
    let inner_indent = if plot.shared_y { 0.0 } else { indent };
    let length =
        (width - margin - left - indent - (across - 1) as f64 * (inner_indent + GUTTER)) / across as f64;
    let length = length.floor();

    let x_label = plot.x_label.clone().unwrap_or_else(|| heading.column_label(&plot.x));
    let x_label = Font::LABEL.wrap(&x_label, width - margin - left - indent, 2);
    let x_label_height = x_label.len() as f64 * Font::LABEL.line_height();
    // `middles` has the middle of each row of the page.
    let label_axes = |page: &mut Page, middles: Vec<f64>| {
        let reach = Font::LABEL.widest(&y_label) / 2.0;
        let middle = middles[0].midpoint(middles[middles.len() - 1]).max(reach);
        for (number, line) in y_label.iter().enumerate() {
            let x = margin + 4.0 + number as f64 * Font::LABEL.line_height();
            page.scene.text(line, (x, middle), Anchor::UprightMiddle, Font::LABEL, INK);
        }
        let centre = (left + indent).midpoint(width - margin);
        page.scene.lines(&x_label, (centre, page.top - 8.0), Anchor::Middle, Font::LABEL, INK);
        page.top = (page.top + x_label_height - 8.0).max(middle + reach);
    };

    let mut middles = Vec::new();
    for (row, y_axes) in panels.chunks(across).zip(y_axes.chunks(across)) {
        let (titles, title_height) = panel_titles(row.iter().map(|panel| panel.title.as_str()), length);
        let x_axes: Vec<Axis> =
            row.iter().map(|panel| x_axis(heading, plot, &chart, panel, length)).collect();
        let label_height = x_axes.iter().map(|x| x.label_height(length)).fold(0.0, f64::max);
        let row_height = title_height + height + label_height + 10.0;
        if page.is_too_full_for(row_height + x_label_height) {
            label_axes(&mut page, std::mem::take(&mut middles));
            page.turn();
        }
        for (column, ((panel, x), y)) in row.iter().zip(x_axes).zip(y_axes).enumerate() {
            let start = left + indent + column as f64 * (length + inner_indent + GUTTER);
            let area = Rect::new(start, page.top + title_height, length, height);
            let mut frame = Frame { area, x, y: y.clone() };
            if plot.shared_y && column > 0 {
                frame.y.ticks.iter_mut().for_each(|(_, label)| label.clear());
            }
            page.scene.lines(&titles[column], (area.centre().0, page.top), Anchor::Middle, Font::PANEL, INK);
            draw_panel(&mut page.scene, &frame, plot, panel);
        }
        middles.push(page.top + title_height + height / 2.0);
        page.top += row_height;
    }
    label_axes(&mut page, middles);
    let beyond = |(panel, y): (&Panel, &Axis)| panel.values().filter(|&value| !y.contains(value)).count();
    add_notes(&mut page, plot, &chart, panels.iter().zip(&y_axes).map(beyond).sum());
    Ok(page.finish(table.basis()))
}

fn most_categories(panels: &[Panel]) -> usize {
    panels.iter().map(|panel| panel.categories.len()).max().unwrap_or(0)
}

/// The panels in a row, the width of the figure and the height of a panel.
fn screen_grid(plot: &Plot, panels: &[Panel]) -> (usize, f64, f64) {
    let categories = most_categories(panels);
    let across = match panels.len() {
        // Main effects are compared along one row, and many categories need a row to themselves.
        4..=7 if plot.shared_y && (1..=4).contains(&categories) => panels.len(),
        _ if categories > 16 => 1,
        panels => panels_across(panels),
    };
    let (width, height) = match (across, panels.len()) {
        (1, 1) => (if categories > 24 { 920.0 } else { 720.0 }, 330.0),
        (1, _) => (920.0, 200.0),
        (2, 2) => (880.0, 280.0),
        (2, _) => (880.0, 230.0),
        _ => (960.0, 200.0),
    };
    (across, width, height)
}

/// The panels in a row of a figure that is `width` wide, and their height.
fn printed_grid(heading: &Heading, plot: &Plot, chart: &Chart, panels: &[Panel], width: f64) -> (usize, f64) {
    // About what the labels of a y axis take.
    let indent = if plot.shared_y { 0.0 } else { 36.0 };
    let length = |across: usize| (width - 70.0 + indent + GUTTER) / across as f64 - indent - GUTTER;
    let shortest = match panels.len() {
        _ if plot.shared_y && chart.has_categories => 80.0,
        // Many panels get smaller only where the page is too narrow for two.
        4.. if length(2) < 170.0 => 120.0,
        _ => 170.0,
    };
    let choices = || (2..=panels.len().min(7)).rev().filter(|&across| length(across) >= shortest);
    let has_level_labels = |&across: &usize| {
        let length = length(across);
        panels.iter().all(|panel| x_axis(heading, plot, chart, panel, length).level_labels(length).is_some())
    };
    // With many panels, upright labels are better than one panel in each row, which would fill pages.
    let has_room_upright = |&across: &usize| {
        panels.len() > 4 && length(across) >= Font::TICK.line_height() * most_categories(panels) as f64
    };
    let most = choices().find(has_level_labels).or_else(|| choices().find(has_room_upright));
    let across = evenly_across(panels.len(), most.unwrap_or(1));
    let tallest = match panels.len().div_ceil(across) {
        1 => 290.0,
        2 => 170.0,
        _ => 130.0,
    };
    let shape = if panels.len() == 1 { 0.76 } else { 0.62 };
    (across, (shape * length(across)).clamp(105.0, tallest).round())
}

fn draw_panel(scene: &mut Scene, frame: &Frame, plot: &Plot, panel: &Panel) {
    frame.draw(scene);
    marks::draw(scene, frame, plot, panel);
    if panel.ys().next().is_none() {
        scene.text("nothing to draw", frame.area.centre(), Anchor::Middle, Font::LABEL, SOFT_INK);
    }
}

fn y_axis(plot: &Plot, panel: &Panel, panels: &[Panel], length: f64) -> Axis {
    let sources = if plot.shared_y { panels } else { std::slice::from_ref(panel) };
    let values = || sources.iter().flat_map(Panel::ys);
    let [low, high] = plot.y_range;
    let in_range = values().map(|value| value.clamp(low.unwrap_or(f64::MIN), high.unwrap_or(f64::MAX)));
    let axis = Axis::spanning(in_range, plot.y_log, plot.kind == PlotKind::Bars).with_ends(plot.y_range);
    if values().next().is_none() {
        return axis;
    }
    axis.with_ticks(length, false, values().all(|value| value.fract() == 0.0))
}

fn x_axis(heading: &Heading, plot: &Plot, chart: &Chart, panel: &Panel, length: f64) -> Axis {
    if chart.has_categories {
        let names: Vec<String> = panel.categories.iter().map(|value| heading.value_label(value)).collect();
        return Axis::categories(&names);
    }
    let xs = panel.xs();
    let axis = Axis::spanning(xs.iter().copied(), plot.x_log, false).with_ends(plot.x_range);
    let is_whole = xs.iter().all(|x| x.fract() == 0.0);
    let are_shown = xs.iter().all(|&x| axis.contains(x) && (x > 0.0 || !plot.x_log));
    let ticked = are_shown.then(|| axis.with_ticks_at(&xs, length));
    ticked.flatten().unwrap_or_else(|| axis.with_ticks(length, true, is_whole))
}

fn keys(heading: &Heading, plot: &Plot, chart: &Chart, scene: &Scene) -> Vec<Key> {
    let has_published = chart.all_series().any(|series| !series.published.is_empty());
    let is_named = plot.series.is_some() || plot.y.len() > 1;
    // The axis already names series that are its categories.
    let is_needed = (is_named && plot.series.as_ref() != Some(&plot.x)) || has_published;
    let series_key = |(number, name): (usize, &String)| {
        let look = marks::look(scene, plot, number);
        let text = if is_named { name.clone() } else { heading.column_label("measured") };
        let symbol = Some((look.symbol, look.colour));
        match plot.kind {
            PlotKind::Lines | PlotKind::Steps => {
                Key { text, symbol, line: Some(marks::pen(look)), ..Key::default() }
            }
            PlotKind::Points => Key { text, symbol, ..Key::default() },
            PlotKind::Bars | PlotKind::Boxes => {
                Key { text, block: Some(look.colour), hatching: look.hatching, ..Key::default() }
            }
        }
    };
    let mut keys: Vec<Key> = chart.names.iter().enumerate().filter(|_| is_needed).map(series_key).collect();
    if has_published {
        let label = match &plot.published[..] {
            [only] => heading.labels.get(only),
            _ => None,
        };
        let text = label.cloned().unwrap_or_else(|| heading.column_label("published"));
        keys.push(Key { text, symbol: Some((Symbol::Diamond, INK)), ..Key::default() });
    }
    for (column, name) in plot.reference.iter().enumerate() {
        if chart.panels.iter().flat_map(|panel| &panel.references).any(|line| line.column == column) {
            let line = Some(marks::reference_pen(column));
            keys.push(Key { text: heading.column_label(name), line, ..Key::default() });
        }
    }
    keys
}

fn add_notes(page: &mut Page, plot: &Plot, chart: &Chart, beyond_range: usize) {
    let drawn = || chart.all_series().flat_map(Series::drawn);
    if plot.kind == PlotKind::Boxes {
        page.note(
            "Boxes show the quartiles and the median; whiskers reach the last value within 1.5 box heights.",
        );
        if plot.y_log && drawn().any(|(_, y)| y.value <= 0.0) {
            page.note("Values of 0 or less count in the boxes, and lie at the foot of the logarithmic axis.");
        }
    } else if drawn().any(|(_, y)| y.high > y.low) {
        let has_bands = matches!(plot.kind, PlotKind::Lines | PlotKind::Steps) && !chart.has_categories;
        page.note(match plot.quantiles {
            Some(shares) => {
                let [low, high] = shares.map(|share| brief(100.0 * share));
                format!(
                    "Lines show medians, and bands reach from the {low}% to the {high}% quantile of the runs."
                )
            }
            None => format!("{} show 95% intervals.", if has_bands { "Bands" } else { "Whiskers" }),
        });
        if plot.y_log && drawn().any(|(_, y)| y.low <= 0.0) {
            page.note("An interval that reaches 0 runs to the foot of the logarithmic axis.");
        } else if chart.is_cut_at_zero {
            page.note("Intervals are cut at 0, since no run has a negative value.");
        }
    }
    let is_at_foot = |(x, y): (f64, Estimate)| (plot.x_log && x <= 0.0) || (plot.y_log && y.value <= 0.0);
    if plot.kind != PlotKind::Boxes && !chart.has_categories && drawn().any(is_at_foot) {
        page.note("A gap of 0 lies at the start of the logarithmic axis.");
    }
    if beyond_range > 0 {
        page.note(format!("Beyond the range of the y axis: {}.", count(beyond_range, "value")));
    }
    if chart.failed > 0 {
        page.note(format!("Not drawn: {} resting on failed runs.", count(chart.failed, "value")));
    }
    if chart.not_positive > 0 {
        let values = count(chart.not_positive, "value");
        page.note(format!("Not drawn on the logarithmic axis: {values} of zero or less."));
    }
    page.note_panels(chart.panels.len());
}
