//! The tables `verdicts.csv` and `checks.csv`.

use crate::{
    Table, Value,
    analysis::findings::{CheckedRow, ClaimKind, Judgement, NumberKind},
};

/// A column's name, and its cell in a row.
type Column<Row> = (&'static str, fn(&Row) -> Value);

const VERDICTS: [Column<Judgement>; 14] = [
    ("id", |own| own.id.as_str().into()),
    ("claim", |own| own.claim.as_str().into()),
    ("published", |own| own.published.as_str().into()),
    ("measured", |own| own.measured.as_str().into()),
    ("interval", |own| own.interval.as_str().into()),
    ("basis", |own| own.basis.name().into()),
    ("verdict", |own| own.verdict.name().into()),
    ("reason", |own| own.reason.as_str().into()),
    ("source", |own| own.source.as_str().into()),
    ("origin", |own| own.origin.name().into()),
    ("kind", |own| own.kind.map_or("", ClaimKind::name).into()),
    ("unnoticed_percent", |own| percent(own.unnoticed_percent)),
    ("central", |own| own.central.into()),
    ("test", |own| own.test.as_str().into()),
];

/// The columns after the claim's id.
const CHECKS: [Column<CheckedRow>; 10] = [
    ("check", |row| row.check.as_str().into()),
    ("at", |row| row.at.as_str().into()),
    ("published", |row| row.published.as_number().map_or(row.published.clone(), Value::from)),
    ("measured", |row| row.measured.clone()),
    ("low", |row| row.interval.map(|(low, _)| low).into()),
    ("high", |row| row.interval.map(|(_, high)| high).into()),
    ("outcome", |row| row.outcome.name().into()),
    ("unnoticed_percent", |row| percent(row.unnoticed_percent)),
    ("published_kind", |row| row.kinds[0].map(NumberKind::name).into()),
    ("measured_kind", |row| row.kinds[1].map(NumberKind::name).into()),
];

/// A row for each claim.
pub fn table(verdicts: &[Judgement]) -> Table {
    let mut table = Table::new(VERDICTS.map(|(name, _)| name));
    verdicts.iter().for_each(|claim| table.push(VERDICTS.map(|(_, cell)| cell(claim))));
    table
}

/// A row for each row of each check.
pub fn checks(verdicts: &[Judgement]) -> Table {
    let mut table = Table::new(["id"].into_iter().chain(CHECKS.map(|(name, _)| name)));
    for claim in verdicts {
        for row in &claim.rows {
            table.push([claim.id.as_str().into()].into_iter().chain(CHECKS.map(|(_, cell)| cell(row))));
        }
    }
    table
}

/// Where no difference would have failed, it is `inf`, which data frames read as a number.
fn percent(percent: Option<f64>) -> Value {
    if percent == Some(f64::INFINITY) { "inf".into() } else { percent.into() }
}
