//! Runs that were made elsewhere: from the files of `import` to records on the plan's instances.

mod account;
mod blocks;
mod keys;
mod kinship;
mod layout;
mod outcomes;
mod places;
mod reading;
mod rows;
mod summaries;
mod wide;
mod words;

use std::{
    collections::{HashMap, HashSet},
    fmt::Display,
    sync::Arc,
};

use indexmap::IndexSet;
use sha2::{Digest, Sha256};
use statrs::statistics::{Data, Median};

use self::{
    places::{Place, Places},
    reading::{Context, Filter, Reading},
    rows::Groups,
};
use super::plan::Plan;
use crate::{
    Basis, Error, Provenance, Result, Sense, Value,
    model::parameters::Assignments,
    spec::{
        file_stem,
        import::{Import, Role},
    },
    study::{ImportedFile, Instance, StudyCell},
    suggest,
};

/// A remark names this many things, and counts the rest.
const MAX_NAMED: usize = 10;

#[derive(Default)]
pub struct Imported {
    /// Those of a spec that lists none itself.
    pub instances: Vec<Instance>,
    /// The best known values that the files give, by the position of the instance.
    pub known: HashMap<usize, f64>,
    pub cells: Vec<StudyCell>,
    pub files: Vec<ImportedFile>,
}

struct Importer<'a> {
    plan: &'a Plan,
    places: Places<'a>,
    columns: IndexSet<String>,
    imported: Imported,
    /// Which of the spec's imports has the runs of an algorithm in a place.
    owners: HashMap<(Arc<str>, Place), usize>,
    /// Most cells have the same parameters, and share them.
    params: Arc<Assignments>,
}

impl Plan {
    /// Reads the spec's imports, and then frees their texts. They may add columns.
    pub fn import(&mut self, filter: Filter) -> Result<()> {
        if self.spec.imports.is_empty() {
            return Ok(());
        }
        let mut importer = Importer {
            plan: self,
            places: Places::new(self),
            columns: self.columns.iter().cloned().chain(["instance".into(), "algorithm".into()]).collect(),
            imported: Imported::default(),
            owners: HashMap::new(),
            params: Arc::default(),
        };
        (0..self.spec.imports.len()).try_for_each(|position| importer.read(position, filter))?;
        let Importer { places, columns, mut imported, .. } = importer;
        imported.instances = places.named;
        let planned = self.cells.iter_mut().map(|cell| &mut cell.identity);
        for identity in planned.chain(imported.cells.iter_mut().map(|cell| &mut cell.identity)) {
            identity.resize(columns.len(), Value::Missing);
        }
        (self.columns, self.imported) = (columns.into_iter().collect(), Arc::new(imported));
        self.spec.imports.iter_mut().for_each(|import| import.texts = Arc::default());
        Ok(())
    }
}

impl Importer<'_> {
    fn read(&mut self, position: usize, filter: Filter) -> Result<()> {
        let import = &self.plan.spec.imports[position];
        self.check_constants(import)?;
        let is_instance = |name: &str| !self.places.takes_any_name() && self.places.has(name);
        let context = Context { import, key_names: &self.key_names(), is_instance: &is_instance, filter };
        let Reading { groups, keys, account } = reading::read(context, &self.direction())?;
        let (first, mut remarks) = (self.imported.cells.len(), Vec::new());
        let places = self.place(position, &keys, groups, &mut remarks)?;
        let cells = &self.imported.cells[first..];
        if cells.is_empty() {
            let message = format!("it has no run that the spec can use. {}", remarks.join(" "));
            return Err(Error::input(message.trim_end()).at(import.name()));
        }
        let of_runs = account::of_runs(self.plan, &self.places, &places, cells);
        let remarks = account.into_iter().chain(remarks).chain(of_runs).collect();
        let hash = import.texts.iter().fold(Sha256::new(), |hash, text| hash.chain_update(text.as_str()));
        let algorithms: IndexSet<&str> = cells.iter().map(|cell| &*cell.algorithm).collect();
        self.imported.files.push(ImportedFile {
            file: import.file.value.clone(),
            text_sha256: crate::text::hash::hex(&hash.finalize()),
            runs: cells.iter().map(|cell| cell.runs.len()).sum(),
            algorithms: algorithms.into_iter().map(Into::into).collect(),
            remarks,
        });
        Ok(())
    }

    /// Which objectives are better.
    fn direction(&self) -> String {
        let may_say = self.plan.problem.is_none() && self.plan.spec.invocation.mode.comparing().is_some();
        match self.plan.sense() {
            Some(Sense::Maximise) => "Larger is better.".into(),
            _ => format!("Smaller is better{}.", if may_say { "; if larger is, add --maximise" } else { "" }),
        }
    }

    /// The columns by which the spec tells runs apart, other than the instance and the algorithm.
    fn key_names(&self) -> Vec<&str> {
        let columns =
            self.columns.iter().map(String::as_str).filter(|name| !["instance", "algorithm"].contains(name));
        columns.chain(self.setting_names()).chain(["cluster"]).collect()
    }

    fn setting_names(&self) -> impl Iterator<Item = &str> {
        self.plan.problem.iter().flat_map(|problem| &problem.settings).map(|info| info.name)
    }

    fn check_constants(&self, import: &Import) -> Result<()> {
        let is_unknown = |key: &&String| self.setting_names().all(|name| name != *key);
        if let Some(key) = import.settings.keys().find(is_unknown).filter(|_| !self.places.takes_any_name()) {
            return Err(suggest::unknown("setting", key, self.setting_names()).at(&import.file.place));
        }
        let names = import.tags.keys().chain(import.settings.keys()).map(String::as_str);
        let is_taken = |name: &&str| *name != "part" && super::planner::OWN_COLUMNS.contains(name);
        if let Some(name) = names.chain(import.choices.names(Role::By)).find(is_taken) {
            let message = format!("`{name}` is the name of a column that every run has");
            return Err(import.file.place.error(message));
        }
        Ok(())
    }

    /// Turns the groups into cells, and returns the instances on which the file could have had runs.
    fn place(
        &mut self,
        position: usize,
        key_names: &[String],
        groups: Groups,
        remarks: &mut Vec<String>,
    ) -> Result<IndexSet<usize>> {
        let import = &self.plan.spec.imports[position];
        let instances = self.places.labels(&groups.keys().map(|key| &*key.0).collect(), import, remarks)?;
        let labels = self.labels(import, &groups, remarks)?;
        let settings: HashSet<&String> = (key_names.iter().enumerate())
            .filter(|&(at, key)| self.setting_names().any(|name| name == key) || !is_parameter(&groups, at))
            .map(|(_, key)| key)
            .chain(import.settings.keys())
            .collect();
        let sense = match (&self.plan.problem, self.plan.sense()) {
            (None, Some(Sense::Maximise)) => " Larger objectives count as better.",
            (None, _) => " Smaller objectives count as better.",
            (Some(_), _) => "",
        };
        let note = format!(
            "These runs come from {}, and were neither repeated nor checked here.{sense}",
            import.file.value
        );
        let provenance = Provenance::new(Basis::Imported, note).weakened(import.provenance.as_ref());
        let mut provenances = HashMap::new();

        let (mut expected, mut unplaced) = (IndexSet::new(), IndexSet::new());
        if !self.places.takes_any_name() {
            expected.extend(self.places.open_to(import).map(|(_, instance)| instance));
        }
        for ((name, algorithm, keys), group) in groups {
            let Some(instance) = instances.get(&*name) else { continue };
            let mut values = import.settings.clone();
            values.extend(key_names.iter().cloned().zip(keys).filter(|(_, value)| !value.is_missing()));
            let own = values.iter().filter(|(key, _)| settings.contains(key));
            let places = if self.places.takes_any_name() {
                vec![self.places.find_or_add(instance, copied(own.clone()))]
            } else {
                self.places.find(instance, &values, import)?
            };
            if places.is_empty() && !group.runs.is_empty() {
                unplaced.insert(with_values(instance, own));
            }
            let basis = provenance.basis.max(group.basis);
            let provenance = provenances
                .entry(basis)
                .or_insert_with(|| Arc::new(Provenance::new(basis, &provenance.note)));
            let (runs, label) = (group.runs, &labels[&*algorithm]);
            for place in places {
                expected.insert(place.1);
                self.imported.known.extend(group.known.map(|known| (place.1, known)));
                if runs.is_empty() {
                    continue;
                }
                self.claim(position, label, place)?;
                let (identity, params) = self.identity(import, place, label, &values);
                let subject = self.plan.subjects.get(place.1);
                self.imported.cells.push(StudyCell {
                    instance: place.1,
                    identity,
                    algorithm: Arc::clone(label),
                    params,
                    added: import.added,
                    deterministic: import.deterministic.iter().any(|label| label.value == *algorithm)
                        && runs.iter().all(|run| run.record.objective == runs[0].record.objective),
                    provenance: Arc::clone(provenance),
                    basis: subject.map_or(basis, |own| basis.max(own.provenance.basis)),
                    fingerprint: self.imported.cells.len() as u128,
                    runs: Arc::clone(&runs),
                    ..StudyCell::default()
                });
            }
        }
        if !unplaced.is_empty() {
            let names = listed(unplaced);
            remarks.push(format!("The runs on {names} are left out, because the spec has other settings."));
        }
        Ok(expected)
    }

    /// The final label of each algorithm. A label that is taken gets a suffix, so that the runs stay apart.
    fn labels(
        &self,
        import: &Import,
        groups: &Groups,
        remarks: &mut Vec<String>,
    ) -> Result<HashMap<String, Arc<str>>> {
        let own: IndexSet<&str> = groups.keys().map(|key| &*key.1).collect();
        if let Some(label) = import.deterministic.iter().find(|label| !own.contains(&*label.value)) {
            return Err(suggest::unknown("algorithm", &label.value, own).at(&label.place));
        }
        let entries = self.plan.spec.parts.iter().flat_map(|part| &part.algorithms);
        let planned: HashSet<&str> = entries.map(|entry| &*entry.label).collect();
        let earlier = self.imported.cells.iter().filter(|cell| import.added && !cell.added);
        let baselines: HashSet<&str> = earlier.map(|cell| &*cell.algorithm).collect();
        let label = |name: &str| match name {
            _ if baselines.contains(name) || baselines.contains(&*format!("{name} (imported)")) => {
                format!("{name} ({})", file_stem(&import.file.value))
            }
            _ if planned.contains(name) => format!("{name} (imported)"),
            _ => name.into(),
        };
        let renamed = listed_names(own.iter().filter(|name| label(name) != **name).map(|name| label(name)));
        if !renamed.is_empty() {
            remarks.push(format!("Labels that the spec has too become {renamed}."));
        }
        Ok(own.into_iter().map(|name| (name.into(), label(name).into())).collect())
    }

    /// Refuses two files with runs of one algorithm on one instance. They may be replicates, or two versions.
    fn claim(&mut self, position: usize, label: &Arc<str>, place: Place) -> Result<()> {
        let imports = &self.plan.spec.imports;
        if imports.len() == 1 {
            return Ok(());
        }
        match *self.owners.entry((Arc::clone(label), place)).or_insert(position) {
            owner if owner == position => Ok(()),
            owner => Err(imports[position].file.place.error(format!(
                "both {} and {} have runs of {label} on {}. To pool them, name both with one pattern. To keep them apart, \
                 give one another label with `algorithms: {{LABEL: {label}}}`",
                imports[owner].file.value,
                imports[position].file.value,
                self.places.label_of(place.1)
            ))),
        }
    }

    /// A cell's value in each column, and its parameters: those of `values` that the instance does not have.
    fn identity(
        &mut self,
        import: &Import,
        (part, instance): Place,
        label: &Arc<str>,
        values: &Assignments,
    ) -> (Vec<Value>, Arc<Assignments>) {
        let [settings, own] = self.places.values_of(instance);
        let part = part.map(|part| &self.plan.spec.parts[part]);
        let is_own = |key: &String| settings.contains_key(key) || own.contains_key(key) || key == "part";
        let params = copied(values.iter().filter(|(key, _)| !is_own(key)));
        self.columns.extend(own.keys().chain(params.keys()).chain(import.tags.keys()).cloned());
        let value = |column: &String| match column.as_str() {
            "part" if part.is_some() => part.and_then(|part| part.name.as_deref()).into(),
            "instance" => self.places.label_of(instance).into(),
            "algorithm" => Value::Text(Arc::clone(label)),
            _ => import.tags.get(column).or(own.get(column)).or(params.get(column)).cloned().into(),
        };
        let identity = self.columns.iter().map(value).collect();
        if *self.params != params {
            self.params = Arc::new(params);
        }
        (identity, Arc::clone(&self.params))
    }
}

/// Whether a further column describes the algorithm and not the instance: some runs lack it, or the
/// algorithms differ in it although each has one value.
fn is_parameter(groups: &Groups, key: usize) -> bool {
    let pairs: HashSet<(&str, &Value)> =
        groups.keys().map(|(_, label, keys)| (&**label, &keys[key])).collect();
    let (labels, values): (HashSet<&str>, HashSet<&Value>) = pairs.iter().copied().unzip();
    values.contains(&Value::Missing) || (values.len() > 1 && pairs.len() == labels.len())
}

fn copied<'a>(values: impl Iterator<Item = (&'a String, &'a Value)>) -> Assignments {
    values.map(|(key, value)| (key.clone(), value.clone())).collect()
}

/// `eil51 p=0.5`.
fn with_values<'a>(label: &str, values: impl Iterator<Item = (&'a String, &'a Value)>) -> String {
    values.fold(label.into(), |text, (key, value)| format!("{text} {key}={value}"))
}

fn median(values: &[f64]) -> f64 {
    Data::new(values.to_vec()).median()
}

/// "a, b and c", or "a, b, c and 7 more".
fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if items.len() > MAX_NAMED {
        let more = items.split_off(MAX_NAMED - 1).len();
        items.push(format!("{more} more"));
    }
    crate::text::listed(&items)
}

/// The same, with each in backticks.
fn listed_names(names: impl IntoIterator<Item = impl Display>) -> String {
    listed(names.into_iter().map(|name| format!("`{name}`")))
}
