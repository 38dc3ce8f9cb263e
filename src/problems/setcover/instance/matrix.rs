//! The covering matrix, by column and by row, with its costs.

use num_integer::gcd;

use crate::formats::lists::Lists;

/// Costs with more decimals than this are not counted in whole units.
const MAX_DECIMALS: u32 = 9;
/// Sums of whole numbers are exact in an `f64` up to here.
const MAX_EXACT_SUM: f64 = (1u64 << 53) as f64;

/// The scale between the user's costs and those that algorithms see. Decimal costs are scaled to whole
/// numbers where possible, so that running sums are exact and equal costs compare as equal.
#[derive(Debug, Clone, Copy)]
pub struct Units {
    /// Units in a cost of 1.
    pub per_cost: f64,
    /// Every cover costs a multiple of this many units; 0 if the costs could not be made whole.
    step: f64,
}

impl Units {
    /// Finds the units of `costs`, and converts them.
    fn scale_costs(costs: &mut [f64]) -> Self {
        let total: f64 = costs.iter().sum();
        let fits = |&scale: &f64| {
            total * scale < MAX_EXACT_SUM && costs.iter().all(|cost| (cost * scale).round() / scale == *cost)
        };
        let Some(per_cost) = (0..=MAX_DECIMALS).map(|decimals| f64::from(10u32.pow(decimals))).find(fits)
        else {
            return Self { per_cost: 1.0, step: 0.0 };
        };
        costs.iter_mut().for_each(|cost| *cost = (*cost * per_cost).round());
        let step = costs.iter().fold(0, |step, &cost| if step == 1 { 1 } else { gcd(step, cost as u64) });
        Self { per_cost, step: step as f64 }
    }

    pub fn step(self) -> Option<f64> {
        (self.step > 0.0).then_some(self.step)
    }

    pub fn to_cost(self, units: f64) -> f64 {
        units / self.per_cost
    }

    /// The most that a cover may cost to count as cheaper than `cost`.
    pub fn below(self, cost: f64) -> f64 {
        if self.step > 0.0 { cost - self.step } else { cost * (1.0 - 1e-9) }
    }

    /// Raises a lower bound to the next possible cost, allowing for rounding errors in the bound.
    pub fn round_up(self, bound: f64) -> f64 {
        if self.step > 0.0 {
            (bound * (1.0 - 1e-9) / self.step - 1e-6).ceil().max(0.0) * self.step
        } else {
            bound
        }
    }
}

/// Which column covers which row. Every list is in rising order.
#[derive(Debug, Clone)]
pub struct Matrix {
    /// Each column's cost, in `units`.
    pub costs: Vec<f64>,
    pub units: Units,
    pub by_column: Lists,
    pub by_row: Lists,
}

impl Matrix {
    pub fn new(rows: usize, mut costs: Vec<f64>, by_column: Lists) -> Self {
        let units = Units::scale_costs(&mut costs);
        Self { costs, units, by_row: by_column.transposed(rows), by_column }
    }

    pub fn rows(&self) -> usize {
        self.by_row.len()
    }

    pub fn columns(&self) -> usize {
        self.costs.len()
    }

    pub fn nonzeros(&self) -> usize {
        self.by_column.total()
    }

    #[inline]
    pub fn rows_of(&self, column: u32) -> &[u32] {
        &self.by_column[column as usize]
    }

    #[inline]
    pub fn columns_of(&self, row: u32) -> &[u32] {
        &self.by_row[row as usize]
    }

    #[inline]
    pub fn cost(&self, column: u32) -> f64 {
        self.costs[column as usize]
    }

    pub fn cost_of(&self, columns: &[u32]) -> f64 {
        columns.iter().fold(0.0, |sum, &column| sum + self.cost(column))
    }

    /// The cheapest column of each row; the first on a tie.
    pub fn cheapest_columns(&self) -> impl Iterator<Item = u32> {
        self.by_row.iter().map(|columns| {
            let cheapest = columns.iter().min_by(|&&a, &&b| self.cost(a).total_cmp(&self.cost(b)));
            *cheapest.expect("every row has a column")
        })
    }

    /// The matrix of `columns` alone. `place` gives each kept row its new position, in the old order.
    pub fn restricted(&self, columns: &[u32], rows: usize, place: impl Fn(u32) -> Option<u32>) -> Self {
        let mut by_column = Lists::new();
        for &column in columns {
            by_column.push(self.rows_of(column).iter().filter_map(|&row| place(row)));
        }
        let costs = columns.iter().map(|&column| self.cost(column)).collect();
        Self { costs, units: self.units, by_row: by_column.transposed(rows), by_column }
    }

    /// The matrix of `columns` alone, with every row.
    pub fn with_columns(&self, columns: &[u32]) -> Self {
        self.restricted(columns, self.rows(), Some)
    }

    /// The connected components, in the order of their first rows. Columns without rows are in none.
    pub fn components(&self) -> Vec<Component> {
        let (mut row_seen, mut column_seen) = (vec![false; self.rows()], vec![false; self.columns()]);
        let first_visit =
            |seen: &mut [bool], position: u32| !std::mem::replace(&mut seen[position as usize], true);
        let mut components = Vec::new();
        for start in 0..self.rows() as u32 {
            if !first_visit(&mut row_seen, start) {
                continue;
            }
            let (mut rows, mut columns, mut visited) = (vec![start], Vec::new(), 0);
            while let Some(&row) = rows.get(visited) {
                visited += 1;
                for &column in
                    self.columns_of(row).iter().filter(|&&column| first_visit(&mut column_seen, column))
                {
                    columns.push(column);
                    if rows.len() < self.rows() {
                        rows.extend(
                            self.rows_of(column).iter().filter(|&&row| first_visit(&mut row_seen, row)),
                        );
                    }
                }
            }
            rows.sort_unstable();
            columns.sort_unstable();
            components.push(Component { rows, columns });
        }
        components
    }
}

/// Rows and columns, in rising order, that share nothing with the rest of the matrix.
pub struct Component {
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
}
