//! The exact chance that a sample mean is close to the true mean: the left side of the paper's equation 6.
//!
//! An edge has three lengths l_i with probabilities p_i. In n draws, their counts k_i are trinomial:
//!
//! ```text
//! P(k_1, k_2, k_3) = n! / (k_1! k_2! k_3!) p_1^k_1 p_2^k_2 p_3^k_3,
//! n (sample mean - mean) = (k_2 - n p_2) (l_2 - l_1) + (k_3 - n p_3) (l_3 - l_1).
//! ```
//!
//! For each k_3, the second line gives the few k_2 that bring the error below delta.

use super::Smclp;
use crate::Table;

/// The error that the paper allows in a sample mean.
const DELTA: f64 = 0.001;
/// Every count in Tables 3 and 4 is below this.
const MAX_SAMPLES: usize = 1000;

/// A row for each edge with three lengths and each number of samples.
pub fn table(problem: &Smclp) -> Table {
    let ln_factorial: Vec<f64> = (0..=MAX_SAMPLES).map(|k| libm::lgamma(k as f64 + 1.0)).collect();
    let mut table = Table::new(["edge", "samples", "chance"]);
    for (edge, length) in problem.true_lengths.iter().enumerate() {
        let Ok(mut outcomes) = <[(f64, f64); 3]>::try_from(length.outcomes().collect::<Vec<_>>()) else {
            continue;
        };
        outcomes.sort_by(|a, b| a.0.total_cmp(&b.0));
        for samples in 1..=MAX_SAMPLES {
            let chance = chance_within_delta(outcomes, samples, &ln_factorial);
            table.push([(&problem.graph.edge_ids[edge]).into(), samples.into(), chance.into()]);
        }
    }
    table
}

/// `outcomes` are (length, probability) pairs with distinct lengths, shortest first.
fn chance_within_delta(outcomes: [(f64, f64); 3], samples: usize, ln_factorial: &[f64]) -> f64 {
    let [(l1, _), (l2, p2), (l3, p3)] = outcomes;
    let ln_p = outcomes.map(|(_, probability)| libm::log(probability));
    let n = samples as f64;
    // An error of exactly delta is not below it, however it is rounded.
    let half_width = (n * DELTA - 1e-9) / (l2 - l1);
    let mut chance = 0.0;
    for k3 in 0..=samples {
        let centre = n * p2 - (k3 as f64 - n * p3) * (l3 - l1) / (l2 - l1);
        if centre + half_width < 0.0 {
            break;
        }
        let (first, last) = ((centre - half_width).ceil().max(0.0) as usize, (centre + half_width) as usize);
        for k2 in first..=last.min(samples - k3) {
            let counts = [samples - k2 - k3, k2, k3];
            let ln_terms = counts.iter().zip(ln_p).map(|(&k, ln_p)| k as f64 * ln_p - ln_factorial[k]);
            chance += libm::exp(ln_factorial[samples] + ln_terms.sum::<f64>());
        }
    }
    chance
}
