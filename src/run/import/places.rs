//! Finds the instance that each group of imported runs was made on: one of the spec's, or a new name.

use std::collections::{HashMap, HashSet};

use indexmap::{IndexMap, IndexSet};

use super::{listed, listed_names};
use crate::{
    Error, Result, Value,
    model::parameters::Assignments,
    run::plan::Plan,
    spec::{import::Import, instances::default_label},
    study::Instance,
    suggest,
};

/// A part of the spec, if it has any, and a position among the instances.
pub type Place = (Option<usize>, usize);

/// The instances that imported runs can join.
pub struct Places<'a> {
    plan: &'a Plan,
    by_label: IndexMap<String, Vec<Place>>,
    /// If the spec lists no instances, the files' own names stand for them.
    pub named: Vec<Instance>,
}

impl<'a> Places<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let planned: HashSet<_> = plan.cells.iter().map(|cell| (cell.origin.part, cell.subject)).collect();
        let mut by_label = IndexMap::<String, Vec<Place>>::new();
        for (position, part) in plan.spec.parts.iter().enumerate() {
            let labels: HashSet<&str> = part.instances.iter().map(|instance| &*instance.label).collect();
            for (at, subject) in plan.subjects.iter().enumerate() {
                let runs_nothing = part.algorithms.is_empty() && labels.contains(&*subject.label);
                if runs_nothing || planned.contains(&(position, at)) {
                    by_label.entry(subject.label.clone()).or_default().push((Some(position), at));
                }
            }
        }
        Self { plan, by_label, named: Vec::new() }
    }

    pub fn takes_any_name(&self) -> bool {
        self.plan.spec.parts.is_empty()
    }

    pub fn has(&self, label: &str) -> bool {
        self.by_label.contains_key(label)
    }

    pub fn label_of(&self, instance: usize) -> &str {
        self.plan.subjects.get(instance).map_or_else(|| &self.named[instance].label, |subject| &subject.label)
    }

    /// An instance's settings, and its values in the columns that name a run.
    pub fn values_of(&self, instance: usize) -> [&Assignments; 2] {
        match self.plan.subjects.get(instance) {
            Some(subject) => [&subject.settings, &subject.identity],
            None => [&self.named[instance].settings, &self.named[instance].identity],
        }
    }

    /// The label for each of a file's instance names that has one.
    pub fn labels(
        &self,
        names: &IndexSet<&str>,
        import: &Import,
        remarks: &mut Vec<String>,
    ) -> Result<HashMap<String, String>> {
        let mut labels = HashMap::new();
        for (label, name) in &import.instances {
            let Some(&own) = names.get(&*name.value) else {
                return Err(suggest::unknown("instance of the file", &name.value, names).at(&name.place));
            };
            if !self.takes_any_name() && !self.has(label) {
                return Err(suggest::unknown("instance", label, self.by_label.keys()).at(&name.place));
            }
            if names.contains(&**label) && import.instances.values().all(|name| name.value != *label) {
                return Err(name.place.error(format!("the file has an instance `{label}` too")));
            }
            labels.insert(own, label.clone());
        }
        let (theirs, ours) =
            (by_bare_name(names.iter().copied()), by_bare_name(self.by_label.keys().map(|label| &**label)));
        let (mut alike, mut strays) = (Vec::new(), Vec::new());
        for &name in names.iter().filter(|name| import.instances.values().all(|own| own.value != **name)) {
            let bare = bare_name(name);
            let twin = theirs[&bare].and(ours.get(&bare).copied().flatten());
            match twin.filter(|&twin| !import.instances.contains_key(twin)) {
                Some(twin) if !self.has(name) => alike.push((name, twin)),
                _ if self.has(name) || self.takes_any_name() => drop(labels.insert(name, name.into())),
                _ => strays.push(name),
            }
        }
        labels.extend(alike.iter().map(|&(name, label)| (name, label.to_string())));
        if !alike.is_empty() {
            let pairs = listed(alike.iter().map(|(name, label)| format!("`{name}` as `{label}`")));
            remarks.push(format!("Some names of instances differ only in their form, so it reads {pairs}."));
        }
        if let Some(stray) = strays.first() {
            let taken: HashSet<&String> = labels.values().collect();
            let free: Vec<&str> =
                self.by_label.keys().filter(|label| !taken.contains(label)).map(|label| &**label).collect();
            let hint = suggest::nearest(stray, &free).map_or(String::new(), |label| {
                format!(" If `{stray}` is `{label}`, say so with `instances: {{{label}: {stray}}}`.")
            });
            let strays = listed_names(&strays);
            if labels.is_empty() {
                let ours = listed_names(self.by_label.keys());
                let message = format!(
                    "none of its instances is the spec's. It has {strays}, and the spec has {ours}.{hint}"
                );
                return Err(Error::input(message).at(import.name()));
            }
            remarks.push(format!(
                "The runs on {strays} are left out, because the spec has no such instance.{hint}"
            ));
        }
        Ok(labels.into_iter().map(|(name, label)| (name.into(), label)).collect())
    }

    /// Every place that the runs of this import could have.
    pub fn open_to(&self, import: &Import) -> impl Iterator<Item = Place> {
        let places = self.by_label.values().flatten().copied();
        places.filter(move |&place| self.is_open(place, import) && self.agrees(place, &import.settings))
    }

    /// The places of runs that have these `values` in their further columns. There may be one in each part.
    pub fn find(&self, label: &str, values: &Assignments, import: &Import) -> Result<Vec<Place>> {
        let mut places = self.by_label.get(label).cloned().unwrap_or_default();
        places.retain(|&place| self.is_open(place, import) && self.agrees(place, values));
        let settings = |&(_, instance): &Place| self.values_of(instance)[0];
        let differs = |key: &&String| {
            places.iter().any(|place| settings(place).get(*key) != settings(&places[0]).get(*key))
        };
        match places.first().and_then(|first| settings(first).keys().find(differs)) {
            Some(key) => Err(import.file.place.error(format!(
                "the spec has {label} with several values of `{key}`, and {} does not say which its runs had: give it \
                 a column `{key}`, or give its entry `settings: {{{key}: VALUE}}`",
                import.file.value
            ))),
            None => Ok(places),
        }
    }

    /// The place of an instance that only the files name. `identity` holds its settings and its cluster.
    pub fn find_or_add(&mut self, label: &str, identity: Assignments) -> Place {
        let places = self.by_label.entry(label.into()).or_default();
        if let Some(&place) = places.iter().find(|&&(_, instance)| self.named[instance].identity == identity)
        {
            return place;
        }
        let mut settings = identity.clone();
        settings.shift_remove("cluster");
        let known = self.plan.spec.known.as_ref().and_then(|known| known.value.get(label));
        let (known, proven) = (known.map(|known| known.objective), known.is_some_and(|known| known.proven));
        let label = label.into();
        self.named.push(Instance { label, settings, identity, known, proven, ..Instance::default() });
        places.push((None, self.named.len() - 1));
        (None, self.named.len() - 1)
    }

    fn is_open(&self, (part, _): Place, import: &Import) -> bool {
        !import.added || part.is_none_or(|part| self.plan.spec.parts[part].compare)
    }

    fn agrees(&self, (part, instance): Place, values: &Assignments) -> bool {
        let part = part.and_then(|part| self.plan.spec.parts[part].name.as_deref()).map(Value::from);
        values.iter().all(|(key, value)| {
            let own = self.values_of(instance).into_iter().find_map(|values| values.get(key));
            let own = if key == "part" { part.as_ref() } else { own };
            own.is_none_or(|own| own == value || own.to_string().eq_ignore_ascii_case(&value.to_string()))
        })
    }
}

/// `la01` for `data/LA01.txt` and for `la01*`.
fn bare_name(name: &str) -> String {
    default_label(name.trim_end_matches(['*', '∗', '†', '‡']).rsplit('\\').next().unwrap_or(name))
        .to_lowercase()
}

/// `None` stands for several names with the same bare name.
fn by_bare_name<'a>(names: impl Iterator<Item = &'a str>) -> HashMap<String, Option<&'a str>> {
    let mut found = HashMap::new();
    for name in names {
        found.entry(bare_name(name)).and_modify(|own| *own = None).or_insert(Some(name));
    }
    found
}
