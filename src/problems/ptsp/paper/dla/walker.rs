//! Draws tours with the same distribution as `network::walk`, in nearly constant time a step.
//!
//! A city's few heaviest arcs hold nearly all its weight. A step draws among those that are still
//! open and one lump for all other arcs, open or not, and looks into the lump only if it is drawn.

use std::array;

use rand::RngExt;

use crate::Rng;

/// The length of a shortlist, and the number of columns in which a lump is summed.
const WIDTH: usize = 8;
/// Each step waits for the one before it, so several tours are drawn side by side.
const LANES: usize = 4;
/// Weights below this become zero, which keeps them out of the slow subnormal floats.
const NEGLIGIBLE: f64 = 1e-290;
const LEAST_SCALE: f64 = 1e-100;

pub struct Walker {
    shortlists: Vec<Shortlist>,
    /// Each city's weights, with zero for the arcs on its shortlist, padded to a multiple of [`WIDTH`].
    lumps: Vec<Vec<f64>>,
    tours: [Vec<usize>; LANES],
    /// For each tour, 1 for an unvisited city and 0 for the others, padded alike.
    open: [Vec<f64>; LANES],
    /// How many of `tours` were drawn under the current weights and are not yet handed out.
    ready: usize,
    has_changed: bool,
    /// True weights are the stored ones times this. No draw depends on it, so decay can wait here.
    scale: f64,
}

struct Shortlist {
    cities: [u32; WIDTH],
    weights: [f64; WIDTH],
    /// The total weight of the city's other arcs.
    lump: f64,
}

impl Walker {
    pub fn new(cities: usize, weight: impl Fn(usize, usize) -> f64) -> Self {
        let padded = cities.next_multiple_of(WIDTH);
        let split = |from| {
            let weight = |to| if to == from || to >= cities { 0.0 } else { flushed(weight(from, to)) };
            let mut lump: Vec<f64> = (0..padded).map(weight).collect();
            let mut list = Shortlist { cities: [from as u32; WIDTH], weights: [0.0; WIDTH], lump: 0.0 };
            (0..cities).for_each(|to| list.admit(to, &mut lump));
            (Shortlist { lump: lump.iter().sum(), ..list }, lump)
        };
        let (shortlists, lumps) = (0..cities).map(split).unzip();
        let (tours, open) = (array::from_fn(|_| vec![0; cities]), array::from_fn(|_| vec![0.0; padded]));
        Self { shortlists, lumps, tours, open, ready: 0, has_changed: false, scale: 1.0 }
    }

    /// Multiplies all weights by `decay`, then gives each of `arcs` (from, to, weight) its new weight.
    pub fn reweigh(&mut self, decay: f64, arcs: impl Iterator<Item = (usize, usize, f64)>) {
        self.scale *= decay;
        if self.scale < LEAST_SCALE {
            for (list, lump) in self.shortlists.iter_mut().zip(&mut self.lumps) {
                let weights = list.weights.iter_mut().chain(lump).chain([&mut list.lump]);
                weights.for_each(|weight| *weight = flushed(*weight * self.scale));
            }
            self.scale = 1.0;
        }
        for (from, to, weight) in arcs {
            let (list, lump) = (&mut self.shortlists[from], &mut self.lumps[from]);
            let stored = flushed(weight) / self.scale;
            if let Some(slot) = list.cities.iter().position(|&city| city as usize == to) {
                list.weights[slot] = stored;
            } else {
                lump[to] = stored;
                list.admit(to, lump);
                list.lump = lump.iter().sum();
            }
        }
        (self.ready, self.has_changed) = (0, true);
    }

    /// A tour from a uniformly random city.
    pub fn walk(&mut self, rng: &mut Rng) -> &[usize] {
        // While the network converges one reward follows another, and would void the other lanes.
        if std::mem::take(&mut self.has_changed) {
            self.walk_lanes::<1>(rng);
        } else if self.ready == 0 {
            self.walk_lanes::<LANES>(rng);
        }
        self.ready -= 1;
        &self.tours[self.ready]
    }

    fn walk_lanes<const N: usize>(&mut self, rng: &mut Rng) {
        let cities = self.shortlists.len();
        self.ready = N;
        self.open[..N].iter_mut().for_each(|open| open[..cities].fill(1.0));
        let mut at: [usize; N] = array::from_fn(|_| rng.random_range(0..cities as u32) as usize);
        for step in 0..cities {
            for ((tour, open), city) in self.tours.iter_mut().zip(&mut self.open).zip(at) {
                (tour[step], open[city]) = (city, 0.0);
            }
            if step + 1 == cities {
                break;
            }
            // Nothing here branches on a draw or writes where one points, so the lanes overlap.
            let (mut slots, mut draws) = ([0; N], [0.0; N]);
            for lane in 0..N {
                let list = &self.shortlists[at[lane]];
                let sums = list.open_sums(&self.open[lane]);
                draws[lane] = rng.random::<f64>() * (sums[WIDTH - 1] + list.lump);
                slots[lane] = first_above(&sums, draws[lane]);
            }
            for lane in 0..N {
                at[lane] = match self.shortlists[at[lane]].cities.get(slots[lane]) {
                    Some(&city) => city as usize,
                    None => self.look_into_lump(at[lane], &self.open[lane], draws[lane], rng),
                };
            }
        }
    }

    /// If `draw` fell on a visited city's share of the lump, it is void and is repeated among the open arcs.
    #[inline(never)]
    fn look_into_lump(&self, from: usize, open: &[f64], draw: f64, rng: &mut Rng) -> usize {
        let list = &self.shortlists[from];
        let rows = || self.lumps[from].as_chunks::<WIDTH>().0.iter().zip(open.as_chunks::<WIDTH>().0);
        let mut columns = [0.0; WIDTH];
        for (weights, open) in rows() {
            (0..WIDTH).for_each(|column| columns[column] += weights[column] * open[column]);
        }
        let (listed, lumped) = (list.open_sums(open), running_sums(columns));

        let mut draw = draw - listed[WIDTH - 1];
        if draw >= lumped[WIDTH - 1] {
            draw = rng.random::<f64>() * (listed[WIDTH - 1] + lumped[WIDTH - 1]);
            if let Some(&city) = list.cities.get(first_above(&listed, draw)) {
                return city as usize;
            }
            draw -= listed[WIDTH - 1];
        }
        let column = first_above(&lumped, draw);
        if column == WIDTH {
            // Every open weight has underflowed, so all open cities are alike.
            let unvisited: Vec<usize> = (0..open.len()).filter(|&city| open[city] > 0.0).collect();
            return unvisited[rng.random_range(0..unvisited.len() as u32) as usize];
        }
        let (draw, mut sum, mut row) = (rng.random::<f64>() * columns[column], 0.0, 0);
        for (weights, open) in rows() {
            sum += weights[column] * open[column];
            row += usize::from(sum <= draw);
        }
        row * WIDTH + column
    }
}

impl Shortlist {
    /// Moves the arc to `to` from the lump onto the list, if it is heavier than the lightest there.
    fn admit(&mut self, to: usize, lump: &mut [f64]) {
        let lighter = |a: usize, b: usize| if self.weights[b] < self.weights[a] { b } else { a };
        let slot = (1..WIDTH).fold(0, lighter);
        if lump[to] > self.weights[slot] {
            lump[self.cities[slot] as usize] = self.weights[slot];
            (self.cities[slot], self.weights[slot]) = (to as u32, std::mem::take(&mut lump[to]));
        }
    }

    #[inline(always)]
    fn open_sums(&self, open: &[f64]) -> [f64; WIDTH] {
        running_sums(array::from_fn(|slot| self.weights[slot] * open[self.cities[slot] as usize]))
    }
}

#[inline(always)]
fn running_sums(mut terms: [f64; WIDTH]) -> [f64; WIDTH] {
    (1..WIDTH).for_each(|slot| terms[slot] += terms[slot - 1]);
    terms
}

/// The first slot whose running sum exceeds `draw`, or [`WIDTH`].
#[inline(always)]
fn first_above(sums: &[f64; WIDTH], draw: f64) -> usize {
    let above = (0..WIDTH).fold(1 << WIDTH, |bits, slot| bits | u32::from(sums[slot] > draw) << slot);
    above.trailing_zeros() as usize
}

fn flushed(weight: f64) -> f64 {
    if weight < NEGLIGIBLE { 0.0 } else { weight }
}
