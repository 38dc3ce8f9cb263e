//! Branching on the original variables, which keeps pricing a knapsack problem.

use super::column::{Column, Services, each};
use crate::problems::fqmclam::Fqmclam;

/// A value this near 0 or 1 is taken to be it; the master's right-hand sides are perturbed.
const WHOLE: f64 = 1e-4;

/// Whether `site` has a server of `service` or, given a `node`, whether that server serves it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Question {
    site: usize,
    service: usize,
    node: Option<usize>,
}

/// The services that must and must not be in a set.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Fixed {
    pub on: Services,
    pub off: Services,
}

impl Fixed {
    pub fn allows(self, services: Services) -> bool {
        services & self.on == self.on && services & self.off == 0
    }

    fn set(&mut self, service: usize, answer: bool) {
        *(if answer { &mut self.on } else { &mut self.off }) |= 1 << service;
    }

    fn decides(self, service: usize) -> bool {
        (self.on | self.off) >> service & 1 == 1
    }
}

/// What the answers on the way to a node of the tree demand of its columns.
pub(super) struct Rules {
    /// By site.
    pub servers: Vec<Fixed>,
    /// By site and then by node.
    pub visits: Vec<Vec<Fixed>>,
}

impl Rules {
    pub fn new(nodes: usize, answers: &[(Question, bool)]) -> Self {
        let mut rules = Self {
            servers: vec![Fixed::default(); nodes],
            visits: vec![vec![Fixed::default(); nodes]; nodes],
        };
        for &(Question { site, service, node }, answer) in answers {
            match (node, answer) {
                (None, _) => rules.servers[site].set(service, answer),
                (Some(node), false) => rules.visits[site][node].set(service, false),
                (Some(node), true) => {
                    rules.servers[site].set(service, true);
                    (0..nodes).for_each(|other| rules.visits[other][node].set(service, other == site));
                }
            }
        }
        rules
    }

    pub fn allow(&self, column: &Column) -> bool {
        let fixed = &self.visits[column.site];
        let demanded = column.visits.iter().filter(|visit| fixed[visit.node].on != 0).count();
        self.servers[column.site].allows(column.open)
            && column.visits.iter().all(|visit| fixed[visit.node].allows(visit.services))
            && demanded == fixed.iter().filter(|fixed| fixed.on != 0).count()
    }

    /// The open question that `solution` answers least clearly: about a server if there is one.
    pub fn next_question(&self, problem: &Fqmclam, solution: &[(&Column, f64)]) -> Option<Question> {
        let (nodes, services) = (problem.nodes(), problem.services.len());
        // The fewer servers a service has, the more depends on each.
        let share = |service: usize| 1.0 / problem.services[service].servers() as f64;
        let mut best: [Option<(f64, Question)>; 2] = [None; 2];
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
            for (node, service, level, stake, fixed) in servers.chain(visits) {
                let (doubt, best) = (f64::min(level, 1.0 - level), &mut best[usize::from(node.is_some())]);
                if doubt > WHOLE
                    && !fixed.decides(service)
                    && best.is_none_or(|(most, _)| doubt * stake > most)
                {
                    *best = Some((doubt * stake, Question { site, service, node }));
                }
            }
        }
        best[0].or(best[1]).map(|(_, question)| question)
    }
}
