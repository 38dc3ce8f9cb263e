//! The revised primal simplex method for the master problem, with a dense basis inverse, Devex pricing and a
//! two-pass ratio test (both recalled from Harris, 1973).
//!
//! The entering variable has the largest d_j^2 / w_j, where d_j is its reduced cost and w_j its Devex
//! weight.
//!
//! Branching changes only costs, so a parent's basis is always a feasible start. No proof depends on this
//! code being accurate: the Lagrangian bound is valid for any duals.

use std::rc::Rc;

use super::column::Column;
use crate::Run;

const PIVOT_TOLERANCE: f64 = 1e-7;
/// Pivots after which the inverse is computed afresh.
const REFACTORISATION_INTERVAL: usize = 400;
/// Arithmetic operations that take about as long as one annealing move, the unit of work.
const OPERATIONS_PER_WORK: f64 = 200.0;

/// A basis, and the nonbasic columns that are kept with it.
#[derive(Default)]
pub(super) struct WarmStart {
    pub columns: Vec<Rc<Column>>,
    /// Variables: first a slack for each row, then the columns.
    basis: Vec<usize>,
}

pub(super) struct Simplex {
    size: usize,
    rhs: Vec<f64>,
    columns: Vec<Rc<Column>>,
    /// The rows of every variable, end to end, and where each variable's start.
    entries: Vec<u32>,
    starts: Vec<usize>,
    costs: Vec<f64>,
    reduced: Vec<f64>,
    weights: Vec<f64>,
    basis: Vec<usize>,
    basic_values: Vec<f64>,
    /// Column by column.
    inverse: Vec<f64>,
    pub duals: Vec<f64>,
    tolerance: f64,
    pivots: usize,
}

impl Simplex {
    /// Maximises subject to "row + slack = limit". Reduced costs up to `tolerance` count as 0.
    pub fn new(
        rhs: &[f64],
        slack_costs: Vec<f64>,
        start: &WarmStart,
        cost: impl Fn(&Column) -> f64,
        tolerance: f64,
    ) -> Self {
        let size = rhs.len();
        // Perturbing the right-hand side prevents stalling on these highly degenerate problems.
        let perturbed = rhs
            .iter()
            .enumerate()
            .map(|(row, limit)| limit + 1e-7 * (1.0 + (row as f64 * 0.618_034).fract()));
        let mut simplex = Self {
            size,
            rhs: perturbed.collect(),
            columns: Vec::new(),
            entries: (0..size as u32).collect(),
            starts: (0..=size).collect(),
            costs: slack_costs,
            reduced: Vec::new(),
            weights: Vec::new(),
            basis: Vec::new(),
            basic_values: Vec::new(),
            inverse: Vec::new(),
            duals: vec![0.0; size],
            tolerance,
            pivots: 0,
        };
        start.columns.iter().for_each(|column| simplex.add(cost(column), column.clone()));
        simplex.factorise(&start.basis);
        simplex
    }

    pub fn add(&mut self, cost: f64, column: Rc<Column>) {
        self.entries.extend(&column.rows);
        self.starts.push(self.entries.len());
        self.costs.push(cost);
        self.columns.push(column);
    }

    /// Pivots to an optimum, unless time runs out or the run's work reaches `budget`.
    pub fn solve(&mut self, budget: f64, run: &mut Run) {
        self.price();
        // Far more pivots than a solve needs, in case rounding makes it cycle.
        for _ in 0..100 * self.size {
            let Some(entering) = self.entering() else { break };
            let direction = self.direction(entering);
            let Some(row) = self.leaving(&direction) else { break };
            self.exchange(entering, row, &direction);
            self.pivots += 1;
            if self.pivots.is_multiple_of(REFACTORISATION_INTERVAL) {
                self.factorise(&self.basis.clone());
                self.price();
            }
            run.spend(
                ((self.size * self.size / 2 + 4 * self.entries.len()) as f64 / OPERATIONS_PER_WORK).ceil(),
            );
            if run.work() >= budget || run.out_of_time() {
                break;
            }
        }
        self.price();
    }

    pub fn objective(&self) -> f64 {
        self.basis.iter().zip(&self.basic_values).map(|(&variable, level)| self.costs[variable] * level).sum()
    }

    /// Whether `column` would enter the basis.
    pub fn improves(&self, column: &Column) -> bool {
        column.value - sum(&column.rows, &self.duals) > self.tolerance
    }

    /// The basic columns with their levels, highest first.
    pub fn solution(&self) -> Vec<(&Column, f64)> {
        let basic = self.basis.iter().zip(&self.basic_values).filter(|&(&variable, _)| variable >= self.size);
        let mut solution: Vec<_> =
            basic.map(|(variable, &level)| (&*self.columns[variable - self.size], level)).collect();
        solution.sort_by(|a, b| b.1.total_cmp(&a.1));
        solution
    }

    /// The basis, and the `spare` other columns that are nearest to entering it.
    pub fn start(&self, spare: usize) -> WarmStart {
        let mut start = WarmStart::default();
        let mut is_basic = vec![false; self.costs.len()];
        for &variable in &self.basis {
            is_basic[variable] = true;
            start.basis.push(if variable < self.size { variable } else { self.size + start.columns.len() });
            start.columns.extend(variable.checked_sub(self.size).map(|column| self.columns[column].clone()));
        }
        let mut others: Vec<usize> =
            (self.size..self.costs.len()).filter(|&variable| !is_basic[variable]).collect();
        // Columns added since the last solve have no reduced cost yet, and come first.
        let reduced = |variable: usize| self.reduced.get(variable).copied().unwrap_or(f64::INFINITY);
        others.sort_by(|&a, &b| reduced(b).total_cmp(&reduced(a)));
        start
            .columns
            .extend(others.iter().take(spare).map(|variable| self.columns[variable - self.size].clone()));
        start
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    fn rows(&self, variable: usize) -> &[u32] {
        &self.entries[self.starts[variable]..self.starts[variable + 1]]
    }

    /// Builds the inverse of `basis`, or of the slack basis if that one is not feasible.
    fn factorise(&mut self, basis: &[usize]) {
        let size = self.size;
        self.inverse = vec![0.0; size * size];
        self.inverse.iter_mut().step_by(size + 1).for_each(|diagonal| *diagonal = 1.0);
        (self.basis, self.basic_values) = ((0..size).collect(), self.rhs.clone());
        let mut is_taken = vec![false; size];
        basis.iter().filter(|&&variable| variable < size).for_each(|&slack| is_taken[slack] = true);
        for &variable in basis.iter().filter(|&&variable| variable >= size) {
            let direction = self.direction(variable);
            let free = (0..size).filter(|&row| !is_taken[row] && direction[row].abs() > PIVOT_TOLERANCE);
            if let Some(row) = free.max_by(|&a, &b| direction[a].abs().total_cmp(&direction[b].abs())) {
                is_taken[row] = true;
                self.pivot(variable, row, &direction);
            }
        }
        if self.basic_values.iter().any(|&level| level < -1e-6) {
            self.factorise(&[]);
        }
    }

    /// Computes the duals and reduced costs from scratch.
    fn price(&mut self) {
        let costs: Vec<f64> = self.basis.iter().map(|&variable| self.costs[variable]).collect();
        for (dual, column) in self.duals.iter_mut().zip(self.inverse.chunks(self.size)) {
            *dual = column.iter().zip(&costs).map(|(entry, cost)| entry * cost).sum();
        }
        self.reduced =
            (0..self.costs.len()).map(|v| self.costs[v] - sum(self.rows(v), &self.duals)).collect();
        self.basis.iter().for_each(|&variable| self.reduced[variable] = 0.0);
        self.weights = vec![1.0; self.costs.len()];
    }

    fn entering(&self) -> Option<usize> {
        let (mut best, mut steepest) = (None, 0.0);
        for (variable, (&reduced, &weight)) in self.reduced.iter().zip(&self.weights).enumerate() {
            if (reduced > self.tolerance) & (reduced * reduced > steepest * weight) {
                (best, steepest) = (Some(variable), reduced * reduced / weight);
            }
        }
        best
    }

    /// How fast each basic variable falls as `variable` rises.
    fn direction(&self, variable: usize) -> Vec<f64> {
        let mut direction = vec![0.0; self.size];
        for &row in self.rows(variable) {
            let column = &self.inverse[row as usize * self.size..][..self.size];
            direction.iter_mut().zip(column).for_each(|(total, entry)| *total += entry);
        }
        direction
    }

    /// Harris's ratio test: among the rows whose ratio is within a tolerance of the least, the one with the
    /// largest pivot.
    fn leaving(&self, direction: &[f64]) -> Option<usize> {
        let blocking = (0..self.size).filter(|&row| direction[row] > PIVOT_TOLERANCE);
        let ratio = |row: usize, slack: f64| (self.basic_values[row].max(0.0) + slack) / direction[row];
        let step = blocking.clone().map(|row| ratio(row, 1e-11)).fold(f64::INFINITY, f64::min);
        blocking.filter(|&row| ratio(row, 0.0) <= step).max_by(|&a, &b| direction[a].total_cmp(&direction[b]))
    }

    /// Pivots, and keeps the reduced costs and their Devex weights up to date.
    fn exchange(&mut self, entering: usize, row: usize, direction: &[f64]) {
        let (reduced, weight) = (self.reduced[entering], self.weights[entering]);
        let leaving = self.basis[row];
        self.basic_values[row] = self.basic_values[row].max(0.0);
        self.weights[leaving] = 1.0;
        let pivot_row = self.pivot(entering, row, direction);
        for (variable, ends) in self.starts.windows(2).enumerate() {
            let entry = sum(&self.entries[ends[0]..ends[1]], &pivot_row);
            self.reduced[variable] -= reduced * entry;
            self.weights[variable] = self.weights[variable].max(entry * entry * weight);
        }
        self.basis.iter().for_each(|&variable| self.reduced[variable] = 0.0);
    }

    /// Makes `variable` basic in `row`, and returns that row of the new inverse.
    fn pivot(&mut self, variable: usize, row: usize, direction: &[f64]) -> Vec<f64> {
        let eliminate = |column: &mut [f64], negligible: f64| {
            if column[row].abs() <= negligible {
                column[row] = 0.0;
                return 0.0;
            }
            let factor = column[row] / direction[row];
            column.iter_mut().zip(direction).for_each(|(entry, fall)| *entry -= factor * fall);
            column[row] = factor;
            factor
        };
        self.basis[row] = variable;
        eliminate(&mut self.basic_values, 0.0);
        self.inverse.chunks_mut(self.size).map(|column| eliminate(column, 1e-13)).collect()
    }
}

fn sum(rows: &[u32], values: &[f64]) -> f64 {
    rows.iter().fold(0.0, |total, &row| total + values[row as usize])
}
