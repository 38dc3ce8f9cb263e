//! `repro list`: the bundled specs, the problems, and their algorithms and parameters.

use console::style;

use super::output::tell;
use crate::{
    Registry, Result,
    model::{parameters::ParameterInfo, registry::ProblemEntry},
    report::terminal,
    spec::{Invocation, Spec, locate::bundled_names},
    text::wrap,
};

/// List the bundled specs, and the problems with their algorithms and parameters
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro list
  repro list smclp     its instances, and what every setting and parameter means")]
pub struct Args {
    /// Describe this problem in full
    problem: Option<String>,
}

pub fn run(args: Args, registry: &Registry) -> Result<()> {
    let sections = match &args.problem {
        Some(name) => in_full(registry.problem(name)?)?,
        None => {
            let mut sections = vec![section("Specs (repro run NAME)", specs(None)?)];
            sections.extend(registry.problems.iter().map(in_brief));
            sections.push("`repro list PROBLEM` explains its instances, settings and parameters.".into());
            sections
        }
    };
    tell(sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n\n"))
}

/// A name, and the lines that stand beside it.
type Entry = (String, Vec<String>);

fn section(title: &str, entries: Vec<Entry>) -> String {
    if entries.is_empty() {
        return String::new();
    }
    let width = entries.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let room = terminal::width(&console::Term::stdout()).unwrap_or(110).saturating_sub(width + 4).max(30);
    let mut lines = vec![style(title).bold().to_string()];
    for (name, texts) in entries {
        let wrapped =
            texts.iter().flat_map(|text| wrap(text, room as f64, |text| text.chars().count() as f64));
        for (position, text) in wrapped.enumerate() {
            let name = if position == 0 { name.as_str() } else { "" };
            lines.push(format!("  {}  {text}", style(format!("{name:width$}")).cyan()));
        }
    }
    lines.join("\n")
}

/// The bundled specs: all, or those of one paper.
fn specs(paper: Option<&str>) -> Result<Vec<Entry>> {
    let is_wanted = |name: &String| paper.is_none_or(|paper| name.split('/').next() == Some(paper));
    let entry = |name: String| {
        let title = Spec::load(&Invocation { bundled: true, ..Invocation::of(&name) })?.title;
        Ok((name, vec![title]))
    };
    bundled_names().into_iter().filter(is_wanted).map(entry).collect()
}

fn in_brief(problem: &ProblemEntry) -> String {
    let with_default = |info: &ParameterInfo| match info.default.is_missing() {
        true => info.name.into(),
        false => format!("{}={}", info.name, info.default),
    };
    let defaults = |infos: &[ParameterInfo]| Vec::from_iter(infos.iter().map(with_default)).join(" ");
    let mut entries = vec![("settings".into(), vec![defaults(&problem.settings)])];
    entries.extend(problem.algorithms.iter().map(|algorithm| {
        (algorithm.name.into(), vec![algorithm.about.into(), defaults(&algorithm.parameters)])
    }));
    section(&format!("{}: {}", problem.name, problem.about), entries)
}

fn explained(info: &ParameterInfo) -> Entry {
    let default =
        if info.default.is_missing() { "may be left out" } else { &format!("default {}", info.default) };
    (info.name.into(), vec![info.about.into(), format!("({}; {default})", info.allowed())])
}

fn in_full(problem: &ProblemEntry) -> Result<Vec<String>> {
    let instances = problem.instances.iter().map(|&(name, about)| (name.into(), vec![about.into()]));
    let mut sections = vec![
        style(format!("{}: {}", problem.name, problem.about)).bold().to_string(),
        section("Specs", specs(Some(problem.name))?),
        section("Instances", instances.collect()),
        section("Settings", problem.settings.iter().map(explained).collect()),
    ];
    for algorithm in &problem.algorithms {
        let title = format!("Algorithm {}: {}", algorithm.name, algorithm.about);
        let parameters = section(&title, algorithm.parameters.iter().map(explained).collect());
        sections.push(if parameters.is_empty() { style(title).bold().to_string() } else { parameters });
    }
    Ok(sections)
}
