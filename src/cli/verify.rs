//! `repro verify`: checks stored results against a fresh run.

use std::{
    env,
    path::{Path, PathBuf},
    process::ExitCode,
};

use console::style;
use rayon::prelude::*;

use super::{
    flags::Jobs,
    outcome::{report_failures, report_tally},
    output::{self, say},
    status,
};
use crate::{
    Error, Registry, Result,
    error::ErrorKind,
    pipeline::{self, Opened, Prepared},
    report::{
        difference, site,
        stored::{self, Stored},
    },
    run::{
        interrupt,
        runner::{Options, Runner},
    },
    spec::{Invocation, Mode},
    text::{count, plain},
};

/// Rerun stored results without the cache, and compare
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro verify
  repro verify results/smclp/table5 --robustness

It changes nothing in DIR. The exit status is 1 if anything differs.
It runs each folder's spec again, so a spec with `command:` runs that program.")]
pub struct Args {
    /// An output folder, or any folder inside one
    #[arg(default_value = "results")]
    dir: PathBuf,
    /// Check stored robustness studies too
    #[arg(long)]
    robustness: bool,
    #[command(flatten)]
    jobs: Jobs,
}

/// The first difference if there is one, or why a folder could not be checked.
type Check = Result<Option<String>>;

pub fn run(args: Args, registry: &Registry) -> Result<ExitCode> {
    args.jobs.start()?;
    let folders = stored::find(&args.dir)?;
    let scratch = tempfile::Builder::new().prefix("repro-verify-").tempdir();
    let scratch = scratch.map_err(|cause| Error::io("write to", &env::temp_dir(), cause))?;
    let checks = check(&folders, args.robustness, scratch.path(), registry)?;

    let names: Vec<String> = folders.iter().map(|folder| plain(&folder.name())).collect();
    let (mut identical, mut different, mut skipped) = (0, 0, 0);
    for (name, check) in names.iter().zip(&checks) {
        let (word, detail, tally) = match check {
            Ok(None) => (style("identical").green(), String::new(), Some(&mut identical)),
            Ok(Some(difference)) => (style("differs").red().bold(), difference.clone(), Some(&mut different)),
            Err(error) if error.kind() == ErrorKind::MissingData => {
                (style("skipped").yellow(), error.to_string(), Some(&mut skipped))
            }
            Err(error) => (style("error").red().bold(), error.to_string(), None),
        };
        tally.into_iter().for_each(|tally| *tally += 1);
        say(format!("{word:9}  {name}\n{:11}{detail}", "").trim_end())?;
    }
    let unchecked = folders.len() - identical - different - skipped;
    let others = [(different, "different"), (skipped, "skipped"), (unchecked, "not checked")];
    let others =
        others.iter().filter(|(number, _)| *number > 0).map(|(number, word)| format!(", {number} {word}"));
    say(format_args!(
        "\n{}: {identical} identical{}.",
        count(folders.len(), "folder"),
        others.collect::<String>()
    ))?;

    if !args.robustness && folders.iter().any(|folder| folder.index.robustness.is_some()) {
        output::note("Robustness studies are checked only with --robustness.");
    }
    if different == 0 && unchecked > 0 {
        return Err(Error::input(
            "not every folder could be checked; a spec's path counts from the folder in which it was run",
        ));
    }
    if different == 0 && identical == 0 {
        return Err(Error::input("nothing could be checked"));
    }
    if different == 0 && site::is_outdated(&args.dir) {
        output::warn(format_args!(
            "the report in {} does not show these results; `repro report` renews it",
            args.dir.display()
        ));
    }
    Ok(status(different == 0))
}

/// Reruns all folders through one pool. Each gets a folder of its own in `scratch`, whatever its spec's name.
fn check(folders: &[Stored], robustness: bool, scratch: &Path, registry: &Registry) -> Result<Vec<Check>> {
    let with_readings = |folder: &Stored| robustness && folder.index.robustness.is_some();
    let load = |folder: &Stored| match &folder.index.invocation {
        search @ Invocation { mode: Mode::Tune { .. }, .. } => {
            let advice = format!("a tuning is not rerun; `{} --fresh` repeats it", search.command_line());
            Err(Error::of_kind(ErrorKind::MissingData, advice))
        }
        invocation => Prepared::load(invocation, registry, with_readings(folder)),
    };
    let loaded: Vec<Result<Prepared>> = folders.par_iter().map(load).collect();

    let mut runner =
        Runner::new(Options { out: scratch.into(), fresh: true, ..Options::default() }, |news| {
            output::warn(news)
        });
    let (mut specs, mut positions, mut checks) = (Vec::new(), Vec::new(), vec![Ok(None); folders.len()]);
    for (position, prepared) in loaded.into_iter().enumerate() {
        match prepared {
            Ok(prepared) => {
                specs.push(Opened { prepared, journal: runner.open(position.to_string().as_ref())? });
                positions.push(position);
            }
            Err(error) => checks[position] = Err(error),
        }
    }
    let performed = pipeline::perform(specs, &mut runner)?;
    report_tally(runner.tally);
    report_failures(performed.iter().flat_map(|spec| spec.failures()));
    for (position, written) in positions.into_iter().zip(pipeline::conclude_all(&performed)) {
        let stored = &folders[position];
        checks[position] = written
            .and_then(|rerun| difference::first(stored, &rerun.folder, &rerun.files, with_readings(stored)));
    }
    interrupt::check().map(|()| checks)
}
