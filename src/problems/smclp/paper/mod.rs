//! The paper's methods: learning automata, and the standard sampling that it compares them with.

mod automata;
mod standard;

pub(super) use automata::Automata;
pub(super) use standard::Standard;
