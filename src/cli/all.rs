//! `repro all`: every bundled spec through one pool, then the report.

use std::process::ExitCode;

use indexmap::IndexMap;
use rayon::prelude::*;

use super::{
    flags::RunFlags,
    outcome::{report_failures, report_tally, show, succeeded},
    output::{self, say, tell},
    status,
};
use crate::{
    Error, Registry, Result,
    error::ErrorKind,
    pipeline::{self, Opened, Prepared, Written},
    report::{scoreboard, site, terminal},
    run::overrides::Overridable,
    spec::{Invocation, Spec, locate::bundled_names},
    text::natural_key,
};

/// Run every bundled spec, then write the report
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro all
  repro all --out quick --replicates 3
  repro all --robustness

A spec whose public benchmark file is not at hand is skipped. --set applies to the specs that have the key.")]
pub struct Args {
    #[command(flatten)]
    flags: RunFlags,
    /// Test each claim again under each of its spec's other readings, alone and in combination
    #[arg(long)]
    robustness: bool,
}

pub fn run(args: Args, registry: &Registry) -> Result<ExitCode> {
    let mut runner = args.flags.runner(None)?;
    let names = bundled_names();
    let loaded: Vec<Result<Prepared>> = names.par_iter().map(|name| prepare(name, &args, registry)).collect();
    let (mut specs, mut skipped) = (Vec::new(), Vec::new());
    for (name, result) in names.iter().zip(loaded) {
        match result {
            Err(error) if error.kind() == ErrorKind::MissingData => {
                skipped.push(format!("skipped {name}: {}", error.message()))
            }
            other => specs.push(other?),
        }
    }
    let is_used = |pair| specs.iter().any(|spec| spec.plan.spec.invocation.set.contains(pair));
    if let Some(unused) = args.flags.spec.set.iter().find(|pair| !is_used(pair)) {
        let message = format!("no bundled spec has a setting or parameter for `{unused}`");
        return Err(Error::input(message).at("--set"));
    }

    let performed = pipeline::perform(Opened::all(specs, &runner)?, &mut runner)?;
    report_tally(runner.tally);
    let failures = report_failures(performed.iter().flat_map(|spec| spec.failures()));
    let mut written = pipeline::conclude_all(&performed).into_iter().collect::<Result<Vec<_>>>()?;
    let report = site::write(&args.flags.out)?;

    if args.flags.shown.verbose {
        written.iter_mut().try_for_each(|spec| show(spec, true))?;
    }
    let mut papers = IndexMap::<String, Vec<_>>::new();
    for Written { findings, robustness, .. } in &written {
        let paper = findings.paper.as_ref().map_or(&findings.title, |paper| &paper.id);
        let entries = scoreboard::entries(&findings.verdicts, robustness.as_ref());
        papers.entry(paper.clone()).or_default().extend(entries);
    }
    if !args.flags.shown.verbose {
        for (paper, entries) in &papers {
            let mut claims = scoreboard::scored(entries);
            claims.sort_by_cached_key(|entry| natural_key(&entry.judgement.id));
            say(format_args!("{}\n", terminal::in_brief(paper, &claims)))?;
        }
    }
    skipped.iter().for_each(output::warn);
    say(terminal::scoreboard(&Vec::from_iter(papers)))?;
    let (out, report) = (args.flags.out.display(), report.display());
    tell(format_args!("\n{} specs written to {out}; the report is {report}", written.len()))?;
    Ok(status(failures == 0 && succeeded(&written, args.flags.strict)))
}

/// Loads a bundled spec with those `--set` pairs that mean something to it.
fn prepare(name: &str, args: &Args, registry: &Registry) -> Result<Prepared> {
    let mut spec = Spec::load(&Invocation { bundled: true, ..args.flags.spec.invocation(name) })?;
    let takes = Overridable::of(&spec, spec.problem_entry(registry)?.as_ref())?;
    spec.overrides.retain(|key, _| takes.accepts(key));
    spec.invocation.set.retain(|pair| pair.split_once('=').is_some_and(|(key, _)| takes.accepts(key.trim())));
    Prepared::new(spec, registry, args.robustness)
}
