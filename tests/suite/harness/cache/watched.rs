//! Which files are in a run's key.

use super::*;

#[test]
fn an_edit_of_any_local_import_redoes_the_runs_and_says_so() {
    let sandbox = project();
    sandbox.write("moves.py", "from lib.steps import STEP\n").write("lib/__init__.py", "");
    sandbox.write("lib/steps.py", "from . import base\nSTEP = base.ONE\n").write("lib/base.py", "ONE = 1\n");
    assert!(!run(&sandbox, "").1.contains("warning"));
    let watched = "config.txt, lib/__init__.py, lib/base.py, lib/steps.py, moves.py, python3, solver.py";
    assert!(sandbox.ok("check spec.yaml").stdout.contains(watched));
    // The same length, and perhaps the same second: Python's own cache cannot tell the two apart.
    sandbox.write("lib/base.py", "ONE = 2\n");
    assert!(sandbox.ok("check spec.yaml").stdout.contains("4 runs of mine: lib/base.py changed"));
    assert_runs(&sandbox, "", 4, "redoing 4 runs of mine: lib/base.py changed");
    assert_eq!(versions(&sandbox), ["1210"]);
    sandbox.write("lib/base.py", "ONE = 1\n");
    assert_eq!((run(&sandbox, "").0, versions(&sandbox)), (0, vec!["1110".into()]));
}

#[test]
fn a_module_after_dash_m_and_a_program_on_the_path_are_watched() {
    let sandbox = project();
    sandbox.write("spec.yaml", spec("[python3, -S, -m, solver]", "")).ok("run spec.yaml");
    sandbox.write("solver.py", SOLVER.replace("OWN = 1", "OWN = 2"));
    assert_runs(&sandbox, "", 4, "solver.py changed");

    sandbox
        .write("spec.yaml", spec("[env, A=1, my-solver]", ""))
        .program("bin/my-solver", "#!/bin/sh\nexec python3 -S solver.py");
    assert_runs(&sandbox, "", 4, "the command changed");
    sandbox.program("bin/my-solver", "#!/bin/sh\nexec python3 -S -B solver.py");
    assert_runs(&sandbox, "", 4, "4 runs of mine: my-solver changed");
}

#[test]
fn a_neighbours_edit_is_warned_of_until_the_user_answers() {
    let sandbox = project();
    sandbox.write("tools/plot.py", "1").write("notes.md", "1").ok("run spec.yaml");
    assert_runs(sandbox.write("notes.md", "2"), "", 0, "although notes.md changed");
    sandbox.write("notes.md", "1");
    assert!(!run(&sandbox, "").1.contains("warning"));
    sandbox.write("tools/plot.py", "2");
    assert_runs(&sandbox, "", 0, "using 4 runs of mine from the journal, although tools/plot.py changed");
    sandbox.write("spec.yaml", spec(COMMAND, "timeout: 1000"));
    assert_runs(&sandbox, "", 0, "tools/plot.py changed");
    assert_runs(&sandbox, "--keep=mine", 0, "keeping 4 runs of mine");
    assert!(!run(&sandbox, "").1.contains("warning"));
}

#[test]
fn a_file_that_the_program_writes_defeats_neither_the_cache_nor_a_merge() {
    let sandbox = project();
    sandbox.write("spec.yaml", spec("[python3, -S, solver.py, config.txt, trace.txt, --log, x, y.log]", ""));
    assert_runs(&sandbox, "--shard 1/2", 2, "");
    // Here the file exists beforehand, and no journal says what it is.
    assert_runs(&sandbox, "--shard 2/2 --out other", 2, "trace.txt changed while the runs went on");
    sandbox.write("x", "1").write("y.log", "1");
    assert_eq!(executed(&sandbox.ok("merge spec.yaml other")), 0);
    assert_runs(&sandbox, "--replicates 5", 1, "");
    assert_runs(&sandbox, "--replicates 5", 0, "");
    assert!(sandbox.ok("check spec.yaml").stdout.contains("trace.txt, x, y.log"));
    sandbox.write("config.txt", "2");
    assert_runs(&sandbox, "", 4, "config.txt changed");
}

#[test]
fn an_input_that_was_taken_for_an_output_is_warned_of_when_it_changes() {
    let sandbox = project();
    std::fs::remove_file(sandbox.path("config.txt")).unwrap();
    let child = start_paused(&sandbox, "run spec.yaml", 1);
    let said = resume(sandbox.write("config.txt", "2"), child).stderr;
    assert!(said.contains("taken for its output: config.txt"), "{said}");
    assert!(!run(&sandbox, "").1.contains("warning"));
    sandbox.write("config.txt", "3");
    assert!(sandbox.ok("check spec.yaml").stdout.contains("although config.txt changed"));
    assert_runs(
        &sandbox,
        "--replicates 5",
        1,
        "using 4 runs of mine from the journal, although config.txt changed",
    );
    assert_runs(&sandbox, "", 0, "list it under `files`");
    run(&sandbox, "--keep=mine");
    assert!(!run(&sandbox, "").1.contains("warning"));
    sandbox.write("config.txt", "4").write("spec.yaml", spec(COMMAND, "files: [config.txt]"));
    assert_eq!((run(&sandbox, "").0, versions(&sandbox)), (4, vec!["1140".into()]));
}

#[test]
fn imports_are_followed_however_the_program_finds_them() {
    let inserted = "sys.path.insert(0, os.path.join(os.path.dirname(__file__), 'lib'))\nimport moves";
    for (command, import) in [
        ("[env, PYTHONPATH=lib, python3, -S, solver.py]", "import moves"),
        ("[python3, -S, solver.py]", inserted),
        ("[python3, -Sumsolver]", inserted),
        ("[python3, -Sum, solver]", inserted),
    ] {
        let sandbox = project();
        sandbox
            .write("spec.yaml", spec(command, ""))
            .write("solver.py", SOLVER.replace("import moves", import));
        std::fs::remove_file(sandbox.path("moves.py")).unwrap();
        assert!(!run(sandbox.write("lib/moves.py", "STEP = 1"), "").1.contains("warning"));
        assert_runs(sandbox.write("lib/moves.py", "STEP = 2"), "", 4, "lib/moves.py changed");
    }
}

#[test]
fn code_from_a_zip_file_or_through_runpy_is_watched() {
    let zipped = |step: &str| {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        zip.start_file("zipped.py", zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut zip, step.as_bytes()).unwrap();
        zip.finish().unwrap().into_inner()
    };
    let loads =
        "import moves, runpy\nsys.path.append('lib/a.zip')\nimport zipped\nrunpy.run_path('lib/b.py')";
    let sandbox = project();
    sandbox.write("solver.py", SOLVER.replace("import moves", loads));
    run(sandbox.write("lib/a.zip", zipped("A = 1")).write("lib/b.py", "B = 1"), "");
    assert_runs(sandbox.write("lib/a.zip", zipped("A = 2")), "", 4, "lib/a.zip changed");
    assert_runs(sandbox.write("lib/b.py", "B = 2"), "", 4, "lib/b.py changed");
}

#[test]
fn kept_runs_rest_on_the_modules_that_later_runs_load() {
    let sandbox = project();
    run(&sandbox, "");
    sandbox
        .write("more.py", "A = 1")
        .write("solver.py", SOLVER.replace("import moves", "import moves, more"));
    assert_runs(&sandbox, "--keep --replicates 5", 1, "keeping 4 runs");
    assert_runs(sandbox.write("more.py", "A = 2"), "--keep --replicates 5", 0, "keeping 5 runs");
    assert!(!run(&sandbox, "--replicates 5").1.contains("warning"));
    assert_runs(sandbox.write("more.py", "A = 3"), "--replicates 5", 5, "more.py changed");
    assert_eq!(run(&sandbox, "--replicates 5").0, 0);
}

#[test]
fn a_wrapper_that_replaces_the_python_path_is_warned_of() {
    let sandbox = project();
    sandbox
        .write("run.sh", "PYTHONPATH=. exec python3 solver.py")
        .write("spec.yaml", spec("[sh, run.sh]", ""));
    assert_runs(&sandbox, "", 4, "did not report the modules that it loaded");
    assert_runs(sandbox.write("moves.py", "STEP = 2"), "", 0, "although moves.py changed");
}

#[test]
fn a_folder_as_an_argument_and_a_python_that_reports_nothing_are_warned_of() {
    let sandbox = project();
    sandbox.write("model/w.txt", "1").write("spec.yaml", spec("[python3, -E, -u, solver.py, model]", ""));
    assert_runs(&sandbox, "", 4, "did not report the modules that it loaded");
    assert_runs(sandbox.write("model/w.txt", "2"), "", 0, "although model/w.txt changed");
}

#[test]
fn old_bytecode_is_not_run_in_place_of_an_edited_module() {
    let sandbox = project();
    let write = |text: &str| {
        let file = std::fs::File::open(sandbox.write("moves.py", text).path("moves.py")).unwrap();
        file.set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(1 << 30)).unwrap();
    };
    write("STEP = 1");
    let mut compile = std::process::Command::new("python3");
    assert_eq!(Output::of(compile.args(["-m", "py_compile"]).arg(sandbox.path("moves.py"))).status, 0);
    write("STEP = 2");
    run(&sandbox, "");
    assert_eq!(versions(&sandbox), ["1210"]);
}

#[test]
fn the_results_inside_a_watched_folder_are_no_edit() {
    let sandbox = project();
    sandbox.write("spec.yaml", spec(COMMAND, "files: [.]"));
    assert_eq!([run(&sandbox, "").0, run(&sandbox, "").0], [4, 0]);
}

#[test]
fn arguments_keep_their_spelling_and_no_number_is_changed_silently() {
    let sandbox = project();
    let check = "assert sys.argv[1:] == ['True', 'FALSE', '1e3', '1.10', '9007199254740993', '~', 'null', '.inf'], sys.argv
    assert repr(run['params']) == \"{'n': 1000, 'on': True, 'big': '9007199254740993'}\" and run['label'] == 'cities'
    tour = run[";
    sandbox.write("solver.py", SOLVER.replace("tour = run[", check));
    let command = "[python3, solver.py, True, FALSE, 1e3, 1.10, 9007199254740993, ~, null, .inf]";
    let text = spec(command, "params: {n: 1e3, on: True, big: '9007199254740993'}");
    sandbox.write("spec.yaml", text.replace("label: mine", "label: True")).ok("run spec.yaml");
    assert_eq!(sandbox.csv("results/spec/runs.csv")[0]["algorithm"], "true", "seeds derive from it");
    sandbox.refuses("check spec.yaml --set n=9007199254740993.0", &["--set", "cannot be kept exactly"]);
    sandbox.refuses("check spec.yaml --set n=9007199254740993", &["--set", "would become 9007199254740992"]);
    sandbox
        .write("spec.yaml", spec(COMMAND, "params: {a: 1e23, b: 9007199254740992.0}"))
        .ok("check spec.yaml");
    for number in
        ["9007199254740993", "9007199254740993.0", "9.007199254740993e15", "-0x20000000000001", "1e-400"]
    {
        sandbox.write("spec.yaml", spec(COMMAND, &format!("params: {{n: {number}}}")));
        sandbox.refuses("check spec.yaml", &["spec.yaml:5", number, "quotes"]);
    }
}

/// Reports a version, and solves nothing.
fn mock_cbc(version: &str) -> String {
    format!(
        "#!/bin/sh\necho 'Version: {version}'\n[ \"$1\" = -quit ] || echo 'Stopped on nodes' > solution.txt\n"
    )
}

#[test]
fn a_milp_solvers_version_is_in_key_and_manifest_and_a_cached_run_writes_its_lp_file() {
    let sandbox = Sandbox::new();
    let entry = "{name: exact, params: {solver: cbc, lp_file: model.lp, start_moves: 1}}";
    sandbox.write("spec.yaml", format!("problem: fqmclam\ninstances: [p1_recovered]\nalgorithms: [{entry}]"));
    sandbox.program("bin/cbc", &mock_cbc("2.10.1")).ok("run spec.yaml");
    let model = sandbox.read("model.lp");
    std::fs::remove_file(sandbox.path("model.lp")).unwrap();
    assert_eq!((run(&sandbox, "").0, sandbox.read("model.lp")), (0, model));
    sandbox.program("bin/cbc", &mock_cbc("2.10.2"));
    assert_runs(&sandbox, "", 1, "1 run of exact: cbc changed");
    assert!(
        manifest(&sandbox)["algorithms"][0]["dependencies"]["code"]["cbc"]
            .as_str()
            .unwrap()
            .starts_with("2.10.2 (")
    );
}
