//! A study as data frames: a line of JSON that names the columns of text, and then plain CSV.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::{
    csv::{self, Writer},
    stored::Stored,
};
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

fn frame<'a>(texts: &[&str], output: &'a mut dyn Write) -> io::Result<Writer<'a>> {
    writeln!(output, "{}", json!({"text": texts}))?;
    Ok(Writer::for_a_program(output))
}

fn table(table: &Table, output: &mut dyn Write) -> io::Result<()> {
    let is_text = |cell: &Value| cell.as_text().is_some_and(|text| !["inf", "true", "false"].contains(&text));
    let texts = (0..table.columns.len()).filter(|&at| table.rows().any(|cells| is_text(&cells[at])));
    csv::write(table, frame(&Vec::from_iter(texts.map(|at| &*table.columns[at])), output)?)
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
) -> io::Result<()> {
    let columns = [&study.identity_columns(), own].concat();
    let is_text = |at: usize| study.cells.iter().any(|cell| cell.identity[at].as_text().is_some());
    let named = (0..study.columns.len()).filter(|&at| is_text(at)).map(|at| study.columns[at].as_str());
    let texts = Vec::from_iter(named.chain(texts.iter().copied()));
    let mut writer = frame(&texts, output)?;
    writer.row(columns.into_iter().map(Value::from))?;
    for (cell, run) in study.runs() {
        rows(cell, run).into_iter().try_for_each(|row| writer.row(cell.run_identity(run).chain(row)))?;
    }
    writer.finish()
}

fn runs(study: &Study, output: &mut dyn Write) -> io::Result<()> {
    let (counters, gaps, named) = (study.counters(), Gaps::of(study), study.identity_columns().len());
    let mut own = study.run_columns(&counters).split_off(named);
    for name in ["gap"].into_iter().chain(TIMES).chain(["cut_off", "basis"]) {
        own.iter_mut().filter(|own| *own == name).for_each(|own| own.insert_str(0, "own_"));
        own.push(name.into());
    }
    let row = |cell: &StudyCell, run: &Replicate| {
        let mut cells = Vec::from_iter(run.outcome(&counters, &Value::Missing));
        cells.push(gaps.on(cell.instance, run.record.objective).into());
        cells.extend(times(&run.record));
        cells.extend([run.record.cut_off.into(), cell.basis.name().into()]);
        vec![cells]
    };
    of_runs(study, &own, &[], &row, output)
}

/// A row for each better solution that was recorded. Its work or its time may be unknown.
fn curves(study: &Study, output: &mut dyn Write) -> io::Result<()> {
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
fn solutions(study: &Study, output: &mut dyn Write) -> io::Result<()> {
    let row = |_: &StudyCell, Replicate { record, .. }: &Replicate| {
        Vec::from_iter(record.solution().map(|own| vec![record.objective.into(), own.to_string().into()]))
    };
    of_runs(study, &["objective", "solution"].map(String::from), &["solution"], &row, output)
}
