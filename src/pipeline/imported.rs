//! Keeps imported files safe from the results that are made of them.

use std::path::Path;

use crate::{Error, Result, spec::Spec};

/// Refuses to write results into a folder that holds an imported file, which they could replace.
pub fn check_folder(spec: &Spec, folder: &Path) -> Result<()> {
    let Ok(real) = folder.canonicalize() else { return Ok(()) };
    let is_inside = |path: &Path| path.canonicalize().is_ok_and(|path| path.parent() == Some(&real));
    match spec.imports.iter().flat_map(|import| &import.paths).find(|path| is_inside(path)) {
        Some(path) => Err(Error::input(format!(
            "the results would go to {}, where they could replace this file: copy it elsewhere, or use another --out",
            folder.display()
        ))
        .at(path.display())),
        None => Ok(()),
    }
}
