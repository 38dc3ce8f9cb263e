//! Taguchi designs: S/N ratios of an orthogonal array's rows, main effects, and the confirmation run.

mod effects;
mod jackknife;

use std::ops::Range;

use indexmap::{IndexMap, IndexSet};

pub use self::effects::{Effects, Trial, effects_of_observations, signal_to_noise};
use super::{
    compare::{Duel, Side},
    dataset::{Dataset, StudyCell},
    findings::{Content, Figure, Heading, Plot},
    stats,
};
use crate::{
    Result, Sense, Table, Value,
    spec::{
        Spec,
        design::{Goal, Taguchi},
        parts::Origin,
        values::Given,
    },
    suggest,
    table::{Estimate, grounds::Grounds},
};

pub const TABLES: [&str; 3] = ["taguchi_grid", "taguchi_effects", "taguchi_confirmation"];
const CONFIRMATION_COLUMNS: [&str; 6] = ["runs", "mean", "sn", "predicted_sn", "p_value", "result"];

pub fn is_used(spec: &Spec) -> bool {
    designs(spec).next().is_some()
}

fn designs(spec: &Spec) -> impl Iterator<Item = &Taguchi> {
    spec.parts.iter().filter_map(|part| part.taguchi.as_ref())
}

/// One array on one instance, algorithm and sweep point.
struct Block<'a> {
    origin: Origin,
    design: &'a Taguchi,
    goal: Goal,
    /// One for each row of the array.
    grid: Vec<Sample<'a>>,
    /// The chosen levels, then the best row; empty until they have run.
    confirmation: Vec<Sample<'a>>,
}

struct Sample<'a> {
    cell: &'a StudyCell,
    grounds: Grounds,
    /// `None` if a run failed.
    responses: Option<Vec<f64>>,
}

fn blocks(data: &Dataset) -> Result<Vec<Block<'_>>> {
    let Some(row_column) = data.columns.iter().position(|column| column == "design_row") else {
        return Ok(Vec::new());
    };
    let (counters, grounds) = (data.counters(), data.grounds());
    let mut blocks = IndexMap::<Origin, Block>::new();
    let usual_goal = if data.sense == Some(Sense::Maximise) { Goal::Larger } else { Goal::Smaller };
    for (cell, own) in data.cells.iter().zip(grounds) {
        let row = &cell.identity[row_column];
        let Some(origin) = cell.origin.filter(|_| !row.is_missing()) else { continue };
        let Some(design) = &data.spec.parts[origin.part].taguchi else { continue };
        let name = design.response.value.as_str();
        let known = ["objective", "work"].into_iter().chain(counters.iter().map(|counter| &**counter));
        if cell.records().any(|record| record.is_ok()) && !known.clone().any(|known| known == name) {
            return Err(suggest::unknown("response", name, known).at(&design.response.place));
        }
        let responses = cell.records().map(|record| match name {
            "objective" => record.objective,
            "work" => record.objective.and(Some(record.work)),
            counter => record.counter(counter),
        });
        let goal = design.goal.unwrap_or(usual_goal);
        let empty = Block { origin, design, goal, grid: Vec::new(), confirmation: Vec::new() };
        let block = blocks.entry(origin).or_insert(empty);
        let samples = if row.as_text().is_some() { &mut block.confirmation } else { &mut block.grid };
        samples.push(Sample { cell, grounds: own.rest, responses: responses.collect() });
    }
    // An algorithm that ignores a swept key has its array once, not once for each value.
    Ok(blocks.into_values().filter(|block| block.grid.len() == block.design.rows.len()).collect())
}

/// Rows of a table, each with the sample whose identity it shows.
type Rows<'a> = Vec<(&'a Sample<'a>, Vec<Value>)>;
type MakeRows = for<'a> fn(&'a Block<'a>) -> Rows<'a>;

impl Block<'_> {
    fn effects(&self) -> Effects {
        let factors =
            self.design.factors.iter().map(|(name, levels)| {
                (name.clone(), levels.iter().map(|level| level.value.clone()).collect())
            });
        let rows = self.design.rows.iter().zip(&self.grid);
        let trials =
            rows.map(|(levels, own)| Trial::new(levels.clone(), own.responses.as_deref(), self.goal));
        Effects { factors: factors.collect(), trials: trials.collect() }
    }

    /// Half the width of the interval of each level's mean S/N, in the order of [`Effects::rows`].
    fn half_widths(&self) -> Vec<Option<f64>> {
        let mut widths = Vec::new();
        for (factor, levels) in self.design.factors.values().enumerate() {
            for level in 0..levels.len() {
                let rows = self.design.rows.iter().zip(&self.grid).filter(|(row, _)| row[factor] == level);
                let responses: Option<Vec<&[f64]>> = rows.map(|(_, own)| own.responses.as_deref()).collect();
                widths.push(responses.and_then(|responses| jackknife::half_width(&responses, self.goal)));
            }
        }
        widths
    }

    fn grounds(&self) -> Grounds {
        Grounds::of_all(self.grid.iter().map(|sample| &sample.grounds))
    }
}

/// A cell to add to the plan once the grid is done.
pub struct Confirmation {
    pub origin: Origin,
    pub row: Value,
    pub levels: Given,
    pub replicates: Range<usize>,
}

/// The chosen levels and the best row of every block whose grid succeeded, on seeds that the grid did not use.
pub fn confirmations(data: &Dataset) -> Result<Vec<Confirmation>> {
    let mut cells = Vec::new();
    for block in blocks(data)?.iter().filter(|block| block.design.confirm > 0) {
        let effects = block.effects();
        let Some((chosen, best_row)) = effects.chosen().zip(effects.best_trial()) else { continue };
        let first = block.grid[0].cell.runs.last().map_or(1, |run| run.number + 1);
        for (row, levels) in [("chosen", chosen), ("best_row", best_row)] {
            let (levels, replicates) = (block.design.point(&levels), first..first + block.design.confirm);
            cells.push(Confirmation { origin: block.origin, row: row.into(), levels, replicates });
        }
    }
    Ok(cells)
}

/// One of [`TABLES`].
pub fn table(data: &Dataset, name: &str) -> Result<Table> {
    let factors: IndexSet<&String> = designs(&data.spec).flat_map(|design| design.factors.keys()).collect();
    let varies =
        |&column: &usize| data.columns[column] == "design_row" || factors.contains(&data.columns[column]);
    let (varying, fixed): (Vec<usize>, Vec<usize>) = (0..data.columns.len()).partition(varies);
    let (shown, own, rows): (_, &[&str], MakeRows) = match name {
        "taguchi_grid" => ([fixed, varying].concat(), &["mean", "sb", "sn"], grid_rows),
        "taguchi_effects" => (fixed, &Effects::COLUMNS, effect_rows),
        _ => ([fixed, varying].concat(), &CONFIRMATION_COLUMNS, confirmation_rows),
    };
    let mut table =
        Table::new(shown.iter().map(|&column| data.columns[column].as_str()).chain(own.iter().copied()));
    for block in blocks(data)? {
        let basis = block.grid.iter().map(|sample| sample.cell.basis).max().unwrap_or_default();
        for (sample, cells) in rows(&block) {
            table.push_on(
                basis,
                shown.iter().map(|&column| sample.cell.identity[column].clone()).chain(cells),
            );
        }
    }
    Ok(table)
}

fn grid_rows<'a>(block: &'a Block<'a>) -> Rows<'a> {
    let rows = block.grid.iter().zip(block.effects().trials);
    rows.map(|(own, trial)| (own, trial.cells().map(|cell| cell.resting_on(&own.grounds)).into())).collect()
}

fn effect_rows<'a>(block: &'a Block<'a>) -> Rows<'a> {
    block.effects().rows(&block.grounds()).into_iter().map(|cells| (&block.grid[0], cells)).collect()
}

fn confirmation_rows<'a>(block: &'a Block<'a>) -> Rows<'a> {
    let effects = block.effects();
    let [chosen, best_row] = &block.confirmation[..] else { return Vec::new() };
    let grounds = Grounds::of_all([&block.grounds(), &chosen.grounds, &best_row.grounds]);
    let side = |sample: &Sample| {
        let values = sample.responses.as_ref()?.iter().copied().map(Some).collect();
        Some(Side { values, is_fixed: sample.cell.deterministic, is_imported: false })
    };
    let sense = if block.goal == Goal::Larger { Sense::Maximise } else { Sense::Minimise };
    let duel = side(chosen).zip(side(best_row)).map(|(a, b)| Duel::on_one_instance(sense, [a, b]));
    let p_value = duel.as_ref().map_or(Value::Failed, |duel| duel.p.into());
    // For a nominal goal, neither direction is the better one.
    let result = duel.filter(|_| block.goal != Goal::Nominal).map(|duel| duel.outcome.name());
    let row = |sample: &'a Sample<'a>, levels: Option<Vec<usize>>, result: Option<&str>| {
        let [mean, sn] = match &sample.responses {
            Some(own) => [stats::mean_interval(own).into(), signal_to_noise(own, block.goal).into()],
            None => [Value::Failed, Value::Failed],
        };
        let predicted = levels.map(|levels| effects.predict(&levels));
        let results = [mean, sn, predicted.into(), p_value.clone(), result.into()];
        let mut cells = vec![sample.cell.runs.len().into()];
        cells.extend(results.map(|own| own.resting_on(&grounds)));
        (sample, cells)
    };
    vec![row(chosen, effects.chosen(), result), row(best_row, effects.best_trial(), None)]
}

pub fn heading(spec: &Spec, name: &str) -> Heading {
    let arrays: IndexSet<&str> = designs(spec).map(|design| design.array).collect();
    let (title, caption) = match name {
        "taguchi_grid" => (
            format!("The {} array", Vec::from_iter(arrays).join(" and ")),
            "SB is the mean squared deviation; S/N is -10 log10(SB), and larger is better.",
        ),
        "taguchi_effects" => (
            "Main effects".into(),
            "A level's effect is the mean S/N of its rows. Delta is the spread of a factor's effects.",
        ),
        _ => (
            "Confirmation run".into(),
            "The chosen levels against the array's best row, on fresh seeds, with the test that `repro compare` uses.",
        ),
    };
    let labels = [
        ("sb", "SB"),
        ("sn", "S/N"),
        ("mean_sn", "mean S/N"),
        ("predicted_sn", "predicted S/N"),
        ("design_row", "row"),
    ];
    let mut heading = Heading {
        name: name.into(),
        title,
        caption: caption.into(),
        labels: spec.labels.clone(),
        ..Heading::default()
    };
    heading.fall_back_on(&labels.iter().map(|&(column, text)| (column.into(), text.into())).collect());
    heading.spell_out(designs(spec).flat_map(|design| design.factors.keys()));
    heading
}

/// The main-effects plot: a panel for each factor, and a line for each block.
pub fn figure(data: &Dataset) -> Result<Figure> {
    let mut table = table(data, "taguchi_effects")?;
    let mean_sn = table.column("mean_sn")?;
    for (row, half_width) in table.rows.iter_mut().zip(blocks(data)?.iter().flat_map(Block::half_widths)) {
        if let Some((value, half_width)) = row.cells[mean_sn].as_number().zip(half_width) {
            row.cells[mean_sn] = Estimate { value, low: value - half_width, high: value + half_width }.into();
        }
    }
    let mut heading = heading(&data.spec, "taguchi_effects");
    // The legend names what differs between the blocks, and the title what they share.
    for (word, name) in [("of", "algorithm"), ("on", "instance")] {
        if let [(shared, _)] = &Vec::from_iter(table.groups(&[table.column(name)?]))[..] {
            heading.title = format!("{} {word} {}", heading.title, heading.value_label(&shared[0]));
        }
    }
    let block_columns: Vec<usize> = (0..table.columns.len() - Effects::COLUMNS.len()).collect();
    let plot = Plot {
        series: super::figures::combine(&mut table, &block_columns, "block", &mut heading),
        x_label: Some("level".into()),
        y_label: Some("mean S/N (dB)".into()),
        ..Effects::plot()
    };
    Ok(Figure { heading, content: Content::Plot(Box::new(plot), table) })
}
