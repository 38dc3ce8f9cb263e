//! Signal-to-noise ratios and main effects.

use indexmap::IndexSet;

use crate::{
    Result, Table, Value,
    analysis::{findings::Plot, stats},
    spec::design::Goal,
    table::{Row, RowId, grounds::Grounds},
};

/// One row of an array with its results, which are `None` if a run failed.
pub struct Trial {
    levels: Vec<usize>,
    mean: Option<f64>,
    sb: Option<f64>,
    sn: Option<f64>,
}

/// The mean squared deviation, SB.
fn deviation(responses: &[f64], goal: Goal) -> f64 {
    let mean_of = |term: fn(f64) -> f64| stats::mean(&Vec::from_iter(responses.iter().map(|&y| term(y))));
    match goal {
        Goal::Smaller => mean_of(|y| y * y),
        Goal::Larger => mean_of(|y| 1.0 / (y * y)),
        Goal::Nominal => {
            let variation = stats::sd(responses) / stats::mean(responses);
            variation * variation
        }
    }
}

pub fn signal_to_noise(responses: &[f64], goal: Goal) -> f64 {
    -10.0 * libm::log10(deviation(responses, goal))
}

impl Trial {
    pub fn new(levels: Vec<usize>, responses: Option<&[f64]>, goal: Goal) -> Self {
        let [sb, sn] = [deviation, signal_to_noise].map(|of| responses.map(|own| of(own, goal)));
        Self { levels, mean: responses.map(stats::mean), sb, sn }
    }

    /// The mean, SB and S/N.
    pub fn cells(&self) -> [Value; 3] {
        [self.mean, self.sb, self.sn].map(cell)
    }
}

fn cell(number: Option<f64>) -> Value {
    number.map_or(Value::Failed, Value::from)
}

pub struct Effects {
    /// Each factor's name and levels.
    pub factors: Vec<(String, Vec<Value>)>,
    pub trials: Vec<Trial>,
}

impl Effects {
    pub const COLUMNS: [&str; 8] = ["factor", "level", "value", "mean_sn", "mean", "delta", "rank", "chosen"];

    /// The plot of [`Effects::rows`], with a panel for each factor.
    pub fn plot() -> Plot {
        let (x, y, panels) = ("value".into(), vec!["mean_sn".into()], Some("factor".into()));
        Plot { x, y, panels, x_categories: true, shared_y: true, ..Plot::default() }
    }

    fn at_level(&self, factor: usize, level: usize, of: fn(&Trial) -> Option<f64>) -> Option<f64> {
        let values: Option<Vec<f64>> =
            self.trials.iter().filter(|trial| trial.levels[factor] == level).map(of).collect();
        values.map(|values| stats::mean(&values))
    }

    fn mean_sn(&self, factor: usize, level: usize) -> Option<f64> {
        self.at_level(factor, level, |trial| trial.sn)
    }

    /// The mean S/N at each level of a factor, if all are finite.
    fn of_factor(&self, factor: usize) -> Option<Vec<f64>> {
        let levels = 0..self.factors[factor].1.len();
        levels.map(|level| self.mean_sn(factor, level).filter(|sn| sn.is_finite())).collect()
    }

    fn delta(&self, factor: usize) -> Option<f64> {
        self.of_factor(factor).map(|effects| stats::quantile(&effects, 1.0) - stats::quantile(&effects, 0.0))
    }

    /// Each factor's level of highest mean S/N.
    pub fn chosen(&self) -> Option<Vec<usize>> {
        (0..self.factors.len()).map(|factor| first_highest(&self.of_factor(factor)?)).collect()
    }

    /// The levels of the row of highest S/N.
    pub fn best_trial(&self) -> Option<Vec<usize>> {
        let ratios: Vec<f64> = self.trials.iter().map(|trial| trial.sn).collect::<Option<_>>()?;
        Some(self.trials[first_highest(&ratios)?].levels.clone())
    }

    /// The S/N that these levels would have if the effects simply added up.
    pub fn predict(&self, levels: &[usize]) -> f64 {
        let overall = stats::mean(&self.trials.iter().filter_map(|trial| trial.sn).collect::<Vec<_>>());
        let gain = |factor: usize| self.mean_sn(factor, levels[factor]).unwrap_or(f64::NAN) - overall;
        overall + (0..levels.len()).map(gain).sum::<f64>()
    }

    /// A row under [`Effects::COLUMNS`] for each level of each factor. Its results rest on `grounds`.
    pub fn rows(&self, grounds: &Grounds) -> Vec<Vec<Value>> {
        let deltas: Vec<Option<f64>> = (0..self.factors.len()).map(|factor| self.delta(factor)).collect();
        let chosen = self.chosen();
        let unknown =
            if self.trials.iter().any(|trial| trial.sb.is_none()) { Value::Failed } else { Value::Missing };
        let mut rows = Vec::new();
        for (factor, (name, values)) in self.factors.iter().enumerate() {
            let rank = deltas[factor]
                .map(|delta| 1 + deltas.iter().flatten().filter(|&&other| other > delta).count());
            for (level, value) in values.iter().enumerate() {
                let results = [
                    cell(self.mean_sn(factor, level)),
                    cell(self.at_level(factor, level, |trial| trial.mean)),
                    deltas[factor].map_or(unknown.clone(), Value::from),
                    rank.map_or(unknown.clone(), Value::from),
                    chosen.as_ref().map_or(unknown.clone(), |chosen| (chosen[factor] == level).into()),
                ];
                let named = [name.as_str().into(), (level + 1).into(), value.clone()];
                let results = results.map(|result| result.resting_on(grounds));
                rows.push(named.into_iter().chain(results).collect());
            }
        }
        rows
    }
}

fn first_highest(values: &[f64]) -> Option<usize> {
    (0..values.len()).rev().max_by(|&a, &b| values[a].total_cmp(&values[b]))
}

/// Main effects of a table with one row for each observation. Levels count in order of appearance.
pub fn effects_of_observations(
    table: &Table,
    by: &[String],
    factors: &[String],
    response: &str,
    goal: Goal,
) -> Result<Table> {
    let (factor_columns, response) = (table.positions(factors)?, table.column(response)?);
    let mut effects = Table::new(by.iter().map(String::as_str).chain(Effects::COLUMNS));
    for (block, rows) in table.groups(&table.positions(by)?) {
        let members = rows.iter().map(|&row| table.rows[row].clone());
        let observations = Table { rows: members.collect(), ..Table::new(&table.columns) };
        let read = observations
            .rows()
            .flat_map(|cells| factor_columns.iter().chain([&response]).map(|&at| &cells[at]));
        let grounds = Grounds::of_all(read.map(Value::grounds)).and(&Grounds::on(observations.basis()));
        let mut levels = vec![IndexSet::new(); factors.len()];
        let mut trials = Vec::new();
        for (values, rows) in observations.groups(&factor_columns) {
            let responses: Option<Vec<f64>> =
                rows.iter().map(|&row| observations.rows[row].cells[response].as_number()).collect();
            let positions = levels.iter_mut().zip(values).map(|(levels, value)| levels.insert_full(value).0);
            trials.push(Trial::new(positions.collect(), responses.as_deref(), goal));
        }
        let named = factors.iter().cloned().zip(levels.into_iter().map(Vec::from_iter)).collect();
        for cells in (Effects { factors: named, trials }).rows(&grounds) {
            let id = RowId::at((effects.rows.len() as u32, effects.rows.len() as u32));
            effects.rows.push(Row {
                id,
                run: None,
                ..table.merged(&rows).with([block.clone(), cells].concat())
            });
        }
    }
    Ok(effects)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_three_ratios_have_their_textbook_values() {
        let sn = |goal| signal_to_noise(&[2.0, 4.0], goal);
        // SB is (4 + 16) / 2, (1/4 + 1/16) / 2, and the variance 2 over the squared mean 9.
        for (goal, sb) in [(Goal::Smaller, 10.0f64), (Goal::Larger, 5.0 / 32.0), (Goal::Nominal, 2.0 / 9.0)] {
            assert!((sn(goal) + 10.0 * sb.log10()).abs() < 1e-12, "{goal:?}");
        }
    }

    #[test]
    fn additive_effects_find_levels_that_no_row_has() {
        // In the L4 array, each factor at its second level divides the response by 10, 100 or 1000.
        let rows = [([0, 0, 0], 1e6), ([0, 1, 1], 1e1), ([1, 0, 1], 1e2), ([1, 1, 0], 1e3)];
        let trials = rows.map(|(levels, y)| Trial::new(levels.into(), Some(&[y]), Goal::Smaller));
        let factors = ["a", "b", "c"].map(|name| (name.into(), vec![1.into(), 2.into()]));
        let effects = Effects { factors: factors.into(), trials: trials.into() };
        assert_eq!(effects.chosen().unwrap(), [1, 1, 1]);
        assert_eq!(effects.best_trial().unwrap(), [0, 1, 1]);
        assert!(effects.predict(&[1, 1, 1]).abs() < 1e-9);
        let ranks: Vec<String> = effects.rows(Grounds::NONE).iter().map(|row| row[6].to_string()).collect();
        assert_eq!(ranks, ["3", "3", "2", "2", "1", "1"]);
    }
}
