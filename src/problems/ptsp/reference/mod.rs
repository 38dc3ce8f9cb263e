//! Our own solver, against which the paper's methods are measured.

mod best;

pub fn register(registry: &mut crate::Registry) {
    registry.add::<best::Best>();
}
