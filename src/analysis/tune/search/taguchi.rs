//! The search by a Taguchi design.

use indexmap::IndexSet;

use super::{Found, GAP_NOTE, Searcher, mean_gap, shown};
use crate::{
    Error, Result, Table,
    analysis::{
        compare::benchmark::is_failure,
        findings::{Content, Figure},
        stats::mean,
        taguchi::{Effects, Trial},
    },
    spec::{design::Goal, orthogonal, values::Given},
    table::grounds::Grounds,
};

impl Searcher<'_> {
    pub fn taguchi(mut self, budget: usize) -> Result<Found> {
        let space = &self.setup.space;
        let design = orthogonal::design(&self.counts(), None, None).map_err(|error| {
            Error::input(format!("{error}; a race takes any space")).at(&space[0].values[0].place)
        })?;
        // An array repeats its rows if it has few factors, and the same seed would give the same run.
        let rows: IndexSet<&Vec<usize>> = design.rows.iter().collect();
        let (array, least) = (design.array, rows.len() + 2);
        if budget < least {
            return Err(Error::input(format!("the {array} array needs a budget of at least {least} runs")));
        }
        let blocks = budget / least;
        let candidates: Vec<Given> = rows.iter().map(|levels| self.point(levels)).collect();
        let scores = self.scores(&Vec::from_iter(&candidates), 0..blocks)?;

        // S/N needs a number for a failed run, and it must be worse than any result.
        let ceiling =
            2.0 * scores.iter().flatten().copied().filter(|&score| !is_failure(score)).fold(100.0, f64::max);
        let trial = |levels: &Vec<usize>| {
            let own = of_candidate(&scores, rows.get_index_of(levels).unwrap_or(0));
            let ratios = Vec::from_iter(own.iter().map(|score| score.min(ceiling) / 100.0));
            Trial::new(levels.clone(), Some(&ratios), Goal::Smaller)
        };
        let mut grid = self.table(&["runs", "gap", "sn"]);
        for (row, levels) in rows.iter().enumerate() {
            let [.., sn] = trial(levels).cells();
            let results = [blocks.into(), mean_gap(&of_candidate(&scores, row)), sn];
            grid.push_on(self.log.basis(), self.values(&candidates[row]).chain(results));
        }
        // As text, so that each value prints as it was written although they share a column.
        let factors = space.iter().map(|(key, choices)| {
            (key.clone(), choices.values.iter().map(|value| value.value.to_string().into()).collect())
        });
        let effects = Effects { factors: factors.collect(), trials: design.rows.iter().map(trial).collect() };
        let mut effect_table = Table::new(Effects::COLUMNS);
        for cells in effects.rows(Grounds::NONE) {
            effect_table.push_on(self.log.basis(), cells);
        }

        // Main effects ignore interactions, so their choice must still beat the best row that ran.
        let finalists: IndexSet<Vec<usize>> =
            effects.chosen().into_iter().chain(effects.best_trial()).collect();
        let finalists: Vec<Given> = finalists.iter().map(|levels| self.point(levels)).collect();
        let (winner, run_off) = match &finalists[..] {
            [chosen, best_row] => {
                let scores = self.scores(&[chosen, best_row], blocks..2 * blocks)?;
                if mean(&of_candidate(&scores, 0)) <= mean(&of_candidate(&scores, 1)) {
                    (chosen, "beat the array's best row in a run-off")
                } else {
                    (best_row, "lost a run-off to the array's best row, which is taken instead")
                }
            }
            _ => (finalists.first().unwrap_or(&self.setup.start), "are the array's best row"),
        };
        let caption = format!("{GAP_NOTE} S/N is smaller-is-better, of 1 + gap / 100.");
        let grid = shown("tune_grid", &format!("The {array} array"), &caption, grid, true);
        let caption = format!("The chosen levels {run_off}.");
        let effects = shown("tune_effects", "Main effects", &caption, effect_table, true);
        let content = Content::Plot(Effects::plot().into(), effects.table.clone());
        let mut figure = Figure { heading: effects.heading.clone(), content };
        let factor = effects.table.column("factor")?;
        figure.heading.spell_out(&Vec::from_iter(effects.table.rows().map(|row| row[factor].to_string())));
        Ok(self.found(winner.clone(), vec![grid, effects], vec![figure]))
    }
}

/// One candidate's score in each block.
fn of_candidate(scores: &[Vec<f64>], candidate: usize) -> Vec<f64> {
    scores.iter().map(|block| block[candidate]).collect()
}
