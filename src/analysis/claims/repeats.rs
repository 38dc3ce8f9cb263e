//! Finds the rows of a check that only repeat one statistic.
//!
//! A statistic in `derive`, or in a check over ungrouped rows, stands in every row that it was taken over.
//! It is still one observation.

use std::collections::HashMap;

use crate::{Table, Value};

/// For each row, the id of the statistic that it holds, if that is the same for all runs of its cell.
pub fn shared_statistics(table: &Table, values: &[Value]) -> Vec<Option<u64>> {
    let key = |row: usize| Some((values[row].sampling()?.id, table.rows[row].run.map(|run| run.cell)));
    let mut uniform = HashMap::new();
    for (row, value) in values.iter().enumerate() {
        let (first, is_uniform) = uniform.entry(key(row)).or_insert((value, true));
        *is_uniform &= *first == value;
    }
    (0..values.len()).map(|row| key(row).filter(|&key| uniform[&Some(key)].1).map(|(id, _)| id)).collect()
}
