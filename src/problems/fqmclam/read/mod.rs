//! Reads an instance: a folder for the fuzzy model, one file for the crisp model, or the paper's tables.

mod bundled;
mod crisp;
mod fuzzy;
pub(super) mod plan;

pub(super) use bundled::named;
pub(super) use crisp::implied_settings;

use super::{Fqmclam, Settings};
use crate::{Result, Source};

pub(super) fn instance(source: &Source, settings: &Settings) -> Result<Fqmclam> {
    if source.has_tables(fuzzy::SERVICES) {
        fuzzy::read(source, settings)?
    } else {
        crisp::read(source, settings)?
    }
    .build(settings)
}
