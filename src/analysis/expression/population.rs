//! What the rows of a statistic are, which decides its interval.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::Group;
use crate::{Value, analysis::resample::Redraw, table::trace::RunId};

#[derive(Debug, Clone, PartialEq)]
pub enum Population {
    /// Runs of one deterministic cell.
    Constant,
    /// One row for each of some replicates of one cell.
    Replicates,
    /// Runs on several instances, some with more than one. It holds the positions of each instance's runs.
    Instances(Vec<Vec<usize>>),
    /// Runs of several cells on one instance, or several rows of a run. They are not one independent sample.
    Mixed,
    /// Anything else, such as instances or the rows of a published table.
    Rows,
}

pub struct Rows {
    /// The run of each value, or else that of its row.
    pub runs: Vec<Option<RunId>>,
    pub population: Population,
}

impl Rows {
    /// `kept` holds positions in the group, and so in `values`.
    pub fn of(group: Group, kept: &[usize], values: Option<&Vec<Value>>) -> Self {
        let run = |&at: &usize| values.and_then(|own| own[at].run()).or(group.table.rows[group.rows[at]].run);
        let runs: Vec<Option<RunId>> = kept.iter().map(run).collect();
        let all = runs.iter().copied().collect::<Option<Vec<RunId>>>().filter(|runs| !runs.is_empty());
        Self { population: all.map_or(Population::Rows, |runs| Population::of(&runs)), runs }
    }

    /// A resample of `kept`, by row or by instance. `None` for replicates, which a bootstrap draws by cell.
    pub fn redrawn(&self, group: Group, kept: &[usize], redraw: Redraw) -> Option<Vec<usize>> {
        let mut units = match &self.population {
            Population::Rows => (0..kept.len()).map(|at| vec![at]).collect(),
            Population::Instances(instances) => instances.clone(),
            _ => return None,
        };
        // They are put in the order of their source, so that no `sort` changes the draw.
        let place = |unit: &Vec<usize>| group.table.rows[group.rows[kept[unit[0]]]].id.place;
        units.sort_by_key(place);
        let ends = [units.first()?, units.last()?].map(|unit| place(unit).0);
        Some(redraw.of(units.len(), ends).flat_map(|unit| &units[unit]).map(|&at| kept[at]).collect())
    }
}

impl Population {
    fn of(runs: &[RunId]) -> Self {
        if runs.iter().all(|run| run.cell == runs[0].cell) {
            let is_rising = runs.windows(2).all(|pair| pair[0].position < pair[1].position);
            let are_distinct = || is_rising || runs.iter().collect::<HashSet<_>>().len() == runs.len();
            return match runs[0].is_random {
                false => Self::Constant,
                true if are_distinct() => Self::Replicates,
                true => Self::Mixed,
            };
        }
        let mut instances = IndexMap::<_, Vec<usize>>::new();
        runs.iter().enumerate().for_each(|(at, run)| instances.entry(run.instance).or_default().push(at));
        let mut cells = HashSet::new();
        match instances.len() {
            count if count > 1 && count < runs.len() => Self::Instances(instances.into_values().collect()),
            _ if runs.iter().all(|run| cells.insert(run.cell)) => Self::Rows,
            _ => Self::Mixed,
        }
    }
}
