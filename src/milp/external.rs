//! Handing a model to the `cbc` or `highs` program, through files in a scratch folder.

use std::{
    collections::HashMap,
    fmt::Write,
    fs::{self, File},
    io,
    path::Path,
    process::{Command, ExitStatus, Stdio},
    thread,
    time::{Duration, Instant},
};

use super::{Answer, Clock, Model, Options, Values, lp_file, sign};
use crate::{Error, Result, Sense};

const MODEL: &str = "model.lp";
const START: &str = "start.txt";
const SOLUTION: &str = "solution.txt";
const LOG: &str = "log.txt";

const POLL: Duration = Duration::from_millis(10);
/// The share of the time left that a program is told of; it needs the rest to wind up.
const TIME_SHARE: f64 = 0.9;
/// How long past the time limit a program may take before it is killed.
const GRACE: Duration = Duration::from_secs(1);

/// What a program is asked to do. The model is always a minimisation, since CBC's signs are
/// inconsistent otherwise.
pub(super) struct Job<'a> {
    model: &'a Model,
    start: Option<Vec<f64>>,
    seconds: Option<f64>,
    node_limit: Option<u64>,
}

/// One solver's command line and file formats.
pub(super) trait Program {
    const NAME: &'static str;
    /// The start of the solution file after a proof.
    const OPTIMAL: &'static str;
    /// The log's labels for the bound and the node count.
    const BOUND: &'static str;
    const NODES: &'static str;
    /// Which word of a solution's line is the variable's name; its value follows.
    const NAME_AT: usize;

    /// Writes the program's own input files into `folder` and returns its arguments.
    fn prepare(job: &Job, folder: &Path) -> io::Result<Vec<String>>;

    /// The most by which the printed `bound` can exceed the true one.
    fn rounding(bound: f64) -> f64;
}

pub(super) struct Cbc;

impl Program for Cbc {
    const NAME: &'static str = "cbc";
    const OPTIMAL: &'static str = "Optimal - ";
    const BOUND: &'static str = "Lower bound:";
    const NODES: &'static str = "Enumerated nodes:";
    const NAME_AT: usize = 1;

    fn prepare(job: &Job, folder: &Path) -> io::Result<Vec<String>> {
        let mut arguments = format!("{MODEL} ratioGap 0");
        if let Some(seconds) = job.seconds {
            let _ = write!(arguments, " timeMode elapsed seconds {seconds:.3}");
        }
        if let Some(nodes) = job.node_limit {
            let _ = write!(arguments, " maxNodes {nodes}");
        }
        if let Some(start) = &job.start {
            let lines = (job.model.columns.iter().zip(start).enumerate())
                .filter(|(_, (column, _))| column.binary)
                .map(|(position, (column, value))| format!("{position} {} {value}\n", column.name));
            fs::write(folder.join(START), lines.collect::<String>())?;
            // CBC 2.10 can crash on a start once its preprocessing has added columns.
            let _ = write!(arguments, " preprocess off mipstart {START}");
        }
        Ok(arguments.split(' ').chain(["solve", "solution", SOLUTION]).map(String::from).collect())
    }

    fn rounding(_: f64) -> f64 {
        5e-4
    }
}

pub(super) struct Highs;

impl Program for Highs {
    const NAME: &'static str = "highs";
    const OPTIMAL: &'static str = "Model status\nOptimal";
    const BOUND: &'static str = "Dual bound";
    const NODES: &'static str = "Nodes";
    const NAME_AT: usize = 0;

    fn prepare(job: &Job, folder: &Path) -> io::Result<Vec<String>> {
        // By default HiGHS calls a gap of 0.01% optimal.
        let mut options = String::from("mip_rel_gap = 0\nthreads = 1\n");
        if let Some(seconds) = job.seconds {
            let _ = writeln!(options, "time_limit = {seconds:.3}");
        }
        if let Some(nodes) = job.node_limit {
            let _ = writeln!(options, "mip_max_nodes = {nodes}");
        }
        fs::write(folder.join("options.txt"), options)?;
        let mut arguments = vec!["--options_file", "options.txt", "--solution_file", SOLUTION, MODEL];
        if let Some(start) = &job.start {
            let mut text = String::from("Model status\nUnknown\n\n# Primal solution values\nFeasible\n");
            let _ = writeln!(text, "Objective 0\n# Columns {}", start.len());
            for (column, value) in job.model.columns.iter().zip(start) {
                let _ = writeln!(text, "{} {value}", column.name);
            }
            fs::write(folder.join(START), text)?;
            arguments.extend(["--read_solution_file", START]);
        }
        Ok(arguments.into_iter().map(String::from).collect())
    }

    fn rounding(bound: f64) -> f64 {
        1e-11 * bound.abs()
    }
}

pub(super) fn solve<P: Program>(model: &Model, options: &Options, clock: &dyn Clock) -> Result<Answer> {
    let scratch = tempfile::tempdir().map_err(|cause| Error::io("write in", &std::env::temp_dir(), cause))?;
    let folder = scratch.path();
    lp_file::save(model, Sense::Minimise, &folder.join(MODEL))?;
    let job = Job {
        model,
        start: options.start.map(|ones| model.point(ones)),
        seconds: clock.time_left().map(|left| (TIME_SHARE * left.as_secs_f64()).clamp(0.001, 1e9)),
        node_limit: options.node_limit.map(|nodes| nodes.min(i32::MAX as u64)),
    };
    let arguments = P::prepare(&job, folder).map_err(|cause| Error::io("write in", folder, cause))?;

    let started = Instant::now();
    let Some(status) = execute(P::NAME, &arguments, folder, clock)? else { return Ok(Answer::default()) };
    let timed_out = job.seconds.is_some_and(|seconds| started.elapsed().as_secs_f64() >= seconds);

    let read = |name| fs::read(folder.join(name)).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let log = read(LOG).unwrap_or_default();
    match read(SOLUTION) {
        Ok(solution) => interpret::<P>(model, &solution, &log, timed_out),
        Err(_) if clock.out_of_time() => Ok(Answer::default()),
        Err(_) => {
            let last = log.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("no output");
            Err(Error::failure(format!("`{}` wrote no solution ({status}): {}", P::NAME, last.trim())))
        }
    }
}

/// Runs the program to its end, or kills it and returns `None`.
fn execute(name: &str, arguments: &[String], folder: &Path, clock: &dyn Clock) -> Result<Option<ExitStatus>> {
    let failed = |cause: io::Error| match cause.kind() {
        io::ErrorKind::NotFound => Error::input(format!(
            "`solver={name}` needs the program `{name}` on the PATH: install it, or use `solver=builtin`"
        )),
        _ => Error::failure(format!("cannot run `{name}`: {cause}")),
    };
    let log = File::create(folder.join(LOG)).map_err(failed)?;
    let mut command = Command::new(name);
    command.args(arguments).current_dir(folder).stdin(Stdio::null());
    let mut child = command.stdout(log.try_clone().map_err(failed)?).stderr(log).spawn().map_err(failed)?;
    let mut overdue = None;
    loop {
        if let Some(status) = child.try_wait().map_err(failed)? {
            return Ok(Some(status));
        }
        let interrupted = clock.out_of_time() && clock.time_left() != Some(Duration::ZERO);
        if interrupted || clock.out_of_time() && overdue.get_or_insert_with(Instant::now).elapsed() > GRACE {
            child.kill().and_then(|()| child.wait()).map_err(failed)?;
            return Ok(None);
        }
        thread::sleep(POLL);
    }
}

pub(super) fn interpret<P: Program>(
    model: &Model,
    solution: &str,
    log: &str,
    timed_out: bool,
) -> Result<Answer> {
    let solution = solution.replace('\r', "");
    // CBC also says "infeasible" when time runs out during its preprocessing.
    if !timed_out && solution.lines().take(2).any(|line| line.to_lowercase().contains("infeasible")) {
        return Err(Error::failure(format!("`{}` found that the model has no feasible solution", P::NAME)));
    }
    // A stopped solver may print a fractional point, or none.
    let values = Some(read_values::<P>(model, &solution)).filter(|values| model.admits(values));
    let optimal = solution.starts_with(P::OPTIMAL);
    let labelled = |label: &str| {
        log.lines().rev().find_map(|line| line.trim().strip_prefix(label)?.trim().parse::<f64>().ok())
    };
    let bound = match &values {
        Some(values) if optimal => Some(model.objective(values)),
        None if optimal => {
            return Err(Error::failure(format!("`{}` returned a solution that breaks the model", P::NAME)));
        }
        // Both programs write "no bound" as a huge number.
        _ => (labelled(P::BOUND).filter(|bound| bound.abs() < 1e30))
            .map(|bound| sign(Sense::Minimise, model.sense) * (bound - P::rounding(bound))),
    };
    Ok(Answer {
        solution: values.map(Values),
        bound,
        optimal,
        nodes: labelled(P::NODES).unwrap_or(0.0) as u64,
    })
}

/// The first value listed for each variable; CBC leaves zeros out.
fn read_values<P: Program>(model: &Model, solution: &str) -> Vec<f64> {
    let mut listed = HashMap::new();
    for line in solution.lines() {
        let mut words = line.trim_start_matches('*').split_whitespace().skip(P::NAME_AT);
        if let (Some(name), Some(Ok(value))) = (words.next(), words.next().map(str::parse::<f64>)) {
            listed.entry(name).or_insert(value);
        }
    }
    model.columns.iter().map(|column| listed.get(column.name.as_str()).copied().unwrap_or(0.0)).collect()
}
