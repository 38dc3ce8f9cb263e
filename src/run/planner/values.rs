//! Resolves settings and parameters from defaults, sweeps, entries and `--set`.

use crate::{
    Result, Value,
    model::{
        parameters::{self, Assignments, ParameterInfo},
        registry::{AlgorithmEntry, ProblemEntry},
    },
    run::plan::Plan,
    spec::{algorithms::AlgorithmSpec, node::Placed, values::Given},
};

impl Plan {
    /// From the weakest to the strongest: the defaults, the sweep, the entry's own, `--set`.
    pub(super) fn parameters(
        &self,
        problem: &ProblemEntry,
        algorithm: &AlgorithmSpec,
        entry: Option<&AlgorithmEntry>,
        point: &Given,
    ) -> Result<Assignments> {
        let keys = algorithm.keys(problem)?;
        let takes =
            |key: &str| !problem.has_setting(key) && keys.as_ref().is_none_or(|keys| keys.contains(&key));
        let is_declared =
            |key: &str| keys.is_some() || algorithm.params.contains_key(key) || point.contains_key(key);
        // A spec's sweeps were not written for a protocol program that a comparison brings in.
        let is_swept = keys.is_some() || !algorithm.added;
        let mut given = point.clone();
        given.retain(|key, _| is_swept && takes(key));
        for (key, value) in &algorithm.params {
            if problem.has_setting(key) {
                let message = format!("`{key}` is a setting of the problem: put it under `settings`");
                return Err(value.place.error(message));
            }
            given.insert(key.clone(), value.clone());
        }
        let overrides = self.spec.overrides.iter().map(|(key, value)| (key.as_str(), value));
        let for_all = overrides.clone().filter(|(key, _)| takes(key) && is_declared(key));
        let prefix = format!("{}.", algorithm.label);
        let for_it = overrides.filter_map(|(key, value)| Some((key.strip_prefix(&prefix)?, value)));
        given.extend(for_all.chain(for_it).map(|(key, value)| (key.to_string(), value.clone())));
        if let Some((words, _)) = algorithm.plain() {
            super::placeholders::check_parameters(words, &given)?;
        }
        match entry {
            Some(entry) => resolve("parameter", &entry.parameters, given.iter()),
            None => Ok(given.into_iter().map(|(key, value)| (key, value.value)).collect()),
        }
    }
}

/// Every parameter's value, a later layer winning, with each error at its own place.
pub fn resolve<'a>(
    what: &str,
    infos: &[ParameterInfo],
    layers: impl Iterator<Item = (&'a String, &'a Placed<Value>)>,
) -> Result<Assignments> {
    let mut values = parameters::resolve(what, infos, &Assignments::new())?;
    for (name, value) in layers {
        values[name] = value.with(|value| parameters::find(what, infos, name)?.check(value))?;
    }
    Ok(values)
}
