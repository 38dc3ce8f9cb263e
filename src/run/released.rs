//! What is needed to adopt the runs of releases 0.1.0 and 0.2.0.
//!
//! The hashes here are frozen: any change makes stored runs unrecognisable.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{
    dependencies::{Dependencies, OWN_CODE},
    external::{
        Program,
        sources::{BY_PRODUCTS, files, listing::Listing},
    },
    identity::{Hasher, Key, Stem},
    journal::{self, Header, microseconds, notes},
    plan::{Plan, PlannedCell, Subject},
};
use crate::Result;
use crate::text::hash;

/// The source fingerprint of the published build, for a folder that has no manifest yet.
const FINGERPRINT: &str = "c34c0b49a806f184ecd53794b1d953f4";
/// Copying a project gives its files slightly different times. In microseconds.
const COPYING: u64 = 1_000_000;

/// What a folder said before this release first wrote to it. The first two fields are those of its manifest.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Release {
    source_fingerprint: String,
    inputs: BTreeMap<String, String>,
    /// When its journals were last written.
    pub time: u64,
}

impl Release {
    pub fn of(folder: &Path) -> Self {
        let times =
            journal::files_in(folder).into_iter().filter_map(|path| path.metadata().ok()?.modified().ok());
        // Release 0.2.0 saved this when it first met a journal of format 1.
        let saved = notes::read(&folder.join(".repro-format-1"))
            .or_else(|| notes::read(&folder.join("manifest.json")));
        Self { time: times.max().map_or(0, microseconds), ..saved.unwrap_or_default() }
    }

    /// Whether a file was written after the runs.
    pub fn is_older_than(&self, path: &Path) -> bool {
        files::Stat::of(path).is_some_and(|stat| microseconds(stat.modified) > self.time + COPYING)
    }

    /// The program's folder at the time of the runs under `old`, as far as that is known.
    pub fn listing(&self, program: &Program, old: &Dependencies) -> Listing {
        let mut listing = program.folders.before().clone();
        for (name, version) in listing.files.iter_mut().filter(|(name, _)| !program.watch.is_output(name)) {
            let path = program.place.join(name);
            let has_changed = match old.neighbours.get(name) {
                Some(hash) => files::hash(&path).is_ok_and(|(now, _)| now != *hash),
                None => self.is_older_than(&path),
            };
            if has_changed {
                *version = "unknown".into();
            }
        }
        listing
    }

    /// Each run of `plan` with its key in format 1, its header today, and what that key covers.
    /// `build` is the start of the source fingerprint.
    pub fn runs(&self, build: &str, plan: &Plan) -> Vec<(Key, Header, Arc<Dependencies>)> {
        let (mut runs, mut programs) = (Vec::new(), HashMap::new());
        for cell in &plan.cells {
            let (fingerprint, old) = programs.entry(Arc::as_ptr(&cell.dependencies)).or_insert_with(|| {
                let (mut old, mut covered) = (Dependencies::clone(&cell.dependencies), HashSet::new());
                let fingerprint =
                    cell.program.as_ref().and_then(|program| program_fingerprint(program, &mut covered).ok());
                match &cell.program {
                    Some(program) => old.code.retain(|name, _| covered.contains(&program.place.join(name))),
                    None => _ = old.code.insert(OWN_CODE.into(), build.into()),
                }
                (fingerprint, Dependencies { scorer: Some(build.into()), time_limit: None, ..old }.hashed())
            });
            if let Some(stem) = self.key_stem(build, plan, cell, fingerprint.as_deref()) {
                runs.extend(
                    cell.runs().map(|run| (stem.key(cell.seed(run)), cell.header(run), Arc::clone(old))),
                );
            }
        }
        runs
    }

    /// The stem of a cell's keys in the build whose fingerprint starts with `code`.
    /// `program` is the cell's [`program_fingerprint`], if it has a program.
    fn key_stem(&self, code: &str, plan: &Plan, cell: &PlannedCell, program: Option<&str>) -> Option<Stem> {
        let fingerprint =
            [&self.source_fingerprint, FINGERPRINT].into_iter().find(|whole| whole.starts_with(code))?;
        // The keys for a user's own problem cover the whole of an executable that has since been rebuilt.
        let problem = plan.problem.as_ref().filter(|problem| problem.builtin)?;
        let (subject, algorithm) = (&plan.subjects[cell.subject], plan.algorithm_of(cell));
        let entry = algorithm.entry(problem).ok()?;
        let method = match entry {
            Some(entry) => format!("{} ", entry.name),
            None => format!("{} {} {}", program?, subject.label, serde_json::json!(*cell.params)),
        };
        let hasher = Hasher::default()
            .choices(&subject.settings, &problem.settings)
            .choices(&cell.params, entry.map_or(&[], |entry| &entry.parameters))
            .text(fingerprint)
            .text("")
            .text(problem.name)
            .text(method)
            .text(format_args!("{:?} {:?}", subject.loaded.generated, algorithm.timeout));
        // Bundled files change with the version. Scoring the solutions again shows whether that matters.
        let bundled = |name| self.inputs.get(name).filter(|_| subject.loaded.generated.is_some());
        let hashes = subject.loaded.inputs.iter().map(|(name, hash)| bundled(name).unwrap_or(hash));
        Some(hasher.texts(hashes).finish())
    }
}

/// A hash of the contents of an instance's files, which is all that release 0.2.0 knew of them.
pub fn data(subject: &Subject) -> u64 {
    Hasher::default().texts(subject.loaded.inputs.values()).short()
}

/// A hash of the command, the limits and the contents of every file that the spec names.
fn program_fingerprint(program: &Program, covered: &mut HashSet<PathBuf>) -> Result<String> {
    let mut hasher = Sha256::new();
    let seconds = program.timeout.map(|timeout| timeout.as_secs_f64());
    hasher.update(
        serde_json::json!([program.command, program.files, seconds, program.memory_mb, program.budget])
            .to_string(),
    );
    for word in &program.command {
        let names = [Some(word.as_str()), word.split_once('=').map(|(_, value)| value)];
        for path in
            names.into_iter().flatten().map(|name| program.place.join(name)).filter(|path| path.is_file())
        {
            absorb(&path, &mut hasher, covered)?;
        }
    }
    program.files.iter().try_for_each(|name| absorb(&program.place.join(name), &mut hasher, covered))?;
    Ok(hash::hex(&hasher.finalize()))
}

/// Hashes a file's contents, or a folder's names and contents.
fn absorb(path: &Path, hasher: &mut Sha256, covered: &mut HashSet<PathBuf>) -> Result<()> {
    if !path.is_dir() {
        let digest = fs::File::open(path).and_then(|mut file| hash::read(&mut file));
        hasher.update(digest.map_err(|cause| files::unreadable(path, cause))?);
        covered.insert(path.into());
        return Ok(());
    }
    let entries = fs::read_dir(path).map_err(|cause| files::unreadable(path, cause))?.flatten();
    let entries =
        entries.filter(|entry| entry.path().is_file() || entry.file_type().is_ok_and(|kind| kind.is_dir()));
    let mut names = Vec::from_iter(entries.map(|entry| entry.file_name()));
    names.retain(|name| {
        !name.as_encoded_bytes().starts_with(b".") && !BY_PRODUCTS.iter().any(|known| name == *known)
    });
    names.sort();
    names.into_iter().try_for_each(|name| {
        hasher.update(format!("{}/", name.display()));
        absorb(&path.join(name), hasher, covered)
    })
}
