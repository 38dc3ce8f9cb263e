//! Refuses a plan that is too large or that sweeps a key which nothing takes, and warns of gaps in `known`.

use indexmap::IndexSet;

use crate::{
    Result,
    model::registry::ProblemEntry,
    run::{dependencies::summary, plan::Plan},
    spec::parts::Part,
    suggest,
    text::warning::warn,
};

const MAX_RUNS: usize = 10_000_000;
const MAX_CELLS: usize = 1_000_000;

impl Plan {
    pub(super) fn check_size(&self) -> Result<()> {
        let (mut cells, mut runs) = (0.0, 0.0);
        for part in &self.spec.parts {
            let (rows, confirmations) =
                part.taguchi.as_ref().map_or((1, 0), |design| (design.rows.len(), design.confirm));
            let blocks =
                part.axes.iter().map(|axis| axis.len() as f64).product::<f64>() * part.instances.len() as f64;
            cells += blocks * (rows * part.algorithms.len().max(1)) as f64;
            for algorithm in &part.algorithms {
                let replicates = algorithm.replicates.unwrap_or(part.replicates) as f64;
                runs += blocks * (rows as f64 * replicates + 2.0 * confirmations as f64);
            }
        }
        if runs > MAX_RUNS as f64 || cells > MAX_CELLS as f64 {
            let limits = format!("the limits are {MAX_RUNS} runs and {MAX_CELLS} combinations");
            let message = format!("the plan has {runs} runs of {cells} combinations; {limits}");
            return Err(self.spec.root.error(message));
        }
        Ok(())
    }

    /// Warns of instances that `known` leaves out, since their names may be spelt otherwise there.
    pub(super) fn check_known(&self) {
        let Some(known) = &self.spec.known else { return };
        let without = self.subjects.iter().filter(|subject| subject.known.is_none());
        let labels = Vec::from_iter(without.map(|subject| subject.label.clone()).collect::<IndexSet<_>>());
        if let Some(first) = labels.first() {
            let mut names: Vec<&str> = known.value.keys().map(String::as_str).collect();
            names.sort_unstable();
            let nearest = suggest::nearest(first, &names)
                .map_or(String::new(), |name| format!("; the table has `{name}`"));
            warn(&known.place, format!("`known` has no value for {}{nearest}", summary(&labels)));
        }
    }
}

/// Refuses a swept key that nothing takes. A protocol program takes any key that is not plainly a typo.
pub fn check_swept(problem: &ProblemEntry, part: &Part) -> Result<()> {
    let mut valid: IndexSet<&str> = problem.settings.iter().map(|info| info.name).collect();
    let mut has_program = false;
    for algorithm in &part.algorithms {
        match algorithm.keys(problem)? {
            Some(keys) => valid.extend(keys),
            None => has_program = true,
        }
    }
    let is_typo =
        |key: &str| key.len() > 3 && valid.iter().any(|name| strsim::damerau_levenshtein(key, name) == 1);
    match part.swept().find(|(key, _)| !valid.contains(key.as_str()) && (!has_program || is_typo(key))) {
        Some((key, value)) => Err(suggest::unknown("setting or parameter", key, &valid).at(&value.place)),
        None => Ok(()),
    }
}
