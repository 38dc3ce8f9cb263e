//! From a spec to records: planning, seeds, the executor, the journal, shards and Slurm.

pub mod dependencies;
pub mod executor;
pub mod external;
pub mod identity;
pub mod import;
pub mod interrupt;
pub mod journal;
pub mod overrides;
pub mod plan;
mod planner;
mod released;
pub mod runner;
pub mod selection;
pub mod shard;
mod slots;
pub mod slurm;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A run that panics must not keep the others from a lock.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
