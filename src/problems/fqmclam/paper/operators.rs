//! The chromosome and its operators: random construction, crossover, mutation and repair.

use rand::RngExt;

use super::{Contested, Genetic, Overloaded, RandomRows, Repair};
use crate::{
    Rng,
    problems::fqmclam::{
        Fqmclam, Plan, Server,
        instance::MAX_SERVICES,
        objective::{fast_max, value_or_zero},
    },
};

/// The site that serves a node. A node hosts a server exactly when it is its own gene.
pub(super) type Gene = u16;
pub(super) const UNSERVED: Gene = Gene::MAX;

/// A row of genes for each service.
#[derive(Debug, Clone)]
pub(super) struct Chromosome {
    pub genes: Vec<Gene>,
    pub fitness: f64,
}

impl Chromosome {
    pub fn blank(problem: &Fqmclam) -> Self {
        Self { genes: vec![UNSERVED; problem.services.len() * problem.nodes()], fitness: f64::NEG_INFINITY }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.genes.copy_from_slice(&other.genes);
        self.fitness = other.fitness;
    }

    pub fn evaluate(&mut self, problem: &Fqmclam) {
        // A constant number of services lets the compiler unroll the loops over them.
        self.fitness = match problem.services.len() {
            2 => self.total(problem, 2),
            3 => self.total(problem, 3),
            services => self.total(problem, services),
        };
    }

    #[inline(always)]
    fn total(&self, problem: &Fqmclam, services: usize) -> f64 {
        let nodes = problem.nodes();
        let (mut sites, mut degrees) = ([UNSERVED; MAX_SERVICES], [0.0; MAX_SERVICES]);
        let mut total = 0.0;
        for (node, people) in problem.population.iter().enumerate() {
            let (mut covered, mut best_site_total) = (0.0, 0.0);
            for (k, service) in problem.services[..services].iter().enumerate() {
                let site = self.genes[k * nodes + node];
                let degree = service.membership(node, usize::from(site).min(nodes - 1));
                (sites[k], degrees[k]) = (site, value_or_zero(site != UNSERVED, degree));
                let site_total = (0..k).fold(degrees[k], |site_total, other| {
                    site_total + value_or_zero(sites[other] == site, degrees[other])
                });
                covered += degrees[k];
                best_site_total = fast_max(best_site_total, site_total);
            }
            total += people * (covered + problem.colocation_weight() * best_site_total);
        }
        total
    }

    /// The crisp model forbids the assignments that cover nobody, so there they are left out.
    pub fn to_plan(&self, problem: &Fqmclam) -> Plan {
        let services = self.genes.chunks(problem.nodes()).zip(&problem.services).map(|(row, service)| {
            let site_of = row.iter().enumerate().map(|(node, &gene)| {
                let site = (gene != UNSERVED).then_some(usize::from(gene));
                site.filter(|&site| !problem.crisp || service.membership(node, site) > 0.0)
            });
            Server::gather(sites_of(row).map(usize::from), site_of)
        });
        Plan::new(services.collect())
    }
}

/// The nodes that host a server in `row`.
pub(super) fn sites_of(row: &[Gene]) -> impl Iterator<Item = Gene> {
    (0..).zip(row).filter(|&(node, &gene)| node == gene).map(|(node, _)| node)
}

pub(super) struct Operators<'a> {
    pub problem: &'a Fqmclam,
    pub parameters: &'a Genetic,
    /// For each service, the nodes whose own demand a server can hold.
    candidates: Vec<Vec<Gene>>,
    /// For each service, the nodes in the order in which repair drops them.
    drop_order: Vec<Vec<usize>>,
    /// By site, with one more entry for the unserved.
    loads: Vec<i64>,
    /// Likewise, the order in which a child drew its sites; `UNSERVED` for any other.
    ranks: Vec<Gene>,
    sites: Vec<Gene>,
    pending: Vec<usize>,
}

impl<'a> Operators<'a> {
    pub fn new(problem: &'a Fqmclam, parameters: &'a Genetic) -> Self {
        let nodes = problem.nodes();
        let services = problem.services.iter();
        let drop_order = services.clone().map(|service| {
            let mut order: Vec<usize> = (0..nodes).collect();
            let rate_per_person =
                |node: usize| rate_per_person(service.rates()[node], problem.population[node]);
            order.sort_by(|&a, &b| match parameters.repair {
                Repair::Smallest => rate_per_person(a).total_cmp(&rate_per_person(b)),
                Repair::Largest | Repair::Weighted => rate_per_person(b).total_cmp(&rate_per_person(a)),
            });
            order
        });
        let candidates =
            services.map(|service| (0..nodes as Gene).filter(|&j| service.knapsack.fits(j.into())).collect());
        Self {
            problem,
            parameters,
            candidates: candidates.collect(),
            drop_order: drop_order.collect(),
            loads: vec![0; nodes + 1],
            ranks: vec![UNSERVED; nodes + 1],
            sites: Vec::new(),
            pending: vec![0; nodes],
        }
    }

    pub fn randomise(&mut self, chromosome: &mut Chromosome, rng: &mut Rng) {
        for (service, row) in chromosome.genes.chunks_mut(self.problem.nodes()).enumerate() {
            self.random_row(service, row, rng);
        }
    }

    /// Crosses and mutates each row of `parents` into one or two `children`.
    pub fn reproduce(&mut self, parents: [&Chromosome; 2], children: &mut [Chromosome], rng: &mut Rng) {
        let nodes = self.problem.nodes();
        for service in 0..self.problem.services.len() {
            let span = service * nodes..(service + 1) * nodes;
            let rows = parents.map(|parent| &parent.genes[span.clone()]);
            let crosses = rng.random::<f64>() < self.parameters.crossover_rate;
            let mut sites = std::mem::take(&mut self.sites);
            if crosses {
                split_sites(rows, self.problem.services[service].servers(), &mut sites, rng);
            }
            for (which, child) in children.iter_mut().enumerate() {
                let row = &mut child.genes[span.clone()];
                if rng.random::<f64>() < self.parameters.mutation_rate {
                    self.random_row(service, row, rng);
                } else if crosses {
                    let servers = sites.len() / 2;
                    self.inherit(service, rows, &sites[which * servers..][..servers], row);
                    if self.repair(service, row) && self.parameters.children == Overloaded::Discard {
                        row.copy_from_slice(rows[which]);
                    }
                } else {
                    row.copy_from_slice(rows[which]);
                }
            }
            self.sites = sites;
        }
    }

    /// Draws the sites, and gives every other node to one of them.
    fn random_row(&mut self, service: usize, row: &mut [Gene], rng: &mut Rng) {
        let this_service = &self.problem.services[service];
        let sites = partial_shuffle(&mut self.candidates[service], this_service.servers(), rng);
        for (node, gene) in row.iter_mut().enumerate() {
            *gene = match self.parameters.random_rows {
                RandomRows::AnySite => sites[below(sites.len(), rng)],
                RandomRows::InReach => {
                    let mut near = sites
                        .iter()
                        .copied()
                        .filter(|&site| this_service.membership(node, site.into()) > 0.0);
                    let choice = below(near.clone().count().max(1), rng);
                    near.nth(choice).unwrap_or(UNSERVED)
                }
            };
        }
        sites.iter().for_each(|&site| row[usize::from(site)] = site);
        self.repair(service, row);
    }

    /// Builds a child's row: each of `sites`, in order, takes the free nodes that it serves in
    /// either parent, and each node left goes to the site that covers it best.
    pub fn inherit(&mut self, service: usize, parents: [&[Gene]; 2], sites: &[Gene], row: &mut [Gene]) {
        let (this_service, nodes) = (&self.problem.services[service], row.len());
        (0..).zip(sites).for_each(|(rank, &site)| self.ranks[usize::from(site)] = rank);
        let rank = |site: Gene| self.ranks[usize::from(site).min(nodes)];
        let by_nearness = self.parameters.contested == Contested::Nearest;
        let mut left = 0;
        for (node, ((gene, &a), &b)) in row.iter_mut().zip(parents[0]).zip(parents[1]).enumerate() {
            *gene = if rank(a) <= rank(b) { a } else { b };
            if by_nearness && rank(a).max(rank(b)) != UNSERVED {
                *gene = best_site(this_service.memberships(node), &[a, b]);
            }
            self.pending[left] = node;
            left += usize::from(rank(a).min(rank(b)) == UNSERVED);
        }
        for &node in &self.pending[..left] {
            row[node] = best_site(this_service.memberships(node), sites);
        }
        for &site in sites {
            (row[usize::from(site)], self.ranks[usize::from(site)]) = (site, UNSERVED);
        }
    }

    /// Drops nodes, never a site's own, until no server is overloaded. Returns whether one was.
    pub fn repair(&mut self, service: usize, row: &mut [Gene]) -> bool {
        let (this_service, nodes) = (&self.problem.services[service], row.len());
        let (weights, capacity) = (&this_service.knapsack.weights, this_service.knapsack.capacity);
        if !self.parameters.zero_links {
            for (node, gene) in row.iter_mut().enumerate() {
                if *gene != UNSERVED && this_service.membership(node, usize::from(*gene)) == 0.0 {
                    *gene = UNSERVED;
                }
            }
        }
        self.loads.fill(0);
        for (&gene, weight) in row.iter().zip(weights) {
            self.loads[usize::from(gene).min(nodes)] += weight;
        }
        self.loads[nodes] = 0;
        let mut order = &self.drop_order[service];
        if self.parameters.repair == Repair::Weighted {
            let rate_per_person = |node: usize| match row[node] {
                UNSERVED => 0.0,
                site => rate_per_person(
                    this_service.rates()[node],
                    self.problem.value(service, node, site.into()),
                ),
            };
            self.pending.copy_from_slice(order);
            self.pending.sort_by(|&a, &b| rate_per_person(b).total_cmp(&rate_per_person(a)));
            order = &self.pending;
        }
        let mut dropped = false;
        for &node in order {
            let site = usize::from(row[node]).min(nodes);
            let drops = (self.loads[site] > capacity) & (site != node);
            self.loads[site] -= weights[node] * i64::from(drops);
            row[node] |= UNSERVED * Gene::from(drops);
            dropped |= drops;
        }
        dropped
    }
}

/// The rate that a node adds for each person covered.
fn rate_per_person(rate: f64, people: f64) -> f64 {
    if people > 0.0 { rate / people } else { f64::INFINITY }
}

/// The site of highest membership and, among those, of lowest number.
fn best_site(memberships: &[f64], sites: &[Gene]) -> Gene {
    // The bits of non-negative floats sort in the same order as their values. The lowest 16 bits hold only
    // rounding noise, so they are replaced by the site number.
    let key = |&site: &Gene| memberships[usize::from(site)].to_bits() & !0xffff | u64::from(!site);
    !(sites.iter().map(key).fold(0, u64::max) as Gene)
}

/// Writes the first child's sites and then the second child's to `child_sites`. The parents' sites are
/// shuffled and the first child takes the first ones. The second takes the rest, plus random sites of the
/// first child until it has enough.
pub(super) fn split_sites(parents: [&[Gene]; 2], servers: usize, child_sites: &mut Vec<Gene>, rng: &mut Rng) {
    child_sites.resize(2 * servers + 1, UNSERVED);
    let mut count = 0;
    for ((node, &a), &b) in (0..).zip(parents[0]).zip(parents[1]) {
        child_sites[count] = node;
        count += usize::from((a == node) | (b == node));
    }
    child_sites.truncate(count);
    partial_shuffle(child_sites, count, rng);
    child_sites.extend_from_within(..servers);
    partial_shuffle(&mut child_sites[count..], 2 * servers - count, rng);
    child_sites.truncate(2 * servers);
}

/// Moves `count` random items to the front, and returns them.
fn partial_shuffle<'a>(items: &'a mut [Gene], count: usize, rng: &mut Rng) -> &'a [Gene] {
    for position in 0..count {
        items.swap(position, position + below(items.len() - position, rng));
    }
    &items[..count]
}

fn below(limit: usize, rng: &mut Rng) -> usize {
    rng.random_range(0..limit as u32) as usize
}
