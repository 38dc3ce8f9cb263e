//! One run of the automata. `literal.rs` is the same without shortcuts, and tests that they agree.

use rand::RngExt;

use super::{
    Automata, STAY, StayDraws, StopOn, Ties, Update,
    estimates::{Estimates, key},
};
use crate::{
    automata::automaton,
    problems::smclp::{Sampler, instance::graph::Graph},
};

/// A run skips to its iteration limit once the probability of any further move is below this.
const SKIP_RISK: f64 = 1e-9;
/// Iterations between two checks of that probability and of the time limit.
const CHECK_INTERVAL: u64 = 128;

/// A facility, with lazy updates of its node's automaton.
///
/// Most iterations reward staying, and n such rewards equal one reward at the rate 1 - (1 - rate)^n. So a
/// facility updates only its totals, and applies the pending rewards to the automaton when needed.
#[derive(Clone, Default)]
struct Facility {
    node: usize,
    /// Staying, then the moves to free nodes.
    active: Vec<usize>,
    /// The probability of staying, and that of all active moves.
    stay: f64,
    moves: f64,
    /// The value that `stay` approaches under repeated rewards.
    stay_limit: f64,
    /// (1 - rate)^n, for the n rewards that are not yet applied to the automaton.
    pending_decay: f64,
    /// The probability of staying as the stopping rule reads it.
    stopping_value: f64,
}

impl Facility {
    /// Brings `stopping_value` up to date, and returns by how much it rose.
    #[inline]
    fn update_stopping_value(&mut self, stop_on: StopOn) -> f64 {
        let stopping_value = match stop_on {
            StopOn::Stored => self.stay,
            StopOn::Scaled if self.moves > 0.0 => self.stay / (self.stay + self.moves),
            StopOn::Scaled => 1.0,
        };
        stopping_value - std::mem::replace(&mut self.stopping_value, stopping_value)
    }
}

pub struct Learning<'a> {
    params: &'a Automata,
    graph: &'a Graph,
    estimates: Estimates<'a>,
    /// Each node's action probabilities.
    automata: Vec<Vec<f64>>,
    facilities: Vec<Facility>,
    /// For each node, which facility is there.
    occupant: Vec<Option<usize>>,
    placement: u64,
    total_stopping_value: f64,
}

impl<'a> Learning<'a> {
    /// Step 1: draws every edge once, and places the facilities at random.
    pub fn new(params: &'a Automata, sampler: Sampler<'a>) -> Self {
        let graph = sampler.graph();
        let mut learning = Self {
            params,
            graph,
            estimates: Estimates::new(params.estimate, sampler),
            automata: (0..graph.nodes())
                .map(|node| automaton::uniform(graph.links(node).len() + 1))
                .collect(),
            facilities: Vec::new(),
            occupant: vec![None; graph.nodes()],
            placement: 0,
            total_stopping_value: 0.0,
        };
        while learning.facilities.len() < graph.settings.facilities {
            let node = learning.estimates.sampler.run().rng.random_range(0..graph.nodes());
            if learning.occupant[node].is_none() {
                learning.occupant[node] = Some(learning.facilities.len());
                let facility =
                    Facility { node, active: vec![STAY], pending_decay: 1.0, ..Facility::default() };
                learning.facilities.push(facility);
                learning.placement ^= key(node);
            }
        }
        (0..graph.settings.facilities).for_each(|slot| learning.refresh(slot));
        learning
    }

    /// Iterates until the stopping rule holds or the iteration limit is reached, and returns the facilities'
    /// nodes.
    pub fn finish(mut self) -> Vec<usize> {
        let cap = self.params.max_iterations;
        let needed = self.params.threshold * self.facilities.len() as f64;
        let (mut iterations, mut converged) = (0, false);
        while !converged && iterations < cap && !self.estimates.sampler.run().out_of_time() {
            let pause = cap.min(iterations + CHECK_INTERVAL);
            while !converged && iterations < pause {
                iterations += 1;
                self.iterate();
                // Step 6.
                converged = self.total_stopping_value >= needed;
            }
            // Recomputing the totals avoids subnormal floats and accumulated rounding errors.
            (0..self.facilities.len()).for_each(|slot| self.refresh(slot));
            self.total_stopping_value = self.facilities.iter().map(|facility| facility.stopping_value).sum();
            if !converged && self.will_only_stay() && self.total_stopping_value + SKIP_RISK < needed {
                iterations = cap;
            }
        }
        let run = self.estimates.sampler.run();
        run.count("iterations", iterations as f64);
        run.count("capped", f64::from(!converged && iterations == cap));
        let mut nodes: Vec<usize> = self.facilities.iter().map(|facility| facility.node).collect();
        nodes.sort_unstable();
        nodes
    }

    /// Step 2: a random facility's automaton decides between staying and moving.
    #[inline]
    fn iterate(&mut self) {
        // The whole part picks the facility, and the fraction its action.
        let variate = self.estimates.sampler.run().rng.random::<f64>() * self.facilities.len() as f64;
        let slot = variate as u32;
        let Facility { stay, moves, .. } = self.facilities[slot as usize];
        if (variate - f64::from(slot)) * (stay + moves) < moves {
            self.try_move(slot as usize);
        } else {
            self.stay(slot as usize);
        }
    }

    #[inline]
    fn stay(&mut self, slot: usize) {
        let facility = &mut self.facilities[slot];
        if self.params.stay_draws == StayDraws::RandomEdge
            && let links @ [_, ..] = self.graph.links(facility.node)
        {
            let link = self.estimates.sampler.run().rng.random_range(0..links.len());
            self.estimates.observe(links[link].edge);
        }
        if self.params.ties != Ties::Strict {
            let rate = self.params.learning_rate;
            facility.stay += rate * (facility.stay_limit - facility.stay);
            facility.moves *= 1.0 - rate;
            facility.pending_decay *= 1.0 - rate;
            self.total_stopping_value += facility.update_stopping_value(self.params.stop_on);
        }
    }

    /// Steps 3 to 5: picks a move, draws its edge, and takes and rewards it if it is good enough.
    #[inline(never)] // Keeps the loop over stays small.
    fn try_move(&mut self, slot: usize) {
        // On a large graph, the moves between two regular checks can take a long time.
        if self.estimates.sampler.run().out_of_time() {
            return;
        }
        let Facility { node: from, ref active, .. } = self.facilities[slot];
        // Pending rewards scale all moves by the same factor, so they do not affect this choice.
        let action = match active[1..] {
            [only] => only,
            ref moves => automaton::draw(&self.automata[from], moves, &mut self.estimates.sampler.run().rng),
        };
        let link = self.graph.links(from)[action - 1];
        let to = link.node;
        self.estimates.observe(link.edge);

        let nodes = || self.facilities.iter().map(|facility| facility.node);
        let moved = self.placement ^ key(from) ^ key(to);
        let current = self.estimates.value(self.placement, || nodes().collect());
        let new =
            self.estimates.value(moved, || nodes().map(|at| if at == from { to } else { at }).collect());
        if new < current || (new == current && self.params.ties != Ties::Accept) {
            return;
        }

        self.apply_pending_rewards(slot);
        self.reward(slot, action, self.params.learning_rate);
        let had_neighbours = self.has_neighbours(slot);
        (self.occupant[from], self.occupant[to]) = (None, Some(slot));
        (self.facilities[slot].node, self.placement) = (to, moved);
        self.refresh(slot);
        if had_neighbours || self.has_neighbours(slot) {
            for link in [from, to].into_iter().flat_map(|node| self.graph.links(node)) {
                if let Some(neighbour) = self.occupant[link.node].filter(|&other| other != slot) {
                    self.refresh(neighbour);
                }
            }
        }
    }

    /// Whether another facility blocks one of its moves.
    #[inline]
    fn has_neighbours(&self, slot: usize) -> bool {
        let Facility { node, active, .. } = &self.facilities[slot];
        active.len() < self.automata[*node].len()
    }

    #[inline]
    fn reward(&mut self, slot: usize, action: usize, rate: f64) {
        let Facility { node, active, .. } = &self.facilities[slot];
        match self.params.update {
            Update::Active => automaton::reward_active(&mut self.automata[*node], active, action, rate),
            Update::Full => automaton::reward(&mut self.automata[*node], action, rate),
        }
    }

    #[inline]
    fn apply_pending_rewards(&mut self, slot: usize) {
        let pending_decay = std::mem::replace(&mut self.facilities[slot].pending_decay, 1.0);
        if pending_decay < 1.0 {
            self.reward(slot, STAY, 1.0 - pending_decay);
        }
    }

    /// Lists a facility's active actions, and takes its totals from the automaton.
    fn refresh(&mut self, slot: usize) {
        self.apply_pending_rewards(slot);
        let facility = &mut self.facilities[slot];
        let probabilities = &self.automata[facility.node];
        let moves = (1..).zip(self.graph.links(facility.node));
        let free = moves.filter(|(_, link)| self.occupant[link.node].is_none());
        facility.active.truncate(1);
        facility.stay = probabilities[STAY];
        facility.moves = free.fold(0.0, |total, (action, _)| {
            facility.active.push(action);
            total + probabilities[action]
        });
        facility.stay_limit =
            if self.params.update == Update::Full { 1.0 } else { facility.stay + facility.moves };
        self.total_stopping_value += facility.update_stopping_value(self.params.stop_on);
    }

    /// Whether the rest of the run can be skipped, because nothing will change any more.
    ///
    /// This happens to adjacent facilities. The move towards the other facility is inactive and keeps its
    /// probability, so the probability of staying never reaches the threshold. Each stay multiplies the
    /// probability of moving by 1 - rate, so the chance of any further move is at most that probability
    /// divided by the rate.
    fn will_only_stay(&self) -> bool {
        let Automata { learning_rate, ties, stay_draws, update, .. } = *self.params;
        let moves: f64 = self.facilities.iter().map(|facility| facility.moves / facility.stay).sum();
        ties != Ties::Strict
            && (stay_draws, update) == (StayDraws::None, Update::Active)
            && moves < SKIP_RISK * learning_rate
    }
}
