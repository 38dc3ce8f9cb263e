//! The tuned algorithm as a YAML file for `repro compare --with`.

use std::path::{Component, Path, PathBuf};

use serde_json::json;

use super::join;
use crate::{
    Error, Result, Value,
    spec::{
        algorithms::{AlgorithmSpec, Definition, Method},
        patterns,
    },
    text::plain,
};

pub const FILE: &str = "tuned.yaml";

/// `folder` is where the file will be, which its paths are relative to.
pub fn render(
    comments: &[String],
    problem: &str,
    algorithm: &AlgorithmSpec,
    folder: &Path,
) -> Result<String> {
    let mut lines = Vec::new();
    let mut add =
        |key: &str, value: Option<String>| lines.extend(value.map(|value| format!("{key}: {value}")));
    add("label", Some(scalar(algorithm.label.as_str())));
    match &algorithm.method.value {
        Method::Builtin(name) => add("name", Some(scalar(name.as_str()))),
        Method::Command { definition, plain } => {
            let Definition { command, folder: home, files, memory_mb, budget, launch, .. } = definition;
            let patterns = plain.iter().flat_map(patterns::texts);
            let patterns = join(patterns.map(|(column, text)| format!("{column}: {}", json!(text))), ", ");
            add("command", Some(list(command)));
            add("parse", plain.is_some().then(|| format!("{{{patterns}}}")));
            add("folder", Some(json!(route(folder, home)?.to_string_lossy()).to_string()));
            add("files", (!files.is_empty()).then(|| list(files)));
            add("memory", memory_mb.map(|megabytes| megabytes.to_string()));
            add("budget", budget.map(scalar));
            for (key, value) in json!(launch).as_object().into_iter().flatten() {
                add(key, Some(value.to_string()));
            }
        }
    }
    add("timeout", algorithm.timeout.map(|timeout| scalar(timeout.as_secs_f64())));
    add("replicates", algorithm.replicates.map(|count| count.to_string()));
    add("basis", algorithm.provenance.as_ref().map(|own| own.basis.name().into()));
    add("note", algorithm.provenance.as_ref().map(|own| json!(own.note).to_string()));
    add("tuned", algorithm.tuned.as_ref().map(|sentences| json!(sentences).to_string()));
    let params =
        algorithm.params.iter().map(|(key, given)| (scalar(key.as_str()), scalar(given.value.clone())));
    add("params", Some(format!("{{{}}}", join(params.map(|(key, value)| format!("{key}: {value}")), ", "))));

    let comment: String = comments.iter().map(|line| format!("# {}\n", plain(line))).collect();
    Ok(format!("{comment}problem: {}\nalgorithms:\n  - {}\n", scalar(problem), lines.join("\n    ")))
}

/// JSON is YAML too; only a plain word loses its quotes.
fn scalar(value: impl Into<Value>) -> String {
    let value = value.into();
    let is_plain = |word: &&str| {
        word.starts_with(|letter: char| letter.is_ascii_alphabetic())
            && word.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-".contains(letter))
            && !["true", "false", "null"].contains(&word.to_lowercase().as_str())
    };
    value.as_text().filter(is_plain).map_or_else(|| json!(value).to_string(), String::from)
}

fn list(words: &[String]) -> String {
    format!("[{}]", join(words.iter().map(|word| json!(word).to_string()), ", "))
}

/// The relative path from a folder to a file or another folder.
pub fn route(from: &Path, to: &Path) -> Result<PathBuf> {
    let absolute =
        |folder| Path::new(".").join(folder).canonicalize().map_err(|cause| Error::io("find", folder, cause));
    let (from, to) = (absolute(from)?, absolute(to)?);
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let route: PathBuf = up.chain(to.components().skip(shared)).collect();
    Ok(if route.as_os_str().is_empty() { ".".into() } else { route })
}
