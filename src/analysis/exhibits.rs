//! Finds the table and the figure that show what a claim's checks read.

use indexmap::IndexMap;

use super::{
    findings::{Exhibits, Findings},
    taguchi,
};
use crate::{
    Result,
    spec::{Spec, claims::Claim, node::Placed},
    suggest,
};

/// Tables by name, each with the number of tables that lie between.
type Ancestry<'a> = IndexMap<&'a str, usize>;

/// By the claim's id.
pub fn of(spec: &Spec, findings: &Findings) -> Result<IndexMap<String, Exhibits>> {
    let exhibits = |claim: &Claim| match &claim.shown_in {
        Some(names) => named(spec, findings, names),
        None => Ok(nearest(spec, findings, claim)),
    };
    spec.claims.iter().map(|claim| Ok((claim.id.value.clone(), exhibits(claim)?))).collect()
}

fn named(spec: &Spec, findings: &Findings, names: &[Placed<String>]) -> Result<Exhibits> {
    // A table of a design is left out of the findings while it has no rows.
    let designed = taguchi::TABLES.into_iter().filter(|_| taguchi::is_used(spec));
    let tables: Vec<&str> =
        findings.tables.iter().map(|shown| &*shown.heading.name).chain(designed).collect();
    let figures: Vec<&str> = findings.figures.iter().map(|figure| &*figure.heading.name).collect();
    let known = [&tables[..], &figures].concat();
    // A spec that extends a bundled one may drop a table or a figure that an inherited claim names.
    let mut own = names.iter().filter(|name| !name.place.folder().is_bundled());
    if let Some(name) = own.find(|name| !known.contains(&name.value.as_str())) {
        return Err(suggest::unknown("table or figure", &name.value, known).at(&name.place));
    }
    let among = |kind: &[&str]| {
        names.iter().map(|name| name.value.clone()).filter(|name| kind.contains(&&**name)).collect()
    };
    Ok(Exhibits { tables: among(&tables), figures: among(&figures) })
}

/// The table and the figure that share the nearest source table with the claim.
fn nearest(spec: &Spec, findings: &Findings, claim: &Claim) -> Exhibits {
    let read = ancestry(spec, claim.checks.iter().flat_map(|check| check.value.query.tables()));
    let distance =
        |shown: Ancestry| shown.iter().filter_map(|(name, depth)| Some((*read.get(name)?, *depth))).min();
    let tables = findings.tables.iter().filter_map(|shown| {
        let name = &shown.heading.name;
        let (from_claim, from_table) = distance(ancestry(spec, [name.as_str()]))?;
        Some(((from_claim, !shown.print, from_table), name))
    });
    let is_rerun = read.contains_key("runs");
    let figures = spec.figures.iter().filter_map(|figure| {
        // A picture of our runs says nothing on an audit of printed numbers.
        let query = figure.content.value.query().filter(|query| is_rerun || !spec.reads_runs(query))?;
        Some((distance(ancestry(spec, query.tables()))?, &figure.heading.name))
    });
    let table = tables.min_by_key(|(distance, _)| *distance);
    // A figure that is related more distantly than the table is about something else.
    let figure = (figures.min_by_key(|(distance, _)| *distance))
        .filter(|((from_claim, _), _)| table.is_none_or(|((nearest, ..), _)| *from_claim <= nearest));
    Exhibits {
        tables: table.map(|(_, name)| name.clone()).into_iter().collect(),
        figures: figure.map(|(_, name)| name.clone()).into_iter().collect(),
    }
}

/// `names`, and every table that they are made from.
fn ancestry<'a>(spec: &'a Spec, names: impl IntoIterator<Item = &'a str>) -> Ancestry<'a> {
    let mut found: Ancestry = names.into_iter().map(|name| (name, 0)).collect();
    let mut next = 0;
    while let Some((&name, &depth)) = found.get_index(next) {
        let is_of_runs = matches!(name.split('.').next(), Some("runs" | "summary" | "curves"))
            || taguchi::TABLES.contains(&name);
        let parents = match spec.tables.get(name) {
            Some(table) => table.query.tables().collect(),
            None => Vec::from_iter(is_of_runs.then_some("runs")),
        };
        for parent in parents {
            found.entry(parent).or_insert(depth + 1);
        }
        next += 1;
    }
    found
}
