//! Delta evaluation: the exact change in expected length of a 2-opt or 3-opt move, in constant time.
//!
//! # Notation
//!
//! The tour is a cycle of blocks, and gap g lies before block g. Block i is absent with probability q_i.
//! Its head h_i gives each of its cities the probability of being its first present one, and its tail t_i
//! that of being its last. Both sum to 1 - q_i. For two such vectors, the expected distance is
//!
//! ```text
//! D(x, y) = sum_{a,b} x(a) y(b) d(a,b)
//! ```
//!
//! where d counts as 0 within one block. D is linear in x and in y.
//!
//! # Tables
//!
//! Repeat the tour without end, with the cities present independently in each lap. Let F_g be the
//! distribution of the first present city ahead of gap g, and B_g that of the last one behind it:
//!
//! ```text
//! F_g = h_g + q_g F_{g+1}            B_{g+1} = t_g + q_g B_g
//! ```
//!
//! By linearity, D(B_g, F_k), D(B_g, B_k) and D(F_g, F_k) obey the same recurrences in each index, so
//! the three tables take O(n^2) time for n blocks. The last two are needed only to reverse a segment, and
//! are filled only for symmetric distances. With Q the product of all q_i, one lap of B_g is (1 - Q) B_g,
//! so the expected length of the arcs between blocks is
//!
//! ```text
//! length = (1 - Q) sum_g D(B_g, h_g)
//! ```
//!
//! # Segments
//!
//! The segment S from gap i to gap j is absent with probability q_S, the product of its q. Unrolling the
//! recurrences across S gives F_i = h_S + q_S F_j and B_j = t_S + q_S B_i, so its head and tail are
//!
//! ```text
//! h_S = F_i - q_S F_j                t_S = B_j - q_S B_i
//! ```
//!
//! The expected distance between ends of two disjoint segments is therefore a sum of four table entries.
//!
//! # Moves
//!
//! Write XY for D(t_X, h_Y). The arc from X to Y is driven if the segments between them are absent. A
//! move changes only such arcs. Reversing a segment swaps its head and tail, so on the cycle A B,
//!
//! ```text
//! 2-opt:  delta = D(h_A, h_B) + D(t_A, t_B) - AB - BA
//! ```
//!
//! A 3-opt move turns the cycle S A B into A S B:
//!
//! ```text
//! before = SA + AB + BS + q_A SB + q_B AS + q_S BA
//! after  = AS + SB + BA + q_B SA + q_A BS + q_S AB
//! 3-opt:  delta = after - before
//! ```
//!
//! If it also reverses S, then h_S and t_S change places in `after`.

use fearless_simd::{Level, dispatch};

use super::{
    blocks::Blocks,
    matrix::{Matrix, NEGLIGIBLE, STRIP, Step, Strip, solve_recurrence},
};

pub struct DeltaTables {
    /// Row k, column g: D(B_g, F_k).
    behind_ahead: Matrix,
    /// D(B_g, B_k).
    behind_behind: Matrix,
    /// D(F_g, F_k).
    ahead_ahead: Matrix,
    /// Prefix products of the q_i over two laps of the tour. q_S is the ratio of two of them.
    absent_before: Vec<ScaledProduct>,
    /// Working space. Row g, column e: D(B_g, e), and later D(F_g, e), for each head or tail e.
    by_gap: Matrix,
    /// One strip of the transpose of `by_gap`.
    by_endpoint: Vec<Strip>,
    simd: Level,
    /// The expected length, without the arcs inside the blocks.
    pub length: f64,
}

/// The blocks from one gap forwards to another.
#[derive(Clone, Copy)]
struct Segment {
    from: usize,
    to: usize,
    absent: f64,
}

/// A product of probabilities that cannot underflow: `fraction * UNIT^scale`.
#[derive(Clone, Copy)]
struct ScaledProduct {
    fraction: f64,
    scale: usize,
}

impl ScaledProduct {
    const UNIT: f64 = 1e-50;

    fn times(self, probability: f64) -> Self {
        match self.fraction * probability.max(NEGLIGIBLE) {
            fraction if fraction < Self::UNIT => {
                Self { fraction: fraction / Self::UNIT, scale: self.scale + 1 }
            }
            fraction => Self { fraction, ..self },
        }
    }

    #[inline(always)]
    fn divided_by(self, earlier: Self) -> f64 {
        self.fraction / earlier.fraction * [1.0, Self::UNIT, 0.0][(self.scale - earlier.scale).min(2)]
    }
}

impl DeltaTables {
    pub fn new(blocks: &Blocks) -> Self {
        let gaps = blocks.order.len();
        Self {
            behind_ahead: Matrix::new(gaps, gaps),
            behind_behind: Matrix::new(gaps, gaps),
            ahead_ahead: Matrix::new(gaps, gaps),
            absent_before: Vec::new(),
            by_gap: Matrix::new(gaps, blocks.endpoints()),
            by_endpoint: vec![Strip::default(); blocks.endpoints().next_multiple_of(STRIP)],
            simd: Level::new(),
            length: 0.0,
        }
    }

    /// Fills the tables for the blocks in `order`. The SIMD lanes hold independent columns, so every
    /// processor gives the same bits.
    pub fn update(&mut self, blocks: &Blocks, order: &[usize]) {
        let n = order.len();
        let step = |to, endpoint: usize| Step { to, endpoint, absent: blocks.absent[endpoint] };
        let mut behind: Vec<Step> = (0..n).map(|at| step(at + 1, blocks.other_end[order[at]])).collect();
        behind[n - 1].to = 0;
        let mut ahead: Vec<Step> = (0..n).rev().map(|at| step(at, order[at])).collect();
        let mut so_far = ScaledProduct { fraction: 1.0, scale: 0 };
        self.absent_before.clear();
        self.absent_before.extend(behind.iter().chain(&behind).map(|step| {
            let next = so_far.times(step.absent);
            std::mem::replace(&mut so_far, next)
        }));
        // A recurrence starts from a sum backwards from its last step. That sum is shortest if the last
        // block is the one least likely to be absent.
        let least_absent = (0..n).min_by_key(|&at| behind[at].absent.to_bits()).unwrap_or(0);
        behind.rotate_left(least_absent + 1);
        ahead.rotate_right(least_absent);
        dispatch!(self.simd, _ => self.fill(blocks, &behind, &ahead));
    }

    #[inline(always)]
    fn fill(&mut self, blocks: &Blocks, behind: &[Step], ahead: &[Step]) {
        for (distances, by_gap) in blocks.distances.strips().zip(self.by_gap.strips_mut()) {
            solve_recurrence(behind, distances, by_gap);
        }
        let (mut all_absent, mut length) = (1.0, 0.0);
        for step in ahead {
            all_absent *= step.absent;
            length += self.by_gap.get(step.to, step.endpoint);
        }
        self.length = (1.0 - all_absent) * length;

        let tables = self.behind_ahead.strips_mut().zip(self.behind_behind.strips_mut());
        for (strip, (behind_ahead, behind_behind)) in tables.enumerate() {
            self.by_gap.transpose_strip(strip, &mut self.by_endpoint);
            solve_recurrence(ahead, &self.by_endpoint, behind_ahead);
            if blocks.symmetric {
                solve_recurrence(behind, &self.by_endpoint, behind_behind);
            }
        }
        if blocks.symmetric {
            for (distances, by_gap) in blocks.distances.strips().zip(self.by_gap.strips_mut()) {
                solve_recurrence(ahead, distances, by_gap);
            }
            for (strip, ahead_ahead) in self.ahead_ahead.strips_mut().enumerate() {
                self.by_gap.transpose_strip(strip, &mut self.by_endpoint);
                solve_recurrence(ahead, &self.by_endpoint, ahead_ahead);
            }
        }
    }

    /// D between two of the distributions F_g and B_g, each given as its gap and whether it is F.
    #[inline]
    pub fn between(&self, (a, a_is_ahead): (usize, bool), (b, b_is_ahead): (usize, bool)) -> f64 {
        match (a_is_ahead, b_is_ahead) {
            (false, true) => self.behind_ahead.get(b, a),
            (true, false) => self.behind_ahead.get(a, b),
            (false, false) => self.behind_behind.get(a, b),
            (true, true) => self.ahead_ahead.get(a, b),
        }
    }

    /// D(B_g, F_g): the expected length of the arc that crosses gap g.
    #[inline]
    pub fn arc_length(&self, gap: usize) -> f64 {
        self.behind_ahead.get(gap, gap)
    }

    /// The delta of the 2-opt move that reverses the blocks between two gaps.
    #[inline]
    pub fn reversal(&self, from: usize, to: usize) -> f64 {
        let (a, b) = (self.segment(from, to), self.segment(to, from));
        self.head_head(a, b) + self.tail_tail(a, b) - self.tail_head(a, b) - self.tail_head(b, a)
    }

    /// The delta of the 3-opt move that puts S, the blocks between gaps `from` and `to`, into the later
    /// gap `into`. The terms in AB and BA are collected in the last line.
    #[inline]
    pub fn insertion(&self, from: usize, to: usize, into: usize, is_reversed: bool) -> f64 {
        let (s, a, b) = (self.segment(from, to), self.segment(to, into), self.segment(into, from));
        let (sa, sb) = (self.tail_head(s, a), self.tail_head(s, b));
        let (as_, bs) = (self.tail_head(a, s), self.tail_head(b, s));
        let before = sa + bs + a.absent * sb + b.absent * as_;
        let after = if is_reversed {
            self.tail_tail(a, s)
                + self.head_head(s, b)
                + a.absent * self.tail_tail(b, s)
                + b.absent * self.head_head(s, a)
        } else {
            as_ + sb + a.absent * bs + b.absent * sa
        };
        after - before + (1.0 - s.absent) * (self.tail_head(b, a) - self.tail_head(a, b))
    }

    #[inline(always)]
    fn segment(&self, from: usize, to: usize) -> Segment {
        let end = if to < from { to + self.absent_before.len() / 2 } else { to };
        Segment { from, to, absent: self.absent_before[end].divided_by(self.absent_before[from]) }
    }

    /// D(t_a, h_b).
    #[inline(always)]
    fn tail_head(&self, a: Segment, b: Segment) -> f64 {
        self.four_entries(&self.behind_ahead, b, a.backwards())
    }

    /// D(t_a, t_b).
    #[inline(always)]
    fn tail_tail(&self, a: Segment, b: Segment) -> f64 {
        self.four_entries(&self.behind_behind, a.backwards(), b.backwards())
    }

    /// D(h_a, h_b).
    #[inline(always)]
    fn head_head(&self, a: Segment, b: Segment) -> f64 {
        self.four_entries(&self.ahead_ahead, a, b)
    }

    /// Expands D(X_from - q_a X_to, Y_from - q_b Y_to), where `table` holds D(X, Y).
    #[inline(always)]
    fn four_entries(&self, table: &Matrix, a: Segment, b: Segment) -> f64 {
        let to_b = |gap: usize| table.get(gap, b.from) - b.absent * table.get(gap, b.to);
        to_b(a.from) - a.absent * to_b(a.to)
    }
}

impl Segment {
    /// Swaps the gaps, which turns the formula of the head into that of the tail.
    #[inline(always)]
    fn backwards(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }
}
