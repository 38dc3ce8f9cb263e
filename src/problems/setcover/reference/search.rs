//! The search for one part's optimal cover, from both sides: prices from below, covers from above.

use rand::RngExt;

use super::{
    dive::{dive, sound_columns},
    lagrange::{Prices, union},
    presolve::Part,
    weighting::Weighting,
};
use crate::{Run, problems::setcover::paper::greedy};

/// The round before which the prices are refined and the first dive is made. Easy parts are proven sooner.
const THOROUGH_ROUND: u32 = 2;
const MAX_PRICINGS: usize = 40;
/// Local search steps per row, in a round of its own and after a dive.
const STEPS_PER_ROW: usize = 20;
const POLISHING_STEPS_PER_ROW: usize = 3;
/// Rounds stop growing with the rows here; with more rows than this, dives lead from the start.
const MANY_ROWS: usize = 5000;
/// The columns that a dive may use, per column of the best cover.
const POOL_PER_COLUMN: usize = 200;
/// The mean starting weight of a row. Each step adds 1 to an open row.
const MEAN_WEIGHT: f64 = 20.0;
/// The share of the work that goes to dives, if a dive made the last improvement and if not.
const LEADING_SHARE: f64 = 0.8;
const TRAILING_SHARE: f64 = 0.1;
/// The rows times the chosen columns of a part that is quick to search.
const SMALL_PART: f64 = 5000.0;

pub struct Search {
    pub part: Part,
    /// The best cover so far, in the part's own columns.
    pub cover: Vec<u32>,
    pub cost: f64,
    /// No cover of the part costs less.
    pub bound: f64,
    prices: Prices,
    rounds: u32,
    dives: u32,
    dives_lead: bool,
    /// The work that dives are owed.
    dive_credit: f64,
    work_since_improvement: f64,
}

impl Search {
    /// Starts from a greedy cover.
    pub fn new(part: Part, run: &mut Run) -> Self {
        let matrix = &part.matrix;
        let cover = greedy::pruned(matrix, greedy::cheapest_per_row(matrix, run), run);
        let prices = Prices::initial(matrix, run);
        Self {
            cost: matrix.cost_of(&cover),
            bound: matrix.units.round_up(prices.bound),
            dives_lead: matrix.rows() > MANY_ROWS,
            part,
            cover,
            prices,
            rounds: 0,
            dives: 0,
            dive_credit: 0.0,
            work_since_improvement: 0.0,
        }
    }

    pub fn is_proven(&self) -> bool {
        self.bound > self.target()
    }

    /// How many average columns of the best cover its distance from the bound would pay for.
    pub fn gap_in_columns(&self) -> f64 {
        (self.cost - self.prices.bound) / self.cost * self.cover.len() as f64
    }

    /// Whether it has long gone without improvement. A larger part, or a wider gap, is given longer.
    pub fn is_stale(&self, patience: f64) -> bool {
        let size = self.part.matrix.rows() as f64 * self.cover.len() as f64;
        // A small part costs little to search well, however narrow its gap.
        let allowance = patience * (size * self.gap_in_columns()).max((3.0 * size).min(SMALL_PART));
        self.rounds > THOROUGH_ROUND && self.work_since_improvement >= allowance
    }

    /// The best cover's columns and all that a better one could use, in rising order.
    pub fn contenders(&self) -> Vec<u32> {
        self.contenders_among((0..self.part.matrix.columns() as u32).collect())
    }

    /// Keeps `cover` unless it is worse than the best. Ties are kept so that the search moves on.
    pub fn offer(&mut self, cover: Vec<u32>, run: &mut Run) {
        let cover = greedy::pruned(&self.part.matrix, cover, run);
        let cost = self.part.matrix.cost_of(&cover);
        if cost <= self.cost {
            (self.cover, self.cost) = (cover, cost);
        }
    }

    /// One dive or one stretch of local search.
    pub fn round(&mut self, run: &mut Run) {
        match self.rounds {
            0 => self.raise_bound(0.05, run),
            THOROUGH_ROUND => self.raise_bound(0.01, run),
            _ => {}
        }
        if self.is_proven() || run.out_of_time() {
            return;
        }
        let (work_before, to_beat) = (run.work(), self.target());
        let is_dive = self.dive_credit >= 0.0 && (self.dives_lead || self.rounds >= THOROUGH_ROUND);
        self.rounds += 1;
        if is_dive {
            self.dive(run)
        } else {
            self.wander(run)
        }

        let work = run.work() - work_before;
        self.work_since_improvement += work;
        if self.cost <= to_beat {
            (self.dives_lead, self.work_since_improvement) = (is_dive, 0.0);
        }
        let share = if self.dives_lead { LEADING_SHARE } else { TRAILING_SHARE };
        self.dive_credit += work * (share - f64::from(is_dive));
    }

    fn target(&self) -> f64 {
        self.part.matrix.units.below(self.cost)
    }

    fn contenders_among(&self, mut columns: Vec<u32>) -> Vec<u32> {
        columns.retain(|&column| self.prices.allows(&self.part.matrix, column, self.target()));
        union(columns, &self.cover)
    }

    /// Prices until the bound is within `tolerance` times the gap of where it seems to be heading.
    fn raise_bound(&mut self, tolerance: f64, run: &mut Run) {
        let matrix = &self.part.matrix;
        let mut next = self.prices.successors(matrix);
        let mut previous = self.prices.bound;
        for _ in 0..MAX_PRICINGS {
            if self.is_proven() || run.out_of_time() {
                return;
            }
            let prices = next(run);
            let duality_gap = (prices.point.cost(matrix) - prices.bound).abs();
            let unrest = duality_gap.max((prices.bound - previous).abs() / 2.0);
            previous = prices.bound;
            if prices.bound >= self.prices.bound {
                self.bound = matrix.units.round_up(prices.bound);
                self.prices = prices;
            }
            if unrest <= tolerance * (self.cost - self.prices.bound) {
                return;
            }
        }
    }

    /// Dives from nothing the first time, and later from a part of the best cover.
    fn dive(&mut self, run: &mut Run) {
        let matrix = &self.part.matrix;
        let pool =
            self.contenders_among(self.prices.core(matrix, POOL_PER_COLUMN * self.cover.len(), 5, run));
        let kept =
            if self.dives == 0 { Vec::new() } else { sound_columns(matrix, &self.prices, &self.cover, run) };
        let cover = dive(matrix, &self.prices, &pool, kept, run);
        self.dives += 1;
        self.offer(cover.clone(), run);
        self.search_locally(&cover, POLISHING_STEPS_PER_ROW, 0, run);
    }

    /// Searches from the best cover or from a random rounding of the relaxation. Every second round
    /// is wider than the narrowest, every fourth wider still, and so on.
    fn wander(&mut self, run: &mut Run) {
        let start: Vec<u32> = if self.rounds == 1 || run.rng.random() {
            let shares = (0..).zip(&self.prices.point.shares);
            shares
                .filter(|&(_, &share)| share > 0.0 && run.rng.random_bool(share))
                .map(|(column, _)| column)
                .collect()
        } else {
            self.cover.clone()
        };
        let width = (self.rounds - self.dives).trailing_zeros().min(20);
        self.search_locally(&start, STEPS_PER_ROW << (width / 2), width, run);
    }

    /// Row weighting on a core of the best-priced columns, with the multipliers as its first weights.
    fn search_locally(&mut self, start: &[u32], steps_per_row: usize, width: u32, run: &mut Run) {
        if self.is_proven() || run.out_of_time() {
            return;
        }
        let matrix = &self.part.matrix;
        let size = self.cover.len() as f64 * run.rng.random_range(1.0..2.0) * f64::from(2 + width);
        let columns = union(self.contenders_among(self.prices.core(matrix, size as usize, 2, run)), start);
        let core = matrix.with_columns(&columns);
        let start: Vec<u32> =
            start.iter().map(|&column| columns.partition_point(|&other| other < column) as u32).collect();

        let multipliers = &self.prices.point.multipliers;
        let mean = (multipliers.iter().sum::<f64>() / matrix.rows() as f64).max(f64::MIN_POSITIVE);
        let weights: Vec<f64> =
            multipliers.iter().map(|price| (price / mean * MEAN_WEIGHT).round() + 1.0).collect();
        let steps = (steps_per_row * matrix.rows().min(MANY_ROWS)) as u32;
        if let Some(found) = Weighting::new(&core, &weights, &start).search(self.cost, self.bound, steps, run)
        {
            self.offer(found.into_iter().map(|column| columns[column as usize]).collect(), run);
        }
    }
}
