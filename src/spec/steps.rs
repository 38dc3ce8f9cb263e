//! The steps that turn one table into another.

use super::{
    design::Goal,
    expression::Expression,
    keys,
    node::{Fields, Node, Placed},
    rules,
};
use crate::Result;

/// What `beside` puts in front of the name of a published column.
pub const PUBLISHED_PREFIX: &str = "published_";

/// A source and the steps applied to it.
#[derive(Debug, Clone)]
pub struct Query {
    pub from: Placed<String>,
    pub steps: Vec<Placed<Step>>,
    /// The columns that its check or figure reads from the result.
    pub reads: Vec<String>,
}

impl Query {
    /// If it reads `gap` or `seconds` from `curves`, the source that has those columns takes its place.
    pub fn with_its_curves(mut self) -> Self {
        if self.from.value != "curves" {
            return self;
        }
        let read = self.reads_from_source();
        let [work, seconds, gap] = ["work", "seconds", "gap"].map(|name| read.contains(&name));
        self.from.value += match (seconds, work, gap) {
            (true, false, _) => ".seconds",
            (true, true, _) => ".both",
            (false, _, true) => ".work",
            _ => "",
        };
        self
    }

    /// The columns that it reads from its source, up to the first step that reshapes the table.
    fn reads_from_source(&self) -> Vec<&str> {
        let (mut read, mut derived) = (Vec::new(), Vec::new());
        for Placed { value: step, .. } in &self.steps {
            let groups = if let Step::Group { by, .. } = step { &by[..] } else { &[] };
            let names = step.reads().into_iter().chain(groups.iter().map(String::as_str));
            read.extend(names.filter(|name| !derived.contains(name)));
            match step {
                Step::Derive { formulas, .. } => derived.extend(formulas.iter().map(|(name, _)| &**name)),
                Step::Where { .. } | Step::Sort(_) => {}
                _ => return read,
            }
        }
        read.extend(self.reads.iter().map(String::as_str).filter(|name| !derived.contains(name)));
        read
    }

    /// The tables that it names itself, rather than through another.
    pub fn tables(&self) -> impl Iterator<Item = &str> {
        let others = self.steps.iter().filter_map(|step| step.value.other_table());
        [self.from.value.as_str()].into_iter().chain(others)
    }
}

impl Step {
    /// The table that a `join`, `beside` or `append` names.
    pub fn other_table(&self) -> Option<&str> {
        match self {
            Self::Join { table, .. } | Self::Beside { table, .. } | Self::Append { table } => Some(table),
            _ => None,
        }
    }

    /// The columns whose values it takes from the table before it.
    pub fn reads(&self) -> Vec<&str> {
        match self {
            Self::Where { test, .. } => test.value.columns(),
            Self::Derive { formulas, .. } => {
                let mut names = Vec::new();
                for (position, (_, formula)) in formulas.iter().enumerate() {
                    let is_new = |name: &&str| formulas[..position].iter().any(|(new, _)| new == name);
                    names.extend(formula.value.columns().into_iter().filter(|name| !is_new(name)));
                }
                names
            }
            Self::Group { formulas, .. } | Self::Select(formulas) => {
                formulas.iter().flat_map(|(_, formula)| formula.value.columns()).collect()
            }
            Self::Pivot { values, .. } => values.iter().map(String::as_str).collect(),
            Self::Effects { values, .. } => vec![values],
            Self::Unpivot { columns, .. } => columns.iter().map(String::as_str).collect(),
            Self::Sort(keys) => keys.iter().map(|(name, _)| name.as_str()).collect(),
            Self::Join { .. } | Self::Beside { .. } | Self::Append { .. } | Self::Expand { .. } => Vec::new(),
        }
    }
}

/// A new column's name and its expression.
pub type Formula = (String, Placed<Expression>);

#[derive(Debug, Clone)]
pub enum Step {
    Where {
        test: Placed<Expression>,
        by: Vec<String>,
    },
    Derive {
        formulas: Vec<Formula>,
        by: Vec<String>,
    },
    Group {
        by: Vec<String>,
        formulas: Vec<Formula>,
        /// The name of further rows that pool all values of the first column.
        total: Option<String>,
    },
    Join {
        table: String,
        on: Vec<String>,
        prefix: String,
    },
    /// Puts each column of a published table beside the measured column of the same name.
    Beside {
        table: String,
        /// `None` for the columns that name a row in both tables.
        on: Option<Vec<String>>,
    },
    Append {
        table: String,
    },
    Pivot {
        names: String,
        values: Vec<String>,
        prefix: String,
    },
    Unpivot {
        columns: Vec<String>,
        names: String,
        values: String,
    },
    Expand {
        name: String,
        first: Placed<Expression>,
        last: Placed<Expression>,
    },
    /// Each column with whether it is descending.
    Sort(Vec<(String, bool)>),
    Select(Vec<Formula>),
    Effects {
        factors: Vec<String>,
        values: String,
        goal: Goal,
        by: Vec<String>,
    },
}

pub fn query(fields: Fields, default_source: &str) -> Result<Query> {
    let from = fields.optional("from", Node::placed_text)?;
    let first = fields
        .optional("where", |node| Ok(node.placed(Step::Where { test: expression(node)?, by: Vec::new() })))?;
    Ok(Query {
        from: from.unwrap_or_else(|| fields.node.placed(default_source.into())),
        steps: first.into_iter().chain(fields.each("steps", step)?).collect(),
        reads: Vec::new(),
    })
}

pub fn expression(node: &Node) -> Result<Placed<Expression>> {
    Ok(node.placed(node.at(Expression::parse(&node.text()?))?))
}

pub fn names(node: &Node) -> Result<Vec<String>> {
    node.each(Node::text)
}

fn formulas(node: &Node) -> Result<Vec<Formula>> {
    if let Some((_, rest)) = node.map()?.iter().find(|(name, value)| value.is_null() && name.contains(')')) {
        let advice = "put quotes around it, or use one line per column";
        return Err(rest.error(format!("inside {{ }} a comma ends an expression: {advice}")));
    }
    Ok(node.entries(|_, formula| expression(formula))?.into_iter().collect())
}

fn step(node: &Node) -> Result<Placed<Step>> {
    let fields = node.fields(&[keys::STEP, keys::STEP_OPTIONS])?.obeying(rules::STEP)?;
    let verb =
        keys::STEP.iter().map(|key| key.name).find(|verb| fields.get(verb).is_some()).unwrap_or_default();
    let text = |key| fields.required(key, Node::text);
    let by = fields.or_default("by", names)?;
    let prefix = fields.or_default("prefix", Node::text)?;
    Ok(node.placed(match verb {
        "where" => Step::Where { test: fields.required(verb, expression)?, by },
        "derive" => Step::Derive { formulas: fields.required(verb, formulas)?, by },
        "group" => Step::Group {
            by: fields.required(verb, names)?,
            formulas: fields.or_default("compute", formulas)?,
            total: fields.optional("total", Node::text)?,
        },
        "join" => Step::Join { table: text(verb)?, on: fields.required("on", names)?, prefix },
        "beside" => Step::Beside { table: text(verb)?, on: fields.optional("on", names)? },
        "append" => Step::Append { table: text(verb)? },
        "pivot" => Step::Pivot { names: text(verb)?, values: fields.required("values", pivoted)?, prefix },
        "unpivot" => Step::Unpivot {
            columns: fields.required(verb, names)?,
            names: text("names")?,
            values: text("values")?,
        },
        "expand" => fields.required(verb, expansion)?,
        "sort" => Step::Sort(fields.required(verb, names)?.iter().map(|name| sort_key(name)).collect()),
        "select" => Step::Select(fields.required(verb, |list| list.each(selected))?.concat()),
        _ => {
            let goal = fields.optional("goal", Node::parse)?.unwrap_or(Goal::Smaller);
            Step::Effects { factors: fields.required(verb, names)?, values: text("values")?, goal, by }
        }
    }))
}

fn pivoted(node: &Node) -> Result<Vec<String>> {
    Some(names(node)?).filter(|names| !names.is_empty()).ok_or_else(|| node.error("`values` needs a column"))
}

/// The column that a pivot makes of one of its `values` under a heading.
pub fn pivoted_name(prefix: &str, heading: &str, value: &str, values: &[String]) -> String {
    if values.len() == 1 { format!("{prefix}{heading}") } else { format!("{prefix}{heading}_{value}") }
}

fn expansion(node: &Node) -> Result<Step> {
    match node.map()?.iter().map(|(name, range)| (name, range.one_or_more())).collect::<Vec<_>>()[..] {
        [(name, [first, last])] => {
            Ok(Step::Expand { name: name.clone(), first: expression(first)?, last: expression(last)? })
        }
        _ => Err(node.error("expected one column and its range, such as {k: [0, n]}")),
    }
}

fn sort_key(name: &str) -> (String, bool) {
    name.strip_prefix('-').map_or((name.into(), false), |name| (name.into(), true))
}

fn selected(node: &Node) -> Result<Vec<Formula>> {
    if node.is_map() {
        return formulas(node);
    }
    let name = node.text()?;
    Ok(vec![(name.clone(), node.placed(Expression::column(&name)))])
}
