//! Computes the values of a check again from resamples of the runs.

use std::{
    cell::RefCell,
    collections::{HashMap, VecDeque},
    rc::Rc,
};

use crate::{
    Result, Table, Value,
    analysis::{
        catalog::Catalog,
        resample::{Design, Resample},
    },
    spec::{claims::Check, expression::Expression, node::Placed},
};

/// The rounds of a bootstrap, by the most runs that the plan may have. Each round costs as much as the runs' tables.
const ROUNDS: [(usize, usize); 4] = [(100, 1000), (300, 400), (5000, 200), (10_000, 100)];
const ROUNDS_FOR_LARGER_PLANS: usize = 50;

/// The values of some expressions in the rows of a check: `[expression][row]`.
pub type Columns = Vec<Vec<Value>>;

/// The columns of each round, by the design and the number of rounds.
type Computed = HashMap<(Design, usize), Rc<[Columns]>>;

pub struct Resamples<'a> {
    pub catalog: &'a Catalog<'a>,
    pub check: &'a Check,
    /// The check's table from the real runs.
    pub table: &'a Table,
    expressions: Vec<&'a Placed<Expression>>,
    /// The keys of its rows.
    keys: Vec<Key>,
    pub real: Columns,
    computed: RefCell<Computed>,
}

/// A row's values in the check's `at`, and the name in its id.
type Key = (Vec<Value>, u64);

impl<'a> Resamples<'a> {
    pub fn new(
        catalog: &'a Catalog<'a>,
        check: &'a Check,
        table: &'a Table,
        expressions: Vec<&'a Placed<Expression>>,
    ) -> Result<Self> {
        let real = expressions.iter().map(|own| own.each_row(table, None)).collect::<Result<_>>()?;
        let keys = keys(check, table)?;
        Ok(Self { catalog, check, table, expressions, keys, real, computed: RefCell::default() })
    }

    /// The values in each round of a bootstrap.
    pub fn bootstrap(&self, design: Design) -> Rc<[Columns]> {
        let runs: usize = self.catalog.data.cells.iter().map(|cell| cell.runs.len()).sum();
        let rounds = ROUNDS.iter().find(|(most, _)| runs <= *most);
        self.rounds(design, rounds.map_or(ROUNDS_FOR_LARGER_PLANS, |(_, rounds)| *rounds))
    }

    pub fn rounds(&self, design: Design, rounds: usize) -> Rc<[Columns]> {
        // The real tables had no error, so this one comes from the resample: say, `only` on rows that now differ.
        let failed = |_| vec![vec![Value::Failed; self.keys.len()]; self.expressions.len()];
        let round =
            |round| self.under(&Resample::new(self.catalog.data, round, design)).unwrap_or_else(failed);
        let mut computed = self.computed.borrow_mut();
        Rc::clone(computed.entry((design, rounds)).or_insert_with(|| (0..rounds).map(round).collect()))
    }

    /// The values in the rows that match the real ones. Where there is no such row, the cell is failed.
    fn under(&self, resample: &Resample) -> Result<Columns> {
        let catalog = self.catalog.under(resample);
        let table = without_left_out(catalog.traced(&self.check.query)?);
        let partners = partners(&self.keys, &keys(self.check, &table)?);
        let column = |expression: &&Placed<Expression>| {
            let values = expression.each_row(&table, catalog.round())?;
            Ok(partners.iter().map(|row| row.map_or(Value::Failed, |row| values[row].untraced())).collect())
        };
        self.expressions.iter().map(column).collect()
    }
}

/// The table without the published rows for which there are no runs.
pub fn without_left_out(mut table: Rc<Table>) -> Rc<Table> {
    if table.rows.iter().any(|row| row.is_left_out) {
        Rc::make_mut(&mut table).rows.retain(|row| !row.is_left_out);
    }
    table
}

fn keys(check: &Check, table: &Table) -> Result<Vec<Key>> {
    let at = table.positions(&check.at)?;
    Ok(table.rows.iter().map(|row| (row.pick(&at), row.id.name)).collect())
}

/// For each real row, the row of a resample that has its key. The results may choose another row in a
/// resample, as for the best method. So the rows that are left over are paired in their order.
fn partners(real: &[Key], resampled: &[Key]) -> Vec<Option<usize>> {
    if real == resampled {
        return (0..real.len()).map(Some).collect();
    }
    let mut by_key = HashMap::<_, VecDeque<usize>>::new();
    resampled.iter().enumerate().for_each(|(row, key)| by_key.entry(key).or_default().push_back(row));
    let mut partners: Vec<_> = real.iter().map(|key| by_key.get_mut(key)?.pop_front()).collect();
    real.iter().for_each(|key| drop(by_key.remove(key)));
    let mut new = HashMap::<_, VecDeque<usize>>::new();
    for (row, key) in resampled.iter().enumerate().filter(|(_, key)| by_key.contains_key(key)) {
        new.entry(&key.0).or_default().push_back(row);
    }
    for (partner, (at, _)) in partners.iter_mut().zip(real) {
        *partner = partner.or_else(|| new.get_mut(at)?.pop_front());
    }
    partners
}
