//! From a spec's figures to the tables and drawings behind them.

use indexmap::IndexSet;

use super::{
    catalog::Catalog,
    dataset::{Dataset, Instance, labelled},
    findings::{Content, Figure, Heading, Plot, PlotKind},
    stats,
};
use crate::{
    Basis, Error, Result, Table, Value,
    spec::{
        node::Placed,
        outputs::{FigureContent, FigureSpec},
    },
    suggest,
    table::{Estimate, trace::Quantity},
};

/// Beyond this, panels get too small to read.
const MAX_PANELS: usize = 16;
/// The column that an anytime figure adds for the best known objective.
const BEST_KNOWN: &str = "best_known";

pub fn figure(spec: &FigureSpec, catalog: &Catalog) -> Result<Figure> {
    let (data, mut heading) = (catalog.data, spec.heading.clone());
    let content = spec.content.with(|content| {
        let (query, plot) = match content {
            FigureContent::Plot(query, plot) | FigureContent::Anytime(query, plot) => (query, plot),
            FigureContent::Drawing { instances, solution } => {
                return drawings(data, instances, solution.as_ref(), &mut heading);
            }
        };
        let traced = catalog.traced(query)?;
        let mut table = Table::clone(&traced).without_traces();
        // A wide table may have a column for each instance or algorithm, whose names are the user's own.
        let is_label = |name: &str| {
            data.instances.iter().any(|instance| instance.label == name)
                || data.cells.iter().any(|cell| *cell.algorithm == *name)
        };
        heading.spell_out(traced.history.former_columns.iter().filter(|name| !is_label(name)));
        let mut plot = plot.clone();
        if plot.y.is_empty() {
            plot.y.push("best".into());
        }
        plot.non_negative = plot.y.iter().filter(|name| is_non_negative(&traced, name)).cloned().collect();
        for column in Vec::from_iter(plot.y.iter().filter_map(|name| table.find(name))) {
            let cells = table.rows.iter_mut().map(|row| &mut row.cells[column]);
            if cells.filter(|cell| cell.as_text() == Some("inf")).map(std::mem::take).count() > 0 {
                add_to_caption(&mut heading, "Infinite values are not drawn.");
            }
        }
        match content {
            FigureContent::Anytime(..) => anytime(data, &plot, &table, &mut heading),
            _ => plotted(plot, table),
        }
    })?;
    Ok(Figure { heading, content })
}

fn add_to_caption(heading: &mut Heading, sentence: &str) {
    if !heading.caption.contains(sentence) {
        heading.caption = format!("{} {sentence}", heading.caption).trim_start().into();
    }
}

/// Whether a column holds something that the runs record, or means of it, and no run has it negative.
///
/// A computed quantity never counts. The interval of a difference must be seen to cross zero, even if every
/// difference in the sample is positive.
fn is_non_negative(table: &Table, name: &str) -> bool {
    let is_recorded = |value: &Value| {
        matches!(
            value.quantity(),
            Some(Quantity::Objective | Quantity::Gap | Quantity::Seconds | Quantity::Other)
        ) && value.as_number().is_some_and(|number| number >= 0.0)
            && value.sampling().is_none_or(|sampling| !sampling.has_negatives)
    };
    table.find(name).is_some_and(|column| {
        table.rows().map(|cells| &cells[column]).filter(|cell| cell.as_number().is_some()).all(is_recorded)
    })
}

fn plotted(plot: Plot, table: Table) -> Result<Content> {
    let numeric = plot.y.iter().chain(&plot.published).chain(&plot.reference);
    for name in numeric {
        let column = table.column(name)?;
        if let Some(text) = table.rows().find_map(|cells| cells[column].as_text()) {
            return Err(Error::input(format!("the column `{name}` holds `{text}`, which is not a number")));
        }
    }
    for name in [&plot.x].into_iter().chain(&plot.series).chain(&plot.panels) {
        table.column(name)?;
    }
    Ok(Content::Plot(Box::new(plot), table))
}

/// The one column that tells apart the rows which differ in `columns`: none if they all agree, that
/// column if only one differs, and otherwise a new one called `name`. `heading` gains labels for its values.
pub fn combine(table: &mut Table, columns: &[usize], name: &str, heading: &mut Heading) -> Option<String> {
    let mut varying: Vec<usize> = Vec::new();
    for &column in columns {
        // A tag that only repeats what an earlier column says adds nothing.
        if table.groups(&[&varying[..], &[column]].concat()).len() > table.groups(&varying).len() {
            varying.push(column);
        }
    }
    let is_text = |column: usize| table.rows().all(|cells| cells[column].as_text().is_some());
    match varying[..] {
        [] => return None,
        [column] if is_text(column) => return Some(table.columns[column].clone()),
        _ => {}
    }
    let combined = table.add_column(name);
    for row in &mut table.rows {
        let (mut names, mut words) = (Vec::new(), Vec::new());
        for &at in varying.iter().filter(|&&at| !row.cells[at].is_missing()) {
            let (column, value) = (&table.columns[at], &row.cells[at]);
            names.push(if let Value::Text(text) = value {
                text.to_string()
            } else {
                format!("{column} = {value}")
            });
            words.push(heading.cell_label(column, value));
        }
        let names = names.join(", ");
        heading.labels.entry(names.clone()).or_insert(words.join(", "));
        row.cells[combined] = names.into();
    }
    Some(name.into())
}

/// Whether a column names an instance, or one of its settings or tags.
pub fn is_of_instance(data: &Dataset, name: &str) -> bool {
    name == "instance" || data.instances.iter().any(|instance| instance.identity.contains_key(name))
}

/// Splits the identifying columns that `table` has into those of the instance and those of the method.
fn sides(data: &Dataset, table: &Table) -> (Vec<usize>, Vec<usize>) {
    // The part comes last, so that it is named only where nothing else tells two cells apart.
    let (part, others): (Vec<&String>, Vec<&String>) = data.columns.iter().partition(|name| *name == "part");
    let columns = others.into_iter().chain(part).filter_map(|name| table.find(name));
    columns.partition(|&column| is_of_instance(data, &table.columns[column]))
}

/// The mean or the median of the runs' curves, with the best known value as a line.
fn anytime(data: &Dataset, given: &Plot, curves: &Table, heading: &mut Heading) -> Result<Content> {
    let measured = given.y[0].as_str();
    let (work, best) = (curves.column(&given.x)?, curves.column(measured)?);
    let is_default = given.reference.is_empty();
    let reference = if is_default { vec![BEST_KNOWN.into()] } else { given.reference.clone() };
    // `None` stands for the instance's own best known value.
    let is_known = |name: &String| name == BEST_KNOWN && (is_default || curves.find(name).is_none());
    let line_column = |name: &String| if is_known(name) { Ok(None) } else { curves.column(name).map(Some) };
    let line_columns = reference.iter().map(line_column).collect::<Result<Vec<_>>>()?;
    let chosen = curves.positions(&given.series.iter().chain(&given.panels).collect::<Vec<_>>())?;
    let (of_instance, of_method) = sides(data, curves);
    // A spec that names its own series and panels may pool what it leaves unnamed.
    let automatic = [(given.panels.is_none(), &of_instance), (given.series.is_none(), &of_method)];
    let automatic = automatic.into_iter().filter(|(wanted, _)| *wanted).flat_map(|(_, columns)| columns);
    let key: IndexSet<usize> = automatic.chain(&chosen).copied().chain([work]).collect();
    let key = Vec::from_iter(key);

    let mut are_proven = IndexSet::new();
    let mut means =
        Table::new(curves.names(&key).into_iter().chain([measured.into()]).chain(reference.clone()));
    for (identity, rows) in curves.groups(&key) {
        let values: Vec<&Value> = rows.iter().map(|&row| &curves.rows[row].cells[best]).collect();
        let numbers: Option<Vec<f64>> = values.iter().map(|value| value.as_number()).collect();
        let mean = match (numbers, given.quantiles) {
            (Some(numbers), Some([low, high])) => {
                let [value, low, high] = [0.5, low, high].map(|share| stats::quantile(&numbers, share));
                Estimate { value, low, high }.into()
            }
            (Some(numbers), None) => stats::mean_interval(&numbers).into(),
            (None, _) if values.contains(&&Value::Failed) => Value::Failed,
            (None, _) => continue,
        };
        let cells = &curves.rows[rows[0]].cells;
        let lines = line_columns.iter().map(|column| match column {
            Some(column) => cells[*column].clone(),
            None => {
                let instance = instance_of(data, curves, cells).filter(|_| measured == "best" || !is_default);
                let known = instance.and_then(|instance| instance.known);
                are_proven.extend(known.and(instance).map(|instance| instance.proven));
                known.into()
            }
        });
        means.push_on(curves.basis_of(&rows), identity.into_iter().chain([mean]).chain(lines));
    }
    let algorithms = |table: &Table| {
        let column = table.find("algorithm");
        IndexSet::<String>::from_iter(table.rows().filter_map(|cells| Some(cells[column?].to_string())))
    };
    let drawn = algorithms(&means);
    for absent in algorithms(curves).difference(&drawn).filter(|_| !drawn.is_empty()) {
        let sentence = format!("The runs of {absent} record no {}, so they have no curve.", given.x);
        add_to_caption(heading, &sentence);
    }
    if are_proven.contains(&true) {
        let text = match are_proven.contains(&false) {
            true => "optimum, or best known where none is proven",
            false => "proven optimum",
        };
        heading.labels.entry(BEST_KNOWN.into()).or_insert(text.into());
    }

    let mut plot = Plot { y: vec![measured.into()], reference, x_log: true, ..given.clone() };
    let work_unit = data.sense.filter(|_| given.x == "work").map(|_| data.work.to_string());
    plot.x_label = plot.x_label.or(heading.labels.get(&given.x).cloned()).or(work_unit);
    let is_algorithm = data.cells.iter().any(|cell| *cell.algorithm == *measured);
    plot.y_label = (plot.y_label.or(heading.labels.get(measured).filter(|_| !is_algorithm).cloned()))
        .or(data.sense.filter(|_| measured == "best").map(|_| format!("best {}", data.objective)))
        .or((measured == "gap").then(|| data.gaps.label("gap")));
    let end = curves.rows().filter_map(|cells| cells[work].as_number()).reduce(f64::max);
    plot.x_range[1] = plot.x_range[1].or(end.filter(|_| given.x == "seconds"));
    let (of_instance, of_method) = sides(data, &means);
    plot.panels = plot.panels.or_else(|| combine(&mut means, &of_instance, "case", heading));
    plot.series = (plot.series.or_else(|| combine(&mut means, &of_method, "method", heading)))
        .or(means.find("algorithm").map(|_| "algorithm".into()));
    plotted(plot, means)
}

/// The instance that a row is about.
fn instance_of<'a>(data: &'a Dataset, table: &Table, cells: &[Value]) -> Option<&'a Instance> {
    let agrees = |name: &str, value: &Value| table.find(name).is_none_or(|column| cells[column] == *value);
    let is_it = |instance: &&Instance| {
        agrees("instance", &instance.label.as_str().into())
            && instance.identity.iter().all(|(name, value)| agrees(name, value))
    };
    let [instance] = data.instances.iter().filter(is_it).collect::<Vec<_>>()[..] else { return None };
    Some(instance)
}

fn drawings(
    data: &Dataset,
    labels: &[Placed<String>],
    solution: Option<&Placed<String>>,
    heading: &mut Heading,
) -> Result<Content> {
    if let Some(label) = solution {
        let algorithms = data.cells.iter().map(|cell| &*cell.algorithm);
        let known: IndexSet<&str> =
            algorithms.chain(data.spec.solutions.iter().map(|given| &*given.label)).collect();
        if !known.contains(&*label.value) {
            return Err(suggest::unknown("algorithm or solution", &label.value, known).at(&label.place));
        }
    }
    let positions = labelled(&data.instances, labels)?;
    if positions.len() > MAX_PANELS {
        let message = format!("a drawing shows at most {MAX_PANELS} instances: choose some with `instances`");
        return Err(Error::input(message));
    }
    let (mut panels, mut basis) = (Vec::new(), Basis::default());
    for &position in &positions {
        let instance = &data.instances[position];
        let shown = solution.map(|label| solution_of(data, position, &label.value)).transpose()?.flatten();
        basis = basis.max(shown.as_ref().map_or(instance.provenance.basis, |(_, basis)| *basis));
        for mut drawing in data.problem.draw(position, shown.as_ref().map(|(solution, _)| solution))? {
            if positions.len() > 1 {
                let titled =
                    |name: &str| format!("{name}: {}", drawing.title).trim_end_matches(": ").to_string();
                let words = titled(&heading.value_label(&instance.label.as_str().into()));
                drawing.title = titled(&instance.label);
                heading.labels.entry(drawing.title.clone()).or_insert(words);
            }
            panels.push(drawing);
        }
    }
    Ok(Content::Drawings(panels, basis))
}

/// The given solution with this label, or else the best that the algorithm found.
fn solution_of(data: &Dataset, instance: usize, label: &str) -> Result<Option<(serde_json::Value, Basis)>> {
    if let Some(given) = data.problem.given_solution(instance, label)? {
        return Ok(Some(given));
    }
    let own = data.runs().filter(|(cell, _)| cell.instance == instance && *cell.algorithm == *label);
    let scored = own.filter_map(|(cell, run)| Some((run.record.objective?, &run.record, cell.basis)));
    let best = scored.reduce(|best, next| {
        if data.sense.is_some_and(|sense| sense.prefers(next.0, best.0)) { next } else { best }
    });
    Ok(best.and_then(|(_, record, basis)| Some((record.solution()?, basis))))
}

/// The plot of a spec that asks for none: the objective against a swept number if there is one, and
/// otherwise by algorithm.
pub fn overview(catalog: &Catalog) -> Result<Figure> {
    const MAX_BOXED_RUNS: usize = 10_000;
    let data = catalog.data;
    let summary = catalog.table("summary")?;
    let axes = data.spec.parts.iter().flat_map(|part| &part.axes);
    let swept = axes.filter(|axis| axis.len() > 1).flat_map(|axis| axis[0].keys());
    let numbers = |column: usize| summary.rows().filter_map(move |cells| cells[column].as_number());
    let x = swept
        .filter_map(|key| summary.find(key))
        .find(|&column| numbers(column).any(|number| Some(number) != numbers(column).next()));

    let boxed = x.is_none()
        && data.instances.len() <= MAX_PANELS
        && data.cells.iter().any(|cell| cell.runs.len() >= 5)
        && data.runs().count() <= MAX_BOXED_RUNS;
    let mut table = if boxed { catalog.table("runs")? } else { summary.clone() };
    if let Some(x) = x {
        spread_over(&mut table, x);
    }
    let (mut of_instance, mut of_method) = sides(data, &table);
    of_instance.retain(|&column| Some(column) != x);
    of_method.retain(|&column| Some(column) != x);
    let is_crowded = table.groups(&of_instance).len() > MAX_PANELS;
    let caption =
        if boxed { "The objective of every run." } else { "The mean objective, with its 95% interval." };
    let mut heading = Heading {
        name: "summary".into(),
        title: data.spec.title.clone(),
        caption: caption.into(),
        labels: data.spec.labels.clone(),
        ..Heading::default()
    };
    let cases = combine(&mut table, &of_instance, "case", &mut heading);
    let methods =
        combine(&mut table, &of_method, "method", &mut heading).unwrap_or_else(|| "algorithm".into());

    let has_negatives = data.records().filter_map(|record| record.objective).any(|objective| objective < 0.0);
    let mut plot = Plot {
        y: vec!["mean".into()],
        y_label: Some(heading.labels.get("objective").map_or(&*data.objective, String::as_str).into()),
        non_negative: Vec::from_iter((!has_negatives).then(|| "mean".into())),
        kind: PlotKind::Points,
        ..Plot::default()
    };
    match (x, cases) {
        (_, Some(cases)) if is_crowded => (plot.x, plot.series) = (cases, Some(methods)),
        (Some(x), cases) => {
            let (least, most) = (numbers(x).fold(f64::INFINITY, f64::min), numbers(x).fold(0.0, f64::max));
            (plot.kind, plot.x_log) = (PlotKind::Lines, least > 0.0 && most >= 20.0 * least);
            (plot.x, plot.series, plot.panels) = (table.columns[x].clone(), Some(methods), cases);
        }
        (None, cases) => (plot.x, plot.panels) = (methods, cases),
    }
    if boxed {
        (plot.kind, plot.y) = (PlotKind::Boxes, vec!["objective".into()]);
    }
    Ok(Figure { heading, content: plotted(plot, table)? })
}

/// Repeats each row that has no value in column `x` at every value, so that it shows as a level line.
pub fn spread_over(table: &mut Table, x: usize) {
    let values: IndexSet<Value> =
        table.rows().map(|cells| cells[x].clone()).filter(|value| !value.is_missing()).collect();
    for row in std::mem::take(&mut table.rows) {
        let own = [row.cells[x].clone()];
        for value in if own[0].is_missing() { Vec::from_iter(&values) } else { Vec::from_iter(&own) } {
            let mut row = row.clone();
            row.cells[x] = value.clone();
            table.rows.push(row);
        }
    }
}
