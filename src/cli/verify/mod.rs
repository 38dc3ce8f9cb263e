//! `repro verify`: checks stored results, or an archive of them.

mod statement;

use std::{
    env,
    path::{Path, PathBuf},
    process::ExitCode,
};

use console::style;

use super::{
    flags::Jobs,
    outcome::report_tally,
    output::{self, tell},
    status, tune,
};
use crate::{
    Error, Registry, Result,
    analysis::compare::only_describes_times,
    error::ErrorKind,
    pipeline::{
        archive::{self, MAX_GIGABYTES, Unpacked},
        verify::{Check, Evidence, Verifier},
    },
    report::{
        difference::{Agreement, Corrected},
        site,
        stored::{self, Stored},
    },
    spec::release::Version,
    text::{count, plain},
};

/// Check results or an archive: score the solutions again, rebuild the tables, and repeat the runs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro verify                                 everything under results/, with every run repeated
  repro verify results/mine --rerun 0          no solver runs
  repro verify study.zip --rerun 20 --trust    an archive, with a sample of its runs

It changes nothing in DIR. The exit status is 1 if anything differs.
For a folder, it runs the programs that the specs name. For an archive, it does so only with --trust.")]
pub struct Args {
    /// An output folder, any folder inside one, or an archive from `repro pack`
    #[arg(value_name = "DIR|ZIP", default_value = "results")]
    dir: PathBuf,
    /// Repeat a sample of N runs; with 0, no solver runs [default: all]
    #[arg(long, value_name = "N")]
    rerun: Option<usize>,
    /// The seed that draws the sample
    #[arg(long, value_name = "N", default_value_t = 1, requires = "rerun")]
    seed: u64,
    /// Let the programs in an archive run, with your rights
    #[arg(long)]
    trust: bool,
    /// Refuse an archive that unpacks to more than this
    #[arg(long, value_name = "GB", default_value_t = MAX_GIGABYTES, value_parser = gigabytes)]
    max_size: f64,
    /// Repeat the runs of robustness studies too
    #[arg(long)]
    robustness: bool,
    #[command(flatten)]
    jobs: Jobs,
}

fn gigabytes(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&size| size > 0.0).ok_or("expected a number of gigabytes above 0")
}

/// How many changes of one correction are listed for each file, and how many damaged files.
const MAX_LISTED: usize = 20;

#[derive(Clone, Copy, PartialEq)]
enum Word {
    Identical,
    InPart,
    Corrected,
    Differs,
    Skipped,
    Error,
}

pub fn run(args: Args, registry: &Registry) -> Result<ExitCode> {
    args.jobs.start()?;
    let temporary = || {
        let folder = tempfile::Builder::new().prefix("repro-verify-").tempdir();
        let real = folder.and_then(|folder| Ok((folder.path().canonicalize()?, folder)));
        real.map_err(|cause| Error::io("write to", &env::temp_dir(), cause))
    };
    let ((scratch, _scratch), (root, _root)) = (temporary()?, temporary()?);
    let unpack = |archive: PathBuf| Unpacked::new(&archive, &root, args.trust, args.max_size);
    let mut archive = archive::root_of(&args.dir).map(unpack).transpose()?;
    let folders = match &mut archive {
        Some(archive) if !archive.damage.is_empty() => return tell_damage(&args.dir, &archive.damage),
        Some(archive) => archive.enter()?,
        None => stored::find(&args.dir)?,
    };
    let verifier = Verifier {
        registry,
        scratch: &scratch,
        rerun: args.rerun,
        seed: args.seed,
        robustness: args.robustness,
        archive: archive.as_ref(),
        tuning: tune::stored_tuning,
    };
    let (checks, tally) = verifier.check(&folders)?;
    report_tally(tally);

    let mut words = Vec::new();
    for (folder, check) in folders.iter().zip(&checks) {
        let (word, details) = describe(folder, check);
        tell_result(word, &folder.name(), &details)?;
        words.push(word);
    }
    let number = |word| words.iter().filter(|&&own| own == word).count();
    let others = [
        (Word::InPart, "checked in part"),
        (Word::Corrected, "corrected"),
        (Word::Differs, "different"),
        (Word::Skipped, "skipped"),
        (Word::Error, "not checked"),
    ];
    let others = others.iter().filter(|(word, _)| number(*word) > 0);
    let others: String = others.map(|(word, text)| format!(", {} {text}", number(*word))).collect();
    let mut agrees = number(Word::Differs) == 0;
    // Another version lays its report out in another way.
    if let Some(archive) = archive.as_ref().filter(|_| agrees && number(Word::Error) == 0)
        && folders.iter().all(|folder| folder.index.written_by == Version::current())
        && let Some(page) = site::first_outdated_page(&archive.results())?
    {
        let detail = format!("results/{page} is not what these results give");
        tell_result(Word::Differs, "the report", &[detail])?;
        agrees = false;
    }
    let (all, identical) = (count(folders.len(), "folder"), number(Word::Identical));
    tell(format_args!("\n{all}: {identical} identical{others}."))?;
    if !agrees {
        return Ok(status(false));
    }
    if number(Word::Error) > 0 {
        let advice =
            if archive.is_some() { "" } else { "; a spec's path counts from the folder in which it was run" };
        return Err(Error::input(format!("not every folder could be checked{advice}")));
    }
    if number(Word::Skipped) == folders.len() {
        return Err(Error::input("nothing could be checked"));
    }
    let evidence = checks.iter().flatten().fold(Evidence::default(), |all, check| all.plus(check.evidence));
    let checksums = archive.as_ref().map_or(0, |archive| archive.checked);
    statement::print(&evidence, checksums, number(Word::Skipped), args.rerun.map(|_| args.seed))?;
    if archive.is_none() && site::is_outdated(&args.dir) {
        let dir = args.dir.display();
        output::warn(format_args!(
            "the report in {dir} does not show these results; `repro report` renews it"
        ));
    }
    Ok(status(true))
}

fn tell_damage(archive: &Path, damage: &[String]) -> Result<ExitCode> {
    let details = abridged(damage, "").iter().map(|line| plain(line)).collect::<Vec<_>>();
    tell_result(Word::Differs, &archive.display().to_string(), &details)?;
    tell("\nThe archive is damaged or has been edited, so nothing else was checked.").map(|()| status(false))
}

fn tell_result(word: Word, name: &str, details: &[String]) -> Result<()> {
    let word = match word {
        Word::Identical => style("identical").green(),
        Word::InPart => style("in part").green(),
        Word::Corrected => style("corrected").yellow(),
        Word::Differs => style("differs").red().bold(),
        Word::Skipped => style("skipped").yellow(),
        Word::Error => style("error").red().bold(),
    };
    tell(format_args!("{word:9}  {}", plain(name)))?;
    details.iter().try_for_each(|detail| tell(format_args!("{:11}{detail}", "")))
}

fn describe(folder: &Stored, check: &Result<Check>) -> (Word, Vec<String>) {
    let Check { agreement, clocked, gaps, timed, evidence } = match check {
        Ok(check) => check,
        Err(error) if error.kind() == ErrorKind::MissingData => {
            return (Word::Skipped, vec![error.to_string()]);
        }
        Err(error) => return (Word::Error, vec![error.to_string()]),
    };
    // Every comparison has tables of times. If only those are left out, all its results were checked.
    let files = &folder.index.clocked;
    let has_all_files =
        clocked.is_empty() || (!files.is_empty() && files.keys().all(|name| only_describes_times(name)));
    let is_whole = has_all_files && gaps.is_empty() && timed.is_empty() && evidence.without_solution == 0;
    let same = if is_whole { Word::Identical } else { Word::InPart };
    let earlier = format!("written by repro {}, so only the numbers are compared", folder.index.written_by);
    let (word, mut details) = match agreement {
        Agreement::Identical => (same, Vec::new()),
        Agreement::SameNumbers => (same, vec![earlier]),
        Agreement::Corrected(files) => (Word::Corrected, [vec![earlier], corrections(files)].concat()),
        Agreement::Differs(lines) => return (Word::Differs, lines.clone()),
    };
    details.extend(gaps.iter().chain(timed).cloned());
    let unscored = evidence.without_solution;
    details.extend((unscored > 0).then(|| format!("no solution is stored for {}", count(unscored, "run"))));
    if !clocked.is_empty() && has_all_files && evidence.rebuilt > 0 {
        details.push("its tables and figures of times are only rebuilt from the stored runs".into());
    } else if !clocked.is_empty() {
        let how = if evidence.rebuilt > 0 { "only rebuilt from the stored runs" } else { "not compared" };
        details.push(format!("{how}, since they rest on a clock:"));
        details.extend(clocked.iter().map(|phrase| format!("  {phrase}")));
    }
    for import in &folder.index.imports {
        let (file, runs) = (plain(&import.file), count(import.runs, "imported run"));
        details.push(format!("{file} was read again, but nothing can repeat its {runs}"));
    }
    (word, details)
}

/// Each correction's sentence, followed by what it changed.
fn corrections(files: &[Corrected]) -> Vec<String> {
    let mut lines = Vec::new();
    for files in files.chunk_by(|a, b| a.correction.sentence == b.correction.sentence) {
        lines.push(format!("since {}: {}", files[0].correction.version, files[0].correction.sentence));
        for Corrected { changes, .. } in files {
            lines.extend(abridged(changes, " in this file").iter().map(|line| format!("  {line}")));
        }
    }
    lines
}

fn abridged(lines: &[String], place: &str) -> Vec<String> {
    let more = lines.len().saturating_sub(MAX_LISTED);
    lines
        .iter()
        .take(MAX_LISTED)
        .cloned()
        .chain((more > 0).then(|| format!("and {more} more{place}")))
        .collect()
}
