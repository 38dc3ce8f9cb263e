//! Does runs in parallel, and journals each as it ends.

use std::{
    cell::RefCell,
    panic::{self, AssertUnwindSafe},
    sync::{
        Arc, Once, OnceLock,
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
    time::Duration,
};

use indicatif::{ProgressBar, ProgressStyle};

use super::{interrupt, journal::Journal, plan::Plan};
use crate::{Error, Result, Run, Solved, model::record::Record, process::clock::Stopwatch};

/// How often finished runs are flushed. A kill loses no more than this.
const TICK: Duration = Duration::from_millis(100);
const TICKS_PER_SYNC: usize = 10;

/// A plan, and the journal that its runs go to.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub plan: &'a Plan,
    pub journal: &'a Journal,
}

/// One run to do, and where its record goes.
#[derive(Clone, Copy)]
pub struct Task {
    pub job: u32,
    pub run: u32,
    pub slot: u32,
}

pub type Slot = OnceLock<Arc<Record>>;

/// Fills the slot of every task, unless a journal fails or the user interrupts. The journal
/// gets whole records even if the slots get `lean` ones.
pub fn execute(jobs: &[Job], tasks: &[Task], slots: &[Slot], lean: bool) -> Result<()> {
    let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let failure = OnceLock::new();
    let note_failure = |result: Result<()>| drop(result.map_err(|error| failure.set(error)));
    let work = || {
        while failure.get().is_none()
            && let Some(task) = tasks.get(next.fetch_add(1, Ordering::Relaxed))
        {
            let (Job { plan, journal }, run) = (jobs[task.job as usize], task.run as usize);
            let record = perform(plan, run);
            // A run that was cut short is no result.
            if interrupt::requested() {
                break;
            }
            note_failure(journal.append(plan.cell_of(run).key(run), &record));
            slots[task.slot as usize].get_or_init(|| Arc::new(if lean { record.lean() } else { record }));
            done.fetch_add(1, Ordering::Relaxed);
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
            jobs.iter().for_each(|job| note_failure(job.journal.flush()));
            bar.set_position(done.load(Ordering::Relaxed) as u64);
            if is_last || (tick % TICKS_PER_SYNC == 0 && syncing.is_finished()) {
                syncing = scope.spawn(|| jobs.iter().for_each(|job| note_failure(job.journal.sync())));
            }
            if is_last {
                break;
            }
        }
    });
    bar.finish_and_clear();
    failure.into_inner().map_or_else(interrupt::check, Err)
}

/// Shown only if stderr is a terminal.
fn progress_bar(runs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template(
        "{wide_bar:.cyan/dim} {human_pos}/{human_len} runs  {elapsed}  ETA {eta} ",
    );
    ProgressBar::new(runs as u64).with_style(style.expect("the template is valid").progress_chars("━╸─"))
}

fn perform(plan: &Plan, run: usize) -> Record {
    let cell = plan.cell_of(run);
    let sense = plan.sense().expect("a plan with runs has a problem");
    let instance = &*plan.subjects[cell.subject].loaded.instance;
    let start = Stopwatch::start();
    let result = catching_panics(|| {
        Solved::by(&*cell.solver, instance, sense, Run::new(cell.seed(run), sense, cell.time_limit))
    });
    Record::of(result, start.elapsed().as_secs_f32())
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
