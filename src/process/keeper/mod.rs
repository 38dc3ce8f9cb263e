//! A small process between the harness and a program, which ends the program's whole process tree.
//!
//! It holds one end of a socket, the lifeline. When the other end closes, even by `kill -9` of the
//! harness, or when the program exits, it kills what is left and sends back how the program ended.
//! On Linux it adopts orphans, so leaving the process group or forking twice is no way out.
//!
//! A keeper then waits for the next program, because forking the harness costs more than a short run.

mod inside;
mod request;

use std::{
    io::{self, Read, Write},
    os::{
        fd::{AsRawFd, BorrowedFd, RawFd},
        unix::{net::UnixStream, process::ExitStatusExt},
    },
    process::{Command, ExitStatus},
    ptr,
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use libc::{SIGKILL, c_int, pid_t};

static IDLE: Mutex<Vec<Keeper>> = Mutex::new(Vec::new());

struct Keeper {
    id: pid_t,
    lifeline: UnixStream,
    /// What its programs have used so far.
    cpu: Duration,
}

impl Keeper {
    fn fork() -> io::Result<Self> {
        let (lifeline, theirs) = UnixStream::pair()?;
        let mut room = request::Room::new();
        // SAFETY: the child stays in `serve`, which makes async-signal-safe calls only.
        match unsafe { libc::fork() } {
            -1 => Err(io::Error::last_os_error()),
            0 => inside::serve(theirs.as_raw_fd(), &mut room),
            id => Ok(Self { id, lifeline, cpu: Duration::ZERO }),
        }
    }

    /// The outer error means that the keeper has gone, and the inner one that the program cannot start.
    fn start(&mut self, request: &[u8], stdio: [BorrowedFd; 3]) -> io::Result<io::Result<()>> {
        request::send(&self.lifeline, request, stdio)?;
        let [errno] = self.read()?;
        Ok(if errno == 0 { Ok(()) } else { Err(io::Error::from_raw_os_error(errno as c_int)) })
    }

    fn read<const N: usize>(&mut self) -> io::Result<[u64; N]> {
        let mut words = [[0; 8]; N];
        self.lifeline.read_exact(words.as_flattened_mut()).map(|()| words.map(u64::from_ne_bytes))
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        // It fails only if the keeper has already gone.
        let _ = self.lifeline.shutdown(std::net::Shutdown::Both);
        // SAFETY: the id is that of a child which nothing else waits for.
        unsafe { libc::waitpid(self.id, ptr::null_mut(), 0) };
    }
}

fn idle() -> MutexGuard<'static, Vec<Keeper>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the keepers that have no program, so that `time` counts what their programs used.
pub fn dismiss() {
    drop(std::mem::take(&mut *idle()));
}

#[derive(Debug, Clone, Copy)]
pub struct Exit {
    pub status: ExitStatus,
    /// Of the program and all that it started.
    pub cpu: Duration,
    /// The most resident memory of one of those processes, or 0 if it is too little to tell.
    pub peak_kb: u64,
}

/// A program below a keeper. Dropping it ends the program and all that it started.
pub struct Kept {
    /// `None` once the program has ended.
    keeper: Option<Keeper>,
    exit: Exit,
}

impl Kept {
    /// Of `command`, it takes the words, the folder and the changes to the environment.
    pub fn spawn(command: &Command, stdio: [BorrowedFd; 3]) -> io::Result<Self> {
        let request = request::encode(command)?;
        loop {
            let waiting = idle().pop();
            let is_new = waiting.is_none();
            let mut keeper = waiting.map_or_else(Keeper::fork, Ok)?;
            match keeper.start(&request, stdio) {
                // A keeper that says nothing was itself killed.
                Ok(Ok(())) => {
                    let exit =
                        Exit { status: ExitStatus::from_raw(SIGKILL), cpu: Duration::ZERO, peak_kb: 0 };
                    return Ok(Self { keeper: Some(keeper), exit });
                }
                Ok(Err(cause)) => return Err(cause),
                Err(cause) if is_new => return Err(cause),
                Err(_) => {}
            }
        }
    }

    /// The keeper's process id, and the CPU time of its earlier programs. `None` once the program has ended.
    pub fn keeper(&self) -> Option<(u32, Duration)> {
        self.keeper.as_ref().map(|keeper| (keeper.id as u32, keeper.cpu))
    }

    /// For `poll`: it becomes readable when the program has ended. It is negative after [`Kept::wait`].
    pub fn descriptor(&self) -> RawFd {
        self.keeper.as_ref().map_or(-1, |keeper| keeper.lifeline.as_raw_fd())
    }

    pub fn has_ended(&self) -> bool {
        let mut wish = libc::pollfd { fd: self.descriptor(), events: libc::POLLIN, revents: 0 };
        // SAFETY: the pointer is to one local.
        self.keeper.is_none() || unsafe { libc::poll(&mut wish, 1, 0) } > 0
    }

    /// Sends a signal to the program's process group. SIGKILL reaches all that it started.
    pub fn signal(&mut self, signal: c_int) {
        if let Some(keeper) = &mut self.keeper {
            // It fails only if the keeper has gone.
            let _ = keeper.lifeline.write_all(&[signal as u8]);
        }
    }

    pub fn wait(&mut self) -> Exit {
        if let Some(mut keeper) = self.keeper.take()
            && let Ok([status, microseconds, peak_kb]) = keeper.read()
        {
            let total = Duration::from_micros(microseconds);
            self.exit = Exit {
                status: ExitStatus::from_raw(status as c_int),
                cpu: total.saturating_sub(keeper.cpu),
                peak_kb,
            };
            keeper.cpu = total;
            idle().push(keeper);
        }
        self.exit
    }

    pub fn end(&mut self) -> Exit {
        self.signal(SIGKILL);
        self.wait()
    }
}

impl Drop for Kept {
    fn drop(&mut self) {
        self.end();
    }
}
