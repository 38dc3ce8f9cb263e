//! Readers for the values that several keys share: seconds, assignments, levels, tags and provenance.

use std::time::Duration;

use indexmap::IndexMap;

use super::node::{Fields, Node, Place, Placed};
use crate::{Basis, Limits, Provenance, Result, Value, model::parameters::Assignments};

/// Settings or parameters by name, not yet checked against a problem or algorithm.
pub type Given = IndexMap<String, Placed<Value>>;

pub const SECONDS: Limits = Limits::above(0.0).at_most(1e9);

/// `None` if it is not within [`SECONDS`].
pub fn duration(seconds: f64) -> Option<Duration> {
    SECONDS.check(seconds).ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
}

pub fn given(node: &Node) -> Result<Given> {
    node.entries(|_, value| value.placed_scalar())
}

/// A map of non-empty lists of values.
pub fn levels(node: &Node) -> Result<IndexMap<String, Vec<Placed<Value>>>> {
    if node.map()?.is_empty() {
        return Err(node.error("it is empty: give it a key, or leave it out"));
    }
    node.entries(|key, values| {
        if values.is_null() || values.one_or_more().is_empty() {
            return Err(values.error(format!("`{key}` has no values")));
        }
        values.each(Node::placed_scalar)
    })
}

pub fn refuse_repeats(key: &str, values: &[Placed<Value>]) -> Result<()> {
    let placed = values.iter().map(|value| (&value.value, &value.place));
    distinct(placed, |value| format!("`{key}` lists {value} twice"))
}

/// Refuses the second of two equal items, at its place.
pub fn distinct<'a, T: Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = (T, &'a Place)>,
    message: impl Fn(&T) -> String,
) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    for (item, place) in items {
        if let Some(item) = seen.replace(item) {
            return Err(place.error(message(&item)));
        }
    }
    Ok(())
}

pub fn tags(node: &Node) -> Result<Assignments> {
    node.entries(|_, value| value.scalar())
}

/// What `basis` and `note` declare, if anything.
pub fn provenance(fields: Fields) -> Result<Option<Provenance>> {
    let (basis, note) =
        (fields.optional("basis", Node::parse::<Basis>)?, fields.optional("note", Node::text)?);
    Ok((basis.is_some() || note.is_some())
        .then(|| Provenance::new(basis.unwrap_or_default(), note.unwrap_or_default())))
}
