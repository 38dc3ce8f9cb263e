//! Sets of positions with constant-time changes, for the local searches.

use rand::RngExt;

use crate::Rng;

const ABSENT: u32 = u32::MAX;

/// A sparse set: insertion, removal, membership and random sampling all take constant time.
pub struct IndexedSet {
    members: Vec<u32>,
    places: Vec<u32>,
}

impl IndexedSet {
    /// An empty set of positions below `capacity`.
    pub fn new(capacity: usize) -> Self {
        Self { members: Vec::new(), places: vec![ABSENT; capacity] }
    }

    #[inline]
    pub fn members(&self) -> &[u32] {
        &self.members
    }

    #[inline]
    pub fn contains(&self, position: u32) -> bool {
        self.places[position as usize] != ABSENT
    }

    /// Adds a position that is not a member.
    #[inline]
    pub fn insert(&mut self, position: u32) {
        self.places[position as usize] = self.members.len() as u32;
        self.members.push(position);
    }

    /// Removes a member.
    #[inline]
    pub fn remove(&mut self, position: u32) {
        let place = self.places[position as usize];
        self.members.swap_remove(place as usize);
        if let Some(&moved) = self.members.get(place as usize) {
            self.places[moved as usize] = place;
        }
        self.places[position as usize] = ABSENT;
    }

    #[inline]
    pub fn toggle(&mut self, position: u32) {
        if self.contains(position) { self.remove(position) } else { self.insert(position) }
    }
}

/// An earlier state of a changing set. It stores only the difference, so saving copies nothing.
pub struct Snapshot {
    changed: IndexedSet,
}

impl Snapshot {
    /// The present state of a set of positions below `capacity`.
    pub fn new(capacity: usize) -> Self {
        Self { changed: IndexedSet::new(capacity) }
    }

    /// Notes that `position` has entered or left the set.
    #[inline]
    pub fn flipped(&mut self, position: u32) {
        self.changed.toggle(position);
    }

    /// Makes the present state the saved one.
    pub fn save(&mut self) {
        while let Some(&position) = self.changed.members().last() {
            self.changed.remove(position);
        }
    }

    /// The saved state, given the present one.
    pub fn restore(&self, present: &IndexedSet) -> Vec<u32> {
        let kept = present.members().iter().filter(|&&position| !self.changed.contains(position));
        let gone = self.changed.members().iter().filter(|&&position| !present.contains(position));
        kept.chain(gone).copied().collect()
    }
}

/// A uniformly random member of a list that is not empty.
#[inline]
pub fn pick(list: &[u32], rng: &mut Rng) -> u32 {
    list[rng.random_range(0..list.len() as u32) as usize]
}
