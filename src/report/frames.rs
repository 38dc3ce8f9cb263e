//! A study as data frames: a line of JSON that names the columns of text, and then plain CSV.

use std::{fmt::Write as _, io::Write};

use serde_json::{Value as Json, json};

use super::stored::Stored;
use crate::{
    Error, Result, Sense, Table, Value,
    analysis::sources::on_request::{Gaps, times},
    model::record::{Record, TIMES},
    study::{Replicate, Study, StudyCell, store},
    suggest,
};

/// Its title, conclusions, tables and figures.
pub fn contents(stored: &Stored) -> Json {
    let index = &stored.index;
    let figures =
        index.figures.iter().map(|own| json!({"name": own.name, "title": own.title, "caption": own.caption}));
    json!({
        "title": index.title,
        "conclusions": index.conclusions,
        "tables": Vec::from_iter(index.tables.iter().map(|table| &table.heading.name)),
        "figures": Vec::from_iter(figures),
        "files": index.files,
    })
}

pub fn write(stored: &Stored, name: &str, output: &mut dyn Write) -> Result<()> {
    let with_runs = |keep: fn(Record) -> Record| {
        let record = stored.study(Some(keep))?;
        match record.study.runs().next().is_none() && record.tallies.iter().any(|tally| tally.runs > 0) {
            true => Err(stored.damaged(store::RUNS, "the folder has not kept its runs")),
            false => Ok(record.study),
        }
    };
    let written = match name {
        "runs" => runs(&with_runs(Record::without_bulk)?, output),
        "curves" => curves(&with_runs(|record| record)?, output),
        "solutions" => solutions(&with_runs(|record| record)?, output),
        "verdicts" => table(&super::verdicts::table(&stored.verdicts()?), output),
        _ => {
            let names = stored.index.tables.iter().map(|table| &table.heading.name);
            let shown = stored.named_table(name)?.ok_or_else(|| suggest::unknown("table", name, names))?;
            table(&shown.table, output)
        }
    };
    written.map_err(|cause| Error::failure(format!("cannot write to stdout: {cause}")))
}

/// A failed cell is empty.
fn frame(
    columns: &[String],
    texts: &[&str],
    rows: &mut dyn Iterator<Item = Vec<Value>>,
    output: &mut dyn Write,
) -> csv::Result<()> {
    writeln!(output, "{}", json!({"text": texts}))?;
    let (mut writer, mut field) = (csv::Writer::from_writer(output), String::new());
    writer.write_record(columns)?;
    for row in rows {
        for cell in row {
            field.clear();
            // Writing to a string cannot fail.
            let _ = match cell {
                Value::Failed => Ok(()),
                Value::Number(number) if number as i64 as f64 == number => write!(field, "{}", number as i64),
                other => write!(field, "{other}"),
            };
            writer.write_field(&field)?;
        }
        writer.write_record(None::<&[u8]>)?;
    }
    Ok(writer.flush()?)
}

/// An estimate takes three columns, as in the table's file.
fn table(table: &Table, output: &mut dyn Write) -> csv::Result<()> {
    let (mut columns, mut texts, intervals) = (Vec::new(), Vec::new(), super::csv::interval_columns(table));
    for (at, name) in table.columns.iter().enumerate() {
        columns.push(name.clone());
        if intervals[at] {
            columns.extend([format!("{name}_low"), format!("{name}_high")]);
        }
        let is_text =
            |cell: &Value| cell.as_text().is_some_and(|text| !["inf", "true", "false"].contains(&text));
        texts.extend(table.rows().any(|cells| is_text(&cells[at])).then_some(name.as_str()));
    }
    let has_basis = super::csv::needs_basis_column(table);
    columns.extend(has_basis.then(|| "basis".into()));
    let mut rows = table.rows.iter().map(|row| {
        let cells = row.cells.iter().zip(&intervals).flat_map(|(cell, &has_ends)| {
            let ends = cell.as_estimate().map(|own| [own.low, own.high].map(Value::from)).unwrap_or_default();
            [cell.clone()].into_iter().chain(ends.into_iter().filter(move |_| has_ends))
        });
        cells.chain(has_basis.then(|| row.basis.name().into())).collect()
    });
    frame(&columns, &texts, &mut rows, output)
}

/// The further cells of each row that a run gives.
type Rows<'a> = &'a dyn Fn(&StudyCell, &Replicate) -> Vec<Vec<Value>>;

/// Rows that start with the columns that name a run. `own` has the further columns, of which `texts` hold text.
fn of_runs(
    study: &Study,
    own: &[String],
    texts: &[&str],
    rows: Rows,
    output: &mut dyn Write,
) -> csv::Result<()> {
    let columns = [&study.identity_columns(), own].concat();
    let is_text = |at: usize| study.cells.iter().any(|cell| cell.identity[at].as_text().is_some());
    let named = (0..study.columns.len()).filter(|&at| is_text(at)).map(|at| study.columns[at].as_str());
    let texts = Vec::from_iter(named.chain(texts.iter().copied()));
    let mut all = study.runs().flat_map(|(cell, run)| {
        rows(cell, run).into_iter().map(move |row| cell.run_identity(run).chain(row).collect())
    });
    frame(&columns, &texts, &mut all, output)
}

fn runs(study: &Study, output: &mut dyn Write) -> csv::Result<()> {
    let (counters, gaps, named) = (study.counters(), Gaps::of(study), study.identity_columns().len());
    let mut own = study.run_columns(&counters).split_off(named);
    for name in ["gap"].into_iter().chain(TIMES).chain(["cut_off", "basis"]) {
        own.iter_mut().filter(|own| *own == name).for_each(|own| own.insert_str(0, "own_"));
        own.push(name.into());
    }
    let row = |cell: &StudyCell, run: &Replicate| {
        let mut cells = cell.row(run, &counters, &Value::Missing).split_off(named);
        cells.push(gaps.on(cell.instance, run.record.objective).into());
        cells.extend(times(&run.record));
        cells.extend([run.record.cut_off.into(), cell.basis.name().into()]);
        vec![cells]
    };
    of_runs(study, &own, &[], &row, output)
}

/// A row for each better solution that was recorded. Its work or its time may be unknown.
fn curves(study: &Study, output: &mut dyn Write) -> csv::Result<()> {
    let gaps = Gaps::of(study);
    let rows = |cell: &StudyCell, Replicate { record, .. }: &Replicate| {
        let work_of = |best: f64| record.curve.iter().find(|&&(_, own)| own == best).map(|&(work, _)| work);
        let mut found =
            Vec::from_iter(record.curve.iter().copied().chain(record.solutions()).map(|(_, best)| best));
        found.sort_by(f64::total_cmp);
        if study.sense != Some(Sense::Maximise) {
            found.reverse();
        }
        found.dedup();
        let row =
            |best: f64| [work_of(best), record.time_of(best), Some(best), gaps.on(cell.instance, Some(best))];
        Vec::from_iter(found.into_iter().map(|best| row(best).map(Value::from).into()))
    };
    of_runs(study, &["work", "seconds", "best", "gap"].map(String::from), &[], &rows, output)
}

/// Each solution is JSON.
fn solutions(study: &Study, output: &mut dyn Write) -> csv::Result<()> {
    let row = |_: &StudyCell, Replicate { record, .. }: &Replicate| {
        Vec::from_iter(record.solution().map(|own| vec![record.objective.into(), own.to_string().into()]))
    };
    of_runs(study, &["objective", "solution"].map(String::from), &["solution"], &row, output)
}
