//! Says how an imported table was read: its columns, and which of its runs are missing, failed or seem wrong.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::{layout::Layout, listed, places::Places, rows::Groups, with_values, words};
use crate::{
    run::plan::Plan,
    spec::import::Role,
    study::StudyCell,
    table::sense::beats_beyond_rounding,
    text::{self, shell_words},
};

/// `direction` says which objectives are better.
pub fn of_columns(layout: &Layout, groups: &Groups, direction: &str) -> Vec<String> {
    let named_by = |role| {
        layout.one(role).map_or(String::new(), |_| format!(", named by {}", layout.listed(layout.all(role))))
    };
    let groups = || groups.iter().filter(|(_, group)| !group.runs.is_empty());
    let instances = groups().map(|(key, _)| &key.0).collect::<HashSet<_>>().len();
    let algorithms: IndexSet<&str> = groups().map(|(key, _)| &*key.1).collect();
    let is_by_column =
        layout.is_wide && layout.series.iter().all(|own| own.label == layout.name(own.objective));
    let objective = match is_by_column {
        true => "the number in each algorithm's column".into(),
        false => layout.listed(layout.series.iter().map(|own| own.objective)),
    };
    let runs =
        || groups().flat_map(|(key, group)| group.runs.iter().map(|run| (&*key.1, run.record.is_ok())));
    let failed = || runs().filter(|run| !run.1).map(|run| run.0);
    let failures = match failed().count() {
        0 => "none failed".into(),
        count => format!("{count} failed, of {}", listed(failed().collect::<IndexSet<_>>())),
    };

    let roles = || layout.roles.iter().chain(layout.series.iter().flat_map(|own| &own.roles));
    let is_further =
        |role: &Role| ![Role::Instance, Role::Algorithm, Role::Objective, Role::By].contains(role);
    let of_role = |role: Role| {
        let columns: Vec<usize> = roles().filter(|own| own.0 == role).map(|own| own.1).collect();
        let remark = match words::unit(layout.name(*columns.first()?)) {
            _ if !role.name().contains("seconds") => "",
            Some(1.0) => "",
            Some(_) => ", converted",
            None => ", although the unit is not known",
        };
        Some(format!("{} as {}{remark}", layout.listed(columns), role.name()))
    };
    let mut further: Vec<String> = Role::ALL.into_iter().filter(is_further).filter_map(of_role).collect();
    for (what, columns) in [("keys", &layout.keys), ("counters", &layout.counters)] {
        if !columns.is_empty() {
            further.push(format!("{} as {what}", layout.listed(columns.values().copied())));
        }
    }
    let unread = layout.free().into_iter().filter(|at| !layout.counters.values().any(|own| own == at));
    let mut timed = layout.series.iter().map(|own| own.objective).chain(layout.counters.values().copied());
    let has_times = [Role::Seconds, Role::CpuSeconds].iter().any(|role| roles().any(|own| own.0 == *role));
    let time = timed.find(|&at| !has_times && !layout.is_wide && words::mentions_time(layout.name(at)));
    let advice = |at: usize| {
        let flag = shell_words(&["--column".into(), format!("seconds={}", layout.name(at))]);
        format!("none are read. To compare speed, name their column, as in {flag}")
    };
    // A column that is taken for an algorithm by mistake shows only by its name.
    let names = if layout.is_wide { text::listed(&Vec::from_iter(&algorithms)) } else { listed(&algorithms) };
    let sentences = [
        ("Instances", format!("{instances}{}", named_by(Role::Instance))),
        ("Algorithms", format!("{}{}: {names}", algorithms.len(), named_by(Role::Algorithm))),
        ("Objective", format!("{objective}. {}", direction.trim_end_matches('.'))),
        ("Runs", format!("{}; {failures}", runs().count())),
        ("Times", time.map(advice).unwrap_or_default()),
        ("Also read", further.join("; ")),
        ("Columns left out", layout.listed(unread)),
    ];
    let filled = sentences.into_iter().filter(|(_, text)| !text.is_empty());
    filled.map(|(what, text)| format!("{what}: {text}.")).collect()
}

/// A warning as a sentence.
pub fn sentence(warning: &str) -> String {
    let mut letters = warning.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

/// `instances` are those on which the file could have had runs.
pub fn of_runs(
    plan: &Plan,
    places: &Places,
    instances: &IndexSet<usize>,
    cells: &[StudyCell],
) -> Vec<String> {
    let remarks = [missing(places, instances, cells), unequal(cells), too_good(plan, places, cells)];
    remarks.into_iter().flatten().collect()
}

fn missing(places: &Places, instances: &IndexSet<usize>, cells: &[StudyCell]) -> Option<String> {
    let labels: IndexSet<&str> = cells.iter().map(|cell| &*cell.algorithm).collect();
    let present: HashSet<(&str, usize)> =
        cells.iter().map(|cell| (&*cell.algorithm, cell.instance)).collect();
    let name = |at: usize| with_values(places.label_of(at), places.values_of(at)[1].iter());
    let all = labels.len() * instances.len();
    (present.len() < all).then(|| {
        let pairs = labels.iter().flat_map(|&label| instances.iter().map(move |&instance| (label, instance)));
        let absent = pairs.filter(|pair| !present.contains(pair)).take(3);
        let mut absent: Vec<String> = absent.map(|(label, instance)| format!("{label} on {}", name(instance))).collect();
        let more = all - present.len() - absent.len();
        absent.extend((more > 0).then(|| format!("{more} more")));
        format!(
            "There is no run for {} of the {all} combinations of algorithm and instance: {}. Two algorithms are \
             compared on the instances that both have.",
            all - present.len(),
            listed(absent)
        )
    })
}

fn unequal(cells: &[StudyCell]) -> Option<String> {
    let sizes = || cells.iter().filter(|cell| !cell.deterministic).map(|cell| cell.runs.len());
    let (least, most) = sizes().min().zip(sizes().max()).filter(|(least, most)| least < most)?;
    Some(format!(
        "An algorithm has from {least} to {most} runs on an instance. In a comparison, every instance still weighs the same."
    ))
}

fn too_good(plan: &Plan, places: &Places, cells: &[StudyCell]) -> Option<String> {
    let sense = plan.sense()?;
    let example = |cell: &StudyCell| {
        let optimum = match plan.subjects.get(cell.instance) {
            Some(subject) => subject.known.filter(|known| known.proven)?.objective,
            None => Some(&places.named[cell.instance]).filter(|named| named.proven)?.known?,
        };
        let beats = |&objective: &f64| beats_beyond_rounding(sense, objective, optimum);
        let objective = cell.runs.iter().filter_map(|run| run.record.objective).find(beats)?;
        let instance = places.label_of(cell.instance);
        Some(format!("{} has {objective} on {instance}, whose optimum is {optimum}", cell.algorithm))
    };
    let example = cells.iter().find_map(example)?;
    Some(format!(
        "Some runs beat a proven optimum, so they may have another objective or other data: {example}."
    ))
}
