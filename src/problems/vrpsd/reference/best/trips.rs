//! Ruin and recreate on separate trips from the depot, accepted by simulated annealing. It resembles slack
//! induction by string removals (SISR; Christiaens and Vanden Berghe, recalled).
//!
//! A move removes a few nearby strings of customers and inserts each customer again where it costs least.
//! It needs no stage, because a trip's expected recourse cost is approximated from its total demand, with
//! mean m and standard deviation s:
//!
//! ```text
//! cost = length + RECOURSE_SHARE * Pr(demand > Q) * (mean failure cost of its customers)
//! Pr(demand > Q) is about max(0, 1 - z / 3.2)^3 / 2,    z = (Q + 0.5 - m) / s
//! ```

use rand::{RngExt, seq::SliceRandom};

use super::cooling::Cooling;
use crate::problems::vrpsd::{
    Vrpsd,
    instance::{DEPOT, stops_of, tour_of},
    objective::Search,
};

/// The charge for one candidate trip or position: four times that of equation 5.
const TICKS_PER_CANDIDATE: u64 = 4;
/// The share of a failure's cost that a trip is charged. It is below 1 because the vehicle can refill
/// early, and the next trip uses the load that is left.
const RECOURSE_SHARE: f64 = 0.25;
const MAX_STRING_LENGTH: usize = 10;
const MAX_STRINGS: usize = 4;

pub struct Trips<'a> {
    problem: &'a Vrpsd,
    neighbours: &'a [Vec<usize>],
    customer_totals: Vec<Totals>,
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
    totals: Totals,
    length: f64,
    recourse: f64,
}

/// Totals over some customers.
#[derive(Clone, Copy, Default)]
struct Totals {
    count: f64,
    mean: f64,
    variance: f64,
    failure: f64,
}

impl Totals {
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
        Self { stops: stops_of([]), totals: Totals::default(), length: 0.0, recourse: 0.0 }
    }

    fn cost(&self) -> f64 {
        self.length + self.recourse
    }
}

impl<'a> Trips<'a> {
    /// Inserts every customer, one after another, where it costs least.
    pub fn new(problem: &'a Vrpsd, neighbours: &'a [Vec<usize>], search: &mut Search) -> Self {
        let customer_totals = problem.demands.iter().enumerate().map(|(u, demand)| Totals {
            count: 1.0,
            mean: demand.mean(),
            variance: demand.variance(),
            failure: problem.failure(u),
        });
        let mut trips = Self {
            problem,
            neighbours,
            customer_totals: customer_totals.collect(),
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
        let mut cooling = cooling.with_temperatures(0.2 * per_customer, 15.0);
        let mut removed = Vec::new();
        while let Some(max_delta) = cooling.max_delta(search) {
            self.ruin(&mut removed, search);
            self.recreate(&mut removed, search);
            let delta: f64 = self.saved.iter().map(|(trip, old)| self.trips[*trip].cost() - old.cost()).sum();
            for (index, mut trip) in self.saved.drain(..) {
                if delta > max_delta {
                    tour_of(&trip.stops).iter().for_each(|&u| self.trip_of[u] = index);
                    std::mem::swap(&mut self.trips[index], &mut trip);
                }
                self.spare.push(trip.stops);
            }
        }
    }

    /// Joins the trips into one tour. The next trip is the one with the greatest saving d(v,0) + d(0,u) -
    /// d(v,u), which a vehicle with enough load gains by skipping the depot.
    pub fn chain(&self) -> Vec<usize> {
        let mut remaining: Vec<&[usize]> = self.trips.iter().map(|trip| tour_of(&trip.stops)).collect();
        remaining.retain(|trip| !trip.is_empty());
        let mut tour: Vec<usize> = Vec::new();
        loop {
            let last = tour.last().copied().unwrap_or(DEPOT);
            let saving = |u| self.problem.via_depot(last, u) - self.problem.distance(last, u);
            let ends = remaining.iter().enumerate().flat_map(|(index, trip)| {
                let forwards = (saving(trip[0]), index, false);
                let backwards = (saving(trip[trip.len() - 1]), index, true);
                [forwards].into_iter().chain(self.problem.is_symmetric().then_some(backwards))
            });
            let Some((_, index, is_reversed)) = ends.max_by(|a, b| a.0.total_cmp(&b.0)) else {
                return stops_of(tour);
            };
            let trip = remaining.swap_remove(index);
            if is_reversed { tour.extend(trip.iter().rev()) } else { tour.extend(trip) }
        }
    }

    /// Removes a string from each of a few trips that pass near a random customer.
    fn ruin(&mut self, removed: &mut Vec<usize>, search: &mut Search) {
        removed.clear();
        let centre = search.rng().random_range(1..=self.problem.customers());
        let strings = search.rng().random_range(1..=MAX_STRINGS);
        for &u in [centre].iter().chain(&self.neighbours[centre]) {
            let index = self.trip_of[u];
            if !self.save(index) {
                continue;
            }
            let stops = &mut self.trips[index].stops;
            let size = stops.len() - 2;
            let length = search.rng().random_range(1..=size.min(MAX_STRING_LENGTH));
            let place = stops.iter().position(|&stop| stop == u).expect("a customer is in its trip");
            let start =
                search.rng().random_range(place.max(length) + 1 - length..=place.min(size + 1 - length));
            removed.extend(stops.drain(start..start + length));
            self.update_cost(index);
            search.charge_ticks(TICKS_PER_CANDIDATE * size as u64);
            if self.saved.len() == strings {
                break;
            }
        }
    }

    fn recreate(&mut self, customers: &mut [usize], search: &mut Search) {
        customers.shuffle(search.rng());
        let descending: Option<fn(&Totals) -> f64> = match search.rng().random_range(0..5) {
            0 | 1 => Some(|totals| totals.mean),
            2 => Some(|totals| totals.failure),
            _ => None,
        };
        if let Some(key) = descending {
            customers
                .sort_by(|&a, &b| key(&self.customer_totals[b]).total_cmp(&key(&self.customer_totals[a])));
        }
        for &u in customers.iter() {
            let (index, place) = self.cheapest_place(u, search);
            self.save(index);
            self.trips[index].stops.insert(place, u);
            self.trip_of[u] = index;
            self.update_cost(index);
            if index + 1 == self.trips.len() {
                self.trips.push(Trip::empty());
            }
        }
    }

    /// The cheapest trip and position for `u`, among the trips whose mean demand then stays within the
    /// capacity.
    fn cheapest_place(&self, u: usize, search: &mut Search) -> (usize, usize) {
        let (to_u, from_u) = (self.problem.distances_to(u), self.problem.distances_from(u));
        let room = self.problem.capacity as f64 - self.customer_totals[u].mean;
        let (mut best, mut least, mut candidates) =
            ((self.trips.len() - 1, 1), f64::INFINITY, self.trips.len());
        for (index, trip) in self.trips.iter().enumerate().filter(|(_, trip)| trip.totals.mean <= room) {
            let added_recourse = self.recourse(trip.totals.with(self.customer_totals[u])) - trip.recourse;
            for (place, leg) in (1..).zip(trip.stops.windows(2)) {
                let added =
                    added_recourse + to_u[leg[0]] + from_u[leg[1]] - self.problem.distance(leg[0], leg[1]);
                if added < least {
                    (best, least) = ((index, place), added);
                }
            }
            candidates += trip.stops.len();
        }
        search.charge_ticks(TICKS_PER_CANDIDATE * candidates as u64);
        best
    }

    /// The expected recourse cost of a trip. The cubic approximates the tail of the normal distribution.
    #[inline]
    fn recourse(&self, totals: Totals) -> f64 {
        const MAX_DEVIATIONS: f64 = 3.2;
        let room = self.problem.capacity as f64 + 0.5 - totals.mean;
        if room * room >= MAX_DEVIATIONS * MAX_DEVIATIONS * totals.variance {
            return 0.0;
        }
        let closeness = 1.0 - room / (MAX_DEVIATIONS * totals.variance.sqrt());
        0.5 * closeness * closeness * closeness * RECOURSE_SHARE * totals.failure / totals.count
    }

    fn update_cost(&mut self, index: usize) {
        let stops = &self.trips[index].stops;
        let totals =
            tour_of(stops).iter().fold(Totals::default(), |totals, &u| totals.with(self.customer_totals[u]));
        let length = stops.windows(2).map(|leg| self.problem.distance(leg[0], leg[1])).sum();
        let recourse = self.recourse(totals);
        let trip = &mut self.trips[index];
        (trip.totals, trip.length, trip.recourse) = (totals, length, recourse);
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
