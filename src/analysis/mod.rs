//! From the table of runs to further tables, figures and verdicts.

pub mod catalog;
mod caveats;
pub mod claims;
mod clock;
pub mod compare;
pub mod dataset;
mod exhibits;
pub mod expression;
pub mod figures;
pub mod findings;
mod resample;
pub mod robustness;
pub mod sources;
pub mod stats;
mod steps;
pub mod taguchi;
pub mod tune;

use indexmap::IndexMap;

use self::{
    catalog::Catalog,
    dataset::Dataset,
    findings::{Findings, Heading, Judgement, ShownTable},
};
use crate::{
    Result, Table,
    spec::{Mode, outputs::TableSpec},
};

/// An imported file may name more instances than the default plot can show.
const MAX_PLOTTED_INSTANCES: usize = 200;

/// Everything that the spec makes of its runs.
pub fn analyse(data: &Dataset) -> Result<Findings> {
    let mut findings = match &data.spec.invocation.mode {
        Mode::Compare { flags, .. } => compare::findings(data, flags)?,
        Mode::Run | Mode::Tune { .. } => findings(&Catalog::with_warnings(data))?,
    };
    if data.spec.invocation.mode == Mode::Run {
        compare::add_changed(&mut findings, data)?;
    }
    clock::mark(&mut findings, data);
    findings.relabel(&caveats::imported_labels(data), &data.spec.labels);
    findings.fall_back_on(&data.spec.labels);
    Ok(findings)
}

/// Finds the mistakes in a spec's tables, figures and claims that do not take a run to find.
pub fn rehearse(data: &Dataset) -> Result<()> {
    findings(&Catalog::rehearsal(data))?;
    data.spec.invocation.mode.comparing().map_or(Ok(()), |flags| compare::rehearse(data, flags))
}

pub fn judge(catalog: &Catalog) -> Result<Vec<Judgement>> {
    catalog.data.spec.claims.iter().map(|claim| claims::judge(claim, catalog)).collect()
}

fn findings(catalog: &Catalog) -> Result<Findings> {
    let data = catalog.data;
    let spec = &*data.spec;
    let mut findings = Findings {
        title: spec.title.clone(),
        about: spec.about.clone(),
        paper: spec.paper.clone(),
        errata: spec.errata.clone(),
        downloads: data.instances.iter().filter_map(|instance| instance.download.clone()).collect(),
        caveats: caveats::of(data),
        imports: data.imports.to_vec(),
        ..Findings::default()
    };
    for table in spec.tables.values() {
        let shown = shown(table, &*catalog.traced_table(&table.heading.name)?)?;
        findings.tables.extend(Some(shown).filter(|_| !table.heading.name.starts_with('_')));
    }
    findings.figures =
        spec.figures.iter().map(|figure| figures::figure(figure, catalog)).collect::<Result<_>>()?;
    let own = |heading: Heading, print| -> Result<_> {
        Ok(ShownTable { table: catalog.table(&heading.name)?, heading, print, ..ShownTable::default() })
    };

    if taguchi::is_used(spec) {
        let print = findings.tables.is_empty();
        for name in taguchi::TABLES {
            let shown = own(taguchi::heading(spec, name), print)?;
            findings.tables.extend((!shown.table.rows.is_empty()).then_some(shown));
        }
        findings.figures.push(taguchi::figure(data)?);
    }
    if !data.cells.is_empty() {
        let is_legible = data.imports.is_empty() || data.instances.len() <= MAX_PLOTTED_INSTANCES;
        if findings.tables.is_empty() && findings.figures.is_empty() && is_legible {
            findings.figures.push(figures::overview(catalog)?);
        }
        let heading =
            Heading { name: "summary".into(), title: "Summary of the runs".into(), ..Heading::default() };
        findings.tables.push(own(heading, false)?);
    }
    findings.verdicts = judge(catalog)?;
    findings.exhibits = exhibits::of(spec, &findings)?;
    Ok(findings)
}

/// `traced` is the table of `spec`, with its history.
fn shown(spec: &TableSpec, traced: &Table) -> Result<ShownTable> {
    let (layout, mut digits) = (traced.history.layout.clone(), IndexMap::new());
    for (name, decimals) in &spec.digits {
        // The name of a pivoted value stands for its columns under every heading.
        let mut columns =
            Vec::from_iter(layout.groups.iter().filter(|(_, [_, value])| value == name).map(|(own, _)| own));
        if columns.is_empty() {
            decimals.with(|_| traced.column(name))?;
            columns.push(name);
        }
        digits.extend(columns.into_iter().map(|column| (column.clone(), decimals.value)));
    }
    Ok(ShownTable {
        heading: Heading { layout, ..spec.heading.clone() },
        digits,
        print: spec.print,
        table: traced.clone().without_traces(),
        ..ShownTable::default()
    })
}

/// For the tests that measure the error rates in `docs/methods.md`.
#[cfg(test)]
#[track_caller]
fn assert_documented(rows: &str) {
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/methods.md")).unwrap();
    assert!(page.contains(rows), "docs/methods.md should have these rows:\n{rows}");
}
