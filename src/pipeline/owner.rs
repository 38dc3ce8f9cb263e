//! Makes sure that a spec may write to its folder.
//!
//! Two spec files share a folder if they have one name, such as `spec.yaml`.

use std::{
    fs,
    path::{Path, PathBuf},
};

use crate::{
    Error, Result,
    report::{index::Index, tuned::route},
    run::{
        journal::{self, Journal},
        runner::Runner,
    },
    spec::{Invocation, Spec},
    text::warning,
};

/// Locks a spec's folder, and makes sure that it is this spec's.
pub fn open(spec: &Spec, runner: &Runner) -> Result<Journal> {
    let folder = runner.options.out.join(&spec.folder);
    check_imports(spec, &folder)?;
    check(spec, &folder, runner.options.fresh || !runner.options.keep.is_empty())?;
    let journal = runner.open(&spec.folder)?;
    claim(spec, &folder)?;
    Ok(journal)
}

/// Refuses to write results into a folder that holds an imported file, which they could replace.
fn check_imports(spec: &Spec, folder: &Path) -> Result<()> {
    let Ok(real) = folder.canonicalize() else { return Ok(()) };
    let is_inside = |path: &&PathBuf| path.canonicalize().is_ok_and(|path| path.parent() == Some(&real));
    let Some(path) = spec.imports.iter().flat_map(|import| &import.paths).find(is_inside) else {
        return Ok(());
    };
    let danger = format!("the results would go to {}, where they could replace this file", folder.display());
    Err(Error::input(format!("{danger}: copy it elsewhere, or use another --out")).at(path.display()))
}

/// Warns if another spec file wrote the folder last. If `changes_runs`, it refuses if any other has runs there.
pub fn check(spec: &Spec, folder: &Path, changes_runs: bool) -> Result<()> {
    let considered = if changes_runs { usize::MAX } else { 1 };
    let owners = owners(folder);
    let Some((other, now)) = owners.iter().take(considered).find_map(|owner| rival(owner, spec)) else {
        return Ok(());
    };
    let shown = route(Path::new("."), &other).unwrap_or(other);
    let clash = format!("{} holds the results of another file, {}", folder.display(), shown.display());
    let advice = "rename one of the two files, or use another --out";
    if changes_runs {
        return Err(Error::input(format!(
            "{clash}, whose runs would be lost or mixed up with these: {advice}"
        )));
    }
    warning::pass_on(&format!(
        "{clash}. {now} replaces its tables and figures; its runs stay in the journal. To keep both, {advice}"
    ));
    Ok(())
}

/// Notes whose runs the folder holds, by relative paths, which survive a copy of the project.
/// The caller holds the lock.
fn claim(spec: &Spec, folder: &Path) -> Result<()> {
    let mut owners = owners(folder);
    owners.retain(|owner| rival(owner, spec).is_some());
    owners.insert(0, files(&spec.invocation).map(Into::into).collect());
    let line = |owner: &Vec<PathBuf>| {
        let routes = owner.iter().map(|file| route(folder, file).unwrap_or_else(|_| file.clone()));
        serde_json::json!(Vec::from_iter(routes.map(|route| route.to_string_lossy().into_owned())))
            .to_string()
    };
    let (path, text) = (folder.join(journal::OWNER), Vec::from_iter(owners.iter().map(line)).join("\n"));
    match fs::read_to_string(&path) {
        Ok(stored) if stored == text => Ok(()),
        _ => crate::formats::replace(&path, text.as_bytes()),
    }
}

/// The [`files`] of each spec that has run in the folder, the latest first.
fn owners(folder: &Path) -> Vec<Vec<PathBuf>> {
    let Ok(stored) = fs::read_to_string(folder.join(journal::OWNER)) else {
        // Release 0.1.0 stored only the paths as they were typed.
        let index = Index::read(folder).ok().flatten();
        return index.iter().map(|index| files(&index.invocation).map(Into::into).collect()).collect();
    };
    let lines = stored.lines().filter_map(|line| serde_json::from_str::<Vec<String>>(line).ok());
    lines.map(|routes| routes.iter().map(|route| folder.join(route)).collect()).collect()
}

/// A file of `owner` that is not the spec's, with the spec's own. One that is gone has been moved or renamed.
fn rival<'a>(owner: &[PathBuf], spec: &'a Spec) -> Option<(PathBuf, &'a str)> {
    owner.iter().zip(files(&spec.invocation)).find_map(|(earlier, now)| {
        let earlier = earlier.canonicalize().ok()?;
        (Path::new(now).canonicalize().ok()? != earlier).then_some((earlier, now))
    })
}

/// The user's files that the folder is named after.
pub(super) fn files(invocation: &Invocation) -> impl Iterator<Item = &str> {
    (!invocation.bundled).then_some(invocation.spec.as_str()).into_iter().chain(invocation.mode.with())
}
