//! A prediction interval for the mean of runs that mostly tie at one value, as at an optimum.
//!
//! Such a mean is that value plus the excess of a few bad runs. If b of our m runs are bad, by T in all:
//!
//! ```text
//! K ~ beta-binomial(n, b + ½, m − b + ½)        the bad runs among n others, by Jeffreys' prior
//! P(S > s | K) = Σ C(b + j − 1, j) q^b (1 − q)^j,   j < K,   q = T / (T + s)
//! ```
//!
//! S is their total excess, if each is exponential with a mean that only our bad runs show. With few bad
//! runs or none, the other rows of the table stand in for the missing ones.

use super::{Mean, Purpose, Request};
use crate::analysis::stats;

/// The model needs this share of the runs to tie at one end.
const MIN_TIED_SHARE: f64 = 0.25;
/// If we have fewer bad runs than this, the rest are borrowed. Refuting uses fewer, for a longer tail.
const BAD_RUNS_TO_AGREE: f64 = 3.0;
const BAD_RUNS_TO_REFUTE: f64 = 2.0;
/// A larger experiment is taken to have so many runs, which widens the interval a little.
const MAX_RUNS: f64 = 400.0;
const BISECTIONS: usize = 30;

/// The size of a bad run, as the other rows show it.
#[derive(Debug, Clone, Copy)]
pub struct Borrowed {
    size: f64,
    /// 1 if their bad runs lie above the others, −1 if below, and 0 if that is unknown.
    sign: f64,
}

/// The runs that lie beyond the tied ones.
#[derive(Clone, Copy)]
struct BadRuns {
    tie: f64,
    count: f64,
    excess: f64,
}

impl Mean {
    /// Those above the least run if `sign` is 1, and below the greatest if it is −1.
    fn bad_runs(&self, sign: f64) -> Option<BadRuns> {
        let side = usize::from(sign > 0.0);
        let (tie, count) = (self.ends[1 - side], self.untied[side]);
        let excess = if count == 0.0 { 0.0 } else { (self.mean - tie).abs() * self.runs };
        (self.runs - count >= (MIN_TIED_SHARE * self.runs).max(2.0)).then_some(BadRuns { tie, count, excess })
    }

    /// The distance from our mean to the end of the interval, and whether it rests on borrowed runs.
    pub(super) fn reach_of_rare_runs(&self, sign: f64, request: Request) -> Option<(f64, bool)> {
        let Request { tail, their_runs, growth, purpose } = request;
        let wanted = match purpose {
            Purpose::Agree if their_runs.is_finite() => BAD_RUNS_TO_AGREE,
            Purpose::Refute => BAD_RUNS_TO_REFUTE,
            _ => return None,
        };
        let own = self.bad_runs(sign)?;
        let (runs, count, excess) = (self.runs * growth, own.count * growth, own.excess * growth);
        // A rare run on the other side is not expected, but it cannot be ruled out.
        let borrowed = self
            .borrowed
            .filter(|other| count < wanted && (other.sign == sign || purpose == Purpose::Refute));
        let (shape, scale) = match borrowed {
            Some(other) => (wanted, excess + (wanted - count) * other.size.max(excess / count.max(1.0))),
            None if count > 0.0 => (count, excess),
            None => return None,
        };
        let n = their_runs.min(MAX_RUNS).round();
        let total = scale * quantile(tail, &more_than(n as usize, count + 0.5, runs - count + 0.5), shape);
        Some((total / n - sign * (self.mean - own.tie), borrowed.is_some()))
    }

    /// Where some row of the column has a wild run, the paper's runs may have had a few in any row.
    pub(super) fn reach_of_wild_runs(&self, sign: f64, request: Request) -> f64 {
        let size = self.wild[usize::from(sign > 0.0)] * self.median.abs();
        if request.purpose != Purpose::Refute || size == 0.0 {
            return 0.0;
        }
        let n = request.their_runs.min(MAX_RUNS).round();
        let tails = more_than(n as usize, 0.5, self.runs * request.growth + 0.5);
        size * tails.iter().take_while(|&&more| more > request.tail).count() as f64 / n
    }
}

/// Tells each of a column's means the size of a bad run in the others.
pub fn share_bad_runs(mut means: Vec<&mut Mean>) {
    let wild = [0, 1].map(|side| means.iter().map(|mean| mean.wild[side]).fold(0.0, f64::max));
    means.iter_mut().for_each(|mean| mean.wild = wild);
    // Each row's size of a bad run, the value that it is measured from, and its direction.
    let of_ties = |mean: &Mean| {
        let sign = if mean.untied[1] <= mean.untied[0] { 1.0 } else { -1.0 };
        let own = mean.bad_runs(sign).filter(|own| own.count > 0.0)?;
        Some([own.excess / own.count, own.tie.abs(), sign])
    };
    let mut lenders: Vec<[f64; 3]> = means.iter().filter_map(|mean| of_ties(mean)).collect();
    if lenders.is_empty() {
        lenders.extend(means.iter().filter(|mean| mean.sd > 0.0).map(|mean| [mean.sd, mean.mean.abs(), 0.0]));
    }
    if lenders.is_empty() {
        return;
    }
    let mean_of = |part: fn(&[f64; 3]) -> f64| stats::mean(&lenders.iter().map(part).collect::<Vec<_>>());
    let (absolute, lean) = (mean_of(|own| own[0]), mean_of(|own| own[2]));
    // Objectives grow with their instances, and so do bad runs. Gaps do not.
    let relative = lenders.iter().all(|[size, base, _]| size < base).then(|| mean_of(|own| own[0] / own[1]));
    // A small instance has no bad run that is smaller than one step of the objective.
    let least = lenders.iter().map(|own| own[0]).fold(f64::INFINITY, f64::min);
    for mean in &mut means {
        let size = relative.map_or(absolute, |share| (share * mean.mean.abs()).max(least));
        mean.borrowed = Some(Borrowed { size, sign: if lean == 0.0 { 0.0 } else { lean.signum() } });
    }
}

/// P(K > j) for each j below n, where K is beta-binomial.
fn more_than(n: usize, a: f64, b: f64) -> Vec<f64> {
    let (count, ln) = (n as f64, libm::lgamma);
    let common = ln(count + 1.0) + ln(a + b) - ln(a) - ln(b) - ln(count + a + b);
    let chance =
        |k: f64| libm::exp(common + ln(k + a) + ln(count - k + b) - ln(k + 1.0) - ln(count - k + 1.0));
    let mut tails = vec![0.0; n];
    (0..n).rev().fold(0.0, |above, j| {
        tails[j] = above + chance((j + 1) as f64);
        tails[j]
    });
    tails
}

/// The s / T that S exceeds with the chance `tail`.
fn quantile(tail: f64, more_than: &[f64], shape: f64) -> f64 {
    let exceeds = |ratio: f64| {
        let (mut ln_term, ln_rest) = (-shape * libm::log1p(ratio), libm::log(ratio / (1.0 + ratio)));
        let term = |(j, more): (usize, &f64)| {
            let own = libm::exp(ln_term) * more;
            ln_term += ln_rest + libm::log((shape + j as f64) / (j + 1) as f64);
            own
        };
        more_than.iter().take_while(|&&more| more > tail * 1e-4).enumerate().map(term).sum::<f64>()
    };
    let (mut low, mut high) = (-20.0, 20.0);
    for _ in 0..BISECTIONS {
        let middle = (low + high) / 2.0;
        if exceeds(libm::exp(middle)) > tail { low = middle } else { high = middle }
    }
    libm::exp(low)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_further_run_has_the_lomax_quantile() {
        // It is bad with the chance 1/4, and then exceeds s with the chance (1 + s)^-2. That is 1% at s = 4.
        let more_than = more_than(1, 2.5, 7.5);
        assert!((more_than[0] - 0.25).abs() < 1e-12);
        assert!((quantile(0.01, &more_than, 2.0) - 4.0).abs() < 1e-5);
    }
}
