//! A plan under search. A move edits it in place, and is then committed or undone.
//!
//! Servers may be overloaded for a while. Only the nodes that a move touches are scored again.

use crate::problems::fqmclam::{
    Fqmclam, Plan, Server,
    instance::MAX_SERVICES,
    objective::{larger, only_if},
};

/// A node or site; lists of them are the bulk of the memory.
pub(super) type Index = u16;

/// One service's part of a layout. Tables by site have one more entry, for the unserved.
pub(super) struct Layer {
    pub weights: Vec<i64>,
    pub room: i64,
    pub loads: Vec<i64>,
    pub is_open: Vec<bool>,
    /// What a unit of excess load costs.
    pub price: f64,
    /// The excess that an overloaded server is charged on top of its own, so that none is too slight to matter.
    surcharge: i64,
    pub overloaded: usize,
    /// By site, the nodes that a server there could usefully serve.
    pub reach: Vec<Vec<Index>>,
    // As of the last commit:
    pub sites: Vec<Index>,
    pub members: Vec<Vec<Index>>,
    /// By node, the open sites that could usefully serve it.
    pub choices: Vec<Vec<Index>>,
}

#[derive(Clone, Copy)]
struct Link {
    site: Index,
    value: f64,
}

pub(super) struct Layout<'a> {
    pub problem: &'a Fqmclam,
    pub layers: Vec<Layer>,
    /// The site of an unserved node.
    pub nowhere: usize,
    /// The objective as of the last commit, whatever the overloads.
    pub total: f64,
    /// By node and then by service.
    links: Vec<Link>,
    scores: Vec<f64>,
    // The move so far:
    gain: f64,
    penalty: f64,
    /// (node, service, its link before, the node's score before)
    assignments: Vec<(usize, usize, Link, f64)>,
    /// (service, from, to)
    relocations: Vec<(usize, usize, usize)>,
}

impl Layer {
    fn new(problem: &Fqmclam, service: usize) -> Self {
        let (nodes, knapsack) = (problem.nodes(), &problem.services[service].knapsack);
        let mut reach = vec![Vec::new(); nodes];
        for node in 0..nodes {
            let sites = (0..nodes).filter(|&site| problem.is_useful(service, node, site));
            sites.for_each(|site| reach[site].push(node as Index));
        }
        let (mut people, mut weight, mut count) = (0.0, 0, 0);
        for node in (0..nodes).filter(|&node| knapsack.holds(node)) {
            (people, weight, count) =
                (people + problem.population[node], weight + knapsack.weights[node], count + 1);
        }
        Self {
            weights: knapsack.weights.clone(),
            room: knapsack.room,
            // The unserved are never an overload.
            loads: (0..=nodes).map(|site| if site < nodes { 0 } else { i64::MIN / 2 }).collect(),
            is_open: vec![false; nodes + 1],
            price: (1.0 + problem.colocation_weight()) * people / weight.max(1) as f64,
            surcharge: weight / count.max(1) / 10,
            overloaded: 0,
            reach,
            sites: Vec::new(),
            members: vec![Vec::new(); nodes + 1],
            choices: vec![Vec::new(); nodes],
        }
    }

    pub fn is_overloaded(&self, site: usize) -> bool {
        self.loads[site] > self.room
    }

    pub fn has_room(&self, site: usize, node: usize) -> bool {
        self.loads[site] + self.weights[node] <= self.room
    }

    /// Moves a node's load, and returns the change in the excess that is charged.
    #[inline]
    fn shift(&mut self, node: usize, from: usize, to: usize) -> i64 {
        let excess = |load: i64| if load > self.room { load - self.room + self.surcharge } else { 0 };
        let (weight, old_from, old_to) = (self.weights[node], self.loads[from], self.loads[to]);
        let before = [excess(old_from), excess(old_to)];
        let after = [excess(old_from - weight), excess(old_to + weight)];
        (self.loads[from], self.loads[to]) = (old_from - weight, old_to + weight);
        self.overloaded += usize::from(after[0] > 0) + usize::from(after[1] > 0);
        self.overloaded -= usize::from(before[0] > 0) + usize::from(before[1] > 0);
        after[0] + after[1] - before[0] - before[1]
    }
}

impl<'a> Layout<'a> {
    /// No server is open yet.
    pub fn empty(problem: &'a Fqmclam) -> Self {
        let (nodes, services) = (problem.nodes(), problem.services.len());
        Self {
            problem,
            layers: (0..services).map(|service| Layer::new(problem, service)).collect(),
            nowhere: nodes,
            total: 0.0,
            links: vec![Link { site: nodes as Index, value: 0.0 }; nodes * services],
            scores: vec![0.0; nodes],
            gain: 0.0,
            penalty: 0.0,
            assignments: Vec::new(),
            relocations: Vec::new(),
        }
    }

    pub fn to_plan(&self) -> Plan {
        let servers = |(service, layer): (usize, &Layer)| {
            let sites = (0..self.nowhere).filter(|&site| layer.is_open[site]);
            Server::gather(sites, (0..self.nowhere).map(|node| Some(self.site(node, service))))
        };
        Plan::new(self.layers.iter().enumerate().map(servers).collect())
    }

    #[inline]
    pub fn site(&self, node: usize, service: usize) -> usize {
        self.links[node * self.layers.len() + service].site.into()
    }

    pub fn is_feasible(&self) -> bool {
        self.layers.iter().all(|layer| layer.overloaded == 0)
    }

    /// Whether self-service ties `node` to the server that it hosts.
    #[inline]
    pub fn is_pinned(&self, node: usize, service: usize) -> bool {
        self.problem.self_service && self.layers[service].is_open[node]
    }

    /// Whether `site` has a server of `service` that can be of use to `node`.
    #[inline]
    pub fn offers(&self, site: usize, service: usize, node: usize) -> bool {
        let layer = &self.layers[service];
        layer.is_open[site]
            && layer.weights[node] <= layer.room
            && self.problem.value(service, node, site) > 0.0
    }

    /// What the objective would gain if `site` served `node`.
    pub fn gain_from(&self, node: usize, service: usize, site: usize) -> f64 {
        let services = self.layers.len();
        let mut links = [self.link(node, service, site); MAX_SERVICES];
        for other in (0..services).filter(|&other| other != service) {
            links[other] = self.links[node * services + other];
        }
        self.score(&links[..services]) - self.scores[node]
    }

    #[inline]
    fn link(&self, node: usize, service: usize, site: usize) -> Link {
        let value = if site == self.nowhere { 0.0 } else { self.problem.value(service, node, site) };
        Link { site: site as Index, value }
    }

    #[inline]
    fn score(&self, links: &[Link]) -> f64 {
        let (mut covered, mut best_stop) = (0.0, 0.0);
        for (position, link) in links.iter().enumerate() {
            let shared = |other: &Link| only_if(other.site == link.site, other.value);
            let stop = links[..position].iter().fold(link.value, |stop, other| stop + shared(other));
            covered += link.value;
            best_stop = larger(best_stop, stop);
        }
        covered + self.problem.colocation_weight() * best_stop
    }

    #[inline]
    pub fn assign(&mut self, node: usize, service: usize, site: usize) {
        let first = node * self.layers.len();
        let old = self.links[first + service];
        if usize::from(old.site) == site {
            return;
        }
        self.assignments.push((node, service, old, self.scores[node]));
        self.links[first + service] = self.link(node, service, site);
        let score = self.score(&self.links[first..][..self.layers.len()]);
        self.gain += score - std::mem::replace(&mut self.scores[node], score);
        let layer = &mut self.layers[service];
        self.penalty += layer.shift(node, old.site.into(), site) as f64 * layer.price;
    }

    /// Closes one site and opens another; either may be `nowhere`. Nodes are the caller's to move.
    pub fn relocate(&mut self, service: usize, from: usize, to: usize) {
        self.relocations.push((service, from, to));
        self.layers[service].is_open[from] = false;
        self.layers[service].is_open[to] = to != self.nowhere;
    }

    /// The move's gain in the objective.
    pub fn gain(&self) -> f64 {
        self.gain
    }

    /// The move's gain, less the cost of the overload that it adds.
    pub fn merit(&self) -> f64 {
        self.gain - self.penalty
    }

    #[inline]
    pub fn undo(&mut self) {
        let services = self.layers.len();
        while let Some((node, service, old, score)) = self.assignments.pop() {
            let new = std::mem::replace(&mut self.links[node * services + service], old);
            self.layers[service].shift(node, new.site.into(), old.site.into());
            self.scores[node] = score;
        }
        while let Some((service, from, to)) = self.relocations.pop() {
            self.layers[service].is_open[to] = false;
            self.layers[service].is_open[from] = from != self.nowhere;
        }
        (self.gain, self.penalty) = (0.0, 0.0);
    }

    pub fn commit(&mut self) {
        let services = self.layers.len();
        for (node, service, old, _) in self.assignments.drain(..) {
            let (members, site) =
                (&mut self.layers[service].members, self.links[node * services + service].site);
            remove(&mut members[usize::from(old.site)], node);
            if usize::from(site) != self.nowhere && !members[usize::from(site)].contains(&(node as Index)) {
                members[usize::from(site)].push(node as Index);
            }
        }
        for (service, from, to) in self.relocations.drain(..) {
            let Layer { sites, reach, choices, .. } = &mut self.layers[service];
            if from != self.nowhere {
                remove(sites, from);
                reach[from].iter().for_each(|&node| remove(&mut choices[usize::from(node)], from));
            }
            if to != self.nowhere {
                sites.push(to as Index);
                reach[to].iter().for_each(|&node| choices[usize::from(node)].push(to as Index));
            }
        }
        self.total += self.gain;
        (self.gain, self.penalty) = (0.0, 0.0);
    }
}

fn remove(list: &mut Vec<Index>, item: usize) {
    if let Some(position) = list.iter().position(|&listed| usize::from(listed) == item) {
        list.swap_remove(position);
    }
}
