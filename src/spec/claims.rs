//! The keys of a spec that say what the paper claims, and under which other readings to test it.

use super::{
    design::Goal,
    expression::Expression,
    instances::{expand, expand_to},
    keys,
    node::{Fields, Node, Placed},
    steps::{Query, expression, names, query},
    values::{Given, levels, replicates},
};
use crate::{Basis, Limits, Result, Sense, formats::parse_number};

const MOST_READINGS: usize = 1000;

#[derive(Debug, Clone)]
pub struct Claim {
    pub id: Placed<String>,
    pub sentence: String,
    /// Empty if the claim is untestable.
    pub checks: Vec<Placed<Check>>,
    pub basis: Basis,
    /// On the method, or why it is untestable.
    pub note: String,
}

#[derive(Debug, Clone)]
pub struct Check {
    pub query: Query,
    pub name: String,
    pub measured: Placed<Expression>,
    pub at: Vec<String>,
    pub test: Test,
}

#[derive(Debug, Clone)]
pub enum Test {
    Matches { published: Placed<Expression>, within: Option<Tolerance> },
    Limited { limits: Vec<(Side, Placed<Expression>)>, published: Option<Placed<Expression>> },
    Ordered(Ordering),
}

#[derive(Debug, Clone, Copy)]
pub enum Tolerance {
    Absolute(f64),
    Percent(f64),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Side {
    Below,
    Above,
    AtMost,
    AtLeast,
}

#[derive(Debug, Clone)]
pub struct Ordering {
    pub better: Vec<String>,
    pub than: Vec<String>,
    pub among: String,
    pub sense: Option<Sense>,
    pub alpha: f64,
}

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

pub fn claim(node: &Node) -> Result<Claim> {
    let fields = node.fields(&[keys::CLAIM, keys::QUERY, keys::PROVENANCE])?;
    let rows = query(fields, "runs")?;
    let checks = fields.each("checks", |node| check(node, &rows))?;
    let untestable = fields.optional("untestable", Node::text)?;
    if checks.is_empty() == untestable.is_none() {
        return Err(node.error("a claim has either `checks`, or `untestable` with the reason"));
    }
    let notes: Vec<String> = untestable
        .into_iter()
        .chain(fields.optional("note", Node::text)?)
        .map(|note| note.trim().into())
        .collect();
    Ok(Claim {
        id: fields.required("id", Node::placed_text)?,
        sentence: fields.required("claim", Node::text)?.trim().into(),
        checks,
        basis: fields.or_default("basis", Node::parse)?,
        note: notes.join(" "),
    })
}

fn check(node: &Node, claim_rows: &Query) -> Result<Placed<Check>> {
    let is_ordering = ["better", "than"].iter().any(|key| node.map().is_ok_and(|map| map.contains_key(*key)));
    let fields = node.fields(&[
        keys::CHECK,
        keys::QUERY,
        if is_ordering { keys::ORDERING } else { keys::COMPARISON },
    ])?;
    let mut query = query(fields, "runs")?;
    if fields.get("from").is_none() {
        query =
            Query { from: claim_rows.from.clone(), steps: [claim_rows.steps.clone(), query.steps].concat() };
    }
    let (measured, test) = if is_ordering {
        let measured = fields.optional("measured", expression)?;
        (
            measured.unwrap_or_else(|| node.placed(Expression::column("objective"))),
            Test::Ordered(ordering(fields)?),
        )
    } else {
        (fields.required("measured", expression)?, comparison(fields)?)
    };
    let name = fields.optional("name", Node::text)?.or(fields.optional("measured", Node::text)?);
    let at = fields.or_default("at", names)?;
    Ok(node.placed(Check { query, name: name.unwrap_or_else(|| "objective".into()), measured, at, test }))
}

fn comparison(fields: Fields) -> Result<Test> {
    let mut limits = Vec::new();
    for (key, side) in [
        ("above", Side::Above),
        ("at_least", Side::AtLeast),
        ("below", Side::Below),
        ("at_most", Side::AtMost),
    ] {
        limits.extend(fields.optional(key, expression)?.map(|limit| (side, limit)));
    }
    let published = fields.optional("published", expression)?;
    if !limits.is_empty() {
        fields.forbid(&["within"], "cannot be combined with a limit")?;
        return Ok(Test::Limited { limits, published });
    }
    let missing =
        "a check needs `published`, a limit (below, above, at_most, at_least), or `better` and `than`";
    Ok(Test::Matches {
        published: published.ok_or_else(|| fields.node.error(missing))?,
        within: fields.optional("within", tolerance)?,
    })
}

fn tolerance(node: &Node) -> Result<Tolerance> {
    match node.text()?.strip_suffix('%') {
        Some(percent) => {
            let percent = parse_number(percent).filter(|&percent| percent >= 0.0);
            percent
                .map(Tolerance::Percent)
                .ok_or_else(|| node.error("expected a tolerance such as 0.5 or 2%"))
        }
        None => node.number(Limits::at_least(0.0)).map(Tolerance::Absolute),
    }
}

fn ordering(fields: Fields) -> Result<Ordering> {
    let sense = |node: &Node| match node.parse()? {
        Goal::Smaller => Ok(Sense::Minimise),
        Goal::Larger => Ok(Sense::Maximise),
        Goal::Nominal => Err(node.error("expected `smaller` or `larger`")),
    };
    Ok(Ordering {
        better: fields.required("better", names)?,
        than: fields.required("than", names)?,
        among: fields.optional("among", Node::text)?.unwrap_or_else(|| "algorithm".into()),
        sense: fields.optional("goal", sense)?,
        alpha: fields.optional("alpha", |node| node.number(Limits::above(0.0).below(1.0)))?.unwrap_or(0.05),
    })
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
