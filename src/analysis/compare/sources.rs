//! The tables of a comparison as sources, so that a claim can check a published p-value or mean rank.

use super::{Comparison, benchmark_of, focused, only_describes_times, tables::SPEED_COLUMNS};
use crate::{
    Table, Value,
    analysis::{dataset::Dataset, sources::grounds::CellGrounds},
    table::grounds::Grounds,
};

pub const SOURCES: [&str; 8] = [
    "compare_algorithms", "compare_pairs", "compare_instances", "compare_cases", "compare_friedman",
    "compare_times", "compare_targets", "compare_case_targets",
];

/// The columns that name a row in any of them.
const KEYS: [&str; 7] = ["target", "algorithm", "against", "newcomer", "baseline", "instance", "case"];

/// One of [`SOURCES`]. Every result in it rests on all runs, because gaps, ranks and corrections do.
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
        _ if only_describes_times(name) => {
            let mut tables = comparison.times(&flags.targets, false).0.into_iter();
            tables.find(|own| own.heading.name == name).map_or_else(Table::default, |own| own.table)
        }
        (_, Some(ranking)) => comparison.rank_table(ranking).table,
        (_, None) => Table::new(super::tables::RANK_COLUMNS),
    };
    if name == "compare_algorithms" {
        let friedman = comparison.ranking.as_ref().map(|ranking| &ranking.friedman);
        for (name, value) in [
            ("friedman_statistic", friedman.map(|own| own.statistic)),
            ("friedman_p", friedman.map(|own| own.p)),
        ] {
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
        for (column, cell) in
            table.columns.iter().zip(&mut row.cells).filter(|(name, _)| !KEYS.contains(&name.as_str()))
        {
            *cell = std::mem::take(cell).resting_on(if is_time(column) { &times } else { &grounds });
        }
    }
    table.history.keys.extend(KEYS.map(String::from));
    table
}
