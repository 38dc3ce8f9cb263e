//! From YAML to a checked experiment.
//!
//! This stage checks form: keys, types and expressions. Names of algorithms and parameters keep
//! their places, and are checked when the spec is planned.

pub mod algorithms;
pub mod changes;
pub mod claims;
pub mod design;
pub mod expression;
pub mod gaps;
pub mod import;
pub mod instances;
mod invocation;
pub mod keys;
mod known;
pub mod launch;
pub mod locate;
mod modes;
pub mod node;
pub mod orthogonal;
pub mod outputs;
pub mod parts;
pub mod patterns;
pub mod presentation;
pub mod problem;
pub mod readings;
pub mod release;
pub mod roles;
mod rules;
pub mod schema;
pub mod seeds;
pub mod steps;
pub mod template;
pub mod tune;
pub mod values;
mod yaml;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use indexmap::{IndexMap, IndexSet};

pub use self::invocation::{Comparing, Invocation, Mode, Programs};
use self::{
    algorithms::AlgorithmSpec,
    changes::Change,
    claims::Claim,
    import::Import,
    known::KnownValues,
    node::{Node, Place, Placed},
    outputs::{FigureContent, FigureSpec, GivenSolution, Published, TableSpec},
    parts::Part,
    presentation::Paper,
    problem::Declared,
    readings::{Combinations, Reading},
    steps::Query,
    values::{Given, distinct},
};
use crate::{Result, Source, model::registry::parse_assignments, suggest};

const FORMAT_VERSION: usize = 1;

#[derive(Debug, Clone)]
pub struct Spec {
    pub invocation: Invocation,
    /// Where its results go, below the output folder.
    pub folder: PathBuf,
    pub title: String,
    pub about: String,
    pub paper: Option<Paper>,
    pub errata: Vec<String>,
    pub problem: Option<Placed<String>>,
    pub declared: Option<Declared>,
    pub known: Option<KnownValues>,
    pub seed: u64,
    pub parts: Vec<Part>,
    pub imports: Vec<Import>,
    /// `--set`, and a reading's `set`: by `KEY` or `LABEL.KEY`.
    pub overrides: Given,
    pub published: IndexMap<String, Published>,
    pub solutions: Vec<GivenSolution>,
    /// What the labels of every table and figure fall back on.
    pub labels: IndexMap<String, String>,
    pub tables: IndexMap<String, TableSpec>,
    pub figures: Vec<FigureSpec>,
    /// By the name of the comparison's table or figure that each changes.
    pub changes: IndexMap<String, Change>,
    pub claims: Vec<Claim>,
    pub readings: Vec<Placed<Reading>>,
    pub combinations: Combinations,
    /// Whether one of the readings has been applied.
    pub is_reading: bool,
    /// The whole spec, with what it extends merged in.
    pub root: Node,
    /// The SHA-256 of each published table, solution file and imported file.
    pub inputs: BTreeMap<String, String>,
    /// The SHA-256 of its own file, of those that it extends, and of the file of `--with`.
    pub sources: BTreeMap<String, String>,
}

impl Spec {
    /// Reads a spec and applies the flags. It runs nothing, and loads no instance.
    pub fn load(invocation: &Invocation) -> Result<Self> {
        let mut sources = Vec::new();
        let (mut root, bundled) = locate::read_named(invocation, &mut sources)?;
        locate::include_algorithms(&mut root, &invocation.mode, &mut sources)?;
        let invocation = Invocation {
            bundled: bundled.is_some(),
            spec: bundled.unwrap_or(invocation.spec.clone()),
            ..invocation.clone()
        };
        let mut spec = Self::read(root, invocation.clone())?;
        spec.reseed(invocation.seed, invocation.replicates);
        for part in &mut spec.parts {
            part.time_limit = invocation.time_limit.and_then(values::duration).or(part.time_limit);
        }
        for (key, value) in parse_assignments(&invocation.set)? {
            spec.overrides.insert(key, Placed { value, place: Place::Flag("--set") });
        }
        if let Some(file) = invocation.mode.with() {
            spec.add_algorithms(file, &mut sources)?;
        }
        spec.sources = sources.iter().flat_map(Source::reads).collect();
        spec.apply_mode()?;
        Ok(spec)
    }

    fn read(root: Node, invocation: Invocation) -> Result<Self> {
        if let Some(version) = root.get("version")
            && version.parse::<usize>()? != FORMAT_VERSION
        {
            return Err(version.error(format!(
                "this repro reads specs of version {FORMAT_VERSION}; a later one needs a newer repro"
            )));
        }
        let fields = root.fields(&[keys::SPEC, keys::RUNS])?;
        let parts = parts::parts(fields)?;
        let name = if invocation.bundled { invocation.spec.clone() } else { file_stem(&invocation.spec) };
        let (mut read, mut changes) = (Vec::new(), IndexMap::new());
        let mut spec = Self {
            folder: name.clone().into(),
            title: fields.optional("title", Node::text)?.unwrap_or(name),
            about: fields.or_default("about", Node::prose)?,
            paper: fields.optional("paper", paper)?,
            errata: fields.each("errata", Node::prose)?,
            problem: if parts.is_empty() && fields.get("import").and(fields.get("problem")).is_none() {
                None
            } else {
                Some(fields.required("problem", problem::name)?)
            },
            declared: fields.or_default("problem", problem::declared)?,
            known: fields.optional("known", |node| known::read(node, &mut read))?,
            seed: fields.optional("seed", Node::parse)?.unwrap_or(1),
            parts,
            imports: fields.each("import", |node| import::import(node, &mut read))?,
            overrides: Given::new(),
            published: fields.or_default("published", |map| {
                map.entries(|name, node| outputs::published(name, node, &mut read))
            })?,
            solutions: fields.each("solutions", |node| outputs::solution(node, &mut read))?,
            labels: fields.or_default("labels", outputs::shared_labels)?,
            tables: fields.or_default("tables", |map| {
                changes::split(map, &changes::TABLES, &mut changes, outputs::table)
            })?,
            figures: fields
                .or_default("figures", |map| {
                    changes::split(map, &changes::FIGURES, &mut changes, outputs::figure)
                })?
                .into_values()
                .collect(),
            changes,
            claims: fields.each("claims", claims::claim)?,
            readings: fields.each("readings", readings::readings)?.concat(),
            combinations: fields.or_default("combinations", readings::combinations)?,
            is_reading: false,
            inputs: read.iter().flat_map(Source::reads).collect(),
            sources: BTreeMap::new(),
            root: root.clone(),
            invocation,
        };
        spec.tables.values_mut().for_each(|table| table.heading.fall_back_on(&spec.labels));
        spec.figures.iter_mut().for_each(|figure| figure.heading.fall_back_on(&spec.labels));
        spec.check_whole()?;
        tune::Tuning::of(&spec)?;
        Ok(spec)
    }

    fn check_whole(&self) -> Result<()> {
        let runs_nothing = self.imports.is_empty() && self.algorithms().next().is_none();
        if runs_nothing && self.tables.is_empty() && self.figures.is_empty() && self.claims.is_empty() {
            return Err(self.root.error(
                "the spec does nothing: it needs `problem`, `instances` and `algorithms`, or else `import` or `tables`",
            ));
        }
        if let Some((name, table)) = self.tables.iter().find(|(name, _)| self.published.contains_key(*name)) {
            let message = format!("`{name}` names both a table and a published table");
            return Err(table.query.from.place.error(message));
        }
        let ids = self.claims.iter().map(|claim| (&claim.id.value, &claim.id.place));
        distinct(ids, |id| format!("two claims have the id `{id}`"))?;
        let on_all = self.solutions.iter().filter(|solution| solution.instances.is_empty());
        let solutions = on_all.map(|solution| (&solution.label, &solution.written.place));
        distinct(solutions, |label| format!("two solutions are labelled `{label}`"))?;
        let readings = self.readings.iter().map(|reading| (&reading.value.label, &reading.place));
        distinct(readings, |label| format!("two readings are labelled `{label}`"))
    }

    fn reseed(&mut self, seed: Option<u64>, replicates: Option<usize>) {
        if let Some(seed) = seed.filter(|&seed| seed != self.seed) {
            self.seed = seed;
            self.parts.iter_mut().flat_map(|part| &mut part.seeds).for_each(|seeds| seeds.shift_for(seed));
        }
        for part in &mut self.parts {
            part.replicates = replicates.unwrap_or(part.replicates);
        }
    }

    /// The algorithms of all its parts.
    fn algorithms(&self) -> impl Iterator<Item = &AlgorithmSpec> {
        self.parts.iter().flat_map(|part| &part.algorithms)
    }

    /// The most cores that one of its runs takes.
    pub fn most_threads(&self) -> usize {
        self.algorithms().map(AlgorithmSpec::threads).max().unwrap_or(1)
    }

    /// The queries of all its tables, checks and figures.
    pub fn queries(&self) -> Vec<&Query> {
        let mut queries: Vec<&Query> = self.tables.values().map(|table| &table.query).collect();
        queries.extend(self.claims.iter().flat_map(|claim| &claim.checks).map(|check| &check.value.query));
        queries.extend(self.figures.iter().filter_map(|figure| figure.content.value.query()));
        queries
    }

    /// Whether anything that it makes needs a run's solution or anytime curve.
    pub fn reads_solutions_or_curves(&self) -> bool {
        self.invocation.mode != Mode::Run
            || self.figures.iter().any(|figure| matches!(figure.content.value, FigureContent::Drawing { .. }))
            || self.queries().iter().any(|query| {
                query.tables().any(|name| name.starts_with("curves") || name.starts_with("compare_"))
            })
            || !self.changes.is_empty()
    }

    /// Whether a query reads the runs, itself or through other tables.
    pub fn reads_runs(&self, query: &Query) -> bool {
        let mut names: IndexSet<&str> = query.tables().collect();
        let mut next = 0;
        while let Some(&name) = names.get_index(next) {
            names.extend(self.tables.get(name).into_iter().flat_map(|table| table.query.tables()));
            next += 1;
        }
        let is_own = |name: &str| self.tables.contains_key(name) || self.published.contains_key(name);
        let is_of_problem = |name: &str| matches!(name.split('.').next(), Some("instances" | "solutions"));
        names.into_iter().any(|name| !is_own(name) && !is_of_problem(name))
    }

    /// The same spec under another reading of the paper.
    pub fn under(&self, reading: &Reading) -> Result<Self> {
        let mut spec = Self { is_reading: true, ..self.clone() };
        spec.reseed(reading.seed, reading.replicates);
        spec.overrides.extend(reading.set.clone());
        for (label, name) in &reading.swap {
            let instances = spec.parts.iter_mut().flat_map(|part| &mut part.instances);
            let swapped = instances
                .filter(|instance| instance.label == *label)
                .map(|instance| instance.name = name.clone());
            if swapped.count() == 0 {
                let labels =
                    self.parts.iter().flat_map(|part| &part.instances).map(|instance| &instance.label);
                return Err(suggest::unknown("instance", label, labels).at(&name.place));
            }
        }
        Ok(spec)
    }
}

/// A file's name without its extension, fit to name a folder.
pub fn file_stem(path: &str) -> String {
    let path = Path::new(path.strip_suffix(".gz").unwrap_or(path));
    // A pattern is named after its folder, and a numbered table after its file and its number.
    let path = path
        .ancestors()
        .find(|own| own.exists() || !own.to_string_lossy().contains(['*', '?']))
        .unwrap_or(path);
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    if let Some(file) = path.parent().filter(|file| stem.parse::<usize>().is_ok() && file.is_file()) {
        return format!("{}-{stem}", file_stem(&file.to_string_lossy()));
    }
    if stem.chars().all(|letter| letter == '.') { "spec".into() } else { stem.into() }
}

fn paper(node: &Node) -> Result<Paper> {
    let fields = node.fields(&[keys::PAPER])?;
    Ok(Paper {
        id: fields.required("id", Node::text)?,
        title: fields.or_default("title", Node::prose)?,
        about: fields.or_default("about", Node::prose)?,
        citation: fields.or_default("citation", Node::prose)?,
        summary: fields.or_default("summary", Node::prose)?,
        open_choices: fields.or_default("open_choices", outputs::shared_labels)?,
    })
}
