//! The end of `repro verify`: what was proven, what was sampled, and what is taken on trust.

use console::style;

use crate::{
    Result,
    cli::output::tell,
    pipeline::verify::{Evidence, fewest_noticed},
    text::count,
};

/// Each sentence whose number is above 0, with that number and its noun in place of `{}`.
fn lines(parts: &[(usize, &str, &str)]) -> Vec<String> {
    let present = parts.iter().filter(|(number, ..)| *number > 0);
    present.map(|(number, noun, sentence)| sentence.replace("{}", &count(*number, noun))).collect()
}

/// `checksums` counts the files of an archive, and `skipped` the folders. There is a `seed` only with `--rerun`.
pub fn print(all: &Evidence, checksums: usize, skipped: usize, seed: Option<u64>) -> Result<()> {
    let is_sample = all.repeated < all.repeatable && seed.is_some();
    let proven = lines(&[
        (checksums, "file", "The checksums of {} match. That shows no damage, but not who made them."),
        (all.scored, "solution", "Scoring {} again gives the stored objectives."),
        (all.rebuilt, "folder", "The tables, figures and verdicts of {} follow from the stored runs."),
        (
            all.remade,
            "folder",
            "Making {} again from nothing gives the stored results, except as noted above.",
        ),
        (if is_sample { 0 } else { all.repeated }, "run", "Repeating {} gives the stored results."),
    ]);
    let mut sampled = lines(&[(
        all.repeated_timed,
        "timed run",
        "Repeating {} cannot give the stored results exactly. The verdicts above compare them by a test.",
    )]);
    if let Some(seed) = seed.filter(|_| is_sample && all.repeated > 0) {
        let (size, of, wrong) = (all.repeated, all.repeatable, fewest_noticed(all.repeatable, all.repeated));
        sampled.push(format!(
            "A sample of {size} of the {of} untimed runs (--seed {seed}) gives the stored results."
        ));
        sampled.push(format!(
            "If {wrong} or more were wrong, it would have found one with a chance of 95%. It cannot rule out fewer, or \
             edits by someone who knew the seed."
        ));
    }
    let disputed = lines(&[(
        all.disputed,
        "algorithm",
        "The timed repeats of {} differ significantly from the stored runs. The machine may be the cause, or the runs may be wrong.",
    )]);
    let unrepeated = all.runs() - all.repeated - all.repeated_timed;
    let is_proven = unrepeated + all.repeated_timed == 0;
    let unless_proven = |number: usize| if is_proven { 0 } else { number };
    let trusted = lines(&[
        (skipped, "skipped folder", "Everything in {}."),
        (all.unchecked, "run", "The objectives of {}: the checker did not run."),
        (all.without_solution, "run", "The objectives of {} with no stored solution."),
        (all.self_reported, "run", "The objectives of {}, which the solvers reported themselves."),
        (all.by_checker, "solution", "That the study's own checker is right. It scored {}."),
        (
            unrepeated,
            "run",
            "That the solvers produced {} that nobody repeated, with their work, bounds and curves.",
        ),
        (unless_proven(all.failed), "run", "That {} really failed."),
        (all.runs(), "run", "The times of {}."),
        (all.imported, "imported run", "All of {}."),
        (
            all.unchecked_studies,
            "folder",
            "The robustness studies of {}. They are checked with --robustness.",
        ),
    ]);
    let sections =
        [("Proven", proven), ("Sampled", sampled), ("Taken on trust", trusted), ("Not confirmed", disputed)];
    for (heading, lines) in sections.iter().filter(|(_, lines)| !lines.is_empty()) {
        tell(format_args!("\n{}", style(heading).bold()))?;
        lines.iter().try_for_each(|line| tell(format_args!("  {line}")))?;
    }
    Ok(())
}
