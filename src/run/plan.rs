//! A spec's runs, laid out and checked before any of them starts.

use std::{
    collections::{BTreeSet, HashSet},
    ops::Range,
    sync::Arc,
    time::Duration,
};

use super::{
    dependencies::Dependencies,
    external::{Checker, Program},
    identity::{Key, Stem},
    import::Imported,
    journal::Header,
    planner::Planner,
};
use crate::{
    Basis, Known, Provenance, Registry, Result, Sense, Value,
    model::{
        erased::Solver,
        parameters::Assignments,
        registry::{LoadedInstance, ProblemEntry},
    },
    spec::{Spec, algorithms::AlgorithmSpec, parts::Origin, values::Given},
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
}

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
    pub dependencies: Arc<Dependencies>,
    /// Names the combination, whatever its code, its limits and its instance's files.
    pub(super) id: u64,
    /// A hash of its instance's files.
    pub(super) data: u64,
    pub(super) seed_stem: Stem,
    /// Whether its seeds are below 2³¹.
    pub(super) has_short_seeds: bool,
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
        if self.has_short_seeds {
            self.seed_stem.short_seed(replicate)
        } else {
            self.seed_stem.seed(replicate)
        }
    }

    /// Equal for two cells if equal seeds give them equal results.
    pub fn fingerprint(&self) -> Key {
        self.key_stem.key(0)
    }

    pub fn key(&self, run: usize) -> Key {
        self.key_of_seed(self.seed(run))
    }

    pub(super) fn key_of_seed(&self, seed: u64) -> Key {
        self.key_stem.key(seed)
    }

    pub(super) fn header(&self, run: usize) -> Header {
        let seed = self.seed(run);
        Header { key: self.key_of_seed(seed), cell: self.id, seed, data: self.data, ..Header::default() }
    }

    /// The files that its program has been seen to write by now.
    pub fn outputs(&self) -> BTreeSet<String> {
        self.program.as_ref().map(|program| program.watch.outputs()).unwrap_or_default()
    }

    /// Its dependencies, with its [outputs](Self::outputs).
    pub fn current_dependencies(&self) -> Arc<Dependencies> {
        match self.outputs() {
            outputs if outputs.is_empty() => Arc::clone(&self.dependencies),
            outputs => Dependencies { outputs, ..Dependencies::clone(&self.dependencies) }.hashed(),
        }
    }
}

impl Plan {
    /// Loads the instances, and checks every name and value. It runs nothing.
    pub fn new(spec: Spec, registry: &Registry) -> Result<Self> {
        let problem = spec.problem_entry(registry)?;
        let checker = spec.declared.as_ref().and_then(|declared| declared.checker.as_ref());
        let checker = checker.map(|checker| checker.with(Checker::new)).transpose()?;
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
        plan.import()?;
        Ok(plan)
    }

    pub fn run_count(&self) -> usize {
        self.cells.last().map_or(0, |cell| cell.runs().end)
    }

    /// Every run's cell and position, in plan order.
    pub fn runs(&self) -> impl Iterator<Item = (&PlannedCell, usize)> {
        self.cells.iter().flat_map(|cell| cell.runs().map(move |run| (cell, run)))
    }

    /// Each external program once, with the first cell that runs it.
    pub fn programs(&self) -> impl Iterator<Item = (&PlannedCell, &Arc<Program>)> {
        let mut seen = HashSet::new();
        let all = self.cells.iter().filter_map(|cell| Some((cell, cell.program.as_ref()?)));
        all.filter(move |(_, program)| seen.insert(Arc::as_ptr(program)))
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

    /// Adds a cell of a Taguchi design after all others, such as a confirmation run.
    pub fn add_design_cell(
        &mut self,
        origin: Origin,
        row: Value,
        levels: &Given,
        replicates: Range<usize>,
    ) -> Result<()> {
        self.add_cell(origin, Some((row, levels)), Some(replicates))
    }
}
