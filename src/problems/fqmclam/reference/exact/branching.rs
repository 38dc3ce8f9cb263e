//! Branching on the variables of the compact model, which keeps the pricing problem a knapsack problem.
//!
//! The branching variable has the largest min(v, 1 - v) times a weight, where v is its value in the master's
//! solution. Server variables y_jk come before assignment variables x_ijk.

use super::column::{Column, ServiceSet, each};
use crate::problems::fqmclam::Fqmclam;

/// A value this near 0 or 1 counts as integral. The master's right-hand sides are perturbed, so values are
/// not exact.
const INTEGRALITY_TOLERANCE: f64 = 1e-4;

/// y_jk, which opens a server of `service` at `site`; or, with a `node`, x_ijk, which assigns it to that
/// server.
#[derive(Debug, Clone, Copy)]
pub(super) struct BranchingVariable {
    site: usize,
    service: usize,
    node: Option<usize>,
}

/// The services that must and must not be in a set.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Fixed {
    pub on: ServiceSet,
    pub off: ServiceSet,
}

impl Fixed {
    pub fn allows(self, services: ServiceSet) -> bool {
        services & self.on == self.on && services & self.off == 0
    }

    fn set(&mut self, service: usize, is_one: bool) {
        *(if is_one { &mut self.on } else { &mut self.off }) |= 1 << service;
    }

    fn decides(self, service: usize) -> bool {
        (self.on | self.off) >> service & 1 == 1
    }
}

/// The restrictions on columns that follow from the branching decisions above a node of the tree.
pub(super) struct Fixings {
    /// By site.
    pub servers: Vec<Fixed>,
    /// By site and then by node.
    pub visits: Vec<Vec<Fixed>>,
}

impl Fixings {
    pub fn new(nodes: usize, decisions: &[(BranchingVariable, bool)]) -> Self {
        let mut fixings = Self {
            servers: vec![Fixed::default(); nodes],
            visits: vec![vec![Fixed::default(); nodes]; nodes],
        };
        for &(BranchingVariable { site, service, node }, is_one) in decisions {
            match (node, is_one) {
                (None, _) => fixings.servers[site].set(service, is_one),
                (Some(node), false) => fixings.visits[site][node].set(service, false),
                (Some(node), true) => {
                    fixings.servers[site].set(service, true);
                    (0..nodes).for_each(|other| fixings.visits[other][node].set(service, other == site));
                }
            }
        }
        fixings
    }

    pub fn allow(&self, column: &Column) -> bool {
        let fixed = &self.visits[column.site];
        let demanded = column.visits.iter().filter(|visit| fixed[visit.node].on != 0).count();
        self.servers[column.site].allows(column.open)
            && column.visits.iter().all(|visit| fixed[visit.node].allows(visit.services))
            && demanded == fixed.iter().filter(|fixed| fixed.on != 0).count()
    }

    /// The variable to branch on, or `None` if every free variable is integral in `solution`.
    pub fn branching_variable(
        &self,
        problem: &Fqmclam,
        solution: &[(&Column, f64)],
    ) -> Option<BranchingVariable> {
        let (nodes, services) = (problem.nodes(), problem.services.len());
        // A server variable has more effect when its service has few servers.
        let share = |service: usize| 1.0 / problem.services[service].servers() as f64;
        let mut best: [Option<(f64, BranchingVariable)>; 2] = [None; 2];
        for site in 0..nodes {
            let (mut open, mut serves) = (vec![0.0; services], vec![0.0; nodes * services]);
            for &(column, level) in solution.iter().filter(|(column, _)| column.site == site) {
                each(column.open).for_each(|k| open[k] += level);
                for visit in &column.visits {
                    each(visit.services).for_each(|k| serves[visit.node * services + k] += level);
                }
            }
            let servers = (0..services).map(|k| (None, k, open[k], share(k), self.servers[site]));
            let visits = (0..nodes * services).map(|at| {
                let (node, k) = (at / services, at % services);
                (Some(node), k, serves[at], problem.value(k, node, site), self.visits[site][node])
            });
            for (node, service, level, weight, fixed) in servers.chain(visits) {
                let (fractionality, best) =
                    (f64::min(level, 1.0 - level), &mut best[usize::from(node.is_some())]);
                if fractionality > INTEGRALITY_TOLERANCE
                    && !fixed.decides(service)
                    && best.is_none_or(|(most, _)| fractionality * weight > most)
                {
                    *best = Some((fractionality * weight, BranchingVariable { site, service, node }));
                }
            }
        }
        best[0].or(best[1]).map(|(_, variable)| variable)
    }
}
