//! The rows that a claim checked, under headings that say whose each number is.

use indexmap::IndexMap;

use crate::{
    Table, Value,
    analysis::findings::{CheckedRow, Heading, Judgement, NumberKind, ShownTable},
    table::Estimate,
};

const COLUMNS: [&str; 5] = ["check", "at", "value", "target", "outcome"];

/// A table for each pair of kinds. `file` holds all rows.
pub fn tables(claim: &Judgement, file: &str) -> Vec<ShownTable> {
    let mut groups = IndexMap::<_, Vec<&CheckedRow>>::new();
    claim.rows.iter().for_each(|row| groups.entry(row.kinds).or_default().push(row));
    let shown = |([target, value], rows): ([Option<NumberKind>; 2], Vec<&CheckedRow>)| {
        let mut table = Table::new(COLUMNS);
        for row in rows {
            let measured = match row.measured.as_number().zip(row.interval) {
                Some((value, (low, high))) => Estimate { value, low, high }.into(),
                None => row.measured.clone(),
            };
            let [check, at] = [&row.check, &row.at].map(|text| Value::from(text.replace('_', " ")));
            table.push([check, at, measured, row.published.clone(), row.outcome.name().into()]);
        }
        for (at, name) in COLUMNS.iter().enumerate().rev() {
            if table.rows().all(|cells| cells[at].to_string().is_empty()) {
                table.remove_column(name);
            }
        }
        let is_alike = target == value && value.is_some();
        let target = if is_alike { "held against" } else { target.map_or("target", heading) };
        let labels = ["quantity", "row", value.map_or("value", heading), target];
        let labels =
            COLUMNS.into_iter().zip(labels).map(|(name, words)| (name.into(), words.into())).collect();
        let heading = Heading { name: file.trim_end_matches(".csv").into(), labels, ..Heading::default() };
        ShownTable { heading, table, ..ShownTable::default() }
    };
    groups.into_iter().map(shown).collect()
}

fn heading(kind: NumberKind) -> &'static str {
    match kind {
        NumberKind::Printed => "printed",
        NumberKind::Derived => "from printed numbers",
        NumberKind::Ours => "ours",
        NumberKind::Limit => "our limit",
    }
}
