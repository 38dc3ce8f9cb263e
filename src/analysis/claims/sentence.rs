//! The evidence of a check, in sentences.

use super::{
    comparison::Compared,
    measure::{Comparison, MeasuredRow},
    prediction::{ENOUGH_IDENTICAL, Model},
    rule::{Criterion, Decision, MIN_RUNS_TO_AGREE, Measurement, PaperRuns, holds},
};
use crate::{
    Value,
    analysis::{
        expression::equal,
        findings::{CheckOutcome, CheckedRow, LARGE_UNNOTICED_PERCENT, NumberKind},
    },
    spec::claims::{Side, Tolerance},
    table::{
        Basis,
        number::{brief, decimals_of, exponent, fixed, full, round_to, significant},
    },
    text::{count, listed},
};

const DECLARE_DETERMINISTIC: &str =
    "If the method uses no random numbers, say so with `replicates: 1` in its entry.";

/// A number that is longer in full was computed.
const MAX_PRINTED_LENGTH: usize = 10;

const RUNS_ASSUMED: &str =
    "The spec gives no `published_runs`, so the paper is taken to have as many runs as we have.";
/// Sentences that a claim needs only once.
pub const REMARKS: [&str; 2] = [RUNS_ASSUMED, DECLARE_DETERMINISTIC];

/// The words in which a check counts its rows. Each pair of verbs is in the singular and the plural.
pub struct Tally {
    pub rows: &'static str,
    /// As in "the worst row".
    pub row: &'static str,
    pub pass: [&'static str; 2],
    pub fail: [&'static str; 2],
}

const AGREEMENTS: Tally = Tally {
    rows: "rows",
    row: "row",
    pass: ["agrees with the paper", "agree with the paper"],
    fail: ["does not", "do not"],
};
const LIMITS: Tally = Tally { pass: ["meets the limit", "meet the limit"], ..AGREEMENTS };

impl Tally {
    /// Counts the rows if there are several, and leads on to the worst, which is at `place`.
    pub fn opening(&self, name: &str, place: &str, checked: &[CheckedRow]) -> String {
        let (row, counted) = (self.row, self.count(checked));
        match checked {
            [_] => format!("For {name}{place},"),
            _ if checked.iter().all(|own| own.outcome == CheckOutcome::Pass) => {
                format!("For {name}, {counted}. In the {row} nearest to failing{place},")
            }
            _ => format!("For {name}, {counted}. In the worst {row}{place},"),
        }
    }

    /// As "7 of 9 rows agree with the paper, 1 does not and 1 is undecided".
    fn count(&self, checked: &[CheckedRow]) -> String {
        let Self { rows, pass, fail, .. } = *self;
        let with = |outcome| checked.iter().filter(|row| row.outcome == outcome).count();
        let (all, passed, failed) = (checked.len(), with(CheckOutcome::Pass), with(CheckOutcome::Fail));
        let verb = |count: usize, forms: [&'static str; 2]| forms[usize::from(count != 1)];
        let first = |count, forms| Some(format!("{count} of {all} {rows} {}", verb(count, forms)));
        let further = |count, forms| (count > 0).then(|| format!("{count} {}", verb(count, forms)));
        let undecided = further(all - passed - failed, ["is undecided", "are undecided"]);
        let every = if all == 2 { "both".into() } else { format!("all {all}") };
        let parts = match (passed, failed) {
            _ if passed == all => return format!("{every} {rows} {}", pass[1]),
            (0, 2) if all == 2 => return format!("neither of the two {rows} {}", pass[0]),
            _ if failed == all => return format!("none of the {all} {rows} {}", pass[0]),
            (0, 0) => return format!("{every} {rows} are undecided"),
            (0, _) => [first(failed, ["fails", "fail"]), None, undecided],
            _ => [first(passed, pass), further(failed, fail), undecided],
        };
        listed(&Vec::from_iter(parts.into_iter().flatten()))
    }
}

/// What `checks.csv` calls it.
pub fn check_name(comparison: &Comparison) -> String {
    let name = &comparison.measured.name;
    comparison.side.map_or(name.clone(), |side| format!("{name} {}", side.words()))
}

/// The `published` column of a verdict.
pub fn published(compared: &Compared, row: &MeasuredRow) -> String {
    let (target, shown) = (&row.published, compared.shown_in(row));
    match (compared.comparison.side, shown) {
        (Some(side), None) if !target.is_missing() => format!("{} {}", side.words(), show(target)),
        _ => show(shown.unwrap_or(target)),
    }
}

pub fn show(value: &Value) -> String {
    match value.as_number() {
        // A printed number keeps all of its digits.
        Some(number) if full(number).len() <= MAX_PRINTED_LENGTH => full(number),
        Some(number) => brief(number),
        None => value.to_string(),
    }
}

/// "About 120 replicates would probably decide it."
pub fn would_decide(runs: f64) -> String {
    format!("About {} replicates would probably decide it.", round_to(runs, 2).max(runs.min(100.0)))
}

fn opening(compared: &Compared, worst: &MeasuredRow, checked: &[CheckedRow]) -> String {
    let tally = if compared.comparison.side.is_some() { LIMITS } else { AGREEMENTS };
    tally.opening(&compared.name, &worst.label.place, checked)
}

/// The tally if there are several rows, and then the story of `row`, which is the worst.
pub fn of_rows(
    compared: &Compared,
    row: &MeasuredRow,
    checked: &[CheckedRow],
    needed: Option<f64>,
) -> String {
    let (name, place) = (&compared.name, &row.label.place);
    let verb = match row.kinds[1] {
        NumberKind::Printed => "the table has",
        NumberKind::Derived => "the printed numbers give",
        NumberKind::Ours | NumberKind::Limit => "we get",
    };
    let is_plain = |own: &Measurement| own.model.is_exact() && !own.is_rescaled && !own.is_single_run;
    let is_as_printed = |row: &MeasuredRow| {
        row.evidence.as_ref().is_ok_and(|own| is_plain(&own.measurement))
            && equal(&row.measured, &row.published)
    };
    if compared.comparison.side.is_none() && compared.rows.iter().all(is_as_printed) {
        return match checked.len() {
            1 => format!("For {name}{place}, {verb} {}, exactly as published.", show(&row.measured)),
            2 => format!("For {name}, both rows are exactly as published."),
            all => format!("For {name}, all {all} rows are exactly as published."),
        };
    }
    let opening = opening(compared, row, checked);
    let decision = match &row.evidence {
        Ok(decision) => decision,
        Err(cause) => return format!("{opening} {cause}. More replicates would not help."),
    };
    let ours = ours(row, decision);
    let story = if let Criterion::Limit(side) = decision.target.criterion {
        let shown = compared.shown_in(row).filter(|shown| !shown.is_missing());
        let shown = shown.map_or(String::new(), |shown| format!(" The paper has {}.", show(shown)));
        format!("{}, {}.{shown}", ours.trim_end_matches(','), against_limit(decision, side))
    } else {
        let theirs = match row.kinds[0] {
            NumberKind::Derived => "the paper's numbers give",
            NumberKind::Ours => "our reference value is",
            NumberKind::Printed | NumberKind::Limit => "the paper has",
        };
        format!(
            "{ours} and {theirs} {}. {}",
            show(&row.published),
            against_published(compared, row, decision)
        )
    };
    let is_open = decision.outcome() == CheckOutcome::Inconclusive && !decision.agrees_only_if_truncated();
    let advice = is_open.then(|| match row.grounds.basis {
        Basis::Printed if matches!(decision.measurement.model, Model::Bootstrap(_)) => {
            "The printed rows cannot decide it.".into()
        }
        _ => advice(decision, needed),
    });
    format!("{opening} {verb} {story} {}", advice.unwrap_or_default()).trim_end().into()
}

/// "812 (95% interval 795 to 829)".
fn ours(row: &MeasuredRow, decision: &Decision) -> String {
    let Measurement { value, runs, ref model, is_rescaled, .. } = decision.measurement;
    // Two numbers that differ must not look the same.
    let differs = |digits: &usize| significant(value, *digits) != significant(decision.target.value, *digits);
    let shown = match row.measured.as_number() {
        Some(_) => significant(value, (5..10).find(differs).unwrap_or(5)),
        None => show(&row.measured),
    };
    let scaled = match decision.target.runs {
        PaperRuns::Count(theirs) if is_rescaled => format!(" for every {theirs} runs"),
        _ => String::new(),
    };
    match decision.own_interval() {
        _ if runs == 1 && !model.is_exact() => format!("{shown} from a single run"),
        _ if model.shows_no_spread() => format!("{shown}{scaled}, with no spread among {runs} runs,"),
        Some((low, high)) if row.measured.as_number().is_some() => {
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
    match (decision.outcome(), holds(side, decision.measurement.value, decision.target.value)) {
        (CheckOutcome::Pass, true) => format!("which is {limit}"),
        (CheckOutcome::Pass, false) => format!("which is {limit} within the rounding of that limit"),
        (CheckOutcome::Fail, _) => format!("which is not {limit}"),
        (CheckOutcome::Inconclusive, true) => format!("which is not clearly {limit}"),
        (CheckOutcome::Inconclusive, false) => format!("which is not {limit}, but that may be chance"),
    }
}

fn against_published(compared: &Compared, row: &MeasuredRow, decision: &Decision) -> String {
    use CheckOutcome::{Fail, Pass};
    let (Measurement { value, runs, model, .. }, target) = (&decision.measurement, decision.target);
    let margin = match compared.comparison.within.filter(|own| own.around(target.value) >= target.tolerance) {
        Some(within) => Some(format!("the tolerance of {}", within.words())),
        None => (target.tolerance > 0.0).then(|| "the paper's rounding".to_string()),
    };
    let difference = format!("The difference of {}", difference(*value, target.value));
    let is_choice = row.measured.as_number().is_none() || model.is_choice();
    if model.is_exact() {
        return match (decision.outcome(), margin) {
            (Pass, Some(margin)) => format!("That is within {margin}."),
            (Pass, None) => "They are equal.".into(),
            (_, Some(margin)) if !is_choice => format!("{difference} is more than {margin}."),
            _ => "They differ.".into(),
        };
    }
    let error = match target.runs {
        PaperRuns::Count(theirs) => format!("sampling error of our {runs} runs and the paper's {theirs}"),
        _ => format!("sampling error of our {runs} runs"),
    };
    let must_agree = target.criterion == Criterion::Agreement;
    let verdict = match (decision.outcome(), margin) {
        _ if decision.agrees_only_if_truncated() => {
            format!("{difference} is more than the paper's rounding and the {error} explain.")
        }
        (Pass, _) if is_choice && must_agree => {
            return format!("At least 95% of the resamples of our {runs} runs give the same.");
        }
        (Pass, _) if must_agree && decision.has_runs_to_agree(1.0) => {
            format!("They agree within the {error}.")
        }
        (Pass, Some(margin)) => format!("That is within {margin}, even with the {error}."),
        (Pass, None) => format!("That is within rounding, even with the {error}."),
        (Fail, _) if is_choice => format!("The {error} does not explain that."),
        (Fail, Some(margin)) => format!("{difference} is more than {margin} and the {error} explain."),
        (Fail, None) => format!("{difference} is more than the {error} explains."),
        _ if *runs == 1 => return "One run shows nothing of the spread.".into(),
        _ if model.shows_no_spread() => return "That cannot rule out a rare run that differs.".into(),
        _ if is_choice && must_agree => "Other runs could well give another answer.".into(),
        (_, Some(margin)) if !must_agree || target.runs == PaperRuns::Exact => {
            format!("With the {error}, the difference may be within {margin} or beyond it.")
        }
        _ if target.runs == PaperRuns::Exact => {
            "Runs can refute an exact value, but can confirm it only with a tolerance: add `within`.".into()
        }
        _ if !decision.has_runs_to_agree(1.0) => format!(
            "No difference is proven, but to show agreement we need at least {} runs, and we have {runs}.",
            decision.runs_to_agree(1.0),
        ),
        _ => format!("{difference} is large for the {error}, but it may still be chance."),
    };
    if target.runs == PaperRuns::AsOurs { format!("{verdict} {RUNS_ASSUMED}") } else { verdict }
}

/// "12 (1.5%)".
fn difference(ours: f64, published: f64) -> String {
    let amount = (ours - published).abs();
    let shown = significant(amount, 2);
    match published.abs() {
        0.0 => shown,
        size if amount > 10.0 * size => {
            format!("{shown} ({} times the paper's value)", round_to(amount / size, 2))
        }
        size => format!("{shown} ({}%)", significant(100.0 * amount / size, 2)),
    }
}

fn advice(decision: &Decision, needed: Option<f64>) -> String {
    let Measurement { runs, ref model, may_be_deterministic, .. } = decision.measurement;
    let is_identical = model.shows_no_spread();
    let hint = if may_be_deterministic { DECLARE_DETERMINISTIC } else { "" };
    let never = "No number of replicates would decide it";
    match needed {
        _ if model.is_exact() => format!("{never}, because the limit is rounded."),
        _ if runs == 1 => format!("Try at least {MIN_RUNS_TO_AGREE} replicates. {hint}"),
        // A projection from so few runs would be unreliable.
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

/// The difference that a pass would have missed in its weakest row. A small rounding is not mentioned.
pub fn of_unnoticed(compared: &Compared, row: &MeasuredRow, unnoticed: (f64, f64)) -> Option<String> {
    let (difference, percent) = unnoticed;
    let is_random = row.evidence.as_ref().is_ok_and(|own| !own.measurement.model.is_exact());
    let subject = match compared.rows.len() {
        1 => "A".into(),
        _ => format!("In the weakest row{}, a", row.label.place),
    };
    let size = match (difference.is_finite(), row.published == Value::from(0)) {
        (false, _) => "of any size".into(),
        (true, true) => format!("of up to {}", significant(difference, 2)),
        (true, false) => format!("of up to {} ({}%)", significant(difference, 2), significant(percent, 2)),
    };
    (is_random || percent > LARGE_UNNOTICED_PERCENT)
        .then(|| format!("{subject} difference {size} would not have failed."))
}

pub fn of_truncation(compared: &Compared) -> Option<String> {
    let subject = match compared.decisions().filter(|own| own.agrees_only_if_truncated()).count() {
        0 => return None,
        _ if compared.rows.len() == 1 => "It agrees".into(),
        1 => "One row agrees".into(),
        rows => format!("{rows} rows agree"),
    };
    Some(format!("{subject} only if the paper truncated its numbers instead of rounding them."))
}

pub fn of_beaten_optimum(
    compared: &Compared,
    row: &MeasuredRow,
    checked: &[CheckedRow],
    known: f64,
) -> String {
    let (opening, published, optimum) = (opening(compared, row, checked), &row.published, full(known));
    format!("{opening} the paper has {published}, which is better than the proven optimum of {optimum}.")
}

/// Points out the published values that beat the best known, which may be new records or slips.
pub fn of_beaten_records(compared: &Compared) -> Option<String> {
    let mut beating =
        compared.rows.iter().filter_map(|row| Some((row, row.beaten.filter(|own| !own.is_proven)?)));
    let (row, beaten) = beating.next()?;
    let (published, place, known) = (&row.published, &row.label.place, full(beaten.known));
    let more = match beating.count() {
        0 => String::new(),
        others => format!(" The same holds in {}.", count(others, "more row")),
    };
    Some(format!("The published {published}{place} is better than the best known value of {known}.{more}"))
}

/// For rows that are single runs of a randomised method. `row` is the worst.
pub fn of_single_runs(
    compared: &Compared,
    row: &MeasuredRow,
    runs: usize,
    misses: usize,
    outcome: CheckOutcome,
) -> String {
    let (name, place, met) = (&compared.name, &row.label.place, runs - misses);
    let target = match compared.comparison.side {
        Some(side) => format!("it should be {} {}", side.words(), show(&row.published)),
        None => format!("the paper has {}", show(&row.published)),
    };
    let result = format!("gives {}, and {target}", show(&row.measured));
    let opening = match runs {
        1 => format!("For {name}{place}, a single run of a randomised method {result}."),
        _ => format!("For {name}, {met} of {runs} single runs meet the check. The worst{place} {result}."),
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

impl Tolerance {
    /// The difference that it allows from this value.
    pub(super) fn around(self, value: f64) -> f64 {
        match self {
            Self::Absolute(amount) => amount,
            Self::Percent(percent) => value.abs() * percent / 100.0,
        }
    }

    pub(super) fn words(self) -> String {
        match self {
            Self::Absolute(amount) => brief(amount),
            Self::Percent(percent) => format!("{}%", brief(percent)),
        }
    }
}
