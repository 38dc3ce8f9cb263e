//! Tables from which the exact price of any 2-opt or 3-opt move follows in constant time.
//!
//! Gap g lies before position g. Seen from it, the last present city *behind* and the first one
//! *ahead* are random; the tables hold the expected distance between any two such cities, for a tour
//! that goes round for ever. The end of a finite span is the view from its own gap, less the view
//! from its other gap weighted by the probability that the span is absent.

use fearless_simd::{Level, dispatch};

use super::{
    blocks::Blocks,
    grid::{Grid, NEGLIGIBLE, STRIP, Step, Strip, recur},
};

pub struct Prices {
    /// The row's gap looks ahead and the column's looks behind.
    behind_ahead: Grid,
    behind_behind: Grid,
    ahead_ahead: Grid,
    /// For each gap, twice round the tour, the probability that every block before it is absent.
    absent: Vec<Tiny>,
    /// The expected distance from each gap's view to each face, and a strip of its transpose.
    by_gap: Grid,
    by_face: Vec<Strip>,
    simd: Level,
    /// The expected length, less the part inside the blocks.
    pub length: f64,
}

/// The blocks from one gap forwards to another.
#[derive(Clone, Copy)]
struct Span {
    from: usize,
    to: usize,
    absent: f64,
}

/// A product of probabilities that cannot underflow: `fraction` times [`Tiny::UNIT`] to the power `scale`.
#[derive(Clone, Copy)]
struct Tiny {
    fraction: f64,
    scale: usize,
}

impl Tiny {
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
    fn over(self, earlier: Self) -> f64 {
        self.fraction / earlier.fraction * [1.0, Self::UNIT, 0.0][(self.scale - earlier.scale).min(2)]
    }
}

impl Prices {
    pub fn new(blocks: &Blocks) -> Self {
        let gaps = blocks.order.len();
        Self {
            behind_ahead: Grid::new(gaps, gaps),
            behind_behind: Grid::new(gaps, gaps),
            ahead_ahead: Grid::new(gaps, gaps),
            absent: Vec::new(),
            by_gap: Grid::new(gaps, blocks.faces()),
            by_face: vec![Strip::default(); blocks.faces().next_multiple_of(STRIP)],
            simd: Level::new(),
            length: 0.0,
        }
    }

    /// Fills the tables for the blocks in `order`. Vectors run across independent columns, so every
    /// processor gives the same bits.
    pub fn update(&mut self, blocks: &Blocks, order: &[usize]) {
        let n = order.len();
        let step = |to, face: usize| Step { to, face, absent: blocks.absent[face] };
        let mut behind: Vec<Step> = (0..n).map(|at| step(at + 1, blocks.twin[order[at]])).collect();
        behind[n - 1].to = 0;
        let mut ahead: Vec<Step> = (0..n).rev().map(|at| step(at, order[at])).collect();
        let mut so_far = Tiny { fraction: 1.0, scale: 0 };
        self.absent.clear();
        self.absent.extend(behind.iter().chain(&behind).map(|step| {
            let next = so_far.times(step.absent);
            std::mem::replace(&mut so_far, next)
        }));
        // A recurrence that ends on the block most surely present needs the shortest run-up.
        let surest = (0..n).min_by_key(|&at| behind[at].absent.to_bits()).unwrap_or(0);
        behind.rotate_left(surest + 1);
        ahead.rotate_right(surest);
        dispatch!(self.simd, _ => self.fill(blocks, &behind, &ahead));
    }

    #[inline(always)]
    fn fill(&mut self, blocks: &Blocks, behind: &[Step], ahead: &[Step]) {
        for (links, by_gap) in blocks.links.strips().zip(self.by_gap.strips_mut()) {
            recur(behind, links, by_gap);
        }
        let (mut all_absent, mut length) = (1.0, 0.0);
        for step in ahead {
            all_absent *= step.absent;
            length += self.by_gap.get(step.to, step.face);
        }
        self.length = (1.0 - all_absent) * length;

        let tables = self.behind_ahead.strips_mut().zip(self.behind_behind.strips_mut());
        for (strip, (behind_ahead, behind_behind)) in tables.enumerate() {
            self.by_gap.transpose_strip(strip, &mut self.by_face);
            recur(ahead, &self.by_face, behind_ahead);
            if blocks.symmetric {
                recur(behind, &self.by_face, behind_behind);
            }
        }
        if blocks.symmetric {
            for (links, by_gap) in blocks.links.strips().zip(self.by_gap.strips_mut()) {
                recur(ahead, links, by_gap);
            }
            for (strip, ahead_ahead) in self.ahead_ahead.strips_mut().enumerate() {
                self.by_gap.transpose_strip(strip, &mut self.by_face);
                recur(ahead, &self.by_face, ahead_ahead);
            }
        }
    }

    /// The expected distance between two views, each a gap and whether it looks ahead.
    #[inline]
    pub fn between(&self, (a, a_is_ahead): (usize, bool), (b, b_is_ahead): (usize, bool)) -> f64 {
        match (a_is_ahead, b_is_ahead) {
            (false, true) => self.behind_ahead.get(b, a),
            (true, false) => self.behind_ahead.get(a, b),
            (false, false) => self.behind_behind.get(a, b),
            (true, true) => self.ahead_ahead.get(a, b),
        }
    }

    /// The expected length of the arc that crosses a gap.
    #[inline]
    pub fn across(&self, gap: usize) -> f64 {
        self.behind_ahead.get(gap, gap)
    }

    /// The change in expected length from reversing the blocks between two gaps.
    #[inline]
    pub fn reversal(&self, from: usize, to: usize) -> f64 {
        let (a, b) = (self.span(from, to), self.span(to, from));
        self.head_head(a, b) + self.tail_tail(a, b) - self.tail_head(a, b) - self.tail_head(b, a)
    }

    /// The change from moving the blocks between gaps `from` and `to` into the later gap `into`,
    /// which turns the cycle S A B into A S B. Two spans are linked if those between them are absent.
    #[inline]
    pub fn insertion(&self, from: usize, to: usize, into: usize, is_reversed: bool) -> f64 {
        let (s, a, b) = (self.span(from, to), self.span(to, into), self.span(into, from));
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
    fn span(&self, from: usize, to: usize) -> Span {
        let end = if to < from { to + self.absent.len() / 2 } else { to };
        Span { from, to, absent: self.absent[end].over(self.absent[from]) }
    }

    #[inline(always)]
    fn tail_head(&self, a: Span, b: Span) -> f64 {
        self.ends(&self.behind_ahead, b, a.backwards())
    }

    #[inline(always)]
    fn tail_tail(&self, a: Span, b: Span) -> f64 {
        self.ends(&self.behind_behind, a.backwards(), b.backwards())
    }

    #[inline(always)]
    fn head_head(&self, a: Span, b: Span) -> f64 {
        self.ends(&self.ahead_ahead, a, b)
    }

    #[inline(always)]
    fn ends(&self, table: &Grid, a: Span, b: Span) -> f64 {
        let to_b = |gap: usize| table.get(gap, b.from) - b.absent * table.get(gap, b.to);
        to_b(a.from) - a.absent * to_b(a.to)
    }
}

impl Span {
    #[inline(always)]
    fn backwards(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }
}
