//! A program's pipes, served together so that a full one never blocks the others.

use std::{
    collections::VecDeque,
    io::{self, PipeReader, PipeWriter, Read, Write},
    os::fd::{AsFd, AsRawFd},
    process::Command,
    time::Duration,
};

use crate::{
    process::keeper::{Exit, Kept},
    run::external::output::{self, KEPT_BYTES},
};

/// A pipe is `None` once it has closed.
pub struct Pipes {
    pub program: Kept,
    stdin: Option<PipeWriter>,
    stdout: Option<PipeReader>,
    stderr: Option<PipeReader>,
    unsent: VecDeque<u8>,
    /// How many bytes have gone into stdin.
    sent: usize,
    received: VecDeque<u8>,
    /// How much of `received` is known to hold no line end.
    searched: usize,
    tail: VecDeque<u8>,
    /// How many bytes have come on stderr.
    pub logged: usize,
    /// Set once the program has ended and all that it wrote has been read.
    pub exit: Option<Exit>,
}

impl Pipes {
    pub fn spawn(command: &Command) -> io::Result<Self> {
        let ((their_stdin, stdin), (stdout, their_stdout), (stderr, their_stderr)) =
            (io::pipe()?, io::pipe()?, io::pipe()?);
        // SAFETY: sets a flag on a descriptor that this function owns.
        unsafe { libc::fcntl(stdin.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) };
        Ok(Self {
            program: Kept::spawn(command, [their_stdin.as_fd(), their_stdout.as_fd(), their_stderr.as_fd()])?,
            stdin: Some(stdin),
            stdout: Some(stdout),
            stderr: Some(stderr),
            unsent: VecDeque::new(),
            sent: 0,
            received: VecDeque::new(),
            searched: 0,
            tail: VecDeque::new(),
            logged: 0,
            exit: None,
        })
    }

    pub fn unsent(&self) -> usize {
        self.unsent.len()
    }

    pub fn unread(&self) -> usize {
        self.received.len()
    }

    /// All of stdout that has not been read as lines.
    pub fn stdout(&mut self) -> &[u8] {
        self.received.make_contiguous()
    }

    pub fn write_line(&mut self, line: &str) {
        self.unsent.extend(line.as_bytes());
        self.unsent.push_back(b'\n');
        self.flush();
    }

    /// Whether the program has taken anything from its stdin. Systems that cannot tell say that it has.
    pub fn has_read(&self) -> bool {
        let mut waiting: libc::c_int = 0;
        // SAFETY: the pointer is to a local.
        unsafe { libc::ioctl(descriptor(&self.stdin), libc::FIONREAD, &mut waiting) };
        (waiting as usize) < self.sent
    }

    /// The next whole line. If the program `has_succeeded`, its last line needs no line end.
    pub fn read_line(&mut self, has_succeeded: bool) -> Option<String> {
        let end = self.received.range(self.searched..).position(|&byte| byte == b'\n');
        let length = match end {
            Some(end) => self.searched + end + 1,
            None if has_succeeded => self.received.len(),
            None => 0,
        };
        self.searched = if length == 0 { self.received.len() } else { 0 };
        let line: Vec<u8> = self.received.drain(..length).collect();
        (length > 0).then(|| String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').into())
    }

    /// Moves whatever can be moved, waiting at most `patience`. Says whether there was any output.
    pub fn pump(&mut self, patience: Duration) -> bool {
        let wish = |fd, events| libc::pollfd { fd, events, revents: 0 };
        let mut wishes = [
            wish(self.program.descriptor(), libc::POLLIN),
            wish(descriptor(&self.stdout), libc::POLLIN),
            wish(descriptor(&self.stderr), libc::POLLIN),
            wish(if self.unsent.is_empty() { -1 } else { descriptor(&self.stdin) }, libc::POLLOUT),
        ];
        let milliseconds = patience.as_micros().div_ceil(1000) as libc::c_int;
        // SAFETY: the pointer and the length are those of one local array.
        unsafe { libc::poll(wishes.as_mut_ptr(), wishes.len() as libc::nfds_t, milliseconds) };
        let [has_ended, has_output, has_log, has_room] = wishes.map(|wish| wish.revents != 0);
        let mut buffer = [0; 1 << 14];
        if has_output {
            let printed = read_some(&mut self.stdout, &mut buffer);
            output::echo(printed);
            self.received.extend(printed);
        }
        if has_log {
            let log = read_some(&mut self.stderr, &mut buffer);
            output::echo(log);
            self.logged += log.len();
            self.tail.extend(log);
            self.tail.drain(..self.tail.len().saturating_sub(KEPT_BYTES));
        }
        if has_room {
            self.flush();
        }
        if (has_ended || self.program.keeper().is_none()) && !has_output && !has_log && self.exit.is_none() {
            self.exit = Some(self.program.wait());
        }
        has_output || has_log
    }

    fn flush(&mut self) {
        let written = match &mut self.stdin {
            Some(stdin) => stdin.write(self.unsent.as_slices().0),
            None => Err(io::ErrorKind::BrokenPipe.into()),
        };
        match written {
            Ok(length) => self.sent += self.unsent.drain(..length).len(),
            Err(cause) if matches!(cause.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted) => {}
            Err(_) => self.close_stdin(),
        }
    }

    pub fn close_stdin(&mut self) {
        self.stdin = None;
        self.unsent.clear();
    }

    pub fn forget_stderr(&mut self) {
        self.tail.clear();
        self.logged = 0;
    }

    /// The end of stderr.
    pub fn stderr(&mut self) -> String {
        output::kept(self.tail.make_contiguous(), self.logged)
    }
}

/// `poll` passes over a negative descriptor.
fn descriptor(pipe: &Option<impl AsRawFd>) -> libc::c_int {
    pipe.as_ref().map_or(-1, AsRawFd::as_raw_fd)
}

fn read_some<'a>(pipe: &mut Option<impl Read>, buffer: &'a mut [u8]) -> &'a [u8] {
    match pipe.as_mut().map(|pipe| pipe.read(buffer)) {
        Some(Ok(length @ 1..)) => return &buffer[..length],
        Some(Err(cause)) if cause.kind() == io::ErrorKind::Interrupted => {}
        _ => *pipe = None,
    }
    &[]
}
