//! From a claim's checks to its verdict.

#[cfg(test)]
mod calibration;
mod comparison;
mod demand;
mod known;
mod measure;
mod notes;
mod ordering;
mod prediction;
mod resamples;
mod row_labels;
mod rule;
mod sentence;

use self::{comparison::Compared, notes::Notes, ordering::Ordered, sentence::show};
use super::{
    catalog::Catalog,
    findings::{CheckOutcome, CheckedRow, ClaimKind, ClaimOrigin, Judgement, Verdict},
};
use crate::{
    Basis, Result, Value,
    spec::claims::{Claim, Test},
    table::{Row, grounds::Grounds, number::brief},
};

/// A check whose rows are measured. None is judged before all are, since they share the chance of an error.
enum Pending<'a> {
    Compared(Box<Compared<'a>>),
    Ordered(Ordered<'a>),
}

/// How one check came out. The texts are about its worst row.
#[derive(Default)]
struct Finding {
    outcome: CheckOutcome,
    published: String,
    measured: String,
    interval: String,
    reason: String,
    rows: Vec<CheckedRow>,
}

impl Finding {
    fn of(rows: Vec<CheckedRow>, worst: usize, published: String, reason: String) -> Self {
        let CheckedRow { outcome, interval, ref measured, .. } = rows[worst];
        let interval = interval.map_or(String::new(), |(a, b)| format!("[{}, {}]", brief(a), brief(b)));
        Self { outcome, published, measured: show(measured), interval, reason, rows }
    }

    fn without_rows(name: &str) -> Self {
        let words = name.replace('_', " ");
        Self {
            reason: format!("For {words}, there are no rows to check. More replicates would not help."),
            rows: vec![CheckedRow { check: name.into(), ..CheckedRow::default() }],
            ..Self::default()
        }
    }
}

/// The first of the rows with the worst outcome and, among those, the greatest strain.
fn worst_row(rows: &[CheckedRow], strains: &[f64]) -> Option<usize> {
    let by_outcome = |a: usize, b: usize| rows[a].outcome.cmp(&rows[b].outcome);
    (0..rows.len()).rev().max_by(|&a, &b| by_outcome(a, b).then(strains[a].total_cmp(&strains[b])))
}

/// What a value in a row rests on. A value with no trace, such as a label or a failure, has its row's basis.
fn grounds_in(row: &Row, value: &Value) -> Grounds {
    if value.is_traced() { value.grounds().clone() } else { Grounds::on(row.basis) }
}

pub fn judge(claim: &Claim, catalog: &Catalog) -> Result<Judgement> {
    judge_with_grounds(claim, catalog).map(|(judgement, _)| judgement)
}

/// The judgement, and what the values that it checked rest on.
pub fn judge_with_grounds(claim: &Claim, catalog: &Catalog) -> Result<(Judgement, Grounds)> {
    let (mut read, mut pending) = (vec![Grounds::on(claim.basis)], Vec::new());
    let (mut notes, mut has_clocked_rows) = (Notes::new(catalog), false);
    for check in &claim.checks {
        let table = catalog.traced(&check.value.query)?;
        has_clocked_rows |= table.history.shape.is_clocked();
        notes.add_left_out(&table);
        if matches!(&check.value.test, Test::Cells { columns, .. } if columns.is_empty()) {
            notes.unmatched.extend(table.history.unmatched.iter().cloned());
        }
        let table = resamples::without_left_out(table);
        check.with(|own| {
            if let Test::Ordered(order) = &own.test {
                let ordered = ordering::test(catalog.data, own, order, &table)?;
                read.push(ordered.grounds.clone());
                pending.push(Pending::Ordered(ordered));
                return Ok(());
            }
            for compared in comparison::compare(catalog, check, &table)? {
                let grounds = Grounds::of_all(compared.rows.iter().map(|row| &row.grounds));
                if compared.comparison.side.is_none() {
                    // This machine stands in for the one on which a published time was measured.
                    read.extend(grounds.is_timed.then(|| Grounds::on(Basis::StandIn)));
                    if compared.comparison.published_runs.is_none() {
                        notes.ask_for_published_runs(&grounds, &check.place);
                    }
                }
                read.push(grounds);
                pending.push(Pending::Compared(compared.into()));
            }
            Ok(())
        })?;
    }
    share_chance_of_error(&mut pending);
    let (data, grounds) = (catalog.data, Grounds::of_all(&read));
    let (mut findings, mut rows) = (Vec::new(), Vec::new());
    for check in &pending {
        let mut finding = match check {
            Pending::Compared(compared) => compared.judge(),
            Pending::Ordered(ordered) => ordered.judge(&data.spec),
        };
        rows.append(&mut finding.rows);
        findings.push(finding);
    }
    // The check that decides comes first.
    findings.sort_by_key(|finding| std::cmp::Reverse(finding.outcome));
    let verdict = verdict(findings.first().map(|finding| finding.outcome), grounds.basis);
    let cells = grounds.cells();
    // Rows that are all failed or empty do not say which runs they are from.
    let is_rerun = claim.checks.iter().any(|check| data.spec.reads_runs(&check.value.query))
        && match cells.is_empty() {
            true => data.imports.is_empty() || data.cells.iter().any(|cell| !cell.is_imported()),
            false => cells.iter().any(|&cell| !data.cells[cell].is_imported()),
        };
    let kind = if is_rerun { ClaimKind::Rerun } else { ClaimKind::Audit };
    let unnoticed = rows.iter().filter_map(|row| row.unnoticed_percent).reduce(f64::max);
    let reason = reason(&findings, &notes.sentences(&grounds, &cells, &claim.note));
    let Finding { published, measured, interval, .. } = findings.into_iter().next().unwrap_or_default();
    let judgement = Judgement {
        clocked: grounds.is_clocked() || has_clocked_rows,
        id: claim.id.value.clone(),
        claim: claim.sentence.clone(),
        published,
        measured,
        interval,
        basis: grounds.basis,
        verdict,
        reason,
        source: claim.source.clone(),
        central: claim.central,
        test: demand::sentences(&data.spec, claim, &pending),
        origin: if claim.ours { ClaimOrigin::Ours } else { ClaimOrigin::Paper },
        kind: (!claim.checks.is_empty()).then_some(kind),
        unnoticed_percent: unnoticed.filter(|_| verdict.holds()),
        rows,
    };
    Ok((judgement, grounds))
}

/// Corrects each test for the number of tests in the claim. Orderings and other checks are counted apart.
fn share_chance_of_error(checks: &mut [Pending]) {
    let (mut random_rows, mut decisions, mut tests) = (0, Vec::new(), Vec::new());
    for check in checks {
        match check {
            Pending::Compared(own) => {
                random_rows += own.random_rows();
                decisions.extend(own.rows.iter_mut().flat_map(|row| &mut row.evidence));
            }
            Pending::Ordered(own) => tests.extend(own.pairs.iter_mut().flat_map(|pair| &mut pair.tested)),
        }
    }
    decisions.into_iter().for_each(|decision| decision.rows = random_rows.max(1));
    ordering::correct(tests);
}

/// A sentence that two checks share is said once.
fn reason(findings: &[Finding], note: &str) -> String {
    let mut text = Vec::from_iter(findings.iter().map(|finding| finding.reason.as_str())).join(" ");
    for remark in sentence::REMARKS {
        if text.contains(remark) {
            text = format!("{} {remark}", text.replace(&format!(" {remark}"), ""));
        }
    }
    format!("{text} {note}").trim().into()
}

/// The one place that turns an outcome into a verdict, so that no stand-in can confirm or refute a paper.
pub fn verdict(worst: Option<CheckOutcome>, basis: Basis) -> Verdict {
    match (worst, basis.can_confirm()) {
        (None, _) => Verdict::Untestable,
        (Some(CheckOutcome::Inconclusive), _) => Verdict::Inconclusive,
        (Some(CheckOutcome::Pass), true) => Verdict::Reproduced,
        (Some(CheckOutcome::Pass), false) => Verdict::Consistent,
        (Some(CheckOutcome::Fail), true) => Verdict::NotReproduced,
        (Some(CheckOutcome::Fail), false) => Verdict::NotAttained,
    }
}
