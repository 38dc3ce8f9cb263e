//! The files that decide what a program does: those that the spec names, the Python modules that it loads,
//! and the others in its folder.

pub mod files;
pub mod listing;
pub mod python;
mod watch;

use std::{
    collections::BTreeMap,
    iter,
    path::{Path, PathBuf},
};

pub use watch::{Role, Watch, supervise};

use crate::{process, run::journal, spec::algorithms::Definition};

/// What building or running a program leaves in a folder of `files`.
pub const BY_PRODUCTS: [&str; 3] = ["__pycache__", "node_modules", "target"];
/// A file after one of these, or one that ends in `.log`, is not watched. Released specs rely on that.
const OUTPUT_OPTIONS: [&str; 7] =
    ["--log", "--logfile", "--log-file", "--log_file", "--out", "--outfile", "--output"];

/// The parts of an argument that may each name a file, as in `--config=FILE`, `@FILE` or a shell line.
pub fn pieces(word: &str) -> impl Iterator<Item = &str> {
    word.split(|sign: char| sign.is_whitespace() || "=@:,;<>|&()'\"`".contains(sign))
        .filter(|piece| !piece.is_empty())
}

/// Every file that the spec may name, whether it exists or not, with its path and its role.
/// It opens only the folders under `files`, and returns those too.
fn named(definition: &Definition) -> (BTreeMap<String, (PathBuf, Role)>, Vec<PathBuf>) {
    let (folder, mut found) = (&definition.place, BTreeMap::<String, (PathBuf, Role)>::new());
    let mut add = |name: &Path, path: PathBuf, role: Role| {
        let known = found.entry(files::name_in(Path::new(""), name)).or_insert((path, role));
        known.1 = known.1.max(role);
    };
    let mut option = "";
    for (position, word) in definition.command.iter().chain(&definition.filled).enumerate() {
        let whole = iter::once(word.as_str()).filter(|word| pieces(word).next() != Some(word));
        for piece in whole.filter(|word| folder.join(word).is_file()).chain(pieces(word)) {
            let (name, path) = (Path::new(piece), folder.join(piece));
            match process::executable(piece, folder) {
                Some(program) if position == 0 || !path.is_file() => add(name, program, Role::Input),
                _ if piece.starts_with('-')
                    || !path.is_file() && (piece.contains('{') || !piece.contains(char::is_alphabetic)) => {}
                _ if OUTPUT_OPTIONS.contains(&option) || is_log(name) => add(name, path, Role::Output),
                _ => add(name, path, Role::Argument),
            }
            option = piece;
        }
    }
    let (folders, single): (Vec<PathBuf>, Vec<PathBuf>) =
        definition.files.iter().map(PathBuf::from).partition(|name| folder.join(name).is_dir());
    single.iter().for_each(|name| add(name, folder.join(name), Role::Input));
    let within = files::walk(folder, &folders, usize::MAX, is_declared);
    within.files.iter().for_each(|name| add(name, folder.join(name), Role::Argument));
    (found, within.folders.iter().map(|name| folder.join(name)).collect())
}

fn is_log(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending == "log")
}

/// Whether this entry of a folder under `files` is watched.
fn is_declared(path: &Path, is_folder: bool) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_output = if is_folder { journal::is_result_folder(path) } else { is_log(path) };
    !(name.starts_with('.') || BY_PRODUCTS.contains(&&*name) || is_output)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_argument_that_names_a_folder_is_neither_watched_nor_listed() {
        let scratch = tempfile::tempdir().unwrap();
        let place = scratch.path().canonicalize().unwrap().join("solver");
        for file in ["solver/a.txt", "huge/b.txt"].map(|name| scratch.path().join(name)) {
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, "1").unwrap();
        }
        let command = ["./none", "../huge", "x $((a / b)) <a.txt", "/", "--data=../huge"].map(String::from);
        let definition = Definition { command: command.into(), place, ..Definition::default() };
        // Neither of these two reads a folder that is not under `files`, so a fault here cannot read the root.
        let (files, folders) = named(&definition);
        let present =
            Vec::from_iter(files.iter().filter(|(_, (path, _))| path.is_file()).map(|(name, _)| name));
        assert_eq!((present, folders), (vec![&"a.txt".to_string()], Vec::new()));
        assert_eq!(listing::roots(&definition), [PathBuf::new()]);
    }
}
