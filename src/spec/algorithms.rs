//! The `algorithms` key of a spec.

use std::{path::PathBuf, time::Duration};

use super::{
    keys,
    node::{Node, Placed},
    values::{Given, distinct, given, provenance, replicates, tags},
};
use crate::{
    Limits, Provenance, Result,
    model::{
        parameters::Assignments,
        registry::{AlgorithmEntry, ProblemEntry},
    },
};

#[derive(Debug, Clone)]
pub struct AlgorithmSpec {
    pub method: Placed<Method>,
    pub label: String,
    pub params: Given,
    pub replicates: Option<usize>,
    pub timeout: Option<Duration>,
    pub tags: Assignments,
    pub provenance: Option<Provenance>,
    /// Whether it comes from the `--with` file of a comparison.
    pub added: bool,
}

#[derive(Debug, Clone)]
pub enum Method {
    Builtin(String),
    Command {
        words: Vec<String>,
        folder: PathBuf,
        files: Vec<String>,
        memory_mb: Option<u64>,
        budget: Option<f64>,
    },
}

pub fn algorithms(node: &Node) -> Result<Vec<AlgorithmSpec>> {
    let algorithms = node.each(algorithm)?;
    refuse_repeated_labels(&algorithms)?;
    Ok(algorithms)
}

pub fn refuse_repeated_labels(algorithms: &[AlgorithmSpec]) -> Result<()> {
    let labels = algorithms.iter().map(|algorithm| (&algorithm.label, &algorithm.method.place));
    distinct(labels, |label| format!("two algorithms are labelled `{label}`: give one another `label`"))
}

fn algorithm(node: &Node) -> Result<AlgorithmSpec> {
    if !node.is_map() {
        return Ok(AlgorithmSpec::builtin(node.placed_text()?));
    }
    let fields = node.fields(&[keys::ALGORITHM, keys::PROVENANCE])?;
    let mut algorithm = match fields.get("command") {
        Some(command) => {
            fields.forbid(&["name"], "is for a built-in algorithm; a `command` takes a `label`")?;
            let mut algorithm = AlgorithmSpec::builtin(fields.required("label", Node::placed_text)?);
            algorithm.method = command.placed(Method::Command {
                words: fields.required("command", command_words)?,
                folder: fields
                    .optional("folder", folder)?
                    .unwrap_or_else(|| command.place.folder().path().into()),
                files: fields.each("files", Node::spelling)?,
                memory_mb: fields
                    .optional("memory", |node| Ok(node.whole(Limits::at_least(1.0).at_most(1e9))? as u64))?,
                budget: fields.optional("budget", |node| node.number(Limits::above(0.0)))?,
            });
            algorithm
        }
        None => {
            fields.forbid(
                &["memory", "budget", "files", "folder"],
                "applies only to a `command`; a built-in algorithm has `params`",
            )?;
            AlgorithmSpec::builtin(fields.required("name", Node::placed_text)?)
        }
    };
    algorithm.label = fields.optional("label", Node::text)?.unwrap_or(algorithm.label);
    if algorithm.label.trim().is_empty() {
        return Err(node.error("the label is empty"));
    }
    algorithm.params = fields.or_default("params", given)?;
    algorithm.replicates = fields.optional("replicates", replicates)?;
    algorithm.timeout = fields
        .optional("timeout", |node| node.number(Limits::above(0.0).at_most(1e9)))?
        .map(Duration::from_secs_f64);
    algorithm.tags = fields.or_default("tags", tags)?;
    algorithm.provenance = provenance(fields)?;
    Ok(algorithm)
}

impl AlgorithmSpec {
    /// The registry's entry, or `None` for an external program.
    pub fn entry<'a>(&self, problem: &'a ProblemEntry) -> Result<Option<&'a AlgorithmEntry>> {
        self.method.with(|method| match method {
            Method::Builtin(name) => problem.algorithm(name).map(Some),
            Method::Command { .. } => Ok(None),
        })
    }

    /// Whether this entry says nothing but the name and label of `other`.
    pub fn merely_names(&self, other: &Self) -> bool {
        let same_name = matches!((&self.method.value, &other.method.value), (Method::Builtin(a), Method::Builtin(b)) if a == b);
        same_name && self.label == other.label && self.params.is_empty() && self.timeout.is_none()
    }

    /// A built-in algorithm with its defaults, labelled with its name.
    pub fn builtin(name: Placed<String>) -> Self {
        Self {
            label: name.value.clone(),
            method: Placed { value: Method::Builtin(name.value), place: name.place },
            params: Given::new(),
            replicates: None,
            timeout: None,
            tags: Assignments::new(),
            provenance: None,
            added: false,
        }
    }
}

fn command_words(node: &Node) -> Result<Vec<String>> {
    let words = node.each(Node::spelling)?;
    match &words[..] {
        [] => Err(node.error("the list is empty")),
        [line] if node.list().is_err() && line.contains(' ') => {
            Err(node.error("no shell is involved: write the program and its arguments as a list, such as [python3, solver.py]"))
        }
        _ => Ok(words),
    }
}

fn folder(node: &Node) -> Result<PathBuf> {
    let path = node.place.folder().path().join(node.spelling()?);
    if path.is_dir() { Ok(path) } else { Err(node.error(format!("there is no folder {}", path.display()))) }
}
