//! The `readings` key of a spec: other ways to read the paper, under which its claims are tested again.

use super::{
    Spec,
    instances::{expand, expand_to},
    keys,
    node::{Node, Placed},
    rules,
    values::{Given, levels},
};
use crate::Result;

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
    /// Whether it changes nothing but the seed, and so reads the paper as the spec does.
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
    Ok(Combinations {
        at_most: fields.whole("at_most")?.unwrap_or(Combinations::default().at_most),
        replicates: fields.whole("replicates")?,
    })
}

/// One reading for each combination of the listed values and seeds.
pub fn readings(node: &Node) -> Result<Vec<Placed<Reading>>> {
    let fields = node.fields(&[keys::READING])?.obeying(rules::READING)?;
    let label = fields.optional("label", Node::text)?;
    let mut common = Reading {
        replicates: fields.whole("replicates")?,
        stays_alone: fields.optional("combine", Node::parse)? == Some(false),
        ..Reading::default()
    };
    let mut swapped = Vec::new();
    if let Some(swap) = fields.get("swap") {
        for (pattern, replacement) in swap.map()? {
            let (labels, text) = (replacement.at(expand(pattern))?, replacement.text()?);
            let names = replacement.at(expand_to(&text, labels.len()))?;
            let names = names.into_iter().map(|name| replacement.placed(name));
            common.swap.extend(labels.into_iter().zip(names));
            swapped.push(text);
        }
    }
    common.label = label.clone().unwrap_or(swapped.join(", "));

    let mut readings = vec![common];
    let mut branch = |key: &str, values: Vec<String>, apply: &dyn Fn(&mut Reading, usize)| {
        if readings.len() * values.len() > MAX_READINGS {
            return Err(node.error(format!("an entry may stand for at most {MAX_READINGS} readings")));
        }
        for stem in std::mem::take(&mut readings) {
            for (at, value) in values.iter().enumerate() {
                let mut reading = stem.clone();
                apply(&mut reading, at);
                if label.is_none() || values.len() > 1 {
                    let separator = if reading.label.is_empty() { "" } else { ", " };
                    reading.label += &format!("{separator}{key}: {value}");
                }
                readings.push(reading);
            }
        }
        Ok(())
    };
    for (key, values) in fields.or_default("set", levels)? {
        let texts = values.iter().map(|value| value.value.to_string()).collect();
        branch(&key, texts, &|reading, at| drop(reading.set.insert(key.clone(), values[at].clone())))?;
    }
    let seeds: Vec<u64> = fields.each("seed", Node::parse)?;
    if !seeds.is_empty() {
        let texts = seeds.iter().map(u64::to_string).collect();
        branch("seed", texts, &|reading, at| reading.seed = Some(seeds[at]))?;
    } else if readings[0].only_reseeds() {
        fields.forbid(&["seed", "swap"], "is empty")?;
    }
    Ok(readings.into_iter().map(|reading| node.placed(reading)).collect())
}
