//! What `repro pack` takes, leaves and refuses.

use std::process::Command;

use super::*;

#[test]
fn the_same_study_gives_the_same_bytes_with_nothing_private_in_them() {
    let author = project();
    let root = author.path("").canonicalize().unwrap().display().to_string();
    author.write("s.yaml", SPEC.replace("instances/*.txt", "sums/*.txt")).write(".data/sums/a.txt", "100\n");
    author
        .write(".env", "KEY=swordfish")
        .write("notes/plan", "swordfish")
        .write("old.log", format!("{root}/x"));
    author.write("solve.c", "source").write("LICENSE", "MIT");
    #[cfg(unix)]
    std::os::unix::fs::symlink(".env", author.path("linked")).unwrap();
    let repro = |args| {
        Output::of(author.command(args).env("REPRO_DATA", author.path(".data")).env("TOKEN", "swordfish"))
    };
    assert_says(&repro("run s.yaml"), 0, &[]);
    let listed = [
        "src/solve.c",
        "data/sums/ (1 file)",
        "sh: a program on the PATH",
        "src/notes/plan: excluded",
        "src/old.log: it holds",
    ];
    assert_says(&repro("pack --to a.zip --exclude notes"), 0, &listed);
    assert_says(&repro("run s.yaml --jobs 1"), 0, &[]);
    assert_says(&repro("pack results --to b.zip --exclude notes"), 0, &[]);

    let files = unzip(&author, "a.zip");
    for (name, other) in unzip(&author, "b.zip") {
        assert_eq!(text(&files, &name), String::from_utf8_lossy(&other));
        assert!(
            ["swordfish", &root, "$PATH", "/usr/"].iter().all(|word| !text(&files, &name).contains(word)),
            "{name}"
        );
        assert!(!name.contains("/.") && !name.contains("journal"), "{name}");
    }
    assert!(fs::read(author.path("a.zip")).unwrap() == fs::read(author.path("b.zip")).unwrap());
    assert_eq!(text(&files, "SHA256SUMS"), {
        let others = files.iter().filter(|(name, _)| *name != "SHA256SUMS");
        others.map(|(name, bytes)| format!("{}  {name}\n", sha256(bytes))).collect::<String>()
    });
    let host = &serde_json::from_slice::<Json>(&files["repro-archive.json"]).unwrap()["hosts"][0];
    assert!(host["cores"].as_u64() > Some(0) && host["memory_gb"].as_u64() > Some(0), "{host}");
    let readme = text(&files, "README.md");
    let headings = Vec::from_iter(readme.lines().filter_map(|line| line.strip_prefix("## ")));
    assert_eq!(headings, ["Cite", "Description", "Building", "Results", "Replicating"]);
    assert!(files.contains_key("LICENSE") && files.contains_key("results/index.html"));
    assert_says(&traced(&author, "verify a.zip --trust").0, 0, &["1 identical"]);
}

#[test]
fn stale_or_edited_results_are_refused_with_the_cause() {
    let author = project();
    author.write("t.yaml", "extends: s.yaml").ok("run t.yaml --seed 4");
    for file in ["s.yaml", "t.yaml", "solve.sh", "check.sh", "instances/a.txt", "results/t/costs.csv"] {
        let original = author.read(file);
        author
            .write(file, format!("{original}\n#"))
            .refuses("pack", &[file_name(file), "repro run t.yaml --seed 4"]);
        author.write(file, original);
    }
    author.write("instances/c.txt", "1").refuses("pack", &["lack the instance c"]);
    assert!(!author.path("study.zip").exists());
    fs::remove_file(author.path("instances/c.txt")).unwrap();
    author.refuses("pack --to s.yaml", &[".zip"]);
    author.ok("pack");

    author.ok(&format!("run {} --out whole", author.path("s.yaml").display()));
    author.refuses("pack whole", &["an absolute path"]);
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap()
}

#[test]
fn a_solver_outside_the_project_is_named_and_the_rest_is_verified() {
    let author = project();
    let spec = SPEC.replace("solve.sh", "../solve.sh");
    author
        .write("in/s.yaml", spec)
        .write("in/check.sh", author.read("check.sh"))
        .write("in/instances/a.txt", "1\n");
    let repro = |args| Output::of(author.command(args).current_dir(author.path("in")));
    assert_says(&repro("run s.yaml"), 0, &[]);
    assert_says(&repro("pack --to ../part.zip"), 0, &["../solve.sh: outside the project"]);
    let words = ["in part", "../solve.sh is neither in the archive", "Scoring 6 solutions"];
    assert_says(&author.repro("verify part.zip --trust"), 0, &words);
    assert_says(&repro("pack --to ../whole.zip --root .."), 0, &["src/solve.sh", "src/in/s.yaml"]);
    assert_says(&author.repro("verify whole.zip --trust"), 0, &["1 identical"]);
}

#[test]
fn the_git_commit_is_recorded_with_any_change_since() {
    let author = project();
    let git = |args: &str| {
        let mut git = Command::new("git");
        git.args("-c user.name=test -c user.email=test@example.org -c commit.gpgsign=false".split(' '));
        Output::of(git.args(args.split(' ')).current_dir(author.path(""))).stdout
    };
    ["init", "add .", "commit -m first"].into_iter().for_each(|args| _ = git(args));
    for modified in [false, true] {
        author.ok("run s.yaml");
        author.ok("pack");
        let description: Json =
            serde_json::from_slice(&unzip(&author, "study.zip")["repro-archive.json"]).unwrap();
        assert_eq!(
            description["git"],
            serde_json::json!({"commit": git("rev-parse HEAD").trim(), "modified": modified})
        );
        author.write("instances/a.txt", "101\n");
    }
}
