//! A plotters backend with smooth edges, whose pixels are the same on every machine.
//!
//! Plotters' own bitmaps have jagged lines, and drawing them larger to average down is several
//! times slower than computing how much of each pixel a shape covers.

use std::convert::Infallible;

use ab_glyph::{Font as _, point};
use ab_glyph_rasterizer::Rasterizer;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontStyle,
    FontTransform, text_anchor::HPos,
};

use super::{
    font::{Font, HALF_X_HEIGHT},
    scene::{Point, SIZE_PER_EM, UNITS_PER_POINT},
};

/// Pixels per point.
pub const DENSITY: u32 = 2;
const UNITS_PER_PIXEL: f64 = UNITS_PER_POINT / DENSITY as f64;

pub struct Raster {
    width: usize,
    height: usize,
    pixels: Vec<[u8; 3]>,
    /// How much of each pixel the current stroke covers, so that its segments do not darken their joints.
    coverage: Vec<u8>,
    covered: Vec<usize>,
}

impl Raster {
    /// A white page of this size in points.
    pub fn new(width: f64, height: f64) -> Self {
        let [width, height] = [width, height].map(|length| length.ceil() as usize * DENSITY as usize);
        let area = width * height;
        Self { width, height, pixels: vec![[255; 3]; area], coverage: vec![0; area], covered: Vec::new() }
    }

    pub fn encode(&self) -> Result<Vec<u8>, png::EncodingError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_deflate_compression(png::DeflateCompression::Level(4));
        encoder.set_filter(png::Filter::NoFilter);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }

    fn blend(&mut self, position: usize, colour: BackendColor, coverage: f64) {
        let weight = (colour.alpha * coverage.min(1.0) * 255.0 + 0.5) as u32;
        for (channel, ink) in self.pixels[position].iter_mut().zip(<[u8; 3]>::from(colour.rgb)) {
            *channel = ((u32::from(ink) * weight + u32::from(*channel) * (255 - weight) + 127) / 255) as u8;
        }
    }

    fn blend_at(&mut self, (x, y): (i64, i64), colour: BackendColor, coverage: f32) {
        if coverage > 0.002 && (0..self.width as i64).contains(&x) && (0..self.height as i64).contains(&y) {
            self.blend(y as usize * self.width + x as usize, colour, f64::from(coverage));
        }
    }

    /// Paints everything within `radius` of the line through `points`.
    fn stroke(&mut self, points: &[Point], radius: f64, colour: BackendColor) {
        points.windows(2).for_each(|ends| self.cover_segment(ends[0], ends[1], radius));
        while let Some(position) = self.covered.pop() {
            let coverage = std::mem::take(&mut self.coverage[position]);
            self.blend(position, colour, f64::from(coverage) / 255.0);
        }
    }

    fn cover_segment(&mut self, from: Point, to: Point, radius: f64) {
        let (dx, dy) = (to.0 - from.0, to.1 - from.1);
        let (squared_length, reach) = ((dx * dx + dy * dy).max(1e-12), radius + 0.5);
        let within = |a: f64, b: f64, limit: usize| {
            (a.min(b) - reach).max(0.0) as usize..((a.max(b) + reach + 1.0).max(0.0) as usize).min(limit)
        };
        for row in within(from.1, to.1, self.height) {
            let y = row as f64 + 0.5 - from.1;
            // Only the part of the segment within reach of this row can cover any of it.
            let x_at =
                |y: f64, flat: f64| from.0 + dx * if dy == 0.0 { flat } else { (y / dy).clamp(0.0, 1.0) };
            for column in within(x_at(y - reach, 0.0), x_at(y + reach, 1.0), self.width) {
                let x = column as f64 + 0.5 - from.0;
                let along = ((x * dx + y * dy) / squared_length).clamp(0.0, 1.0);
                let (off_x, off_y) = (x - along * dx, y - along * dy);
                let inside = (reach - (off_x * off_x + off_y * off_y).sqrt()).min(2.0 * radius);
                let (coverage, position) = ((inside * 255.0 + 0.5) as u8, row * self.width + column);
                if coverage > 0 && self.coverage[position] == 0 {
                    self.covered.push(position);
                }
                self.coverage[position] = self.coverage[position].max(coverage);
            }
        }
    }

    fn fill(&mut self, corners: &[Point], colour: BackendColor) {
        let extent = |coordinate: fn(&Point) -> f64| {
            let low = corners.iter().map(coordinate).fold(f64::INFINITY, f64::min).floor() - 1.0;
            (low, (corners.iter().map(coordinate).fold(low, f64::max) - low) as usize + 3)
        };
        let ((left, width), (top, height)) = (extent(|corner| corner.0), extent(|corner| corner.1));
        let mut shape = Rasterizer::new(width, height);
        let local = |&(x, y): &Point| point((x - left) as f32, (y - top) as f32);
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            shape.draw_line(local(from), local(to));
        }
        shape.for_each_pixel_2d(|x, y, coverage| {
            self.blend_at((left as i64 + i64::from(x), top as i64 + i64::from(y)), colour, coverage);
        });
    }
}

fn pixel((x, y): BackendCoord) -> Point {
    (f64::from(x) / UNITS_PER_PIXEL, f64::from(y) / UNITS_PER_PIXEL)
}

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

impl DrawingBackend for &mut Raster {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        [self.width, self.height].map(|pixels| (pixels as f64 * UNITS_PER_PIXEL) as u32).into()
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, at: BackendCoord, colour: BackendColor) -> Drawn {
        self.stroke(&[pixel(at); 2], 0.5, colour);
        Ok(())
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        let points: Vec<Point> = path.into_iter().map(pixel).collect();
        self.stroke(&points, f64::from(style.stroke_width()) / UNITS_PER_PIXEL / 2.0, style.color());
        Ok(())
    }

    /// Scenes hold only filled circles.
    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: BackendCoord,
        radius: u32,
        style: &S,
        _: bool,
    ) -> Drawn {
        self.stroke(&[pixel(centre); 2], f64::from(radius) / UNITS_PER_PIXEL, style.color());
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        let corners: Vec<Point> = corners.into_iter().map(pixel).collect();
        if corners.len() > 2 {
            self.fill(&corners, style.color());
        }
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: BackendCoord) -> Drawn {
        let size = style.size() / SIZE_PER_EM / UNITS_PER_PIXEL;
        let font = Font { size, is_bold: matches!(style.style(), FontStyle::Bold) };
        let (glyphs, width) = font.set(text);
        let start = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => -width / 2.0,
            HPos::Right => -width,
        };
        let (is_upright, colour) = (matches!(style.transform(), FontTransform::Rotate270), style.color());
        let (x, y) = pixel(at);
        // A baseline on a whole pixel keeps the letters crisp.
        let (along, across) = if is_upright { (start - y, x) } else { (start + x, y) };
        let (along, baseline) = (along.round() as i64, (across + HALF_X_HEIGHT * size).round() as i64);
        for outline in glyphs.into_iter().filter_map(|(glyph, _)| font.face().outline_glyph(glyph)) {
            let corner = outline.px_bounds().min;
            outline.draw(|right, down, coverage| {
                let along = along + corner.x as i64 + i64::from(right);
                let across = baseline + corner.y as i64 + i64::from(down);
                let at = if is_upright { (across, -along - 1) } else { (along, across) };
                self.blend_at(at, colour, coverage);
            });
        }
        Ok(())
    }
}
