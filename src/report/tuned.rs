//! The tuned algorithm as a YAML file for `repro compare --with`.

use std::path::{Component, Path, PathBuf};

use serde_json::json;

use crate::{
    Error, Result, Value,
    spec::{
        algorithms::{AlgorithmSpec, Method},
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
    let launch = match &algorithm.method.value {
        Method::Command { launch, .. } => json!(launch),
        Method::Builtin(_) => json!({}),
    };
    let mut fields = vec![("label", scalar(&algorithm.label.as_str().into()))];
    match &algorithm.method.value {
        Method::Builtin(name) => fields.push(("name", scalar(&name.as_str().into()))),
        Method::Command { words, folder: home, files, memory_mb, budget, plain, .. } => {
            fields.push(("command", list(words)));
            let patterns = plain
                .iter()
                .flat_map(patterns::texts)
                .map(|(column, text)| format!("{column}: {}", json!(text)));
            fields.extend(
                plain
                    .is_some()
                    .then(|| ("parse", format!("{{{}}}", patterns.collect::<Vec<_>>().join(", ")))),
            );
            fields.push(("folder", json!(route(folder, home)?.to_string_lossy()).to_string()));
            fields.extend((!files.is_empty()).then(|| ("files", list(files))));
            fields.extend(memory_mb.map(|megabytes| ("memory", megabytes.to_string())));
            fields.extend(budget.map(|budget| ("budget", scalar(&budget.into()))));
            fields.extend(
                launch
                    .as_object()
                    .into_iter()
                    .flatten()
                    .map(|(key, value)| (key.as_str(), value.to_string())),
            );
        }
    }
    fields.extend(algorithm.timeout.map(|timeout| ("timeout", scalar(&timeout.as_secs_f64().into()))));
    fields.extend(algorithm.replicates.map(|count| ("replicates", count.to_string())));
    if let Some(provenance) = &algorithm.provenance {
        fields.extend([
            ("basis", provenance.basis.name().into()),
            ("note", json!(provenance.note).to_string()),
        ]);
    }
    fields.extend(algorithm.tuned.as_ref().map(|sentences| ("tuned", json!(sentences).to_string())));
    let params = algorithm
        .params
        .iter()
        .map(|(key, given)| format!("{}: {}", scalar(&key.as_str().into()), scalar(&given.value)));
    fields.push(("params", format!("{{{}}}", params.collect::<Vec<_>>().join(", "))));

    let comment: String = comments.iter().map(|line| format!("# {}\n", plain(line))).collect();
    let fields: Vec<String> = fields.iter().map(|(key, value)| format!("{key}: {value}")).collect();
    Ok(format!("{comment}problem: {}\nalgorithms:\n  - {}\n", scalar(&problem.into()), fields.join("\n    ")))
}

/// JSON is YAML too; only a plain word loses its quotes.
fn scalar(value: &Value) -> String {
    let is_plain = |word: &&str| {
        word.starts_with(|letter: char| letter.is_ascii_alphabetic())
            && word.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-".contains(letter))
            && !["true", "false", "null"].contains(&word.to_lowercase().as_str())
    };
    value.as_text().filter(is_plain).map_or_else(|| json!(value).to_string(), String::from)
}

fn list(words: &[String]) -> String {
    format!("[{}]", words.iter().map(|word| json!(word).to_string()).collect::<Vec<_>>().join(", "))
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
