//! Studies are packed, and verified where the originals are out of reach.

use super::*;
use crate::support::{benchmark, project as repository};

#[test]
fn each_level_of_trust_and_effort_runs_just_what_it_says() {
    let author = project();
    author.ok("run s.yaml");
    let (output, calls) = traced(&author, "verify --rerun 0");
    assert_says(&output, 0, &["1 identical", "Scoring 12 solutions"]);
    assert_eq!(calls, [0, 12]);

    let reviewer = hand_over(author, "");
    for (flags, expected, words) in [
        ("", [0, 0], &["in part", "`sh check.sh", "`sh solve.sh", "needs --trust", "of 1 folder follow"][..]),
        ("--rerun 0", [0, 0], &["in part", "`sh check.sh", "`sh solve.sh"]),
        ("--rerun 0 --trust", [0, 12], &["1 identical", "not who made them", "The times of 12 runs"]),
        (
            "--rerun 4 --trust",
            [4, 16],
            &["A sample of 4 of the 12", "If 6 or more were wrong", "produced 8 runs"],
        ),
        ("--rerun 99 --trust", [12, 24], &["Repeating 12 runs gives"]),
        ("--trust", [12, 24], &["Repeating 12 runs gives"]),
    ] {
        let (output, calls) = traced(&reviewer, &format!("verify study.zip {flags}"));
        assert_says(&output, 0, words);
        assert_eq!(calls, expected, "{flags}");
    }
}

#[test]
fn an_unpacked_archive_needs_trust_too_and_is_left_unchanged() {
    let author = project();
    author.ok("run s.yaml");
    let reviewer = hand_over(author, "");
    let files = unzip(&reviewer, "study.zip");
    files.iter().for_each(|(name, bytes)| _ = reviewer.write(&format!("open/{name}"), bytes));
    for folder in ["open", "open/results/s"] {
        let (output, calls) = traced(&reviewer, &format!("verify {folder}"));
        assert!(output.status == 0 && calls == [0, 0], "{output:?}");
    }
    assert_says(&reviewer.repro("verify open --trust"), 0, &["1 identical"]);
    assert_eq!(fs::read_dir(reviewer.path("open/src")).unwrap().count(), 4);

    let wrapped = files.into_iter().map(|(name, bytes)| (format!("main/{name}"), bytes));
    reviewer.write("wrapped.zip", zipped(&wrapped.collect())).ok("verify wrapped.zip");
}

#[test]
fn the_job_shop_example_is_verified_with_its_python_modules_and_its_version() {
    let author = Sandbox::new();
    for file in
        fs::read_dir(repository("examples/jobshop")).unwrap().flatten().filter(|file| file.path().is_file())
    {
        author.write(&format!("shop/{}", file.file_name().display()), fs::read(file.path()).unwrap());
    }
    author.write("data/jobshop/best_known.csv", "instance,known\nla01,1\n");
    author.ok("run shop/small.yaml");
    let reviewer = hand_over(author, "");
    assert_says(&reviewer.repro("verify study.zip --trust"), 0, &["1 identical", "Scoring 3 solutions"]);
    let files = unzip(&reviewer, "study.zip");
    assert!(files.contains_key("src/shop/shop.py") && files.contains_key("src/shop/spec.yaml"));
    assert!(text(&files, "README.md").contains("| Python | 3."), "{}", text(&files, "README.md"));
}

#[test]
fn a_timed_comparison_of_a_built_in_problem_is_scored_and_repeated_without_trust() {
    let author = Sandbox::new();
    let spec = "problem: ptsp\ninstances: [portgen-9-1]\nreplicates: 2\ntime_limit: 0.05\nalgorithms:
  - {name: random-best, params: {max_tours: 1000000000}}\n  - radial-sort";
    author.write("s.yaml", spec).ok("compare s.yaml");
    let output = hand_over(author, "").repro("verify study.zip");
    assert_says(
        &output,
        0,
        &["in part", "Scoring 4 solutions", "random-best (2 timed runs", "Repeating 2 runs gives"],
    );
}

#[test]
fn a_tuning_is_rebuilt_with_its_whole_search() {
    let author = project();
    author.ok("tune s.yaml --param base=30,5,70 --budget 24 --confirm 3");
    assert_says(&author.repro("verify"), 0, &["1 identical"]);
    let reviewer = hand_over(author, "");
    let (output, calls) = traced(&reviewer, "verify study.zip --rerun 0 --trust");
    let mut files = unzip(&reviewer, "study.zip");
    let searched = text(&files, "results/s-tune-low/tune_runs.csv").lines().count() - 1;
    assert!(output.status == 0 && searched > 0 && calls == [0, searched + 6], "{calls:?} {output:?}");

    let name = "results/s-tune-low/tuned.yaml";
    files.insert(name.into(), text(&files, name).replace("base: 5", "base: 6").into());
    reviewer.write("study.zip", zipped(&with_matching_hashes(files)));
    assert_says(&reviewer.repro("verify study.zip --rerun 0"), 1, &["tuned.yaml:"]);
}

#[test]
fn a_robustness_study_is_rebuilt_even_after_a_plain_rerun() {
    let author = project();
    let more = "claims: [{id: c, claim: It is cheap., checks: {measured: objective, below: 300}}]
readings: [{set: {low.base: 500}}, {swap: {a: other.txt}}]";
    author.write("s.yaml", format!("{SPEC}{more}")).write("other.txt", "7\n").ok("run s.yaml --robustness");
    author.ok("run s.yaml");
    let reviewer = hand_over(author, "");
    assert_says(&reviewer.repro("verify study.zip --rerun 0 --trust"), 0, &["1 identical"]);
    let (mut files, name) = (unzip(&reviewer, "study.zip"), "results/s/robustness.csv");
    files.insert(name.into(), text(&files, name).replace("not-reproduced", "reproduced").into());
    reviewer.write("study.zip", zipped(&with_matching_hashes(files)));
    assert_says(&reviewer.repro("verify study.zip --rerun 0"), 1, &["results/s/robustness.csv:"]);
}

#[test]
fn withheld_instances_are_known_by_their_hashes() {
    let author = project();
    author.write("instances/unused.dat", "300\n").write("copy", "100\n").ok("run s.yaml");
    let reviewer = hand_over(author, "--without-instances");
    let files = unzip(&reviewer, "study.zip");
    assert!(files.keys().all(|name| !name.contains("instances") && name != "src/copy"), "{:?}", files.keys());
    assert!(text(&files, "repro-archive.json").contains(&sha256(b"100\n")));

    let verify =
        || Output::of(reviewer.command("verify study.zip --trust").env("REPRO_DATA", reviewer.path("own")));
    assert_says(&verify(), 0, &["in part", "leaves out its instances", "of 1 folder follow"]);
    reviewer.write("own/a.txt", "100\n").write("own/b.txt", "201\n");
    assert_says(&verify(), 0, &["in part", "is not the src/instances/b.txt"]);
    reviewer.write("own/b.txt", "200\n");
    assert_says(&verify(), 0, &["1 identical", "Scoring 12 solutions"]);
}

#[test]
#[ignore = "needs REPRO_DATA"]
fn the_five_papers_and_the_job_shop_study_are_verified_without_their_data_folder() {
    benchmark("jobshop");
    let author = Sandbox::new();
    for name in ["check.py", "rules.py", "shop.py", "spec.yaml"] {
        author.write(name, fs::read(repository("examples/jobshop").join(name)).unwrap());
    }
    author.ok("run spec.yaml");
    author.ok("all");
    let folders = repro_folders(&author.path("results"));
    let (output, _) = traced(&hand_over(author, ""), "verify study.zip --rerun 20 --trust");
    assert_says(&output, 0, &[&format!("{folders} folders: {folders} identical."), "A sample of 20"]);
}

fn repro_folders(folder: &std::path::Path) -> usize {
    let below =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| repro_folders(&entry.path()));
    usize::from(folder.join("index.json").exists()) + below.sum::<usize>()
}

#[test]
fn a_table_that_the_spec_does_not_write_is_no_part_of_the_results() {
    let author = project();
    author.ok("run s.yaml");
    let reviewer = hand_over(author, "");
    let mut files = unzip(&reviewer, "study.zip");
    files.insert("results/s/table9.csv".into(), b"cost\n1\n".into());
    reviewer.write("more.zip", zipped(&with_matching_hashes(files)));
    assert_says(
        &reviewer.repro("verify more.zip --rerun 0"),
        1,
        &["table9.csv: the spec writes no such file"],
    );
}

#[test]
fn packing_warns_of_a_file_that_changed_after_the_runs() {
    let author = project();
    author.write("scale.txt", "1").ok("run s.yaml");
    assert!(!author.ok("pack").stderr.contains("warning"));
    assert_says(
        &author.write("scale.txt", "9").ok("pack"),
        0,
        &["saved after the results were made: src/scale.txt"],
    );
    author.ok("run s.yaml");
    assert_says(&author.ok("pack"), 0, &["older than a file beside their program"]);
}
