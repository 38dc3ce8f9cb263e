//! The key `known`: a table of the best known objectives.

use std::collections::HashMap;

use super::{
    node::{Node, Placed},
    outputs::read_file,
};
use crate::{
    Error, Known, Result, Source,
    formats::{
        columns::{self, Column},
        printed::PrintedTable,
    },
    text::excerpt,
};

/// The best known objective, by the label of an instance.
pub type KnownValues = Placed<HashMap<String, Known>>;

const COLUMNS: [Column; 3] = [
    Column::required("instance", &["name", "problem"]).id(),
    Column::required("value", &["known", "best_known", "best", "bks", "optimum", "objective"]),
    Column::optional("optimal", &[]),
];

pub fn read(node: &Node, sources: &mut Vec<Source>) -> Result<KnownValues> {
    let text = read_file(node, sources)?;
    let table = PrintedTable::read(&text)?;
    let names = Vec::from_iter(table.columns.iter().map(|column| column.name.to_lowercase()));
    let mut faults = Vec::new();
    let found = columns::locate(&names, &COLUMNS, &mut faults);
    if !faults.is_empty() {
        let (faults, header) = (faults.join("; "), excerpt(&names.join(", ")));
        let message = format!("{faults}; the header has `{header}`, and needs `instance, value`");
        return Err(Error::input(message).at(text.name()));
    }
    let (instance, value, optimal) = (found[0].1, found[1].1, found.get(2));
    let mut values = HashMap::new();
    for row in 0..table.row_count() {
        let Some(objective) = table.number(row, value)? else { continue };
        let label = table.columns[instance].text(row);
        let proven = match optimal.map(|&(_, at)| (at, table.columns[at].text(row))) {
            None | Some((_, "")) => false,
            Some((at, text)) => columns::flag(text).ok_or_else(|| {
                table.error(row, at, "write true where the value is proven, and otherwise false")
            })?,
        };
        let earlier = values.insert(label.to_string(), Known { objective, proven });
        if earlier.is_some_and(|earlier| earlier.objective != objective) {
            return Err(table.error(row, instance, format!("`{label}` has another value in an earlier row")));
        }
    }
    Ok(node.placed(values))
}
