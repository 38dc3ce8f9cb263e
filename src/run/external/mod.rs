//! Algorithms in any language: plain programs, and those that talk to the harness in JSON lines.

mod checker;
pub mod conversation;
mod deadline;
mod message;
pub mod output;
mod plain;
mod printed_number;
mod program;
mod protocol;
mod readout;
pub mod rescore;
mod scratch;
pub mod sources;
#[cfg_attr(not(unix), path = "unsupported.rs")]
mod worker;

pub use checker::Checker;
pub use plain::Plain;
pub use program::{Program, place_of};
pub use protocol::dismiss;

/// Ends the programs that wait for a run, and removes what they needed.
pub fn shutdown() {
    dismiss();
    sources::python::remove_folder();
}
