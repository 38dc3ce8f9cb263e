//! Fingerprints the code that decides a run's result, so that a journal never serves a run made by other code.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use sha2::{Digest, Sha256};

/// Folders of `src/` that only consume finished runs.
const DOWNSTREAM: [&str; 3] = ["analysis", "cli", "report"];
/// Folders of `src/` whose code a problem or algorithm never calls.
const HARNESS: [&str; 6] = ["fetch", "fuzz", "pipeline", "problems", "run", "spec"];

fn main() -> io::Result<()> {
    let mut hasher = Sha256::new();
    absorb(Path::new("src"), &DOWNSTREAM, &mut hasher)?;
    hasher.update(dependencies(Path::new("")));
    println!("cargo:rustc-env=REPRO_SOURCE_FINGERPRINT={:.32x}", hasher.finalize());
    println!("cargo:rustc-env=REPRO_PROBLEM_FINGERPRINTS={}", problem_fingerprints(Path::new(""))?.join(" "));
    // The last three are embedded by `include_dir!`, which cannot ask for a rebuild itself.
    for watched in ["src", "Cargo.lock", "data", "experiments", "templates"] {
        if Path::new(watched).exists() {
            println!("cargo:rerun-if-changed={watched}");
        }
    }
    Ok(())
}

/// `NAME=HASH` for each problem of the package in `root`. A hash covers the problem's own folder and
/// the layers below it, and no other problem.
pub fn problem_fingerprints(root: &Path) -> io::Result<Vec<String>> {
    let mut shared = Sha256::new().chain_update(dependencies(root));
    absorb(&root.join("src"), &[&DOWNSTREAM[..], &HARNESS].concat(), &mut shared)?;
    let folders = children(&root.join("src/problems"))?.into_iter().filter(|path| path.is_dir());
    let fingerprint = |folder: PathBuf| {
        let mut hasher = shared.clone();
        absorb(&folder, &[], &mut hasher)?;
        Ok(format!("{}={:.32x}", folder.file_name().unwrap_or_default().display(), hasher.finalize()))
    };
    folders.map(fingerprint).collect()
}

/// The locked versions of other crates. This package's own version is left out, since it decides no result.
fn dependencies(root: &Path) -> String {
    let lock = fs::read_to_string(root.join("Cargo.lock")).unwrap_or_default();
    lock.split("[[package]]").filter(|package| package.contains("checksum")).collect()
}

/// Hashes names and contents, without the entries of `path` itself that are named in `except`.
fn absorb(path: &Path, except: &[&str], hasher: &mut Sha256) -> io::Result<()> {
    hasher.update(path.file_name().unwrap_or_default().as_encoded_bytes());
    if path.is_file() {
        hasher.update(Sha256::digest(fs::read(path)?));
        return Ok(());
    }
    let mut wanted =
        children(path)?.into_iter().filter(|child| !except.iter().any(|name| child.ends_with(name)));
    wanted.try_for_each(|child| absorb(&child, &[], hasher))
}

fn children(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| entry.map(|entry| entry.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
