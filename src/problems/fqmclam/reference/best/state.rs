//! The current solution of the annealer, with incremental evaluation. A move edits it in place, and is then
//! committed or undone.
//!
//! Servers may be overloaded, at a penalty. Only the nodes that a move changes are scored again.

use crate::problems::fqmclam::{
    Fqmclam, Plan, Server,
    instance::MAX_SERVICES,
    objective::{fast_max, value_or_zero},
};

/// A node or site. It has 16 bits because lists of them take most of the memory.
pub(super) type Index = u16;

/// One service's part of the state. Tables by site have one more entry, for the unserved nodes.
pub(super) struct ServiceState {
    pub weights: Vec<i64>,
    pub capacity: i64,
    pub loads: Vec<i64>,
    pub is_open: Vec<bool>,
    /// The penalty for one unit of excess load.
    pub penalty_rate: f64,
    /// A constant added to the excess of every overloaded server, so that even a small overload is
    /// penalised.
    fixed_excess: i64,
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
struct Assignment {
    site: Index,
    value: f64,
}

pub(super) struct State<'a> {
    pub problem: &'a Fqmclam,
    pub by_service: Vec<ServiceState>,
    /// The dummy site of the unserved nodes. It equals the number of nodes.
    pub unassigned: usize,
    /// The objective as of the last commit, whatever the overloads.
    pub total: f64,
    /// By node and then by service.
    current: Vec<Assignment>,
    scores: Vec<f64>,
    // The move so far:
    gain: f64,
    penalty: f64,
    /// (node, service, its link before, the node's score before)
    assignments: Vec<(usize, usize, Assignment, f64)>,
    /// (service, from, to)
    relocations: Vec<(usize, usize, usize)>,
}

impl ServiceState {
    fn new(problem: &Fqmclam, service: usize) -> Self {
        let (nodes, knapsack) = (problem.nodes(), &problem.services[service].knapsack);
        let mut reach = vec![Vec::new(); nodes];
        for node in 0..nodes {
            let sites = (0..nodes).filter(|&site| problem.is_useful(service, node, site));
            sites.for_each(|site| reach[site].push(node as Index));
        }
        let (mut people, mut weight, mut count) = (0.0, 0, 0);
        for node in (0..nodes).filter(|&node| knapsack.fits(node)) {
            (people, weight, count) =
                (people + problem.population[node], weight + knapsack.weights[node], count + 1);
        }
        Self {
            weights: knapsack.weights.clone(),
            capacity: knapsack.capacity,
            // The entry for the unserved nodes starts so low that it never exceeds the capacity.
            loads: (0..=nodes).map(|site| if site < nodes { 0 } else { i64::MIN / 2 }).collect(),
            is_open: vec![false; nodes + 1],
            penalty_rate: (1.0 + problem.colocation_weight()) * people / weight.max(1) as f64,
            fixed_excess: weight / count.max(1) / 10,
            overloaded: 0,
            reach,
            sites: Vec::new(),
            members: vec![Vec::new(); nodes + 1],
            choices: vec![Vec::new(); nodes],
        }
    }

    pub fn is_overloaded(&self, site: usize) -> bool {
        self.loads[site] > self.capacity
    }

    pub fn has_capacity_for(&self, site: usize, node: usize) -> bool {
        self.loads[site] + self.weights[node] <= self.capacity
    }

    /// Moves a node's load, and returns the change in the excess that is charged.
    #[inline]
    fn shift(&mut self, node: usize, from: usize, to: usize) -> i64 {
        let excess =
            |load: i64| if load > self.capacity { load - self.capacity + self.fixed_excess } else { 0 };
        let (weight, old_from, old_to) = (self.weights[node], self.loads[from], self.loads[to]);
        let before = [excess(old_from), excess(old_to)];
        let after = [excess(old_from - weight), excess(old_to + weight)];
        (self.loads[from], self.loads[to]) = (old_from - weight, old_to + weight);
        self.overloaded += usize::from(after[0] > 0) + usize::from(after[1] > 0);
        self.overloaded -= usize::from(before[0] > 0) + usize::from(before[1] > 0);
        after[0] + after[1] - before[0] - before[1]
    }
}

impl<'a> State<'a> {
    /// No server is open yet.
    pub fn empty(problem: &'a Fqmclam) -> Self {
        let (nodes, services) = (problem.nodes(), problem.services.len());
        Self {
            problem,
            by_service: (0..services).map(|service| ServiceState::new(problem, service)).collect(),
            unassigned: nodes,
            total: 0.0,
            current: vec![Assignment { site: nodes as Index, value: 0.0 }; nodes * services],
            scores: vec![0.0; nodes],
            gain: 0.0,
            penalty: 0.0,
            assignments: Vec::new(),
            relocations: Vec::new(),
        }
    }

    pub fn to_plan(&self) -> Plan {
        let servers = |(service, service_state): (usize, &ServiceState)| {
            let sites = (0..self.unassigned).filter(|&site| service_state.is_open[site]);
            Server::gather(sites, (0..self.unassigned).map(|node| Some(self.site(node, service))))
        };
        Plan::new(self.by_service.iter().enumerate().map(servers).collect())
    }

    #[inline]
    pub fn site(&self, node: usize, service: usize) -> usize {
        self.current[node * self.by_service.len() + service].site.into()
    }

    pub fn is_feasible(&self) -> bool {
        self.by_service.iter().all(|service_state| service_state.overloaded == 0)
    }

    /// Whether self-service ties `node` to the server that it hosts.
    #[inline]
    pub fn is_pinned(&self, node: usize, service: usize) -> bool {
        self.problem.self_service && self.by_service[service].is_open[node]
    }

    /// Whether `site` has a server of `service` that can be of use to `node`.
    #[inline]
    pub fn offers(&self, site: usize, service: usize, node: usize) -> bool {
        let service_state = &self.by_service[service];
        service_state.is_open[site]
            && service_state.weights[node] <= service_state.capacity
            && self.problem.value(service, node, site) > 0.0
    }

    /// What the objective would gain if `site` served `node`.
    pub fn gain_from(&self, node: usize, service: usize, site: usize) -> f64 {
        let services = self.by_service.len();
        let mut current = [self.assignment(node, service, site); MAX_SERVICES];
        for other in (0..services).filter(|&other| other != service) {
            current[other] = self.current[node * services + other];
        }
        self.score(&current[..services]) - self.scores[node]
    }

    #[inline]
    fn assignment(&self, node: usize, service: usize, site: usize) -> Assignment {
        let value = if site == self.unassigned { 0.0 } else { self.problem.value(service, node, site) };
        Assignment { site: site as Index, value }
    }

    #[inline]
    fn score(&self, current: &[Assignment]) -> f64 {
        let (mut covered, mut best_site_total) = (0.0, 0.0);
        for (position, assignment) in current.iter().enumerate() {
            let shared = |other: &Assignment| value_or_zero(other.site == assignment.site, other.value);
            let site_total = current[..position]
                .iter()
                .fold(assignment.value, |site_total, other| site_total + shared(other));
            covered += assignment.value;
            best_site_total = fast_max(best_site_total, site_total);
        }
        covered + self.problem.colocation_weight() * best_site_total
    }

    #[inline]
    pub fn assign(&mut self, node: usize, service: usize, site: usize) {
        let first = node * self.by_service.len();
        let old = self.current[first + service];
        if usize::from(old.site) == site {
            return;
        }
        self.assignments.push((node, service, old, self.scores[node]));
        self.current[first + service] = self.assignment(node, service, site);
        let score = self.score(&self.current[first..][..self.by_service.len()]);
        self.gain += score - std::mem::replace(&mut self.scores[node], score);
        let service_state = &mut self.by_service[service];
        self.penalty += service_state.shift(node, old.site.into(), site) as f64 * service_state.penalty_rate;
    }

    /// Closes one site and opens another; either may be `unassigned`. The caller reassigns the nodes.
    pub fn relocate(&mut self, service: usize, from: usize, to: usize) {
        self.relocations.push((service, from, to));
        self.by_service[service].is_open[from] = false;
        self.by_service[service].is_open[to] = to != self.unassigned;
    }

    /// The move's gain in the objective.
    pub fn gain(&self) -> f64 {
        self.gain
    }

    /// The move's gain, minus the penalty for the overload that it adds.
    pub fn penalised_gain(&self) -> f64 {
        self.gain - self.penalty
    }

    #[inline]
    pub fn undo(&mut self) {
        let services = self.by_service.len();
        while let Some((node, service, old, score)) = self.assignments.pop() {
            let new = std::mem::replace(&mut self.current[node * services + service], old);
            self.by_service[service].shift(node, new.site.into(), old.site.into());
            self.scores[node] = score;
        }
        while let Some((service, from, to)) = self.relocations.pop() {
            self.by_service[service].is_open[to] = false;
            self.by_service[service].is_open[from] = from != self.unassigned;
        }
        (self.gain, self.penalty) = (0.0, 0.0);
    }

    pub fn commit(&mut self) {
        let services = self.by_service.len();
        for (node, service, old, _) in self.assignments.drain(..) {
            let (members, site) =
                (&mut self.by_service[service].members, self.current[node * services + service].site);
            remove(&mut members[usize::from(old.site)], node);
            if usize::from(site) != self.unassigned && !members[usize::from(site)].contains(&(node as Index))
            {
                members[usize::from(site)].push(node as Index);
            }
        }
        for (service, from, to) in self.relocations.drain(..) {
            let ServiceState { sites, reach, choices, .. } = &mut self.by_service[service];
            if from != self.unassigned {
                remove(sites, from);
                reach[from].iter().for_each(|&node| remove(&mut choices[usize::from(node)], from));
            }
            if to != self.unassigned {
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
