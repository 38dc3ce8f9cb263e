//! A scored solution with everything that is known about it, as `solve` and `eval` print it.

use std::{path::Path, process::ExitCode};

use serde_json::{Map, Value as Json, json};

use super::{
    output::{aligned, note, say},
    status,
};
use crate::{
    Basis, Evaluation, Provenance, Result, Table, Value,
    analysis::findings::{Heading, ShownTable},
    model::{
        erased::Instance,
        parameters::{Assignments, ParameterInfo},
        registry::ProblemEntry,
    },
    report::{plot, terminal},
    table::number::brief,
};

pub struct Scored<'a> {
    instance: &'a dyn Instance,
    solution: Json,
    violations: Vec<String>,
    fields: Map<String, Json>,
    caveats: Vec<Provenance>,
}

impl<'a> Scored<'a> {
    pub fn new(instance: &'a dyn Instance, solution: Json, evaluation: &Evaluation) -> Self {
        let violations = evaluation.violations.clone();
        let mut shown = Self { instance, solution, violations, fields: Map::new(), caveats: Vec::new() };
        shown.add_number("objective", evaluation.objective);
        shown.add("feasible", evaluation.is_feasible().into());
        evaluation.measures.iter().for_each(|(name, value)| shown.add_number(name, *value));
        shown.rests_on(instance.provenance());
        shown
    }

    /// The first value of a name is the one that counts.
    pub fn add(&mut self, name: &str, value: Json) {
        self.fields.entry(name).or_insert(value);
    }

    pub fn add_number(&mut self, name: &str, number: f64) {
        self.add(name, json!(Value::from(number)));
    }

    pub fn settings(&mut self, problem: &ProblemEntry, given: &Assignments) {
        self.add("settings", used_values(&problem.settings, given, &self.instance.implied_settings()));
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
            let objective = self.fields["objective"].as_f64().map(brief);
            let title = objective.map_or(title.into(), |objective| format!("{title}: objective {objective}"));
            plot::save_drawings(&title, &self.instance.draw(Some(&self.solution))?, basis, path)?;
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
        let mut lines = Vec::new();
        for (name, value) in &self.fields {
            if !value.is_null() && (name == "settings" || !value.as_object().is_some_and(Map::is_empty)) {
                lines.push((name.as_str(), plain(value)));
            }
        }
        lines.push(("solution", self.solution.to_string()));
        lines.extend(self.violations.iter().map(|violation| ("violation", violation.clone())));
        lines.extend(self.caveat_lines().into_iter().map(|caveat| ("rests on", caveat)));
        let mut blocks = aligned(&lines);
        for (name, table) in tables {
            let heading = Heading { name: name.to_string(), title: name.to_string(), ..Heading::default() };
            let shown = ShownTable { heading, table: table.clone(), ..ShownTable::default() };
            blocks.push(format!("\n{}", terminal::table(&shown)));
        }
        blocks.join("\n")
    }
}

/// The value that each of `infos` had: the given one, its default, or else what the instance implies.
pub fn used_values(infos: &[ParameterInfo], given: &Assignments, implied: &[(&str, Value)]) -> Json {
    let used = |info: &ParameterInfo| {
        let given = given.get(info.name).and_then(|value| info.check(value).ok());
        let implied = implied.iter().find(|(name, _)| *name == info.name).map(|(_, value)| value);
        let mut choices = [given.as_ref().unwrap_or(&info.default)].into_iter().chain(implied);
        Some((info.name.to_string(), json!(choices.find(|value| !value.is_missing())?)))
    };
    Json::Object(infos.iter().filter_map(used).collect())
}

/// Text without its quotes, and settings as `--set` takes them.
fn plain(value: &Json) -> String {
    match value {
        Json::String(text) => text.clone(),
        Json::Object(fields) if fields.is_empty() => "none".into(),
        Json::Object(fields) => {
            Vec::from_iter(fields.iter().map(|(name, field)| format!("{name}={}", plain(field)))).join(", ")
        }
        other => other.to_string(),
    }
}
