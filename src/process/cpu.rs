//! CPU time, and the size of the machine.

use std::{cell::Cell, num::NonZeroU16, time::Duration};

thread_local!(static OF_CHILDREN: Cell<Duration> = const { Cell::new(Duration::ZERO) });

/// What this thread has used, with the programs that it has waited for. `None` if the system cannot tell.
pub fn of_thread() -> Option<Duration> {
    #[cfg(unix)]
    {
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: the pointer is to a local.
        let is_known = unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) } == 0;
        is_known.then(|| Duration::new(time.tv_sec as u64, time.tv_nsec as u32) + OF_CHILDREN.get())
    }
    #[cfg(not(unix))]
    None
}

/// Counts a finished program's time as this thread's.
#[cfg(unix)]
pub fn charge(time: Duration) {
    OF_CHILDREN.set(OF_CHILDREN.get() + time);
}

/// The machine's cores, and its memory in gigabytes.
pub fn of_machine() -> (Option<NonZeroU16>, Option<NonZeroU16>) {
    #[cfg(unix)]
    // SAFETY: `sysconf` takes no pointer.
    let [cores, pages, page] = [libc::_SC_NPROCESSORS_ONLN, libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE]
        .map(|name| unsafe { libc::sysconf(name) }.max(0) as f64);
    #[cfg(not(unix))]
    let [cores, pages, page] = [std::thread::available_parallelism().map_or(0, usize::from) as f64, 0.0, 0.0];
    ((cores as u16).try_into().ok(), ((pages * page / f64::from(1 << 30)).round() as u16).try_into().ok())
}
