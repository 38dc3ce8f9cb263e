//! The archive's README. Its sections are those of the INFORMS Journal on Computing's template.

use indexmap::IndexSet;

use super::{BUNDLED, CHECKSUMS, Contents, DATA, DESCRIPTION, PROJECT, RESULTS};
use crate::{
    report::markdown::escape,
    spec::Mode,
    study::manifest::Machine,
    text::{count, listed, shell_words},
};

pub fn text(contents: &Contents) -> String {
    let title = match &contents.studies[..] {
        [(only, _)] => escape(&only.index.title),
        all => format!("Software, data and results of {}", count(all.len(), "experiment")),
    };
    let mut opening = format!(
        "This archive holds the software and data behind a set of computational results. repro {} made it.",
        contents.description.repro
    );
    if let Some(git) = &contents.description.git {
        let changes = if git.modified { ", with changes that were not committed" } else { "" };
        opening += &format!(" It is a snapshot of the Git commit `{}`{changes}.", git.commit);
    }
    opening += &match contents.files.keys().find(|name| name.starts_with("LICENSE")) {
        Some(name) => format!(" Its licence is in [{name}]({name})."),
        None => " It states no licence.".into(),
    };
    let sections = [
        format!("# {title}\n\n{opening}"),
        "## Cite\n\nPlease cite both the paper that this archive accompanies, and the archive itself.".into(),
        description(contents),
        building(contents),
        results(contents),
        replicating(contents),
    ];
    sections.join("\n\n") + "\n"
}

fn description(contents: &Contents) -> String {
    let mut lines = vec!["## Description\n".to_string()];
    if let [(only, _)] = &contents.studies[..] {
        let about = escape(&only.index.about);
        lines.extend((!about.is_empty()).then(|| about + "\n"));
    }
    lines.push("| path | what it holds |\n| --- | --- |".into());
    for (folder, holds) in [
        (
            PROJECT,
            "The specs, the solvers, the checker and the instances, at their paths in the authors' project.",
        ),
        (DATA, "Instances and tables that the specs name, from outside the project."),
        (BUNDLED, "Copies of the specs and data that are built into repro."),
    ] {
        let is_used = contents.files.keys().any(|name| name.starts_with(&format!("{folder}/")));
        lines.extend(is_used.then(|| format!("| `{folder}/` | {holds} |")));
    }
    lines.push(format!("| `{RESULTS}/` | The tables, figures and verdicts. Each `runs.jsonl` has the runs with their solutions. |"));
    lines.push(format!(
        "| `{CHECKSUMS}` | A checksum for each file. It shows damage, and not who wrote the files. |"
    ));
    lines.push(format!("| `{DESCRIPTION}` | The versions and the machines, for programs to read. |"));
    let withheld = contents.description.withheld.len();
    lines.extend((withheld > 0).then(|| {
        format!(
            "\nThe archive leaves out {}. `{DESCRIPTION}` lists their names and SHA-256 under `withheld`. If you have \
             them, set `REPRO_DATA` to their folder.",
            count(withheld, "instance file")
        )
    }));
    lines.join("\n")
}

fn building(contents: &Contents) -> String {
    let description = &contents.description;
    let mut lines =
        vec![format!("## Building\n\nInstall repro {} (the package `repro-harness`).", description.repro)];
    if !description.software.is_empty() {
        lines.push(
            "\nThe solvers and the checker loaded this software:\n\n| name | version |\n| --- | --- |".into(),
        );
        for (name, versions) in &description.software {
            lines.push(format!("| {} | {} |", escape(name), escape(&listed(&Vec::from_iter(versions)))));
        }
    }
    if !description.left_out.is_empty() {
        lines.push("\nThe runs also needed these files, which are not in the archive:\n".into());
        lines.extend(description.left_out.keys().map(|name| format!("- {}", escape(name))));
    }
    lines.join("\n")
}

fn results(contents: &Contents) -> String {
    let mut lines = vec![format!(
        "## Results\n\nOpen [the report]({RESULTS}/index.html), or [its plain form]({RESULTS}/README.md).\n"
    )];
    lines.push("| folder | title |\n| --- | --- |".into());
    for (stored, _) in &contents.studies {
        let (folder, title) = (escape(&stored.steps.join("/")), escape(&stored.index.title));
        lines.push(format!("| {RESULTS}/{folder} | {title} |"));
    }
    if !contents.description.hosts.is_empty() {
        lines.push("\nThe runs were made on these machines:\n\n| host | cores | memory (GB) |\n| --- | ---: | ---: |".into());
        for Machine { name, cores, memory_gb } in &contents.description.hosts {
            let [cores, memory] =
                [cores, memory_gb].map(|number| number.map_or("unknown".into(), |number| number.to_string()));
            lines.push(format!("| {} | {cores} | {memory} |", escape(name)));
        }
    }
    for (stored, manifest) in &contents.studies {
        let kept = manifest.description.get("kept").and_then(|kept| kept.as_array());
        if kept.is_some_and(|kept| !kept.is_empty()) {
            let folder = escape(&stored.steps.join("/"));
            lines.push(format!("\nSome runs of {folder} were made before an edit to their code. Its `manifest.json` lists them under `kept`."));
        }
    }
    lines.join("\n")
}

fn replicating(contents: &Contents) -> String {
    let mut invocations = Vec::from_iter(contents.studies.iter().map(|(stored, _)| &stored.index.invocation));
    // Other specs may use what a tuning has chosen.
    invocations.sort_by_key(|invocation| !matches!(invocation.mode, Mode::Tune { .. }));
    let commands = invocations.iter().map(|invocation| format!("    {}\n", invocation.command_line()));
    let commands: String = commands.collect::<IndexSet<_>>().into_iter().collect();
    let folder = shell_words(std::slice::from_ref(&contents.description.folder));
    format!(
        "## Replicating

Give `repro verify` the zip file, or the folder into which you unpacked it:

    repro verify ARCHIVE --rerun 0            # rebuilds every table from the stored runs; no program runs
    repro verify ARCHIVE --rerun 0 --trust    # also lets the authors' checker score each solution again
    repro verify ARCHIVE --rerun 20 --trust   # also repeats a sample of 20 runs
    repro verify ARCHIVE --trust              # repeats every run

With `--trust`, the programs in `{PROJECT}/` run with your rights, so read them first.

To make the results from nothing, run this in the unpacked folder:

    export REPRO_DATA=\"$PWD/{DATA}\"
    mkdir -p {folder} && cd {folder}
{}",
        commands.trim_end()
    )
}
