//! A paragraph on the runs, their limits, the machine and the tests. It says only what the folder records.

use std::collections::{BTreeSet, HashSet};

use indexmap::{IndexMap, IndexSet};

use super::experiment::Experiment;
use crate::{
    Basis,
    analysis::findings::Caveat,
    report::{join, stored::field},
    study::manifest::Manifest,
    table::number::full,
    text::{count, listed},
};

/// More algorithms than this are counted, and not named.
const MAX_NAMED: usize = 8;

pub fn sentences(experiment: &Experiment) -> Vec<String> {
    let index = &experiment.stored.index;
    let mut sentences = vec![format!("These results were made with repro {}.", index.written_by)];
    sentences.extend(replicates(experiment, &HashSet::new()));
    let failed = experiment.sets.iter().map(|set| set.failed).sum();
    sentences.extend((failed > 0).then(|| format!("In all, {} gave no result.", count(failed, "run"))));
    for import in &index.imports {
        let (algorithms, file) = (named(&experiment.labels(&import.algorithms)), &import.file);
        sentences.push(format!("The results of {algorithms} were imported from {file}, and not run again."));
    }
    sentences.extend(parameters(experiment));
    let mut tunings = IndexMap::<&String, Vec<String>>::new();
    for (label, account) in &experiment.record.setup.tunings {
        tunings.entry(account).or_default().push(experiment.label(label));
    }
    for (account, labels) in tunings {
        sentences.push(format!("The parameters of {} were tuned. {account}", named(&labels)));
    }
    sentences.extend(setup(experiment));
    sentences.extend(gaps(experiment));
    sentences.extend(experiment.manifest.as_ref().and_then(machine));
    sentences.extend(experiment.manifest.iter().flat_map(kept));
    sentences.extend(tests(experiment));
    // How a file was read is of no use to a reader who does not have it.
    let is_told = |caveat: &&Caveat| index.imports.iter().all(|import| import.file != caveat.subject);
    for caveat in experiment.caveats.iter().filter(is_told) {
        sentences.push(note_on(&experiment.labels(&caveat.subjects), caveat));
    }
    sentences.push(format!("The command was “{}”.", index.invocation.command_line()));
    sentences
}

pub fn note_on(subjects: &[String], caveat: &Caveat) -> String {
    let basis =
        if caveat.basis > Basis::Original { format!(" ({})", caveat.basis.name()) } else { String::new() };
    let subjects = Vec::from_iter(Caveat::abridged(subjects).iter().map(|subject| format!("“{subject}”")));
    format!("Note on {}{basis}: {}", listed(&subjects), caveat.note)
}

fn named(algorithms: &[String]) -> String {
    if algorithms.len() > MAX_NAMED { count(algorithms.len(), "algorithm") } else { listed(algorithms) }
}

/// "Each instance and setting has 1 run of greedy, and 10 to 30 runs of each of GA and SA."
pub fn replicates(experiment: &Experiment, named_labels: &HashSet<&str>) -> Option<String> {
    let sets = Some(experiment.sets_of(named_labels)).filter(|sets| !sets.is_empty())?;
    let mut ranges = IndexMap::new();
    for set in &sets {
        let (fewest, most, _) = ranges.entry(&set.algorithm).or_insert((set.runs, set.runs, set.is_imported));
        (*fewest, *most) = (set.runs.min(*fewest), set.runs.max(*most));
    }
    let mut groups = IndexMap::<_, Vec<String>>::new();
    for (algorithm, &range) in &ranges {
        groups.entry(range).or_default().push(experiment.label(algorithm));
    }
    let clause = |(&(fewest, most, are_imported), algorithms): (&(usize, usize, bool), &Vec<String>)| {
        // An imported value may be a printed mean of many runs.
        let noun = if are_imported { "imported value" } else { "run" };
        let runs = if fewest == most { count(most, noun) } else { format!("{fewest} to {most} {noun}s") };
        match algorithms.len() {
            1 => format!("{runs} of {}", algorithms[0]),
            _ if groups.len() == 1 => format!("{runs} of each algorithm"),
            _ => format!("{runs} of each of {}", named(algorithms)),
        }
    };
    let (clauses, study) = (join(groups.iter().map(clause), ", and "), &experiment.record.study);
    let shown: HashSet<&String> = sets.iter().map(|set| &set.instance).collect();
    let cases = |label: &String| {
        let own = study.cells.iter().filter(|cell| *cell.algorithm == **label).map(|cell| cell.instance);
        own.filter(|&at| shown.contains(&study.instances[at].label)).collect::<BTreeSet<_>>()
    };
    Some(match ranges.into_keys().map(cases).collect::<HashSet<_>>().len() {
        1 => format!("Each instance and setting has {clauses}."),
        _ => {
            format!("Not every algorithm has results on every instance. Where one has, there are {clauses}.")
        }
    })
}

/// A sentence for each algorithm that has parameters, with every value that each took.
fn parameters(experiment: &Experiment) -> Vec<String> {
    let mut all = IndexMap::<&str, IndexMap<&String, IndexSet<String>>>::new();
    for cell in experiment.record.study.cells.iter().filter(|cell| !cell.is_imported()) {
        for (name, value) in cell.params.iter().filter(|(_, value)| !value.is_missing()) {
            all.entry(&cell.algorithm).or_default().entry(name).or_default().insert(value.to_string());
        }
    }
    let assignment = |(name, values): (&String, IndexSet<String>)| match values.len() {
        ..=MAX_NAMED => format!("{name} = {}", join(values, " or ")),
        many => format!("{many} values of {name}"),
    };
    let sentence = |(label, own): (&str, IndexMap<_, _>)| {
        let assignments = Vec::from_iter(own.into_iter().map(assignment));
        format!("The runs of {} had {}.", experiment.label(label), listed(&assignments))
    };
    all.into_iter().map(sentence).collect()
}

/// The sentences on the seeds and the limits.
fn setup(experiment: &Experiment) -> Vec<String> {
    let setup = &experiment.record.setup;
    let seeds = setup.seed.map(|seed| {
        if setup.lists_seeds {
            return "Where the spec lists seeds, every algorithm ran with those same seeds.".into();
        }
        format!(
            "The seed of each run that repro made is a hash of the master seed {seed}, the instance, the algorithm, \
             their settings and the number of the replicate."
        )
    });
    let time_limits: IndexSet<String> = setup.time_limits.iter().copied().map(full).collect();
    let time_limit = (!time_limits.is_empty()).then(|| {
        let seconds = join(time_limits, " or ");
        format!("The time limit of a run was {seconds} s of wall-clock time, and a stopped run kept its last solution.")
    });
    let mut limited = IndexMap::<String, IndexSet<String>>::new();
    for (label, limits) in &setup.limits {
        let phrases = [
            limits.timeout.map(|limit| format!("a timeout of {} s", full(limit))),
            limits.budget.map(|limit| format!("a budget of {} units of work", full(limit))),
            limits.memory_mb.map(|limit| format!("a memory limit of {} MB", full(limit))),
        ];
        for phrase in phrases.into_iter().flatten() {
            limited.entry(phrase).or_default().insert(experiment.label(label));
        }
    }
    let sentence = |(limit, labels)| format!("The runs of {} had {limit}.", named(&Vec::from_iter(labels)));
    seeds.into_iter().chain(time_limit).chain(limited.into_iter().map(sentence)).collect()
}

/// The settings that vary, and a rule for gaps other than the usual one.
fn gaps(experiment: &Experiment) -> Vec<String> {
    let study = &experiment.record.study;
    let mut settings = IndexMap::<&String, IndexSet<String>>::new();
    for (name, value) in study.instances.iter().flat_map(|instance| &instance.settings) {
        settings.entry(name).or_default().insert(value.to_string());
    }
    settings.retain(|_, values| (2..=2 * MAX_NAMED).contains(&values.len()));
    let swept = |(name, values): (&String, IndexSet<String>)| {
        format!("The setting {name} took the values {}.", listed(&Vec::from_iter(values)))
    };
    let tolerance = crate::Value::from(study.gaps.tolerance);
    let rules = [
        study.gaps.is_absolute().then(|| "A gap is the difference from the best value.".into()),
        (study.gaps.tolerance > 0.0)
            .then(|| format!("Objectives within {tolerance} of each other count as equal.")),
    ];
    settings.into_iter().map(swept).chain(rules.into_iter().flatten()).collect()
}

/// The runs that `--keep` carried over an edit.
fn kept(manifest: &Manifest) -> Vec<String> {
    let entries = manifest.description.get("kept").and_then(|kept| kept.as_array());
    let sentence = |entry: &serde_json::Value| {
        let runs = count(entry["runs"].as_u64()? as usize, "earlier run");
        let (algorithm, reason) = (entry["algorithm"].as_str()?, entry["although"].as_str()?);
        Some(format!("We kept {runs} of {algorithm}, although {reason}."))
    };
    entries.into_iter().flatten().filter_map(sentence).collect()
}

fn machine(Manifest { host, executed, reused, .. }: &Manifest) -> Option<String> {
    let system = match host.os.as_str() {
        "linux" => "Linux",
        "macos" => "macOS",
        "windows" => "Windows",
        other => other,
    };
    let processor = host.cpu.as_ref().unwrap_or(&host.arch);
    let machine =
        format!("a {system} machine ({processor}), with up to {} at a time", count(host.jobs, "run"));
    let earlier = count(*reused, "run");
    match (executed, reused) {
        (0, 0) => None,
        (_, 0) => Some(format!("The runs were made on {machine}.")),
        // Stored runs may have been made on another machine.
        (_, _) => Some(format!("The command last ran on {machine}; it reused {earlier} stored earlier.")),
    }
}

fn tests(experiment: &Experiment) -> Vec<String> {
    let mut sentences = Vec::new();
    for (name, scope) in [("compare_instances", "on each instance"), ("compare_pairs", "over all instances")]
    {
        let Some(shown) = experiment.table(name) else { continue };
        let test = |cells| match field(&shown.table, cells, "test").as_text()? {
            "no test" => None,
            name if name.ends_with("test") => Some(format!("the {name}")),
            name => Some(format!("the {name} test")),
        };
        let tests = join(shown.table.rows().filter_map(test).collect::<IndexSet<_>>(), " or ");
        if !tests.is_empty() {
            sentences.push(format!("Two algorithms are compared {scope} by {tests}."));
        }
    }
    let has = |name: &str| {
        let pairs = experiment.table("compare_pairs").map(|shown| &shown.table);
        pairs.is_some_and(|table| table.rows().any(|cells| !field(table, cells, name).is_missing()))
    };
    let further = [
        (
            "p_wilcoxon",
            "Whether a difference holds on similar instances is tested by the Wilcoxon signed-rank test.",
        ),
        ("p_failed", "The shares of failed runs are compared by a permutation test."),
        ("a12", "A12 is the effect size of Vargha and Delaney."),
        (
            "p_speed",
            "Speed is compared on the logarithms of the times, by the Wilcoxon signed-rank test for single runs on \
             enough instances and otherwise by a permutation test. An unsolved run counts as the time limit.",
        ),
    ];
    sentences
        .extend(further.into_iter().filter(|(column, _)| has(column)).map(|(_, sentence)| sentence.into()));
    if !sentences.is_empty() {
        sentences.push("The tests are two-sided, at the 5% level after Holm's correction.".into());
    }
    if experiment.table("compare_friedman").is_some() {
        sentences.push("Mean ranks are compared by Friedman's test, and then in pairs by z-tests with Holm's correction.".into());
    }
    if experiment.stored.index.figures.iter().any(|figure| figure.name == "compare_ranks") {
        sentences.push("The diagram of mean ranks shows Nemenyi's critical difference.".into());
    }
    if experiment.table("taguchi_confirmation").is_some() {
        let test = if experiment.stored.has_study() { "a permutation test" } else { "the Mann-Whitney test" };
        sentences
            .push(format!("The chosen levels of the Taguchi design are confirmed on fresh seeds by {test}."));
    }
    if experiment.stored.index.tables.iter().any(|table| !table.intervals.is_empty()) {
        sentences.push("Intervals are 95% confidence intervals.".into());
    }
    sentences
}
