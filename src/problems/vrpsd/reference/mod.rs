//! Our own solvers, against which the paper's methods are measured.

mod best;
mod exact;

pub fn register(registry: &mut crate::Registry) {
    registry.add::<best::Best>().add::<exact::Exact>();
}
