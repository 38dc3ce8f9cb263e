//! `index.json`: what a folder of results holds, and how to make it again.

use std::{collections::BTreeMap, fs, io, path::Path};

use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};

use super::{folder::ROBUSTNESS, recipe::Recipe};
use crate::{
    Error, Result,
    analysis::{
        findings::{Caveat, Exhibits, Heading, Mask, Paper},
        robustness::Design,
    },
    spec::{Invocation, release::Version},
    study::ImportedFile,
};

pub const FILE: &str = "index.json";
const FORMAT: &str = "repro-results";
const VERSION: u64 = 1;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Index {
    #[serde(default = "Version::first")]
    pub written_by: Version,
    pub invocation: Invocation,
    pub title: String,
    pub about: String,
    pub paper: Option<Paper>,
    pub tables: Vec<StoredTable>,
    pub figures: Vec<StoredFigure>,
    /// By the claim's id. Version 0.1.0 wrote none.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub exhibits: IndexMap<String, Exhibits>,
    pub caveats: Vec<Caveat>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub imports: Vec<ImportedFile>,
    pub errata: Vec<String>,
    /// The instances that `repro fetch` must get before a rerun.
    #[serde(default, skip_serializing_if = "IndexSet::is_empty")]
    pub downloads: IndexSet<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conclusions: Vec<String>,
    pub robustness: Option<StoredRobustness>,
    /// By file, what rests on a clock.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub clocked: BTreeMap<String, Mask>,
    /// Every other file that `repro` wrote with this one, sorted.
    pub files: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StoredTable {
    #[serde(flatten)]
    pub heading: Heading,
    pub columns: Vec<String>,
    /// The columns that take three fields of the CSV.
    pub intervals: Vec<String>,
    pub digits: IndexMap<String, usize>,
    pub print: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StoredFigure {
    pub name: String,
    pub title: String,
    pub caption: String,
    /// The CSV file of its numbers.
    pub numbers: String,
    /// Version 0.1.0 wrote neither of these two.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub labels: IndexMap<String, String>,
    #[serde(default)]
    pub recipe: Option<Recipe>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StoredRobustness {
    pub readings: Vec<String>,
    /// The positions of the readings that only change the seed. Version 0.1.0 wrote none of these three.
    #[serde(default)]
    pub seeds: Option<Vec<usize>>,
    #[serde(default)]
    pub fewer_replicates: Vec<usize>,
    #[serde(default)]
    pub design: Option<Design>,
    /// The SHA-256 of the `verdicts.csv` that it goes with.
    pub verdicts: String,
}

impl StoredRobustness {
    pub fn files(&self) -> &'static [&'static str] {
        &ROBUSTNESS[..if self.design.is_some() { 3 } else { 2 }]
    }
}

#[derive(Serialize)]
struct Versioned<'a> {
    format: &'a str,
    version: u64,
    #[serde(flatten)]
    index: &'a Index,
}

impl Index {
    /// The index of `folder`, or `None` if it has none or another program's file of that name.
    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(FILE);
        let refuse = |message: String| Error::input(message).at(path.display());
        let bytes = match fs::read(&path) {
            Ok(bytes) => bytes,
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(cause) => return Err(refuse(format!("cannot be read: {cause}"))),
        };
        let text = String::from_utf8_lossy(&bytes);
        if !text.contains(&format!("\"{FORMAT}\"")) {
            return Ok(None);
        }
        let damaged = |cause: serde_json::Error| refuse(format!("is damaged ({cause}); run its spec again"));
        let json: serde_json::Value =
            serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(damaged)?;
        if json["version"] != VERSION {
            return Err(refuse(format!("has version {}, and this repro reads {VERSION}", json["version"])));
        }
        let index: Self = serde_json::from_value(json).map_err(damaged)?;
        let tables = index.tables.iter().map(|table| &table.heading.name);
        let figures = index.figures.iter().flat_map(|figure| [&figure.name, &figure.numbers]);
        if let Some(name) = index.files.iter().chain(tables).chain(figures).find(|name| !is_result_name(name))
        {
            return Err(refuse(format!("{name:?} is not the name of a result file")));
        }
        Ok(Some(index))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let versioned = Versioned { format: FORMAT, version: VERSION, index: self };
        let json = serde_json::to_string_pretty(&versioned).expect("every key of an index is text");
        (json + "\n").into_bytes()
    }
}

/// Whether `name` lies directly in its folder and is none of the journal, the lock and the index.
pub fn is_result_name(name: &str) -> bool {
    let lower = name.to_lowercase();
    let is_reserved = lower.starts_with('.') || lower.starts_with("journal") || lower == FILE;
    !name.is_empty()
        && !is_reserved
        && !name.contains(|letter: char| "/\\:".contains(letter) || letter.is_control())
}
