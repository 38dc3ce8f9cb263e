//! The `algorithms` key of a spec.

use std::{path::PathBuf, time::Duration};

use super::{
    keys,
    launch::Launch,
    node::{Fields, Node, Placed},
    patterns::{Patterns, patterns},
    rules,
    template::{self, INSTANCE},
    values::{Given, distinct, given, provenance, tags},
};
use crate::{
    Provenance, Result,
    model::{
        parameters::Assignments,
        registry::{AlgorithmEntry, ProblemEntry},
    },
    text::warning::warn,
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
    /// How its parameters were chosen, in sentences.
    pub tuned: Option<String>,
    /// Whether it comes from the `--with` file of a comparison.
    pub added: bool,
}

#[derive(Debug, Clone)]
#[allow(clippy::large_enum_variant, reason = "a spec has only a few")]
pub enum Method {
    Builtin(String),
    Command {
        definition: Definition,
        /// `None` if the program speaks the protocol; for a plain program, what `parse` finds in its output.
        plain: Option<Patterns>,
    },
}

/// A command and the limits under which it runs.
#[derive(Debug, Clone, Default)]
pub struct Definition {
    pub command: Vec<String>,
    /// Where the program runs, as the user would write it.
    pub folder: PathBuf,
    /// Files and folders that it depends on, beyond those that `command` leads to.
    pub files: Vec<String>,
    pub memory_mb: Option<u64>,
    pub budget: Option<f64>,
    pub launch: Launch,
    /// This field and those below it are filled in when the runs are planned.
    pub timeout: Option<Duration>,
    /// The files that its placeholders lead to, such as `{instance}.par`.
    pub filled: Vec<String>,
    /// `folder` as a real, absolute path.
    pub place: PathBuf,
    /// The place of the program that checks its solutions.
    pub checker_place: Option<PathBuf>,
    /// Whether it must not start. Its files are then not read.
    pub is_inert: bool,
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
    let fields = node.fields(&[keys::ALGORITHM, keys::PROVENANCE])?.obeying(rules::ALGORITHM)?;
    let mut algorithm = match fields.get("command") {
        Some(command) => AlgorithmSpec::new(fields.required("label", Node::text)?, program(command, fields)?),
        None => AlgorithmSpec::builtin(fields.required("name", Node::placed_text)?),
    };
    algorithm.label = fields.optional("label", Node::text)?.unwrap_or(algorithm.label);
    if algorithm.label.trim().is_empty() {
        return Err(node.error("the label is empty"));
    }
    algorithm.params = fields.or_default("params", given)?;
    algorithm.replicates = fields.whole("replicates")?;
    algorithm.timeout = fields.seconds("timeout")?;
    algorithm.tags = fields.or_default("tags", tags)?;
    algorithm.tuned = fields.optional("tuned", Node::text)?;
    algorithm.provenance = provenance(fields)?;
    Ok(algorithm)
}

fn program(command: &Node, fields: Fields) -> Result<Placed<Method>> {
    let words = fields.required("command", command_words)?;
    let names_instance = words.iter().any(|word| template::ending(word) == Some(INSTANCE));
    let plain = fields.optional("parse", patterns)?.or_else(|| names_instance.then(Patterns::new));
    match plain {
        Some(_) => {
            fields.forbid(&["budget"], "cannot be enforced on a plain program: pass it a parameter")?
        }
        None => check_protocol_words(command, &words)?,
    }
    let definition = Definition {
        command: words,
        launch: Launch::read(fields)?,
        folder: fields.optional("folder", folder)?.unwrap_or_else(|| command.place.folder().path().into()),
        files: fields.each("files", Node::spelling)?,
        memory_mb: fields.whole("memory")?.map(|megabytes| megabytes as u64),
        budget: fields.number("budget")?,
        ..Definition::default()
    };
    Ok(command.placed(Method::Command { definition, plain }))
}

impl AlgorithmSpec {
    /// The registry's entry, or `None` for an external program.
    pub fn entry<'a>(&self, problem: &'a ProblemEntry) -> Result<Option<&'a AlgorithmEntry>> {
        self.method.with(|method| match method {
            Method::Builtin(name) => problem.algorithm(name).map(Some),
            Method::Command { .. } => Ok(None),
        })
    }

    /// The names of its parameters, or of a plain program's placeholders. `None` for a protocol program,
    /// which does not declare them.
    pub fn keys(&self, problem: &ProblemEntry) -> Result<Option<Vec<&str>>> {
        Ok(match self.entry(problem)? {
            Some(entry) => Some(entry.parameters.iter().map(|info| info.name).collect()),
            None => self.plain().map(|(words, _)| template::placeholders(words).collect()),
        })
    }

    /// The command and the patterns, if it is a plain program.
    pub fn plain(&self) -> Option<(&[String], &Patterns)> {
        match &self.method.value {
            Method::Command { definition, plain } => Some((&definition.command, plain.as_ref()?)),
            Method::Builtin(_) => None,
        }
    }

    /// `None` for a built-in algorithm.
    pub fn definition(&self) -> Option<&Definition> {
        if let Method::Command { definition, .. } = &self.method.value { Some(definition) } else { None }
    }

    /// The cores that one run takes.
    pub fn threads(&self) -> usize {
        self.definition().map_or(1, |definition| definition.launch.threads())
    }

    /// Whether this entry says nothing but the name and label of `other`.
    pub fn merely_names(&self, other: &Self) -> bool {
        let same_name = matches!((&self.method.value, &other.method.value), (Method::Builtin(a), Method::Builtin(b)) if a == b);
        same_name && self.label == other.label && self.params.is_empty() && self.timeout.is_none()
    }

    /// A built-in algorithm with its defaults, labelled with its name.
    pub fn builtin(name: Placed<String>) -> Self {
        Self::new(name.value.clone(), name.place.placed(Method::Builtin(name.value)))
    }

    fn new(label: String, method: Placed<Method>) -> Self {
        Self {
            label,
            method,
            tuned: None,
            params: Given::new(),
            replicates: None,
            timeout: None,
            tags: Assignments::new(),
            provenance: None,
            added: false,
        }
    }
}

/// A protocol program's arguments are passed on untouched, so a placeholder among them is probably a slip.
fn check_protocol_words(command: &Node, words: &[String]) -> Result<()> {
    let is_misspelt = |name: &&str| strsim::damerau_levenshtein(&name.to_lowercase(), INSTANCE) <= 2;
    if let Some(name) = words.iter().filter_map(|word| template::ending(word)).find(is_misspelt) {
        let message = format!("unknown placeholder `{{{name}}}`: did you mean `{{{INSTANCE}}}`?");
        return Err(command.error(message));
    }
    if let Some(name) = template::placeholders(words).find(|name| template::OWN.contains(name)) {
        let advice = "A program is plain only if an argument ends in {instance}, or it has `parse`";
        warn(
            &command.place,
            format!("`{{{name}}}` is not filled in, since this program speaks the protocol. {advice}"),
        );
    }
    Ok(())
}

pub(super) fn command_words(node: &Node) -> Result<Vec<String>> {
    let words = node.each(|word| match word.map() {
        // YAML reads a bare {seed} as a map.
        Ok(map) if map.len() == 1 => {
            Err(word.error(format!("put quotes around the placeholder: \"{{{}}}\"", map.keys()[0])))
        }
        _ => word.spelling(),
    })?;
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
