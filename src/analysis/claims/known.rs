//! Holds a published objective against the best value that is known for its instance.

use crate::{
    Value,
    analysis::{dataset::Dataset, stats::tied},
    table::{number::rounding_of, trace::Quantity},
};

/// A known value that a published one beats.
#[derive(Debug, Clone, Copy)]
pub struct Beaten {
    pub known: f64,
    pub is_proven: bool,
}

/// `measured` tells what the published value is: an objective or a gap on one instance, or something else.
pub fn beaten(data: &Dataset, measured: &Value, published: &Value) -> Option<Beaten> {
    let instance = &data.instances[measured.grounds().span?.case? as usize];
    let (value, known) = (published.as_number()?, instance.known?);
    let (known, is_better) = match measured.quantity()? {
        Quantity::Objective => (known, data.sense?.prefers(value, known)),
        Quantity::Gap => (0.0, value < 0.0),
        _ => return None,
    };
    // The paper may have cut its digits off, and a known value with decimals is rounded too.
    let (lead, rounding) = ((value - known).abs(), 2.0 * published.rounding() + rounding_of(known));
    (is_better && !tied(value, known) && (lead > rounding || tied(lead, rounding)))
        .then_some(Beaten { known, is_proven: instance.proven })
}
