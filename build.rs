//! Fingerprints the code that decides a run's result, so that a journal never serves a run made by other code.

use std::{
    collections::{BTreeSet, HashSet},
    fs, io,
    path::{Path, PathBuf},
};

use sha2::{Digest, Sha256};

/// Folders of `src/` that only consume finished runs.
const DOWNSTREAM: [&str; 3] = ["analysis", "cli", "report"];
/// Folders of `src/` whose code a problem or algorithm never calls.
const HARNESS: [&str; 7] = ["fetch", "fuzz", "pipeline", "problems", "run", "spec", "study"];
/// Crates that a problem's code uses, but whose version changes no result: they handle files, names and
/// standard formats, or they only help to compile.
const PLUMBING: &str = "flate2 getrandom glob include_dir libc log serde serde_core sha2 strsim tempfile zip \
                        gethostname autocfg cc cfg-if proc-macro2 quote syn thiserror web-time";

fn main() -> io::Result<()> {
    let whole = fingerprint(Path::new(""), &code(Path::new("src"), &DOWNSTREAM)?);
    println!("cargo:rustc-env=REPRO_SOURCE_FINGERPRINT={whole}");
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
    let shared = code(&root.join("src"), &[&DOWNSTREAM[..], &HARNESS].concat())?;
    let folders = children(&root.join("src/problems"))?.into_iter().filter(|path| path.is_dir());
    let named = |folder: PathBuf| {
        let name = folder.file_name().unwrap_or_default().display();
        Ok(format!("{name}={}", fingerprint(root, &(code(&folder, &[])? + &shared))))
    };
    folders.map(named).collect()
}

/// A hash of some code, and of the locked versions of the crates that it names and that those depend on.
fn fingerprint(root: &Path, code: &str) -> String {
    let lock = fs::read_to_string(root.join("Cargo.lock")).unwrap_or_default();
    // This package itself has no checksum.
    let crates = lock.split("[[package]]").filter(|entry| entry.contains("checksum"));
    let crates = crates.filter_map(|entry| Some((entry.split('"').nth(1)?, entry)));
    let crates = Vec::from_iter(crates.filter(|(name, _)| !PLUMBING.split(' ').any(|known| known == *name)));
    let paths = code.split(|sign: char| !sign.is_alphanumeric() && !"_:".contains(sign));
    let named: HashSet<&str> = paths.filter_map(|path| Some(path.split_once("::")?.0)).collect();
    let mut waiting =
        Vec::from_iter(crates.iter().filter(|(name, _)| named.contains(&*name.replace('-', "_"))));
    let mut checksums = BTreeSet::new();
    while let Some((_, entry)) = waiting.pop() {
        if checksums.insert(entry.lines().find(|line| line.starts_with("checksum"))) {
            let needs = |name| {
                [format!("\n \"{name}\""), format!("\n \"{name} ")].iter().any(|it| entry.contains(it))
            };
            waiting.extend(crates.iter().filter(|(name, _)| needs(name)));
        }
    }
    let digest = Sha256::new().chain_update(code).chain_update(format!("{checksums:?}")).finalize();
    digest[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Names and contents, without the entries of `path` itself that are named in `except`.
fn code(path: &Path, except: &[&str]) -> io::Result<String> {
    let name = format!("{}\0", path.file_name().unwrap_or_default().display());
    if path.is_file() {
        return Ok(name + &String::from_utf8_lossy(&fs::read(path)?) + "\0");
    }
    let mut wanted =
        children(path)?.into_iter().filter(|child| !except.iter().any(|name| child.ends_with(name)));
    wanted.try_fold(name, |text, child| Ok(text + &code(&child, &[])?))
}

fn children(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| entry.map(|entry| entry.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
