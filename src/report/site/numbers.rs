//! The rows that a claim checked, under headings that say whose each number is.

use indexmap::IndexMap;

use crate::{
    Table, Value,
    analysis::findings::{CheckedRow, Heading, Judgement, NumberKind, ShownTable},
    table::Estimate,
};

/// A table for each pair of kinds. `file` holds all rows.
pub fn tables(claim: &Judgement, file: &str) -> Vec<ShownTable> {
    let mut groups = IndexMap::<_, Vec<&CheckedRow>>::new();
    claim.rows.iter().for_each(|row| groups.entry(row.kinds).or_default().push(row));
    let shown = |([target, value], rows): ([Option<NumberKind>; 2], Vec<&CheckedRow>)| {
        let mut table = Table::new(["check", "at", "value", "target", "outcome"]);
        for row in rows {
            let measured = match row.measured.as_number().zip(row.interval) {
                Some((value, (low, high))) => Estimate { value, low, high }.into(),
                None => row.measured.clone(),
            };
            let [check, at] = [&row.check, &row.at].map(|text| Value::from(text.replace('_', " ")));
            table.push([check, at, measured, row.published.clone(), row.outcome.name().into()]);
        }
        let is_used = |&column: &usize| table.rows().any(|cells| !cells[column].to_string().is_empty());
        let used: Vec<usize> = (0..table.columns.len()).filter(is_used).collect();
        let mut narrow = Table::new(table.names(&used));
        table.rows.iter().for_each(|row| narrow.push(row.pick(&used)));
        let labels = [
            ("check", "quantity"),
            ("at", "row"),
            ("value", value.map_or("value", heading)),
            (
                "target",
                if target == value && value.is_some() {
                    "held against"
                } else {
                    target.map_or("target", heading)
                },
            ),
        ];
        let labels = labels.into_iter().map(|(column, words)| (column.into(), words.into())).collect();
        let heading = Heading { name: file.trim_end_matches(".csv").into(), labels, ..Heading::default() };
        ShownTable { heading, table: narrow, ..ShownTable::default() }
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
