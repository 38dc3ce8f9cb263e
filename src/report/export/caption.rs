//! What a caption says: the title, how the numbers were made, and what they rest on.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::{
    experiment::Experiment,
    methods::{note_on, replicates},
};
use crate::{
    Basis, Table, Value,
    analysis::{
        findings::{Caveat, Content, Figure, Heading, ShownTable},
        robustness::Robustness,
        taguchi,
    },
    report::{plot::Printed, words::basis_note},
};

/// The first sentences of a table's caption. The notes of its grid follow them.
pub fn of_table(experiment: &Experiment, shown: &ShownTable) -> Vec<String> {
    let ShownTable { heading, table, .. } = shown;
    let mut sentences = vec![title(experiment, heading), heading.caption.clone()];
    if has_intervals(table) && !heading.caption.contains("95%") {
        sentences.push("Brackets and ± give 95% intervals.".into());
    }
    sentences.extend(runs(experiment, heading, table).filter(|_| table.find("runs").is_none()));
    sentences
}

pub fn of_figure(experiment: &Experiment, figure: &Figure, printed: &Printed) -> Vec<String> {
    let heading = &figure.heading;
    let mut sentences =
        [vec![title(experiment, heading), heading.caption.clone()], printed.notes.clone()].concat();
    let basis = basis_note(printed.basis);
    match &figure.content {
        Content::Plot(_, table) => {
            sentences.extend(runs(experiment, heading, table).into_iter().chain(basis));
            sentences.extend(caveats(experiment, heading, table));
        }
        _ => sentences.extend(basis),
    }
    sentences
}

pub fn of_robustness(study: &Robustness, printed: &Printed) -> Vec<String> {
    let mut sentences =
        vec![printed.title.clone(), "The columns are claims, as in the table of verdicts.".into()];
    if study.design.as_ref().is_some_and(|design| !design.combinations.is_empty()) {
        sentences.push("A sum of numbers is a combination of those readings.".into());
    }
    sentences.extend(printed.notes.iter().cloned().chain(basis_note(printed.basis)));
    sentences
}

fn has_intervals(table: &Table) -> bool {
    let mut estimates = table.rows().flatten().filter_map(Value::as_estimate);
    estimates.any(|cell| cell.is_bounded() && cell.high > cell.low)
}

/// LaTeX numbers the caption, so "Table 5: costs" becomes "Costs (Table 5 of the original paper)".
fn title(experiment: &Experiment, heading: &Heading) -> String {
    let title = heading.title_or_name();
    let is_numbered = |lead: &str| {
        lead.split_once(' ').is_some_and(|(kind, number)| {
            ["Table", "Tables", "Figure", "Figures"].contains(&kind)
                && number.starts_with(|digit: char| digit.is_ascii_digit())
        })
    };
    match title.split_once(": ") {
        Some((lead, rest)) if is_numbered(lead) && experiment.stored.index.paper.is_some() => {
            format!("{} ({lead} of the original paper)", capitalised(rest.trim_end_matches('.')))
        }
        _ if title == heading.name => capitalised(&title.replace('_', " ")),
        _ => title,
    }
}

/// A name such as `eil51` or a symbol such as `p` stays as it is.
fn capitalised(text: &str) -> String {
    let first = text.split([' ', ',']).next().unwrap_or_default();
    let is_word =
        first.bytes().all(|letter| letter.is_ascii_lowercase()) && (first.len() > 1 || first == "a");
    if is_word { text[..1].to_uppercase() + &text[1..] } else { text.into() }
}

/// Every text of the table, and the labels behind the names that a comparison gives to cases and variants.
fn named<'a>(experiment: &'a Experiment, table: &'a Table) -> HashSet<&'a str> {
    let texts = table.rows().flatten().filter_map(Value::as_text);
    let mut named: HashSet<&str> = texts.chain(table.columns.iter().map(String::as_str)).collect();
    for (set, names) in experiment.sets.iter().filter_map(|set| Some((set, set.compared_as.as_ref()?))) {
        named.extend(named.contains(&*names.case).then_some(&*set.instance));
        named.extend(named.contains(&*names.variant).then_some(&*set.algorithm));
    }
    named
}

fn is_of_runs(experiment: &Experiment, heading: &Heading) -> bool {
    let source = experiment.lineage(&heading.name).map_or(heading.name.clone(), |lineage| lineage.source);
    ["runs", "summary"].contains(&&*source)
        || source.starts_with("curves")
        || taguchi::TABLES.contains(&&*source)
        || source.starts_with("compare_")
}

/// How many runs are behind a table or a figure, if it is made of runs.
fn runs(experiment: &Experiment, heading: &Heading, table: &Table) -> Option<String> {
    let mut named = named(experiment, table);
    named.extend(heading.layout.groups.values().map(|[method, _]| method.as_str()));
    replicates(experiment, &named).filter(|_| is_of_runs(experiment, heading))
}

/// The notes on the stand-ins that the table names or may rest on. The notes on imports and self-reported objectives
/// come too, because the table's own basis names only the weakest kind.
pub fn caveats(experiment: &Experiment, heading: &Heading, table: &Table) -> Vec<String> {
    let (named, algorithms) = (named(experiment, table), experiment.algorithms());
    let instances: IndexSet<&str> =
        experiment.record.study.instances.iter().map(|instance| &*instance.label).collect();
    let is_filtered = experiment.lineage(&heading.name).is_some_and(|lineage| lineage.is_filtered);
    // A table of runs that names no instance, or no algorithm, rests on all of them unless it has a `where`.
    let [on_all_algorithms, on_all_instances] = [&algorithms, &instances].map(|kind| {
        is_of_runs(experiment, heading)
            && !kind.iter().any(|name| named.contains(name))
            && (kind.len() == 1 || !is_filtered)
    });
    let note = |caveat: &Caveat| {
        let is_told = |subject: &&String| {
            let is_implied =
                if algorithms.contains(subject.as_str()) { on_all_algorithms } else { on_all_instances };
            named.contains(subject.as_str())
                || (caveat.basis > Basis::Original && (caveat.is_notice() || is_implied))
        };
        let told = caveat.subjects.iter().filter(is_told);
        let subjects = Vec::from_iter(told.map(|subject| heading.value_label(&subject.as_str().into())));
        (!subjects.is_empty() && !caveat.note.is_empty()).then(|| note_on(&subjects, caveat))
    };
    let applies = |caveat: &&Caveat| match caveat.basis {
        // If the table's own basis is `imported`, its note on that basis already says so.
        Basis::Imported => table.basis() > Basis::Imported,
        basis => basis <= table.basis().max(Basis::Original),
    };
    experiment.caveats.iter().filter(applies).filter_map(note).collect()
}
