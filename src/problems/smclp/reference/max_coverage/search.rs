//! Depth-first branch and bound.

use std::collections::VecDeque;

use super::{
    Budget, Choice, Covering,
    relaxation::{self, Certificate, Relaxation},
    subproblem::{Fate, Subproblem},
    swaps,
};

/// Optimality is proven to this relative precision, far above the rounding error of a bound.
const PRECISION: f64 = 1e-10;
/// Iterations of the relaxation between two looks at the bound.
const ROUND: usize = 20;
/// The rounds after which a subproblem branches even if its bound is still falling.
const MOST_ROUNDS: usize = 10;
/// The same for the whole problem, whose bound is the one that a stopped search reports.
const MOST_ROOT_ROUNDS: usize = 50;
/// Past this total size the oldest waiting subproblems are given up, and with them the proof.
const MOST_WAITING: usize = 100_000_000;

struct Search<'a, 'b> {
    budget: &'a mut Budget<'b>,
    /// Every choice is worth a multiple of this.
    grain: f64,
    best: Vec<usize>,
    best_value: f64,
    waiting: VecDeque<Subproblem>,
    waiting_size: usize,
    /// The highest bound of a subproblem that was given up.
    given_up: f64,
}

pub fn branch_and_bound(covering: Covering, budget: &mut Budget) -> Choice {
    let (count, picks) = (covering.sets.len(), covering.picks);
    let grain = covering.weights.iter().fold(0, |grain, &weight| gcd(grain, weight as u64)).max(1) as f64;
    let (best, best_value) = swaps::greedy(&covering, |_| 1.0);
    let mut search =
        Search { budget, grain, best, best_value, waiting: VecDeque::new(), waiting_size: 0, given_up: 0.0 };

    let whole = Subproblem::whole(covering);
    if search.budget.is_spent() {
        search.wait(whole);
    } else {
        search.narrow(&whole, vec![Fate::Open; count]);
        drop(whole);
    }
    while !search.budget.is_spent()
        && let Some(node) = search.waiting.pop_back()
    {
        search.waiting_size -= node.size();
        search.explore(node);
    }

    let open = search.waiting.iter().fold(search.given_up, |bound, node| bound.max(node.bound));
    let rounded = (open * (1.0 + PRECISION) / grain).floor() * grain;
    let bound =
        if open < search.target() { search.best_value } else { rounded.max(search.best_value + grain) };
    Choice { sets: padded(search.best, count, picks), value: search.best_value, bound }
}

impl Search<'_, '_> {
    /// A subproblem whose bound is below this holds nothing better than the best choice so far.
    fn target(&self) -> f64 {
        self.best_value + (0.99 * self.grain).max(PRECISION * self.best_value)
    }

    /// Tightens the bound until the subproblem can be discarded, narrowed or must be split.
    fn explore(&mut self, mut node: Subproblem) {
        if node.bound < self.target() {
            return;
        }
        let open = node.names.len();
        if node.covering.picks <= 1 || node.covering.picks >= open {
            let (chosen, value) = swaps::greedy(&node.covering, |_| 1.0);
            return self.offer(&node, &chosen, value);
        }

        let is_root = self.budget.branches == 0;
        let last_round = if is_root { MOST_ROOT_ROUNDS } else { MOST_ROUNDS };
        let mut relaxation = Relaxation::new(&node.covering);
        for round in 1..=last_round {
            relaxation.improve(&mut node, ROUND, self.budget);
            let certificate = Certificate::of(&node);
            node.bound = node.bound.min(certificate.bound);
            if self.budget.is_spent() {
                return self.wait(node);
            }
            if is_root && node.bound >= self.target() {
                self.round_shares(&node);
            }
            if node.bound < self.target() {
                return;
            }

            let mut fates = vec![Fate::Open; open];
            certificate.settle(self.target(), &mut fates);
            let settled = fates.iter().filter(|&&fate| fate != Fate::Open).count();
            if 4 * settled >= open {
                return self.narrow(&node, fates);
            }
            // Once the relaxation itself is worth the target, no bound will discard the subproblem.
            // At the root a nearly exact one is still worth having, since it settles many sets for good.
            let floor = relaxation::fractional_value(&node);
            let is_nearly_exact = node.bound - floor < 0.2 * (floor - self.target());
            let must_branch = if is_root { is_nearly_exact } else { floor >= self.target() };
            if must_branch || round == last_round {
                self.round_shares(&node);
                return self.branch(&node, fates);
            }
        }
    }

    /// Splits on an open set that the relaxation picks in part, and tries taking it first.
    fn branch(&mut self, node: &Subproblem, mut fates: Vec<Fate>) {
        self.budget.branches += 1;
        let Covering { sets, weights, .. } = &node.covering;
        let merit = |set: usize| node.shares[set] * (1.0 - node.shares[set]) * sets.sum(set, weights);
        let open = (0..fates.len()).filter(|&set| fates[set] == Fate::Open).map(|set| (merit(set), set));
        let (_, set) = open.max_by(|a, b| a.0.total_cmp(&b.0)).expect("most sets are still open");
        fates[set] = Fate::Dropped;
        self.narrow(node, fates.clone());
        fates[set] = Fate::Taken;
        self.narrow(node, fates);
    }

    fn narrow(&mut self, node: &Subproblem, fates: Vec<Fate>) {
        if fates.iter().filter(|&&fate| fate == Fate::Taken).count() <= node.covering.picks {
            let narrower = node.narrowed(fates, self.budget);
            self.wait(narrower);
        }
    }

    fn wait(&mut self, node: Subproblem) {
        while self.waiting_size > MOST_WAITING
            && let Some(oldest) = self.waiting.pop_front()
        {
            self.waiting_size -= oldest.size();
            self.given_up = self.given_up.max(oldest.bound);
        }
        self.waiting_size += node.size();
        self.waiting.push_back(node);
    }

    /// Turns the relaxation's shares into a choice.
    fn round_shares(&mut self, node: &Subproblem) {
        self.budget.spend(4 * node.size());
        let (mut chosen, value) = swaps::greedy(&node.covering, |set| node.shares[set] + 0.01);
        let gained = swaps::descend(&node.covering, &mut chosen, self.budget);
        self.offer(node, &chosen, value + gained);
    }

    fn offer(&mut self, node: &Subproblem, chosen: &[usize], value: f64) {
        if node.secured + value > self.best_value {
            self.best_value = node.secured + value;
            self.best = node.taken.iter().copied().chain(chosen.iter().map(|&set| node.names[set])).collect();
        }
    }
}

/// Sorts a choice, and fills it up if fewer than `picks` sets were of any use.
fn padded(mut chosen: Vec<usize>, count: usize, picks: usize) -> Vec<usize> {
    chosen.sort_unstable();
    let spare = (0..count).filter(|set| chosen.binary_search(set).is_err());
    let spare: Vec<usize> = spare.take(picks - chosen.len()).collect();
    chosen.extend(spare);
    chosen.sort_unstable();
    chosen
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
