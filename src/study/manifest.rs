//! `manifest.json`: where and when a study was made, and the hashes of what went in and came out.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs::File,
    io,
    num::NonZeroU16,
    path::Path,
};

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use crate::text::hash;

pub const FILE: &str = "manifest.json";

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Manifest {
    /// The keys that are for people, and for the adapters of older folders.
    #[serde(flatten)]
    pub description: serde_json::Map<String, Json>,
    /// The SHA-256 of each instance, published table, solution and imported file, by its path.
    pub inputs: BTreeMap<String, String>,
    /// The same for the instances of the further runs, and for the files of the spec.
    pub further_inputs: BTreeMap<String, String>,
    pub specs: BTreeMap<String, String>,
    /// The solvers and the checker.
    pub programs: Vec<ProgramFiles>,
    /// The machines that made the runs.
    pub hosts: BTreeSet<Machine>,
    /// The SHA-256 of every other file that was written with this one.
    pub files: BTreeMap<String, String>,
    /// How many runs the command made, and how many it took from a journal.
    pub executed: usize,
    pub reused: usize,
    pub host: Host,
}

/// The machine on which the command ran.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Host {
    pub name: String,
    pub os: String,
    pub arch: String,
    pub cpu: Option<String>,
    pub jobs: usize,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Machine {
    pub name: String,
    pub cores: Option<NonZeroU16>,
    pub memory_gb: Option<NonZeroU16>,
}

/// What the runs of a program used. Paths count from the folder in which the command ran.
#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct ProgramFiles {
    pub command: Vec<String>,
    pub folder: String,
    /// The start of each file's SHA-256.
    pub files: BTreeMap<String, String>,
    /// The programs that it found on the PATH.
    pub tools: Vec<String>,
    /// The versions of Python and of the installed packages that it loaded.
    pub software: BTreeMap<String, String>,
}

impl Manifest {
    /// The name and the hash of each input. Its folder may differ from one machine to the next.
    pub fn recorded_inputs(&self) -> BTreeSet<(&str, &str)> {
        self.inputs
            .iter()
            .chain(&self.further_inputs)
            .map(|(path, hash)| (file_name(path), hash.as_str()))
            .collect()
    }

    /// Whether the file `name` in `folder` is the one that was written with this manifest.
    pub fn vouches_for(&self, folder: &Path, name: &str) -> bool {
        sha256(&folder.join(name)).is_ok_and(|hash| self.files.get(name) == Some(&hash))
    }
}

pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

pub fn sha256(path: &Path) -> io::Result<String> {
    Ok(hash::hex(&hash::read(&mut File::open(path)?)?))
}
