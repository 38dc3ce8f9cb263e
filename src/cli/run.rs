//! `repro run`: from specs to tables, figures and verdicts.

use std::process::ExitCode;

use super::{
    flags::RunFlags,
    outcome::{describe_reading, report_failures, report_tally, show, show_folder, succeeded},
    output::{self, note, say},
    status,
};
use crate::{
    Registry, Result,
    pipeline::{self, Opened},
    run::{dependencies::summary, runner::Runner, shard::Shard},
    text::plain,
};

/// Run specs, and write their tables, figures and verdicts
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro run table5.yaml                    a bundled spec; `repro list` shows them all
  repro run my/spec.yaml --out out --jobs 4
  repro run smclp/table5 --replicates 10 --set ties=stay_only
  repro run smclp/table5 --robustness      test each claim under the other readings
  repro run big.yaml --shard 2/8           an eighth of the runs; see `repro merge`

Finished runs are kept in a journal, so running again does only what is missing.
A spec with `command:` runs that program; `repro check` shows which.")]
pub struct Args {
    /// A path, or a bundled name with or without folder and extension
    #[arg(value_name = "SPEC", required = true)]
    specs: Vec<String>,
    #[command(flatten)]
    flags: RunFlags,
    /// Test each claim again under each of the spec's other readings, alone and in combination
    #[arg(long)]
    robustness: bool,
    /// Do only part I of N of the runs, and write only their journal
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

pub fn run(args: Args, registry: &Registry) -> Result<ExitCode> {
    let mut runner = args.flags.runner(args.shard)?;
    let specs = args.flags.spec.load(&args.specs, registry, args.robustness)?;
    for prepared in specs.iter().filter(|prepared| args.robustness && prepared.readings.is_empty()) {
        let spec = &prepared.plan.spec.invocation.spec;
        output::warn(format_args!(
            "{spec} has no `claims` or no `readings`, so --robustness has nothing to test"
        ));
    }
    let specs = Opened::all(specs, &runner)?;
    match args.shard {
        Some(shard) => run_shard(&specs, &mut runner, shard),
        None => finish(specs, &mut runner, &args.flags),
    }
}

/// Does what is missing, then writes and shows each spec's results.
pub fn finish(specs: Vec<Opened>, runner: &mut Runner, flags: &RunFlags) -> Result<ExitCode> {
    let imports = specs.iter().flat_map(|spec| &spec.prepared.plan.imported.files);
    imports.map(describe_reading).try_for_each(output::tell)?;
    let performed = pipeline::perform(specs, runner)?;
    report_runs(runner);
    let mut written = Vec::new();
    let concluded = output::waiting("analysing and writing", || pipeline::conclude_all(&performed));
    let failures = report_failures(performed.iter().flat_map(|spec| spec.failures()));
    for result in concluded {
        let mut spec = result?;
        if !written.is_empty() {
            say("")?;
        }
        show(&mut spec, flags.shown.verbose)?;
        show_folder(&spec, flags.shown.verbose)?;
        written.push(spec);
    }
    if failures > 0 {
        output::error(format_args!(
            "{failures} run(s) did not succeed (see above, and runs.csv); running again retries them"
        ));
    }
    Ok(status(failures == 0 && succeeded(&written, flags.strict)))
}

fn report_runs(runner: &Runner) {
    report_tally(runner.tally);
    if !runner.created.is_empty() {
        let names = summary(&Vec::from_iter(runner.created.iter().cloned()));
        note(plain(&format!("New beside the program, and taken for its output: {names}")));
    }
}

fn run_shard(specs: &[Opened], runner: &mut Runner, shard: Shard) -> Result<ExitCode> {
    let jobs = Opened::jobs(specs);
    let records = runner.complete(&jobs)?;
    report_runs(runner);
    let done = jobs.iter().zip(&records);
    let failures = report_failures(done.flat_map(|(job, records)| pipeline::failures(job.plan, records)));
    note(format_args!("shard {shard} is done; once all are, `repro merge` writes the results"));
    Ok(status(failures == 0))
}
