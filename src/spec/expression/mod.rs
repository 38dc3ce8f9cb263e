//! The syntax of the formulas in a spec's steps and claims.

mod names;
mod parse;

pub use self::names::{Function, Statistic};
use crate::{Result, Value};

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
}

impl Expression {
    pub fn parse(text: &str) -> Result<Self> {
        parse::parse(text)
    }

    pub fn column(name: &str) -> Self {
        Self::Column(name.into())
    }
}
