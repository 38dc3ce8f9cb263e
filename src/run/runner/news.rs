//! What the user hears of the stored runs: which are done again and why, and which deserve a doubt.

use std::{fmt, sync::Arc};

use crate::text::{count, plain, shell_words, warning};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Redone,
    RedoneUnlessKept,
    Kept,
    Rescored,
    /// The runs are used, although something that is not watched has changed.
    Doubtful,
    /// The reason is the release that they come from.
    Adopted,
}

pub type Reason = (Kind, Arc<str>);

/// What holds for some runs of one algorithm.
#[derive(Debug, Clone)]
pub struct News {
    pub(super) label: String,
    pub(super) reason: Reason,
    pub(super) runs: usize,
    /// Whether this command does the runs that are missing.
    pub(super) will_redo: bool,
}

impl News {
    pub fn without_redoing(self) -> Self {
        Self { will_redo: false, ..self }
    }

    /// A tuning asks for runs many times, and needs each doubt only once.
    pub(super) fn tell(&self) {
        if self.reason.0 != Kind::Doubtful || warning::is_new(&format!("{} {}", self.label, self.reason.1)) {
            warning::pass_on(&self.to_string());
        }
    }
}

impl fmt::Display for News {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (label, reason) = (plain(&self.label), plain(&self.reason.1));
        let runs = format!("{} of {label}", count(self.runs, "run"));
        let action = if self.will_redo { "redoing" } else { "cannot use" };
        let keep = shell_words(&[format!("--keep={label}")]);
        match self.reason.0 {
            Kind::Redone => write!(f, "{action} {runs}: {reason}"),
            Kind::RedoneUnlessKept => {
                write!(f, "{action} {runs}: {reason} (if that is harmless, {keep} keeps them)")
            }
            Kind::Kept => write!(f, "keeping {runs}, although {reason}"),
            Kind::Rescored => write!(f, "scoring the stored solutions of {runs} again: {reason}"),
            Kind::Doubtful => write!(
                f,
                "using {runs} from the journal, although {reason}. If the program or its checker uses such a file, list it under \
                 `files` or use --fresh; if not, {keep} ends this warning"
            ),
            Kind::Adopted => write!(
                f,
                "adopting {runs} from release {reason}. Their imports could not be verified; --fresh redoes them"
            ),
        }
    }
}
