//! The keys of a spec that say what is made of the runs: published tables, given solutions, tables and figures.

use indexmap::IndexMap;
use serde_json::Value as Json;

use super::{
    instances::labels,
    keys,
    node::{Fields, Node, Place, Placed},
    presentation::{Heading, Plot, PlotKind},
    rules,
    steps::{Query, query},
    values::provenance,
};
use crate::{
    Limits, Provenance, Result, Source, Table, Text, formats::printed, suggest, table::trace::Origin,
};

/// Names of sources, and of files that the harness writes itself.
pub const RESERVED: [&str; 12] = [
    "taguchi_grid",
    "taguchi_effects",
    "taguchi_confirmation",
    "runs",
    "summary",
    "curves",
    "instances",
    "solutions",
    "verdicts",
    "timings",
    "robustness",
    "manifest",
];

#[derive(Debug, Clone)]
pub struct Published {
    pub table: Table,
    pub provenance: Option<Provenance>,
}

#[derive(Debug, Clone)]
pub struct GivenSolution {
    pub label: String,
    pub written: Placed<Written>,
    /// Empty for all.
    pub instances: Vec<Placed<String>>,
    pub provenance: Option<Provenance>,
}

#[derive(Debug, Clone)]
pub enum Written {
    File(Text),
    InPlace(Json),
}

#[derive(Debug, Clone)]
pub struct TableSpec {
    pub heading: Heading,
    pub query: Query,
    pub digits: IndexMap<String, Placed<usize>>,
    pub print: bool,
}

#[derive(Debug, Clone)]
pub struct FigureSpec {
    pub heading: Heading,
    pub content: Placed<FigureContent>,
}

#[derive(Debug, Clone)]
pub enum FigureContent {
    Plot(Query, Plot),
    /// Its plot has only the keys that the spec gives. The rest follows from the curves.
    Anytime(Query, Plot),
    Drawing {
        instances: Vec<Placed<String>>,
        solution: Option<Placed<String>>,
    },
}

/// What a stored spec shows. An entry that this version cannot read is left out.
pub struct Outputs {
    pub labels: IndexMap<String, String>,
    pub tables: IndexMap<String, TableSpec>,
    pub figures: IndexMap<String, FigureSpec>,
}

impl Outputs {
    pub fn of(spec: &Json) -> Self {
        fn each<T>(map: &Node, read: fn(&str, &Node) -> Result<T>) -> IndexMap<String, T> {
            let entries = map.map().into_iter().flatten();
            entries.filter_map(|(name, node)| Some((name.clone(), read(name, node).ok()?))).collect()
        }
        let [labels, tables, figures] = ["labels", "tables", "figures"]
            .map(|key| Node::from_json(&spec[key], &Place::Flag("the stored spec")));
        Self {
            labels: each(&labels, |_, text| text.text()),
            tables: each(&tables, table),
            figures: each(&figures, figure),
        }
    }
}

impl FigureContent {
    pub fn query(&self) -> Option<&Query> {
        match self {
            Self::Plot(query, _) | Self::Anytime(query, _) => Some(query),
            Self::Drawing { .. } => None,
        }
    }
}

/// Reads a file beside the spec or under `REPRO_DATA`, and adds it to `read` for the manifest.
pub(super) fn read_file(node: &Node, read: &mut Vec<Source>) -> Result<Text> {
    read_named_file(&node.text()?, &node.place, read)
}

pub(super) fn read_named_file(name: &str, place: &Place, read: &mut Vec<Source>) -> Result<Text> {
    let beside = place.folder().join(name);
    // A bare name such as `best_known.csv` could find the table of another benchmark.
    let shared = || Source::search(name, &[]).filter(|_| name.contains('/'));
    let source = Some(beside.clone()).filter(Source::exists).or_else(shared);
    let source = source.ok_or_else(|| match name.contains('/') {
        true => place.error(format!("there is no file {beside}, and none under REPRO_DATA")),
        false => place.error(format!("there is no file {beside}")),
    })?;
    read.push(source.clone());
    source.read()
}

pub fn published(name: &str, node: &Node, read: &mut Vec<Source>) -> Result<Published> {
    check_name(name, node)?;
    // Several specs share a bundled table, each for some of its rows, and no user can mend it.
    let is_users = !node.place.folder().is_bundled();
    let mut sheet = |node: &Node| printed::read(&read_file(node, read)?, is_users);
    if !node.is_map() {
        return Ok(Published { table: sheet(node)?, provenance: None });
    }
    let fields = node.fields(&[keys::PUBLISHED, keys::PROVENANCE])?.obeying(rules::PUBLISHED)?;
    let mut table = match fields.get("rows") {
        Some(rows) => written_table(name, rows, is_users)?,
        None => sheet(fields.required("file", Ok)?)?,
    };
    let provenance = provenance(fields)?;
    if let Some(provenance) = &provenance {
        table.rows.iter_mut().for_each(|row| row.basis = provenance.basis);
    }
    Ok(Published { table, provenance })
}

/// A published table whose rows are written in the spec.
fn written_table(name: &str, rows: &Node, is_users: bool) -> Result<Table> {
    let (mut table, file) = (Table::default(), format!("`published.{name}`"));
    for row in rows.each(|row| row.entries(|_, cell| cell.scalar()))? {
        let mut single = Table::new(row.keys());
        single.push(row.into_values().map(|cell| {
            let origin = Origin { file: file.as_str().into(), cell: None, written: cell.to_string().into() };
            if is_users { cell.with_origin(origin) } else { cell }
        }));
        table.append(single);
    }
    Ok(table)
}

pub fn solution(node: &Node, read: &mut Vec<Source>) -> Result<GivenSolution> {
    let fields = node.fields(&[keys::SOLUTION, keys::PROVENANCE])?.obeying(rules::SOLUTION)?;
    let written = match fields.get("solution") {
        Some(solution) => solution.placed(Written::InPlace(solution.to_json())),
        None => node.placed(Written::File(read_file(fields.required("file", Ok)?, read)?)),
    };
    Ok(GivenSolution {
        label: fields.required("label", Node::text)?,
        written,
        instances: fields.or_default("instances", labels)?,
        provenance: provenance(fields)?,
    })
}

/// A name becomes a file name, so it cannot hold a path.
fn check_name(name: &str, node: &Node) -> Result<()> {
    let is_plain = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '-';
    if name.is_empty() || name.len() > 100 || name.starts_with('-') || !name.chars().all(is_plain) {
        return Err(node.error(format!("the name `{name}` may hold only letters, digits, `_` and `-`, at most 100; put other text in `title`")));
    }
    let lower = name.to_lowercase();
    if RESERVED.contains(&lower.as_str()) || lower.starts_with("journal") {
        return Err(node.error(format!("the name `{name}` is the harness's own: choose another")));
    }
    Ok(())
}

/// The `labels` of a whole spec. Entries that are `null` are left out.
pub fn shared_labels(node: &Node) -> Result<IndexMap<String, String>> {
    let given = node.map()?.iter().filter(|(_, text)| !text.is_null());
    given.map(|(name, text)| Ok((name.clone(), text.text()?))).collect()
}

fn heading(name: &str, fields: Fields) -> Result<Heading> {
    check_name(name, fields.node)?;
    Ok(Heading {
        name: name.into(),
        title: fields.optional("title", Node::text)?.unwrap_or_else(|| name.into()),
        caption: fields.or_default("caption", Node::prose)?,
        labels: fields.or_default("labels", |labels| labels.entries(|_, text| text.text()))?,
        ..Heading::default()
    })
}

pub fn table(name: &str, node: &Node) -> Result<TableSpec> {
    let fields = node.fields(&[keys::QUERY, keys::HEADING, keys::TABLE])?;
    table_of(name, fields, query(fields, "runs")?)
}

pub(super) fn table_of(name: &str, fields: Fields, query: Query) -> Result<TableSpec> {
    let decimals = |_: &str, node: &Node| Ok(node.placed(node.whole(Limits::at_least(0.0).at_most(15.0))?));
    Ok(TableSpec {
        heading: heading(name, fields)?,
        query: query.with_its_curves(),
        digits: fields.or_default("digits", |digits| digits.entries(decimals))?,
        print: fields.optional("print", Node::parse)?.unwrap_or(true),
    })
}

pub fn figure(name: &str, node: &Node) -> Result<FigureSpec> {
    let fields = node.fields(&[keys::FIGURE, keys::HEADING, keys::QUERY, keys::PLOT, keys::DRAWING])?;
    let word = fields.get("kind").map(|kind| word(kind, keys::FIGURE_KINDS)).transpose()?.unwrap_or("lines");
    let fields = fields.obeying(rules::FIGURE)?;
    let content = match word {
        "drawing" => FigureContent::Drawing {
            instances: fields.or_default("instances", labels)?,
            solution: fields.optional("solution", Node::placed_text)?,
        },
        "anytime" => {
            let x = fields.optional("x", |x| self::word(x, &["work", "seconds"]))?.unwrap_or("work");
            let plot = Plot { x: x.into(), ..plot(fields)? };
            let reads = [&plot.x].into_iter().chain(&plot.y).cloned().collect();
            FigureContent::Anytime(Query { reads, ..query(fields, "curves")? }.with_its_curves(), plot)
        }
        _ => {
            let kind: PlotKind = fields.or_default("kind", Node::parse)?;
            let plot = Plot { kind, ..plot(fields)? };
            let reads = [&plot.x].into_iter().chain(&plot.y).chain(&plot.reference).cloned().collect();
            FigureContent::Plot(Query { reads, ..query(fields, "runs")? }.with_its_curves(), plot)
        }
    };
    Ok(FigureSpec { heading: heading(name, fields)?, content: node.placed(content) })
}

fn word(node: &Node, words: &[&'static str]) -> Result<&'static str> {
    let text = node.text()?;
    let found = words.iter().copied().find(|word| *word == text);
    node.at(found.ok_or_else(|| suggest::unknown("value", &text, words)))
}

fn range(node: &Node, key: &str, is_log: bool) -> Result<[Option<f64>; 2]> {
    let [low, high] = node.list()? else {
        return Err(node.error(format!("`{key}` needs two ends, such as [0, 10] or [0, null]")));
    };
    let end = |end: &Node| (!end.is_null()).then(|| end.number(Limits::ANY)).transpose();
    match [end(low)?, end(high)?] {
        [Some(low), Some(high)] if low >= high => {
            Err(node.error(format!("`{key}` needs its lower end first")))
        }
        ends if is_log && ends.iter().flatten().any(|&end| end <= 0.0) => {
            Err(node.error("the ends of a logarithmic axis must be above 0"))
        }
        ends => Ok(ends),
    }
}

fn quantiles(node: &Node) -> Result<[f64; 2]> {
    match node.each(|share| share.number(Limits::at_least(0.0).at_most(1.0)))?[..] {
        [low, high] if low <= 0.5 && 0.5 <= high => Ok([low, high]),
        _ => Err(node.error("`quantiles` needs one on each side of the median, such as [0.25, 0.75]")),
    }
}

pub(super) fn plot(fields: Fields) -> Result<Plot> {
    let logarithmic = fields.each("log", |axis| word(axis, &["x", "y"]))?;
    let plot = Plot {
        kind: PlotKind::Lines,
        x: fields.or_default("x", Node::text)?,
        y: fields.each("y", Node::text)?,
        series: fields.optional("series", Node::text)?,
        panels: fields.optional("panels", Node::text)?,
        published: fields.each("published", Node::text)?,
        reference: fields.each("reference", Node::text)?,
        non_negative: Vec::new(),
        y_range: fields.or_default("y_range", |node| range(node, "y_range", logarithmic.contains(&"y")))?,
        x_range: fields.or_default("x_range", |node| range(node, "x_range", logarithmic.contains(&"x")))?,
        quantiles: fields.optional("quantiles", quantiles)?,
        x_label: fields.optional("x_label", Node::text)?,
        y_label: fields.optional("y_label", Node::text)?,
        x_log: logarithmic.contains(&"x"),
        y_log: logarithmic.contains(&"y"),
        x_categories: fields.or_default("x_categories", Node::parse)?,
        shared_y: fields.or_default("shared_y", Node::parse)?,
    };
    if plot.y.is_empty() {
        fields.forbid(&["y"], "needs a column")?;
    }
    if !plot.published.is_empty() && plot.published.len() != plot.y.len() {
        fields.forbid(&["published"], "needs one column for each of `y`")?;
    }
    if plot.y.len() > 1 && plot.series.is_some() {
        fields
            .forbid(&["panels"], "cannot be combined with `series` and several `y`, which are the panels")?;
    }
    Ok(plot)
}
