//! What a value remembers of how it was computed: its statistic, its runs and what it rests on.
//!
//! Traces live only inside the analysis. A table loses them before it is shown or written.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use super::{Table, Value, grounds::Grounds};
use crate::Error;

/// A number that one run recorded. It needs no allocation, because a table may hold millions.
#[derive(Debug, Clone)]
pub struct Observed {
    pub number: f64,
    /// The grounds of its cell.
    pub grounds: Grounds,
    /// The run's position in its cell.
    pub position: u32,
    pub quantity: Quantity,
}

/// What a number measures. A mean, a best or a median measures the same, and arithmetic does not.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Quantity {
    Objective,
    Gap,
    /// How long a run took.
    Seconds,
    /// Anything else that runs record.
    Other,
    /// The result of `count()`.
    RowCount,
    /// A number as a paper printed it.
    Printed,
}

#[derive(Debug, Clone, Default)]
pub struct Traced {
    pub plain: Value,
    /// How far the true value may be from this one, because a paper rounded what it printed.
    pub rounding: f64,
    /// `None` unless a statistic went into it.
    pub sampling: Option<Box<Sampling>>,
    pub grounds: Grounds,
    /// The replicate that it belongs to, unless it summarises several.
    pub run: Option<RunId>,
    pub quantity: Option<Quantity>,
    /// `None` unless it is a cell of a user's published table.
    pub origin: Option<Box<Origin>>,
}

#[derive(Debug, Clone)]
pub struct Origin {
    pub file: Arc<str>,
    /// The line and the column, unless the table is written in the spec.
    pub cell: Option<(usize, Arc<str>)>,
    /// The cell's own text, such as `4.10` or `30%`.
    pub written: Box<str>,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cell {
            Some((line, column)) => write!(f, "{}:{line}, column `{column}`", self.file),
            None => self.file.fmt(f),
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Sampling {
    /// Equal for values that rest on the very same statistics, as when one mean stands in many rows.
    pub id: u64,
    /// The data, if the value is one statistic of it, perhaps scaled and shifted.
    pub sample: Option<Sample>,
    /// The fewest rows that a statistic of raw values was taken over.
    pub rows: usize,
    /// The fewest rows of a `mean` or `percent` whose interval is for the spread between rows that
    /// are not replicates, such as instances. `value()` clears it.
    pub spread: Option<usize>,
    /// Whether the raw values of any of its statistics differ.
    pub varies: bool,
    /// Whether a statistic of it depends on rare runs, as a best run or a deviation does. A resample
    /// cannot hold a run that is rarer than ours, so it underrates the error of such a value.
    pub follows_tail: bool,
    /// Whether any raw value is negative.
    pub has_negatives: bool,
    /// Whether a sum or a count of replicates went into it, so that it may grow with their number.
    pub counts_runs: bool,
    /// Whether the value is a correlation, with nothing done to it.
    pub is_correlation: bool,
}

/// A value is `offset + scale * summary(values)`.
#[derive(Debug, Clone)]
pub struct Sample {
    pub summary: Summary,
    pub values: Arc<[f64]>,
    pub scale: f64,
    pub offset: f64,
    /// Whether each value comes from another replicate of one cell.
    pub of_replicates: bool,
    /// Whether the values rest on statistics themselves, so that they may share an error.
    pub nested: bool,
    /// Whether the value is a sum or a count, which grows with the number of values.
    pub is_total: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Summary {
    Mean,
    /// The mean of zeros and ones.
    Share,
    /// 0 is the least value, 0.5 the median and 1 the greatest.
    Quantile(f64),
}

/// The run that a row comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct RunId {
    pub cell: u32,
    /// The run's position in its cell.
    pub position: u32,
    /// Equal for the runs on one instance, whatever its settings, and on the instances of one cluster.
    pub instance: u32,
    pub is_random: bool,
}

impl RunId {
    /// The run of a value that is made from these. `None` unless they all belong to one replicate.
    pub fn of_all(runs: impl Iterator<Item = Option<Self>> + Clone) -> Option<Self> {
        let first = runs.clone().map_while(|run| run).find(|run| run.is_random).or(runs.clone().next()?)?;
        let belongs = |run: Self| match first.is_random {
            true => !run.is_random || run.position == first.position,
            false => run.cell == first.cell,
        };
        runs.into_iter().all(|run| run.is_some_and(belongs)).then_some(first)
    }

    /// The first random one, or else the first. Values that belong to no run are passed over.
    pub fn of_any(runs: impl Iterator<Item = Option<Self>>) -> Option<Self> {
        runs.flatten().min_by_key(|run| !run.is_random)
    }
}

impl Sample {
    pub fn new(summary: Summary, values: Arc<[f64]>) -> Self {
        Self { summary, values, scale: 1.0, offset: 0.0, of_replicates: true, nested: false, is_total: false }
    }

    /// The same total, as it would be over `count` values.
    pub fn total_of(&self, count: f64) -> Self {
        Self { scale: self.scale * count / self.values.len() as f64, ..self.clone() }
    }

    pub fn is_constant(&self) -> bool {
        self.values.iter().all(|value| *value == self.values[0])
    }
}

impl Sampling {
    /// For a statistic of `rows` raw values.
    pub fn new(rows: usize, varies: bool, follows_tail: bool) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Self { id: NEXT.fetch_add(1, Ordering::Relaxed), rows, varies, follows_tail, ..Self::default() }
    }

    pub fn of(sample: Sample) -> Self {
        let follows_tail = matches!(sample.summary, Summary::Quantile(share) if share != 0.5);
        let own = Self::new(sample.values.len(), !sample.is_constant(), follows_tail);
        Self { has_negatives: sample.values.iter().any(|&value| value < 0.0), sample: Some(sample), ..own }
    }

    /// The two ends of the values that it can take, if they are known.
    pub fn range(&self) -> Option<[f64; 2]> {
        match self.sample {
            Some(Sample { summary: Summary::Share, offset, scale, .. }) => Some([offset, offset + scale]),
            _ => self.is_correlation.then_some([-1.0, 1.0]),
        }
    }

    /// The sampling of any function of these values.
    pub fn of_all<'a>(values: impl IntoIterator<Item = &'a Value>) -> Option<Self> {
        let parts = values.into_iter().filter_map(Value::sampling);
        parts.map(|part| Self { sample: None, is_correlation: false, ..*part }).reduce(|a, b| Self {
            rows: a.rows.min(b.rows),
            varies: a.varies || b.varies,
            has_negatives: a.has_negatives || b.has_negatives,
            counts_runs: a.counts_runs || b.counts_runs,
            follows_tail: a.follows_tail || b.follows_tail,
            id: a.id.rotate_left(21).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ b.id,
            spread: a.spread.into_iter().chain(b.spread).min(),
            ..a
        })
    }
}

impl Value {
    /// This value with a change to its trace. An empty or failed cell has none.
    pub(crate) fn retraced(self, change: impl FnOnce(&mut Traced)) -> Self {
        let mut traced = match self {
            Self::Missing | Self::Failed => return self,
            Self::Traced(traced) => traced,
            _ => Arc::new(Traced {
                grounds: self.grounds().clone(),
                run: self.run(),
                quantity: self.quantity(),
                plain: self.untraced(),
                ..Traced::default()
            }),
        };
        change(Arc::make_mut(&mut traced));
        Self::Traced(traced)
    }

    pub(crate) fn traced(self, rounding: f64, sampling: Option<Sampling>) -> Self {
        if rounding == 0.0 && sampling.is_none() {
            return self;
        }
        self.retraced(|own| (own.rounding, own.sampling) = (rounding, sampling.map(Box::new)))
    }

    /// What the run at `position` of a cell recorded.
    pub(crate) fn observed(self, grounds: &Grounds, position: u32, quantity: Quantity) -> Self {
        match self {
            Self::Number(number) => {
                Self::Observed(Observed { number, grounds: grounds.clone(), position, quantity })
            }
            _ => self.retraced(|own| (own.grounds, own.run) = (grounds.clone(), run_at(grounds, position))),
        }
    }

    pub(crate) fn resting_on(self, grounds: &Grounds) -> Self {
        if grounds.is_empty() { self } else { self.retraced(|own| own.grounds = own.grounds.and(grounds)) }
    }

    pub(crate) fn with_origin(self, origin: Origin) -> Self {
        self.retraced(|own| own.origin = Some(Box::new(origin)))
    }

    pub(crate) fn origin(&self) -> Option<&Origin> {
        if let Self::Traced(traced) = self { traced.origin.as_deref() } else { None }
    }

    /// The error for text where a number is needed. It names the cell that the text was read from.
    pub(crate) fn not_a_number(&self) -> Error {
        let message = format!("`{self}` is not a number");
        match self.origin() {
            Some(origin) if origin.cell.is_some() => Error::input(message).at(origin),
            _ => Error::input(message),
        }
    }

    pub(crate) fn plain(&self) -> &Self {
        if let Self::Traced(traced) = self { &traced.plain } else { self }
    }

    pub(crate) fn untraced(&self) -> Self {
        if let Self::Observed(observed) = self { Self::Number(observed.number) } else { self.plain().clone() }
    }

    pub(crate) fn is_traced(&self) -> bool {
        matches!(self, Self::Traced(_) | Self::Observed(_))
    }

    pub(crate) fn rounding(&self) -> f64 {
        if let Self::Traced(traced) = self { traced.rounding } else { 0.0 }
    }

    pub(crate) fn sampling(&self) -> Option<&Sampling> {
        if let Self::Traced(traced) = self { traced.sampling.as_deref() } else { None }
    }

    pub(crate) fn grounds(&self) -> &Grounds {
        match self {
            Self::Traced(traced) => &traced.grounds,
            Self::Observed(observed) => &observed.grounds,
            _ => Grounds::NONE,
        }
    }

    pub(crate) fn run(&self) -> Option<RunId> {
        match self {
            Self::Traced(traced) => traced.run,
            Self::Observed(observed) => run_at(&observed.grounds, observed.position),
            _ => None,
        }
    }

    pub(crate) fn quantity(&self) -> Option<Quantity> {
        match self {
            Self::Traced(traced) => traced.quantity,
            Self::Observed(observed) => Some(observed.quantity),
            _ => None,
        }
    }

    /// Equal for the copies of one statistic, which `derive` or a join may put into many rows.
    pub(crate) fn statistic(&self) -> Option<u64> {
        self.sampling().filter(|_| self.run().is_none()).map(|sampling| sampling.id)
    }
}

fn run_at(grounds: &Grounds, position: u32) -> Option<RunId> {
    let is_random = grounds.randomness.is_some();
    grounds.span.map(|span| RunId { cell: span.cell, position, instance: span.instance, is_random })
}

impl Table {
    /// Drops the traces that lead to runs, and keeps those of published cells, whose spelling a join reads.
    pub(crate) fn forget_runs(&mut self) {
        self.untrace(|cell| cell.origin().is_none());
        self.history.filters.clear();
    }

    pub(crate) fn without_traces(mut self) -> Self {
        self.untrace(|_| true);
        Self { history: Box::default(), ..self }
    }

    fn untrace(&mut self, is_meant: fn(&Value) -> bool) {
        let cells = self.rows.iter_mut().flat_map(|row| &mut row.cells);
        cells.filter(|cell| cell.is_traced() && is_meant(cell)).for_each(|cell| *cell = cell.untraced());
    }
}
