//! The bundled specs, against values that were derived from the paper independently.

use crate::support::{Row, Sandbox, assert_close, number, project, read_csv};

fn expected(name: &str) -> Vec<Row> {
    read_csv(&project(&format!("tests/data/setcover/{name}.csv")))
}

fn verdict(sandbox: &Sandbox, spec: &str, id: &str) -> String {
    let verdicts = sandbox.csv(&format!("results/setcover/{spec}/verdicts.csv"));
    verdicts.iter().find(|row| row["id"] == id).unwrap()["verdict"].clone()
}

#[test]
fn the_example_picks_5_then_1_with_the_printed_values() {
    let sandbox = Sandbox::new();
    sandbox.ok("run setcover/example8");
    let (trace, expected) = (sandbox.csv("results/setcover/example8/trace.csv"), expected("example8_trace"));
    assert_eq!(trace.len(), expected.len());
    for (row, expected) in trace.iter().zip(&expected) {
        assert_eq!(
            [&row["step"], &row["node"], &row["b"], &row["outcome"]],
            [&expected["step"], &expected["node"], &expected["b"], &expected["status"]]
        );
    }
    assert_eq!(verdict(&sandbox, "example8", "SC5"), "reproduced");
}

#[test]
fn the_printed_grid_recomputes_and_picks_the_papers_levels() {
    let sandbox = Sandbox::new();
    sandbox.ok("run setcover/table2 --replicates 2 --set max_iter_counts=moves");
    assert_eq!(sandbox.csv("results/setcover/table2/audit.csv").len(), 27);
    assert_eq!(verdict(&sandbox, "table2", "SC1"), "reproduced");
    assert_eq!(verdict(&sandbox, "table2", "SC2a"), "reproduced");

    let effects = sandbox.csv("results/setcover/table2/printed_effects.csv");
    assert_eq!(effects.len(), 15);
    for (row, expected) in effects.iter().zip(expected("figure2_main_effects")) {
        assert_close(number(row, "mean_sn"), number(&expected, "mean_sn"), 1e-4);
        assert_eq!(row["rank"], expected["sn_rank"]);
        assert_eq!(row["chosen"] == "true", expected["chosen_in_paper"] == "1");
    }

    // The array that is run is the one under which the printed numbers are audited.
    let grid = sandbox.csv("results/setcover/table2/table2.csv");
    for (row, design) in grid.iter().zip(read_csv(&project("data/setcover/l27_design.csv"))) {
        for factor in ["alpha", "moves_per_temp", "t0", "t_final", "max_iter"] {
            assert_eq!(row[factor], design[factor]);
        }
    }
}

#[test]
fn table_3_has_the_reference_optima_and_figure_7_the_printed_savings() {
    let sandbox = Sandbox::new();
    sandbox.ok("run setcover/table3 --replicates 1");
    let mut optima = expected("reference");
    optima.retain(|row| row["instance"].starts_with("standin") && row["quantity"] == "optimum");
    let table = sandbox.csv("results/setcover/table3/table3.csv");
    assert!(table.iter().map(|row| &row["exact"]).eq(optima.iter().map(|row| &row["value"])));

    // The printed times are below those of ten annealing runs, but they grow faster.
    assert_eq!(verdict(&sandbox, "table3", "SC11"), "reproduced");
    assert_eq!(verdict(&sandbox, "table3", "SC8b"), "not-reproduced");
    assert_eq!(verdict(&sandbox, "table3", "SC8"), "inconclusive");

    let figure = sandbox.csv("results/setcover/table3/figure7.csv");
    assert_eq!(figure.len(), 20);
    for (row, expected) in figure.iter().zip(expected("figure7_reduction")) {
        assert_eq!(row["row"], expected["instance"]);
        assert_close(number(row, "published_reduction"), number(&expected, "reduction_percent"), 1e-3);
    }
}
