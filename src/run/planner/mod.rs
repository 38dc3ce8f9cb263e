//! Lays out a plan: resolves each combination's settings and parameters, and refuses what is wrong.

mod cell;
mod checks;
mod columns;
mod placeholders;
mod values;

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use indexmap::IndexSet;

pub(super) use self::columns::OWN_COLUMNS;
use self::{
    cell::{Code, CodeKey},
    checks::check_swept,
    values::resolve,
};
use super::{
    external::sources::Watch,
    overrides::Overridable,
    plan::{Plan, Subject},
};
use crate::{
    Known, Provenance, Result, Value,
    model::opaque::Opaque,
    spec::{
        node::Placed,
        parts::{Origin, Part},
        values::Given,
    },
};

/// What laying out a plan remembers.
#[derive(Clone, Default)]
pub struct Planner {
    swept: IndexSet<String>,
    subjects: HashMap<(String, String, String, Vec<Value>), usize>,
    codes: HashMap<CodeKey, Code>,
    provenances: Vec<Arc<Provenance>>,
    /// The combinations of the current instance and algorithm.
    seen: HashSet<Vec<Value>>,
}

impl Plan {
    pub(super) fn lay_out(&mut self) -> Result<()> {
        Overridable::of(&self.spec, self.problem.as_ref())?.check(&self.spec)?;
        let Some(problem) = &self.problem else { return Ok(()) };
        for part in &mut self.spec.parts {
            narrow_paired(part, &self.spec.overrides);
        }
        self.spec.parts.iter().try_for_each(|part| check_swept(problem, part))?;
        self.check_size()?;
        self.name_columns()?;
        (0..self.spec.parts.len()).try_for_each(|part| self.lay_out_part(part))?;
        self.check_known();
        Ok(())
    }

    fn lay_out_part(&mut self, part: usize) -> Result<()> {
        let own = &self.spec.parts[part];
        let (instances, algorithms, points) = (own.instances.len(), own.algorithms.len(), own.point_count());
        let rows: Vec<Option<Given>> = match &own.taguchi {
            Some(design) => design.rows.iter().map(|levels| Some(design.point(levels))).collect(),
            None => vec![None],
        };
        for instance in 0..instances {
            for point in 0..points {
                self.subject(part, instance, &self.spec.parts[part].point(point))?;
            }
            for algorithm in 0..algorithms {
                self.planner.seen.clear();
                for point in 0..points {
                    for (row, levels) in (1usize..).zip(&rows) {
                        let design = levels.as_ref().map(|levels| (row.into(), levels));
                        self.add_cell(Origin { part, instance, algorithm, point }, design, None)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The position of an instance under the settings at `point`, which is loaded if it is new.
    fn subject(&mut self, part: usize, instance: usize, point: &Given) -> Result<usize> {
        let problem = self.problem.as_ref().expect("a spec with parts has a problem");
        let part = &self.spec.parts[part];
        let instance = &part.instances[instance];
        let is_setting = |(key, _): &(&String, &Placed<Value>)| problem.has_setting(key);
        let layers = part
            .settings
            .iter()
            .chain(point.iter().filter(is_setting))
            .chain(&instance.settings)
            .chain(self.spec.overrides.iter().filter(is_setting));
        let settings = resolve("setting", &problem.settings, layers)?;

        let folder = instance.name.place.folder();
        let tags = instance.tags.iter().flat_map(|(tag, value)| [tag.as_str().into(), value.clone()]);
        let values = settings.values().cloned().chain(tags);
        let key = (instance.name.value.clone(), folder.to_string(), instance.label.clone(), values.collect());
        if let Some(&known) = self.planner.subjects.get(&key) {
            return Ok(known);
        }
        let mut loaded = instance.name.with(|name| problem.open(name, &folder, &settings))?;
        if let (Some(checker), Some(source)) = (&self.checker, &loaded.source) {
            let path = source.absolute_path()?;
            loaded.instance = Arc::new(Opaque { scorer: Some(checker.under(&settings).scorer(&path)), path });
        }
        let own = loaded.instance.known();
        let given = self.spec.known.as_ref().and_then(|known| known.value.get(&instance.label)).copied();
        // The spec's value must not hide that the problem has proven the same one.
        let is_news = |given: &Known| given.proven || own.is_none_or(|own| own.objective != given.objective);
        let known = given.filter(is_news).or(own);
        let is_on_disk = loaded.source.as_ref().is_some_and(|source| !source.is_bundled());
        self.subjects.push(Subject {
            label: instance.label.clone(),
            identity: self.swept_columns(&settings).into_iter().chain(instance.tags.clone()).collect(),
            provenance: loaded.instance.provenance().weakened(instance.provenance.as_ref()),
            watch: is_on_disk.then(|| Watch::of_instance(&loaded.inputs).into()),
            settings,
            loaded,
            known,
        });
        self.planner.subjects.insert(key, self.subjects.len() - 1);
        Ok(self.subjects.len() - 1)
    }
}

/// `--set` on a paired key keeps the points that already have that value, if there are any.
fn narrow_paired(part: &mut Part, overrides: &Given) {
    for axis in &mut part.axes {
        for (key, wanted) in overrides {
            let has_it = |point: &Given| point.get(key).is_some_and(|given| given.value == wanted.value);
            if axis.iter().any(has_it) {
                axis.retain(has_it);
            }
        }
    }
}
