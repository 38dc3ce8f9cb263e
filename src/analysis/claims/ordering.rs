//! Checks that some methods beat others, by the tests of `repro compare`.
//!
//! A pass needs every comparison, so it takes no correction. One reversed comparison fails the claim, so a
//! failure takes Holm's correction.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::{
    Finding, RowLabels, grounds_in,
    row_labels::in_words,
    rule::POWER_FACTOR,
    sentence::{Tally, would_decide},
};
use crate::{
    Error, Result, Sense, Table, Value,
    analysis::{
        catalog::Catalog,
        compare::{Duel, Meeting, Method, Outcome, Side, best_values, cited},
        dataset::Dataset,
        expression::equal,
        findings::{CheckOutcome, CheckedRow, NumberKind},
        stats,
    },
    spec::{
        Spec,
        claims::{Check, Ordering},
        gaps::GapRule,
    },
    suggest,
    table::{grounds::Grounds, number::brief, trace::Quantity},
};

/// With fewer replicates a side, no order of the runs is significant at 5%.
const MIN_REPLICATES: f64 = 4.0;

/// One label against another, in one place.
pub struct Pair {
    better: String,
    than: String,
    /// The place for `checks.csv`, and for a sentence.
    key: String,
    place: String,
    kind: NumberKind,
    /// `None` if a side has no value, or a statistic of failed runs.
    tested: Option<Tested>,
}

struct Tested {
    duel: Duel,
    corrected_p: f64,
    means: [f64; 2],
    /// The fewest runs on a side that is random; `None` if no side is.
    replicates: Option<usize>,
    /// Whether its values summarise random runs, whose spread the test then cannot see.
    compares_statistics: bool,
    sense: Sense,
}

/// A check's table, with the value that is compared in each row.
struct Scores<'a> {
    data: &'a Dataset,
    table: &'a Table,
    values: Vec<Value>,
    among: usize,
    reads_runs: bool,
    /// If the values are times, the one that a run counts for if a limit ended it.
    limit: Option<f64>,
    /// The best objective of each instance of the study.
    best: Vec<Option<f64>>,
}

/// The comparisons, and what their values rest on.
pub fn test(
    catalog: &Catalog,
    check: &Check,
    order: &Ordering,
    table: &Table,
) -> Result<(Vec<Pair>, Grounds)> {
    let data = catalog.data;
    let (among, at) = (table.column(&order.among)?, table.positions(&check.at)?);
    let values = order.measured.expression.with(|expression| expression.each_row(table, None))?;
    if let Some(text) = values.iter().find_map(Value::as_text) {
        return Err(Error::input(format!("an ordering compares numbers, and `{text}` is none")));
    }
    let is_cost = |value: &Value| matches!(value.quantity(), Some(Quantity::Gap | Quantity::Seconds));
    let is_cost = values.iter().any(is_cost) || ["work", "seconds_to_best"].contains(&&*order.measured.name);
    let sense = (order.sense.or(is_cost.then_some(Sense::Minimise)).or(data.sense))
        .ok_or_else(|| Error::input("with no problem, an ordering needs a `goal`"))?;
    let reads_runs = data.spec.reads_runs(&check.query);
    let scores = Scores {
        data,
        table,
        limit: time_limit(data, &values),
        values,
        among,
        reads_runs,
        best: best_values(data),
    };
    let (all, mut read) = (Vec::from_iter(0..table.rows.len()), Vec::new());
    for label in order.better.iter().chain(&order.than) {
        let rows = scores.labelled(&all, label);
        if rows.is_empty() && !all.is_empty() {
            let known = table.groups(&[among]).into_keys().map(|key| key[0].to_string());
            return Err(suggest::unknown(&order.among, label, known));
        }
        read.extend(rows.into_iter().map(|row| grounds_in(&table.rows[row], &scores.values[row])));
    }

    let (cases, labels) = (scores.cases(order)?, RowLabels::by(catalog, table, &at));
    let mut places = IndexMap::<Vec<Value>, IndexMap<_, Vec<usize>>>::new();
    for (row, case) in cases.into_iter().enumerate() {
        places.entry(table.rows[row].pick(&at)).or_default().entry(case).or_default().push(row);
    }
    let mut pairs = Vec::new();
    for (better, than) in
        order.better.iter().flat_map(|better| order.than.iter().map(move |than| (better, than)))
    {
        let names = [better, than].map(|label| data.spec.labels.get(label).unwrap_or(label).as_str());
        let pair = |key: String, place: String, meetings: Option<Vec<Met>>| Pair {
            better: better.clone(),
            than: than.clone(),
            key,
            place,
            kind: if read.iter().all(Grounds::is_empty) { NumberKind::Derived } else { NumberKind::Ours },
            tested: meetings
                .filter(|all| !all.is_empty())
                .map(|all| Tested::new(all, sense, data.gaps, names, order.alpha)),
        };
        let meetings = |cases: &IndexMap<(String, Vec<Value>), Vec<usize>>| {
            let all =
                cases.iter().map(|((instance, _), rows)| scores.meeting(instance, rows, [better, than]));
            let have_values = |(own, _): &Met| own.sides.iter().all(|side| !side.values.is_empty());
            Some(all.collect::<Option<Vec<_>>>()?.into_iter().filter(have_values).collect::<Vec<_>>())
        };
        let all: Vec<Option<Vec<Met>>> = places.values().map(meetings).collect();
        // Single values cannot be tested place by place, so the places are tested together.
        let is_untestable = |place: &Option<Vec<Met>>| match place.as_deref() {
            Some([(Meeting { sides: [a, b], .. }, _)]) => {
                a.values.len() + b.values.len() == 2 && !(a.is_fixed && b.is_fixed)
            }
            _ => false,
        };
        if all.len() > 1 && all.iter().all(is_untestable) {
            let mut together: Vec<Met> = all.into_iter().flatten().flatten().collect();
            for ((meeting, _), key) in
                together.iter_mut().zip(places.keys()).filter(|((own, _), _)| own.instance.is_empty())
            {
                meeting.instance = spelled(key);
            }
            pairs.push(pair(String::new(), String::new(), Some(together)));
            continue;
        }
        for (cases, meetings) in places.values().zip(all) {
            pairs.push(pair(labels.key(&cases[0]), labels.words(&cases[0]), meetings));
        }
    }
    Ok((pairs, Grounds::of_all(&read)))
}

/// A run that a limit ended needed more time than any other, and nothing more is known of it.
fn time_limit(data: &Dataset, values: &[Value]) -> Option<f64> {
    let times = values.iter().filter(|value| value.quantity() == Some(Quantity::Seconds));
    let longest = times.filter_map(Value::as_number).reduce(f64::max)?;
    let ended = data.records().filter(|record| record.cut_off).filter_map(|record| record.seconds());
    Some(ended.reduce(f64::min).unwrap_or(0.0).max(longest * (1.0 + 1e-6)))
}

/// A meeting, and whether its values summarise random runs.
type Met = (Meeting, bool);

fn spelled(key: &[Value]) -> String {
    Vec::from_iter(key.iter().map(Value::to_string)).join(", ")
}

impl Scores<'_> {
    fn labelled(&self, rows: &[usize], label: &str) -> Vec<usize> {
        let label = Value::from(label);
        rows.iter().copied().filter(|&row| equal(&self.table.rows[row].cells[self.among], &label)).collect()
    }

    /// The position in the study of the one instance that a row's value is about.
    fn instance_of(&self, row: usize) -> Option<usize> {
        match self.values[row].run().or(self.table.rows[row].run.filter(|_| !self.values[row].is_traced())) {
            Some(_) if self.values[row].sampling().is_some() => {
                Some(self.values[row].grounds().span?.case? as usize)
            }
            Some(run) => Some(self.data.cells[run.cell as usize].instance),
            None => Some(self.values[row].grounds().span?.case? as usize),
        }
    }

    /// For each row, the name of its instance and what tells its case from the others.
    fn cases(&self, order: &Ordering) -> Result<Vec<(String, Vec<Value>)>> {
        let (table, instances) = (self.table, &self.data.instances);
        let is_of_instance =
            |name: &String| name == "instance" || instances.iter().any(|own| own.identity.contains_key(name));
        if order.across.is_none() && !is_of_instance(&order.among) {
            let of_row = |row: usize| match self.instance_of(row) {
                Some(position) => {
                    let own = &instances[position];
                    let key = [own.label.as_str().into()].into_iter().chain(own.identity.values().cloned());
                    Some((own.unit(), key.collect()))
                }
                None => self.values[row].as_number().is_none().then(Default::default),
            };
            let is_placed = |row: usize| self.values[row] != Value::Failed || self.instance_of(row).is_some();
            let all = (0..table.rows.len()).map(|row| of_row(row).filter(|_| is_placed(row)));
            if let Some(cases) = all.collect() {
                return Ok(cases);
            }
        }
        let mut columns = match &order.across {
            Some(columns) => table.positions(columns)?,
            None => (0..table.columns.len()).filter(|&at| is_of_instance(&table.columns[at])).collect(),
        };
        columns.retain(|&column| column != self.among);
        let named = |name: &str| columns.iter().copied().find(|&column| table.columns[column] == name);
        let unit: Vec<usize> = named("cluster").into_iter().chain(named("instance")).collect();
        let case = |row: &crate::table::Row| {
            let name = row.pick(&unit).into_iter().find(|name| !name.is_missing());
            (name.map_or_else(|| spelled(&row.pick(&columns)), |name| name.to_string()), row.pick(&columns))
        };
        Ok(table.rows.iter().map(case).collect())
    }

    /// Whether a limit ended every run behind a row's value.
    fn is_cut_off(&self, row: usize) -> bool {
        let value = &self.values[row];
        match value.run().or(self.table.rows[row].run.filter(|_| *value == Value::Failed)) {
            Some(run) => self.data.cells[run.cell as usize].runs[run.position as usize].record.cut_off,
            None => {
                let mut records = value
                    .grounds()
                    .cells()
                    .into_iter()
                    .flat_map(|cell| self.data.cells[cell].records())
                    .peekable();
                records.peek().is_some() && records.all(|record| record.cut_off)
            }
        }
    }

    /// `None` if a value is a statistic of failed runs, or if only some runs have one.
    fn meeting(&self, instance: &str, rows: &[usize], labels: [&String; 2]) -> Option<Met> {
        // Without the runs that have no value, the others could flatter their method.
        let is_partial = |label: &&String| {
            let rows = self.labelled(rows, label);
            let lacks = |row: &usize| self.values[*row].is_missing();
            self.table.history.is_of_runs && rows.iter().any(lacks) && !rows.iter().all(lacks)
        };
        if labels.iter().any(is_partial) {
            return None;
        }
        let [ours, theirs] = labels.map(|label| {
            // A statistic that stands in many rows is one observation. The runs come in their own order.
            let mut seen = HashSet::new();
            let mut rows = self.labelled(rows, label);
            rows.retain(|&row| !self.values[row].is_missing());
            rows.retain(|&row| {
                self.values[row].statistic().is_none_or(|id| seen.insert((id, &self.values[row])))
            });
            rows.sort_by_key(|&row| self.values[row].run().map(|run| (run.cell, run.position)));
            rows
        });
        let all = || ours.iter().chain(&theirs).map(|&row| (row, &self.values[row]));
        if all().any(|(row, value)| {
            *value == Value::Failed && !self.table.history.is_of_runs && self.table.rows[row].run.is_none()
        }) {
            return None;
        }
        let number =
            |&row: &usize| self.limit.filter(|_| self.is_cut_off(row)).or(self.values[row].as_number());
        let side = |rows: &[usize]| {
            let values = || rows.iter().map(|&row| &self.values[row]);
            let is_alike =
                |value: &Value| value.grounds().randomness.is_none() && *value == self.values[rows[0]];
            let is_imported = |value: &Value| {
                value.run().is_some_and(|run| self.data.cells[run.cell as usize].is_imported())
            };
            Side {
                values: rows.iter().map(number).collect(),
                is_fixed: self.reads_runs && values().all(|value| is_alike(value) && *value != Value::Failed),
                is_imported: values().any(is_imported),
            }
        };
        let are_objectives =
            all().all(|(_, value)| value.quantity() == Some(Quantity::Objective) || *value == Value::Failed);
        let best =
            all().next().filter(|_| are_objectives).and_then(|(row, _)| self.best[self.instance_of(row)?]);
        let is_statistic =
            |value: &Value| value.statistic().is_some() && value.grounds().randomness.is_some();
        let meeting = Meeting { instance: instance.into(), best, sides: [side(&ours), side(&theirs)] };
        Some((meeting, all().any(|(_, value)| is_statistic(value))))
    }
}

impl Tested {
    fn new(mut meetings: Vec<Met>, sense: Sense, rule: GapRule, names: [&str; 2], alpha: f64) -> Self {
        // A drawn p-value depends on the order of the instances, which no `sort` may change.
        meetings.sort_by(|(a, _), (b, _)| a.instance.cmp(&b.instance));
        let compares_statistics = meetings.iter().any(|(_, is_statistic)| *is_statistic);
        let meetings: Vec<Meeting> = meetings.into_iter().map(|(meeting, _)| meeting).collect();
        let mean = |side: usize| {
            let finished =
                meetings.iter().map(|own| Vec::from_iter(own.sides[side].values.iter().flatten().copied()));
            stats::mean(
                &finished.filter(|all| !all.is_empty()).map(|all| stats::mean(&all)).collect::<Vec<_>>(),
            )
        };
        let sides = meetings.iter().flat_map(|meeting| &meeting.sides);
        let duel = Duel::of(sense, rule, names, &meetings, alpha);
        Self {
            corrected_p: duel.p,
            means: [0, 1].map(mean),
            replicates: sides.filter(|side| !side.is_fixed).map(|side| side.values.len()).min(),
            compares_statistics,
            sense,
            duel,
        }
    }

    fn outcome(&self, alpha: f64) -> CheckOutcome {
        let is_certain = self.duel.method == Method::Direct;
        match (self.duel.outcome, self.duel.of_finished) {
            (Outcome::Better, _) => CheckOutcome::Pass,
            // Our crashes alone refute no paper.
            (Outcome::Worse, Outcome::Worse) if is_certain || self.corrected_p <= alpha => CheckOutcome::Fail,
            (Outcome::Undetectable, _) if is_certain => CheckOutcome::Fail,
            _ => CheckOutcome::Inconclusive,
        }
    }

    fn leads(&self) -> bool {
        self.sense.prefers(self.means[0], self.means[1])
    }

    /// The replicates at which the same effect would be significant. Its z-score grows with their root.
    fn replicates_needed(&self, alpha: f64) -> Option<f64> {
        let (p, replicates) = (Some(self.duel.p).filter(|&p| p < 1.0)?, self.replicates? as f64);
        let level = if self.leads() { alpha } else { alpha * p / self.corrected_p };
        let growth = stats::normal_quantile(level / 2.0) / stats::normal_quantile(p / 2.0);
        Some((POWER_FACTOR * replicates * growth * growth).ceil().max(replicates + 1.0).max(MIN_REPLICATES))
    }
}

/// Gives each comparison its Holm-corrected p-value.
pub fn correct<'a>(pairs: impl Iterator<Item = &'a mut Pair>) {
    let tests = pairs.filter_map(|pair| Some(&mut pair.tested.as_mut()?.corrected_p));
    let tests: Vec<&mut f64> = tests.filter(|p| !p.is_nan()).collect();
    let corrected = stats::holm(&tests.iter().map(|p| **p).collect::<Vec<_>>());
    tests.into_iter().zip(corrected).for_each(|(p, corrected)| *p = corrected);
}

pub fn judge(spec: &Spec, order: &Ordering, pairs: &[Pair]) -> Finding {
    let outcomes: Vec<CheckOutcome> = pairs
        .iter()
        .map(|pair| pair.tested.as_ref().map_or(CheckOutcome::Inconclusive, |test| test.outcome(order.alpha)))
        .collect();
    // The clearest failure, or else the weakest support.
    let strain = |at: usize| {
        let strain =
            |test: &Tested| if test.leads() { test.duel.p.max(0.0) } else { 2.0 - test.duel.p.max(0.0) };
        pairs[at].tested.as_ref().map_or(f64::INFINITY, strain)
    };
    let by_badness =
        |&a: &usize, &b: &usize| outcomes[a].cmp(&outcomes[b]).then(strain(a).total_cmp(&strain(b)));
    let Some(worst) = (0..pairs.len()).rev().max_by(by_badness) else {
        return Finding::without_rows(&order.measured.name);
    };

    let checked = |(pair, &outcome): (&Pair, &CheckOutcome)| CheckedRow {
        check: format!(
            "mean {} of {} minus that of {}",
            order.measured.name.trim_start_matches("the "),
            pair.better,
            pair.than
        ),
        at: pair.key.clone(),
        measured: pair.tested.as_ref().map(|test| test.means[0] - test.means[1]).into(),
        kinds: [None, Some(pair.kind)],
        outcome,
        ..CheckedRow::default()
    };
    let rows: Vec<CheckedRow> = pairs.iter().zip(&outcomes).map(checked).collect();
    let counted =
        Tally::of(&outcomes).words("comparisons", ["is as claimed", "are as claimed"], ["is not", "are not"]);
    let is_larger = pairs[worst].tested.as_ref().is_some_and(|test| test.sense == Sense::Maximise);
    let name = in_words(spec, &order.measured.name) + if is_larger { ", where larger is better" } else { "" };
    let opening = match (pairs.len(), outcomes[worst]) {
        (1, _) => format!("For {name}"),
        (_, CheckOutcome::Pass) => format!("For {name}, {counted}. In the one nearest to failing"),
        _ => format!("For {name}, {counted}. In the worst one"),
    };
    let reason = format!(
        "{opening}{}, {}",
        pairs[worst].place,
        story(spec, &pairs[worst], outcomes[worst], order.alpha)
    );
    let published = format!("{} better than {}", pairs[worst].better, pairs[worst].than);
    let mut finding = Finding::of(&rows[worst].clone(), published, reason, rows);
    finding.measured =
        pairs[worst].tested.as_ref().map_or(String::new(), |test| test.means.map(brief).join(" against "));
    finding
}

fn story(spec: &Spec, Pair { better, than, tested, .. }: &Pair, outcome: CheckOutcome, alpha: f64) -> String {
    let [better, than] = [better, than].map(|label| spec.labels.get(label).unwrap_or(label));
    let Some(test @ Tested { duel, .. }) =
        tested.as_ref().filter(|test| test.duel.of_finished != Outcome::NotCompared)
    else {
        return match outcome {
            CheckOutcome::Pass => format!("{better} beats {than}, because every run of {than} failed."),
            _ => format!(
                "{better} cannot be compared with {than}, because a run failed or has no value. More replicates would not help."
            ),
        };
    };
    let (means, instances) = (test.means.map(brief).join(" against "), duel.tally.iter().sum::<usize>());
    let facts = match (instances, duel.method) {
        (1, Method::Direct) => format!("with {means}"),
        (1, _) => format!("with a mean of {means}"),
        _ => format!("and is ahead on {} of {instances} instances, with a mean of {means}", duel.tally[0]),
    };
    let p = if duel.outcome == Outcome::Worse { test.corrected_p } else { duel.p };
    let method = cited(duel.method, instances, p, p > duel.p).unwrap_or("both are deterministic".into());
    let by_failures = duel.outcome != duel.of_finished && duel.conflict.is_none();
    let verb = match (outcome, duel.outcome) {
        (CheckOutcome::Pass, _) if by_failures => "fails less often than",
        (CheckOutcome::Pass, _) => "beats",
        (CheckOutcome::Fail, Outcome::Undetectable) => "ties with",
        (CheckOutcome::Fail, _) => "loses to",
        (_, Outcome::Mixed(_)) => "has mixed results against",
        _ if by_failures => "fails more often than",
        _ => "does not differ clearly from",
    };
    let advice = match (&duel.conflict, test.replicates_needed(alpha), test.replicates) {
        _ if outcome != CheckOutcome::Inconclusive => String::new(),
        (Some(conflict), ..) => format!("The result is mixed, because {conflict}."),
        _ if by_failures => "Failed runs alone refute no claim.".into(),
        _ if test.compares_statistics => {
            "No number of replicates would decide it, because the check compares statistics: let it read the single runs.".into()
        }
        (.., Some(1)) if duel.method == Method::Wilcoxon => "More instances or more replicates might decide it.".into(),
        (.., Some(few)) if (few as f64) < MIN_REPLICATES => "Try at least 10 replicates, or more instances.".into(),
        (_, Some(runs), _) => would_decide(runs),
        (.., None) => "No number of replicates would decide it; more instances might.".into(),
        _ => "No number of replicates would decide it, if the results stay as they are.".into(),
    };
    format!("{better} {verb} {than}, {facts} ({method}). {advice}").trim_end().into()
}
