//! The paper's genetic algorithm and, with local search, its memetic algorithm.
//!
//! A chromosome has a row for each service, and gene i of a row is the site that serves node i. The fitness
//! is the objective. Each generation consists of the elite of the last one, children, and random immigrants.
//! Parents are chosen by roulette wheel selection:
//!
//! ```text
//! P(chromosome c is chosen) = fitness_c / the sum of all fitnesses.
//! ```
//!
//! A repair operator drops nodes from any overloaded server.
//!
//! `work` counts a chromosome and a neighbour as one evaluation each, but a neighbour is only a table lookup.
//! The counter `effort` follows CPU time instead. A new chromosome costs one unit for each gene. A step of
//! local search costs one unit for each gene, and one for each neighbour.

mod local_search;
mod operators;
#[cfg(test)]
mod tests;

use local_search::Neighbourhood;
use operators::{Chromosome, Operators};
use rand::RngExt;

use super::{Fqmclam, Plan};
use crate::{Algorithm, Basis, Error, Limits, Outcome, Provenance, Result, Rng, Run, choice, parameters};

/// Population × services × nodes.
const MAX_GENES: usize = 200_000_000;
const SHARE: Limits = Limits::at_least(0.0).at_most(1.0);

choice! {
    /// Which node an overloaded server drops first.
    pub(super) enum Repair {
        /// The greatest rate per person: the knapsack rule.
        Largest = "largest",
        /// The least rate per person, as the text has it.
        Smallest = "smallest",
        /// The greatest rate per person covered.
        Weighted = "weighted",
    }
}

choice! {
    /// Where a random row sends a node.
    pub(super) enum RandomRows {
        AnySite = "any_site",
        InReach = "in_reach",
    }
}

choice! {
    /// Who gets a node that two of a child's sites serve in its parents.
    pub(super) enum Contested {
        FirstDrawn = "first_drawn",
        Nearest = "nearest",
    }
}

choice! {
    /// What becomes of a row that overloads a server.
    pub(super) enum Overloaded {
        Repair = "repair",
        Discard = "discard",
    }
}

choice! {
    /// How far local search takes a chromosome.
    pub(super) enum LocalSearch {
        Off = "off",
        Step = "step",
        Optimum = "optimum",
    }
}

parameters! {
    pub(super) struct Genetic {
        /// Chromosomes in a generation.
        population: usize = 500 => Limits::at_least(2.0).at_most(1e6),
        /// The probability that two parents' rows are crossed rather than copied.
        crossover_rate: f64 = 0.95 => SHARE,
        /// The probability that a child's row is replaced by a random one.
        mutation_rate: f64 = 0.05 => SHARE,
        /// The share of a generation that survives.
        elite: f64 = 0.1 => Limits::at_least(0.0).below(1.0),
        /// The share of a generation that is new and random.
        immigrants: f64 = 0.1 => SHARE,
        /// Stop after this many generations without a better chromosome.
        patience: usize = 5 => Limits::at_least(1.0),
        /// Stop after this many evaluations instead.
        evaluations: Option<u64> = None => Limits::at_least(1.0),
        /// Stop after this much effort instead. Unlike evaluations, effort follows CPU time.
        effort: Option<u64> = None => Limits::at_least(1.0),
        /// Which node an overloaded server drops first, by its rate per person; the text has smallest.
        repair: Repair = Repair::Largest,
        /// Where a random row sends a node.
        random_rows: RandomRows = RandomRows::AnySite,
        /// Whether a node may stay assigned to a site that does not cover it, and load its server.
        zero_links: bool = true,
        /// Who gets a node that two of a child's sites serve in its parents.
        contested: Contested = Contested::FirstDrawn,
        /// What becomes of a child's overloaded row; if discarded, the parent's row stays.
        children: Overloaded = Overloaded::Repair,
        /// Local search on each new chromosome: none, one best step, or steps to a local optimum.
        local_search: LocalSearch = LocalSearch::Off,
        /// Whether the survivors get local search too.
        search_elite: bool = false,
        /// What becomes of an overloaded neighbour in local search.
        neighbours: Overloaded = Overloaded::Discard,
    }
}

impl Algorithm for Genetic {
    type Problem = Fqmclam;
    const NAME: &'static str = "ga";
    const ABOUT: &'static str = "the paper's genetic algorithm";

    fn check(&self, problem: &Fqmclam) -> Result<()> {
        if self.elite + self.immigrants > 1.0 {
            return Err(Error::input(
                "`elite` and `immigrants` are shares of a generation, and exceed 1 together",
            ));
        }
        let most = MAX_GENES / (problem.services.len() * problem.nodes());
        if self.population > most {
            return Err(Error::input(format!(
                "`population` is limited to {most} for an instance of this size"
            )));
        }
        problem.check_self_service().map_err(|error| error.context("a chromosome cannot be built"))
    }

    fn provenance(&self) -> Provenance {
        match self.repair {
            Repair::Smallest => Provenance::new(
                Basis::StandIn,
                "The paper does not say what becomes of a child that overloads a server, so that rule is ours.",
            ),
            _ => Provenance::new(
                Basis::Fitted,
                "Repair drops a server's least valuable node, not the most valuable as the text has it, \
                 partly because the published solutions are otherwise out of reach.",
            ),
        }
    }

    fn run(&self, problem: &Fqmclam, run: &mut Run) -> Result<Outcome<Plan>> {
        let mut evolution = Evolution::new(self, problem);
        let mut parents = vec![Chromosome::blank(problem); self.population];
        let mut next = parents.clone();
        let mut may_continue = parents.iter_mut().all(|chromosome| evolution.immigrate(chromosome, run));
        let (mut generations, mut unchanged) = (0.0, 0);
        let has_budget = self.evaluations.is_some() || self.effort.is_some();
        while may_continue && (unchanged < self.patience || has_budget) {
            let previous_best = evolution.best.fitness;
            may_continue = evolution.breed(&parents, &mut next, run);
            std::mem::swap(&mut parents, &mut next);
            unchanged = if evolution.best.fitness > previous_best { 0 } else { unchanged + 1 };
            generations += 1.0;
        }
        run.count("generations", generations);
        run.count("chromosomes", evolution.chromosomes as f64);
        run.count("effort", evolution.effort() as f64);
        Ok(Outcome::new(evolution.best.to_plan(problem)))
    }
}

/// One run. Its methods return whether the run may go on.
struct Evolution<'a> {
    parameters: &'a Genetic,
    operators: Operators<'a>,
    neighbourhood: Neighbourhood,
    best: Chromosome,
    chromosomes: u64,
}

impl<'a> Evolution<'a> {
    fn new(parameters: &'a Genetic, problem: &'a Fqmclam) -> Self {
        let (operators, best) = (Operators::new(problem, parameters), Chromosome::blank(problem));
        Self { parameters, operators, neighbourhood: Neighbourhood::default(), best, chromosomes: 0 }
    }

    fn effort(&self) -> u64 {
        self.chromosomes * self.best.genes.len() as u64 + self.neighbourhood.effort
    }

    fn is_within_budget(&self, run: &Run) -> bool {
        self.parameters.evaluations.is_none_or(|budget| run.work() < budget as f64)
            && self.parameters.effort.is_none_or(|budget| self.effort() < budget)
            && !run.out_of_time()
    }

    /// Fills `next` with the best of `parents`, their children, and random chromosomes.
    fn breed(&mut self, parents: &[Chromosome], next: &mut [Chromosome], run: &mut Run) -> bool {
        let count = |share: f64| (share * parents.len() as f64).round() as usize;
        let (survivors, new) = next.split_at_mut(count(self.parameters.elite).min(parents.len() - 1));
        let (immigrants, children) = new.split_at_mut(count(self.parameters.immigrants).min(new.len()));

        let mut ranking: Vec<usize> = (0..parents.len()).collect();
        let by_fitness =
            |a: &usize, b: &usize| parents[*b].fitness.total_cmp(&parents[*a].fitness).then(a.cmp(b));
        ranking.select_nth_unstable_by(survivors.len(), by_fitness);
        ranking[..survivors.len()].sort_unstable_by(by_fitness);
        for (survivor, &parent) in survivors.iter_mut().zip(&ranking) {
            survivor.copy_from(&parents[parent]);
            if self.parameters.search_elite && !self.improve(survivor, run) {
                return false;
            }
        }

        let wheel = Roulette::new(parents);
        for siblings in children.chunks_mut(2) {
            let couple = [&parents[wheel.spin(&mut run.rng)], &parents[wheel.spin(&mut run.rng)]];
            self.operators.reproduce(couple, siblings, &mut run.rng);
            if !siblings.iter_mut().all(|child| self.admit(child, run)) {
                return false;
            }
        }
        immigrants.iter_mut().all(|immigrant| self.immigrate(immigrant, run))
    }

    fn immigrate(&mut self, chromosome: &mut Chromosome, run: &mut Run) -> bool {
        self.operators.randomise(chromosome, &mut run.rng);
        self.admit(chromosome, run)
    }

    fn admit(&mut self, chromosome: &mut Chromosome, run: &mut Run) -> bool {
        chromosome.evaluate(self.operators.problem);
        self.chromosomes += 1;
        run.spend(1.0);
        self.improve(chromosome, run)
    }

    fn improve(&mut self, chromosome: &mut Chromosome, run: &mut Run) -> bool {
        let depth = self.parameters.local_search;
        if depth != LocalSearch::Off {
            while self.is_within_budget(run)
                && self.neighbourhood.step(chromosome, &mut self.operators, run)
                && depth == LocalSearch::Optimum
            {}
        }
        if chromosome.fitness > self.best.fitness {
            self.best.copy_from(chromosome);
            run.improved(chromosome.fitness);
        }
        self.is_within_budget(run)
    }
}

/// Draws chromosomes in proportion to their fitness.
struct Roulette(Vec<f64>);

impl Roulette {
    fn new(chromosomes: &[Chromosome]) -> Self {
        let mut total = 0.0;
        let running = chromosomes.iter().map(|chromosome| {
            total += chromosome.fitness;
            total
        });
        Self(running.collect())
    }

    fn spin(&self, rng: &mut Rng) -> usize {
        let last = self.0.len() - 1;
        let point = rng.random::<f64>() * self.0[last];
        self.0.partition_point(|&end| end <= point).min(last)
    }
}
