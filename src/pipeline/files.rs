//! The files about the runs themselves: their tables, the record of the study, and its manifest.

use std::{
    collections::{BTreeMap, HashSet},
    fs::File,
    io::{self, BufRead},
    time::SystemTime,
};

use indexmap::IndexSet;
use serde_json::json;

use super::further::Further;
use crate::{
    Basis, Result, Value,
    analysis::{
        dataset::{Dataset, Replicate},
        findings::{Findings, Mask},
        sources::on_request::times,
    },
    model::{record::TIMES, seconds::widened},
    report::{csv, folder::Folder},
    run::{identity::SOURCE_FINGERPRINT, plan::Plan, runner::Tally},
    study::{
        manifest::{Host, Machine, Manifest},
        store::{self, Setup},
    },
};

const MANIFEST_VERSION: u32 = 1;

pub fn write_tables(folder: &mut Folder, data: &Dataset) -> Result<()> {
    if !data.cells.is_empty() {
        folder.stream("runs.csv", |file| write_runs(file, data))?;
        folder.stream("timings.csv", |file| write_timings(file, data))?;
        let clocked =
            data.cells.iter().filter(|cell| cell.is_clocked()).map(|cell| cell.algorithm.to_string());
        let labels = Vec::from_iter(clocked.collect::<IndexSet<_>>());
        if !labels.is_empty() {
            folder.clocked("runs.csv", Mask { rows: Some(("algorithm".into(), labels)), ..Mask::default() });
        }
    }
    Ok(())
}

pub fn write_study(folder: &mut Folder, data: &Dataset, findings: &Findings) -> Result<()> {
    folder
        .stream(store::FILE, |file| store::write(file, &Setup::of(&data.spec), data, &findings.compared))?;
    // Under a time limit, the number of failed runs may change.
    if data.records().any(|record| record.clocked) {
        folder.clocked(store::FILE, Mask::default());
    }
    if data.cells.is_empty() {
        Ok(())
    } else {
        folder.stream(store::RUNS, |file| store::write_runs(file, store::in_cells(data)))
    }
}

/// `error`, `basis` and `imported` are columns only if some run failed, has a weak basis, or is imported.
fn write_runs(file: &mut dyn io::Write, data: &Dataset) -> io::Result<()> {
    let counters = data.counters();
    let has_errors = data.records().any(|record| !record.is_ok());
    let has_basis = data.cells.iter().any(|cell| cell.basis > Basis::Original);
    let has_imports = !data.imports.is_empty();
    let mut header = data.run_columns(&counters);
    header.extend(has_errors.then(|| "error".into()).into_iter().chain(has_basis.then(|| "basis".into())));
    header.extend(has_imports.then(|| "imported".into()));

    let mut writer = csv::Writer::new(file);
    writer.row(header.into_iter().map(Value::from))?;
    for (cell, run @ Replicate { record, .. }) in data.runs() {
        // Later lines are a program's stderr, which may differ from one machine to the next.
        let error: Option<Value> =
            has_errors.then(|| record.error.as_ref().and_then(|error| error.lines().next()).into());
        let basis = has_basis.then(|| cell.basis.name().into());
        let imported = has_imports.then(|| cell.is_imported().into());
        cell.identity.iter().chain(&run.numbers()).for_each(|value| writer.cell(value));
        run.outcome(&counters, &Value::Missing).for_each(|value| writer.cell(&value));
        writer.row([error, basis, imported].iter().flatten())?;
    }
    writer.finish()
}

fn write_timings(file: &mut dyn io::Write, data: &Dataset) -> io::Result<()> {
    let mut writer = csv::Writer::new(file);
    let own = TIMES.into_iter().chain(["cut_off", "overrun_seconds", "peak_memory_mb"]).map(String::from);
    writer.row(data.identity_columns().into_iter().chain(own).map(Value::from))?;
    for (cell, run @ Replicate { record, .. }) in data.runs() {
        let [overrun, memory] =
            [record.overrun_seconds, record.peak_memory_mb].map(|own| own.map(widened).into());
        cell.identity.iter().chain(&run.numbers()).chain(&times(record)).for_each(|value| writer.cell(value));
        writer.row(&[record.cut_off.into(), overrun, memory])?;
    }
    writer.finish()
}

/// What the runs of each algorithm depended on: its files, its limits, and the version of a MILP solver.
fn dependencies(plan: &Plan) -> Vec<serde_json::Value> {
    let mut seen = HashSet::new();
    let all = plan.cells.iter().map(|cell| (&plan.algorithm_of(cell).label, cell));
    let distinct = all.filter(|(label, cell)| seen.insert((*label, cell.dependencies.id)));
    distinct
        .map(|(label, cell)| json!({"algorithm": label, "dependencies": *cell.current_dependencies()}))
        .collect()
}

/// The runs that `--keep` has carried over an edit, now or earlier.
fn kept(data: &Dataset) -> Vec<serde_json::Value> {
    let mut counts = BTreeMap::<(&str, &str), usize>::new();
    for (cell, Replicate { record, .. }) in data.runs() {
        if let Some(edits) = &record.kept {
            *counts.entry((&cell.algorithm, edits)).or_default() += 1;
        }
    }
    counts
        .iter()
        .map(|((label, edits), runs)| json!({"algorithm": label, "runs": runs, "although": edits}))
        .collect()
}

/// The model of the processor. Only Linux has this file.
fn processor() -> Option<String> {
    let lines = io::BufReader::new(File::open("/proc/cpuinfo").ok()?).lines();
    let line = lines.map_while(io::Result::ok).find(|line| line.starts_with("model name"))?;
    Some(line.split_once(':')?.1.trim().into())
}

pub fn manifest(plan: &Plan, data: &Dataset, further: &Further, tally: Tally) -> Manifest {
    let inputs = plan.subjects.iter().flat_map(|subject| &subject.loaded.inputs).chain(&plan.spec.inputs);
    let defaults = |infos: &[crate::model::parameters::ParameterInfo]| {
        infos.iter().map(|info| (info.name, info.default.clone())).collect::<BTreeMap<_, _>>()
    };
    let defaults = plan.problem.as_ref().map(|problem| {
        let algorithms: BTreeMap<_, _> = problem
            .algorithms
            .iter()
            .map(|algorithm| (algorithm.name, defaults(&algorithm.parameters)))
            .collect();
        json!({"settings": defaults(&problem.settings), "algorithms": algorithms})
    });
    let description = json!({
        "format": MANIFEST_VERSION,
        "version": env!("CARGO_PKG_VERSION"),
        "source_fingerprint": SOURCE_FINGERPRINT,
        "invocation": plan.spec.invocation,
        "spec": plan.spec.root.to_json(),
        "sense": data.sense,
        "defaults": defaults,
        "algorithms": dependencies(plan),
        "checker": plan.checker.as_ref().map(|checker| checker.program.dependencies(&checker.version())),
        "imports": *data.imports,
        "kept": kept(data),
        "doubts": tally.has_doubts,
        "runs": plan.run_count(),
        "seconds": tally.elapsed.as_secs_f64(),
        "date": humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
    });
    let programs = plan.programs_and_checker().chain(&further.programs);
    let programs: IndexSet<_> = programs.map(|program| program.files_used()).collect();
    let records = data.records().chain(further.runs.iter().map(|run| &*run.record));
    Manifest {
        description: description.as_object().cloned().unwrap_or_default(),
        inputs: inputs.map(|(path, hash)| (path.clone(), hash.clone())).collect(),
        further_inputs: further.inputs.clone(),
        specs: plan.spec.sources.clone(),
        programs: programs.into_iter().collect(),
        hosts: records
            .filter_map(|record| Some((record.host?, record.cores, record.memory_gb)))
            .collect::<IndexSet<_>>()
            .into_iter()
            .map(|(name, cores, memory_gb)| Machine { name: name.to_string(), cores, memory_gb })
            .collect(),
        files: BTreeMap::new(),
        executed: tally.executed,
        reused: tally.reused,
        host: Host {
            name: gethostname::gethostname().to_string_lossy().into(),
            os: std::env::consts::OS.into(),
            arch: std::env::consts::ARCH.into(),
            cpu: processor(),
            jobs: rayon::current_num_threads(),
        },
    }
}
