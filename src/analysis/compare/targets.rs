//! How long, and how much work, the runs take to come within a gap of the best value.

use std::sync::LazyLock;

use super::{
    Comparison, MAX_INSTANCE_ROWS,
    benchmark::{Block, Case, Trial},
    figures::{distribution, figure, push_curve, step_plot, thinned},
    measures::average,
    times::Timed,
};
use crate::{
    Table, Value,
    analysis::{
        findings::{Figure, Plot, ShownTable},
        stats::mean,
    },
};

/// The gaps unless `--target` gives others: in percent, and as differences.
const TARGETS: [[f64; 3]; 2] = [[0.0, 1.0, 5.0], [0.0, 0.001, 1.0]];

static INFINITE: LazyLock<Value> = LazyLock::new(|| "inf".into());

/// The median effort to a target, and the expected effort with restarts.
///
/// The latter is computed for each case and then averaged: success on one instance solves no other.
/// `needs` gives what a run needed for the target, which is infinite if it never got there, and what it spent in all.
fn efforts(blocks: &[Block], variant: usize, needs: impl Fn(&Case, &Trial) -> [f64; 2]) -> [Value; 2] {
    let steps = distribution(blocks, variant, |case, run| needs(case, run)[0]);
    let median = steps.into_iter().find(|&(_, share)| share >= 0.5 - 1e-9);
    let of_case = |case: &&Case| {
        let runs = case.sample(variant).runs.iter().map(|run| needs(case, run));
        let (spent, reached) = runs.fold((0.0, 0.0), |(spent, reached), [needed, all]| {
            (spent + needed.min(all), reached + f64::from(needed.is_finite()))
        });
        if reached > 0.0 { spent / reached } else { f64::INFINITY }
    };
    let of_block = |block: &Block| block.cases.iter().map(of_case).sum::<f64>() / block.cases.len() as f64;
    let all = Vec::from_iter(blocks.iter().map(of_block));
    let expected = if all.contains(&f64::INFINITY) { INFINITE.clone() } else { mean(&all).into() };
    [median.map(|(effort, _)| effort).into(), expected]
}

impl Comparison<'_> {
    pub(super) fn targets<'t>(&self, given: &'t [f64]) -> &'t [f64] {
        if given.is_empty() { &TARGETS[usize::from(self.benchmark.rule.is_absolute())] } else { given }
    }

    /// The table over all instances, and the one by instance.
    pub(super) fn target_tables(&self, timed: &[Timed], targets: &[f64]) -> Vec<ShownTable> {
        let columns =
            ["algorithm", "reached", "median_seconds", "expected_seconds", "median_work", "expected_work"];
        let mut overall = Table::new(["target"].into_iter().chain(columns));
        let mut by_case = Table::new(["target", "case"].into_iter().chain(columns));
        let mut cases = Vec::new();
        let is_short = self.benchmark.cases().count() * timed.len() * targets.len() <= MAX_INSTANCE_ROWS;
        for (&target, Timed { variant, blocks: with_times, basis, .. }) in
            targets.iter().flat_map(|target| timed.iter().map(move |own| (target, own)))
        {
            let (variant, has_work) = (*variant, !self.has_no_work(*variant));
            let cells = |blocks: &[Block], is_timed: bool| {
                let time = |case: &Case, run: &Trial| {
                    [case.time_to_target(run, target), run.end().unwrap_or(case.longest)]
                };
                let work = |case: &Case, run: &Trial| [case.work_to_target(run, target), run.work.max(0.0)];
                let reached =
                    average(blocks, variant, |case, run| f64::from(case.reaches(run.objective, target)));
                let both = [
                    is_timed.then(|| efforts(blocks, variant, time)),
                    has_work.then(|| efforts(blocks, variant, work)),
                ];
                [self.text(self.name(variant)), Value::from(100.0 * reached)]
                    .into_iter()
                    .chain(both.into_iter().flat_map(Option::unwrap_or_default))
            };
            let (is_timed, all) = (!with_times.is_empty(), self.benchmark.shared(&[variant]));
            let blocks = if is_timed || !has_work { with_times } else { &all };
            overall.push_on(*basis, [target.into()].into_iter().chain(cells(blocks, is_timed)));
            for &case in blocks.iter().flat_map(|block| &block.cases).filter(|_| is_short) {
                let alone = [Block { instance: &case.name, cases: vec![case] }];
                cases.push(case);
                let names = [target.into(), self.text(&case.name)];
                by_case.push_on(*basis, names.into_iter().chain(cells(&alone, is_timed)));
            }
        }
        self.benchmark.add_settings(&mut by_case, &cases);
        let caption = "A target is a gap to the best known value. The median is empty if fewer than half of the runs reach \
                       it. On each instance, the expected time is the time that all runs spend on the target, divided by the \
                       runs that reach it. It is infinite if none does.";
        let shown = |name, title, table| {
            self.shown(self.timed_heading(name, title, self.caption(caption, timed)), table, false)
        };
        let by_case = is_short.then(|| shown("case_targets", "Times to targets, by instance", by_case));
        [shown("targets", "Times to targets", overall)].into_iter().chain(by_case).collect()
    }

    pub(super) fn time_to_target(&self, timed: &[Timed], targets: &[f64]) -> Figure {
        let mut curves = Vec::new();
        for &target in targets {
            for timed in timed.iter().filter(|timed| !timed.blocks.is_empty()) {
                let time = |case: &Case, run: &Trial| case.time_to_target(run, target);
                curves.push((target, timed, thinned(&distribution(&timed.blocks, timed.variant, time))));
            }
        }
        // A logarithmic axis has no zero, so the curves start a little before the first hit.
        let longest = self.benchmark.cases().map(|case| case.longest).fold(1e-6, f64::max);
        let hits = curves.iter().flat_map(|(.., steps)| steps).map(|&(seconds, _)| seconds);
        let start = hits.filter(|&seconds| seconds > 0.0).fold(longest, f64::min) / 2.0;
        let end = self.time_limit().unwrap_or(1.2 * longest);

        let mut table = Table::new(["target", "algorithm", "seconds", "percent"]);
        let mut labels = Vec::new();
        for (target, timed, steps) in curves {
            let steps = [(start, 0.0)].into_iter().chain(steps);
            let steps = steps.map(|(seconds, share)| (seconds.max(start).min(end), share)).collect();
            let names = [target.into(), self.name(timed.variant).into()];
            push_curve(&mut table, timed.basis, &names, steps, end);
            let label = if target == 0.0 {
                "the best known value".into()
            } else {
                format!("within {}", self.benchmark.rule.spell(target))
            };
            labels.push((Value::from(target).to_string(), label));
        }
        let plot = Plot {
            panels: Some("target".into()),
            x_range: [None, self.time_limit()],
            shared_y: true,
            ..step_plot("seconds", "runs that have reached the target (%)")
        };
        let caption = "Every instance weighs the same. A failed run reaches no target.";
        let mut heading = self.figure_heading("time_to_target", "Time to target", caption, timed);
        heading.labels.extend(labels);
        figure(heading, plot, table)
    }
}
