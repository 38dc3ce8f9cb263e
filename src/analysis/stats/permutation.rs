//! A stratified two-sample permutation test of means and ranks together (the max-T method).
//!
//! Values are exchanged between the two samples of a stratum, and never between strata. With weights w:
//!
//! ```text
//! D = Σ w (mean of a − mean of b)        R = Σ w (P(a > b) + P(a = b) / 2 − 1/2)
//! upper = P(max(D', R') ≥ its observed value)      lower = the same for −D' and −R'
//! p = 2 min(upper, lower)
//! ```
//!
//! D' and R' are D and R divided by their standard deviations over all permutations. D finds a few large
//! differences, and R many small ones. If both samples of each stratum come from one distribution, the
//! level holds for any distribution and any sample sizes.
//!
//! Few permutations are all counted. Otherwise they are drawn from a fixed seed, and the drawing stops
//! once both tails have been hit often enough (Besag and Clifford's sequential p-value). With very many
//! values, none of which stands out, D' and R' are jointly normal, and nothing is drawn. A large family of
//! tests needs very small p-values, and finds them by importance sampling.

use rand::{RngExt, SeedableRng};

use super::{
    mean, normal_maximum,
    ranks::{Ordered, Ranks},
};
use crate::Rng;

/// Up to this many permutations are all counted.
const MAX_ENUMERATED: f64 = 5000.0;
/// The hits that end the drawing. They give a tail's probability to about 1 / √50 = 14% of itself.
const ENOUGH_HITS: usize = 50;
const USUAL_PERMUTATIONS: usize = 9999;
/// Large samples get fewer permutations, so that a test moves about this many values at most.
const MAX_MOVES: usize = 200_000_000;
/// A family of tests that could move more values than this uses importance sampling.
const MAX_FAMILY_MOVES: f64 = 1e9;
/// The tilted draws of one estimate. If a quarter of them hit, it is as precise as one from `ENOUGH_HITS`.
const TILTED_DRAWS: usize = 300;
/// Below this many standard deviations, plain draws soon have enough hits.
const MIN_TILT: f64 = 1.5;
/// The normal limit needs so many values in the smaller samples, and a Lyapunov ratio of at most this.
const MIN_NORMAL_MOVES: usize = 10_000;
const MAX_LYAPUNOV_RATIO: f64 = 0.1;
/// Standardised statistics closer than this are equal but for the order of a sum.
const TOLERANCE: f64 = 1e-9;

/// D and R, or one value's share of them.
type Statistics = [f64; 2];

/// Two samples, neither of them empty.
#[derive(Debug, Clone)]
pub struct Stratum {
    pub weight: f64,
    pub a: Ordered,
    pub b: Ordered,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PermutationTest {
    /// Two-sided.
    pub p: f64,
    /// 1 if the evidence says that `a` is larger, −1 if smaller, and 0 if neither.
    pub direction: f64,
    /// R', which is close to standard normal if the samples do not differ.
    pub rank_z: f64,
    /// The least p-value that samples of these sizes can give.
    pub least_p: f64,
}

/// `tests` is how many tests share the level, since each then needs a finer p-value.
pub fn permutation_test(strata: &[Stratum], tests: usize) -> PermutationTest {
    let least_p = (2.0 / strata.iter().map(|s| choose(s.a.len(), s.b.len())).product::<f64>()).min(1.0);
    let mut pools: Vec<Pool> = strata.iter().filter_map(Pool::of).collect();
    if pools.is_empty() {
        return PermutationTest { p: 1.0, direction: 0.0, rank_z: 0.0, least_p };
    }
    for statistic in 0..2 {
        let deviation = pools.iter().map(|pool| pool.covariance(statistic, statistic)).sum::<f64>().sqrt();
        pools.iter_mut().flat_map(|pool| &mut pool.shares).for_each(|share| share[statistic] /= deviation);
    }
    let observed = total(pools.iter().map(Pool::drawn));
    let [upper, lower] = tails(&mut pools, observed, tests);
    let direction = f64::from(upper < lower) - f64::from(lower < upper);
    PermutationTest { p: (2.0 * upper.min(lower)).min(1.0), direction, rank_z: observed[1], least_p }
}

/// The probabilities of the upper and the lower tail.
fn tails(pools: &mut [Pool], observed: Statistics, tests: usize) -> [f64; 2] {
    let extremes = |[d, r]: Statistics| [d.max(r), (-d).max(-r)];
    let limits = extremes(observed);
    let mut hits = [0; 2];
    let mut count = |statistics| {
        let extremes = extremes(statistics);
        (0..2).for_each(|tail| hits[tail] += usize::from(extremes[tail] >= limits[tail] - TOLERANCE));
        hits
    };

    let permutations: f64 =
        pools.iter().map(|pool| choose(pool.size, pool.shares.len() - pool.size)).product();
    if permutations <= MAX_ENUMERATED {
        let sums = pools.iter().fold(vec![[0.0; 2]], |sums, pool| {
            let draws = subset_sums(&pool.shares, pool.size);
            sums.iter().flat_map(|&sum| draws.iter().map(move |&draw| total([sum, draw]))).collect()
        });
        let hits = sums.iter().fold([0; 2], |_, &sum| count(sum));
        return hits.map(|hits| hits as f64 / sums.len() as f64);
    }

    let moves: usize = pools.iter().map(|pool| pool.size).sum();
    let draws = (MAX_MOVES / moves).clamp(1999, USUAL_PERMUTATIONS).max(200 * tests);
    // Drawing cannot give a p-value below 1 / draws, so a bound that is smaller still saves the work.
    let (of_means, of_ranks) = (bernstein(pools, 0), bernstein(pools, 1));
    let bounds = limits.map(|limit| of_means(limit) + of_ranks(limit));
    if bounds[0].min(bounds[1]) < 1.0 / draws as f64 {
        return bounds;
    }
    let ratio = |statistic| pools.iter().map(|pool| pool.absolute_cubes(statistic)).sum::<f64>();
    if moves >= MIN_NORMAL_MOVES && ratio(0).max(ratio(1)) <= MAX_LYAPUNOV_RATIO {
        let correlation = pools.iter().map(|pool| pool.covariance(0, 1)).sum();
        return limits.map(|limit| normal_maximum::tail(limit, correlation));
    }
    let mut rng = Rng::seed_from_u64(1);
    let tail = usize::from(limits[1] > limits[0]);
    let is_large = draws > USUAL_PERMUTATIONS && (tests * draws) as f64 * moves as f64 > MAX_FAMILY_MOVES;
    if is_large && let Some(p) = tilted_tail(pools, [1.0, -1.0][tail], limits[tail], &mut rng) {
        return [0, 1].map(|own| if own == tail { p } else { 1.0 });
    }
    let mut so_far = [0; 2];
    for drawn in 1..=draws {
        so_far = count(total(pools.iter_mut().map(|pool| pool.redraw(&mut rng))));
        if so_far[0].min(so_far[1]) >= ENOUGH_HITS {
            return so_far.map(|hits| hits as f64 / drawn as f64);
        }
    }
    so_far.map(|hits| (hits + 1) as f64 / (draws + 1) as f64)
}

/// The chance that `sign` D' or `sign` R' reaches `limit`, by importance sampling. `None` if too few draws hit.
///
/// The draws favour large values of the two, and each hit counts by how much likelier it is in a fair draw.
fn tilted_tail(pools: &[Pool], sign: f64, limit: f64, rng: &mut Rng) -> Option<f64> {
    let correlation: f64 = pools.iter().map(|pool| pool.covariance(0, 1)).sum();
    let estimate = |tilt: f64| {
        let tilted = |pool: &Pool| {
            let odds = |[d, r]: Statistics| libm::exp(sign * tilt * (d + r) / (1.0 + correlation));
            (Vec::from_iter(pool.shares.iter().map(|&share| (share, odds(share)))), pool.size)
        };
        let mut pools = Vec::from_iter(pools.iter().map(tilted));
        let (mut hits, mut sum) = (0, 0.0);
        for _ in 0..TILTED_DRAWS {
            let mut weight = 1.0;
            let [d, r] =
                total(pools.iter_mut().map(|(pool, size)| tilted_draw(pool, *size, &mut weight, rng)));
            if (sign * d).max(sign * r) >= limit - TOLERANCE {
                (hits, sum) = (hits + 1, sum + weight);
            }
        }
        (4 * hits >= TILTED_DRAWS).then_some(sum / TILTED_DRAWS as f64).filter(|p| p.is_normal())
    };
    // The first tilt would centre normal statistics on the limit. Bounded ones need more.
    let tilts = std::iter::successors(Some(limit), |tilt| Some(1.25 * tilt));
    tilts.take(if limit < MIN_TILT { 0 } else { 8 }).find_map(estimate)
}

/// Draws `size` groups of values fairly, and one of each group by their odds. With equal odds, that is a fair draw.
/// It multiplies `weight` by the ratio of the fair chance to the tilted one.
fn tilted_draw(pool: &mut [(Statistics, f64)], size: usize, weight: &mut f64, rng: &mut Rng) -> Statistics {
    let (count, group_size) = (pool.len() as u32, pool.len() / size);
    for position in 0..group_size * size {
        pool.swap(position, rng.random_range(position as u32..count) as usize);
    }
    total(pool[..group_size * size].chunks_exact(group_size).map(|group| {
        let all: f64 = group.iter().map(|&(_, odds)| odds).sum();
        let (drawn, mut passed) = (rng.random::<f64>() * all, 0.0);
        let is_drawn = |(_, odds): &&(Statistics, f64)| {
            passed += odds;
            drawn < passed
        };
        let &(share, odds) = group.iter().find(is_drawn).unwrap_or(&group[0]);
        *weight *= all / (group_size as f64 * odds);
        share
    }))
}

/// Bernstein's bound exp(−t² / (2 V + 2 M t / 3)) on the chance that a statistic reaches t.
///
/// V is its variance for draws with replacement and M the largest share. A bound of this kind also
/// holds without replacement.
fn bernstein(pools: &[Pool], statistic: usize) -> impl Fn(f64) -> f64 + use<> {
    let variance: f64 =
        pools.iter().map(|pool| pool.size as f64 * pool.mean_product(statistic, statistic)).sum();
    let shares = pools.iter().flat_map(|pool| &pool.shares);
    let largest = shares.map(|share| share[statistic].abs()).fold(0.0, |a, b| if b > a { b } else { a });
    move |t| if t > 0.0 { libm::exp(-t * t / (2.0 * variance + 2.0 * largest * t / 3.0)) } else { 1.0 }
}

/// A stratum's values, as what each adds to the statistics when it falls into the smaller sample.
struct Pool {
    /// They add up to 0. The first `size` are the smaller sample.
    shares: Vec<Statistics>,
    size: usize,
}

impl Pool {
    /// `None` if all values tie, so that no permutation changes anything.
    fn of(Stratum { weight, a, b }: &Stratum) -> Option<Self> {
        let (sign, smaller, larger) = if a.len() <= b.len() { (1.0, a, b) } else { (-1.0, b, a) };
        let (values, ranks) = ([&smaller[..], larger].concat(), Ranks::of_both(smaller, larger).ranks);
        let (count, centre) = (values.len() as f64, mean(&values));
        let scale = sign * weight / (a.len() as f64 * b.len() as f64);
        let share = |(value, rank): (&f64, &f64)| {
            [scale * count * (value - centre), scale * (rank - (count + 1.0) / 2.0)]
        };
        (ranks.iter().any(|&rank| rank != ranks[0]))
            .then(|| Self { shares: values.iter().zip(&ranks).map(share).collect(), size: smaller.len() })
    }

    fn drawn(&self) -> Statistics {
        total(self.shares[..self.size].iter().copied())
    }

    /// Draws the smaller sample anew, by a partial Fisher-Yates shuffle.
    fn redraw(&mut self, rng: &mut Rng) -> Statistics {
        let count = self.shares.len() as u32;
        for position in 0..self.size {
            self.shares.swap(position, rng.random_range(position as u32..count) as usize);
        }
        self.drawn()
    }

    fn mean_product(&self, a: usize, b: usize) -> f64 {
        self.shares.iter().map(|share| share[a] * share[b]).sum::<f64>() / self.shares.len() as f64
    }

    /// Of two statistics, in a draw without replacement.
    fn covariance(&self, a: usize, b: usize) -> f64 {
        let (size, count) = (self.size as f64, self.shares.len() as f64);
        size * self.mean_product(a, b) * (count - size) / (count - 1.0)
    }

    /// The expected sum of |share|³ in a draw. Over all pools, it bounds the distance from the normal limit.
    fn absolute_cubes(&self, statistic: usize) -> f64 {
        let cubes = self.shares.iter().map(|share| share[statistic].abs()).map(|size| size * size * size);
        self.size as f64 * cubes.sum::<f64>() / self.shares.len() as f64
    }
}

fn total(terms: impl IntoIterator<Item = Statistics>) -> Statistics {
    terms.into_iter().fold([0.0; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]])
}

/// The sum of every subset of `size` shares.
fn subset_sums(shares: &[Statistics], size: usize) -> Vec<Statistics> {
    if size == 0 {
        return vec![[0.0; 2]];
    }
    let starting_at = |first: usize| {
        subset_sums(&shares[first + 1..], size - 1).into_iter().map(move |rest| total([shares[first], rest]))
    };
    (0..=shares.len() - size).flat_map(starting_at).collect()
}

/// The ways to split n + m values into samples of n and m; infinite if they are too many for a float.
fn choose(n: usize, m: usize) -> f64 {
    (1..=n.min(m)).fold(1.0, |ways, taken| ways * (n.max(m) + taken) as f64 / taken as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn importance_sampling_finds_a_small_p_value_that_is_known_exactly() {
        // With zeros and ones, D and R both count the ones, as the exact Mann-Whitney test does.
        let sample = |ones: usize, size: usize| Vec::from_iter((0..size).map(|at| f64::from(at < ones)));
        for (a, b, count) in [(sample(4, 5), sample(2, 5), 20), (sample(1, 2), sample(10, 12), 30)] {
            let strata = vec![Stratum { weight: 1.0, a: a.into(), b: b.into() }; count];
            let (exact, p) =
                (super::super::stratified_mann_whitney(&strata).p, permutation_test(&strata, 1225).p);
            assert!(exact < 1e-3 && (0.6..1.4).contains(&(p / exact)), "{p} {exact}");
        }
    }

    #[test]
    fn the_normal_limit_agrees_with_drawn_permutations() {
        let mut rng = Rng::seed_from_u64(3);
        let mut sample =
            |size, shift: f64| Vec::from_iter((0..size).map(|_| shift - libm::log(rng.random())));
        let strata: Vec<Stratum> = (0..MIN_NORMAL_MOVES / 10)
            .map(|_| Stratum { weight: 1.0, a: sample(10, 0.025).into(), b: sample(30, 0.0).into() })
            .collect();
        // A stratum of no weight changes no statistic, but without it the runs are too few for the limit.
        let mut weightless = strata.clone();
        weightless[0].weight = 0.0;
        let (limit, drawn) = (permutation_test(&weightless, 1).p, permutation_test(&strata[1..], 1).p);
        assert!(limit != drawn && (0.001..0.9).contains(&limit), "{limit} {drawn}");
        // A drawn p-value has a standard error of 14%.
        assert!((drawn / limit - 1.0).abs() < 0.4, "{limit} {drawn}");
    }
}
