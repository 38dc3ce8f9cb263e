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

use self::{comparison::Compared, notes::Notes, ordering::Pair, row_labels::RowLabels};
use super::{
    catalog::Catalog,
    findings::{CheckOutcome, CheckedRow, ClaimKind, ClaimOrigin, Judgement, Verdict},
};
use crate::{
    Basis, Result, Value,
    spec::claims::{Claim, Ordering, Test},
    table::{Row, grounds::Grounds, number::brief},
};

/// A check whose rows are measured. None is judged before all are, since they share the chance of an error.
enum Pending<'a> {
    Compared(Box<Compared<'a>>),
    Ordered(&'a Ordering, Vec<Pair>),
}

/// How one check came out. The texts are about its worst row.
struct Finding {
    outcome: CheckOutcome,
    published: String,
    measured: String,
    interval: String,
    reason: String,
    rows: Vec<CheckedRow>,
}

impl Finding {
    fn of(worst: &CheckedRow, published: String, reason: String, rows: Vec<CheckedRow>) -> Self {
        let interval =
            worst.interval.map_or(String::new(), |(low, high)| format!("[{}, {}]", brief(low), brief(high)));
        Self {
            outcome: worst.outcome,
            published,
            measured: sentence::show(&worst.measured),
            interval,
            reason,
            rows,
        }
    }

    fn without_rows(name: &str) -> Self {
        let row = CheckedRow { check: name.into(), ..CheckedRow::default() };
        let reason = format!(
            "For {}, there are no rows to check. More replicates would not help.",
            name.replace('_', " ")
        );
        Self::of(&row.clone(), String::new(), reason, vec![row])
    }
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
        let table = resamples::without_left_out(table);
        check.with(|own| {
            if let Test::Ordered(order) = &own.test {
                let (pairs, grounds) = ordering::test(catalog, own, order, &table)?;
                read.push(grounds);
                pending.push(Pending::Ordered(order, pairs));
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
    ordering::correct(pending.iter_mut().flat_map(|check| match check {
        Pending::Ordered(_, pairs) => &mut pairs[..],
        Pending::Compared(_) => &mut [],
    }));
    let random_rows = pending
        .iter()
        .map(|check| if let Pending::Compared(own) = check { own.random_rows() } else { 0 })
        .sum();
    let findings: Vec<Finding> = (pending.iter())
        .map(|check| match check {
            Pending::Compared(compared) => compared.judge(random_rows),
            Pending::Ordered(order, pairs) => ordering::judge(&catalog.data.spec, order, pairs),
        })
        .collect();

    let deciding = findings.iter().rev().max_by_key(|finding| finding.outcome);
    let column = |text: fn(&Finding) -> &String| deciding.map(text).cloned().unwrap_or_default();
    let (data, grounds) = (catalog.data, Grounds::of_all(&read));
    let verdict = verdict(deciding.map(|finding| finding.outcome), grounds.basis);
    let cells = grounds.cells();
    // Rows that are all failed or empty do not say which runs they are from.
    let is_rerun = claim.checks.iter().any(|check| data.spec.reads_runs(&check.value.query))
        && match cells.is_empty() {
            true => data.imports.is_empty() || data.cells.iter().any(|cell| !cell.is_imported()),
            false => cells.iter().any(|&cell| !data.cells[cell].is_imported()),
        };
    let unnoticed = findings.iter().flat_map(|finding| &finding.rows).filter_map(|row| row.unnoticed_percent);
    let judgement = Judgement {
        clocked: grounds.is_clocked() || has_clocked_rows,
        id: claim.id.value.clone(),
        claim: claim.sentence.clone(),
        published: column(|finding| &finding.published),
        measured: column(|finding| &finding.measured),
        interval: column(|finding| &finding.interval),
        basis: grounds.basis,
        verdict,
        reason: reason(&findings, &notes.sentences(&grounds, &cells, &claim.note)),
        source: claim.source.clone(),
        central: claim.central,
        test: demand::sentences(&data.spec, claim, &pending),
        origin: if claim.ours { ClaimOrigin::Ours } else { ClaimOrigin::Paper },
        kind: (!claim.checks.is_empty()).then_some(if is_rerun {
            ClaimKind::Rerun
        } else {
            ClaimKind::Audit
        }),
        unnoticed_percent: unnoticed.reduce(f64::max).filter(|_| verdict.holds()),
        rows: findings.into_iter().flat_map(|finding| finding.rows).collect(),
    };
    Ok((judgement, grounds))
}

/// The checks that decide come first, and a sentence that two checks share is said once.
fn reason(findings: &[Finding], note: &str) -> String {
    let mut sorted: Vec<&Finding> = findings.iter().collect();
    sorted.sort_by_key(|finding| std::cmp::Reverse(finding.outcome));
    let mut text = sorted.iter().map(|finding| finding.reason.as_str()).collect::<Vec<_>>().join(" ");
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
