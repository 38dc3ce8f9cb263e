//! The `tune` key of a spec, and the flags of `repro tune` that stand for it.

mod range;
pub mod setup;

use indexmap::IndexMap;
pub use range::Range;

use super::{
    Spec,
    expression::Expression,
    instances::expand_placed,
    keys::{CHOICES, Holds, Key, between, key},
    node::{Node, Place, Placed},
    rules,
    steps::expression,
    values::refuse_repeats,
};
use crate::{Result, Value, choice};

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
    key("forbidden", Holds::Many(&Holds::Scalar), "Expressions that are true of combinations never to try."),
    key("measure", Holds::Word(&["objective", "seconds"]), "What to improve; by default the objective."),
    key("confirm", RUN_COUNT, "Replicates of the confirmation."),
];

const RUN_COUNT: Holds = between(1.0, MAX_RUNS as f64);
const DOMAIN: &[Key] = &[
    key("values", CHOICES, "The values, in the place of a range."),
    key(
        "when",
        Holds::Scalar,
        "An expression over the other parameters. Where it is false, this one is not tuned.",
    ),
];
const VALUES: Holds = Holds::Either(&CHOICES, &Holds::Fields(&[range::KEYS, DOMAIN], rules::DOMAIN));

pub const MAX_RUNS: usize = 1_000_000;

choice! {
    pub enum Search {
        Race = "race",
        Taguchi = "taguchi",
    }
}

choice! {
    pub enum Measure {
        Objective = "objective",
        Seconds = "seconds",
    }
}

/// The values that one parameter may take.
#[derive(Debug, Clone)]
pub enum Domain {
    List(Vec<Placed<Value>>),
    Range(Placed<Range>),
}

impl Domain {
    pub fn place(&self) -> &Place {
        match self {
            Self::List(values) => &values[0].place,
            Self::Range(range) => &range.place,
        }
    }
}

pub type Space = IndexMap<String, Domain>;

/// The defaults of its optional fields depend on the spec.
#[derive(Debug, Clone, Default)]
pub struct Tuning {
    pub algorithm: Option<Placed<String>>,
    pub space: Space,
    /// By parameter, when it is tuned at all.
    pub conditions: IndexMap<String, Placed<Expression>>,
    pub forbidden: Vec<Placed<Expression>>,
    pub measure: Option<Measure>,
    pub method: Option<Search>,
    pub budget: Option<usize>,
    pub holdout: Option<Vec<Placed<String>>>,
    pub confirm: Option<usize>,
}

impl Tuning {
    pub fn of(spec: &Spec) -> Result<Self> {
        let Some(node) = spec.root.get("tune") else { return Ok(Self::default()) };
        let fields = node.fields(&[KEYS])?;
        let condition = |_: &str, domain: &Node| domain.get("when").map(expression).transpose();
        let conditions: IndexMap<_, _> = fields.or_default("space", |space| space.entries(condition))?;
        Ok(Self {
            conditions: conditions.into_iter().filter_map(|(key, own)| Some((key, own?))).collect(),
            forbidden: fields.each("forbidden", expression)?,
            measure: fields.optional("measure", Node::parse)?,
            algorithm: fields.optional("algorithm", Node::placed_text)?,
            space: fields.or_default("space", |space| space.entries(domain))?,
            method: fields.optional("method", Node::parse)?,
            budget: fields.whole("budget")?,
            holdout: fields.optional("holdout", |list| labels(list.each(Node::placed_text)?))?,
            confirm: fields.whole("confirm")?,
        })
    }
}

/// Instance labels, with ranges expanded.
pub fn labels(patterns: Vec<Placed<String>>) -> Result<Vec<Placed<String>>> {
    Ok(patterns.iter().map(expand_placed).collect::<Result<Vec<_>>>()?.concat())
}

/// Reads flags of the form `KEY=A,B,C` or `KEY=FROM..TO`.
pub fn space_of_flags(flags: &[String]) -> Result<Space> {
    let place = Place::Flag("--param");
    let mut space = Space::new();
    for flag in flags {
        let Some((key, values)) = flag.split_once('=').map(|(key, values)| (key.trim(), values)) else {
            return Err(place.error(format!("expected KEY=A,B,C or KEY=FROM..TO, found `{flag}`")));
        };
        let domain = if let Some(range) = Range::of_flag(values) {
            let value = range.map_err(|error| error.context(format_args!("`{key}`")).at(&place))?;
            Domain::Range(place.placed(value))
        } else {
            let values = values.split(',').map(Value::infer).filter(|value| !value.is_missing());
            Domain::List(values.map(|value| place.placed(value)).collect())
        };
        if space.insert(key.into(), checked(key, domain, &place)?).is_some() {
            return Err(place.error(format!("`{key}` is given twice")));
        }
    }
    Ok(space)
}

fn domain(key: &str, node: &Node) -> Result<Domain> {
    let list = |node: &Node| node.each(Node::placed_scalar).map(Domain::List);
    let domain = if node.is_map() {
        let fields = node.fields(&[range::KEYS, DOMAIN])?.obeying(rules::DOMAIN)?;
        fields.get("values").map_or_else(|| Ok(Domain::Range(node.placed(Range::read(fields)?))), list)?
    } else {
        list(node)?
    };
    checked(key, domain, &node.place)
}

fn checked(key: &str, domain: Domain, place: &Place) -> Result<Domain> {
    let count = match &domain {
        Domain::List(values) => refuse_repeats(key, values).map(|()| values.len())?,
        Domain::Range(range) => range.value.grid().len(),
    };
    check_count(key, count, place).map(|()| domain)
}

fn check_count(key: &str, count: usize, place: &Place) -> Result<()> {
    if count < 2 {
        return Err(place.error(format!("`{key}` needs at least two values to choose from")));
    }
    Ok(())
}
