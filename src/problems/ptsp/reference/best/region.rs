//! Decomposition: improves a long tour by solving one small region at a time.
//!
//! The tour is cut on both sides of each city of the region. Every stretch of the tour outside the region
//! becomes one block, and iterated local search reorders the blocks.

use indexmap::IndexSet;
use rand::RngExt;

use super::{blocks::Blocks, budget::Budget, level::Level, search::Search};
use crate::{Rng, problems::ptsp::instance::shuffle};

/// At p = 1, this share of the regions is larger and is cut only at some of its arcs. The share falls
/// with p, because moving long blocks seldom gains when many cities are absent.
const WIDE_SHARE: f64 = 0.35;

/// The size of each region of a sweep, and the number of kicks that it gets.
#[derive(Clone, Copy)]
pub struct Intensity {
    cities: usize,
    kicks: usize,
}

impl Intensity {
    /// No kicks, so that even a short run reaches every part of the tour.
    pub const DESCENT: Self = Self { cities: 44, kicks: 0 };

    /// Improvements become rarer, so later sweeps get larger regions and more kicks.
    pub fn of_sweep(sweep: usize) -> Self {
        Self { cities: (44 + 2 * sweep).min(110), kicks: (4 + 6 * sweep).min(200) }
    }
}

/// Takes the cities in random order and searches a region around each, unless it was near the centre of
/// an earlier region.
pub fn sweep(level: &Level, tour: &mut Vec<usize>, intensity: Intensity, budget: &mut Budget) {
    let Intensity { cities: size, kicks } = intensity;
    let cities = tour.len();
    let mut positions = positions_in(tour);
    let mut seeds: Vec<usize> = (0..cities).collect();
    shuffle(&mut seeds, &mut budget.run.rng);
    let mut is_covered = vec![false; cities];
    let p = level.mean_probability();
    // Where most cities are absent, neighbours in the plane are far apart in the tour, and taking
    // them singly would cut it into too many blocks.
    let margin = ((0.5 / p) as usize).min(size / 8);

    for seed in seeds {
        if is_covered[seed] {
            continue;
        }
        if budget.is_over() || (kicks > 0 && budget.stage_is_over()) {
            return;
        }
        let rng = &mut budget.run.rng;
        let is_wide = kicks > 0 && rng.random_bool(WIDE_SHARE * p);
        let extent = if is_wide { (size << rng.random_range(1..=5u32)).min(cities) } else { size };
        let region = grow(level, tour, &positions, seed, extent, margin, rng);
        region.iter().take(size * 2 / 3).for_each(|&city| is_covered[city] = true);

        let gaps = region.iter().flat_map(|&city| [positions[city], (positions[city] + 1) % cities]);
        let mut cuts: Vec<usize> = gaps.collect();
        cuts.sort_unstable();
        cuts.dedup();
        if is_wide {
            cuts = long_arcs(level, tour, &cuts, size, rng);
        }

        let blocks = Blocks::cut(level, tour, &cuts);
        budget.spend(blocks.steps + 100 * extent);
        let mut search = Search::new(&blocks, budget);
        for _ in 0..kicks {
            if !budget.stage_is_over() {
                search.kick(budget);
            }
        }
        if search.best.order != blocks.order {
            *tour = blocks.join(tour, &search.best.order);
            positions = positions_in(tour);
            budget.spend(cities);
        }
    }
}

fn positions_in(tour: &[usize]) -> Vec<usize> {
    let mut positions = vec![0; tour.len()];
    tour.iter().enumerate().for_each(|(position, &city)| positions[city] = position);
    positions
}

/// At least `size` cities, spreading from `seed` to near cities and along the tour. Each comes with
/// `margin` cities to either side of it in the tour.
fn grow(
    level: &Level,
    tour: &[usize],
    positions: &[usize],
    seed: usize,
    size: usize,
    margin: usize,
    rng: &mut Rng,
) -> IndexSet<usize> {
    let cities = tour.len();
    let along = |city: usize, offset: usize| tour[(positions[city] + offset) % cities];
    let mut region = IndexSet::from([seed]);
    let mut next = 0;
    while region.len() < size {
        let city = region[next];
        let nearest = level.neighbours[city].iter().take(rng.random_range(3..=8u32) as usize);
        for near in nearest.copied().chain([along(city, 1), along(city, cities - 1)]) {
            if region.len() < size && region.insert(near) {
                region.extend((cities - margin..=cities + margin).map(|offset| along(near, offset)));
            }
        }
        next += 1;
    }
    region
}

/// A random choice of `count` gaps that favours long arcs, in ascending order.
fn long_arcs(level: &Level, tour: &[usize], gaps: &[usize], count: usize, rng: &mut Rng) -> Vec<usize> {
    let arc = |gap: usize| level.distances.between(tour[(gap + tour.len() - 1) % tour.len()], tour[gap]);
    let mut ranked: Vec<(f64, usize)> =
        gaps.iter().map(|&gap| (arc(gap) * (0.2 + rng.random::<f64>()), gap)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut cuts: Vec<usize> = ranked.iter().take(count).map(|&(_, gap)| gap).collect();
    cuts.sort_unstable();
    cuts
}
