//! Maps, graphs and tours, at one scale in both directions.

use super::{
    axis::{Axis, Frame, extent},
    font::Font,
    page::{Key, MAX_PANELS, Medium, Page, Picture, evenly_across, panel_titles, panels_across},
    palette::{ACCENT, Colour, INK, Look, MUTED, SOFT_INK, Symbol, WHITE, faded, rgb},
    placement::{Obstacles, along, distance},
    scene::{Anchor, Pen, Point, Rect, Scene},
};
use crate::{
    Basis, Drawing, Marker, Stroke, Table, Tone, Value,
    analysis::findings::Heading,
    model::drawing::{Layer, Shape},
    text::plain,
};

/// With more points than this, their labels would bury the picture.
const MAX_LABELS: usize = 160;
/// Printed labels cannot shrink, so they need points that lie this far apart on average.
const MIN_PRINTED_SPACING: f64 = 22.0;
/// With more segments than this, a label finds no gap between them.
const MAX_AVOIDED_SEGMENTS: usize = 600;
/// With more points than this, links stay straight: too many would have to bend.
const MAX_POINTS_TO_BEND_AROUND: usize = 60;

/// The columns of [`numbers`].
pub const COLUMNS: [&str; 8] = ["panel", "layer", "shape", "label", "x", "y", "x_end", "y_end"];

pub fn picture(heading: &Heading, drawings: &[Drawing], basis: Basis, medium: Medium) -> Picture {
    let shown = &drawings[..drawings.len().min(MAX_PANELS)];
    let across = panels_across(shown.len());
    let mut page = Page::new(&heading.title, if across == 1 { 720.0 } else { 960.0 }, medium);
    let is_printed = page.scene.is_printed;
    let fitting = (page.scene.width / narrowest(shown)) as usize;
    let across = if is_printed { evenly_across(shown.len(), fitting) } else { across };
    let worded = |text: &str| heading.value_label(&text.into());
    let keys = keys(shown, is_printed).into_iter();
    page.legend(keys.map(|key| Key { text: worded(&key.text), ..key }).collect());
    let cell_width = (page.inner_width() + 16.0) / across as f64;
    let mut lacks_labels = false;
    for row in shown.chunks(across) {
        let titles: Vec<String> = row.iter().map(|drawing| worded(&drawing.title)).collect();
        let (titles, title_height) = panel_titles(titles.iter().map(String::as_str), cell_width - 16.0);
        let height = |drawing: &Drawing| {
            let area = frame(drawing, (0.0, title_height), cell_width - 16.0, is_printed).area;
            area.bottom + if drawing.axes { 32.0 } else { 6.0 }
        };
        let row_height = row.iter().map(height).fold(0.0, f64::max);
        if page.is_too_full_for(row_height) {
            page.turn();
        }
        for (column, drawing) in row.iter().enumerate() {
            let left = page.margin + column as f64 * cell_width;
            let frame = frame(drawing, (left, page.top + title_height), cell_width - 16.0, is_printed);
            let rightmost = left + cell_width - Font::PANEL.widest(&titles[column]) / 2.0 - 16.0;
            let centre = frame.area.centre().0.min(rightmost);
            page.scene.lines(&titles[column], (centre, page.top), Anchor::Middle, Font::PANEL, INK);
            if drawing.axes {
                frame.draw(&mut page.scene);
            }
            let painter = Painter::new(&mut page.scene, &frame, drawing);
            lacks_labels |= !painter.has_labels
                && markers(drawing).flat_map(|(_, points)| points).any(|(_, label)| !label.is_empty());
            painter.draw(drawing);
        }
        page.top += row_height;
    }
    if lacks_labels && is_printed {
        page.note("Most points have no label, for lack of room.");
    }
    page.note_panels(drawings.len());
    page.finish(basis)
}

/// The least width of a printed panel. A bare sketch needs less than a map or a graph with notes.
fn narrowest(drawings: &[Drawing]) -> f64 {
    let is_bare = |drawing: &Drawing| {
        let has_texts =
            drawing.layers.iter().any(|layer| matches!(layer.shape, Shape::Notes(_) | Shape::Labels(_)));
        !drawing.axes && !has_texts && markers(drawing).map(|(_, points)| points.len()).sum::<usize>() <= 12
    };
    if drawings.iter().all(is_bare) { 170.0 } else { 330.0 }
}

fn markers(drawing: &Drawing) -> impl Iterator<Item = (Marker, &Vec<(Point, String)>)> {
    drawing.layers.iter().filter_map(|layer| match &layer.shape {
        Shape::Points(marker, points) => Some((*marker, points)),
        _ => None,
    })
}

/// A row for each point, segment and note.
pub fn numbers(drawings: &[Drawing], basis: Basis) -> Table {
    let mut table = Table::new(COLUMNS);
    for drawing in drawings {
        for layer in &drawing.layers {
            let mut add = |shape: &str, label: &str, (x, y): Point, end: Option<Point>| {
                let texts = [&drawing.title, &layer.legend, shape, label].map(Value::from);
                let numbers = [Some(x), Some(y), end.map(|end| end.0), end.map(|end| end.1)].map(Value::from);
                table.push_on(basis, texts.into_iter().chain(numbers));
            };
            match &layer.shape {
                Shape::Points(_, points) => {
                    points.iter().for_each(|(at, label)| add("point", label, *at, None))
                }
                Shape::Segments(_, ends) => {
                    ends.iter().for_each(|(from, to)| add("segment", "", *from, Some(*to)))
                }
                Shape::Notes(notes) | Shape::Labels(notes) => {
                    notes.iter().for_each(|(at, text)| add("note", text, *at, None))
                }
            }
        }
    }
    table
}

fn positions(layer: &Layer) -> Vec<Point> {
    match &layer.shape {
        Shape::Points(_, points) | Shape::Notes(points) | Shape::Labels(points) => {
            points.iter().map(|(at, _)| *at).collect()
        }
        Shape::Segments(_, ends) => ends.iter().flat_map(|&(from, to)| [from, to]).collect(),
    }
}

fn is_finite((x, y): Point) -> bool {
    x.is_finite() && y.is_finite()
}

/// A frame `width` wide with its labels, and as tall as the drawing's shape asks.
fn frame(drawing: &Drawing, (left, top): Point, width: f64, is_printed: bool) -> Frame {
    let points: Vec<Point> = drawing.layers.iter().flat_map(positions).filter(|&at| is_finite(at)).collect();
    let span = |coordinate: fn(&Point) -> f64| {
        let (low, high) =
            extent(points.iter().map(|at| coordinate(at).clamp(-1e300, 1e300))).unwrap_or_default();
        (low.midpoint(high), (high - low).max(low.abs() * 1e-8))
    };
    let ((middle_x, span_x), (middle_y, span_y)) = (span(|at| at.0), span(|at| at.1));
    let has_outer_labels = drawing.layers.iter().any(|layer| matches!(layer.shape, Shape::Labels(_)));
    let padding = if has_outer_labels { 84.0 } else { 48.0 };
    let is_small_diagram = !drawing.axes && points.len() <= 100;
    let tallest = if is_small_diagram { width.min(460.0) } else { (width * 1.35).min(620.0) };
    // Two maps fit in one printed column, unless they are too tall or have too many notes for that size.
    let has_notes =
        drawing.layers.iter().any(|layer| matches!(&layer.shape, Shape::Notes(notes) if notes.len() > 15));
    let is_halved = width < 500.0 && !has_notes && (!drawing.axes || span_y < 1.1 * span_x);
    let tallest = if is_printed { tallest.min(if is_halved { 290.0 } else { 420.0 }) } else { tallest };
    let is_whole = points.iter().all(|(x, y)| x.fract() == 0.0 && y.fract() == 0.0);
    let fitted = |indent: f64| {
        let (most_width, most_height) = (width - indent, tallest);
        let per_point = (span_x / (most_width - padding)).max(span_y / (most_height - padding));
        let per_point = if per_point > 1e-290 { per_point } else { 0.01 };
        let length = (span_x / per_point + padding).max(most_width * 0.6).round();
        let height = (span_y / per_point + padding).max(most_height.min(width * 0.88) * 0.3).round();
        let axis = |middle: f64, length: f64, is_horizontal: bool| {
            let reach = per_point * length / 2.0;
            Axis::between(middle - reach, middle + reach).with_ticks(length, is_horizontal, is_whole)
        };
        let area = Rect::new(left + indent + (most_width - length) / 2.0, top, length, height);
        Frame { area, x: axis(middle_x, length, true), y: axis(middle_y, height, false) }
    };
    fitted(if drawing.axes { fitted(40.0).y.label_width().ceil() + 10.0 } else { 0.0 })
}

/// In print, the accent is much darker than the main content, so that the two differ in grey too.
fn colour(tone: Tone, is_printed: bool) -> Colour {
    match tone {
        Tone::Muted => MUTED,
        Tone::Primary if is_printed => rgb(0x2b86c5),
        Tone::Primary => Look::of_series(0).colour,
        Tone::Accent if is_printed => rgb(0x7d100c),
        Tone::Accent => ACCENT,
        Tone::Series(number) => Look::of_series(number).colour,
    }
}

fn text_colour(tone: Tone, is_printed: bool) -> Colour {
    if tone == Tone::Muted { SOFT_INK } else { colour(tone, is_printed) }
}

fn pen(tone: Tone, stroke: Stroke, scale: f64, is_printed: bool) -> Pen {
    let width = match tone {
        Tone::Muted => 1.1,
        Tone::Accent if is_printed => 2.4,
        _ => 1.7,
    };
    let dash = match tone {
        Tone::Series(number) if is_printed && stroke == Stroke::Dashed => {
            Look::of_printed_series(1 + number % 4).dash
        }
        Tone::Series(number) if is_printed => Look::of_printed_series(number).dash,
        _ => (stroke == Stroke::Dashed).then_some((5.0, 4.5)),
    };
    Pen { colour: colour(tone, is_printed), width: width * scale.max(0.25), dash }
}

fn symbol(marker: Marker) -> Symbol {
    match marker {
        Marker::Dot | Marker::Node => Symbol::Disc,
        Marker::Square => Symbol::Square,
        Marker::Cross => Symbol::Cross,
    }
}

fn keys(drawings: &[Drawing], is_printed: bool) -> Vec<Key> {
    let mut keys: Vec<Key> = Vec::new();
    for layer in drawings.iter().flat_map(|drawing| &drawing.layers) {
        let is_new = !layer.legend.is_empty() && keys.iter().all(|key| key.text != layer.legend);
        if !is_new || positions(layer).is_empty() {
            continue;
        }
        let mut key = Key { text: layer.legend.clone(), ..Key::default() };
        match layer.shape {
            Shape::Points(Marker::Node, _) if layer.tone == Tone::Muted => {
                key.symbol = Some((Symbol::Ring, SOFT_INK))
            }
            Shape::Points(marker, _) => key.symbol = Some((symbol(marker), colour(layer.tone, is_printed))),
            Shape::Segments(stroke, _) => key.line = Some(pen(layer.tone, stroke, 1.0, is_printed)),
            Shape::Notes(_) | Shape::Labels(_) => {}
        }
        keys.push(key);
    }
    keys
}

struct Painter<'a> {
    scene: &'a mut Scene,
    frame: &'a Frame,
    /// Marks shrink from 1 as the drawing gets crowded.
    scale: f64,
    has_labels: bool,
    bends_links: bool,
    obstacles: Obstacles,
}

impl<'a> Painter<'a> {
    fn new(scene: &'a mut Scene, frame: &'a Frame, drawing: &Drawing) -> Self {
        let count = markers(drawing).map(|(_, points)| points.len()).sum::<usize>();
        let busiest = drawing.layers.iter().map(|layer| positions(layer).len() / 4).fold(count, usize::max);
        let Rect { left, top, right, bottom } = frame.area;
        let spacing = ((right - left) * (bottom - top) / busiest.max(1) as f64).sqrt();
        let has_labels = count <= MAX_LABELS && (!scene.is_printed || spacing >= MIN_PRINTED_SPACING);
        let (scale, bends_links) = ((spacing / 45.0).clamp(0.12, 1.0), count <= MAX_POINTS_TO_BEND_AROUND);
        let mut painter =
            Self { scene, frame, scale, has_labels, bends_links, obstacles: Obstacles::default() };
        for (marker, points) in markers(drawing).filter(|(_, points)| has_labels || points.len() <= 20) {
            let radius = painter.radius(marker, points.len());
            let places = points.iter().filter(|(at, _)| is_finite(*at)).map(|(at, _)| frame.place(*at));
            // The corners of a square or a cross reach beyond its radius.
            let reach = radius * if matches!(marker, Marker::Square | Marker::Cross) { 1.25 } else { 1.0 };
            painter.obstacles.markers.extend(places.map(|at| (at, reach)));
        }
        painter
    }

    /// Of each marker in a layer of `count`.
    fn radius(&self, marker: Marker, count: usize) -> f64 {
        // A few highlighted points stay large however crowded the rest are.
        let scale = if count <= 20 { self.scale.max(0.9) } else { self.scale };
        match marker {
            Marker::Node if self.has_labels => {
                13.0 * self.scale.max(if self.scene.is_printed { 0.85 } else { 0.65 })
            }
            Marker::Dot => 3.4 * scale,
            _ => 5.2 * scale,
        }
    }

    fn draw(mut self, drawing: &Drawing) {
        // Labels come last, when all that they must avoid is known.
        let mut beside = Vec::new();
        for Layer { tone, shape, .. } in &drawing.layers {
            match shape {
                Shape::Segments(stroke, ends) => {
                    ends.iter().for_each(|&ends| self.segment(ends, *tone, *stroke))
                }
                Shape::Notes(notes) => {
                    notes.iter().for_each(|(at, text)| self.note(*at, &plain(text), *tone))
                }
                Shape::Labels(labels) => {
                    let shown = labels.iter().filter(|(at, _)| is_finite(*at) && self.has_labels);
                    beside.extend(shown.map(|(at, text)| (self.frame.place(*at), plain(text))));
                }
                Shape::Points(marker, points) => {
                    let radius = self.radius(*marker, points.len());
                    for (at, label) in points.iter().filter(|(at, _)| is_finite(*at)) {
                        let (at, label) = (self.frame.place(*at), plain(label));
                        if *marker == Marker::Node && self.has_labels {
                            self.node(at, radius, &label, *tone);
                            continue;
                        }
                        self.scene.symbol(symbol(*marker), at, radius, colour(*tone, self.scene.is_printed));
                        if !label.is_empty() && (self.has_labels || points.len() <= 20) {
                            beside.push((at, label));
                        }
                    }
                }
            }
        }
        beside.iter().for_each(|(at, label)| self.label(*at, label));
    }

    fn segment(&mut self, (from, to): (Point, Point), tone: Tone, stroke: Stroke) {
        if !is_finite(from) || !is_finite(to) {
            return;
        }
        let (from, to) = (self.frame.place(from), self.frame.place(to));
        let has_room = self.obstacles.lines.len() < MAX_AVOIDED_SEGMENTS;
        let path = if self.bends_links && has_room { self.obstacles.route(from, to) } else { vec![from, to] };
        self.scene.line(path.iter().copied(), pen(tone, stroke, self.scale, self.scene.is_printed));
        let size = 4.5 * self.scale.max(0.6);
        // The head sits halfway, where no marker covers it.
        if stroke == Stroke::Arrow && distance(from, to) > 4.0 * size {
            let ((x, y), (dx, dy)) = along(&path, 0.55);
            let (dx, dy) = (dx * size, dy * size);
            let wing = |side: f64| (x - dx + side * dy, y - dy - side * dx);
            self.scene
                .polygon([(x + dx, y + dy), wing(0.8), wing(-0.8)], colour(tone, self.scene.is_printed));
            self.obstacles.texts.extend(has_room.then(|| Rect::around((x, y), 1.4 * size, 1.4 * size)));
        }
        self.obstacles.lines.extend(has_room.then_some(path));
    }

    fn node(&mut self, at: Point, radius: f64, label: &str, tone: Tone) {
        let font = Font::bold(12.0 * self.scale.max(0.65));
        let font = Font::bold(font.size * (1.7 * radius / font.width(label).max(1.0)).clamp(0.6, 1.0));
        let (font, is_printed) = (self.scene.legible(font), self.scene.is_printed);
        // A printed label cannot shrink, so its node grows.
        let radius = if is_printed { radius.max(font.width(label).min(44.0) / 1.85) } else { radius };
        let (fill, ink) = if tone == Tone::Muted { (WHITE, INK) } else { (colour(tone, is_printed), WHITE) };
        self.scene.disc(at, radius, text_colour(tone, is_printed));
        self.scene.disc(at, radius - 1.2, fill);
        self.scene.text(&font.shorten(label, 1.9 * radius), at, Anchor::Middle, font, ink);
    }

    fn note(&mut self, at: Point, text: &str, tone: Tone) {
        if is_finite(at) && !text.is_empty() && self.has_labels {
            let (at, font) = (self.frame.place(at), self.scene.legible(Font::NOTE));
            let ground = Rect::around(at, font.width(text) + 4.0, font.size + 2.0);
            self.scene.polygon(ground.corners(), faded(WHITE, 0.88));
            self.scene.text(text, at, Anchor::Middle, font, text_colour(tone, self.scene.is_printed));
            self.obstacles.texts.push(ground);
        }
    }

    /// Writes `label` near the marker at `at`, where it covers the least.
    fn label(&mut self, at: Point, label: &str) {
        let font = self.scene.legible(Font::regular(if self.scale < 1.0 { 8.5 } else { 10.0 }));
        let label = font.shorten(label, 140.0);
        let spot = self.obstacles.spot(at, (font.width(&label), font.size), self.frame.area);
        if self.obstacles.lines_through(spot.area) > 0 {
            self.scene.polygon(spot.area.corners(), faded(WHITE, 0.88));
        }
        if let Some(leader) = spot.leader {
            self.scene.line(leader, Pen::solid(INK, 0.6));
            self.obstacles.lines.push(leader.into());
        }
        self.scene.text(&label, spot.area.centre(), Anchor::Middle, font, INK);
        self.obstacles.texts.push(spot.area);
    }
}
