//! The blocks of runs of a spec, and their sweeps.

use std::time::Duration;

use super::{
    algorithms::{AlgorithmSpec, algorithms},
    design::{Taguchi, taguchi},
    instances::{InstanceSpec, instances},
    keys,
    node::{Fields, Node, Placed},
    seeds::Seeds,
    values::{Given, distinct, given, levels, refuse_repeats},
};
use crate::{Result, Value};

/// A block of runs: instances x algorithms x sweep x replicates.
#[derive(Debug, Clone)]
pub struct Part {
    /// `None` if the spec has no `parts`.
    pub name: Option<String>,
    pub instances: Vec<InstanceSpec>,
    pub settings: Given,
    pub algorithms: Vec<AlgorithmSpec>,
    /// The sweep is every combination of one point from each axis.
    pub axes: Vec<Vec<Given>>,
    pub taguchi: Option<Taguchi>,
    pub replicates: usize,
    /// `None` if each run has a seed of its own.
    pub seeds: Option<Seeds>,
    /// Every run ends after this time, and keeps its last solution.
    pub time_limit: Option<Duration>,
    /// The number of the first replicate, normally 1. A later one gives fresh seeds.
    pub first_replicate: usize,
    /// Whether `repro compare` adds its algorithms to this part.
    pub compare: bool,
}

impl Part {
    pub fn is_compared(&self) -> bool {
        self.compare && !self.algorithms.is_empty()
    }

    /// Each swept key and Taguchi factor, with its first value.
    pub fn swept(&self) -> impl Iterator<Item = (&String, &Placed<Value>)> {
        let factors =
            self.taguchi.iter().flat_map(|design| &design.factors).map(|(key, values)| (key, &values[0]));
        self.axes.iter().flat_map(|axis| &axis[0]).chain(factors)
    }

    pub fn point_count(&self) -> usize {
        self.axes.iter().map(Vec::len).fold(1, usize::saturating_mul)
    }

    /// One point of the sweep. Positions count through the last axis fastest.
    pub fn point(&self, mut position: usize) -> Given {
        let mut point = Given::new();
        for axis in self.axes.iter().rev() {
            point.extend(axis[position % axis.len()].clone());
            position /= axis.len();
        }
        point
    }
}

/// The entries of the spec that a cell comes from, by position.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct Origin {
    pub part: usize,
    pub instance: usize,
    pub algorithm: usize,
    /// Counts through the product of the part's axes, the last one fastest.
    pub point: usize,
}

/// The blocks of runs of a spec; none if it only imports runs or audits published tables.
pub fn parts(top: Fields) -> Result<Vec<Part>> {
    let Some(parts) = top.get("parts") else {
        let has = |key| top.get(key).is_some();
        // Imported runs bring their own instances.
        let has_runs = has("instances") || has("algorithms") || (has("problem") && !has("import"));
        return if has_runs { Ok(vec![part(None, top, top)?]) } else { Ok(Vec::new()) };
    };
    let parts = parts.entries(|name, node| part(Some(name.into()), node.fields(&[keys::RUNS])?, top))?;
    Ok(parts.into_values().collect())
}

fn part(name: Option<String>, own: Fields, top: Fields) -> Result<Part> {
    let holder = |key| if own.mentions(key) { own } else { top };
    let mut settings = top.or_default("settings", given)?;
    settings.extend(own.or_default("settings", given)?);

    let sweep = holder("sweep").or_default("sweep", levels)?;
    let mut axes: Vec<Vec<Given>> = Vec::new();
    for (key, values) in sweep {
        refuse_repeats(&key, &values)?;
        axes.push(values.into_iter().map(|value| Given::from([(key.clone(), value)])).collect());
    }
    axes.extend(holder("paired").optional("paired", paired)?);
    let taguchi = holder("taguchi").optional("taguchi", taguchi)?;
    let seeds = holder("seeds").optional("seeds", Seeds::read)?;
    let listed = seeds.as_ref().map_or(1, |seeds| seeds.listed().len());

    let part = Part {
        name,
        instances: holder("instances").required("instances", instances)?,
        settings,
        algorithms: holder("algorithms").or_default("algorithms", algorithms)?,
        axes,
        taguchi,
        replicates: holder("replicates").whole("replicates")?.unwrap_or(listed),
        seeds,
        time_limit: holder("time_limit").seconds("time_limit")?,
        first_replicate: 1,
        compare: holder("compare").optional("compare", Node::parse)?.unwrap_or(true),
    };
    distinct(part.swept().map(|(key, value)| (key, &value.place)), |key| format!("`{key}` is swept twice"))?;
    Ok(part)
}

fn paired(node: &Node) -> Result<Vec<Given>> {
    let lists = levels(node)?;
    let length = lists[0].len();
    if let Some((key, values)) = lists.iter().find(|(_, values)| values.len() != length) {
        let message = format!("`{key}` has {} values, but `{}` has {length}", values.len(), lists.keys()[0]);
        return Err(values[0].place.error(message));
    }
    let points: Vec<Given> = (0..length)
        .map(|at| lists.iter().map(|(key, values)| (key.clone(), values[at].clone())).collect())
        .collect();
    let values =
        |point: &Given| point.values().map(|value| value.value.to_string()).collect::<Vec<_>>().join(", ");
    distinct(points.iter().map(|point| (values(point), &point[0].place)), |point| {
        format!("the point ({point}) appears twice")
    })?;
    Ok(points)
}
