//! Our own solvers: the heuristic `best` and the exact solver `exact`.

mod best;
mod exact;

pub(super) use best::Best;
pub(super) use exact::Exact;
