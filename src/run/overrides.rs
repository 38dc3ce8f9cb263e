//! Which keys `--set` may name for a spec.

use indexmap::IndexSet;

use crate::{
    Result,
    model::registry::ProblemEntry,
    spec::{Spec, template},
    suggest,
};

#[derive(Default)]
pub struct Overridable {
    plain: IndexSet<String>,
    /// `LABEL.KEY`.
    labelled: IndexSet<String>,
    /// `LABEL.` of each protocol program, whose parameters only it knows.
    programs: Vec<String>,
}

impl Overridable {
    pub fn of(spec: &Spec, problem: Option<&ProblemEntry>) -> Result<Self> {
        let mut keys = Self::default();
        let Some(problem) = problem else { return Ok(keys) };
        keys.plain.extend(problem.settings.iter().map(|info| info.name.into()));
        for part in &spec.parts {
            for algorithm in &part.algorithms {
                let mut names = algorithm.keys(problem)?.unwrap_or_else(|| {
                    keys.programs.push(format!("{}.", algorithm.label));
                    let swept = part.swept().map(|(key, _)| key);
                    algorithm.params.keys().chain(swept).map(String::as_str).collect()
                });
                names.retain(|name| algorithm.plain().is_none() || !template::OWN.contains(name));
                keys.labelled.extend(names.iter().map(|name| format!("{}.{name}", algorithm.label)));
                keys.plain.extend(names.into_iter().map(String::from));
            }
        }
        Ok(keys)
    }

    pub fn accepts(&self, key: &str) -> bool {
        self.plain.contains(key)
            || self.labelled.contains(key)
            || self.programs.iter().any(|label| key.starts_with(label))
    }

    /// Refuses an override that nothing in the spec would take.
    pub fn check(&self, spec: &Spec) -> Result<()> {
        match spec.overrides.iter().find(|(key, _)| !self.accepts(key)) {
            Some((key, value)) => {
                let candidates = if key.contains('.') { &self.labelled } else { &self.plain };
                Err(suggest::unknown("setting or parameter", key, candidates).at(&value.place))
            }
            None => Ok(()),
        }
    }
}
