//! The paper's method, `dla`, and its two baselines.

mod dla;
mod radial_sort;
mod random_best;
mod screen;

pub fn register(registry: &mut crate::Registry) {
    registry.add::<dla::Dla>().add::<radial_sort::RadialSort>().add::<random_best::RandomBest>();
}
