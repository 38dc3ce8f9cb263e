//! Aggregation: a tour cut into blocks of consecutive cities, as a small PTSP whose cities are the blocks.
//!
//! An arc between two blocks joins the last present city of one to the first present city of the other.
//! Each end of a block is therefore a random *endpoint*. With its cities numbered inwards from that end,
//!
//! ```text
//! e(c_k) = p_k prod_{m<k} (1 - p_m)          the probability that c_k is the first present city
//! D(e, f) = sum_{a,b} e(a) f(b) d(a,b)       the expected distance between two endpoints
//! ```
//!
//! Reordering the blocks changes the expected length of the whole tour as it changes that of the small
//! one, up to the truncation of long endpoints.

use super::{level::Level, matrix::Matrix, neighbours::Nearest};

const NEIGHBOURS: usize = 6;
/// An endpoint is truncated once the probability that all its cities are absent falls below this.
const TRUNCATION_PROBABILITY: f64 = 1e-6;
/// In an endpoint with more cities than this, consecutive ones are merged. It happens only below p = 0.1.
const MAX_ENDPOINT_CITIES: usize = 140;

pub struct Blocks {
    /// The endpoint at the other end of the same block. A block of one city has only one.
    pub other_end: Vec<usize>,
    /// By endpoint, the probability that no city of its block is present.
    pub absent: Vec<f64>,
    /// Row a, column b: D(a, b), the expected distance from endpoint a to endpoint b. It is 0 within a block.
    pub distances: Matrix,
    /// By endpoint, the nearest endpoints of other blocks.
    pub neighbours: Vec<Vec<usize>>,
    pub symmetric: bool,
    /// The endpoint by which the tour enters each block, in tour order.
    pub order: Vec<usize>,
    /// The rounding error to allow in a delta, however short the tour. It grows with the longest distance.
    pub tolerance: f64,
    /// The work of building this, in the steps of the budget.
    pub steps: usize,
    /// By endpoint, its block's start and length in the tour, and whether the endpoint is the block's tail.
    segments: Vec<(usize, usize, bool)>,
}

impl Blocks {
    /// Cuts `tour` before each position in `cuts`, which must ascend.
    pub fn cut(level: &Level, tour: &[usize], cuts: &[usize]) -> Self {
        let (mut other_end, mut absent, mut order, mut segments, mut endpoints) =
            (vec![], vec![], vec![], vec![], vec![]);
        for (block, &start) in cuts.iter().enumerate() {
            let length = cuts.get(block + 1).copied().unwrap_or(cuts[0] + tour.len()) - start;
            let cities = (start..start + length).map(|position| tour[position % tour.len()]);
            let head = endpoints.len();
            order.push(head);
            let (endpoint, all_absent) = endpoint(level, cities.clone());
            endpoints.push(endpoint);
            segments.push((start, length, false));
            if length > 1 {
                endpoints.push(self::endpoint(level, cities.rev()).0);
                segments.push((start, length, true));
            }
            other_end.extend((head..endpoints.len()).rev());
            absent.resize(endpoints.len(), all_absent);
        }

        let count = endpoints.len();
        let (mut distances, mut steps) = (Matrix::new(count, count), 30 * count * count);
        let mut longest = 0.0_f64;
        for a in 0..count {
            for b in (0..count).filter(|&b| b != a && b != other_end[a]) {
                let length = if level.symmetric && b < a {
                    distances.get(b, a)
                } else {
                    steps += 4 * endpoints[a].len() * endpoints[b].len();
                    expected_distance(level, &endpoints[a], &endpoints[b])
                };
                distances.set(a, b, length);
                longest = longest.max(length / (1.0 - absent[a]) / (1.0 - absent[b]));
            }
        }
        let neighbours_of = |a: usize| {
            let mut nearest = Nearest::new(NEIGHBOURS);
            for b in (0..count).filter(|&b| b != a && b != other_end[a]) {
                nearest.offer(distances.get(a, b) / (1.0 - absent[b]), b);
            }
            nearest.into_list()
        };
        let neighbours = (0..count).map(neighbours_of).collect();
        Self {
            other_end,
            absent,
            distances,
            neighbours,
            symmetric: level.symmetric,
            order,
            tolerance: 1e-13 * longest,
            steps,
            segments,
        }
    }

    pub fn endpoints(&self) -> usize {
        self.other_end.len()
    }

    /// The cities of the `tour` that was cut, with its blocks in `order`.
    pub fn join(&self, tour: &[usize], order: &[usize]) -> Vec<usize> {
        let mut joined = Vec::with_capacity(tour.len());
        for &endpoint in order {
            let (start, length, is_reversed) = self.segments[endpoint];
            let before_wrap = length.min(tour.len() - start);
            joined.extend_from_slice(&tour[start..start + before_wrap]);
            joined.extend_from_slice(&tour[..length - before_wrap]);
            if is_reversed {
                let end = joined.len();
                joined[end - length..].reverse();
            }
        }
        joined
    }
}

/// Cities, each with the probability that it is the first one present.
type Endpoint = Vec<(usize, f64)>;

/// The endpoint at the start of `cities`, and the probability that all are absent.
fn endpoint(level: &Level, cities: impl Iterator<Item = usize>) -> (Endpoint, f64) {
    let (mut endpoint, mut all_absent) = (Endpoint::new(), 1.0);
    for city in cities {
        let p = if all_absent * (1.0 - level.probabilities[city]) < TRUNCATION_PROBABILITY {
            1.0
        } else {
            level.probabilities[city]
        };
        endpoint.push((city, all_absent * p));
        all_absent *= 1.0 - p;
        if all_absent == 0.0 {
            break;
        }
    }
    let merge = |run: &[(usize, f64)]| {
        let likeliest = run.iter().max_by(|a, b| a.1.total_cmp(&b.1)).expect("a chunk is never empty");
        (likeliest.0, run.iter().map(|&(_, first)| first).sum())
    };
    (endpoint.chunks(endpoint.len().div_ceil(MAX_ENDPOINT_CITIES)).map(merge).collect(), all_absent)
}

fn expected_distance(level: &Level, from: &Endpoint, to: &Endpoint) -> f64 {
    let distances = &*level.distances;
    let onward = |a| to.iter().map(|&(b, first)| first * distances.between(a, b)).sum::<f64>();
    from.iter().map(|&(a, last)| last * onward(a)).sum()
}
