//! `repro report`.

use std::fs;

use crate::support::{Sandbox, project};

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
    let forms = ["results/index.html", "results/own-specs.html", "results/claims.html", "results/README.md"];
    let first = forms.map(|form| sandbox.read(form));
    let pages = first[..2].concat();
    for text in [&pages, &first[3]] {
        let expected = [
            "Our choice decides this verdict.",
            "Tours are long.",
            "We tried 2 other readings",
            "Equation 3 lacks a sign.",
            "mine/robustness.png",
            "mine/lengths.csv",
            "published",
            "repro run mine.yaml --seed 3",
        ];
        expected.iter().for_each(|words| assert!(text.contains(words), "no `{words}` in {text}"));
    }
    assert!(!pages.contains("<script") && !pages.contains("http"));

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

/// The text of `page` from `start` to the next `end`.
#[track_caller]
fn between<'a>(page: &'a str, start: &str, end: &str) -> &'a str {
    let rest = page.split_once(start).unwrap_or_else(|| panic!("no `{start}` in {page}")).1;
    rest.split(end).next().unwrap()
}

/// A paper with a claim of each kind. `LIMIT` decides whether tours count as short.
const PAPER: &str = "
paper: {id: Smith 2020, title: Short tours, about: It sorts cities.}
problem: ptsp
instances: [eil51]
algorithms: [{name: radial-sort, replicates: 1}]
sweep: {p: [0.5, 1]}
published: {printed: {rows: [{seconds: 7}]}}
tables:
  effort: {title: The effort, steps: [{select: [p, work]}]}
  lengths: {title: The lengths, steps: [{select: [p, objective]}]}
figures:
  cost: {from: effort, x: p, y: work}
  length: {from: lengths, x: p, y: objective}
claims:
  - {id: A, claim: Tours are short., from: lengths, checks: {measured: objective, below: LIMIT}}
  - {id: B, claim: It takes seconds., from: printed, checks: {measured: seconds, below: 60}}
  - {id: C, claim: It is elegant., untestable: Taste differs.}
  - {id: D, claim: It does no work., ours: true, shown_in: effort, checks: {measured: work, below: 0}}
";

fn report_on(sandbox: &Sandbox, spec: &str) {
    sandbox.write("paper.yaml", spec).ok("run paper.yaml");
    sandbox.ok("report");
}

#[test]
fn the_front_page_words_the_verdicts_and_shows_the_figure_of_a_claim() {
    let sandbox = Sandbox::new();
    for (limit, heading) in
        [("1000", "</i> Reproduced <span>2 of 3"), ("10", "Not reproduced, as we read the paper")]
    {
        report_on(&sandbox, &PAPER.replace("LIMIT", limit));
        let page = sandbox.read("results/index.html");
        assert!(between(&page, heading, "</div>").contains("Tours are short."), "{page}");
        assert!(
            page.contains("It sorts cities.") && page.contains("1 more claim cannot be tested."),
            "{page}"
        );
        assert!(!page.contains("It does no work."), "our question is no finding on the paper");
        assert_eq!(
            (page.matches("<img").count(), between(&page, "<img src=\"", "\"")),
            (1, "paper/length.png")
        );
    }
}

#[test]
fn a_claim_stands_beside_what_decides_it_and_its_former_address_leads_there() {
    let sandbox = Sandbox::new();
    report_on(&sandbox, &PAPER.replace("LIMIT", "1000"));
    let (front, page) = (sandbox.read("results/index.html"), sandbox.read("results/paper-smith-2020.html"));
    let beside = |id: &str| between(&page, &format!("id=\"claim-paper-{id}\""), "</div></div>");
    assert!(beside("A").contains("The lengths") && beside("A").contains("length.png"), "{page}");
    assert!(!beside("A").contains("The effort") && beside("D").contains("The effort"), "{page}");
    assert!(beside("B").contains(">7<"), "{page}");
    for anchor in ["claim-paper-A", "spec-paper"] {
        assert!(
            front.contains(&format!("id=\"{anchor}\" href=\"paper-smith-2020.html#{anchor}\"")),
            "{front}"
        );
    }
    sandbox.write("paper.yaml", PAPER.replace("LIMIT", "1").replace("shown_in: effort", "shown_in: efort"));
    sandbox.refuses("check paper.yaml", &["paper.yaml:", "did you mean `effort`"]);
}

#[test]
fn a_variant_may_drop_the_figure_beside_which_a_bundled_claim_stands() {
    let sandbox = Sandbox::new();
    report_on(&sandbox, "extends: setcover/example8\nfigures: {figure6: null}");
    let page = sandbox.read("results/paper-setcover.html");
    assert!(between(&page, "id=\"claim-paper-SC5", "</div></div>").contains("trace.csv"), "{page}");
}

#[test]
fn a_page_that_the_report_no_longer_has_is_removed_and_a_users_page_never() {
    let (sandbox, spec) = (Sandbox::new(), PAPER.replace("LIMIT", "1000"));
    report_on(&sandbox, &spec);
    let copy = sandbox.read("results/paper-smith-2020.html");
    sandbox.write("results/paper-kept.html", &copy).write("results/paper-jones.html", "mine");
    report_on(&sandbox, &spec.replace("Smith 2020", "Jones"));
    assert!(!sandbox.path("results/paper-smith-2020.html").exists());
    assert_eq!(
        [sandbox.read("results/paper-kept.html"), sandbox.read("results/paper-jones.html")],
        [&copy, "mine"]
    );
    assert!(sandbox.read("results/index.html").contains("href=\"paper-jones-2.html\""));
    assert!(sandbox.read("results/paper-jones-2.html").contains("Tours are short."));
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

#[test]
fn the_front_page_of_the_papers_is_short() {
    let page = fs::read_to_string(project("results/index.html")).unwrap();
    let text =
        between(&page, "<body", "</body>").split('<').filter_map(|piece| Some(piece.split_once('>')?.1));
    let words: usize = text.map(|piece| piece.split_whitespace().count()).sum();
    assert!((300..700).contains(&words), "{words} words");
}

#[test]
fn a_comparison_is_reported_with_its_conclusion_but_not_scored_twice() {
    let sandbox = with_results("");
    sandbox
        .write("new.yaml", "algorithms: [{name: random-best, replicates: 1}]")
        .ok("compare mine.yaml --with new.yaml");
    sandbox.ok("report");
    let conclusion = &sandbox.csv("results/mine-with-new/compare_conclusions.csv")[0]["conclusion"];
    let page = sandbox.read("results/index.html") + &sandbox.read("results/comparisons.html");
    for words in [
        &format!("<p class=\"conclusion\">{conclusion}"),
        "repro compare mine.yaml --with new.yaml",
        ">1 claim</a>, with the evidence",
    ] {
        assert!(page.contains(words), "no `{words}` in {page}");
    }
    assert!(sandbox.ok("verify").stdout.contains("2 identical"));
}
