//! The `import` key of a spec: files of runs that were made elsewhere.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use indexmap::IndexMap;

use super::{
    keys::{self, Holds, Key, key},
    node::{Content, Node, Place, Placed},
    outputs::read_file,
    rules,
    values::{distinct, provenance, tags},
};
use crate::{Provenance, Result, Source, Text, choice, model::parameters::Assignments};

/// Endings of files that may hold a table.
const ENDINGS: [&str; 10] = ["csv", "tsv", "txt", "dat", "gz", "md", "tex", "xlsx", "ods", "xls"];
/// A larger file with such an ending is not tried as a spec.
const MAX_SPEC_BYTES: u64 = 1 << 20;

const NAMES: Holds = Holds::Many(&Holds::Scalar);
const RENAMES: Holds = Holds::Named(&Holds::Scalar);
const VALUES: Holds = Holds::Named(&Holds::Nullable(&Holds::Scalar));

pub const KEYS: &[Key] = &[
    key("file", Holds::Scalar, "A table of runs: CSV, Markdown, LaTeX or a sheet of a workbook."),
    key("instance", Holds::Scalar, "The column that names the instance."),
    key("algorithm", Holds::Scalar, "The column that names the algorithm."),
    key("objective", Holds::Scalar, "The column of the objective."),
    key("replicate", Holds::Scalar, "The column that numbers the runs."),
    key("seed", Holds::Scalar, "The column of the seed."),
    key("status", Holds::Scalar, "The column that says how a run ended."),
    key("seconds", Holds::Scalar, "The column of a run's time."),
    key("cpu_seconds", Holds::Scalar, "The column of a run's CPU time."),
    key("seconds_to_best", Holds::Scalar, "The column of the time at which a run found its best solution."),
    key("work", Holds::Scalar, "The column of the work."),
    key("known", Holds::Scalar, "The column of the instance's best known value."),
    key("label", Holds::Scalar, "The algorithm's label, if the file has the runs of only one."),
    key(
        "algorithms",
        Holds::AtLeast(1, &Holds::Either(&NAMES, &RENAMES)),
        "The algorithms to take: their names in the file, or a map from each label to such a name.",
    ),
    key(
        "instances",
        RENAMES,
        "A map from an instance's label to its name in the file, where the two differ.",
    ),
    key("by", NAMES, "Further columns that tell runs apart, such as a setting or a parameter."),
    key("settings", VALUES, "The problem settings under which all these runs were made."),
    key("tags", VALUES, "Constant columns for these runs."),
    key("deterministic", NAMES, "Labels of the algorithms whose one run stands for every run."),
];

choice! {
    /// What a column of an imported file holds. An entry can name the columns that [`KEYS`] has.
    pub enum Role {
        Instance = "instance",
        Algorithm = "algorithm",
        Objective = "objective",
        Replicate = "replicate",
        Seed = "seed",
        Status = "status",
        Seconds = "seconds",
        CpuSeconds = "cpu_seconds",
        SecondsToBest = "seconds_to_best",
        Work = "work",
        Known = "known",
        Bound = "bound",
        ProvenOptimal = "proven_optimal",
        Error = "error",
        Basis = "basis",
    }
}

impl Role {
    pub const ALL: [Self; 15] = [
        Self::Instance,
        Self::Algorithm,
        Self::Objective,
        Self::Replicate,
        Self::Seed,
        Self::Status,
        Self::Seconds,
        Self::CpuSeconds,
        Self::SecondsToBest,
        Self::Work,
        Self::Known,
        Self::Bound,
        Self::ProvenOptimal,
        Self::Error,
        Self::Basis,
    ];
}

#[derive(Debug, Clone)]
pub struct Import {
    /// The path as the spec writes it.
    pub file: Placed<String>,
    pub path: PathBuf,
    pub text: Arc<Text>,
    pub columns: IndexMap<Role, Placed<String>>,
    pub label: Option<String>,
    /// By label, an algorithm's name in the file. Empty for all of them.
    pub algorithms: IndexMap<String, Placed<String>>,
    /// By label, an instance's name in the file.
    pub instances: IndexMap<String, Placed<String>>,
    pub by: Vec<Placed<String>>,
    pub settings: Assignments,
    pub tags: Assignments,
    pub deterministic: Vec<Placed<String>>,
    pub provenance: Option<Provenance>,
    /// Whether it comes from the `--with` file of a comparison.
    pub added: bool,
}

impl Import {
    /// Whether this entry takes the same runs under the same labels as `other`.
    pub fn repeats(&self, other: &Self) -> bool {
        self.text.as_str() == other.text.as_str()
            && self.label == other.label
            && self.algorithms.keys().eq(other.algorithms.keys())
    }
}

/// Reads an entry and its file, which it adds to `read` for the manifest.
pub fn import(node: &Node, read: &mut Vec<Source>) -> Result<Import> {
    let fields =
        node.is_map().then(|| node.fields(&[KEYS, keys::PROVENANCE])?.obeying(rules::IMPORT)).transpose()?;
    let file = fields.map_or(Ok(node), |fields| fields.required("file", Ok))?;
    let text = Arc::new(read_file(file, read)?);
    let bare = Import {
        file: file.placed_text()?,
        path: read.last().map(|source| source.path().into()).unwrap_or_default(),
        text,
        columns: IndexMap::new(),
        label: None,
        algorithms: IndexMap::new(),
        instances: IndexMap::new(),
        by: Vec::new(),
        settings: Assignments::new(),
        tags: Assignments::new(),
        deterministic: Vec::new(),
        provenance: None,
        added: false,
    };
    let Some(fields) = fields else { return Ok(bare) };
    let mut columns = IndexMap::new();
    for role in Role::ALL.into_iter().filter(|&role| role != Role::Basis) {
        columns.extend(fields.optional(role.name(), Node::placed_text)?.map(|name| (role, name)));
    }
    Ok(Import {
        columns,
        label: fields.optional("label", Node::text)?,
        algorithms: fields.or_default("algorithms", algorithms)?,
        instances: fields.or_default("instances", renames)?,
        by: fields.each("by", Node::placed_text)?,
        settings: fields.or_default("settings", tags)?,
        tags: fields.or_default("tags", tags)?,
        deterministic: fields.each("deterministic", Node::placed_text)?,
        provenance: provenance(fields)?,
        ..bare
    })
}

fn algorithms(node: &Node) -> Result<IndexMap<String, Placed<String>>> {
    let algorithms = if node.is_map() {
        renames(node)?
    } else {
        node.each(Node::placed_text)?.into_iter().map(|name| (name.value.clone(), name)).collect()
    };
    if algorithms.is_empty() {
        Err(node.error("it is empty: leave it out to take all"))
    } else {
        Ok(algorithms)
    }
}

fn renames(node: &Node) -> Result<IndexMap<String, Placed<String>>> {
    let names = node.entries(|_, name| name.placed_text())?;
    distinct(names.values().map(|name| (&name.value, &name.place)), |name| {
        format!("`{name}` gets two labels")
    })?;
    Ok(names)
}

/// Whether a path that stands in the place of a spec is a table of runs, or a sheet of a workbook.
pub fn is_table(path: &str) -> bool {
    let file = Path::new(path);
    let has_ending =
        file.extension().is_some_and(|own| ENDINGS.iter().any(|ending| own.eq_ignore_ascii_case(ending)));
    // A spec may have any ending.
    let is_spec = || {
        let is_small = file.metadata().is_ok_and(|file| file.len() < MAX_SPEC_BYTES);
        is_small
            && Node::read(&Source::disk(path))
                .is_ok_and(|node| node.fields(&[keys::SPEC, keys::RUNS]).is_ok())
    };
    file.parent().is_some_and(Path::is_file) || (has_ending && !is_spec())
}

/// The spec `import: PATH`, for a table that the command line names.
pub fn spec_of_table(path: &str) -> Node {
    let node = |content| Node { place: Place::Flag("repro compare"), content };
    node(Content::Map([("import".into(), node(Content::Scalar(path.into(), path.into())))].into()))
}
