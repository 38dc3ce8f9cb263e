//! Programs that talk to the harness in JSON lines (see `docs/reference/protocol.md`).

use std::{
    cell::RefCell,
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, Ordering},
    },
    time::UNIX_EPOCH,
};

use serde_json::{Value as Json, json};

use super::{
    Program,
    conversation::{Conversation, Turn},
    deadline::Deadline,
    output::quoting,
    worker::Worker,
};
use crate::{
    Error, Result, Run, Sense,
    error::ErrorKind,
    model::{
        erased::{Answer, Instance, Solver},
        parameters::Assignments,
        registry::ProblemEntry,
    },
    run::lock,
};

/// The version of the protocol.
const PROTOCOL: u32 = 1;
/// Each holds four file descriptors, of which a process may have as few as 256.
const MAX_IDLE: usize = 48;

/// Programs that have finished a run and wait for another, the longest-waiting first.
static IDLE: Mutex<Vec<Worker>> = Mutex::new(Vec::new());

thread_local! {
    /// The instance that this thread sent last, by solver: replicates follow one another.
    static DESCRIBED: RefCell<Option<(u64, String)>> = const { RefCell::new(None) };
}

struct External {
    id: u64,
    program: Arc<Program>,
    sense: Sense,
    /// The fields of the `run` message that all replicates share.
    opening: Json,
}

impl Program {
    /// The program as a solver of one instance under one choice of settings and parameters.
    /// `settings` includes the defaults.
    pub fn solver(
        self: &Arc<Self>,
        problem: &ProblemEntry,
        instance_label: &str,
        settings: &Assignments,
        params: &Assignments,
    ) -> Arc<dyn Solver> {
        static SOLVERS: AtomicU64 = AtomicU64::new(0);
        let opening = json!({
            "type": "run",
            "protocol": PROTOCOL,
            "problem": problem.name,
            "sense": problem.sense,
            "label": instance_label,
            "settings": settings,
            "params": params,
            "budget": crate::Value::from(self.budget),
            "timeout": self.timeout.map(|timeout| timeout.as_secs_f64()),
        });
        let id = SOLVERS.fetch_add(1, Ordering::Relaxed);
        Arc::new(External { id, program: self.clone(), sense: problem.sense, opening })
    }
}

impl Solver for External {
    fn check(&self, instance: &dyn Instance) -> Result<()> {
        Worker::supports(&self.program)?;
        instance.describe().map(drop)
    }

    fn solve(&self, instance: &dyn Instance, run: &mut Run) -> Result<Answer> {
        let opening = self.run_message(instance, run)?;
        let deadline = run.time_limit().map(|limit| Deadline::new(limit, true));
        let mut waiting = take_idle(&self.program);
        loop {
            let is_reused = waiting.is_some();
            let mut worker =
                waiting.take().map_or_else(|| Worker::start(&self.program, &self.program.command), Ok)?;
            let mut conversation = Conversation::new(instance, self.sense, self.program.budget, run);
            worker.begin_run(deadline);
            let outcome = converse(&mut worker, &opening, &mut conversation);
            // A program that serves only one run may have been about to exit. A new one then takes this run.
            let has_left =
                |error: &Error| !matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Interrupted);
            let is_silent = !conversation.has_begun() && !worker.was_stopped();
            if is_reused && is_silent && outcome.as_ref().err().is_none_or(has_left) {
                continue;
            }
            let usage = worker.usage();
            let answer = outcome.and_then(|()| conversation.finish(worker.phase()));
            run.usage = Some(usage);
            if answer.is_err() {
                worker.end();
            }
            worker.report();
            run.output.stderr = worker.stderr();
            let answer = answer.map_err(|error| quoting(error, "stderr", &run.output.stderr))?;
            keep_idle(worker);
            return Ok(answer);
        }
    }
}

impl External {
    fn run_message(&self, instance: &dyn Instance, run: &Run) -> Result<String> {
        let mut fields = self.opening.clone();
        fields["seed"] = run.seed.into();
        fields["started"] = UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64().into();
        fields["time_limit"] = json!(run.time_limit().map(|limit| limit.as_secs_f64()));
        fields["score_cost"] =
            json!(crate::Value::from(instance.scores_on_request().then(|| instance.evaluation_work())));
        let fields = fields.to_string();
        DESCRIBED.with_borrow_mut(|last| {
            let (_, described) = match last {
                Some(last) if last.0 == self.id => last,
                _ => last.insert((self.id, instance.describe()?.to_string())),
            };
            Ok(format!("{},\"instance\":{described}}}", &fields[..fields.len() - 1]))
        })
    }
}

/// Carries messages until the program is done or has ended well.
fn converse(worker: &mut Worker, opening: &str, conversation: &mut Conversation) -> Result<()> {
    worker.send(opening)?;
    conversation.set_clock(worker.await_reading()?);
    while let Some(line) = worker.receive(conversation.has_solution())? {
        match conversation.hear(&line, worker.phase())? {
            Turn::Listen => {}
            Turn::Reply(mut reply, checking) => {
                if let Some(clock) = (!checking.is_zero()).then(|| worker.discount(checking)).flatten() {
                    conversation.set_clock(clock);
                    reply["checker_seconds"] = checking.as_secs_f64().into();
                }
                worker.send(&reply.to_string())?;
            }
            Turn::Done => return worker.check_memory(),
        }
    }
    Ok(())
}

fn take_idle(program: &Arc<Program>) -> Option<Worker> {
    let mut idle = lock(&IDLE);
    let position = idle.iter().rposition(|worker| worker.is_of(program))?;
    let mut worker = idle.remove(position);
    drop(idle);
    worker.is_waiting().then_some(worker)
}

fn keep_idle(worker: Worker) {
    let mut idle = lock(&IDLE);
    idle.push(worker);
    if idle.len() > MAX_IDLE {
        idle.remove(0);
    }
}

/// Ends every program that is waiting for another run. Those in a run end on an interrupt, and all
/// end with this process however it ends.
pub fn dismiss() {
    let waiting = std::mem::take(&mut *lock(&IDLE));
    Worker::dismiss(waiting);
}
