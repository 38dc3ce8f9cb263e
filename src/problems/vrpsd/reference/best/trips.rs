//! The tour as separate trips from the depot, improved by removing nearby strings of customers and
//! inserting them again.
//!
//! A trip costs its length plus the risk of running out, so a move is priced without any stage.

use rand::{RngExt, seq::SliceRandom};

use super::cooling::Cooling;
use crate::problems::vrpsd::{
    Vrpsd,
    instance::{DEPOT, stops_of, tour_of},
    objective::Search,
};

/// The charge for looking at one trip or one place in it: four times that of equation 5.
const LOOK: u64 = 4;
/// The share of a failure's cost that an overfull trip pays: its driver can refill early, and the
/// next trip uses what is left.
const RECOURSE: f64 = 0.25;
const LONGEST_STRING: usize = 10;
const MOST_STRINGS: usize = 4;

pub struct Trips<'a> {
    problem: &'a Vrpsd,
    neighbours: &'a [Vec<usize>],
    cargoes: Vec<Cargo>,
    /// Some may be empty; the last always is.
    trips: Vec<Trip>,
    trip_of: Vec<usize>,
    /// The trips that the current move has changed, as they were before it.
    saved: Vec<(usize, Trip)>,
    /// Spare allocations for `saved`.
    spare: Vec<Vec<usize>>,
}

#[derive(Clone)]
struct Trip {
    stops: Vec<usize>,
    cargo: Cargo,
    length: f64,
    risk: f64,
}

/// Totals over some customers.
#[derive(Clone, Copy, Default)]
struct Cargo {
    count: f64,
    mean: f64,
    variance: f64,
    failure: f64,
}

impl Cargo {
    fn with(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            mean: self.mean + other.mean,
            variance: self.variance + other.variance,
            failure: self.failure + other.failure,
        }
    }
}

impl Trip {
    fn empty() -> Self {
        Self { stops: stops_of([]), cargo: Cargo::default(), length: 0.0, risk: 0.0 }
    }

    fn cost(&self) -> f64 {
        self.length + self.risk
    }
}

impl<'a> Trips<'a> {
    /// Inserts every customer, one after another, where it costs least.
    pub fn new(problem: &'a Vrpsd, neighbours: &'a [Vec<usize>], search: &mut Search) -> Self {
        let cargoes = problem.demands.iter().enumerate().map(|(u, demand)| Cargo {
            count: 1.0,
            mean: demand.mean(),
            variance: demand.variance(),
            failure: problem.failure(u),
        });
        let mut trips = Self {
            problem,
            neighbours,
            cargoes: cargoes.collect(),
            trips: vec![Trip::empty()],
            trip_of: vec![0; problem.customers() + 1],
            saved: Vec::new(),
            spare: Vec::new(),
        };
        trips.recreate(&mut (1..=problem.customers()).collect::<Vec<_>>(), search);
        trips.saved.clear();
        trips
    }

    pub fn count(&self) -> usize {
        self.trips.iter().filter(|trip| trip.stops.len() > 2).count()
    }

    pub fn improve(&mut self, cooling: Cooling, search: &mut Search) {
        let per_customer = self.trips.iter().map(Trip::cost).sum::<f64>() / self.problem.customers() as f64;
        let mut cooling = cooling.between(0.2 * per_customer, 15.0);
        let mut removed = Vec::new();
        while let Some(allowance) = cooling.allowance(search) {
            self.ruin(&mut removed, search);
            self.recreate(&mut removed, search);
            let loss: f64 = self.saved.iter().map(|(trip, old)| self.trips[*trip].cost() - old.cost()).sum();
            for (index, mut trip) in self.saved.drain(..) {
                if loss > allowance {
                    tour_of(&trip.stops).iter().for_each(|&u| self.trip_of[u] = index);
                    std::mem::swap(&mut self.trips[index], &mut trip);
                }
                self.spare.push(trip.stops);
            }
        }
    }

    /// The trips as one tour. Each starts where driving on from the last would save most, which a
    /// driver with load to spare can then do.
    pub fn chain(&self) -> Vec<usize> {
        let mut waiting: Vec<&[usize]> = self.trips.iter().map(|trip| tour_of(&trip.stops)).collect();
        waiting.retain(|trip| !trip.is_empty());
        let mut tour: Vec<usize> = Vec::new();
        loop {
            let last = tour.last().copied().unwrap_or(DEPOT);
            let saving = |u| self.problem.via_depot(last, u) - self.problem.distance(last, u);
            let ends = waiting.iter().enumerate().flat_map(|(index, trip)| {
                let forwards = (saving(trip[0]), index, false);
                let backwards = (saving(trip[trip.len() - 1]), index, true);
                [forwards].into_iter().chain(self.problem.is_symmetric().then_some(backwards))
            });
            let Some((_, index, is_reversed)) = ends.max_by(|a, b| a.0.total_cmp(&b.0)) else {
                return stops_of(tour);
            };
            let trip = waiting.swap_remove(index);
            if is_reversed { tour.extend(trip.iter().rev()) } else { tour.extend(trip) }
        }
    }

    /// Removes a string from each of a few trips that pass near a random customer.
    fn ruin(&mut self, removed: &mut Vec<usize>, search: &mut Search) {
        removed.clear();
        let centre = search.rng().random_range(1..=self.problem.customers());
        let strings = search.rng().random_range(1..=MOST_STRINGS);
        for &u in [centre].iter().chain(&self.neighbours[centre]) {
            let index = self.trip_of[u];
            if !self.save(index) {
                continue;
            }
            let stops = &mut self.trips[index].stops;
            let size = stops.len() - 2;
            let length = search.rng().random_range(1..=size.min(LONGEST_STRING));
            let place = stops.iter().position(|&stop| stop == u).expect("a customer is in its trip");
            let start =
                search.rng().random_range(place.max(length) + 1 - length..=place.min(size + 1 - length));
            removed.extend(stops.drain(start..start + length));
            self.measure(index);
            search.charge_ticks(LOOK * size as u64);
            if self.saved.len() == strings {
                break;
            }
        }
    }

    fn recreate(&mut self, customers: &mut [usize], search: &mut Search) {
        customers.shuffle(search.rng());
        let descending: Option<fn(&Cargo) -> f64> = match search.rng().random_range(0..5) {
            0 | 1 => Some(|cargo| cargo.mean),
            2 => Some(|cargo| cargo.failure),
            _ => None,
        };
        if let Some(key) = descending {
            customers.sort_by(|&a, &b| key(&self.cargoes[b]).total_cmp(&key(&self.cargoes[a])));
        }
        for &u in customers.iter() {
            let (index, place) = self.cheapest_place(u, search);
            self.save(index);
            self.trips[index].stops.insert(place, u);
            self.trip_of[u] = index;
            self.measure(index);
            if index + 1 == self.trips.len() {
                self.trips.push(Trip::empty());
            }
        }
    }

    /// A trip with room for `u` on an average day, and the position in it.
    fn cheapest_place(&self, u: usize, search: &mut Search) -> (usize, usize) {
        let (to_u, from_u) = (self.problem.distances_to(u), self.problem.distances_from(u));
        let room = self.problem.capacity as f64 - self.cargoes[u].mean;
        let (mut best, mut least, mut looks) = ((self.trips.len() - 1, 1), f64::INFINITY, self.trips.len());
        for (index, trip) in self.trips.iter().enumerate().filter(|(_, trip)| trip.cargo.mean <= room) {
            let added_risk = self.risk(trip.cargo.with(self.cargoes[u])) - trip.risk;
            for (place, leg) in (1..).zip(trip.stops.windows(2)) {
                let added =
                    added_risk + to_u[leg[0]] + from_u[leg[1]] - self.problem.distance(leg[0], leg[1]);
                if added < least {
                    (best, least) = ((index, place), added);
                }
            }
            looks += trip.stops.len();
        }
        search.charge_ticks(LOOK * looks as u64);
        best
    }

    /// The expected cost of running out. The cubic approximates the normal tail.
    #[inline]
    fn risk(&self, cargo: Cargo) -> f64 {
        const REACH: f64 = 3.2;
        let room = self.problem.capacity as f64 + 0.5 - cargo.mean;
        if room * room >= REACH * REACH * cargo.variance {
            return 0.0;
        }
        let closeness = 1.0 - room / (REACH * cargo.variance.sqrt());
        0.5 * closeness * closeness * closeness * RECOURSE * cargo.failure / cargo.count
    }

    fn measure(&mut self, index: usize) {
        let stops = &self.trips[index].stops;
        let cargo = tour_of(stops).iter().fold(Cargo::default(), |cargo, &u| cargo.with(self.cargoes[u]));
        let length = stops.windows(2).map(|leg| self.problem.distance(leg[0], leg[1])).sum();
        let risk = self.risk(cargo);
        let trip = &mut self.trips[index];
        (trip.cargo, trip.length, trip.risk) = (cargo, length, risk);
    }

    /// Keeps a copy of the trip, unless the current move has one already.
    fn save(&mut self, index: usize) -> bool {
        let is_new = self.saved.iter().all(|(saved, _)| *saved != index);
        if is_new {
            let mut stops = self.spare.pop().unwrap_or_default();
            stops.clone_from(&self.trips[index].stops);
            self.saved.push((index, Trip { stops, ..self.trips[index] }));
        }
        is_new
    }
}
