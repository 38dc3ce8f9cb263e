//! Tests that cut across the formats.

use std::{fs, io, path::Path};

use super::{
    folder::Folder,
    grid::Grid,
    index::Index,
    latex, markdown, plot,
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

fn chart(name: &str, kind: PlotKind, table: Table) -> Figure {
    let plot = Plot { kind, x: "rate".into(), y: vec!["steps".into()], ..Plot::default() };
    Figure { heading: named(name), content: Content::Plot(Box::new(plot), table) }
}

fn judged(verdict: Verdict) -> Judgement {
    let [id, claim, published, measured, interval, reason] =
        ["C1", "It is fast.", "810", "-812 to 3", "", "Close."].map(String::from);
    Judgement {
        clocked: false,
        unnoticed_percent: None,
        central: false,
        test: String::new(),
        id,
        claim,
        published,
        measured,
        interval,
        basis: Basis::Original,
        verdict,
        reason,
        source: String::new(),
        origin: ClaimOrigin::Paper,
        kind: Some(ClaimKind::Rerun),
        rows: Vec::new(),
    }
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
    folder
        .commit(&Invocation { spec: "mine.yaml".into(), ..Invocation::default() }, Default::default())
        .unwrap()
}

fn contents(path: &Path) -> Vec<(String, Vec<u8>)> {
    let entries = fs::read_dir(path).unwrap().map(Result::unwrap);
    let mut files: Vec<_> = entries
        .map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap()))
        .collect();
    files.sort();
    files
}

fn uncoloured(text: &str) -> String {
    console::strip_ansi_codes(text).into()
}

#[test]
fn the_terminal_sets_published_beside_measured_and_aligns_by_display_width() {
    let expected = "\
Title of rates
                     steps
graph   rate  published  measured        optimal %
─────  ─────  ───────────────────  ───────────────
图1    0.009        810  812 ± 3       98 [93, 99]
图1    0.010          –   95 ± 12  failed
Basis: fitted.";
    let text = uncoloured(&terminal::table(&shown("rates", rates())));
    assert!(text.starts_with(expected), "{text}");
}

#[test]
fn no_cell_is_rounded_to_nothing_by_the_large_numbers_in_its_column_or_by_its_digits() {
    let last_cell = |cell: Value, digits: Option<usize>| {
        let mut table = Table::new(["x"]);
        (0..3).for_each(|_| table.push([estimate(812.0, 782.0, 842.0)]));
        table.push([cell]);
        let digits = digits.map(|digits| ("x".to_string(), digits)).into_iter().collect();
        let grid = Grid::new(&ShownTable { digits, ..shown("t", table) }, 10);
        assert_eq!(grid.columns[0].cells[0].text, "812");
        format!("{} {}", grid.columns[0].cells[3].text, grid.columns[0].cells[3].interval)
    };
    let cases = [
        (estimate(0.2, -0.05, 0.45), "0.20 ± 0.25"),
        (estimate(0.6, 0.0, 1.2), "0.6 ± 0.6"),
        (estimate(359.26, 359.22, 359.3), "359.26 ± 0.04"),
        (estimate(99.8, 99.5, 99.9), "99.80 [99.50, 99.90]"),
        (estimate(2e-12, 1e-12, 3e-12), "2e-12 ± 1e-12"),
        (estimate(0.2, -9.8, 10.2), "0 ± 10"),
        (estimate(359.0, 359.0 - 1e-12, 359.0 + 1e-12), "359 "),
        (0.04.into(), "0.04 "),
        (1e-15.into(), "0 "),
    ];
    for (cell, expected) in cases {
        assert_eq!([last_cell(cell.clone(), None), last_cell(cell, Some(0))], [expected; 2]);
    }
    assert_eq!([last_cell(2e-5.into(), None), last_cell(2e-5.into(), Some(0))], ["0.00002 ", "0 "]);
}

#[test]
fn a_long_table_is_cut_and_a_wide_one_split_with_its_key_repeated() {
    let mut table = Table::new((0..60).map(|column| format!("column_{column}")));
    (0..500).for_each(|row| table.push((0..60).map(|column| Value::from(1000 * row + column))));
    let text = uncoloured(&terminal::table(&shown("large", table)));
    assert!(text.ends_with("… and 440 more rows in large.csv."), "{text}");
    let last_rows: Vec<&str> = text.lines().filter(|line| line.trim_start().starts_with("59000")).collect();
    assert!(last_rows.len() > 1 && last_rows.last().unwrap().ends_with("59059"), "{text}");
}

#[test]
fn latex_and_markdown_share_the_layout() {
    let table = shown("rates", rates());
    let (latex, markdown) = (latex::table(&table), markdown::table(&table).replace('\u{a0}', " "));
    assert!(latex.contains(r" & 0.009 & 810 & 812 & $\pm$ 3 & 98 & [93, 99] \\"), "{latex}");
    assert!(latex.contains(r"\cmidrule(lr){3-5}") && latex.contains("Basis: fitted"), "{latex}");
    assert!(
        markdown.contains("| graph | rate | steps, published | steps, measured | optimal % |"),
        "{markdown}"
    );
    assert!(markdown.contains("| 图1 | 0.009 | 810 | 812 ± 3 | 98 [93, 99] |"), "{markdown}");
}

#[test]
fn a_long_latex_table_continues_in_another_float_and_names_its_key_again() {
    let mut table = Table::new(["graph", "run"]);
    (1..=80).for_each(|run| table.push(["g1".into(), Value::from(run)]));
    let latex = latex::table(&shown("runs", table));
    assert_eq!(latex.matches(r"\begin{table}").count(), 2);
    assert!(latex.contains("\n & 80 ") && latex.matches("\ng1 & ").count() == 2, "{latex}");
}

#[test]
fn robustness_counts_only_the_readings_that_touch_a_claim() {
    let text = uncoloured(&terminal::robustness(&study())).split_whitespace().collect::<Vec<_>>().join(" ");
    let expected = [
        "The design has 2 combinations of readings (the cap is 2), and covers 4 of 6 pairs of readings (66%).",
        "The claim holds with our choices, but fails with the reading `ties: strict`.",
        "We tried 3 other readings of the paper. The claim holds with 1 of them, fails with 1 and is undecided with 1.",
        "We made too few runs to decide it with the reading `slow`.",
        "We tried 2 combinations of readings. The claim fails with 1 of them and is undecided with 1.",
        "We tried 1 other seed. The claim is undecided with it.",
    ];
    expected.iter().for_each(|words| assert!(text.contains(words), "no `{words}` in {text}"));
}

#[test]
fn neither_a_seed_nor_too_few_runs_make_a_verdict_depend_on_a_reading() {
    let [holds, fails, open] = [Verdict::Reproduced, Verdict::NotAttained, Verdict::Inconclusive].map(Some);
    let cases = [
        ([holds, holds, None, holds, open, holds], [holds, open], Some(Firmness::Firm)),
        ([holds, holds, None, holds, holds, open], [holds, open], None),
        ([holds, holds, None, holds, open, open], [holds, open], None),
        ([holds, holds, None, None, fails, None], [None, None], Some(Firmness::DependsOnSeed)),
        ([holds, holds, None, holds, None, holds], [holds, fails], Some(Firmness::DependsOnReading)),
        ([holds, open, None, None, None, None], [None, None], Some(Firmness::DependsOnReading)),
        ([holds, None, None, None, holds, open], [None, None], None),
        ([open, open, None, None, None, None], [None, None], None),
    ];
    for (alone, combined, firmness) in cases {
        let study = study_of(alone, combined);
        assert_eq!(spreads(&study).next().unwrap().firmness(), firmness, "{alone:?} {combined:?}");
    }
}

#[test]
fn the_scoreboard_counts_the_papers_claims_by_kind_and_sets_ours_apart() {
    let claim =
        |id: &str, verdict, kind, origin| Judgement { id: id.into(), kind, origin, ..judged(verdict) };
    let verdicts = [
        judged(Verdict::Reproduced),
        claim("C2", Verdict::NotAttained, Some(ClaimKind::Rerun), ClaimOrigin::Paper),
        claim("C3", Verdict::NotReproduced, Some(ClaimKind::Audit), ClaimOrigin::Paper),
        claim("C4", Verdict::Untestable, None, ClaimOrigin::Paper),
        claim("C5", Verdict::NotReproduced, Some(ClaimKind::Rerun), ClaimOrigin::Ours),
    ];
    let board = terminal::scoreboard(&[("smith".into(), scoreboard::entries(&verdicts, Some(&study())))]);
    let text = uncoloured(&board).split_whitespace().collect::<Vec<_>>().join(" ");
    let expected = [
        "smith reruns 1 0 0 1 0 0 0 1 audits 0 0 1 0 0 0 – – not tested 0 0 0 0 0 1 – –",
        "all claims 1 0 1 1 0 1 0 1",
        "1 depends on a reading (C1)",
        "not-attained not seen on a stand-in, which refutes nothing",
    ];
    expected.iter().for_each(|words| assert!(text.contains(words), "no `{words}` in {text}"));
}

#[test]
fn a_commit_removes_only_what_the_last_one_wrote() {
    let folder = tempfile::tempdir().unwrap();
    store(folder.path(), &findings(Verdict::Reproduced), None);
    ["notes.csv", "journal.jsonl", ".lock"]
        .iter()
        .for_each(|name| fs::write(folder.path().join(name), "x").unwrap());
    fs::create_dir_all(folder.path().join(".repro-staging/left-by-a-kill")).unwrap();
    assert_eq!(store(folder.path(), &Findings::default(), None), ["verdicts.csv"]);
    let names: Vec<String> = contents(folder.path()).into_iter().map(|(name, _)| name).collect();
    assert_eq!(names, [".lock", "index.json", "journal.jsonl", "manifest.json", "notes.csv", "verdicts.csv"]);
}

#[test]
fn an_edited_index_cannot_have_other_files_removed() {
    for victim in ["../outside.csv", "journal.jsonl", ".lock"] {
        let root = tempfile::tempdir().unwrap();
        let folder = root.path().join("spec");
        store(&folder, &findings(Verdict::Reproduced), None);
        fs::write(folder.join(victim), "x").unwrap();
        let index = fs::read_to_string(folder.join("index.json")).unwrap();
        fs::write(folder.join("index.json"), index.replace("rates.tex", victim)).unwrap();
        assert!(Index::read(&folder).unwrap_err().to_string().contains("not the name of a result file"));
        store(&folder, &Findings::default(), None);
        assert!(folder.join(victim).exists(), "{victim}");
    }
}

#[test]
fn a_failed_write_leaves_earlier_results_whole() {
    let root = tempfile::tempdir().unwrap();
    store(root.path(), &findings(Verdict::Reproduced), None);
    let before = contents(root.path());
    let mut folder = Folder::create(root.path()).unwrap();
    folder.findings(&findings(Verdict::NotReproduced), false).unwrap();
    let error = folder.stream("runs.csv", |_| Err(io::ErrorKind::StorageFull.into())).unwrap_err();
    assert!(error.to_string().contains("runs.csv: no storage space"), "{error}");
    for name in ["../up.csv", "index.json", "Verdicts.csv"] {
        assert_eq!(folder.write(name, b"").unwrap_err().exit_status(), 2);
    }
    drop(folder);
    assert!(contents(root.path()) == before);
}

#[test]
fn robustness_outlives_a_rerun_until_a_verdict_changes() {
    let folder = tempfile::tempdir().unwrap();
    store(folder.path(), &findings(Verdict::Reproduced), Some(&study()));
    let before = contents(folder.path());
    store(folder.path(), &findings(Verdict::Reproduced), None);
    assert!(contents(folder.path()) == before);
    store(folder.path(), &findings(Verdict::Inconclusive), None);
    assert!(!contents(folder.path()).iter().any(|(name, _)| name.starts_with("robustness")));
}

#[test]
fn a_figure_shares_its_namesakes_csv_only_if_the_rows_are_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let mut findings = findings(Verdict::Reproduced);
    let mut fewer = rates();
    fewer.rows.pop();
    for (table, has_its_own) in [(fewer, true), (rates(), false)] {
        findings.figures = vec![chart("rates", PlotKind::Lines, table)];
        assert_eq!(store(folder.path(), &findings, None).contains(&"rates_plot.csv".into()), has_its_own);
    }
}

#[test]
fn a_damaged_or_outdated_png_is_painted_again() {
    let folder = tempfile::tempdir().unwrap();
    let png = folder.path().join("cost.png");
    let draw = |kind| {
        store(
            folder.path(),
            &Findings { figures: vec![chart("cost", kind, rates())], ..Findings::default() },
            None,
        );
        fs::read(&png).unwrap()
    };
    let lines = draw(PlotKind::Lines);
    fs::write(&png, "damaged").unwrap();
    assert!(draw(PlotKind::Lines) == lines && draw(PlotKind::Bars) != lines);
}

#[test]
fn every_kind_of_chart_survives_awkward_data_and_says_what_it_left_out() {
    let awkward = [
        vec![],
        vec![Value::Missing, Value::Missing],
        vec![5.into(), 5.into()],
        vec![
            Value::Failed,
            0.into(),
            (-3).into(),
            estimate(1.0, -4.0, 6.0),
            estimate(2.0, f64::MIN, f64::INFINITY),
        ],
        vec![f64::MAX.into(), f64::MIN.into(), 5e-324.into(), "text".into()],
    ];
    use PlotKind::*;
    for (values, kind) in
        awkward.iter().flat_map(|values| [Lines, Steps, Points, Bars, Boxes].map(|kind| (values, kind)))
    {
        let mut table = Table::new(["rate", "steps"]);
        (1..).zip(values).for_each(|(x, y): (i32, _)| table.push([x.into(), y.clone()]));
        for (x, is_log) in [("rate", false), ("rate", true), ("steps", false), ("steps", true)] {
            let plot = Plot {
                kind,
                x: x.into(),
                y: vec!["steps".into()],
                x_log: is_log,
                y_log: is_log,
                ..Plot::default()
            };
            let figure =
                Figure { heading: named("odd"), content: Content::Plot(Box::new(plot), table.clone()) };
            let svg = plot::figure(&figure, Basis::Original).unwrap().to_svg().unwrap();
            assert!(!svg.contains("NaN") && svg.contains("Title of odd"), "{kind:?} {values:?}");
            if x == "rate" && values.contains(&Value::Failed) {
                assert!(svg.contains("1 value resting on failed runs"), "{kind:?}");
                assert_eq!(svg.contains("logarithmic axis"), is_log, "{kind:?}");
            }
        }
    }
}

#[test]
fn a_drawing_is_saved_in_the_format_that_its_name_asks_for() {
    let folder = tempfile::tempdir().unwrap();
    let mut drawing = Drawing::map("One place");
    let points = [((1.0, 1.0), "<a>".to_string()), ((f64::NAN, 0.0), String::new())];
    drawing.points("cities", Tone::Primary, Marker::Dot, points);
    drawing.segments("tour", Tone::Accent, Stroke::Arrow, [((1.0, 1.0), (1.0, 1.0))]);
    let save = |name: &str| {
        let path = folder.path().join(name);
        let drawings = [drawing.clone(), Drawing::diagram("")];
        plot::save_drawings("Tour", &drawings, Basis::StandIn, &path).map(|()| fs::read(path).unwrap())
    };
    assert!(save("tour.PNG").unwrap().starts_with(b"\x89PNG"));
    let svg = String::from_utf8(save("tour.svg").unwrap()).unwrap();
    assert!(svg.contains("&lt;a&gt;") && svg.contains("Basis: stand-in"), "{svg}");
    assert_eq!(save("tour.pdf").unwrap_err().exit_status(), 2);
}

#[test]
fn stored_results_read_back_as_they_were_shown() {
    let folder = tempfile::tempdir().unwrap();
    let mut findings = findings(Verdict::Reproduced);
    let unbounded = estimate(1.0, f64::NEG_INFINITY, f64::INFINITY);
    let cells = ["007".into(), "=1+1".into(), 3.into(), unbounded, true.into()];
    findings.tables[0].table.push_on(Basis::Original, cells);
    store(folder.path(), &findings, Some(&study()));

    let stored = stored::find(folder.path()).unwrap().remove(0);
    let laid_out = |shown: &ShownTable| markdown::grid(&Grid::new(shown, 10));
    assert_eq!(laid_out(&stored.table(&stored.index.tables[0]).unwrap()), laid_out(&findings.tables[0]));
    assert_eq!(stored.verdicts().unwrap(), findings.verdicts);
    assert_eq!(terminal::robustness(&stored.robustness().unwrap().unwrap()), terminal::robustness(&study()));
}

#[test]
fn a_stored_study_still_knows_our_own_questions() {
    let (folder, mut findings) = (tempfile::tempdir().unwrap(), findings(Verdict::Reproduced));
    findings.verdicts[0].origin = ClaimOrigin::Ours;
    store(folder.path(), &findings, Some(&study()));
    let study = stored::find(folder.path()).unwrap()[0].robustness().unwrap().unwrap();
    assert!(
        spreads(&study).next().unwrap().trials().all(|trial| trial.judgement.origin == ClaimOrigin::Ours)
    );
}

#[test]
fn the_label_of_an_algorithm_does_not_rename_a_column_beside_it() {
    let mut table = Table::new(["algorithm", "best"]);
    table.push(["best".into(), 1.into()]);
    let mut summary = shown("summary", table);
    summary.heading.labels.insert("best".into(), "our search".into());
    let grid = Grid::new(&summary, 10);
    assert_eq!([&grid.columns[0].cells[0].text, &grid.columns[1].heading], ["our search", "best"]);
}

#[test]
fn a_stored_figure_is_drawn_again_as_it_was() {
    let mut table = Table::new(["graph", "rate", "steps", "is_optimal"]);
    table.push_on(Basis::Fitted, ["1".into(), true.into(), estimate(8.0, 7.0, 9.5), false.into()]);
    table.push_on(Basis::Original, ["2".into(), false.into(), Value::Failed, true.into()]);
    let (x, y) = ("graph".into(), vec!["steps".into(), "is_optimal".into()]);
    let plot = Plot { x, y, panels: Some("rate".into()), y_range: [Some(0.0), None], ..Plot::default() };
    let mut drawing = Drawing::diagram("Tour");
    drawing.segments("tour", Tone::Series(2), Stroke::Arrow, [((0.0, 0.0), (1.0, 2.0))]);
    drawing.points("unused", Tone::Muted, Marker::Cross, []);
    drawing.points(
        "cities",
        Tone::Accent,
        Marker::Node,
        [((0.0, 0.0), "7".into()), ((1.0, 2.0), "=b".into())],
    );
    drawing.labels("", [((1.0, 2.0), "far".into())]);
    let ranks = [("a", 1.25), ("b", 2.0), ("c", 2.75)].map(|(name, rank)| (name.into(), rank)).into();
    let contents = [
        Content::Plot(plot.into(), table),
        Content::Drawings(vec![drawing, Drawing::map("")], Basis::StandIn),
        Content::Ranks { ranks, cliques: vec![(0, 1), (1, 2)], critical_difference: Some(1.0) },
    ];
    for content in contents {
        let labels = [("steps".into(), "Steps".into()), ("a".into(), "Ants".into())].into();
        let figure = Figure { heading: Heading { labels, ..named("f") }, content };
        let folder = tempfile::tempdir().unwrap();
        store(folder.path(), &Findings { figures: vec![figure], ..Findings::default() }, None);
        let stored = stored::find(folder.path()).unwrap().remove(0);
        let listed = &stored.index.figures[0];
        let again = stored.drawn(listed, listed.recipe.as_ref().unwrap()).unwrap();
        let svg = plot::figure(&again, Basis::Printed).unwrap().to_svg().unwrap();
        assert_eq!(svg, fs::read_to_string(folder.path().join("f.svg")).unwrap());
    }
}

#[test]
fn a_label_stays_text_in_every_format() {
    let label = "=<i x=\"\">](x) | \\input{x} `\x1b[2J\n# &";
    let text = || label.to_string();
    let mut table = Table::new([label, "y"]);
    table.push([label.into(), 1.into()]);
    let heading = |name: &str| Heading { title: text(), caption: text(), ..named(name) };
    let plot = Plot {
        x: text(),
        y: vec!["y".into()],
        series: Some(text()),
        panels: Some(text()),
        ..Plot::default()
    };
    let [id, claim, published, measured, interval, reason] = [(); 6].map(|()| text());
    let verdict = Judgement {
        id,
        claim,
        published,
        measured,
        interval,
        reason,
        source: text(),
        ..judged(Verdict::Reproduced)
    };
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
        paper: Some(Paper {
            id: text(),
            title: text(),
            citation: text(),
            about: text(),
            summary: text(),
            ..Paper::default()
        }),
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
