//! The runs of a comparison, arranged by what was solved and by who solved it.
//!
//! A *case* is an instance under one choice of settings, and a *variant* is an algorithm under one
//! choice of parameters. Only instances count as independent: a case's replicates, and an instance's
//! cases, are averaged before anything is tested across instances.

use std::{collections::HashSet, sync::Arc};

use indexmap::{IndexMap, IndexSet};

use super::finished::Values;
pub use super::trial::Trial;
use crate::{
    Basis, Result, Sense, Table, Value,
    analysis::{
        clock::Overrun,
        stats::{Ordered, mean_of, tied},
    },
    model::parameters::Assignments,
    spec::gaps::GapRule,
    suggest,
    table::number::rounding_of,
};

/// The score of a failed run. It swamps any gap, so a mean of scores ranks by the share of failures first.
pub const FAILURE_SCORE: f64 = 1e100;

/// A best value of seven or more digits, some of them decimals, counts as rounded. A shorter one may be exact.
const MAX_ROUNDING: f64 = 5e-7;

/// A smaller best value is taken for an optimum of 0 that was not quite reached.
const NEAR_ZERO: f64 = 1e-6;

/// The runs of one algorithm, with all its parameters, on one instance, with all its settings.
#[derive(Debug, Clone, Default)]
pub struct Entry {
    pub instance: String,
    /// A name that related instances share, which makes them cases of one instance.
    pub cluster: Option<String>,
    pub settings: Assignments,
    pub known: Option<f64>,
    pub algorithm: String,
    pub params: Assignments,
    pub added: bool,
    pub sample: Sample,
}

#[derive(Debug, Clone, Default)]
pub struct Sample {
    pub runs: Vec<Trial>,
    /// One for each run, until [`Benchmark::by`] has joined the samples.
    pub seeds: Vec<u64>,
    /// Whether any one run stands for every run: the method is deterministic, or proved its answer.
    pub fixed: bool,
    /// Whether its runs were made elsewhere. A single one may then be the mean of several.
    pub imported: bool,
    pub self_reported: bool,
    pub overrun: Option<Overrun>,
    pub basis: Basis,
    /// The positions of the study's cells that have these runs.
    pub cells: Vec<usize>,
    /// Every pair reads this, so [`Benchmark::by`] computes it once.
    pub totals: Totals,
}

#[derive(Debug, Clone, Default)]
pub struct Totals {
    pub failures: usize,
    pub solved: usize,
    /// The solved runs whose time is 0.
    pub instant: usize,
    /// The share of the runs that failed.
    pub failed: f64,
    /// The mean over the runs that finished.
    pub work: f64,
    /// Of the runs that finished. `None` if none did.
    pub gaps: Option<Arc<Values>>,
}

#[derive(Debug, Clone)]
pub struct Variant {
    pub label: String,
    /// The label, with the parameters in which it differs from others of that label.
    pub name: String,
    pub swept: Assignments,
    pub added: bool,
}

#[derive(Debug, Clone)]
pub struct Case {
    /// The instance, with the settings in which it differs from its other cases.
    pub name: String,
    /// Those settings, with the instance before them. `None` if there are none.
    pub parts: Option<Box<Assignments>>,
    /// The best objective known or seen; NaN if there is none.
    pub best: f64,
    /// By variant.
    pub samples: IndexMap<usize, Sample>,
    /// The seconds of its longest run.
    pub longest: f64,
    /// The seconds of its fastest run that is solved.
    pub fastest: f64,
    pub sense: Sense,
    pub rule: GapRule,
    /// The distances from the best value, rising from 0, at which a group of values within the tolerance starts.
    levels: Vec<f64>,
    /// What a gap is a percentage of; 100 for absolute gaps.
    scale: f64,
    /// How far the known value may be from the one that was rounded to it.
    rounding: f64,
}

#[derive(Debug, Clone)]
pub struct Benchmark {
    pub variants: Vec<Variant>,
    pub rule: GapRule,
    /// The cases of each instance.
    pub instances: IndexMap<String, Vec<Case>>,
}

impl Benchmark {
    pub fn by(rule: GapRule, sense: Sense, entries: Vec<Entry>) -> Self {
        let settings = varying(&entries, |entry| (&entry.instance, &entry.settings), |_| "");
        let case_names: Vec<String> =
            entries.iter().zip(&settings).map(|(entry, settings)| name(&entry.instance, settings)).collect();
        let params = varying(&entries, |entry| (&entry.algorithm, &entry.params), |at| &case_names[at]);

        let mut variants = IndexMap::new();
        let mut instances = IndexMap::<String, IndexMap<String, Case>>::new();
        for (((entry, case_name), swept), own) in
            entries.into_iter().zip(case_names).zip(params).zip(settings)
        {
            let (name, label) = (name(&entry.algorithm, &swept), entry.algorithm);
            let variant = Variant { name, label, swept, added: entry.added };
            let (position, _) = variants.insert_full(variant.name.clone(), variant);
            let instance = || ("instance".into(), entry.instance.as_str().into());
            let parts = (!own.is_empty()).then(|| Box::new([instance()].into_iter().chain(own).collect()));
            let case = Case { parts, ..Case::new(case_name.clone(), entry.known, sense, rule) };
            let cases = instances.entry(entry.cluster.unwrap_or(entry.instance)).or_default();
            let case = cases.entry(case_name).or_insert(case);
            match case.samples.get_mut(&position) {
                Some(sample) => sample.absorb(entry.sample),
                None => case.samples.extend([(position, entry.sample)]),
            }
        }
        let finish = |cases: IndexMap<String, Case>| cases.into_values().map(Case::with_best).collect();
        Self {
            variants: variants.into_values().collect(),
            rule,
            instances: instances.into_iter().map(|(instance, cases)| (instance, finish(cases))).collect(),
        }
    }

    /// The same runs with another quantity as their objective, which is best when small and has absolute gaps.
    /// A sample is left out if `of` gives nothing for one of its runs. The samples keep only their totals.
    pub fn measuring(&self, of: impl Fn(&Case, &Trial) -> Option<f64>) -> Self {
        let case = |case: &Case| {
            let sample = |(&variant, sample): (&usize, &Sample)| {
                let run = |run| Some(Trial::bare(Some(of(case, run)?)));
                let runs = sample.runs.iter().map(run).collect::<Option<_>>()?;
                Some((variant, Sample { runs, imported: sample.imported, ..Sample::default() }))
            };
            let samples = case.samples.iter().filter_map(sample).collect();
            let mut case =
                Case { samples, ..Case::new(case.name.clone(), None, Sense::Minimise, GapRule::ABSOLUTE) }
                    .with_best();
            case.samples.values_mut().for_each(|sample| sample.runs = Vec::new());
            case
        };
        let instances =
            self.instances.iter().map(|(name, cases)| (name.clone(), cases.iter().map(case).collect()));
        Self { variants: self.variants.clone(), rule: GapRule::ABSOLUTE, instances: instances.collect() }
    }

    /// Makes the variants with this label or name the newcomers, and all others the baselines.
    pub fn focus(&mut self, label: &str) -> Result<()> {
        self.variants
            .iter_mut()
            .for_each(|variant| variant.added = variant.label == label || variant.name == label);
        if self.variants.iter().any(|variant| variant.added) {
            return Ok(());
        }
        Err(suggest::unknown("algorithm", label, self.variants.iter().map(|variant| &variant.name))
            .at("--focus"))
    }

    /// Measures gaps against the largest value of each case. It suits a quantity whose best may be near 0.
    pub fn scale_by_largest(&mut self) {
        for case in self.instances.values_mut().flatten() {
            let values = case.runs().filter_map(|run| run.objective);
            case.scale = values.map(f64::abs).fold(case.scale, f64::max);
            case.add_up();
        }
    }

    /// Whether no variant is a newcomer among baselines, so that all meet each other.
    pub fn has_every_pair(&self) -> bool {
        self.variants.iter().all(|variant| variant.added == self.variants[0].added)
    }

    pub fn cases(&self) -> impl Iterator<Item = &Case> {
        self.instances.values().flatten()
    }

    pub fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.cases().flat_map(|case| case.samples.values())
    }

    pub fn runs(&self) -> impl Iterator<Item = &Trial> {
        self.cases().flat_map(Case::runs)
    }

    /// Adds the instance and the varying settings as columns, unless the table has them. `cases` has one for each row.
    pub fn add_settings(&self, table: &mut Table, cases: &[&Case]) {
        let names: IndexSet<&String> =
            self.cases().flat_map(|case| &case.parts).flat_map(|own| own.keys()).collect();
        for name in names {
            if table.find(name).is_some() {
                continue;
            }
            let column = table.add_column(name);
            for (row, case) in table.rows.iter_mut().zip(cases) {
                row.cells[column] = match &case.parts {
                    Some(parts) => parts.get(name).cloned().unwrap_or_default(),
                    None => (name == "instance").then_some(case.name.as_str()).into(),
                };
            }
        }
    }

    /// The cases that all these variants ran.
    pub fn shared(&self, variants: &[usize]) -> Vec<Block<'_>> {
        let all_ran = |case: &&Case| variants.iter().all(|&variant| case.find(variant).is_some());
        self.instances
            .iter()
            .map(|(instance, cases)| {
                let mut cases = Vec::from_iter(cases);
                cases.retain(all_ran);
                Block { instance, cases }
            })
            .filter(|block| !block.cases.is_empty())
            .collect()
    }
}

/// Some cases of one instance.
#[derive(Debug, Clone)]
pub struct Block<'a> {
    pub instance: &'a str,
    pub cases: Vec<&'a Case>,
}

impl<'a> Block<'a> {
    pub fn samples(&self, variant: usize) -> impl Iterator<Item = &'a Sample> {
        self.cases.iter().map(move |case| case.sample(variant))
    }

    /// The mean over cases of the mean over runs.
    pub fn average(&self, variant: usize, of: impl Fn(&Case, &Trial) -> f64) -> f64 {
        let of_case = |case: &&Case| mean_of(case.sample(variant).runs.iter().map(|run| of(case, run)));
        mean_of(self.cases.iter().map(of_case))
    }

    /// The mean over cases.
    pub fn mean(&self, variant: usize, of: fn(&Totals) -> f64) -> f64 {
        mean_of(self.samples(variant).map(|sample| of(&sample.totals)))
    }

    /// The one number by which a variant is ranked on this instance; smaller is better.
    pub fn score(&self, variant: usize) -> f64 {
        self.average(variant, Case::score)
    }
}

/// The samples of these variants on these blocks.
pub fn samples<'a, const N: usize>(
    blocks: &'a [Block],
    variants: [usize; N],
) -> impl Iterator<Item = &'a Sample> {
    variants.into_iter().flat_map(|variant| blocks.iter().flat_map(move |block| block.samples(variant)))
}

/// All runs of one variant on these blocks.
pub fn runs<'a>(blocks: &'a [Block], variant: usize) -> impl Iterator<Item = &'a Trial> {
    samples(blocks, [variant]).flat_map(|sample| &sample.runs)
}

impl Case {
    fn new(name: String, known: Option<f64>, sense: Sense, rule: GapRule) -> Self {
        let (best, samples, levels) = (known.unwrap_or(f64::NAN), IndexMap::new(), Vec::new());
        Self {
            name,
            parts: None,
            best,
            samples,
            longest: 0.0,
            fastest: 0.0,
            sense,
            rule,
            levels,
            scale: 1.0,
            rounding: 0.0,
        }
    }

    pub fn runs(&self) -> impl Iterator<Item = &Trial> {
        self.samples.values().flat_map(|sample| &sample.runs)
    }

    /// Whether the best value is so near 0 that a percentage of it says nothing.
    pub fn defies_percent(&self) -> bool {
        let is_far = |objective: f64| {
            let is_huge = self.best.abs() <= NEAR_ZERO.max(self.rule.tolerance)
                && objective.abs() > 10.0 * self.best.abs();
            self.gap(Some(objective)) > 0.0 && (is_huge || objective * self.best < 0.0)
        };
        !self.rule.is_absolute() && self.runs().filter_map(|run| run.objective).any(is_far)
    }

    #[inline]
    pub fn sample(&self, variant: usize) -> &Sample {
        self.find(variant).expect("the variant ran on the case")
    }

    /// Mostly every variant has run, in order, so the lookup needs no hashing.
    #[inline]
    fn find(&self, variant: usize) -> Option<&Sample> {
        let in_place = self.samples.get_index(variant).filter(|&(&own, _)| own == variant);
        in_place.map(|(_, sample)| sample).or_else(|| self.samples.get(&variant))
    }

    /// How far an objective is from the best; infinite for a failed run.
    #[inline]
    pub fn gap(&self, objective: Option<f64>) -> f64 {
        match objective {
            None => f64::INFINITY,
            Some(objective) if tied(objective, self.best) || self.sense.prefers(objective, self.best) => 0.0,
            Some(objective) => {
                let distance = (objective - self.best).abs();
                let level = self.levels[..self.levels.partition_point(|&level| level <= distance)].last();
                let distance =
                    *level.filter(|&level| distance - level <= self.rule.tolerance).unwrap_or(&distance);
                if self.rule.is_absolute() { distance } else { 100.0 * distance / self.scale }
            }
        }
    }

    /// Whether an objective is within the gap `target` of the best, or ties with that limit. At 0 it is a hit.
    #[inline]
    pub fn reaches(&self, objective: Option<f64>, target: f64) -> bool {
        let excess = self.gap(objective) - target - 100.0 * self.rounding / self.scale;
        let limit = self.rule.origin() + target;
        excess <= 0.0 || (target > 0.0 && tied(limit + excess, limit))
    }

    /// The gap plus the origin of the rule, so that two scores tie just when their objectives do.
    #[inline]
    pub fn score(&self, run: &Trial) -> f64 {
        (self.rule.origin() + self.gap(run.objective)).min(FAILURE_SCORE)
    }

    /// Of all runs of a variant.
    pub fn scores(&self, variant: usize) -> Ordered {
        let sample = self.sample(variant);
        match sample.totals.gaps.as_ref().filter(|_| sample.totals.failures == 0 && !sample.fixed) {
            Some(gaps) => gaps.scores.clone(),
            None => Vec::from_iter(sample.runs.iter().map(|run| self.score(run))).into(),
        }
    }

    /// The best of a variant's runs.
    pub fn best_of(&self, variant: usize) -> Option<f64> {
        let objectives = self.sample(variant).runs.iter().filter_map(|run| run.objective);
        objectives.reduce(|best, next| if self.sense.prefers(next, best) { next } else { best })
    }

    fn with_best(mut self) -> Self {
        let mut largest = 0.0_f64;
        for objective in self.samples.values().flat_map(|sample| &sample.runs).filter_map(|run| run.objective)
        {
            if self.best.is_nan() || self.sense.prefers(objective, self.best) {
                self.best = objective;
            }
            largest = largest.max(objective.abs());
        }
        self.longest = self.runs().filter_map(|run| run.end()).fold(0.0, f64::max);
        let solved = self.runs().filter(|run| run.is_solved);
        self.fastest = solved.filter_map(Trial::duration).fold(f64::INFINITY, f64::min);
        let scale = [self.best.abs(), largest].into_iter().find(|&scale| scale > self.rule.tolerance);
        self.scale = if self.rule.is_absolute() { 100.0 } else { scale.unwrap_or(1.0) };
        let rounding = rounding_of(self.best);
        self.rounding = if rounding < MAX_ROUNDING * self.best.abs() { rounding } else { 0.0 };
        if self.rule.tolerance > 0.0 {
            let distances = self.runs().filter_map(|run| Some((run.objective? - self.best).abs()));
            self.levels = distances.chain([0.0]).collect();
            self.levels.sort_by(f64::total_cmp);
            self.levels.dedup_by(|next, level| *next - *level <= self.rule.tolerance);
        }
        self.samples.shrink_to_fit();
        self.add_up();
        self
    }

    pub(super) fn add_up(&mut self) {
        for at in 0..self.samples.len() {
            self.samples[at].seeds = Vec::new();
            let sample = &self.samples[at];
            let finished = || sample.runs.iter().filter(|run| run.objective.is_some());
            let failures = sample.runs.len() - finished().count();
            self.samples[at].totals = Totals {
                failures,
                solved: sample.runs.iter().filter(|run| run.is_solved).count(),
                instant: sample
                    .runs
                    .iter()
                    .filter(|run| run.is_solved && run.duration() == Some(0.0))
                    .count(),
                failed: failures as f64 / sample.runs.len() as f64,
                work: mean_of(finished().map(|run| run.work)),
                gaps: Values::of(sample, Some(self.rule.origin()), |run| {
                    run.objective.map(|own| self.gap(Some(own)))
                }),
            };
        }
    }
}

impl Sample {
    /// Two parts of a spec may describe the same run, which must count once.
    fn absorb(&mut self, other: Self) {
        let known: HashSet<u64> = self.seeds.iter().copied().collect();
        for (run, seed) in other.runs.into_iter().zip(other.seeds).filter(|(_, seed)| !known.contains(seed)) {
            self.runs.push(run);
            self.seeds.push(seed);
        }
        self.fixed &= other.fixed && self.runs.iter().all(|run| run.objective == self.runs[0].objective);
        self.overrun = self.overrun.into_iter().chain(other.overrun).reduce(Overrun::and);
        self.basis = self.basis.max(other.basis);
        self.cells.extend(other.cells);
    }
}

/// For each entry, its values of those keys that differ between two entries of one label and scope.
fn varying<'a>(
    entries: &'a [Entry],
    labelled: impl Fn(&'a Entry) -> (&'a String, &'a Assignments),
    scope: impl Fn(usize) -> &'a str,
) -> Vec<Assignments> {
    let mut first = IndexMap::new();
    let mut keys = IndexMap::<&String, IndexSet<&String>>::new();
    for (position, (label, values)) in entries.iter().map(&labelled).enumerate() {
        let first: &Assignments = first.entry((label, scope(position))).or_insert(values);
        let differing = first.keys().chain(values.keys()).filter(|&key| first.get(key) != values.get(key));
        keys.entry(label).or_default().extend(differing);
    }
    let pick = |(label, values): (&String, &Assignments)| {
        let given =
            |&key: &&String| Some((key.clone(), values.get(key).filter(|v| !v.is_missing())?.clone()));
        keys[label].iter().filter_map(given).collect()
    };
    entries.iter().map(labelled).map(pick).collect()
}

fn name(label: &str, values: &Assignments) -> String {
    if values.is_empty() { label.into() } else { format!("{label} ({})", spell(values)) }
}

/// Whether a score, or a mean of scores, rests on a failed run.
pub fn is_failure(score: f64) -> bool {
    score > FAILURE_SCORE.sqrt()
}

/// As `a=1, b=2`.
pub fn spell(values: &IndexMap<String, Value>) -> String {
    values.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(", ")
}
