//! `repro submit`: run specs on a Slurm cluster.

use std::{env, fs, path::Path};

use super::{
    flags::{RunFlags, as_words, at_least_one},
    merge::unfinished_shards,
    output::{note, say, warn},
};
use crate::{
    Error, Registry, Result,
    pipeline::{Opened, Prepared},
    run::{
        plan::Plan,
        runner::Survey,
        slurm::{self, Batch, UserOptions},
    },
};

/// Submit specs to Slurm, as an array of shards and a job that merges them
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro submit big.yaml --shards 64 --partition short --time 2:00:00 --memory 4G
  repro submit big.yaml --shards 8 --jobs 16 --dry-run
  repro submit big.yaml --shards 8 -- --account=lab --qos=low

The nodes must see this program, this folder and --out under the same paths. --jobs is the CPUs of
each task; by default, it is the most `threads` of an algorithm. Submitting again runs only the
shards that have runs missing.")]
pub struct Args {
    /// A path, or a bundled name with or without folder and extension
    #[arg(value_name = "SPEC", required = true)]
    specs: Vec<String>,
    /// How many parts to split the runs into
    #[arg(long, value_name = "N", value_parser = at_least_one(1_000_000))]
    shards: usize,
    #[command(flatten)]
    flags: RunFlags,
    /// Test each claim again under each of the spec's other readings, alone and in combination
    #[arg(long)]
    robustness: bool,
    /// Slurm's --partition
    #[arg(long, value_name = "NAME")]
    partition: Option<String>,
    /// Slurm's --time, for each job
    #[arg(long, value_name = "TIME")]
    time: Option<String>,
    /// Slurm's --mem, for each job
    #[arg(long, alias = "mem", value_name = "SIZE")]
    memory: Option<String>,
    /// The most tasks in one array [default: the cluster's limit]
    #[arg(long, value_name = "N", value_parser = at_least_one(4_000_000))]
    array_size: Option<usize>,
    /// Print the scripts instead of submitting them
    #[arg(long)]
    dry_run: bool,
    /// Further options for sbatch
    #[arg(last = true, value_name = "SBATCH_OPTION")]
    extra: Vec<String>,
}

pub fn run(args: Args, registry: &Registry) -> Result<()> {
    let mut runner = args.flags.runner(None)?;
    let specs = args.flags.spec.load(&args.specs, registry, args.robustness)?;
    let plans: Vec<&Plan> = specs.iter().flat_map(Prepared::plans).collect();
    let Survey { records, news, .. } = runner.survey(&plans)?;
    news.iter().for_each(warn);
    let unfinished = Vec::from_iter(unfinished_shards(&records, args.shards));

    let program = env::current_exe()
        .map_err(|cause| Error::failure(format!("cannot find this program's path: {cause}")))?;
    let here = env::current_dir()
        .map_err(|cause| Error::failure(format!("cannot find the current folder: {cause}")))?;
    let logs = args.flags.out.join("slurm-logs");
    // No task gets --fresh: Slurm restarts a requeued one from the top, and it would forget its own runs.
    let (run, merge) = (args.command(&program, "run")?, args.command(&program, "merge")?);
    let threads = specs.iter().map(|prepared| prepared.plan.spec.most_threads()).max().unwrap_or(1);
    let cpus = args.flags.jobs.jobs.max((threads > 1).then_some(threads));
    let (here, log_folder) = (text(&here)?, text(&logs)?.replace('%', "%%"));
    let options = |name: &str, log: &str| {
        as_words(&[
            ("job-name", Some(format!("repro-{name}"))),
            ("chdir", Some(here.into())),
            ("output", Some(format!("{log_folder}/{log}.log"))),
            ("partition", args.partition.clone()),
            ("time", args.time.clone()),
            ("mem", args.memory.clone()),
            ("cpus-per-task", cpus.map(|cpus| cpus.to_string())),
        ])
    };
    let words = [&args.specs[..], &run, &options("", ""), &args.extra].concat();
    if let Some(word) = words.iter().find(|word| word.contains(char::is_control)) {
        let message = format!("{word:?} has a control character, which cannot go into a job script");
        return Err(Error::input(message));
    }
    // The confirmation runs of a Taguchi design are done by the merge.
    let merge_does_runs =
        specs.iter().flat_map(|prepared| &prepared.plan.spec.parts).any(|part| part.taguchi.is_some());
    if !args.dry_run {
        // Opening the folders finds clashes and unwritable ones now, and empties them for --fresh.
        drop(Opened::all(specs, &runner)?);
        fs::create_dir_all(&logs).map_err(|cause| Error::io("create the folder", &logs, cause))?;
    }

    let mut extra = UserOptions::new(&args.extra);
    if let Some(indices) = &extra.ignored_indices {
        warn(format_args!(
            "--shards sets the array's tasks, so the indices `{indices}` of --array are not used"
        ));
    }
    let throttle = extra.throttle.clone();
    let mut send = |mut batch: Batch, does_runs: bool, what: &str, placeholder: String| {
        batch.add_options(extra.for_job(does_runs));
        if args.dry_run {
            return say(format_args!("# {placeholder}: {}\n{}", batch.command(), batch.script))
                .map(|()| placeholder);
        }
        let job = batch.submit()?;
        extra.follow(&job);
        let cluster = job.cluster.map(|name| format!(", on the cluster {name}")).unwrap_or_default();
        say(format_args!("submitted job {}: {what}{cluster}", job.id)).map(|()| job.id)
    };
    let mut arrays = Vec::new();
    for shards in unfinished.chunks(args.array_size.unwrap_or_else(slurm::array_limit)) {
        let batch = Batch::array(options("run", "%A_%a"), &throttle, shards, args.shards, &run, &args.specs);
        let what = format!("an array for {} of the {} shards", shards.len(), args.shards);
        arrays.push(send(batch, true, &what, format!("ARRAY{}", arrays.len() + 1))?);
    }
    let batch = Batch::merge(options("merge", "%j-merge"), &arrays, &merge, &args.specs);
    send(batch, merge_does_runs, "the merge", "MERGE".into())?;
    if unfinished.is_empty() {
        note("every run is in the journals already, so only the merge is needed");
    }
    if !args.dry_run {
        note(format_args!(
            "logs go to {}; if a task fails or is cancelled, submit the same command again",
            logs.display()
        ));
    }
    Ok(())
}

impl Args {
    /// `repro run` or `repro merge`, with the flags that it needs.
    fn command(&self, program: &Path, name: &str) -> Result<Vec<String>> {
        let spec = &self.flags.spec;
        let mut words = vec![text(program)?.into(), name.into(), format!("--out={}", text(&self.flags.out)?)];
        words.extend(spec.seed.map(|seed| format!("--seed={seed}")));
        words.extend(spec.replicates.map(|replicates| format!("--replicates={replicates}")));
        words.extend(spec.time_limit.map(|limit| format!("--time-limit={}", limit.as_secs_f64())));
        words.extend((self.flags.fail_fast && name == "run").then(|| "--fail-fast".into()));
        words.extend(spec.set.iter().map(|pair| format!("--set={pair}")));
        words.extend(self.flags.shown.verbose.then(|| "--verbose".into()));
        words.extend(self.flags.keep.labels.iter().map(|label| format!("--keep={label}")));
        words.extend(self.robustness.then(|| "--robustness".into()));
        words.extend((self.flags.strict && name == "merge").then(|| "--strict".into()));
        Ok(words)
    }
}

fn text(path: &Path) -> Result<&str> {
    path.to_str().ok_or_else(|| Error::input("a path in a job script must be valid UTF-8").at(path.display()))
}
