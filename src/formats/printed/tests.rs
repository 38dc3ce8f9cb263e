use serde_json::json;

use super::*;
use crate::Table;

fn table(content: &str) -> Table {
    read(&Text::new("f", content), true).unwrap()
}

#[test]
fn a_marked_number_keeps_its_value_and_its_rounding() {
    for (cell, number, rounding) in [
        ("429*", 429.0, 0.5),
        ("**429**", 429.0, 0.5),
        ("429.0†", 429.0, 0.05),
        ("429^a", 429.0, 0.5),
        (r"$\mathbf{429}^{*}$", 429.0, 0.5),
        ("12.30 ± 0.4", 12.3, 0.005),
        ("12.3+/-0.45", 12.3, 0.05),
        ("−12.3 (0.4%)", -12.3, 0.05),
        ("12.3 [12.1, 12.5]", 12.3, 0.05),
        ("12,3 ± 0,4", 12.3, 0.05),
        ("30%", 30.0, 0.5),
        ("7/20", 7.0, 0.5),
        ("1,234", 1234.0, 0.5),
        ("12 345.6", 12345.6, 0.05),
        ("1.2 × 10⁻³", 0.0012, 0.00005),
        (r"$1.2\times10^{4}$", 12000.0, 500.0),
    ] {
        let value = &table(&format!("instance\tcost\na\t{cell}\n")).rows[0].cells[1];
        assert_eq!(value.as_number(), Some(number), "{cell}");
        assert!((value.rounding() / rounding - 1.0).abs() < 1e-9, "{cell}: {}", value.rounding());
    }
}

#[test]
fn each_cell_has_its_own_rounding() {
    let rows = table("instance,cost\na,244.\nb,0.6\nc,1.20e3\n").rows;
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row.cells[1].rounding())), [0.5, 0.05, 5.0]);
}

#[test]
fn what_is_not_one_number_stays_text() {
    for cell in ["<0.01", "2^10", "4/3", "(3)", "12 s", "1-2", "429 (opt)", "A*", "5 x 10"] {
        assert_eq!(
            table(&format!("instance\tcost\na\t{cell}\nb\t1\n")).rows[0].cells[1].as_text(),
            Some(cell)
        );
    }
    let signs = table("algorithm,sign,cost\n2*,+,n/a\n-,-,—\n").to_json();
    let expected =
        [("2*", "+"), ("-", "-")].map(|(name, sign)| json!({"algorithm": name, "sign": sign, "cost": null}));
    assert_eq!(signs, json!(expected));
}

#[test]
fn one_table_reads_the_same_from_every_kind_of_document() {
    let expected = json!([
        {"instance": "eil_51", "ga_best": 429, "ga_mean": 12.3, "sa_best": 1234, "ga_mean_spread": 0.4},
        {"instance": "eil76", "ga_best": null, "ga_mean": 14, "sa_best": 987, "ga_mean_spread": 0.5},
    ]);
    for content in [
        "Table 1,,,\ninstance,GA,,SA\n,best,mean,best\neil_51,429*,12.3 ± 0.4,\"1,234\"\neil76,–,14.0 ± 0.5,987\n* optimal\n",
        ",GA,GA,SA\n,best,mean,best\ninstance,,,\neil_51,429,12.3 (0.4),1234\neil76,,14 (0.5),987\n",
        ";GA;;SA\nInstance;best;mean;best\neil_51;429;12,3 ± 0,4;1234\neil76;n/a;14 ± 0,5;987\n",
        "Results, in short:\n\n| | GA_best | GA_mean | SA_best |\n|:--|--:|--:|--:|\n\
         | eil\\_51 | **429** | $12.3 \\pm 0.4$ | 1,234 |\n| eil76 | - | 14.0 ± 0.5 | 987 |\n\nSome text.\n",
        "Table 2: The best and the mean of 30 runs\nInstance GA_best GA_mean SA_best\neil_51 429* 12.3 ± 0.4 1,234\neil76 – 14.0 ± 0.5 987\n* proven optimal\n",
        r"\begin{table}\caption{A \& B}
          \begin{tabular}{l@{\quad}rrr} \toprule % 100 & more
          \multirow{2}{*}{Instance} & \multicolumn{2}{c}{\textbf{GA}} & SA \\ \cmidrule(lr){2-3}
          & best & mean & best \\[2pt] \midrule
          eil\_51 & \textbf{429}$^\dagger$ & $12.3 \pm 0.4$ & 1{,}234 \\
          \rowcolor{gray!20} eil76 & -- & 14.0 $\pm$ 0.5 &
            \textcolor{red}{987} \\ \bottomrule
          \multicolumn{4}{l}{$^\dagger$ optimal}
          \end{tabular}\end{table}",
    ] {
        assert_eq!(table(content).to_json(), expected, "{content}");
    }
}

#[test]
fn a_cell_knows_its_line() {
    let rows = table("\\hline\na & b \\\\\n\\hline\n\nx & 1 \\\\ y & z \\\\\n").rows;
    assert_eq!(rows[1].cells[1].not_a_number().to_string(), "f:5, column `b`: `z` is not a number");
}

#[test]
fn numbers_become_names_only_where_they_would_be_spoilt() {
    let first = |content| table(content).rows().map(|cells| json!(cells[0])).collect::<serde_json::Value>();
    assert_eq!(first("instance,x\n4.9,1\n4.10,2\n"), json!(["4.9", "4.10"]));
    assert_eq!(first("set,x\n4.1,1\n4.10,2\n"), json!(["4.1", "4.10"]));
    assert_eq!(first("p,x\n0.10,1\n0.1,2\n1.50,3\n"), json!([0.1, 0.1, 1.5]));
    assert_eq!(first("instance,x\n1,1\n2.0,2\n"), json!([1, 2]));
}

#[test]
fn a_column_without_a_name_is_kept_unless_it_only_counts_the_rows() {
    assert_eq!(table(",a,b\n0,x,1\n1,y,2\n").columns, ["a", "b"]);
    assert_eq!(table(",0.1,0.5\nx,1,\ny,2,3\n").columns, ["instance", "0.1", "0.5"]);
    assert_eq!(table("a,,b,\nx,1,2,\n").columns, ["a", "column_2", "b"]);
}

#[test]
fn a_raised_digit_is_a_footnote_only_where_it_cannot_be_a_power() {
    let cost =
        |cell: &str| table(&format!("instance\tcost\na\t{cell}\nb\t512\n")).rows[0].cells[1].as_number();
    for cell in ["429¹", "429^1", "429$^{2}$", r"429\textsuperscript{1}"] {
        assert_eq!(cost(cell), Some(429.0), "{cell}");
    }
    for cell in ["10³", "2^9", "23²", "256²", "429¹²"] {
        assert_eq!(cost(cell), None, "{cell}");
    }
    assert_eq!(cost("--0.5"), Some(-0.5));
}

#[test]
fn a_first_column_that_counts_from_4_9_to_4_10_holds_names() {
    assert_eq!(table("scp,x\n4.9,1\n4.10,2\n5.1,3\n").rows[1].cells[0].as_text(), Some("4.10"));
    assert_eq!(table("rate,x\n4.10,1\n4.90,2\n").rows[0].cells[0].as_number(), Some(4.1));
}

#[test]
fn a_header_with_a_blank_corner_stays_above_a_row_without_numbers() {
    for content in [
        ",GA,SA\neil51,n/a,timeout\neil76,3,4\n",
        ",GA,SA\neil51,–,–\neil76,3,4\n",
        "| | GA | SA |\n|-|-|-|\n| eil51 | timeout | – |\n| eil76 | 3 | 4 |\n",
    ] {
        let table = table(content);
        assert_eq!(table.columns, ["instance", "ga", "sa"], "{content}");
        assert_eq!(table.rows.len(), 2);
    }
}

#[test]
fn a_bare_percent_sign_in_latex_hides_no_row() {
    let rows = table("name & gap (%) \\\\\na & 30% \\\\ % c & 1 \\\\\nb & 20 % \\\\\n").rows;
    assert_eq!(rows.iter().map(|row| row.cells[1].as_number()).collect::<Vec<_>>(), [Some(30.0), Some(20.0)]);
    let unclear = Text::new("f", "name & gap \\\\\na & 30% or so \\\\\n");
    assert!(read(&unclear, true).unwrap_err().to_string().starts_with("f:2: a `%`"));
}
