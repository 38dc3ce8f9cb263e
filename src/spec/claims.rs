//! The keys of a spec that say what the paper claims.

use super::{
    design::Goal,
    expression::Expression,
    keys,
    node::{Fields, Node, Placed},
    steps::{Query, expression, names, query},
};
use crate::{Basis, Limits, Result, Sense, formats::parse_number};

#[derive(Debug, Clone)]
pub struct Claim {
    pub id: Placed<String>,
    pub sentence: String,
    /// Where the paper makes it.
    pub source: String,
    /// Whether it is a question of the spec's author, which the paper does not claim.
    pub ours: bool,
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
        source: fields.or_default("source", Node::text)?.trim().into(),
        ours: fields.or_default("ours", Node::parse)?,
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
