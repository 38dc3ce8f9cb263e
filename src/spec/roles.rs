//! What the columns of a query hold, as far as the spec's steps tell: labels of algorithms, or their results.

use indexmap::{IndexMap, IndexSet};

use super::{
    expression::{Expression, Function, Statistic},
    outputs::TableSpec,
    steps::{Formula, Query, Step, pivoted_name},
};
use crate::{
    Sense,
    model::record::{GAPS, TIMES},
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role<'a> {
    /// Its values are labels of algorithms.
    Algorithm,
    /// A quantity that is better in this direction.
    Measure(Sense),
    /// The results of one algorithm, from a `pivot`. Only those of the table's last pivot have a direction.
    Pivoted(&'a str, Option<Sense>),
}

#[derive(Default)]
pub struct Lineage<'a> {
    /// The source that it starts from, through any of the spec's tables.
    pub source: String,
    /// Whether a `where` may have left rows out.
    pub is_filtered: bool,
    /// By name. It may name columns that the table lacks.
    pub roles: IndexMap<String, Role<'a>>,
}

pub struct Roles<'a> {
    pub tables: &'a IndexMap<String, TableSpec>,
    pub algorithms: IndexSet<&'a str>,
    pub sense: Option<Sense>,
}

impl<'a> Roles<'a> {
    pub fn of_table(&self, name: &str) -> Lineage<'a> {
        self.table(name, &mut Vec::new())
    }

    pub fn of_query(&self, query: &Query) -> Lineage<'a> {
        self.query(query, &mut Vec::new())
    }

    /// `open` has the tables that led here, since the tables of an edited, stored spec may form a circle.
    fn table(&self, name: &str, open: &mut Vec<String>) -> Lineage<'a> {
        if let Some(table) = self.tables.get(name).filter(|_| !open.iter().any(|other| other == name)) {
            open.push(name.into());
            let lineage = self.query(&table.query, open);
            open.pop();
            return lineage;
        }
        // The last four are columns of the summary.
        let objectives = ["objective", "mean", "best", "median", "worst"].into_iter();
        let objectives = objectives.filter_map(|name| Some((name, Role::Measure(self.sense?))));
        let costs = TIMES.into_iter().chain(GAPS).map(|name| (name, Role::Measure(Sense::Minimise)));
        let roles = objectives.chain(costs).chain([("algorithm", Role::Algorithm)]);
        let roles =
            roles.chain(name.starts_with("compare_").then_some(("hits", Role::Measure(Sense::Maximise))));
        Lineage {
            source: name.into(),
            is_filtered: false,
            roles: roles.map(|(name, role)| (name.into(), role)).collect(),
        }
    }

    fn query(&self, query: &Query, open: &mut Vec<String>) -> Lineage<'a> {
        let Lineage { source, mut is_filtered, mut roles } = self.table(&query.from.value, open);
        for step in &query.steps {
            match &step.value {
                Step::Where { .. } => is_filtered = true,
                Step::Derive { formulas, .. } | Step::Group { formulas, .. } | Step::Select(formulas) => {
                    formulas.iter().for_each(|formula| define(&mut roles, formula));
                }
                Step::Join { table, prefix, .. } => adopt(&mut roles, self.table(table, open), prefix),
                Step::Append { table } => adopt(&mut roles, self.table(table, open), ""),
                Step::Pivot { names, values, prefix } if roles.get(names) == Some(&Role::Algorithm) => {
                    self.pivot(&mut roles, values, prefix);
                }
                Step::Unpivot { columns, names, .. }
                    if columns.iter().any(|name| self.algorithms.contains(&**name)) =>
                {
                    roles.insert(names.clone(), Role::Algorithm);
                }
                _ => {}
            }
        }
        Lineage { source, is_filtered, roles }
    }

    /// Adds the columns that a pivot by algorithm makes.
    fn pivot(&self, roles: &mut IndexMap<String, Role<'a>>, values: &[String], prefix: &str) {
        let mut pivoted = Vec::new();
        for label in &self.algorithms {
            for value in values {
                let sense =
                    if let Some(&Role::Measure(sense)) = roles.get(value) { Some(sense) } else { None };
                pivoted.push((pivoted_name(prefix, label, value, values), Role::Pivoted(label, sense)));
            }
        }
        roles.values_mut().for_each(|role| *role = role.unranked());
        roles.extend(pivoted);
    }
}

impl Role<'_> {
    fn unranked(self) -> Self {
        if let Self::Pivoted(label, _) = self { Self::Pivoted(label, None) } else { self }
    }
}

/// Adds the roles of a joined or appended table.
fn adopt<'a>(roles: &mut IndexMap<String, Role<'a>>, other: Lineage<'a>, prefix: &str) {
    for (name, role) in other.roles {
        roles.entry(format!("{prefix}{name}")).or_insert(role.unranked());
    }
}

fn define(roles: &mut IndexMap<String, Role>, (name, formula): &Formula) {
    let role = match &formula.value {
        Expression::Column(old) if old == name => return,
        other => role_of(other, roles).map(Role::unranked),
    };
    roles.shift_remove(name);
    roles.extend(role.map(|role| (name.clone(), role)));
}

fn role_of<'a>(expression: &Expression, roles: &IndexMap<String, Role<'a>>) -> Option<Role<'a>> {
    use Statistic::{Count, Max, Mean, Median, Min, Percent};
    match expression {
        Expression::Column(name) => roles.get(name).copied(),
        Expression::Call(Function::Value, arguments)
        | Expression::Statistic { statistic: Mean | Median | Min | Max, arguments, .. } => {
            role_of(arguments.first()?, roles)
        }
        // The runs whose gap is small enough are hits.
        Expression::Statistic { statistic: Count | Percent, arguments, filter: None }
            if matches!(&arguments[..], [test @ Expression::Call(Function::Less | Function::AtMost | Function::Equal, sides)]
                if test.columns() == sides[0].columns() && GAPS.iter().any(|&gap| test.columns() == [gap])) =>
        {
            Some(Role::Measure(Sense::Maximise))
        }
        // A formula such as `at_min(cost, algorithm)` may give a label.
        _ => expression
            .columns()
            .iter()
            .any(|&name| roles.get(name) == Some(&Role::Algorithm))
            .then_some(Role::Algorithm),
    }
}
