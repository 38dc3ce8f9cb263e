//! The tables of the runs that a spec's steps start from.

pub mod runs;
pub mod summary;
