//! Takes specs through every stage: plan, run, analyse, write.

pub mod archive;
mod dataset;
#[cfg(test)]
mod figure_tests;
mod files;
mod further;
pub mod owner;
mod problem_tables;
#[cfg(test)]
mod tests;
pub mod tune;
pub mod verify;

use std::path::PathBuf;

use rayon::prelude::*;

use self::further::Further;
use crate::{
    Error, Registry, Result,
    analysis::{
        self,
        dataset::Dataset,
        findings::Findings,
        robustness::{self, Design, Robustness},
        taguchi,
    },
    model::record::{Record, Records},
    report::folder::{Folder, ROBUSTNESS},
    run::{
        executor::{self, Job},
        interrupt,
        journal::Journal,
        plan::Plan,
        runner::{EVERY_LABEL, Runner, Tally},
    },
    spec::{Invocation, Mode, Spec},
    study::store,
    suggest,
};

/// A spec that is checked and ready to run.
pub struct Prepared {
    pub plan: Plan,
    /// If robustness is wanted, a plan for each of its readings and then for each combination of `design`.
    pub readings: Vec<Plan>,
    pub design: Option<Design>,
}

impl Prepared {
    pub fn load(invocation: &Invocation, registry: &Registry, with_readings: bool) -> Result<Self> {
        Self::new(Spec::load(invocation)?, registry, with_readings)
    }

    pub fn new(spec: Spec, registry: &Registry, with_readings: bool) -> Result<Self> {
        let plan = plan(spec, registry)?;
        analysis::rehearse(&dataset::without_runs(&plan))?;
        let spec = &plan.spec;
        if !with_readings || spec.claims.is_empty() {
            return Ok(Self { plan, readings: Vec::new(), design: None });
        }
        let mut checks = spec.claims.iter().flat_map(|claim| &claim.checks);
        let needs_runs = checks.any(|check| spec.reads_runs(&check.value.query));
        let plan_of = |variant: Spec| {
            let mut plan = self::plan(variant, registry)?;
            plan.cells.retain(|_| needs_runs);
            Ok(plan)
        };
        let alone = spec.readings.iter().map(|reading| reading.with(|reading| plan_of(spec.under(reading)?)));
        let mut readings = alone.collect::<Result<Vec<_>>>()?;
        let (design, combined) = robustness::design(spec, plan_of).unzip();
        readings.extend(combined.into_iter().flatten());
        Ok(Self { plan, readings, design })
    }

    pub fn plans(&self) -> impl Iterator<Item = &Plan> {
        [&self.plan].into_iter().chain(&self.readings)
    }

    fn plans_mut(&mut self) -> impl Iterator<Item = &mut Plan> {
        [&mut self.plan].into_iter().chain(&mut self.readings)
    }

    /// Adds the confirmation runs to each plan whose other runs are all in the journals.
    pub fn add_known_confirmations(&mut self, runner: &mut Runner) -> Result<()> {
        if !taguchi::is_used(&self.plan.spec) {
            return Ok(());
        }
        let records = runner.survey(&self.plans().collect::<Vec<_>>())?.records;
        let mut complete =
            self.plans_mut().zip(&records).filter(|(_, records)| records.iter().all(Option::is_some));
        complete.try_for_each(|(plan, records)| add_confirmations(plan, records).map(drop))
    }
}

/// Plans a spec's own runs, and reads those that it imports.
pub fn plan(spec: Spec, registry: &Registry) -> Result<Plan> {
    let mut plan = Plan::new(spec, registry)?;
    plan.import(|condition, table| {
        let (rows, selection) = (&Vec::from_iter(0..table.rows.len()), &table.selections(&[])(None));
        Ok(condition.filter(analysis::expression::Group { table, rows, selection, round: None })?.0)
    })?;
    Ok(plan)
}

/// Adds the confirmation runs that `records` call for, and says whether there were any.
fn add_confirmations(plan: &mut Plan, records: &Records) -> Result<bool> {
    let cells = taguchi::confirmations(&dataset::of(plan, records))?;
    let has_grown = !cells.is_empty();
    for cell in cells {
        plan.add_cell(cell.origin, Some((cell.row, &cell.levels)), Some(cell.replicates))?;
    }
    Ok(has_grown)
}

/// Refuses a label after `--keep` that no algorithm has.
fn check_kept_labels<'a>(specs: impl Iterator<Item = &'a Spec>, runner: &Runner) -> Result<()> {
    let algorithms = specs.flat_map(|spec| &spec.parts).flat_map(|part| &part.algorithms);
    let labels: indexmap::IndexSet<&String> = algorithms.map(|algorithm| &algorithm.label).collect();
    match runner.options.keep.iter().find(|label| *label != EVERY_LABEL && !labels.contains(label)) {
        Some(label) => Err(suggest::unknown("algorithm", label, labels).at("--keep")),
        None => Ok(()),
    }
}

/// A spec with its folder locked.
pub struct Opened {
    pub prepared: Prepared,
    pub journal: Journal,
}

impl Opened {
    /// Locks the folders in name order, so that two invocations cannot wait for each other.
    pub fn all(specs: Vec<Prepared>, runner: &Runner) -> Result<Vec<Self>> {
        check_kept_labels(specs.iter().map(|prepared| &prepared.plan.spec), runner)?;
        let mut specs: Vec<(usize, Prepared)> = specs.into_iter().enumerate().collect();
        specs.sort_by_key(|(_, prepared)| prepared.plan.spec.folder.clone());
        specs.dedup_by(|(_, a), (_, b)| a.plan.spec.invocation == b.plan.spec.invocation);
        let twins = specs
            .array_windows()
            .map(|[(_, a), (_, b)]| (&a.plan.spec, &b.plan.spec))
            .find(|(a, b)| a.folder == b.folder);
        if let Some((a, b)) = twins {
            let (folder, a, b) = (a.folder.display(), &a.invocation.spec, &b.invocation.spec);
            return Err(Error::input(format!(
                "{a} and {b} would both write to the folder `{folder}`: rename one, or run them with different --out"
            )));
        }
        let open = |(position, prepared): (usize, Prepared)| {
            Ok((position, Self { journal: owner::open(&prepared.plan.spec, runner)?, prepared }))
        };
        let mut opened = specs.into_iter().map(open).collect::<Result<Vec<_>>>()?;
        opened.sort_by_key(|&(position, _)| position);
        Ok(opened.into_iter().map(|(_, opened)| opened).collect())
    }

    pub fn jobs(specs: &[Self]) -> Vec<Job<'_>> {
        specs
            .iter()
            .flat_map(|opened| opened.prepared.plans().map(|plan| Job { plan, journal: &opened.journal }))
            .collect()
    }
}

/// A spec whose runs are all done. It still holds its folder's lock.
pub struct Performed {
    pub plan: Plan,
    pub records: Records,
    pub journal: Journal,
    readings: Vec<(Plan, Records)>,
    design: Option<Design>,
    tally: Tally,
}

/// Does the runs of all specs through one pool, and then the confirmation runs that their results call for.
pub fn perform(mut specs: Vec<Opened>, runner: &mut Runner) -> Result<Vec<Performed>> {
    if let [only] = &specs[..]
        && !only.prepared.plan.spec.reads_solutions_or_curves()
    {
        runner.forget_solutions();
    }
    let mut records = runner.complete(&Opened::jobs(&specs))?;
    let plans = specs.iter_mut().flat_map(|opened| opened.prepared.plans_mut());
    let mut has_grown = false;
    for (plan, records) in plans.zip(&records).filter(|(plan, _)| taguchi::is_used(&plan.spec)) {
        has_grown |= add_confirmations(plan, records)?;
    }
    if has_grown {
        records = runner.complete(&Opened::jobs(&specs))?;
    }
    for (job, records) in Opened::jobs(&specs).iter().zip(&records) {
        executor::write_lp_files(job.plan, records)?;
    }

    runner.forget_runs();
    let mut records = records.into_iter();
    let performed = |Opened { prepared, journal }| Performed {
        plan: prepared.plan,
        records: records.next().unwrap_or_default(),
        readings: prepared.readings.into_iter().zip(&mut records).collect(),
        design: prepared.design,
        journal,
        tally: runner.tally,
    };
    Ok(specs.into_iter().map(performed).collect())
}

/// What a spec came to, and where it was written.
pub struct Written {
    pub findings: Findings,
    pub robustness: Option<Robustness>,
    pub folder: PathBuf,
    pub files: Vec<String>,
}

impl Performed {
    /// Each run that did not succeed, under any reading, with its plan and position.
    pub fn failures(&self) -> impl Iterator<Item = (&Plan, usize, &Record)> {
        let readings = self.readings.iter().map(|(plan, records)| (plan, records));
        [(&self.plan, &self.records)]
            .into_iter()
            .chain(readings)
            .flat_map(|(plan, records)| failures(plan, records))
    }

    /// Analyses the runs as the spec says, and writes the result.
    pub fn conclude(&self) -> Result<Written> {
        let data = dataset::of(&self.plan, &self.records);
        let mut further = Further::default();
        if !self.readings.is_empty() {
            further = Further::beyond(&self.plan);
            self.readings.iter().for_each(|(plan, records)| further.add(plan, records));
        }
        self.write(&data, analysis::analyse(&data)?, &further)
    }

    /// Replaces the folder's results.
    fn write(&self, data: &Dataset, findings: Findings, further: &Further) -> Result<Written> {
        let readings: Vec<Dataset> =
            self.readings.iter().map(|(plan, records)| dataset::of(plan, records)).collect();
        let robustness = (!readings.is_empty())
            .then(|| robustness::assess(data, &findings.verdicts, &readings, self.design.as_ref()))
            .transpose()?;
        let path = self.journal.folder();
        let mut folder = Folder::create(path)?;
        files::write_tables(&mut folder, data)?;
        // A comparison or a tuning is meant for a manuscript, so it gets LaTeX, Markdown and SVG too.
        let extras = self.plan.spec.invocation.mode != Mode::Run;
        folder.findings(&findings, extras)?;
        let version = || self.plan.version(&self.records);
        if let Some(robustness) = &robustness {
            folder.robustness(robustness)?;
            self.journal.update_notes(|notes| notes.tested = Some(version()))?;
        }
        files::write_study(&mut folder, data, &findings)?;
        if robustness.is_some() || !further.runs.is_empty() {
            let runs = further.runs.iter().map(|run| (None, run));
            folder.stream(store::FURTHER_RUNS, |file| store::write_runs(file, runs))?;
        }
        folder.keeps_robustness =
            !self.tally.has_doubts && self.journal.notes().tested.is_none_or(|tested| tested == version());
        interrupt::check()?;
        let study = path.join(ROBUSTNESS[0]);
        let had_study = study.exists();
        let files = folder
            .commit(&self.plan.spec.invocation, files::manifest(&self.plan, data, further, self.tally))?;
        if had_study && !study.exists() {
            let news = "the spec, a program or a verdict has changed, so this study is removed; --robustness makes it again";
            crate::text::warning::warn(study.display(), news);
        }
        Ok(Written { files, findings, robustness, folder: path.into() })
    }
}

/// Each finished run that did not succeed, with its plan and position.
pub fn failures<'a>(
    plan: &'a Plan,
    records: &'a Records,
) -> impl Iterator<Item = (&'a Plan, usize, &'a Record)> {
    let finished =
        records.iter().enumerate().filter_map(move |(run, record)| Some((plan, run, record.as_deref()?)));
    finished.filter(|(.., record)| !record.is_ok())
}

/// Concludes each spec, in parallel. One that cannot be concluded spares the others.
pub fn conclude_all(specs: &[Performed]) -> Vec<Result<Written>> {
    specs.par_iter().with_max_len(1).map(Performed::conclude).collect()
}
