//! The tables `verdicts.csv` and `checks.csv`.

use crate::{
    Table, Value,
    analysis::findings::{CheckedRow, ClaimKind, Judgement, NumberKind},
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
        "central",
        "test",
    ]);
    for own in verdicts {
        let Judgement { id, claim, published, measured, interval, reason, source, .. } = own;
        let (basis, verdict, kind) =
            (own.basis.name(), own.verdict.name(), own.kind.map_or("", ClaimKind::name));
        let texts = [
            id,
            claim,
            published,
            measured,
            interval,
            basis,
            verdict,
            reason,
            source,
            own.origin.name(),
            kind,
        ];
        let rest = [percent(own.unnoticed_percent), own.central.into(), own.test.as_str().into()];
        table.push(texts.map(Value::from).into_iter().chain(rest));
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
        "published_kind",
        "measured_kind",
    ]);
    for claim in verdicts {
        for CheckedRow { check, at, published, measured, kinds, interval, outcome, unnoticed_percent } in
            &claim.rows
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
                kinds[0].map(NumberKind::name).into(),
                kinds[1].map(NumberKind::name).into(),
            ]));
        }
    }
    table
}

/// Where no difference would have failed, it is `inf`, which data frames read as a number.
fn percent(percent: Option<f64>) -> Value {
    if percent == Some(f64::INFINITY) { "inf".into() } else { percent.into() }
}
