use rand::RngExt;

use super::*;
use crate::Run;

const ITEMS: usize = 14;

/// Five knapsacks over the same items, which no solver closes at the root, and its variables.
fn knapsacks(items: usize) -> (Model, Vec<Variable>) {
    let mut rng = run().rng;
    let mut model = Model::new(Sense::Maximise);
    let weights: Vec<[f64; 5]> =
        (0..items).map(|_| std::array::from_fn(|_| f64::from(rng.random_range(1..1000)))).collect();
    // Profits that follow the weights make the search hard.
    let variables: Vec<_> = (weights.iter().enumerate())
        .map(|(item, weights)| model.binary(format!("x_{item}"), 500.0 + weights.iter().sum::<f64>()))
        .collect();
    for knapsack in 0..5 {
        let terms = variables.iter().zip(&weights).map(|(&x, weights)| (x, weights[knapsack]));
        model.constrain(terms, Relation::AtMost, 250.0 * items as f64);
    }
    (model, variables)
}

fn run() -> Run {
    Run::new(1, Sense::Maximise, None)
}

fn options(solver: Solver) -> Options<'static> {
    Options { solver, node_limit: None, start: None }
}

fn proves_the_enumerated_optimum(solver: Solver) {
    let (model, _) = knapsacks(ITEMS);
    let points = (0..1 << ITEMS).map(|set| (0..ITEMS).map(|item| f64::from(set >> item & 1)).collect());
    let feasible = points.filter(|point: &Vec<f64>| model.admits(point));
    let optimum = feasible.map(|point| model.objective(&point)).fold(0.0, f64::max);
    let answer = solve(&model, &options(solver), &run()).unwrap();
    assert!(answer.optimal);
    assert!((model.objective(&answer.solution.unwrap().0) - optimum).abs() < 1e-3);
    assert!((answer.bound.unwrap() - optimum).abs() < 1e-3);
}

fn stops_with_a_bound_and_no_proof(solver: Solver) {
    let (model, variables) = knapsacks(60);
    let options = Options { node_limit: Some(3), start: Some(&variables[..5]), ..options(solver) };
    let answer = solve(&model, &options, &run()).unwrap();
    let value = model.objective(&answer.solution.unwrap().0);
    assert!(!answer.optimal);
    assert!(value >= model.objective(&model.point(&variables[..5])) - 1e-3);
    assert!(value < answer.bound.unwrap() && answer.bound.unwrap() < model.objective(&[1.0; 60]));
}

fn refuses_an_infeasible_model(solver: Solver) {
    let (mut model, variables) = knapsacks(ITEMS);
    model.constrain(variables.iter().map(|&x| (x, 1.0)), Relation::AtLeast, ITEMS as f64);
    let error = solve(&model, &options(solver), &run()).unwrap_err();
    assert!(error.to_string().contains("no feasible solution"), "{error}");
}

fn proves_stops_and_refuses(solver: Solver) {
    proves_the_enumerated_optimum(solver);
    stops_with_a_bound_and_no_proof(solver);
    refuses_an_infeasible_model(solver);
}

#[test]
fn the_builtin_solver_proves_stops_and_refuses() {
    proves_stops_and_refuses(Solver::Builtin);
}

#[test]
#[ignore = "needs cbc"]
fn cbc_proves_stops_and_refuses() {
    proves_stops_and_refuses(Solver::Cbc);
}

#[test]
#[ignore = "needs highs"]
fn highs_proves_stops_and_refuses() {
    proves_stops_and_refuses(Solver::Highs);
}

#[test]
fn a_fractional_point_from_a_stopped_solver_is_no_solution() {
    let (model, _) = knapsacks(ITEMS);
    let solution =
        "Stopped on time (no integer solution - continuous used) - objective value -9\n 0 x_0 0.5 0\n";
    let answer =
        external::interpret(&external::CBC, &model, solution, "Lower bound:  -9.000\n", true).unwrap();
    assert!(answer.solution.is_none() && !answer.optimal);
    assert_eq!(answer.bound, Some(9.0005));
}

#[test]
fn an_lp_file_has_the_objective_rows_bounds_and_binaries() {
    let mut model = Model::new(Sense::Maximise);
    let (x, z) = (model.binary("x_1".into(), 2.5), model.fraction("z_1".into(), 0.0));
    model.constrain([(z, 1.0), (x, -3.0)], Relation::AtMost, 0.0);
    let mut text = Vec::new();
    lp_file::write(&model, Sense::Maximise, &mut text).unwrap();
    let expected = "Maximize\n objective: + 2.5 x_1 + 0 z_1\nSubject To\n c1: + 1 z_1 - 3 x_1 <= 0\n\
                    Bounds\n 0 <= z_1 <= 1\nBinaries\n x_1\nEnd\n";
    assert_eq!(String::from_utf8(text).unwrap(), expected);
}

#[test]
fn a_killed_highs_leaves_its_last_whole_incumbent_and_its_bound() {
    let mut model = Model::new(Sense::Maximise);
    let [x, y] = ["x", "y"].map(|name| model.binary(name.into(), 2.0));
    let incumbents = "Objective 0\n# Columns 2\nx 0\ny 0\nObjective -2\n# Columns 2\nx 0\ny 1\nObjective -4\n# Columns 2\nx 1\n";
    let log = " J  0  0  0  0.00%  -inf  0  Large  0  0  0  0  0.0s\n L  0  0  0  0.00%  -4.5  -2  125.00%  7  1  4  125  1.1s\n";
    let answer = external::salvage(&model, incumbents, log);
    let values = answer.solution.unwrap();
    assert_eq!((values.is_one(x), values.is_one(y), answer.optimal), (false, true, false));
    assert!((4.5..4.5001).contains(&answer.bound.unwrap()));
}

/// Asks for a stop after two seconds, as Ctrl-C does: with no time limit that the solver could know.
struct Impatient(std::time::Instant);

impl Clock for Impatient {
    fn time_left(&self) -> Option<Duration> {
        None
    }

    fn out_of_time(&self) -> bool {
        self.0.elapsed() > Duration::from_secs(2)
    }
}

#[test]
#[ignore = "needs cbc and highs"]
fn an_interrupted_program_hands_over_its_incumbent_and_bound() {
    let (model, _) = knapsacks(250);
    for solver in [Solver::Cbc, Solver::Highs] {
        assert!(solver.program().unwrap().1.starts_with(|first: char| first.is_ascii_digit()));
        let answer = solve(&model, &options(solver), &Impatient(std::time::Instant::now())).unwrap();
        let value = model.objective(&answer.solution.unwrap().0);
        assert!(!answer.optimal && 0.0 < value && value < answer.bound.unwrap(), "{solver:?}");
    }
}
