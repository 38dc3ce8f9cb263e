//! Comparisons of made-up runs, whose right answers are known.

use std::cmp::Ordering::Less;

use rand::{RngExt, SeedableRng};

use super::{
    Comparison,
    Outcome::{self, Better, Equivalent, Mixed, NotCompared, Undetectable, Worse},
    benchmark::{Benchmark, Entry, Sample, Trial},
    figures::profile,
    outcome::Conflict,
};
use crate::{Rng, Sense, Value, analysis::findings::Content, model::record::Record};

const FAILED: f64 = f64::NAN;

fn change(run: &mut Trial, edit: impl FnOnce(&mut Record)) {
    let mut record = Record::clone(run);
    record.objective = run.objective;
    edit(&mut record);
    *run = Trial::of(record.into(), None);
}

/// `new` is the added algorithm.
fn entry(instance: impl ToString, algorithm: &str, objectives: impl IntoIterator<Item = f64>) -> Entry {
    let runs = Vec::from_iter(objectives.into_iter().map(|own| Trial::bare((!own.is_nan()).then_some(own))));
    let entry = Entry {
        instance: instance.to_string(),
        algorithm: algorithm.into(),
        added: algorithm == "new",
        sample: Sample { seeds: (0..runs.len() as u64).collect(), runs, ..Sample::default() },
        ..Entry::default()
    };
    spending(if entry.added { 50.0 } else { 100.0 }, entry)
}

fn spending(work: f64, mut entry: Entry) -> Entry {
    entry.sample.runs.iter_mut().for_each(|run| change(run, |own| own.work = work));
    entry
}

fn from(least: u32, runs: u32) -> impl Iterator<Item = f64> {
    (least..least + runs).map(f64::from)
}

fn at(p: impl Into<Value>, entry: Entry) -> Entry {
    Entry { settings: [("p".into(), p.into())].into(), ..entry }
}

fn fixed(mut entry: Entry) -> Entry {
    entry.sample.fixed = true;
    entry
}

fn benchmark(entries: impl IntoIterator<Item = Entry>) -> Benchmark {
    Benchmark::by(Default::default(), Sense::Minimise, entries.into_iter().collect())
}

#[track_caller]
fn conclusion(entries: impl IntoIterator<Item = Entry>) -> (Outcome, String) {
    within(None, entries)
}

#[track_caller]
fn within(margin: Option<f64>, entries: impl IntoIterator<Item = Entry>) -> (Outcome, String) {
    let benchmark = benchmark(entries);
    let [only] =
        Comparison { margin, ..Comparison::new(&benchmark, "work") }.conclusions().try_into().unwrap();
    only
}

fn cell(benchmark: &Benchmark, table: &str, row: usize, column: &str) -> Value {
    let tables = Comparison::new(benchmark, "work").tables();
    let table = &tables.iter().find(|shown| shown.heading.name == table).unwrap().table;
    table.rows[row].cells[table.column(column).unwrap()].clone()
}

#[track_caller]
fn assert_says((outcome, sentence): (Outcome, String), expected: Outcome, words: &str) {
    assert!(outcome == expected && sentence.contains(words), "{outcome:?}: {sentence}");
}

#[test]
fn one_instance_is_judged_in_the_direction_of_the_problem() {
    let entries = vec![entry("a", "old", from(110, 5)), entry("a", "new", from(100, 5))];
    let sentence = "new is better than old on a. The mean gap of new is 2% against 12% (permutation test of the runs on this instance, \
                    p = 0.00794). On average, old did 2 times as much work as new.";
    assert_eq!(conclusion(entries.clone()), (Better, sentence.into()));
    let benchmark = Benchmark::by(Default::default(), Sense::Maximise, entries);
    let maximised = Comparison::new(&benchmark, "work").conclusions().remove(0);
    assert_says(maximised, Worse, "However, old did 2 times as much work as new");
}

#[test]
fn wilcoxon_says_whether_a_lead_holds_on_other_instances() {
    let pair = |instance| [entry(instance, "old", from(200, 30)), entry(instance, "new", from(100, 30))];
    assert_says(
        conclusion((0..6).flat_map(pair)),
        Better,
        "expected on similar instances (Wilcoxon's test of a typical instance, p = 0.0312)",
    );
}

#[test]
fn five_large_wins_beside_fifteen_ties_are_found_but_not_promised_elsewhere() {
    let entries = |runs| {
        (0..20).flat_map(move |instance| {
            let theirs = if instance < 5 { 150 } else { 100 };
            [entry(instance, "old", from(theirs, runs)), entry(instance, "new", from(100, runs))]
        })
    };
    let caveat = "other instance (Wilcoxon's test of a typical instance, p = 0.0625)";
    assert_says(conclusion(entries(3)), Better, caveat);
    assert_says(conclusion(entries(1).map(fixed)), Better, caveat);
    assert_says(conclusion(entries(1)), Undetectable, "won 5 instances, tied 15 and lost 0");
}

#[test]
fn a_method_that_usually_wins_but_has_the_worse_mean_is_mixed() {
    let ours = || [100.0; 9].into_iter().chain([148.7]);
    let pair = |instance| [entry(instance, "old", [101.18; 10]), entry(instance, "new", ours())];
    for instances in [1, 5, 8] {
        let why = "a typical run of new is better, but old has the smaller mean gap";
        assert_says(conclusion((0..instances).flat_map(pair)), Mixed(Conflict::RunRanks(Less)), why);
    }
    assert_eq!(cell(&benchmark((0..5).flat_map(pair)), "compare_instances", 0, "result"), "mixed".into());

    let against_fixed = |instance| [fixed(entry(instance, "old", [101.18])), entry(instance, "new", ours())];
    assert_says(
        conclusion((0..5).flat_map(against_fixed)),
        Mixed(Conflict::RunRanks(Less)),
        "4.87% against 1.18%",
    );
}

#[test]
fn many_small_wins_and_one_huge_loss_are_mixed() {
    for runs in [1, 5] {
        let pair = |instance| {
            let ours = if instance == 0 { 900 } else { 100 };
            [entry(instance, "old", from(110, runs)), entry(instance, "new", from(ours, runs))]
        };
        let (outcome, sentence) = conclusion((0..20).flat_map(pair));
        assert!(
            matches!(outcome, Mixed(_)) && sentence.contains("but old has the smaller mean"),
            "{sentence}"
        );
    }
}

#[test]
fn better_never_stands_beside_a_worse_mean() {
    let mut rng = Rng::seed_from_u64(2);
    let mut decided = 0;
    for _ in 0..300 {
        let instances = rng.random_range(1..9);
        let mut entries = Vec::new();
        for name in ["old", "new"] {
            let (runs, usual) = ([1, 2, 12][rng.random_range(0..3)], rng.random_range(100.0..104.0));
            let (outliers, failures) = (rng.random_range(0.0..0.2), [0.0, 0.0, 0.4][rng.random_range(0..3)]);
            for instance in 0..instances {
                let objective = |_| match rng.random::<f64>() {
                    chance if chance < failures => FAILED,
                    chance if chance > 1.0 - outliers => 150.0,
                    chance => usual + chance,
                };
                let mut entry = entry(instance, name, (0..runs).map(objective));
                entry.sample.fixed = runs == 1 && usual < 102.0;
                entries.push(entry);
            }
        }
        for shown in Comparison::new(&benchmark(entries), "work").tables() {
            let table = &shown.table;
            let difference = table.find("finished_gap_difference").or(table.find("gap_difference"));
            let (Some(result), Some(difference)) = (table.find("result"), difference) else { continue };
            for cells in table.rows() {
                match (cells[result].as_text(), cells[difference].as_number()) {
                    (Some("better"), Some(difference)) => assert!(difference <= 0.0, "{cells:?}"),
                    (Some("worse"), Some(difference)) => assert!(difference >= 0.0, "{cells:?}"),
                    _ => continue,
                }
                decided += 1;
            }
        }
    }
    assert!(decided > 100, "{decided}");
}

#[test]
fn neither_replicates_nor_settings_count_as_instances() {
    // Clear wins on four instances and clear losses on two, each under ten settings.
    let entries = (0..6).flat_map(|instance| {
        let ours = if instance < 4 { 100 } else { 300 };
        (0..10).flat_map(move |p| {
            [at(p, entry(instance, "old", from(200, 20))), at(p, entry(instance, "new", from(ours, 20)))]
        })
    });
    assert_says(conclusion(entries), Mixed(Conflict::Instances), "won 4 instances, tied 0 and lost 2");
}

#[test]
fn the_instances_of_a_cluster_count_as_one() {
    let pair = |instance: u32| {
        let cluster = || Some(["even", "odd"][instance as usize % 2].into());
        [("old", 200), ("new", 100)].map(|(name, cost)| Entry {
            cluster: cluster(),
            ..entry(instance, name, from(cost * (instance + 1), 3))
        })
    };
    assert_says(conclusion((0..20).flat_map(pair)), Better, "new is better than old over even and odd.");
}

#[test]
fn wins_and_losses_that_cancel_are_named_and_are_not_equivalence() {
    let pair = |(instance, theirs, ours)| {
        [entry(instance, "old", from(theirs, 9)), entry(instance, "new", from(ours, 9))]
    };
    let entries = [("a", 2000, 1000), ("b", 1000, 2000), ("c", 1000, 1001)].into_iter().flat_map(pair);
    let why = "clearly better on a, but clearly worse on b";
    assert_says(within(Some(1.0), entries), Mixed(Conflict::Instances), why);
}

#[test]
fn equivalence_needs_the_whole_interval_inside_the_margin() {
    let entries = |ours, runs| [entry("a", "old", from(10_000, runs)), entry("a", "new", from(ours, runs))];
    assert_says(within(Some(1.0), entries(10_000, 20)), Equivalent, "within the margin of 1%");
    // The difference of 0.5 points is certain, and matters only under the smaller margin.
    assert_eq!(within(Some(1.0), entries(10_050, 20)).0, Equivalent);
    assert_eq!(within(Some(0.51), entries(10_050, 20)).0, Worse);
    assert_says(within(Some(0.01), entries(10_000, 20)), Undetectable, "do not show that the two are within");
    assert_eq!(within(Some(1.0), entries(10_000, 1)).0, Undetectable);

    let identical = |runs| ["old", "new"].map(|name| entry("a", name, vec![7.0; runs]));
    assert_eq!([3, 10].map(|runs| within(Some(1.0), identical(runs)).0), [Undetectable, Equivalent]);
    assert_eq!(within(Some(1.0), identical(1).map(fixed)).0, Equivalent);
}

#[test]
fn one_run_each_shows_nothing_unless_both_are_deterministic() {
    let entries = [entry("a", "old", [200.0]), entry("a", "new", [100.0])];
    assert_says(conclusion(entries.clone()), Undetectable, "too few");
    let difference = cell(&benchmark(entries.clone()), "compare_pairs", 0, "gap_difference");
    assert!(!difference.as_estimate().unwrap().is_bounded());
    assert_says(conclusion(entries.map(fixed)), Better, "treats new and old as deterministic");
}

#[test]
fn runs_are_set_against_a_deterministic_value_by_their_mean_or_by_a_large_majority() {
    let against = |runs: Vec<f64>| conclusion([fixed(entry("a", "old", [100.0])), entry("a", "new", runs)]);
    assert_says(against(from(100, 8).collect()), Worse, "t-test");
    assert_says(against(from(101, 29).chain([1e6]).collect()), Worse, "sign test");
    assert_says(against(vec![99.0; 3]), Undetectable, "too few");
}

#[test]
fn work_ratios_are_geometric_means_over_instances() {
    let works = [("a", "old", 1.0), ("a", "new", 8.0), ("b", "old", 2e6), ("b", "new", 1e6)];
    let benchmark =
        benchmark(works.map(|(instance, name, work)| spending(work, entry(instance, name, [1.0]))));
    assert!((cell(&benchmark, "compare_pairs", 0, "work_ratio").as_number().unwrap() - 2.0).abs() < 1e-12);
}

#[test]
fn a_winner_that_spent_much_more_in_total_or_against_no_count_is_named() {
    let sentence = |works: [[f64; 2]; 2]| {
        let pair = |(instance, [old, new]): (_, [f64; 2])| {
            [
                spending(old, entry(instance, "old", from(110, 5))),
                spending(new, entry(instance, "new", from(100, 5))),
            ]
        };
        conclusion(["a", "b"].into_iter().zip(works).flat_map(pair).collect::<Vec<_>>())
    };
    assert_says(sentence([[10.0, 100.0], [10.0, 1.0]]), Better, "in total new did 5.05 times as much work");
    assert_says(sentence([[0.0, 100.0]; 2]), Better, "old reports no work");
}

#[test]
fn nothing_but_ties_is_no_difference() {
    for instances in [1, 8] {
        let pair = |instance| [entry(instance, "old", [0.1 + 0.2; 9]), entry(instance, "new", [0.3; 9])];
        let benchmark = benchmark((0..instances).flat_map(pair));
        assert_eq!(cell(&benchmark, "compare_pairs", 0, "result"), "no detectable difference".into());
        assert_eq!(cell(&benchmark, "compare_pairs", 0, "ties"), instances.into());
        assert_eq!(cell(&benchmark, "compare_pairs", 0, "p"), 1.into());
        assert_eq!(cell(&benchmark, "compare_algorithms", 0, "gap"), 0.into());
    }
}

#[test]
fn a_solver_that_always_fails_is_worse_however_few_its_runs() {
    let entries = [entry("a", "old", [100.0; 2]), entry("a", "new", [FAILED; 2])];
    let sentence = "new is worse than old on a, because new has no result at all. 2 of 2 runs of new failed, and no \
                    run of old failed (permutation test of the runs on this instance, p = 0.333).";
    assert_eq!(within(Some(1.0), entries), (Worse, sentence.into()));
}

#[test]
fn one_failure_is_reported_and_does_not_undo_a_clear_lead() {
    let entries = [entry("a", "old", from(200, 20)), entry("a", "new", from(100, 19).chain([FAILED]))];
    assert_says(conclusion(entries), Better, "1 of 20 runs of new failed");
}

#[test]
fn failures_are_judged_apart_from_the_gaps_and_leave_no_plain_mean() {
    let pair = |instance| [entry(instance, "old", [200.0; 2]), entry(instance, "new", [100.0, FAILED])];
    let why = "new has the smaller mean gap, but it fails more often. 7 of 14 runs of new failed";
    assert_says(conclusion((0..7).flat_map(pair)), Mixed(Conflict::Failures), why);
    let benchmark = benchmark((0..7).flat_map(pair));
    assert_eq!(cell(&benchmark, "compare_pairs", 0, "finished_gap_difference"), (-100).into());
    assert!(cell(&benchmark, "compare_pairs", 0, "p_failed").as_number().unwrap() < 0.05);
    assert_eq!(cell(&benchmark, "compare_algorithms", 1, "finished_gap"), 0.into());
    assert_eq!(cell(&benchmark, "compare_algorithms", 1, "gap"), Value::Failed);
    assert_eq!(cell(&benchmark, "compare_cases", 1, "mean"), Value::Failed);
    assert_eq!(cell(&benchmark, "compare_algorithms", 1, "mean_rank"), 2.into());
    assert!((profile(&benchmark.shared(&[1]), 1).last().unwrap().1 - 0.5).abs() < 1e-12);
}

#[test]
fn a_case_in_which_every_run_failed_still_gives_tables_and_figures() {
    let benchmark = benchmark([entry("a", "old", [FAILED; 3]), entry("a", "new", [FAILED; 3])]);
    assert_eq!(cell(&benchmark, "compare_pairs", 0, "ties"), 1.into());
    assert_eq!(Comparison::new(&benchmark, "work").conclusions()[0].0, NotCompared);
    assert_eq!(Comparison::new(&benchmark, "work").figures().len(), 3);
}

#[test]
fn gaps_are_to_the_known_value_unless_a_run_beats_it() {
    let gap = |known, objectives: [f64; 2]| {
        let benchmark = benchmark([Entry { known, ..entry("a", "new", objectives) }]);
        cell(&benchmark, "compare_algorithms", 0, "gap")
    };
    assert_eq!(gap(Some(100.0), [110.0, 130.0]), 20.into());
    assert_eq!(gap(Some(200.0), [100.0, 130.0]), 15.into());
    assert_eq!(gap(None, [-100.0, -50.0]), 25.into());
    assert_eq!(gap(None, [0.0, 4.0]), 50.into());
}

#[test]
fn a_profile_weighs_instances_equally_whatever_their_runs() {
    let benchmark = benchmark([entry("a", "new", [100.0, 110.0, 110.0, 150.0]), entry("b", "new", [7.0])]);
    assert_eq!(profile(&benchmark.shared(&[0]), 0), [(0.0, 0.625), (10.0, 0.875), (50.0, 1.0)]);
}

#[test]
fn a_swept_parameter_makes_variants_and_a_repeated_run_counts_once() {
    let with = |rate: f64, entry| Entry { params: [("rate".into(), rate.into())].into(), ..entry };
    let entries = [("old", 0.1), ("old", 0.2), ("new", 0.1), ("new", 0.2), ("old", 0.1)];
    let benchmark = benchmark(entries.map(|(algorithm, rate)| with(rate, entry("a", algorithm, from(1, 4)))));
    assert_eq!(Comparison::new(&benchmark, "work").conclusions().len(), 2);
    assert_eq!(cell(&benchmark, "compare_pairs", 1, "baseline"), "old (rate=0.2)".into());
    assert_eq!(cell(&benchmark, "compare_algorithms", 0, "runs"), 4.into());
}

#[test]
fn the_diagram_joins_ranks_within_the_critical_difference() {
    let entries =
        |instance| [("a", 1.0), ("new", 2.0), ("c", 3.0)].map(|(name, value)| entry(instance, name, [value]));
    // Three algorithms on five instances have a critical difference of 1.48.
    let benchmark = benchmark((0..5).flat_map(entries).chain([entry(0, "exact", [1.0])]));
    let figures = Comparison::new(&benchmark, "work").figures();
    let Content::Ranks { ranks, cliques, .. } = &figures[3].content else { panic!("no diagram") };
    assert_eq!(ranks[..], [("a".into(), 1.0), ("new".into(), 2.0), ("c".into(), 3.0)]);
    assert_eq!(cliques[..], [(0, 1), (1, 2)]);
}

#[test]
fn the_level_holds_over_all_pairs_and_settings_together() {
    const TRIES: usize = 1000;
    let mut rng = Rng::seed_from_u64(1);
    // (instances, settings, replicates, baselines)
    for design @ (instances, settings, replicates, baselines) in [(3, 4, 5, 2), (8, 1, 2, 3)] {
        let mut alarms = 0;
        for _ in 0..TRIES {
            let mut entries = Vec::new();
            for (instance, p) in (0..instances).flat_map(|instance| (0..settings).map(move |p| (instance, p)))
            {
                for algorithm in &["new", "a", "b", "c"][..=baselines] {
                    let objective = |_| f64::from((instance + 1) * (100 + p + rng.random_range(0..30)));
                    entries.push(at(p, entry(instance, algorithm, (0..replicates).map(objective))));
                }
            }
            let conclusions = Comparison::new(&benchmark(entries), "work").conclusions();
            alarms += usize::from(conclusions.iter().any(|(outcome, _)| *outcome != Undetectable));
        }
        assert!((20..=65).contains(&alarms), "{alarms} alarms in {TRIES} comparisons of {design:?}");
    }
}

/// The runs of one algorithm, each as its (seconds, objective) points and the second at which it ended.
fn timed(algorithm: &str, runs: &[(&[(f64, f64)], f32)]) -> Entry {
    let mut entry =
        entry("a", algorithm, runs.iter().map(|(points, _)| points.last().map_or(FAILED, |last| last.1)));
    for (run, &(points, seconds)) in entry.sample.runs.iter_mut().zip(runs) {
        let seconds_to_best = points.last().map(|last| (last.0 as f32).into());
        change(run, |own| {
            (own.seconds, own.seconds_to_best, own.progress) = (seconds, seconds_to_best, points.into())
        });
    }
    entry
}

#[test]
fn the_primal_integral_and_the_times_to_targets_follow_the_solutions_of_each_run() {
    let quick: [(&[_], _); 2] = [(&[(1.0, 125.0), (6.0, 100.0)], 8.0), (&[(2.0, 125.0)], 10.0)];
    // A program may print a better value than its last solution has.
    let boastful: [(&[_], _); 2] = [(&[(1.0, 90.0), (2.0, 200.0)], 3.0), (&[], 4.0)];
    let benchmark = benchmark([timed("new", &quick), timed("old", &boastful), entry("a", "mute", [110.0])]);
    let (tables, figures) = Comparison::new(&benchmark, "work").times(&[0.0, 30.0], false);
    let numbers = |table: usize, name: &str| {
        let table = &tables[table].table;
        let round = |number: f64| (number * 1e9).round() / 1e9;
        Vec::from_iter(table.rows().map(|cells| cells[table.column(name).unwrap()].as_number().map(round)))
    };
    // new: 1 + 5 × 0.2 and 2 + 8 × 0.2. old: 1 + 9 × 0.5, and 10 for the failure.
    assert_eq!(numbers(0, "primal_integral"), [Some(2.8), Some(7.75), None]);
    assert_eq!(numbers(0, "seconds"), [Some(9.0), Some(3.0), None]);
    assert_eq!(numbers(1, "reached"), [50.0, 0.0, 0.0, 100.0, 0.0, 100.0].map(Some));
    assert_eq!(numbers(1, "median_seconds"), [Some(6.0), None, None, Some(1.0), None, None]);
    assert_eq!(numbers(1, "expected_seconds"), [Some(16.0), None, None, Some(1.5), None, None]);

    let Content::Plot(_, curves) = &figures[0].content else { panic!() };
    let gap_after = |seconds: f64| {
        let row = curves.rows().find(|cells| cells[1] == "new".into() && cells[2] == seconds.into());
        row.and_then(|cells| cells[3].as_number())
    };
    assert_eq!([1.5, 2.0, 5.0, 6.0].map(gap_after), [None, Some(25.0), Some(25.0), Some(12.5)]);
    let headings =
        tables.iter().map(|shown| &shown.heading).chain(figures.iter().map(|figure| &figure.heading));
    assert_eq!(headings.filter(|heading| heading.clocked && heading.caption.contains("mute")).count(), 7);
}

#[test]
fn a_narrow_loss_under_one_setting_does_not_hide_a_wide_win_under_another() {
    let benchmark = benchmark([
        at(1, entry("x", "new", from(1010, 10))),
        at(1, entry("x", "old", from(1000, 10))),
        at(2, entry("x", "new", from(1000, 10))),
        at(2, entry("x", "old", from(2000, 10))),
    ]);
    assert_eq!(Comparison::new(&benchmark, "work").pairs()[0].by_instance[0].outcome(), Better);
}
