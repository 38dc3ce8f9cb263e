//! A running program, held to its limits from outside.

mod bytecode;
mod memory;
mod pipes;

use std::{
    io,
    path::Path,
    process::{Child, Command, Stdio},
    sync::atomic::Ordering,
    time::{Duration, Instant},
};

use pipes::Pipes;

use super::Program;
use crate::{
    Error, Result,
    error::ErrorKind,
    formats::MAX_JSON_BYTES,
    model::algorithm::INTERRUPTED,
    process::{clock::Stopwatch, keeper},
};

/// How often the clock, the memory and an interrupt are looked at.
const TICK: Duration = Duration::from_millis(20);
/// How long a program may take to exit by itself once its stdin has closed.
const GRACE: Duration = Duration::from_millis(300);
/// The most bytes on stderr in a run, and the most of replies that may lie unread.
const FLOOD: usize = 64 << 20;

/// Dropping it ends the program and all that it started.
pub struct Worker {
    keeper: Child,
    pipes: Pipes,
    timeout: Option<Duration>,
    memory_mb: Option<u64>,
    started: Stopwatch,
    measured: Instant,
}

impl Worker {
    /// Refuses a limit that this system cannot enforce.
    pub fn supports(program: &Program) -> Result<()> {
        if program.memory_mb.is_some() && !memory::is_measurable() {
            return Err(Error::input("`memory` can be enforced only on Linux, with /proc"));
        }
        Ok(())
    }

    pub fn start(program: &Program) -> Result<Self> {
        let (name, arguments) =
            program.command.split_first().ok_or_else(|| Error::input("the command is empty"))?;
        let mut command = Command::new(name);
        command.args(arguments).current_dir(Path::new(".").join(&program.folder));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // Otherwise a forgotten `flush` leaves both sides waiting.
        command.env("PYTHONUNBUFFERED", "1");
        if !bytecode::remove_doubtful(program) {
            // No bytecode can lie below this path, so Python compiles every module.
            command.env("PYTHONPYCACHEPREFIX", "/dev/null");
        }
        // Bytecode that is written now would be in doubt at the next start.
        if program.watch.has_young_files() {
            command.env("PYTHONDONTWRITEBYTECODE", "1");
        }
        let (mut keeper, lifeline) = keeper::spawn(&mut command).map_err(|cause| {
            let advice = match cause.kind() {
                io::ErrorKind::NotFound if name.contains(' ') => {
                    "; no shell splits it, so list each word apart"
                }
                io::ErrorKind::NotFound if !name.contains('/') && program.folder.join(name).is_file() => {
                    "; put `./` before a program that lies beside the spec"
                }
                io::ErrorKind::PermissionDenied => "; make it executable, or name its interpreter first",
                _ => "",
            };
            Error::failure(format!("cannot start `{name}`: {cause}{advice}"))
        })?;
        let pipes = Pipes::new(&mut keeper, lifeline);
        let (timeout, memory_mb) = (program.timeout, program.memory_mb);
        Ok(Self { keeper, pipes, timeout, memory_mb, started: Stopwatch::start(), measured: Instant::now() })
    }

    /// Lets programs that are between runs exit by themselves, and ends those that do not.
    pub fn dismiss(mut workers: Vec<Self>) {
        workers.iter_mut().for_each(|worker| worker.pipes.close_stdin());
        let since = Instant::now();
        for worker in &mut workers {
            while worker.pipes.status.is_none() && since.elapsed() < GRACE && worker.pipes.unread() < FLOOD {
                worker.pipes.pump(TICK);
            }
        }
    }

    /// Whether it is alive with nothing left over from its last run.
    pub fn is_waiting(&mut self) -> bool {
        self.pipes.pump(Duration::ZERO);
        self.pipes.status.is_none() && self.pipes.unread() == 0 && self.pipes.unsent() == 0
    }

    pub fn begin_run(&mut self) {
        self.started = Stopwatch::start();
        self.pipes.forget_stderr();
    }

    pub fn send(&mut self, line: &str) -> Result<()> {
        if self.pipes.unsent() > FLOOD {
            return Err(Error::failure("the program floods the harness with requests and reads no replies"));
        }
        self.pipes.write_line(line);
        Ok(())
    }

    /// The program's next line, or `None` if it has exited with status 0.
    pub fn receive(&mut self) -> Result<Option<String>> {
        loop {
            self.check_limits()?;
            if let Some(line) = self.pipes.read_line() {
                return Ok(Some(line));
            }
            match self.pipes.status {
                Some(status) if status.success() => return Ok(None),
                Some(status) => return Err(Error::failure(format!("the program crashed ({status})"))),
                None if self.pipes.unread() > MAX_JSON_BYTES => {
                    let limit = MAX_JSON_BYTES >> 20;
                    return Err(Error::failure(format!(
                        "the program flooded stdout: a line of over {limit} MB"
                    )));
                }
                None => self.pipes.pump(TICK),
            };
        }
    }

    fn check_limits(&mut self) -> Result<()> {
        if INTERRUPTED.load(Ordering::Relaxed) {
            return Err(Error::of_kind(ErrorKind::Interrupted, "interrupted"));
        }
        if let Some(timeout) = self.timeout.filter(|&timeout| self.started.elapsed() > timeout) {
            let message =
                format!("the program was not done within its timeout of {} s", timeout.as_secs_f64());
            return Err(Error::of_kind(ErrorKind::Timeout, message));
        }
        if self.pipes.logged > FLOOD {
            return Err(Error::failure(format!(
                "the program flooded stderr: over {} MB in one run",
                FLOOD >> 20
            )));
        }
        if self.measured.elapsed() >= TICK {
            self.check_memory()?;
            self.measured = Instant::now();
        }
        Ok(())
    }

    pub fn check_memory(&self) -> Result<()> {
        match self.memory_mb {
            Some(cap) if memory::exceeds(self.keeper.id(), cap.saturating_mul(1024)) => {
                Err(Error::failure(format!("the program used more than its memory cap of {cap} MB")))
            }
            _ => Ok(()),
        }
    }

    /// Ends the program and returns the tail of its stderr.
    pub fn stop(&mut self) -> String {
        self.end();
        // Bounded, in case a process that could not be killed still writes.
        let since = Instant::now();
        while self.pipes.pump(Duration::ZERO) && since.elapsed() < TICK {}
        self.pipes.stderr_tail()
    }

    fn end(&mut self) {
        self.pipes.cut_lifeline();
        // The keeper's own status says nothing.
        let _ = self.keeper.wait();
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.end();
    }
}
