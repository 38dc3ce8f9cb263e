//! Figures. Each kind is laid out as a [`Scene`], which is then painted as PNG, SVG or PDF.

mod axis;
mod chart;
mod drawing;
mod font;
mod marks;
mod matrix;
mod page;
mod palette;
mod pdf;
mod placement;
mod print;
mod ranks;
mod raster;
mod scene;
mod series;
mod shaping;

use std::{fs, path::Path};

pub(super) use drawing::COLUMNS as DRAWING_COLUMNS;
pub(super) use pdf::PRODUCER;
pub(super) use print::{Phrase, Printed};
pub(super) use ranks::COLUMNS as RANK_COLUMNS;
pub(super) use raster::DENSITY;
pub(super) use scene::Scene;
pub(super) use shaping::is_right_to_left;

use self::page::{Medium, Picture};
use crate::{
    Basis, Drawing, Error, Result, Table,
    analysis::{
        findings::{Content, Figure, Heading},
        robustness::Robustness,
    },
};

/// `spec_basis` labels a figure whose content does not know its own.
pub(super) fn figure(figure: &Figure, spec_basis: Basis) -> Result<Scene> {
    Ok(picture(figure, spec_basis, Medium::Screen)?.pages.remove(0))
}

pub(super) fn robustness(study: &Robustness) -> Scene {
    matrix::picture(study, Medium::Screen).pages.remove(0)
}

fn picture(figure: &Figure, spec_basis: Basis, medium: Medium) -> Result<Picture> {
    let heading = &figure.heading;
    Ok(match &figure.content {
        Content::Plot(plot, table) => chart::picture(heading, plot, table, medium)?,
        Content::Drawings(drawings, basis) => drawing::picture(heading, drawings, *basis, medium),
        Content::Ranks { ranks, cliques, critical_difference } => {
            ranks::picture(heading, ranks, cliques, *critical_difference, spec_basis, medium)
        }
    })
}

/// The numbers behind a figure.
pub(super) fn numbers(content: &Content) -> Table {
    match content {
        Content::Plot(_, table) => table.clone(),
        Content::Drawings(drawings, basis) => drawing::numbers(drawings, *basis),
        Content::Ranks { ranks, cliques, critical_difference } => {
            ranks::numbers(ranks, cliques, *critical_difference)
        }
    }
}

/// Whether `path` asks for SVG rather than PNG. Any other extension is an error.
pub fn is_svg(path: &Path) -> Result<bool> {
    match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("svg") => Ok(true),
        Some("png") => Ok(false),
        _ => Err(Error::input("the name of a plot must end in .png or .svg").at(path.display())),
    }
}

/// Writes `drawings` side by side, as PNG or SVG according to the extension of `path`.
pub fn save_drawings(title: &str, drawings: &[Drawing], basis: Basis, path: &Path) -> Result<()> {
    let heading = Heading { title: title.into(), ..Heading::default() };
    let scene = drawing::picture(&heading, drawings, basis, Medium::Screen).pages.remove(0);
    let bytes = if is_svg(path)? { scene.to_svg()?.into_bytes() } else { scene.to_png()? };
    fs::write(path, bytes).map_err(|cause| Error::io("write", path, cause))
}
