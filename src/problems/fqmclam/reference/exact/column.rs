//! The master problem of branch and price: a Dantzig-Wolfe decomposition by site.
//!
//! A column c states which services a site opens and which nodes each of them serves, within capacity.
//!
//! ```text
//! maximise    sum of value_c z_c
//! subject to  sum of z_c <= 1     over the columns that give node i service k   (cover)
//!             sum of z_c <= 1     over the columns that are node i's home       (home)
//!             sum of z_c <= 1     over the columns of site j                    (site)
//!             sum of z_c <= p_k   over the columns that open service k          (servers)
//! ```
//!
//! A node's home is the one site that counts in its co-location term, so its coverage there counts twice in
//! value_c. Under self-service, the last constraints are equations.

use crate::problems::fqmclam::{Fqmclam, Plan, Server, objective};

/// A set of services, one bit each.
pub(super) type ServiceSet = u32;

pub(super) fn each(services: ServiceSet) -> impl Iterator<Item = usize> + Clone {
    let rests = std::iter::successors(Some(services), |&rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// Every subset of `services`, from the whole down to the empty one.
pub(super) fn subsets(services: ServiceSet) -> impl Iterator<Item = ServiceSet> {
    std::iter::successors(Some(services), move |&subset| Some(subset.checked_sub(1)? & services))
}

/// The row index of each constraint. All nonzero coefficients are 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rows {
    nodes: usize,
    services: usize,
    homes: usize,
}

impl Rows {
    pub fn of(problem: &Fqmclam) -> Self {
        let nodes = problem.nodes();
        Self { nodes, services: problem.services.len(), homes: if problem.crisp { 0 } else { nodes } }
    }

    /// A node gets a service at most once.
    pub fn cover(self, node: usize, service: usize) -> usize {
        node * self.services + service
    }

    /// At most one site, its home, counts towards a node's co-location.
    pub fn home(self, node: usize) -> Option<usize> {
        (node < self.homes).then_some(self.nodes * self.services + node)
    }

    /// A site has at most one column.
    pub fn site(self, site: usize) -> usize {
        self.nodes * self.services + self.homes + site
    }

    /// A service has its number of servers.
    pub fn servers(self, service: usize) -> usize {
        self.site(self.nodes) + service
    }

    pub fn count(self) -> usize {
        self.servers(self.services)
    }
}

/// What a node gets at a site.
#[derive(Debug, Clone, Copy)]
pub(super) struct Visit {
    pub node: usize,
    pub services: ServiceSet,
    pub home: bool,
}

/// The open services and the assigned nodes of one site.
#[derive(Debug)]
pub(super) struct Column {
    pub site: usize,
    pub open: ServiceSet,
    pub visits: Vec<Visit>,
    pub value: f64,
    pub rows: Vec<u32>,
}

impl Column {
    pub fn new(problem: &Fqmclam, site: usize, open: ServiceSet, visits: Vec<Visit>) -> Self {
        let layout = Rows::of(problem);
        let mut rows: Vec<usize> = each(open).map(|k| layout.servers(k)).chain([layout.site(site)]).collect();
        let mut value = 0.0;
        for &Visit { node, services, home } in &visits {
            let home = layout.home(node).filter(|_| home);
            let covered: f64 = each(services).map(|k| problem.value(k, node, site)).sum();
            value += if home.is_some() { 2.0 * covered } else { covered };
            rows.extend(each(services).map(|k| layout.cover(node, k)).chain(home));
        }
        Self { site, open, visits, value, rows: rows.into_iter().map(|row| row as u32).collect() }
    }

    /// The columns that make up `plan`, each node at home at the first of its sites.
    pub fn all_of(problem: &Fqmclam, plan: &Plan) -> Vec<Self> {
        let mut has_home = vec![false; problem.nodes()];
        let column = |site: usize| {
            let (mut open, mut gets) = (0, vec![0; problem.nodes()]);
            for (k, servers) in plan.services.iter().enumerate() {
                for server in servers.iter().filter(|server| server.site == site) {
                    open |= 1 << k;
                    server.nodes.iter().for_each(|&node| gets[node] |= 1 << k);
                }
            }
            let visits = (0..problem.nodes()).filter(|&node| gets[node] != 0).map(|node| Visit {
                node,
                services: gets[node],
                home: !std::mem::replace(&mut has_home[node], true),
            });
            (open != 0).then(|| Self::new(problem, site, open, visits.collect()))
        };
        (0..problem.nodes()).filter_map(column).collect()
    }
}

/// A rounding heuristic: builds a feasible plan from `columns` in order, and skips what does not fit.
pub(super) fn round<'a>(problem: &Fqmclam, columns: impl Iterator<Item = &'a Column> + Clone) -> Plan {
    let nodes = problem.nodes();
    let servers = |k: usize| {
        let service = &problem.services[k];
        let serving = columns.clone().filter(|column| column.open >> k & 1 == 1);
        let (mut is_open, mut open) = (vec![false; nodes], 0);
        let spare_sites = (0..nodes).filter(|&site| problem.may_open(k, site));
        for site in serving.clone().map(|column| column.site).chain(spare_sites) {
            if open < service.servers() && !std::mem::replace(&mut is_open[site], true) {
                open += 1;
            }
        }
        let own = (0..nodes).filter(|&site| problem.self_service && is_open[site]).map(|site| (site, site));
        let links = serving.flat_map(|column| {
            let visits = column.visits.iter().filter(|visit| visit.services >> k & 1 == 1);
            visits.map(|visit| (visit.node, column.site))
        });
        let (mut site_of, mut loads) = (vec![None; nodes], vec![0; nodes]);
        for (node, site) in own.chain(links) {
            let load = loads[site] + service.knapsack.weights[node];
            if is_open[site] && site_of[node].is_none() && load <= service.knapsack.capacity {
                (site_of[node], loads[site]) = (Some(site), load);
            }
        }
        Server::gather((0..nodes).filter(|&site| is_open[site]), site_of)
    };
    let plan = Plan::new((0..problem.services.len()).map(servers).collect());
    debug_assert!(objective::evaluate(problem, &plan).is_feasible());
    plan
}
