//! The tables of a comparison. A mean over all runs reads `failed` if one of them failed.

use super::{
    Comparison,
    benchmark::Block,
    finished::{Finished, MIN_SAMPLED_INSTANCES},
    heading,
    measures::{Measures, any_failed, average, basis_of, finished_gap, work_ratio},
    pair::Pair,
    ranking::Ranking,
    sentence::p_value,
    speed::Speed,
};
use crate::{
    Table, Value,
    analysis::{
        findings::{Heading, Mask, ShownTable},
        stats::{ALPHA, holm, mean_of},
    },
    table::number::brief,
};

pub const RANK_COLUMNS: [&str; 7] =
    ["algorithm", "against", "mean_rank", "its_mean_rank", "p", "p_holm", "differs"];

pub const SPEED_COLUMNS: [&str; 3] = ["speedup", "p_speed", "speed_result"];

impl Comparison<'_> {
    pub(super) fn algorithm_table(&self) -> ShownTable {
        let columns = ["algorithm", "instances", "runs", "failed", "gap", "hits", "work"];
        let has_failures = self.has_failures();
        let further = [self.ranking.as_ref().map(|_| "mean_rank"), has_failures.then_some("finished_gap")];
        let mut table = Table::new(columns.into_iter().chain(further.into_iter().flatten()));
        for variant in self.everyone() {
            let blocks = self.benchmark.shared(&[variant]);
            let measures = Measures::of(&blocks, variant);
            let gap = finished_gap(&blocks, variant);
            let hits = average(&blocks, variant, |case, run| f64::from(case.reaches(run.objective, 0.0)));
            let cells = [
                self.name(variant).into(),
                blocks.len().into(),
                measures.runs.into(),
                measures.failed.into(),
                if measures.failed > 0 { Value::Failed } else { gap.clone() },
                (100.0 * hits).into(),
                measures.work.into(),
            ];
            let rank = self.ranking.as_ref().map(|ranking| ranking.mean_rank(variant).into());
            table.push_on(measures.basis, cells.into_iter().chain(rank).chain(has_failures.then_some(gap)));
        }
        let mut caption = format!(
            "The gap is to the best value known or found here, and a hit is a run that reaches it. Every \
             instance weighs the same. With {MIN_SAMPLED_INSTANCES} or more instances, the 95% intervals \
             speak of instances like these. With fewer, they speak of these instances alone."
        );
        if let Some(ranking) = &self.ranking {
            caption += &format!(" {}", friedman(ranking));
        }
        self.shown(heading("algorithms", "Gaps and work", caption), table, true)
    }

    pub(super) fn pair_table(&self) -> ShownTable {
        let leading = ["newcomer", "baseline", "wins", "ties", "losses"];
        let rest = ["gap_difference", "a12", "work_ratio", "test", "p", "p_holm", "result", "p_wilcoxon"];
        let failures = ["failed", "baseline_failed", "p_failed", "finished_gap_difference"];
        let shown = if self.has_failures() { failures.len() } else { 0 };
        let columns = leading.into_iter().chain(rest).chain(failures.into_iter().take(shown));
        let mut table = Table::new(columns.chain(SPEED_COLUMNS));
        for (pair, speed) in self.pairs().iter().zip(self.speeds()) {
            let [ours, theirs] = pair.sides.map(|side| Measures::of(&pair.blocks, side));
            let difference = if pair.gaps.is_empty() { Value::Failed } else { pair.difference().into() };
            let cells = [
                if ours.failed + theirs.failed > 0 { Value::Failed } else { difference.clone() },
                mean_of(pair.by_instance.iter().map(|result| result.a12)).into(),
                work_ratio(&pair.blocks, pair.sides).into(),
                pair.quality.method.name().into(),
                pair.quality.p.into(),
                pair.quality.adjusted.into(),
                pair.outcome(self.margin).name().into(),
                pair.across.as_ref().map(|test| test.adjusted).into(),
            ];
            let p_failed = pair.failures.as_ref().map(|test| test.adjusted).into();
            let failures = [ours.failed.into(), theirs.failed.into(), p_failed, difference];
            let leading = self.sides(pair).into_iter().chain(pair.wins_ties_losses().map(Value::from));
            let cells = leading.chain(cells).chain(failures.into_iter().take(shown));
            let speed = [
                speed.as_ref().map(|speed| speed.speedup).into(),
                speed.as_ref().map(|speed| speed.test.adjusted).into(),
                Speed::result(speed.as_ref()).into(),
            ];
            table.push_on(ours.basis.max(theirs.basis), cells.chain(speed));
        }
        let [first, second] =
            if self.benchmark.has_every_pair() { ["first", "second"] } else { ["newcomer", "baseline"] };
        let mut caption = format!(
            "Wins, ties and losses count instances, by the mean. A negative gap difference favours the \
             {first}. A12 is the chance that a run of the {first} beats one of the {second}. The result \
             speaks of these instances. Wilcoxon's test asks who wins on a typical instance, and the others \
             whether the runs differ. With {MIN_SAMPLED_INSTANCES} or more instances, the interval is for the \
             mean on similar instances, so it may include 0 when the result on these is clear."
        );
        if let Some(margin) = self.margin {
            let margin = self.benchmark.rule.spell(margin);
            caption += &format!(" Equivalent means that the interval lies within the margin of {margin}.");
        }
        if self.speeds().iter().any(Option::is_some) {
            caption += &format!(" The speed-up is the time of the {second} over that of the {first}.");
        }
        let clocked = self.has_read_the_clock();
        let columns = Vec::from_iter(SPEED_COLUMNS.into_iter().filter(|_| clocked).map(String::from));
        let heading = Heading { clocked, ..heading("pairs", self.pairs_title(), caption) };
        ShownTable { mask: Mask { columns, rows: None }, ..self.shown(heading, table, true) }
    }

    pub(super) fn instance_table(&self) -> ShownTable {
        let columns =
            ["newcomer", "baseline", "instance", "gap_difference", "a12", "test", "p", "p_holm", "result"];
        let mut table = Table::new(columns);
        for pair in self.pairs() {
            for (block, result) in pair.blocks.iter().zip(&pair.by_instance) {
                let (alone, sides) = (std::slice::from_ref(block), pair.sides);
                let difference = || result.outcome().interval(Finished::gaps(alone, sides).estimate());
                let cells = [
                    self.text(block.instance),
                    if any_failed(alone, sides) { Value::Failed } else { difference().into() },
                    result.a12.into(),
                    self.text(result.test.method.name()),
                    result.test.p.into(),
                    result.test.adjusted.into(),
                    self.text(result.outcome().name()),
                ];
                table.push_on(basis_of(alone, sides), self.sides(pair).into_iter().chain(cells));
            }
        }
        let caption = "Runs are compared only with runs under the same settings.";
        let title = format!("{}, by instance", self.pairs_title());
        self.shown(heading("instances", &title, caption), table, false)
    }

    pub(super) fn case_table(&self) -> ShownTable {
        let columns =
            ["case", "algorithm", "runs", "failed", "best_known", "best", "mean", "gap", "work", "hits"];
        let mut table = Table::new(columns);
        for case in self.benchmark.cases() {
            let alone = [Block { instance: &case.name, cases: vec![case] }];
            for (&variant, sample) in &case.samples {
                let measures = Measures::of(&alone, variant);
                let mean = || Finished::of(&alone, [variant], |_, run| run.objective).estimate().into();
                let cells = [
                    self.text(&case.name),
                    self.text(self.name(variant)),
                    measures.runs.into(),
                    measures.failed.into(),
                    case.best.into(),
                    case.best_of(variant).into(),
                    if measures.failed > 0 { Value::Failed } else { mean() },
                    if measures.failed > 0 { Value::Failed } else { finished_gap(&alone, variant) },
                    measures.work.into(),
                    sample.runs.iter().filter(|run| case.reaches(run.objective, 0.0)).count().into(),
                ];
                table.push_on(measures.basis, cells);
            }
        }
        let caption = "Means over the runs, with 95% intervals. Hits are the runs that reach the best value.";
        let mut shown =
            self.shown(heading("cases", "Results by instance and setting", caption), table, false);
        shown.heading.labels.shift_remove("hits");
        shown
    }

    /// Every two variants. None differ unless Friedman's test itself is significant.
    pub(super) fn rank_table(&self, ranking: &Ranking) -> ShownTable {
        let mut table = Table::new(RANK_COLUMNS);
        let Ranking { variants, blocks, friedman: test } = ranking;
        let basis = variants.iter().map(|&variant| basis_of(blocks, [variant])).max().unwrap_or_default();
        let pairs = || (0..variants.len()).flat_map(|a| (a + 1..variants.len()).map(move |b| [a, b]));
        let p_values = Vec::from_iter(pairs().map(|[a, b]| test.pair_p(a, b)));
        for ((pair, &p), adjusted) in pairs().zip(&p_values).zip(holm(&p_values)) {
            let names = pair.map(|at| self.name(variants[at]).into());
            let ranks = pair.map(|at| test.mean_ranks[at].into());
            let test = [p.into(), adjusted.into(), (test.p <= ALPHA && adjusted <= ALPHA).into()];
            table.push_on(basis, names.into_iter().chain(ranks).chain(test));
        }
        let caption =
            format!("{} Mean ranks are compared by z-tests with Holm's correction.", friedman(ranking));
        let heading = heading("friedman", "Mean ranks, pair by pair", caption);
        self.shown(heading, table, self.benchmark.has_every_pair())
    }

    fn pairs_title(&self) -> &'static str {
        if self.benchmark.has_every_pair() { "Every pair" } else { "Newcomers against baselines" }
    }

    fn has_failures(&self) -> bool {
        self.benchmark.samples().any(|sample| sample.totals.failures > 0)
    }

    fn sides(&self, pair: &Pair) -> [Value; 2] {
        pair.sides.map(|side| self.text(self.name(side)))
    }

    pub(super) fn shown(&self, mut heading: Heading, table: Table, print: bool) -> ShownTable {
        let rule = self.benchmark.rule;
        let [gap, finished, target] =
            ["gap", "gap of finished runs", "target gap"].map(|words| rule.label(words));
        let labels = [
            ("gap", gap.as_str()),
            ("speedup", "speed-up"),
            ("p_speed", "p (speed)"),
            ("speed_result", "speed"),
            ("sgm_seconds", "shifted geometric mean (s)"),
            ("par2", "PAR-2 (s)"),
            ("gap_difference", "gap difference"),
            ("hits", "hits (%)"),
            ("work", self.work_unit),
            ("a12", "A12"),
            ("p_holm", "p (Holm)"),
            ("p_wilcoxon", "p (similar instances)"),
            ("p_failed", "p (failures)"),
            ("finished_gap", &finished),
            ("finished_gap_difference", "gap difference of finished runs"),
            ("cpu_seconds", "CPU seconds"),
            ("primal_integral", "primal integral (s)"),
            ("primal_gap", "mean primal gap (%)"),
            ("target", &target),
            ("reached", "reached (%)"),
        ];
        let sides = [("newcomer", "first"), ("baseline", "second"), ("baseline_failed", "second failed")];
        let labels = labels.iter().chain(sides.iter().filter(|_| self.benchmark.has_every_pair()));
        let digits = [
            ("gap", 2),
            ("gap_difference", 2),
            ("finished_gap", 2),
            ("finished_gap_difference", 2),
            ("hits", 0),
            ("reached", 0),
            ("work", 0),
            ("a12", 2),
            ("mean_rank", 2),
            ("its_mean_rank", 2),
        ];
        let has = |name: &str| table.find(name).is_some();
        heading.labels.extend(labels.filter(|(name, _)| has(name)).map(|&(a, b)| (a.into(), b.into())));
        // Absolute gaps may be of any size.
        let is_fixed = |name: &str| has(name) && !(rule.is_absolute() && name.contains("gap"));
        let digits =
            digits.iter().filter(|(name, _)| is_fixed(name)).map(|&(name, n)| (name.into(), n)).collect();
        ShownTable { heading, table, digits, print, ..ShownTable::default() }
    }
}

pub fn friedman(ranking: &Ranking) -> String {
    format!(
        "Friedman's test of {} algorithms over {} instances: chi-squared = {}, {}.",
        ranking.variants.len(),
        ranking.blocks.len(),
        brief(ranking.friedman.statistic),
        p_value(ranking.friedman.p)
    )
}
