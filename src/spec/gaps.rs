//! How the distance from the best value is measured.

use serde::{Deserialize, Serialize};

use super::node::{Fields, Node};
use crate::{Result, Value, choice};

choice! {
    #[derive(Default, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub enum GapKind {
        #[default]
        Percent = "percent",
        Absolute = "absolute",
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct GapRule {
    pub kind: GapKind,
    /// Objectives that differ by no more than this are equal.
    pub tolerance: f64,
}

impl GapRule {
    pub const ABSOLUTE: Self = Self { kind: GapKind::Absolute, tolerance: 0.0 };

    /// From the keys of a declared problem.
    pub fn read(fields: Fields) -> Result<Self> {
        Ok(Self {
            kind: fields.or_default("gap", Node::parse)?,
            tolerance: fields.number("tolerance")?.unwrap_or(0.0),
        })
    }

    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    pub fn is_absolute(self) -> bool {
        self.kind == GapKind::Absolute
    }

    /// What is added to two gaps before they are compared. With 100, percent gaps tie when their objectives do.
    pub fn origin(self) -> f64 {
        if self.is_absolute() { 0.0 } else { 100.0 }
    }

    /// A gap in a sentence.
    pub fn spell(self, gap: impl Into<Value>) -> String {
        format!("{}{}", gap.into(), if self.is_absolute() { "" } else { "%" })
    }

    /// The heading of a column or an axis of gaps.
    pub fn label(self, words: &str) -> String {
        if self.is_absolute() { words.into() } else { format!("{words} (%)") }
    }
}
