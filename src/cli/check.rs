//! `repro check`: validate a spec and print its plan. It runs nothing.

use std::{collections::HashSet, process::ExitCode};

use console::style;
use indexmap::IndexSet;

use super::{flags::SpecFlags, output::say};
use crate::{
    Registry, Result,
    analysis::robustness,
    pipeline::Prepared,
    report::robustness::design_sentences,
    run::plan::Plan,
    spec::{algorithms::Method, parts::Part},
    text::{count, plain},
};

/// Validate specs and print their plans, without running anything
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro check my/spec.yaml
  repro check table5.yaml --replicates 1000

It loads the instances, checks every name and value, and lists the programs that the spec would run.")]
pub struct Args {
    /// A path, or a bundled name with or without folder and extension
    #[arg(value_name = "SPEC", required = true)]
    specs: Vec<String>,
    #[command(flatten)]
    flags: SpecFlags,
}

pub fn run(args: Args, registry: &Registry) -> Result<ExitCode> {
    for (position, spec) in args.specs.iter().enumerate() {
        let prepared = Prepared::load(&args.flags.invocation(spec), registry, true)?;
        say(format_args!("{}{}", if position > 0 { "\n" } else { "" }, describe(&prepared)))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn describe(prepared: &Prepared) -> String {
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
    lines.extend([
        ("overrides", listed(spec.overrides.iter().map(|(key, value)| format!("{key}={}", value.value)))),
        ("runs", format!("{} in {} combinations, seed {}", plan.run_count(), plan.cells.len(), spec.seed)),
        ("tables", listed(spec.tables.keys().filter(|name| !name.starts_with('_')))),
        ("figures", listed(spec.figures.iter().map(|figure| &figure.heading.name))),
        ("claims", listed(spec.claims.iter().map(|claim| &claim.id.value))),
        ("readings", listed(spec.readings.iter().map(|reading| &reading.value.label))),
        ("robustness", describe_study(prepared)),
        ("writes to", format!("OUT/{}", spec.folder.display())),
    ]);
    let commands = spec.parts.iter().flat_map(|part| &part.algorithms).filter_map(|algorithm| {
        match &algorithm.method.value {
            // Quoted and escaped, so that no argument can hide behind a control character.
            Method::Command { words, folder, .. } => {
                Some(format!("{:?} in {:?}", words.join(" "), std::path::Path::new(".").join(folder)))
            }
            Method::Builtin(_) => None,
        }
    });
    lines.extend(commands.collect::<IndexSet<_>>().into_iter().map(|command| ("RUNS PROGRAM", command)));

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
    lines
}

fn listed(items: impl Iterator<Item = impl ToString>) -> String {
    const MOST: usize = 12;
    let items: Vec<String> = items.map(|item| item.to_string()).collect();
    match items.len() {
        ..=MOST => items.join(", "),
        count => format!("{}, ..., {} ({count} in all)", items[..3].join(", "), items[count - 1]),
    }
}
