//! The columns that identify a cell, and their values.

use indexmap::IndexSet;

use crate::{
    Result, Value,
    model::parameters::Assignments,
    run::plan::{Plan, Subject},
    spec::parts::{Origin, Part},
};

/// Columns of the runs that a tag or swept key must not shadow.
pub const OWN_COLUMNS: [&str; 11] = [
    "part",
    "instance",
    "algorithm",
    "design_row",
    "replicate",
    "seed",
    "status",
    "objective",
    "work",
    "bound",
    "proven_optimal",
];

impl Plan {
    pub(super) fn name_columns(&mut self) -> Result<()> {
        let parts = &self.spec.parts;
        let mut columns: IndexSet<String> = IndexSet::new();
        columns.extend(parts.iter().any(|part| part.name.is_some()).then(|| "part".into()));
        columns.extend(["instance".into(), "algorithm".into()]);
        columns.extend(parts.iter().any(|part| part.taguchi.is_some()).then(|| "design_row".into()));
        self.planner.swept = parts.iter().flat_map(Part::swept).map(|(key, _)| key.clone()).collect();
        columns.extend(self.planner.swept.iter().map(|key| column_of(key)));
        let is_taken =
            |tag: &&String| OWN_COLUMNS.contains(&tag.as_str()) || self.planner.swept.contains(*tag);
        for part in parts {
            let of_instances = part.instances.iter().map(|own| (&own.tags, &own.name.place));
            let of_algorithms = part.algorithms.iter().map(|own| (&own.tags, &own.method.place));
            for (tags, place) in of_instances.chain(of_algorithms) {
                if let Some(tag) = tags.keys().find(is_taken) {
                    return Err(place.error(format!("the tag `{tag}` has the name of another column")));
                }
                columns.extend(tags.keys().cloned());
            }
        }
        self.columns = columns.into_iter().collect();
        Ok(())
    }

    /// A cell's value in each of [`Plan::columns`].
    pub(super) fn identity(
        &self,
        origin: Origin,
        subject: &Subject,
        params: &Assignments,
        design_row: &Value,
    ) -> Vec<Value> {
        let part = &self.spec.parts[origin.part];
        let algorithm = &part.algorithms[origin.algorithm];
        let mut identity = Assignments::from([
            ("part".into(), part.name.clone().into()),
            ("instance".into(), subject.label.as_str().into()),
            ("algorithm".into(), algorithm.label.as_str().into()),
            ("design_row".into(), design_row.clone()),
        ]);
        identity.extend(self.swept_columns(params));
        identity.extend(subject.identity.clone().into_iter().chain(algorithm.tags.clone()));
        self.columns.iter().map(|column| identity.swap_remove(column).unwrap_or_default()).collect()
    }

    /// Those of `values` that are swept, by column.
    pub(super) fn swept_columns(&self, values: &Assignments) -> Assignments {
        self.planner.swept.iter().filter_map(|key| Some((column_of(key), values.get(key)?.clone()))).collect()
    }
}

fn column_of(key: &str) -> String {
    if OWN_COLUMNS.contains(&key) { format!("set_{key}") } else { key.into() }
}
