//! The table that papers of this field print: instances down, and each method's best, mean, gap and time across.

use std::collections::HashMap;

use indexmap::{IndexMap, IndexSet};

use super::{
    MAX_ROWS,
    experiment::{Experiment, RunSet},
    significance::Marks,
};
use crate::{
    Basis, Result, Table, Value,
    analysis::{
        findings::{Heading, ShownTable},
        stats::tied,
    },
    report::{
        grid::{Column, Grid, GridCell},
        stored::field,
        words::basis_note,
    },
    table::number::{decimals_of, exponent, fixed, significant},
    text::count,
};

#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Best,
    Mean,
    Gap,
    Time,
}

const MEASURES: [Measure; 4] = [Measure::Best, Measure::Mean, Measure::Gap, Measure::Time];

#[derive(Default)]
struct ResultRow {
    name: String,
    /// Whether it sums up other rows.
    is_summary: bool,
    /// The instance, if the row covers all its settings. Only such a row gets the marks of the tests.
    tested: Option<String>,
    known: Value,
    /// By method, in the order of [`MEASURES`].
    results: HashMap<usize, [Value; 4]>,
}

impl ResultRow {
    /// The known value and the best runs.
    fn objectives(&self) -> impl Iterator<Item = f64> {
        self.results.values().map(|results| &results[0]).chain([&self.known]).filter_map(Value::as_number)
    }

    /// The `common` decimals, but fewer in a row of far larger numbers, and more where they would hide a difference.
    fn decimals(&self, common: [usize; 2]) -> [usize; 2] {
        let own = decimals(&Vec::from_iter(self.objectives()));
        [0, 1].map(|at| {
            let values = Vec::from_iter(self.results.values().filter_map(|results| results[at].as_number()));
            let hides = |&decimals: &usize| {
                let alike = |a: f64, b: f64| !tied(a, b) && fixed(a, decimals) == fixed(b, decimals);
                values.iter().any(|&a| values.iter().any(|&b| alike(a, b)))
            };
            let usual = common[at].min(own[at] + 2);
            (usual..=usual + 2).find(|decimals| !hides(decimals)).unwrap_or(usual)
        })
    }
}

/// The grid, and a table of its heading, cases and methods, from which the caption is made.
/// `None` if nothing was compared.
pub fn results(experiment: &Experiment) -> Result<Option<(ShownTable, Grid)>> {
    let is_comparison = |shown: &&ShownTable| shown.table.positions(&["case", "algorithm", "gap"]).is_ok();
    let Some(cases) = experiment.table("compare_cases").filter(is_comparison) else { return Ok(None) };
    let table = &cases.table;
    let methods: IndexSet<String> =
        table.rows().map(|cells| field(table, cells, "algorithm").to_string()).collect();
    let sets = experiment.sets.iter().filter_map(|set| Some((set.compared_as.as_ref()?, set)));
    let sets: HashMap<(&str, &str), &RunSet> =
        sets.map(|(names, set)| ((&*names.case, &*names.variant), set)).collect();
    let set_of = |cells: &[Value]| {
        let [case, variant] = ["case", "algorithm"].map(|name| field(table, cells, name).to_string());
        let unknown = || {
            experiment
                .stored
                .damaged("compare_cases.csv", format!("the study has no runs of {variant} on {case}"))
        };
        sets.get(&(&*case, &*variant)).copied().ok_or_else(unknown)
    };
    let sets: Vec<&RunSet> = table.rows().map(set_of).collect::<Result<_>>()?;
    // For each method, its name in the table and its sets of runs.
    let mut of_method = vec![(String::new(), Vec::new()); methods.len()];
    for (row, &set) in table.rows.iter().zip(&sets) {
        let name = field(table, &row.cells, "algorithm").to_string();
        let (shown, own) = &mut of_method[methods.get_index_of(&name).expect("every row has a method")];
        *shown = shown_name(&cases.heading, &name, &set.algorithm);
        own.push((set, row.basis));
    }
    let marks = Marks::read(experiment, &methods);
    let (mut rows, gaps) = rows(cases, &methods, &sets);
    let is_complete = rows.iter().all(|row| row.results.len() == methods.len());
    let last = overall(experiment, &rows, &methods);
    let omitted = rows.drain(rows.len().min(MAX_ROWS)..).count();
    rows.push(last);

    let common = decimals(&Vec::from_iter(rows.iter().flat_map(ResultRow::objectives)));
    let by_row: Vec<[usize; 2]> = rows.iter().map(|row| row.decimals(common)).collect();
    let column = |heading: &str, cells: Vec<GridCell>| Column {
        heading: heading.into(),
        is_numeric: true,
        cells,
        is_needed: true,
        ..Column::default()
    };
    let name = |row: &ResultRow| GridCell::of(&row.name);
    let mut columns = vec![
        Column { is_numeric: false, ..column("instance", rows.iter().map(name).collect()) },
        column(
            "best known",
            rows.iter().zip(&by_row).map(|(row, own)| cell(row, &row.known, own[0])).collect(),
        ),
    ];
    let is_absolute = experiment.record.study.gaps.is_absolute();
    // The method and the measure of each further column.
    let mut measured = Vec::new();
    for (method, (name, sets)) in of_method.iter().enumerate() {
        let is_repeated = sets.iter().any(|(set, _)| set.runs > 1);
        for (at, measure) in MEASURES.into_iter().enumerate() {
            let values = || {
                rows.iter()
                    .map(|row| row.results.get(&method).map_or(&Value::Missing, |results| &results[at]))
            };
            let objectives = |kind: usize| Vec::from_iter(by_row.iter().map(|own| own[kind]));
            let (heading, decimals) = match measure {
                Measure::Best if !is_repeated => continue,
                Measure::Time if values().all(Value::is_missing) => continue,
                Measure::Best => ("best", objectives(0)),
                Measure::Mean if is_repeated => ("mean", objectives(1)),
                Measure::Mean => ("value", objectives(0)),
                Measure::Gap => (if is_absolute { ABSOLUTE_GAP } else { GAP }, vec![2; rows.len()]),
                Measure::Time => {
                    (TIME, vec![time_decimals(values().filter_map(Value::as_number)); rows.len()])
                }
            };
            let cells = rows.iter().zip(values()).zip(decimals);
            let mut cells: Vec<GridCell> =
                cells.map(|((row, value), decimals)| cell(row, value, decimals)).collect();
            for ((cell, row), value) in cells.iter_mut().zip(&rows).zip(values()) {
                if let Some(gap) = value.as_number().filter(|_| measure == Measure::Gap && is_absolute) {
                    cell.text = significant(gap, 3);
                }
                match measure {
                    Measure::Gap if row.name == OVERALL && row.is_summary => {
                        cell.mark = marks.overall(method)
                    }
                    Measure::Gap => {
                        cell.mark = row.tested.as_ref().map(|name| marks.on(name, method)).unwrap_or_default()
                    }
                    Measure::Time if value.as_number().is_some_and(|time| time < 0.0005) => {
                        cell.text = "<0.001".into()
                    }
                    _ => {}
                }
            }
            let group = Some((method, marks.heading(method, name.clone())));
            columns.push(Column { group, ..column(heading, cells) });
            measured.push((method, measure));
        }
    }
    // Means over different instances cannot be ranked.
    let origin = experiment.record.study.gaps.origin();
    mark_best(&mut columns[2..], &measured, &rows[..rows.len() - usize::from(!is_complete)], origin);

    let mut caption =
        "The gap is that of the mean to the best value that is known or was found here.".to_string();
    if measured.iter().any(|(_, measure)| *measure == Measure::Time) {
        caption += " The time is the mean wall-clock time of a run.";
        let has_imported_times = |&(method, measure): &(usize, Measure)| {
            measure == Measure::Time && of_method[method].1.iter().any(|(set, _)| set.is_imported)
        };
        if measured.iter().any(has_imported_times) {
            caption += " Imported times were measured elsewhere.";
        }
    }
    if columns.iter().any(|column| column.heading == "value") {
        caption += " A method with one result for each instance has one column of values.";
    }
    caption += " Bold: the best of the row. In the last row, every instance weighs the same. ";
    if !is_complete {
        caption += "The methods do not all have the same instances, so their means cannot be compared. ";
    }
    if omitted > 0 {
        caption +=
            &format!("The last row also covers {} that compare_cases.csv has. ", count(omitted, "more row"));
    }
    caption += &marks.explanation(&cases.heading, &methods);
    let mut name = String::from("compare_results");
    while experiment.table(&name).is_some() {
        name.push('_');
    }
    let heading = Heading { name, title: "Results by instance".into(), caption, ..cases.heading.clone() };
    let mut notes = bases(&of_method);
    notes.extend(basis_note(table.basis()).map(String::from));
    let grid = Grid { columns, keys: 2, rules: vec![rows.len() - 1], gaps, notes };
    let (kept, mut subjects) = (table.positions(&["case", "algorithm"])?, Table::new(["case", "algorithm"]));
    table.rows.iter().for_each(|row| subjects.push_on(row.basis, row.pick(&kept)));
    Ok(Some((ShownTable { heading, table: subjects, ..ShownTable::default() }, grid)))
}

/// The table with all objectives in one part and all gaps and times in another, so that rivals stay side by side.
pub fn by_measure(grid: &Grid) -> Grid {
    let is_objective = |column: &Column| ![GAP, ABSOLUTE_GAP, TIME].contains(&&*column.heading);
    let (mut columns, mut others): (Vec<_>, Vec<_>) = grid.columns.iter().cloned().partition(is_objective);
    for (position, column) in others.iter_mut().enumerate() {
        column.starts_part = position == 0;
        column.group.iter_mut().for_each(|(number, _)| *number += grid.columns.len());
    }
    columns.extend(others);
    Grid { columns, ..grid.clone() }
}

const GAP: &str = "gap (%)";
const ABSOLUTE_GAP: &str = "gap";
const TIME: &str = "time (s)";
const OVERALL: &str = "mean";

/// The name of a case or a variant, with the spec's words for the `label` that it starts with.
fn shown_name(heading: &Heading, name: &str, label: &str) -> String {
    match name.strip_prefix(label).filter(|_| !heading.labels.contains_key(name)) {
        Some(settings) => heading.value_label(&label.into()) + settings,
        None => heading.value_label(&name.into()),
    }
}

/// Which methods rest on which basis, if they differ. The table has no column for that.
fn bases(methods: &[(String, Vec<(&RunSet, Basis)>)]) -> Vec<String> {
    let weakest =
        methods.iter().filter_map(|(name, sets)| Some((name, sets.iter().map(|&(_, basis)| basis).max()?)));
    let strongest = weakest.clone().map(|(_, basis)| basis).min();
    let is_mixed = weakest.clone().any(|(_, basis)| Some(basis) != strongest);
    let weak = weakest.filter(|&(_, basis)| is_mixed && basis > Basis::Original);
    weak.map(|(method, basis)| format!("The basis of {method} is {}.", basis.name())).collect()
}

/// A row for each case, and one more for each instance with several. Also the rows where such an instance ends.
/// `sets` has the runs behind each row of `cases`.
fn rows(cases: &ShownTable, methods: &IndexSet<String>, sets: &[&RunSet]) -> (Vec<ResultRow>, Vec<usize>) {
    let mut instances = IndexMap::<&str, IndexMap<&str, ResultRow>>::new();
    for (cells, set) in cases.table.rows().zip(sets) {
        let Some(names) = &set.compared_as else { continue };
        let get = |name| field(&cases.table, cells, name).clone();
        let row = instances.entry(&names.unit).or_default().entry(&names.case).or_default();
        (row.name, row.known) = (shown_name(&cases.heading, &names.case, &set.instance), get("best_known"));
        let results = [get("best"), get("mean"), get("gap"), set.seconds.into()];
        row.results.extend(methods.get_index_of(&*names.variant).map(|method| (method, results)));
    }
    let (mut rows, mut ends) = (Vec::new(), Vec::new());
    for (instance, own) in instances {
        let label = cases.heading.value_label(&instance.into());
        let mut cases: Vec<ResultRow> = own.into_values().collect();
        if cases.len() > 1 {
            cases.push(mean_row(format!("{label}, mean"), &Vec::from_iter(&cases), methods.len()));
            ends.extend([rows.len(), rows.len() + cases.len()]);
        }
        cases.last_mut().into_iter().for_each(|row| row.tested = Some(instance.into()));
        rows.extend(cases);
    }
    (rows, ends)
}

/// The mean gap and time of each method over those of `rows` that it ran. Objectives have no common scale.
fn mean_row(name: String, rows: &[&ResultRow], methods: usize) -> ResultRow {
    let mean = |method: usize, at: usize| {
        let values: Vec<&Value> =
            rows.iter().filter_map(|row| Some(&row.results.get(&method)?[at])).collect();
        match values.iter().map(|value| value.as_number()).sum::<Option<f64>>() {
            Some(sum) => (sum / values.len() as f64).into(),
            None if values.contains(&&Value::Failed) => Value::Failed,
            None => Value::Missing,
        }
    };
    let ran = (0..methods).filter(|method| rows.iter().any(|row| row.results.contains_key(method)));
    let results =
        ran.map(|method| (method, [Value::Missing, Value::Missing, mean(method, 2), mean(method, 3)]));
    ResultRow { name, is_summary: true, results: results.collect(), ..ResultRow::default() }
}

/// The last row. Its gaps come from `compare_algorithms`, so that both tables agree.
fn overall(experiment: &Experiment, rows: &[ResultRow], methods: &IndexSet<String>) -> ResultRow {
    let instances: Vec<&ResultRow> = rows.iter().filter(|row| row.tested.is_some()).collect();
    let mut row = mean_row(OVERALL.into(), &instances, methods.len());
    for ShownTable { table, .. } in experiment.table("compare_algorithms").into_iter() {
        for cells in table.rows() {
            let method = methods.get_index_of(&field(table, cells, "algorithm").to_string());
            if let Some(results) = method.and_then(|method| row.results.get_mut(&method)) {
                results[2] = field(table, cells, "gap").clone();
            }
        }
    }
    row
}

fn cell(row: &ResultRow, value: &Value, decimals: usize) -> GridCell {
    GridCell::of(match value.as_number() {
        Some(number) => fixed(number, decimals),
        None if value.is_missing() => if row.is_summary { "" } else { "–" }.into(),
        None => value.to_string(),
    })
}

/// For the objective of a run and for a mean. Whole objectives stay whole, and others show about five digits.
fn decimals(objectives: &[f64]) -> [usize; 2] {
    let lossless = objectives.iter().map(|&number| decimals_of(number)).max().unwrap_or(0);
    let least =
        objectives.iter().filter(|number| **number != 0.0).map(|&number| exponent(number)).min().unwrap_or(0);
    let enough = (4 - least).clamp(0, 8) as usize;
    [lossless.min(enough), enough.min(lossless + 1)]
}

/// Two digits of the shortest time, down to a millisecond.
fn time_decimals(times: impl Iterator<Item = f64>) -> usize {
    times
        .map(|time| if time > 0.0 { (1 - exponent(time)).clamp(0, 3) as usize } else { 3 })
        .max()
        .unwrap_or(0)
}

/// Bolds the best run, the best mean and the least gap of each row.
fn mark_best(columns: &mut [Column], measured: &[(usize, Measure)], rows: &[ResultRow], origin: f64) {
    let has_best = |method: usize| measured.contains(&(method, Measure::Best));
    for (position, row) in rows.iter().enumerate() {
        // No run is better than the best known value, so the nearest is the best in either sense.
        let distance = |method: usize, at: usize| {
            let number = row.results.get(&method)?[at].as_number()?;
            Some(if MEASURES[at] == Measure::Gap { number } else { (number - row.known.as_number()?).abs() })
        };
        for (at, wanted) in MEASURES.into_iter().enumerate().take(3) {
            // A method with one run also competes in the column of best runs. Only the means decide if it is bold.
            let competes = |method, measure| {
                measure == wanted || (at == 0 && measure == Measure::Mean && !has_best(method))
            };
            let rivals =
                measured.iter().enumerate().filter(|&(_, &(method, measure))| competes(method, measure));
            let values: Vec<(usize, f64)> =
                rivals.filter_map(|(column, &(method, _))| Some((column, distance(method, at)?))).collect();
            // Exact values are compared, because a loser that prints like the winner may be marked as worse.
            let least = values.iter().map(|&(_, value)| value).fold(f64::INFINITY, f64::min);
            let scale =
                if wanted == Measure::Gap { origin } else { row.known.as_number().unwrap_or(0.0).abs() };
            for &(column, value) in values.iter().filter(|_| values.len() > 1) {
                columns[column].cells[position].is_best = tied(scale + value, scale + least);
            }
        }
    }
}
