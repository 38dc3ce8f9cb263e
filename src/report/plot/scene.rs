//! A figure as a list of marks on a page, measured in points from its top left corner.

use plotters::{
    coord::Shift,
    element::{Circle, DashedPathElement, PathElement, Polygon, Text},
    prelude::{Color, DrawingArea, DrawingAreaErrorKind, DrawingBackend, IntoDrawingArea, SVGBackend},
    style::{
        FontDesc, FontFamily, FontStyle, FontTransform,
        text_anchor::{HPos, Pos, VPos},
    },
};
use sha2::{Digest, Sha256};

use super::{
    font::Font,
    palette::{Colour, Dash, Hatching, Look, Symbol, WHITE},
    raster::Raster,
    shaping::is_right_to_left,
};
use crate::{Error, Result};

pub type Point = (f64, f64);

/// Plotters counts in whole units, so a point is many of them.
pub const UNITS_PER_POINT: f64 = 20.0;
/// Plotters states the size of a font as this many ems.
pub const SIZE_PER_EM: f64 = 1.24;

#[derive(Debug, Clone, Copy)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn new(left: f64, top: f64, width: f64, height: f64) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    pub fn around((x, y): Point, width: f64, height: f64) -> Self {
        Self::new(x - width / 2.0, y - height / 2.0, width, height)
    }

    pub fn centre(self) -> Point {
        (self.left.midpoint(self.right), self.top.midpoint(self.bottom))
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    pub fn corners(self) -> [Point; 4] {
        let Self { left, top, right, bottom } = self;
        [(left, top), (right, top), (right, bottom), (left, bottom)]
    }
}

/// Which part of a text lies on its point. Every text is centred across its line.
#[derive(Debug, Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// Reading upwards.
    UprightMiddle,
    UprightEnd,
}

impl Anchor {
    pub fn is_upright(self) -> bool {
        matches!(self, Self::UprightMiddle | Self::UprightEnd)
    }

    /// How much of the text comes before its point.
    pub fn share_before(self) -> f32 {
        match self {
            Self::Start => 0.0,
            Self::Middle | Self::UprightMiddle => 0.5,
            Self::End | Self::UprightEnd => 1.0,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Pen {
    pub colour: Colour,
    pub width: f64,
    pub dash: Dash,
}

impl Pen {
    pub fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, width, dash: None }
    }
}

pub type Units = (i32, i32);

#[derive(Debug, Clone)]
pub enum Mark {
    Line(Vec<Units>, Pen),
    Polygon(Vec<Units>, Colour),
    Disc(Units, i32, Colour),
    Text(String, Units, Anchor, Font, Colour),
}

#[derive(Debug, Clone, Default)]
pub struct Scene {
    pub width: f64,
    pub height: f64,
    pub is_printed: bool,
    pub marks: Vec<Mark>,
}

pub fn diamond((x, y): Point, reach: f64) -> [Point; 4] {
    [(x, y - reach), (x + reach, y), (x, y + reach), (x - reach, y)]
}

fn units(length: f64) -> i32 {
    (length.clamp(-1e5, 1e5) * UNITS_PER_POINT).round() as i32
}

fn path(points: impl IntoIterator<Item = Point>) -> Vec<Units> {
    let mut path: Vec<Units> = points.into_iter().map(|(x, y)| (units(x), units(y))).collect();
    path.dedup();
    path
}

impl Scene {
    pub fn look(&self, series: usize) -> Look {
        if self.is_printed { Look::of_printed_series(series) } else { Look::of_series(series) }
    }

    /// `font`, enlarged if it would be too small in print.
    pub fn legible(&self, font: Font) -> Font {
        if self.is_printed { Font { size: font.size.max(Font::TICK.size), ..font } } else { font }
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = Point>, pen: Pen) {
        self.marks.push(Mark::Line(path(points), pen));
    }

    pub fn outline(&mut self, corners: &[Point], pen: Pen) {
        self.line(corners.iter().cycle().take(corners.len() + 2).copied(), pen);
    }

    pub fn polygon(&mut self, corners: impl IntoIterator<Item = Point>, colour: Colour) {
        self.marks.push(Mark::Polygon(path(corners), colour));
    }

    /// A bar or a box in `colour`: filled with `fill`, or else hatched and outlined.
    pub fn block(&mut self, area: Rect, colour: Colour, fill: Colour, hatching: Option<Hatching>) {
        const SPACING: f64 = 4.5;
        let Some(hatching) = hatching else { return self.polygon(area.corners(), fill) };
        let (top, bottom) = (area.top.min(area.bottom), area.top.max(area.bottom));
        let (middle, half) = (area.centre(), ((area.right - area.left) / 2.0, (bottom - top) / 2.0));
        self.polygon(area.corners(), WHITE);
        for &(dx, dy) in hatching {
            let step = SPACING / (dx * dx + dy * dy).sqrt();
            let most = ((half.0 + half.1) / step) as i32;
            for (x, y) in
                (-most..=most).map(|line| (-dy * step * f64::from(line), dx * step * f64::from(line)))
            {
                // The stretch of the line through (x, y) that lies within `half` of the middle.
                let within = |at: f64, slope: f64, half: f64| match slope {
                    0.0 if at.abs() < half => (f64::MIN, f64::MAX),
                    0.0 => (0.0, 0.0),
                    _ => (-at / slope - half, -at / slope + half),
                };
                let (across, down) = (within(x, dx, half.0), within(y, dy, half.1));
                let (from, to) = (across.0.max(down.0), across.1.min(down.1));
                if from < to {
                    let ends = [from, to].map(|along| (middle.0 + x + along * dx, middle.1 + y + along * dy));
                    self.line(ends, Pen::solid(colour, 0.7));
                }
            }
        }
        self.outline(&area.corners(), Pen::solid(colour, 1.1));
    }

    pub fn disc(&mut self, (x, y): Point, radius: f64, colour: Colour) {
        self.marks.push(Mark::Disc((units(x), units(y)), units(radius), colour));
    }

    pub fn text(&mut self, text: &str, (x, y): Point, anchor: Anchor, font: Font, colour: Colour) {
        let font = self.legible(font);
        // Plotters centres the small letters, and digits look centred a little lower.
        let drop = 0.09 * font.size;
        let (x, y) = if anchor.is_upright() { (x + drop, y) } else { (x, y + drop) };
        if !text.is_empty() {
            self.marks.push(Mark::Text(text.into(), (units(x), units(y)), anchor, font, colour));
        }
    }

    /// Lines of text downwards from `top`.
    pub fn lines(&mut self, lines: &[String], (x, top): Point, anchor: Anchor, font: Font, colour: Colour) {
        for (number, line) in lines.iter().enumerate() {
            self.text(line, (x, top + (number as f64 + 0.5) * font.line_height()), anchor, font, colour);
        }
    }

    /// A marker that looks as large as a disc of `radius`.
    pub fn symbol(&mut self, symbol: Symbol, (x, y): Point, radius: f64, colour: Colour) {
        let placed = |shape: &[Point]| -> Vec<Point> {
            shape.iter().map(|(right, down)| (x + right * radius, y + down * radius)).collect()
        };
        let pen = Pen::solid(colour, radius * 0.55);
        let mut open = |solid: Symbol| {
            self.symbol(solid, (x, y), radius * 1.15, colour);
            self.symbol(solid, (x, y), radius * 0.6, WHITE);
        };
        match symbol {
            Symbol::OpenSquare => open(Symbol::Square),
            Symbol::OpenUp => open(Symbol::Up),
            Symbol::OpenDown => open(Symbol::Down),
            Symbol::OpenRight => open(Symbol::Right),
            Symbol::Disc => self.disc((x, y), radius, colour),
            Symbol::Ring => {
                self.disc((x, y), radius + 0.6, colour);
                self.disc((x, y), radius - 0.6, WHITE);
            }
            Symbol::Square => {
                self.polygon(Rect::around((x, y), radius * 1.8, radius * 1.8).corners(), colour)
            }
            Symbol::Up => self.polygon(placed(&[(0.0, -1.4), (1.25, 0.8), (-1.25, 0.8)]), colour),
            Symbol::Down => self.polygon(placed(&[(0.0, 1.4), (1.25, -0.8), (-1.25, -0.8)]), colour),
            Symbol::Right => self.polygon(placed(&[(1.4, 0.0), (-0.8, 1.25), (-0.8, -1.25)]), colour),
            Symbol::Cross => {
                self.line(placed(&[(-0.9, -0.9), (0.9, 0.9)]), pen);
                self.line(placed(&[(-0.9, 0.9), (0.9, -0.9)]), pen);
            }
            Symbol::Plus => {
                self.line(placed(&[(-1.2, 0.0), (1.2, 0.0)]), pen);
                self.line(placed(&[(0.0, -1.2), (0.0, 1.2)]), pen);
            }
            Symbol::Diamond => self.outline(&diamond((x, y), radius * 1.3), Pen::solid(colour, 1.3)),
        }
    }

    /// The letters that are drawn as empty boxes.
    pub fn lacking_letters(&self) -> impl Iterator<Item = char> {
        self.marks.iter().flat_map(|mark| match mark {
            Mark::Text(text, _, _, font, _) => font.lacking(text),
            _ => Vec::new(),
        })
    }

    /// Equal for two scenes only if their PNGs are: it covers the marks and the code that paints them.
    pub fn fingerprint(&self) -> [u8; 32] {
        let code = [
            include_str!("scene.rs"),
            include_str!("raster.rs"),
            include_str!("font.rs"),
            include_str!("shaping.rs"),
        ];
        let hasher = Sha256::new().chain_update(env!("REPRO_SOURCE_FINGERPRINT")).chain_update(code.concat());
        hasher.chain_update(format!("{self:?}")).finalize().into()
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let mut raster = Raster::new(self.width, self.height);
        self.paint(&(&mut raster).into_drawing_area(), str::to_string).map_err(cannot_draw)?;
        raster.encode().map_err(cannot_draw)
    }

    pub fn to_svg(&self) -> Result<String> {
        let (width, height) = (units(self.width) as u32, units(self.height) as u32);
        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
        // A viewer takes every text to run from the left, unless these two characters enclose it.
        let directed =
            |text: &str| if is_right_to_left(text) { format!("\u{202b}{text}\u{202c}") } else { text.into() };
        area.fill(&WHITE).and_then(|()| self.paint(&area, directed)).map_err(cannot_draw)?;
        drop(area);
        // The view box stays in units, and the size on the page becomes points.
        let size = format!(
            r#"width="{}" height="{}" stroke-linejoin="round" stroke-linecap="round""#,
            self.width, self.height
        );
        Ok(svg.replacen(&format!(r#"width="{width}" height="{height}""#), &size, 1))
    }

    fn paint<B: DrawingBackend>(
        &self,
        area: &DrawingArea<B, Shift>,
        worded: impl Fn(&str) -> String,
    ) -> Result<(), DrawingAreaErrorKind<B::ErrorType>> {
        for mark in &self.marks {
            match mark {
                Mark::Line(points, _) if points.len() < 2 => {}
                Mark::Line(points, pen) => {
                    let (points, style) = (points.clone(), pen.colour.stroke_width(units(pen.width) as u32));
                    match pen.dash {
                        Some((on, off)) => {
                            area.draw(&DashedPathElement::new(points, units(on), units(off), style))?
                        }
                        None => area.draw(&PathElement::new(points, style))?,
                    }
                }
                Mark::Polygon(corners, colour) => {
                    area.draw(&Polygon::new(corners.clone(), colour.filled()))?
                }
                Mark::Disc(centre, radius, colour) => {
                    area.draw(&Circle::new(*centre, *radius, colour.filled()))?
                }
                Mark::Text(text, at, anchor, font, colour) => {
                    let along = match anchor {
                        Anchor::Start => HPos::Left,
                        Anchor::Middle | Anchor::UprightMiddle => HPos::Center,
                        Anchor::End | Anchor::UprightEnd => HPos::Right,
                    };
                    let turn =
                        if anchor.is_upright() { FontTransform::Rotate270 } else { FontTransform::None };
                    let family = FontFamily::Name("DejaVu Sans, Verdana, sans-serif");
                    let weight = if font.is_bold { FontStyle::Bold } else { FontStyle::Normal };
                    let face = FontDesc::new(family, f64::from(units(font.size)) * SIZE_PER_EM, weight);
                    let style = face.transform(turn).color(colour).pos(Pos::new(along, VPos::Center));
                    area.draw(&Text::new(worded(text), *at, style))?;
                }
            }
        }
        area.present()
    }
}

pub fn cannot_draw(cause: impl std::fmt::Display) -> Error {
    Error::failure(format!("cannot draw a figure: {cause}"))
}
