//! The runs' anytime curves, sampled at checkpoints that all runs share.

use super::{
    grounds::{self, CellGrounds},
    on_request::Gaps,
};
use crate::{
    Error, Result, Run, Table, Value,
    analysis::{
        clock::{is_overrun, limit_of},
        dataset::{Dataset, Replicate},
    },
    model::record::Record,
    table::{grounds::Grounds, trace::Quantity},
};

const MAX_ROWS: usize = 20_000_000;

impl Dataset {
    /// Every run's best objective at each checkpoint, from the first solution to the end of the longest run.
    ///
    /// The checkpoints are in time if `kind` is `seconds`, and otherwise in work. Any kind but the empty one has
    /// gaps, and `both` also has the time at which each objective was found.
    pub fn curves(&self, kind: &str, grounds: &[CellGrounds]) -> Result<Table> {
        let is_in_time = kind == "seconds";
        let checkpoints = if is_in_time { self.moments() } else { self.amounts_of_work() };
        if checkpoints.len() * self.runs().count() > MAX_ROWS {
            return Err(Error::input(format!("`curves` would have more than {MAX_ROWS} rows")));
        }
        let columns = [if is_in_time { "seconds" } else { "work" }, "best", "gap", "seconds"];
        let width = 2 + usize::from(!kind.is_empty()) + usize::from(kind == "both");
        let mut table = Table::new(
            self.identity_columns().into_iter().chain(columns[..width].iter().map(|&name| name.into())),
        );
        let gaps = Gaps::of(self);
        let rest_on = |own: &CellGrounds| if is_in_time { own.times.clone() } else { own.rest.clone() };
        for (cell, run @ Replicate { record, .. }, position, own) in grounds::runs(self, grounds) {
            let (identity, rest) = (Vec::from_iter(cell.run_identity(run)), rest_on(own));
            for (number, &at) in (1..).zip(&checkpoints) {
                let best = match is_in_time {
                    true if record.solutions().next().is_none() => None,
                    // An answer that was handed in at the limit belongs to the end of the curve.
                    true if number == checkpoints.len() => record.objective,
                    true => {
                        record.solutions().take_while(|&(found, _)| found <= at).last().map(|(_, best)| best)
                    }
                    false => record.best_at(at),
                };
                let value = |number: Option<f64>| if record.is_ok() { number.into() } else { Value::Failed };
                let seconds = || value(best.and_then(|best| record.time_of(best)));
                let cells = (0..width).map(|column| match column {
                    0 => at.into(),
                    1 => value(best).observed(&rest, position, Quantity::Objective),
                    2 => value(gaps.on(cell.instance, best)).observed(&rest, position, Quantity::Gap),
                    _ => seconds().observed(&own.times, position, Quantity::Other),
                });
                table.push_run(cell.basis, Some(own.run(position)), identity.iter().cloned().chain(cells));
            }
        }
        table.history.shape = Grounds::of_all(&Vec::from_iter(grounds.iter().map(rest_on)));
        Ok(table)
    }

    fn amounts_of_work(&self) -> Vec<f64> {
        let first =
            self.records().filter_map(|record| Some(record.curve.first()?.0)).fold(f64::INFINITY, f64::min);
        let longest = self.records().map(|record| record.work).fold(0.0, f64::max);
        let mut checkpoints: Vec<f64> = Run::checkpoints().take_while(|&at| at < longest).collect();
        checkpoints.extend(Run::checkpoints().find(|&at| at >= longest));
        checkpoints.retain(|&at| at >= first || first.is_infinite());
        checkpoints
    }

    /// They end at the time limit, or else with the longest run.
    fn moments(&self) -> Vec<f64> {
        let firsts = self.records().filter_map(|record| Some(record.solutions().next()?.0));
        let first = firsts.fold(f64::INFINITY, f64::min);
        let longest = self.records().filter_map(Record::seconds).fold(0.0, f64::max);
        let limited = self.cells.iter().filter(|cell| cell.records().any(|record| record.cut_off));
        let limit = limited.filter_map(|cell| limit_of(self, cell)).reduce(f64::max);
        let end = limit.filter(|&limit| !is_overrun(longest, limit)).unwrap_or(longest);
        let moments = Run::checkpoints().map(|at| at / 1e6).take_while(|&at| at < end);
        moments.filter(|&at| at >= first.max(end / 1e5)).chain([end]).collect()
    }
}
