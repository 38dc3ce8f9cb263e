//! All that can be checked of a folder without a solver: its hashes, its solutions and its files.

use std::{fs, path::Path};

use indexmap::IndexSet;

use super::{
    Check, Evidence, Verifier, as_released,
    replay::{Batch, Replay},
    score::score,
};
use crate::{
    Error, Result, Source,
    error::ErrorKind,
    milp,
    pipeline::{Opened, Prepared, Written, tune::RunSource},
    process,
    report::{
        difference::{Agreement, Rerun, has_changed},
        folder::ROBUSTNESS,
        index,
        stored::Stored,
        tuned,
    },
    run::{external::Program, plan::PlannedCell},
    spec::{Invocation, Mode, Programs, Spec, release::Version},
    study::{
        manifest::{self, Manifest, file_name},
        store,
    },
    text::{plain, shell_words},
};

pub struct Rebuilt {
    pub check: Check,
    /// Its runs that can be repeated here.
    pub repeatable: Vec<Batch>,
}

fn differs(lines: Vec<String>) -> Result<Option<Rebuilt>> {
    Ok(Some(Rebuilt { check: Agreement::Differs(lines).into(), repeatable: Vec::new() }))
}

impl Verifier<'_> {
    /// `None` if the folder has to be made again from nothing.
    pub(super) fn rebuild(&self, position: usize, stored: &Stored) -> Result<Option<Rebuilt>> {
        let (written_by, current) = (stored.index.written_by, Version::current());
        if written_by > current {
            let advice = format!(
                "repro {written_by} wrote it, and this is repro {current}: verify it with the newer one"
            );
            return Err(Error::input(advice));
        }
        let may_remake = self.rerun.is_none() && self.archive.is_none();
        let manifest = match stored.manifest_of_runs() {
            Ok(Some(manifest)) => manifest,
            Err(damage) => return differs(vec![damage.to_string()]),
            Ok(None) if may_remake => return Ok(None),
            Ok(None) => return self.without_runs(stored),
        };
        let is_tuning = matches!(stored.index.invocation.mode, Mode::Tune { .. });
        let has_further_runs = stored.has_kept(&manifest, store::FURTHER_RUNS);
        let is_partial = (is_tuning || self.needs_readings(stored)) && !has_further_runs;
        if may_remake && (is_partial || written_by < current) {
            return Ok(None);
        }
        if is_partial || written_by < Version::first_with_runs() {
            return self.without_runs(stored);
        }
        let mut replay = match Replay::of(stored, has_further_runs) {
            Ok(replay) => replay,
            Err(damage) => return differs(vec![damage.to_string()]),
        };
        let withheld = self.archive.map_or(Vec::new(), |archive| archive.absent_inputs(&manifest));
        let robustness = stored.index.robustness.is_some() && has_further_runs;
        let outcome = self.replay(position, stored, &mut replay, robustness, &withheld);

        let mut changed = changed_inputs(&manifest, &replay.batches, &withheld);
        changed.extend(changed_programs(&manifest));
        if let Some((file, fault)) = &replay.mismatch {
            return differs([vec![plain(&format!("{} {fault}", stored.shown(file)))], changed].concat());
        }
        // An archive that withholds nothing has no excuse for a missing instance.
        let (spec, written) = outcome.map_err(|error| match error.kind() {
            ErrorKind::MissingData if self.archive.is_some() && withheld.is_empty() => {
                Error::input(error.to_string())
            }
            _ => error,
        })?;

        if let Some(name) = self.archive.and_then(|_| foreign_file(&stored.path, &written)) {
            return differs(vec![plain(&format!("{}: the spec writes no such file", stored.shown(&name)))]);
        }
        let mut gaps = IndexSet::new();
        let mut may_run = |program: &Program| {
            let obstacle = self.obstacle(program, &manifest, &withheld);
            gaps.extend(
                obstacle.iter().map(|why| format!("`{}` was not run: {why}", shell_words(&program.command))),
            );
            obstacle.is_none()
        };
        let mut evidence = Evidence { rebuilt: 1, ..Evidence::default() };
        let checker = replay.batches.iter().find_map(|batch| batch.plan.checker.as_ref());
        let may_check = checker.is_none_or(|checker| may_run(&checker.program));
        if self.is_guarded() {
            // This lists every solver among the gaps, even under `--rerun 0`.
            let solvers = replay.batches.iter().flat_map(|batch| batch.plan.programs());
            solvers.for_each(|solver| _ = may_run(solver));
        }
        for batch in &replay.batches {
            match score(batch, may_check) {
                Ok(more) => evidence = evidence.plus(more),
                Err(fault) => return differs([vec![plain(&fault)], changed].concat()),
            }
        }

        let Written { folder, files, .. } = &written;
        let mut check =
            Check::of(stored, &spec, &Rerun { folder, files, robustness, is_of_stored_runs: true })?;
        if let Agreement::Differs(lines) = check.agreement {
            return differs([lines, changed].concat());
        }
        // Every other file has just been rebuilt, which says more than its hash.
        let mut kept = ROBUSTNESS.iter().filter(|name| !robustness && manifest.files.contains_key(**name));
        if let Err(damage) = kept.try_for_each(|name| stored.check_hash(&manifest, name)) {
            return differs(vec![damage.to_string()]);
        }

        let mut repeatable = if self.rerun == Some(0) { Vec::new() } else { replay.batches };
        repeatable.retain(|batch| self.robustness || !batch.plan.spec.is_reading);
        let mut others = IndexSet::new();
        for Batch { plan, runs } in &mut repeatable {
            let mut can_repeat = |cell: &PlannedCell| match &cell.program {
                Some(program) => may_run(program) && may_check,
                None if self.is_guarded() && has_effects(cell) => {
                    others.insert(plain(&plan.algorithm_of(cell).label));
                    false
                }
                None => true,
            };
            let barred = plan.cells.iter().filter(|cell| !can_repeat(cell)).map(|cell| cell.first_run);
            let barred: IndexSet<usize> = barred.collect();
            runs.retain(|(run, _)| !barred.contains(&plan.cell_of(*run).first_run));
        }
        gaps.extend(others.iter().map(|label| {
            format!("{label} was not run: it starts a program or writes a file, which needs --trust")
        }));
        // If every run is repeated, that shows whether a change matters.
        if !changed.is_empty() && (self.rerun.is_some() || !gaps.is_empty()) {
            return differs(changed);
        }
        if self.rerun == Some(0) {
            check.clocked.clear();
        }
        (check.gaps, check.evidence) = (gaps.into_iter().collect(), check.evidence.plus(evidence));
        Ok(Some(Rebuilt { check, repeatable }))
    }

    fn is_guarded(&self) -> bool {
        self.archive.is_some_and(|archive| !archive.is_trusted)
    }

    fn without_runs(&self, stored: &Stored) -> Result<Option<Rebuilt>> {
        if stored.has_study() && stored.path.join(manifest::FILE).exists() && stored.manifest()?.is_none() {
            let hash = format!("it does not have the hash that {} lists", manifest::FILE);
            return differs(vec![stored.damaged(store::FILE, hash).to_string()]);
        }
        let advice = "it does not store its runs; verify it without --rerun";
        Err(match self.archive {
            Some(_) => Error::input("the archive lacks its runs"),
            None => Error::of_kind(ErrorKind::MissingData, advice),
        })
    }

    /// Writes the folder's files again in the scratch folder, from its stored runs.
    fn replay(
        &self,
        position: usize,
        stored: &Stored,
        replay: &mut Replay,
        robustness: bool,
        withheld: &[String],
    ) -> Result<(Spec, Written)> {
        let most = match self.rerun {
            _ if self.is_guarded() || !withheld.is_empty() => Programs::None,
            Some(0) => Programs::Checker,
            _ if self.archive.is_some() => Programs::Present,
            _ => Programs::All,
        };
        let spec = Spec::load(&Invocation { programs: most, ..as_released(stored) })?;
        if let Some(name) = withheld.first().filter(|_| spec.declared.is_none()) {
            let name = plain(name);
            let advice =
                format!("the archive leaves out its instances: put {name} and the others under REPRO_DATA");
            return Err(Error::of_kind(ErrorKind::MissingData, advice));
        }
        let journal = self.runner().open(position.to_string().as_ref())?;
        let written = if let Mode::Tune { .. } = spec.invocation.mode {
            self.tune(&spec, replay, journal)?
        } else {
            let prepared = Prepared::new(spec.clone(), self.registry, robustness)?;
            replay.perform(Opened { prepared, journal })?.conclude()?
        };
        Ok((spec, written))
    }

    /// Why a program of an archive cannot run.
    fn obstacle(&self, program: &Program, manifest: &Manifest, withheld: &[String]) -> Option<String> {
        self.archive?;
        if self.is_guarded() {
            return Some("it needs --trust".into());
        }
        if let Some(name) = withheld.first() {
            return Some(format!("the archive leaves out its instances, such as {}", plain(name)));
        }
        let name = program.command.first()?;
        let listed = manifest.programs.iter().filter(|listed| listed.command == program.command);
        let absolute = program.command.iter().filter(|word| Path::new(word).is_absolute());
        let mut files = listed.flat_map(|listed| listed.files.keys()).chain(absolute);
        let lacks_program = program.is_inert || process::executable(name, &program.place).is_none();
        let missing = files.find(|file| !Path::new(file).exists()).or(lacks_program.then_some(name))?;
        Some(format!("{} is neither in the archive nor on this machine", plain(missing)))
    }
}

/// The first file in `folder` that the spec does not write.
fn foreign_file(folder: &Path, written: &Written) -> Option<String> {
    let others = [manifest::FILE, index::FILE, tuned::FILE, store::FURTHER_RUNS];
    let is_ours = |name: &String| {
        written.files.contains(name) || others.contains(&&**name) || ROBUSTNESS.contains(&&**name)
    };
    let files = fs::read_dir(folder).ok()?.flatten().filter(|entry| entry.path().is_file());
    files.map(|file| file.file_name().to_string_lossy().into_owned()).filter(|name| !is_ours(name)).min()
}

/// Whether a built-in algorithm starts a MILP solver or writes a file.
fn has_effects(cell: &PlannedCell) -> bool {
    let solver = cell.params.get(milp::SOLVER_PARAMETER);
    solver.is_some_and(|solver| solver.as_text() != Some(milp::Solver::Builtin.name()))
        || cell.params.get(milp::FILE_PARAMETER).is_some_and(|file| !file.is_missing())
}

/// A sentence on each file that the plans have read and the manifest does not vouch for.
fn changed_inputs(manifest: &Manifest, batches: &[Batch], withheld: &[String]) -> Vec<String> {
    let recorded = manifest.recorded_inputs();
    let read = batches.iter().flat_map(|Batch { plan, .. }| {
        plan.subjects.iter().flat_map(|subject| &subject.loaded.inputs).chain(&plan.spec.inputs)
    });
    let changed = read.filter(|(path, hash)| {
        !recorded.contains(&(file_name(path), hash.as_str()))
            && !withheld.iter().any(|name| name == file_name(path))
    });
    changed.map(|(path, _)| has_changed(path)).collect::<IndexSet<_>>().into_iter().collect()
}

/// The same for the files of the solvers and the checker, as far as they are at hand.
pub fn changed_programs(manifest: &Manifest) -> Vec<String> {
    let is_changed = |(path, hash): &(&String, &String)| {
        let file = Source::disk(path);
        file.path().is_file() && manifest::sha256(file.path()).is_ok_and(|now| !now.starts_with(*hash))
    };
    let files = IndexSet::<_>::from_iter(manifest.programs.iter().flat_map(|program| &program.files));
    files.into_iter().filter(is_changed).map(|(path, _)| has_changed(path)).collect()
}
