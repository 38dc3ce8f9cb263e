//! A solution as a CSV file, in the instance's own ids.

use std::{fs, path::Path};

use serde_json::Value as Json;

use crate::{Error, Result, Table, Value, model::erased::Instance, report::csv};

pub fn save(instance: &dyn Instance, solution: &Json, path: &Path) -> Result<()> {
    let table = instance.solution_table(solution)?.unwrap_or_else(|| flattened(solution));
    let write = || {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut file = fs::File::create(path)?;
        let mut writer = csv::Writer::new(&mut file);
        writer.row(table.columns().iter().map(|name| Value::from(name.as_str())))?;
        table.rows().try_for_each(|cells| writer.row(cells))?;
        writer.finish()
    };
    write().map_err(|cause| Error::io("write", path, cause))
}

/// A row for each id in `solution`. One list gives the columns `position` and `node`; anything deeper gives
/// a column for each level.
fn flattened(solution: &Json) -> Table {
    let only_field =
        solution.as_object().filter(|fields| fields.len() == 1).and_then(|fields| fields.values().next());
    let mut rows = Vec::new();
    walk(only_field.unwrap_or(solution), &mut Vec::new(), &mut rows);
    let depth = rows.iter().map(|(path, _)| path.len()).max().unwrap_or(1);
    let level = |level| if depth == 1 { "position".into() } else { format!("level_{level}") };
    let mut table = Table::new((1..=depth).map(level).chain(["node".into()]));
    for (mut path, id) in rows {
        path.resize(depth, Value::Missing);
        table.push(path.into_iter().chain([id]));
    }
    table
}

fn walk(json: &Json, path: &mut Vec<Value>, rows: &mut Vec<(Vec<Value>, Value)>) {
    let children: Vec<(Value, &Json)> = match json {
        Json::Array(items) => (1_usize..).map(Value::from).zip(items).collect(),
        Json::Object(fields) => fields.iter().map(|(key, field)| (key.as_str().into(), field)).collect(),
        id => return rows.push((path.clone(), serde_json::from_value(id.clone()).unwrap_or_default())),
    };
    for (step, child) in children {
        path.push(step);
        walk(child, path, rows);
        path.pop();
    }
}
