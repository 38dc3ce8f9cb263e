//! The tables of the runs that a spec's steps start from.

mod curves;
pub mod grounds;
pub mod on_request;
pub mod runs;
pub mod summary;
