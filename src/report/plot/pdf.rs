//! Scenes as the pages of a PDF file, with embedded fonts. The same scenes always give the same bytes.

use std::{collections::BTreeSet, io::Write};

use ab_glyph::{Font as _, GlyphId};
use flate2::{Compression, write::ZlibEncoder};
use indexmap::IndexMap;
use pdf_writer::{
    Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr,
    types::{CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, UnicodeCmap},
};
use subsetter::GlyphRemapper;

use super::{
    font::{FILES, Font, HALF_X_HEIGHT},
    page::PRINT_SCALE,
    palette::Colour,
    scene::{Anchor, Mark, Scene, UNITS_PER_POINT, Units, cannot_draw},
};
use crate::Result;

/// Stands in the metadata of every file, so that `repro export` knows its own.
pub const PRODUCER: &str = "repro export";

const FONT_NAMES: [&str; 2] = ["DejaVuSans", "DejaVuSans-Bold"];
const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// Four cubic curves with handles of this length, in radii, make a circle.
const HANDLE: f32 = 0.552_284_8;

/// What the pages use, and the file must therefore define.
#[derive(Default)]
struct Resources {
    /// Regular and bold: the letters that each glyph shows, by its number in the whole font.
    glyphs: [IndexMap<u16, String>; 2],
    /// In percent.
    opacities: BTreeSet<u8>,
}

pub fn write(title: &str, pages: &[Scene]) -> Result<Vec<u8>> {
    let mut pdf = Pdf::new();
    // pdfTeX warns of a figure whose version is above its own, which may be as low as this.
    pdf.set_version(1, 4);
    let mut next = Ref::new(1);
    let [catalog, tree, info, shared] = [(); 4].map(|()| next.bump());
    pdf.catalog(catalog).pages(tree);
    pdf.document_info(info).title(TextStr(title)).producer(TextStr(PRODUCER));

    let (mut used, mut kids) = (Resources::default(), Vec::new());
    for scene in pages {
        let (id, stream) = (next.bump(), next.bump());
        let [width, height] = [scene.width, scene.height].map(|length| rounded(length * PRINT_SCALE));
        let mut page = pdf.page(id);
        page.parent(tree).media_box(Rect::new(0.0, 0.0, width, height)).contents(stream);
        page.pair(Name(b"Resources"), shared);
        page.finish();
        let mut painter = Painter { content: Content::new(), used: &mut used, height, opacity: 100 };
        painter.content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
        scene.marks.iter().for_each(|mark| painter.mark(mark));
        pdf.stream(stream, &deflated(&painter.content.finish())).filter(Filter::FlateDecode);
        kids.push(id);
    }
    pdf.pages(tree).count(kids.len() as i32).kids(kids);

    let mut fonts = Vec::new();
    for (weight, glyphs) in used.glyphs.iter().enumerate().filter(|(_, glyphs)| !glyphs.is_empty()) {
        fonts.push((Name(FONT_NAMES[weight].as_bytes()), embed(&mut pdf, &mut next, weight, glyphs)?));
    }
    let mut resources = pdf.indirect(shared).start::<pdf_writer::writers::Resources>();
    resources.fonts().pairs(fonts);
    let mut states = resources.ext_g_states();
    for &percent in &used.opacities {
        let (name, alpha) = (opacity_name(percent), f32::from(percent) / 100.0);
        let mut state = states.insert(Name(name.as_bytes())).start::<pdf_writer::writers::ExtGraphicsState>();
        state.stroking_alpha(alpha).non_stroking_alpha(alpha);
    }
    states.finish();
    resources.finish();
    Ok(pdf.finish())
}

fn opacity_name(percent: u8) -> String {
    format!("Opacity{percent}")
}

/// A thousandth of a point is enough, and keeps the numbers short.
fn rounded(length: f64) -> f32 {
    ((length * 1e3).round() / 1e3) as f32
}

fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("writing to memory cannot fail")
}

/// Writes the part of a font that has `glyphs`. They are numbered from 0, in their order.
fn embed(pdf: &mut Pdf, next: &mut Ref, weight: usize, glyphs: &IndexMap<u16, String>) -> Result<Ref> {
    let [font, descendant, descriptor, file, letters] = [(); 5].map(|()| next.bump());
    let ids: Vec<u16> = glyphs.keys().copied().collect();
    let subset =
        subsetter::subset(FILES[weight], 0, &GlyphRemapper::new_from_glyphs(&ids)).map_err(cannot_draw)?;
    // The name of a subset starts with six capitals that tell it from other subsets.
    let checksum = crc32fast::hash(&subset);
    let tag: String =
        (0..6).map(|place| char::from(b'A' + (checksum / 26_u32.pow(place) % 26) as u8)).collect();
    let name = format!("{tag}+{}", FONT_NAMES[weight]);
    let name = Name(name.as_bytes());

    let face = Font { size: 1.0, is_bold: weight == 1 }.face();
    let thousandths = |units: f32| 1000.0 * units / face.units_per_em().unwrap_or(2048.0);
    let (ascent, descent) = (thousandths(face.ascent_unscaled()), thousandths(face.descent_unscaled()));
    pdf.type0_font(font)
        .base_font(name)
        .encoding_predefined(Name(b"Identity-H"))
        .descendant_font(descendant)
        .to_unicode(letters);
    pdf.cid_font(descendant)
        .subtype(CidFontType::Type2)
        .base_font(name)
        .system_info(IDENTITY)
        .font_descriptor(descriptor)
        .cid_to_gid_map_predefined(Name(b"Identity"))
        .widths()
        .consecutive(0, ids.iter().map(|&id| thousandths(face.h_advance_unscaled(GlyphId(id)))));
    pdf.font_descriptor(descriptor)
        .name(name)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(-1100.0, -500.0, 2000.0, 1300.0))
        .italic_angle(0.0)
        .ascent(ascent)
        .descent(descent)
        .cap_height(729.0)
        .stem_v([90.0, 180.0][weight])
        .font_file2(file);
    pdf.stream(file, &deflated(&subset))
        .filter(Filter::FlateDecode)
        .pair(Name(b"Length1"), subset.len() as i32);

    let mut map = UnicodeCmap::new(Name(b"Letters"), IDENTITY);
    for (number, text) in (0_u16..).zip(glyphs.values()).filter(|(_, text)| !text.is_empty()) {
        map.pair_with_multiple(number, text.chars());
    }
    pdf.stream(letters, &deflated(&map.finish())).filter(Filter::FlateDecode);
    Ok(font)
}

struct Painter<'a> {
    content: Content,
    used: &'a mut Resources,
    height: f32,
    opacity: u8,
}

impl Painter<'_> {
    /// A PDF measures upwards from the bottom left corner.
    fn place(&self, (x, y): Units) -> (f32, f32) {
        let length = |units: i32| f64::from(units) / UNITS_PER_POINT * PRINT_SCALE;
        (rounded(length(x)), rounded(f64::from(self.height) - length(y)))
    }

    fn mark(&mut self, mark: &Mark) {
        match mark {
            Mark::Line(points, _) | Mark::Polygon(points, _) if points.len() < 2 => {}
            Mark::Line(points, pen) => {
                let [red, green, blue] = self.ink(pen.colour);
                let dashes = pen.dash.into_iter().flat_map(<[f64; 2]>::from);
                self.content
                    .set_stroke_rgb(red, green, blue)
                    .set_line_width(rounded(pen.width * PRINT_SCALE));
                self.content.set_dash_pattern(dashes.map(|length| rounded(length * PRINT_SCALE)), 0.0);
                self.path(points).stroke();
            }
            Mark::Polygon(corners, colour) => {
                self.fill_with(*colour);
                self.path(corners).fill_nonzero();
            }
            Mark::Disc(centre, radius, colour) => {
                self.fill_with(*colour);
                let ((x, y), radius) = (self.place(*centre), self.place((*radius, 0)).0);
                self.content.move_to(x + radius, y);
                for (a, b) in [(radius, 0.0), (0.0, radius), (-radius, 0.0), (0.0, -radius)] {
                    let (first, second) =
                        ((a - b * HANDLE, b + a * HANDLE), (a * HANDLE - b, b * HANDLE + a));
                    self.content.cubic_to(x + first.0, y + first.1, x + second.0, y + second.1, x - b, y + a);
                }
                self.content.fill_nonzero();
            }
            Mark::Text(text, at, anchor, font, colour) => {
                self.fill_with(*colour);
                self.text(text, self.place(*at), *anchor, Font { size: font.size * PRINT_SCALE, ..*font });
            }
        }
    }

    fn path(&mut self, points: &[Units]) -> &mut Content {
        let (x, y) = self.place(points[0]);
        self.content.move_to(x, y);
        for &point in &points[1..] {
            let (x, y) = self.place(point);
            self.content.line_to(x, y);
        }
        &mut self.content
    }

    fn fill_with(&mut self, colour: Colour) {
        let [red, green, blue] = self.ink(colour);
        self.content.set_fill_rgb(red, green, blue);
    }

    /// Sets the opacity of `colour`, and returns its channels.
    fn ink(&mut self, colour: Colour) -> [f32; 3] {
        let percent = (colour.3 * 100.0).round() as u8;
        if std::mem::replace(&mut self.opacity, percent) != percent {
            self.used.opacities.insert(percent);
            self.content.set_parameters(Name(opacity_name(percent).as_bytes()));
        }
        [colour.0, colour.1, colour.2].map(|channel| rounded(f64::from(channel) / 255.0))
    }

    fn text(&mut self, text: &str, (x, y): (f32, f32), anchor: Anchor, font: Font) {
        let (glyphs, width) = font.set(text);
        let (back, down) = (width as f32 * anchor.share_before(), (HALF_X_HEIGHT * font.size) as f32);
        let (weight, size, face) = (usize::from(font.is_bold), font.size as f32, font.face());
        self.content.begin_text().set_font(Name(FONT_NAMES[weight].as_bytes()), size);
        let known = &mut self.used.glyphs[weight];
        // Every font starts with the glyph for a missing letter.
        known.entry(0).or_default();
        // Accents and vowel marks lie off the baseline, and get a run of their own.
        for run in glyphs.chunk_by(|a, b| a.0.position.y == b.0.position.y) {
            let start = run[0].0.position;
            let (along, down) = (start.x - back, start.y + down);
            self.content.set_text_matrix(match anchor.is_upright() {
                true => [0.0, 1.0, -1.0, 0.0, x + down, y + along],
                false => [1.0, 0.0, 0.0, 1.0, x + along, y - down],
            });
            let mut shown = self.content.show_positioned();
            let (mut items, mut pen) = (shown.items(), start.x);
            for (glyph, letters) in run {
                let number = known.entry(glyph.id.0).index() as u16;
                known.entry(glyph.id.0).or_insert_with(|| (*letters).into());
                let kern = (1000.0 * (pen - glyph.position.x) / size).round();
                if kern != 0.0 {
                    items.adjust(kern);
                }
                items.show(Str(&number.to_be_bytes()));
                let advance = face.h_advance_unscaled(glyph.id) / face.units_per_em().unwrap_or(2048.0);
                pen = glyph.position.x + advance * size;
            }
        }
        self.content.end_text();
    }
}
