//! How far each claim's verdict depends on the reading: as a word, as sentences and as CSV files.

use indexmap::IndexMap;

use super::words::listed;
use crate::{
    Table, Value,
    analysis::{
        findings::{Judgement, Verdict},
        robustness::{Design, Retested, Robustness},
    },
    text::{count, plain},
};

/// More readings than this that matter equally are not named.
const MAX_TIED: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Firmness {
    Firm,
    DependsOnReading,
    /// No reading changes the outcome, but another seed reverses it.
    DependsOnSeed,
}

impl Firmness {
    pub fn name(self) -> &'static str {
        match self {
            Self::Firm => "firm",
            Self::DependsOnReading => "depends on a reading",
            Self::DependsOnSeed => "depends on the seed",
        }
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
pub fn tally<'a>(trials: impl IntoIterator<Item = &'a Trial<'a>>) -> [usize; 3] {
    let outcomes: Vec<_> = trials.into_iter().map(|trial| outcome(trial.judgement.verdict)).collect();
    [Some(true), Some(false), None].map(|kind| outcomes.iter().filter(|&&outcome| outcome == kind).count())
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
            Some(Trial {
                position,
                readings: vec![position],
                judgement: cell.as_ref()?,
                has_fewer_replicates,
            })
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

    /// `None` if most readings had too few runs to test the verdict, or if it is open under all of them.
    pub fn firmness(&self) -> Option<Firmness> {
        if self.evidence().any(|trial| self.is_changed_by(trial)) {
            Some(Firmness::DependsOnReading)
        } else if self.seeds.iter().any(|trial| self.change(trial.judgement) == Some("flips")) {
            Some(Firmness::DependsOnSeed)
        } else {
            // The first trial is the spec as written.
            let (agreeing, tried) = (self.evidence().count() - 1, self.alone.len() + self.combined.len() - 1);
            (outcome(self.written.verdict).is_some() && 2 * agreeing > tried).then_some(Firmness::Firm)
        }
    }

    /// The tallies of the trials with a reading, and of those without it.
    fn contrast(&self, reading: usize) -> [[usize; 3]; 2] {
        [true, false]
            .map(|with| tally(self.evidence().filter(|trial| trial.readings.contains(&reading) == with)))
    }

    /// The readings with the largest main effect, where holding scores 1, failing -1 and an open outcome 0.
    pub fn weightiest(&self) -> Vec<usize> {
        let effect = |reading: usize| {
            let [(with, m), (without, n)] = self
                .contrast(reading)
                .map(|[held, failed, open]| (held as f64 - failed as f64, (held + failed + open) as f64));
            // One division of whole numbers, so that equal effects compare equal.
            (with * n - without * m).abs() / (m * n).max(1.0)
        };
        let effects: Vec<(usize, f64)> = (1..self.labels.len()).map(|at| (at, effect(at))).collect();
        let largest = effects.iter().map(|&(_, effect)| effect).fold(0.0, f64::max);
        let tied = effects.iter().filter(|&&(_, effect)| effect > 0.0 && effect == largest);
        Some(tied.map(|&(at, _)| at).collect::<Vec<_>>())
            .filter(|tied| tied.len() <= MAX_TIED)
            .unwrap_or_default()
    }

    /// "ties: strict + update: full", with each label passed through `quote`.
    pub fn name(&self, trial: &Trial, quote: &dyn Fn(&str) -> String) -> String {
        joined(self.labels, &trial.readings, quote)
    }

    /// All that the study says of the claim, with each reading's label passed through `quote`.
    pub fn sentences(&self, quote: &dyn Fn(&str) -> String) -> String {
        let quote = &|label: &str| quote(&plain(label));
        let mut sentences = Vec::new();
        if self.alone.len() > 1 && tally(&self.alone)[2] == self.alone.len() {
            sentences.push(format!("It is inconclusive in all {} readings.", self.alone.len()));
        } else if self.alone.len() > 1 {
            let (held, tested) = (tally(&self.alone)[0], self.alone.len());
            sentences.push(format!(
                "It holds in {held} of {tested} readings{}.",
                self.changes(&self.alone, quote)
            ));
        } else if self.combined.is_empty() {
            sentences.push("No reading affects it.".into());
        }
        sentences.extend(self.in_combination(quote));
        sentences.extend(self.what_matters(quote));
        if self.seeds.iter().any(|trial| self.change(trial.judgement).is_some()) {
            let (held, seeds) = (tally(&self.seeds)[0], count(self.seeds.len(), "other seed"));
            sentences.push(format!("It holds with {held} of {seeds}{}.", self.changes(&self.seeds, quote)));
        } else if !self.seeds.is_empty() {
            sentences
                .push(format!("The outcome is the same with {}.", count(self.seeds.len(), "other seed")));
        }
        sentences.join(" ")
    }

    /// "; flips with `a`, `b`; inconclusive with `c`"
    fn changes(&self, trials: &[Trial], quote: &dyn Fn(&str) -> String) -> String {
        let mut changes: IndexMap<&str, Vec<String>> = IndexMap::new();
        for trial in trials {
            if let Some(change) = self.change(trial.judgement) {
                let lead = if trial.lacks_runs() { "inconclusive on the fewer runs" } else { change };
                changes.entry(lead).or_default().push(self.name(trial, quote));
            }
        }
        changes.iter().map(|(change, readings)| format!("; {change} with {}", readings.join(", "))).collect()
    }

    fn in_combination(&self, quote: &dyn Fn(&str) -> String) -> Option<String> {
        let [held, failed, open] = Some(tally(&self.combined)).filter(|_| !self.combined.is_empty())?;
        let mut shares = vec![format!("holds in {held} of {}", count(self.combined.len(), "combination"))];
        shares.extend((failed > 0).then(|| format!("fails in {failed}")));
        shares.extend((open > 0).then(
            || match self.combined.iter().filter(|trial| trial.lacks_runs()).count() {
                0 => format!("is inconclusive in {open}"),
                short if short == open => format!("is inconclusive in {open}, on fewer runs"),
                short => format!("is inconclusive in {open}, {short} of them on fewer runs"),
            },
        ));
        let is_new = |trial: &&Trial| {
            let reached = outcome(trial.judgement.verdict);
            reached.is_some() && self.alone.iter().all(|single| outcome(single.judgement.verdict) != reached)
        };
        let example =
            self.combined.iter().filter(is_new).min_by_key(|trial| trial.readings.len()).map(|trial| {
                let change = self.change(trial.judgement).unwrap_or_default();
                format!(" It {change} only in combination, as with {}.", self.name(trial, quote))
            });
        Some(format!("It {}.{}", listed(&shares), example.unwrap_or_default()))
    }

    fn what_matters(&self, quote: &dyn Fn(&str) -> String) -> Option<String> {
        let named = |&reading: &usize| quote(&self.labels[reading]);
        Some(match &self.weightiest()[..] {
            [] if self.evidence().count() == 1 => return None,
            [] if self.firmness() == Some(Firmness::DependsOnReading) => {
                "No one reading matters most.".into()
            }
            [] if self.firmness().is_none() && outcome(self.written.verdict).is_some() => {
                "Most readings had too few runs to tell.".into()
            }
            [] => "No reading changes the outcome.".into(),
            [_] if self.evidence().count() == 2 => return None,
            [reading] if self.combined.is_empty() => format!("The reading {} matters most.", named(reading)),
            [reading] => {
                let [with, without] = self.contrast(*reading);
                let [m, n] = [with, without].map(|tally| tally.iter().sum::<usize>());
                let gap = |kind: usize| (with[kind] * n).abs_diff(without[kind] * m);
                let (kind, verb) = if gap(0) >= gap(1) { (0, "holds") } else { (1, "fails") };
                format!(
                    "The reading {} matters most: the claim {verb} in {} of {} with it, and in {} of {n} without.",
                    named(reading),
                    with[kind],
                    count(m, "test"),
                    without[kind]
                )
            }
            tied => {
                format!("The readings {} matter most.", listed(&tied.iter().map(named).collect::<Vec<_>>()))
            }
        })
    }
}

fn joined(labels: &[String], readings: &[usize], quote: &dyn Fn(&str) -> String) -> String {
    readings.iter().map(|&reading| quote(&labels[reading])).collect::<Vec<_>>().join(" + ")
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
    sentences.extend(design.refused.iter().map(|refusal| {
        let names = joined(labels, &refusal.readings, quote);
        format!(
            "It leaves out {names}, which cannot run together: {}.",
            quote(&refusal.cause.replace('`', ""))
        )
    }));
    sentences.join(" ")
}

/// A row for each claim and each reading that affects it.
pub fn readings_table(study: &Robustness) -> Table {
    let mut table = Table::new(["id", "reading"].into_iter().chain(JUDGEMENT_COLUMNS));
    for spread in spreads(study) {
        let mut trials: Vec<&Trial> = spread.alone.iter().chain(&spread.seeds).collect();
        trials.sort_by_key(|trial| trial.position);
        for trial in trials {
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
