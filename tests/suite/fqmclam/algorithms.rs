//! The heuristics and the exact methods.

use repro::{
    Rng,
    rand::{RngExt, SeedableRng},
};

use super::*;
use crate::support::{Sandbox, assert_close, benchmark, number};

/// A random instance small enough to enumerate.
struct Tiny {
    points: Vec<(f64, f64)>,
    population: Vec<f64>,
    /// Servers, capacity and rates of each of two services.
    services: Vec<(usize, f64, Vec<f64>)>,
}

impl Tiny {
    const NODES: usize = 5;

    /// Odd seeds have rates with no common unit.
    fn new(seed: u64) -> Self {
        let mut rng = Rng::seed_from_u64(seed);
        let mut draw = |low: f64, high: f64| -> Vec<f64> {
            let number = |_| rng.random_range(low..high);
            (0..Self::NODES).map(number).map(|x| if seed % 2 == 1 { x } else { x.round() }).collect()
        };
        let points = draw(0.0, 3.0).into_iter().zip(draw(0.0, 3.0)).collect();
        let services = vec![(2, 9.0, draw(2.0, 8.0)), (1 + seed as usize % 3 / 2, 7.0, draw(1.0, 7.0))];
        Self { points, population: draw(0.0, 100.0), services }
    }

    fn save(&self, sandbox: &Sandbox) -> String {
        let rows = self.points.iter().zip(&self.population).enumerate().map(|(node, ((x, y), people))| {
            format!("{node},{x},{y},{people},{},{}\n", self.services[0].2[node], self.services[1].2[node])
        });
        sandbox
            .write("tiny/nodes.csv", format!("node,x,y,population,f1_m,f2_m\n{}", rows.collect::<String>()));
        // With B = 1 the capacity is half of mu.
        let rows = (1..)
            .zip(&self.services)
            .map(|(k, (p, capacity, _))| format!("{k},{p},{},0,1,1,1,3\n", 2.0 * capacity));
        sandbox.write(
            "tiny/services.csv",
            format!("service,servers,mu_m,alpha,b_m,b_o,s,u\n{}", rows.collect::<String>()),
        );
        sandbox.path("tiny").to_str().unwrap().into()
    }

    /// Every feasible assignment of one service, with `NODES` for an unserved node.
    fn rows(&self, service: usize, self_service: bool) -> Vec<Vec<usize>> {
        let ((servers, capacity, rates), n) = (&self.services[service], Self::NODES);
        let is_feasible = |row: &Vec<usize>| {
            let sites: Vec<usize> = (0..n).filter(|site| row.contains(site)).collect();
            let load =
                |site: usize| (0..n).filter(|&node| row[node] == site).map(|node| rates[node]).sum::<f64>();
            let serve_themselves = sites.len() == *servers && sites.iter().all(|&site| row[site] == site);
            sites.iter().all(|&site| load(site) <= *capacity)
                && if self_service { serve_themselves } else { sites.len() <= *servers }
        };
        let row = |code: usize| (0..n).map(|node| code / (n + 1).pow(node as u32) % (n + 1)).collect();
        (0..(n + 1).pow(n as u32)).map(row).filter(is_feasible).collect()
    }

    fn optimum(&self, self_service: bool) -> f64 {
        let value = |node: usize, site: usize| {
            let ((x, y), Some((u, v))) = (self.points[node], self.points.get(site)) else { return 0.0 };
            self.population[node] * ((3.0 - ((x - u).powi(2) + (y - v).powi(2)).sqrt()) / 2.0).clamp(0.0, 1.0)
        };
        let total = |a: &[usize], b: &[usize]| -> f64 {
            let earns = |node: usize| {
                let (first, second) = (value(node, a[node]), value(node, b[node]));
                first + second + if a[node] == b[node] { first + second } else { first.max(second) }
            };
            (0..Self::NODES).map(earns).sum()
        };
        let (first, second) = (self.rows(0, self_service), self.rows(1, self_service));
        first.iter().flat_map(|a| second.iter().map(|b| total(a, b))).fold(0.0, f64::max)
    }
}

/// With no annealing first, so that the search itself must find the optimum.
fn assert_exact_matches_enumeration(how: &str, seeds: u64) {
    let sandbox = Sandbox::new();
    for tiny in (0..seeds).map(Tiny::new) {
        for self_service in [false, true] {
            let set = [how, "start_moves=0", &format!("self_service={self_service}")];
            let solved = solve(&tiny.save(&sandbox), "exact", &set, 1);
            assert_close(solved.evaluation.objective, tiny.optimum(self_service), 1e-6);
            assert_eq!(solved.proven_optimal, Some(true));
        }
    }
}

#[test]
fn branch_and_price_matches_enumeration() {
    assert_exact_matches_enumeration("method=branch_and_price", 60);
}

#[test]
fn the_compact_model_matches_enumeration() {
    assert_exact_matches_enumeration("method=compact", 20);
}

#[test]
#[ignore = "needs cbc and highs"]
fn external_solvers_match_enumeration() {
    assert_exact_matches_enumeration("solver=cbc", 6);
    assert_exact_matches_enumeration("solver=highs", 6);
}

#[test]
fn both_exact_methods_agree_on_three_services() {
    for instance in (2..=5).map(|seed| format!("local-6-{seed}")) {
        for self_service in ["self_service=false", "self_service=true"] {
            let [priced, compact] = ["method=branch_and_price", "method=compact"]
                .map(|method| solve(&instance, "exact", &[method, self_service, "start_moves=0"], 1));
            assert_close(priced.evaluation.objective, compact.evaluation.objective, 1e-4);
            assert_eq!((priced.proven_optimal, compact.proven_optimal), (Some(true), Some(true)));
        }
    }
}

fn assert_proves_the_reference_optima(problem: &str) {
    for row in reference("reference.csv") {
        if row["kind"] == "optimum" && row["instance"].starts_with(problem) {
            let set = format!("self_service={}", row["self_service"] == "1");
            let solved = solve(&row["instance"], "exact", &[&set, "start_moves=100"], 1);
            assert_close(solved.evaluation.objective, number(&row, "total"), 1e-4);
            assert_eq!(solved.proven_optimal, Some(true), "{row:?}");
        }
    }
}

#[test]
fn exact_proves_the_optima_of_problem_1() {
    assert_proves_the_reference_optima("p1");
}

#[test]
#[ignore = "needs several seconds"]
fn exact_proves_the_optima_of_problem_2() {
    assert_proves_the_reference_optima("p2");
    // The reference has no optimum for this one, only the bound 103484.96.
    let solved = solve("p2_upper", "exact", &[], 1);
    assert_close(solved.evaluation.objective, 103_339.713_5, 1e-4);
    assert_eq!(solved.proven_optimal, Some(true));
}

#[test]
fn a_stopped_search_reports_a_value_a_bound_and_no_proof() {
    for method in ["method=branch_and_price", "method=compact"] {
        let solved = solve("p1_recovered", "exact", &[method, "node_limit=1", "start_moves=0"], 1);
        assert_eq!(solved.proven_optimal, Some(false));
        assert!((37518.68..39000.0).contains(&solved.bound.unwrap()), "{:?}", solved.bound);
    }
    let stopped =
        Sandbox::new().ok("solve fqmclam random-100-1 --algorithm exact --time-limit 0.05 --json").json();
    assert_eq!((&stopped["feasible"], &stopped["proven_optimal"]), (&json!(true), &json!(false)));
    assert!(
        stopped["bound"].as_f64() > stopped["objective"].as_f64()
            && stopped["gap_percent"].as_f64() > Some(0.0)
    );
}

#[test]
fn exact_writes_an_lp_file_and_names_a_missing_solver() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve fqmclam p1_printed --algorithm exact --set lp_file=p1.lp --set start_moves=10");
    assert!(sandbox.read("p1.lp").starts_with("Maximize\n objective: + 0 y_1_1 + 725 x_1_1_1 + 527 x_2_1_1"));
    let mut command =
        sandbox.command("solve fqmclam p1_printed --algorithm exact --set solver=cbc --set start_moves=0");
    let output = crate::support::Output::of(command.env("PATH", sandbox.path("")));
    assert!(output.status == 2 && output.stderr.contains("`cbc` on the PATH"), "{output:?}");
}

#[test]
fn best_is_within_half_a_percent_on_problem_2_and_proves_problem_1() {
    assert!(solve("p2_printed", "best", &["moves=2000000"], 1).evaluation.objective >= 0.995 * 102_228.0);
    let solved = solve("p1_recovered", "best", &[], 1);
    assert_close(solved.evaluation.objective, 37518.6715, 1e-4);
    assert!(solved.proven_optimal == Some(true) && solved.work < 5e6);
}

#[test]
fn every_algorithm_repeats_exactly_and_is_feasible_under_every_reading() {
    let sandbox = Sandbox::new();
    let crisp =
        sandbox.write("net.txt", "5 2\n0 0 900\n1 0 4000\n2 1 0\n5 5 1700\n6 5 2100\n").path("net.txt");
    let readings = [
        "repair=smallest",
        "repair=weighted",
        "random_rows=in_reach",
        "zero_links=false",
        "contested=nearest",
        "children=discard",
        "local_search=optimum",
        "search_elite=true",
        "neighbours=repair",
        "elite=0",
    ];
    let mut runs = vec![("best", vec!["moves=20000"]), ("ga", vec!["population=3"])];
    runs.extend(readings.map(|reading| ("memetic", vec!["population=11", reading])));
    for (instance, setting) in [
        ("local-30-1", "self_service=true"),
        ("random-1-1", "self_service=false"),
        (crisp.to_str().unwrap(), "servers=2"),
    ] {
        for (algorithm, set) in &runs {
            let set = [set.as_slice(), &[setting]].concat();
            assert_eq!(
                solve(instance, algorithm, &set, 7).solution,
                solve(instance, algorithm, &set, 7).solution
            );
        }
    }
}

#[test]
fn the_genetic_algorithm_counts_its_generations_and_keeps_to_a_budget() {
    let solved = solve("p1_recovered", "ga", &[], 1);
    let generations = solved.counter("generations").unwrap();
    assert!(generations >= 5.0);
    assert_eq!(solved.work, 500.0 + 450.0 * generations);
    assert_eq!(solve("p1_recovered", "ga", &["evaluations=20001"], 1).work, 20_001.0);
    // 3 x 13 + 4 x 12 neighbours for each chromosome.
    let solved = solve("p1_recovered", "memetic", &[], 1);
    assert_eq!(solved.work, 88.0 * solved.counter("chromosomes").unwrap());
}

#[test]
fn effort_charges_a_chromosome_by_its_genes_and_a_neighbour_as_one() {
    // A chromosome has 2 x 16 genes and 87 neighbours.
    for (algorithm, each) in [("ga", 32.0), ("memetic", 32.0 + 32.0 + 87.0)] {
        let solved = solve("p1_recovered", algorithm, &[], 1);
        assert_eq!(solved.counter("effort"), Some(each * solved.counter("chromosomes").unwrap()));
        // A budget overrides the stopping rule, and is passed by less than one chromosome.
        let spent = solve("p1_recovered", algorithm, &["effort=1000000"], 1).counter("effort").unwrap();
        assert!((1e6..1e6 + each).contains(&spent), "{algorithm} spent {spent}");
    }
}

fn solve_crisp(row: &Row, algorithm: &str, budget: &str) -> Solved {
    let columns = [
        ("servers", "servers"),
        ("rule", "rule"),
        ("limit", "limit"),
        ("alpha", "alpha"),
        ("mu", "mu_per_day"),
        ("rate", "rate_per_person"),
    ];
    let set = columns.map(|(setting, column)| format!("{setting}={}", row[column]));
    let set: Vec<&str> = set.iter().map(String::as_str).chain([budget]).collect();
    solve(benchmark(&format!("qmclam/{}", row["file"])).to_str().unwrap(), algorithm, &set, 1)
}

#[test]
#[ignore = "needs the QMCLAM files under REPRO_DATA"]
fn exact_finds_the_crisp_optima_of_30_nodes_and_proves_those_of_few_servers() {
    for row in reference("reference_crisp.csv").iter().filter(|row| row["file"] == "Q_MCLP_30.txt") {
        let solved = solve_crisp(row, "exact", "node_limit=1000");
        assert_eq!(solved.evaluation.objective, number(row, "best"), "{row:?}");
        assert!(solved.proven_optimal == Some(true) || number(row, "servers") > 4.0, "{row:?}");
    }
}

#[test]
#[ignore = "needs the QMCLAM files under REPRO_DATA"]
fn best_is_within_a_thousandth_of_every_proven_crisp_optimum() {
    for row in reference("reference_crisp.csv").iter().filter(|row| row["proven"] == "1") {
        let (found, optimum) =
            (solve_crisp(row, "best", "moves=2000000").evaluation.objective, number(row, "best"));
        assert!((0.999 * optimum..=optimum).contains(&found), "{found} for {row:?}");
    }
}
