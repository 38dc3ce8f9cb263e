//! Figures. Each kind is laid out as a [`Scene`], which plotters then paints as PNG or SVG.

mod axis;
mod chart;
mod drawing;
mod font;
mod marks;
mod matrix;
mod page;
mod palette;
mod placement;
mod ranks;
mod raster;
mod scene;
mod series;

use std::{fs, path::Path};

pub(super) use drawing::COLUMNS as DRAWING_COLUMNS;
pub(super) use matrix::robustness;
pub(super) use raster::DENSITY;
pub(super) use scene::Scene;

use crate::{
    Basis, Drawing, Error, Result, Table,
    analysis::findings::{Content, Figure, Heading},
};

/// `spec_basis` labels a figure whose content does not know its own.
pub(super) fn figure(figure: &Figure, spec_basis: Basis) -> Result<Scene> {
    let heading = &figure.heading;
    Ok(match &figure.content {
        Content::Plot(plot, table) => chart::scene(heading, plot, table)?,
        Content::Drawings(drawings, basis) => drawing::scene(heading, drawings, *basis),
        Content::Ranks { ranks, cliques, critical_difference } => {
            ranks::scene(heading, ranks, cliques, *critical_difference, spec_basis)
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
    let scene = drawing::scene(&Heading { title: title.into(), ..Heading::default() }, drawings, basis);
    let bytes = if is_svg(path)? { scene.to_svg()?.into_bytes() } else { scene.to_png()? };
    fs::write(path, bytes).map_err(|cause| Error::io("write", path, cause))
}
