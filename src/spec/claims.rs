//! The keys of a spec that say what the paper claims.

use super::{
    design::Goal,
    expression::Expression,
    keys,
    node::{Fields, Node, Placed},
    rules,
    steps::{Query, expression, names, query},
};
use crate::{Basis, Limits, Result, Sense, formats::parse_number};

#[derive(Debug, Clone)]
pub struct Claim {
    pub id: Placed<String>,
    pub sentence: String,
    /// Where the paper makes it.
    pub source: String,
    /// How the spec's author turned it into checks.
    pub test: String,
    /// Whether it is the claim that the paper exists to make.
    pub central: bool,
    /// The tables and figures that the report sets beside it. `None` for those nearest to its checks.
    pub shown_in: Option<Vec<Placed<String>>>,
    /// Whether it is a question of the spec's author, which the paper does not claim.
    pub ours: bool,
    /// Empty if the claim is untestable.
    pub checks: Vec<Placed<Check>>,
    pub basis: Basis,
    /// Why the claim is untestable, and any remark on the method.
    pub note: String,
}

#[derive(Debug, Clone)]
pub struct Check {
    pub query: Query,
    pub at: Vec<String>,
    pub test: Test,
}

#[derive(Debug, Clone)]
pub enum Test {
    Matches {
        measured: Measured,
        published: Placed<Expression>,
        margin: Margin,
    },
    /// Matches each column `NAME` with `published_NAME`. An empty list stands for all such pairs.
    Cells {
        columns: Vec<String>,
        margin: Margin,
    },
    Limited {
        measured: Measured,
        limits: Vec<(Side, Placed<Expression>)>,
        /// It is shown beside our value, and not tested.
        published: Option<Placed<Expression>>,
        published_runs: Option<PublishedRuns>,
    },
    Ordered(Ordering),
}

impl Test {
    /// The columns of our own values and of limits. Empty for `cells: all`.
    fn reads(&self) -> Vec<&str> {
        match self {
            Self::Matches { measured, published, .. } => {
                [&measured.expression, published].into_iter().flat_map(|side| side.value.columns()).collect()
            }
            Self::Cells { columns, .. } => columns.iter().map(String::as_str).collect(),
            Self::Limited { measured, limits, .. } => {
                let sides = limits.iter().map(|(_, limit)| limit).chain([&measured.expression]);
                sides.flat_map(|side| side.value.columns()).collect()
            }
            Self::Ordered(ordering) => ordering.measured.expression.value.columns(),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Measured {
    /// What the evidence calls it.
    pub name: String,
    pub expression: Placed<Expression>,
}

/// How far a published value may be from ours.
#[derive(Debug, Clone)]
pub struct Margin {
    pub within: Option<Tolerance>,
    pub published_runs: Option<PublishedRuns>,
}

/// How many runs a published value summarises.
#[derive(Debug, Clone)]
pub enum PublishedRuns {
    /// It has no sampling error.
    Exact,
    /// It summarises the very runs that the check reads.
    These,
    Count(Placed<Expression>),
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
    pub measured: Measured,
    /// `None` for the columns that name an instance.
    pub across: Option<Vec<String>>,
    pub better: Vec<String>,
    pub than: Vec<String>,
    pub among: String,
    pub sense: Option<Sense>,
    pub alpha: f64,
}

pub fn claim(node: &Node) -> Result<Claim> {
    let fields = node.fields(&[keys::CLAIM, keys::QUERY, keys::PROVENANCE])?.obeying(rules::CLAIM)?;
    let rows = query(fields, "runs")?;
    let checks = fields.each("checks", |node| check(node, &rows))?;
    let untestable = fields.optional("untestable", Node::prose)?;
    if checks.is_empty() {
        fields
            .forbid(&["checks"], "is empty: a claim has either `checks`, or `untestable` with the reason")?;
    }
    let notes = Vec::from_iter(untestable.into_iter().chain(fields.optional("note", Node::prose)?));
    Ok(Claim {
        id: fields.required("id", Node::placed_text)?,
        sentence: fields.required("claim", Node::prose)?,
        source: fields.or_default("source", Node::prose)?,
        test: fields.or_default("test", Node::prose)?,
        central: fields.or_default("central", Node::parse)?,
        shown_in: fields.optional("shown_in", |node| node.each(Node::placed_text))?,
        ours: fields.or_default("ours", Node::parse)?,
        checks,
        basis: fields.or_default("basis", Node::parse)?,
        note: notes.join(" "),
    })
}

fn check(node: &Node, claim_rows: &Query) -> Result<Placed<Check>> {
    let fields =
        node.fields(&[keys::CHECK, keys::QUERY, keys::COMPARISON, keys::ORDERING])?.obeying(rules::CHECK)?;
    let is_ordering = fields.get("better").is_some();
    let mut query = query(fields, "runs")?;
    if fields.get("from").is_none() {
        query.from = claim_rows.from.clone();
        query.steps = [claim_rows.steps.clone(), query.steps].concat();
    }
    let test = if is_ordering { Test::Ordered(ordering(fields)?) } else { comparison(fields)? };
    query.reads = test.reads().into_iter().map(String::from).collect();
    Ok(node.placed(Check { query, at: fields.or_default("at", names)?, test }))
}

fn measured(fields: Fields, default_column: Option<&str>) -> Result<Measured> {
    let (text, expression) = match default_column.filter(|_| fields.get("measured").is_none()) {
        Some(column) => (column.into(), fields.node.placed(Expression::column(column))),
        None => (fields.required("measured", Node::text)?, fields.required("measured", expression)?),
    };
    Ok(Measured { name: fields.optional("name", Node::text)?.unwrap_or(text), expression })
}

fn comparison(fields: Fields) -> Result<Test> {
    const LIMITS: [(&str, Side); 4] = [
        ("above", Side::Above),
        ("at_least", Side::AtLeast),
        ("below", Side::Below),
        ("at_most", Side::AtMost),
    ];
    let margin = Margin {
        within: fields.optional("within", tolerance)?,
        published_runs: fields.optional("published_runs", published_runs)?,
    };
    if let Some(cells) = fields.get("cells") {
        return match names(cells)? {
            none if none.is_empty() => Err(cells.error("name the columns to check, or write `all`")),
            all if all == ["all"] && cells.list().is_err() => Ok(Test::Cells { columns: Vec::new(), margin }),
            columns => Ok(Test::Cells { columns, margin }),
        };
    }
    let measured = measured(fields, None)?;
    let mut limits = Vec::new();
    for (key, side) in LIMITS {
        limits.extend(fields.optional(key, expression)?.map(|limit| (side, limit)));
    }
    let published = fields.optional("published", expression)?;
    if !limits.is_empty() {
        return Ok(Test::Limited { measured, limits, published, published_runs: margin.published_runs });
    }
    Ok(Test::Matches { measured, published: fields.required("published", expression)?, margin })
}

fn published_runs(node: &Node) -> Result<PublishedRuns> {
    match node.text()?.as_str() {
        "exact" => Ok(PublishedRuns::Exact),
        "these" => Ok(PublishedRuns::These),
        _ => {
            if node.scalar()?.as_text().is_none() {
                node.whole(Limits::at_least(1.0))?;
            }
            expression(node).map(PublishedRuns::Count)
        }
    }
}

fn tolerance(node: &Node) -> Result<Tolerance> {
    match node.text()?.strip_suffix('%').map(parse_number) {
        Some(Some(percent)) if percent >= 0.0 => Ok(Tolerance::Percent(percent)),
        Some(_) => Err(node.error("expected a tolerance such as 0.5 or 2%")),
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
        measured: measured(fields, Some("objective"))?,
        across: fields.optional("across", names)?,
        better: fields.required("better", names)?,
        than: fields.required("than", names)?,
        among: fields.optional("among", Node::text)?.unwrap_or_else(|| "algorithm".into()),
        sense: fields.optional("goal", sense)?,
        alpha: fields.number("alpha")?.unwrap_or(0.05),
    })
}
