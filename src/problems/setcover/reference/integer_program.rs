//! Set covering as an integer program.

use super::Search;
use crate::{
    Result, Run, Sense,
    milp::{self, Model, Relation, Solver, Variable},
    problems::setcover::instance::matrix::Matrix,
};

/// Solves the part on the columns that reduced-cost fixing leaves, and updates its incumbent and bound.
pub fn branch_and_bound(
    search: &mut Search,
    solver: Solver,
    node_limit: Option<u64>,
    run: &mut Run,
) -> Result<()> {
    let columns = search.unfixed_columns();
    let matrix = search.part.matrix.with_columns(&columns);
    // Solvers' tolerances are absolute, so they are given costs of 1 and more.
    let unit = matrix.units.step().unwrap_or_else(|| matrix.costs.iter().copied().fold(f64::MAX, f64::min));
    let (model, variables) = program(&matrix, unit);
    let variable = |&column: &u32| variables[columns.partition_point(|&other| other < column)];
    let start: Vec<Variable> = search.incumbent.iter().map(variable).collect();
    let options = milp::Options { solver, node_limit, start: Some(&start) };

    let answer = milp::solve(&model, &options, run)?;
    run.count("nodes", answer.nodes as f64);
    run.spend((answer.nodes + 1) as f64 * matrix.nonzeros() as f64);
    if let Some(values) = answer.solution {
        search.update_incumbent(
            columns.iter().copied().filter(|column| values.is_one(variable(column))).collect(),
            run,
        );
    }
    if answer.optimal {
        search.bound = search.cost;
    } else if let Some(bound) = answer.bound {
        search.bound = search.bound.max(matrix.units.round_up(bound * unit * (1.0 - 1e-6)));
    }
    Ok(())
}

/// Minimise the sum of f_j x_j, subject to the sum of a_ij x_j being at least 1 in each row i.
/// Costs are counted in multiples of `unit`.
pub fn program(matrix: &Matrix, unit: f64) -> (Model, Vec<Variable>) {
    let mut model = Model::new(Sense::Minimise);
    let binary = |(number, &cost): (usize, &f64)| model.binary(format!("x{number}"), cost / unit);
    let variables: Vec<Variable> = (1..).zip(&matrix.costs).map(binary).collect();
    for columns in matrix.by_row.iter() {
        model.constrain(
            columns.iter().map(|&column| (variables[column as usize], 1.0)),
            Relation::AtLeast,
            1.0,
        );
    }
    (model, variables)
}
