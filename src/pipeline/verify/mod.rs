//! Checks result folders.
//!
//! A folder that stores its runs is rebuilt from them, its solutions are scored again, and then some or all of
//! the runs are repeated. Any other folder is made again from nothing, and its files are compared.

mod rebuild;
mod repeat;
mod replay;
mod score;

use std::path::Path;

use indexmap::IndexMap;
use rayon::prelude::*;

pub use self::repeat::fewest_noticed;
use self::{
    rebuild::Rebuilt,
    repeat::{Candidate, Repeated},
};
use super::{
    Opened, Prepared, Written,
    archive::Unpacked,
    tune::{RunSource, Tuned},
};
use crate::{
    Error, Registry, Result,
    analysis::{findings::Verdict, stats::ALPHA},
    error::ErrorKind,
    model::record::Records,
    report::{
        difference::{self, Agreement, Rerun},
        stored::Stored,
    },
    run::{
        executor::Job,
        interrupt,
        journal::Journal,
        runner::{Options, Runner, Tally},
    },
    spec::{
        Invocation, Mode, Spec,
        release::Version,
        tune::{Tuning, setup::Setup},
    },
    study::store,
};

pub struct Verifier<'a> {
    pub registry: &'a Registry,
    pub scratch: &'a Path,
    /// How many runs to repeat. `None` for all.
    pub rerun: Option<usize>,
    pub seed: u64,
    /// Whether the runs of robustness studies are repeated too.
    pub robustness: bool,
    /// The archive that the folders come from.
    pub archive: Option<&'a Unpacked>,
    /// What a spec's `tune` and the stored flags of `repro tune` ask for.
    pub tuning: fn(&Spec) -> Result<Tuning>,
}

/// How one folder came out.
pub struct Check {
    pub agreement: Agreement,
    /// The parts of its files that no rerun was compared with, because they rest on a clock.
    pub clocked: Vec<String>,
    /// What could not be checked, and why.
    pub gaps: Vec<String>,
    /// The verdicts on its timed runs.
    pub timed: Vec<String>,
    pub evidence: Evidence,
}

impl From<Agreement> for Check {
    fn from(agreement: Agreement) -> Self {
        let (clocked, gaps, timed, evidence) = Default::default();
        Self { agreement, clocked, gaps, timed, evidence }
    }
}

macro_rules! counts {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// How much was checked in each way.
        #[derive(Default, Clone, Copy)]
        pub struct Evidence { $($(#[$doc])* pub $name: usize,)* }

        impl Evidence {
            pub fn plus(self, other: Self) -> Self {
                Self { $($name: self.$name + other.$name,)* }
            }
        }
    };
}

counts! {
    /// Folders whose files were rebuilt from their stored runs.
    rebuilt,
    /// Folders that were made again from nothing.
    remade,
    /// Robustness studies that were not rebuilt or made again.
    unchecked_studies,
    /// Each stored run is one of these five.
    scored,
    failed,
    self_reported,
    without_solution,
    unchecked,
    /// Those of `scored` that a checker scored.
    by_checker,
    imported,
    /// The runs that a sample could have held against their records, and those that it did.
    repeatable,
    repeated,
    /// The timed runs that were repeated.
    repeated_timed,
    /// Algorithms whose timed repeats differ significantly from the stored runs, without refuting them.
    disputed,
}

impl Evidence {
    pub fn runs(&self) -> usize {
        self.scored + self.failed + self.self_reported + self.without_solution + self.unchecked
    }
}

impl Verifier<'_> {
    /// A check of each folder, or why there is none, and the tally of the runs that this took.
    pub fn check(&self, folders: &[Stored]) -> Result<(Vec<Result<Check>>, Tally)> {
        let rebuild = |(position, stored)| self.rebuild(position, stored);
        let rebuilt: Vec<Result<Option<Rebuilt>>> =
            folders.par_iter().enumerate().with_max_len(1).map(rebuild).collect();
        interrupt::check()?;
        let (mut checks, mut batches, mut without_runs) = (Vec::new(), Vec::new(), Vec::new());
        for (folder, rebuilt) in rebuilt.into_iter().enumerate() {
            checks.push(rebuilt.map(|rebuilt| match rebuilt {
                Some(Rebuilt { check, repeatable }) => {
                    batches.extend(repeatable.into_iter().map(|batch| (folder, batch)));
                    check
                }
                None => {
                    without_runs.push(folder);
                    Agreement::Identical.into()
                }
            }));
        }
        let mut all = Vec::new();
        for &(folder, ref batch) in &batches {
            all.extend(batch.runs.iter().map(|(run, stored)| Candidate { folder, batch, run: *run, stored }));
        }
        let mut tally = self.repeat(&all, folders, &mut checks)?;
        let other = self.remake(&without_runs, folders, &mut checks)?;
        (tally.executed, tally.elapsed) = (tally.executed + other.executed, tally.elapsed + other.elapsed);
        interrupt::check().map(|()| (checks, tally))
    }

    /// A runner that works in `scratch`, and takes no run from a journal.
    fn runner(&self) -> Runner {
        Runner::new(Options { out: self.scratch.into(), fresh: true, ..Options::default() })
    }

    /// Whether the runs of the folder's robustness study are to be repeated.
    fn needs_readings(&self, stored: &Stored) -> bool {
        self.robustness && stored.index.robustness.is_some()
    }

    /// Repeats all of the candidates or a sample, through one pool.
    fn repeat(&self, all: &[Candidate], folders: &[Stored], checks: &mut [Result<Check>]) -> Result<Tally> {
        let chosen = self.rerun.map_or_else(|| all.to_vec(), |size| repeat::sample(all, size, self.seed));
        let narrowed =
            |runs: &[Candidate]| runs[0].batch.plan.narrowed(&Vec::from_iter(runs.iter().map(|own| own.run)));
        let plans = Vec::from_iter(chosen.chunk_by(|a, b| std::ptr::eq(a.batch, b.batch)).map(narrowed));
        let mut runner = self.runner();
        let journal = runner.open("repeats".as_ref())?;
        let jobs = Vec::from_iter(plans.iter().map(|plan| Job { plan, journal: &journal }));
        let repeats: Records = runner.complete(&jobs)?.concat();

        for run in all.iter().filter(|run| !run.is_timed(run.stored)) {
            checks[run.folder].iter_mut().for_each(|check| check.evidence.repeatable += 1);
        }
        let mut timed = IndexMap::<_, Vec<Repeated>>::new();
        for (run, repeat) in chosen.iter().zip(&repeats) {
            let (Ok(check), Some(repeat)) = (&mut checks[run.folder], repeat) else { continue };
            if run.is_timed(run.stored) || run.is_timed(repeat) {
                let plan = &run.batch.plan;
                let label = &plan.algorithm_of(plan.cell_of(run.run)).label;
                timed.entry((run.folder, label)).or_default().push((*run, repeat));
                check.evidence.repeated_timed += 1;
            } else if let Some(difference) = run.difference(repeat) {
                check.fail(&folders[run.folder], difference);
            } else {
                check.evidence.repeated += 1;
            }
        }
        // Bonferroni's correction, so that chance alone fails a whole verification no more often than one test.
        let alpha = ALPHA / timed.len() as f64;
        for (&(folder, _), runs) in &timed {
            let Ok(check) = &mut checks[folder] else { continue };
            match repeat::judge(runs, alpha) {
                (Verdict::NotReproduced, _, sentence) => check.fail(&folders[folder], sentence),
                (_, differs, sentence) => {
                    check.evidence.disputed += usize::from(differs);
                    check.timed.push(sentence);
                }
            }
        }
        Ok(runner.tally)
    }

    /// Makes the folders at `positions` again, each in a folder of its own in `scratch`.
    fn remake(&self, positions: &[usize], folders: &[Stored], checks: &mut [Result<Check>]) -> Result<Tally> {
        let (tunings, others): (Vec<usize>, Vec<usize>) =
            positions.iter().partition(|&&at| matches!(folders[at].index.invocation.mode, Mode::Tune { .. }));
        for position in tunings {
            checks[position] = self.retune(position, &folders[position]);
        }

        let load = |&at: &usize| {
            Prepared::load(&as_released(&folders[at]), self.registry, self.needs_readings(&folders[at]))
        };
        let loaded: Vec<Result<Prepared>> = others.par_iter().map(load).collect();
        let (mut runner, mut specs, mut positions) = (self.runner(), Vec::new(), Vec::new());
        for (position, prepared) in others.into_iter().zip(loaded) {
            match prepared {
                Ok(prepared) => {
                    specs.push(Opened { prepared, journal: runner.open(position.to_string().as_ref())? });
                    positions.push(position);
                }
                Err(error) => checks[position] = Err(error),
            }
        }
        let performed = super::perform(specs, &mut runner)?;
        let concluded = performed.iter().zip(super::conclude_all(&performed));
        for (at, (performed, written)) in positions.into_iter().zip(concluded) {
            checks[at] =
                written.and_then(|own| self.compare_remade(&folders[at], &performed.plan.spec, &own));
            if let Ok(Check { agreement: Agreement::Differs(lines), .. }) = &mut checks[at]
                && let Some((plan, run, record)) = performed.failures().next()
            {
                lines.push(plan.describe_failure(run, record, ""));
            }
        }
        Ok(runner.tally)
    }

    fn compare_remade(&self, stored: &Stored, spec: &Spec, written: &Written) -> Result<Check> {
        let (Written { folder, files, .. }, robustness) = (written, self.needs_readings(stored));
        let mut check =
            Check::of(stored, spec, &Rerun { folder, files, robustness, is_of_stored_runs: false })?;
        if let Agreement::Differs(lines) = &mut check.agreement {
            lines.extend(difference::changed_inputs(stored, folder).unwrap_or_default());
        }
        check.evidence.remade = 1;
        Ok(check)
    }

    fn retune(&self, position: usize, stored: &Stored) -> Result<Check> {
        // Another version may search in another way, and a search under a time limit takes another path.
        if stored.index.written_by < Version::current() || stored.index.clocked.contains_key(store::FILE) {
            let command = stored.index.invocation.command_line();
            let advice = format!("this tuning is not rerun; `{command} --fresh` repeats it");
            return Err(Error::of_kind(ErrorKind::MissingData, advice));
        }
        let (spec, mut runner) = (Spec::load(&stored.index.invocation)?, self.runner());
        let journal = runner.open(position.to_string().as_ref())?;
        self.compare_remade(stored, &spec, &self.tune(&spec, &mut runner, journal)?)
    }

    /// Takes a stored tuning through its stages again, with the runs of `source`.
    fn tune(&self, spec: &Spec, source: &mut dyn RunSource, journal: Journal) -> Result<Written> {
        let tuning = (self.tuning)(spec)?;
        let setup = Setup::new(spec.clone(), &tuning, self.registry)?;
        Ok(Tuned::from(source, setup, &tuning, self.registry, journal)?.conclude()?.0)
    }
}

impl Check {
    /// Compares a folder with the files that were written again.
    fn of(stored: &Stored, spec: &Spec, rerun: &Rerun) -> Result<Self> {
        let (agreement, clocked) = difference::compare(stored, spec, rerun)?;
        let unchecked_studies = usize::from(stored.index.robustness.is_some() && !rerun.robustness);
        let imported = stored.index.imports.iter().map(|import| import.runs).sum();
        let evidence = Evidence { unchecked_studies, imported, ..Evidence::default() };
        Ok(Self { clocked, evidence, ..agreement.into() })
    }

    /// Only the first difference is kept. Any program that has changed is named after it, as a likely cause.
    fn fail(&mut self, stored: &Stored, difference: String) {
        if !matches!(self.agreement, Agreement::Differs(_)) {
            let causes =
                stored.manifest().ok().flatten().into_iter().flat_map(|own| rebuild::changed_programs(&own));
            self.agreement = Agreement::Differs([difference].into_iter().chain(causes).collect());
        }
    }
}

/// The folder's command, with the bundled specs of the release that wrote it.
pub(super) fn as_released(stored: &Stored) -> Invocation {
    Invocation { release: stored.index.written_by, ..stored.index.invocation.clone() }
}
