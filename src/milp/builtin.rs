//! Solving in process, with microlp.
//!
//! microlp cannot be interrupted, and stopping it by the clock changes its path. So it works on a
//! thread of its own, a few nodes a call, and reports after each; the caller is free to leave.

use std::{
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

use microlp::{ComparisonOp, OptimizationDirection, ResumeOptions, SolveOptions, SolveOutcome};

use super::{Answer, Clock, Model, Options, Relation, Values};
use crate::{Error, Result, Sense};

const NODES_PER_CALL: u64 = 8;
const POLL: Duration = Duration::from_millis(10);

pub(super) fn solve(model: &Model, options: &Options, clock: &dyn Clock) -> Result<Answer> {
    if clock.out_of_time() {
        return Ok(Answer::default());
    }
    let search = Search::new(model, options, clock);
    let (sender, reports) = mpsc::channel();
    let worker = thread::spawn(move || search.run(|answer| sender.send(answer).is_ok()));
    let mut latest = Answer::default();
    loop {
        match reports.recv_timeout(POLL) {
            Ok(answer) => latest = answer,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        if clock.out_of_time() {
            return Ok(reports.try_iter().last().unwrap_or(latest));
        }
    }
    let advice = "try `solver=cbc` or `solver=highs`";
    match worker.join() {
        Ok(Ok(())) => Ok(latest),
        Ok(Err(microlp::Error::Infeasible)) => Err(Error::failure("the model has no feasible solution")),
        Ok(Err(cause)) => Err(Error::failure(format!("the built-in solver failed ({cause}); {advice}"))),
        Err(_) => Err(Error::failure(format!("the built-in solver crashed; {advice}"))),
    }
}

struct Search {
    problem: microlp::Problem,
    variables: Vec<microlp::Variable>,
    start: Option<Vec<(microlp::Variable, f64)>>,
    node_limit: u64,
    deadline: Option<Instant>,
}

impl Search {
    fn new(model: &Model, options: &Options, clock: &dyn Clock) -> Self {
        let mut problem = microlp::Problem::new(match model.sense {
            Sense::Minimise => OptimizationDirection::Minimize,
            Sense::Maximise => OptimizationDirection::Maximize,
        });
        let variables: Vec<_> = (model.columns.iter())
            .map(|column| match column.binary {
                true => problem.add_binary_var(column.cost),
                false => problem.add_var(column.cost, (0.0, 1.0)),
            })
            .collect();
        for row in &model.rows {
            let terms = row.terms.iter().map(|&(variable, factor)| (variables[variable.0], factor));
            let relation = match row.relation {
                Relation::AtMost => ComparisonOp::Le,
                Relation::Equal => ComparisonOp::Eq,
                Relation::AtLeast => ComparisonOp::Ge,
            };
            problem.add_constraint(terms, relation, row.limit);
        }
        // microlp completes the continuous variables itself.
        let start = options.start.map(|ones| {
            let values = variables.iter().copied().zip(model.point(ones));
            values.zip(&model.columns).filter(|(_, column)| column.binary).map(|(value, _)| value).collect()
        });
        let deadline = clock.time_left().and_then(|left| Instant::now().checked_add(left));
        Self { problem, variables, start, node_limit: options.node_limit.unwrap_or(u64::MAX), deadline }
    }

    /// Searches for as long as `report` returns true.
    fn run(mut self, report: impl Fn(Answer) -> bool) -> Result<(), microlp::Error> {
        let mut first = SolveOptions::default();
        first.warm_start = self.start.take();
        first.time_limit = self.time_left();
        // The root's bound is worth reporting at once.
        first.node_limit = Some(0);
        let mut outcome = self.problem.solve_with(first)?;
        while report(self.answer(&outcome)) {
            let nodes_left = self.node_limit.saturating_sub(outcome.stats().nodes_solved);
            if outcome.is_optimal() || nodes_left == 0 || self.time_left() == Some(Duration::ZERO) {
                break;
            }
            let mut next = ResumeOptions::default();
            next.time_limit = self.time_left();
            next.node_limit = Some(nodes_left.min(NODES_PER_CALL));
            outcome = outcome.resume_with(next)?;
        }
        Ok(())
    }

    fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    fn answer(&self, outcome: &SolveOutcome) -> Answer {
        let (found, stats, optimal) = (outcome.solution(), outcome.stats(), outcome.is_optimal());
        Answer {
            solution: found.map(|found| Values(self.variables.iter().map(|&v| found.var_value(v)).collect())),
            bound: if optimal { found.map(microlp::Solution::objective) } else { stats.best_bound },
            optimal,
            nodes: stats.nodes_solved,
        }
    }
}
