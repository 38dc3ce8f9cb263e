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

/// An algorithm with its parameters. A flag is set if it is true on any instance.
#[derive(Clone, Default)]
struct Method {
    /// In the words of the spec's labels.
    name: String,
    is_repeated: bool,
    is_imported: bool,
    /// The weakest.
    basis: Basis,
}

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
    /// For the objective of a run, and for a mean.
    decimals: [usize; 2],
}

impl ResultRow {
    fn value(&self, method: usize, measure: Measure) -> &Value {
        self.results.get(&method).map_or(&Value::Missing, |results| &results[measure as usize])
    }

    fn cell(&self, value: &Value, write: &dyn Fn(f64) -> String) -> GridCell {
        GridCell::of(match value.as_number() {
            Some(number) => write(number),
            None if value.is_missing() && !self.is_summary => "–".into(),
            None => value.to_string(),
        })
    }

    /// The known value and the best runs.
    fn objectives(&self) -> impl Iterator<Item = f64> {
        self.results.values().map(|results| &results[0]).chain([&self.known]).filter_map(Value::as_number)
    }

    /// The `common` decimals, but fewer in a row of far larger numbers, and more where they would hide a difference.
    fn own_decimals(&self, common: [usize; 2]) -> [usize; 2] {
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
    let by_names: HashMap<(&str, &str), &RunSet> =
        sets.map(|(names, set)| ((&*names.case, &*names.variant), set)).collect();
    let (mut sets, mut of_method) = (Vec::new(), vec![Method::default(); methods.len()]);
    for row in &table.rows {
        let [case, variant] = ["case", "algorithm"].map(|name| field(table, &row.cells, name).to_string());
        let Some(&set) = by_names.get(&(&*case, &*variant)) else {
            let cause = format!("the study has no runs of {variant} on {case}");
            return Err(experiment.stored.damaged("compare_cases.csv", cause));
        };
        sets.push(set);
        let method = &mut of_method[methods.get_index_of(&variant).expect("every row has a method")];
        method.name = shown_name(&cases.heading, &variant, &set.algorithm);
        method.is_repeated |= set.runs > 1;
        method.is_imported |= set.is_imported;
        method.basis = method.basis.max(row.basis);
    }
    let marks = Marks::read(experiment, &methods);
    let (mut rows, gaps) = rows(cases, &methods, &sets);
    let is_complete = rows.iter().all(|row| row.results.len() == methods.len());
    let last = overall(experiment, &rows, &methods);
    let omitted = rows.drain(rows.len().min(MAX_ROWS)..).count();
    rows.push(last);

    let common = decimals(&Vec::from_iter(rows.iter().flat_map(ResultRow::objectives)));
    rows.iter_mut().for_each(|row| row.decimals = row.own_decimals(common));
    let known = |row: &ResultRow| row.cell(&row.known, &|number| fixed(number, row.decimals[0]));
    let mut columns = vec![
        Column::of_texts("instance", rows.iter().map(|row| GridCell::of(&row.name)).collect()),
        Column::of_numbers("best known", rows.iter().map(known).collect()),
    ];
    let is_absolute = experiment.record.study.gaps.is_absolute();
    // The method and the measure of each further column.
    let mut measured = Vec::new();
    for (method, own) in of_method.iter().enumerate() {
        for measure in MEASURES {
            if let Some(column) = column(&rows, (method, own), measure, is_absolute, &marks) {
                columns.push(column);
                measured.push((method, measure));
            }
        }
    }
    columns.iter_mut().for_each(|column| column.is_needed = true);
    // Means over different instances cannot be ranked.
    let origin = experiment.record.study.gaps.origin();
    mark_best(&mut columns[2..], &measured, &rows[..rows.len() - usize::from(!is_complete)], origin);

    let mut caption =
        "The gap is that of the mean to the best value that is known or was found here.".to_string();
    let mut timed = measured.iter().filter(|(_, measure)| *measure == Measure::Time).peekable();
    if timed.peek().is_some() {
        caption += " The time is the mean wall-clock time of a run.";
    }
    if timed.any(|&(method, _)| of_method[method].is_imported) {
        caption += " Imported times were measured elsewhere.";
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
    notes.extend(basis_note(table.basis()));
    let grid = Grid { columns, keys: 2, rules: vec![rows.len() - 1], gaps, notes };
    let (kept, mut subjects) = (table.positions(&["case", "algorithm"])?, Table::new(["case", "algorithm"]));
    table.rows.iter().for_each(|row| subjects.push_on(row.basis, row.pick(&kept)));
    Ok(Some((ShownTable { heading, table: subjects, ..ShownTable::default() }, grid)))
}

/// `None` if the method has nothing to show for this measure.
fn column(
    rows: &[ResultRow],
    (method, own): (usize, &Method),
    measure: Measure,
    is_absolute: bool,
    marks: &Marks,
) -> Option<Column> {
    let values = || rows.iter().map(|row| row.value(method, measure));
    let heading = match measure {
        Measure::Best if own.is_repeated => "best",
        Measure::Mean if own.is_repeated => "mean",
        Measure::Mean => "value",
        Measure::Gap if is_absolute => ABSOLUTE_GAP,
        Measure::Gap => GAP,
        Measure::Time if !values().all(Value::is_missing) => TIME,
        Measure::Best | Measure::Time => return None,
    };
    let time_decimals = time_decimals(values().filter_map(Value::as_number));
    let cell = |row: &ResultRow| {
        let write = |number: f64| match measure {
            Measure::Mean if own.is_repeated => fixed(number, row.decimals[1]),
            Measure::Best | Measure::Mean => fixed(number, row.decimals[0]),
            Measure::Gap if is_absolute => significant(number, 3),
            Measure::Gap => fixed(number, 2),
            Measure::Time if number < 0.0005 => "<0.001".into(),
            Measure::Time => fixed(number, time_decimals),
        };
        let is_marked =
            measure == Measure::Gap && (row.tested.is_some() || row.is_summary && row.name == OVERALL);
        let mark = if is_marked { marks.on(row.tested.as_deref(), method) } else { String::new() };
        GridCell { mark, ..row.cell(row.value(method, measure), &write) }
    };
    let group = Some((method, marks.heading(method, own.name.clone())));
    Some(Column { group, ..Column::of_numbers(heading, rows.iter().map(cell).collect()) })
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
fn bases(methods: &[Method]) -> Vec<String> {
    let is_mixed = methods.iter().any(|method| method.basis != methods[0].basis);
    let weak = methods.iter().filter(|method| is_mixed && method.basis > Basis::Original);
    weak.map(|method| format!("The results of {} have the basis {}.", method.name, method.basis.name()))
        .collect()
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
    if let Some(ShownTable { table, .. }) = experiment.table("compare_algorithms") {
        for cells in table.rows() {
            let method = methods.get_index_of(&field(table, cells, "algorithm").to_string());
            if let Some(results) = method.and_then(|method| row.results.get_mut(&method)) {
                results[2] = field(table, cells, "gap").clone();
            }
        }
    }
    row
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
    let decimals = |time: f64| if time > 0.0 { (1 - exponent(time)).clamp(0, 3) as usize } else { 3 };
    times.map(decimals).max().unwrap_or(0)
}

/// Bolds the best run, the best mean and the least gap of each row.
fn mark_best(columns: &mut [Column], measured: &[(usize, Measure)], rows: &[ResultRow], origin: f64) {
    let has_best = |method: usize| measured.contains(&(method, Measure::Best));
    for (position, row) in rows.iter().enumerate() {
        // No run is better than the best known value, so the nearest is the best in either sense.
        let distance = |method: usize, measure: Measure| {
            let number = row.value(method, measure).as_number()?;
            Some(if measure == Measure::Gap { number } else { (number - row.known.as_number()?).abs() })
        };
        for wanted in [Measure::Best, Measure::Mean, Measure::Gap] {
            // A method with one run also competes in the column of best runs. Only the means decide if it is bold.
            let competes = |method, measure| {
                measure == wanted
                    || (wanted == Measure::Best && measure == Measure::Mean && !has_best(method))
            };
            let rivals =
                measured.iter().enumerate().filter(|&(_, &(method, measure))| competes(method, measure));
            let values: Vec<(usize, f64)> = rivals
                .filter_map(|(column, &(method, _))| Some((column, distance(method, wanted)?)))
                .collect();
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
