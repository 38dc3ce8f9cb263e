//! The pricing problem: the column of a site with the largest reduced cost.
//!
//! ```text
//! reduced cost = the column's value - the sum of the duals of its rows.
//! ```
//!
//! For each set of open services, this is a multiple-choice multidimensional knapsack problem. Each node
//! chooses at most one subset of the services, and each service is one dimension. It is solved by
//! depth-first branch and bound. The bound splits each node's profit among the services, which gives a sum
//! of one-dimensional knapsacks. Each of those is tabulated by dynamic programming.

use super::{
    branching::Fixings,
    column::{Column, Rows, ServiceSet, Visit, each, subsets},
};
use crate::{
    Run,
    problems::fqmclam::{Fqmclam, objective::fast_max},
};

/// Pricing tries every set of services.
pub(super) const MAX_SERVICES: usize = 6;
/// A table has at most 2^9 cells for each node. Larger capacities and their weights are scaled down to fit.
const TABLE_BITS: u32 = 9;
/// After this many steps, a search that has found an improving column stops.
const MAX_EXACT_STEPS: u64 = 20_000;

type Capacities = [i64; MAX_SERVICES];

/// A node that may visit the site.
struct Item {
    node: usize,
    /// Its visits in `Pricer::alternatives`, the most profitable first.
    alternatives: std::ops::Range<usize>,
    /// The services that a branching decision demands.
    demanded: ServiceSet,
    /// Under self-service, the site's own node must get every open service.
    is_host: bool,
    /// No visit's profit exceeds the sum of its services' shares.
    shares: [f64; MAX_SERVICES],
}

/// A subset of the services that a node may get at the site.
struct Alternative {
    profit: f64,
    visit: Visit,
    load: Capacities,
}

pub(super) struct Pricer<'a> {
    problem: &'a Fqmclam,
    rows: Rows,
    items: Vec<Item>,
    alternatives: Vec<Alternative>,
    /// Gains below this are rounding errors. Ignoring them avoids searching many columns of equal profit.
    tolerance: f64,
    /// For each service, by item and remaining capacity: the most that the items from there on can add.
    tables: Vec<Table>,
    // The search:
    open: ServiceSet,
    visits: Vec<Visit>,
    best_profit: f64,
    found: Option<(ServiceSet, Vec<Visit>)>,
    steps: u64,
    step_limit: u64,
}

struct Table {
    shift: u32,
    width: usize,
    cells: Vec<f64>,
}

impl<'a> Pricer<'a> {
    /// `scale` is about the size of the objective.
    pub fn new(problem: &'a Fqmclam, scale: f64) -> Self {
        let tables = problem.services.iter().map(|service| {
            let capacity = service.knapsack.capacity;
            let shift = (i64::BITS - capacity.leading_zeros()).saturating_sub(TABLE_BITS);
            Table { shift, width: (capacity >> shift) as usize + 1, cells: Vec::new() }
        });
        Self {
            problem,
            rows: Rows::of(problem),
            items: Vec::new(),
            alternatives: Vec::new(),
            tolerance: 1e-13 * scale,
            tables: tables.collect(),
            open: 0,
            visits: Vec::new(),
            best_profit: 0.0,
            found: None,
            steps: 0,
            step_limit: 0,
        }
    }

    /// A column of positive reduced cost if one is found, and an upper bound on the reduced cost of every
    /// column. The bound is exact unless the search stopped early.
    pub fn price(
        &mut self,
        site: usize,
        duals: &[f64],
        fixings: &Fixings,
        budget: f64,
        run: &mut Run,
    ) -> (Option<Column>, f64) {
        let problem = self.problem;
        let services = (0..problem.services.len()).filter(|&k| problem.may_open(k, site));
        let possible = services.fold(0, |set, k| set | 1 << k) & !fixings.servers[site].off;
        if possible == 0 {
            return (None, 0.0);
        }
        self.list_items(site, possible, duals, fixings);
        self.tabulate();

        let mut capacity = [0; MAX_SERVICES];
        capacity
            .iter_mut()
            .zip(&problem.services)
            .for_each(|(capacity, service)| *capacity = service.knapsack.capacity);
        (self.best_profit, self.steps) = (0.0, 0);
        self.step_limit = (4.0 * (budget - run.work())) as u64;
        let mut unexplored: f64 = 0.0;
        for open in subsets(possible).filter(|&open| open != 0 && fixings.servers[site].allows(open)) {
            self.open = open;
            let fixed_cost =
                duals[self.rows.site(site)] + each(open).map(|k| duals[self.rows.servers(k)]).sum::<f64>();
            if self.is_promising(0, &capacity, -fixed_cost) && !self.search(0, &capacity, -fixed_cost, run) {
                unexplored = unexplored.max(self.bound(0, &capacity) - fixed_cost);
            }
        }
        let cells: usize = self.tables.iter().map(|table| table.cells.len()).sum();
        run.spend((self.steps as usize / 4 + cells / 200 + self.alternatives.len() + problem.nodes()) as f64);
        let column = self.found.take().map(|(open, visits)| Column::new(problem, site, open, visits));
        (column, self.best_profit.max(unexplored) + self.tolerance)
    }

    fn list_items(&mut self, site: usize, possible: ServiceSet, duals: &[f64], fixings: &Fixings) {
        let problem = self.problem;
        self.items.clear();
        self.alternatives.clear();
        for (node, fixed) in fixings.visits[site].iter().enumerate() {
            let is_host = problem.self_service && node == site;
            let home_price = self.rows.home(node).map_or(f64::INFINITY, |row| duals[row]);
            let (mut values, mut prices, mut wanted) = ([0.0; MAX_SERVICES], [0.0; MAX_SERVICES], 0);
            for k in each(possible & !fixed.off).filter(|&k| problem.is_useful(k, node, site)) {
                (values[k], prices[k]) = (problem.value(k, node, site), duals[self.rows.cover(node, k)]);
                wanted |=
                    ServiceSet::from(2.0 * values[k] > prices[k] || is_host || fixed.on >> k & 1 == 1) << k;
            }
            let is_forced = is_host || fixed.on != 0;
            if wanted == 0 && !is_forced {
                continue;
            }
            let value = |services: ServiceSet| each(services).map(|k| values[k]).sum::<f64>();
            let profit = |services: ServiceSet| {
                let (value, price) = (value(services), each(services).map(|k| prices[k]).sum::<f64>());
                value - price + (value - home_price).max(0.0)
            };
            let first = self.alternatives.len();
            for services in subsets(wanted).filter(|&services| services != 0 && fixed.allows(services)) {
                let own = profit(services);
                if is_forced || own > 0.0 && each(services).all(|k| own > profit(services & !(1 << k))) {
                    let mut load = Capacities::default();
                    each(services).for_each(|k| load[k] = problem.services[k].knapsack.weights[node]);
                    let visit = Visit { node, services, home: value(services) > home_price };
                    self.alternatives.push(Alternative { profit: own, visit, load });
                }
            }
            let alternatives = &mut self.alternatives[first..];
            if alternatives.is_empty() && !is_forced {
                continue;
            }
            alternatives.sort_by(|a, b| b.profit.total_cmp(&a.profit));

            // Split the dual of the home row among the services in proportion to their values. Then scale
            // the shares down as far as they still bound every alternative's profit.
            let offered = alternatives.iter().fold(0, |all, alternative| all | alternative.visit.services);
            let bonus = (1.0 - home_price / value(offered)).max(0.0);
            let mut shares = [0.0; MAX_SERVICES];
            each(offered).for_each(|k| shares[k] = (values[k] * (1.0 + bonus) - prices[k]).max(0.0));
            let needed = |alternative: &Alternative| {
                alternative.profit / each(alternative.visit.services).map(|k| shares[k]).sum::<f64>()
            };
            let shrink = alternatives.iter().map(needed).fold(0.0, f64::max).min(1.0);
            let (alternatives, shares) = (first..self.alternatives.len(), shares.map(|share| share * shrink));
            self.items.push(Item { node, alternatives, demanded: fixed.on, is_host, shares });
        }
        let priority = |item: &Item| match item.is_host || item.demanded != 0 {
            true => f64::INFINITY,
            false => self.alternatives[item.alternatives.start].profit,
        };
        self.items.sort_by(|a, b| priority(b).total_cmp(&priority(a)));
    }

    fn tabulate(&mut self) {
        for (k, Table { shift, width, cells }) in self.tables.iter_mut().enumerate() {
            cells.clear();
            cells.resize((self.items.len() + 1) * *width, 0.0);
            for (position, item) in self.items.iter().enumerate().rev() {
                let (with, without) = cells[position * *width..][..2 * *width].split_at_mut(*width);
                with.copy_from_slice(without);
                if item.shares[k] > 0.0 {
                    let weight = (self.problem.services[k].knapsack.weights[item.node] >> *shift) as usize;
                    for (cell, rest) in with[weight..].iter_mut().zip(&*without) {
                        *cell = fast_max(rest + item.shares[k], *cell);
                    }
                }
            }
        }
    }

    /// The most that the items from `position` on can add.
    #[inline]
    fn bound(&self, position: usize, capacity: &Capacities) -> f64 {
        let mut most = 0.0;
        for (k, (table, capacity)) in self.tables.iter().zip(capacity).enumerate() {
            if self.open >> k & 1 == 1 {
                most += table.cells[position * table.width + (capacity >> table.shift) as usize];
            }
        }
        most
    }

    #[inline]
    fn is_promising(&self, position: usize, capacity: &Capacities, profit: f64) -> bool {
        profit + self.bound(position, capacity) > self.best_profit + self.tolerance
    }

    /// Tries each item from `first` on as the next to visit. Returns false if it stopped early.
    fn search(&mut self, first: usize, capacity: &Capacities, profit: f64, run: &Run) -> bool {
        for position in first..self.items.len() {
            self.steps += 1;
            let stops_early = self.steps > MAX_EXACT_STEPS && self.best_profit > 1e4 * self.tolerance;
            if stops_early
                || self.steps > self.step_limit
                || self.steps.is_multiple_of(4096) && run.out_of_time()
            {
                self.step_limit = 0;
                return false;
            }
            let item = &self.items[position];
            let demanded = item.demanded | if item.is_host { self.open } else { 0 };
            for alternative in item.alternatives.clone() {
                let Alternative { profit: gain, visit, ref load } = self.alternatives[alternative];
                let rest: Capacities = std::array::from_fn(|k| capacity[k] - load[k]);
                let fits = rest.iter().fold(0, |signs, capacity| signs | capacity) >= 0;
                let is_allowed = (visit.services & !self.open == 0) & (visit.services & demanded == demanded);
                if fits & is_allowed && self.is_promising(position + 1, &rest, profit + gain) {
                    self.visits.push(visit);
                    let complete = self.search(position + 1, &rest, profit + gain, run);
                    self.visits.pop();
                    if !complete {
                        return false;
                    }
                }
            }
            if demanded != 0 || !self.is_promising(position + 1, capacity, profit) {
                return true;
            }
        }
        (self.best_profit, self.found) = (profit, Some((self.open, self.visits.clone())));
        true
    }
}
