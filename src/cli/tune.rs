//! `repro tune`: choose an algorithm's parameters, and test the choice.

use std::{path::PathBuf, process::ExitCode};

use super::{
    flags::{Jobs, Keep, Shown, as_words, at_least_one},
    outcome::{report_failures, report_tally, show, show_folder},
    output::{self, say},
    status,
};
use crate::{
    Error, Registry, Result, Value,
    pipeline::tune::Tuned,
    run::runner::{Options, Runner},
    spec::{
        Invocation, Mode, Spec,
        node::{Place, Placed},
        tune::{MAX_RUNS, Measure, Search, Tuning, labels, space_of_flags},
    },
    table::typed::ParameterType,
};

/// Choose an algorithm's parameters, and test the choice on runs that did not make it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro tune my/spec.yaml                  the space is under `tune:`, or is what the spec sweeps
  repro tune setcover/table3 --algorithm annealing --param alpha=0.9,0.99,0.999 --param t0=1,10
  repro tune setcover/table3 --algorithm annealing --param alpha=0.9..0.999 --param t0=0.1..100:log
  repro tune ptsp/figure7 --with mine.yaml --param kicks=10,100 --method taguchi

The flags override the same keys under `tune:`. The chosen values are written to tuned.yaml,
ready for `repro compare SPEC --with`.")]
pub struct Args {
    /// A path, or a bundled name with or without folder and extension
    spec: String,
    /// The label of the algorithm to tune [default: the first of --with, or of the spec]
    #[arg(short, long, value_name = "LABEL")]
    algorithm: Option<String>,
    /// A YAML file whose `algorithms:` join the spec's
    #[arg(long, value_name = "FILE")]
    with: Option<String>,
    /// A parameter and its values: a list A,B,C, or a range FROM..TO that may end in :log or :whole
    #[arg(short, long, value_name = "KEY=VALUES")]
    param: Vec<String>,
    /// race or taguchi [default: race]
    #[arg(long, value_parser = |word: &str| Search::from_value(&Value::from(word)))]
    method: Option<Search>,
    /// What to improve: objective or seconds [default: objective]
    #[arg(long, value_parser = |word: &str| Measure::from_value(&Value::from(word)))]
    measure: Option<Measure>,
    /// The most runs that the search may take [default: 600]
    #[arg(long, value_name = "RUNS", value_parser = at_least_one(MAX_RUNS as u64))]
    budget: Option<usize>,
    /// Instances to keep for the confirmation; none if no label follows [default: every second]
    #[arg(long, value_name = "LABEL,..", value_delimiter = ',', num_args = 0..=1)]
    holdout: Option<Vec<String>>,
    /// Replicates of the confirmation [default: 30, shared among an instance's settings]
    #[arg(long, value_name = "N", value_parser = at_least_one(MAX_RUNS as u64))]
    confirm: Option<usize>,
    /// The folder for results
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    #[command(flatten)]
    jobs: Jobs,
    /// Use this seed instead of the spec's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Override a setting, or a parameter of the untuned algorithm
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Forget the journal and do every run again
    #[arg(long, conflicts_with = "keep")]
    fresh: bool,
    #[command(flatten)]
    keep: Keep,
    #[command(flatten)]
    shown: Shown,
}

impl Args {
    /// The flags that change the result and that `repro run` does not have.
    fn own_flags(&self) -> Vec<String> {
        let mut flags = vec![
            ("algorithm", self.algorithm.clone()),
            ("method", self.method.map(|method| method.name().into())),
            ("measure", self.measure.map(|measure| measure.name().into())),
            ("budget", self.budget.map(|runs| runs.to_string())),
            ("holdout", self.holdout.as_ref().map(|labels| labels.join(","))),
            ("confirm", self.confirm.map(|count| count.to_string())),
        ];
        flags.extend(self.param.iter().map(|values| ("param", Some(values.clone()))));
        as_words(&flags)
    }

    fn tuning(&self, spec: &Spec) -> Result<Tuning> {
        let flag = |name, value: &String| Placed { value: value.clone(), place: Place::Flag(name) };
        let holdout = self.holdout.as_ref().map(|list| {
            let named = list.iter().filter(|label| !label.is_empty());
            labels(named.map(|label| flag("--holdout", label)).collect())
        });
        let written = Tuning::of(spec)?;
        Ok(Tuning {
            algorithm: self.algorithm.as_ref().map(|label| flag("--algorithm", label)).or(written.algorithm),
            space: if self.param.is_empty() { written.space } else { space_of_flags(&self.param)? },
            measure: self.measure.or(written.measure),
            method: self.method.or(written.method),
            budget: self.budget.or(written.budget),
            holdout: holdout.transpose()?.or(written.holdout),
            confirm: self.confirm.or(written.confirm),
            ..written
        })
    }
}

/// The tuning that `spec` asks for, under the flags that its invocation has stored.
pub fn stored_tuning(spec: &Spec) -> Result<Tuning> {
    use clap::{Args as _, FromArgMatches};
    let flags = if let Mode::Tune { flags, .. } = &spec.invocation.mode { &flags[..] } else { &[] };
    let words = ["tune", "SPEC"].into_iter().chain(flags.iter().map(String::as_str));
    let matches = Args::augment_args(clap::Command::new("tune")).try_get_matches_from(words);
    let args = matches.and_then(|matches| Args::from_arg_matches(&matches));
    args.map_err(|cause| Error::input(format!("its flags cannot be read: {}", cause.kind())))?.tuning(spec)
}

pub fn run(args: Args, registry: &Registry) -> Result<ExitCode> {
    args.jobs.start()?;
    let invocation = Invocation {
        seed: args.seed,
        set: args.set.clone(),
        mode: Mode::Tune { with: args.with.clone(), flags: args.own_flags() },
        ..Invocation::of(&args.spec)
    };
    let spec = Spec::load(&invocation)?;
    let tuning = args.tuning(&spec)?;

    // The confirmation runs the same code as `LABEL-tuned`, so `--keep` must cover that label too.
    let keep = args.keep.labels.iter().flat_map(|label| [label.clone(), format!("{label}-tuned")]).collect();
    let options = Options { out: args.out.clone(), fresh: args.fresh, keep, ..Options::default() };
    let mut runner = Runner::new(options);
    let tuned = Tuned::perform(spec, &tuning, registry, &mut runner)?;
    report_tally(runner.tally);
    let failures = report_failures(tuned.failures());
    let (mut written, path) = tuned.conclude()?;
    show(&mut written, args.shown.verbose)?;
    let command = format!("repro compare {} --with {}", args.spec, path.display());
    say(format_args!("To set it against the spec's algorithms:\n  {command}\n"))?;
    show_folder(&written, args.shown.verbose)?;
    if failures > 0 {
        output::error(format_args!(
            "{failures} run(s) of the search or the confirmation did not succeed, and counted against their \
             candidates; running again retries them"
        ));
    }
    Ok(status(failures == 0))
}
