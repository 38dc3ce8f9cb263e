//! How far each claim's verdict depends on the reading: as a sentence and as `robustness.csv`.

use indexmap::IndexMap;

use crate::{
    Table, Value,
    analysis::findings::{Judgement, Robustness, Verdict},
    text::plain,
};

/// One claim under every reading that touches it.
pub struct Spread<'a> {
    /// Its judgement under the spec as written.
    pub written: &'a Judgement,
    /// A cell for each reading of the spec.
    pub cells: &'a [Option<Judgement>],
    readings: &'a [String],
}

pub fn spreads(robustness: &Robustness) -> impl Iterator<Item = Spread<'_>> {
    robustness.claims.iter().filter_map(|cells| {
        Some(Spread { written: cells.iter().flatten().next()?, cells, readings: &robustness.readings })
    })
}

/// Whether the claim holds, if the verdict settles that.
fn outcome(verdict: Verdict) -> Option<bool> {
    (verdict.holds() || verdict.fails()).then(|| verdict.holds())
}

impl<'a> Spread<'a> {
    pub fn tested(&self) -> impl Iterator<Item = (&'a str, &'a Judgement)> + use<'a> {
        self.readings.iter().zip(self.cells).filter_map(|(reading, cell)| Some((&**reading, cell.as_ref()?)))
    }

    /// In how many readings the claim holds, and out of how many.
    pub fn score(&self) -> (usize, usize) {
        (self.tested().filter(|(_, cell)| cell.verdict.holds()).count(), self.tested().count())
    }

    /// How `other` departs from the verdict as written, if it does.
    pub fn change(&self, other: &Judgement) -> Option<&'static str> {
        match (outcome(self.written.verdict), outcome(other.verdict)) {
            (before, after) if before == after => None,
            (_, None) => Some(other.verdict.name()),
            (Some(_), Some(_)) => Some("flips"),
            (None, Some(holds)) => Some(if holds { "holds" } else { "fails" }),
        }
    }

    /// Whether any reading changes the outcome.
    pub fn varies(&self) -> bool {
        self.tested().any(|(_, cell)| self.change(cell).is_some())
    }

    /// "holds in 7 of 9; flips with `ties: strict`", with each reading's name passed through `quote`.
    pub fn sentence(&self, quote: impl Fn(&str) -> String) -> String {
        let (held, tested) = self.score();
        if tested == 1 {
            return "no reading changes its runs".into();
        }
        let mut changes: IndexMap<&str, Vec<String>> = IndexMap::new();
        for (reading, cell) in self.tested() {
            if let Some(change) = self.change(cell) {
                changes.entry(change).or_default().push(quote(&plain(reading)));
            }
        }
        let clauses =
            changes.iter().map(|(change, readings)| format!("; {change} with {}", readings.join(", ")));
        format!("holds in {held} of {tested}{}", clauses.collect::<String>())
    }
}

/// A row for each claim and each reading that touches it.
pub fn table(robustness: &Robustness) -> Table {
    let mut table = Table::new([
        "id",
        "reading",
        "verdict",
        "change",
        "published",
        "measured",
        "interval",
        "basis",
        "reason",
        "claim",
    ]);
    for spread in spreads(robustness) {
        for (reading, cell) in spread.tested() {
            let Judgement { id, claim, published, measured, interval, basis, verdict, reason, .. } = cell;
            let (verdict, change) = (verdict.name(), spread.change(cell).unwrap_or(""));
            table.push(
                [id, reading, verdict, change, published, measured, interval, basis.name(), reason, claim]
                    .map(Value::from),
            );
        }
    }
    table
}
