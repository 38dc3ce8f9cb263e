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
    output::{self, tell},
    status,
};
use crate::{
    Error, Registry, Result,
    analysis::compare::only_describes_times,
    error::ErrorKind,
    pipeline::{self, Opened, Prepared},
    report::{
        difference::{self, Agreement, Corrected},
        site,
        stored::{self, Stored},
    },
    run::{
        interrupt,
        runner::{Options, Runner},
    },
    spec::{Invocation, Mode, release::Version},
    text::{count, plain},
};

/// Rerun stored results without the journal, and compare
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro verify
  repro verify results/smclp/table5 --robustness

It changes nothing in DIR. The exit status is 1 if anything differs.
What rests on a measured time or on a time limit is named, and not compared.
Of results that an earlier version wrote, it compares the numbers only.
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

/// How many changes of one correction are listed for each file.
const MAX_LISTED: usize = 20;

/// How a folder agrees with its rerun and what was left out as resting on a clock, or why it could not be checked.
type Check = Result<(Agreement, Vec<String>)>;

pub fn run(args: Args, registry: &Registry) -> Result<ExitCode> {
    args.jobs.start()?;
    let folders = stored::find(&args.dir)?;
    let scratch = tempfile::Builder::new().prefix("repro-verify-").tempdir();
    let scratch = scratch.map_err(|cause| Error::io("write to", &env::temp_dir(), cause))?;
    let checks = check(&folders, args.robustness, scratch.path(), registry)?;

    let (mut identical, mut in_part, mut corrected, mut different, mut skipped) = (0, 0, 0, 0, 0);
    for (folder, check) in folders.iter().zip(&checks) {
        let earlier =
            format!("written by repro {}, so only the numbers are compared", folder.index.written_by);
        let clocked = check.as_ref().map_or(&[][..], |(_, clocked)| clocked);
        // Every comparison has tables of times. If only those are left out, all its results were checked.
        let files = &folder.index.clocked;
        let is_whole =
            clocked.is_empty() || (!files.is_empty() && files.keys().all(|name| only_describes_times(name)));
        let (word, mut details, tally) = match check.as_ref().map(|(agreement, _)| agreement) {
            Ok(Agreement::Identical | Agreement::SameNumbers) if !is_whole => {
                (style("in part").green(), vec![], Some(&mut in_part))
            }
            Ok(Agreement::Identical) => (style("identical").green(), vec![], Some(&mut identical)),
            Ok(Agreement::SameNumbers) => (style("identical").green(), vec![earlier], Some(&mut identical)),
            Ok(Agreement::Corrected(files)) => {
                (style("corrected").yellow(), [vec![earlier], describe(files)].concat(), Some(&mut corrected))
            }
            Ok(Agreement::Differs(lines)) => {
                (style("differs").red().bold(), lines.clone(), Some(&mut different))
            }
            Err(error) if error.kind() == ErrorKind::MissingData => {
                (style("skipped").yellow(), vec![error.to_string()], Some(&mut skipped))
            }
            Err(error) => (style("error").red().bold(), vec![error.to_string()], None),
        };
        details.extend((!clocked.is_empty()).then(|| "not compared, since they rest on a clock:".into()));
        details.extend(clocked.iter().map(|phrase| format!("  {phrase}")));
        tally.into_iter().for_each(|tally| *tally += 1);
        tell(format_args!("{word:9}  {}", plain(&folder.name())))?;
        let imports = folder.index.imports.iter().filter(|_| check.is_ok()).map(|import| {
            let (runs, file) = (count(import.runs, "imported run"), plain(&import.file));
            format!("{file} was read again, but nothing can repeat its {runs}")
        });
        details.into_iter().chain(imports).try_for_each(|detail| tell(format_args!("{:11}{detail}", "")))?;
    }
    let unchecked = folders.len() - identical - in_part - corrected - different - skipped;
    let others = [
        (in_part, "identical in what does not rest on a clock"),
        (corrected, "corrected"),
        (different, "different"),
        (skipped, "skipped"),
        (unchecked, "not checked"),
    ];
    let others =
        others.iter().filter(|(number, _)| *number > 0).map(|(number, word)| format!(", {number} {word}"));
    tell(format_args!(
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
    if different + identical + in_part + corrected == 0 {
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

/// Each correction's sentence, followed by what it changed.
fn describe(files: &[Corrected]) -> Vec<String> {
    let mut lines = Vec::new();
    for files in files.chunk_by(|a, b| a.correction.sentence == b.correction.sentence) {
        lines.push(format!("since {}: {}", files[0].correction.version, files[0].correction.sentence));
        for Corrected { changes, .. } in files {
            lines.extend(changes.iter().take(MAX_LISTED).map(|change| format!("  {change}")));
            if changes.len() > MAX_LISTED {
                lines.push(format!("  and {} more in this file", changes.len() - MAX_LISTED));
            }
        }
    }
    lines
}

/// Reruns all folders through one pool. Each gets a folder of its own in `scratch`, whatever its spec's name.
fn check(folders: &[Stored], robustness: bool, scratch: &Path, registry: &Registry) -> Result<Vec<Check>> {
    let with_readings = |folder: &Stored| robustness && folder.index.robustness.is_some();
    let load = |folder: &Stored| match &folder.index.invocation {
        search @ Invocation { mode: Mode::Tune { .. }, .. } => {
            let advice = format!("a tuning is not rerun; `{} --fresh` repeats it", search.command_line());
            Err(Error::of_kind(ErrorKind::MissingData, advice))
        }
        _ if folder.index.written_by > Version::current() => Err(Error::input(format!(
            "repro {} wrote it, and this is repro {}: verify it with the newer one",
            folder.index.written_by,
            Version::current()
        ))),
        invocation => {
            let as_released = Invocation { release: folder.index.written_by, ..invocation.clone() };
            Prepared::load(&as_released, registry, with_readings(folder))
        }
    };
    let loaded: Vec<Result<Prepared>> = folders.par_iter().map(load).collect();

    let mut runner =
        Runner::new(Options { out: scratch.into(), fresh: true, ..Options::default() }, |news| {
            output::warn(news)
        });
    let (mut specs, mut positions) = (Vec::new(), Vec::new());
    let mut checks: Vec<Check> = folders.iter().map(|_| Ok((Agreement::Identical, Vec::new()))).collect();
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
    let written = pipeline::conclude_all(&performed);
    for ((position, performed), written) in positions.into_iter().zip(&performed).zip(written) {
        let stored = &folders[position];
        checks[position] = written.and_then(|rerun| {
            let spec = &performed.plan.spec;
            let mut check =
                difference::compare(stored, spec, &rerun.folder, &rerun.files, with_readings(stored))?;
            if let Agreement::Differs(lines) = &mut check.0 {
                let inputs = difference::changed_inputs(stored, &rerun.folder).unwrap_or_default();
                lines.extend(
                    inputs
                        .iter()
                        .map(|path| format!("{} has changed since these results were made", plain(path))),
                );
            }
            Ok(check)
        });
    }
    interrupt::check().map(|()| checks)
}
