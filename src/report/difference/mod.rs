//! Compares stored results with a rerun.

mod clocked;
pub mod corrections;
mod exact;
mod tables;

use std::{collections::BTreeMap, path::Path};

use indexmap::IndexSet;

use self::{
    clocked::Clocked,
    corrections::{ALL, CORRECTIONS, Correction, DRAWINGS},
    tables::Change,
};
use super::{
    folder::{CHECKS, ROBUSTNESS},
    index::Index,
    plot::DRAWING_COLUMNS,
    sorted,
    stored::Stored,
};
use crate::{
    Error, Result,
    spec::{Spec, release::Version},
    study::{manifest, store},
    text::{excerpt, plain},
};

/// These two are not committed, so they are compared only where they were kept.
const RUNS: &str = "runs.csv";
const TIMINGS: &str = "timings.csv";
/// A row of these files rests on the runs of one algorithm alone.
const BY_ALGORITHM: [&str; 2] = [RUNS, "summary.csv"];

pub enum Agreement {
    Identical,
    /// An earlier version wrote the folder, and its numbers are those of the rerun.
    SameNumbers,
    /// The same, apart from what later releases corrected.
    Corrected(Vec<Corrected>),
    /// The first difference, and then its possible causes.
    Differs(Vec<String>),
}

/// What one correction changed in one file.
pub struct Corrected {
    pub correction: &'static Correction,
    /// Each change, with its place.
    pub changes: Vec<String>,
}

/// A folder that was written to be compared with a stored one.
pub struct Rerun<'a> {
    pub folder: &'a Path,
    /// With causes before their effects.
    pub files: &'a [String],
    /// Whether it has the robustness study.
    pub robustness: bool,
    /// Whether it was made from the stored runs. Then even what rests on a clock must be the same.
    pub is_of_stored_runs: bool,
}

/// Compares `stored` with the `rerun` of `spec`. It also returns phrases for what rests on a clock.
pub fn compare(stored: &Stored, spec: &Spec, rerun: &Rerun) -> Result<(Agreement, Vec<String>)> {
    let &Rerun { folder: rerun, files, robustness: with_robustness, is_of_stored_runs } = rerun;
    let mut fresh = Index::read(rerun)?.unwrap_or_default();
    if stored.index.written_by < Version::current() {
        fresh.clocked.retain(|name, _| stored.index.files.contains(name));
    }
    let clocked = Clocked::of([&stored.index, &fresh]);
    let phrases = clocked.describe();
    let clocked = if is_of_stored_runs { Clocked::default() } else { clocked };
    let is_compared = |name: &&str| match *name {
        manifest::FILE => false,
        TIMINGS | store::RUNS | store::FURTHER_RUNS if !is_of_stored_runs => false,
        store::FURTHER_RUNS => files.iter().any(|file| file == name),
        RUNS | TIMINGS if !stored.path.join(name).exists() => false,
        _ => !clocked.covers_whole(name) && (with_robustness || !ROBUSTNESS.contains(name)),
    };
    let names = files.iter().chain(&stored.index.files).map(String::as_str).filter(is_compared);
    let mut names = Vec::from_iter(names.collect::<IndexSet<_>>());
    if stored.index.written_by == Version::current() {
        if !with_robustness {
            fresh.robustness.clone_from(&stored.index.robustness);
        }
        let first = exact::first_difference(stored, rerun, fresh, &names, &clocked)?;
        return Ok((first.map_or(Agreement::Identical, |first| Agreement::Differs(vec![first])), phrases));
    }
    // A file that only the rerun writes was added by a later version.
    names.retain(|name| {
        stored.index.files.iter().any(|file| file == name) || stored.path.join(name).is_file()
    });
    Ok((across_versions(stored, spec, rerun, &names, &clocked)?, phrases))
}

/// A sentence on each input whose hash differs between the manifests of two folders.
pub fn changed_inputs(stored: &Stored, rerun: &Path) -> Option<Vec<String>> {
    let (old, new) = (stored.manifest().ok()??, Stored::open(rerun).ok()??.manifest().ok()??);
    let changed =
        old.inputs.into_iter().filter(|(path, hash)| new.inputs.get(path).is_some_and(|new| new != hash));
    Some(changed.map(|(path, _)| has_changed(&path)).collect())
}

pub fn has_changed(path: &str) -> String {
    format!("{} has changed since these results were made", plain(path))
}

/// `message` after the path of the stored file `name`.
fn placed(stored: &Stored, name: &str, message: &str) -> String {
    plain(&format!("{}{message}", stored.shown(name)))
}

fn across_versions(
    stored: &Stored,
    spec: &Spec,
    rerun: &Path,
    names: &[&str],
    clocked: &Clocked,
) -> Result<Agreement> {
    let mut corrected: BTreeMap<(usize, &str), Vec<String>> = BTreeMap::new();
    // The correction of a solver whose runs have changed. Any table may rest on those runs.
    let (written_by, mut of_changed_runs) = (stored.index.written_by, None);
    for &name in sorted(names, |name| !BY_ALGORITHM.contains(name)) {
        let (old, new) = (stored.path.join(name), rerun.join(name));
        let differs = |message: &str| Ok(Agreement::Differs(vec![placed(stored, name, message)]));
        let changes = match (old.is_file(), new.is_file()) {
            (false, _) => return differs(": is missing"),
            _ if !name.ends_with(".csv") => continue,
            (_, false) => vec![Change::new(ALL, ": the rerun writes no such file".into())],
            _ => clocked
                .open(&stored.path, name)
                .and_then(|old| tables::changes(old, clocked.open(rerun, name)?, false))
                .map_err(|cause| Error::io("compare", &old, cause))?,
        };
        let file = match name {
            _ if is_drawing(&old) => DRAWINGS,
            // A spec of version 0.1.0 may have a table of its own with the name of a later file.
            CHECKS if spec.tables.contains_key("checks") => "",
            _ => name,
        };
        for Change { column, algorithm, message } in changes {
            let correction = corrections::covering(written_by, file, &column).or_else(|| {
                if !BY_ALGORITHM.contains(&name) {
                    return of_changed_runs;
                }
                let at = corrections::covering_solver(written_by, spec, &algorithm?)?;
                Some(*of_changed_runs.insert(at))
            });
            match correction {
                Some(at) => corrected.entry((at, name)).or_default().push(plain(&format!("{name}{message}"))),
                None => return differs(&message),
            }
        }
    }
    if corrected.is_empty() {
        return Ok(Agreement::SameNumbers);
    }
    let by_file =
        corrected.into_iter().map(|((at, _), changes)| Corrected { correction: &CORRECTIONS[at], changes });
    Ok(Agreement::Corrected(by_file.collect()))
}

/// A drawing may have any name, so its CSV file is known by its header.
fn is_drawing(path: &Path) -> bool {
    let header = csv::Reader::from_path(path).and_then(|mut reader| reader.headers().cloned());
    header.is_ok_and(|header| header.iter().take(DRAWING_COLUMNS.len()).eq(DRAWING_COLUMNS))
}

/// Both texts, from shortly before the first letter that differs.
fn contrast(old: Option<&str>, new: Option<&str>) -> String {
    let letters = old.unwrap_or("").chars().zip(new.unwrap_or("").chars());
    let skipped = letters.take_while(|(old, new)| old == new).count().saturating_sub(30);
    let quote = |text: Option<&str>| match text {
        None | Some("") => "nothing".into(),
        Some(text) if skipped == 0 => format!("`{}`", excerpt(text)),
        Some(text) => format!("`…{}`", excerpt(&text.chars().skip(skipped).collect::<String>())),
    };
    format!("stored {}, rerun {}", quote(old), quote(new))
}
