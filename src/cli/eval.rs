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
    model::{erased::Instance, registry::parse_assignments},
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
    /// A bundled or generator name, a file, or a folder of CSV tables
    instance: String,
    /// The output of `repro solve --json`, its `solution` alone, or a TSPLIB tour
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
    let settings = parse_assignments(&args.set)?;
    let instance =
        registry.problem(&args.problem)?.open(&args.instance, &Source::disk(""), &settings)?.instance;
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
    Verbose::new(&*instance, solution, &evaluation).print(&args.instance, args.json, args.plot.as_deref())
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
        let plain = |value: &Json| value.as_str().map_or_else(|| value.to_string(), String::from);
        let mut lines: Vec<(&str, String)> = self
            .fields
            .iter()
            .filter(|(_, value)| !value.is_null())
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
