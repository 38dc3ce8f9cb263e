//! `repro compare`: algorithms against each other, whether their runs are made here or imported.

use std::process::ExitCode;

use super::{
    flags::{RunFlags, TableFlags},
    output,
    run::finish,
};
use crate::{
    Registry, Result, Value,
    formats::parse_number,
    pipeline::{Opened, Prepared},
    spec::{Comparing, Invocation, Mode, gaps::GapKind},
    table::typed::ParameterType,
};

/// Compare algorithms: those of a spec, yours with a spec's, or those in a file of runs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro compare ptsp/figure7                        every pair of the spec's algorithms
  repro compare ptsp/figure7 --with mine.yaml       yours against the spec's
  repro compare runs.csv --maximise --focus mine    runs that you already have
  repro new setcover --lang python mine && repro compare setcover/table3 --with mine/spec.yaml

FILE lists algorithms as a spec does, or it is a table of runs:
  algorithms:
    - {name: dla, label: eager, params: {learning_rate: 0.01}}
    - {label: mine, command: [python3, solver.py], timeout: 60}

A table of runs has a row for each run, or a row for each instance and columns for each algorithm.
If its numbers leave the reading open, repro stops and prints the flags of the likeliest one.

Runs that any folder under --out has are reused. The results go to SPEC-compare or SPEC-with-FILE,
beside the spec's own, and those of RUNS.csv go to RUNS. A file with `command:` runs that program.")]
pub struct Args {
    /// A spec, by path or bundled name, or a table of runs
    #[arg(value_name = "SPEC|RUNS")]
    spec: String,
    /// A YAML file whose `algorithms:` and `import:` join the spec's, or a table of runs
    #[arg(long, value_name = "FILE")]
    with: Option<String>,
    /// Compare only this algorithm with each of the others
    #[arg(long, value_name = "LABEL")]
    focus: Option<String>,
    #[command(flatten)]
    table: TableFlags,
    /// Time the runs to this gap; may be repeated [default: 0, 1 and 5]
    #[arg(long, value_name = "PERCENT", value_parser = target, allow_negative_numbers = true)]
    target: Vec<f64>,
    /// Call two algorithms equivalent if their mean gaps surely differ by no more than this
    #[arg(long, value_name = "PERCENT", value_parser = margin, allow_negative_numbers = true)]
    margin: Option<f64>,
    /// Measure gaps in percent of the best value, or as differences: percent or absolute [default: percent]
    #[arg(long, value_name = "KIND", value_parser = |word: &str| GapKind::from_value(&Value::from(word)))]
    gap: Option<GapKind>,
    /// Count objectives as equal if they differ by no more than this
    #[arg(long, value_name = "NUMBER", value_parser = tolerance, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    #[command(flatten)]
    flags: RunFlags,
}

fn percent(text: &str) -> Option<f64> {
    parse_number(text.strip_suffix('%').unwrap_or(text))
}

fn margin(text: &str) -> std::result::Result<f64, &'static str> {
    percent(text).filter(|&percent| percent > 0.0).ok_or("expected a percentage above 0, such as 0.5")
}

fn target(text: &str) -> std::result::Result<f64, &'static str> {
    percent(text).filter(|&percent| percent >= 0.0).ok_or("expected a percentage of 0 or more, such as 0.5")
}

fn tolerance(text: &str) -> std::result::Result<f64, &'static str> {
    parse_number(text).filter(|&number| number >= 0.0).ok_or("expected a number of 0 or more, such as 1e-8")
}

pub fn run(args: Args, registry: &Registry) -> Result<ExitCode> {
    let mut runner = args.flags.runner(None)?;
    let mut targets = args.target;
    targets.sort_by(f64::total_cmp);
    targets.dedup();
    let flags = Comparing {
        margin: args.margin,
        focus: args.focus,
        targets,
        gap: args.gap,
        tolerance: args.tolerance,
        ..args.table.comparing()
    };
    let mode = Mode::Compare { with: args.with, flags };
    let invocation = Invocation { mode, ..args.flags.spec.invocation(&args.spec) };
    let prepared = output::waiting("reading", || Prepared::load(&invocation, registry, false))?;
    // A time limit also says which imported runs were cut off.
    if prepared.plan.cells.is_empty() && !(Invocation { time_limit: None, ..invocation }).flags().is_empty() {
        output::warn("all runs are imported, so the flags that say how to make runs change nothing");
    }
    finish(Opened::all(vec![prepared], &runner)?, &mut runner, &args.flags)
}
