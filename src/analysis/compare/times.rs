//! The tables and figures of a comparison that are about time.

use super::{
    Comparison,
    anytime::Effort,
    benchmark::{Block, Case, Trial, runs, samples},
    figures::{distribution, figure, push_curve, step_plot, thinned},
    finished::Finished,
    heading,
    measures::{Measures, basis_of},
    speed::Censor,
};
use crate::{
    Basis, Table, Value,
    analysis::{
        clock::is_overrun,
        findings::{Figure, Heading, Plot, PlotKind, ShownTable},
    },
    model::seconds::widened,
};

const NAMES: [&str; 7] = [
    "times",
    "targets",
    "case_targets",
    "anytime_seconds",
    "time_to_target",
    "time_profiles",
    "primal_integral",
];

/// Whether a result file only describes a comparison's times, as `timings.csv` does those of any runs.
pub fn only_describes_times(file: &str) -> bool {
    let name = file.strip_prefix("compare_").and_then(|rest| rest.split('.').next());
    name.is_some_and(|name| NAMES.contains(&name))
}

/// A variant, with the cases on which its runs have times. A list of them has every variant, in order.
pub struct Timed<'a> {
    pub variant: usize,
    pub blocks: Vec<Block<'a>>,
    pub basis: Basis,
    /// Whether it has further cases, without times.
    pub is_partial: bool,
}

impl<'a> Comparison<'a> {
    /// If no run has a time, at most the work to each target.
    pub fn times(&self, targets: &[f64], print: bool) -> (Vec<ShownTable>, Vec<Figure>) {
        let timed: Vec<Timed> = self.everyone().map(|variant| self.timed(variant)).collect();
        let targets = self.targets(targets);
        if timed.iter().all(|timed| timed.blocks.is_empty()) {
            let has_work = !self.everyone().all(|variant| self.has_no_work(variant));
            return (if has_work { self.target_tables(&timed, targets) } else { Vec::new() }, Vec::new());
        }
        let censor = self.censor();
        let times = self.time_table(&timed, censor, print);
        let figures = [
            self.anytime(Effort::Seconds),
            Some(self.time_to_target(&timed, targets)),
            self.time_profiles(&timed, censor),
            Some(self.primal_integrals(&timed, &times.table)),
        ];
        ([vec![times], self.target_tables(&timed, targets)].concat(), figures.into_iter().flatten().collect())
    }

    /// Where a time axis ends: the limit, if some run met it and none clearly overran it.
    pub(super) fn time_limit(&self) -> Option<f64> {
        let limit = widened(self.benchmark.runs().filter_map(|run| run.limit()).reduce(f32::max)?);
        let longest = self.benchmark.cases().map(|case| case.longest).fold(0.0, f64::max);
        (self.benchmark.runs().any(|run| run.met_limit) && !is_overrun(longest, limit)).then_some(limit)
    }

    /// Imported times are read from a file, so only those that were measured here change from run to run.
    pub(super) fn timed_heading(&self, name: &str, title: &str, caption: String) -> Heading {
        let clocked = self.benchmark.samples().any(|sample| !sample.imported);
        Heading { clocked, ..heading(name, title, caption) }
    }

    fn timed(&self, variant: usize) -> Timed<'a> {
        let mut blocks = self.benchmark.shared(&[variant]);
        let (basis, mut is_partial) = (basis_of(&blocks, [variant]), false);
        let has_time = |run: &Trial| run.end().is_some();
        let has_times = runs(&blocks, variant).any(has_time);
        for block in &mut blocks {
            block.cases.retain(|case| {
                let runs = &case.sample(variant).runs;
                let is_timed = has_times && runs.iter().all(|run| has_time(run) || run.objective.is_none());
                is_partial |= !is_timed;
                is_timed
            });
        }
        blocks.retain(|block| !block.cases.is_empty());
        Timed { variant, is_partial: is_partial && !blocks.is_empty(), blocks, basis }
    }

    /// A picture may be shown without its caption, so its title names the algorithms that it lacks.
    pub(super) fn figure_heading(&self, name: &str, title: &str, caption: &str, timed: &[Timed]) -> Heading {
        let untimed = self.listed(|variant| timed[variant].blocks.is_empty());
        let title = untimed.map_or(title.into(), |names| format!("{title} (no times for {names})"));
        self.timed_heading(name, &title, self.caption(caption, timed))
    }

    /// A caption that goes on to name the algorithms whose times are missing or come from elsewhere.
    pub(super) fn caption(&self, text: &str, timed: &[Timed]) -> String {
        let is_imported = |timed: &Timed| samples(&timed.blocks, [timed.variant]).any(|own| own.imported);
        let sentence = |start: &str, end: &str, applies: &dyn Fn(&Timed) -> bool| {
            let names = self.listed(|variant| applies(&timed[variant]));
            names.map_or(String::new(), |names| format!(" {start} {names}{end}."))
        };
        let is_mixed = timed.iter().any(|timed| !timed.blocks.is_empty() && !is_imported(timed));
        [
            text.into(),
            sentence("There are no times for", "", &|timed| timed.blocks.is_empty()),
            sentence("Only some instances have times for", "", &|timed| timed.is_partial),
            sentence("The times of", " are imported, perhaps from another machine", &|timed| {
                is_mixed && is_imported(timed)
            }),
        ]
        .concat()
    }

    fn time_table(&self, timed: &[Timed], censor: &Censor, print: bool) -> ShownTable {
        let times = ["seconds", "cpu_seconds", "seconds_to_best"];
        let further = ["primal_integral", "primal_gap", "solved", "sgm_seconds", "par2"];
        let mut table = Table::new(["algorithm", "instances"].into_iter().chain(times).chain(further));
        for &Timed { variant, ref blocks, basis, .. } in timed {
            let times = [0, 1, 2].map(|clock| {
                let time = |_: &Case, run: &Trial| {
                    run.objective.map(|_| run.times()[clock].map_or(f64::NAN, f64::from))
                };
                Value::from(Finished::of(blocks, [variant], time).mean(0))
            });
            let estimate = |quantity: fn(&Case, &Trial) -> f64, most: f64| {
                let values = Finished::of(blocks, [variant], |case, run| Some(quantity(case, run)));
                Value::from(values.estimate_up_to(most))
            };
            let integrals = [
                estimate(Case::primal_integral, f64::INFINITY),
                estimate(|case, run| 100.0 * case.primal_integral(run) / case.longest, 100.0),
            ];
            let speed = [
                Value::from((!blocks.is_empty()).then(|| Measures::of(blocks, variant).solved)),
                censor.shifted_geometric_mean(blocks, variant).into(),
                censor.par2(blocks, variant).into(),
            ];
            let names = [self.name(variant).into(), blocks.len().into()];
            table.push_on(basis, names.into_iter().chain(times).chain(integrals).chain(speed));
        }
        let caption = "The times are means over the runs that finished, and every instance weighs the same. The primal \
                       integral adds up the relative gap over time, until the longest run on the instance ends. A run that \
                       does not say when it found its solutions has none until its end. The \
                       mean primal gap is that integral divided by that time. For both, smaller is better. A run is \
                       solved if it ended by itself with a result, and with a proof if it reports proofs. Any other counts \
                       as the limit in the geometric mean, which is shifted by 1 s, and as twice the limit in PAR-2.";
        let caption = self.caption(caption, timed) + &self.assumed_limit(censor).unwrap_or_default();
        self.shown(self.timed_heading("times", "Times", caption), table, print)
    }

    /// A sentence on the limit of imported times, if nobody has stated it.
    fn assumed_limit(&self, censor: &Censor) -> Option<String> {
        let runs = || self.benchmark.runs();
        if self.benchmark.samples().any(|own| !own.imported) || runs().any(|run| run.limit().is_some()) {
            return None;
        }
        let longest = self.benchmark.cases().map(|case| censor.limit(case)).fold(0.0, f64::max);
        let at_limit = runs().filter(|run| run.is_solved && run.duration() == Some(longest)).count();
        if at_limit > 2 {
            let seconds = Value::from(longest);
            return Some(format!(
                " {at_limit} runs took exactly {seconds} s, and count as solved. If that is the limit, give it as --time-limit."
            ));
        }
        let unsolved = self.benchmark.cases().filter(|case| case.runs().any(|run| !run.is_solved));
        let limits = Vec::from_iter(unsolved.map(|case| censor.limit(case)));
        let [least, most] =
            [f64::min, f64::max].map(|pick| limits.iter().copied().reduce(pick).map(Value::from));
        let seconds = if least == most { most?.to_string() } else { format!("from {} to {}", least?, most?) };
        Some(format!(" The limit is taken to be {seconds} s. If it was another, give it as --time-limit."))
    }

    /// Dolan and Moré's profile: each run's time as a multiple of that of the fastest run on its case.
    fn time_profiles(&self, timed: &[Timed], censor: &Censor) -> Option<Figure> {
        let ratio = |case: &Case, run: &Trial| {
            let seconds = censor.seconds(case, run, 1.0).filter(|_| run.is_solved);
            seconds.map_or(f64::INFINITY, |own| censor.at_least(own) / censor.at_least(case.fastest))
        };
        let curves = timed.iter().filter(|timed| !timed.blocks.is_empty());
        let curves =
            Vec::from_iter(curves.map(|own| (own, thinned(&distribution(&own.blocks, own.variant, ratio)))));
        let widest = curves.iter().filter_map(|(_, steps)| Some(steps.last()?.0)).reduce(f64::max)?;

        let mut table = Table::new(["algorithm", "ratio", "percent"]);
        let instances = self.benchmark.instances.len();
        for (timed, mut steps) in curves {
            let name = match timed.blocks.len() {
                own if own < instances => {
                    self.with_note(timed.variant, &format!("{own} of {instances} instances"))
                }
                _ => self.name(timed.variant).into(),
            };
            if steps.first().is_none_or(|&(ratio, _)| ratio > 1.0) {
                steps.insert(0, (1.0, 0.0));
            }
            push_curve(&mut table, timed.basis, &[name.into()], steps, (1.2 * widest).max(2.0));
        }
        let x_label = Some("time as a multiple of the fastest run's".into());
        let plot = Plot { x_label, ..step_plot("ratio", "runs solved (%)") };
        let caption = "Every instance weighs the same. A run that failed or was cut off is not solved.";
        let heading = self.figure_heading("time_profiles", "Profiles of the times", caption, timed);
        Some(figure(heading, plot, table))
    }

    fn primal_integrals(&self, timed: &[Timed], times: &Table) -> Figure {
        let columns = ["algorithm", "primal_integral"];
        let mut table = Table::new(columns);
        let kept = columns.map(|name| times.find(name).expect("the table of times has it"));
        times.rows.iter().for_each(|row| table.push_on(row.basis, row.pick(&kept)));
        let plot = Plot {
            kind: PlotKind::Bars,
            x: "algorithm".into(),
            y: vec!["primal_integral".into()],
            x_label: Some(String::new()),
            y_label: Some("primal integral (s)".into()),
            ..Plot::default()
        };
        let caption = "The mean over the instances, with its 95% interval. Smaller is better.";
        figure(self.figure_heading("primal_integral", "Primal integral", caption, timed), plot, table)
    }
}
