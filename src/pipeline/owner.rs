//! Notices that two different spec files write to one folder, as any two named `spec.yaml` do.

use std::{fs, path::Path};

use crate::{
    Error, Result,
    report::{index::Index, tuned::route},
    run::{journal, runner::Runner},
    spec::{Invocation, Spec},
    text::plain,
};

/// Warns if another spec file wrote the folder last. If `changes_runs`, it refuses, since those are not this spec's.
pub fn check(spec: &Spec, runner: &Runner, changes_runs: bool) -> Result<()> {
    let folder = runner.options.out.join(&spec.folder);
    let stored = fs::read(folder.join(journal::OWNER))
        .ok()
        .and_then(|json| serde_json::from_slice::<Vec<String>>(&json).ok());
    let earlier: Vec<_> = match stored {
        Some(routes) => routes.iter().map(|route| folder.join(route)).collect(),
        // Release 0.1.0 stored only the paths as they were typed.
        None => Index::read(&folder)
            .ok()
            .flatten()
            .iter()
            .flat_map(|index| files(&index.invocation))
            .map(Into::into)
            .collect(),
    };
    for (earlier, now) in earlier.iter().zip(files(&spec.invocation)) {
        // A file that is gone has been moved or renamed.
        let Ok(earlier) = earlier.canonicalize() else { continue };
        if Path::new(now).canonicalize().is_ok_and(|now| now != earlier) {
            let shown = route(Path::new("."), &earlier).unwrap_or(earlier);
            let clash =
                format!("{} holds the results of another file, {}", folder.display(), shown.display());
            let advice = "rename one of the two files, or use another --out";
            if changes_runs {
                return Err(Error::input(format!(
                    "{clash}, whose runs would be lost or mixed up with these: {advice}"
                )));
            }
            runner.warn(&plain(&format!(
                "{clash}. {now} replaces its tables and figures; its runs stay in the journal. To keep both, {advice}"
            )));
        }
    }
    Ok(())
}

/// Notes whose folder it is, by relative paths, which survive a copy of the project. The caller holds the lock.
pub fn claim(spec: &Spec, folder: &Path) -> Result<()> {
    let routes: Vec<String> = files(&spec.invocation)
        .filter_map(|file| Some(route(folder, Path::new(file)).ok()?.to_string_lossy().into()))
        .collect();
    let (path, json) = (folder.join(journal::OWNER), serde_json::json!(routes).to_string());
    match fs::read_to_string(&path) {
        Ok(stored) if stored == json => Ok(()),
        _ => journal::replace(&path, |file| file.write_all(json.as_bytes())),
    }
}

/// The user's files that the folder is named after.
fn files(invocation: &Invocation) -> impl Iterator<Item = &str> {
    (!invocation.bundled).then_some(invocation.spec.as_str()).into_iter().chain(invocation.mode.with())
}
