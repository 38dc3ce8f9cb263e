//! A running program, held to its limits from outside.

mod pipes;
mod usage;

use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

use pipes::Pipes;

use super::{
    Program,
    deadline::{Deadline, Phase},
    output::{self, Printed},
    sources::python::{self, Report},
};
use crate::{
    Error, Result,
    error::ErrorKind,
    formats::MAX_JSON_BYTES,
    model::algorithm::Usage,
    process::{clock::Stopwatch, keeper},
    run::interrupt,
    spec::launch::StopSignal,
    text::shell_words,
};

/// How often the clock, the memory and an interrupt are looked at.
const TICK: Duration = Duration::from_millis(20);
/// How long a program may take to exit by itself once its stdin has closed.
const GRACE: Duration = Duration::from_millis(300);
/// How long a program may take to start reading, before its clock runs all the same.
const START_UP: Duration = Duration::from_secs(60);
/// The most bytes on stderr in a run, and the most of replies that may lie unread.
const FLOOD: usize = 64 << 20;
/// The most that a plain program may print in a run.
const MAX_PRINTED: usize = 256 << 20;

/// Dropping it ends the program and all that it started.
pub struct Worker {
    pipes: Pipes,
    report: Report,
    program: Arc<Program>,
    /// That of the program's files when it started.
    generation: u64,
    deadline: Option<Deadline>,
    /// How much it had printed when it got its signal.
    printed_before_signal: usize,
    started: Stopwatch,
    /// How many runs it has begun.
    runs: usize,
    /// What it had used when its last run ended.
    earlier_cpu: Duration,
    measured: Instant,
    /// The most resident memory that was seen in this run.
    peak_kb: u64,
}

impl Worker {
    /// Refuses a limit that this system cannot enforce.
    pub fn supports(program: &Program) -> Result<()> {
        if program.memory_mb.is_some() && !usage::is_measurable() {
            return Err(Error::input("`memory` can be enforced only on Linux, with /proc"));
        }
        Ok(())
    }

    /// `words` is the program's command, with any placeholders filled in.
    pub fn start(program: &Arc<Program>, words: &[String]) -> Result<Self> {
        let name = words.first().ok_or_else(|| Error::input("the command is empty"))?;
        if program.is_inert {
            return Err(Error::failure(format!("`{name}` may not run")));
        }
        if output::is_shown() {
            let folder = Path::new(".").join(&program.folder).components().collect::<PathBuf>();
            output::echo(format!("{}$ {}\n", folder.display(), shell_words(words)).as_bytes());
        }
        let generation = program.watch.generation();
        let (mut command, report) = python::command(words, &program.launch.variables())?;
        command.current_dir(&program.place);
        program.note_start();
        // On a busy machine, the program may be well under way before this thread runs again.
        let started = Stopwatch::start();
        let pipes = Pipes::spawn(&command).map_err(|cause| {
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
        Ok(Self {
            pipes,
            report,
            program: Arc::clone(program),
            generation,
            deadline: None,
            printed_before_signal: 0,
            started,
            runs: 0,
            earlier_cpu: Duration::ZERO,
            measured: Instant::now(),
            peak_kb: 0,
        })
    }

    /// Lets programs that are between runs exit by themselves, and ends those that do not.
    pub fn dismiss(mut workers: Vec<Self>) {
        workers.iter_mut().for_each(|worker| worker.pipes.close_stdin());
        let since = Instant::now();
        for worker in &mut workers {
            while worker.pipes.exit.is_none() && since.elapsed() < GRACE && worker.pipes.unread() < FLOOD {
                worker.pipes.pump(TICK);
            }
        }
        drop(workers);
        keeper::dismiss();
    }

    pub fn is_of(&self, program: &Arc<Program>) -> bool {
        Arc::ptr_eq(&self.program, program)
    }

    /// Whether it is alive, with the present code and with nothing left over from its last run.
    pub fn is_waiting(&mut self) -> bool {
        if self.generation != self.program.watch.generation() {
            return false;
        }
        self.pipes.pump(Duration::ZERO);
        self.pipes.exit.is_none()
            && !self.was_stopped()
            && self.pipes.unread() == 0
            && self.pipes.unsent() == 0
    }

    pub fn begin_run(&mut self, deadline: Option<Deadline>) {
        self.runs += 1;
        if self.runs > 1 {
            (self.started, self.peak_kb) = (Stopwatch::start(), 0);
        }
        self.deadline = deadline;
        self.pipes.forget_stderr();
    }

    /// Waits until a new program begins to read its message, and starts its clock again then. Otherwise the
    /// first run of a program that stays alive would pay for the start-up of all. Returns the run's clock.
    pub fn await_reading(&mut self) -> Result<Stopwatch> {
        if self.runs > 1 {
            return Ok(self.started);
        }
        let deadline = self.deadline.take();
        let is_silent = |pipes: &Pipes| pipes.exit.is_none() && pipes.unread() == 0;
        while is_silent(&self.pipes) && !self.pipes.has_read() && self.started.elapsed() < START_UP {
            self.check_limits(|_| false)?;
            self.pipes.pump(Duration::from_millis(1));
        }
        if self.pipes.has_read() || is_silent(&self.pipes) {
            self.usage();
            self.started = Stopwatch::start();
        }
        self.deadline = deadline;
        Ok(self.started)
    }

    /// Takes time off the run's clock, if the program has spent it waiting for a reply. Returns that clock.
    pub fn discount(&mut self, time: Duration) -> Option<Stopwatch> {
        self.pipes.pump(Duration::ZERO);
        (self.pipes.unread() == 0).then(|| {
            self.started.discount(time);
            self.started
        })
    }

    pub fn phase(&self) -> Phase {
        self.deadline.map_or(Phase::Searching, |deadline| deadline.phase)
    }

    /// Where the output starts that it printed after its signal.
    pub fn printed_before_signal(&self) -> usize {
        self.printed_before_signal
    }

    /// Whether the time limit has ended its run.
    pub fn was_stopped(&self) -> bool {
        self.phase().is_signalled()
    }

    /// Whether it has exited with a status that is no crash.
    pub fn has_succeeded(&self) -> bool {
        let code = self.pipes.exit.and_then(|exit| exit.status.code());
        code.is_some_and(|code| self.program.launch.accepts(code))
    }

    pub fn send(&mut self, line: &str) -> Result<()> {
        if self.pipes.unsent() > FLOOD {
            return Err(Error::failure("the program floods the harness with requests and reads no replies"));
        }
        if output::is_shown() {
            output::echo(format!("> {}\n", crate::text::excerpt(line)).as_bytes());
        }
        self.pipes.write_line(line);
        Ok(())
    }

    /// The program's next line, or `None` if it has exited well or at the time limit.
    pub fn receive(&mut self, has_solution: bool) -> Result<Option<String>> {
        loop {
            self.check_limits(|_| has_solution)?;
            if let Some(line) = self.pipes.read_line(self.has_succeeded()) {
                return Ok(Some(line));
            }
            if self.has_ended()? {
                return Ok(None);
            }
            if self.pipes.unread() > MAX_JSON_BYTES {
                let limit = MAX_JSON_BYTES >> 20;
                return Err(Error::failure(format!("the program flooded stdout: a line of over {limit} MB")));
            }
            self.pump();
        }
    }

    /// Runs a plain program to its end. Under a time limit, `look` is called at each tick until the signal, and
    /// once more just before it. After the limit, `has_answer` is asked at each tick, with the stdout so far.
    pub fn collect(
        &mut self,
        has_answer: impl Fn(&[u8]) -> bool,
        look: impl Fn(Phase),
    ) -> (Printed, Result<()>) {
        self.pipes.close_stdin();
        let (mut arrivals, mut next_look, mut earlier) = (Vec::new(), TICK, Duration::ZERO);
        let mut run = || {
            while !self.has_ended()? {
                let elapsed = self.started.elapsed();
                let is_due = |deadline: Deadline| elapsed >= next_look || deadline.is_near(elapsed);
                let is_tick = elapsed >= next_look
                    || self.deadline.is_some_and(|own| own.has_just_passed(earlier, elapsed));
                if self.deadline.is_some_and(is_due) && !self.was_stopped() {
                    look(self.phase());
                }
                (next_look, earlier) = (if is_tick { elapsed + TICK } else { next_look }, elapsed);
                self.check_limits(|stdout| is_tick && has_answer(stdout))?;
                let before = self.pipes.unread();
                check_flood("stdout", before, MAX_PRINTED)?;
                self.pump();
                if self.pipes.unread() > before {
                    arrivals.push((self.pipes.unread(), self.started.elapsed().as_secs_f64()));
                }
            }
            Ok(())
        };
        let outcome = run();
        (Printed { bytes: self.pipes.stdout().into(), arrivals }, outcome)
    }

    fn has_ended(&self) -> Result<bool> {
        match self.pipes.exit {
            Some(exit) if !self.has_succeeded() && !self.was_stopped() => {
                // A status of 1 or 2 is nearly always a real error.
                let advice = exit.status.code().filter(|&code| code > 2 && code < 126);
                let advice =
                    advice.map(|code| format!(". If that status is normal, add `exit_codes: [{code}]`"));
                let (status, advice) = (exit.status, advice.unwrap_or_default());
                Err(Error::failure(format!("the program crashed ({status}){advice}")))
            }
            exit => Ok(exit.is_some()),
        }
    }

    fn pump(&mut self) {
        let wait = self.deadline.map_or(TICK, |deadline| deadline.wait(self.started.elapsed()).min(TICK));
        self.pipes.pump(wait);
    }

    fn check_limits(&mut self, has_solution: impl FnOnce(&[u8]) -> bool) -> Result<()> {
        interrupt::check()?;
        if let Some(timeout) = self.program.timeout.filter(|&timeout| self.started.elapsed() > timeout) {
            let message =
                format!("the program was not done within its timeout of {} s", timeout.as_secs_f64());
            return Err(Error::of_kind(ErrorKind::Timeout, message));
        }
        let (elapsed, pipes) = (self.started.elapsed(), &mut self.pipes);
        let deadline = self.deadline.as_mut().filter(|_| pipes.exit.is_none());
        match deadline.and_then(|deadline| deadline.advance(elapsed, || has_solution(pipes.stdout()))) {
            Some(Phase::Stopped(_)) => {
                self.printed_before_signal = pipes.unread();
                pipes.program.signal(match self.program.launch.stop_signal.unwrap_or_default() {
                    StopSignal::Term => libc::SIGTERM,
                    StopSignal::Int => libc::SIGINT,
                });
            }
            Some(Phase::Killed) => pipes.program.signal(libc::SIGKILL),
            _ => {}
        }
        check_flood("stderr", self.pipes.logged, FLOOD)?;
        if self.measured.elapsed() >= TICK {
            self.check_memory()?;
            self.measured = Instant::now();
        }
        Ok(())
    }

    pub fn check_memory(&mut self) -> Result<()> {
        let Some((keeper, _)) = self.pipes.program.keeper() else { return Ok(()) };
        let memory = usage::Memory::below(keeper);
        // The peak of a process that stays alive may be that of an earlier run.
        self.peak_kb =
            self.peak_kb.max(memory.resident_kb).max(if self.runs > 1 { 0 } else { memory.peak_kb });
        match self.program.memory_mb {
            Some(cap) if memory.exceeds(cap.saturating_mul(1024)) => {
                Err(Error::failure(format!("the program used more than its memory cap of {cap} MB")))
            }
            _ => Ok(()),
        }
    }

    /// What it has taken since the last call.
    pub fn usage(&mut self) -> Usage {
        let elapsed = self.started.elapsed();
        let total = match self.pipes.program.keeper() {
            Some((keeper, of_others)) => usage::cpu(keeper).map(|total| total.saturating_sub(of_others)),
            None => Some(self.pipes.program.wait().cpu),
        };
        let cpu = total.map(|total| total.saturating_sub(std::mem::replace(&mut self.earlier_cpu, total)));
        let at_exit = self.pipes.exit.filter(|_| self.runs <= 1).map_or(0, |exit| exit.peak_kb);
        let peak_kb = Some(self.peak_kb.max(at_exit)).filter(|&kilobytes| kilobytes > 0);
        let peak_memory_mb = peak_kb.map(|kilobytes| (kilobytes as f32 / 102.4).round() / 10.0);
        Usage { elapsed, cpu, peak_memory_mb }
    }

    /// Tells the program's watch of the modules that it has loaded.
    pub fn report(&mut self) {
        self.report.pass_to(&self.program.watch);
    }

    /// The end of what it has written to stderr in this run.
    pub fn stderr(&mut self) -> String {
        // Bounded, in case a process still writes.
        let since = Instant::now();
        while self.pipes.pump(Duration::ZERO) && since.elapsed() < TICK {}
        self.pipes.stderr()
    }

    /// Ends the program and all that it started.
    pub fn end(&mut self) {
        self.pipes.program.end();
    }
}

fn check_flood(stream: &str, bytes: usize, limit: usize) -> Result<()> {
    if bytes <= limit {
        return Ok(());
    }
    Err(Error::failure(format!("the program flooded {stream}: over {} MB in one run", limit >> 20)))
}
