//! A spec's runs, laid out and checked before any of them starts.

use std::{
    collections::{BTreeSet, HashSet},
    ops::Range,
    path::PathBuf,
    sync::{Arc, Mutex},
    time::Duration,
};

use super::{
    dependencies::Dependencies,
    external::{Checker, Program, sources::Watch},
    identity::{Hasher, Key, Stem},
    import::Imported,
    journal::Header,
    lock,
    planner::Planner,
};
use crate::{
    Basis, Known, Provenance, Registry, Result, Sense, Value,
    model::{
        erased::Solver,
        parameters::Assignments,
        record::Records,
        registry::{LoadedInstance, ProblemEntry},
    },
    spec::{Spec, algorithms::AlgorithmSpec, node::Place, parts::Origin, seeds::Seeds},
};

#[derive(Clone)]
pub struct Plan {
    pub spec: Spec,
    /// `None` if the spec only audits published tables.
    pub problem: Option<ProblemEntry>,
    /// Only of a declared problem.
    pub checker: Option<Checker>,
    /// The columns that identify a cell: `part`, `instance`, `algorithm`, `design_row`, swept keys and tags.
    pub columns: Vec<String>,
    pub subjects: Vec<Subject>,
    pub cells: Vec<PlannedCell>,
    /// The runs that were made elsewhere. They are in no other field, and nothing executes them.
    pub imported: Arc<Imported>,
    pub(super) planner: Planner,
}

/// An instance under one choice of settings.
#[derive(Clone)]
pub struct Subject {
    pub label: String,
    /// Every setting, defaults included.
    pub settings: Assignments,
    /// Its swept settings and its tags.
    pub identity: Assignments,
    pub loaded: LoadedInstance,
    /// The spec's value, or else the problem's.
    pub known: Option<Known>,
    pub provenance: Provenance,
    /// Only for an instance that is on the disk.
    pub(super) watch: Option<Arc<Watch>>,
}

/// The last answer of [`PlannedCell::current_dependencies`], with the revision of the watches.
pub(super) type Current = Arc<Mutex<Option<(u64, Arc<Dependencies>)>>>;

/// One combination of instance, algorithm and sweep point, with its replicates.
#[derive(Clone)]
pub struct PlannedCell {
    pub origin: Origin,
    /// A position in [`Plan::subjects`].
    pub subject: usize,
    /// A value for each of [`Plan::columns`].
    pub identity: Vec<Value>,
    /// Every parameter, defaults included.
    pub params: Arc<Assignments>,
    pub solver: Arc<dyn Solver>,
    /// The algorithm's.
    pub provenance: Arc<Provenance>,
    /// The weaker of the instance's and the algorithm's.
    pub basis: Basis,
    /// For a built-in algorithm, its `timeout` is one too.
    pub time_limit: Option<Duration>,
    /// The numbers of its replicates.
    pub replicates: Range<usize>,
    /// The position of its first run in plan order.
    pub first_run: usize,
    /// Whether it was added after the others had run.
    pub is_confirmation: bool,
    /// `None` for a built-in algorithm.
    pub program: Option<Arc<Program>>,
    /// The checker of its program's solutions.
    pub checker: Option<Arc<Program>>,
    /// What its runs depend on, as far as that is known before any of them.
    pub dependencies: Arc<Dependencies>,
    pub(super) current: Current,
    /// Names the combination, whatever its code, its limits and its instance's files.
    pub(super) id: u64,
    /// A hash of its instance's files.
    pub(super) data: u64,
    pub(super) seed_stem: Stem,
    /// Whether its seeds are below 2³¹.
    pub(super) has_short_seeds: bool,
    /// The seeds that the spec lists. They replace those of `seed_stem`.
    pub(super) given_seeds: Option<Seeds>,
    pub(super) key_stem: Stem,
}

impl PlannedCell {
    /// The positions of its runs in plan order.
    pub fn runs(&self) -> Range<usize> {
        self.first_run..self.first_run + self.replicates.len()
    }

    pub fn replicate(&self, run: usize) -> usize {
        self.replicates.start + run - self.first_run
    }

    pub fn seed(&self, run: usize) -> u64 {
        let replicate = self.replicate(run);
        match &self.given_seeds {
            Some(seeds) => seeds.of(replicate),
            None if self.has_short_seeds => self.seed_stem.short_seed(replicate),
            None => self.seed_stem.seed(replicate),
        }
    }

    /// A run's seed, made distinct from those of other cells.
    pub(super) fn distinct_seed(&self, run: usize) -> u64 {
        self.seed(run) ^ if self.given_seeds.is_some() { self.id } else { 0 }
    }

    /// Equal for two cells if equal seeds give them equal results.
    pub fn fingerprint(&self) -> Key {
        self.key_stem.key(0)
    }

    pub fn key(&self, run: usize) -> Key {
        self.key_stem.key(self.seed(run))
    }

    pub(super) fn header(&self, run: usize) -> Header {
        let seed = self.seed(run);
        Header { key: self.key_stem.key(seed), cell: self.id, seed, data: self.data, ..Header::default() }
    }

    /// Its dependencies, with what its program and the checker have loaded and written by now.
    pub fn current_dependencies(&self) -> Arc<Dependencies> {
        let Some(program) = &self.program else { return Arc::clone(&self.dependencies) };
        let revision = self.checker.iter().chain([program]).map(|program| program.watch.revision()).sum();
        let mut current = lock(&self.current);
        current.take_if(|(known, _)| *known != revision);
        let (_, dependencies) = current.get_or_insert_with(|| {
            let (used, checker) =
                (program.watch.used(), self.checker.iter().map(|checker| checker.watch.used()));
            let now = Dependencies {
                code: used.code,
                environment: used.environment,
                outputs: used.outputs,
                checker: checker.flat_map(|used| used.code.into_iter().chain(used.environment)).collect(),
                listing: Some(program.folders.id),
                ..Dependencies::clone(&self.dependencies)
            };
            (revision, now.hashed())
        });
        Arc::clone(dependencies)
    }
}

impl Plan {
    /// Loads the instances, and checks every name and value. It runs nothing.
    pub fn new(spec: Spec, registry: &Registry) -> Result<Self> {
        let problem = spec.problem_entry(registry)?;
        let checker = spec.declared.as_ref().and_then(|declared| declared.checker.as_ref());
        let checker = checker
            .map(|checker| checker.with(|checker| Checker::new(checker, spec.invocation.programs)))
            .transpose()?;
        let mut plan = Self {
            spec,
            problem,
            checker,
            columns: Vec::new(),
            subjects: Vec::new(),
            cells: Vec::new(),
            imported: Arc::default(),
            planner: Planner::default(),
        };
        plan.lay_out()?;
        Ok(plan)
    }

    pub fn run_count(&self) -> usize {
        self.cells.last().map_or(0, |cell| cell.runs().end)
    }

    /// Every run's cell and position, in plan order.
    pub fn runs(&self) -> impl Iterator<Item = (&PlannedCell, usize)> {
        self.cells.iter().flat_map(|cell| cell.runs().map(move |run| (cell, run)))
    }

    /// Each external program once.
    pub fn programs(&self) -> impl Iterator<Item = &Arc<Program>> {
        let mut seen = HashSet::new();
        let all = self.cells.iter().filter_map(|cell| cell.program.as_ref());
        all.filter(move |program| seen.insert(Arc::as_ptr(program)))
    }

    pub fn programs_and_checker(&self) -> impl Iterator<Item = &Arc<Program>> {
        self.programs().chain(self.checker.iter().map(|checker| &checker.program))
    }

    /// What must not change during a run: the program's files, and the instance if the program reads that itself.
    pub fn watches<'a>(&'a self, cell: &'a PlannedCell) -> Vec<&'a Watch> {
        let Some(program) = &cell.program else { return Vec::new() };
        let reads_instance = self.spec.declared.is_some() || self.algorithm_of(cell).plain().is_some();
        let instance = self.subjects[cell.subject].watch.as_deref().filter(|_| reads_instance);
        [&program.watch].into_iter().chain(instance).collect()
    }

    /// The files of the spec, its tables, its instances and its checker.
    pub fn input_files(&self) -> Vec<PathBuf> {
        let (spec, invocation) = (&self.spec, &self.spec.invocation);
        let keys = spec.root.map().into_iter().flatten().map(|(_, node)| &node.place);
        let extended = keys.filter_map(|place| match place {
            Place::Node(document, _) => Some(document.text.name()),
            Place::Flag(_) => None,
        });
        let read =
            self.subjects.iter().flat_map(|subject| subject.loaded.inputs.keys()).chain(spec.inputs.keys());
        let names =
            read.chain([&invocation.spec]).map(String::as_str).chain(invocation.mode.with()).chain(extended);
        let checker = self.checker.iter().flat_map(|Checker { program, .. }| {
            program.watch.used().code.into_keys().map(|name| program.place.join(name))
        });
        names.map(PathBuf::from).chain(checker).collect()
    }

    /// A hash of the spec, its instances, and the code that made `records`.
    pub fn version(&self, records: &Records) -> u64 {
        let codes = BTreeSet::from_iter(records.iter().flatten().map(|record| record.code));
        let data = self.cells.iter().map(|cell| cell.data);
        Hasher::default().text(self.spec.root.to_json()).texts(codes).texts(data).short()
    }

    pub fn cell_of(&self, run: usize) -> &PlannedCell {
        &self.cells[self.cells.partition_point(|cell| cell.runs().end <= run)]
    }

    pub fn algorithm_of(&self, cell: &PlannedCell) -> &AlgorithmSpec {
        &self.spec.parts[cell.origin.part].algorithms[cell.origin.algorithm]
    }

    pub fn sense(&self) -> Option<Sense> {
        let maximises = self.spec.invocation.mode.comparing().is_some_and(|flags| flags.maximise);
        let of_imports = if maximises { Sense::Maximise } else { Sense::Minimise };
        let of_problem = self.problem.as_ref().map(|problem| problem.sense);
        of_problem.or((!self.spec.imports.is_empty()).then_some(of_imports))
    }

    /// A run as a person would name it: "dla on eil51, p = 0.5, replicate 3".
    pub fn describe(&self, run: usize) -> String {
        let cell = self.cell_of(run);
        let mut words = format!("{} on {}", self.algorithm_of(cell).label, self.subjects[cell.subject].label);
        for (column, value) in self.columns.iter().zip(&cell.identity) {
            if !value.is_missing() && column != "instance" && column != "algorithm" {
                words += &format!(", {column} = {value}");
            }
        }
        format!("{words}, replicate {}", cell.replicate(run))
    }

    /// A plan of just these runs, which are in plan order.
    pub fn narrowed(&self, runs: &[usize]) -> Self {
        let mut plan = self.clone();
        plan.cells = Vec::new();
        for adjacent in runs.chunk_by(|&a, &b| a + 1 == b && b < self.cell_of(a).runs().end) {
            let cell = self.cell_of(adjacent[0]);
            let first = cell.replicate(adjacent[0]);
            let (replicates, first_run) = (first..first + adjacent.len(), plan.run_count());
            plan.cells.push(PlannedCell { replicates, first_run, ..cell.clone() });
        }
        plan
    }
}
