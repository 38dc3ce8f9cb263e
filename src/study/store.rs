//! The files that hold a study. See docs/reference/results.md before changing them.
//!
//! `study.json` has all but the runs, and is the same on every machine. `runs.jsonl` has a line for each run.

use std::{
    collections::HashMap,
    io::{self, BufRead, Write},
    sync::Arc,
};

use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::{ComparedAs, Replicate, Study, StudyCell};
use crate::{
    Provenance,
    model::{parameters::Assignments, record::Record},
    spec::Spec,
};

pub const FILE: &str = "study.json";
pub const RUNS: &str = "runs.jsonl";
/// The runs of a robustness study or of a tuning's search. They have no cell.
pub const FURTHER_RUNS: &str = "further_runs.jsonl";
const VERSION: u32 = 1;

/// A study as a folder holds it. Its cells have no runs until [`read_runs`] adds them.
#[derive(Default)]
pub struct StoredStudy {
    pub setup: Setup,
    pub study: Study,
    /// One for each cell.
    pub tallies: Vec<CellTally>,
}

/// What the spec and the flags asked for.
#[derive(Default, Serialize, Deserialize)]
pub struct Setup {
    /// The spec, with what it extends merged in.
    pub spec: Json,
    /// The master seed. `None` if the spec runs no algorithm.
    pub seed: Option<u64>,
    /// In seconds, for each part that has one.
    pub time_limits: Vec<f64>,
    /// For each entry of `algorithms`, with its label.
    pub limits: Vec<(String, RunLimits)>,
    /// Whether some part lists its own seeds.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub lists_seeds: bool,
    /// By label, how an algorithm's parameters were chosen.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub tunings: IndexMap<String, String>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct RunLimits {
    pub timeout: Option<f64>,
    pub budget: Option<f64>,
    #[serde(alias = "memory")]
    pub memory_mb: Option<f64>,
}

/// What a folder knows of a cell's runs even without `runs.jsonl`.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct CellTally {
    pub runs: usize,
    pub failed: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compared_as: Option<ComparedAs>,
}

/// The fields that the cells of one algorithm share.
#[derive(Clone, Serialize, Deserialize)]
struct AlgorithmLine {
    label: Arc<str>,
    params: Arc<Assignments>,
    added: bool,
    provenance: Arc<Provenance>,
}

#[derive(Serialize, Deserialize)]
struct CellLine<C> {
    /// A position in `algorithms`.
    algorithm: usize,
    #[serde(flatten)]
    cell: C,
    #[serde(flatten)]
    tally: CellTally,
}

impl Setup {
    pub fn of(spec: &Spec) -> Self {
        let entries = spec.parts.iter().flat_map(|part| &part.algorithms);
        let limits = Vec::from_iter(entries.clone().map(|entry| {
            let limits = RunLimits {
                timeout: entry.timeout.map(|limit| limit.as_secs_f64()),
                budget: entry.definition().and_then(|program| program.budget),
                memory_mb: entry.definition().and_then(|program| Some(program.memory_mb? as f64)),
            };
            (entry.label.clone(), limits)
        }));
        let time_limits = spec.parts.iter().filter_map(|part| Some(part.time_limit?.as_secs_f64())).collect();
        Self {
            spec: spec.root.to_json(),
            seed: (!limits.is_empty()).then_some(spec.seed),
            time_limits,
            limits,
            lists_seeds: spec.parts.iter().any(|part| part.seeds.is_some()),
            tunings: entries.filter_map(|entry| Some((entry.label.clone(), entry.tuned.clone()?))).collect(),
        }
    }
}

impl CellTally {
    pub fn of(cell: &StudyCell, compared_as: Option<ComparedAs>) -> Self {
        Self {
            runs: cell.runs.len(),
            failed: cell.records().filter(|record| !record.is_ok()).count(),
            compared_as,
        }
    }
}

/// `compared` has the names of the cells that a comparison shows, by their positions.
pub fn write(
    file: &mut dyn Write,
    setup: &Setup,
    study: &Study,
    compared: &HashMap<usize, ComparedAs>,
) -> io::Result<()> {
    write!(file, "{{\n\"format\": \"repro-study\",\n\"version\": {VERSION}")?;
    for fields in [serde_json::to_value(setup)?, serde_json::to_value(study)?] {
        fields
            .as_object()
            .into_iter()
            .flatten()
            .try_for_each(|(key, value)| write!(file, ",\n\"{key}\": {value}"))?;
    }
    let mut algorithms = IndexSet::new();
    let cells = study.cells.iter().enumerate().map(|(position, cell)| {
        let (label, params, provenance) =
            (cell.algorithm.clone(), cell.params.clone(), cell.provenance.clone());
        let shared = serde_json::to_string(&AlgorithmLine { label, params, added: cell.added, provenance })?;
        let tally = CellTally::of(cell, compared.get(&position).cloned());
        serde_json::to_string(&CellLine { algorithm: algorithms.insert_full(shared).0, cell, tally })
    });
    write_list(file, "instances", study.instances.iter().map(serde_json::to_string))?;
    write_list(file, "cells", cells)?;
    write_list(file, "algorithms", algorithms.into_iter().map(Ok))?;
    writeln!(file, "\n}}")
}

fn write_list(
    file: &mut dyn Write,
    key: &str,
    items: impl Iterator<Item = serde_json::Result<String>>,
) -> io::Result<()> {
    write!(file, ",\n\"{key}\": [")?;
    for (position, item) in items.enumerate() {
        write!(file, "{}\n  {}", if position == 0 { "" } else { "," }, item?)?;
    }
    write!(file, "\n]")
}

pub fn read(json: &[u8]) -> io::Result<StoredStudy> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    #[derive(Deserialize)]
    struct Contents {
        cells: Vec<CellLine<StudyCell>>,
        algorithms: Vec<AlgorithmLine>,
    }
    let Versioned { version } = serde_json::from_slice(json)?;
    if version != VERSION {
        return Err(io::Error::other(format!("it has version {version}, and this repro reads {VERSION}")));
    }
    let (setup, study) = (serde_json::from_slice(json)?, serde_json::from_slice(json)?);
    let Contents { cells, algorithms } = serde_json::from_slice(json)?;
    let mut stored = StoredStudy { setup, study, tallies: Vec::new() };
    for (fingerprint, CellLine { algorithm, cell, tally }) in (0..).zip(cells) {
        let fits =
            cell.instance < stored.study.instances.len() && cell.identity.len() == stored.study.columns.len();
        let Some(AlgorithmLine { label: algorithm, params, added, provenance }) =
            algorithms.get(algorithm).filter(|_| fits).cloned()
        else {
            return Err(io::Error::other(format!(
                "cell {fingerprint} does not suit its instances, algorithms and columns"
            )));
        };
        stored.study.cells.push(StudyCell { algorithm, params, added, provenance, fingerprint, ..cell });
        stored.tallies.push(tally);
    }
    Ok(stored)
}

/// The runs of a study, each with the position of its cell.
pub fn in_cells(study: &Study) -> impl Iterator<Item = (Option<usize>, &Replicate)> {
    study.cells.iter().enumerate().flat_map(|(at, cell)| cell.runs.iter().map(move |run| (Some(at), run)))
}

pub fn write_runs<'a>(
    file: &mut dyn Write,
    runs: impl Iterator<Item = (Option<usize>, &'a Replicate)>,
) -> io::Result<()> {
    let mut line = Vec::new();
    for (cell, Replicate { number, seed, record }) in runs {
        line.clear();
        let numbers = [cell.map(|own| own as u64), Some(*number as u64), *seed];
        for (key, number) in [r#"{"cell":"#, r#","replicate":"#, r#","seed":"#].into_iter().zip(numbers) {
            line.extend(key.as_bytes());
            serde_json::to_writer(&mut line, &number)?;
        }
        line.extend(br#","run":"#);
        record.write_whole(&mut line)?;
        line.extend(b"}\n");
        file.write_all(&line)?;
    }
    Ok(())
}

/// Gives `add` each run with its cell, once it has passed through `keep`. `add` says whether there is such a cell.
pub fn read_runs(
    file: impl BufRead,
    keep: fn(Record) -> Record,
    mut add: impl FnMut(Option<usize>, Replicate) -> Option<()>,
) -> io::Result<()> {
    #[derive(Deserialize)]
    struct RunLine {
        cell: Option<usize>,
        replicate: usize,
        seed: Option<u64>,
        run: Record,
    }
    /// So many lines are parsed side by side.
    const BATCH: usize = 2048;
    let parse = |line: &String| {
        let RunLine { cell, replicate, seed, run } = serde_json::from_str(line)?;
        Ok((cell, Replicate { number: replicate, seed, record: Arc::new(keep(run)) }))
    };
    let (mut lines, mut numbers) = (file.lines(), 1..);
    loop {
        let batch = lines.by_ref().take(BATCH).collect::<io::Result<Vec<_>>>()?;
        if batch.is_empty() {
            return Ok(());
        }
        let runs: Vec<serde_json::Result<_>> = batch.par_iter().map(parse).collect();
        for (run, number) in runs.into_iter().zip(&mut numbers) {
            let refuse = |cause: String| io::Error::other(format!("line {number}: {cause}"));
            let (cell, run) = run.map_err(|cause| refuse(cause.to_string()))?;
            add(cell, run).ok_or_else(|| refuse(format!("{FILE} has no cell {}", Json::from(cell))))?;
        }
    }
}
