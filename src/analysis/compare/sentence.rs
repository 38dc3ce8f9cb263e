//! A pair's conclusion in plain sentences: the result and its evidence, then what qualifies it.

use std::cmp::Ordering::{self, Equal, Greater};

use super::{
    Comparison,
    benchmark::{Case, Sample, Trial, samples},
    duel::{Duel, Meeting, Side},
    finished::MIN_SAMPLED_INSTANCES,
    measures::{Measures, total_work, work_ratio},
    outcome::{Conflict, Outcome},
    pair::Pair,
    significance::{Method, Test},
    speed::Speed,
};
use crate::{
    analysis::{clock::Overrun, stats::ALPHA},
    spec::gaps::GapRule,
    table::number::significant,
    text::{count, listed},
};

/// From this ratio on, a winner's extra work is a caveat on its win.
const MUCH_MORE_WORK: f64 = 1.5;
/// More instances than this are counted and not named.
const MAX_NAMED: usize = 4;

pub fn conclusion(comparison: &Comparison, pair: &Pair, speed: Option<&Speed>) -> String {
    let Comparison { benchmark, margin, replicates_flag, .. } = *comparison;
    let names = pair.sides.map(|side| benchmark.variants[side].name.as_str());
    let wording =
        Wording { pair, names, margin, rule: benchmark.rule, replicates_flag, outcome: pair.outcome(margin) };
    let is_time = |run: &Trial| run.objective.is_none_or(|own| run.seconds == own as f32);
    let has_only_times = || samples(&pair.blocks, pair.sides).flat_map(|own| &own.runs).all(is_time);
    if let Some(speed) = speed.filter(|_| has_only_times()) {
        // A file that holds only times has no quality to speak of.
        let verb = match speed.outcome {
            Outcome::Undetectable => "shows no detectable difference in speed from".into(),
            _ => format!("is {} than", Speed::result(Some(speed))),
        };
        let headline = format!("{} {verb} {} {}", names[0], names[1], wording.scope());
        return joined(&[
            Some(headline),
            Some(speed.sentence(pair, names, comparison.censor())),
            wording.imports(),
        ]);
    }
    let headline = match speed.filter(|speed| speed.outcome != Outcome::Undetectable) {
        Some(speed) => format!(
            "In quality, {}. In time, {} is {}",
            wording.headline(),
            names[0],
            Speed::result(Some(speed))
        ),
        None => wording.headline(),
    };
    let speed = speed.map(|speed| speed.sentence(pair, names, comparison.censor()));
    if pair.gaps.is_empty() {
        return joined(&[Some(headline), wording.failures(), speed, wording.imports()]);
    }
    joined(&[
        Some(headline),
        wording.failures(),
        Some(wording.evidence()),
        wording.doubt(),
        wording.reach(),
        speed,
        wording.work(),
        wording.overruns(),
        wording.determinism(),
        wording.imports(),
        wording.self_reports(),
    ])
}

fn joined(sentences: &[Option<String>]) -> String {
    Vec::from_iter(sentences.iter().flatten().map(|sentence| format!("{sentence}."))).join(" ")
}

struct Wording<'a> {
    pair: &'a Pair<'a>,
    names: [&'a str; 2],
    margin: Option<f64>,
    rule: GapRule,
    replicates_flag: &'a str,
    outcome: Outcome,
}

impl Wording<'_> {
    fn scope(&self) -> String {
        match &self.pair.blocks[..] {
            [only] => format!("on {}", only.instance),
            blocks if blocks.len() > MAX_NAMED => format!("over these {} instances", blocks.len()),
            blocks => format!("over {}", listed(&Vec::from_iter(blocks.iter().map(|block| block.instance)))),
        }
    }

    fn headline(&self) -> String {
        let [ours, theirs] = self.names;
        let verb = match self.outcome {
            Outcome::Better => "is better than",
            Outcome::Worse => "is worse than",
            Outcome::Mixed(_) => "has mixed results against",
            Outcome::Equivalent => "is equivalent to",
            Outcome::Undetectable => "shows no detectable difference from",
            Outcome::NotCompared => "cannot be compared with",
        };
        let detail = match self.outcome {
            Outcome::Mixed(why) => format!(": {}", conflict(self.pair, self.names, why)),
            Outcome::Equivalent => format!(", within the margin of {}", self.rule.spell(self.margin)),
            Outcome::Undetectable if self.pair.failures.is_some() => ", in the runs that finished".into(),
            Outcome::Better | Outcome::Worse if self.pair.gaps.is_empty() => {
                let loser = if self.outcome == Outcome::Better { theirs } else { ours };
                format!(", because {loser} has no result at all")
            }
            Outcome::NotCompared => ", because they never both have a result".into(),
            _ => String::new(),
        };
        format!("{ours} {verb} {theirs} {}{detail}", self.scope())
    }

    /// The side that won, if one did.
    fn winner(&self) -> Option<usize> {
        [Outcome::Better, Outcome::Worse].iter().position(|&own| own == self.outcome)
    }

    fn failures(&self) -> Option<String> {
        let test = self.pair.failures.as_ref()?;
        let [ours, theirs] = [0, 1].map(|at| {
            let Measures { failed, runs, .. } = Measures::of(&self.pair.blocks, self.pair.sides[at]);
            let name = self.names[at];
            match (failed, runs) {
                (0, _) => format!("no run of {name} failed"),
                (_, 1) => format!("the only run of {name} failed"),
                _ => format!("{failed} of {runs} runs of {name} failed"),
            }
        });
        let p = self.cited(test);
        Some(format!("{}{}, and {theirs}{p}", ours[..1].to_uppercase(), &ours[1..]))
    }

    fn evidence(&self) -> String {
        let [ours, theirs] = distinct([0, 1].map(|side| self.pair.gaps.mean(side)), self.pair.gaps.order());
        let [ours, theirs] = [ours, theirs].map(|gap| self.rule.spell(gap));
        let scope = if self.pair.failures.is_some() { "On the runs that finished, the" } else { "The" };
        let gaps = format!("{scope} mean gap of {} is {ours} against {theirs}", self.names[0]);
        let ([wins, ties, losses], test) = (self.pair.wins_ties_losses(), self.cited(&self.pair.quality));
        let tally = format!("won {}, tied {ties} and lost {losses}", count(wins, "instance"));
        match self.pair.by_instance.len() {
            1 => gaps + &test,
            all if all == self.pair.gaps.instances.len() => format!("{gaps}, and it {tally}{test}"),
            _ => format!("If any result beats a failure, {} {tally}. {gaps}{test}", self.names[0]),
        }
    }

    /// The interval of the difference, and the instances that it speaks of.
    fn range(&self) -> Option<String> {
        let difference = Some(self.pair.difference()).filter(|own| own.is_bounded() && own.low < own.high)?;
        let [low, high] = [difference.low, difference.high].map(rounded);
        let is_sample = self.pair.gaps.instances.len() >= MIN_SAMPLED_INSTANCES;
        let place = if is_sample { " on similar instances" } else { "" };
        let unit = if self.rule.is_absolute() { "" } else { " percentage points" };
        Some(format!("With 95% confidence, the mean difference{place} is between {low} and {high}{unit}"))
    }

    /// What a result without a winner leaves open.
    fn doubt(&self) -> Option<String> {
        let range = self.range();
        match (self.outcome, self.margin) {
            (Outcome::Undetectable, _) if self.pair.too_few_runs => {
                let advice = format!(", so raise {}", self.replicates_flag);
                let advice = if self.imported().len() == 2 { "" } else { &advice };
                Some(format!("The runs are too few to show any difference{advice}"))
            }
            (Outcome::Undetectable, Some(margin)) => {
                let margin = self.rule.spell(margin);
                let open = format!("These runs do not show that the two are within the margin of {margin}");
                Some(range.map_or(open.clone(), |range| format!("{range}. {open}")))
            }
            (Outcome::Equivalent | Outcome::Undetectable, _) => range,
            _ => None,
        }
    }

    /// Whether a lead in the gaps may be expected elsewhere, and whether it shows in the mean.
    fn reach(&self) -> Option<String> {
        let leader = self.names[self.winner().filter(|_| self.outcome == self.pair.by_gaps())?];
        let difference = self.pair.difference();
        let is_clear_in_mean = difference.low > 0.0 || difference.high < 0.0;
        let range = self.range().map_or(String::new(), |range| format!(". {range}"));
        let unclear = format!("but a lead in the mean is not shown{range}");
        let Some(test) = &self.pair.across else {
            return (!is_clear_in_mean).then(|| format!("The runs of {leader} tend to be better, {unclear}"));
        };
        let p = if self.pair.quality.method == Method::Wilcoxon { String::new() } else { self.cited(test) };
        Some(match (test.finding() != Equal, is_clear_in_mean) {
            (true, true) => format!("The same can be expected on similar instances{p}"),
            (true, false) => {
                format!("On similar instances, {leader} can be expected to win a typical one{p}, {unclear}")
            }
            (false, true) => {
                format!("This does not show that {leader} wins on a typical other instance{p}{range}")
            }
            (false, false) => format!("This does not show that the same holds on other instances{p}{range}"),
        })
    }

    fn work(&self) -> Option<String> {
        let (blocks, sides) = (&self.pair.blocks, self.pair.sides);
        let Some(ratio) = work_ratio(blocks, sides) else {
            let silent = self.names_where(&|at| Measures::of(blocks, sides[at]).work.is_none());
            let [silent] = silent[..] else { return None };
            return Some(format!("The effort cannot be compared, because {silent} reports no work"));
        };
        let did_more = |at: usize, factor: f64| {
            format!("{} did {} times as much work as {}", self.names[at], rounded(factor), self.names[1 - at])
        };
        let (spender, factor) = if ratio < 1.0 { (1, 1.0 / ratio) } else { (0, ratio) };
        let typical = did_more(spender, factor);
        if self.winner() == Some(spender) && factor >= MUCH_MORE_WORK {
            return Some(format!("However, {typical}, so this is not a win at equal effort"));
        }
        let scope = if blocks.len() == 1 { "On average" } else { "On a typical instance" };
        let typical = if rounded(factor) == "1" { "both did the same amount of work" } else { &typical };
        let mut sentence = format!("{scope}, {typical}");
        // A typical instance can hide a few on which the winner spent very much more.
        if let Some(winner) = self.winner() {
            let totals = total_work(blocks, sides);
            let factor = totals[winner] / totals[1 - winner];
            if factor >= MUCH_MORE_WORK {
                sentence += &format!(". However, in total {}", did_more(winner, factor));
            }
        }
        Some(sentence)
    }

    /// Names the sides for which the test takes one run to stand for all.
    fn determinism(&self) -> Option<String> {
        let fixed = self.names_where(&|at| self.pair.gaps.cases().any(|(_, case)| case[at].fixed));
        let relies_on_it = matches!(self.pair.quality.method, Method::T | Method::Sign | Method::Direct);
        relies_on_it.then(|| format!("This treats {} as deterministic", listed(&fixed)))
    }

    fn samples(&self, at: usize) -> impl Iterator<Item = &Sample> {
        samples(&self.pair.blocks, [self.pair.sides[at]])
    }

    /// The names of the sides that pass a test.
    fn names_where(&self, test: &dyn Fn(usize) -> bool) -> Vec<&str> {
        (0..2).filter(|&at| test(at)).map(|at| self.names[at]).collect()
    }

    fn imported(&self) -> Vec<&str> {
        self.names_where(&|at| self.samples(at).any(|sample| sample.imported))
    }

    fn overruns(&self) -> Option<String> {
        let longest = |at| self.samples(at).filter_map(|sample| sample.overrun).reduce(Overrun::and);
        let sentences = Vec::from_iter((0..2).filter_map(|at| Some(longest(at)?.sentence(self.names[at]))));
        let lead = if sentences.len() == 1 { "The times were not equal" } else { "Both passed the limit" };
        let verdict = match self.winner().filter(|&at| longest(at).is_some()) {
            Some(at) if self.wins_without_overruns(at) => {
                ". The win holds even if those runs get the worst result"
            }
            Some(_) => ". That could explain the result, so this is not a win at equal time",
            None => "",
        };
        (!sentences.is_empty()).then(|| format!("{lead}. {}{verdict}", sentences.join(". ")))
    }

    /// Whether a side still wins if each of its runs that overran is given the worst result of its case.
    fn wins_without_overruns(&self, winner: usize) -> bool {
        let sides = [winner, 1 - winner].map(|at| self.pair.sides[at]);
        let meeting = |instance: &str, case: &Case| {
            let results =
                sides.iter().flat_map(|&side| &case.sample(side).runs).filter_map(|run| run.objective);
            let worst = results.reduce(|a, b| if case.sense.prefers(a, b) { b } else { a });
            let side = |variant: usize| {
                let sample = case.sample(variant);
                let value =
                    |run: &Trial| if variant == sides[0] && run.is_overrun() { worst } else { run.objective };
                let values = sample.runs.iter().map(value).collect();
                let is_fixed = sample.fixed && sample.overrun.is_none();
                Side { values, is_fixed, is_imported: sample.imported }
            };
            Meeting { instance: instance.into(), best: Some(case.best), sides: sides.map(side) }
        };
        let blocks = &self.pair.blocks;
        let meetings =
            blocks.iter().flat_map(|block| block.cases.iter().map(|case| meeting(block.instance, case)));
        let duel = Duel::of(blocks[0].cases[0].sense, self.rule, ["", ""], &Vec::from_iter(meetings), ALPHA);
        duel.outcome == Outcome::Better
    }

    fn self_reports(&self) -> Option<String> {
        let names = self.names_where(&|at| self.samples(at).any(|sample| sample.self_reported));
        (!names.is_empty()).then(|| {
            format!("The objectives of {} are self-reported: no solution was checked", listed(&names))
        })
    }

    fn imports(&self) -> Option<String> {
        match self.imported()[..] {
            [] => None,
            [name] => Some(format!("The results of {name} are imported, and were not rerun")),
            _ => Some("The results of both are imported".into()),
        }
    }

    /// The test in brackets, or nothing if there was none.
    fn cited(&self, test: &Test) -> String {
        let words = cited(test.method, self.pair.blocks.len(), test.adjusted, test.adjusted > test.p);
        words.map_or(String::new(), |words| format!(" ({words})"))
    }
}

/// Why a result is mixed.
pub fn conflict(pair: &Pair, names: [&str; 2], conflict: Conflict) -> String {
    let favoured = |order: Ordering| names[usize::from(order == Greater)];
    let but = |leader: Ordering| match pair.gaps.order() {
        Equal => "their mean gaps are equal".into(),
        _ => format!("{} has the smaller mean gap", favoured(leader.reverse())),
    };
    match conflict {
        Conflict::RunRanks(leader) => {
            format!("a typical run of {} is better, but {}", favoured(leader), but(leader))
        }
        Conflict::InstanceRanks(leader) => {
            format!("{} is better on a typical instance, but {}", favoured(leader), but(leader))
        }
        Conflict::Instances => {
            let [better, worse] = [Outcome::Better, Outcome::Worse].map(|outcome| {
                let by_instance = pair.blocks.iter().zip(&pair.by_instance);
                let by_instance = by_instance.filter(|(_, result)| result.outcome() == outcome);
                instances(&by_instance.map(|(block, _)| block.instance).collect::<Vec<_>>())
            });
            format!("it is clearly better on {better}, but clearly worse on {worse}")
        }
        Conflict::Failures => {
            format!("{} has the smaller mean gap, but it fails more often", favoured(pair.gaps.order()))
        }
    }
}

/// A test with the question that it answers, as `t-test of the mean on this instance, p = 0.02`.
/// `None` if there was no test.
pub fn cited(method: Method, instances: usize, p: f64, is_corrected: bool) -> Option<String> {
    let these = if instances == 1 { "this instance" } else { "these instances" };
    let test = match method {
        Method::Direct => return None,
        Method::Wilcoxon => "Wilcoxon's test of a typical instance".into(),
        Method::T => format!("t-test of the mean on {these}"),
        _ => format!("{} of the runs on {these}", method.name()),
    };
    Some(format!("{test}, {}{}", p_value(p), if is_corrected { " with Holm's correction" } else { "" }))
}

/// Two numbers with enough digits to tell them apart, if they differ.
fn distinct(numbers: [f64; 2], order: Ordering) -> [String; 2] {
    let with = |digits| numbers.map(|number| significant(number, digits));
    (3..10).map(with).find(|[a, b]| order == Equal || a != b).unwrap_or_else(|| with(10))
}

/// A few instances by name, or many by their number.
pub fn instances(names: &[&str]) -> String {
    match names {
        _ if names.len() > MAX_NAMED => format!("{} instances", names.len()),
        // A bare number would read as a count.
        [only] if only.parse::<u64>().is_ok() => format!("instance {only}"),
        _ => listed(names),
    }
}

pub fn p_value(p: f64) -> String {
    if p < 0.001 { "p < 0.001".into() } else { format!("p = {}", rounded(p)) }
}

pub fn rounded(number: f64) -> String {
    significant(number, 3)
}
