//! Finds the rows that sum up other rows, by their numbers and by how their names stand out.
//!
//! Numbers alone prove little, since 30 is the sum of 10 and 20. So a row is an instance if its name continues a
//! series, as `p3` does, and a row with an ordinary name is one unless it fits better than chance allows.

use std::{borrow::Cow, collections::HashSet};

use indexmap::{IndexMap, IndexSet};
use statrs::statistics::Statistics;

use super::{
    blocks::Blocks,
    layout::Layout,
    listed, median,
    reading::{Doubt, quoted, spelled},
    words,
};
use crate::{
    formats::printed::{PrintedTable, shape},
    spec::import::Role,
};

/// Rows of ranks, wins and the like are among the last so many.
const TAIL: usize = 12;
/// In a longer table, only the first row and the tail are tested.
const MAX_TESTED: usize = 1000;

/// An instance, or what may be one.
struct Line<'a> {
    name: &'a str,
    rows: Vec<usize>,
    /// By algorithm.
    figures: Vec<Option<Figure>>,
}

#[derive(Clone, Copy)]
struct Figure {
    value: f64,
    rounding: f64,
    has_spread: bool,
}

#[derive(PartialEq)]
enum Finding {
    Instance,
    Summary,
    Unclear,
}

/// The table without its summaries, if it has any. It asks about a row that may be one.
pub fn without(
    layout: &Layout,
    blocks: &Blocks,
    is_instance: &dyn Fn(&str) -> bool,
    notes: &mut Vec<String>,
) -> Result<Option<PrintedTable>, Doubt> {
    let (table, lines) = (layout.table, lines(layout, blocks));
    let (mut instances, mut summaries, mut shapes) =
        (Vec::<&Line>::new(), Vec::<&Line>::new(), HashSet::new());
    let mut group = 0;
    let all_shapes: Vec<String> = lines.iter().map(|line| shape(line.name)).collect();
    for (at, line) in lines.iter().enumerate() {
        let is_in_tail =
            at + TAIL >= lines.len() && lines[at + 1..].iter().all(|later| !is_serial(later.name));
        let has_twin =
            shapes.contains(&all_shapes[at]) || (at == 0 && all_shapes[1..].contains(&all_shapes[0]));
        let is_tested =
            !has_twin && !is_instance(line.name) && (at == 0 || is_in_tail || lines.len() <= MAX_TESTED);
        let finding = match at {
            _ if layout.is_wide && line.name.is_empty() && line.figures.iter().all(Option::is_none) => {
                Finding::Summary
            }
            _ if !is_tested => Finding::Instance,
            0 => line.among(&Vec::from_iter(&lines[1..]), 0, false, false),
            _ => line.among(&instances, group, is_in_tail, at + 1 == lines.len()),
        };
        if finding == Finding::Summary {
            summaries.push(line);
            group = instances.len();
            continue;
        }
        if let Some(column) = layout.one(Role::Instance).filter(|_| finding == Finding::Unclear) {
            let (name, text) = (&table[column].name, table[column].text(line.rows[0]));
            let keep = format!("--where \"true or {} == {}\"", spelled(name), quoted(text));
            let why =
                format!("The row `{}` may sum up the others. If it is an instance, say {keep}.", line.name);
            return Err(Doubt::new(why).rows(name, "!=", text));
        }
        instances.push(line);
        shapes.insert(&all_shapes[at]);
    }
    if summaries.is_empty() {
        return Ok(None);
    }
    let names: IndexSet<String> = summaries
        .iter()
        .map(|line| if line.name.is_empty() { table.place(line.rows[0]) } else { format!("`{}`", line.name) })
        .collect();
    notes.push(format!("Rows that sum up the others are left out: {}.", listed(names)));
    let dropped: HashSet<usize> = summaries.iter().flat_map(|line| line.rows.iter().copied()).collect();
    Ok(Some(table.select(&Vec::from_iter(table.rows().filter(|row| !dropped.contains(row))))))
}

/// Whether the last of these columns is the mean or the sum of the others in every row, as pandas's margins are.
pub fn is_summary_column(table: &PrintedTable, columns: &[usize]) -> bool {
    let figures = |at: usize| {
        (0..table.row_count().min(MAX_TESTED)).map(move |row| Figure::of(table, at, &[row])).collect()
    };
    let lines: Vec<Line> =
        columns.iter().map(|&at| Line { name: "", rows: Vec::new(), figures: figures(at) }).collect();
    let (last, others) = lines.split_last().expect("there are columns");
    last.chance(&Vec::from_iter(others), &[|own| own.mean(), sum], 1.0).is_some_and(|chance| chance < 1e-3)
}

fn lines<'a>(layout: &Layout, blocks: &'a Blocks) -> Vec<Line<'a>> {
    let algorithms: IndexSet<&Cow<str>> = blocks.keys().map(|key| &key.1).collect();
    let is_by_row = layout.is_wide && layout.one(Role::Replicate).or(layout.one(Role::Seed)).is_none();
    let mut lines = IndexMap::new();
    for ((name, algorithm, keys), rows) in blocks {
        for rows in rows.chunks(if is_by_row { 1 } else { rows.len() }) {
            let figures = vec![None; algorithms.len() * layout.series.len()];
            let empty = Line { name, rows: Vec::new(), figures };
            let line = lines.entry((name, keys, is_by_row.then_some(rows[0]))).or_insert(empty);
            line.rows.extend(rows);
            for (at, series) in (algorithms.get_index_of(algorithm).unwrap_or(0)..).zip(&layout.series) {
                line.figures[at] = Figure::of(layout.table, series.objective, rows);
            }
        }
    }
    let mut lines: Vec<Line> = lines.into_values().collect();
    lines.sort_by_key(|line| line.rows[0]);
    lines
}

impl Figure {
    fn of(table: &PrintedTable, column: usize, rows: &[usize]) -> Option<Self> {
        let column = &table[column];
        let (rounding, has_spread) = rows.iter().find_map(|&row| column.form(row))?;
        Some(Self { value: rows.iter().filter_map(|&row| column.number(row)).mean(), rounding, has_spread })
    }
}

fn is_serial(name: &str) -> bool {
    name.contains(char::is_numeric) || (name.len() == 1 && name != "#")
}

fn sum(values: &[f64]) -> f64 {
    values.iter().sum()
}

fn geometric_mean(values: &[f64]) -> f64 {
    if values.iter().all(|&value| value > 0.0) { values.geometric_mean() } else { f64::NAN }
}

type Statistic = fn(&[f64]) -> f64;
const CENTRES: [Statistic; 3] = [|own| own.mean(), geometric_mean, median];
const SPREADS: [Statistic; 2] = [|own| own.std_dev(), |own| own.population_std_dev()];
const EXTREMES: [Statistic; 2] = [|own| Statistics::min(own), |own| Statistics::max(own)];

impl Line<'_> {
    /// `above[group..]` are the instances since the last summary.
    fn among(&self, above: &[&Line], group: usize, is_in_tail: bool, is_last: bool) -> Finding {
        let follows_summary = group == above.len();
        let is_new = |letter: char| !above.iter().any(|line| line.name.contains(letter));
        let has_own_sign = self.name.chars().any(|own| !own.is_alphanumeric() && own != '_' && is_new(own));
        let stands_out = self.name.is_empty()
            || (!is_serial(self.name)
                && 3 * above.iter().filter(|line| is_serial(line.name)).count() >= 2 * above.len());
        let is_plain = self.name.is_empty() || (stands_out && (has_own_sign || follows_summary));
        let extremes = &EXTREMES[..if (stands_out && is_in_tail) || follows_summary { 2 } else { 0 }];
        // An average may cover rows that the table does not show, or be wrong. Then only its name tells.
        let is_apart = stands_out || follows_summary || is_last;
        let is_statistic =
            |word: &String| words::is_statistic(word) || (is_apart && words::mentions_measure(word));
        let named = words::words(self.name);
        let is_named = !is_serial(self.name) && named.iter().any(is_statistic);
        // A row of deviations follows another summary, or is named like one.
        let spreads = &SPREADS[..if follows_summary || is_named { 2 } else { 0 }];
        let fits = |rows: &[&Line]| {
            let sums = &[sum as Statistic][..usize::from(stands_out || rows.len() > 2)];
            let statistics = [&CENTRES[..if stands_out { 3 } else { 2 }], sums, spreads, extremes].concat();
            // Among the many rows of a table, one fits by chance more easily than the last does.
            let limit = match (stands_out, is_in_tail) {
                _ if is_plain => f64::INFINITY,
                (true, _) => 0.1,
                (false, true) => 0.01,
                (false, false) => 1e-5,
            };
            self.chance(rows, &statistics, 0.5).is_some_and(|chance| chance < limit)
        };
        if fits(above) || (group > 0 && fits(&above[group..])) {
            return Finding::Summary;
        } else if !is_in_tail || above.is_empty() {
            return Finding::Instance;
        }
        let columns = self.columns(above);
        let in_most = |test: &dyn Fn(Figure, &[Figure]) -> bool| {
            2 * columns.iter().filter(|(own, others)| test(*own, others)).count() > columns.len()
        };
        let is_below = |factor: f64| {
            in_most(&|own, others| others.iter().all(|other| factor * own.value.abs() < other.value.abs()))
        };
        let lacks_spread = in_most(&|own, others| {
            !own.has_spread && others.len() > 2 && others.iter().all(|other| other.has_spread)
        });
        let is_count = in_most(&|own, others| {
            let is_outside = others.iter().all(|other| other.value > own.value)
                || others.iter().all(|other| other.value < own.value);
            let is_small = (0.0..=others.len() as f64).contains(&own.value);
            is_outside
                && is_small
                && own.value.fract() == 0.0
                && others.len() > 4
                && 2 * others.iter().filter(|other| other.value.fract() != 0.0).count() > others.len()
        });
        let is_unnumbered = self.figures.iter().all(Option::is_none);
        let is_score =
            || self.figures.len() > 1 && above.len() > 2 && (self.has_ranks(above) || self.has_wins(above));
        if is_plain
            || (is_named && (follows_summary || named.iter().all(is_statistic)))
            || lacks_spread
            || (!is_serial(self.name) && (is_count || is_score()))
            || (stands_out && is_unnumbered && has_own_sign)
        {
            return Finding::Summary;
        }
        let is_near_mean = in_most(&|own, others| {
            (own.value / others.iter().map(|other| other.value).mean() - 1.0).abs() < 0.02
        });
        // A column with an empty cell may have been summed up before the cell was lost.
        let fits_in_part = || self.chance(above, &CENTRES, 0.0).is_some_and(|chance| chance < 0.01);
        let is_suspect = (stands_out && (is_near_mean || is_below(1.0) || fits_in_part()))
            || follows_summary
            || is_named
            || (above.len() > 4 && is_below(20.0));
        if is_suspect && !is_serial(self.name) { Finding::Unclear } else { Finding::Instance }
    }

    /// For each algorithm that has a number here and above, these numbers.
    fn columns(&self, above: &[&Line]) -> Vec<(Figure, Vec<Figure>)> {
        let column = |(at, own): (usize, &Option<Figure>)| {
            Some(((*own)?, Vec::from_iter(above.iter().filter_map(|line| line.figures[at]))))
        };
        self.figures.iter().enumerate().filter_map(column).filter(|(_, others)| !others.is_empty()).collect()
    }

    /// If more than this share of its numbers are one statistic of those above, how easily that happens by chance.
    fn chance(&self, above: &[&Line], statistics: &[Statistic], share: f64) -> Option<f64> {
        let columns = self.columns(above);
        let fit = |statistic: &Statistic| {
            let chance = |(own, others): &(Figure, Vec<Figure>)| {
                let values: Vec<f64> = others.iter().map(|other| other.value).collect();
                // Rounding errors cancel in a mean, and add up slowly in a sum. A whole number is mostly exact.
                let fractions = others.iter().filter(|other| other.value.fract() != 0.0);
                let rounded = median(&Vec::from_iter(fractions.map(|other| other.rounding))).max(0.0);
                let scale =
                    (statistic(&vec![1.0; values.len()]).max(1.0) / (values.len() as f64).sqrt()).max(0.0);
                let tolerance = own.rounding + rounded * scale + 1e-9 * own.value.abs();
                let width = values.iter().std_dev();
                // A value that recurs, such as a time limit, is a median or a maximum by accident.
                let recurs = values.iter().filter(|&&value| value == own.value).count() > 1 && width > 0.0;
                (values.len() > 1 && !recurs && (statistic(&values) - own.value).abs() <= tolerance)
                    .then(|| (tolerance / width).min(1.0))
            };
            let chances: Vec<f64> = columns.iter().filter_map(chance).collect();
            let is_enough =
                chances.len() as f64 > share * columns.len() as f64 || chances.len() == columns.len().max(1);
            is_enough.then(|| chances.iter().product::<f64>())
        };
        // A copy of another row is no statistic: all algorithms may reach one limit or one optimum twice.
        let is_copy = |line: &&Line| {
            line.figures.iter().zip(&self.figures).all(|(a, b)| a.map(|a| a.value) == b.map(|b| b.value))
        };
        let least = statistics.iter().filter_map(fit).reduce(f64::min)?;
        Some(if above.iter().any(is_copy) { least.max(0.05) } else { least })
    }

    /// Whether its numbers can be mean ranks, and those of no other row can.
    fn has_ranks(&self, above: &[&Line]) -> bool {
        let count = self.figures.len() as f64;
        let is_in_range =
            |line: &Line| line.figures.iter().flatten().all(|own| (1.0..=count).contains(&own.value));
        let total: f64 = self.figures.iter().flatten().map(|own| own.value).sum();
        let rounding: f64 = self.figures.iter().flatten().map(|own| own.rounding.min(0.05)).sum();
        is_in_range(self)
            && (total - count * (count + 1.0) / 2.0).abs() <= rounding
            && !above.iter().any(|line| is_in_range(line))
    }

    /// Whether it counts the rows in which each algorithm is the smallest, or else the largest.
    fn has_wins(&self, above: &[&Line]) -> bool {
        let algorithms = || 0..self.figures.len();
        [1.0, -1.0].into_iter().any(|sign| {
            let value =
                |line: &Line, at: usize| line.figures[at].map_or(f64::INFINITY, |own| sign * own.value);
            let is_won = |line: &Line, at| algorithms().all(|other| value(line, at) <= value(line, other));
            let wins = |at| above.iter().filter(|line| is_won(line, at)).count();
            algorithms().all(|at| self.figures[at].is_some_and(|own| own.value == wins(at) as f64))
        })
    }
}
