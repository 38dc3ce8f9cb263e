//! Tells the user how running some specs went.

use console::style;
use indexmap::IndexMap;

use super::output::{self, note, say, tell};
use crate::{
    Result,
    analysis::{findings::ClaimOrigin, sources::summary},
    model::record::Record,
    pipeline::Written,
    report::terminal,
    run::{plan::Plan, runner::Tally},
    study::ImportedFile,
    text::{event::announce, plain},
};

pub fn report_tally(Tally { executed, reused, elapsed, .. }: Tally) {
    if executed + reused > 0 {
        let (all, seconds) = (executed + reused, elapsed.as_secs_f64());
        let line = format!("{all} runs: {executed} executed, {reused} from the journal, in {seconds:.1} s");
        note(style(line).for_stderr().dim());
    }
}

/// How a file of runs was read.
pub fn describe_reading(import: &ImportedFile) -> String {
    let sentences: String = import.remarks.iter().map(|remark| format!("  {}\n", plain(remark))).collect();
    format!("{}\n{sentences}", style(format!("How {} is read", plain(&import.file))).bold())
}

/// Warns of the first run of each kind of failure, and returns how many failed.
pub fn report_failures<'a>(failures: impl Iterator<Item = (&'a Plan, usize, &'a Record)>) -> usize {
    const MAX_KINDS: usize = 10;
    let mut kinds = IndexMap::new();
    for (plan, run, record) in failures {
        let label = &plan.algorithm_of(plan.cell_of(run)).label;
        kinds.entry((label, record.status)).or_insert(((plan, run, record), 0)).1 += 1;
    }
    for &((plan, run, record), count) in kinds.values().take(MAX_KINDS) {
        let others = if count > 1 { format!(" (and {} more like it)", count - 1) } else { String::new() };
        output::warn(plan.describe_failure(run, record, &others));
    }
    kinds.values().map(|(_, count)| count).sum()
}

/// Prints a spec's tables, and its verdicts or conclusions.
pub fn show(written: &mut Written, verbose: bool) -> Result<()> {
    summary::print_if_alone(&mut written.findings.tables);
    say(format_args!("{}\n", terminal::findings(&written.findings, written.robustness.as_ref(), verbose)))
}

/// Prints where a spec's files are.
pub fn show_folder(written: &Written, verbose: bool) -> Result<()> {
    announce(|| serde_json::json!({"folder": written.folder.to_string_lossy()}));
    let folder = style(written.folder.display()).bold();
    if !verbose {
        let findings = &written.findings;
        let first = ["compare_conclusions.csv", "compare_pairs.csv", "compare_boxes.png"];
        if first.iter().all(|name| written.files.iter().any(|file| file == name)) {
            let [conclusions, pairs, boxes] = first;
            tell(format_args!(
                "Open {conclusions} for these sentences, {pairs} for the tests, and {boxes} for a picture."
            ))?;
        }
        if !findings.verdicts.is_empty() && findings.conclusions.is_empty() {
            tell(style("Add --verbose for each claim in full, with its evidence.").dim())?;
        }
        return tell(format_args!("Written to {folder}"));
    }
    let is_minor = |file: &str| {
        matches!(file, "index.json" | "manifest.json" | "timings.csv")
            || [".md", ".tex", ".svg"].iter().any(|twin| file.ends_with(twin))
    };
    let files = written.files.iter().map(String::as_str).filter(|file| !is_minor(file));
    tell(format_args!("Written to {folder}: {}", files.collect::<Vec<_>>().join(", ")))
}

/// Whether the verdicts allow exit status 0. Our own questions never count against a paper.
pub fn succeeded(written: &[Written], strict: bool) -> bool {
    let mut verdicts = written.iter().flat_map(|written| &written.findings.verdicts);
    !strict || verdicts.all(|judgement| judgement.origin == ClaimOrigin::Ours || !judgement.verdict.fails())
}
