//! The results that a release changed on purpose. `repro verify` reports these changes apart from
//! differences, so keep each entry as narrow as the change. `docs/reference/stored-runs.md` lists them for users.

use crate::spec::{Spec, algorithms::Method, release::Version};

pub struct Correction {
    /// The first release that has it.
    pub version: Version,
    /// The CSV files that it may change, each with the columns that may change in it.
    pub scope: &'static [(&'static str, &'static [&'static str])],
    pub sentence: &'static str,
}

/// Stands for every file, or for every column and the rows themselves. `*_low` is any name that ends so.
pub const ALL: &str = "*";
/// As a file, the CSV file of any drawing.
pub const DRAWINGS: &str = "*drawing";
/// In the place of a file, the runs of some built-in algorithms, which are listed as `PROBLEM/ALGORITHM`.
/// Once those runs have changed, so may every table that could rest on them.
pub const SOLVERS: &str = "*solvers";

pub const CORRECTIONS: &[Correction] = &[
    Correction {
        version: Version(0, 2, 0),
        scope: &[("verdicts.csv", &[ALL]), ("robustness.csv", &[ALL])],
        sentence: "Claims are judged by new rules, which allow for the noise and rounding in a published value.",
    },
    Correction {
        version: Version(0, 2, 0),
        scope: &[
            (
                "compare_pairs.csv",
                &["gap_difference_low", "gap_difference_high", "work_ratio", "test", "p", "p_holm", "result"],
            ),
            (
                "compare_instances.csv",
                &["gap_difference_low", "gap_difference_high", "test", "p", "p_holm", "result"],
            ),
            // They change only where a run failed.
            ("compare_pairs.csv", &["wins", "ties", "losses"]),
            ("compare_algorithms.csv", &["gap_low", "gap_high"]),
            ("compare_cases.csv", &["mean_low", "mean_high", "gap_low", "gap_high"]),
            ("compare_conclusions.csv", &[ALL]),
        ],
        sentence: "Comparisons use new tests, intervals and ratios of work.",
    },
    Correction {
        version: Version(0, 2, 0),
        scope: &[("compare_anytime.csv", &[ALL])],
        sentence: "Anytime curves show the methods that report no work.",
    },
    Correction {
        version: Version(0, 2, 0),
        scope: &[(ALL, &["basis"])],
        sentence: "The bases of the built-in instances and algorithms were reviewed.",
    },
    Correction {
        version: Version(0, 2, 0),
        scope: &[(DRAWINGS, &[ALL])],
        sentence: "Drawings have new layouts, labels and titles.",
    },
    Correction {
        version: Version(0, 2, 0),
        scope: &[(SOLVERS, &["ptsp/best", "setcover/best", "smclp/best", "vrpsd/best", "vrpsd/exact"])],
        sentence: "Our reference solvers search in new ways.",
    },
    Correction {
        version: Version(0, 3, 0),
        scope: &[("verdicts.csv", &[ALL]), ("checks.csv", &[ALL]), ("robustness.csv", &[ALL])],
        sentence: "A claim is judged alike after any steps, by each cell's own rounding and by the tests of a comparison.",
    },
    Correction {
        version: Version(0, 3, 0),
        scope: &[
            ("compare_pairs.csv", &["gap_difference_low", "gap_difference_high"]),
            (
                "compare_instances.csv",
                &["gap_difference_low", "gap_difference_high", "test", "p", "p_holm", "result"],
            ),
            ("compare_conclusions.csv", &[ALL]),
            ("taguchi_confirmation.csv", &["p_value"]),
        ],
        sentence: "One set of tests says whether A beats B, and no interval contradicts its test.",
    },
    Correction {
        version: Version(0, 3, 0),
        scope: &[("compare_algorithms.csv", &["hits"])],
        sentence: "A hit must tie with the best value.",
    },
    Correction {
        version: Version(0, 3, 0),
        scope: &[(ALL, &["*_low", "*_high"])],
        sentence: "The interval of a mean of runs on several instances takes the instance as its unit.",
    },
    Correction {
        version: Version(0, 3, 0),
        scope: &[
            ("compare_targets.csv", &["expected_seconds"]),
            ("compare_time_to_target.csv", &[ALL]),
            ("compare_anytime_seconds.csv", &[ALL]),
        ],
        sentence: "The expected time to a target is computed for each instance, and time axes end at the limit.",
    },
];

/// The position of the first correction after `written_by` that covers a column of `file`.
pub fn covering(written_by: Version, file: &str, column: &str) -> Option<usize> {
    let matches = |pattern: &str, name: &str| {
        pattern == name || pattern.strip_prefix(ALL).is_some_and(|end| name.ends_with(end))
    };
    CORRECTIONS.iter().position(|correction| {
        let covers = |(files, columns): &(&str, &[&str])| {
            matches(files, file) && columns.iter().any(|pattern| matches(pattern, column))
        };
        written_by < correction.version && correction.scope.iter().any(covers)
    })
}

/// The position of the first correction after `written_by` of the algorithm that `spec` calls `label`.
pub fn covering_solver(written_by: Version, spec: &Spec, label: &str) -> Option<usize> {
    let problem = &spec.problem.as_ref()?.value;
    let entries = spec.parts.iter().flat_map(|part| &part.algorithms);
    entries.filter(|entry| entry.label == label).find_map(|entry| {
        let Method::Builtin(name) = &entry.method.value else { return None };
        covering(written_by, SOLVERS, &format!("{problem}/{name}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_correction_covers_its_own_columns_in_earlier_results_only() {
        let first = Version::first();
        assert!(covering(first, "compare_pairs.csv", "p").is_some());
        assert!(covering(first, "verdicts.csv", ALL).is_some());
        assert_eq!(covering(first, "compare_pairs.csv", "a12"), None);
        assert_eq!(covering(first, "compare_pairs.csv", ALL), None);
        assert_eq!(covering(first, "summary.csv", "p"), None);
        assert_eq!(covering(Version(0, 2, 0), "compare_pairs.csv", "p"), None);
    }

    #[test]
    fn the_manual_lists_every_correction() {
        let page = include_str!("../../../docs/reference/stored-runs.md");
        for correction in CORRECTIONS {
            let start = format!("| {} | {} |", correction.version, correction.sentence);
            let row = page.lines().find(|line| line.starts_with(&start)).expect(&start);
            for (file, solvers) in correction.scope.iter().filter(|(file, _)| ![ALL, DRAWINGS].contains(file))
            {
                let names = if *file == SOLVERS { solvers.to_vec() } else { vec![*file] };
                assert!(names.iter().all(|name| row.contains(name)), "{start} should name {names:?}");
            }
        }
    }
}
