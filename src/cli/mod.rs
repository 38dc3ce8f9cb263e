//! The command line: each command parses its flags, calls the library and prints.

mod all;
mod check;
mod compact;
mod compare;
mod data;
mod editor;
mod eval;
mod export;
mod fetch;
mod flags;
mod inspect;
mod list;
mod merge;
mod new;
mod outcome;
mod output;
mod pack;
mod report;
mod run;
mod scored;
mod solution_csv;
mod solve;
mod submit;
mod tune;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::{
    Error, Registry, Result,
    error::ErrorKind,
    run::{external, interrupt},
};

#[derive(Parser)]
#[command(name = "repro", version, about, max_term_width = 110)]
#[command(after_help = "Examples:
  repro run table5.yaml                one table of one paper, with verdicts
  repro all                            all five papers, and a report
  repro solve ptsp eil51 --set p=0.3   one run
  repro new ptsp --lang python mine    a solver of your own, ready to compare

Exit status: 0 if it ran, whatever the verdicts; 1 if a run failed, a solution is infeasible or a
verification differs; 2 for bad usage or input.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Args),
    All(all::Args),
    List(list::Args),
    Check(check::Args),
    Solve(solve::Args),
    Eval(eval::Args),
    Debug(inspect::Debug),
    Show(inspect::Show),
    Compare(compare::Args),
    Tune(tune::Args),
    New(new::Args),
    Report(report::Args),
    Export(export::Args),
    Pack(pack::Args),
    Verify(verify::Args),
    Fetch(fetch::Args),
    Merge(merge::Args),
    Submit(submit::Args),
    Compact(compact::Args),
    Completions(editor::Completions),
    Schema(editor::Schema),
    Data(data::Args),
}

const JOBS: [(&str, &[&str]); 5] = [
    ("Run experiments", &["run", "all", "list", "check", "fetch"]),
    ("Compare and tune your own method", &["new", "compare", "tune", "solve", "eval", "debug", "show"]),
    ("Publish and verify", &["report", "export", "pack", "verify"]),
    ("Run on a cluster, and keep journals small", &["submit", "merge", "compact"]),
    ("Set up your shell and editor", &["completions", "schema"]),
];

/// The command line, whose help lists the commands by job.
fn with_grouped_help() -> clap::Command {
    let command = Cli::command();
    let mut listing = String::new();
    for (job, names) in JOBS {
        listing += &format!("{job}:\n");
        for own in names.iter().filter_map(|name| command.find_subcommand(name)) {
            listing += &format!("  {:<13}{}\n", own.get_name(), own.get_about().cloned().unwrap_or_default());
        }
        listing += "\n";
    }
    command.help_template(format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{listing}Options:\n{{options}}{{after-help}}"
    ))
}

/// Runs the `repro` command line with the problems and algorithms of `registry`.
pub fn main(registry: Registry) -> ExitCode {
    use Command::{All, Compare, Merge, Run, Tune};
    let Cli { command } =
        Cli::from_arg_matches(&with_grouped_help().get_matches()).unwrap_or_else(|error| error.exit());
    crate::text::warning::listen(|warning| output::warn(warning));
    let keeps_a_journal = matches!(command, Run(_) | All(_) | Compare(_) | Tune(_) | Merge(_));
    // By default a write past `ulimit -f` kills the process; this way it is an error like a full disk.
    #[cfg(unix)]
    // SAFETY: ignoring a signal installs no handler.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN)
    };
    interrupt::install(move |error| std::process::exit(fail(&error, keeps_a_journal).into()));
    let result = dispatch(command, &registry);
    external::shutdown();
    result.unwrap_or_else(|error| fail(&error, keeps_a_journal).into())
}

fn dispatch(command: Command, registry: &Registry) -> Result<ExitCode> {
    let done = |()| ExitCode::SUCCESS;
    match command {
        Command::Run(args) => run::run(args, registry),
        Command::All(args) => all::run(args, registry),
        Command::List(args) => list::run(args, registry).map(done),
        Command::Check(args) => check::run(args, registry),
        Command::Solve(args) => solve::run(args, registry),
        Command::Eval(args) => eval::run(args, registry),
        Command::Debug(args) => inspect::debug(args, registry),
        Command::Show(args) => inspect::show(args, registry).map(done),
        Command::Compare(args) => compare::run(args, registry),
        Command::Tune(args) => tune::run(args, registry),
        Command::New(args) => new::run(args, registry).map(done),
        Command::Report(args) => report::run(args).map(done),
        Command::Export(args) => export::run(args).map(done),
        Command::Pack(args) => pack::run(args, registry).map(done),
        Command::Verify(args) => verify::run(args, registry),
        Command::Fetch(args) => fetch::run(args, registry),
        Command::Merge(args) => merge::run(args, registry),
        Command::Submit(args) => submit::run(args, registry).map(done),
        Command::Compact(args) => compact::run(args, registry).map(done),
        Command::Completions(args) => editor::completions(args, Cli::command()).map(done),
        Command::Data(args) => data::run(args).map(done),
        Command::Schema(_) => editor::schema().map(done),
    }
}

/// Ends any external program, tells the user, and returns the exit status.
fn fail(error: &Error, keeps_a_journal: bool) -> u8 {
    external::shutdown();
    if error.kind() == ErrorKind::Interrupted && keeps_a_journal {
        output::note(
            "Interrupted. Finished runs are in the journal: to resume, run the same command again (without --fresh).",
        );
    } else {
        output::error(error);
        output::offer(error.flags());
    }
    error.exit_status()
}

/// Exit status 0 if all went well, and 1 if not.
fn status(success: bool) -> ExitCode {
    if success { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_help_lists_every_command_under_one_job() {
        for command in Cli::command().get_subcommands().filter(|command| !command.is_hide_set()) {
            let jobs = JOBS.iter().filter(|(_, names)| names.contains(&command.get_name()));
            assert_eq!(jobs.count(), 1, "{}", command.get_name());
        }
    }
}
