//! What a manuscript takes from this module: figures as PDF, and text that LaTeX cannot set.

use std::collections::BTreeSet;

use super::{
    font::{Font, HALF_X_HEIGHT},
    matrix,
    page::{Medium, Picture},
    palette::rgb,
    pdf,
    scene::{Anchor, Mark, Scene, UNITS_PER_POINT},
};
use crate::{
    Basis, Result,
    analysis::{findings::Figure, robustness::Robustness},
};

/// A figure for a manuscript, and what its caption must say.
pub struct Printed {
    pub title: String,
    pub pdf: Vec<u8>,
    /// A figure that is taller than a page continues on further ones.
    pub pages: usize,
    pub notes: Vec<String>,
    pub basis: Basis,
    /// The letters that the font does not have.
    pub lacking: BTreeSet<char>,
}

impl Printed {
    /// `width` is in points. `spec_basis` serves a figure whose content does not know its own.
    pub fn figure(figure: &Figure, spec_basis: Basis, width: f64) -> Result<Self> {
        Self::new(figure.heading.title_or_name(), super::picture(figure, spec_basis, Medium::Print(width))?)
    }

    pub fn robustness(study: &Robustness, width: f64) -> Result<Self> {
        Self::new(matrix::title(study).into(), matrix::picture(study, Medium::Print(width)))
    }

    fn new(title: String, Picture { pages, notes, basis }: Picture) -> Result<Self> {
        let lacking = pages.iter().flat_map(Scene::lacking_letters).collect();
        Ok(Self { pdf: pdf::write(&title, &pages)?, title, pages: pages.len(), notes, basis, lacking })
    }
}

/// One line of text as a picture. Its lengths are in ems of its own font.
pub struct Phrase<'a>(pub &'a str);

impl Phrase<'_> {
    pub const HEIGHT: f64 = 1.4;
    /// How much of the height lies below the baseline.
    pub const DEPTH: f64 = 0.4;
    const FONT: Font = Font::regular(16.0);

    pub fn width(&self) -> f64 {
        Self::FONT.width(self.0) / Self::FONT.size
    }

    pub fn can_be_drawn(&self) -> bool {
        Self::FONT.lacking(self.0).is_empty()
    }

    pub fn to_pdf(&self) -> Result<Vec<u8>> {
        let em = Self::FONT.size;
        let middle = (Self::HEIGHT - Self::DEPTH - HALF_X_HEIGHT) * em * UNITS_PER_POINT;
        let text = Mark::Text(self.0.into(), (0, middle.round() as i32), Anchor::Start, Self::FONT, rgb(0));
        let (width, height) = ((self.width() * em).max(1.0), Self::HEIGHT * em);
        pdf::write(self.0, &[Scene { width, height, is_printed: true, marks: vec![text] }])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Drawing, Marker, Table, Tone,
        analysis::findings::{Content, Heading, Plot, PlotKind},
        report::{
            plot::{page::PRINT_SCALE, palette::Look, picture},
            tests::plot_of,
        },
    };

    fn chart(kind: PlotKind, panels: usize) -> Content {
        let mut table = Table::new(["instance", "method", "x", "y"]);
        for row in 0..6 * panels {
            let names = [format!("instance {}", row / 6), format!("a method called {}", row % 3)];
            table.push(names.map(Into::into).into_iter().chain([(row % 2).into(), (1000 * row).into()]));
        }
        let (series, panels) = (Some("method".into()), Some("instance".into()));
        Content::Plot(Plot { series, panels, ..plot_of(kind, "x", "y") }.into(), table)
    }

    #[test]
    fn printed_text_is_legible_and_on_the_page_and_has_no_title() {
        use PlotKind::*;
        let mut drawing = Drawing::map("map");
        let points = || (0..12).map(|at| ((f64::from(at % 4), f64::from(at / 4)), format!("n{at}")));
        drawing.points("nodes", Tone::Primary, Marker::Node, points());
        drawing.labels("", points());
        let ranks = (1..9).map(|rank| (format!("the method of rank {rank}"), f64::from(rank))).collect();
        let others = [
            Content::Drawings(vec![drawing; 5], Basis::StandIn),
            Content::Ranks { ranks, cliques: vec![(0, 3)], critical_difference: Some(9.0) },
        ];
        let charts =
            [(Lines, 1), (Bars, 2), (Boxes, 5), (Points, 30)].map(|(kind, panels)| chart(kind, panels));
        let contents = charts.iter().chain(&others);
        for (content, width) in contents.flat_map(|own| [144.0, 237.6, 468.0].map(|width| (own, width))) {
            let heading = Heading { title: "The title".into(), ..Heading::default() };
            let figure = Figure { heading, content: content.clone() };
            for scene in picture(&figure, Basis::Fitted, Medium::Print(width)).unwrap().pages {
                assert!((scene.width * PRINT_SCALE - width).abs() < 1e-9);
                assert!(scene.height * PRINT_SCALE < 7.0 * 72.0);
                for mark in &scene.marks {
                    let Mark::Text(text, at, anchor, font, _) = mark else { continue };
                    assert!(font.size * PRINT_SCALE >= 7.0, "{text}");
                    assert!(text != "The title" && !text.contains("Basis"), "{text}");
                    let ([x, y], length) =
                        ([at.0, at.1].map(|units| f64::from(units) / UNITS_PER_POINT), font.width(text));
                    let (along, room) =
                        if anchor.is_upright() { (scene.height - y, scene.height) } else { (x, scene.width) };
                    let start = along - length * f64::from(anchor.share_before());
                    assert!(start > -0.5 && start + length < room + 0.5, "`{text}` at {width}");
                }
            }
        }
    }

    #[test]
    fn printed_series_differ_in_more_than_colour() {
        let looks: Vec<Look> = (0..12).map(Look::of_printed_series).collect();
        for (later, look) in looks.iter().enumerate() {
            for other in &looks[..later] {
                assert!(look.symbol != other.symbol && (later >= 8 || look.hatching != other.hatching));
                assert!(later >= 5 || look.dash != other.dash);
            }
        }
    }
}
