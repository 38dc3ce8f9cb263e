//! Algorithms against each other: tests, tables, figures and a sentence for each pair.

mod anytime;
pub mod benchmark;
#[cfg(test)]
mod calibration;
mod changes;
mod clock;
mod duel;
mod entries;
mod figures;
mod finished;
mod measures;
mod outcome;
mod pair;
mod paper;
mod ranking;
mod sentence;
mod significance;
mod sources;
mod speed;
mod substitute;
mod tables;
mod targets;
#[cfg(test)]
mod tests;
mod times;
mod trial;

pub use duel::{Duel, Meeting, Side};
pub use entries::{benchmark_of, best_values, entry};
pub use outcome::Outcome;
pub use sentence::{cited, instances};
pub use significance::Method;
pub use sources::{names as source_names, source};
pub use times::only_describes_times;

use std::{
    cell::{OnceCell, RefCell},
    collections::{HashMap, HashSet},
    sync::Arc,
};

use self::{
    anytime::Effort,
    benchmark::Benchmark,
    measures::Measures,
    pair::Pair,
    ranking::Ranking,
    speed::{Censor, Speed},
};
use super::{
    caveats,
    dataset::Dataset,
    findings::{Figure, Findings, Heading, ShownTable},
};
use crate::{
    Error, Result, Table, Value, process,
    spec::Comparing,
    text::{excerpt, listed, warning},
};

/// With more rows than this, the tables of pairs and of targets by instance are left out.
const MAX_INSTANCE_ROWS: usize = 200_000;

/// Finds the mistakes in a comparison that do not take a run to find.
pub fn rehearse(data: &Dataset, flags: &Comparing) -> Result<()> {
    let benchmark = focused(data, flags)?;
    let problem = match &benchmark.variants[..] {
        _ if data.spec.invocation.mode.with().is_some() && data.imports.is_empty() => return Ok(()),
        [] => "it has no algorithm to compare".into(),
        [only] => format!("it has only one algorithm, {}: add another with --with FILE", only.name),
        _ if pair::matches(&benchmark).is_empty() => {
            let names: Vec<&str> = benchmark.variants.iter().map(|variant| &*variant.name).collect();
            let shown = excerpt(&listed(&names));
            format!("no two of its algorithms that are to be compared share an instance (it has {shown})")
        }
        _ => return Ok(()),
    };
    Err(Error::input(problem).at(&data.spec.invocation.spec))
}

fn focused(data: &Dataset, flags: &Comparing) -> Result<Benchmark> {
    let mut benchmark = benchmark_of(data);
    flags.focus.iter().try_for_each(|label| benchmark.focus(label))?;
    Ok(benchmark)
}

/// The spec's own findings with the added algorithms in them, and then the comparison's.
pub fn findings(data: &Dataset, flags: &Comparing) -> Result<Findings> {
    let benchmark = focused(data, flags)?;
    warn_of_percent_gaps(&benchmark, data);
    let comparison = Comparison::of(&benchmark, data);
    let mut conclusions = Vec::from_iter(comparison.conclusions().into_iter().map(|(_, sentence)| sentence));
    conclusions.extend(comparison.omissions());
    // The tables of a million runs need the room of their tests, and the paper's that of the benchmark.
    process::release_freed_memory();
    let ((tables, figures), clocked) = (comparison.outputs(data)?, comparison.has_read_the_clock());
    drop(comparison);
    let (compared, variants) = (benchmark.names(), benchmark.variants);
    drop(benchmark.instances);

    let mut findings = Findings { conclusions, compared, ..paper::findings(data)? };
    findings.tables.extend(tables);
    findings.figures.extend(figures);
    // The variants of an imported algorithm have names of their own, which need its mark too.
    let marked = caveats::imported_labels(data);
    let variants = variants.iter().filter(|own| own.name != own.label && marked.contains_key(&own.label));
    findings
        .fall_back_on(&variants.map(|own| (own.name.clone(), format!("{} (imported)", own.name))).collect());

    let mut table = Table::new(["conclusion"]);
    findings.conclusions.iter().for_each(|sentence| table.push([sentence.as_str().into()]));
    let heading = Heading { clocked, ..heading("conclusions", "Conclusions", "") };
    findings.tables.push(ShownTable { heading, table, ..ShownTable::default() });
    Ok(findings)
}

/// Adds those tables and figures of a comparison that the spec names, for a command that makes no others.
pub fn add_changed(findings: &mut Findings, data: &Dataset) -> Result<()> {
    if !data.spec.changes.is_empty() {
        let benchmark = benchmark_of(data);
        let (tables, figures) = Comparison::of(&benchmark, data).outputs(data)?;
        let is_named = |heading: &Heading| data.spec.changes.contains_key(&heading.name);
        findings.tables.extend(tables.into_iter().filter(|shown| is_named(&shown.heading)));
        findings.figures.extend(figures.into_iter().filter(|figure| is_named(&figure.heading)));
    }
    Ok(())
}

fn warn_of_percent_gaps(benchmark: &Benchmark, data: &Dataset) {
    let cases =
        Vec::from_iter(benchmark.cases().filter(|case| case.defies_percent()).map(|case| &*case.name));
    if !cases.is_empty() {
        let tolerance = if benchmark.rule.tolerance > 0.0 {
            ""
        } else {
            ", and say with --tolerance which values are equal"
        };
        let message = format!(
            "on {}, the best value is at or near 0, or the values have both signs, so gaps in percent mean little: use --gap absolute{tolerance}",
            instances(&cases)
        );
        warning::warn(&data.spec.invocation.spec, message);
    }
}

pub struct Comparison<'a> {
    benchmark: &'a Benchmark,
    pairs: OnceCell<Vec<Pair<'a>>>,
    speeds: OnceCell<Vec<Option<Speed>>>,
    censor: OnceCell<Censor>,
    judges_speed: bool,
    wide_gaps: OnceCell<bool>,
    /// The names that figures show with a note, each with the name alone.
    noted: RefCell<HashMap<String, String>>,
    /// Long tables repeat a few texts, and share them.
    texts: RefCell<HashSet<Arc<str>>>,
    ranking: Option<Ranking<'a>>,
    /// What the problem counts as work.
    work_unit: &'a str,
    /// The largest difference of mean gaps that does not matter.
    margin: Option<f64>,
    /// The flag that gives more runs.
    replicates_flag: &'static str,
}

impl<'a> Comparison<'a> {
    pub fn new(benchmark: &'a Benchmark, work_unit: &'a str) -> Self {
        Self {
            benchmark,
            pairs: OnceCell::new(),
            speeds: OnceCell::new(),
            censor: OnceCell::new(),
            judges_speed: false,
            wide_gaps: OnceCell::new(),
            noted: RefCell::default(),
            texts: RefCell::default(),
            ranking: Ranking::of(benchmark),
            work_unit,
            margin: None,
            replicates_flag: "--replicates",
        }
    }

    /// Speed is not judged if work is the measure of effort, so that such a study stays repeatable.
    fn of(benchmark: &'a Benchmark, data: &'a Dataset) -> Self {
        let own = Self { margin: data.spec.invocation.mode.margin(), ..Self::new(benchmark, &data.work) };
        let judges_speed = data.spec.parts.iter().any(|part| part.time_limit.is_some())
            || data.cells.iter().all(|cell| cell.is_imported())
            || own.everyone().all(|variant| own.has_no_work(variant));
        own.judging_speed(judges_speed)
    }

    pub fn judging_speed(self, judges_speed: bool) -> Self {
        Self { judges_speed, ..self }
    }

    fn pairs(&self) -> &[Pair<'a>] {
        self.pairs.get_or_init(|| pair::pairs(self.benchmark))
    }

    fn has_no_work(&self, variant: usize) -> bool {
        Measures::of(&self.benchmark.shared(&[variant]), variant).work.is_none()
    }

    pub fn with_replicates_flag(self, replicates_flag: &'static str) -> Self {
        Self { replicates_flag, ..self }
    }

    /// For each pair, where the added algorithm stands and a sentence that says so.
    pub fn conclusions(&self) -> Vec<(Outcome, String)> {
        let conclusion = |(pair, speed): (&Pair, &Option<Speed>)| {
            (pair.outcome(self.margin), sentence::conclusion(self, pair, speed.as_ref()))
        };
        self.pairs().iter().zip(self.speeds()).map(conclusion).collect()
    }

    pub fn tables(&self) -> Vec<ShownTable> {
        let mut tables = vec![self.algorithm_table(), self.pair_table()];
        tables.extend((self.instance_rows() <= MAX_INSTANCE_ROWS).then(|| self.instance_table()));
        tables.push(self.case_table());
        tables.extend(self.ranking.as_ref().map(|ranking| self.rank_table(ranking)));
        tables
    }

    /// A sentence for each thing that the comparison leaves out.
    fn omissions(&self) -> Vec<String> {
        let unpaired = self.listed(|variant| self.pairs().iter().all(|pair| !pair.sides.contains(&variant)));
        let unranked = self.listed(|variant| {
            self.ranking.as_ref().is_some_and(|ranking| ranking.mean_rank(variant).is_none())
        });
        let rows = self.instance_rows();
        let sentences = [
            unpaired.map(|names| format!("No pair has {names}, for want of a partner with the same instances and parameters.")),
            unranked.map(|names| format!("The mean ranks leave out {names}, for want of runs on every instance.")),
            (rows > MAX_INSTANCE_ROWS).then(|| {
                format!("The table compare_instances is left out, because it would have {rows} rows. With --focus it has fewer.")
            }),
        ];
        sentences.into_iter().flatten().collect()
    }

    fn instance_rows(&self) -> usize {
        self.pairs().iter().map(|pair| pair.blocks.len()).sum()
    }

    pub fn figures(&self) -> Vec<Figure> {
        let ranks = self.ranking.as_ref().map(|ranking| self.rank_diagram(ranking));
        [self.boxes(), self.profiles()].into_iter().chain(self.anytime(Effort::Work)).chain(ranks).collect()
    }

    fn name(&self, variant: usize) -> &str {
        &self.benchmark.variants[variant].name
    }

    /// The names of the variants that pass a test, if any does.
    fn listed(&self, test: impl Fn(usize) -> bool) -> Option<String> {
        let names = Vec::from_iter(self.everyone().filter(|&own| test(own)).map(|own| self.name(own)));
        (!names.is_empty()).then(|| listed(&names))
    }

    fn text(&self, text: &str) -> Value {
        let mut texts = self.texts.borrow_mut();
        Value::Text(texts.get(text).cloned().unwrap_or_else(|| {
            let own = Arc::from(text);
            texts.insert(Arc::clone(&own));
            own
        }))
    }

    /// A name with a note in brackets. No label applies to it, so it says itself if these runs are imported and others are not.
    fn noted(&self, variant: usize, note: &str) -> String {
        let mut samples = self.benchmark.cases().filter_map(|case| case.samples.get(&variant));
        let name = self.name(variant);
        let is_unmarked = samples.next().is_some_and(|sample| sample.imported)
            && !name.ends_with("(imported)")
            && self.benchmark.samples().any(|sample| !sample.imported);
        self.with_note(variant, &format!("{}{note}", if is_unmarked { "imported; " } else { "" }))
    }

    fn with_note(&self, variant: usize, note: &str) -> String {
        let name = self.name(variant);
        let noted = format!("{name} ({note})");
        self.noted.borrow_mut().insert(noted.clone(), name.into());
        noted
    }

    fn everyone(&self) -> std::ops::Range<usize> {
        0..self.benchmark.variants.len()
    }
}

fn heading(name: &str, title: &str, caption: impl Into<String>) -> Heading {
    Heading {
        name: format!("compare_{name}"),
        title: title.into(),
        caption: caption.into(),
        ..Heading::default()
    }
}
