//! The memetic algorithm's neighbourhood: one server moves to another node, with all whom it serves.
//!
//! The objective is a sum over nodes, so a neighbour's gain is the sum of the gains of the nodes
//! that move. One pass over a node gives its gain at every target at once.

use super::{
    Overloaded,
    operators::{Chromosome, Gene, Operators, UNSERVED, sites_of},
};
use crate::{
    Run,
    problems::fqmclam::{
        Fqmclam,
        objective::{larger, only_if},
    },
};

/// A gain below this share of the fitness is rounding.
const NOISE: f64 = 1e-12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Move {
    pub service: usize,
    pub from: Gene,
    pub to: Gene,
}

impl Move {
    pub fn apply(self, row: &mut [Gene]) {
        row.iter_mut().filter(|gene| **gene == self.from).for_each(|gene| *gene = self.to);
        row[usize::from(self.to)] = self.to;
    }
}

/// Working space for searching neighbourhoods.
#[derive(Default)]
pub(super) struct Neighbourhood {
    sites: Vec<Gene>,
    /// By server and then by target: the gain of the server's nodes from moving there.
    gains: Vec<f64>,
    loads: Vec<i64>,
    /// By node: its gain from hosting a server.
    hosting: Vec<f64>,
    /// By site: its position in `sites`.
    servers: Vec<usize>,
    /// By site: one node's membership in the other services there. Zero between nodes.
    others: Vec<f64>,
}

impl Neighbourhood {
    /// Replaces `chromosome` by its best neighbour if that is better, and says whether it was.
    pub fn step(&mut self, chromosome: &mut Chromosome, operators: &mut Operators, run: &mut Run) -> bool {
        let Some(best) = self.best_move(chromosome, operators, run) else { return false };
        *chromosome = neighbour(chromosome, best, operators);
        true
    }

    /// The move that gains most, if any gains.
    fn best_move(
        &mut self,
        chromosome: &Chromosome,
        operators: &mut Operators,
        run: &mut Run,
    ) -> Option<Move> {
        let (problem, parameters) = (operators.problem, operators.parameters);
        let (nodes, noise) = (problem.nodes(), NOISE * chromosome.fitness);
        let (mut best, mut threshold) = (None, noise);
        for (service, row) in chromosome.genes.chunks(nodes).enumerate() {
            self.tabulate(problem, chromosome, service);
            let knapsack = &problem.services[service].knapsack;
            for (server, &from) in self.sites.iter().enumerate() {
                let (gains, spare) =
                    (&self.gains[server * nodes..][..nodes], knapsack.room - self.loads[server]);
                for (to, ((&gene, &weight), (&moved, &hosting))) in
                    (0..).zip(row.iter().zip(&knapsack.weights).zip(gains.iter().zip(&self.hosting)))
                {
                    let joins = gene != from;
                    let mut gain = moved + only_if(joins, hosting);
                    let mut fits = !joins | (weight <= spare);
                    if parameters.neighbours == Overloaded::Repair
                        && !fits
                        && gene != to
                        && weight <= knapsack.room
                    {
                        // Repair only loses coverage, so the gain before it is a bound.
                        if gain > threshold && !run.out_of_time() {
                            let repaired = neighbour(chromosome, Move { service, from, to }, operators);
                            (gain, fits) = (repaired.fitness - chromosome.fitness, true);
                        }
                    }
                    if fits & (gene != to) & (gain > threshold) {
                        (best, threshold) = (Some(Move { service, from, to }), gain + noise);
                    }
                }
            }
            run.spend((self.sites.len() * (nodes - self.sites.len())) as f64);
        }
        best
    }

    fn tabulate(&mut self, problem: &Fqmclam, chromosome: &Chromosome, service: usize) {
        let (nodes, weight) = (problem.nodes(), problem.colocation_weight());
        let (terms, row) = (&problem.services[service], &chromosome.genes[service * nodes..][..nodes]);
        self.sites.clear();
        self.sites.extend(sites_of(row));
        zero(&mut self.gains, self.sites.len() * nodes);
        zero(&mut self.loads, self.sites.len());
        zero(&mut self.hosting, nodes);
        zero(&mut self.others, nodes);
        zero(&mut self.servers, nodes);
        self.sites.iter().enumerate().for_each(|(server, &site)| self.servers[usize::from(site)] = server);

        for (node, &people) in problem.population.iter().enumerate() {
            let other_sites = (0..problem.services.len())
                .map(|other| (other, chromosome.genes[other * nodes + node]))
                .filter(|&(other, site)| other != service && site != UNSERVED)
                .map(|(other, site)| (other, usize::from(site)));
            let mut best_stop = 0.0;
            for (other, site) in other_sites.clone() {
                self.others[site] += problem.services[other].membership(node, site);
                best_stop = larger(best_stop, self.others[site]);
            }
            // What the node earns from this service and from co-location, if served to `degree`
            // at a site that gives it `others` besides.
            let earns =
                |degree: f64, others: f64| people * (degree + weight * larger(best_stop, degree + others));
            let degrees = terms.memberships(node);
            let site = (row[node] != UNSERVED).then_some(usize::from(row[node]));
            let now = site.map_or(earns(0.0, 0.0), |site| earns(degrees[site], self.others[site]));
            self.hosting[node] = earns(degrees[node], self.others[node]) - now;
            if let Some(site) = site {
                let server = self.servers[site];
                self.loads[server] += terms.knapsack.weights[node];
                let gains = &mut self.gains[server * nodes..][..nodes];
                for ((gain, &degree), &others) in gains.iter_mut().zip(degrees).zip(&self.others) {
                    *gain += earns(degree, others) - now;
                }
            }
            other_sites.for_each(|(_, site)| self.others[site] = 0.0);
        }
    }
}

/// `chromosome` after a move and any repair, evaluated.
pub(super) fn neighbour(chromosome: &Chromosome, change: Move, operators: &mut Operators) -> Chromosome {
    let (mut neighbour, nodes) = (chromosome.clone(), operators.problem.nodes());
    let row = &mut neighbour.genes[change.service * nodes..][..nodes];
    change.apply(row);
    operators.repair(change.service, row);
    neighbour.evaluate(operators.problem);
    neighbour
}

fn zero<T: Default + Clone>(buffer: &mut Vec<T>, length: usize) {
    buffer.clear();
    buffer.resize(length, T::default());
}
