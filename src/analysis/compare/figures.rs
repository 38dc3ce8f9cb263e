//! The figures of a comparison.

use super::{
    Comparison,
    benchmark::{Block, Case, Trial},
    finished::Finished,
    heading,
    measures::{Measures, basis_of},
    ranking::Ranking,
    tables::friedman,
};
use crate::{
    Basis, Table, Value,
    analysis::{
        findings::{Content, Figure, Heading, Plot, PlotKind},
        stats::{ALPHA, critical_difference},
    },
};

/// With more instances than this, one panel shows their means.
const MAX_PANELS: usize = 9;
/// A profile with more steps than this keeps only every so many.
const MAX_STEPS: usize = 400;
/// From this ratio of gaps on, their axis is logarithmic.
const WIDE: f64 = 30.0;
const MAX_BOXED: usize = 2001;
const GAP: &str = "gap to the best known value";

impl Comparison<'_> {
    pub(super) fn boxes(&self) -> Figure {
        let mut table = Table::new(["instance", "algorithm", "gap"]);
        let mut cases = Vec::new();
        for variant in self.everyone() {
            let blocks = self.benchmark.shared(&[variant]);
            let Measures { failed, basis, .. } = Measures::of(&blocks, variant);
            let name = match failed {
                0 => Value::from(self.name(variant)),
                _ => self.noted(variant, &format!("{failed} failed")).into(),
            };
            for block in &blocks {
                for own in block.cases.chunks(if self.has_panels() { 1 } else { block.cases.len() }) {
                    let part = Block { instance: block.instance, cases: own.into() };
                    for gap in quantiles(self.shown_gaps(&part, variant, |case, run| case.gap(run.objective)))
                    {
                        let gap = if gap.is_finite() { gap.into() } else { Value::Failed };
                        table.push_on(basis, [self.text(block.instance), name.clone(), gap]);
                        cases.push(own[0]);
                    }
                }
            }
        }
        if self.has_panels() {
            self.benchmark.add_settings(&mut table, &cases);
        }
        let title = if self.has_panels() { "Gaps of the runs" } else { "Mean gaps of the instances" };
        let plot = Plot { x_label: Some(String::new()), ..self.gap_plot(PlotKind::Boxes, "algorithm") };
        figure(heading("boxes", title, self.pooling().trim_start()), plot, table)
    }

    /// Dolan and Moré's profile of solution quality, whose ratio to the best is 1 + gap / 100.
    pub(super) fn profiles(&self) -> Figure {
        let finite = self.benchmark.cases().flat_map(|case| case.runs().map(|run| case.gap(run.objective)));
        let widest = finite.filter(|gap| gap.is_finite()).fold(0.0, f64::max);
        let end = if widest > 0.0 { 1.05 * widest } else { 1.0 };
        let mut table = Table::new(["algorithm", "gap", "percent"]);
        for variant in self.everyone() {
            let blocks = self.benchmark.shared(&[variant]);
            let (basis, name) = (basis_of(&blocks, [variant]), self.name(variant).into());
            push_curve(&mut table, basis, &[name], profile(&blocks, variant), end);
        }
        let plot = Plot {
            x_label: Some(self.benchmark.rule.label(GAP)),
            x_log: self.has_wide_gaps(),
            non_negative: vec!["gap".into()],
            y_range: [None; 2],
            ..step_plot("gap", "runs within that gap (%)")
        };
        let caption = "Every instance weighs the same. A failed run is within no gap.";
        figure(heading("profiles", "Performance profiles", caption), plot, table)
    }

    pub(super) fn rank_diagram(&self, ranking: &Ranking) -> Figure {
        let names = ranking.variants.iter().map(|&variant| self.name(variant).to_string());
        let mut ranks: Vec<(String, f64)> = names.zip(ranking.friedman.mean_ranks.iter().copied()).collect();
        ranks.sort_by(|a, b| a.1.total_cmp(&b.1));
        let difference = critical_difference(ranks.len(), ranking.blocks.len());
        let reach = if ranking.friedman.p <= ALPHA { difference } else { f64::INFINITY };
        let mut cliques: Vec<(usize, usize)> = Vec::new();
        for (first, (_, rank)) in ranks.iter().enumerate() {
            let last = ranks.partition_point(|(_, other)| other - rank <= reach) - 1;
            if last > first && cliques.last().is_none_or(|&(_, covered)| last > covered) {
                cliques.push((first, last));
            }
        }
        let title = format!("Mean ranks over {} instances", ranking.blocks.len());
        let caption = format!("{} The critical difference is Nemenyi's, at the 5% level.", friedman(ranking));
        let critical_difference = Some(difference);
        Figure {
            heading: heading("ranks", &title, caption),
            content: Content::Ranks { ranks, cliques, critical_difference },
        }
    }

    pub(super) fn pooling(&self) -> &'static str {
        let has_settings = self.benchmark.cases().any(|case| case.parts.is_some());
        if has_settings { " The settings of an instance are pooled." } else { "" }
    }

    pub(super) fn has_panels(&self) -> bool {
        self.benchmark.instances.len() <= MAX_PANELS
    }

    /// Each run's gap if the instance has a panel to itself, and otherwise their mean.
    pub(super) fn shown_gaps(
        &self,
        block: &Block,
        variant: usize,
        gap: impl Fn(&Case, &Trial) -> f64,
    ) -> Vec<f64> {
        if !self.has_panels() {
            return vec![block.average(variant, gap)];
        }
        let cases = block.cases.iter();
        cases.flat_map(|case| case.sample(variant).runs.iter().map(|run| gap(case, run))).collect()
    }

    pub(super) fn gap_plot(&self, kind: PlotKind, x: &str) -> Plot {
        Plot {
            kind,
            x: x.into(),
            y: vec!["gap".into()],
            series: Some("algorithm".into()),
            panels: self.has_panels().then(|| "instance".into()),
            y_label: Some(self.benchmark.rule.label(GAP)),
            non_negative: vec!["gap".into()],
            y_log: self.has_wide_gaps(),
            ..Plot::default()
        }
    }

    /// Whether a linear axis would flatten two or more algorithms, or instances, against 0.
    fn has_wide_gaps(&self) -> bool {
        *self.wide_gaps.get_or_init(|| {
            let mut means = Vec::new();
            for variant in self.everyone() {
                let gaps = Finished::gaps(&self.benchmark.shared(&[variant]), [variant]);
                let is_absolute = self.benchmark.rule.is_absolute();
                means.extend(if is_absolute { gaps.means(0) } else { vec![gaps.mean(0)] });
            }
            means.retain(|&mean| mean > 0.0);
            means.sort_by(f64::total_cmp);
            matches!(means[..], [_, second, .., largest] if largest >= WIDE * second)
        })
    }
}

pub fn figure(heading: Heading, plot: Plot, table: Table) -> Figure {
    Figure { heading, content: Content::Plot(plot.into(), table) }
}

/// For each algorithm, a percentage of its runs against `x`, whose axis is logarithmic.
pub fn step_plot(x: &str, y_label: &str) -> Plot {
    Plot {
        kind: PlotKind::Steps,
        x: x.into(),
        y: vec!["percent".into()],
        series: Some("algorithm".into()),
        y_label: Some(y_label.into()),
        y_range: [Some(0.0), Some(102.0)],
        x_log: true,
        ..Plot::default()
    }
}

/// Adds a row for each step, after the curve's `names`. The curve then stays level until `end`.
pub fn push_curve(table: &mut Table, basis: Basis, names: &[Value], steps: Vec<(f64, f64)>, end: f64) {
    let reached = steps.last().map_or(0.0, |&(_, share)| share);
    for (x, share) in steps.into_iter().chain([(end, reached)]) {
        table.push_on(basis, names.iter().cloned().chain([x.into(), (100.0 * share).into()]));
    }
}

/// Rising gaps from 0, each with the share of the runs that are within it.
pub fn profile(blocks: &[Block], variant: usize) -> Vec<(f64, f64)> {
    let steps = distribution(blocks, variant, |case, run| case.gap(run.objective));
    match steps.split_first() {
        Some((&first @ (0.0, _), later)) => [vec![first], thinned(later)].concat(),
        _ => [vec![(0.0, 0.0)], thinned(&steps)].concat(),
    }
}

/// The finite values of a quantity in rising order, each with the share of the runs that have no more.
pub fn distribution(blocks: &[Block], variant: usize, of: impl Fn(&Case, &Trial) -> f64) -> Vec<(f64, f64)> {
    let mut weighted = Vec::new();
    for block in blocks {
        for case in &block.cases {
            let runs = &case.sample(variant).runs;
            let weight = 1.0 / (blocks.len() * block.cases.len() * runs.len()) as f64;
            let values = runs.iter().map(|run| of(case, run)).filter(|value| value.is_finite());
            weighted.extend(values.map(|value| (value, weight)));
        }
    }

    // No value is negative, so their bits are in the same order.
    weighted.sort_unstable_by_key(|(value, _)| (value + 0.0).to_bits());
    let mut share = 0.0;
    let step = |equal: &[(f64, f64)]| {
        share += equal.iter().map(|&(_, weight)| weight).sum::<f64>();
        (equal[0].0, share)
    };
    weighted.chunk_by(|a, b| a.0 == b.0).map(step).collect()
}

pub fn thinned(steps: &[(f64, f64)]) -> Vec<(f64, f64)> {
    steps.chunks(steps.len().div_ceil(MAX_STEPS).max(1)).filter_map(<[_]>::last).copied().collect()
}

/// Evenly spaced quantiles in the place of too many values. They draw the same box.
fn quantiles(mut values: Vec<f64>) -> Vec<f64> {
    if values.len() <= MAX_BOXED {
        return values;
    }
    values.sort_unstable_by(f64::total_cmp);
    (0..MAX_BOXED).map(|at| values[at * (values.len() - 1) / (MAX_BOXED - 1)]).collect()
}
