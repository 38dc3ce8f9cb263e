//! Every statistic against SciPy's answers, which `scripts/make_stat_fixtures.py` regenerates.

use serde_json::Value as Json;

use super::{distributions::*, rank_tests::RankTest, *};
use crate::table::Estimate;

fn cases(group: &str) -> Vec<Json> {
    let all: Json = serde_json::from_str(include_str!("../../../tests/data/stats/scipy.json")).unwrap();
    let cases = all[group].as_array().unwrap().clone();
    assert!(!cases.is_empty());
    cases
}

/// A list of numbers, or one number as a list.
fn numbers(json: &Json) -> Vec<f64> {
    json.as_f64().map_or_else(|| serde_json::from_value(json.clone()).unwrap(), |number| vec![number])
}

#[track_caller]
fn check(case: &Json, key: &str, measured: &[f64]) {
    let expected = numbers(&case[key]);
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-10 * b.abs();
    assert!(
        measured.len() == expected.len() && measured.iter().zip(&expected).all(close),
        "{key} is {measured:?} for {case}"
    );
}

fn ends(estimate: Estimate) -> [f64; 3] {
    [estimate.value, estimate.low, estimate.high]
}

#[test]
fn descriptive_statistics_agree_with_scipy() {
    for case in &cases("descriptive") {
        let (x, y) = (numbers(&case["x"]), numbers(&case["y"]));
        check(case, "mean", &ends(mean_interval(&x)));
        check(case, "sd", &[sd(&x)]);
        check(case, "quantiles", &[0.0, 0.1, 0.5, 0.975, 1.0].map(|q| quantile(&x, q)));
        check(case, "pearson", &[pearson(&x, &y)]);
        check(case, "spearman", &[spearman(&x, &y)]);
        check(case, "slope", &[slope(&y, &x)]);
    }
    for case in &cases("wilson") {
        let count = |key: &str| case[key].as_u64().unwrap() as usize;
        check(case, "estimate", &ends(wilson(count("k"), count("n"))));
    }
}

#[test]
fn distributions_agree_with_scipy() {
    for case in &cases("distributions") {
        let at = numbers(&case["at"]);
        let value = match case["name"].as_str().unwrap() {
            "normal_cdf" => normal_cdf(at[0]),
            "normal_quantile" => normal_quantile(at[0]),
            "binomial_pmf" => binomial_pmf(at[0], at[1], at[2]),
            "sign_test" => sign_test(at[0] as usize, at[1] as usize),
            "student_975" => student_975(at[0] as usize),
            "chi_squared_tail" => chi_squared_tail(at[0], at[1] as usize),
            "critical_difference" => critical_difference(at[0] as usize, at[1] as usize),
            other => panic!("no distribution {other}"),
        };
        check(case, "value", &[value]);
    }
}

#[test]
fn rank_tests_agree_with_scipy_on_ties_zeros_and_tiny_samples() {
    for case in &cases("mann_whitney") {
        let test = mann_whitney(&numbers(&case["a"]), &numbers(&case["b"]));
        check(case, "p", &[test.p]);
        check(case, "a12", &[test.a12]);
    }
    for case in &cases("wilcoxon") {
        check(case, "p", &[wilcoxon(&numbers(&case["a"]), &numbers(&case["b"])).p]);
    }
    for case in &cases("stratified") {
        let [a, b, c, d] = ["a", "b", "c", "d"].map(|key| numbers(&case[key]));
        check(case, "p", &[stratified_mann_whitney(&[stratum(&a, &b), stratum(&c, &d)]).p]);
    }
    for case in &cases("holm") {
        check(case, "adjusted", &holm(&numbers(&case["p"])));
    }
}

#[test]
fn friedman_and_its_follow_ups_agree_with_scipy() {
    for case in &cases("friedman") {
        let blocks: Vec<Vec<f64>> = case["blocks"].as_array().unwrap().iter().map(numbers).collect();
        let (test, last) = (Friedman::test(&blocks), blocks[0].len() - 1);
        check(case, "statistic", &[test.statistic]);
        check(case, "p", &[test.p]);
        check(case, "mean_ranks", &test.mean_ranks);
        check(case, "first_last_p", &[test.pair_p(0, last)]);
        check(case, "first_last_conover_p", &[test.conover_p(0, last)]);
    }
}

#[test]
fn friedman_is_exact_for_two_treatments() {
    let blocks = [vec![vec![1.0, 2.0]; 5], vec![vec![3.0, 3.0]; 2]].concat();
    assert!((Friedman::test(&blocks).p - 2.0 / 32.0).abs() < 1e-14);
}

fn stratum(a: &[f64], b: &[f64]) -> Stratum {
    Stratum { weight: 1.0, a: a.into(), b: b.into() }
}

#[test]
fn few_permutations_are_counted_exactly() {
    // Of the 10 x 6 ways to split the two strata, only this one puts every `a` above its `b`.
    let strata = [stratum(&[7.0, 8.0, 30.0], &[1.0, 2.0]), stratum(&[5.0, 6.0], &[0.0, 4.0])];
    let test = permutation_test(&strata, 1);
    assert_eq!((test.p, test.least_p, test.direction), (2.0 / 60.0, 2.0 / 60.0, 1.0));
    let mirrored = strata.map(|Stratum { a, b, .. }| stratum(&b, &a));
    assert_eq!(permutation_test(&mirrored, 1).direction, -1.0);
    assert_eq!(permutation_test(&[stratum(&[0.3; 4], &[0.1 + 0.2; 9])], 1).p, 1.0);
}

#[test]
fn drawn_and_bounded_permutation_p_values_agree_with_the_exact_ones() {
    // With one value a side and equal differences, the test is the sign test.
    let p = |wins: usize, losses: usize| {
        let strata = [vec![stratum(&[1.0], &[0.0]); wins], vec![stratum(&[0.0], &[1.0]); losses]];
        permutation_test(&strata.concat(), 1).p
    };
    for (wins, losses) in [(22, 18), (14, 26), (29, 11)] {
        let ratio = p(wins, losses) / sign_test(wins, losses);
        assert!((0.7..1.4).contains(&ratio), "{ratio} for {wins} and {losses}");
    }
    assert!((sign_test(150, 50)..1e-8).contains(&p(150, 50)));
}

fn welch(terms: &[(f64, &[f64])]) -> Welch {
    let mut sum = Welch::default();
    terms.iter().for_each(|(weight, sample)| sum.add(*weight, &Moments::of(sample), 0.0));
    sum
}

#[test]
fn the_welch_interval_is_students_widened_towards_the_long_tail() {
    // Six symmetric values widen both sides by 3 / 6.
    let even = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
    let (plain, widened) = (mean_interval(&even), welch(&[(1.0, &even)]).interval());
    assert!(tied(widened.high - 3.5, 1.5 * (plain.high - 3.5)), "{widened:?}");
    assert!(tied(3.5 - widened.low, 1.5 * (3.5 - plain.low)), "{widened:?}");

    // One outlier among equal values has γ = 1.
    let skewed = [0.0, 0.0, 0.0, 0.0, 0.0, 6.0];
    let (plain, widened) = (mean_interval(&skewed), welch(&[(1.0, &skewed)]).interval());
    assert!(tied(widened.low, plain.low) && tied(widened.high - 1.0, 4.0 * (plain.high - 1.0)));
    for end in [widened.low, widened.high] {
        assert!((welch(&[(1.0, &skewed), (-1.0, &[end])]).p() - ALPHA).abs() < 1e-9);
    }
}

#[test]
fn sums_in_another_order_tie() {
    let (forwards, backwards) = ([0.1 + 0.2 + 0.3; 8], [0.3 + 0.2 + 0.1; 8]);
    assert_ne!(forwards, backwards);
    assert_eq!(mann_whitney(&forwards, &backwards), RankTest { p: 1.0, a12: 0.5 });
    assert_eq!(wilcoxon(&forwards, &backwards).p, 1.0);
    assert_eq!(Friedman::test(&vec![vec![forwards[0], backwards[0]]; 8]).p, 1.0);
    assert!(mann_whitney(&[1.0; 8], &[1.000_001; 8]).p < 0.001);
}

#[test]
fn an_infinite_value_ranks_last_and_ties_with_its_like() {
    let lost = f64::INFINITY;
    assert_eq!(mann_whitney(&[lost, 1.0], &[lost, 1e300]).a12, 0.375);
    assert_eq!(wilcoxon(&[lost, lost, 1.0], &[lost, 1.0, 2.0]).balance, 2.0 / 1.5 - 1.0);
}

#[test]
fn identical_values_have_an_exact_mean_and_one_value_an_unbounded_interval() {
    assert_eq!(mean_interval(&[0.1; 3]), Estimate::exact(0.1));
    assert_eq!(welch(&[(1.0, &[0.1; 3])]).interval(), Estimate::exact(0.1));
    assert_eq!(ends(mean_interval(&[2.0])), [2.0, f64::NEG_INFINITY, f64::INFINITY]);
    assert_eq!(mann_whitney(&[3.0; 50], &[3.0; 50]).p, 1.0);
}

#[test]
fn what_is_undefined_is_nan() {
    let undefined = [
        mean(&[]),
        sd(&[1.0]),
        quantile(&[], 0.5),
        quantile(&[1.0], 1.5),
        mean_interval(&[]).value,
        welch(&[(1.0, &[])]).interval().value,
        wilson(0, 0).value,
        pearson(&[1.0, 1.0], &[1.0, 2.0]),
        spearman(&[1.0, 2.0], &[1.0]),
        slope(&[], &[]),
        mann_whitney(&[], &[1.0]).p,
        wilcoxon(&[], &[]).p,
        normal_quantile(-0.1),
        binomial_pmf(1.0, 2.5, 0.5),
        holm(&[f64::NAN, 0.1])[0],
    ];
    assert!(undefined.iter().all(|value| value.is_nan()), "{undefined:?}");
    assert_eq!(holm(&[f64::NAN, 0.1])[1], 0.1);
}

fn mann_whitney(a: &[f64], b: &[f64]) -> RankTest {
    stratified_mann_whitney(&[stratum(a, b)])
}
