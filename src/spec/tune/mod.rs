//! The `tune` key of a spec, and the flags of `repro tune` that stand for it.

pub mod setup;

use indexmap::{IndexMap, IndexSet};

use super::{
    Spec,
    instances::expand,
    keys::{Holds, Key, between, key},
    node::{Node, Place, Placed},
    rules,
    values::distinct,
};
use crate::{Limits, Result, Value, choice, table::number::round_to};

pub const KEYS: &[Key] = &[
    key("algorithm", Holds::Scalar, "The label of the algorithm to tune; by default the first."),
    key("space", Holds::Named(&VALUES), "Each parameter's values: a list or a range."),
    key("method", Holds::Word(&["race", "taguchi"]), "How to search; by default a race."),
    key("budget", RUN_COUNT, "The most runs that the search may take."),
    key(
        "holdout",
        Holds::Many(&Holds::Scalar),
        "Instances kept for the confirmation; by default every second.",
    ),
    key("confirm", RUN_COUNT, "Replicates of the confirmation."),
];

const RUN_COUNT: Holds = between(1.0, MAX_RUNS as f64);
const CHOICES: Holds = Holds::AtLeast(2, &Holds::Distinct(&Holds::List(&Holds::Nullable(&Holds::Scalar))));
const VALUES: Holds = Holds::Either(&CHOICES, &Holds::Fields(&[RANGE], rules::RANGE));

const RANGE: &[Key] = &[
    key("from", Holds::Number(Limits::ANY), "The least value."),
    key("to", Holds::Number(Limits::ANY), "The greatest value."),
    key("levels", between(2.0, 1000.0), "How many values; by default 5."),
    key("log", Holds::Flag, "Whether they have equal ratios rather than equal distances."),
    key("whole", Holds::Flag, "Whether to round them to whole numbers."),
];

pub const MAX_RUNS: usize = 1_000_000;

choice! {
    pub enum Search {
        Race = "race",
        Taguchi = "taguchi",
    }
}

/// Each parameter's values.
pub type Space = IndexMap<String, Vec<Placed<Value>>>;

/// What is left out has a default that depends on the spec.
#[derive(Debug, Clone, Default)]
pub struct Tuning {
    pub algorithm: Option<Placed<String>>,
    pub space: Space,
    pub method: Option<Search>,
    pub budget: Option<usize>,
    pub holdout: Option<Vec<Placed<String>>>,
    pub confirm: Option<usize>,
}

impl Tuning {
    pub fn of(spec: &Spec) -> Result<Self> {
        let Some(node) = spec.root.map()?.get("tune").filter(|node| !node.is_null()) else {
            return Ok(Self::default());
        };
        let fields = node.fields(&[KEYS])?;
        let count = |node: &Node| node.whole(Limits::at_least(1.0).at_most(MAX_RUNS as f64));
        Ok(Self {
            algorithm: fields.optional("algorithm", Node::placed_text)?,
            space: fields.or_default("space", |space| space.entries(levels))?,
            method: fields.optional("method", Node::parse)?,
            budget: fields.optional("budget", count)?,
            holdout: fields.optional("holdout", |list| labels(list.each(Node::placed_text)?))?,
            confirm: fields.optional("confirm", count)?,
        })
    }
}

/// Instance labels, with ranges expanded.
pub fn labels(patterns: Vec<Placed<String>>) -> Result<Vec<Placed<String>>> {
    let mut labels = Vec::new();
    for pattern in patterns {
        let placed = |value| Placed { value, place: pattern.place.clone() };
        labels.extend(pattern.with(|pattern| expand(pattern))?.into_iter().map(placed));
    }
    Ok(labels)
}

/// Reads flags of the form `KEY=A,B,C`.
pub fn space_of_flags(flags: &[String]) -> Result<Space> {
    let place = Place::Flag("--param");
    let mut space = Space::new();
    for flag in flags {
        let Some((key, values)) = flag.split_once('=').map(|(key, values)| (key.trim(), values)) else {
            return Err(place.error(format!("expected KEY=A,B,C, found `{flag}`")));
        };
        let values = values.split(',').map(Value::infer).filter(|value| !value.is_missing());
        let values =
            checked(key, values.map(|value| Placed { value, place: place.clone() }).collect(), &place)?;
        if space.insert(key.into(), values).is_some() {
            return Err(place.error(format!("`{key}` is given twice")));
        }
    }
    Ok(space)
}

fn levels(key: &str, node: &Node) -> Result<Vec<Placed<Value>>> {
    let values =
        if node.is_map() { range(node)? } else { node.each(|value| Ok(value.placed(value.scalar()?)))? };
    checked(key, values, &node.place)
}

fn checked(key: &str, values: Vec<Placed<Value>>, place: &Place) -> Result<Vec<Placed<Value>>> {
    if values.len() < 2 {
        return Err(place.error(format!("`{key}` needs at least two values to choose from")));
    }
    distinct(values.iter().map(|value| (&value.value, &value.place)), |value| {
        format!("`{key}` lists {value} twice")
    })?;
    Ok(values)
}

fn range(node: &Node) -> Result<Vec<Placed<Value>>> {
    let fields = node.fields(&[RANGE])?;
    let (log, whole): (bool, bool) =
        (fields.or_default("log", Node::parse)?, fields.or_default("whole", Node::parse)?);
    let from =
        fields.required("from", |from| from.number(if log { Limits::above(0.0) } else { Limits::ANY }))?;
    let to = fields.required("to", |to| to.number(Limits::above(from)))?;
    let count =
        fields.optional("levels", |count| count.whole(Limits::at_least(2.0).at_most(1000.0)))?.unwrap_or(5);
    let exact = |level: usize| {
        let share = level as f64 / (count - 1) as f64;
        if log { from * libm::pow(to / from, share) } else { from * (1.0 - share) + to * share }
    };
    // The fewest digits, from three, that keep both ends and tell the values apart.
    let rounded = |digits| {
        (0..count).map(move |level| if whole { exact(level).round() } else { round_to(exact(level), digits) })
    };
    let keeps_ends = |digits: usize| [from, to].iter().all(|&end| round_to(end, digits) == end);
    let values = |digits| rounded(digits).map(Value::from).collect::<IndexSet<_>>();
    let digits = (3..12).find(|&digits| keeps_ends(digits) && values(digits).len() == count).unwrap_or(12);
    Ok(values(digits).into_iter().map(|value| node.placed(value)).collect())
}
