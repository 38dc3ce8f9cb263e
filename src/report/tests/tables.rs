//! Tables in the terminal, in LaTeX and in Markdown.

use super::*;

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
    let header = "| graph | rate | steps, published | steps, measured | optimal % |";
    assert!(markdown.contains(header), "{markdown}");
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
fn the_label_of_an_algorithm_does_not_rename_a_column_beside_it() {
    let mut table = Table::new(["algorithm", "best"]);
    table.push(["best".into(), 1.into()]);
    let mut summary = shown("summary", table);
    summary.heading.labels.insert("best".into(), "our search".into());
    let grid = Grid::new(&summary, 10);
    assert_eq!([&grid.columns[0].cells[0].text, &grid.columns[1].heading], ["our search", "best"]);
}
