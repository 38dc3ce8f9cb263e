//! The Python client, the notebooks that use it, and the example of exact solvers.
#![cfg(unix)]

use std::{env, path::Path, process::Command};

use crate::support::{Output, Sandbox, number, project};

/// Runs a shell script in the sandbox, with `repro` and its Python module at hand.
#[track_caller]
fn shell(sandbox: &Sandbox, script: &str) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_repro")).parent().unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-ec", script]).current_dir(sandbox.path("")).env("PROJECT", project(""));
    shell.env("PATH", format!("{}:{}", binaries.display(), env::var("PATH").unwrap()));
    let output = Output::of(shell.env("PYTHONPATH", project("python")));
    assert_eq!(output.status, 0, "{script}\n{}{}", output.stdout, output.stderr);
    output.stdout
}

fn copies(names: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    shell(&sandbox, &format!(r#"for name in {names}; do cp -r "$PROJECT/examples/$name" .; done"#));
    sandbox
}

#[test]
#[ignore = "needs pandas"]
fn the_client_gives_typed_frames_raises_refusals_and_passes_on_an_interrupt() {
    let sandbox = Sandbox::new();
    shell(&sandbox, r#"python3 "$PROJECT/tests/data/client.py""#);
    assert!(shell(&sandbox, "python3 -m repro_harness --version").starts_with("repro "));
    let old = "import repro_harness as rh, sys; print(len(rh.load(sys.argv[1]).runs))";
    assert_eq!(
        shell(&sandbox, &format!(r#"python3 -c '{old}' "$PROJECT/tests/data/format-1/results/stored""#)),
        "20\n"
    );
}

#[test]
#[ignore = "needs REPRO_DATA, Jupyter, OR-Tools and the publishers' LaTeX classes"]
fn a_notebook_takes_a_method_from_its_tuning_to_a_manuscript() {
    let sandbox = copies("jobshop paper");
    assert!(
        ["tuning", "study"].map(|name| sandbox.read(&format!("paper/{name}.yaml"))).concat().lines().count()
            <= 50
    );
    shell(&sandbox, "cd paper; jupyter execute --inplace paper.ipynb");
    assert!(sandbox.read("paper/paper.ipynb").contains("ours is better than one sample"));
    for (class, width) in [("[review]{elsarticle}", "12cm"), ("{llncs}", "12cm"), ("{IEEEtran}", "8.8cm")] {
        sandbox.ok(&format!("export paper/results/study-compare --to paper/exported --width {width}"));
        sandbox.write("paper/own.tex", sandbox.read("paper/manuscript.tex").replace("{article}", class));
        let text = shell(&sandbox, "cd paper; pdflatex -halt-on-error own >/dev/null; pdftotext own.pdf -");
        let log =
            String::from_utf8_lossy(&std::fs::read(sandbox.path("paper/own.log")).unwrap()).into_owned();
        assert!(text.contains("were tuned") && text.contains("CP-SAT"), "{class}: {text}");
        assert!(!log.contains("Float too large") && !log.contains("Overfull"), "{class}: {log}");
    }
}

#[test]
#[ignore = "needs Jupyter, SciPy and cma"]
fn a_notebook_compares_two_optimisers_over_dimensions() {
    let sandbox = copies("blackbox");
    shell(&sandbox, "cd blackbox; jupyter execute blackbox.ipynb");
    let read = |name: &str| sandbox.csv(&format!("blackbox/results/spec-compare/compare_{name}.csv"));
    assert_eq!((read("pairs").len(), read("cases").len()), (1, 8));
    let is_easy = |row: &crate::support::Row| row["case"] == "sphere (dim=2)" && row["algorithm"] == "CMA-ES";
    let easy = read("case_targets").into_iter().find(is_easy).unwrap();
    assert!(easy["reached"] == "100" && number(&easy, "expected_work") < 600.0, "{easy:?}");
}

#[test]
#[ignore = "needs HiGHS, CBC, GLPK and SciPy"]
fn three_exact_solvers_are_compared_by_speed_as_scipy_would() {
    let sandbox = copies("exact");
    shell(&sandbox, "cd exact; python3 generate.py; repro compare spec.yaml");
    shell(&sandbox, r#"python3 "$PROJECT/tests/data/check_speeds.py" exact/results/spec-compare 1"#);
}

#[test]
#[ignore = "needs Slurm, HiGHS, CBC and GLPK"]
fn slurm_gives_each_run_the_threads_that_it_asks_for() {
    let sandbox = copies("exact");
    let wait = "for try in $(seq 900); do test -e results/spec/runs.csv && break; sleep 0.2; done";
    let script =
        shell(&sandbox, "cd exact; python3 generate.py; repro submit spec.yaml --shards 2 --dry-run");
    assert!(script.contains("--cpus-per-task=2"), "{script}");
    shell(&sandbox, &format!("cd exact; repro submit spec.yaml --shards 2 --time 5; {wait}"));
    let runs = sandbox.csv("exact/results/spec/runs.csv");
    assert!(runs.len() == 30 && runs.iter().all(|run| run["status"] == "ok"), "{runs:?}");
}

#[test]
#[ignore = "needs CaDiCaL"]
fn a_sat_solver_runs_with_its_own_exit_codes() {
    let sandbox = Sandbox::new();
    let spec = r#"
problem: {name: sat, sense: minimise}
instances: [yes.cnf, no.cnf]
algorithms:
  - {label: cadical, command: [cadical, "{instance}"], exit_codes: [10, 20], replicates: 1, parse: {objective: '^c exit (\d+)'}}
"#;
    sandbox.write("yes.cnf", "p cnf 1 1\n1 0\n").write("no.cnf", "p cnf 1 2\n1 0\n-1 0\n");
    sandbox.write("s.yaml", spec).ok("run s.yaml");
    let runs = sandbox.csv("results/s/runs.csv");
    assert_eq!([&runs[0]["objective"], &runs[1]["objective"]], ["10", "20"]);
}
