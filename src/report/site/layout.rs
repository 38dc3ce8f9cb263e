//! Which claims of a spec stand beside which of its tables and figures. Nothing is shown twice.

use super::outline::{Claim, Picture, Spec};
use crate::{analysis::findings::ShownTable, report::sorted};

#[derive(Default)]
pub struct Block<'a> {
    pub claims: Vec<Claim<'a>>,
    pub tables: Vec<&'a ShownTable>,
    pub figures: Vec<&'a Picture>,
}

/// The blocks with claims, and a last one with what no claim refers to.
pub fn blocks(spec: &Spec) -> (Vec<Block<'_>>, Block<'_>) {
    let (tables, figures) = (spec.tables.iter().collect(), spec.figures.iter().collect());
    let mut rest = Block { claims: Vec::new(), tables, figures };
    let mut blocks: Vec<Block> = Vec::new();
    for claim in sorted(spec.claims(), |claim| claim.judgement.answer().is_some()) {
        let wanted = claim.exhibits();
        let has_its_first = |block: &Block| match (wanted.tables.first(), wanted.figures.first()) {
            (Some(name), _) => block.tables.iter().any(|shown| shown.heading.name == *name),
            (None, Some(name)) => block.figures.iter().any(|figure| figure.name == *name),
            (None, None) => block.is_bare(),
        };
        let position = blocks.iter().position(has_its_first).unwrap_or(blocks.len());
        blocks.resize_with(blocks.len().max(position + 1), Block::default);
        let block = &mut blocks[position];
        block.tables.extend(rest.tables.extract_if(.., |shown| wanted.tables.contains(&shown.heading.name)));
        block.figures.extend(rest.figures.extract_if(.., |figure| wanted.figures.contains(&figure.name)));
        block.claims.push(claim);
    }
    (sorted(blocks, Block::is_bare), rest)
}

impl Block<'_> {
    pub fn is_bare(&self) -> bool {
        self.tables.is_empty() && self.figures.is_empty()
    }
}
