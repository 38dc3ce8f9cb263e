//! The flags that every command which runs specs has.

use std::{path::PathBuf, time::Duration};

use clap::builder::RangedU64ValueParser;

use crate::{
    Error, Registry, Result,
    formats::parse_number,
    pipeline::Prepared,
    run::{
        runner::{EVERY_LABEL, Options, Runner},
        shard::Shard,
    },
    spec::{Comparing, Invocation, Mode, values::duration},
};

/// The flags that change what a spec means.
#[derive(clap::Args)]
pub struct SpecFlags {
    /// Use this seed instead of the spec's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Use this many replicates instead of the spec's
    #[arg(long, value_name = "N", value_parser = at_least_one(u64::from(u32::MAX)))]
    pub replicates: Option<usize>,
    /// End every run after this long, and keep its last solution
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Override a setting or parameter; LABEL.KEY=VALUE for one algorithm
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

#[derive(clap::Args)]
pub struct RunFlags {
    /// The folder for results
    #[arg(long, value_name = "DIR", default_value = "results")]
    pub out: PathBuf,
    #[command(flatten)]
    pub jobs: Jobs,
    #[command(flatten)]
    pub spec: SpecFlags,
    /// Forget the journal and do every run again
    #[arg(long, conflicts_with = "keep")]
    pub fresh: bool,
    #[command(flatten)]
    pub keep: Keep,
    /// Stop at the first run that does not succeed
    #[arg(long)]
    pub fail_fast: bool,
    /// Exit with status 1 if any claim of the paper is not reproduced or not attained
    #[arg(long)]
    pub strict: bool,
    #[command(flatten)]
    pub shown: Shown,
}

/// The flags that say how to read a table of runs.
#[derive(clap::Args)]
pub struct TableFlags {
    /// Larger objectives are better; for runs that come without a problem
    #[arg(long, alias = "maximize")]
    pub maximise: bool,
    /// Say which column of a table has a role, such as objective=cost or instance=Size+Radius
    #[arg(long, value_name = "ROLE=NAME")]
    column: Vec<String>,
    /// Take only these algorithms of a table; in a wide table, these columns
    #[arg(long, value_name = "A,B")]
    algorithms: Vec<String>,
    /// Take only the rows of a table for which this is true
    #[arg(long = "where", value_name = "EXPRESSION")]
    condition: Vec<String>,
    /// Say what a word or a code in a table means: ok, failed, timeout or infeasible
    #[arg(long, value_name = "WORD=STATUS", allow_hyphen_values = true)]
    status: Vec<String>,
}

impl TableFlags {
    pub fn comparing(&self) -> Comparing {
        let flags = [
            ("--column", &self.column),
            ("--algorithms", &self.algorithms),
            ("--where", &self.condition),
            ("--status", &self.status),
        ];
        let reading = flags
            .into_iter()
            .flat_map(|(flag, values)| values.iter().map(move |value| (flag.into(), value.clone())));
        Comparing { maximise: self.maximise, reading: reading.collect(), ..Comparing::default() }
    }
}

#[derive(clap::Args)]
pub struct Shown {
    /// Show the evidence of each verdict, the notes on what the numbers rest on, and the files
    #[arg(short, long)]
    pub verbose: bool,
}

#[derive(clap::Args)]
pub struct Keep {
    /// Keep an algorithm's finished runs after a harmless edit; without a label, those of all
    #[arg(id = "keep", long, value_name = "LABEL", num_args = 0..=1, require_equals = true, default_missing_value = EVERY_LABEL)]
    pub labels: Vec<String>,
}

#[derive(clap::Args)]
pub struct Jobs {
    /// How many runs to do at once; results do not depend on it [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = at_least_one(1024))]
    pub jobs: Option<usize>,
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    parse_number(text).and_then(duration).ok_or("expected a number of seconds above 0")
}

pub fn at_least_one(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

/// `--NAME=VALUE` for each name that has a value.
pub fn as_words(flags: &[(&str, Option<String>)]) -> Vec<String> {
    flags.iter().filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?))).collect()
}

impl SpecFlags {
    pub fn invocation(&self, spec: &str) -> Invocation {
        Invocation {
            seed: self.seed,
            replicates: self.replicates,
            time_limit: self.time_limit.map(|limit| limit.as_secs_f64()),
            set: self.set.clone(),
            ..Invocation::of(spec)
        }
    }

    /// That of `repro compare SPEC --with FILE` if there is such a file, and otherwise that of `repro run`.
    pub fn invocation_with(&self, spec: &str, with: Option<String>) -> Invocation {
        let mode =
            if with.is_some() { Mode::Compare { with, flags: Comparing::default() } } else { Mode::Run };
        Invocation { mode, ..self.invocation(spec) }
    }

    pub fn load(&self, specs: &[String], registry: &Registry, robustness: bool) -> Result<Vec<Prepared>> {
        specs.iter().map(|spec| Prepared::load(&self.invocation(spec), registry, robustness)).collect()
    }
}

impl Jobs {
    /// Starts the thread pool. Call it before anything runs in parallel.
    pub fn start(&self) -> Result<()> {
        // Searches recurse, and a thread's default stack is a quarter of the main thread's.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.jobs.unwrap_or(0)).stack_size(8 << 20);
        match pool.build_global() {
            // An error with no cause means that the embedding program has a pool already.
            Err(error) if std::error::Error::source(&error).is_some() => {
                Err(Error::failure(format!("cannot start threads: {error}")))
            }
            _ => Ok(()),
        }
    }
}

impl RunFlags {
    /// Starts the thread pool too.
    pub fn runner(&self, shard: Option<Shard>) -> Result<Runner> {
        self.jobs.start()?;
        let (out, keep) = (self.out.clone(), self.keep.labels.clone());
        let options = Options { out, keep, shard, fresh: self.fresh, fail_fast: self.fail_fast };
        Ok(Runner::new(options))
    }
}
