//! The tables and figures of a comparison as sources, so that a claim can check a published p-value or mean rank.

use super::{Comparison, benchmark_of, focused, only_describes_times, tables::SPEED_COLUMNS};
use crate::{
    Table, Value,
    analysis::{dataset::Dataset, findings::Content, sources::grounds::CellGrounds},
    spec::changes::{FIGURES, TABLES},
    table::grounds::Grounds,
};

pub fn names() -> impl Iterator<Item = &'static str> {
    TABLES.into_iter().chain(FIGURES).filter(|&name| name != "compare_ranks")
}

/// The columns that name a row in any of them.
const KEYS: [&str; 7] = ["target", "algorithm", "against", "newcomer", "baseline", "instance", "case"];

/// One of [`names`]. Every result in it rests on all runs, because gaps, ranks and corrections do.
pub fn source(data: &Dataset, name: &str, grounds: &[CellGrounds]) -> Table {
    let flags = data.spec.invocation.mode.comparing().cloned().unwrap_or_default();
    // The baselines alone may lack the algorithm in focus.
    let benchmark = focused(data, &flags).unwrap_or_else(|_| benchmark_of(data));
    let comparison = Comparison::of(&benchmark, data);
    let mut table = match (name, &comparison.ranking) {
        ("compare_algorithms", _) => comparison.algorithm_table().table,
        ("compare_pairs", _) => comparison.pair_table().table,
        ("compare_instances", _) => comparison.instance_table().table,
        ("compare_cases", _) => comparison.case_table().table,
        ("compare_friedman", Some(ranking)) => comparison.rank_table(ranking).table,
        ("compare_friedman", None) => Table::new(super::tables::RANK_COLUMNS),
        _ => {
            let (tables, figures) = comparison.unchanged_outputs(data);
            let figure = figures.into_iter().find(|own| own.heading.name == name);
            match figure.map(|own| own.content) {
                Some(Content::Plot(_, table)) => table,
                _ => tables.into_iter().find(|own| own.heading.name == name).unwrap_or_default().table,
            }
        }
    };
    if name == "compare_algorithms" {
        let friedman = comparison.ranking.as_ref().map(|ranking| &ranking.friedman);
        let (statistic, p) = friedman.map(|own| (own.statistic, own.p)).unzip();
        for (name, value) in [("friedman_statistic", statistic), ("friedman_p", p)] {
            let column = table.add_column(name);
            table.rows.iter_mut().for_each(|row| row.cells[column] = Value::from(value));
        }
    }
    let times = Grounds::of_all(grounds.iter().map(|own| &own.times));
    let grounds = Grounds::of_all(grounds.iter().map(|own| &own.objective));
    let is_time = |column: &str| {
        only_describes_times(name) || (SPEED_COLUMNS.contains(&column) && comparison.has_read_the_clock())
    };
    for row in &mut table.rows {
        let cells = table.columns.iter().zip(&mut row.cells);
        for (column, cell) in cells.filter(|(name, _)| !KEYS.contains(&name.as_str())) {
            *cell = std::mem::take(cell).resting_on(if is_time(column) { &times } else { &grounds });
        }
    }
    table.history.keys.extend(KEYS.map(String::from));
    table
}
