//! An example of a whole new problem: scheduling jobs on identical machines, with Graham's rules.
//! `docs/rust.md` walks through it.

mod list;
mod makespan;

use std::process::ExitCode;

use repro::Registry;

fn main() -> ExitCode {
    let mut registry = Registry::builtin();
    registry.add::<list::ListScheduling>();
    repro::main(registry)
}
