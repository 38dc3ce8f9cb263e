//! Does runs in parallel, and journals each as it ends.

use std::{
    cell::RefCell,
    collections::{HashMap, VecDeque},
    panic::{self, AssertUnwindSafe},
    sync::{
        Arc, Condvar, Mutex, Once, OnceLock,
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
    time::{Duration, Instant, SystemTime},
};

use indicatif::{ProgressBar, ProgressStyle};

use super::{
    dependencies::Dependencies,
    external::sources::supervise,
    interrupt,
    journal::{self, Journal},
    lock,
    plan::Plan,
    slots::{Slots, Task},
};
use crate::{
    Error, Result, Run, Solved, milp,
    model::record::{Record, Records, Status},
    process::cpu,
};

/// How often finished runs are flushed. A kill loses no more than this.
const TICK: Duration = Duration::from_millis(100);
const TICKS_PER_SYNC: usize = 10;
/// How long a program's run waits before it is stored. When a job is cancelled, the program may get
/// its SIGTERM before `repro` does, and answer it with the solution that it has so far.
const QUARANTINE: Duration = Duration::from_millis(150);

/// A plan, and the journal that its runs go to.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub plan: &'a Plan,
    pub journal: &'a Journal,
}

/// A finished run, with the watched files that changed under it.
type Finished = (Task, Record, Vec<String>);

/// Fills the slot of every task, unless a journal fails, a program is edited or the user interrupts.
/// With `fail_fast`, the first run that does not succeed ends all others.
/// Returns the dependencies that the programs' records refer to.
pub fn execute(
    jobs: &[Job],
    tasks: &[Task],
    slots: &Slots,
    fail_fast: bool,
) -> (Vec<Arc<Dependencies>>, Result<()>) {
    // No run is dated before a `--fresh`, whose time may come from another machine's clock.
    let not_before = tasks.iter().map(|task| slots.not_before(task.slot as usize)).max().unwrap_or(0);
    let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let (failure, made) = (OnceLock::new(), Mutex::new(HashMap::new()));
    let note_failure = |result: Result<()>| drop(result.map_err(|error| failure.set(error)));
    let store = |(task, mut record, edited): Finished| {
        let (Job { plan, journal }, run) = (jobs[task.job as usize], task.run as usize);
        let cell = plan.cell_of(run);
        let mut dependencies = cell.current_dependencies();
        if !edited.is_empty() {
            dependencies = Dependencies { edited, ..Dependencies::clone(&dependencies) }.hashed();
        }
        record.code = dependencies.id;
        note_failure(journal.append(cell.header(run), &dependencies, &record));
        if cell.program.is_some() {
            lock(&made).insert(dependencies.id, dependencies);
        }
        slots.all[task.slot as usize]
            .get_or_init(|| Arc::new(if slots.lean { record.lean() } else { record }));
        done.fetch_add(1, Ordering::Relaxed);
    };
    let quarantined = Mutex::new(VecDeque::<(Instant, Finished)>::new());
    let cores = Cores::for_jobs(jobs);
    let work = || {
        while failure.get().is_none()
            && let Some(&task) = tasks.get(next.fetch_add(1, Ordering::Relaxed))
        {
            let (plan, run) = (jobs[task.job as usize].plan, task.run as usize);
            let cell = plan.cell_of(run);
            let supervised = || supervise(&plan.watches(cell), || perform(plan, run, cell.time_limit));
            let outcome = match &cores {
                Some(cores) => cores.lend(plan.algorithm_of(cell).threads(), supervised),
                None => supervised(),
            };
            // A run that was cut short is no result.
            if interrupt::requested() {
                break;
            }
            let Some((mut record, edited)) = outcome else { continue };
            record.time = journal::microseconds(SystemTime::now()).max(not_before);
            if fail_fast && !record.is_ok() {
                note_failure(Err(Error::failure(plan.describe_failure(run, &record, ""))));
                let earlier =
                    std::mem::take(&mut *lock(&quarantined)).into_iter().map(|(_, finished)| finished);
                earlier.chain([(task, record, edited)]).for_each(store);
                interrupt::request();
            } else if cell.program.is_some() {
                lock(&quarantined).push_back((Instant::now(), (task, record, edited)));
            } else {
                store((task, record, edited));
            }
        }
    };

    let bar = progress_bar(tasks.len());
    thread::scope(|scope| {
        let (working, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            rayon::broadcast(|_| work());
            drop(working);
        });
        // Syncing can stall on a busy disk, which must not delay the flushes.
        let mut syncing = scope.spawn(|| {});
        for tick in 1.. {
            let is_last = finished.recv_timeout(TICK) != Err(mpsc::RecvTimeoutError::Timeout);
            if is_last {
                let last = lock(&quarantined).back().map(|(ended, ..)| ended.elapsed());
                thread::sleep(last.map_or(Duration::ZERO, |age| QUARANTINE.saturating_sub(age)));
            }
            let is_due =
                |(ended, ..): &mut (Instant, _)| ended.elapsed() >= QUARANTINE && !interrupt::requested();
            while let Some((_, finished)) = { lock(&quarantined).pop_front_if(is_due) } {
                store(finished);
            }
            jobs.iter().for_each(|job| note_failure(job.journal.flush()));
            let count = done.load(Ordering::Relaxed);
            if count as u64 != bar.position() || tick == 1 {
                crate::text::event::announce(|| serde_json::json!({"done": count, "runs": tasks.len()}));
            }
            bar.set_position(count as u64);
            if is_last || (tick % TICKS_PER_SYNC == 0 && syncing.is_finished()) {
                syncing = scope.spawn(|| jobs.iter().for_each(|job| note_failure(job.journal.sync())));
            }
            if is_last {
                break;
            }
        }
    });
    bar.finish_and_clear();
    let made = made.into_inner().expect("no holder panics");
    (made.into_values().collect(), failure.into_inner().map_or_else(interrupt::check, Err))
}

/// Shares the cores of `--jobs` among runs that take several.
struct Cores {
    all: usize,
    free: Mutex<usize>,
    returned: Condvar,
    /// The run that waits for cores holds it, so that smaller runs do not overtake it for ever.
    turn: Mutex<()>,
}

impl Cores {
    /// `None` if every run takes one core.
    fn for_jobs(jobs: &[Job]) -> Option<Self> {
        let all = rayon::current_num_threads();
        let cores = Self { all, free: all.into(), returned: Condvar::new(), turn: Mutex::new(()) };
        jobs.iter().any(|job| job.plan.spec.most_threads() > 1).then_some(cores)
    }

    fn lend<T>(&self, threads: usize, work: impl FnOnce() -> T) -> T {
        let (taken, turn) = (threads.min(self.all), self.turn.lock());
        *self.returned.wait_while(lock(&self.free), |free| *free < taken).expect("no holder panics") -= taken;
        drop(turn);
        let result = work();
        *lock(&self.free) += taken;
        self.returned.notify_all();
        result
    }
}

/// Writes the `lp_file` of each solved cell, since a run that comes from the journal writes none.
/// An algorithm writes that file first, so a run with no time at all does it and little else.
pub fn write_lp_files(plan: &Plan, records: &Records) -> Result<()> {
    for cell in plan.cells.iter().filter(|cell| cell.program.is_none()) {
        let is_wanted = cell.params.get(milp::FILE_PARAMETER).is_some_and(|file| !file.is_missing());
        if is_wanted && records[cell.first_run].as_ref().is_some_and(|record| record.is_ok()) {
            let attempt = perform(plan, cell.first_run, Some(Duration::ZERO));
            if attempt.status == Status::Failed {
                return Err(Error::failure(attempt.error.clone().unwrap_or_default()));
            }
        }
    }
    Ok(())
}

/// Shown only if stderr is a terminal.
fn progress_bar(runs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template(
        "{wide_bar:.cyan/dim} {human_pos}/{human_len} runs  {elapsed}  ETA {eta} ",
    );
    ProgressBar::new(runs as u64).with_style(style.expect("the template is valid").progress_chars("━╸─"))
}

pub fn perform(plan: &Plan, run: usize, time_limit: Option<Duration>) -> Record {
    let cell = plan.cell_of(run);
    let sense = plan.sense().expect("a plan with runs has a problem");
    let instance = &*plan.subjects[cell.subject].loaded.instance;
    let (cpu_before, replicate) = (cpu::of_thread(), cell.replicate(run));
    let mut run = Run::new(cell.seed(run), sense, time_limit);
    run.replicate = replicate;
    let result = catching_panics(|| Solved::by(&*cell.solver, instance, sense, &mut run));
    let seconds = run.usage.map_or_else(|| run.seconds(), |usage| usage.elapsed.as_secs_f64());
    let cpu = cpu::of_thread().zip(cpu_before).map(|(after, before)| after.saturating_sub(before));
    Record::of(result, seconds as f32).observed(run, cpu)
}

/// Turns a panic into an error with its message and place, and keeps it off stderr.
fn catching_panics<T>(action: impl FnOnce() -> Result<T>) -> Result<T> {
    thread_local!(static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let otherwise = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            CAUGHT.with_borrow_mut(|caught| match caught {
                Some(message) => *message = panic.to_string().replace('\n', " "),
                None => otherwise(panic),
            });
        }));
    });
    CAUGHT.set(Some("panicked".into()));
    let result = panic::catch_unwind(AssertUnwindSafe(action));
    let message = CAUGHT.take();
    result.unwrap_or_else(|_| Err(Error::failure(message.unwrap_or_default())))
}
