//! Tests that cut across the formats, and the findings that they share.

mod figures;
mod folders;
mod tables;
mod verdicts;

use std::{collections::BTreeMap, fs, io, path::Path};

use super::{
    folder::Folder,
    grid::Grid,
    index::Index,
    join, latex, markdown, plot,
    robustness::{Firmness, spreads},
    scoreboard, site, stored, terminal,
};
use crate::{
    Basis, Drawing, Marker, Stroke, Table, Tone, Value,
    analysis::{
        findings::*,
        robustness::{Combination, Design, Retested, Robustness},
    },
    spec::Invocation,
    table::Estimate,
};

fn estimate(value: f64, low: f64, high: f64) -> Value {
    Estimate { value, low, high }.into()
}

fn named(name: &str) -> Heading {
    Heading { name: name.into(), title: format!("Title of {name}"), ..Heading::default() }
}

fn shown(name: &str, table: Table) -> ShownTable {
    ShownTable { heading: named(name), table, print: true, ..ShownTable::default() }
}

fn rates() -> Table {
    let mut table = Table::new(["graph", "rate", "published_steps", "steps", "optimal_percent"]);
    let rows = [
        [0.009.into(), 810.into(), estimate(812.3, 809.0, 815.6), estimate(98.0, 93.0, 99.4)],
        [0.01.into(), Value::Missing, estimate(95.1, 83.1, 107.1), Value::Failed],
    ];
    rows.into_iter().for_each(|row| table.push_on(Basis::Fitted, ["图1".into()].into_iter().chain(row)));
    table
}

pub fn plot_of(kind: PlotKind, x: &str, y: &str) -> Plot {
    Plot { kind, x: x.into(), y: vec![y.into()], ..Plot::default() }
}

fn chart(name: &str, plot: Plot, table: Table) -> Figure {
    Figure { heading: named(name), content: Content::Plot(Box::new(plot), table) }
}

fn judged(verdict: Verdict) -> Judgement {
    let fields = serde_json::json!({
        "id": "C1", "claim": "It is fast.", "published": "810", "measured": "-812 to 3", "interval": "",
        "basis": "original", "verdict": verdict, "reason": "Close.", "origin": "paper", "kind": "rerun",
    });
    serde_json::from_value(fields).unwrap()
}

fn findings(verdict: Verdict) -> Findings {
    Findings { tables: vec![shown("rates", rates())], verdicts: vec![judged(verdict)], ..Findings::default() }
}

/// The fifth reading is a seed, and the sixth has fewer replicates.
fn study_of(alone: [Option<Verdict>; 6], combined: [Option<Verdict>; 2]) -> Robustness {
    let readings = ["as written", "ties: strict", "other", "graph 2", "seed 2", "slow"];
    let combinations = vec![
        Combination { readings: vec![1, 2, 3], fewer_replicates: false },
        Combination { readings: vec![3, 5], fewer_replicates: true },
    ];
    let cells = |verdicts: &[Option<Verdict>]| verdicts.iter().map(|verdict| verdict.map(judged)).collect();
    Robustness {
        readings: readings.map(String::from).into(),
        seeds: vec![4],
        fewer_replicates: vec![5],
        design: Some(Design { at_most: 2, pairs: 6, pairs_met: 4, combinations, ..Design::default() }),
        claims: vec![Retested { alone: cells(&alone), combined: cells(&combined) }],
    }
}

fn study() -> Robustness {
    let [holds, fails, open] = [Verdict::Reproduced, Verdict::NotReproduced, Verdict::Inconclusive].map(Some);
    study_of([holds, fails, None, Some(Verdict::Consistent), open, open], [fails, open])
}

fn store(path: &Path, findings: &Findings, study: Option<&Robustness>) -> Vec<String> {
    let mut folder = Folder::create(path).unwrap();
    folder.findings(findings, true).unwrap();
    study.into_iter().for_each(|study| folder.robustness(study).unwrap());
    let invocation = Invocation { spec: "mine.yaml".into(), ..Invocation::default() };
    folder.commit(&invocation, Default::default()).unwrap()
}

fn contents(path: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(path).unwrap().map(Result::unwrap);
    entries.map(|own| (own.file_name().into_string().unwrap(), fs::read(own.path()).unwrap())).collect()
}

fn uncoloured(text: &str) -> String {
    console::strip_ansi_codes(text).into()
}

/// Asserts that terminal text has these phrases, wherever its lines break.
fn assert_says(text: &str, phrases: &[&str]) {
    let text = join(uncoloured(text).split_whitespace(), " ");
    phrases.iter().for_each(|words| assert!(text.contains(words), "no `{words}` in {text}"));
}

#[test]
fn a_label_stays_text_in_every_format() {
    let label = "=<i x=\"\">](x) | \\input{x} `\x1b[2J\n# &";
    let text = || label.to_string();
    let mut table = Table::new([label, "y"]);
    table.push([label.into(), 1.into()]);
    let heading = |name: &str| Heading { title: text(), caption: text(), ..named(name) };
    let plot = Plot { series: Some(text()), panels: Some(text()), ..plot_of(PlotKind::Lines, label, "y") };
    let mut verdict = judged(Verdict::Reproduced);
    let Judgement { id, claim, published, measured, interval, reason, source, .. } = &mut verdict;
    [id, claim, published, measured, interval, reason, source].into_iter().for_each(|field| *field = text());
    let [id, title, citation, about, summary] = [(); 5].map(|()| text());
    let flipped = Judgement { verdict: Verdict::NotReproduced, ..verdict.clone() };
    let study = Robustness {
        readings: vec![text(); 3],
        design: Some(Design {
            combinations: vec![Combination { readings: vec![1, 2], fewer_replicates: false }],
            left_out: vec![1],
            ..Design::default()
        }),
        claims: vec![Retested {
            alone: vec![Some(verdict.clone()), Some(flipped.clone()), Some(verdict.clone())],
            combined: vec![Some(flipped)],
        }],
        ..Robustness::default()
    };
    let findings = Findings {
        title: text(),
        about: text(),
        paper: Some(Paper { id, title, citation, about, summary, ..Paper::default() }),
        tables: vec![ShownTable { heading: heading("t"), ..shown("t", table.clone()) }],
        figures: vec![Figure { heading: heading("f"), content: Content::Plot(Box::new(plot), table) }],
        verdicts: vec![verdict],
        caveats: vec![Caveat::new([text()], Basis::Fitted, text())],
        errata: vec![text()],
        conclusions: vec![text()],
        ..Findings::default()
    };
    let root = tempfile::tempdir().unwrap();
    store(&root.path().join("a b#)"), &findings, Some(&study));
    site::write(root.path()).unwrap();

    let check = |file: &str, kept: &str, banned: &[&str]| {
        let content = fs::read_to_string(root.path().join(file)).unwrap();
        // Within a code span, Markdown has no markup.
        let content = content.split("``").step_by(2).collect::<String>();
        assert!(content.contains(kept), "{file}: {content}");
        banned.iter().for_each(|banned| assert!(!content.contains(banned), "{banned} in {file}: {content}"));
    };
    check("index.html", "a%20b%23%29/f.png", &["<i x", "x=\"\"", "\x1b", "# &\n"]);
    check("paper-i-x-x-input-x-2j.html", "a%20b%23%29/f.png", &["<i x", "x=\"\"", "\x1b", "# &\n"]);
    check("README.md", r"\<i x", &["=<i", ">](x)", ") | \\i", "\n# &", "\x1b"]);
    check("a b#)/f.svg", "&lt;i x", &["<i x", "\x1b"]);
    check("a b#)/t.md", r"\<i x", &["=<i", ") | \\i", "\x1b"]);
    check("a b#)/t.tex", r"\textbackslash{}input", &[r"\input", "# &", "\x1b"]);
    for file in ["t", "f", "verdicts", "robustness", "robustness.combinations"] {
        check(&format!("a b#)/{file}.csv"), "\"'=<i", &["\"=<i"]);
    }
    for verbose in [false, true] {
        assert!(!terminal::findings(&findings, Some(&study), verbose).contains("\x1b[2J"));
    }
}
