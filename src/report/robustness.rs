//! How far each claim's verdict depends on the reading: as a word, as sentences and as CSV files.

use super::{join, sorted};
use crate::{
    Table, Value,
    analysis::{
        findings::{Judgement, Verdict},
        robustness::{Design, Retested, Robustness},
    },
    choice,
    text::{count, listed, plain},
};

choice! {
    pub enum Firmness {
        Firm = "firm",
        DependsOnReading = "depends on a reading",
        /// No reading changes the outcome, but another seed reverses it.
        DependsOnSeed = "depends on the seed",
    }
}

/// One claim under every reading and combination that affects it.
pub struct Spread<'a> {
    /// Its judgement under the spec as written.
    pub written: &'a Judgement,
    /// The spec as written, then each reading of the paper.
    pub alone: Vec<Trial<'a>>,
    pub seeds: Vec<Trial<'a>>,
    pub combined: Vec<Trial<'a>>,
    labels: &'a [String],
}

/// A claim's judgement under one reading or one combination.
pub struct Trial<'a> {
    /// Among the study's readings, or among its combinations.
    pub position: usize,
    /// The positions of its readings that affect the claim.
    pub readings: Vec<usize>,
    pub judgement: &'a Judgement,
    has_fewer_replicates: bool,
}

pub fn spreads(robustness: &Robustness) -> impl Iterator<Item = Spread<'_>> {
    robustness.claims.iter().filter_map(|claim| Spread::new(robustness, claim))
}

/// Whether the claim holds, if the verdict settles that.
fn outcome(verdict: Verdict) -> Option<bool> {
    (verdict.holds() || verdict.fails()).then(|| verdict.holds())
}

/// In how many trials the claim holds, fails and is left open.
pub fn tally(trials: &[Trial]) -> [usize; 3] {
    let count = |kind| trials.iter().filter(|trial| outcome(trial.judgement.verdict) == kind).count();
    [Some(true), Some(false), None].map(count)
}

impl Trial<'_> {
    /// Fewer replicates alone can leave a claim open, so that says nothing about the reading.
    pub fn lacks_runs(&self) -> bool {
        self.has_fewer_replicates && self.judgement.verdict == Verdict::Inconclusive
    }
}

impl<'a> Spread<'a> {
    fn new(study: &'a Robustness, claim: &'a Retested) -> Option<Self> {
        let single = claim.alone.iter().enumerate().filter_map(|(position, cell)| {
            let has_fewer_replicates = study.fewer_replicates.contains(&position);
            let (readings, judgement) = (vec![position], cell.as_ref()?);
            Some(Trial { position, readings, judgement, has_fewer_replicates })
        });
        let (seeds, alone): (Vec<_>, Vec<_>) =
            single.partition(|trial| study.seeds.contains(&trial.position));
        let combinations = study.design.iter().flat_map(|design| &design.combinations).zip(&claim.combined);
        let combined = combinations.enumerate().filter_map(|(position, (combination, cell))| {
            let affecting = claim.affecting(&combination.readings);
            Some(Trial {
                position,
                readings: if affecting.len() > 1 { affecting } else { combination.readings.clone() },
                judgement: cell.as_ref()?,
                has_fewer_replicates: combination.fewer_replicates,
            })
        });
        let written = alone.first()?.judgement;
        Some(Self { written, alone, seeds, combined: combined.collect(), labels: &study.readings })
    }

    pub fn trials(&self) -> impl Iterator<Item = &Trial<'a>> {
        self.alone.iter().chain(&self.seeds).chain(&self.combined)
    }

    /// Whether anything but the spec as written counts for the claim.
    pub fn is_retested(&self) -> bool {
        self.trials().count() > 1
    }

    /// The trials that say something about readings, the spec as written first.
    fn evidence(&self) -> impl Iterator<Item = &Trial<'a>> {
        self.alone.iter().chain(&self.combined).filter(|trial| !trial.lacks_runs())
    }

    /// How `other` departs from the verdict as written, if it does.
    fn change(&self, other: &Judgement) -> Option<&'static str> {
        match (outcome(self.written.verdict), outcome(other.verdict)) {
            (before, after) if before == after => None,
            (_, None) => Some(other.verdict.name()),
            (Some(_), Some(_)) => Some("flips"),
            (None, Some(holds)) => Some(if holds { "holds" } else { "fails" }),
        }
    }

    pub fn is_changed_by(&self, trial: &Trial) -> bool {
        self.change(trial.judgement).is_some() && !trial.lacks_runs()
    }

    /// `None` if a reading had too few runs to test the verdict, or if it is open under all of them.
    pub fn firmness(&self) -> Option<Firmness> {
        if self.evidence().any(|trial| self.is_changed_by(trial)) {
            Some(Firmness::DependsOnReading)
        } else if self.seeds.iter().any(|trial| self.is_reversed_by(trial)) {
            Some(Firmness::DependsOnSeed)
        } else {
            let is_tested = self.evidence().count() > 1 && !self.alone.iter().any(Trial::lacks_runs);
            (outcome(self.written.verdict).is_some() && is_tested).then_some(Firmness::Firm)
        }
    }

    pub fn is_reversed_by(&self, trial: &Trial) -> bool {
        self.change(trial.judgement) == Some("flips")
    }

    /// The readings that reverse the outcome, or else the smallest combination that does.
    fn reversing(&self) -> Vec<&Trial<'a>> {
        let reverses = |trial: &&Trial| self.is_reversed_by(trial);
        let mut trials = Vec::from_iter(self.alone.iter().filter(reverses));
        if trials.is_empty() {
            trials.extend(self.combined.iter().filter(reverses).min_by_key(|trial| trial.readings.len()));
        }
        trials
    }

    pub fn is_reversed(&self) -> bool {
        !self.reversing().is_empty()
    }

    /// The warning that stands before a verdict that another reading reverses.
    pub fn reversal(&self, quote: &dyn Fn(&str) -> String) -> Option<String> {
        let reversing = Some(self.reversing()).filter(|trials| !trials.is_empty())?;
        let (ours, other) =
            if self.written.verdict.holds() { ("holds", "fails") } else { ("fails", "holds") };
        Some(format!(
            "Our choice decides this verdict. The claim {ours} with our choices, but {other} with {}.",
            self.names(&reversing, quote)
        ))
    }

    /// "ties: strict + update: full", with each label passed through `quote`.
    pub fn name(&self, trial: &Trial, quote: &dyn Fn(&str) -> String) -> String {
        joined(self.labels, &trial.readings, quote)
    }

    /// "the readings `a` and `b`"
    fn names(&self, trials: &[&Trial], quote: &dyn Fn(&str) -> String) -> String {
        let quote = &|label: &str| quote(&plain(label));
        let noun = match trials {
            [only] if only.readings.len() > 1 => "combination",
            [_] => "reading",
            _ => "readings",
        };
        format!("the {noun} {}", listed(&Vec::from_iter(trials.iter().map(|trial| self.name(trial, quote)))))
    }

    /// All that the study says of the claim, with each reading's label passed through `quote`.
    pub fn sentences(&self, quote: &dyn Fn(&str) -> String) -> String {
        let others = &self.alone[1..];
        let mut sentences = Vec::from_iter(match others.is_empty() && self.combined.is_empty() {
            true => Some("No reading affects it.".into()),
            false => tried(others, ["other reading of the paper", "other readings of the paper"]),
        });
        let named = |words: &str, is_meant: &dyn Fn(&Trial) -> bool| {
            let meant = Vec::from_iter(others.iter().filter(|trial| is_meant(trial)));
            (!meant.is_empty()).then(|| format!("{words} {}.", self.names(&meant, quote)))
        };
        for (words, kind) in
            [("It holds with", Some(true)), ("It fails with", Some(false)), ("It is undecided with", None)]
        {
            let is_meant =
                |trial: &Trial| outcome(trial.judgement.verdict) == kind && self.is_changed_by(trial);
            sentences.extend(named(words, &|trial| is_meant(trial) && !self.is_reversed_by(trial)));
        }
        let lacks_runs = |trial: &Trial| trial.lacks_runs() && outcome(self.written.verdict).is_some();
        sentences.extend(named("We made too few runs to decide it with", &lacks_runs));
        sentences.extend(tried(&self.combined, ["combination of readings", "combinations of readings"]));
        sentences.extend(tried(&self.seeds, ["other seed", "other seeds"]));
        sentences.join(" ")
    }
}

/// "We tried 5 other seeds. The claim holds with 4 of them and fails with 1."
fn tried(trials: &[Trial], [one, many]: [&str; 2]) -> Option<String> {
    let counts = tally(trials).into_iter().zip(["holds", "fails", "is undecided"]);
    let counts = Vec::from_iter(counts.filter(|(number, _)| *number > 0));
    let outcomes = match (&counts[..], trials.len()) {
        ([], _) => return None,
        ([(_, verb)], 1) => format!("{verb} with it"),
        ([(_, verb)], _) => format!("{verb} with each of them"),
        _ => {
            let part = |(at, (number, verb))| {
                format!("{verb} with {number}{}", if at == 0 { " of them" } else { "" })
            };
            listed(&Vec::from_iter(counts.iter().copied().enumerate().map(part)))
        }
    };
    let noun = if trials.len() == 1 { one } else { many };
    Some(format!("We tried {} {noun}. The claim {outcomes}.", trials.len()))
}

fn joined(labels: &[String], readings: &[usize], quote: &dyn Fn(&str) -> String) -> String {
    join(readings.iter().map(|&reading| quote(&labels[reading])), " + ")
}

/// The size of the design, its cap and what it leaves out.
pub fn design_sentences(design: &Design, labels: &[String], quote: &dyn Fn(&str) -> String) -> String {
    let quote = &|label: &str| quote(&plain(label));
    let replicates =
        design.replicates.map(|most| format!(", each with at most {}", count(most, "replicate")));
    let mut sentences = vec![format!(
        "The design has {} of readings (the cap is {}{}), and covers {} of {} of readings ({}%).",
        count(design.combinations.len(), "combination"),
        design.at_most,
        replicates.unwrap_or_default(),
        design.pairs_met,
        count(design.pairs, "pair"),
        design.pairs_met.saturating_mul(100) / design.pairs.max(1),
    )];
    if !design.left_out.is_empty() {
        let names: Vec<String> = design.left_out.iter().map(|&at| quote(&labels[at])).collect();
        sentences.push(format!("It leaves out {}, tried only alone.", listed(&names)));
    }
    for refusal in &design.refused {
        let (names, cause) = (joined(labels, &refusal.readings, quote), refusal.cause.replace('`', ""));
        sentences.push(format!("It leaves out {names}, which cannot run together: {}.", quote(&cause)));
    }
    sentences.join(" ")
}

/// A row for each claim and each reading that affects it.
pub fn readings_table(study: &Robustness) -> Table {
    let mut table = Table::new(["id", "reading"].into_iter().chain(JUDGEMENT_COLUMNS));
    for spread in spreads(study) {
        for trial in sorted(spread.alone.iter().chain(&spread.seeds), |trial| trial.position) {
            let names = [&*spread.written.id, &study.readings[trial.position]].map(Value::from);
            table.push(names.into_iter().chain(judgement_cells(&spread, trial.judgement)));
        }
    }
    table
}

/// A row for each claim and each combination that counts for it.
pub fn combinations_table(study: &Robustness) -> Table {
    let mut table = Table::new(["id", "combination", "readings"].into_iter().chain(JUDGEMENT_COLUMNS));
    for spread in spreads(study) {
        for trial in &spread.combined {
            let readings = spread.name(trial, &str::to_string);
            let names: [Value; 3] =
                [(*spread.written.id).into(), (trial.position + 1).into(), readings.into()];
            table.push(names.into_iter().chain(judgement_cells(&spread, trial.judgement)));
        }
    }
    table
}

const JUDGEMENT_COLUMNS: [&str; 8] =
    ["verdict", "change", "published", "measured", "interval", "basis", "reason", "claim"];

fn judgement_cells(spread: &Spread, judgement: &Judgement) -> [Value; 8] {
    let Judgement { claim, published, measured, interval, basis, verdict, reason, .. } = judgement;
    let change = spread.change(judgement).unwrap_or("");
    [verdict.name(), change, published, measured, interval, basis.name(), reason, claim].map(Value::from)
}
