//! Anytime curves: the mean gap against work, or against seconds.

use super::{
    Comparison,
    benchmark::{Block, Case, Trial, runs},
    figures::figure,
    heading,
    measures::Measures,
};
use crate::{
    Run, Table, Value,
    analysis::{
        findings::{Figure, Plot, PlotKind},
        stats::mean_interval,
    },
    text::listed,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Work,
    Seconds,
}

impl Effort {
    fn checkpoints(self) -> impl Iterator<Item = f64> {
        Run::checkpoints().map(move |at| if self == Self::Work { at } else { at / 1e6 })
    }

    fn spent(self, run: &Trial) -> Option<f64> {
        match self {
            Self::Work => Some(run.work).filter(|work| !work.is_nan()),
            Self::Seconds => run.end(),
        }
    }

    /// When the run had its first solution.
    fn start(self, run: &Trial) -> Option<f64> {
        match self {
            Self::Work => run.curve.first().map(|&(work, _)| work.min(run.work)).or(self.spent(run)),
            Self::Seconds => run.solutions().next().map(|(seconds, _)| seconds),
        }
    }

    fn gap_after(self, case: &Case, run: &Trial, effort: f64) -> f64 {
        match self {
            Self::Work => case.gap(run.best_by(effort)),
            Self::Seconds => {
                let solutions = run.solutions().take_while(|&(seconds, _)| seconds <= effort);
                solutions.last().map_or(f64::INFINITY, |(_, objective)| case.gap_on_the_way(run, objective))
            }
        }
    }

    fn is_reported(self, blocks: &[Block], variant: usize) -> bool {
        match self {
            Self::Work => Measures::of(blocks, variant).work.is_some(),
            Self::Seconds => runs(blocks, variant).all(|run| self.spent(run).is_some()),
        }
    }
}

impl Comparison<'_> {
    /// `None` if no variant reports this effort. One that does not is a level line at its final gap.
    pub(super) fn anytime(&self, effort: Effort) -> Option<Figure> {
        let (column, lacking) =
            if effort == Effort::Work { ("work", "no work") } else { ("seconds", "no times") };
        let most = self.benchmark.runs().filter_map(|run| effort.spent(run)).fold(0.0, f64::max);
        let end = effort.checkpoints().find(|&at| at >= most).filter(|_| most > 0.0)?;
        let limit = self.time_limit().filter(|_| effort == Effort::Seconds);
        let end = limit.unwrap_or(end);

        let mut table = Table::new(["instance", "algorithm", column, "gap"]);
        let mut levels = Vec::new();
        for variant in self.everyone() {
            let blocks = self.benchmark.shared(&[variant]);
            for panel in blocks.chunks(if self.has_panels() { 1 } else { blocks.len() }) {
                let measures = Measures::of(panel, variant);
                let instance = Value::from(if self.has_panels() { panel[0].instance } else { "all" });
                let mean_gap = |gap: &dyn Fn(&Case, &Trial) -> f64| {
                    let gaps = panel.iter().flat_map(|block| self.shown_gaps(block, variant, gap));
                    Value::from(mean_interval(&gaps.collect::<Vec<_>>()))
                };
                let names = [instance.clone(), self.name(variant).into()];
                let mut push = |at: f64, gap| {
                    table.push_on(measures.basis, names.iter().cloned().chain([at.into(), gap]))
                };
                if measures.failed > 0 {
                    push(end, Value::Failed);
                } else if effort.is_reported(panel, variant) {
                    let start = runs(panel, variant).filter_map(|run| effort.start(run)).fold(0.0, f64::max);
                    // A run that has its answer at once would otherwise start the axis at a microsecond.
                    let start = if start == 0.0 && effort == Effort::Seconds { most / 100.0 } else { start };
                    for at in effort.checkpoints().skip_while(|&at| at < start).take_while(|&at| at < end) {
                        push(at, mean_gap(&|case, run| effort.gap_after(case, run, at)));
                    }
                    // An answer that was handed in at the limit belongs to the end of the curve.
                    push(end, mean_gap(&|case, run| effort.gap_after(case, run, end.max(most))));
                } else {
                    let gap = mean_gap(&|case, run| case.gap(run.objective));
                    levels.push((table.rows.len(), variant, measures.basis, instance, gap));
                }
            }
        }
        let start = table.rows().filter_map(|cells| cells[2].as_number()).reduce(f64::min)?;
        let mut silent = Vec::new();
        // Each level line goes where its variant's curve would be, so that the colours stay as in other figures.
        for (position, variant, basis, instance, gap) in levels.into_iter().rev() {
            let name = Value::from(self.noted(variant, &format!("final gap, {lacking}")));
            let later = table.rows.split_off(position);
            for at in [if start < end { start } else { end / 2.0 }, end] {
                table.push_on(basis, [instance.clone(), name.clone(), at.into(), gap.clone()]);
            }
            table.rows.extend(later);
            silent.insert(0, self.name(variant));
        }
        silent.dedup();

        let mut caption = format!("A curve starts where all its runs have a solution.{}", self.pooling());
        if !silent.is_empty() {
            caption +=
                &format!(" A level line shows the final gap of what reports {lacking}: {}.", listed(&silent));
        }
        let (heading, x_label) = match effort {
            Effort::Work => (heading("anytime", "Mean gap against work", caption), self.work_unit),
            Effort::Seconds => {
                (self.timed_heading("anytime_seconds", "Mean gap against time", caption), column)
            }
        };
        let plot = Plot {
            x_label: Some(x_label.into()),
            x_log: true,
            x_range: [None, limit],
            ..self.gap_plot(PlotKind::Lines, column)
        };
        Some(figure(heading, plot, table))
    }
}
