//! Reproduce a paper's tables and figures from YAML specs, with a verdict on every published
//! number and claim.
//!
//! Most users need only the `repro` command. This library is for adding an [`Algorithm`] or a
//! whole [`Problem`] in Rust: put it in a [`Registry`], call [`main`], and your program has the
//! full command line.
#![warn(missing_docs)]

mod analysis;
mod automata;
mod cli;
mod error;
mod fetch;
mod formats;
#[cfg(test)]
mod fuzz;
mod milp;
mod model;
mod pipeline;
pub mod problems;
mod process;
mod random;
mod report;
mod run;
mod spec;
mod study;
mod table;
mod text;

pub use cli::main;
pub use error::{Error, Result};
pub use formats::{Id, Ids, Sheet, SheetRow, Text};
pub use model::{
    Algorithm, Drawing, Evaluation, Known, Marker, Outcome, Parameters, Problem, Registry, Run, Solved,
    Source, Stroke, Tone,
};
/// The random number crate behind [`Run::rng`].
pub use rand;
pub use random::Rng;
/// The JSON crate in which solutions and instances are exchanged.
pub use serde_json;
pub use table::{Basis, Limits, Provenance, Sense, Table, Value};
use text::suggest;

/// What the exported macros expand to. Not part of the API.
#[doc(hidden)]
pub mod __macro_support {
    pub use crate::{
        model::parameters::{Assignments, ParameterInfo, read_field},
        table::typed::ParameterType,
    };
}
