//! A clock that stands still while this process is suspended, as by Ctrl-Z or `scontrol suspend`.
//!
//! A process is not told of SIGSTOP. So a thread notes the time at short intervals, and a long gap
//! between two notes is a suspension.

use std::{
    sync::{
        LazyLock,
        atomic::{AtomicU64, Ordering::SeqCst},
    },
    thread,
    time::{Duration, Instant},
};

const INTERVAL: Duration = Duration::from_millis(50);
/// The most that one gap counts for, in nanoseconds.
const MAX_GAP: u64 = 250_000_000;

/// The clock stops at this reading unless the thread moves it on.
static HORIZON: AtomicU64 = AtomicU64::new(u64::MAX);
static SUSPENDED: AtomicU64 = AtomicU64::new(0);

static ORIGIN: LazyLock<Instant> = LazyLock::new(|| {
    // Without the thread, this is an ordinary clock.
    let _ = thread::Builder::new().name("clock".into()).spawn(|| {
        loop {
            let (wall, awake) = readings();
            SUSPENDED.store(wall - awake, SeqCst);
            HORIZON.store(awake + MAX_GAP, SeqCst);
            thread::sleep(INTERVAL);
        }
    });
    Instant::now()
});

/// Nanoseconds since the origin, with and without suspensions.
fn readings() -> (u64, u64) {
    // In this order, a new horizon is never seen with an old sum of suspensions.
    let (horizon, suspended) = (HORIZON.load(SeqCst), SUSPENDED.load(SeqCst));
    let wall = ORIGIN.elapsed().as_nanos() as u64;
    (wall, wall.saturating_sub(suspended).min(horizon))
}

#[derive(Debug, Clone, Copy)]
pub struct Stopwatch(u64);

impl Stopwatch {
    pub fn start() -> Self {
        Self(readings().1)
    }

    /// Takes some of the time that has passed off the reading.
    pub fn discount(&mut self, time: Duration) {
        self.0 += time.as_nanos() as u64;
    }

    pub fn elapsed(self) -> Duration {
        Duration::from_nanos(readings().1.saturating_sub(self.0))
    }
}
