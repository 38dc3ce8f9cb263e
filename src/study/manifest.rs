//! `manifest.json`: where and when a study was made, and the hashes of what went in and came out.

use std::{collections::BTreeMap, fs::File, io, path::Path};

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use sha2::{Digest, Sha256};

pub const FILE: &str = "manifest.json";

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Manifest {
    /// The keys that are for people, and for the adapters of older folders.
    #[serde(flatten)]
    pub description: serde_json::Map<String, Json>,
    /// The SHA-256 of each instance, published table, solution and imported file, by its path.
    pub inputs: BTreeMap<String, String>,
    /// The SHA-256 of every other file that was written with this one.
    pub files: BTreeMap<String, String>,
    /// How many runs the command made, and how many it took from a journal.
    pub executed: usize,
    pub reused: usize,
    pub host: Host,
}

/// The machine on which the command ran.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Host {
    pub name: String,
    pub os: String,
    pub arch: String,
    pub cpu: Option<String>,
    pub jobs: usize,
}

impl Manifest {
    /// Whether the file `name` in `folder` is the one that was written with this manifest.
    pub fn vouches_for(&self, folder: &Path, name: &str) -> bool {
        sha256(&folder.join(name)).is_ok_and(|hash| self.files.get(name) == Some(&hash))
    }
}

pub fn sha256(path: &Path) -> io::Result<String> {
    let mut hasher = Sha256::new();
    io::copy(&mut io::BufReader::with_capacity(1 << 16, File::open(path)?), &mut hasher)?;
    Ok(format!("{:x}", hasher.finalize()))
}
