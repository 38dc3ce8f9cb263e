//! Handing a model to the `cbc` or `highs` program, through files in a scratch folder.

use std::{
    collections::HashMap,
    fs, io,
    path::Path,
    process::{Command, Stdio},
    sync::OnceLock,
    time::Instant,
};

use super::{Answer, Clock, Model, Options, Values, child, lp_file, sign};
use crate::{Error, Result, Sense};

const MODEL: &str = "model.lp";
const START: &str = "start.txt";
const SOLUTION: &str = "solution.txt";
/// Where HiGHS writes each improving solution, since it dies of SIGINT without an answer.
const INCUMBENTS: &str = "incumbents.txt";
const LOG: &str = "log.txt";

/// The share of the time left that a program is told of; it needs the rest to wind up.
const TIME_SHARE: f64 = 0.9;

/// What a program is asked to do. The model is always a minimisation, since CBC's signs are
/// inconsistent otherwise.
struct Job<'a> {
    model: &'a Model,
    start: Option<Vec<f64>>,
    seconds: Option<f64>,
    node_limit: Option<u64>,
}

/// One solver's command line and file formats.
pub(super) struct Program {
    name: &'static str,
    /// The argument that prints the version, and the words before it.
    version_query: (&'static str, &'static str),
    version: OnceLock<String>,
    /// The start of the solution file after a proof.
    optimal: &'static str,
    /// The log's labels for the bound and the node count.
    bound: &'static str,
    nodes: &'static str,
    /// Which word of a solution's line is the variable's name; its value follows.
    name_at: usize,
    /// Writes the program's own input files into a folder, and returns its arguments with spaces between them.
    prepare: fn(&Job, &Path) -> io::Result<String>,
    /// The most by which a printed bound can exceed the true one.
    rounding: fn(f64) -> f64,
}

pub(super) static CBC: Program = Program {
    name: "cbc",
    version_query: ("-quit", "Version:"),
    version: OnceLock::new(),
    optimal: "Optimal - ",
    bound: "Lower bound:",
    nodes: "Enumerated nodes:",
    name_at: 1,
    prepare: prepare_cbc,
    rounding: |_| 5e-4,
};

pub(super) static HIGHS: Program = Program {
    name: "highs",
    version_query: ("--version", "version"),
    version: OnceLock::new(),
    optimal: "Model status\nOptimal",
    bound: "Dual bound",
    nodes: "Nodes",
    name_at: 0,
    prepare: prepare_highs,
    rounding: |bound| 1e-11 * bound.abs(),
};

fn prepare_cbc(job: &Job, folder: &Path) -> io::Result<String> {
    let mut arguments = format!("{MODEL} ratioGap 0");
    arguments.extend(job.seconds.map(|seconds| format!(" timeMode elapsed seconds {seconds:.3}")));
    arguments.extend(job.node_limit.map(|nodes| format!(" maxNodes {nodes}")));
    if let Some(start) = &job.start {
        let lines = (job.model.columns.iter().zip(start).enumerate())
            .filter(|(_, (column, _))| column.binary)
            .map(|(position, (column, value))| format!("{position} {} {value}\n", column.name));
        fs::write(folder.join(START), lines.collect::<String>())?;
        // CBC 2.10 can crash on a start once its preprocessing has added columns.
        arguments += &format!(" preprocess off mipstart {START}");
    }
    Ok(format!("{arguments} solve solution {SOLUTION}"))
}

fn prepare_highs(job: &Job, folder: &Path) -> io::Result<String> {
    // By default HiGHS calls a gap of 0.01% optimal.
    let mut options = String::from("mip_rel_gap = 0\nthreads = 1\n");
    options += &format!("mip_improving_solution_save = true\nmip_improving_solution_file = {INCUMBENTS}\n");
    options.extend(job.seconds.map(|seconds| format!("time_limit = {seconds:.3}\n")));
    options.extend(job.node_limit.map(|nodes| format!("mip_max_nodes = {nodes}\n")));
    fs::write(folder.join("options.txt"), options)?;
    let mut arguments = format!("--options_file options.txt --solution_file {SOLUTION} {MODEL}");
    if let Some(start) = &job.start {
        let mut text = String::from("Model status\nUnknown\n\n# Primal solution values\nFeasible\n");
        text += &format!("Objective 0\n# Columns {}\n", start.len());
        for (column, value) in job.model.columns.iter().zip(start) {
            text += &format!("{} {value}\n", column.name);
        }
        fs::write(folder.join(START), text)?;
        arguments += &format!(" --read_solution_file {START}");
    }
    Ok(arguments)
}

pub(super) fn solve(
    program: &Program,
    model: &Model,
    options: &Options,
    clock: &dyn Clock,
) -> Result<Answer> {
    let scratch = tempfile::tempdir().map_err(|cause| Error::io("write in", &std::env::temp_dir(), cause))?;
    let folder = scratch.path();
    lp_file::save(model, Sense::Minimise, &folder.join(MODEL))?;
    let job = Job {
        model,
        start: options.start.map(|ones| model.point(ones)),
        seconds: clock.time_left().map(|left| (TIME_SHARE * left.as_secs_f64()).clamp(0.001, 1e9)),
        node_limit: options.node_limit.map(|nodes| nodes.min(i32::MAX as u64)),
    };
    let arguments = (program.prepare)(&job, folder).map_err(|cause| Error::io("write in", folder, cause))?;

    let started = Instant::now();
    let status = child::execute(program.name, &arguments, folder, &folder.join(LOG), clock)?;
    let timed_out =
        clock.out_of_time() || job.seconds.is_some_and(|seconds| started.elapsed().as_secs_f64() >= seconds);

    let read = |name| fs::read(folder.join(name)).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let log = read(LOG).unwrap_or_default();
    match read(SOLUTION) {
        Ok(text) if status.success() || !clock.out_of_time() => {
            interpret(program, model, &text, &log, timed_out)
        }
        _ if clock.out_of_time() => Ok(salvage(model, &read(INCUMBENTS).unwrap_or_default(), &log)),
        _ => {
            let last = log.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("no output");
            Err(Error::failure(format!("`{}` wrote no solution ({status}): {}", program.name, last.trim())))
        }
    }
}

/// The version that the program reports, or `unknown`.
pub(super) fn version(program: &Program) -> &str {
    program.version.get_or_init(|| {
        let (argument, label) = program.version_query;
        let output = Command::new(program.name).arg(argument).stdin(Stdio::null()).output();
        let said = String::from_utf8_lossy(output.as_ref().map_or(&[], |output| &output.stdout));
        let version = said.split_once(label).and_then(|(_, rest)| rest.split_whitespace().next());
        version.or(said.lines().next()).unwrap_or("unknown").into()
    })
}

/// What HiGHS had when it was stopped: its last whole incumbent, and the bound in its table of progress.
pub(super) fn salvage(model: &Model, incumbents: &str, log: &str) -> Answer {
    let is_whole = |block: &&str| block.matches('\n').count() >= model.columns.len() + 2;
    let mut points =
        incumbents.rsplit("Objective ").filter(is_whole).map(|block| read_values(&HIGHS, model, block));
    let bound_in = |line: &str| {
        let mut words = line.split_whitespace().skip_while(|word| !word.ends_with('%'));
        words.nth(1)?.parse::<f64>().ok().filter(|bound| bound.abs() < 1e30 && line.ends_with('s'))
    };
    // The table prints fewer digits than the final report.
    let bound = log.lines().rev().find_map(bound_in).map(|bound| bound - 1e-6 * bound.abs().max(1.0));
    let bound =
        bound.filter(|_| !incumbents.is_empty()).map(|bound| sign(Sense::Minimise, model.sense) * bound);
    Answer { solution: points.find(|values| model.admits(values)).map(Values), bound, ..Answer::default() }
}

pub(super) fn interpret(
    program: &Program,
    model: &Model,
    solution: &str,
    log: &str,
    timed_out: bool,
) -> Result<Answer> {
    let (name, solution) = (program.name, solution.replace('\r', ""));
    // CBC also says "infeasible" when time runs out during its preprocessing.
    if !timed_out && solution.lines().take(2).any(|line| line.to_lowercase().contains("infeasible")) {
        return Err(Error::failure(format!("`{name}` found that the model has no feasible solution")));
    }
    // A stopped solver may print a fractional point, or none.
    let values = Some(read_values(program, model, &solution)).filter(|values| model.admits(values));
    let optimal = solution.starts_with(program.optimal);
    let labelled = |label: &str| {
        log.lines().rev().find_map(|line| line.trim().strip_prefix(label)?.trim().parse::<f64>().ok())
    };
    let bound = match &values {
        Some(values) if optimal => Some(model.objective(values)),
        None if optimal => {
            return Err(Error::failure(format!("`{name}` returned a solution that breaks the model")));
        }
        // Both programs write "no bound" as a huge number.
        _ => (labelled(program.bound).filter(|bound| bound.abs() < 1e30))
            .map(|bound| sign(Sense::Minimise, model.sense) * (bound - (program.rounding)(bound))),
    };
    let nodes = labelled(program.nodes).unwrap_or(0.0) as u64;
    Ok(Answer { solution: values.map(Values), bound, optimal, nodes })
}

/// The first value listed for each variable; CBC leaves zeros out.
fn read_values(program: &Program, model: &Model, solution: &str) -> Vec<f64> {
    let mut listed = HashMap::new();
    for line in solution.lines() {
        let mut words = line.trim_start_matches('*').split_whitespace().skip(program.name_at);
        if let (Some(name), Some(Ok(value))) = (words.next(), words.next().map(str::parse::<f64>)) {
            listed.entry(name).or_insert(value);
        }
    }
    model.columns.iter().map(|column| listed.get(column.name.as_str()).copied().unwrap_or(0.0)).collect()
}
