//! The paper's nine methods.
//!
//! Each is charged the work that its description in the paper needs. The code skips much of that work,
//! by memoisation and by lower bounds, and still visits the same tours.

mod acs;
mod automata;
mod bounds;
mod estimates;
mod fr;
mod insertion;
mod memo;
mod moves;
mod or_opt;
mod or_opt_tsp;
mod route;
#[cfg(test)]
mod tests;
mod ts;

pub(super) use insertion::{Order, start_tour};

use crate::{Basis, Provenance, Registry};

/// The budget at which the paper's claims are judged: by then the methods' costs have separated.
const DEFAULT_STAGES: u64 = 3_000_000;

pub(super) fn register(registry: &mut Registry) {
    for (name, about, local_search, threshold) in [
        ("alg1", "Learning automata with orOpt; the threshold is the mean rewarded cost", "or-opt", "mean"),
        ("alg2", "alg1 with orOptTSP in place of orOpt", "or-opt-tsp", "mean"),
        ("alg3", "alg1 without local search", "none", "mean"),
        ("alg4", "alg3 with the best cost as the threshold", "none", "best"),
        ("alg5", "alg2 with the best cost as the threshold", "or-opt-tsp", "best"),
        ("alg6", "alg1 with the best cost as the threshold", "or-opt", "best"),
    ] {
        let defaults = [("local_search", local_search), ("threshold", threshold)];
        registry.add_variant::<automata::Automata>(name, about, &defaults);
    }
    registry.add::<fr::Restarts>().add::<ts::TabuSearch>().add::<acs::AntColony>();
}

/// The paper names its baselines and defines none of them.
fn stand_in() -> Provenance {
    let note = "The paper only names FR, TS and ACS. Ours follow Bianchi et al. (2004) as recalled, \
                since that source was not at hand.";
    Provenance::new(Basis::StandIn, note)
}
