//! Evaluates the formulas in a spec's steps and claims.

mod functions;
mod population;
mod statistics;
mod tracing;

pub use functions::{equal, nearly_equal};

use super::resample::Round;
use crate::{
    Error, Result, Table, Value,
    spec::{
        expression::{Expression, Function},
        node::Placed,
    },
    table::history::Selection,
};

/// The rows that statistics are taken over.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    pub table: &'a Table,
    pub rows: &'a [usize],
    pub selection: &'a Selection,
    /// Set while a bootstrap computes the table again.
    pub round: Option<Round>,
}

/// An expression whose columns are found and whose statistics are computed.
pub enum Bound {
    Literal(Value),
    Cell(usize),
    /// A value for each row of the group.
    Column(Vec<Value>),
    Call(Function, Vec<Bound>),
}

impl Expression {
    /// Prepares it for rows that have `columns`.
    pub fn bind(&self, columns: &[String], group: Group) -> Result<Bound> {
        Ok(match self {
            Self::Literal(value) => Bound::Literal(value.plain().clone()),
            Self::Column(name) => match Table::column_among(columns, name) {
                Err(_) if group.table.find(name).is_some() => {
                    let advice = format!("a statistic such as mean({name}) or only({name})");
                    return Err(Error::input(format!("`{name}` is not grouped by, so it needs {advice}")));
                }
                found => Bound::Cell(found?),
            },
            Self::Call(function, arguments) => {
                let compared = if function.tests_equality() { &arguments[..] } else { &[] };
                let bind = |argument: &Self| match argument.as_name(compared, group.table)? {
                    Some(name) => Ok(Bound::Literal(name)),
                    None => argument.bind(columns, group),
                };
                Bound::Call(*function, arguments.iter().map(bind).collect::<Result<_>>()?)
            }
            Self::Statistic { statistic, arguments, filter } => {
                let kept = filter.as_ref().map(|filter| filter.filter(group)).transpose()?;
                let group =
                    kept.as_ref().map_or(group, |(rows, selection)| Group { rows, selection, ..group });
                let arguments =
                    arguments.iter().map(|argument| argument.each(group)).collect::<Result<_>>()?;
                Bound::Literal(statistic.apply(group, arguments)?)
            }
            Self::Lag(..) if !std::ptr::eq(columns, &group.table.columns[..]) => {
                return Err(Error::input(
                    "`lag` gives a value for each row: use it in `derive`, or inside a statistic",
                ));
            }
            Self::Lag(argument, rows) => {
                let values = argument.each(group)?;
                let order = &group.table.history.order;
                let earlier = |at: usize| values.get(at.checked_add_signed(-rows)?).cloned();
                Bound::Column(
                    (0..values.len()).map(|at| earlier(at).unwrap_or_default().resting_on(order)).collect(),
                )
            }
        })
    }

    /// The name that a number such as `4.10` spells, if a column among `compared` holds that name.
    fn as_name(&self, compared: &[Self], table: &Table) -> Result<Option<Value>> {
        let Self::Literal(value) = self else { return Ok(None) };
        let (Some(origin), Some(number)) = (value.origin(), value.as_number()) else { return Ok(None) };
        let holds = |name: &str| {
            compared.iter().any(|other| {
                let column = if let Self::Column(column) = other { table.find(column) } else { None };
                column.is_some_and(|column| table.rows().any(|cells| cells[column].as_text() == Some(name)))
            })
        };
        let (written, short) = (&*origin.written, value.plain().to_string());
        if holds(written) {
            return Ok(Some(written.into()));
        }
        if number > 1.0 && number.fract() != 0.0 && holds(&short) {
            let advice = format!("put the name in quotes, as '{written}' or '{short}'");
            return Err(Error::input(format!("the number {written} is compared with names: {advice}")));
        }
        Ok(None)
    }

    /// Its value in each row of the group.
    pub fn each(&self, group: Group) -> Result<Vec<Value>> {
        let bound = self.bind(&group.table.columns, group)?;
        let value = |(at, &row): (usize, &usize)| bound.evaluate(&group.table.rows[row].cells, at);
        group.rows.iter().enumerate().map(value).collect()
    }

    /// Its value in each row of the table.
    pub fn each_row(&self, table: &Table, round: Option<Round>) -> Result<Vec<Value>> {
        let (rows, selection) = (&Vec::from_iter(0..table.rows.len()), &table.selections(&[])(None));
        self.each(Group { table, rows, selection, round })
    }

    /// Its value in each row, and whether it keeps the row. A failed run might have passed, so it stays.
    pub fn test(&self, group: Group) -> Result<Vec<(Value, bool)>> {
        let judged = |value: Value| {
            let is_kept = matches!(value, Value::Failed) || functions::truth(&value)? == Some(true);
            Ok((value, is_kept))
        };
        self.each(group)?.into_iter().map(judged).collect()
    }

    /// The rows that it keeps.
    pub fn filter(&self, group: Group) -> Result<(Vec<usize>, Selection)> {
        let tests = self.test(group)?;
        let own = Selection::of(&Vec::from_iter(&tests));
        let kept = group.rows.iter().zip(&tests).filter(|(_, (_, is_kept))| *is_kept).map(|(&row, _)| row);
        Ok((kept.collect(), Selection::of_all(&[&own, group.selection])))
    }
}

impl Placed<Expression> {
    /// Its value in each row of the table, with any error at its place in the spec.
    pub fn each_row(&self, table: &Table, round: Option<Round>) -> Result<Vec<Value>> {
        self.with(|expression| expression.each_row(table, round))
    }
}

impl Bound {
    /// Its value in the row that has these cells and is at position `at` in the group.
    pub fn evaluate(&self, cells: &[Value], at: usize) -> Result<Value> {
        match self {
            Self::Literal(value) => Ok(value.clone()),
            Self::Cell(position) => Ok(cells[*position].clone()),
            Self::Column(values) => Ok(values[at].clone()),
            Self::Call(function, arguments) => {
                let value = |argument: &Self| argument.evaluate(cells, at);
                match &arguments[..] {
                    [a, b] => function.apply(&[value(a)?, value(b)?]),
                    all => function.apply(&all.iter().map(value).collect::<Result<Vec<_>>>()?),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn runs() -> Table {
        let mut table = Table::new(["algorithm", "cost", "odd name"]);
        let costs = [1.into(), 3.into(), 8.into(), Value::Missing, Value::Failed];
        for (algorithm, cost) in ["a", "a", "b", "b", "c"].into_iter().zip(costs) {
            table.push([algorithm.into(), cost, 2.into()]);
        }
        table
    }

    fn first(text: &str) -> Result<Value> {
        Ok(Expression::parse(text)?.each_row(&runs(), None)?.remove(0).untraced())
    }

    #[test]
    fn expressions_have_the_values_worked_out_by_hand() {
        for (text, expected) in [
            ("1 + 2 * 3 - 4 / 8", "6.5"),
            ("-2 ^ 2", "-4"),
            ("2 ^ 3 ^ 2", "512"),
            ("2 ^ -1", "0.5"),
            ("10 - 3 - 2", "5"),
            ("1e3 + `odd name` + cost", "1003"),
            ("0.1 + 0.2 == 0.3", "true"),
            ("0.1 + 0.2 > 0.3", "false"),
            ("not 1 > 2 and (1 > 2 or algorithm in ['a', \"z\"])", "true"),
            ("algorithm not in ['a']", "false"),
            ("1 / 0", ""),
            ("coalesce(1 / 0, 7)", "7"),
            ("1 / 0 != 3", "true"),
            ("if(cost < 2, 'low', 'high')", "low"),
            ("round(2.345, 1) + floor(1.9) + least(4, 3, 5)", "6.3"),
            ("concat(algorithm, '-', cost)", "a-1"),
            ("count()", "5"),
            ("product(cost where algorithm != 'c')", "24"),
            ("lag(cost)", ""),
            ("lag(cost, -2) - cost", "7"),
            ("max(cost - lag(cost) where algorithm != 'c')", "5"),
            ("count(algorithm == 'b')", "2"),
            ("count(where algorithm != 'b')", "3"),
            ("mean(cost where algorithm != 'c')", "4"),
            ("at_max(algorithm, cost where algorithm != 'c')", "b"),
            ("sum((cost - mean(cost)) ^ 2 where algorithm == 'a')", "2"),
            ("percent(algorithm == 'a')", "40"),
            ("list(algorithm where algorithm != 'a')", "b, b, c"),
            ("mean(cost where algorithm == 'none')", ""),
        ] {
            assert_eq!(first(text).unwrap().to_string(), expected, "{text}");
        }
    }

    #[test]
    fn a_failed_run_never_drops_out_of_a_statistic_unasked() {
        for text in ["mean(cost)", "min(cost) + 1", "mean(cost where cost < 5)", "percent(cost > 2)"] {
            assert_eq!(first(text).unwrap(), Value::Failed, "{text}");
        }
    }

    #[test]
    fn an_interval_survives_plain_arithmetic_and_not_another_statistic() {
        let mean = "mean(cost where algorithm == 'a')";
        let half_width = 12.706_204_736;
        let scaled = first(&format!("100 - 2 * {mean}")).unwrap().as_estimate().unwrap();
        assert_eq!(scaled.value, 96.0);
        assert!((scaled.low - (96.0 - 2.0 * half_width)).abs() < 1e-6);
        assert!(matches!(first(&format!("{mean} - {mean}")).unwrap(), Value::Number(0.0)));
        let size = first(&format!("abs({mean})")).unwrap().as_estimate().unwrap();
        assert_eq!(size.low, 0.0);
        assert!(!first(&format!("1 / {mean}")).unwrap().as_estimate().unwrap().is_bounded());
    }

    #[test]
    fn a_number_is_compared_with_names_by_its_spelling() {
        let mut table = Table::new(["instance", "p"]);
        for (instance, p) in [("4.1", 0.1), ("4.10", 0.2), ("4.2", 0.3)] {
            table.push([Value::from(instance), p.into()]);
        }
        let group = Group { table: &table, rows: &[0, 1, 2], selection: &Selection::default(), round: None };
        let kept = |text: &str| Expression::parse(text).unwrap().filter(group).map(|(rows, _)| rows);
        for (text, row) in [
            ("instance == 4.10", 1),
            ("instance == 4.1", 0),
            ("instance not in [4.10, 4.2]", 0),
            ("p == 0.10", 0),
        ] {
            assert_eq!(kept(text).unwrap(), [row], "{text}");
        }
        assert!(kept("instance == 4.20").unwrap_err().to_string().contains("'4.20'"));
    }

    #[test]
    fn mistakes_are_named() {
        for (text, words) in [
            ("meen(cost)", "did you mean `mean`"),
            ("cots + 1", "did you mean `cost`"),
            ("algorithm + 1", "`a` is not a number"),
            ("algorithm = 'a'", "`==`"),
            ("(1 + 2", "expected `)`"),
            ("'open", "not closed"),
            ("1 < 2 < 3", "`and`"),
            ("lag(cost, cost)", "whole number of rows"),
            ("abs(1, 2)", "1 argument"),
            ("only(algorithm)", "both a and b"),
            (&"(".repeat(5000), "too long"),
        ] {
            let message = first(text).unwrap_err().to_string();
            assert!(message.contains(words), "{text}: {message}");
        }
    }
}
