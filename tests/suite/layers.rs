//! The source keeps the structure that docs/architecture.md describes.

use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
};

/// From the bottom up. A module may import only from earlier ones.
const LAYERS: [&str; 18] = [
    "error", "text", "random", "table", "automata", "process", "milp", "formats", "model", "problems",
    "spec", "study", "fetch", "run", "analysis", "report", "pipeline", "cli",
];

/// Why `from` may not import `to`, if it may not.
fn objection(from: &str, to: &str) -> Option<&'static str> {
    let rank = |module| LAYERS.iter().position(|layer| *layer == module);
    match (from, to) {
        _ if from == to => None,
        _ if rank(from).is_none() || rank(to).is_none() => Some("one of them is in no layer"),
        _ if rank(to) > rank(from) => Some("that layer is above it"),
        (_, "problems") => Some("the harness knows no problem"),
        ("run" | "analysis" | "report", "run" | "fetch") => Some("only the pipeline knows how runs are made"),
        _ => None,
    }
}

fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(path)
}

pub fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// Words and single signs, without comments and the unit tests at the end, which may use any layer.
fn tokens(code: &str) -> Vec<String> {
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let spaced = |c: char| if c.is_alphanumeric() || c == '_' { c.to_string() } else { format!(" {c} ") };
    let text: String = lines.flat_map(|line| line.chars().chain([' '])).map(spaced).collect();
    text.split_whitespace().map(String::from).collect()
}

/// The first name of each path in `name::..` or `{a::.., b}`.
fn heads(tokens: &[String]) -> Vec<String> {
    let (mut depth, mut heads) = (0, Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        match token.as_str() {
            "{" => depth += 1,
            "}" => depth -= 1,
            _ if at == 0 || depth == 1 && ["{", ","].contains(&&*tokens[at - 1]) => heads.push(token.clone()),
            _ => {}
        }
        if depth == 0 {
            break;
        }
    }
    heads
}

/// The module behind each name that the crate's root imports or exports.
fn root_names() -> HashMap<String, String> {
    let macros = [("choice", "table"), ("parameters", "model")];
    let mut names: HashMap<String, String> = macros.map(|(name, module)| (name.into(), module.into())).into();
    let tokens = tokens(&fs::read_to_string(source("lib.rs")).unwrap());
    for at in (0..tokens.len()).filter(|&at| tokens[at] == "use" && LAYERS.contains(&&*tokens[at + 1])) {
        names.extend(heads(&tokens[at + 4..]).into_iter().map(|name| (name, tokens[at + 1].clone())));
    }
    names
}

/// What is wrong with the imports of a file, given by its path below `src`.
fn faults(path: &Path, code: &str) -> Vec<String> {
    let own = path.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
    let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
    let (tokens, names) = (tokens(code), root_names());
    let is_path = |at: usize, word: &str| tokens[at..].starts_with(&[word, ":", ":"].map(String::from));
    let mut faults = Vec::new();
    // `$crate` in an exported macro is a path of the code that uses the macro.
    for at in (0..tokens.len()).filter(|&at| at == 0 || tokens[at - 1] != "$") {
        let root = if is_path(at, "crate") {
            at + 3
        } else if (0..depth).all(|step| is_path(at + 3 * step, "super")) {
            at + 3 * depth
        } else {
            continue;
        };
        for name in heads(&tokens[root..]) {
            let module = names.get(&name).unwrap_or(&name);
            faults.extend(
                objection(own, module).map(|why| format!("{} imports {name}: {why}", path.display())),
            );
        }
    }
    faults
}

#[test]
fn every_module_imports_only_from_the_layers_below_it() {
    let files = rust_files(&source(""));
    let paths = files.iter().map(|file| file.strip_prefix(source("")).unwrap());
    let is_exempt = |path: &Path| {
        ["lib.rs", "main.rs", "fuzz"].iter().any(|entry| path.starts_with(entry))
            || path.iter().any(|part| part == "tests.rs" || part == "tests")
    };
    let checked: Vec<&Path> = paths.filter(|path| !is_exempt(path)).collect();
    assert!(checked.len() > 100);
    let read = |path: &Path| fs::read_to_string(source("").join(path)).unwrap();
    let faults: Vec<String> = checked.iter().flat_map(|path| faults(path, &read(path))).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_planted_import_is_found_however_it_is_written() {
    for (path, code, name) in [
        ("spec/steps.rs", "use crate::{Result, spec::{keys, node}, analysis::stats};", "analysis"),
        ("analysis/mod.rs", "fn f() { crate::report::csv::write(); }", "report"),
        ("analysis/steps.rs", "use super::super::run::plan::Plan;", "run"),
        ("model/mod.rs", "use super::fetch;", "fetch"),
        ("table/value.rs", "use crate::{\n    Error,\n    Registry,\n};", "Registry"),
        ("cli/run.rs", "use crate::problems::ptsp;", "problems"),
        ("analysis/mod.rs", "use crate::*;", "*"),
    ] {
        let faults = faults(Path::new(path), code);
        assert!(faults.len() == 1 && faults[0].contains(&format!("imports {name}:")), "{code}: {faults:?}");
    }
    assert!(faults(Path::new("analysis/steps.rs"), "use crate::{Table, spec::steps::Step};").is_empty());
}

#[test]
fn the_five_problems_have_one_floor_plan() {
    for problem in ["fqmclam", "ptsp", "setcover", "smclp", "vrpsd"] {
        let entries = fs::read_dir(source("problems").join(problem)).unwrap();
        let stem = |path: PathBuf| path.file_stem().unwrap().to_string_lossy().into_owned();
        let mut names: Vec<String> = entries.map(|entry| stem(entry.unwrap().path())).collect();
        names.sort();
        assert_eq!(names.join(" "), "draw generate instance mod objective paper read reference", "{problem}");
    }
}
