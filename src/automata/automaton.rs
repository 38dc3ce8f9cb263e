//! A learning automaton under linear reward-inaction (L_R-I), with a variable action set.
//!
//! A reward of action i at the rate a is
//!
//! ```text
//! p_i <- p_i + a (1 - p_i),   p_j <- (1 - a) p_j for every other action j,
//! ```
//!
//! and a penalty changes nothing. With a variable action set, the rule applies to the probabilities
//! normalised over the active actions.
//!
//! An automaton is stored as its vector of action probabilities, so a network of them can be the rows of one
//! matrix. The active actions are given as distinct positions in that vector.

use rand::RngExt;

use crate::Rng;

/// Probabilities below this are set to zero. Otherwise they would decay into subnormal floats, whose
/// arithmetic is many times slower.
const NEGLIGIBLE: f64 = 1e-100;

/// The probabilities of an automaton that has learnt nothing yet.
pub(crate) fn uniform(actions: usize) -> Vec<f64> {
    vec![1.0 / actions as f64; actions]
}

/// The total probability K of the active actions.
#[inline]
pub(crate) fn mass(probabilities: &[f64], active: &[usize]) -> f64 {
    active.iter().map(|&action| probabilities[action]).sum()
}

/// Draws an active action j with probability p_j / K, or uniformly if K is zero.
///
/// `active` must not be empty.
#[inline]
pub(crate) fn draw(probabilities: &[f64], active: &[usize], rng: &mut Rng) -> usize {
    let mass = mass(probabilities, active);
    if mass == 0.0 {
        return active[rng.random_range(0..active.len() as u64) as usize];
    }
    let target = rng.random::<f64>() * mass;
    // The partial sums repeat those of `mass`, so the last one is K exactly.
    let mut sum = 0.0;
    for &action in active {
        sum += probabilities[action];
        if sum > target {
            return action;
        }
    }
    unreachable!("a fraction below 1 of a normal float is less than it")
}

/// Rewards `chosen`, one of the active actions, at the expense of the other active ones:
/// p_k *= 1 - rate for every active k, then p_chosen += rate * K. Inactive actions keep theirs.
#[inline]
pub(crate) fn reward_active(probabilities: &mut [f64], active: &[usize], chosen: usize, rate: f64) {
    let mut mass = 0.0;
    for &action in active {
        mass += probabilities[action];
        probabilities[action] = decayed(probabilities[action], rate);
    }
    probabilities[chosen] += rate * mass;
}

/// Rewards `chosen` at the expense of all other actions: p_k *= 1 - rate, then p_chosen += rate.
#[inline]
pub(crate) fn reward(probabilities: &mut [f64], chosen: usize, rate: f64) {
    for probability in probabilities.iter_mut() {
        *probability = decayed(*probability, rate);
    }
    probabilities[chosen] += rate;
}

#[inline]
fn decayed(probability: f64, rate: f64) -> f64 {
    let decayed = probability * (1.0 - rate);
    if decayed < NEGLIGIBLE { 0.0 } else { decayed }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    fn assert_near(measured: &[f64], expected: &[f64], tolerance: f64) {
        let near = measured.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
        assert!(near, "{measured:?} is not {expected:?}");
    }

    #[test]
    fn one_reward_on_the_active_set_matches_a_calculation_by_hand() {
        let mut probabilities = [0.1, 0.2, 0.3, 0.4];
        // K = 0.7, so action 1 gets 0.9 * 0.2 + 0.1 * 0.7.
        reward_active(&mut probabilities, &[0, 1, 3], 1, 0.1);
        assert_near(&probabilities, &[0.09, 0.25, 0.3, 0.36], 1e-15);
    }

    #[test]
    fn one_reward_on_the_full_vector_matches_a_calculation_by_hand() {
        let mut probabilities = [0.1, 0.2, 0.3, 0.4];
        reward(&mut probabilities, 1, 0.1);
        assert_near(&probabilities, &[0.09, 0.28, 0.27, 0.36], 1e-15);
    }

    #[test]
    fn probabilities_sum_to_one_and_stay_normal_under_any_sequence_of_updates() {
        let mut rng = Rng::seed_from_u64(1);
        for _ in 0..200 {
            let actions = rng.random_range(1..12);
            let rate = [1e-4, 0.01, 0.5, 0.99, 1.0][rng.random_range(0..5)];
            let mut probabilities = uniform(actions);
            for _ in 0..1000 {
                let always = rng.random_range(0..actions);
                let active: Vec<usize> = (0..actions).filter(|&a| a == always || rng.random()).collect();
                let chosen = draw(&probabilities, &active, &mut rng);
                assert!(active.contains(&chosen));
                if rng.random() {
                    reward_active(&mut probabilities, &active, chosen, rate);
                } else {
                    reward(&mut probabilities, chosen, rate);
                }
                assert_near(&[probabilities.iter().sum()], &[1.0], 1e-12);
                assert!(probabilities.iter().all(|&p| p == 0.0 || (p > 0.0 && p.is_normal())));
            }
        }
    }

    #[test]
    fn active_actions_are_drawn_in_proportion_to_their_probabilities() {
        let shares = |probabilities: [f64; 4]| {
            let (mut rng, mut shares) = (Rng::seed_from_u64(2), [0.0; 4]);
            (0..100_000).for_each(|_| shares[draw(&probabilities, &[3, 0, 1], &mut rng)] += 1e-5);
            shares
        };
        assert_near(&shares([0.1, 0.0, 0.6, 0.3]), &[0.25, 0.0, 0.0, 0.75], 0.006);
        assert_near(&shares([0.0, 0.0, 1.0, 0.0]), &[1.0 / 3.0, 1.0 / 3.0, 0.0, 1.0 / 3.0], 0.006);
    }
}
