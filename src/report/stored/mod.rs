//! The one reader of folders of results. It needs nothing but their files.
//!
//! What a release did not store, its adapter works out. A folder of 0.1.0 goes through both adapters.

mod first_release;
mod second_release;

use std::{
    fs::{self, File},
    io::BufReader,
    path::{Path, PathBuf},
};

use csv::StringRecord;
use indexmap::IndexMap;
use serde::{Deserialize, de::DeserializeOwned};

use super::{
    folder::{ROBUSTNESS, VERDICTS},
    index::{self, Index, StoredFigure, StoredTable},
};
use crate::{
    Basis, Error, Result, Table, Value,
    analysis::{
        findings::{Caveat, CheckOutcome, CheckedRow, Figure, Heading, Judgement, NumberKind, ShownTable},
        robustness::{Retested, Robustness},
    },
    formats::formula::unguard,
    model::record::Record,
    study::{
        Replicate,
        manifest::{self, Manifest},
        store::{self, StoredStudy},
    },
    table::{Estimate, number, typed::ParameterType},
    text::natural_key,
};

/// A comparison lies three folders below the output folder; this leaves room for nested ones.
const MAX_DEPTH: usize = 6;

/// One spec's folder of results.
pub struct Stored {
    pub path: PathBuf,
    /// Its path in messages.
    pub shown: PathBuf,
    /// The folders that lead to it from where the search began.
    pub steps: Vec<String>,
    pub index: Index,
}

/// Every folder of results in and below `root`, in natural order. It is an error if there is none.
pub fn find(root: &Path) -> Result<Vec<Stored>> {
    let mut found = Vec::new();
    search(root, &[], &mut found)?;
    if found.is_empty() {
        return Err(
            Error::input("holds no results: make some with `repro run` or `repro all`").at(root.display())
        );
    }
    Ok(found)
}

fn search(path: &Path, steps: &[String], found: &mut Vec<Stored>) -> Result<()> {
    let entries = fs::read_dir(path)
        .and_then(Iterator::collect::<Result<Vec<_>, _>>)
        .map_err(|cause| unreadable(path, cause))?;
    found.extend(Stored::open(path)?.map(|stored| Stored { steps: steps.into(), ..stored }));
    let folders = entries.iter().filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
    let mut folders: Vec<_> =
        folders.map(|entry| (entry.file_name().to_string_lossy().into_owned(), entry.path())).collect();
    folders.retain(|(name, _)| !name.starts_with('.') && steps.len() < MAX_DEPTH);
    folders.sort_by_cached_key(|(name, _)| (natural_key(name), name.clone()));
    folders.into_iter().try_for_each(|(name, path)| search(&path, &[steps, &[name]].concat(), found))
}

fn unreadable(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::input(format!("cannot be read: {cause}")).at(path.display())
}

impl Stored {
    /// `None` if the folder holds no results.
    pub fn open(path: &Path) -> Result<Option<Self>> {
        Ok(Index::read(path)?.map(|index| Self {
            path: path.into(),
            shown: path.into(),
            steps: Vec::new(),
            index,
        }))
    }

    /// Whether a release after 0.2.0 wrote it.
    pub fn has_study(&self) -> bool {
        self.index.files.iter().any(|file| file == store::FILE)
    }

    /// `None` if the folder has none, as in a repository, or only one that is left from an earlier study.
    pub fn manifest(&self) -> Result<Option<Manifest>> {
        if !self.path.join(manifest::FILE).exists() {
            return Ok(None);
        }
        let manifest: Manifest = serde_json::from_slice(&self.bytes(manifest::FILE)?)
            .map_err(|cause| self.damaged(manifest::FILE, cause))?;
        Ok((!self.has_study() || manifest.vouches_for(&self.path, store::FILE)).then_some(manifest))
    }

    /// With `runs`, the cells get their runs if the folder has kept them. Each passes through that function.
    pub fn study(&self, runs: Option<fn(Record) -> Record>) -> Result<StoredStudy> {
        if !self.has_study() {
            return second_release::study(self);
        }
        let mut stored =
            store::read(&self.bytes(store::FILE)?).map_err(|cause| self.damaged(store::FILE, cause))?;
        if let Some(keep) = runs
            && self.manifest_of_runs()?.is_some_and(|manifest| manifest.files.contains_key(store::RUNS))
        {
            let cells = &mut stored.study.cells;
            self.read_runs(store::RUNS, keep, |cell, run| {
                cells.get_mut(cell?).map(|cell| cell.runs.push(run))
            })?;
        }
        Ok(stored)
    }

    /// The manifest, if the folder has kept it and the study's runs. It is an error if any runs have changed since.
    pub fn manifest_of_runs(&self) -> Result<Option<Manifest>> {
        let Some(manifest) = self.manifest()?.filter(|_| self.has_study()) else { return Ok(None) };
        for name in
            [store::RUNS, store::FURTHER_RUNS].into_iter().filter(|name| self.has_kept(&manifest, name))
        {
            self.check_hash(&manifest, name)?;
        }
        let has_runs = self.has_kept(&manifest, store::RUNS) || !manifest.files.contains_key(store::RUNS);
        Ok(has_runs.then_some(manifest))
    }

    /// Whether the file was written with `manifest`, and is still there.
    pub fn has_kept(&self, manifest: &Manifest, name: &str) -> bool {
        manifest.files.contains_key(name) && self.path.join(name).exists()
    }

    pub fn check_hash(&self, manifest: &Manifest, name: &str) -> Result<()> {
        let damaged =
            || self.damaged(name, format!("it does not have the hash that {} lists", manifest::FILE));
        if manifest.vouches_for(&self.path, name) { Ok(()) } else { Err(damaged()) }
    }

    pub fn further_runs(&self) -> Result<Vec<Replicate>> {
        let mut runs = Vec::new();
        let add = |cell: Option<usize>, run| cell.is_none().then(|| runs.push(run));
        self.read_runs(store::FURTHER_RUNS, |record| record, add).map(|()| runs)
    }

    fn read_runs(
        &self,
        name: &str,
        keep: fn(Record) -> Record,
        add: impl FnMut(Option<usize>, Replicate) -> Option<()>,
    ) -> Result<()> {
        let read = File::open(self.path.join(name))
            .and_then(|file| store::read_runs(BufReader::new(file), keep, add));
        read.map_err(|cause| self.damaged(name, cause))
    }

    /// The caveats with their subjects, which are among the labels of `study`.
    pub fn caveats(&self, study: &StoredStudy) -> Vec<Caveat> {
        let mut caveats = self.index.caveats.clone();
        for caveat in caveats.iter_mut().filter(|caveat| caveat.subjects.is_empty()) {
            caveat.subjects = second_release::subjects(&caveat.subject, &study.study);
        }
        caveats
    }

    /// `None` if the folder does not tell how the figure was drawn.
    pub fn figure(&self, listed: &StoredFigure, study: &StoredStudy) -> Result<Option<Figure>> {
        match &listed.recipe {
            Some(recipe) => self.drawn(listed, recipe).map(Some),
            None => first_release::figure(self, listed, study),
        }
    }

    /// The table called `name`, if the folder has one.
    pub fn named_table(&self, name: &str) -> Result<Option<ShownTable>> {
        self.index
            .tables
            .iter()
            .find(|table| table.heading.name == name)
            .map(|table| self.table(table))
            .transpose()
    }

    /// Such as `smclp/table5`.
    pub fn name(&self) -> String {
        if self.steps.is_empty() { self.index.invocation.spec.clone() } else { self.steps.join("/") }
    }

    pub fn shown(&self, file: &str) -> String {
        self.shown.join(file).display().to_string()
    }

    pub fn bytes(&self, file: &str) -> Result<Vec<u8>> {
        fs::read(self.path.join(file)).map_err(|cause| self.damaged(file, cause))
    }

    pub fn damaged(&self, file: &str, cause: impl std::fmt::Display) -> Error {
        let advice = format!("{cause}; `{}` writes it again", self.index.invocation.command_line());
        unreadable(&self.shown.join(file), advice)
    }

    pub fn verdicts(&self) -> Result<Vec<Judgement>> {
        self.parse(VERDICTS)
    }

    /// The rows of `checks.csv`, whatever it is called in this folder, by the id of their claim.
    pub fn checks(&self, file: &str) -> Result<IndexMap<String, Vec<CheckedRow>>> {
        #[derive(Deserialize)]
        struct Line {
            id: String,
            check: String,
            at: String,
            published: String,
            measured: String,
            low: Option<f64>,
            high: Option<f64>,
            outcome: CheckOutcome,
            published_kind: Option<NumberKind>,
            measured_kind: Option<NumberKind>,
        }
        let mut claims = IndexMap::<_, Vec<_>>::new();
        for line in self.parse::<Line>(file)? {
            claims.entry(line.id).or_default().push(CheckedRow {
                check: line.check,
                at: line.at,
                published: cell(&line.published),
                measured: cell(&line.measured),
                kinds: [line.published_kind, line.measured_kind],
                interval: line.low.zip(line.high),
                outcome: line.outcome,
                unnoticed_percent: None,
            });
        }
        Ok(claims)
    }

    pub fn table(&self, stored: &StoredTable) -> Result<ShownTable> {
        let file = format!("{}.csv", stored.heading.name);
        let (header, records) = self.records(&file)?;
        let intervals: Vec<bool> =
            stored.columns.iter().map(|name| stored.intervals.contains(name)).collect();
        let width: usize = intervals.iter().map(|&has_interval| if has_interval { 3 } else { 1 }).sum();
        if !stored.columns.is_empty()
            && header.len() != width + usize::from(header.get(width) == Some("basis"))
        {
            return Err(self.damaged(&file, "its columns are not those that index.json lists"));
        }
        let mut table = Table::new(&stored.columns);
        for record in records {
            let record = record?;
            let mut fields = record.iter();
            let mut next = || cell(fields.next().unwrap_or(""));
            let mut read = |has_interval: &bool| match next() {
                value if *has_interval => estimate(value, next(), next()),
                value => value,
            };
            let cells: Vec<Value> = intervals.iter().map(&mut read).collect();
            let basis = record.get(width).map_or(Ok(Basis::Original), |name| Basis::from_value(&name.into()));
            table.push_on(basis.map_err(|cause| self.damaged(&file, cause))?, cells);
        }
        Ok(ShownTable {
            heading: Heading { clocked: self.index.clocked.contains_key(&file), ..stored.heading.clone() },
            table,
            digits: stored.digits.clone(),
            print: stored.print,
            ..ShownTable::default()
        })
    }

    pub fn robustness(&self) -> Result<Option<Robustness>> {
        #[derive(Deserialize)]
        struct Alone {
            reading: String,
        }
        #[derive(Deserialize)]
        struct Combined {
            combination: usize,
        }
        let Some(study) = &self.index.robustness else { return Ok(None) };
        let readings = &study.readings;
        let [file, _, combinations_file] = ROBUSTNESS;
        let combinations = study.design.as_ref().map_or(0, |design| design.combinations.len());
        let mut claims: IndexMap<String, Retested> = IndexMap::new();
        for (Alone { reading }, judgement) in
            self.parse(file)?.into_iter().zip(self.parse::<Judgement>(file)?)
        {
            let claim = claims.entry(judgement.id.clone()).or_insert_with(|| Retested {
                alone: vec![None; readings.len()],
                combined: vec![None; combinations],
            });
            let free =
                claim.alone.iter_mut().zip(readings).find(|(cell, name)| cell.is_none() && **name == reading);
            *free.ok_or_else(|| self.damaged(file, format!("{reading:?} is not a reading")))?.0 =
                Some(judgement);
        }
        if let Some(design) = &study.design {
            if design.named_readings().any(|reading| reading >= readings.len()) {
                return Err(self.damaged(index::FILE, "its design names a reading that it does not list"));
            }
            let file = combinations_file;
            for (Combined { combination }, judgement) in
                self.parse(file)?.into_iter().zip(self.parse::<Judgement>(file)?)
            {
                let unknown = format!("the study has no combination {combination} for {:?}", judgement.id);
                let cell = claims
                    .get_mut(&judgement.id)
                    .and_then(|claim| claim.combined.get_mut(combination.checked_sub(1)?));
                *cell.ok_or_else(|| self.damaged(file, unknown))? = Some(judgement);
            }
        }
        // Only `verdicts.csv` says whose claim each is.
        for written in self.verdicts()? {
            let claim = claims.get_mut(&written.id).into_iter();
            let cells = claim.flat_map(|claim| claim.alone.iter_mut().chain(&mut claim.combined));
            cells.flatten().for_each(|judgement| judgement.origin = written.origin);
        }
        Ok(Some(Robustness {
            readings: readings.clone(),
            seeds: study.seeds.clone().unwrap_or_else(|| first_release::seeds(readings)),
            fewer_replicates: study.fewer_replicates.clone(),
            design: study.design.clone(),
            claims: claims.into_values().collect(),
        }))
    }

    fn parse<T: DeserializeOwned>(&self, file: &str) -> Result<Vec<T>> {
        let (header, records) = self.records(file)?;
        records
            .map(|record| record?.deserialize(Some(&header)).map_err(|cause| self.damaged(file, cause)))
            .collect()
    }

    /// The header and the rows of a CSV file.
    fn records(&self, file: &str) -> Result<(StringRecord, impl Iterator<Item = Result<StringRecord>>)> {
        let opened = File::open(self.path.join(file)).map_err(|cause| self.damaged(file, cause))?;
        let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(opened);
        let mut records = reader.into_records().map(move |record| match record {
            Ok(record) => Ok(record.iter().map(unguard).collect()),
            Err(cause) => Err(self.damaged(file, cause)),
        });
        Ok((records.next().unwrap_or_else(|| Err(self.damaged(file, "it is empty")))?, records))
    }
}

/// The cell of a row in the column `name`, which is empty if the table has no such column.
pub fn field<'a>(table: &Table, cells: &'a [Value], name: &str) -> &'a Value {
    table.find(name).map_or(&Value::Missing, |column| &cells[column])
}

/// A field is a number only if a number would be written that way, so a label such as `007` stays text.
fn cell(field: &str) -> Value {
    match (field, field.parse::<f64>()) {
        ("", _) => Value::Missing,
        ("failed", _) => Value::Failed,
        (_, Ok(number)) if number.is_finite() && number::full(number) == field => number.into(),
        _ => field.into(),
    }
}

fn estimate(value: Value, low: Value, high: Value) -> Value {
    let (low, high) =
        (low.as_number().unwrap_or(f64::NEG_INFINITY), high.as_number().unwrap_or(f64::INFINITY));
    value.as_number().map_or(value, |value| Estimate { value, low, high }.into())
}
