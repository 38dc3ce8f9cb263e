//! The five papers' problems, for writing your own [`Algorithm`](crate::Algorithm) against.

pub mod fqmclam;
pub mod ptsp;
pub mod setcover;
pub mod smclp;
pub mod vrpsd;

use crate::Registry;

impl Registry {
    /// The five papers' problems and algorithms.
    pub fn builtin() -> Self {
        Self::of_builtins(register)
    }
}

fn register(registry: &mut Registry) {
    smclp::register(registry);
    setcover::register(registry);
    ptsp::register(registry);
    vrpsd::register(registry);
    fqmclam::register(registry);
}
