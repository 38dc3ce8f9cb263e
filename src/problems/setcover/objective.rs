//! A solution, its cost and its feasibility.
//!
//! With costs f and the matrix a, the set covering problem is
//!
//! ```text
//! minimise sum of f_j x_j   subject to   sum of a_ij x_j >= 1 for every row i,   x_j in {0, 1}.
//! ```

use super::SetCover;
use crate::Evaluation;

/// How many uncovered rows an evaluation names.
const MAX_NAMED_ROWS: usize = 10;

/// A choice of columns.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cover {
    /// Their positions, in any order.
    pub columns: Vec<usize>,
}

impl Cover {
    /// The choice of these columns.
    pub fn new(columns: impl IntoIterator<Item = usize>) -> Self {
        Self { columns: columns.into_iter().collect() }
    }
}

pub(super) fn evaluate(problem: &SetCover, cover: &Cover) -> Evaluation {
    if let Some(position) = cover.columns.iter().find(|&&column| column >= problem.columns()) {
        return Evaluation::new(f64::NAN).violating([format!("there is no column at position {position}")]);
    }
    let mut columns: Vec<u32> = cover.columns.iter().map(|&column| column as u32).collect();
    columns.sort_unstable();
    let (row_word, column_word) = if problem.ids.is_some() { ("node", "node") } else { ("row", "column") };
    let repeats = columns.chunk_by(|a, b| a == b).filter(|same| same.len() > 1);
    let mut violations: Vec<String> = repeats
        .map(|same| format!("{column_word} {} is chosen more than once", problem.id(same[0])))
        .collect();
    columns.dedup();

    let mut covered = vec![false; problem.rows()];
    columns
        .iter()
        .flat_map(|&column| problem.matrix.rows_of(column))
        .for_each(|&row| covered[row as usize] = true);
    let mut uncovered = (0..problem.rows() as u32).filter(|&row| !covered[row as usize]);
    let named = uncovered.by_ref().take(MAX_NAMED_ROWS);
    violations.extend(named.map(|row| format!("{row_word} {} is not covered", problem.id(row))));
    match uncovered.count() {
        0 => {}
        more => violations.push(format!("and so on: {} {row_word}s are not covered", MAX_NAMED_ROWS + more)),
    }
    Evaluation::new(problem.matrix.units.to_cost(problem.matrix.cost_of(&columns)))
        .violating(violations)
        .measure("chosen", columns.len() as f64)
}
