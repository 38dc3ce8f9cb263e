//! The moves of the search: chains of reassignments, and relocations of servers.

use rand::Rng as _;

use super::layout::{Index, Layout};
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
const CHAIN: usize = 3;
/// The most nodes that a server considers when it fills its room.
const FILL_CANDIDATES: usize = 128;

/// Random choices of 16 bits each, four to a draw.
pub(super) struct Dice {
    rng: Rng,
    bits: u64,
    left: u32,
}

impl Dice {
    pub fn new(rng: Rng) -> Self {
        Self { rng, bits: 0, left: 0 }
    }

    /// A number below `limit`, which is at most 2^16.
    #[inline]
    pub fn below(&mut self, limit: usize) -> usize {
        if self.left == 0 {
            (self.bits, self.left) = (self.rng.next_u64(), 4);
        }
        let roll = self.bits & 0xffff;
        (self.bits, self.left) = (self.bits >> 16, self.left - 1);
        ((roll * limit as u64) >> 16) as usize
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

pub(super) struct Mover {
    pub dice: Dice,
    /// (gain for each unit of load, node)
    candidates: Vec<(f64, usize)>,
    orphans: Vec<(usize, usize)>,
}

impl Mover {
    pub fn new(rng: Rng) -> Self {
        Self { dice: Dice::new(rng), candidates: Vec::new(), orphans: Vec::new() }
    }

    /// Sends a node to another site, for one service or for all that are there. While that
    /// overloads a server, one of its nodes is likely to be sent on in turn.
    #[inline]
    pub fn reassign(&mut self, layout: &mut Layout) {
        let (dice, services) = (&mut self.dice, layout.layers.len());
        let (mut node, mut service) = (dice.below(layout.nowhere), dice.below(services));
        let together = dice.percent(TOGETHER);
        let vacated = layout.site(node, service);
        let mut site = dice.pick(&layout.layers[service].choices[node]).unwrap_or(layout.nowhere);
        if dice.percent(DROP) {
            site = layout.nowhere;
        }
        if site == vacated && !together {
            return;
        }
        let mut leaves = layout.nowhere;
        for _ in 0..CHAIN {
            for k in if together { 0..services } else { service..service + 1 } {
                if layout.is_pinned(node, k) {
                    continue;
                }
                if layout.offers(site, k, node) {
                    layout.assign(node, k, site);
                } else if k == service
                    || layout.site(node, k) == leaves && layout.layers[k].is_overloaded(leaves)
                {
                    layout.assign(node, k, layout.nowhere);
                }
            }
            if together && !layout.layers[service].is_overloaded(site) {
                service = layout.layers.iter().position(|layer| layer.is_overloaded(site)).unwrap_or(service);
            }
            let layer = &layout.layers[service];
            if !layer.is_overloaded(site) || !dice.percent(EJECT) {
                return;
            }
            let Some(next) = dice.pick(&layer.members[site]) else { return };
            (node, leaves) = (next, site);
            site = if dice.percent(SWAP) && layout.offers(vacated, service, node) {
                vacated
            } else {
                let choice = dice.pick(&layer.choices[node]);
                choice
                    .filter(|&choice| choice != leaves && !dice.percent(DROP_EJECTED))
                    .unwrap_or(layout.nowhere)
            };
        }
    }

    /// Moves one server, or all those of a site, to another site. There each takes the nodes that
    /// gain most, and the nodes left behind go wherever there is room.
    pub fn relocate(&mut self, layout: &mut Layout) {
        let (dice, services) = (&mut self.dice, layout.layers.len());
        let service = dice.below(services);
        let Some(from) = dice.pick(&layout.layers[service].sites) else { return };
        let guide = &layout.layers[dice.below(services)];
        let to = match dice.below(100) {
            roll if roll < JUMP => Some(dice.below(layout.nowhere)),
            roll if roll < JUMP + JOIN => dice.pick(&guide.sites),
            _ => dice.pick(&guide.reach[from]),
        };
        let Some(to) = to else { return };
        let (together, follow) = (dice.percent(TOGETHER), dice.percent(FOLLOW));
        self.orphans.clear();
        let mut moved = 0_u32;
        for k in if together { 0..services } else { service..service + 1 } {
            if !layout.layers[k].is_open[from]
                || layout.layers[k].is_open[to]
                || !layout.problem.may_open(k, to)
            {
                continue;
            }
            moved |= 1 << k;
            open(layout, k, from, to);
            for position in 0..layout.layers[k].members[from].len() {
                let node = usize::from(layout.layers[k].members[from][position]);
                if layout.site(node, k) != from {
                    continue;
                }
                let keeps_cover =
                    layout.problem.value(k, node, to) >= KEPT_COVER * layout.problem.value(k, node, from);
                if follow && keeps_cover && layout.offers(to, k, node) && layout.layers[k].has_room(to, node)
                {
                    layout.assign(node, k, to);
                } else {
                    layout.assign(node, k, layout.nowhere);
                    self.orphans.push((node, k));
                }
            }
        }
        for k in (0..services).map(|k| (service + k) % services).filter(|k| moved >> k & 1 == 1) {
            self.fill(layout, k, to);
        }
        for &(node, k) in &self.orphans {
            if layout.site(node, k) == layout.nowhere {
                settle(layout, node, k);
            }
        }
    }

    /// Gives the server at `site` the nodes that gain most for their load, while they fit.
    pub fn fill(&mut self, layout: &mut Layout, service: usize, site: usize) {
        let layer = &layout.layers[service];
        let reach = &layer.reach[site];
        let first = self.dice.below(reach.len());
        self.candidates.clear();
        for &node in reach[first..].iter().chain(&reach[..first]).take(FILL_CANDIDATES) {
            let node = usize::from(node);
            if layer.has_room(site, node) && !layout.is_pinned(node, service) {
                let gain = layout.gain_from(node, service, site);
                if gain > 0.0 {
                    self.candidates.push((gain / layer.weights[node] as f64, node));
                }
            }
        }
        self.candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, node) in &self.candidates {
            if layout.layers[service].has_room(site, node) {
                layout.assign(node, service, site);
            }
        }
    }
}

/// Moves a server, which under self-service takes its new node at once.
pub(super) fn open(layout: &mut Layout, service: usize, from: usize, to: usize) {
    layout.relocate(service, from, to);
    if layout.problem.self_service {
        layout.assign(to, service, to);
    }
}

/// Sends an unserved node to the best site that has room.
fn settle(layout: &mut Layout, node: usize, service: usize) {
    let layer = &layout.layers[service];
    let sites = layer.choices[node].iter().map(|&site| usize::from(site));
    let vacant = sites.filter(|&site| layer.is_open[site] && layer.has_room(site, node));
    let best =
        vacant.map(|site| (layout.gain_from(node, service, site), site)).max_by(|a, b| a.0.total_cmp(&b.0));
    if let Some((_, site)) = best {
        layout.assign(node, service, site);
    }
}

/// Makes the layout feasible: each overloaded server drops the nodes that it misses least.
pub(super) fn shed(layout: &mut Layout) {
    for service in 0..layout.layers.len() {
        for position in 0..layout.layers[service].sites.len() {
            let site = usize::from(layout.layers[service].sites[position]);
            while layout.layers[service].is_overloaded(site) {
                let layer = &layout.layers[service];
                let relief = |node: usize| layer.weights[node].min(layer.loads[site] - layer.room) as f64;
                let loss = |node: usize| -layout.gain_from(node, service, layout.nowhere) / relief(node);
                let members = layer.members[site].iter().map(|&node| usize::from(node));
                let free = members.filter(|&node| {
                    layout.site(node, service) == site
                        && !layout.is_pinned(node, service)
                        && relief(node) > 0.0
                });
                let node = free.min_by(|&a, &b| loss(a).total_cmp(&loss(b))).expect("a site's own node fits");
                layout.assign(node, service, layout.nowhere);
            }
        }
    }
}
