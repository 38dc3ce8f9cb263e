//! Added algorithms against baselines: tests, tables, figures and a sentence for each pair.

pub mod benchmark;
#[cfg(test)]
mod calibration;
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
mod substitute;
mod tables;
#[cfg(test)]
mod tests;

pub use entries::{benchmark_of, entry};
pub use outcome::Outcome;
pub use sentence::instances;

use self::{benchmark::Benchmark, pair::Pair, ranking::Ranking};
use super::{
    dataset::Dataset,
    findings::{Figure, Findings, Heading, ShownTable},
};
use crate::{Result, Table};

/// The spec's own findings with the added algorithms in them, and then the comparison's.
pub fn findings(data: &Dataset) -> Result<Findings> {
    let mut findings = paper::findings(data)?;
    let benchmark = benchmark_of(data);
    let comparison = Comparison::new(&benchmark, &data.work).with_margin(data.spec.invocation.mode.margin());
    findings.conclusions = comparison.conclusions().into_iter().map(|(_, sentence)| sentence).collect();
    findings.tables.extend(comparison.tables());
    findings.figures.extend(comparison.figures());

    let mut table = Table::new(["conclusion"]);
    findings.conclusions.iter().for_each(|sentence| table.push([sentence.as_str().into()]));
    findings.tables.push(ShownTable {
        heading: heading("conclusions", "Conclusions", ""),
        table,
        ..ShownTable::default()
    });
    Ok(findings)
}

pub struct Comparison<'a> {
    benchmark: &'a Benchmark,
    pairs: Vec<Pair<'a>>,
    ranking: Option<Ranking<'a>>,
    /// What the problem counts as work.
    work_unit: &'a str,
    /// The largest difference of mean gaps, in percent, that does not matter.
    margin: Option<f64>,
}

impl<'a> Comparison<'a> {
    pub fn new(benchmark: &'a Benchmark, work_unit: &'a str) -> Self {
        Self {
            benchmark,
            pairs: pair::pairs(benchmark),
            ranking: Ranking::of(benchmark),
            work_unit,
            margin: None,
        }
    }

    pub fn with_margin(self, margin: Option<f64>) -> Self {
        Self { margin, ..self }
    }

    /// For each pair, where the added algorithm stands and a sentence that says so.
    pub fn conclusions(&self) -> Vec<(Outcome, String)> {
        self.pairs
            .iter()
            .map(|pair| (pair.outcome(self.margin), sentence::conclusion(self.benchmark, pair, self.margin)))
            .collect()
    }

    pub fn tables(&self) -> Vec<ShownTable> {
        let always = [self.algorithm_table(), self.pair_table(), self.instance_table(), self.case_table()];
        always.into_iter().chain(self.ranking.iter().map(|ranking| self.rank_table(ranking))).collect()
    }

    pub fn figures(&self) -> Vec<Figure> {
        let ranks = self.ranking.as_ref().map(|ranking| self.rank_diagram(ranking));
        [Some(self.boxes()), Some(self.profiles()), self.anytime(), ranks].into_iter().flatten().collect()
    }

    fn name(&self, variant: usize) -> &str {
        &self.benchmark.variants[variant].name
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
