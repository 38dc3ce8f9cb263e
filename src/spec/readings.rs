//! The `readings` key of a spec: other ways to read the paper, under which its claims are tested again.

use super::{
    Spec,
    instances::{expand, expand_to},
    keys,
    node::{Node, Placed},
    rules,
    values::{Given, levels, replicates},
};
use crate::{Limits, Result};

const MAX_READINGS: usize = 1000;

/// Another way to read the paper.
#[derive(Debug, Clone, Default)]
pub struct Reading {
    pub label: String,
    pub set: Given,
    /// An instance's label, and the name to load in its place.
    pub swap: Vec<(String, Placed<String>)>,
    pub seed: Option<u64>,
    pub replicates: Option<usize>,
    /// Whether the spec keeps it out of combinations.
    pub stays_alone: bool,
}

/// The cap on the cost of combined readings.
#[derive(Debug, Clone, Copy)]
pub struct Combinations {
    pub at_most: usize,
    pub replicates: Option<usize>,
}

impl Default for Combinations {
    /// Twelve rows cover the pairs of about a dozen choices, if none has more than three alternatives.
    fn default() -> Self {
        Self { at_most: 12, replicates: None }
    }
}

impl Reading {
    /// Another seed alone is no reading of the paper.
    pub fn only_reseeds(&self) -> bool {
        self.set.is_empty() && self.swap.is_empty()
    }

    /// Whether both decide the same choice, so that no combination can have both.
    pub fn rivals(&self, other: &Self) -> bool {
        let narrows = |a: &str, b: &str| a.strip_suffix(b).is_some_and(|label| label.ends_with('.'));
        self.set.keys().any(|a| other.set.keys().any(|b| a == b || narrows(a, b) || narrows(b, a)))
            || self.swap.iter().any(|(a, _)| other.swap.iter().any(|(b, _)| a == b))
            || (self.seed.is_some() && other.seed.is_some())
    }
}

impl Spec {
    /// The same spec under several readings at once, with the fewest replicates that any of them has.
    pub fn under_all(&self, readings: &[&Reading]) -> Result<Self> {
        let mut spec = readings.iter().try_fold(self.clone(), |spec, reading| spec.under(reading))?;
        for (part, written) in spec.parts.iter_mut().zip(&self.parts) {
            let counts = readings.iter().map(|reading| reading.replicates.unwrap_or(written.replicates));
            part.replicates = counts.chain(self.combinations.replicates).min().unwrap_or(written.replicates);
        }
        Ok(spec)
    }

    pub fn has_fewer_replicates_than(&self, other: &Self) -> bool {
        self.parts.iter().zip(&other.parts).any(|(ours, theirs)| ours.replicates < theirs.replicates)
    }
}

pub fn combinations(node: &Node) -> Result<Combinations> {
    let fields = node.fields(&[keys::COMBINATIONS])?;
    let at_most = fields.optional("at_most", |node| node.whole(Limits::at_least(0.0).at_most(1000.0)))?;
    Ok(Combinations {
        at_most: at_most.unwrap_or(Combinations::default().at_most),
        replicates: fields.optional("replicates", replicates)?,
    })
}

/// One reading for each combination of the listed values and seeds.
pub fn readings(node: &Node) -> Result<Vec<Placed<Reading>>> {
    let fields = node.fields(&[keys::READING])?.obeying(rules::READING)?;
    let label = fields.optional("label", Node::text)?;
    let mut readings = vec![Reading {
        replicates: fields.optional("replicates", replicates)?,
        stays_alone: fields.optional("combine", Node::parse)? == Some(false),
        ..Reading::default()
    }];
    if let Some(swap) = fields.get("swap") {
        let mut described = Vec::new();
        for (pattern, replacement) in swap.map()? {
            let labels = replacement.placed(pattern).with(|pattern| expand(pattern))?;
            let names = replacement.placed_text()?.with(|names| expand_to(names, labels.len()))?;
            readings[0]
                .swap
                .extend(labels.into_iter().zip(names.into_iter().map(|name| replacement.placed(name))));
            described.push(replacement.text()?);
        }
        readings[0].label = described.join(", ");
    }
    readings[0].label = label.clone().unwrap_or(readings[0].label.clone());

    let mut branch = |key: &str, values: Vec<String>, apply: &dyn Fn(&mut Reading, usize)| {
        if readings.len() * values.len() > MAX_READINGS {
            return Err(node.error(format!("an entry may stand for at most {MAX_READINGS} readings")));
        }
        let variants =
            readings.iter().flat_map(|reading| (0..values.len()).map(move |at| (reading.clone(), at)));
        readings = variants
            .map(|(mut reading, at)| {
                apply(&mut reading, at);
                if label.is_none() || values.len() > 1 {
                    let separator = if reading.label.is_empty() { "" } else { ", " };
                    reading.label += &format!("{separator}{key}: {}", values[at]);
                }
                reading
            })
            .collect();
        Ok(())
    };
    for (key, values) in fields.or_default("set", levels)? {
        let texts = values.iter().map(|value| value.value.to_string()).collect();
        branch(&key, texts, &|reading, at| drop(reading.set.insert(key.clone(), values[at].clone())))?;
    }
    let seeds: Vec<u64> = fields.each("seed", Node::parse)?;
    if !seeds.is_empty() {
        branch("seed", seeds.iter().map(u64::to_string).collect(), &|reading, at| {
            reading.seed = Some(seeds[at])
        })?;
    }
    if readings[0].set.is_empty() && readings[0].swap.is_empty() && seeds.is_empty() {
        fields.forbid(&["seed", "swap"], "is empty")?;
    }
    Ok(readings.into_iter().map(|reading| node.placed(reading)).collect())
}
