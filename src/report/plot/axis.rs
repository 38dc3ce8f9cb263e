//! Axes: their range, their ticks, and the frame that two of them make.

use plotters::coord::{ranged1d::Ranged, types::RangedCoordf64};

use super::{
    font::Font,
    palette::{GRID, INK, SOFT_INK},
    scene::{Anchor, Pen, Point, Rect, Scene},
};
use crate::table::number::{decimals_of, exponent, fixed, full, round_to};

/// Larger values are drawn at this size, which keeps every difference finite.
const MAX_SIZE: f64 = 1e300;
/// A label that stands upright is shortened to this length.
const MAX_UPRIGHT_LENGTH: f64 = 150.0;

#[derive(Debug, Clone)]
pub struct Axis {
    /// The ends, as logarithms on a logarithmic axis.
    low: f64,
    high: f64,
    pub is_log: bool,
    pub is_categorical: bool,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// Spans `values` with a little room at the ends; bars get none at zero, where they stand.
    pub fn spanning(values: impl IntoIterator<Item = f64>, is_log: bool, from_zero: bool) -> Self {
        let scaled = values.into_iter().map(|value| if is_log { libm::log10(value) } else { value });
        let scaled = scaled.filter(|value| value.is_finite()).map(|value| value.clamp(-MAX_SIZE, MAX_SIZE));
        let zero = (from_zero && !is_log).then_some(0.0);
        let (low, high) = extent(scaled.chain(zero)).unwrap_or((0.0, 1.0));
        let size = low.abs().max(high.abs());
        let room = match high - low {
            span if span > size * 1e-9 + 1e-290 => span * 0.05,
            _ if is_log => 0.5,
            _ if size > 1e-290 => size * 0.05,
            _ => 1.0,
        };
        let below = match zero {
            Some(_) if low == 0.0 => 0.0,
            None if from_zero => room.max(0.3),
            _ => room,
        };
        Self { is_log, ..Self::between(low - below, high + room * if from_zero { 1.8 } else { 1.0 }) }
    }

    /// With the given ends in place of its own.
    pub fn with_ends(self, ends: [Option<f64>; 2]) -> Self {
        let [low, high] = ends.map(|end| end.map(|end| self.scaled(end).clamp(-MAX_SIZE, MAX_SIZE)));
        let (low, high) = (low.unwrap_or(self.low), high.unwrap_or(self.high));
        let has_length = high - low > low.abs().max(high.abs()) * 1e-9 + 1e-290;
        if has_length { Self { low, high, ..self } } else { self }
    }

    fn scaled(&self, value: f64) -> f64 {
        if self.is_log { libm::log10(value.max(0.0)) } else { value }
    }

    pub fn between(low: f64, high: f64) -> Self {
        Self { low, high, is_log: false, is_categorical: false, ticks: Vec::new() }
    }

    /// Category number `n` lies at `n`.
    pub fn categories(names: &[String]) -> Self {
        let ticks = names.iter().enumerate().map(|(number, name)| (number as f64, name.clone())).collect();
        Self { is_categorical: true, ticks, ..Self::between(-0.5, names.len().max(1) as f64 - 0.5) }
    }

    /// How far along the axis `value` lies, from 0 to 1. What lies beyond it is drawn at its end.
    pub fn fraction(&self, value: f64) -> f64 {
        self.open_fraction(value).clamp(0.0, 1.0)
    }

    /// The same, but below 0 or above 1 beyond the ends. Zero lies at the foot of a logarithmic axis.
    fn open_fraction(&self, value: f64) -> f64 {
        match self.scaled(value) {
            f64::NEG_INFINITY => 0.0,
            scaled => {
                ((scaled.clamp(-MAX_SIZE, MAX_SIZE) - self.low) / (self.high - self.low)).clamp(-1e6, 1e6)
            }
        }
    }

    pub fn contains(&self, value: f64) -> bool {
        (0.0..=1.0).contains(&self.open_fraction(value))
    }

    /// Adds as many round ticks as fit in `length`; only whole ones if the data `is_whole`.
    pub fn with_ticks(mut self, length: f64, is_horizontal: bool, is_whole: bool) -> Self {
        let most = (length / if is_horizontal { 52.0 } else { 32.0 }).clamp(5.0, 11.0) as usize;
        for count in (1..=most).rev() {
            let mut values =
                if self.is_log { self.log_values(count) } else { round_values(self.low, self.high, count) };
            if is_whole && values.iter().any(|value| value.fract() == 0.0) {
                values.retain(|value| value.fract() == 0.0);
            }
            self.ticks = labelled(&values, self.is_log);
            if !is_horizontal || self.labels_fit(length) {
                break;
            }
        }
        self
    }

    /// With a tick at each of a few swept values, if their labels are short and fit in `length`.
    pub fn with_ticks_at(&self, values: &[f64], length: f64) -> Option<Self> {
        if values.len() > 12 || values.iter().any(|&value| full(value).len() > 6) {
            return None;
        }
        let ticks = values.iter().map(|&value| (value, full(value).replace('-', "−"))).collect();
        Some(Self { ticks, ..self.clone() }).filter(|axis| axis.labels_fit(length))
    }

    fn labels_fit(&self, length: f64) -> bool {
        self.ticks.windows(2).all(|pair| {
            let distance = (self.fraction(pair[1].0) - self.fraction(pair[0].0)) * length;
            distance >= (Font::TICK.width(&pair[0].1) + Font::TICK.width(&pair[1].1)) / 2.0 + 7.0
        })
    }

    /// Powers of ten, with their doubles and fives over a short range, and even steps over a very short one.
    fn log_values(&self, most: usize) -> Vec<f64> {
        let stride = ((self.high - self.low) / most as f64).ceil().max(1.0) as i32;
        let (fine, powers) = (self.multiples(&[1, 2, 5], 1), self.multiples(&[1], stride));
        if fine.len() < 3 {
            return round_values(libm::exp10(self.low), libm::exp10(self.high).min(MAX_SIZE), most);
        }
        let is_short = fine.len() <= most && self.multiples(&[1], 1).len() < 3;
        if is_short || (powers.len() < 2 && most > 2) { fine } else { powers }
    }

    pub fn label_width(&self) -> f64 {
        Font::TICK.widest(self.ticks.iter().map(|(_, label)| label))
    }

    /// The height that the labels need below an axis of this `length`.
    pub fn label_height(&self, length: f64) -> f64 {
        let lines = self.level_labels(length).map(|labels| labels.iter().map(Vec::len).max().unwrap_or(1));
        8.0 + lines.map_or(self.label_width().min(MAX_UPRIGHT_LENGTH) + 2.0, |lines| {
            lines as f64 * Font::TICK.line_height()
        })
    }

    /// The lines of each label, unless they are too crowded to lie level.
    pub fn level_labels(&self, length: f64) -> Option<Vec<Vec<String>>> {
        let room = length / self.ticks.len().max(1) as f64 - 4.0;
        let outermost = self.ticks.first().into_iter().chain(self.ticks.last()).map(|(_, label)| label);
        if !self.is_categorical || (self.labels_fit(length) && Font::TICK.widest(outermost) <= room + 16.0) {
            return Some(self.ticks.iter().map(|(_, label)| vec![label.clone()]).collect());
        }
        let lines = |(_, label): &(f64, String)| {
            let mut lines: Vec<String> = Vec::new();
            for piece in label.split_inclusive([' ', '-', '_']) {
                match lines.last_mut() {
                    Some(line) if Font::TICK.width(format!("{line}{piece}").trim_end()) <= room => {
                        *line += piece
                    }
                    _ => lines.push(piece.into()),
                }
            }
            let lines: Vec<String> = lines.iter().map(|line| line.trim_end().into()).collect();
            (lines.len() <= 3 && Font::TICK.widest(&lines) <= room).then_some(lines)
        };
        self.ticks.iter().map(lines).collect()
    }

    /// The unlabelled ticks that show an axis to be logarithmic, if they have room.
    fn minor_ticks(&self, length: f64) -> Vec<f64> {
        let has_room = self.is_log && length / (self.high - self.low) >= 45.0;
        if has_room { self.multiples(&[1, 2, 3, 4, 5, 6, 7, 8, 9], 1) } else { Vec::new() }
    }

    /// The values on a logarithmic axis that are one of `factors` times every `stride`-th power of ten.
    fn multiples(&self, factors: &[u8], stride: i32) -> Vec<f64> {
        let powers = (self.low.floor() as i32..=self.high.ceil() as i32).filter(|power| power % stride == 0);
        let texts = powers.flat_map(|power| factors.iter().map(move |factor| format!("{factor}e{power}")));
        let values = texts.filter_map(|text| text.parse().ok());
        values.filter(|&value| (self.low..=self.high).contains(&libm::log10(value))).collect()
    }
}

/// The least and the greatest of `values`.
pub fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// At most `most` multiples of 1, 2 or 5 times a power of ten.
fn round_values(low: f64, high: f64, most: usize) -> Vec<f64> {
    // Plotters compares with an absolute epsilon, so it is given a range of ordinary size.
    let unit: f64 = format!("1e{}", exponent(high - low)).parse().unwrap_or(1.0);
    if !(unit > 0.0 && high > low) {
        return Vec::new();
    }
    let values = RangedCoordf64::from(low / unit..high / unit).key_points(most);
    values.iter().map(|value| round_to((value * 1e3).round() / 1e3 * unit, 14) + 0.0).collect()
}

/// All in one notation: plain, or powers of ten if any would be long.
fn labelled(values: &[f64], is_log: bool) -> Vec<(f64, String)> {
    let decimals = values.iter().map(|&value| decimals_of(value)).max().unwrap_or(0);
    let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let is_long = if is_log {
        largest >= 1e5 || decimals > 4
    } else {
        largest >= 1e7 || (largest < 1e-3 && decimals > 5)
    };
    let label = |value: f64| match format!("{value:e}").split_once('e') {
        _ if value == 0.0 => "0".into(),
        Some(("1", power)) if is_long => format!("10{}", superscript(power)),
        Some((digits, power)) if is_long => format!("{digits}×10{}", superscript(power)),
        _ if is_log => full(value),
        _ => fixed(value, decimals),
    };
    values.iter().map(|&value| (value, label(value).replace('-', "−"))).collect()
}

fn superscript(power: &str) -> String {
    let raised = |digit: char| digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
    power.chars().map(|digit| raised(digit).unwrap_or('⁻')).collect()
}

/// The part of a page that two axes span.
pub struct Frame {
    pub area: Rect,
    pub x: Axis,
    pub y: Axis,
}

impl Frame {
    pub fn place(&self, (x, y): Point) -> Point {
        let Rect { left, top, right, bottom } = self.area;
        (left + self.x.fraction(x) * (right - left), bottom - self.y.fraction(y) * (bottom - top))
    }

    /// The path through `points`, with a further point wherever it leaves or enters the range of y. What lies
    /// beyond the range is pressed onto the edge, and marked `false`.
    pub fn clipped(&self, points: &[Point]) -> Vec<(Point, bool)> {
        let on_page = |x: f64, up: f64| {
            let y = self.area.bottom - up.clamp(0.0, 1.0) * (self.area.bottom - self.area.top);
            ((x, y), (0.0..=1.0).contains(&up))
        };
        let (mut path, mut previous) = (Vec::new(), None::<Point>);
        for &point in points {
            let (x, up) = (self.place(point).0, self.y.open_fraction(point.1));
            if let Some((last_x, last_up)) = previous.replace((x, up)) {
                let edges = if last_up < up { [0.0, 1.0] } else { [1.0, 0.0] };
                for edge in edges.into_iter().filter(|edge| (last_up - edge) * (up - edge) < 0.0) {
                    path.push(on_page(last_x + (x - last_x) * (edge - last_up) / (up - last_up), edge));
                }
            }
            path.push(on_page(x, up));
        }
        path
    }

    /// The grid, the axes and their labels.
    pub fn draw(&self, scene: &mut Scene) {
        let Rect { left, top, right, bottom } = self.area;
        let (grid, rule) = (Pen::solid(GRID, 1.0), Pen::solid(SOFT_INK, 1.0));
        // A thin line is crisp only along whole pixels.
        let crisp = |length: f64| (length * 2.0).round() / 2.0;
        let [left, top, right, bottom] = [left, top, right, bottom].map(crisp);
        for (value, label) in &self.y.ticks {
            let y = crisp(self.place((0.0, *value)).1);
            scene.line([(left, y), (right, y)], grid);
            scene.line([(left - 4.0, y), (left, y)], rule);
            scene.text(label, (left - 7.0, y), Anchor::End, Font::TICK, INK);
        }
        for y in self.y.minor_ticks(bottom - top).into_iter().map(|value| crisp(self.place((0.0, value)).1)) {
            scene.line([(left - 2.0, y), (left, y)], rule);
        }
        for x in self.x.minor_ticks(right - left).into_iter().map(|value| crisp(self.place((value, 0.0)).0)) {
            scene.line([(x, bottom), (x, bottom + 2.0)], rule);
        }
        let level = self.x.level_labels(self.area.right - self.area.left);
        let crowding = self.x.ticks.len() as f64 * (Font::TICK.size + 1.0) / (right - left);
        let stride = if level.is_some() { 1 } else { crowding.ceil().max(1.0) as usize };
        for (number, (value, label)) in self.x.ticks.iter().enumerate().step_by(stride) {
            let x = crisp(self.place((*value, 0.0)).0);
            if !self.x.is_categorical {
                scene.line([(x, top), (x, bottom)], grid);
            }
            scene.line([(x, bottom), (x, bottom + 4.0)], rule);
            match &level {
                Some(labels) => {
                    let x = x.min(scene.width - 2.0 - Font::TICK.widest(&labels[number]) / 2.0);
                    scene.lines(&labels[number], (x, bottom + 6.0), Anchor::Middle, Font::TICK, INK);
                }
                None => {
                    let label = Font::TICK.shorten(label, MAX_UPRIGHT_LENGTH);
                    scene.text(&label, (x, bottom + 8.0), Anchor::UprightEnd, Font::TICK, INK);
                }
            }
        }
        scene.line([(left, top), (left, bottom), (right, bottom)], rule);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: [f64; 2], is_log: bool) -> String {
        let axis = Axis::spanning(values, is_log, false).with_ticks(200.0, false, false);
        axis.ticks.iter().map(|(_, label)| label.as_str()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_in_one_notation() {
        assert_eq!(labels([0.0, 1000.0], false), "0 200 400 600 800 1000");
        assert_eq!(labels([-0.2, 0.2], false), "−0.2 −0.1 0 0.1 0.2");
        assert_eq!(labels([1e-5, 0.01], true), "10⁻⁵ 10⁻⁴ 10⁻³ 10⁻²");
        assert_eq!(labels([1.0, 20.0], true), "1 2 5 10 20");
    }

    #[test]
    fn a_line_leaves_the_range_of_y_where_it_crosses_the_edge() {
        let y = Axis::spanning([-10.0, 30.0], false, false).with_ends([Some(0.0), Some(10.0)]);
        let frame = Frame { area: Rect::new(0.0, 0.0, 100.0, 50.0), x: Axis::between(0.0, 1.0), y };
        assert_eq!(
            frame.clipped(&[(0.0, 30.0), (1.0, -10.0)]),
            [((0.0, 0.0), false), ((50.0, 0.0), true), ((75.0, 50.0), true), ((100.0, 50.0), false)]
        );
    }

    #[test]
    fn any_two_numbers_give_an_axis_that_places_them() {
        let numbers =
            [0.0, 5e-324, 1e-200, 1.0, 1.0 + 1e-15, 1.0 + 1e-8, -7.0, 1e17, f64::MAX, f64::MIN, f64::NAN];
        for (a, b) in numbers.iter().flat_map(|&a| numbers.map(|b| (a, b))) {
            for (is_log, from_zero) in [(false, false), (false, true), (true, false), (true, true)] {
                let axis = Axis::spanning([a, b], is_log, from_zero).with_ticks(600.0, true, false);
                assert!(a.is_nan() || (0.0..=1.0).contains(&axis.fraction(a)), "{a} {b} {axis:?}");
                assert!(axis.ticks.len() <= 12, "{a} {b} {axis:?}");
            }
        }
    }
}
