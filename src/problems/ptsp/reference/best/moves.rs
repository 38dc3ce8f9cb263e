//! The moves of the local search, and the best one at a block.

use super::{blocks::Blocks, prices::Prices};

/// Or-opt moves carry up to this many blocks.
const LONGEST_SEGMENT: usize = 3;

/// A change to the order of the blocks, by the gaps that it cuts.
#[derive(Debug, Clone, Copy)]
pub enum Move {
    /// 2-opt.
    Reverse { from: usize, to: usize },
    /// 3-opt: the blocks from `from` to `to` go into a gap that follows them round the tour.
    Insert { from: usize, to: usize, into: usize, is_reversed: bool },
}

impl Move {
    #[inline]
    pub fn price(self, prices: &Prices) -> f64 {
        match self {
            Self::Reverse { from, to } => prices.reversal(from, to),
            Self::Insert { from, to, into, is_reversed } => prices.insertion(from, to, into, is_reversed),
        }
    }

    pub fn cuts(self) -> [usize; 3] {
        match self {
            Self::Reverse { from, to } => [from, to, to],
            Self::Insert { from, to, into, .. } => [from, to, into],
        }
    }

    pub fn apply(self, blocks: &Blocks, order: &mut [usize]) {
        let [from, to, into] = self.cuts();
        let (length, reach) = (ahead(from, to, order.len()), ahead(from, into, order.len()));
        order.rotate_left(from);
        if !matches!(self, Self::Insert { is_reversed: false, .. }) {
            order[..length].reverse();
            order[..length].iter_mut().for_each(|face| *face = blocks.twin[*face]);
        }
        order[..reach].rotate_left(length);
    }
}

/// How many blocks lie from one gap forwards to another.
#[inline]
fn ahead(from: usize, to: usize, gaps: usize) -> usize {
    if to >= from { to - from } else { to + gaps - from }
}

/// The end of a block that faces a gap: the gap, and whether the block lies ahead of it.
type End = (usize, bool);

/// Seeks the best move that joins an end of one block to a near end of another.
pub struct Scan<'a> {
    blocks: &'a Blocks,
    prices: &'a Prices,
    order: &'a [usize],
    /// The position of each face's block.
    positions: &'a [usize],
    /// The price to beat, and the move that set it.
    pub best: (f64, Option<Move>),
    pub steps: usize,
}

impl<'a> Scan<'a> {
    /// A move must gain more than `noise`.
    pub fn new(
        blocks: &'a Blocks,
        prices: &'a Prices,
        order: &'a [usize],
        positions: &'a [usize],
        noise: f64,
    ) -> Self {
        Self { blocks, prices, order, positions, best: (-noise, None), steps: 0 }
    }

    pub fn block(&mut self, position: usize) {
        for end in [(position, true), (self.after(position, 1), false)] {
            // Among sure cities, a good move joins some end to a nearer one than it has. Among
            // unsure ones that is only a rule of thumb.
            let slack = 1.0 + 2.0 * self.blocks.absent[self.order[position]];
            self.for_near_ends(end, |scan, other| {
                let joined = scan.prices.between(end, other);
                if joined < slack * scan.prices.across(end.0) {
                    scan.join(end, other);
                }
                if joined < scan.prices.across(end.0) {
                    scan.join_three(end, other, scan.prices.across(end.0) - joined);
                }
            });
        }
    }

    /// 2-opt and Or-opt.
    fn join(&mut self, (gap, is_ahead): End, (into, other_is_ahead): End) {
        let (gaps, is_reversed) = (self.order.len(), is_ahead == other_is_ahead);
        if is_reversed {
            self.consider(Move::Reverse { from: gap, to: into });
        }
        let room = if is_ahead { ahead(gap, into, gaps) } else { ahead(into, gap, gaps) };
        for length in 1..room.min(LONGEST_SEGMENT + 1) {
            let (from, to) =
                if is_ahead { (gap, self.after(gap, length)) } else { (self.after(gap, gaps - length), gap) };
            self.consider(Move::Insert { from, to, into, is_reversed });
        }
    }

    /// 3-opt with segments of any length, followed only while the arcs exchanged so far gain.
    fn join_three(&mut self, end: End, other: End, gain: f64) {
        let opposite = |(gap, is_ahead): End| (gap, !is_ahead);
        let gain = gain + self.prices.across(other.0);
        self.for_near_ends(opposite(other), |scan, third| {
            let gain = gain - scan.prices.between(opposite(other), third);
            let closing = scan.prices.between(opposite(third), opposite(end)) - scan.prices.across(third.0);
            if third.0 != end.0 && gain > closing.max(0.0) {
                scan.reconnect([end, other, third]);
            }
        });
    }

    /// Joins the first end to the second, the second's opposite to the third, and closes the tour, if that is one.
    fn reconnect(&mut self, [x, y, z]: [End; 3]) {
        let is_forwards = ahead(x.0, y.0, self.order.len()) < ahead(x.0, z.0, self.order.len());
        // With the gaps in tour order, each is left by one end and the next is entered by another.
        let gaps = if is_forwards { [x.0, y.0, z.0] } else { [x.0, z.0, y.0] };
        let leaves_ahead = if is_forwards { [x.1, !y.1, !z.1] } else { [!x.1, z.1, y.1] };
        // Leaving a gap ahead and entering the next from behind would close the span between on itself.
        let is_loop = |at: usize| leaves_ahead[at] && leaves_ahead[(at + 1) % 3];
        if (0..3).any(is_loop) {
            return;
        }
        let first = leaves_ahead.iter().position(|&is_ahead| is_ahead);
        let [from, to, into] = std::array::from_fn(|at| gaps[(first.map_or(0, |first| first + 1) + at) % 3]);
        self.consider(Move::Insert { from, to, into, is_reversed: first.is_some() });
    }

    /// Calls `visit` with the near ends, at other gaps, that `end` may be joined to.
    #[inline]
    fn for_near_ends(&mut self, (gap, is_ahead): End, mut visit: impl FnMut(&mut Self, End)) {
        let (blocks, gaps) = (self.blocks, self.order.len());
        let face =
            if is_ahead { self.order[gap] } else { blocks.twin[self.order[self.after(gap, gaps - 1)]] };
        for &near in &blocks.neighbours[face] {
            let position = self.positions[near];
            let head = self.order[position];
            for (own, end) in
                [(head, (position, true)), (blocks.twin[head], (self.after(position, 1), false))]
            {
                // Joining two like ends reverses blocks, which one-way distances do not allow.
                if own == near && end.0 != gap && (blocks.symmetric || end.1 != is_ahead) {
                    self.steps += 4;
                    visit(self, end);
                }
            }
        }
    }

    #[inline]
    fn consider(&mut self, candidate: Move) {
        self.steps += 16;
        let price = candidate.price(self.prices);
        if price < self.best.0 {
            self.best = (price, Some(candidate));
        }
    }

    #[inline]
    fn after(&self, gap: usize, blocks: usize) -> usize {
        if gap + blocks >= self.order.len() { gap + blocks - self.order.len() } else { gap + blocks }
    }
}
