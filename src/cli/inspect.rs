//! `repro debug` and `repro show`: one run of a spec, repeated or as it was stored.

use std::{path::PathBuf, process::ExitCode};

use serde_json::Value as Json;

use super::{
    flags::SpecFlags,
    output::{self, note, say},
    status,
};
use crate::{
    Error, Registry, Result, Value,
    model::{record::Record, seconds::widened},
    run::{
        executor, external, interrupt,
        plan::Plan,
        runner::{Options, Runner},
    },
    spec::Spec,
    text::plain,
};

/// The flags that name one run.
#[derive(clap::Args)]
struct Which {
    /// A path, or a bundled name with or without folder and extension
    spec: String,
    /// The instance's label; needed if the spec has several
    #[arg(short, long, value_name = "LABEL")]
    instance: Option<String>,
    /// The algorithm's label; needed if the spec has several
    #[arg(short, long, value_name = "LABEL")]
    algorithm: Option<String>,
    /// The number of the replicate [default: the first]
    #[arg(short, long, value_name = "N")]
    replicate: Option<usize>,
    /// The value of another column of runs.csv, such as a swept key
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    others: Vec<String>,
    /// The file of further algorithms, as for `repro compare`
    #[arg(long, value_name = "FILE")]
    with: Option<String>,
    #[command(flatten)]
    flags: SpecFlags,
}

/// Repeat one run of a spec in the foreground, and show its output
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro debug mine/spec.yaml --instance la01 --algorithm spt --replicate 3
  repro debug ptsp/figure7 --with mine.yaml -i eil51 -a mine --where p=0.5

It shows each command that it starts and all that the program writes, and it leaves the run's files in place.
It neither reads nor changes the journal. The exit status is 1 if the run does not succeed.")]
pub struct Debug {
    #[command(flatten)]
    which: Which,
}

/// Print a finished run, its solution or what its program wrote
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro show mine/spec.yaml --instance la01 --algorithm spt --replicate 3
  repro show mine/spec.yaml -i la01 -a spt --stderr
  repro show table5.yaml -i graph1 -a alg1 --solution > solution.json

It reads the journal and runs nothing. Give it the same --seed, --time-limit and --set as the run had.")]
pub struct Show {
    #[command(flatten)]
    which: Which,
    /// The folder for results, whose journals are read
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    /// Print only the solution, even one that was refused
    #[arg(long, group = "part")]
    solution: bool,
    /// Print only what the program wrote to stderr
    #[arg(long, group = "part")]
    stderr: bool,
    /// Print only what a plain program wrote to stdout
    #[arg(long, group = "part")]
    stdout: bool,
}

impl Which {
    fn find(&self, registry: &Registry) -> Result<(Plan, usize)> {
        let plan =
            Plan::new(Spec::load(&self.flags.invocation_with(&self.spec, self.with.clone()))?, registry)?;
        let named = [("instance", &self.instance), ("algorithm", &self.algorithm)];
        let mut columns: Vec<_> =
            named.into_iter().filter_map(|(name, label)| Some((name.into(), label.clone()?))).collect();
        for pair in &self.others {
            let malformed =
                || Error::input(format!("`{pair}` is not of the form COLUMN=VALUE")).at("--where");
            let (column, value) = pair.split_once('=').ok_or_else(malformed)?;
            columns.push((column.trim().into(), value.into()));
        }
        let run = plan.select(&columns, self.replicate).map_err(|error| error.at(&self.spec))?;
        Ok((plan, run))
    }
}

pub fn debug(args: Debug, registry: &Registry) -> Result<ExitCode> {
    let (plan, run) = args.which.find(registry)?;
    external::output::show();
    let record = executor::perform(&plan, run, plan.cell_of(run).time_limit);
    interrupt::check()?;
    say(format_args!("\n{}", describe(&plan, run, &record)))?;
    Ok(status(record.is_ok()))
}

pub fn show(args: Show, registry: &Registry) -> Result<()> {
    let (plan, run) = args.which.find(registry)?;
    let mut runner = Runner::new(Options { out: args.out.clone(), ..Options::default() });
    let (name, out) = (plan.describe(run), args.out.display());
    let record = runner.stored(&plan, run)?.ok_or_else(|| {
        Error::input(plain(&format!(
            "no journal in {out} has {name}, as the spec and its files are now; `repro debug` does that run"
        )))
    })?;
    let written = record.output.clone().unwrap_or_default();
    let text = match args {
        Show { stderr: true, .. } => written.stderr,
        Show { stdout: true, .. } => written.stdout,
        Show { solution: true, .. } => match record.solution().or(written.refused) {
            Some(Json::String(text)) => text,
            Some(solution) => format!("{solution}\n"),
            None => return Err(Error::failure(format!("no solution is stored for {}", plain(&name)))),
        },
        _ => return say(describe(&plan, run, &record)),
    };
    if text.is_empty() {
        note("The run wrote nothing there.");
    }
    output::write(&text)
}

fn describe(plan: &Plan, run: usize, record: &Record) -> String {
    let cell = plan.cell_of(run);
    let time = |seconds: Option<f32>| Value::from(seconds.map(widened));
    let mut lines: Vec<(&str, Value)> = vec![
        ("status", record.status.name().into()),
        ("objective", record.objective.into()),
        ("basis", (cell.basis > crate::Basis::Original).then(|| cell.basis.name()).into()),
        ("bound", record.bound.into()),
        ("work", Some(record.work).filter(|&work| work > 0.0).into()),
    ];
    lines.extend(record.counters.iter().map(|(name, value)| (name.as_str(), Value::from(*value))));
    lines.extend([
        ("seed", cell.seed(run).into()),
        ("seconds", record.seconds().into()),
        ("cpu_seconds", time(record.cpu_seconds.map(f32::from))),
        ("seconds_to_best", time(record.seconds_to_best.map(f32::from))),
        ("error", record.error.as_ref().map(|error| error.replace('\n', "\n    ")).into()),
    ]);
    let present = lines.iter().filter(|(_, value)| !value.is_missing());
    let lines = output::aligned(&Vec::from_iter(present.map(|(name, value)| (*name, value.to_string()))));
    format!("{}\n  {}", plain(&plan.describe(run)), lines.join("\n  "))
}
