//! `repro report`.

use std::{fs, process::Command};

use crate::support::{Output, Sandbox, project};

/// Its claim holds as written and fails where almost no city needs a visit.
pub const SPEC: &str = "
title: Sorting & chance
problem: ptsp
instances: [eil51]
algorithms: [radial-sort, {name: radial-sort, label: twin}]
errata: [Equation 3 lacks a sign.]
published:
  printed: {rows: [{objective: 400}]}
tables:
  lengths:
    steps:
      - join: printed
        on: []
        prefix: published_
      - select: [algorithm, published_objective, objective]
claims:
  - {id: C1, claim: Tours are long., checks: [{measured: objective, above: 200}]}
readings:
  - set: {p: [0.9, 0.01]}
";

pub fn with_results(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("mine.yaml", SPEC).ok(&format!("run mine.yaml {flags}"));
    sandbox
}

#[test]
fn the_report_shows_everything_from_the_committed_files_alone() {
    let sandbox = with_results("--robustness --seed 3");
    sandbox.ok("report");
    let forms = ["results/index.html", "results/README.md"];
    let first = forms.map(|form| sandbox.read(form));
    for text in &first {
        let expected = [
            "Scoreboard",
            "1 depends on a reading (C1).",
            "Tours are long.",
            "holds in 2 of 3 readings; flips with",
            "Equation 3 lacks a sign.",
            "mine/robustness.png",
            "mine/lengths.csv",
            "published",
            "repro run mine.yaml --seed 3",
        ];
        expected.iter().for_each(|words| assert!(text.contains(words), "no `{words}` in {text}"));
    }
    assert!(!first[0].contains("<script") && !first[0].contains("http"));

    let ignored =
        ["mine.yaml", "results/mine/runs.csv", "results/mine/timings.csv", "results/mine/manifest.json"];
    ignored.iter().chain(&forms).for_each(|name| fs::remove_file(sandbox.path(name)).unwrap());
    sandbox.ok("report");
    assert_eq!(forms.map(|form| sandbox.read(form)), first);
}

#[test]
fn the_report_leaves_other_peoples_pages_alone() {
    let sandbox = with_results("");
    sandbox
        .write("results/README.md", "# My notes\n")
        .refuses("report", &["README.md", "not written by repro"]);
    assert_eq!(sandbox.read("results/README.md"), "# My notes\n");
    assert!(sandbox.read("results/index.html").contains("Sorting &amp; chance"));
}

#[test]
fn missing_or_damaged_results_are_named() {
    let sandbox = with_results("");
    sandbox.refuses("report nowhere", &["nowhere"]);
    sandbox.write("empty/index.json", "{}").refuses("verify empty", &["holds no results"]);
    sandbox
        .write("results/mine/lengths.csv", "a\n1\n")
        .refuses("report", &["lengths.csv", "repro run mine.yaml"]);
    let index = sandbox.read("results/mine/index.json");
    sandbox.write("results/mine/index.json", index.replace("\"version\": 1", "\"version\": 2"));
    sandbox.refuses("report", &["index.json", "version 2"]);
}

/// Opens the page in a frame of each width, and leaves what it measures in the body.
const PROBE: &str = r##"<body><iframe src="PAGE" width="1280"></iframe><iframe src="PAGE" width="360"></iframe>
<script>
onload = () => document.body.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
  const page = frame.contentDocument, root = page.documentElement;
  page.querySelectorAll("details").forEach(details => details.open = true);
  const targets = [...page.querySelectorAll("a[href^='#']")].map(link => link.hash.slice(1));
  return {
    overflow: root.scrollWidth - root.clientWidth,
    images: page.images.length,
    broken: [...page.images].filter(image => !image.naturalWidth).map(image => image.src),
    dangling: targets.filter(target => !page.getElementById(target)),
  };
}));
</script>"##;

#[test]
#[ignore = "needs chromium"]
fn the_page_fits_a_desktop_and_a_phone_and_its_images_load() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.yaml", SPEC.replace("twin", &"long".repeat(15))).ok("run mine.yaml --robustness");
    sandbox.ok("report");
    for page in [sandbox.path("results/index.html"), project("results/index.html")] {
        sandbox.write("probe.html", PROBE.replace("PAGE", &format!("file://{}", page.display())));
        let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
            --disable-component-update --disable-sync --allow-file-access-from-files --dump-dom";
        let mut chromium = Command::new("chromium");
        chromium.args(flags.split(' ')).arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
        // Chromium refuses to start its sandbox as root.
        if Output::of(Command::new("id").arg("-u")).stdout.trim() == "0" {
            chromium.arg("--no-sandbox");
        }
        let output = Output::of(chromium.arg(sandbox.path("probe.html")));
        let body = output.stdout.split_once("<body>").and_then(|(_, rest)| rest.split_once("</body>"));
        let frames: Option<[serde_json::Value; 2]> =
            body.and_then(|(json, _)| serde_json::from_str(json).ok());
        for frame in frames.unwrap_or_else(|| panic!("{}: {output:?}", page.display())) {
            let is_empty = |list: &str| frame[list].as_array().is_some_and(Vec::is_empty);
            let is_sound =
                frame["overflow"] == 0 && frame["images"] != 0 && is_empty("broken") && is_empty("dangling");
            assert!(is_sound, "{}: {frame}", page.display());
        }
    }
}

#[test]
fn a_comparison_is_reported_with_its_conclusion_but_not_scored_twice() {
    let sandbox = with_results("");
    sandbox
        .write("new.yaml", "algorithms: [{name: random-best, replicates: 1}]")
        .ok("compare mine.yaml --with new.yaml");
    sandbox.ok("report");
    let conclusion = &sandbox.csv("results/mine-with-new/compare_conclusions.csv")[0]["conclusion"];
    let page = sandbox.read("results/index.html");
    for words in [
        &format!("<p class=\"conclusion\">{conclusion}"),
        "repro compare mine.yaml --with new.yaml",
        "a verdict on 1 claim:",
    ] {
        assert!(page.contains(words), "no `{words}` in {page}");
    }
    assert!(sandbox.ok("verify").stdout.contains("2 identical"));
}
