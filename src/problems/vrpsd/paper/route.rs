//! A tour with the table of every position, so that a change costs only the stages before it.

use crate::problems::vrpsd::{
    Vrpsd,
    instance::DEPOT,
    objective::{Arrival, Recursion},
};

pub struct Route<'a> {
    pub recursion: Recursion<'a>,
    pub stops: Vec<usize>,
    /// By position; that of the first depot is unused.
    pub tables: Vec<Arrival>,
    pub cost: f64,
    trial: Vec<Arrival>,
}

impl<'a> Route<'a> {
    /// A route that holds no tour yet.
    pub fn new(problem: &'a Vrpsd) -> Self {
        let recursion = Recursion::new(problem);
        let tables = vec![recursion.terminal_table(); problem.customers() + 2];
        Self {
            stops: vec![DEPOT; tables.len()],
            trial: tables.clone(),
            tables,
            recursion,
            cost: f64::INFINITY,
        }
    }

    /// Makes `stops` the tour, and returns its cost.
    pub fn set_tour(&mut self, stops: &[usize]) -> f64 {
        self.set_tour_if_below(stops, f64::INFINITY);
        self.cost
    }

    /// Makes `stops` the tour only if its cost is below `cutoff`.
    pub fn set_tour_if_below(&mut self, stops: &[usize], cutoff: f64) -> bool {
        let differs = |position: &usize| stops[*position] != self.stops[*position];
        let (Some(first), Some(last)) = ((0..stops.len()).find(differs), (0..stops.len()).rfind(differs))
        else {
            return self.cost < cutoff;
        };
        let max_increase = cutoff - self.cost + self.recursion.problem.tolerance;
        for position in (1..=last).rev() {
            let (before, after) = self.trial.split_at_mut(position + 1);
            let next = if position == last { &self.tables[last + 1] } else { &after[0] };
            let table = &mut before[position];
            self.recursion.stage(stops[position], stops[position + 1], next, table);
            // The tours agree up to this position, so the cost rises by at least the least rise in this
            // table.
            let is_shared = position < first && cutoff.is_finite();
            if is_shared && self.recursion.difference_range(table, &self.tables[position]).0 > max_increase {
                return false;
            }
        }
        let cost = self.recursion.cost_from(stops[1], &self.trial[1]);
        if cost < cutoff {
            self.tables[1..=last].swap_with_slice(&mut self.trial[1..=last]);
            self.stops.copy_from_slice(stops);
            self.cost = cost;
        }
        cost < cutoff
    }
}
