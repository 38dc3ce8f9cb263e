//! Recognises the runs in journals of format 1, by computing their keys as release 0.1.0 did.
//!
//! The hashes here are frozen: any change makes stored runs unrecognisable.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::Read,
    path::Path,
};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{
    external::{
        Program,
        sources::{Role, files},
    },
    identity::{Hasher, Stem},
    journal::{self, fresh::microseconds},
    plan::{Plan, PlannedCell},
};
use crate::Result;

/// The source fingerprint of the published build, for a folder that has no manifest yet.
const FINGERPRINT: &str = "c34c0b49a806f184ecd53794b1d953f4";
const FILE: &str = ".repro-format-1";
/// Copying a project gives its files slightly different times. In microseconds.
const COPYING: u64 = 1_000_000;

/// What a folder says about its runs of format 1. The first two fields are those of its manifest.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Release {
    source_fingerprint: String,
    inputs: BTreeMap<String, String>,
    /// When its journals were last written.
    time: u64,
}

impl Release {
    pub fn of(folder: &Path) -> Self {
        let read = |name| serde_json::from_slice::<Self>(&fs::read(folder.join(name)).ok()?).ok();
        read(FILE).unwrap_or_else(|| {
            let times = journal::files_in(folder)
                .into_iter()
                .filter_map(|path| path.metadata().ok()?.modified().ok());
            Self { time: times.max().map_or(0, microseconds), ..read("manifest.json").unwrap_or_default() }
        })
    }

    /// Saves what the folder says, before this version replaces its manifest and adds to its journals.
    pub fn preserve(folder: &Path) -> Result<()> {
        let is_format_1 = |path: &Path| {
            let mut start = [0; 7];
            File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
                && start == *br#"{"v":1,"#
        };
        if folder.join(FILE).exists() || !journal::files_in(folder).iter().any(|path| is_format_1(path)) {
            return Ok(());
        }
        let release = Self::of(folder);
        journal::replace(&folder.join(FILE), |file| Ok(serde_json::to_writer(file, &release)?))
    }

    /// The stem of a cell's keys in the build whose fingerprint starts with `code`.
    /// `program` is the cell's [`program_fingerprint`], if it has a program.
    pub fn key_stem(
        &self,
        code: &str,
        plan: &Plan,
        cell: &PlannedCell,
        program: Option<&str>,
    ) -> Option<Stem> {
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
        Some(hashes.fold(hasher, Hasher::text).finish())
    }

    /// The files that those keys do not cover, and that were written after the runs.
    pub fn newer_files<'a>(&self, program: &'a Program) -> impl Iterator<Item = &'a String> {
        let implied = program.watch.sources.files.iter().filter(|(_, source)| source.role == Role::Implied);
        let limit = self.time + COPYING;
        implied
            .filter(move |(_, source)| source.stat.modified.map_or(0, microseconds) > limit)
            .map(|(name, _)| name)
    }
}

/// A hash of the command, the limits and the contents of every file that the spec names.
pub fn program_fingerprint(program: &Program) -> Result<String> {
    let mut hasher = Sha256::new();
    let seconds = program.timeout.map(|timeout| timeout.as_secs_f64());
    hasher.update(
        serde_json::json!([program.command, program.files, seconds, program.memory_mb, program.budget])
            .to_string(),
    );
    for word in &program.command {
        let names = [Some(word.as_str()), word.split_once('=').map(|(_, value)| value)];
        for path in
            names.into_iter().flatten().map(|name| program.folder.join(name)).filter(|path| path.is_file())
        {
            absorb(&path, &mut hasher)?;
        }
    }
    program.files.iter().try_for_each(|name| absorb(&program.folder.join(name), &mut hasher))?;
    Ok(format!("{:x}", hasher.finalize()))
}

/// Hashes a file's contents, or a folder's names and contents.
fn absorb(path: &Path, hasher: &mut Sha256) -> Result<()> {
    if !path.is_dir() {
        hasher.update(files::sha256(path)?);
        return Ok(());
    }
    files::visible(path)?.into_iter().try_for_each(|(name, _)| {
        hasher.update(format!("{}/", name.display()));
        absorb(&path.join(name), hasher)
    })
}
