//! `repro check`: validate a spec and print its plan. It runs nothing.

use std::{collections::HashSet, path::PathBuf, process::ExitCode};

use console::style;
use indexmap::IndexSet;

use super::{
    flags::{SpecFlags, TableFlags},
    outcome::describe_reading,
    output::tell,
};
use crate::{
    Registry, Result,
    analysis::robustness,
    pipeline::{self, Prepared, owner},
    report::robustness::design_sentences,
    run::{
        external::Program,
        plan::Plan,
        runner::{Options, Runner, Survey},
    },
    spec::{Invocation, Mode, Spec, import::is_table, parts::Part},
    study::ImportedFile,
    text::{count, plain},
};

/// Validate specs and print their plans, or show how a table of runs is read, without running anything
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro check my/spec.yaml
  repro check table5.yaml --replicates 1000
  repro check runs.csv --column objective=cost

It loads the instances, checks every name and value, and lists the programs that the spec would run,
with the files that are watched for each. It also says which runs would be done again, and why.")]
pub struct Args {
    /// A spec, by path or bundled name, or a table of runs
    #[arg(value_name = "SPEC|RUNS", required = true)]
    specs: Vec<String>,
    #[command(flatten)]
    flags: SpecFlags,
    #[command(flatten)]
    table: TableFlags,
    /// The folder for results, whose journals are read
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
}

pub fn run(args: Args, registry: &Registry) -> Result<ExitCode> {
    for (position, spec) in args.specs.iter().enumerate() {
        let flags = args.table.comparing();
        if is_table(spec) || flags != Default::default() {
            let invocation =
                Invocation { mode: Mode::Compare { with: None, flags }, ..args.flags.invocation(spec) };
            pipeline::plan(Spec::load(&invocation)?, registry)?
                .imported
                .files
                .iter()
                .map(describe_reading)
                .try_for_each(tell)?;
            continue;
        }
        let prepared = Prepared::load(&args.flags.invocation(spec), registry, true)?;
        let journal = describe_journal(&prepared.plan, &args)?;
        tell(format_args!("{}{}", if position > 0 { "\n" } else { "" }, describe(&prepared, journal)))?;
        prepared.plan.imported.files.iter().map(describe_reading).try_for_each(tell)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// What the journals have of a plan, and why some of it no longer counts.
fn describe_journal(plan: &Plan, args: &Args) -> Result<Vec<String>> {
    if plan.cells.is_empty() || !args.out.is_dir() {
        return Ok(Vec::new());
    }
    let mut runner = Runner::new(Options { out: args.out.clone(), ..Options::default() });
    owner::check(&plan.spec, &args.out.join(&plan.spec.folder), false)?;
    let Survey { records, news, .. } = runner.survey(&[plan])?;
    let done = records.iter().flatten().flatten().count();
    let tally = format!("{} finished, {} to do", count(done, "run"), plan.run_count() - done);
    Ok([tally].into_iter().chain(news.iter().map(ToString::to_string)).collect())
}

fn describe_program(program: &Program) -> [(&'static str, String); 4] {
    let used = program.watch.used();
    let others = program.folders.before().files.keys().filter(|name| !used.code.contains_key(*name));
    // Quoted and escaped, so that no argument can hide behind a control character.
    let command =
        format!("{:?} in {:?}", program.command.join(" "), std::path::Path::new(".").join(&program.folder));
    [
        ("RUNS PROGRAM", command),
        ("  watches", Vec::from_iter(used.code.keys().cloned()).join(", ")),
        ("  writes", listed(used.outputs.iter())),
        ("  warns of", format!("any change to the {} beside it", count(others.count(), "other file"))),
    ]
}

fn describe(prepared: &Prepared, journal: Vec<String>) -> String {
    let plan = &prepared.plan;
    let spec = &plan.spec;
    let mut lines: Vec<(&str, String)> =
        vec![("problem", spec.problem.iter().map(|problem| problem.value.as_str()).collect())];
    for (position, part) in spec.parts.iter().enumerate() {
        lines.push(("part", part.name.clone().unwrap_or_default()));
        lines.extend(describe_part(part));
        let runs: usize = plan
            .cells
            .iter()
            .filter(|cell| cell.origin.part == position)
            .map(|cell| cell.replicates.len())
            .sum();
        lines.extend(part.name.is_some().then(|| ("  runs", runs.to_string())));
    }
    let self_reported = plan.cells.iter().filter(|cell| cell.dependencies.is_self_reported());
    let self_reported: IndexSet<_> = self_reported.map(|cell| &plan.algorithm_of(cell).label).collect();
    lines.extend([
        ("overrides", listed(spec.overrides.iter().map(|(key, value)| format!("{key}={}", value.value)))),
        ("runs", format!("{} in {} combinations, seed {}", plan.run_count(), plan.cells.len(), spec.seed)),
        ("unchecked", listed(self_reported.into_iter().map(|label| format!("{label} (self-reported)")))),
        ("imports", listed(plan.imported.files.iter().map(describe_import))),
        ("tables", listed(spec.tables.keys().filter(|name| !name.starts_with('_')))),
        ("figures", listed(spec.figures.iter().map(|figure| &figure.heading.name))),
        ("claims", listed(spec.claims.iter().map(|claim| &claim.id.value))),
        ("readings", listed(spec.readings.iter().map(|reading| &reading.value.label))),
        ("robustness", describe_study(prepared)),
        ("writes to", format!("OUT/{}", spec.folder.display())),
    ]);
    lines.extend(journal.into_iter().map(|line| ("journal", line)));
    let programs: IndexSet<_> =
        plan.programs_and_checker().map(|program| describe_program(program)).collect();
    lines.extend(programs.into_iter().flatten());

    let shown = lines
        .iter()
        .filter(|(_, text)| !text.is_empty())
        .map(|(name, text)| format!("\n  {name:12}  {}", plain(text)));
    format!(
        "{} is valid: {}{}",
        style(&spec.invocation.spec).bold(),
        plain(&spec.title),
        shown.collect::<String>()
    )
}

fn describe_import(import: &ImportedFile) -> String {
    format!("{} ({} of {})", import.file, count(import.runs, "run"), listed(import.algorithms.iter()))
}

/// What `--robustness` would add.
fn describe_study(prepared: &Prepared) -> String {
    if prepared.readings.is_empty() {
        return String::new();
    }
    let keys = prepared.readings.iter().flat_map(Plan::runs).map(|(cell, run)| cell.key(run));
    let own: HashSet<_> = prepared.plan.runs().map(|(cell, run)| cell.key(run)).collect();
    let further = keys.filter(|key| !own.contains(key)).collect::<HashSet<_>>().len();
    let labels = robustness::labels(&prepared.plan.spec);
    let design = prepared
        .design
        .as_ref()
        .map(|design| design_sentences(design, &labels, &|label| format!("`{label}`")));
    format!("{}. {}", count(further, "further run"), design.unwrap_or_default())
}

fn describe_part(part: &Part) -> Vec<(&'static str, String)> {
    let mut lines = vec![
        ("  instances", listed(part.instances.iter().map(|instance| &instance.label))),
        ("  settings", listed(part.settings.iter().map(|(key, value)| format!("{key}={}", value.value)))),
        ("  algorithms", listed(part.algorithms.iter().map(|algorithm| &algorithm.label))),
    ];
    for axis in &part.axes {
        let values = axis
            .iter()
            .map(|point| point.values().map(|value| value.value.to_string()).collect::<Vec<_>>().join("/"));
        lines.push((
            "  sweep",
            format!("{}: {}", axis[0].keys().cloned().collect::<Vec<_>>().join("/"), listed(values)),
        ));
    }
    if let Some(design) = &part.taguchi {
        let factors = listed(design.factors.keys());
        lines.push((
            "  taguchi",
            format!("{} over {factors}, then twice {} confirmation runs", design.array, design.confirm),
        ));
    }
    lines.push(("  replicates", part.replicates.to_string()));
    lines.extend(part.time_limit.map(|limit| ("  time limit", format!("{} s", limit.as_secs_f64()))));
    lines
}

fn listed(items: impl Iterator<Item = impl ToString>) -> String {
    const MAX_COUNT: usize = 12;
    let items: Vec<String> = items.map(|item| item.to_string()).collect();
    match items.len() {
        ..=MAX_COUNT => items.join(", "),
        count => format!("{}, ..., {} ({count} in all)", items[..3].join(", "), items[count - 1]),
    }
}
