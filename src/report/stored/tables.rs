//! Reads the CSV files of a folder back: its tables, its verdicts and its robustness study.

use std::fs::File;

use csv::StringRecord;
use indexmap::IndexMap;
use serde::{Deserialize, de::DeserializeOwned};

use super::{Stored, first_release};
use crate::{
    Basis, Result, Table, Value,
    analysis::{
        findings::{CheckOutcome, CheckedRow, Judgement, NumberKind, ShownTable},
        robustness::{Retested, Robustness},
    },
    formats::formula::unguard,
    report::{
        folder::{ROBUSTNESS, VERDICTS},
        index::{self, StoredFigure, StoredTable},
    },
    table::{Estimate, number, typed::ParameterType},
};

impl Stored {
    pub fn tables(&self) -> Result<Vec<ShownTable>> {
        self.index.tables.iter().map(|table| self.table(table)).collect()
    }

    /// The table called `name`, if the folder has one.
    pub fn named_table(&self, name: &str) -> Result<Option<ShownTable>> {
        let listed = self.index.tables.iter().find(|table| table.heading.name == name);
        listed.map(|table| self.table(table)).transpose()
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

    pub fn table(&self, listed: &StoredTable) -> Result<ShownTable> {
        let StoredTable { mut heading, columns, intervals, digits, print } = listed.clone();
        heading.clocked = self.index.clocked.contains_key(&format!("{}.csv", heading.name));
        let table = self.read_table(&heading.name, &columns, &intervals)?;
        Ok(ShownTable { heading, table, digits, print, ..ShownTable::default() })
    }

    /// The numbers behind a figure.
    pub fn numbers(&self, figure: &StoredFigure, columns: &[String], intervals: &[String]) -> Result<Table> {
        self.read_table(figure.numbers.strip_suffix(".csv").unwrap_or(&figure.numbers), columns, intervals)
    }

    /// Reads `NAME.csv`, in which each of `intervals` takes three fields.
    fn read_table(&self, name: &str, columns: &[String], intervals: &[String]) -> Result<Table> {
        let file = format!("{name}.csv");
        let (header, records) = self.records(&file)?;
        let intervals: Vec<bool> = columns.iter().map(|name| intervals.contains(name)).collect();
        let width: usize = intervals.iter().map(|&has_interval| if has_interval { 3 } else { 1 }).sum();
        if !columns.is_empty() && header.len() != width + usize::from(header.get(width) == Some("basis")) {
            return Err(self.damaged(&file, "its columns are not those that index.json lists"));
        }
        let mut table = Table::new(columns);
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
        Ok(table)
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
        let blank = Retested { alone: vec![None; readings.len()], combined: vec![None; combinations] };
        for (Alone { reading }, judgement) in self.judgements(file)? {
            let cells = &mut claims.entry(judgement.id.clone()).or_insert_with(|| blank.clone()).alone;
            let free = (0..cells.len()).find(|&at| cells[at].is_none() && readings[at] == reading);
            let at = free.ok_or_else(|| self.damaged(file, format!("{reading:?} is not a reading")))?;
            cells[at] = Some(judgement);
        }
        if let Some(design) = &study.design {
            if design.named_readings().any(|reading| reading >= readings.len()) {
                return Err(self.damaged(index::FILE, "its design names a reading that it does not list"));
            }
            for (Combined { combination }, judgement) in self.judgements(combinations_file)? {
                let unknown = format!("the study has no combination {combination} for {:?}", judgement.id);
                let cell = claims
                    .get_mut(&judgement.id)
                    .and_then(|claim| claim.combined.get_mut(combination.checked_sub(1)?));
                *cell.ok_or_else(|| self.damaged(combinations_file, unknown))? = Some(judgement);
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

    /// Each row of a robustness study: where it belongs, and its judgement.
    fn judgements<T: DeserializeOwned>(&self, file: &str) -> Result<Vec<(T, Judgement)>> {
        Ok(self.parse(file)?.into_iter().zip(self.parse(file)?).collect())
    }

    fn parse<T: DeserializeOwned>(&self, file: &str) -> Result<Vec<T>> {
        let (header, records) = self.records(file)?;
        records
            .map(|record| record?.deserialize(Some(&header)).map_err(|cause| self.damaged(file, cause)))
            .collect()
    }

    /// The header and the rows of a CSV file.
    pub(super) fn records(
        &self,
        file: &str,
    ) -> Result<(StringRecord, impl Iterator<Item = Result<StringRecord>>)> {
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
pub fn cell(field: &str) -> Value {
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
