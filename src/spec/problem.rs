//! The key `problem`: a problem by name, or one that the spec declares.

use std::{path::PathBuf, time::Duration};

use super::{
    Spec,
    algorithms::command_words,
    gaps::GapRule,
    keys,
    node::{Node, Placed},
    rules,
    template::{self, INSTANCE, SOLUTION},
};
use crate::{
    Registry, Result, Sense,
    model::{parameters::Assignments, registry::ProblemEntry},
};

/// A problem of which the harness knows only what the spec says.
#[derive(Debug, Clone)]
pub struct Declared {
    pub sense: Sense,
    /// What the objective measures, as an axis label.
    pub objective: String,
    /// With their defaults.
    pub settings: Assignments,
    pub gaps: GapRule,
    pub checker: Option<Placed<Checker>>,
}

#[derive(Debug, Clone)]
pub struct Checker {
    pub words: Vec<String>,
    pub folder: PathBuf,
    pub files: Vec<String>,
    pub timeout: Duration,
}

const CHECKER_TIMEOUT: Duration = Duration::from_secs(60);

pub fn name(node: &Node) -> Result<Placed<String>> {
    if node.is_map() {
        node.fields(&[keys::PROBLEM])?.required("name", Node::placed_text)
    } else {
        node.placed_text()
    }
}

/// `None` if the problem is only named.
pub fn declared(node: &Node) -> Result<Option<Declared>> {
    if !node.is_map() {
        return Ok(None);
    }
    let fields = node.fields(&[keys::PROBLEM])?.obeying(rules::PROBLEM)?;
    let files = fields.each("files", Node::spelling)?;
    let settings = fields.or_default("settings", |map| map.entries(setting))?;
    let timeout = fields.seconds("timeout")?.unwrap_or(CHECKER_TIMEOUT);
    let checker = fields.optional("check", |node| checker(node, files, timeout, &settings))?;
    Ok(Some(Declared {
        settings,
        gaps: GapRule::read(fields)?,
        sense: fields.required("sense", sense)?,
        objective: fields.optional("objective", Node::text)?.unwrap_or_else(|| "objective".into()),
        checker,
    }))
}

fn setting(name: &str, node: &Node) -> Result<crate::Value> {
    if template::OWN.contains(&name) {
        let message = format!("repro fills in `{{{name}}}` itself, so give this setting another name");
        return Err(node.error(message));
    }
    node.scalar()
}

fn sense(node: &Node) -> Result<Sense> {
    match node.text()?.as_str() {
        "minimise" | "minimize" => Ok(Sense::Minimise),
        "maximise" | "maximize" => Ok(Sense::Maximise),
        other => Err(crate::suggest::unknown("value", other, ["minimise", "maximise"]).at(&node.place)),
    }
}

fn checker(
    node: &Node,
    files: Vec<String>,
    timeout: Duration,
    settings: &Assignments,
) -> Result<Placed<Checker>> {
    let words = command_words(node)?;
    let valid = Vec::from_iter([INSTANCE, SOLUTION].into_iter().chain(settings.keys().map(String::as_str)));
    if let Some(name) = template::placeholders(&words).find(|name| !valid.contains(name)) {
        return Err(template::unknown(name, &valid).at(&node.place));
    }
    if !template::mentions(&words, SOLUTION) {
        return Err(node.error(r#"the checker would not see the solution: add the argument "{solution}""#));
    }
    Ok(node.placed(Checker { words, folder: node.place.folder().path().into(), files, timeout }))
}

impl Spec {
    /// The declared problem, or else the registry's. `None` if the spec only audits published tables.
    pub fn problem_entry(&self, registry: &Registry) -> Result<Option<ProblemEntry>> {
        let entry = |name: &String| match &self.declared {
            Some(declared) => {
                Ok(ProblemEntry::declared(name, declared.sense, &declared.objective, &declared.settings))
            }
            None => registry.problem(name).cloned().map_err(|error| {
                let name = crate::text::excerpt(name);
                error.advise(format!("A problem of your own is written {{name: {name}, sense: minimise}}"))
            }),
        };
        self.problem.as_ref().map(|name| name.with(entry)).transpose()
    }
}
