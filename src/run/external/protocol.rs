//! Programs that talk to the harness in JSON lines (see `docs/reference/protocol.md`).

use std::{
    cell::RefCell,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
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
    Error, Provenance, Result, Run, Sense,
    error::ErrorKind,
    model::{
        erased::{Answer, Instance, Solver},
        parameters::{self, Assignments},
        registry::ProblemEntry,
    },
};

/// The version of the protocol.
const PROTOCOL: u32 = 1;
/// Each holds four file descriptors, of which a process may have as few as 256.
const MAX_IDLE: usize = 48;

/// Programs that have finished a run and wait for another, the longest-waiting first.
static IDLE: Mutex<Vec<Process>> = Mutex::new(Vec::new());

struct Process {
    program: Arc<Program>,
    /// That of the program's files when it started.
    generation: u64,
    worker: Worker,
}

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
    pub fn solver(
        self: &Arc<Self>,
        problem: &ProblemEntry,
        instance_label: &str,
        settings: &Assignments,
        params: &Assignments,
    ) -> Arc<dyn Solver> {
        static SOLVERS: AtomicU64 = AtomicU64::new(0);
        // Opening the instance refuses settings that do not resolve.
        let settings = parameters::resolve("setting", &problem.settings, settings).unwrap_or_default();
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

    fn provenance(&self) -> Provenance {
        Provenance::original()
    }

    fn solve(&self, instance: &dyn Instance, run: &mut Run) -> Result<Answer> {
        let opening = self.run_message(instance, run)?;
        let deadline = run.time_limit().map(|limit| Deadline::new(limit, true));
        let mut waiting = take_idle(&self.program);
        loop {
            let is_reused = waiting.is_some();
            let mut process = waiting.take().map_or_else(|| Process::start(&self.program), Ok)?;
            let mut conversation = Conversation::new(instance, self.sense, self.program.budget, run);
            process.worker.begin_run(deadline);
            let outcome = converse(&mut process.worker, &opening, &mut conversation);
            // A program that serves one run may still have been on its way out.
            let has_left =
                |error: &Error| !matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Interrupted);
            let is_silent = !conversation.has_begun() && !process.worker.was_stopped();
            if is_reused && is_silent && outcome.as_ref().err().is_none_or(has_left) {
                continue;
            }
            let usage = process.worker.usage();
            let answer = outcome.and_then(|()| conversation.finish(process.worker.phase()));
            run.usage = Some(usage);
            if answer.is_err() {
                process.worker.end();
            }
            process.worker.report(&self.program);
            run.output.stderr = process.worker.stderr();
            let answer = answer.map_err(|error| quoting(error, "stderr", &run.output.stderr))?;
            keep_idle(process);
            return Ok(answer);
        }
    }
}

impl Process {
    fn start(program: &Arc<Program>) -> Result<Self> {
        Ok(Self {
            program: Arc::clone(program),
            generation: program.watch.generation(),
            worker: Worker::start(program, &program.command)?,
        })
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

fn idle() -> MutexGuard<'static, Vec<Process>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn take_idle(program: &Arc<Program>) -> Option<Process> {
    let mut idle = idle();
    let position = idle.iter().rposition(|process| Arc::ptr_eq(&process.program, program))?;
    let mut process = idle.remove(position);
    drop(idle);
    (process.generation == program.watch.generation() && process.worker.is_waiting()).then_some(process)
}

fn keep_idle(process: Process) {
    let mut idle = idle();
    idle.push(process);
    if idle.len() > MAX_IDLE {
        idle.remove(0);
    }
}

/// Ends every program that is waiting for another run. Those in a run end on an interrupt, and all
/// end with this process however it ends.
pub fn dismiss() {
    let waiting = std::mem::take(&mut *idle());
    Worker::dismiss(waiting.into_iter().map(|process| process.worker).collect());
}
