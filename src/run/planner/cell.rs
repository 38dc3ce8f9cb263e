//! Adds one cell to a plan, with its solver, its seeds and its keys in the journal.

use std::{collections::BTreeMap, ops::Range, path::Path, sync::Arc};

use super::{Planner, placeholders};
use crate::{
    Error, Provenance, Result, Value, milp,
    model::{
        erased::Solver,
        parameters::Assignments,
        registry::{AlgorithmEntry, ProblemEntry},
    },
    process,
    run::{
        dependencies::{Dependencies, NO_SCORER, OWN_CODE},
        external::{Checker, Plain, Program, place_of, sources::files},
        identity::{Hasher, Stem, problem_fingerprint, program_fingerprint},
        plan::{Plan, PlannedCell, Subject},
        released,
    },
    spec::{
        Invocation,
        algorithms::{AlgorithmSpec, Definition, Method},
        parts::{Origin, Part},
        patterns,
        template::{self, NAME, REPLICATE, THREADS},
        values::Given,
    },
    table::typed::ParameterType,
};

/// An algorithm with its parameters, on an instance with its settings.
struct Combination<'a> {
    problem: &'a ProblemEntry,
    subject: &'a Subject,
    algorithm: &'a AlgorithmSpec,
    /// `None` for an external program.
    entry: Option<&'a AlgorithmEntry>,
    params: &'a Assignments,
    checker: Option<&'a Checker>,
    part: &'a Part,
    invocation: &'a Invocation,
}

/// The part, the algorithm, its MILP solver, and the files that its parameters name.
pub type CodeKey = (usize, usize, Option<&'static str>, Vec<String>);

/// What runs a cell.
#[derive(Clone)]
pub struct Code {
    program: Option<Arc<Program>>,
    dependencies: Arc<Dependencies>,
    current: crate::run::plan::Current,
}

impl Plan {
    /// Adds a cell, unless it repeats one because its algorithm ignores what was swept.
    /// `design` is its row and levels in a Taguchi design. Only a confirmation has its own `replicates`.
    pub fn add_cell(
        &mut self,
        origin: Origin,
        design: Option<(Value, &Given)>,
        replicates: Option<Range<usize>>,
    ) -> Result<()> {
        let mut point = self.spec.parts[origin.part].point(origin.point);
        point.extend(design.iter().flat_map(|(_, levels)| Given::clone(levels)));
        let position = self.subject(origin.part, origin.instance, &point)?;
        let subject = &self.subjects[position];
        let problem = self.problem.as_ref().expect("a spec with parts has a problem");
        let part = &self.spec.parts[origin.part];
        let algorithm = &part.algorithms[origin.algorithm];
        let entry = algorithm.entry(problem)?;
        let params = self.parameters(problem, algorithm, entry, &point)?;

        let is_factor = |key: &String| subject.settings.contains_key(key) || params.contains_key(key);
        let design_row = design.filter(|(_, levels)| levels.keys().any(is_factor)).map(|(row, _)| row).into();
        let identity = self.identity(origin, subject, &params, &design_row);
        if !self.planner.seen.insert(identity.clone()) {
            return Ok(());
        }

        let combination = Combination {
            problem,
            subject,
            algorithm,
            entry,
            params: &params,
            checker: self.checker.as_ref(),
            part,
            invocation: &self.spec.invocation,
        };
        let Code { program, dependencies, current } = combination.code(&mut self.planner, origin)?;
        let solver = combination.solver(program.as_ref())?;
        let (name, data) = (combination.name(), combination.data());
        // The same command in another folder may load other modules.
        let place = program.as_ref().map(|program| program.place.display().to_string()).unwrap_or_default();
        let provenance = self.planner.shared(solver.provenance().weakened(algorithm.provenance.as_ref()));
        let count = algorithm.replicates.unwrap_or(part.replicates);
        // A program's timeout is enforced on it from outside.
        let timeout = algorithm.timeout.filter(|_| entry.is_some());
        self.cells.push(PlannedCell {
            origin,
            subject: position,
            identity,
            solver,
            basis: provenance.basis.max(subject.provenance.basis),
            provenance,
            time_limit: timeout.into_iter().chain(part.time_limit).min(),
            is_confirmation: replicates.is_some(),
            replicates: replicates.unwrap_or(part.first_replicate..part.first_replicate + count),
            first_run: self.run_count(),
            seed_stem: combination.seed_stem(self.spec.seed, &design_row),
            has_short_seeds: algorithm.plain().is_some(),
            given_seeds: part.seeds.clone(),
            key_stem: name.clone().text(data).text(dependencies.id).text(place).finish(),
            id: name.short(),
            data,
            checker: program.as_ref().and(self.checker.as_ref()).map(|checker| Arc::clone(&checker.program)),
            program,
            dependencies,
            current,
            params: Arc::new(params),
        });
        Ok(())
    }
}

impl Combination<'_> {
    fn code(&self, planner: &mut Planner, origin: Origin) -> Result<Code> {
        let milp = self.milp_solver();
        let filled = match &self.algorithm.method.value {
            Method::Command { definition, plain: Some(_) } => {
                let instance = self.subject.loaded.source.as_ref().map(|source| source.path());
                placeholders::named_files(&definition.command, &self.values(), instance, &definition.folder)
            }
            _ => Vec::new(),
        };
        let key = (origin.part, origin.algorithm, milp.map(milp::Solver::name), filled.clone());
        if let Some(known) = planner.codes.get(&key) {
            return Ok(known.clone());
        }
        let (timeout, Invocation { spec, bundled, programs, .. }) = (self.algorithm.timeout, self.invocation);
        let (program, dependencies) = match self.algorithm.method.value.clone() {
            Method::Command { definition, plain } => {
                let checker_place = self.checker.map(|checker| checker.program.place.clone());
                let definition = Definition { timeout, filled, checker_place, ..definition };
                let program = self.algorithm.method.with(|_| Program::among(definition, *programs, false))?;
                let spec_folder = Path::new(spec).parent().filter(|_| !bundled).unwrap_or(Path::new(""));
                let dependencies = Dependencies {
                    folder: place_of(spec_folder).ok().map(|own| files::name_in(&own, &program.place)),
                    // Other files become known only as runs end. They must not make two plans of one command differ.
                    code: program.watch.named.clone(),
                    environment: Default::default(),
                    outputs: Default::default(),
                    parse: plain.iter().flat_map(patterns::texts).collect(),
                    ..program.dependencies(&self.scorer())
                };
                (Some(program), dependencies)
            }
            Method::Builtin(_) => {
                let code = [(OWN_CODE.into(), self.scorer())].into_iter().chain(milp.and_then(milp_version));
                let timeout = timeout.map(|timeout| timeout.as_secs_f64());
                (None, Dependencies { code: code.collect(), timeout, ..Dependencies::default() })
            }
        };
        let time_limit = self.part.time_limit.map(|limit| limit.as_secs_f64());
        let dependencies = Dependencies { time_limit, ..dependencies }.hashed();
        let code = Code { program, dependencies, current: Arc::default() };
        planner.codes.insert(key, code.clone());
        Ok(code)
    }

    /// Identifies the code that scores the solutions, which for a built-in algorithm is its own code too.
    fn scorer(&self) -> String {
        let is_self_reported =
            |(words, patterns)| Plain::is_self_reported(words, patterns, self.problem, self.checker);
        match self.checker {
            _ if self.algorithm.plain().is_some_and(is_self_reported) => NO_SCORER.into(),
            Some(checker) => checker.version(),
            None if self.problem.builtin && self.entry.is_none_or(|entry| entry.builtin) => {
                problem_fingerprint(self.problem.name).into()
            }
            None => program_fingerprint().into(),
        }
    }

    fn milp_solver(&self) -> Option<milp::Solver> {
        self.entry.filter(|entry| entry.builtin)?;
        milp::Solver::from_value(self.params.get(milp::SOLVER_PARAMETER)?).ok()
    }

    /// The solver, which has accepted the instance.
    fn solver(&self, program: Option<&Arc<Program>>) -> Result<Arc<dyn Solver>> {
        let Subject { label, settings, loaded, .. } = self.subject;
        let solver = match program {
            Some(program) if let Some((words, patterns)) = self.algorithm.plain() => {
                self.algorithm.method.with(|_| {
                    let values = self.values();
                    placeholders::check(words, &values, self.part.time_limit)?;
                    let plain = Plain::new(program, patterns, values, (self.problem, self.checker), loaded)?;
                    Ok(Arc::new(plain) as Arc<dyn Solver>)
                })?
            }
            Some(program) => program.solver(self.problem, label, settings, self.params),
            None => self.entry.expect("an algorithm is built in or a program").configure(self.params)?,
        };
        let refusal = |error: Error| error.context(format_args!("`{}` on `{label}`", self.algorithm.label));
        self.algorithm.method.with(|_| solver.check(&*loaded.instance).map_err(refusal))?;
        Ok(solver)
    }

    /// What fills the placeholders of a plain program, apart from those that change from run to run.
    fn values(&self) -> Assignments {
        let own = [(NAME, self.subject.label.as_str().into()), (THREADS, self.algorithm.threads().into())];
        let own = own.into_iter().map(|(name, value)| (name.into(), value));
        own.chain(self.subject.settings.clone()).chain(self.params.clone()).collect()
    }

    /// A hash of the instance's files. Within a folder, their names count too.
    fn data(&self) -> u64 {
        let (loaded, contents) = (&self.subject.loaded, released::data(self.subject));
        let Some(folder) = loaded.source.as_ref().filter(|source| source.is_folder()) else {
            return contents;
        };
        let names = loaded.inputs.keys().filter_map(|name| Path::new(name).strip_prefix(folder.path()).ok());
        Hasher::default().text(contents).texts(names.map(Path::display)).short()
    }

    /// The settings and parameters that differ from their defaults.
    fn choices(&self) -> Hasher {
        let infos = self.entry.map_or(&[][..], |entry| &entry.parameters);
        // The defaults of a declared problem can be edited.
        let settings = if self.problem.is_declared { &[][..] } else { &self.problem.settings };
        Hasher::default().choices(&self.subject.settings, settings).choices(self.params, infos)
    }

    fn seed_stem(&self, seed: u64, design_row: &Value) -> Stem {
        self.choices()
            .text(seed)
            .text(&self.subject.label)
            .text(&self.algorithm.label)
            .text(design_row)
            .finish()
    }

    /// A hash of what names this combination for a user. It leaves out code, limits and the contents of files.
    fn name(&self) -> Hasher {
        // To a program, the number 1 and the text "1" are different values.
        let typed = || serde_json::json!(BTreeMap::from_iter(self.params)).to_string();
        let sense =
            if self.problem.is_declared { format!(" {:?}", self.problem.sense) } else { String::new() };
        // Runs are stored by seed. Another list of seeds gives a seed another `{replicate}`, so the list counts.
        let is_numbered =
            self.algorithm.plain().is_some_and(|(words, _)| template::mentions(words, REPLICATE));
        let seeds = self.part.seeds.as_ref().filter(|_| is_numbered);
        let seeds = seeds.map_or(String::new(), |seeds| format!("{:?}", seeds.listed()));
        self.choices()
            .text(format_args!("{}{sense}{seeds}", self.problem.name))
            .text(&self.subject.label)
            .text(self.subject.loaded.generated.as_deref().unwrap_or_default())
            .text(&self.algorithm.label)
            .text(self.entry.map_or_else(typed, |entry| entry.name.into()))
    }
}

/// The name of an external MILP solver, with its version and a hash of its executable.
fn milp_version(solver: milp::Solver) -> Option<(String, String)> {
    let (name, version) = solver.program()?;
    let hash = process::executable(name, Path::new(".")).and_then(|path| files::hash(&path).ok());
    Some((name.into(), hash.map_or("not found".into(), |(hash, _)| format!("{version} ({hash})"))))
}

impl Planner {
    /// One copy of each provenance, however many cells have it.
    fn shared(&mut self, provenance: Provenance) -> Arc<Provenance> {
        self.provenances.iter().find(|known| ***known == provenance).cloned().unwrap_or_else(|| {
            self.provenances.push(Arc::new(provenance));
            Arc::clone(&self.provenances[self.provenances.len() - 1])
        })
    }
}
