//! The most profitable column of a site: a knapsack with one dimension for each service.
//!
//! It is solved by depth-first search. The bound splits each node's profit among the services, so
//! that it is a sum of one-dimensional knapsacks, each tabulated by dynamic programming.

use super::{
    branching::Rules,
    column::{Column, Rows, Services, Visit, each, subsets},
};
use crate::{
    Run,
    problems::fqmclam::{Fqmclam, objective::larger},
};

/// Pricing tries every set of services.
pub(super) const MAX_SERVICES: usize = 6;
/// A table has at most 2^9 cells for each node; larger rooms are rounded down to fit.
const TABLE_BITS: u32 = 9;
/// Steps after which a search that has a column settles for it.
const PATIENCE: u64 = 20_000;

type Room = [i64; MAX_SERVICES];

/// A node that may visit the site.
struct Item {
    node: usize,
    /// Its visits in `Pricer::offers`, the most profitable first.
    offers: std::ops::Range<usize>,
    /// The services that a branching decision demands.
    demanded: Services,
    /// Under self-service, the site's own node must get every open service.
    is_host: bool,
    /// No visit's profit exceeds the sum of its services' shares.
    shares: [f64; MAX_SERVICES],
}

struct Offer {
    profit: f64,
    visit: Visit,
    load: Room,
}

pub(super) struct Pricer<'a> {
    problem: &'a Fqmclam,
    rows: Rows,
    items: Vec<Item>,
    offers: Vec<Offer>,
    /// Gains this small are rounding, which would send the search through plateaus of equal columns.
    noise: f64,
    /// For each service: by item and room, the most that the items from there on can add.
    tables: Vec<Table>,
    // The search:
    open: Services,
    visits: Vec<Visit>,
    record: f64,
    found: Option<(Services, Vec<Visit>)>,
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
            let room = service.knapsack.room;
            let shift = (i64::BITS - room.leading_zeros()).saturating_sub(TABLE_BITS);
            Table { shift, width: (room >> shift) as usize + 1, cells: Vec::new() }
        });
        Self {
            problem,
            rows: Rows::of(problem),
            items: Vec::new(),
            offers: Vec::new(),
            noise: 1e-13 * scale,
            tables: tables.collect(),
            open: 0,
            visits: Vec::new(),
            record: 0.0,
            found: None,
            steps: 0,
            step_limit: 0,
        }
    }

    /// A column of positive reduced cost if it finds one, and a bound on every column's reduced
    /// cost, which is exact unless the search settled or the run's work reached `budget`.
    pub fn price(
        &mut self,
        site: usize,
        duals: &[f64],
        rules: &Rules,
        budget: f64,
        run: &mut Run,
    ) -> (Option<Column>, f64) {
        let problem = self.problem;
        let services = (0..problem.services.len()).filter(|&k| problem.may_open(k, site));
        let possible = services.fold(0, |set, k| set | 1 << k) & !rules.servers[site].off;
        if possible == 0 {
            return (None, 0.0);
        }
        self.list_items(site, possible, duals, rules);
        self.tabulate();

        let mut room = [0; MAX_SERVICES];
        room.iter_mut().zip(&problem.services).for_each(|(room, service)| *room = service.knapsack.room);
        (self.record, self.steps) = (0.0, 0);
        self.step_limit = (4.0 * (budget - run.work())) as u64;
        let mut unexplored: f64 = 0.0;
        for open in subsets(possible).filter(|&open| open != 0 && rules.servers[site].allows(open)) {
            self.open = open;
            let rent =
                duals[self.rows.site(site)] + each(open).map(|k| duals[self.rows.servers(k)]).sum::<f64>();
            if self.is_promising(0, &room, -rent) && !self.search(0, &room, -rent, run) {
                unexplored = unexplored.max(self.bound(0, &room) - rent);
            }
        }
        let cells: usize = self.tables.iter().map(|table| table.cells.len()).sum();
        run.spend((self.steps as usize / 4 + cells / 200 + self.offers.len() + problem.nodes()) as f64);
        let column = self.found.take().map(|(open, visits)| Column::new(problem, site, open, visits));
        (column, self.record.max(unexplored) + self.noise)
    }

    fn list_items(&mut self, site: usize, possible: Services, duals: &[f64], rules: &Rules) {
        let problem = self.problem;
        self.items.clear();
        self.offers.clear();
        for (node, fixed) in rules.visits[site].iter().enumerate() {
            let is_host = problem.self_service && node == site;
            let home_price = self.rows.home(node).map_or(f64::INFINITY, |row| duals[row]);
            let (mut values, mut prices, mut wanted) = ([0.0; MAX_SERVICES], [0.0; MAX_SERVICES], 0);
            for k in each(possible & !fixed.off).filter(|&k| problem.is_useful(k, node, site)) {
                (values[k], prices[k]) = (problem.value(k, node, site), duals[self.rows.cover(node, k)]);
                wanted |=
                    Services::from(2.0 * values[k] > prices[k] || is_host || fixed.on >> k & 1 == 1) << k;
            }
            let is_bound = is_host || fixed.on != 0;
            if wanted == 0 && !is_bound {
                continue;
            }
            let value = |services: Services| each(services).map(|k| values[k]).sum::<f64>();
            let profit = |services: Services| {
                let (value, price) = (value(services), each(services).map(|k| prices[k]).sum::<f64>());
                value - price + (value - home_price).max(0.0)
            };
            let first = self.offers.len();
            for services in subsets(wanted).filter(|&services| services != 0 && fixed.allows(services)) {
                let own = profit(services);
                if is_bound || own > 0.0 && each(services).all(|k| own > profit(services & !(1 << k))) {
                    let mut load = Room::default();
                    each(services).for_each(|k| load[k] = problem.services[k].knapsack.weights[node]);
                    let visit = Visit { node, services, home: value(services) > home_price };
                    self.offers.push(Offer { profit: own, visit, load });
                }
            }
            let offers = &mut self.offers[first..];
            if offers.is_empty() && !is_bound {
                continue;
            }
            offers.sort_by(|a, b| b.profit.total_cmp(&a.profit));

            // The price of a home is shared in proportion to value, and then the shares shrink as far as they may.
            let offered = offers.iter().fold(0, |all, offer| all | offer.visit.services);
            let bonus = (1.0 - home_price / value(offered)).max(0.0);
            let mut shares = [0.0; MAX_SERVICES];
            each(offered).for_each(|k| shares[k] = (values[k] * (1.0 + bonus) - prices[k]).max(0.0));
            let needed =
                |offer: &Offer| offer.profit / each(offer.visit.services).map(|k| shares[k]).sum::<f64>();
            let shrink = offers.iter().map(needed).fold(0.0, f64::max).min(1.0);
            let (offers, shares) = (first..self.offers.len(), shares.map(|share| share * shrink));
            self.items.push(Item { node, offers, demanded: fixed.on, is_host, shares });
        }
        let urgency = |item: &Item| match item.is_host || item.demanded != 0 {
            true => f64::INFINITY,
            false => self.offers[item.offers.start].profit,
        };
        self.items.sort_by(|a, b| urgency(b).total_cmp(&urgency(a)));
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
                        *cell = larger(rest + item.shares[k], *cell);
                    }
                }
            }
        }
    }

    /// The most that the items from `position` on can add.
    #[inline]
    fn bound(&self, position: usize, room: &Room) -> f64 {
        let mut most = 0.0;
        for (k, (table, room)) in self.tables.iter().zip(room).enumerate() {
            if self.open >> k & 1 == 1 {
                most += table.cells[position * table.width + (room >> table.shift) as usize];
            }
        }
        most
    }

    #[inline]
    fn is_promising(&self, position: usize, room: &Room, profit: f64) -> bool {
        profit + self.bound(position, room) > self.record + self.noise
    }

    /// Tries each item from `first` on as the next to visit. Returns false if it stopped early.
    fn search(&mut self, first: usize, room: &Room, profit: f64, run: &Run) -> bool {
        for position in first..self.items.len() {
            self.steps += 1;
            let settles = self.steps > PATIENCE && self.record > 1e4 * self.noise;
            if settles || self.steps > self.step_limit || self.steps.is_multiple_of(4096) && run.out_of_time()
            {
                self.step_limit = 0;
                return false;
            }
            let item = &self.items[position];
            let demanded = item.demanded | if item.is_host { self.open } else { 0 };
            for offer in item.offers.clone() {
                let Offer { profit: gain, visit, ref load } = self.offers[offer];
                let rest: Room = std::array::from_fn(|k| room[k] - load[k]);
                let fits = rest.iter().fold(0, |signs, room| signs | room) >= 0;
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
            if demanded != 0 || !self.is_promising(position + 1, room, profit) {
                return true;
            }
        }
        (self.record, self.found) = (profit, Some((self.open, self.visits.clone())));
        true
    }
}
