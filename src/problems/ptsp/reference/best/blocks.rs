//! A tour cut into blocks of consecutive cities, as a small PTSP whose cities are the blocks.
//!
//! Other blocks see only a block's first and last present city. Each end of a block is therefore a
//! *face*: the distribution of the first present city, counting inwards from that end. Reordering
//! blocks changes the expected length of the whole tour exactly as it changes that of the small one.

use super::{grid::Grid, level::Level, neighbours::Nearest};

const NEIGHBOURS: usize = 6;
/// A face ends where the cities before are all absent with no more than this probability.
const HORIZON: f64 = 1e-6;
/// A face with more cities than this is thinned, which matters only below p = 0.1.
const MOST_IN_A_FACE: usize = 140;

pub struct Blocks {
    /// The face at the other end of the same block; a single city has only one.
    pub twin: Vec<usize>,
    /// The probability that no city of the face's block is present.
    pub absent: Vec<f64>,
    /// Row a, column b: the expected distance from face a to face b, counting 0 if either is absent.
    pub links: Grid,
    /// The nearest faces of other blocks.
    pub neighbours: Vec<Vec<usize>>,
    pub symmetric: bool,
    /// The face by which the tour enters each block, in tour order.
    pub order: Vec<usize>,
    /// What rounding can do to a price, however short the tour: it grows with the longest link.
    pub noise: f64,
    /// The terms summed to build this.
    pub steps: usize,
    /// The start and length in the tour of the face's block, and whether the face is its far end.
    spans: Vec<(usize, usize, bool)>,
}

impl Blocks {
    /// Cuts `tour` before each position in `cuts`, which must ascend.
    pub fn cut(level: &Level, tour: &[usize], cuts: &[usize]) -> Self {
        let (mut twin, mut absent, mut order, mut spans, mut faces) =
            (vec![], vec![], vec![], vec![], vec![]);
        for (block, &start) in cuts.iter().enumerate() {
            let length = cuts.get(block + 1).copied().unwrap_or(cuts[0] + tour.len()) - start;
            let cities = (start..start + length).map(|position| tour[position % tour.len()]);
            let head = faces.len();
            order.push(head);
            let (face, all_absent) = face(level, cities.clone());
            faces.push(face);
            spans.push((start, length, false));
            if length > 1 {
                faces.push(self::face(level, cities.rev()).0);
                spans.push((start, length, true));
            }
            twin.extend((head..faces.len()).rev());
            absent.resize(faces.len(), all_absent);
        }

        let count = faces.len();
        let (mut links, mut steps) = (Grid::new(count, count), 30 * count * count);
        let mut longest = 0.0_f64;
        for a in 0..count {
            for b in (0..count).filter(|&b| b != a && b != twin[a]) {
                let length = if level.symmetric && b < a {
                    links.get(b, a)
                } else {
                    steps += 4 * faces[a].len() * faces[b].len();
                    link(level, &faces[a], &faces[b])
                };
                links.set(a, b, length);
                longest = longest.max(length / (1.0 - absent[a]) / (1.0 - absent[b]));
            }
        }
        let neighbours_of = |a: usize| {
            let mut nearest = Nearest::new(NEIGHBOURS);
            for b in (0..count).filter(|&b| b != a && b != twin[a]) {
                nearest.offer(links.get(a, b) / (1.0 - absent[b]), b);
            }
            nearest.into_list()
        };
        let neighbours = (0..count).map(neighbours_of).collect();
        Self {
            twin,
            absent,
            links,
            neighbours,
            symmetric: level.symmetric,
            order,
            noise: 1e-13 * longest,
            steps,
            spans,
        }
    }

    pub fn faces(&self) -> usize {
        self.twin.len()
    }

    /// The cities of the `tour` that was cut, with its blocks in `order`.
    pub fn join(&self, tour: &[usize], order: &[usize]) -> Vec<usize> {
        let mut joined = Vec::with_capacity(tour.len());
        for &face in order {
            let (start, length, is_reversed) = self.spans[face];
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
type Face = Vec<(usize, f64)>;

/// The face of `cities`, and the probability that all are absent.
fn face(level: &Level, cities: impl Iterator<Item = usize>) -> (Face, f64) {
    let (mut face, mut all_absent) = (Face::new(), 1.0);
    for city in cities {
        let p = if all_absent * (1.0 - level.probabilities[city]) < HORIZON {
            1.0
        } else {
            level.probabilities[city]
        };
        face.push((city, all_absent * p));
        all_absent *= 1.0 - p;
        if all_absent == 0.0 {
            break;
        }
    }
    let merge = |run: &[(usize, f64)]| {
        let likeliest = run.iter().max_by(|a, b| a.1.total_cmp(&b.1)).expect("a chunk is never empty");
        (likeliest.0, run.iter().map(|&(_, first)| first).sum())
    };
    (face.chunks(face.len().div_ceil(MOST_IN_A_FACE)).map(merge).collect(), all_absent)
}

fn link(level: &Level, from: &Face, to: &Face) -> f64 {
    let distances = &*level.distances;
    let onward = |a| to.iter().map(|&(b, first)| first * distances.between(a, b)).sum::<f64>();
    from.iter().map(|&(a, last)| last * onward(a)).sum()
}
