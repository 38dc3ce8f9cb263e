//! How the evidence names a row of a check.

use crate::{
    Result, Table,
    spec::{Spec, claims::Check},
};

#[derive(Default)]
pub struct RowLabel {
    /// For `checks.csv`, as "instance = eil51, p = 0.1".
    pub key: String,
    /// For a sentence, as " (eil51, p = 0.1)". It is empty if no column names the row.
    pub place: String,
}

impl RowLabel {
    /// From the cells that `rows` have in common in these columns.
    pub fn of(spec: &Spec, table: &Table, columns: &[usize], rows: &[usize]) -> Self {
        let (mut keys, mut words) = (Vec::new(), Vec::new());
        for &column in columns {
            let (name, cell) = (&table.columns[column], &table.rows[rows[0]].cells[column]);
            if cell.is_missing() || rows.iter().any(|&row| table.rows[row].cells[column] != *cell) {
                continue;
            }
            keys.push(format!("{name} = {cell}"));
            words.push(match cell.as_text() {
                Some(text) if text.starts_with(char::is_alphabetic) => label_of(spec, text).into(),
                _ => format!("{} = {cell}", in_words(spec, name)),
            });
        }
        let words = words.join(", ");
        Self { key: keys.join(", "), place: if words.is_empty() { words } else { format!(" ({words})") } }
    }
}

/// The check's `at`, or else those columns that name a row and differ between the rows.
pub fn naming_columns(check: &Check, table: &Table) -> Result<Vec<usize>> {
    if !check.at.is_empty() {
        return table.positions(&check.at);
    }
    let is_key = |name: &String| table.history.keys.contains(name) || name == "replicate";
    let differs = |column: usize| table.rows().any(|cells| cells[column] != table.rows[0].cells[column]);
    Ok((0..table.columns.len()).filter(|&at| is_key(&table.columns[at]) && differs(at)).collect())
}

/// The spec's label for a name, or else the name.
pub fn label_of<'a>(spec: &'a Spec, name: &'a str) -> &'a str {
    spec.labels.get(name).map_or(name, String::as_str)
}

/// A column's label, or else its name as words. An expression stays as it is.
pub fn in_words(spec: &Spec, name: &str) -> String {
    let is_name = name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    spec.labels.get(name).cloned().unwrap_or(if is_name { name.replace('_', " ") } else { name.into() })
}
