//! The linear relaxation, by a first-order method: Chambolle and Pock's primal-dual steps with diagonal
//! step sizes, under restarted Halpern averaging. A step costs as much as a subgradient step, but there
//! is no step size to tune, and it yields a fractional cover as well as multipliers.

use crate::{Run, problems::setcover::instance::matrix::Matrix};

/// Steps from one restart to the next.
const STEPS: u32 = 60;
/// The first balance, in mean multipliers. It adapts at every restart.
const FIRST_BALANCE: f64 = 8.0;
/// Below this many nonzeros, all the steps together are too quick to need a look at the clock.
const QUICK: usize = 100_000;

/// A fractional cover and row multipliers, both on their way to the optimum.
#[derive(Clone)]
pub struct Iterate {
    /// How much of each column is used, from 0 to 1.
    pub shares: Vec<f64>,
    pub multipliers: Vec<f64>,
    /// How far the multipliers move, relative to the shares.
    balance: f64,
}

impl Iterate {
    pub fn new(multipliers: Vec<f64>, columns: usize) -> Self {
        let balance = FIRST_BALANCE * multipliers.iter().sum::<f64>() / multipliers.len() as f64;
        Self { shares: vec![0.0; columns], multipliers, balance }
    }

    /// The same point, on some of its rows and columns.
    pub fn restricted(&self, rows: &[u32], columns: &[u32]) -> Self {
        Self {
            shares: gather(&self.shares, columns),
            multipliers: gather(&self.multipliers, rows),
            balance: self.balance,
        }
    }

    pub fn cost(&self, matrix: &Matrix) -> f64 {
        self.shares.iter().zip(&matrix.costs).map(|(share, cost)| share * cost).sum()
    }

    /// Steps towards the optimum of the `core` columns alone, which include all that have a share.
    pub fn advance(&mut self, matrix: &Matrix, core: &[u32], run: &mut Run) {
        let mut on_core =
            Self { shares: gather(&self.shares, core), multipliers: self.multipliers.clone(), ..*self };
        on_core.run_to_restart(&matrix.with_columns(core), run);
        core.iter().zip(on_core.shares).for_each(|(&column, share)| self.shares[column as usize] = share);
        (self.multipliers, self.balance) = (on_core.multipliers, on_core.balance);
    }

    fn run_to_restart(&mut self, matrix: &Matrix, run: &mut Run) {
        let length = |list: &[u32]| list.len().max(1) as f64;
        let share_steps: Vec<f64> =
            matrix.by_column.iter().map(|rows| 1.0 / (self.balance * length(rows))).collect();
        let multiplier_steps: Vec<f64> =
            matrix.by_row.iter().map(|columns| self.balance / length(columns)).collect();
        let (anchor, mut point) = (self.clone(), self.clone());
        let mut shortfalls = vec![0.0; matrix.rows()];
        for step in 0..STEPS {
            let pull = 1.0 / f64::from(step + 2);
            shortfalls.fill(1.0);
            for (column, rows) in matrix.by_column.iter().enumerate() {
                let reduced_cost = matrix.costs[column] - sum_over(rows, &point.multipliers);
                let share = (point.shares[column] - share_steps[column] * reduced_cost).clamp(0.0, 1.0);
                let reflected = 2.0 * share - point.shares[column];
                if reflected != 0.0 {
                    rows.iter().for_each(|&row| shortfalls[row as usize] -= reflected);
                }
                self.shares[column] = share;
                point.shares[column] = reflected + pull * (anchor.shares[column] - reflected);
            }
            for (row, shortfall) in shortfalls.iter().enumerate() {
                let multiplier = (point.multipliers[row] + multiplier_steps[row] * shortfall).max(0.0);
                let reflected = 2.0 * multiplier - point.multipliers[row];
                self.multipliers[row] = multiplier;
                point.multipliers[row] = reflected + pull * (anchor.multipliers[row] - reflected);
            }
            run.spend(matrix.nonzeros() as f64);
            if matrix.nonzeros() > QUICK && run.out_of_time() {
                return;
            }
        }
        // Both sides should travel equally far, measured in their own steps.
        let ratio = travel(&self.multipliers, &anchor.multipliers, &multiplier_steps)
            / travel(&self.shares, &anchor.shares, &share_steps);
        if ratio.is_normal() {
            self.balance *= ratio.sqrt().sqrt().clamp(0.5, 2.0);
        }
    }
}

fn travel(now: &[f64], before: &[f64], steps: &[f64]) -> f64 {
    now.iter()
        .zip(before)
        .zip(steps)
        .map(|((now, before), step)| (now - before) * (now - before) / step)
        .sum()
}

fn gather(values: &[f64], positions: &[u32]) -> Vec<f64> {
    positions.iter().map(|&position| values[position as usize]).collect()
}

/// Four running sums, in a fixed order, so that the additions overlap.
#[inline]
pub fn sum_over(rows: &[u32], multipliers: &[f64]) -> f64 {
    let (fours, rest) = rows.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for four in fours {
        (0..4).for_each(|lane| sums[lane] += multipliers[four[lane] as usize]);
    }
    rest.iter().fold((sums[0] + sums[1]) + (sums[2] + sums[3]), |sum, &row| sum + multipliers[row as usize])
}
