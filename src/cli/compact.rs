//! `repro compact`: make a spec's journal small again.

use std::path::PathBuf;

use indicatif::HumanBytes;

use super::{flags::SpecFlags, output::say};
use crate::{
    Error, Registry, Result,
    pipeline::{Prepared, owner},
    run::{
        journal,
        plan::Plan,
        runner::{self, Options, Runner},
    },
    spec::Mode,
    text::count,
};

/// Remove from a spec's journal the runs that newer ones have replaced
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro compact mine/spec.yaml
  repro compact mine/spec.yaml --prune     keep only the runs that the spec has now

It also joins the journals of shards, and drops damaged lines. It runs nothing, and changes no result.")]
pub struct Args {
    /// A path, or a bundled name with or without folder and extension
    spec: String,
    /// Compact the journal of `repro compare SPEC --with FILE`
    #[arg(long, value_name = "FILE")]
    with: Option<String>,
    /// The folder for results
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    #[command(flatten)]
    flags: SpecFlags,
    /// Also remove the runs of other seeds, limits, parameters, instances and algorithms
    #[arg(long)]
    prune: bool,
}

pub fn run(args: Args, registry: &Registry) -> Result<()> {
    let invocation = args.flags.invocation_with(&args.spec, args.with);
    let mut prepared = Prepared::load(&invocation, registry, invocation.mode == Mode::Run)?;
    let options = Options { out: args.out, ..Options::default() };
    let folder = options.out.join(&prepared.plan.spec.folder);
    if journal::files_in(&folder).is_empty() {
        return Err(Error::input("there is no journal in it").at(folder.display()));
    }
    let mut runner = Runner::new(options);
    owner::check(&prepared.plan.spec, &folder, true)?;
    let journal = runner.open(&prepared.plan.spec.folder)?;
    prepared.add_known_confirmations(&mut runner)?;
    let plans: Vec<&Plan> = prepared.plans().collect();
    let [before, after] = runner::compact(&plans, &journal, args.prune)?;
    let [before, after] =
        [before, after].map(|size| format!("{} ({})", count(size.lines, "line"), HumanBytes(size.bytes)));
    say(format_args!("{}: from {before} to {after}", journal.path().display()))
}
