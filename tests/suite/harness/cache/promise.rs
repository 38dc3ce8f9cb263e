//! Whatever changes in a program's folder, or in code that it loaded, redoes its runs or is named in a warning.

use std::{fs, os::unix::fs::symlink, process::Command};

use repro::rand::{RngExt, SeedableRng, seq::IndexedRandom};

use super::*;

const SH: &str = r#"[sh, s.sh, "{instance}"]"#;
const PYTHON: &str = r#"[python3, s.py, "{instance}"]"#;

fn declared(instance: &str, command: &str, keys: &str) -> String {
    format!(
        "problem: {{name: p, sense: minimise}}\ninstances: [{instance}]\n\
         algorithms: [{{label: a, command: {command}, parse: {{objective: 'cost (\\d+)'}}, {keys}}}]\n"
    )
}

fn costs(sandbox: &Sandbox) -> Vec<String> {
    sandbox.csv("results/spec/runs.csv").iter().map(|run| run["objective"].clone()).collect()
}

#[track_caller]
fn shell(sandbox: &Sandbox, line: &str) -> String {
    let output = Output::of(Command::new("sh").args(["-ec", line]).current_dir(sandbox.path("")));
    assert_eq!(output.status, 0, "{line}: {output:?}");
    output.stdout
}

#[test]
fn an_edit_to_a_watched_file_redoes_the_run_however_the_program_reaches_it() {
    let second = r#"[sh, s.sh, "{instance}", "{instance}.par"]"#;
    let cases = [
        (
            declared("I", SH, ""),
            r#"mkdir I s; echo cost 1 >s/b; ln -s ../s I/sub; echo 'cat "$1/sub/b"' >s.sh"#,
            "echo cost 2 >s/b",
        ),
        (
            declared("i", SH, "files: [d]"),
            "mkdir d s; echo cost 1 >s/w; ln -s ../s d/e; echo 'cat d/e/w' >s.sh",
            "echo cost 2 >s/w",
        ),
        (declared("i", second, ""), r#"echo cost 1 >i.par; echo 'cat "$2"' >s.sh"#, "echo cost 2 >i.par"),
        (
            declared("i", r#"[sh, s.sh, "@args"]"#, ""),
            r#"echo cost 1 >args; echo 'cat "${1#@}"' >s.sh"#,
            "echo cost 2 >args",
        ),
        (
            declared("i", SH, "folder: v1"),
            "for k in 1 2; do mkdir v$k; echo 'cat w' >v$k/s.sh; echo cost $k >v$k/w; done",
            "sed s/v1/v2/ spec.yaml >new; mv new spec.yaml",
        ),
        (declared("I", SH, ""), r#"mkdir I; echo >I/1; echo 'echo cost $(ls "$1")' >s.sh"#, "mv I/1 I/2"),
        (
            declared("i", PYTHON, ""),
            r#"mkdir p; echo 'from .import m' >p/__init__.py; echo X=1 >p/m.py; echo 'import p; print("cost", p.m.X)' >s.py"#,
            "echo X=2 >p/m.py",
        ),
        (
            declared("i", "[../env/bin/python, s.py]", "folder: own"),
            r#"mkdir own src; echo X=1 >src/mine.py; echo 'import mine; print("cost", mine.X)' >own/s.py
            python3 -m venv --without-pip env; echo "$PWD/src" >"$(echo env/lib/*/site-packages)/mine.pth""#,
            "echo X=2 >src/mine.py",
        ),
    ];
    for (spec, setup, edit) in cases {
        let sandbox = Sandbox::new();
        shell(sandbox.write("i", "1").write("spec.yaml", &spec), setup);
        assert_eq!((run(&sandbox, "").0, costs(&sandbox)), (1, vec!["1".into()]), "{setup}");
        shell(&sandbox, edit);
        assert_runs(&sandbox, "", 1, "redoing 1 run of a");
        assert_eq!(costs(&sandbox), ["2"], "{setup}");
    }
}

#[test]
fn an_instance_that_is_saved_during_the_runs_poisons_none() {
    let sandbox = Sandbox::new();
    let script = r#"echo >>calls.log; [ $(wc -l <calls.log) != 3 ] || echo 2 >i; echo cost $(cat "$1")"#;
    sandbox.write("i", "1\n").write("s.sh", script).write("spec.yaml", declared("i", SH, "replicates: 5"));
    let output = sandbox.repro("run spec.yaml --jobs 1");
    assert!(output.status == 1 && output.stderr.contains("i changed while a was running"), "{output:?}");
    assert_eq!((run(sandbox.write("i", "1\n"), "").0, costs(&sandbox)), (3, vec!["1".into(); 5]));
}

#[test]
fn compacting_keeps_the_runs_of_another_time_limit() {
    let sandbox = Sandbox::new();
    sandbox.write("i", "1").write("s.sh", "echo cost 1").write("spec.yaml", declared("i", SH, ""));
    assert_eq!([run(&sandbox, "--time-limit 3600").0, run(&sandbox, "").0], [1, 1]);
    sandbox.ok("compact spec.yaml");
    assert_runs(&sandbox, "--time-limit 3600", 0, "");
}

#[test]
fn an_edited_or_crashing_checker_costs_no_solver_run() {
    let spec = r#"problem: {name: p, sense: minimise, check: [sh, c.sh, "{solution}"]}
instances: [i]
algorithms: [{label: a, replicates: 4, command: [sh, s.sh, "{instance}", "{solution}"]}]"#;
    let edits = "[ $(wc -l <calls.log) != 2 ] || echo '# a comment' >>c.sh";
    for (checker, meanwhile) in [("exit 3\n", ""), ("cat \"$1\"\n", edits)] {
        let sandbox = Sandbox::new();
        sandbox.write("i", "1").write("spec.yaml", spec).write("c.sh", checker);
        sandbox.write("s.sh", format!("echo >>calls.log; echo 7 >\"$2\"; {meanwhile}"));
        assert_eq!(sandbox.repro("run spec.yaml --jobs 1").status, 1);
        for (checker, cost) in [("cat \"$1\"", "7"), ("echo 1$(cat \"$1\")", "17")] {
            assert_runs(sandbox.write("c.sh", checker), "", 0, "scoring the stored solutions");
            assert_eq!((costs(&sandbox), lines_in(&sandbox, "calls.log")), (vec![cost.into(); 4], 4));
        }
    }
}

#[test]
fn a_robustness_study_expires_with_the_code_and_the_readings_that_it_tested() {
    let sandbox = Sandbox::new();
    let spec = declared("i", r#"[sh, s.sh, "{mode}"]"#, "replicates: 1, params: {mode: usual}")
        + "claims: [{id: c, claim: small, checks: {measured: mean(objective), at_most: 20}}]\n\
           readings: [{set: {mode: other}}]";
    sandbox.write("i", "1").write("s.sh", "cat $1.txt").write("spec.yaml", &spec);
    sandbox.write("usual.txt", "cost 10").write("other.txt", "cost 10");
    let outlives = |file: &str, text: &str| {
        run(&sandbox, "--robustness --fresh");
        run(sandbox.write(file, text), "");
        sandbox.path("results/spec/robustness.csv").exists()
    };
    assert!(outlives("spec.yaml", &format!("# A comment.\n{spec}")));
    assert!(!outlives("s.sh", "cat ./$1.txt"));
    assert!(!outlives("spec.yaml", &spec.replace("mode: other", "mode: third")));
    sandbox.write("spec.yaml", &spec);
    assert!(!outlives("other.txt", "cost 99"));
}

#[test]
fn a_set_of_strings_has_the_same_order_in_every_process_unless_the_user_says_otherwise() {
    let sandbox = Sandbox::new();
    let script = "print('cost', ''.join(set('123456789')))";
    sandbox.write("i", "1").write("s.py", script).write("spec.yaml", declared("i", PYTHON, "replicates: 4"));
    let orders = |seed: &str| {
        assert_eq!(
            Output::of(sandbox.command("run spec.yaml --fresh").env("PYTHONHASHSEED", seed)).status,
            0
        );
        std::collections::HashSet::<String>::from_iter(costs(&sandbox)).len()
    };
    assert!(orders("random") > 1 && orders("") == 1);
}

#[test]
#[ignore = "needs Numba"]
fn numba_runs_no_old_machine_code_after_an_edit_to_a_called_function_or_to_the_data_of_a_global() {
    let sandbox = Sandbox::new();
    let inner = |cost| {
        format!(
            "import numba\nK = int(open('k').read())\n@numba.njit(cache=True)\ndef cost(): return K + {cost}\n"
        )
    };
    let outer = "import numba\nfrom inner import cost\n@numba.njit(cache=True)\ndef outer(): return cost()\n\
                 print('cost', outer(), 'hits', sum(outer.stats.cache_hits.values()))";
    let spec = declared("i", PYTHON, "replicates: 2").replace("parse: {", r"parse: {hits: 'hits (\d)', ");
    sandbox.write("i", "1").write("k", "0").write("s.py", outer).write("spec.yaml", spec);
    for cost in ["1", "2"] {
        run(sandbox.write("inner.py", inner(cost)), "");
        assert_eq!(costs(&sandbox), [cost; 2]);
        assert_eq!(sandbox.csv("results/spec/runs.csv")[1]["hits"], "1", "the runs share a cache");
    }
    run(sandbox.write("k", "5"), "--fresh");
    assert_eq!(costs(&sandbox), ["7"; 2]);
}

#[test]
fn keeping_runs_over_an_edit_names_and_records_the_other_changes_too() {
    let sandbox = Sandbox::new();
    sandbox.write("i", "1").write("k.txt", "1").write("spec.yaml", declared("i", SH, ""));
    run(sandbox.write("s.sh", "echo cost $(cat k.txt)"), "");
    sandbox.write("s.sh", "echo cost $(cat k.txt) # a comment").write("k.txt", "2");
    assert_runs(&sandbox, "--keep", 0, "although k.txt changed");
    assert!(sandbox.read("results/spec/manifest.json").contains("s.sh changed; k.txt changed"));
    assert!(!run(&sandbox, "").1.contains("changed"));
}

#[test]
fn runs_of_another_time_limit_that_were_not_kept_are_redone_because_of_the_edit() {
    let sandbox = Sandbox::new();
    sandbox.write("i", "1").write("s.sh", "echo cost 1").write("spec.yaml", declared("i", SH, ""));
    assert_eq!([run(&sandbox, "--time-limit 3600").0, run(&sandbox, "").0], [1, 1]);
    assert_runs(sandbox.write("s.sh", "echo cost 1 # a comment"), "--keep", 0, "s.sh changed");
    assert_runs(&sandbox, "--time-limit 3600", 1, "s.sh changed (if that is harmless");
}

/// A file of a generated project, and the line of Python that adds its digit to the cost.
fn source(rng: &mut repro::Rng, number: usize) -> (String, String) {
    let folder = ["", "", "data/", ".hidden/", "a/b/c/d/", "target/"].choose(rng).unwrap();
    let name =
        format!("{folder}f{number}{}", ["", ".txt", ".log", ".bin", ".py", ".csv"].choose(rng).unwrap());
    match rng.random_range(0..5) {
        0 => (format!("m{number}.py"), format!("import m{number}; add(m{number}.X)")),
        1 => (
            format!("../lib/m{number}.py"),
            format!("sys.path.append('../' + 'lib'); add(__import__('m' + '{number}').X)"),
        ),
        2 => (name.clone(), format!("add(os.popen('cat {name} 2>/dev/null').read()[-1:] or 0)")),
        _ => (name.clone(), format!("add(open('{name}').read()[-1] if os.path.exists('{name}') else 0)")),
    }
}

/// Makes a random project, and edits it again and again.
fn edit_at_random(seed: u64) {
    let (sandbox, rng) = (Sandbox::new(), &mut repro::Rng::seed_from_u64(seed));
    let (names, lines): (Vec<_>, Vec<_>) = (0..6).map(|number| source(rng, number)).unzip();
    let script = format!(
        "import os, sys\ndigits = ['1']\ndef add(digit): digits.append(str(digit))\n{}\n\
         open('trace', 'a').write('x') if 'trace' in sys.argv else None\nprint('cost', ''.join(digits))",
        lines.join("\n")
    );
    let command = format!("[python3, s.py, trace, {}]", names.choose(rng).unwrap());
    sandbox.write("i", "1").write("spec.yaml", declared("i", &command, "folder: own"));
    sandbox.write("own/s.py", script).write("own/store/x", "").write("lib/x", "");
    names.iter().for_each(|name| _ = sandbox.write(&format!("own/{name}"), "X = 1"));
    let mut history = vec![format!("seed {seed}: {command} {lines:?}")];
    run(&sandbox, "");
    for step in 0..8 {
        let (name, text) = (names.choose(rng).unwrap(), format!("X = {}", rng.random_range(1..4)));
        let (file, kind) = (format!("own/{name}"), rng.random_range(0..5));
        let path = sandbox.path(&file);
        let modified = path.metadata().and_then(|file| file.modified());
        history.push(format!("edit {kind} of {name}: {text}"));
        match kind {
            0 if !name.contains('m') => _ = fs::remove_file(&path),
            1 => {
                let _ = fs::remove_file(&path);
                let target = format!("own/store/{step}");
                symlink(sandbox.write(&target, text).path(&target), &path).unwrap();
            }
            2 => _ = sandbox.write(&file, "\n".repeat(200_000) + &text),
            _ => _ = sandbox.write(&file, text),
        }
        // As `cp -p` and `rsync -t` do.
        if let (3, Ok(modified)) = (kind, modified) {
            fs::File::open(&path).unwrap().set_modified(modified).unwrap();
        }
        let said = run(&sandbox, &format!("--replicates {}", rng.random_range(1..3))).1;
        let truth = shell(&sandbox, "cd own; python3 -B -X pycache_prefix=none s.py");
        if costs(&sandbox).iter().any(|cost| truth.trim() != format!("cost {cost}")) {
            let names_it = |line: &str| line.contains("warning") && line.contains(&format!(" {name} "));
            assert!(said.lines().any(names_it), "silently stale after {history:#?}: {said}");
            run(&sandbox, "--fresh");
        }
        // A run that this command did not need may be stale too.
        if run(&sandbox, "--replicates 2").1.contains("using") {
            run(&sandbox, "--fresh");
        }
        assert_eq!(format!("cost {}", costs(&sandbox).last().unwrap()), truth.trim(), "{history:#?}");
    }
}

#[test]
fn no_random_edit_to_a_generated_project_is_silently_stale() {
    let seeds = std::env::var("REPRO_TEST_SEEDS").map_or(2, |seeds| seeds.parse().unwrap());
    (0..seeds).for_each(edit_at_random);
}

#[test]
fn a_file_that_was_edited_during_the_runs_is_named_until_it_is_kept() {
    let sandbox = Sandbox::new();
    // Only the first run changes the file, as a user might meanwhile.
    let solver = "cat settings.txt; grep -q 5 settings.txt && { echo 7 >settings.txt; sleep 0.1; }; true";
    let entry = "{label: mine, command: [sh, solve.sh], parse: {objective: '(\\d+)'}}";
    let spec = format!(
        "problem: {{name: p, sense: minimise}}\ninstances: [a.txt]\nreplicates: 3\nalgorithms: [{entry}]"
    );
    sandbox
        .write("a.txt", "1")
        .write("settings.txt", "5\n")
        .write("solve.sh", solver)
        .write("spec.yaml", spec);
    assert_runs(&sandbox, "", 3, "the runs mix two versions");
    assert_runs(&sandbox, "", 0, "settings.txt changed");
    run(&sandbox, "--keep");
    assert!(!run(&sandbox, "").1.contains("settings.txt"));
}
