//! From a claim's checks to its verdict.

mod comparison;
mod ordering;

use super::{
    catalog::Catalog,
    findings::{ClaimKind, ClaimOrigin, Judgement, Verdict},
};
use crate::{
    Basis, Result, Table, Value,
    spec::claims::{Claim, Test},
};

/// How one row, pair or check came out. The worst decides.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Passes,
    Undecided,
    Fails,
}

/// What one check contributes to each column of the verdict.
struct Finding {
    outcome: Standing,
    published: String,
    measured: String,
    interval: String,
    reason: String,
}

impl Finding {
    fn undecided(reason: String) -> Self {
        Self {
            outcome: Standing::Undecided,
            published: String::new(),
            measured: String::new(),
            interval: String::new(),
            reason,
        }
    }
}

pub fn judge(claim: &Claim, catalog: &Catalog) -> Result<Judgement> {
    let tables =
        claim.checks.iter().map(|check| catalog.query(&check.value.query)).collect::<Result<Vec<_>>>()?;
    let basis = tables.iter().map(|table| table.basis()).fold(claim.basis, Basis::max);

    // Holm's correction spans the whole claim, so every pair is tested before any is judged.
    let mut pairs = Vec::new();
    for (check, table) in claim.checks.iter().zip(&tables) {
        pairs.push(match &check.value.test {
            Test::Ordered(order) => {
                check.with(|check| ordering::test(check, order, table, catalog.data.sense))?
            }
            _ => Vec::new(),
        });
    }
    ordering::correct(pairs.iter_mut().flatten());

    let mut findings = Vec::new();
    for ((check, table), pairs) in claim.checks.iter().zip(&tables).zip(&pairs) {
        findings.push(match &check.value.test {
            _ if table.rows.is_empty() => {
                Finding::undecided(format!("{}: there are no rows to check", check.value.name))
            }
            Test::Ordered(order) => ordering::judge(order, pairs),
            Test::Matches { published, within } => {
                check.with(|check| comparison::matches(check, table, published, *within))?
            }
            Test::Limited { limits, published } => {
                check.with(|check| comparison::limited(check, table, limits, published.as_ref()))?
            }
        });
    }

    let column = |text: fn(&Finding) -> &str| {
        let texts: Vec<&str> = findings.iter().map(text).collect();
        let shown = texts.iter().map(|&text| if text.is_empty() { "-" } else { text });
        if texts.concat().is_empty() { String::new() } else { shown.collect::<Vec<_>>().join("; ") }
    };
    let reasons = findings.iter().map(|finding| format!("{}.", finding.reason)).chain([claim.note.clone()]);
    let is_rerun = claim.checks.iter().any(|check| catalog.data.spec.reads_runs(&check.value.query));
    Ok(Judgement {
        id: claim.id.value.clone(),
        claim: claim.sentence.clone(),
        published: column(|finding| &finding.published),
        measured: column(|finding| &finding.measured),
        interval: column(|finding| &finding.interval),
        basis,
        verdict: verdict(findings.iter().map(|finding| finding.outcome).max(), basis),
        reason: reasons.collect::<Vec<_>>().join(" ").trim().into(),
        source: claim.source.clone(),
        origin: if claim.ours { ClaimOrigin::Ours } else { ClaimOrigin::Paper },
        kind: (!claim.checks.is_empty()).then_some(if is_rerun {
            ClaimKind::Rerun
        } else {
            ClaimKind::Audit
        }),
    })
}

/// The one place that turns a pass into a verdict, so that no stand-in can read `reproduced`.
fn verdict(worst: Option<Standing>, basis: Basis) -> Verdict {
    match worst {
        None => Verdict::Untestable,
        Some(Standing::Fails) => Verdict::NotReproduced,
        Some(Standing::Undecided) => Verdict::Inconclusive,
        Some(Standing::Passes) if basis.can_confirm() => Verdict::Reproduced,
        Some(Standing::Passes) => Verdict::Consistent,
    }
}

/// " at p = 0.1, eil51", or nothing if no columns name the row.
fn whereabouts(table: &Table, columns: &[usize], row: usize) -> String {
    let cells = columns.iter().map(|&column| (&table.columns[column], &table.rows[row].cells[column]));
    let parts = cells.filter(|(_, cell)| !cell.is_missing()).map(|(name, cell)| match cell {
        Value::Text(text) if text.starts_with(char::is_alphabetic) => text.to_string(),
        _ => format!("{name} = {cell}"),
    });
    match parts.collect::<Vec<_>>().join(", ") {
        nowhere if nowhere.is_empty() => nowhere,
        place => format!(" at {place}"),
    }
}
