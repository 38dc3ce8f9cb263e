//! From a claim's checks to its verdict.

#[cfg(test)]
mod calibration;
mod comparison;
mod dependence;
mod imported;
mod measure;
mod ordering;
mod prediction;
mod repeats;
mod row_labels;
mod rule;
mod sentence;

use std::collections::HashSet;

use self::{comparison::Compared, ordering::Pair, row_labels::RowLabels};
use super::{
    catalog::Catalog,
    clock,
    dataset::StudyCell,
    findings::{CheckOutcome, CheckedRow, ClaimKind, ClaimOrigin, Judgement, Verdict},
};
use crate::{
    Basis, Result,
    spec::claims::{Claim, Ordering, Test},
    table::{Row, number::brief},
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

pub fn judge(claim: &Claim, catalog: &Catalog) -> Result<Judgement> {
    let judgement = judge_checks(claim, catalog)?;
    if catalog.data.imports.is_empty() || judgement.kind != Some(ClaimKind::Rerun) {
        return Ok(judgement);
    }
    Ok(imported::qualify(judgement, catalog.data, |catalog| judge_checks(claim, catalog)))
}

fn judge_checks(claim: &Claim, catalog: &Catalog) -> Result<Judgement> {
    let (mut basis, mut pending) = (claim.basis, Vec::new());
    let (mut reads_times, mut reads_limited_runs, mut is_self_reported) = (false, false, false);
    let unchecked = catalog.data.cells.iter().filter(|cell| cell.is_self_reported());
    let unchecked: HashSet<&str> = unchecked.map(|cell| &*cell.algorithm).collect();
    for check in &claim.checks {
        // A rehearsal has no runs, so only its own catalog knows that counters may come.
        let is_timed = !catalog.is_rehearsal() && clock::reads_times(catalog, &check.value.query);
        reads_times |= is_timed;
        reads_limited_runs |= clock::reads_limited_runs(catalog, &check.value.query);
        // The time of a deterministic method is a random sample all the same.
        let random =
            |cell: &StudyCell| StudyCell { deterministic: false, is_known_random: true, ..cell.clone() };
        let timed = is_timed.then(|| catalog.data.with_cells(catalog.data.cells.iter().map(random)));
        let timed = timed.as_ref().map(Catalog::new);
        let catalog = timed.as_ref().unwrap_or(catalog);
        let table = catalog.traced(&check.value.query)?;
        // A row has only its weakest basis. One that names no algorithm may rest on any.
        let hides_self_report = |row: &Row| {
            let label = table.find("algorithm").and_then(|column| row.cells[column].as_text());
            row.basis > Basis::SelfReported
                && label.map_or(!unchecked.is_empty(), |label| unchecked.contains(label))
                && catalog.data.spec.reads_runs(&check.value.query)
        };
        let is_read = |row: &&Row| match &check.value.test {
            Test::Ordered(order) => ordering::reads(order, &table, row),
            _ => true,
        };
        for row in table.rows.iter().filter(is_read) {
            basis = basis.max(row.basis);
            is_self_reported |= row.basis == Basis::SelfReported || hides_self_report(row);
        }
        // This machine stands in for the one on which a published time was measured.
        if is_timed && matches!(check.value.test, Test::Matches { .. } | Test::Cells { .. }) {
            basis = basis.max(Basis::StandIn);
        }
        check.with(|own| {
            match &own.test {
                Test::Ordered(order) => {
                    pending.push(Pending::Ordered(order, ordering::test(catalog, own, order, &table)?))
                }
                _ => pending.extend(
                    comparison::compare(catalog, check, &table)?
                        .into_iter()
                        .map(|own| Pending::Compared(own.into())),
                ),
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
    let is_rerun = claim.checks.iter().any(|check| catalog.data.spec.reads_runs(&check.value.query));
    let overruns = if reads_limited_runs { clock::overruns(catalog.data) } else { Default::default() };
    let overruns = Vec::from_iter(overruns.into_values()).join(" ");
    let notes = [
        (is_self_reported, "It rests on self-reported objectives: no solution was checked."),
        (reads_times, "It rests on times that were measured on this machine."),
        (reads_limited_runs, "It rests on runs under a time limit, which depend on the machine."),
        (!overruns.is_empty(), &overruns),
        (true, &claim.note),
    ];
    let note =
        notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| *note).collect::<Vec<_>>().join(" ");
    Ok(Judgement {
        clocked: reads_times || reads_limited_runs,
        id: claim.id.value.clone(),
        claim: claim.sentence.clone(),
        published: column(|finding| &finding.published),
        measured: column(|finding| &finding.measured),
        interval: column(|finding| &finding.interval),
        basis,
        verdict: verdict(deciding.map(|finding| finding.outcome), basis),
        reason: reason(&findings, &note),
        source: claim.source.clone(),
        origin: if claim.ours { ClaimOrigin::Ours } else { ClaimOrigin::Paper },
        kind: (!claim.checks.is_empty()).then_some(if is_rerun {
            ClaimKind::Rerun
        } else {
            ClaimKind::Audit
        }),
        rows: findings.into_iter().flat_map(|finding| finding.rows).collect(),
    })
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
fn verdict(worst: Option<CheckOutcome>, basis: Basis) -> Verdict {
    match (worst, basis.can_confirm()) {
        (None, _) => Verdict::Untestable,
        (Some(CheckOutcome::Inconclusive), _) => Verdict::Inconclusive,
        (Some(CheckOutcome::Pass), true) => Verdict::Reproduced,
        (Some(CheckOutcome::Pass), false) => Verdict::Consistent,
        (Some(CheckOutcome::Fail), true) => Verdict::NotReproduced,
        (Some(CheckOutcome::Fail), false) => Verdict::NotAttained,
    }
}
