//! The one error type: a message for a person, where it arose, and what it means for the exit status.

use std::{fmt, io, path::Path};

/// A result whose error is meant to be shown to the user.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong and where, in words for the user.
#[derive(Debug, Clone)]
pub struct Error {
    kind: ErrorKind,
    place: Option<String>,
    /// The innermost key of a spec under which it arose.
    key: Option<String>,
    message: String,
    /// What the command lacks, if the input is only unclear.
    flags: Box<[String]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ErrorKind {
    /// Bad usage or input.
    Input,
    /// An instance that is named but is not on this machine.
    MissingData,
    /// A well-formed solution that is not one of this instance.
    Infeasible,
    /// The input was fine and the work still failed.
    Failure,
    /// A run that its time limit stopped before it had a solution.
    Timeout,
    Interrupted,
}

impl Error {
    /// Bad usage or input (exit status 2).
    pub fn input(message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Input, abridged(&message.into()))
    }

    /// A solution that cannot belong to the instance, such as one naming an unknown node (exit status 1).
    pub fn infeasible(message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Infeasible, message)
    }

    /// Work that failed although its input was fine (exit status 1).
    pub fn failure(message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Failure, message)
    }

    pub(crate) fn of_kind(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, place: None, key: None, message: message.into(), flags: Box::default() }
    }

    /// "cannot `action` `path`: cause", for output that could not be written or read back.
    pub(crate) fn io(action: &str, path: &Path, cause: io::Error) -> Self {
        Self::failure(format!("cannot {action} {}: {cause}", path.display()))
    }

    /// Names the file and position at fault, unless a more precise place is already named.
    #[must_use]
    pub fn at(mut self, place: impl fmt::Display) -> Self {
        self.place.get_or_insert_with(|| place.to_string());
        self
    }

    /// Says what was being done, in front of the message.
    #[must_use]
    pub fn context(mut self, context: impl fmt::Display) -> Self {
        self.message = format!("{context}: {}", self.message);
        self
    }

    /// Adds a sentence after the message.
    pub(crate) fn advise(mut self, advice: impl fmt::Display) -> Self {
        let stop = if self.message.ends_with(['.', '?']) { "" } else { "." };
        self.message = format!("{}{stop} {advice}", self.message);
        self
    }

    /// Names the key of a spec at fault, unless an inner one is already named.
    pub(crate) fn under(mut self, key: &str) -> Self {
        self.key.get_or_insert_with(|| key.into());
        self
    }

    pub(crate) fn with_flags(self, flags: Box<[String]>) -> Self {
        Self { flags, ..self }
    }

    pub(crate) fn flags(&self) -> &[String] {
        &self.flags
    }

    /// The cause alone, without its place.
    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn exit_status(&self) -> u8 {
        match self.kind {
            ErrorKind::Input | ErrorKind::MissingData => 2,
            ErrorKind::Infeasible | ErrorKind::Failure | ErrorKind::Timeout => 1,
            ErrorKind::Interrupted => 130,
        }
    }
}

/// A message without its middle, if it quotes so much of a file that its end would be lost to view.
fn abridged(message: &str) -> String {
    const EACH_END: usize = 300;
    let message = message.replace(|c: char| c.is_control() && !c.is_whitespace(), "\u{fffd}");
    if message.len() <= 2 * EACH_END {
        return message;
    }
    let (head, tail) =
        (message.floor_char_boundary(EACH_END), message.floor_char_boundary(message.len() - EACH_END));
    format!("{}...{}", &message[..head], &message[tail..])
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        if let Some(key) = &self.key {
            write!(f, "in `{key}`: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
