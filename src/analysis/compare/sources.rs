//! The tables of a comparison as sources, so that a claim can check a published p-value or mean rank.

use super::{Comparison, benchmark_of};
use crate::{
    Table, Value,
    analysis::{dataset::Dataset, sources::grounds::CellGrounds},
    table::grounds::Grounds,
};

pub const SOURCES: [&str; 5] =
    ["compare_algorithms", "compare_pairs", "compare_instances", "compare_cases", "compare_friedman"];

/// The columns that name a row in any of them.
const KEYS: [&str; 6] = ["algorithm", "against", "newcomer", "baseline", "instance", "case"];

/// One of [`SOURCES`], for every pair of the study's algorithms. Every result in it rests on all runs,
/// because gaps, ranks and corrections do.
pub fn source(data: &Dataset, name: &str, grounds: &[CellGrounds]) -> Table {
    let benchmark = benchmark_of(data);
    let comparison = Comparison::new(&benchmark, &data.work);
    let mut table = match (name, &comparison.ranking) {
        ("compare_algorithms", _) => comparison.algorithm_table().table,
        ("compare_pairs", _) => comparison.pair_table().table,
        ("compare_instances", _) => comparison.instance_table().table,
        ("compare_cases", _) => comparison.case_table().table,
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
    let grounds = Grounds::of_all(grounds.iter().map(|own| &own.objective));
    for row in &mut table.rows {
        for (_, cell) in
            table.columns.iter().zip(&mut row.cells).filter(|(name, _)| !KEYS.contains(&name.as_str()))
        {
            *cell = std::mem::take(cell).resting_on(&grounds);
        }
    }
    table.history.keys.extend(KEYS.map(String::from));
    table
}
