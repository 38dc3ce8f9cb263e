//! The tables `verdicts.csv` and `checks.csv`.

use crate::{
    Table, Value,
    analysis::findings::{CheckedRow, ClaimKind, Judgement},
};

/// A row for each claim.
pub fn table(verdicts: &[Judgement]) -> Table {
    let mut table = Table::new([
        "id",
        "claim",
        "published",
        "measured",
        "interval",
        "basis",
        "verdict",
        "reason",
        "source",
        "origin",
        "kind",
        "unnoticed_percent",
    ]);
    for Judgement {
        id,
        claim,
        published,
        measured,
        interval,
        basis,
        verdict,
        reason,
        source,
        origin,
        kind,
        unnoticed_percent,
        ..
    } in verdicts
    {
        let (basis, verdict, kind) = (basis.name(), verdict.name(), kind.map_or("", ClaimKind::name));
        table.push(
            [id, claim, published, measured, interval, basis, verdict, reason, source, origin.name(), kind]
                .map(Value::from)
                .into_iter()
                .chain([percent(*unnoticed_percent)]),
        );
    }
    table
}

/// A row for each row of each check.
pub fn checks(verdicts: &[Judgement]) -> Table {
    let mut table = Table::new([
        "id",
        "check",
        "at",
        "published",
        "measured",
        "low",
        "high",
        "outcome",
        "unnoticed_percent",
    ]);
    for claim in verdicts {
        for CheckedRow { check, at, published, measured, interval, outcome, unnoticed_percent } in &claim.rows
        {
            let names = [&claim.id, check, at].map(|text| Value::from(text.as_str()));
            let (low, high) = interval.unzip();
            let published = published.as_number().map_or(published.clone(), Value::from);
            table.push(names.into_iter().chain([
                published,
                measured.clone(),
                low.into(),
                high.into(),
                outcome.name().into(),
                percent(*unnoticed_percent),
            ]));
        }
    }
    table
}

/// Where no difference would have failed, it is `inf`, which data frames read as a number.
fn percent(percent: Option<f64>) -> Value {
    if percent == Some(f64::INFINITY) { "inf".into() } else { percent.into() }
}
