//! The rules of one run: what each message costs, what it is answered with, and which solution counts.

use std::time::Duration;

use serde_json::{Value as Json, json};

pub use super::deadline::Phase;
use super::{
    checker,
    message::Message,
    readout::{Readout, Report},
};
use crate::{
    Error, Evaluation, Result, Run, Sense, Value,
    error::ErrorKind,
    model::erased::{Answer, Instance, check_optimum},
    process::clock::Stopwatch,
    spec::patterns::{BOUND, WORK},
};

/// The most lines in a run that no budget accounts for: solutions, blank lines and refused requests.
const MAX_FREE_LINES: usize = 1_000_000;
/// Solutions wait to be scored until their lines come to this many bytes.
const MAX_WAITING_BYTES: usize = 32 << 20;

/// A solution that has not been scored yet.
struct Sent {
    solution: Json,
    work: f64,
    seconds: f64,
}

pub enum Turn {
    Listen,
    /// With the time that a checker took for it.
    Reply(Json, Duration),
    Done,
}

pub struct Conversation<'a> {
    instance: &'a dyn Instance,
    sense: Sense,
    budget: f64,
    run: &'a mut Run,
    has_begun: bool,
    free_lines: usize,
    declared_work: f64,
    /// The last solution sent within the budget. Keeping the best instead would score them all for free.
    /// It has an error if the checker failed, which is no reason to end the run.
    latest: Option<(Json, Result<Evaluation>)>,
    /// Whether solutions are scored after the run, so that scoring takes none of its time.
    defers: bool,
    waiting: Vec<Sent>,
    waiting_bytes: usize,
    /// Until this many seconds, a solution takes the place of the one that waits before it.
    moment: f64,
    /// The last solution that came after the search was over, and whether it came after the signal.
    late: Option<(Sent, bool)>,
    /// The solutions so far. Each is better than the one before it.
    reports: Vec<Report>,
    bound: Option<f64>,
}

impl<'a> Conversation<'a> {
    pub fn new(instance: &'a dyn Instance, sense: Sense, budget: Option<f64>, run: &'a mut Run) -> Self {
        Self {
            defers: run.time_limit.is_some() || instance.is_scored_by_a_program(),
            waiting: Vec::new(),
            waiting_bytes: 0,
            moment: 0.0,
            late: None,
            instance,
            sense,
            budget: budget.unwrap_or(f64::INFINITY),
            run,
            has_begun: false,
            free_lines: 0,
            declared_work: 0.0,
            latest: None,
            reports: Vec::new(),
            bound: None,
        }
    }

    /// Whether the program has sent a message that belongs to this run.
    pub fn has_begun(&self) -> bool {
        self.has_begun
    }

    pub fn has_solution(&self) -> bool {
        self.latest.is_some() || !self.waiting.is_empty()
    }

    pub fn set_clock(&mut self, started: Stopwatch) {
        self.run.started = started;
    }

    pub fn hear(&mut self, line: &str, phase: Phase) -> Result<Turn> {
        let work = self.run.work();
        self.waiting_bytes += line.len();
        if self.waiting_bytes > MAX_WAITING_BYTES {
            self.score_waiting()?;
        }
        let turn =
            if line.trim().is_empty() { Turn::Listen } else { self.act_on(Message::parse(line)?, phase)? };
        self.free_lines += usize::from(!matches!(turn, Turn::Reply(..)) || self.run.work() == work);
        if self.free_lines > MAX_FREE_LINES {
            return Err(Error::failure(format!(
                "the program flooded stdout: over {MAX_FREE_LINES} lines in one run"
            )));
        }
        Ok(turn)
    }

    fn act_on(&mut self, message: Message, phase: Phase) -> Result<Turn> {
        self.has_begun = true;
        let reply = |reply: Option<Json>, checking| {
            Turn::Reply(reply.unwrap_or_else(|| json!({"type": "stop"})), checking)
        };
        match message {
            Message::Score { .. } | Message::Query { .. } if self.is_out_of_time() => {
                Ok(reply(None, Duration::ZERO))
            }
            Message::Score { solution } => {
                let checking = self.instance.is_scored_by_a_program().then(Stopwatch::start);
                Ok(reply(self.score(&solution)?, checking.map_or(Duration::ZERO, Stopwatch::elapsed)))
            }
            Message::Query { query } => Ok(reply(self.query(&query)?, Duration::ZERO)),
            Message::Solution { solution, work } => {
                self.declare(work)?;
                let sent = Sent { solution, work: self.run.work(), seconds: self.run.seconds() };
                self.receive(sent, phase).map(|()| Turn::Listen)
            }
            Message::Done { work, bound, counters } => {
                self.declare(work)?;
                self.bound = bound;
                for (name, amount) in counters {
                    // A program cannot add to what the harness has counted.
                    let is_taken = self.run.counters.iter().any(|(counted, _)| *counted == name);
                    self.run.count(if is_taken { format!("own_{name}") } else { name }, amount);
                }
                Ok(Turn::Done)
            }
        }
    }

    fn is_out_of_time(&self) -> bool {
        self.run.time_left().is_some_and(|left| left.is_zero())
    }

    /// The reply, or `None` if the budget cannot pay for it.
    fn score(&mut self, solution: &Json) -> Result<Option<Json>> {
        if !self.instance.scores_on_request() {
            return Err(Error::failure(
                "the program asked for a score, but this problem answers only queries",
            ));
        }
        let cost = self.instance.evaluation_work();
        if self.run.work() + cost > self.budget {
            return Ok(None);
        }
        self.run.spend(cost);
        self.run.count("scored", 1.0);
        let evaluation = self.evaluate(solution)?;
        Ok(Some(json!({
            "type": "score",
            "objective": Value::from(evaluation.objective),
            "feasible": evaluation.is_feasible(),
            "violations": evaluation.violations,
            "work": Value::from(self.run.work()),
        })))
    }

    /// The reply, or `None` if the budget cannot pay for it.
    fn query(&mut self, query: &Json) -> Result<Option<Json>> {
        // Only answering tells the cost, so an answer that costs too much is withheld and refunded.
        let (work, counters) = (self.run.work(), self.run.counters.clone());
        if work >= self.budget {
            return Ok(None);
        }
        let answer = self.instance.answer(query, self.run);
        let answer =
            answer.map_err(|error| Error::failure(format!("the program sent a bad query: {error}")))?;
        if self.run.work() > self.budget {
            self.run.spend(work - self.run.work());
            self.run.counters = counters;
            return Ok(None);
        }
        Ok(Some(json!({"type": "answer", "answer": answer, "work": Value::from(self.run.work())})))
    }

    /// Counts the work that the program says it has done by itself so far.
    fn declare(&mut self, total: Option<f64>) -> Result<()> {
        let Some(total) = total else { return Ok(()) };
        if total < self.declared_work {
            let earlier = self.declared_work;
            return Err(Error::failure(format!(
                "`work` is a running total, but fell from {earlier} to {total}"
            )));
        }
        self.run.spend(total - self.declared_work);
        self.run.count("declared_work", total - self.declared_work);
        self.declared_work = total;
        Ok(())
    }

    fn receive(&mut self, sent: Sent, phase: Phase) -> Result<()> {
        if !self.defers {
            return self.accept(sent);
        }
        if phase != Phase::Searching && self.has_solution() {
            self.late = Some((sent, phase.is_signalled()));
            return Ok(());
        }
        // Scoring a flood of solutions would take for ever, so only the last of each moment is kept.
        if self.run.time_limit.is_some() && sent.work <= self.budget && sent.seconds <= self.moment {
            self.waiting.pop();
        } else {
            self.moment = Run::end_of_moment(sent.seconds);
        }
        self.waiting.push(sent);
        Ok(())
    }

    fn score_waiting(&mut self) -> Result<()> {
        self.waiting_bytes = 0;
        std::mem::take(&mut self.waiting).into_iter().try_for_each(|sent| self.accept(sent))
    }

    fn accept(&mut self, Sent { solution, work, seconds }: Sent) -> Result<()> {
        let evaluation = self.evaluate(&solution);
        if evaluation.as_ref().is_err_and(checker::is_fault) {
            if work <= self.budget {
                self.latest = Some((solution, evaluation));
            }
            return Ok(());
        }
        if !evaluation.as_ref().is_ok_and(Evaluation::is_feasible) {
            self.run.output.refused = Some(solution.clone());
        }
        let evaluation = evaluation?;
        if let [first, others @ ..] = evaluation.violations.as_slice() {
            let more =
                if others.is_empty() { String::new() } else { format!(" (and {} more)", others.len()) };
            return Err(Error::infeasible(format!("the program sent an infeasible solution: {first}{more}")));
        }
        if work > self.budget {
            return Ok(());
        }
        // A solution that is no better than earlier ones takes their place, since the run had at least it then.
        let objective = evaluation.objective;
        let mut report = Report { objective, precision: 0.0, work: Some(work), seconds };
        while let Some(earlier) = self.reports.pop_if(|own| !self.sense.prefers(objective, own.objective)) {
            report = Report { objective, ..earlier };
        }
        self.reports.push(report);
        self.latest = Some((solution, Ok(evaluation)));
        Ok(())
    }

    fn evaluate(&self, solution: &Json) -> Result<Evaluation> {
        let evaluation = match self.instance.score(solution) {
            Ok(evaluation) => evaluation,
            Err(error) if error.kind() == ErrorKind::Infeasible => {
                Evaluation::new(f64::NAN).violating([error.to_string()])
            }
            // It comes from a checker.
            Err(error) if matches!(error.kind(), ErrorKind::Failure | ErrorKind::Interrupted) => {
                return Err(error);
            }
            Err(error) => {
                return Err(Error::failure(format!("the program sent a malformed solution: {error}")));
            }
        };
        if evaluation.is_feasible() {
            check_optimum(evaluation.objective, self.instance.known(), self.sense)?;
        }
        Ok(evaluation)
    }

    /// The run's answer, with its anytime curve put into the run.
    ///
    /// A late solution counts if the program then ended without a signal, or if it sent the solution after
    /// its signal and did not have to be killed.
    pub fn finish(mut self, phase: Phase) -> Result<Answer> {
        let (is_out_of_time, seconds) = (self.is_out_of_time(), self.run.seconds());
        let is_handed_in = |(_, is_after_signal): &(Sent, bool)| {
            phase != Phase::Killed && *is_after_signal == phase.is_signalled()
        };
        self.waiting.extend(self.late.take().filter(is_handed_in).map(|(sent, _)| sent));
        self.score_waiting()?;
        let (solution, evaluation) = self.latest.ok_or_else(|| {
            if is_out_of_time {
                let message = "the program sent no solution within the time limit";
                return Error::of_kind(ErrorKind::Timeout, message);
            }
            let within = if self.run.work() > self.budget { " within its budget" } else { "" };
            Error::failure(format!("the program finished without sending a solution{within}"))
        })?;
        let Ok(evaluation) = evaluation else {
            let counters = self.run.counters.iter().map(|(name, amount)| (name.to_string(), *amount));
            let mut values = Vec::from_iter(counters);
            values.push((WORK.into(), self.run.work()));
            values.extend(self.bound.map(|bound| (BOUND.into(), bound)));
            let reports = self.reports;
            // Its reports are scores, not claims. `was_stopped` keeps them from being held against the last solution.
            let readout =
                Readout { reports, values, seconds, was_stopped: true, is_unscored: true, is_optimal: None };
            return readout.conclude(solution, evaluation, self.sense, self.run);
        };
        for report in self.reports {
            self.run.improved_at(report.work.unwrap_or_default(), report.seconds, report.objective);
        }
        Ok(Answer { solution, evaluation, bound: self.bound, proven_optimal: None })
    }
}
