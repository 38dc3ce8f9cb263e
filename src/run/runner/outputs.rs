//! Keeps an eye on the files that were only observed to be a program's outputs, since one may be an input.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
    sync::Arc,
};

use super::{Runner, index::Wanted};
use crate::{
    Result,
    run::{
        dependencies::{Versions, summary},
        external::{Program, sources::files},
        journal,
    },
    text::plain,
};

const FILE: &str = ".repro-outputs";

/// The outputs' hashes as the last runs left them, by the algorithm's label.
type Left = BTreeMap<String, Versions>;

fn read(folder: &Path) -> Left {
    fs::read(folder.join(FILE)).ok().and_then(|json| serde_json::from_slice(&json).ok()).unwrap_or_default()
}

/// A file that is gone has no hash.
fn hashes(program: &Program) -> Versions {
    let hashed = |name: String| Some((name.clone(), files::hash(&program.folder.join(name)).ok()?.0));
    program.watch.outputs().into_iter().filter_map(hashed).collect()
}

impl Runner {
    /// Names the outputs that are not as the program's last runs left them.
    pub(super) fn output_edits(&self, folder: &Path, label: &str, program: &Program) -> Option<Arc<str>> {
        let now = Some(hashes(program)).filter(|now| !now.is_empty())?;
        let mut known = Vec::from_iter(read(folder).remove(label));
        if known.is_empty() || !self.brought.is_empty() {
            let others: BTreeSet<&Path> = self.fits.keys().filter_map(|path| path.parent()).collect();
            known.extend(others.into_iter().filter_map(|folder| read(folder).remove(label)));
        }
        let edited = now.iter().filter(|&(name, hash)| known.iter().all(|left| left.get(name) != Some(hash)));
        let names: Vec<String> = edited.map(|(name, _)| name.clone()).collect();
        (!names.is_empty()).then(|| summary(&names).into())
    }

    /// Notes the outputs as they are now. Those in doubt keep their old hashes, so that the warning stays.
    pub(super) fn note_outputs(&self, wanted: &[Wanted]) -> Result<()> {
        for Wanted { plan, folder, .. } in wanted {
            let mut now = Left::new();
            // Several labels may share one program.
            for (cell, program) in plan.cells.iter().filter_map(|cell| Some((cell, cell.program.as_ref()?))) {
                let label = &plan.algorithm_of(cell).label;
                if !now.contains_key(label) && !self.doubted.contains(&(folder.clone(), label.clone())) {
                    now.insert(label.clone(), hashes(program));
                }
            }
            now.retain(|_, hashes| !hashes.is_empty());
            if !now.is_empty() {
                let mut left = read(folder);
                left.extend(now);
                journal::replace(&folder.join(FILE), |file| Ok(serde_json::to_writer(file, &left)?))?;
            }
        }
        Ok(())
    }

    /// Says which files have just been taken for outputs.
    pub(super) fn tell_outputs(&self, wanted: &[Wanted]) {
        for Wanted { plan, .. } in wanted {
            for (cell, program) in plan.programs() {
                let (label, watch) = (&plan.algorithm_of(cell).label, &program.watch);
                let (old, new): (Vec<String>, _) = watch
                    .take_guessed_outputs()
                    .into_iter()
                    .partition(|name| watch.sources.files.contains_key(name));
                let seen = [
                    (old, format!("changes whenever {label} runs")),
                    (new, format!("appeared while {label} ran")),
                ];
                for (names, how) in seen.iter().filter(|(names, _)| !names.is_empty()) {
                    self.warn(&plain(&format!(
                        "{} {how}, so it counts as an output and is not watched. If it is an input, list it under `files`",
                        summary(names)
                    )));
                }
            }
        }
    }
}
