//! The annealer's neighbourhoods: ejection chains (recalled from Glover, 1996) and server relocation.
//!
//! An ejection chain assigns a node to another site. If that overloads the server, one of its nodes is
//! ejected to a third site, and so on. A relocation moves a server, and reassigns nodes greedily.

use rand::Rng as _;

use super::state::{Index, State};
use crate::Rng;

// Chances, in percent.
/// A move takes all the services of a site rather than one.
const TOGETHER: usize = 70;
/// A node that moves, or that is ejected, becomes unserved.
const DROP: usize = 3;
const DROP_EJECTED: usize = 10;
/// An overloaded server ejects a node, and that node goes where the first one came from.
const EJECT: usize = 70;
const SWAP: usize = 40;
/// A server moves to any node, or to the site of another; otherwise it moves to a node in reach.
const JUMP: usize = 15;
const JOIN: usize = 15;
/// A server's nodes follow it, if they keep the share `KEPT_COVER` of their coverage.
const FOLLOW: usize = 85;
const KEPT_COVER: f64 = 0.7;

/// The most nodes that one reassignment moves.
const MAX_CHAIN_LENGTH: usize = 3;
/// The most nodes that a server considers when it fills its capacity.
const FILL_CANDIDATES: usize = 128;

/// Random choices of 16 bits each, four to a draw.
pub(super) struct RandomBits {
    rng: Rng,
    bits: u64,
    left: u32,
}

impl RandomBits {
    pub fn new(rng: Rng) -> Self {
        Self { rng, bits: 0, left: 0 }
    }

    /// A number below `limit`, which is at most 2^16.
    #[inline]
    pub fn below(&mut self, limit: usize) -> usize {
        if self.left == 0 {
            (self.bits, self.left) = (self.rng.next_u64(), 4);
        }
        let draw = self.bits & 0xffff;
        (self.bits, self.left) = (self.bits >> 16, self.left - 1);
        ((draw * limit as u64) >> 16) as usize
    }

    #[inline]
    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    #[inline]
    pub fn pick(&mut self, items: &[Index]) -> Option<usize> {
        items.get(self.below(items.len())).map(|&item| item.into())
    }
}

pub(super) struct Moves {
    pub random: RandomBits,
    /// (gain for each unit of load, node)
    candidates: Vec<(f64, usize)>,
    displaced: Vec<(usize, usize)>,
}

impl Moves {
    pub fn new(rng: Rng) -> Self {
        Self { random: RandomBits::new(rng), candidates: Vec::new(), displaced: Vec::new() }
    }

    /// An ejection chain. It sends a node to another site, for one service or for all services of that site.
    /// While this overloads a server, one of its nodes is ejected with the probability `EJECT`.
    #[inline]
    pub fn reassign(&mut self, state: &mut State) {
        let (random, services) = (&mut self.random, state.by_service.len());
        let (mut node, mut service) = (random.below(state.unassigned), random.below(services));
        let together = random.percent(TOGETHER);
        let vacated = state.site(node, service);
        let mut site = random.pick(&state.by_service[service].choices[node]).unwrap_or(state.unassigned);
        if random.percent(DROP) {
            site = state.unassigned;
        }
        if site == vacated && !together {
            return;
        }
        let mut leaves = state.unassigned;
        for _ in 0..MAX_CHAIN_LENGTH {
            for k in if together { 0..services } else { service..service + 1 } {
                if state.is_pinned(node, k) {
                    continue;
                }
                if state.offers(site, k, node) {
                    state.assign(node, k, site);
                } else if k == service
                    || state.site(node, k) == leaves && state.by_service[k].is_overloaded(leaves)
                {
                    state.assign(node, k, state.unassigned);
                }
            }
            if together && !state.by_service[service].is_overloaded(site) {
                service = state
                    .by_service
                    .iter()
                    .position(|service_state| service_state.is_overloaded(site))
                    .unwrap_or(service);
            }
            let service_state = &state.by_service[service];
            if !service_state.is_overloaded(site) || !random.percent(EJECT) {
                return;
            }
            let Some(next) = random.pick(&service_state.members[site]) else { return };
            (node, leaves) = (next, site);
            site = if random.percent(SWAP) && state.offers(vacated, service, node) {
                vacated
            } else {
                let choice = random.pick(&service_state.choices[node]);
                choice
                    .filter(|&choice| choice != leaves && !random.percent(DROP_EJECTED))
                    .unwrap_or(state.unassigned)
            };
        }
    }

    /// Moves one server, or all those of a site, to another site. There each takes the nodes that
    /// gain most, and the nodes left behind go wherever there is room.
    pub fn relocate(&mut self, state: &mut State) {
        let (random, services) = (&mut self.random, state.by_service.len());
        let service = random.below(services);
        let Some(from) = random.pick(&state.by_service[service].sites) else { return };
        let guide = &state.by_service[random.below(services)];
        let to = match random.below(100) {
            draw if draw < JUMP => Some(random.below(state.unassigned)),
            draw if draw < JUMP + JOIN => random.pick(&guide.sites),
            _ => random.pick(&guide.reach[from]),
        };
        let Some(to) = to else { return };
        let (together, follow) = (random.percent(TOGETHER), random.percent(FOLLOW));
        self.displaced.clear();
        let mut moved = 0_u32;
        for k in if together { 0..services } else { service..service + 1 } {
            if !state.by_service[k].is_open[from]
                || state.by_service[k].is_open[to]
                || !state.problem.may_open(k, to)
            {
                continue;
            }
            moved |= 1 << k;
            open(state, k, from, to);
            for position in 0..state.by_service[k].members[from].len() {
                let node = usize::from(state.by_service[k].members[from][position]);
                if state.site(node, k) != from {
                    continue;
                }
                let keeps_cover =
                    state.problem.value(k, node, to) >= KEPT_COVER * state.problem.value(k, node, from);
                if follow
                    && keeps_cover
                    && state.offers(to, k, node)
                    && state.by_service[k].has_capacity_for(to, node)
                {
                    state.assign(node, k, to);
                } else {
                    state.assign(node, k, state.unassigned);
                    self.displaced.push((node, k));
                }
            }
        }
        for k in (0..services).map(|k| (service + k) % services).filter(|k| moved >> k & 1 == 1) {
            self.fill(state, k, to);
        }
        for &(node, k) in &self.displaced {
            if state.site(node, k) == state.unassigned {
                insert_best(state, node, k);
            }
        }
    }

    /// Gives the server at `site` the nodes that gain most for their load, while they fit.
    pub fn fill(&mut self, state: &mut State, service: usize, site: usize) {
        let service_state = &state.by_service[service];
        let reach = &service_state.reach[site];
        let first = self.random.below(reach.len());
        self.candidates.clear();
        for &node in reach[first..].iter().chain(&reach[..first]).take(FILL_CANDIDATES) {
            let node = usize::from(node);
            if service_state.has_capacity_for(site, node) && !state.is_pinned(node, service) {
                let gain = state.gain_from(node, service, site);
                if gain > 0.0 {
                    self.candidates.push((gain / service_state.weights[node] as f64, node));
                }
            }
        }
        self.candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, node) in &self.candidates {
            if state.by_service[service].has_capacity_for(site, node) {
                state.assign(node, service, site);
            }
        }
    }
}

/// Moves a server, which under self-service takes its new node at once.
pub(super) fn open(state: &mut State, service: usize, from: usize, to: usize) {
    state.relocate(service, from, to);
    if state.problem.self_service {
        state.assign(to, service, to);
    }
}

/// Sends an unserved node to the best site that has room.
fn insert_best(state: &mut State, node: usize, service: usize) {
    let service_state = &state.by_service[service];
    let sites = service_state.choices[node].iter().map(|&site| usize::from(site));
    let vacant =
        sites.filter(|&site| service_state.is_open[site] && service_state.has_capacity_for(site, node));
    let best =
        vacant.map(|site| (state.gain_from(node, service, site), site)).max_by(|a, b| a.0.total_cmp(&b.0));
    if let Some((_, site)) = best {
        state.assign(node, service, site);
    }
}

/// Makes the state feasible. Each overloaded server drops the nodes that lose the least objective value per
/// unit of excess removed.
pub(super) fn repair(state: &mut State) {
    for service in 0..state.by_service.len() {
        for position in 0..state.by_service[service].sites.len() {
            let site = usize::from(state.by_service[service].sites[position]);
            while state.by_service[service].is_overloaded(site) {
                let service_state = &state.by_service[service];
                let relief = |node: usize| {
                    service_state.weights[node].min(service_state.loads[site] - service_state.capacity) as f64
                };
                let loss = |node: usize| -state.gain_from(node, service, state.unassigned) / relief(node);
                let members = service_state.members[site].iter().map(|&node| usize::from(node));
                let free = members.filter(|&node| {
                    state.site(node, service) == site && !state.is_pinned(node, service) && relief(node) > 0.0
                });
                let node = free.min_by(|&a, &b| loss(a).total_cmp(&loss(b))).expect("a site's own node fits");
                state.assign(node, service, state.unassigned);
            }
        }
    }
}
