//! What programs write: kept for a run's record, quoted in errors, and shown by `repro debug`.

use std::{
    io::{self, Write},
    sync::atomic::{AtomicBool, Ordering},
};

use crate::{Error, error::ErrorKind};

/// How much of the end of each stream a record keeps.
pub const KEPT_BYTES: usize = 32 << 10;

static SHOWN: AtomicBool = AtomicBool::new(false);

/// From now on, each command and all that it writes go to stderr, and the files of a run are not removed.
pub fn show() {
    SHOWN.store(true, Ordering::Relaxed);
}

pub fn is_shown() -> bool {
    SHOWN.load(Ordering::Relaxed)
}

pub fn echo(bytes: &[u8]) {
    if is_shown() {
        // A closed stderr must not fail the run.
        let _ = io::stderr().write_all(bytes);
    }
}

/// A plain program's stdout.
#[derive(Debug, Default)]
pub struct Printed {
    pub bytes: Vec<u8>,
    /// (how many bytes had come, seconds), rising.
    pub arrivals: Vec<(usize, f64)>,
}

impl Printed {
    /// How many bytes had come by then.
    pub fn length_at(&self, seconds: f64) -> usize {
        self.arrivals.iter().take_while(|&&(_, at)| at <= seconds).last().map_or(0, |&(length, _)| length)
    }

    /// Drops all from `length` on, and a last line that has no end, since its number may be cut short.
    pub fn cut(&mut self, length: usize) {
        self.bytes.truncate(self.start_of_line(length));
    }

    /// Empties the lines that ended between two positions, and moves nothing.
    pub fn blank(&mut self, from: usize, to: usize) {
        let (from, to) = (self.start_of_line(from), self.start_of_line(to));
        self.bytes.get_mut(from..to).unwrap_or_default().fill(b'\n');
    }

    fn start_of_line(&self, position: usize) -> usize {
        let before = &self.bytes[..position.min(self.bytes.len())];
        before.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)
    }

    /// When the first `length` bytes had come.
    pub fn seconds_at(&self, length: usize) -> f64 {
        let position = self.arrivals.partition_point(|&(arrived, _)| arrived < length);
        self.arrivals.get(position).or(self.arrivals.last()).map_or(0.0, |&(_, seconds)| seconds)
    }
}

/// The end of a stream of `total` bytes, which says so if its start is cut off.
pub fn kept(bytes: &[u8], total: usize) -> String {
    let end = &bytes[bytes.len().saturating_sub(KEPT_BYTES)..];
    let text = String::from_utf8_lossy(end);
    match total - end.len() {
        0 => text.into(),
        lost => format!("[the first {lost} bytes are not kept]\n{text}"),
    }
}

/// Adds the last lines of a stream to an error, without what would steer a terminal.
pub fn quoting(error: Error, stream: &str, text: &str) -> Error {
    const MAX_BYTES: usize = 2000;
    const MAX_LINES: usize = 12;
    let text =
        console::strip_ansi_codes(&text[text.ceil_char_boundary(text.len().saturating_sub(MAX_BYTES))..]);
    let lines = text.split(['\n', '\r']).filter(|line| !line.trim().is_empty());
    let lines: Vec<String> = lines.map(|line| line.replace(char::is_control, " ")).collect();
    let tail = lines[lines.len().saturating_sub(MAX_LINES)..].join("\n");
    if tail.is_empty() || error.kind() == ErrorKind::Interrupted {
        return error;
    }
    let message = error.to_string();
    let its = if message.contains('\n') { "\nIts" } else { "; its" };
    Error::of_kind(error.kind(), format!("{message}{its} {stream} ends:\n{tail}"))
}
