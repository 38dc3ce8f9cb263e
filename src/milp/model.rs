//! A linear program over variables between 0 and 1, some of them binary.

use crate::Sense;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Variable(pub(super) usize);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    AtMost,
    Equal,
    AtLeast,
}

#[derive(Debug, Clone)]
pub(crate) struct Model {
    pub(super) sense: Sense,
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Constraint>,
}

#[derive(Debug, Clone)]
pub(super) struct Column {
    pub name: String,
    pub cost: f64,
    pub binary: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Constraint {
    pub terms: Vec<(Variable, f64)>,
    pub relation: Relation,
    pub limit: f64,
}

impl Model {
    pub fn new(sense: Sense) -> Self {
        Self { sense, columns: Vec::new(), rows: Vec::new() }
    }

    /// Adds a variable that is 0 or 1. `name` must be unique and of the form `x_12_3`: build it
    /// from positions, since a user's ids may be any text.
    pub fn binary(&mut self, name: String, cost: f64) -> Variable {
        self.add(Column { name, cost, binary: true })
    }

    /// Adds a continuous variable between 0 and 1.
    pub fn fraction(&mut self, name: String, cost: f64) -> Variable {
        self.add(Column { name, cost, binary: false })
    }

    /// Adds a constraint, which names each variable at most once.
    pub fn constrain(
        &mut self,
        terms: impl IntoIterator<Item = (Variable, f64)>,
        relation: Relation,
        limit: f64,
    ) {
        let terms = terms.into_iter().filter(|&(_, factor)| factor != 0.0).collect();
        self.rows.push(Constraint { terms, relation, limit });
    }

    fn add(&mut self, column: Column) -> Variable {
        self.columns.push(column);
        Variable(self.columns.len() - 1)
    }

    pub(super) fn objective(&self, values: &[f64]) -> f64 {
        self.columns.iter().zip(values).map(|(column, value)| column.cost * value).sum()
    }

    /// Every variable's value when exactly `ones` are 1.
    pub(super) fn point(&self, ones: &[Variable]) -> Vec<f64> {
        let mut values = vec![0.0; self.columns.len()];
        ones.iter().for_each(|variable| values[variable.0] = 1.0);
        values
    }

    /// Whether `values` is a solution, within the digits that solvers print.
    pub(super) fn admits(&self, values: &[f64]) -> bool {
        const TOLERANCE: f64 = 1e-5;
        let is_whole = |value: f64| (value - value.round()).abs() <= TOLERANCE;
        let holds = |row: &Constraint| {
            let total: f64 = row.terms.iter().map(|&(variable, factor)| factor * values[variable.0]).sum();
            let scale = row.terms.iter().fold(1.0, |scale, &(_, factor)| factor.abs().max(scale));
            let excess = match row.relation {
                Relation::AtMost => total - row.limit,
                Relation::Equal => (total - row.limit).abs(),
                Relation::AtLeast => row.limit - total,
            };
            excess <= TOLERANCE * scale
        };
        self.columns.iter().zip(values).all(|(column, &value)| !column.binary || is_whole(value))
            && self.rows.iter().all(holds)
    }
}
