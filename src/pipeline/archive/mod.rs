//! One zip file that holds studies and all that they were made from. docs/reference/stored-runs.md describes it.

mod contents;
mod open;
mod readme;
mod write;

use std::{
    collections::{BTreeMap, BTreeSet},
    io::{self, Read, Write},
    path::{Component, Path},
};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

pub use self::{
    contents::{Contents, Packing},
    open::{MAX_ENTRIES, MAX_GIGABYTES, Unpacked, root_of},
};
use crate::{run::interrupt, spec::release::Version, study::manifest::Machine, text::hash};

const DESCRIPTION: &str = "repro-archive.json";
const CHECKSUMS: &str = "SHA256SUMS";
const README: &str = "README.md";
/// The project's files, at their own paths.
const PROJECT: &str = "src";
/// The files from `REPRO_DATA` and from the cache of `repro fetch`.
const DATA: &str = "data";
/// Copies of the files that are built into `repro`, for the reader.
const BUNDLED: &str = "bundled";
const RESULTS: &str = "results";
const VERSION: u32 = 1;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Description {
    version: u32,
    repro: Version,
    /// The folder in which the specs were run, as a path in the archive.
    folder: String,
    git: Option<Commit>,
    /// The versions of Python and of the packages that were loaded.
    software: BTreeMap<String, BTreeSet<String>>,
    hosts: BTreeSet<Machine>,
    /// The SHA-256 of each instance file that was left out, by the path that it would have.
    pub withheld: BTreeMap<String, String>,
    /// Why each other file that the runs needed was left out, by its name.
    pub left_out: BTreeMap<String, String>,
}

#[derive(Serialize, Deserialize)]
struct Commit {
    commit: String,
    /// Whether a packed file of the project differs from that commit, or is not in it.
    modified: bool,
}

/// Whether `name` is a path below the archive's root on every system.
fn is_entry_name(name: &str) -> bool {
    let is_step = |step: &str| !["", ".", ".."].contains(&step);
    name.split('/').all(is_step)
        && !name.contains(|letter: char| letter == '\\' || letter.is_control())
        && Path::new(name).components().all(|step| matches!(step, Component::Normal(_)))
}

/// Copies through a small buffer, and returns the SHA-256 and the length of what it copied.
/// It fails on Ctrl-C, so call `interrupt::check` before blaming a file for its error.
fn copy_hashed(from: &mut dyn Read, to: &mut dyn Write) -> io::Result<(String, u64)> {
    let (mut hasher, mut length, mut buffer) = (Sha256::new(), 0, vec![0; 1 << 16]);
    loop {
        interrupt::check().map_err(io::Error::other)?;
        let read = from.read(&mut buffer)?;
        if read == 0 {
            return Ok((hash::hex(&hasher.finalize()), length));
        }
        hasher.update(&buffer[..read]);
        to.write_all(&buffer[..read])?;
        length += read as u64;
    }
}
