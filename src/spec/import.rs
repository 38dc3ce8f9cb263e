//! The `import` key of a spec: files of runs that were made elsewhere.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use indexmap::IndexMap;
use serde_json::{Map, Value as Json, json};

use super::{
    expression::Expression,
    keys::{self, Holds, Key, key},
    node::{Content, Node, Place, Placed},
    outputs::read_named_file,
    rules,
    values::{distinct, provenance, tags},
};
use crate::{
    Provenance, Result, Source, Text, choice,
    model::{parameters::Assignments, record::Status},
    suggest,
    text::warning,
};

/// Endings of files that may hold a table.
const ENDINGS: [&str; 11] = ["jsonl", "csv", "tsv", "txt", "dat", "gz", "md", "tex", "xlsx", "ods", "xls"];
/// A larger file is not tried as a spec.
const MAX_SPEC_BYTES: u64 = 1 << 20;

const NAMES: Holds = Holds::Many(&Holds::Scalar);
const RENAMES: Holds = Holds::Named(&Holds::Scalar);
const VALUES: Holds = Holds::Named(&Holds::Nullable(&Holds::Scalar));

pub const KEYS: &[Key] = &[
    key("file", Holds::Scalar, "A table of runs, or a pattern such as `runs/*.csv` for several files."),
    key("instance", NAMES, "The column that names the instance, or several that do so together."),
    key("algorithm", NAMES, "The column that names the algorithm, or several that do so together."),
    key("objective", Holds::Scalar, "The column of the objective."),
    key("replicate", Holds::Scalar, "The column that numbers the runs."),
    key("seed", Holds::Scalar, "The column of the seed."),
    key("status", NAMES, "The columns that say how a run ended."),
    key(
        "statuses",
        Holds::Named(&Holds::Word(&["ok", "infeasible", "timeout", "failed"])),
        "What a word or a code in the file says of its run.",
    ),
    key("where", Holds::Scalar, "An expression that is true for the rows to take."),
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
        By = "by",
    }
}

impl Role {
    pub const ALL: [Self; 16] = [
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
        Self::By,
    ];

    pub fn takes_several(self) -> bool {
        matches!(self, Self::Instance | Self::Algorithm | Self::Status | Self::By)
    }

    fn keyed() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|role| KEYS.iter().any(|key| key.name == role.name()))
    }
}

/// A flag that says how to read a table, such as `--column`, with its value.
pub type ReadingFlag = (String, String);

/// What the user says of how to read a table.
#[derive(Debug, Clone, Default)]
pub struct Choices {
    pub columns: IndexMap<Role, Vec<Placed<String>>>,
    /// By label, an algorithm's name in the file. Empty for all of them.
    pub algorithms: IndexMap<String, Placed<String>>,
    /// As it is written, and parsed.
    pub condition: Option<Placed<(String, Expression)>>,
    pub statuses: IndexMap<String, Status>,
    /// The whole entry of `import`.
    pub entry: Map<String, Json>,
}

impl Choices {
    fn read(node: &Node) -> Result<Self> {
        let (fields, mut columns) = (node.fields(&[KEYS, keys::PROVENANCE])?, IndexMap::new());
        for role in Role::keyed().filter(|role| fields.get(role.name()).is_some()) {
            let one = |node: &Node| node.placed_text().map(|name| vec![name]);
            let read =
                |node: &Node| if role.takes_several() { node.each(Node::placed_text) } else { one(node) };
            columns.insert(role, fields.required(role.name(), read)?);
        }
        let condition = |node: &Node| {
            let text = node.placed_text()?;
            Ok(node.placed((text.value.clone(), text.with(|text| Expression::parse(text))?)))
        };
        Ok(Self {
            columns,
            algorithms: fields.or_default("algorithms", algorithms)?,
            condition: fields.optional("where", condition)?,
            statuses: fields.or_default("statuses", |map| map.entries(|_, status| status.parse()))?,
            entry: node.to_json().as_object().cloned().unwrap_or_default(),
        })
    }

    pub fn names(&self, role: Role) -> impl Iterator<Item = &str> {
        self.columns.get(&role).into_iter().flatten().map(|name| &*name.value)
    }

    /// Whether the user has given this name for the role.
    pub fn says(&self, role: Role, name: &str) -> bool {
        self.names(role).any(|own| own == name)
    }

    /// These choices and then those of `flags`.
    pub fn with_flags(&self, flags: &[ReadingFlag], place: &Place) -> Result<Self> {
        Self::read(&Node::from_json(&entry_with(self.entry.clone(), flags)?, place))
    }
}

/// Each flag is a key of an entry. A later `--column` replaces an earlier one of its role, and the others add up.
fn entry_with(mut entry: Map<String, Json>, flags: &[ReadingFlag]) -> Result<Json> {
    for (flag, value) in flags {
        let malformed =
            |form: &str| crate::Error::input(format!("`{value}` is not of the form {form}")).at(flag);
        let earlier = |key: &str| entry.get(key).and_then(Json::as_str);
        let (key, json): (&str, Json) = match flag.as_str() {
            "--column" => {
                let (role, name) = value.split_once('=').ok_or_else(|| malformed("ROLE=NAME"))?;
                if Role::keyed().all(|own| own.name() != role) {
                    return Err(suggest::unknown("role", role, Role::keyed().map(Role::name)).at(flag));
                }
                let joined = earlier(role).filter(|_| role == "by").map(|own| format!("{own}+{name}"));
                (role, joined.unwrap_or(name.into()).into())
            }
            "--status" => {
                let (word, status) = value.rsplit_once('=').ok_or_else(|| malformed("WORD=STATUS"))?;
                entry.entry("statuses").or_insert(Json::Null)[word] = status.into();
                continue;
            }
            "--where" => {
                let both = earlier("where").map(|own| format!("({own}) and ({value})"));
                ("where", both.unwrap_or(value.clone()).into())
            }
            _ => {
                let names = value.replace("\\,", "\0");
                let names = names.split(',').map(|name| name.trim().replace('\0', ",").into());
                let earlier = entry.get("algorithms").and_then(Json::as_array).into_iter().flatten().cloned();
                ("algorithms", earlier.chain(names).collect())
            }
        };
        entry.insert(key.into(), json);
    }
    Ok(entry.into())
}

#[derive(Debug, Clone)]
pub struct Import {
    /// The path or the pattern as the spec writes it.
    pub file: Placed<String>,
    pub paths: Vec<PathBuf>,
    pub texts: Arc<[Text]>,
    /// The warnings from opening the files.
    pub notes: Vec<String>,
    pub choices: Choices,
    pub label: Option<String>,
    /// By label, an instance's name in the file.
    pub instances: IndexMap<String, Placed<String>>,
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
        self.texts.iter().map(Text::as_str).eq(other.texts.iter().map(Text::as_str))
            && self.label == other.label
            && self.choices.algorithms.keys().eq(other.choices.algorithms.keys())
            && self.choices.entry.get("where") == other.choices.entry.get("where")
    }

    /// The file as errors name it.
    pub fn name(&self) -> &str {
        if let [only] = &*self.texts { only.name() } else { &self.file.value }
    }

    pub fn is_named_by_command(&self) -> bool {
        matches!(self.file.place, Place::Flag(_))
    }
}

/// Reads an entry and its files, which it adds to `read` for the manifest.
pub fn import(node: &Node, read: &mut Vec<Source>) -> Result<Import> {
    let whole =
        Node { place: node.place.clone(), content: Content::Map([("file".into(), node.clone())].into()) };
    let node = if node.is_map() { node } else { &whole };
    let fields = node.fields(&[KEYS, keys::PROVENANCE])?.obeying(rules::IMPORT)?;
    let (file, first) = (fields.required("file", Node::placed_text)?, read.len());
    let names = file.with(|pattern| file.place.folder().matching(pattern))?;
    let (texts, notes) = warning::collect(|| {
        names.iter().map(|name| read_named_file(name, &file.place, read)).collect::<Result<_>>()
    });
    Ok(Import {
        texts: texts?,
        paths: read[first..].iter().map(|source| source.path().into()).collect(),
        file,
        notes,
        choices: Choices::read(node)?,
        label: fields.optional("label", Node::text)?,
        instances: fields.or_default("instances", renames)?,
        settings: fields.or_default("settings", tags)?,
        tags: fields.or_default("tags", tags)?,
        deterministic: fields.each("deterministic", Node::placed_text)?,
        provenance: provenance(fields)?,
        added: false,
    })
}

fn algorithms(node: &Node) -> Result<IndexMap<String, Placed<String>>> {
    let algorithms = if node.is_map() {
        renames(node)?
    } else {
        node.each(Node::placed_text)?.into_iter().map(|name| (name.value.clone(), name)).collect()
    };
    if algorithms.is_empty() {
        return Err(node.error("it is empty: leave it out to take all"));
    }
    Ok(algorithms)
}

fn renames(node: &Node) -> Result<IndexMap<String, Placed<String>>> {
    let names = node.entries(|_, name| name.placed_text())?;
    distinct(names.values().map(|name| (&name.value, &name.place)), |name| {
        format!("`{name}` gets two labels")
    })?;
    Ok(names)
}

/// Whether a path that stands in the place of a spec is a table of runs, or a part of a file of tables.
pub fn is_table(path: &str) -> bool {
    let file = Path::new(path);
    let ends_in = |endings: &[&str]| {
        file.extension().is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
    };
    if ends_in(&["yaml", "yml"]) || !file.is_file() {
        return ends_in(&ENDINGS) || file.ancestors().skip(1).any(Path::is_file);
    }
    // A spec may have any ending, and mistakes.
    let is_spec = |text: Text| {
        let is_key = |word: &str| [keys::SPEC, keys::RUNS].into_iter().flatten().any(|key| key.name == word);
        let has_key = |line: &str| line.split_once(':').is_some_and(|(word, _)| is_key(word));
        Node::read(&Source::disk(path)).is_ok_and(|node| node.fields(&[keys::SPEC, keys::RUNS]).is_ok())
            || (!ends_in(&ENDINGS) && text.as_str().lines().any(has_key))
    };
    let is_small = file.metadata().is_ok_and(|file| file.len() < MAX_SPEC_BYTES);
    !(is_small && warning::collect(|| Source::disk(path).read().is_ok_and(is_spec)).0)
}

/// The spec `import: PATH`, for a table that the command line names.
pub fn spec_of_table(path: &str, flags: &[ReadingFlag]) -> Result<Node> {
    let entry = if flags.is_empty() {
        path.into()
    } else {
        entry_with(Map::from_iter([("file".into(), path.into())]), flags)?
    };
    Ok(Node::from_json(&json!({"import": entry}), &Place::Flag("the command line")))
}
