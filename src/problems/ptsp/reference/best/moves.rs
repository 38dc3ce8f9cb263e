//! The 2-opt, Or-opt and 3-opt moves, and the search for the best one at a block.
//!
//! As in the TSP, the search uses neighbour lists and the gain criterion of Lin and Kernighan (recalled):
//! a 3-opt move is extended only while the removed arcs are longer than the added ones. Expected arc
//! lengths serve for this pruning, and each move that passes it is evaluated exactly.

use super::{blocks::Blocks, deltas::DeltaTables};

/// Or-opt moves carry up to this many blocks.
const MAX_SEGMENT_LENGTH: usize = 3;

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
    pub fn delta(self, tables: &DeltaTables) -> f64 {
        match self {
            Self::Reverse { from, to } => tables.reversal(from, to),
            Self::Insert { from, to, into, is_reversed } => tables.insertion(from, to, into, is_reversed),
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
            order[..length].iter_mut().for_each(|endpoint| *endpoint = blocks.other_end[*endpoint]);
        }
        order[..reach].rotate_left(length);
    }
}

/// How many blocks lie from one gap forwards to another.
#[inline]
fn ahead(from: usize, to: usize, gaps: usize) -> usize {
    if to >= from { to - from } else { to + gaps - from }
}

/// One side of a gap: the gap, and whether the side is the block ahead of it.
type Side = (usize, bool);

/// Finds the best move that joins an end of one block to a near end of another.
pub struct MoveScan<'a> {
    blocks: &'a Blocks,
    tables: &'a DeltaTables,
    order: &'a [usize],
    /// By endpoint, the position of its block.
    positions: &'a [usize],
    /// The lowest delta so far, and its move.
    pub best: (f64, Option<Move>),
    pub steps: usize,
}

impl<'a> MoveScan<'a> {
    /// A move must gain more than `tolerance`.
    pub fn new(
        blocks: &'a Blocks,
        tables: &'a DeltaTables,
        order: &'a [usize],
        positions: &'a [usize],
        tolerance: f64,
    ) -> Self {
        Self { blocks, tables, order, positions, best: (-tolerance, None), steps: 0 }
    }

    pub fn block(&mut self, position: usize) {
        for side in [(position, true), (self.after(position, 1), false)] {
            // With p = 1, an improving move adds some arc that is shorter than the removed arc beside it.
            // With p < 1 this is only a heuristic, so the test is relaxed.
            let slack = 1.0 + 2.0 * self.blocks.absent[self.order[position]];
            self.for_near_sides(side, |scan, other| {
                let joined = scan.tables.between(side, other);
                if joined < slack * scan.tables.arc_length(side.0) {
                    scan.try_two_opt_and_or_opt(side, other);
                }
                if joined < scan.tables.arc_length(side.0) {
                    scan.try_three_opt(side, other, scan.tables.arc_length(side.0) - joined);
                }
            });
        }
    }

    fn try_two_opt_and_or_opt(&mut self, (gap, is_ahead): Side, (into, other_is_ahead): Side) {
        let (gaps, is_reversed) = (self.order.len(), is_ahead == other_is_ahead);
        if is_reversed {
            self.consider(Move::Reverse { from: gap, to: into });
        }
        let room = if is_ahead { ahead(gap, into, gaps) } else { ahead(into, gap, gaps) };
        for length in 1..room.min(MAX_SEGMENT_LENGTH + 1) {
            let (from, to) =
                if is_ahead { (gap, self.after(gap, length)) } else { (self.after(gap, gaps - length), gap) };
            self.consider(Move::Insert { from, to, into, is_reversed });
        }
    }

    /// 3-opt with segments of any length, pruned by the gain criterion.
    fn try_three_opt(&mut self, side: Side, other: Side, gain: f64) {
        let opposite = |(gap, is_ahead): Side| (gap, !is_ahead);
        let gain = gain + self.tables.arc_length(other.0);
        self.for_near_sides(opposite(other), |scan, third| {
            let gain = gain - scan.tables.between(opposite(other), third);
            let closing =
                scan.tables.between(opposite(third), opposite(side)) - scan.tables.arc_length(third.0);
            if third.0 != side.0 && gain > closing.max(0.0) {
                scan.reconnect([side, other, third]);
            }
        });
    }

    /// Considers the move that joins x to y, the opposite of y to z, and the opposite of z to that of x,
    /// unless it splits the tour into subtours.
    fn reconnect(&mut self, [x, y, z]: [Side; 3]) {
        let is_forwards = ahead(x.0, y.0, self.order.len()) < ahead(x.0, z.0, self.order.len());
        // With the gaps in tour order, each new arc leaves one gap by one side and enters the next gap.
        let gaps = if is_forwards { [x.0, y.0, z.0] } else { [x.0, z.0, y.0] };
        let leaves_ahead = if is_forwards { [x.1, !y.1, !z.1] } else { [!x.1, z.1, y.1] };
        // An arc from the side ahead of a gap to the side behind the next would close a subtour.
        let is_loop = |at: usize| leaves_ahead[at] && leaves_ahead[(at + 1) % 3];
        if (0..3).any(is_loop) {
            return;
        }
        let first = leaves_ahead.iter().position(|&is_ahead| is_ahead);
        let [from, to, into] = std::array::from_fn(|at| gaps[(first.map_or(0, |first| first + 1) + at) % 3]);
        self.consider(Move::Insert { from, to, into, is_reversed: first.is_some() });
    }

    /// Calls `visit` with the sides of other gaps that are on the neighbour list of `side`.
    #[inline]
    fn for_near_sides(&mut self, (gap, is_ahead): Side, mut visit: impl FnMut(&mut Self, Side)) {
        let (blocks, gaps) = (self.blocks, self.order.len());
        let endpoint =
            if is_ahead { self.order[gap] } else { blocks.other_end[self.order[self.after(gap, gaps - 1)]] };
        for &near in &blocks.neighbours[endpoint] {
            let position = self.positions[near];
            let head = self.order[position];
            for (own, side) in
                [(head, (position, true)), (blocks.other_end[head], (self.after(position, 1), false))]
            {
                // Joining two heads or two tails reverses blocks, which needs symmetric distances.
                if own == near && side.0 != gap && (blocks.symmetric || side.1 != is_ahead) {
                    self.steps += 4;
                    visit(self, side);
                }
            }
        }
    }

    #[inline]
    fn consider(&mut self, candidate: Move) {
        self.steps += 16;
        let delta = candidate.delta(self.tables);
        if delta < self.best.0 {
            self.best = (delta, Some(candidate));
        }
    }

    #[inline]
    fn after(&self, gap: usize, blocks: usize) -> usize {
        if gap + blocks >= self.order.len() { gap + blocks - self.order.len() } else { gap + blocks }
    }
}
