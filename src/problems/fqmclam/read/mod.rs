//! Reads an instance: a folder for the fuzzy model, one file for the crisp model, or the paper's tables.

mod bundled;
mod crisp;
mod fuzzy;

pub(super) use bundled::named;

use super::{Fqmclam, Settings};
use crate::{Result, Source};

pub(super) fn instance(source: &Source, settings: &Settings) -> Result<Fqmclam> {
    if source.is_folder() { fuzzy::read(source, settings)? } else { crisp::read(source, settings)? }
        .build(settings)
}
