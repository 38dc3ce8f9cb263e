//! What a number rests on.

use crate::choice;

choice! {
    /// What a number rests on, from the strongest to the weakest.
    #[derive(Default, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
    #[serde(rename_all = "kebab-case")]
    pub enum Basis {
        /// Arithmetic on the paper's own numbers.
        #[default]
        Printed = "printed",
        /// The paper's (or the user's) own data and methods.
        Original = "original",
        /// Data inferred, and confirmed by printed numbers.
        Recovered = "recovered",
        /// Runs that were made elsewhere, and read from a file.
        Imported = "imported",
        /// An objective that a program printed, and that nobody checked.
        SelfReported = "self-reported",
        /// Our data, or our version of a baseline, in place of one that is lost.
        StandIn = "stand-in",
        /// Data or a reading chosen with the result in view.
        Fitted = "fitted",
    }
}

impl Basis {
    /// Whether agreement on this basis confirms the paper, rather than merely being compatible with it.
    pub(crate) fn can_confirm(self) -> bool {
        self < Self::StandIn
    }
}

/// Where an instance or an algorithm comes from. Outputs that use it carry its basis and note.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Provenance {
    pub(crate) basis: Basis,
    pub(crate) note: String,
}

impl Default for Provenance {
    fn default() -> Self {
        Self::original()
    }
}

impl Provenance {
    /// The real thing, which needs no note.
    pub fn original() -> Self {
        Self::new(Basis::Original, "")
    }

    /// `note` says in one sentence what was inferred, substituted or fitted.
    pub fn new(basis: Basis, note: impl Into<String>) -> Self {
        Self { basis, note: note.into() }
    }

    /// With what a spec declares, which can weaken the basis and never strengthen it.
    pub(crate) fn weakened(self, declared: Option<&Self>) -> Self {
        match declared {
            Some(declared) => {
                Self::new(self.basis.max(declared.basis), format!("{} {}", self.note, declared.note).trim())
            }
            None => self,
        }
    }
}
