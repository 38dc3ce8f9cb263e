//! The adapter for folders of release 0.2.0, which hold no record of their study.
//!
//! It makes one from the CSV files and the manifest. Only here are names and sentences taken apart.
//! The record lacks settings, parameters, solutions, curves and hosts.

use std::{collections::HashMap, sync::Arc};

use indexmap::IndexSet;
use serde::Deserialize;
use serde_json::Value as Json;

use super::{Stored, field, tables::cell};
use crate::{
    Result, Sense, Table, Value,
    model::{
        name::Name,
        record::{Record, Status, TIMES},
    },
    spec::{locate, parts::Origin},
    study::{
        ComparedAs, Instance, Replicate, Study, StudyCell,
        store::{CellTally, RunLimits, Setup, StoredStudy},
    },
    table::typed::ParameterType,
};

const RUNS: &str = "runs.csv";
const TIMINGS: &str = "timings.csv";

#[derive(Default)]
struct Builder {
    study: Study,
    tallies: Vec<CellTally>,
    instances: IndexSet<String>,
}

pub fn study(stored: &Stored) -> Result<StoredStudy> {
    let manifest = Json::Object(stored.manifest()?.unwrap_or_default().description);
    let [summary, cases] = ["summary", "compare_cases"].map(|name| stored.named_table(name));
    let summary = summary?.map(|shown| shown.table).unwrap_or_default();
    let cases =
        cases?.map(|shown| shown.table).filter(|table| table.find("case").is_some()).unwrap_or_default();

    let mut builder = Builder::default();
    builder.study.imports = stored.index.imports.clone().into();
    if stored.path.join(RUNS).exists() {
        builder.add_runs(stored)?;
    } else if cases.rows.is_empty() {
        builder.study.columns = summary.columns.iter().take_while(|name| *name != "runs").cloned().collect();
        for cells in summary.rows() {
            builder.add_cell(cells[..builder.study.columns.len()].into(), tally(&summary, cells));
        }
    }
    builder.add_cases(&cases);
    let Builder { mut study, tallies, instances } = builder;
    study.instances = instances.into_iter().map(|label| Instance { label, ..Instance::default() }).collect();
    study.sense =
        Sense::deserialize(&manifest["sense"]).ok().or_else(|| sense(&cases)).or_else(|| sense(&summary));
    Ok(StoredStudy { setup: setup(stored, &manifest), study, tallies })
}

impl Builder {
    fn add_cell(&mut self, identity: Vec<Value>, tally: CellTally) {
        let label = |name| self.value(&identity, name).to_string();
        let (instance, algorithm) = (label("instance"), label("algorithm"));
        let is_imported = self.study.imports.iter().any(|import| import.algorithms.contains(&algorithm));
        self.study.cells.push(StudyCell {
            origin: (!is_imported).then(Origin::default),
            instance: self.instances.insert_full(instance).0,
            identity,
            algorithm: algorithm.into(),
            ..StudyCell::default()
        });
        self.tallies.push(tally);
    }

    fn value<'a>(&self, identity: &'a [Value], column: &str) -> &'a Value {
        self.study.columns.iter().position(|name| name == column).map_or(&Value::Missing, |at| &identity[at])
    }

    /// The two files have the same runs in the same order.
    fn add_runs(&mut self, stored: &Stored) -> Result<()> {
        let (header, rows) = stored.records(RUNS)?;
        let mut timings = stored.path.join(TIMINGS).exists().then(|| stored.records(TIMINGS)).transpose()?;
        self.study.columns =
            header.iter().take_while(|name| *name != "replicate").map(String::from).collect();
        let mut runs = Vec::<Vec<Replicate>>::new();
        for row in rows {
            let mut fields: HashMap<&str, Value> = HashMap::new();
            let (row, times) =
                (row?, timings.as_mut().and_then(|(names, rows)| Some((&*names, rows.next()?))));
            if let Some((names, times)) = times {
                fields.extend(names.iter().zip(times?.iter().map(cell)));
            }
            let times = TIMES.map(|name| Some(fields.get(name)?.as_number()? as f32));
            fields.extend(header.iter().zip(row.iter().map(cell)));
            let get = |name| fields.get(name).unwrap_or(&Value::Missing);
            let mut record =
                match Status::from_value(get("status")).map_err(|cause| stored.damaged(RUNS, cause))? {
                    Status::Ok => Record::default(),
                    status => Record::unsuccessful(status, &get("error").to_string(), 0.0),
                };
            (record.objective, record.work) =
                (get("objective").as_number(), get("work").as_number().unwrap_or(f64::NAN));
            record.set_times(times);
            record.proven_optimal = get("proven_optimal").to_string().parse().ok();
            get("bound").as_number().into_iter().for_each(|bound| record.bound = Some(bound));
            let counters = header.iter().skip_while(|name| *name != "proven_optimal");
            record.counters =
                counters.filter_map(|name| Some((Name::new(name), get(name).as_number()?))).collect();

            let identity: Vec<Value> = row.iter().take(self.study.columns.len()).map(cell).collect();
            if self.study.cells.last().is_none_or(|last| last.identity != identity) {
                self.add_cell(identity, CellTally::default());
                runs.push(Vec::new());
            }
            let (number, seed) =
                (get("replicate").as_number().unwrap_or(0.0) as usize, get("seed").to_string().parse().ok());
            let run = Replicate { number, seed, record: Arc::new(record) };
            runs.last_mut().expect("one was added").push(run);
        }
        self.study.cells.iter_mut().zip(runs).for_each(|(cell, runs)| cell.runs = runs.into());
        self.tallies = self.study.cells.iter().map(|cell| CellTally::of(cell, None)).collect();
        Ok(())
    }

    /// Finds the cells behind each row of `compare_cases`. A row whose runs are not found becomes a cell without runs.
    fn add_cases(&mut self, cases: &Table) {
        if self.study.columns.is_empty() && !cases.rows.is_empty() {
            self.study.columns = vec!["instance".into(), "algorithm".into()];
        }
        let mut labelled = HashMap::<[String; 2], Vec<usize>>::new();
        for (position, cell) in self.study.cells.iter().enumerate() {
            let labels = [self.instances[cell.instance].clone(), cell.algorithm.to_string()];
            labelled.entry(labels).or_default().push(position);
        }
        for cells in cases.rows() {
            let names = ["case", "algorithm"].map(|name| field(cases, cells, name).to_string());
            let [(instance, settings), (algorithm, params)] = names.each_ref().map(|name| split(name));
            let is_meant = |&&position: &&usize| {
                let value = |key| self.value(&self.study.cells[position].identity, key).to_string();
                // Of a Taguchi design, only the chosen levels are compared.
                let mut wanted = settings.iter().chain(&params).chain(&[("design_row", "chosen")]);
                wanted.all(|&(key, wanted)| [wanted, ""].contains(&&*value(key)))
            };
            let candidates = labelled.get(&[instance, algorithm].map(String::from)).or(labelled.get(&names));
            let found: Vec<usize> = candidates.into_iter().flatten().filter(is_meant).copied().collect();
            let [case, variant] = names.each_ref().map(|name| name.as_str().into());
            let own = CellTally {
                compared_as: Some(ComparedAs { unit: instance.into(), case, variant }),
                ..tally(cases, cells)
            };
            if found.iter().map(|&position| self.tallies[position].runs).sum::<usize>() == own.runs {
                found.iter().for_each(|&position| self.tallies[position] = own.clone());
            } else {
                let label = |name: &String| match name.as_str() {
                    "instance" => instance.into(),
                    "algorithm" => algorithm.into(),
                    _ => Value::Missing,
                };
                self.add_cell(self.study.columns.iter().map(label).collect(), own);
            }
        }
    }
}

/// A name such as `eil51 (p=0.5)` as its label and its settings.
fn split(name: &str) -> (&str, Vec<(&str, &str)>) {
    let parts = name.strip_suffix(')').and_then(|name| name.rsplit_once(" ("));
    let (label, settings) = parts.filter(|(_, settings)| settings.contains('=')).unwrap_or((name, ""));
    (label, settings.split(", ").filter_map(|setting| setting.split_once('=')).collect())
}

fn tally(table: &Table, cells: &[Value]) -> CellTally {
    let count = |name| field(table, cells, name).as_number().unwrap_or(0.0) as usize;
    let failed = count("failed") + count("timeout") + count("infeasible");
    CellTally { runs: count("runs"), failed, compared_as: None }
}

/// The sense shows in any best run that differs from the mean.
fn sense(table: &Table) -> Option<Sense> {
    table.rows().find_map(|cells| {
        let number = |name| field(table, cells, name).as_number();
        let (best, mean) = (number("best")?, number("mean")?);
        let sense = if best < mean { Sense::Minimise } else { Sense::Maximise };
        ((best - mean).abs() > 1e-9 * mean.abs()).then_some(sense)
    })
}

fn setup(stored: &Stored, manifest: &Json) -> Setup {
    let (invocation, release) = (&stored.index.invocation, stored.index.written_by);
    let bundled = || {
        let (source, _) =
            locate::find_bundled(&invocation.spec, release).ok().filter(|_| invocation.bundled)?;
        Some(locate::read_merged(&source, release, &mut Vec::new()).ok()?.to_json())
    };
    let spec = manifest.get("spec").cloned().or_else(bundled).unwrap_or_default();
    let parts =
        || [&spec].into_iter().chain(spec["parts"].as_object().into_iter().flat_map(|parts| parts.values()));
    let entries = || parts().flat_map(|part| items(&part["algorithms"]));
    // The manifest has the limits of added algorithms too, but release 0.1.0 wrote them only in the spec.
    let recorded =
        items(&manifest["algorithms"]).iter().map(|entry| (&entry["algorithm"], &entry["dependencies"]));
    let all = recorded.chain(entries().map(|entry| (entry.get("label").unwrap_or(&entry["name"]), entry)));
    let written = parts().filter_map(|part| part["time_limit"].as_f64());
    let seed = entries().next().map(|_| invocation.seed.or(spec["seed"].as_u64()).unwrap_or(1));
    let time_limits = invocation.time_limit.map_or(written.collect(), |limit| vec![limit]);
    let limits =
        all.filter_map(|(label, own)| Some((label.as_str()?.into(), RunLimits::deserialize(own).ok()?)));
    Setup { seed, time_limits, limits: limits.collect(), spec, ..Setup::default() }
}

/// The items of a list in a spec, where one item may stand for a list of one.
fn items(json: &Json) -> &[Json] {
    match json {
        Json::Array(items) => items,
        Json::Null => &[],
        one => std::slice::from_ref(one),
    }
}

/// The labels in the subject of a caveat: one label, `A, B`, or `FIRST to LAST (9 in all)`.
pub fn subjects(subject: &str, study: &Study) -> Vec<String> {
    let instances = study.instances.iter().map(|instance| &*instance.label);
    let labels: IndexSet<&str> = instances.chain(study.cells.iter().map(|cell| &*cell.algorithm)).collect();
    let range = || {
        let (range, count) = subject.strip_suffix(" in all)")?.rsplit_once(" (")?;
        let (first, last) = range.split_once(" to ")?;
        let between = labels.get_range(labels.get_index_of(first)?..=labels.get_index_of(last)?)?;
        (between.len().to_string() == count).then(|| between.iter().map(|label| label.to_string()).collect())
    };
    let listed = || subject.split(", ").map(String::from).collect();
    if labels.contains(subject) { vec![subject.into()] } else { range().unwrap_or_else(listed) }
}
