//! What the runs of one algorithm depend on, beyond their instance, parameters and seed.
//!
//! The journal stores this beside the runs, so that a later command can say what has changed.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use serde::{Deserialize, Serialize};

use super::identity::Hasher;
use crate::spec::launch::Launch;

/// A hash or a version, by name.
pub type Versions = BTreeMap<String, String>;

/// The name under which [`Dependencies::code`] has the code of a built-in algorithm.
pub const OWN_CODE: &str = "the code of repro";

/// The [`Dependencies::scorer`] of a program whose solutions nobody checks.
pub const NO_SCORER: &str = "self-reported";

/// This is the stored form too: see docs/reference/stored-runs.md before changing it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Dependencies {
    /// Empty for a built-in algorithm.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub command: Vec<String>,
    /// The path from the spec's folder to the program's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub folder: Option<String>,
    /// A program's watched files, or the code of a built-in algorithm and its MILP solver.
    pub code: Versions,
    /// The interpreter, the installed packages and the variables that a Python program used.
    #[serde(skip_serializing_if = "Versions::is_empty")]
    pub environment: Versions,
    /// The code of the problem that scores a program's solutions, or the command of its checker.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scorer: Option<String>,
    /// The checker's files and environment.
    #[serde(skip_serializing_if = "Versions::is_empty")]
    pub checker: Versions,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub budget: Option<f64>,
    /// In seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timeout: Option<f64>,
    /// In seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_limit: Option<f64>,
    /// A plain program's patterns, by column.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub parse: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub memory_mb: Option<u64>,
    #[serde(skip_serializing_if = "Launch::is_default")]
    pub launch: Launch,
    /// The id of the listing of the program's folder, which is in the journal's notes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub listing: Option<u64>,
    /// What release 0.2.0 stored in place of a listing: the source files beside the program.
    #[serde(skip_serializing_if = "Versions::is_empty")]
    pub neighbours: Versions,
    /// The files that the spec names and that the program writes.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub outputs: BTreeSet<String>,
    /// Watched files that changed during the run, so that nobody knows which contents it saw.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub edited: Vec<String>,
    /// A hash of all of the above, by which the journal's lines refer to it.
    #[serde(skip)]
    pub id: u64,
}

impl Dependencies {
    /// With its id filled in.
    pub fn hashed(mut self) -> Arc<Self> {
        self.id = Hasher::default().text(serde_json::json!(self)).short();
        Arc::new(self)
    }

    pub fn is_self_reported(&self) -> bool {
        self.scorer.as_deref() == Some(NO_SCORER)
    }

    /// For stored dependencies: whether they are those of a program under release 0.1.0 or 0.2.0.
    pub fn is_from_a_release(&self) -> bool {
        !self.command.is_empty() && self.listing.is_none()
    }

    /// Whether both are of one version of a program. Its runs may have loaded different modules.
    pub fn agrees_with(&self, other: &Self) -> bool {
        (&self.command, &self.folder) == (&other.command, &other.folder)
            && self.code.iter().all(|(name, hash)| other.code.get(name).is_none_or(|other| other == hash))
    }
}

/// The names that only one side has, or whose values differ.
pub fn differing<'a>(a: &'a Versions, b: &'a Versions) -> BTreeSet<&'a String> {
    a.keys().chain(b.keys()).filter(|name| a.get(*name) != b.get(*name)).collect()
}

/// The first few of `edits`, for one line of a message.
pub fn summary(edits: &[String]) -> String {
    const MAX_NAMED: usize = 5;
    let named = edits[..edits.len().min(MAX_NAMED)].join(", ");
    if edits.len() > MAX_NAMED { format!("{named}, and {} more", edits.len() - MAX_NAMED) } else { named }
}
