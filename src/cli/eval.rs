//! `repro eval`: check and score a solution file.

use std::{path::PathBuf, process::ExitCode};

use serde_json::Value as Json;

use super::scored::Scored;
use crate::{
    Evaluation, Registry, Result, Source, error::ErrorKind, formats::outputs,
    model::registry::parse_assignments, report::plot,
};

/// Check and score a solution file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro eval smclp g1_fitted solution.json
  repro eval ptsp eil51 eil51.opt.tour --set p=0.5 --json

The exit status is 1 if the solution is infeasible.")]
pub struct Args {
    /// A problem from `repro list`
    problem: String,
    /// A bundled or generator name, a file, or a folder or workbook of tables
    instance: String,
    /// The output of `repro solve --json` or `--csv`, a TSPLIB or Concorde tour, or a CVRPLIB solution
    solution: PathBuf,
    /// Set a problem setting
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Draw the solution, as PNG or SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

pub fn run(args: Args, registry: &Registry) -> Result<ExitCode> {
    args.plot.as_deref().map(plot::is_svg).transpose()?;
    outputs::declare("--plot", args.plot.as_deref());
    let settings = parse_assignments(&args.set)?;
    let problem = registry.problem(&args.problem)?;
    let instance = problem.open(&args.instance, &Source::disk(""), &settings)?.instance;
    let text = Source::disk(&args.solution).read()?;
    let mut solution = Json::Null;
    let scored = instance.parse_solution(&text).and_then(|parsed| {
        solution = parsed;
        instance.score(&solution)
    });
    let evaluation = match scored {
        Err(error) if error.kind() == ErrorKind::Infeasible => {
            Evaluation::new(f64::NAN).violating([error.to_string()])
        }
        other => other.map_err(|error| error.at(text.name()))?,
    };
    let mut shown = Scored::new(&*instance, solution, &evaluation);
    shown.settings(problem, &settings);
    shown.print(&args.instance, args.json, args.plot.as_deref())
}
