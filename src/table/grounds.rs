//! What a value rests on. Every value that is computed from it rests on the same, whatever the step.

use std::{
    collections::{BTreeSet, HashSet},
    ops::Deref,
    sync::Arc,
};

use super::Basis;

/// Shared between values, so that a copy costs nothing. The default rests on printed numbers alone.
#[derive(Debug, Clone, Default)]
pub struct Grounds(Option<Arc<Node>>);

/// A union points to its parts. Copying their cells would take quadratic time in a long table.
#[derive(Debug)]
struct Node {
    facts: Facts,
    parts: Vec<Grounds>,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Facts {
    pub basis: Basis,
    /// `None` if no seed can change the value.
    pub randomness: Option<Randomness>,
    /// Whether it rests on a time that was measured on this machine.
    pub is_timed: bool,
    /// Whether it rests on a run that a time limit may have ended.
    pub is_limited: bool,
    /// `None` if it rests on no run.
    pub span: Option<Span>,
}

/// The random runs that a value rests on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Randomness {
    /// The fewest replicates in any of their cells.
    pub replicates: usize,
    /// Whether the objective differs between the runs of any such cell.
    pub varies: bool,
    pub is_known_random: bool,
}

/// Where in the study a value's runs are.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    /// The position of their first cell.
    pub cell: u32,
    /// That cell's [`super::trace::RunId::instance`].
    pub instance: u32,
    /// The position of their instance and settings in the study, if they all have the same.
    pub case: Option<u32>,
}

impl Facts {
    const NONE: Self =
        Self { basis: Basis::Printed, randomness: None, is_timed: false, is_limited: false, span: None };

    /// Whether a rerun need not repeat the value.
    pub fn is_clocked(&self) -> bool {
        self.is_timed || self.is_limited
    }

    fn and(self, other: Self) -> Self {
        let randomness = |a: Randomness, b: Randomness| Randomness {
            replicates: a.replicates.min(b.replicates),
            varies: a.varies || b.varies,
            is_known_random: a.is_known_random || b.is_known_random,
        };
        let span = |a: Span, b: Span| Span {
            case: a.case.filter(|_| a.case == b.case),
            ..if a.cell <= b.cell { a } else { b }
        };
        Self {
            basis: self.basis.max(other.basis),
            randomness: self.randomness.into_iter().chain(other.randomness).reduce(randomness),
            is_timed: self.is_timed || other.is_timed,
            is_limited: self.is_limited || other.is_limited,
            span: self.span.into_iter().chain(other.span).reduce(span),
        }
    }
}

impl Deref for Grounds {
    type Target = Facts;

    fn deref(&self) -> &Facts {
        self.0.as_ref().map_or(&Facts::NONE, |node| &node.facts)
    }
}

impl Grounds {
    pub const NONE: &Self = &Self(None);

    pub fn new(facts: Facts) -> Self {
        Self(Some(Arc::new(Node { facts, parts: Vec::new() })))
    }

    /// For data that is not from runs.
    pub fn on(basis: Basis) -> Self {
        if basis == Basis::Printed { Self(None) } else { Self::new(Facts { basis, ..Facts::NONE }) }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn of_all<'a>(all: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::union(&mut all.into_iter())
    }

    /// It is not generic, so that its many callers share one copy.
    fn union(all: &mut dyn Iterator<Item = &Self>) -> Self {
        let mut parts: Vec<Self> = Vec::new();
        for part in all {
            if !part.is_empty() && parts.last().is_none_or(|last| last.address() != part.address()) {
                parts.push(part.clone());
            }
        }
        if parts.len() < 2 {
            return parts.pop().unwrap_or_default();
        }
        let facts = parts.iter().fold(Facts::NONE, |facts, part| facts.and(**part));
        Self(Some(Arc::new(Node { facts, parts })))
    }

    #[must_use]
    pub fn and(&self, other: &Self) -> Self {
        Self::of_all([self, other])
    }

    /// The positions of the study's cells whose runs it rests on.
    pub fn cells(&self) -> BTreeSet<usize> {
        let (mut cells, mut seen, mut open) = (BTreeSet::new(), HashSet::new(), vec![self]);
        while let Some(grounds) = open.pop() {
            if let Some(node) = grounds.0.as_ref().filter(|_| seen.insert(grounds.address())) {
                cells.extend(node.facts.span.map(|span| span.cell as usize));
                open.extend(&node.parts);
            }
        }
        cells
    }

    fn address(&self) -> Option<*const Node> {
        self.0.as_ref().map(Arc::as_ptr)
    }
}
