//! The `readings` key of a spec: other ways to read the paper, under which its claims are tested again.

use super::{
    instances::{expand, expand_to},
    keys,
    node::{Node, Placed},
    values::{Given, levels, replicates},
};
use crate::Result;

const MOST_READINGS: usize = 1000;

/// Another way to read the paper.
#[derive(Debug, Clone, Default)]
pub struct Reading {
    pub label: String,
    pub set: Given,
    /// An instance's label, and the name to load in its place.
    pub swap: Vec<(String, Placed<String>)>,
    pub seed: Option<u64>,
    pub replicates: Option<usize>,
}

/// One reading for each combination of the listed values and seeds.
pub fn readings(node: &Node) -> Result<Vec<Placed<Reading>>> {
    let fields = node.fields(&[keys::READING])?;
    let label = fields.optional("label", Node::text)?;
    let mut readings =
        vec![Reading { replicates: fields.optional("replicates", replicates)?, ..Reading::default() }];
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
        if readings.len() * values.len() > MOST_READINGS {
            return Err(node.error(format!("an entry may stand for at most {MOST_READINGS} readings")));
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
        return Err(node.error("a reading needs `set`, `swap` or `seed`"));
    }
    Ok(readings.into_iter().map(|reading| node.placed(reading)).collect())
}
