//! Result files and printed tables as their authors saved them, against answers that were computed with pandas.

use indexmap::IndexMap;

use super::layouts::Reading;
use crate::support::{Row, Sandbox, benchmark, number, read_csv};

/// The ways in which a reading differs from the right one.
fn faults(reading: &Reading, expected: &[Row]) -> Vec<String> {
    let fault = |row: &Row| {
        // Under a header of two rows, an algorithm goes by the upper cell.
        let name = &row["algorithm"];
        let runs = reading.runs.get(name).or_else(|| reading.runs.get(name.strip_suffix(" avg")?));
        let Some(figures) = runs.map(|runs| Reading::figures(runs)) else {
            return Some(format!("no {name}"));
        };
        let is_right = |(column, figure): (&str, f64)| {
            row[column].is_empty() || (figure - number(row, column)).abs() <= 1e-9 * figure.abs()
        };
        let mut columns = ["instances", "runs", "failed", "mean_objective"].into_iter().zip(figures);
        (!columns.all(is_right)).then(|| format!("{name} has {figures:?}"))
    };
    let extra = (reading.runs.len() != expected.len()).then(|| format!("{:?}", reading.runs.keys()));
    expected.iter().filter_map(fault).chain(extra).collect()
}

/// The flags for a cell of `columns`, such as `instance=Data+k;algorithms=A,B`.
fn flags(columns: &str) -> String {
    let flag = |choice: &str| match choice.split_once('=').unwrap() {
        (key @ ("algorithms" | "where"), value) => format!(" --{key} \"{value}\""),
        _ => format!(" --column \"{choice}\""),
    };
    columns.split(';').map(flag).collect()
}

#[test]
#[ignore = "needs the public benchmark files"]
fn no_real_result_file_is_misread_and_most_need_no_flag() {
    let mut files = IndexMap::<String, Vec<Row>>::new();
    for row in read_csv(&benchmark("results/expected.csv")) {
        files.entry(row["file"].clone()).or_default().push(row);
    }
    let (mut unaided, mut wrong) = (0, Vec::new());
    for (file, expected) in &files {
        let path = benchmark(&format!("results/{file}"));
        let sense = if expected[0]["sense"] == "maximise" { "--maximise" } else { "" };
        for flags in [String::new(), flags(&expected[0]["columns"])] {
            match Reading::of(Sandbox::new(), &format!("'{}' {sense}{flags}", path.display())) {
                Ok(reading) => {
                    let faults = faults(&reading, expected);
                    let is_unaided = flags.is_empty() && !reading.was_asked;
                    println!("{file}: flags {}, asked {}, {faults:?}", !flags.is_empty(), reading.was_asked);
                    unaided += usize::from(is_unaided);
                    // The likeliest reading is only an offer, but a silent reading and a stated one must be right.
                    if !faults.is_empty() && (is_unaided || !flags.is_empty()) {
                        wrong.push(format!("{file}{flags}: {faults:?}"));
                    }
                }
                Err(refusal) => wrong.push(refusal),
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(files.len() == 19 && unaided >= 10, "{unaided}");
}

#[test]
#[ignore = "needs the public benchmark files"]
fn every_printed_table_loads_with_its_numbers_in_place() {
    // The file, a row's position, a column, and the number that the paper prints there.
    let cells = [
        ("features_grasp.csv", 0, "4", 7.0661),
        ("jobshop_ea.md", 1, "med(fes)", 4_703_601.0),
        ("jobshop_setups.md", 1, "mean", 6177.7),
        ("maxcut_ba.md", 1, "gurobi (1 h)", 583.0),
        ("maxsat_gaps.md", 0, "satlike_time", 60.0),
        ("metro_acceleration.md", 0, "with big-arcs_s1+s2", 1.88),
        ("metro_strategies.md", 1, "strategy 2_number of canceled events", 298.0),
        ("setcover_runs.md", 1, "best sol", 429.0),
        ("solved_counts.xlsx", 1, "#instances solved (#ins. exceed memory)_s.l", 29.0),
        ("tsp_held_karp.tex", 0, "tempo (ms)", 94.0),
        ("tsp_heuristic.tex", 0, "tempo (ms)", 35.0),
        ("vrptw_groups.md", 1, "or-tools", 835.76),
        ("vrptw_rc1.tex", 0, "hybrid-ddqn (học trực tuyến)_td", 1649.87),
    ];
    for (file, row, column, printed) in cells {
        let (sandbox, path) = (Sandbox::new(), benchmark(&format!("tables/{file}")));
        sandbox
            .write("s.yaml", format!("published: {{t: '{}'}}\ntables: {{o: {{from: t}}}}", path.display()));
        sandbox.ok("run s.yaml");
        let row = &sandbox.csv("results/s/o.csv")[row];
        assert_eq!(row.get(column).and_then(|cell| cell.parse().ok()), Some(printed), "{file}: {row:?}");
    }
}
