//! The bundled specs, and a newcomer's program beside them.

use crate::support::{Row, Sandbox, assert_close, number};

fn verdict<'a>(verdicts: &'a [Row], id: &str) -> (&'a str, &'a str) {
    let row = verdicts.iter().find(|row| row["id"] == id).unwrap();
    (&row["verdict"], &row["basis"])
}

#[test]
fn table_5_runs_from_an_empty_folder_and_is_consistent_but_never_reproduced() {
    let sandbox = Sandbox::new();
    sandbox.ok("run table5.yaml");
    assert_eq!(sandbox.csv("results/smclp/table5/table5.csv").len(), 18);
    let verdicts = sandbox.csv("results/smclp/table5/verdicts.csv");
    assert_eq!(verdict(&verdicts, "S2"), ("consistent", "fitted"));
    assert_eq!(verdict(&verdicts, "S3a"), ("consistent", "fitted"));
    assert!(verdicts.iter().all(|row| row["verdict"] != "reproduced" || row["kind"] == "audit"));
}

#[test]
fn the_chance_of_a_small_error_matches_a_convolution() {
    let sandbox = Sandbox::new();
    sandbox.ok("run smclp/table3 --replicates 2");
    let rows = sandbox.csv("results/smclp/table3/accuracy.csv");
    let lengths = crate::support::read_csv(&crate::support::project("data/smclp/table1.csv"));
    assert_eq!(rows.len(), lengths.len());
    let verdicts = sandbox.csv("results/smclp/table3/verdicts.csv");
    assert_eq!(verdict(&verdicts, "S1a"), ("not-reproduced", "printed"));
    assert_eq!(verdict(&verdicts, "T3"), ("not-attained", "stand-in"));
    for (row, edge) in rows.iter().zip(&lengths) {
        let outcomes =
            [1, 2, 3].map(|k| (number(edge, &format!("length_{k}")), number(edge, &format!("prob_{k}"))));
        let draws = number(row, "published_samples");
        let mut sums = vec![1.0];
        for _ in 0..draws as usize {
            let mut next = vec![0.0; sums.len() + 50];
            for (length, probability) in outcomes {
                next[length as usize..]
                    .iter_mut()
                    .zip(&sums)
                    .for_each(|(to, from)| *to += from * probability);
            }
            sums = next;
        }
        let mean: f64 = outcomes.iter().map(|(length, probability)| length * probability).sum();
        let near =
            sums.iter().enumerate().filter(|&(sum, _)| (sum as f64 / draws - mean).abs() < 0.001 - 1e-9);
        assert_close(number(row, "chance"), near.map(|(_, chance)| chance).sum(), 1e-9);
    }
}

/// Runs a shell script that saves the instance, sends `query`, saves the answer and places two facilities.
#[cfg(unix)]
fn run_program(query: &str) -> (Sandbox, crate::support::Output) {
    let script = format!(
        r#"read -r line; printf '%s' "$line" > run.json
echo '{{"type":"query","query":{query}}}'
read -r line; printf '%s' "$line" > answer.json
echo '{{"type":"solution","solution":{{"facilities":[2,6]}}}}'"#
    );
    let sandbox = Sandbox::new();
    sandbox.write("solver.sh", script);
    sandbox.write(
        "s.yaml",
        "{problem: smclp, instances: [g1_fitted], algorithms: [{label: mine, command: [sh, solver.sh]}]}",
    );
    let output = sandbox.repro("run s.yaml");
    (sandbox, output)
}

#[cfg(unix)]
#[test]
fn a_program_sees_no_lengths_and_pays_for_each_draw() {
    let (sandbox, output) = run_program(r#"{"edge":2,"count":500}"#);
    assert_eq!(output.status, 0, "{output:?}");
    let read = |name| serde_json::from_str::<serde_json::Value>(&sandbox.read(name)).unwrap();
    let message = read("run.json");
    assert_eq!(message["instance"]["edges"][1], serde_json::json!({"id": 2, "u": 3, "v": 6}));
    assert!(message["score_cost"].is_null());

    let lengths: Vec<f64> = serde_json::from_value(read("answer.json")["answer"]["lengths"].take()).unwrap();
    assert!(lengths.iter().all(|length| [6.0, 18.0, 21.0].contains(length)));
    assert_close(lengths.iter().sum::<f64>() / 500.0, 7.5, 0.75);
    let run = &sandbox.csv("results/s/runs.csv")[0];
    let counts = ["work", "samples", "optimal_edge_samples", "optimal"].map(|column| number(run, column));
    assert_eq!(counts, [500.0, 500.0, 500.0, 1.0]);
}

#[cfg(unix)]
#[test]
fn a_bad_query_fails_the_run_and_says_why() {
    for (query, words) in [
        (r#"{"edge":16}"#, "no edge 16"),
        (r#"{"edge":1,"count":100001}"#, "from 1 to 100000"),
        (r#"{"edge":1,"cuont":2}"#, "has the form"),
    ] {
        let (_, output) = run_program(query);
        assert_eq!(output.status, 1);
        assert!((output.stdout + &output.stderr).contains(words), "{words}");
    }
}
