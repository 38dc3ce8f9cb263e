//! Finds which values of a check rest on random runs, and computes them again from resamples of those runs.

use std::collections::{BTreeSet, HashMap};

use crate::{
    Result, Table, Value,
    analysis::{
        catalog::Catalog,
        dataset::StudyCell,
        resample::{RedrawScope, Resample, Variant},
        stats,
    },
    spec::{claims::Check, expression::Expression, node::Placed},
};

/// The rounds of a bootstrap, by the most runs that the plan may have. Each round costs as much as the runs' tables.
const ROUNDS: [(usize, usize); 4] = [(100, 1000), (300, 400), (5000, 200), (10_000, 100)];
const ROUNDS_FOR_LARGER_PLANS: usize = 50;

/// The random runs that a value rests on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Randomness {
    /// The fewest replicates in any of their cells.
    pub replicates: usize,
    /// Whether the objective differs between the runs of any such cell.
    pub varies: bool,
    pub is_known_random: bool,
}

impl Randomness {
    fn of(cell: &StudyCell) -> Option<Self> {
        let mut objectives = cell.records().filter_map(|record| record.objective);
        let varies =
            objectives.next().is_some_and(|first| objectives.any(|other| !stats::tied(first, other)));
        (!cell.deterministic && !cell.runs.is_empty()).then_some(Self {
            replicates: cell.runs.len(),
            varies,
            is_known_random: cell.is_known_random,
        })
    }

    pub fn and(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        let both = |a: Self, b: Self| Self {
            replicates: a.replicates.min(b.replicates),
            varies: a.varies || b.varies,
            is_known_random: a.is_known_random || b.is_known_random,
        };
        a.into_iter().chain(b).reduce(both)
    }
}

/// The values of some expressions in the rows of a check: `[expression][row]`.
pub type Columns = Vec<Vec<Value>>;

/// A check's rows, which can be computed again under a variant of the runs.
pub struct Recomputer<'a> {
    catalog: &'a Catalog<'a>,
    check: &'a Check,
    expressions: Vec<&'a Placed<Expression>>,
    /// What tells each real row from the others.
    keys: Vec<Key>,
    /// Whether each row belongs to a run. A resample may then have another number of rows for each cell.
    is_by_cell: bool,
    pub real: Columns,
}

impl<'a> Recomputer<'a> {
    pub fn new(
        catalog: &'a Catalog<'a>,
        check: &'a Check,
        table: &Table,
        expressions: Vec<&'a Placed<Expression>>,
    ) -> Result<Self> {
        let is_by_cell = table.rows.iter().all(|row| row.run.is_some());
        let real = expressions
            .iter()
            .map(|expression| expression.with(|expression| expression.each_row(table, None)));
        Ok(Self {
            catalog,
            check,
            keys: keys(check, table, is_by_cell)?,
            is_by_cell,
            real: real.collect::<Result<_>>()?,
            expressions,
        })
    }

    /// The values in the rows that match the real ones. Where there is no such row, the cell is failed.
    fn under(&self, variant: &Variant) -> Columns {
        let catalog = self.catalog.under(variant);
        let computed = || -> Result<Columns> {
            let table = catalog.traced(&self.check.query)?;
            let positions: HashMap<_, usize> =
                keys(self.check, &table, self.is_by_cell)?.into_iter().zip(0..).collect();
            let column = |expression: &&Placed<Expression>| {
                let values = expression.value.each_row(&table, catalog.redraw())?;
                let value =
                    |key| positions.get(key).map_or(Value::Failed, |&row| values[row].plain().clone());
                Ok(self.keys.iter().map(value).collect())
            };
            self.expressions.iter().map(column).collect()
        };
        // The real tables had no error, so this one comes from the variant: say, `only` on rows that now differ.
        computed().unwrap_or_else(|_| vec![vec![Value::Failed; self.keys.len()]; self.expressions.len()])
    }

    /// For each expression and row, the random runs whose failure it would notice.
    pub fn randomness(&self) -> Vec<Vec<Option<Randomness>>> {
        let data = self.catalog.data;
        let mut found = vec![vec![None; self.keys.len()]; self.expressions.len()];
        if !data.spec.reads_runs(&self.check.query) {
            return found;
        }
        let of_cells: Vec<Option<Randomness>> = data.cells.iter().map(Randomness::of).collect();
        for kind in of_cells.iter().flatten().copied().collect::<BTreeSet<_>>() {
            let spoiled =
                self.under(&Variant::Failing(of_cells.iter().map(|own| *own == Some(kind)).collect()));
            let pairs = spoiled.iter().flatten().zip(self.real.iter().flatten());
            for (found, (spoiled, real)) in found.iter_mut().flatten().zip(pairs) {
                *found = Randomness::and(*found, (spoiled != real).then_some(kind));
            }
        }
        found
    }

    /// The values in each round of a bootstrap. `size` and `scope` are as for [`Resample::new`].
    pub fn bootstrap(&self, size: Option<usize>, scope: Option<RedrawScope>) -> Vec<Columns> {
        let data = self.catalog.data;
        let runs: usize = data.cells.iter().map(|cell| cell.runs.len()).sum();
        let rounds = ROUNDS
            .iter()
            .find(|(most, _)| runs <= *most)
            .map_or(ROUNDS_FOR_LARGER_PLANS, |(_, rounds)| *rounds);
        (0..rounds)
            .map(|round| self.under(&Variant::Resampled(Resample::new(data, round, size, scope))))
            .collect()
    }
}

/// A row's values in the check's `at`, its cell, and how many earlier rows have the same.
type Key = (Vec<Value>, Option<u32>, usize);

fn keys(check: &Check, table: &Table, is_by_cell: bool) -> Result<Vec<Key>> {
    let (at, mut seen) = (table.positions(&check.at)?, HashMap::<_, usize>::new());
    let key = |row: &crate::table::Row| {
        let (values, cell) = (row.pick(&at), row.run.filter(|_| is_by_cell).map(|run| run.cell));
        let count = seen.entry((values.clone(), cell)).or_default();
        *count += 1;
        (values, cell, *count)
    };
    Ok(table.rows.iter().map(key).collect())
}
