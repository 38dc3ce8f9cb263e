//! `repro eval`: check and score a solution file.

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use serde::Serialize;
use serde_json::{Map, Value as Json, json};

use super::{
    output::{note, say},
    status,
};
use crate::{
    Basis, Evaluation, Provenance, Registry, Result, Source, Table, Value,
    analysis::findings::{Heading, ShownTable},
    error::ErrorKind,
    formats::outputs,
    model::{
        erased::Instance,
        parameters::{Assignments, ParameterInfo},
        registry::{ProblemEntry, parse_assignments},
    },
    report::{plot, terminal},
    table::number::brief,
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
    let mut shown = Verbose::new(&*instance, solution, &evaluation);
    shown.settings(problem, &settings);
    shown.print(&args.instance, args.json, args.plot.as_deref())
}

/// A scored solution with everything that is known about it, as `solve` and `eval` print it.
pub struct Verbose<'a> {
    instance: &'a dyn Instance,
    solution: Json,
    violations: Vec<String>,
    fields: Map<String, Json>,
    caveats: Vec<Provenance>,
}

impl<'a> Verbose<'a> {
    pub fn new(instance: &'a dyn Instance, solution: Json, evaluation: &Evaluation) -> Self {
        let violations = evaluation.violations.clone();
        let mut shown = Self { instance, solution, violations, fields: Map::new(), caveats: Vec::new() };
        shown.add("objective", Value::from(evaluation.objective));
        shown.add("feasible", evaluation.is_feasible());
        for (name, value) in &evaluation.measures {
            shown.add(name, Value::from(*value));
        }
        shown.rests_on(instance.provenance());
        shown
    }

    pub fn add(&mut self, name: &str, value: impl Serialize) {
        self.fields.entry(name).or_insert(json!(value));
    }

    pub fn settings(&mut self, problem: &ProblemEntry, given: &Assignments) {
        self.values("settings", &problem.settings, given, &self.instance.implied_settings());
    }

    /// Adds the value that each of `infos` had: the given one, its default, or else what the instance implies.
    pub fn values(
        &mut self,
        name: &str,
        infos: &[ParameterInfo],
        given: &Assignments,
        implied: &[(&str, Value)],
    ) {
        let used = |info: &ParameterInfo| {
            let given = given.get(info.name).and_then(|value| info.check(value).ok());
            let implied = implied.iter().find(|(name, _)| *name == info.name).map(|(_, value)| value);
            let value = [Some(given.as_ref().unwrap_or(&info.default)), implied]
                .into_iter()
                .flatten()
                .find(|value| !value.is_missing())?;
            Some((info.name.to_string(), json!(value)))
        };
        self.add(name, infos.iter().filter_map(used).collect::<Map<_, _>>());
    }

    pub fn rests_on(&mut self, provenance: Provenance) {
        if provenance.basis > Basis::Original {
            self.caveats.push(provenance);
        }
    }

    pub fn print(self, title: &str, as_json: bool, plot: Option<&Path>) -> Result<ExitCode> {
        // A solution too broken to decode has no tables; its violation says why.
        let tables = self.instance.explain(&self.solution).unwrap_or_default();
        say(if as_json { self.to_json(&tables).to_string() } else { self.to_text(&tables) })?;
        if let Some(path) = plot {
            let basis = self.caveats.iter().map(|caveat| caveat.basis).max().unwrap_or(Basis::Original);
            let objective = self.fields["objective"]
                .as_f64()
                .map_or(String::new(), |objective| format!(": objective {}", brief(objective)));
            plot::save_drawings(
                &format!("{title}{objective}"),
                &self.instance.draw(Some(&self.solution))?,
                basis,
                path,
            )?;
            note(format_args!("drawn in {}", path.display()));
        }
        Ok(status(self.violations.is_empty()))
    }

    fn caveat_lines(&self) -> Vec<String> {
        self.caveats.iter().map(|caveat| format!("{}: {}", caveat.basis.name(), caveat.note)).collect()
    }

    fn to_json(&self, tables: &[(&str, Table)]) -> Json {
        let mut object = self.fields.clone();
        object.insert("solution".into(), self.solution.clone());
        object.insert("violations".into(), json!(self.violations));
        object.insert("caveats".into(), json!(self.caveat_lines()));
        for (name, table) in tables {
            object.entry(*name).or_insert(table.to_json());
        }
        object.into()
    }

    fn to_text(&self, tables: &[(&str, Table)]) -> String {
        let mut lines: Vec<(&str, String)> = self
            .fields
            .iter()
            .filter(|(name, value)| {
                !value.is_null() && (*name == "settings" || !value.as_object().is_some_and(Map::is_empty))
            })
            .map(|(name, value)| (name.as_str(), plain(value)))
            .collect();
        lines.push(("solution", self.solution.to_string()));
        lines.extend(self.violations.iter().map(|violation| ("violation", violation.clone())));
        lines.extend(self.caveat_lines().into_iter().map(|caveat| ("rests on", caveat)));
        let width = lines.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        let mut blocks: Vec<String> =
            lines.iter().map(|(name, value)| format!("{name:width$}  {value}")).collect();
        blocks.extend(tables.iter().map(|(name, table)| {
            let heading = Heading { name: name.to_string(), title: name.to_string(), ..Heading::default() };
            format!(
                "\n{}",
                terminal::table(&ShownTable { heading, table: table.clone(), ..ShownTable::default() })
            )
        }));
        blocks.join("\n")
    }
}

/// Text without its quotes, and settings as `--set` takes them.
fn plain(value: &Json) -> String {
    match value {
        Json::String(text) => text.clone(),
        Json::Object(fields) if fields.is_empty() => "none".into(),
        Json::Object(fields) => fields
            .iter()
            .map(|(name, field)| format!("{name}={}", plain(field)))
            .collect::<Vec<_>>()
            .join(", "),
        other => other.to_string(),
    }
}
