//! The evidence of a check, in sentences.

use super::{
    comparison::Compared,
    measure::{Comparison, Evidence, MeasuredRow},
    prediction::{ENOUGH_IDENTICAL, Model},
    rule::{Criterion, Decision, MIN_RUNS_TO_AGREE, PaperRuns, holds},
};
use crate::{
    Value,
    analysis::{
        expression::equal,
        findings::{CheckOutcome, LARGE_UNNOTICED_PERCENT, NumberKind},
    },
    spec::claims::{Side, Tolerance},
    table::{
        Basis,
        number::{brief, decimals_of, exponent, fixed, full, round_to, significant},
    },
    text::count,
};

const DECLARE_DETERMINISTIC: &str =
    "If the method uses no random numbers, say so with `replicates: 1` in its entry.";

/// A number that is longer in full was computed.
const MAX_PRINTED_LENGTH: usize = 10;

const RUNS_ASSUMED: &str =
    "The spec gives no `published_runs`, so the paper is taken to have as many runs as we have.";
/// Sentences that a claim needs only once.
pub const REMARKS: [&str; 2] = [RUNS_ASSUMED, DECLARE_DETERMINISTIC];

/// How many rows came out each way.
#[derive(Clone, Copy)]
pub struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub all: usize,
}

impl Tally {
    pub fn of(outcomes: &[CheckOutcome]) -> Self {
        let count = |wanted| outcomes.iter().filter(|&&outcome| outcome == wanted).count();
        Self { passed: count(CheckOutcome::Pass), failed: count(CheckOutcome::Fail), all: outcomes.len() }
    }

    /// As "7 of 9 rows agree with the paper, 1 does not and 1 is undecided". `verb` is in the singular and the plural.
    pub fn words(self, noun: &str, verb: [&str; 2], opposite: [&str; 2]) -> String {
        let Self { passed, failed, all } = self;
        let form = |count: usize, forms: [&str; 2]| forms[usize::from(count != 1)].to_string();
        let every = if all == 2 { "both".into() } else { format!("all {all}") };
        let mut parts = vec![match passed {
            _ if passed == all => format!("{every} {noun} {}", verb[1]),
            0 if failed == 2 && all == 2 => return format!("neither of the two {noun} {}", verb[0]),
            0 if failed == all => return format!("none of the {all} {noun} {}", verb[0]),
            0 if failed == 0 => return format!("{every} {noun} are undecided"),
            0 => {
                return format!(
                    "{failed} of {all} {noun} {} and {} {}",
                    form(failed, ["fails", "fail"]),
                    all - failed,
                    form(all - failed, ["is undecided", "are undecided"])
                );
            }
            _ => format!("{passed} of {all} {noun} {}", form(passed, verb)),
        }];
        for (count, forms) in [(failed, opposite), (all - passed - failed, ["is undecided", "are undecided"])]
        {
            parts.extend((count > 0).then(|| format!("{count} {}", form(count, forms))));
        }
        match &parts[..] {
            [first, second, third] => format!("{first}, {second} and {third}"),
            _ => parts.join(" and "),
        }
    }
}

/// What `checks.csv` calls it.
pub fn check_name(comparison: &Comparison) -> String {
    let name = &comparison.measured.name;
    comparison.side.map_or(name.clone(), |side| format!("{name} {}", side.words()))
}

/// The `published` column of a verdict.
pub fn published(comparison: &Comparison, target: &Value, shown: Option<&Value>) -> String {
    match (comparison.side, shown) {
        (Some(side), None) if !target.is_missing() => format!("{} {}", side.words(), show(target)),
        _ => show(shown.unwrap_or(target)),
    }
}

pub fn show(value: &Value) -> String {
    // A printed number keeps all of its digits.
    let is_printed = |number: f64| full(number).len() <= MAX_PRINTED_LENGTH;
    value
        .as_number()
        .map_or_else(|| value.to_string(), |own| if is_printed(own) { full(own) } else { brief(own) })
}

/// "About 120 replicates would probably decide it."
pub fn would_decide(runs: f64) -> String {
    format!("About {} replicates would probably decide it.", round_to(runs, 2).max(runs.min(100.0)))
}

/// The tally if there are several rows, and the place of the worst.
fn opening(compared: &Compared, row: &MeasuredRow, tally: Tally) -> String {
    let (name, place) =
        (compared.labels.in_words(&compared.comparison.measured.name), compared.labels.words(&row.rows));
    let is_limit = compared.comparison.side.is_some();
    let counted = match is_limit {
        true => tally.words("rows", ["meets the limit", "meet the limit"], ["does not", "do not"]),
        false => {
            tally.words("rows", ["agrees with the paper", "agree with the paper"], ["does not", "do not"])
        }
    };
    match tally {
        Tally { all: 1, .. } => format!("For {name}{place},"),
        Tally { passed, all, .. } if passed == all => {
            format!("For {name}, {counted}. In the row nearest to failing{place},")
        }
        _ => format!("For {name}, {counted}. In the worst row{place},"),
    }
}

/// The tally if there are several rows, and then the story of the worst.
pub fn of_rows(
    compared: &Compared,
    row: &MeasuredRow,
    decision: Option<Decision>,
    tally: Tally,
    needed: Option<f64>,
) -> String {
    let (name, place) =
        (compared.labels.in_words(&compared.comparison.measured.name), compared.labels.words(&row.rows));
    let is_limit = compared.comparison.side.is_some();
    let verb = match row.kinds[1] {
        NumberKind::Printed => "the table has",
        NumberKind::Derived => "the printed numbers give",
        NumberKind::Ours | NumberKind::Limit => "we get",
    };
    let is_as_printed = |row: &MeasuredRow| {
        matches!(&row.evidence, Evidence::Measured(own, _) if own.model.is_none() && !own.is_rescaled)
            && equal(&row.measured, &row.published)
    };
    if !is_limit && compared.rows.iter().all(is_as_printed) {
        return match tally.all {
            1 => format!("For {name}{place}, {verb} {}, exactly as published.", show(&row.measured)),
            2 => format!("For {name}, both rows are exactly as published."),
            all => format!("For {name}, all {all} rows are exactly as published."),
        };
    }
    let opening = opening(compared, row, tally);
    let (Some(decision), Evidence::Measured(..)) = (decision, &row.evidence) else {
        let cause = if let Evidence::Lacking(cause) = row.evidence { cause } else { "" };
        return format!("{opening} {cause}. More replicates would not help.");
    };
    let ours = ours(row, &decision);
    let story = match decision.target.criterion {
        Criterion::Limit(side) => {
            let shown =
                compared.shown.as_ref().map(|shown| &shown[row.rows[0]]).filter(|shown| !shown.is_missing());
            let shown = shown.map_or(String::new(), |shown| format!(" The paper has {}.", show(shown)));
            format!("{}, {}.{shown}", ours.trim_end_matches(','), against_limit(&decision, side))
        }
        _ => format!(
            "{ours} and {} {}. {}",
            match row.kinds[0] {
                NumberKind::Derived => "the paper's numbers give",
                NumberKind::Ours => "our reference value is",
                NumberKind::Printed | NumberKind::Limit => "the paper has",
            },
            show(&row.published),
            against_published(compared, row, &decision)
        ),
    };
    let is_open = decision.outcome() == CheckOutcome::Inconclusive && !decision.agrees_only_if_truncated();
    let advice = is_open.then(|| match row.grounds.basis {
        Basis::Printed if matches!(decision.measurement.model, Some(Model::Bootstrap(_))) => {
            "The printed rows cannot decide it.".into()
        }
        _ => advice(&decision, needed),
    });
    format!("{opening} {verb} {story} {}", advice.unwrap_or_default()).trim_end().into()
}

/// "812 (95% interval 795 to 829)".
fn ours(row: &MeasuredRow, decision: &Decision) -> String {
    let (value, runs) = (decision.measurement.value, decision.measurement.runs);
    // Two numbers that differ must not look the same.
    let differs = |digits: &usize| significant(value, *digits) != significant(decision.target.value, *digits);
    let shown = match row.measured.as_number() {
        Some(_) => significant(value, (5..10).find(differs).unwrap_or(5)),
        None => show(&row.measured),
    };
    let scaled = match decision.target.runs {
        PaperRuns::Count(theirs) if decision.measurement.is_rescaled => format!(" for every {theirs} runs"),
        _ => String::new(),
    };
    match (&decision.measurement.model, decision.own_interval()) {
        (Some(_), _) if runs == 1 => format!("{shown} from a single run"),
        (Some(model), _) if model.shows_no_spread() => {
            format!("{shown}{scaled}, with no spread among {runs} runs,")
        }
        (_, Some((low, high))) if row.measured.as_number().is_some() => {
            let width = if low == high { value.abs() / 1000.0 } else { (high - low) / 2.0 };
            let decimals = (1 - exponent(width)).clamp(0, 12) as usize;
            let decimals = decimals.min([value, low, high].map(decimals_of).into_iter().max().unwrap_or(0));
            let [value, low, high] = [value, low, high].map(|number| fixed(number, decimals));
            format!("{value}{scaled} (95% interval {low} to {high})")
        }
        _ => format!("{shown}{scaled}"),
    }
}

fn against_limit(decision: &Decision, side: Side) -> String {
    let limit = format!("{} {}", side.words(), brief(decision.target.value));
    match decision.outcome() {
        CheckOutcome::Pass if !holds(side, decision.measurement.value, decision.target.value) => {
            format!("which is {limit} within the rounding of that limit")
        }
        CheckOutcome::Pass => format!("which is {limit}"),
        CheckOutcome::Fail => format!("which is not {limit}"),
        _ if holds(side, decision.measurement.value, decision.target.value) => {
            format!("which is not clearly {limit}")
        }
        _ => format!("which is not {limit}, but that may be chance"),
    }
}

fn against_published(compared: &Compared, row: &MeasuredRow, decision: &Decision) -> String {
    let Decision { measurement, target, .. } = decision;
    let within = compared.comparison.within.map(|within| match within {
        Tolerance::Absolute(amount) => (amount, brief(amount)),
        Tolerance::Percent(percent) => (target.value.abs() * percent / 100.0, format!("{}%", brief(percent))),
    });
    let margin = match within {
        Some((amount, words)) if amount >= target.tolerance => Some(format!("the tolerance of {words}")),
        _ => (target.tolerance > 0.0).then(|| "the paper's rounding".to_string()),
    };
    let difference = |amount: f64| match target.value {
        0.0 => significant(amount, 2),
        size if amount > 10.0 * size.abs() => {
            format!(
                "{} ({} times the paper's value)",
                significant(amount, 2),
                round_to(amount / size.abs(), 2)
            )
        }
        size => format!("{} ({}%)", significant(amount, 2), significant(100.0 * amount / size.abs(), 2)),
    };
    let gap = difference((measurement.value - target.value).abs());
    let is_choice =
        row.measured.as_number().is_none() || measurement.model.as_ref().is_some_and(Model::is_choice);
    let runs = match target.runs {
        PaperRuns::Count(runs) => format!("our {} runs and the paper's {runs}", measurement.runs),
        _ => format!("our {} runs", measurement.runs),
    };
    let verdict = match (decision.outcome(), &measurement.model, margin) {
        (_, Some(_), _) if decision.agrees_only_if_truncated() => {
            format!(
                "The difference of {gap} is more than the paper's rounding and the sampling error of {runs} explain."
            )
        }
        (CheckOutcome::Pass, None, Some(margin)) => return format!("That is within {margin}."),
        (CheckOutcome::Pass, None, None) => return "They are equal.".into(),
        (_, None, Some(margin)) if !is_choice => {
            return format!("The difference of {gap} is more than {margin}.");
        }
        (_, None, _) => return "They differ.".into(),
        (CheckOutcome::Pass, ..) if is_choice && target.criterion == Criterion::Agreement => {
            return format!("At least 95% of the resamples of our {} runs give the same.", measurement.runs);
        }
        (CheckOutcome::Pass, ..)
            if target.criterion == Criterion::Agreement && decision.has_runs_to_agree(1.0) =>
        {
            format!("They agree within the sampling error of {runs}.")
        }
        (CheckOutcome::Pass, _, margin) => {
            format!(
                "That is within {}, even with the sampling error of {runs}.",
                margin.unwrap_or("rounding".into())
            )
        }
        (CheckOutcome::Fail, ..) if is_choice => {
            format!("The sampling error of {runs} does not explain that.")
        }
        (CheckOutcome::Fail, _, Some(margin)) => {
            format!("The difference of {gap} is more than {margin} and the sampling error of {runs} explain.")
        }
        (CheckOutcome::Fail, ..) => {
            format!("The difference of {gap} is more than the sampling error of {runs} explains.")
        }
        _ if measurement.runs == 1 => return "One run shows nothing of the spread.".into(),
        (_, Some(model), _) if model.shows_no_spread() => {
            return "That cannot rule out a rare run that differs.".into();
        }
        _ if is_choice && target.criterion == Criterion::Agreement => {
            "Other runs could well give another answer.".into()
        }
        (_, _, Some(margin))
            if target.criterion == Criterion::Closeness || target.runs == PaperRuns::Exact =>
        {
            format!("With the sampling error of {runs}, the difference may be within {margin} or beyond it.")
        }
        _ if target.runs == PaperRuns::Exact => {
            "Runs can refute an exact value, but can confirm it only with a tolerance: add `within`.".into()
        }
        _ if !decision.has_runs_to_agree(1.0) => format!(
            "No difference is proven, but to show agreement we need at least {} runs, and we have {}.",
            decision.runs_to_agree(1.0),
            measurement.runs
        ),
        _ => format!(
            "The difference of {gap} is large for the sampling error of {runs}, but it may still be chance."
        ),
    };
    if target.runs == PaperRuns::AsOurs { format!("{verdict} {RUNS_ASSUMED}") } else { verdict }
}

fn advice(decision: &Decision, needed: Option<f64>) -> String {
    let is_identical = decision.measurement.model.as_ref().is_some_and(Model::shows_no_spread);
    let hint = if decision.measurement.may_be_deterministic { DECLARE_DETERMINISTIC } else { "" };
    let never = "No number of replicates would decide it";
    match needed {
        _ if decision.measurement.model.is_none() => format!("{never}, because the limit is rounded."),
        _ if decision.measurement.runs == 1 => {
            format!("Try at least {MIN_RUNS_TO_AGREE} replicates. {hint}")
        }
        // So few runs project badly.
        _ if decision.lacks_runs_to_agree(1.0) => {
            format!("Try {} replicates or more.", decision.runs_to_agree(1.0))
        }
        Some(runs) if is_identical => format!("{} {hint}", would_decide(runs)),
        Some(runs) => would_decide(runs),
        None if is_identical => format!("{never}, unless some run differs. {hint}"),
        None if matches!(decision.target.runs, PaperRuns::Count(_)) => {
            format!("{never}, because the paper's own sampling error remains.")
        }
        None => format!("{never}, if the results stay as they are."),
    }
}

/// What a pass is worth, by its weakest row. A small rounding goes without saying.
pub fn of_unnoticed(
    compared: &Compared,
    row: &MeasuredRow,
    (difference, percent): (f64, f64),
) -> Option<String> {
    let is_random = matches!(&row.evidence, Evidence::Measured(own, _) if own.model.is_some());
    let subject = match compared.rows.len() {
        1 => "A".into(),
        _ => format!("In the weakest row{}, a", compared.labels.words(&row.rows)),
    };
    let size = match (difference.is_finite(), row.published == Value::from(0)) {
        (false, _) => "of any size".into(),
        (true, true) => format!("of up to {}", significant(difference, 2)),
        (true, false) => format!("of up to {} ({}%)", significant(difference, 2), significant(percent, 2)),
    };
    (is_random || percent > LARGE_UNNOTICED_PERCENT)
        .then(|| format!("{subject} difference {size} would not have failed."))
}

pub fn of_truncation(truncated: usize, all: usize) -> String {
    let subject = match (truncated, all) {
        (_, 1) => "It agrees".into(),
        (1, _) => "One row agrees".into(),
        _ => format!("{truncated} rows agree"),
    };
    format!("{subject} only if the paper truncated its numbers instead of rounding them.")
}

pub fn of_beaten_optimum(compared: &Compared, row: &MeasuredRow, tally: Tally) -> String {
    let optimum = row.beaten.map(|beaten| full(beaten.known)).unwrap_or_default();
    let opening = opening(compared, row, tally);
    format!(
        "{opening} the paper has {}, which is better than the proven optimum of {optimum}.",
        row.published
    )
}

/// Points out the published values that beat the best known, which may be new records or slips.
pub fn of_beaten_records(compared: &Compared) -> Option<String> {
    let mut beating =
        compared.rows.iter().filter_map(|row| Some((row, row.beaten.filter(|own| !own.is_proven)?)));
    let (row, beaten) = beating.next()?;
    let (place, others) = (compared.labels.words(&row.rows), beating.count());
    let more = if others == 0 {
        String::new()
    } else {
        format!(" The same holds in {}.", count(others, "more row"))
    };
    Some(format!(
        "The published {}{place} is better than the best known value of {}.{more}",
        row.published,
        full(beaten.known)
    ))
}

/// For rows that are single runs of a randomised method. `row` is the worst.
pub fn of_single_runs(
    compared: &Compared,
    row: &MeasuredRow,
    runs: usize,
    misses: usize,
    outcome: CheckOutcome,
) -> String {
    let (name, place) =
        (compared.labels.in_words(&compared.comparison.measured.name), compared.labels.words(&row.rows));
    let target = match compared.comparison.side {
        Some(side) => format!("it should be {} {}", side.words(), show(&row.published)),
        None => format!("the paper has {}", show(&row.published)),
    };
    let opening = match runs {
        1 => format!(
            "For {name}{place}, a single run of a randomised method gives {}, and {target}.",
            show(&row.measured)
        ),
        _ => format!(
            "For {name}, {} of {runs} single runs meet the check. The worst{place} gives {}, and {target}.",
            runs - misses,
            show(&row.measured)
        ),
    };
    let closing = match outcome {
        CheckOutcome::Pass => "So at least nine runs in ten meet it, with 95% confidence.".into(),
        CheckOutcome::Fail => "So clearly more than one run in ten misses it.".into(),
        _ if misses == 0 => format!(
            "It takes {ENOUGH_IDENTICAL} runs without a miss to show that nine in ten meet it. {DECLARE_DETERMINISTIC}"
        ),
        _ => format!(
            "A single run decides nothing, however many replicates there are: check a mean or a percentage of the runs. {DECLARE_DETERMINISTIC}"
        ),
    };
    format!("{opening} {closing}")
}

impl Side {
    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Below => "below",
            Self::Above => "above",
            Self::AtMost => "at most",
            Self::AtLeast => "at least",
        }
    }
}
