//! Adds one cell to a plan, with its solver, its seeds and its keys in the journal.

use std::{collections::BTreeMap, ops::Range, path::Path, sync::Arc, time::Duration};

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
        external::{Checker, Definition, Plain, Program, sources::files},
        identity::{Hasher, Stem, problem_fingerprint, program_fingerprint},
        plan::{Plan, PlannedCell, Subject},
    },
    spec::{
        algorithms::{AlgorithmSpec, Method},
        parts::Origin,
        patterns,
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
    time_limit: Option<Duration>,
}

/// The part, the algorithm, its MILP solver, and the files that its parameters name.
pub type CodeKey = (usize, usize, Option<&'static str>, Vec<(String, String)>);

/// What runs a cell.
#[derive(Clone)]
pub struct Code {
    program: Option<Arc<Program>>,
    dependencies: Arc<Dependencies>,
}

impl Plan {
    /// Adds a cell, unless it repeats one because its algorithm ignores what was swept.
    pub(in crate::run) fn add_cell(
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
            time_limit: part.time_limit,
        };
        let Code { program, dependencies } = combination.code(&mut self.planner, origin)?;
        let solver = combination.solver(program.as_ref())?;
        let (name, data) =
            (combination.name(), subject.loaded.inputs.values().fold(Hasher::default(), Hasher::text));
        let (id, data) = (name.clone().finish().short(), data.finish().short());
        let provenance = self.planner.shared(solver.provenance().weakened(algorithm.provenance.as_ref()));
        let count = algorithm.replicates.unwrap_or(part.replicates);
        self.cells.push(PlannedCell {
            origin,
            subject: position,
            identity,
            solver,
            basis: provenance.basis.max(subject.provenance.basis),
            provenance,
            // A program's timeout is enforced on it from outside.
            time_limit: algorithm
                .timeout
                .filter(|_| entry.is_some())
                .into_iter()
                .chain(part.time_limit)
                .min(),
            is_confirmation: replicates.is_some(),
            replicates: replicates.unwrap_or(part.first_replicate..part.first_replicate + count),
            first_run: self.run_count(),
            seed_stem: combination.seed_stem(self.spec.seed, &design_row),
            has_short_seeds: algorithm.plain().is_some(),
            // It covers all that decides a run's result, except its seed.
            key_stem: name.text(data).text(dependencies.digest).finish(),
            id,
            data,
            program,
            dependencies,
            params: Arc::new(params),
        });
        Ok(())
    }
}

impl Combination<'_> {
    fn code(&self, planner: &mut Planner, origin: Origin) -> Result<Code> {
        let milp = self.milp_solver();
        let filled = match &self.algorithm.method.value {
            Method::Command { words, folder, plain: Some(_), .. } => {
                placeholders::named_files(words, self.params, folder)
            }
            _ => Vec::new(),
        };
        let key = (origin.part, origin.algorithm, milp.map(milp::Solver::name), filled.clone());
        if let Some(known) = planner.codes.get(&key) {
            return Ok(known.clone());
        }
        let (timeout, time_limit) =
            (self.algorithm.timeout, self.time_limit.map(|limit| limit.as_secs_f64()));
        let code = match self.algorithm.method.value.clone() {
            Method::Command { words, folder, files, memory_mb, budget, plain } => {
                let definition =
                    Definition { command: words, filled, folder, files, timeout, memory_mb, budget };
                let program = self.algorithm.method.with(|_| Program::of(definition))?;
                let parse = plain.iter().flat_map(patterns::texts).collect();
                let mut dependencies =
                    Dependencies { time_limit, parse, ..program.dependencies(&self.scorer()) };
                dependencies.neighbours.retain(|name, _| {
                    self.checker.is_none_or(|checker| !checker.watches(&program.folder.join(name)))
                });
                Code { dependencies: dependencies.hashed(), program: Some(program) }
            }
            Method::Builtin(_) => {
                let code = [(OWN_CODE.into(), self.scorer())]
                    .into_iter()
                    .chain(milp.and_then(milp_version))
                    .collect();
                let timeout = timeout.map(|timeout| timeout.as_secs_f64());
                Code {
                    dependencies: Dependencies { code, timeout, time_limit, ..Dependencies::default() }
                        .hashed(),
                    program: None,
                }
            }
        };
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
        let value = self
            .params
            .get(milp::SOLVER_PARAMETER)
            .filter(|_| self.entry.is_some_and(|entry| entry.builtin))?;
        milp::Solver::from_value(value).ok()
    }

    /// The solver, which has accepted the instance.
    fn solver(&self, program: Option<&Arc<Program>>) -> Result<Arc<dyn Solver>> {
        let Subject { label, settings, loaded, .. } = self.subject;
        let solver = match program {
            Some(program) if let Some((words, patterns)) = self.algorithm.plain() => {
                self.algorithm.method.with(|_| {
                    let values = settings.clone().into_iter().chain(self.params.clone()).collect();
                    placeholders::check(words, &values, self.time_limit)?;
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

    /// The settings and parameters that differ from their defaults.
    fn choices(&self) -> Hasher {
        let infos = self.entry.map_or(&[][..], |entry| &entry.parameters);
        Hasher::default().choices(&self.subject.settings, &self.problem.settings).choices(self.params, infos)
    }

    fn seed_stem(&self, seed: u64, design_row: &Value) -> Stem {
        self.choices()
            .text(seed)
            .text(&self.subject.label)
            .text(&self.algorithm.label)
            .text(design_row)
            .finish()
    }

    /// Covers what a user would call this combination: no code, no limit and no file's contents.
    fn name(&self) -> Hasher {
        // To a program, the number 1 and the text "1" are different values.
        let typed = || serde_json::json!(BTreeMap::from_iter(self.params)).to_string();
        let sense =
            if self.problem.is_declared { format!(" {:?}", self.problem.sense) } else { String::new() };
        self.choices()
            .text(format_args!("{}{sense}", self.problem.name))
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
