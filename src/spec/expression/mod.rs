//! The syntax of the formulas in a spec's steps and claims.

mod names;
mod parse;

pub use self::names::{Function, Statistic};
use crate::Value;

#[derive(Debug, Clone)]
pub enum Expression {
    Literal(Value),
    Column(String),
    /// Operators are functions too.
    Call(Function, Vec<Expression>),
    Statistic {
        statistic: Statistic,
        arguments: Vec<Expression>,
        filter: Option<Box<Expression>>,
    },
    /// The value so many rows earlier; a negative number looks ahead.
    Lag(Box<Expression>, isize),
}

impl Expression {
    /// Whether its value in a row depends on that row alone, and not on any of these columns.
    pub fn is_local_without(&self, columns: &[&str]) -> bool {
        match self {
            Self::Literal(_) => true,
            Self::Column(name) => !columns.contains(&name.as_str()),
            Self::Call(_, arguments) => arguments.iter().all(|argument| argument.is_local_without(columns)),
            Self::Statistic { .. } | Self::Lag(..) => false,
        }
    }

    /// The columns that it reads.
    pub fn columns(&self) -> Vec<&str> {
        match self {
            Self::Literal(_) => Vec::new(),
            Self::Column(name) => vec![name],
            Self::Call(_, arguments) => arguments.iter().flat_map(Self::columns).collect(),
            Self::Statistic { arguments, filter, .. } => {
                arguments.iter().chain(filter.as_deref()).flat_map(Self::columns).collect()
            }
            Self::Lag(argument, _) => argument.columns(),
        }
    }

    pub fn column(name: &str) -> Self {
        Self::Column(name.into())
    }
}
