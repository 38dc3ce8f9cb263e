//! The `taguchi` key of a spec.

use indexmap::IndexMap;

use super::{
    keys,
    node::{Node, Placed},
    orthogonal,
    values::{Given, levels, refuse_repeats},
};
use crate::{Limits, Result, Value, choice};

choice! {
    /// Which signal-to-noise ratio applies.
    pub enum Goal {
        Smaller = "smaller",
        Larger = "larger",
        Nominal = "nominal",
    }
}

#[derive(Debug, Clone)]
pub struct Taguchi {
    pub factors: IndexMap<String, Vec<Placed<Value>>>,
    pub array: &'static str,
    /// Each factor's level, from 0, in each row.
    pub rows: Vec<Vec<usize>>,
    pub goal: Option<Goal>,
    pub response: Placed<String>,
    pub confirm: usize,
}

impl Taguchi {
    pub fn point(&self, levels: &[usize]) -> Given {
        let chosen = self.factors.iter().zip(levels);
        chosen.map(|((name, values), &level)| (name.clone(), values[level].clone())).collect()
    }
}

pub fn taguchi(node: &Node) -> Result<Taguchi> {
    let fields = node.fields(&[keys::TAGUCHI])?;
    let factors = fields.required("factors", levels)?;
    factors.iter().try_for_each(|(key, values)| refuse_repeats(key, values))?;
    let counts: Vec<usize> = factors.values().map(Vec::len).collect();
    let array = fields.optional("array", Node::text)?;
    let columns =
        fields.optional("columns", |list| list.each(|column| column.whole(Limits::at_least(1.0))))?;
    let design = node.at(orthogonal::design(&counts, array.as_deref(), columns.as_deref()))?;
    Ok(Taguchi {
        factors,
        array: design.array,
        rows: design.rows,
        goal: fields.optional("goal", Node::parse)?,
        response: fields
            .optional("response", Node::placed_text)?
            .unwrap_or_else(|| node.placed("objective".into())),
        confirm: fields.optional("confirm", Node::parse)?.unwrap_or(30),
    })
}
