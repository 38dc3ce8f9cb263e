//! A solver's process, which is stopped in time and never outlives `repro`.

use std::{
    fs::File,
    io,
    path::Path,
    process::{Command, ExitStatus},
    sync::atomic::Ordering,
    thread,
    time::Duration,
};

use super::Clock;
use crate::{
    Error, Result,
    process::{FINISHING, clock::Stopwatch},
};

const POLL: Duration = Duration::from_millis(10);
/// How long a solver may take to write its answer, after the time limit and after an interrupt.
const GRACE: Duration = Duration::from_secs(1);
const GRACE_AFTER_INTERRUPT: Duration = Duration::from_secs(5);

/// Runs the program to its end. Once the clock says so, it gets SIGINT, and is killed after a grace.
pub(super) fn execute(
    name: &str,
    arguments: &str,
    folder: &Path,
    log: &Path,
    clock: &dyn Clock,
) -> Result<ExitStatus> {
    let failed = |cause: io::Error| match cause.kind() {
        io::ErrorKind::NotFound => Error::input(format!(
            "`solver={name}` needs the program `{name}` on the PATH: install it, or use `solver=builtin`"
        )),
        _ => Error::failure(format!("cannot run `{name}`: {cause}")),
    };
    let log = File::create(log).map_err(failed)?;
    let mut command = Command::new(name);
    command.args(arguments.split(' ')).current_dir(folder);
    let mut child = Child::spawn(&mut command, log).map_err(failed)?;
    child.wait_until(|| clock.out_of_time()).map_err(failed)?;

    let grace = if clock.time_left() == Some(Duration::ZERO) { GRACE } else { GRACE_AFTER_INTERRUPT };
    let since = Stopwatch::start();
    FINISHING.fetch_add(1, Ordering::Relaxed);
    child.interrupt();
    let status = child.wait_until(|| since.elapsed() > grace).and_then(|()| child.end());
    FINISHING.fetch_sub(1, Ordering::Relaxed);
    status.map_err(failed)
}

impl Child {
    fn wait_until(&mut self, is_overdue: impl Fn() -> bool) -> io::Result<()> {
        while !self.has_ended()? && !is_overdue() {
            thread::sleep(POLL);
        }
        Ok(())
    }
}

#[cfg(unix)]
struct Child(crate::process::keeper::Kept);

#[cfg(unix)]
impl Child {
    fn spawn(command: &mut Command, log: File) -> io::Result<Self> {
        use std::os::fd::AsFd;
        let nothing = File::open("/dev/null")?;
        crate::process::keeper::Kept::spawn(command, [nothing.as_fd(), log.as_fd(), log.as_fd()]).map(Self)
    }

    fn has_ended(&mut self) -> io::Result<bool> {
        Ok(self.0.has_ended())
    }

    fn interrupt(&mut self) {
        self.0.signal(libc::SIGINT);
    }

    fn end(&mut self) -> io::Result<ExitStatus> {
        let exit = self.0.end();
        crate::process::cpu::charge(exit.cpu);
        Ok(exit.status)
    }
}

#[cfg(not(unix))]
struct Child(std::process::Child);

#[cfg(not(unix))]
impl Child {
    fn spawn(command: &mut Command, log: File) -> io::Result<Self> {
        command.stdin(std::process::Stdio::null()).stdout(log.try_clone()?).stderr(log).spawn().map(Self)
    }

    fn has_ended(&mut self) -> io::Result<bool> {
        Ok(self.0.try_wait()?.is_some())
    }

    /// The console sends Ctrl-C to the solver itself.
    fn interrupt(&mut self) {}

    fn end(&mut self) -> io::Result<ExitStatus> {
        self.0.kill().and_then(|()| self.0.wait())
    }
}
