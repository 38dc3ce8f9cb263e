//! `repro merge`: join the journals of shards, and write the results.

use std::{collections::BTreeSet, path::PathBuf, process::ExitCode};

use super::{
    flags::{Jobs, Keep, RunFlags, Shown, SpecFlags},
    output,
};
use crate::{
    Error, Registry, Result,
    model::record::Records,
    pipeline::{Opened, Prepared},
    run::{
        journal,
        plan::Plan,
        runner::{Fit, Survey},
        shard::Shard,
    },
};

/// Join the journals that `run --shard` left, and write the results
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro merge big.yaml                       the shards all wrote to ./results
  repro merge big.yaml from-node1 from-node2

Give it the same --seed, --replicates, --time-limit and --set as the shards. It does none of their runs; if any is
missing it names them and exits with status 1.")]
pub struct Args {
    /// A path, or a bundled name with or without folder and extension
    spec: String,
    /// Other output folders, or the spec's folders within them
    #[arg(value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder for results, whose journals are joined too
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    flags: SpecFlags,
    #[command(flatten)]
    keep: Keep,
    /// The shards ran with --robustness
    #[arg(long)]
    robustness: bool,
    /// Exit with status 1 if any claim of the paper is not reproduced or not attained
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    shown: Shown,
}

pub fn run(args: Args, registry: &Registry) -> Result<ExitCode> {
    let Args { out, jobs, flags: spec, keep, strict, shown, .. } = args;
    let flags = RunFlags { out, jobs, spec, keep, strict, shown, fresh: false, fail_fast: false };
    let mut runner = flags.runner(None)?;
    let prepared = Prepared::load(&flags.spec.invocation(&args.spec), registry, args.robustness)?;
    let mut brought = Vec::new();
    for folder in &args.folders {
        let within = folder.join(&prepared.plan.spec.folder);
        let files = journal::files_in(if within.is_dir() { &within } else { folder });
        if files.is_empty() && !within.is_dir() {
            let message = format!("there is no journal in it, nor a folder {}", within.display());
            return Err(Error::input(message).at(folder.display()));
        }
        brought.extend(files);
    }
    let specs = Opened::all(vec![prepared], &runner)?;
    let plans: Vec<&Plan> = specs[0].prepared.plans().collect();
    let mut at_home = journal::files_in(specs[0].journal.folder());
    at_home.retain(|path| path != specs[0].journal.path());

    runner.bring(&brought);
    let Survey { records, news, fits } = runner.survey(&plans)?;
    let mismatch_of = |path: &PathBuf| mismatch(path, fits.get(path)?);
    brought.iter().find_map(mismatch_of).map_or(Ok(()), Err)?;
    let strays: Vec<Error> = at_home.iter().filter_map(mismatch_of).collect();
    runner.save_brought_marks(&specs[0].journal)?;
    news.into_iter().for_each(|news| output::warn(news.without_redoing()));
    let shards = at_home.iter().chain(&brought).filter_map(|path| journal::shard_of(path));
    let counts: BTreeSet<usize> = shards.map(|shard| shard.count).collect();
    if let Some(missing) =
        describe_missing(&plans, &records, counts.first().copied().filter(|_| counts.len() == 1))
    {
        // Left-overs of an earlier experiment are harmless, unless they are why runs are missing.
        let Some(stray) = strays.into_iter().next() else { return Err(Error::failure(missing)) };
        output::error(missing);
        return Err(stray);
    }
    strays.iter().for_each(|stray| output::warn(format_args!("{stray}; it is not needed, and was left out")));
    super::run::finish(specs, &mut runner, &flags)
}

fn mismatch(path: &std::path::Path, fit: &Fit) -> Option<Error> {
    let cause = fit.outdated.as_deref().unwrap_or("it was written with another spec, seed, --set or version");
    let message =
        format!("this journal does not match: none of its {} runs is in the plan; {cause}", fit.lines);
    (fit.lines > 0 && fit.wanted == 0).then(|| Error::input(message).at(path.display()))
}

fn missing_runs(records: &Records) -> impl Iterator<Item = usize> {
    (0..records.len()).filter(|&run| records[run].is_none())
}

/// Those of `count` shards that own a run which no journal has.
pub fn unfinished_shards(records: &[Records], count: usize) -> BTreeSet<usize> {
    records.iter().flat_map(missing_runs).map(|run| Shard::owning(run, count).index).collect()
}

/// `shards` is the number of shards, if the journals agree on it.
fn describe_missing(plans: &[&Plan], records: &[Records], shards: Option<usize>) -> Option<String> {
    const MAX_NAMED: usize = 5;
    let mut missing = Vec::new();
    for (plan, records) in plans.iter().zip(records) {
        missing.extend(missing_runs(records).map(|run| (plan, run)));
    }
    if missing.is_empty() {
        return None;
    }
    let mut message =
        format!("{} of {} runs are missing", missing.len(), records.iter().map(Vec::len).sum::<usize>());
    if let Some(count) = shards {
        let owners = unfinished_shards(records, count).into_iter().map(|index| format!("{index}/{count}"));
        message += &format!(", from shard {}", Vec::from_iter(owners).join(", "));
    }
    message += ":";
    missing.iter().take(MAX_NAMED).for_each(|(plan, run)| message += &format!("\n  {}", plan.describe(*run)));
    if missing.len() > MAX_NAMED {
        message += &format!("\n  and {} more", missing.len() - MAX_NAMED);
    }
    Some(message + "\nRun those shards again, submit again, or do the rest here with `repro run`.")
}
