//! An instance: nodes, services, and how well each site covers each node.

pub(super) mod describe;
pub(super) mod queue;
mod settings;

use queue::{FuzzyQueue, Knapsack};
pub use settings::{QueueBound, Rule, Settings};

use crate::{
    Error, Id, Ids, Known, Provenance, Result,
    formats::{places::Places, tsplib::Metric},
};

pub(super) const MAX_SERVICES: usize = 16;
/// Nodes² × services: 10,000 nodes with one service, or 5,000 with four.
const MAX_MEMBERSHIPS: usize = 100_000_000;

/// An instance of the fuzzy or the crisp model. Nodes and services are counted from 0, and every
/// node is a candidate site.
#[derive(Debug, Clone)]
pub struct Fqmclam {
    pub(super) ids: Ids,
    pub(super) population: Vec<f64>,
    pub(super) places: Option<Places>,
    pub(super) services: Vec<Service>,
    /// The crisp model has no co-location term, and forbids an assignment that does not cover.
    pub(super) crisp: bool,
    pub(super) self_service: bool,
    pub(super) provenance: Provenance,
    pub(super) known: Option<Known>,
}

/// One type of demand and its servers.
#[derive(Debug, Clone)]
pub struct Service {
    pub(super) definition: ServiceData,
    pub(super) knapsack: Knapsack,
    /// The membership matrix in row-major order: a row for each node, a column for each site.
    membership: Vec<f64>,
}

pub(super) type Point = (f64, f64);

/// The input data of a service.
#[derive(Debug, Clone)]
pub(super) struct ServiceData {
    pub id: Id,
    pub servers: usize,
    pub rates: Vec<f64>,
    pub capacity: f64,
    /// `None` in the crisp model.
    pub queue: Option<FuzzyQueue>,
    /// Coverage is full up to the distance `s`, and falls to nothing at `u`.
    pub s: f64,
    pub u: f64,
}

/// The input data of an instance, before the memberships are computed.
pub(super) struct InstanceData {
    pub ids: Ids,
    pub population: Vec<f64>,
    pub places: Option<Places>,
    /// From each node to each site, row by row; if `None`, the distances between the places.
    pub distances: Option<Vec<f64>>,
    pub services: Vec<ServiceData>,
}

impl Fqmclam {
    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.population.len()
    }

    /// Each node's population.
    pub fn population(&self) -> &[f64] {
        &self.population
    }

    /// The services, in the order of a [`Plan`](super::Plan).
    pub fn services(&self) -> &[Service] {
        &self.services
    }

    /// Whether a server must serve its own node.
    pub fn self_service(&self) -> bool {
        self.self_service
    }

    /// Whether this is the crisp model, which has no co-location term and allows no assignment of
    /// membership 0.
    pub fn is_crisp(&self) -> bool {
        self.crisp
    }

    /// The people that `service` covers by assigning `node` to `site`.
    #[inline]
    pub(super) fn value(&self, service: usize, node: usize, site: usize) -> f64 {
        self.population[node] * self.services[service].membership(node, site)
    }

    /// The weight of the co-location term in the objective.
    #[inline]
    pub(super) fn colocation_weight(&self) -> f64 {
        if self.crisp { 0.0 } else { 1.0 }
    }

    /// Whether an assignment needs to be considered: it fits and covers someone, or self-service requires
    /// it.
    pub(super) fn is_useful(&self, service: usize, node: usize, site: usize) -> bool {
        self.services[service].knapsack.fits(node)
            && (self.value(service, node, site) > 0.0 || self.self_service && node == site)
    }

    /// Whether a server may stand at `site`: under self-service it must hold that node's demand.
    pub(super) fn may_open(&self, service: usize, site: usize) -> bool {
        !self.self_service || self.services[service].knapsack.fits(site)
    }

    /// Refuses an instance that has no plan in which every server serves its own node.
    pub(super) fn check_self_service(&self) -> Result<()> {
        for service in &self.services {
            let sites = (0..self.nodes()).filter(|&node| service.knapsack.fits(node)).count();
            if sites < service.servers() {
                return Err(Error::input(format!(
                    "service {} has {} servers that must serve their own nodes, but only {sites} nodes \
                     have a rate within the capacity of {}",
                    service.definition.id,
                    service.servers(),
                    service.capacity()
                )));
            }
        }
        Ok(())
    }
}

impl Service {
    /// The number of servers to open, each at a different site.
    pub fn servers(&self) -> usize {
        self.definition.servers
    }

    /// Each node's arrival rate.
    pub fn rates(&self) -> &[f64] {
        &self.definition.rates
    }

    /// The greatest sum of rates that one server may be given.
    pub fn capacity(&self) -> f64 {
        self.definition.capacity
    }

    /// The degree, from 0 to 1, to which a server at `site` covers `node`.
    #[inline]
    pub fn membership(&self, node: usize, site: usize) -> f64 {
        self.membership[node * self.definition.rates.len() + site]
    }

    /// The membership of `node` at every site.
    #[inline]
    pub(super) fn memberships(&self, node: usize) -> &[f64] {
        let nodes = self.definition.rates.len();
        &self.membership[node * nodes..][..nodes]
    }
}

impl ServiceData {
    /// 1 up to the distance `s`, then (u - distance) / (u - s), and 0 from `u` on.
    fn membership(&self, distance: f64) -> f64 {
        // A distance that is exactly `s` in decimals may be slightly larger in floating point.
        if distance <= self.s * (1.0 + 1e-9) {
            1.0
        } else if distance < self.u {
            (self.u - distance) / (self.u - self.s)
        } else {
            0.0
        }
    }
}

impl InstanceData {
    /// Refuses a size that is out of range, before anything that large is allocated.
    pub fn check_size(nodes: usize, services: usize) -> Result<()> {
        if nodes == 0 || services == 0 {
            return Err(Error::input(format!(
                "there are no {}",
                if nodes == 0 { "nodes" } else { "services" }
            )));
        }
        if services > MAX_SERVICES {
            return Err(Error::input(format!(
                "{services} services are more than the limit of {MAX_SERVICES}"
            )));
        }
        let most = (MAX_MEMBERSHIPS / services).isqrt();
        if nodes > most {
            return Err(Error::input(format!(
                "{nodes} nodes are more than the limit, which is {most} for this number of services"
            )));
        }
        Ok(())
    }

    pub fn build(self, settings: &Settings) -> Result<Fqmclam> {
        let nodes = self.population.len();
        let direct = self.places.as_ref().map(|places| places.distances(Metric::Exact));
        let distance = |node: usize, site: usize| match (&self.distances, &direct) {
            (Some(matrix), _) => matrix[node * nodes + site],
            (None, Some(direct)) => direct.between(node, site),
            (None, None) => unreachable!("every reader gives coordinates or distances"),
        };
        let service = |definition: ServiceData| {
            let mut membership = Vec::with_capacity(nodes * nodes);
            for node in 0..nodes {
                membership.extend((0..nodes).map(|site| definition.membership(distance(node, site))));
            }
            Service {
                knapsack: Knapsack::new(&definition.rates, definition.capacity),
                membership,
                definition,
            }
        };
        let problem = Fqmclam {
            crisp: self.services[0].queue.is_none(),
            services: self.services.into_iter().map(service).collect(),
            ids: self.ids,
            population: self.population,
            places: self.places,
            self_service: settings.self_service,
            provenance: Provenance::original(),
            known: None,
        };
        if problem.self_service {
            problem.check_self_service()?;
        }
        Ok(problem)
    }
}
