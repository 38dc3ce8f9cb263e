//! Whether columns can hold the results of algorithms on the same instances.
//!
//! Such columns share a scale, and rise and fall together. A size, a time or a gap does not.

use std::collections::HashSet;

use super::median;
use crate::formats::printed::PrintedTable;

/// So many rows are looked at.
const SAMPLE: usize = 60;
/// With fewer rows, columns rise together by chance.
const ENOUGH_ROWS: usize = 5;

// How many times larger one column typically is than another.
/// Columns that are this close measure the same thing.
pub const CLOSE: f64 = 1.25;
/// The most for one scale.
pub const SAME_SCALE: f64 = 3.0;
/// The most for times or errors, which differ more than costs do.
const PROPORTIONAL: f64 = 100.0;

pub struct Kinship<'a> {
    table: &'a PrintedTable,
    rows: Vec<usize>,
}

impl<'a> Kinship<'a> {
    pub fn new(table: &'a PrintedTable) -> Self {
        Self { table, rows: table.rows().step_by(1 + table.row_count() / SAMPLE).collect() }
    }

    pub fn pairs(&self, a: usize, b: usize) -> Vec<(f64, f64)> {
        let (a, b) = (&self.table[a], &self.table[b]);
        self.rows.iter().filter_map(|&row| a.number(row).zip(b.number(row))).collect()
    }

    /// Whether in these pairs of columns the first is never larger, or never smaller.
    pub fn are_ordered(&self, columns: impl Iterator<Item = (usize, usize)>) -> bool {
        let pairs: Vec<(f64, f64)> = columns.flat_map(|(a, b)| self.pairs(a, b)).collect();
        pairs.iter().all(|(a, b)| a <= b) || pairs.iter().all(|(a, b)| a >= b)
    }

    /// How many times larger one column typically is than the other; at least 1.
    pub fn ratio(&self, a: usize, b: usize) -> f64 {
        let pairs = self.pairs(a, b);
        let ratios =
            pairs.iter().map(|(a, b)| (a / b).abs().max((b / a).abs())).filter(|ratio| ratio.is_finite());
        let ratios: Vec<f64> = ratios.collect();
        // Gaps are often 0, which has no scale.
        let have_zeros = pairs.iter().any(|pair| pair.0 == 0.0) && pairs.iter().any(|pair| pair.1 == 0.0);
        match ratios.is_empty() {
            true if pairs.is_empty() || have_zeros => SAME_SCALE,
            true => f64::INFINITY,
            false => median(&ratios).min(if have_zeros { SAME_SCALE } else { f64::INFINITY }),
        }
    }

    /// Kendall's tau, over the pairs of rows in which both columns change. `None` if there are too few rows.
    pub fn concordance(&self, a: usize, b: usize) -> Option<f64> {
        let pairs = self.pairs(a, b);
        let moves = (0..pairs.len()).flat_map(|at| (0..at).map(move |earlier| (at, earlier)));
        let moves =
            moves.map(|(at, earlier)| (pairs[at].0 - pairs[earlier].0) * (pairs[at].1 - pairs[earlier].1));
        let (sum, count) = moves
            .filter(|&own| own != 0.0)
            .fold((0.0, 0.0), |(sum, count), own| (sum + own.signum(), count + 1.0));
        (pairs.len() >= ENOUGH_ROWS && count > 0.0).then(|| sum / count)
    }

    pub fn is_whole(&self, at: usize) -> bool {
        let numbers = || self.rows.iter().filter_map(|&row| self.table[at].number(row));
        numbers().count() > 0 && numbers().all(|number| number.fract() == 0.0)
    }

    /// Whether it has at most half as many values as rows, as sizes do.
    pub fn repeats(&self, at: usize) -> bool {
        2 * self.rows.iter().map(|&row| self.table[at].text(row)).collect::<HashSet<_>>().len()
            <= self.rows.len()
    }

    /// Whether most names of instances have its number in them, as `eil51` has its size.
    pub fn is_in_names(&self, at: usize, names: usize) -> bool {
        let is_in = |&&row: &&usize| {
            let mut numbers = self.table[names].text(row).split(|c: char| !c.is_numeric());
            numbers.any(|own| !own.is_empty() && own == self.table[at].text(row))
        };
        2 * self.rows.iter().filter(is_in).count() > self.rows.len()
    }

    pub fn has_close_pair(&self, columns: &[usize]) -> bool {
        columns.array_windows().any(|&[a, b]| self.ratio(a, b) <= 1.1)
    }

    /// The columns in sets whose members are linked by kinship, the largest set first.
    pub fn families(&self, columns: &[usize]) -> Vec<Vec<usize>> {
        // The test is stricter if some columns are very alike.
        let is_tight = self.has_close_pair(columns);
        let move_together = columns.array_windows().any(|&[a, b]| self.concordance(a, b) > Some(0.75));
        let are_akin = |a: usize, b: usize| match self.ratio(a, b) {
            ..=CLOSE => true,
            ..=SAME_SCALE => {
                !move_together
                    || self.rows.len() < 2 * ENOUGH_ROWS
                    || self.concordance(a, b).is_none_or(|tau| tau > 0.15)
            }
            ratio => {
                !is_tight
                    && ratio <= PROPORTIONAL
                    && self.concordance(a, b).map_or(ratio <= 10.0, |tau| tau > 0.5)
            }
        };
        let (mut families, mut rest) = (Vec::new(), columns.to_vec());
        while let Some(last) = rest.pop() {
            let (mut family, mut next) = (vec![last], 0);
            while let Some(&member) = family.get(next) {
                family.extend(rest.extract_if(.., |other| are_akin(member, *other)));
                next += 1;
            }
            family.sort_unstable();
            families.push(family);
        }
        families.sort_by_key(|family| std::cmp::Reverse(family.len()));
        families
    }
}
