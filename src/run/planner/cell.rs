//! Adds one cell to a plan, with its solver, its seeds and its keys in the journal.

use std::{ops::Range, sync::Arc};

use super::Planner;
use crate::{
    Error, Provenance, Result, Value,
    model::{
        erased::Solver,
        parameters::Assignments,
        registry::{AlgorithmEntry, ProblemEntry},
    },
    run::{
        external::Program,
        identity::{Hasher, SOURCE_FINGERPRINT, Stem, program_fingerprint},
        plan::{Cell, Plan, Subject},
    },
    spec::{
        algorithms::{AlgorithmSpec, Method},
        parts::Origin,
        values::Given,
    },
};

/// An algorithm with its parameters, on an instance with its settings.
struct Combination<'a> {
    problem: &'a ProblemEntry,
    subject: &'a Subject,
    algorithm: &'a AlgorithmSpec,
    /// `None` for an external program.
    entry: Option<&'a AlgorithmEntry>,
    params: &'a Assignments,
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

        let combination = Combination { problem, subject, algorithm, entry, params: &params };
        let (solver, code) = combination.solver(&mut self.planner, origin)?;
        let provenance = self.planner.shared(solver.provenance().weakened(algorithm.provenance.as_ref()));
        let count = algorithm.replicates.unwrap_or(part.replicates);
        self.cells.push(Cell {
            origin,
            subject: position,
            identity,
            solver,
            basis: provenance.basis.max(subject.provenance.basis),
            provenance,
            // A program's timeout is enforced on it from outside.
            time_limit: algorithm.timeout.filter(|_| entry.is_some()),
            replicates: replicates.unwrap_or(part.first_replicate..part.first_replicate + count),
            first_run: self.run_count(),
            seed_stem: combination.seed_stem(self.spec.seed, &design_row),
            key_stem: combination.key_stem(&code),
            params: Arc::new(params),
        });
        Ok(())
    }
}

impl Combination<'_> {
    /// The solver, which has accepted the instance, and a text that identifies its code.
    fn solver(&self, planner: &mut Planner, origin: Origin) -> Result<(Arc<dyn Solver>, String)> {
        let Subject { label, settings, loaded, .. } = self.subject;
        let (solver, code) = match self.entry {
            Some(entry) => (
                entry.configure(self.params)?,
                format!("{} {}", entry.name, if entry.builtin { "" } else { program_fingerprint() }),
            ),
            None => {
                let (program, fingerprint) = planner.program(origin, self.algorithm)?;
                (
                    program.solver(self.problem, label, settings, self.params),
                    format!("{fingerprint} {label} {}", serde_json::json!(self.params)),
                )
            }
        };
        let refusal = |error: Error| error.context(format_args!("`{}` on `{label}`", self.algorithm.label));
        self.algorithm.method.with(|_| solver.check(&*loaded.instance).map_err(refusal))?;
        Ok((solver, code))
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

    /// Covers all that decides a run's result, except its seed.
    fn key_stem(&self, code: &str) -> Stem {
        let loaded = &self.subject.loaded;
        let hasher = self
            .choices()
            .text(SOURCE_FINGERPRINT)
            .text(if self.problem.builtin { "" } else { program_fingerprint() })
            .text(self.problem.name)
            .text(code)
            .text(format_args!("{:?} {:?}", loaded.generated, self.algorithm.timeout));
        loaded.inputs.values().fold(hasher, Hasher::text).finish()
    }
}

impl Planner {
    fn program(&mut self, origin: Origin, algorithm: &AlgorithmSpec) -> Result<(Arc<Program>, String)> {
        let key = (origin.part, origin.algorithm);
        if !self.programs.contains_key(&key)
            && let Method::Command { words, folder, files, memory_mb, budget } =
                algorithm.method.value.clone()
        {
            let program = Arc::new(Program::new(words, folder, files, algorithm.timeout, memory_mb, budget));
            let fingerprint = algorithm.method.with(|_| program.fingerprint())?;
            self.programs.insert(key, (program, fingerprint));
        }
        Ok(self.programs[&key].clone())
    }

    /// One copy of each provenance, however many cells have it.
    fn shared(&mut self, provenance: Provenance) -> Arc<Provenance> {
        self.provenances.iter().find(|known| ***known == provenance).cloned().unwrap_or_else(|| {
            self.provenances.push(Arc::new(provenance));
            Arc::clone(&self.provenances[self.provenances.len() - 1])
        })
    }
}
