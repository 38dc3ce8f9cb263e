//! The data inside one panel: lines, bands, points, bars and boxes.

use super::{
    axis::Frame,
    font::Font,
    palette::{ACCENT, Colour, INK, Look, SOFT_INK, Symbol, WHITE, faded},
    scene::{Anchor, Pen, Point, Rect, Scene, diamond},
    series::{Panel, Series},
};
use crate::{
    analysis::findings::{Plot, PlotKind},
    table::{Estimate, number},
};

const MARKER_RADIUS: f64 = 3.3;

pub fn pen(look: Look) -> Pen {
    Pen { colour: look.colour, width: 1.8, dash: look.dash }
}

/// The line of a plot's `column`-th reference.
pub fn reference_pen(column: usize) -> Pen {
    let dashes = [Some((5.0, 4.0)), Some((1.0, 3.5)), Some((14.0, 4.5)), None];
    let colour = if column < dashes.len() { INK } else { ACCENT };
    Pen { colour, width: 1.2, dash: dashes[column % dashes.len()] }
}

/// Bars and boxes that the x axis names need no hatching to tell them apart.
pub fn look(scene: &Scene, plot: &Plot, series: usize) -> Look {
    let look = scene.look(series);
    Look { hatching: look.hatching.filter(|_| plot.series.as_ref() != Some(&plot.x)), ..look }
}

pub fn draw(scene: &mut Scene, frame: &Frame, plot: &Plot, panel: &Panel) {
    let kind = plot.kind;
    let (slots, is_steps) = (&Slots::new(frame, kind, panel), kind == PlotKind::Steps);
    let mut painters = Vec::new();
    for (&number, series) in &panel.series {
        painters.push(Painter { frame, slots, number, series, is_steps, look: look(scene, plot, number) });
    }
    let is_line = is_steps || kind == PlotKind::Lines;
    if is_line && !frame.x.is_categorical {
        // Many bands on top of one another would hide their lines.
        let opacity = if painters.len() > 4 { 0.1 } else { 0.16 };
        painters.iter().for_each(|painter| painter.band(scene, opacity));
    }
    let room = frame.area.right - frame.area.left;
    let is_dense = is_steps || panel.series.values().any(|series| series.points.len() as f64 * 22.0 > room);
    let are_bars_labelled =
        kind == PlotKind::Bars && painters.iter().all(|painter| painter.bar_labels_fit(scene));
    for painter in &painters {
        match kind {
            PlotKind::Lines | PlotKind::Steps => painter.line(scene, is_dense, painters.len()),
            PlotKind::Points => painter.points(scene),
            PlotKind::Bars => painter.bars(scene, are_bars_labelled),
            PlotKind::Boxes => painter.boxes(scene),
        }
    }
    for reference in panel.references.iter().filter(|reference| frame.y.contains(reference.level)) {
        let (y, mut pen) = (frame.place((0.0, reference.level)).1, reference_pen(reference.column));
        let owner = reference.series.filter(|_| panel.series.len() > 1).map(|series| scene.look(series));
        pen.colour = owner.map_or(pen.colour, |look| look.colour);
        scene.line([(frame.area.left, y), (frame.area.right, y)], pen);
        if let Some(look) = owner.filter(|_| scene.is_printed) {
            scene.symbol(look.symbol, (frame.area.left + 8.0, y), MARKER_RADIUS, look.colour);
        }
    }
    // Published values take the colour of their series only where that tells them apart.
    let mut published =
        panel.series.values().map(|series| &series.published).filter(|points| !points.is_empty());
    let are_alike = published.next().is_none_or(|first| published.all(|other| other == first));
    for painter in &painters {
        let is_solid = matches!(kind, PlotKind::Bars | PlotKind::Boxes);
        painter.published(scene, if are_alike || is_solid { INK } else { painter.look.colour }, is_solid);
    }
}

/// Sets the series of each category side by side.
struct Slots {
    /// For each category, the series that it holds.
    members: Vec<Vec<usize>>,
    /// Of one slot, in points.
    width: f64,
}

impl Slots {
    fn new(frame: &Frame, kind: PlotKind, panel: &Panel) -> Self {
        let mut members = vec![Vec::new(); panel.categories.len()];
        for (&number, series) in panel.series.iter().filter(|_| frame.x.is_categorical) {
            for x in series.xs() {
                if members[x as usize].last() != Some(&number) {
                    members[x as usize].push(number);
                }
            }
        }
        let fullest = members.iter().map(Vec::len).max().unwrap_or(1).max(1);
        let room = 0.8 * (frame.area.right - frame.area.left) / (members.len().max(1) * fullest) as f64;
        let widest = match kind {
            PlotKind::Bars | PlotKind::Boxes => 64.0,
            PlotKind::Points => 14.0,
            PlotKind::Lines | PlotKind::Steps => 0.0,
        };
        Self { members, width: room.min(widest) }
    }

    fn offset(&self, x: f64, series: usize) -> f64 {
        let Some(members) = self.members.get(x as usize) else { return 0.0 };
        let slot = members.binary_search(&series).unwrap_or(0);
        (slot as f64 - (members.len() as f64 - 1.0) / 2.0) * self.width
    }
}

/// Draws one series.
struct Painter<'a> {
    frame: &'a Frame,
    slots: &'a Slots,
    number: usize,
    series: &'a Series,
    is_steps: bool,
    look: Look,
}

impl Painter<'_> {
    fn place(&self, x: f64, y: f64) -> Point {
        let (left, top) = self.frame.place((x, y));
        (left + self.slots.offset(x, self.number), top)
    }

    /// The stretches between values that cannot be drawn.
    fn stretches(&self) -> impl Iterator<Item = Vec<(f64, Estimate)>> {
        let stretches = self.series.points.split(|(_, y)| y.is_none()).filter(|stretch| !stretch.is_empty());
        stretches.map(|stretch| stretch.iter().filter_map(|&(x, y)| Some((x, y?))).collect())
    }

    fn trace(&self, stretch: &[(f64, Estimate)], height: fn(Estimate) -> f64) -> Vec<(Point, bool)> {
        let mut path: Vec<Point> = Vec::new();
        for &(x, y) in stretch {
            let point = (x, height(y));
            path.extend(path.last().filter(|_| self.is_steps).map(|previous| (point.0, previous.1)));
            path.push(point);
        }
        self.frame.clipped(&path)
    }

    fn band(&self, scene: &mut Scene, opacity: f64) {
        for stretch in self.stretches().filter(|stretch| stretch.iter().any(|(_, y)| y.high > y.low)) {
            let (upper, lower) = (self.trace(&stretch, |y| y.high), self.trace(&stretch, |y| y.low));
            let corners = upper.into_iter().chain(lower.into_iter().rev()).map(|(point, _)| point);
            scene.polygon(corners, faded(self.look.colour, opacity));
        }
    }

    fn line(&self, scene: &mut Scene, is_dense: bool, series_count: usize) {
        for stretch in self.stretches() {
            for piece in self.trace(&stretch, |y| y.value).split(|(_, is_inside)| !is_inside) {
                scene.line(piece.iter().map(|(point, _)| *point), pen(self.look));
            }
            // A dense line gets a marker only every 70 points, and each line starts them elsewhere.
            let is_long = stretch.len() > if self.is_steps { 1 } else { 12 };
            let spacing = if is_dense && is_long { 70.0 } else { 0.0 };
            let mut next = self.place(stretch[0].0, 0.0).0
                + spacing * (self.number % series_count) as f64 / series_count as f64;
            for &(x, y) in &stretch {
                let point = self.place(x, y.value);
                if self.frame.x.is_categorical || stretch.len() == 1 {
                    self.whisker(scene, x, y, self.look.colour);
                }
                if point.0 >= next && self.frame.y.contains(y.value) {
                    scene.symbol(self.look.symbol, point, MARKER_RADIUS, self.look.colour);
                    next = point.0 + spacing;
                }
            }
        }
    }

    fn whisker(&self, scene: &mut Scene, x: f64, y: Estimate, colour: Colour) {
        if y.high > y.low {
            let (ends, pen) = ([self.place(x, y.low), self.place(x, y.high)], Pen::solid(colour, 1.1));
            let has_slot = self.slots.width > 0.0 && self.frame.x.is_categorical;
            let cap = if has_slot { self.slots.width / 4.0 } else { 3.0 };
            scene.line(ends, pen);
            for end in [y.low, y.high].into_iter().filter(|&end| end > 0.0 || !self.frame.y.is_log) {
                self.level(scene, (x, end), cap.min(3.5), pen);
            }
        }
    }

    /// A short horizontal line, unless its height lies beyond the axis.
    fn level(&self, scene: &mut Scene, (x, y): Point, reach: f64, pen: Pen) {
        if self.frame.y.contains(y) {
            let (x, y) = self.place(x, y);
            scene.line([(x - reach, y), (x + reach, y)], pen);
        }
    }

    fn points(&self, scene: &mut Scene) {
        let (radius, opacity) = match self.series.points.len() {
            0..=60 => (3.8, 1.0),
            61..=2000 => (2.6, 0.65),
            _ => (1.2, 0.45),
        };
        for (x, y) in self.series.drawn() {
            let colour = faded(self.look.colour, opacity);
            self.whisker(scene, x, y, colour);
            if self.frame.y.contains(y.value) {
                scene.symbol(self.look.symbol, self.place(x, y.value), radius, colour);
            }
        }
    }

    fn bar_labels_fit(&self, scene: &Scene) -> bool {
        let labels = self.series.drawn().map(|(_, y)| number::significant(y.value, 3));
        self.series.published.is_empty() && scene.legible(Font::NOTE).widest(labels) < self.slots.width
    }

    fn bars(&self, scene: &mut Scene, are_labelled: bool) {
        let zero = self.frame.place((0.0, 0.0)).1;
        let half = self.slots.width * 0.46;
        for (x, y) in self.series.drawn() {
            let (centre, top) = self.place(x, y.value);
            let bar = Rect { left: centre - half, top, right: centre + half, bottom: zero };
            scene.block(bar, self.look.colour, self.look.colour, self.look.hatching);
            self.whisker(scene, x, y, INK);
            if are_labelled {
                let above = (self.place(x, y.high).1.min(zero) - 8.0).max(self.frame.area.top - 4.0);
                let label = number::significant(y.value, 3).replace('-', "−");
                scene.text(&label, (centre, above), Anchor::Middle, Font::NOTE, INK);
            }
        }
        scene.line([(self.frame.area.left, zero), (self.frame.area.right, zero)], Pen::solid(SOFT_INK, 1.0));
    }

    fn boxes(&self, scene: &mut Scene) {
        let (colour, half) = (self.look.colour, self.slots.width * 0.4);
        let pen = Pen::solid(colour, 1.2);
        for group in self.series.drawn().collect::<Vec<_>>().chunk_by(|a, b| a.0 == b.0) {
            let mut values: Vec<f64> = group.iter().map(|(_, y)| y.value).collect();
            values.sort_by(f64::total_cmp);
            let summary = five_numbers(&values);
            let centre = self.place(group[0].0, 0.0).0;
            let [lowest, lower, _, upper, highest] = summary.map(|value| self.place(group[0].0, value).1);
            let area = Rect { left: centre - half, top: upper, right: centre + half, bottom: lower };
            let fill = faded(colour, if scene.is_printed { 0.45 } else { 0.25 });
            scene.block(area, colour, fill, self.look.hatching);
            scene.outline(&area.corners(), pen);
            for (from, to, end) in [(lower, lowest, summary[0]), (upper, highest, summary[4])] {
                scene.line([(centre, from), (centre, to)], pen);
                self.level(scene, (group[0].0, end), half / 2.0, pen);
            }
            self.level(scene, (group[0].0, summary[2]), half, Pen::solid(colour, 2.6));
            values.retain(|&value| self.frame.y.contains(value));
            for &outlier in values.iter().filter(|value| !(summary[0]..=summary[4]).contains(value)) {
                scene.disc(self.place(group[0].0, outlier), 2.2, faded(colour, 0.7));
            }
        }
    }

    fn published(&self, scene: &mut Scene, colour: Colour, lies_on_colour: bool) {
        let radius = if lies_on_colour { (self.slots.width * 0.35).clamp(2.0, 4.2) } else { 4.8 };
        for &(x, y) in self.series.published.iter().filter(|point| self.frame.y.contains(point.1)) {
            let (x, y) = self.place(x, y);
            if lies_on_colour {
                scene.polygon(diamond((x, y), radius * 1.3), WHITE);
            }
            scene.symbol(Symbol::Diamond, (x, y), radius, colour);
            if scene.is_printed && colour != INK {
                scene.symbol(self.look.symbol, (x, y), 1.9, colour);
            }
        }
    }
}

/// Tukey's box of sorted `values`: the lower whisker, the three quartiles and the upper whisker.
fn five_numbers(values: &[f64]) -> [f64; 5] {
    let [lower, median, upper] = [0.25, 0.5, 0.75].map(|share| {
        let position = share * (values.len() - 1) as f64;
        let (below, above) = (values[position.floor() as usize], values[position.ceil() as usize]);
        below * (1.0 - position.fract()) + above * position.fract()
    });
    let reach = 1.5 * (upper - lower);
    let near = || values.iter().copied().filter(|value| (lower - reach..=upper + reach).contains(value));
    [near().fold(lower, f64::min), lower, median, upper, near().fold(upper, f64::max)]
}

#[cfg(test)]
mod tests {
    #[test]
    fn whiskers_stop_short_of_an_outlier() {
        assert_eq!(super::five_numbers(&[1.0, 2.0, 3.0, 4.0, 5.0, 40.0]), [1.0, 2.25, 3.5, 4.75, 5.0]);
        assert_eq!(super::five_numbers(&[7.0]), [7.0; 5]);
    }
}
