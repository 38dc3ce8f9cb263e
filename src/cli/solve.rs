//! `repro solve`: one run of one algorithm.

use std::{path::PathBuf, process::ExitCode, time::Duration};

use super::{
    flags::seconds,
    output::note,
    scored::{Scored, used_values},
    solution_csv,
};
use crate::{
    Registry, Result, formats::outputs, model::registry::parse_assignments, report::plot, run::interrupt,
};

/// Solve one instance with one algorithm
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro solve smclp g1_fitted
  repro solve ptsp eil51 --set p=0.3 --plot tour.png
  repro solve smclp towns.csv --set facilities=5 --set radius=400 --csv sites.csv
  repro solve setcover my.txt --algorithm exact --time-limit 60 --json > solution.json")]
pub struct Args {
    /// A problem from `repro list`
    problem: String,
    /// A bundled or generator name, a file, or a folder or workbook of tables
    instance: String,
    /// An algorithm from `repro list PROBLEM`
    #[arg(short, long, value_name = "NAME", default_value = "best")]
    algorithm: String,
    /// Set a problem setting or an algorithm parameter
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The run's seed; a `seed` from runs.csv repeats that run
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Search this long instead of stopping on a work budget
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Print one JSON object, which `repro eval` accepts as a solution
    #[arg(long)]
    json: bool,
    /// Write the solution as a table in the instance's own ids, which `repro eval` accepts too
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Draw the solution, as PNG or SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

pub fn run(args: Args, registry: &Registry) -> Result<ExitCode> {
    args.plot.as_deref().map(plot::is_svg).transpose()?;
    outputs::declare("--csv", args.csv.as_deref());
    outputs::declare("--plot", args.plot.as_deref());
    let problem = registry.problem(&args.problem)?;
    let set = parse_assignments(&args.set)?;
    let (instance, solved) =
        problem.solve(&args.instance, &args.algorithm, &set, args.seed, args.time_limit)?;

    let mut shown = Scored::new(&*instance, solved.solution.clone(), &solved.evaluation);
    if let Some(bound) = solved.bound {
        let objective = solved.evaluation.objective;
        let gap = 100.0 * (objective - bound).abs() / objective.abs().max(f64::MIN_POSITIVE);
        shown.add_number("bound", bound);
        shown.add_number("gap_percent", gap);
    }
    if let Some(proven) = solved.proven_optimal {
        shown.add("proven_optimal", proven.into());
    }
    shown.add_number("work", solved.work);
    solved.counters.iter().for_each(|(name, value)| shown.add_number(name, *value));
    let algorithm = problem.algorithm(&args.algorithm)?;
    shown.add("algorithm", args.algorithm.as_str().into());
    shown.settings(problem, &set);
    shown.add("parameters", used_values(&algorithm.parameters, &set, &[]));
    shown.rests_on(algorithm.provenance(&set)?);
    let status =
        shown.print(&format!("{} on {}", args.algorithm, args.instance), args.json, args.plot.as_deref())?;
    if let Some(path) = &args.csv {
        solution_csv::save(&*instance, &solved.solution, path)?;
        note(format_args!("solution written to {}", path.display()));
    }
    // After Ctrl-C the best solution so far is printed, but the status says that it was cut short.
    interrupt::check().map(|()| status)
}
