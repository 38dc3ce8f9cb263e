//! Presolve: reductions that keep an optimal cover, and the split into connected components.
//!
//! - A column is forced if it costs 0 or is the only column of a row.
//! - A column is removed if the cheapest columns of its rows cost less in total.
//! - Column j is dominated if another column covers all its rows and costs no more.
//! - Row i is dominated if every column of another row also covers i.

use crate::{Run, formats::lists::Lists, problems::setcover::instance::matrix::Matrix};

/// A long chain of rows shrinks by only a few rows in each pass, so the passes are limited.
const MAX_PASSES: usize = 20;
/// Subset tests are skipped where they would compare more than this many pairs per nonzero.
const PAIRS_PER_NONZERO: usize = 2;

/// Some rows and columns of the instance, as a matrix of their own.
pub struct Part {
    pub matrix: Matrix,
    /// Each column's position in the instance.
    pub origins: Vec<u32>,
}

/// The `forced` columns and an optimal cover of each part make an optimal cover.
pub struct Presolved {
    pub forced: Vec<u32>,
    pub parts: Vec<Part>,
}

pub fn presolve(matrix: &Matrix, run: &mut Run) -> Presolved {
    let mut part = Part { matrix: matrix.clone(), origins: (0..matrix.columns() as u32).collect() };
    let mut forced = Vec::new();
    for _ in 0..MAX_PASSES {
        let size = part.matrix.nonzeros();
        part.force_columns(&mut forced);
        part.drop_overpriced_columns();
        part.drop_dominated();
        run.spend(4.0 * size as f64);
        if 50 * (size - part.matrix.nonzeros()) <= size || run.out_of_time() {
            break;
        }
    }
    part.force_columns(&mut forced);
    Presolved { forced, parts: part.split() }
}

impl Part {
    /// The positions in the instance of some of its columns.
    pub fn in_origin(&self, columns: &[u32]) -> Vec<u32> {
        columns.iter().map(|&column| self.origins[column as usize]).collect()
    }

    /// Takes the columns that cost 0 or are the only column of a row.
    fn force_columns(&mut self, forced: &mut Vec<u32>) {
        let matrix = &self.matrix;
        let mut taken: Vec<bool> = matrix.costs.iter().map(|&cost| cost == 0.0).collect();
        matrix
            .by_row
            .iter()
            .filter(|columns| columns.len() == 1)
            .for_each(|only| taken[only[0] as usize] = true);
        let mut covered = vec![false; matrix.rows()];
        for column in (0..matrix.columns()).filter(|&column| taken[column]) {
            forced.push(self.origins[column]);
            matrix.by_column[column].iter().for_each(|&row| covered[row as usize] = true);
        }
        self.remove(&covered, &taken);
    }

    /// Drops the columns that cost more than the cheapest column of each of their rows together.
    fn drop_overpriced_columns(&mut self) {
        let matrix = &self.matrix;
        let cheapest: Vec<f64> = matrix.cheapest_columns().map(|column| matrix.cost(column)).collect();
        let is_overpriced = |(rows, &cost): (&[u32], &f64)| {
            let mut replacement = 0.0;
            rows.iter().all(|&row| {
                replacement += cheapest[row as usize];
                replacement < cost
            })
        };
        let overpriced: Vec<bool> = matrix.by_column.iter().zip(&matrix.costs).map(is_overpriced).collect();
        self.remove(&vec![false; matrix.rows()], &overpriced);
    }

    /// Removes the dominated columns and rows.
    fn drop_dominated(&mut self) {
        let matrix = &self.matrix;
        let (mut rows, mut columns) = (vec![false; matrix.rows()], vec![false; matrix.columns()]);
        // Of two equal lists the first is dropped, and then no longer counts against the second.
        for_each_subset(&matrix.by_column, &matrix.by_row, |inner, outer| {
            columns[inner] |= !columns[outer] && matrix.costs[outer] <= matrix.costs[inner];
        });
        for_each_subset(&matrix.by_row, &matrix.by_column, |inner, outer| rows[outer] |= !rows[inner]);
        self.remove(&rows, &columns);
    }

    fn remove(&mut self, rows: &[bool], columns: &[bool]) {
        if !rows.contains(&true) && !columns.contains(&true) {
            return;
        }
        let mut kept_rows = 0;
        let mut place = |&removed: &bool| {
            kept_rows += u32::from(!removed);
            (!removed).then(|| kept_rows - 1)
        };
        let places: Vec<Option<u32>> = rows.iter().map(&mut place).collect();
        let kept: Vec<u32> = (0..columns.len() as u32).filter(|&column| !columns[column as usize]).collect();
        *self = self.restricted(&kept, kept_rows as usize, |row| places[row as usize]);
    }

    fn restricted(&self, columns: &[u32], rows: usize, place: impl Fn(u32) -> Option<u32>) -> Self {
        Self { matrix: self.matrix.restricted(columns, rows, place), origins: self.in_origin(columns) }
    }

    fn split(self) -> Vec<Self> {
        let components = self.matrix.components();
        if components.len() == 1 {
            return vec![self];
        }
        let mut places = vec![0; self.matrix.rows()];
        for component in &components {
            (0..).zip(&component.rows).for_each(|(place, &row)| places[row as usize] = place);
        }
        let place = |row: u32| Some(places[row as usize]);
        components.iter().map(|own| self.restricted(&own.columns, own.rows.len(), place)).collect()
    }
}

/// Visits the pairs (inner, outer) of distinct `lists` in which outer holds all of inner, unless
/// finding them would take long. `holders` is the transpose of `lists`.
fn for_each_subset(lists: &Lists, holders: &Lists, mut visit: impl FnMut(usize, usize)) {
    // A superset must contain the list's rarest entry, so only the lists with that entry are tested.
    let candidates = |list: &[u32]| {
        list.iter()
            .map(|&entry| &holders[entry as usize])
            .min_by_key(|holders| holders.len())
            .unwrap_or_default()
    };
    let mut pairs = 0;
    let is_affordable = lists.iter().all(|list| {
        pairs += candidates(list).len();
        pairs <= PAIRS_PER_NONZERO * lists.total()
    });
    if !is_affordable {
        return;
    }
    for (inner, list) in lists.iter().enumerate() {
        for outer in candidates(list).iter().map(|&outer| outer as usize).filter(|&outer| outer != inner) {
            if lists[outer].len() >= list.len()
                && list.iter().all(|entry| lists[outer].binary_search(entry).is_ok())
            {
                visit(inner, outer);
            }
        }
    }
}
