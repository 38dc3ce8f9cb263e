use super::{
    local_search::{Move, neighbour},
    operators::{Gene, UNSERVED, sites_of, split_sites},
    *,
};
use crate::{
    Problem, Sense, Source,
    problems::fqmclam::{Settings, objective},
};

/// The two parents of the paper's examples, with nodes counted from 1 and 0 for unserved.
const FIRST: [Gene; 16] = [5, 3, 3, 0, 5, 5, 3, 0, 0, 5, 12, 12, 0, 12, 0, 12];
const SECOND: [Gene; 16] = [5, 0, 7, 0, 5, 7, 7, 0, 5, 11, 11, 11, 0, 11, 0, 0];

fn genes<const N: usize>(printed: [Gene; N]) -> [Gene; N] {
    printed.map(|gene| gene.checked_sub(1).unwrap_or(UNSERVED))
}

fn instance(name: &str) -> Fqmclam {
    Fqmclam::named(name, &Source::bundled("data/fqmclam"), &Settings::default()).unwrap().unwrap()
}

fn run() -> Run {
    Run::new(1, Sense::Maximise, None)
}

#[test]
fn the_first_and_last_neighbours_are_the_papers() {
    let moved = |from: Gene, to: Gene| {
        let mut row = genes(FIRST);
        Move { service: 0, from: from - 1, to: to - 1 }.apply(&mut row);
        row
    };
    assert_eq!(moved(5, 1), genes([1, 3, 3, 0, 1, 1, 3, 0, 0, 1, 12, 12, 0, 12, 0, 12]));
    assert_eq!(moved(12, 16), genes([5, 3, 3, 0, 5, 5, 3, 0, 0, 5, 16, 16, 0, 16, 0, 16]));
}

#[test]
fn crossover_builds_the_papers_first_child() {
    let (problem, parameters) = (instance("p1_printed"), Genetic::default());
    let mut row = [0; 16];
    let parents = [genes(FIRST), genes(SECOND)];
    Operators::new(&problem, &parameters).inherit(
        0,
        [&parents[0], &parents[1]],
        &genes([7, 5, 11]),
        &mut row,
    );
    // Site 7 wins node 6 from site 5, which wins node 10 from site 11. Nodes 2, 4, 8, 13, 15 and 16
    // go by membership, with node 2 equally near sites 5 and 7.
    assert_eq!(row, genes([5, 5, 7, 7, 5, 7, 7, 7, 5, 5, 11, 11, 5, 11, 11, 11]));
}

#[test]
fn the_second_child_takes_the_remaining_sites_and_one_of_the_first_childs() {
    let (mut rng, mut child_sites) = (run().rng, Vec::new());
    for _ in 0..50 {
        split_sites([&genes(FIRST), &genes(SECOND)], 3, &mut child_sites, &mut rng);
        let mut union = child_sites[..5].to_vec();
        union.sort_unstable();
        assert_eq!(union, genes([3, 5, 7, 11, 12]));
        assert!(child_sites.len() == 6 && child_sites[..3].contains(&child_sites[5]));
    }
}

#[test]
fn each_repair_rule_drops_its_own_node() {
    let problem = instance("p1_printed");
    // Site 6 has a load of 8 + 8 + 5 + 4 = 25 against 23.9. Node 2 has the greatest rate per
    // person and node 12 (barely in reach) the greatest per person covered; node 10 has the least.
    for (repair, dropped) in [(Repair::Largest, 2), (Repair::Smallest, 10), (Repair::Weighted, 12)] {
        let parameters = Genetic { repair, ..Genetic::default() };
        let mut printed = [0, 6, 0, 0, 0, 6, 0, 0, 0, 6, 0, 6, 0, 0, 0, 0];
        let mut row = genes(printed);
        assert!(Operators::new(&problem, &parameters).repair(0, &mut row));
        printed[dropped - 1] = 0;
        assert_eq!(row, genes(printed), "{repair:?}");
    }
}

#[test]
fn local_search_finds_the_best_of_all_neighbours_scored_in_full() {
    let problem = instance("p2_printed");
    for neighbours in [Overloaded::Discard, Overloaded::Repair] {
        let parameters = Genetic { neighbours, ..Genetic::default() };
        let (mut operators, mut run) = (Operators::new(&problem, &parameters), run());
        let mut chromosome = Chromosome::blank(&problem);
        for _ in 0..20 {
            operators.randomise(&mut chromosome, &mut run.rng);
            chromosome.evaluate(&problem);
            let (mut best, mut count) = (chromosome.fitness, 0.0);
            for (service, row) in chromosome.genes.chunks(25).enumerate() {
                let targets = (0..25).filter(|&to| row[usize::from(to)] != to);
                for (to, from) in targets.flat_map(|to| sites_of(row).map(move |from| (to, from))) {
                    let (change, mut moved) = (Move { service, from, to }, chromosome.clone());
                    change.apply(&mut moved.genes[service * 25..][..25]);
                    if neighbours == Overloaded::Repair {
                        moved = neighbour(&chromosome, change, &mut operators);
                    }
                    let evaluation = objective::evaluate(&problem, &moved.to_plan(&problem));
                    best = if evaluation.is_feasible() { best.max(evaluation.objective) } else { best };
                    count += 1.0;
                }
            }
            let before = run.work();
            Neighbourhood::default().step(&mut chromosome, &mut operators, &mut run);
            assert!((chromosome.fitness - best).abs() < 1e-6, "{} is not {best}", chromosome.fitness);
            assert_eq!(run.work() - before, count);
        }
    }
}
