//! Results go to stdout and everything else to stderr. Neither panics on a closed pipe.

use std::{
    fmt::Display,
    io::{self, Write},
    sync::Mutex,
    time::Duration,
};

use console::{Term, style};
use indicatif::{ProgressBar, ProgressStyle};

use crate::{Error, Result, report::terminal::fit};

/// The spinner that is on the screen. A note hides it first, so that the two do not share a line.
static SPINNER: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Prints `text` as it is. A reader that has left, such as `head`, is no error: the files still get written.
pub fn write(text: &str) -> Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::failure(format!("cannot write to stdout: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Prints a result, and ends the line.
pub fn say(text: impl Display) -> Result<()> {
    write(&format!("{text}\n"))
}

/// Prints a result that is in sentences, wrapped between words to the screen.
pub fn tell(text: impl Display) -> Result<()> {
    say(fit(&text.to_string(), &Term::stdout()))
}

pub fn note(text: impl Display) {
    write_note(&fit(&text.to_string(), &Term::stderr()));
}

fn write_note(text: &str) {
    // There is nowhere left to report a failure of stderr.
    let print = || drop(writeln!(io::stderr().lock(), "{text}"));
    let spinner = SPINNER.lock().ok().and_then(|spinner| spinner.clone());
    spinner.map_or_else(print, |spinner| spinner.suspend(print));
}

/// A line for each name and its value, with the values in one column.
pub fn aligned(pairs: &[(&str, String)]) -> Vec<String> {
    let width = pairs.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    pairs.iter().map(|(name, value)| format!("{name:width$}  {value}")).collect()
}

/// Shows on a terminal what is being done, and for how long, until `work` ends.
pub fn waiting<T>(what: &'static str, work: impl FnOnce() -> T) -> T {
    let style = ProgressStyle::with_template("{spinner} {msg}  {elapsed}").expect("the template is valid");
    let spinner = ProgressBar::new_spinner().with_style(style).with_message(what);
    spinner.enable_steady_tick(Duration::from_millis(200));
    let share = |own| SPINNER.lock().map(|mut shared| *shared = own).ok();
    share(Some(spinner.clone()));
    let result = work();
    share(None);
    spinner.finish_and_clear();
    result
}

pub fn warn(text: impl Display) {
    note(format_args!("{} {text}", style("warning:").for_stderr().yellow().bold()));
}

pub fn error(text: impl Display) {
    note(format_args!("{} {text}", style("error:").for_stderr().red().bold()));
}

/// Prints the user's command with further flags, on one line so that it can be pasted.
pub fn offer(flags: &[String]) {
    if !flags.is_empty() {
        let typed = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
        let command = crate::text::shell_words(&Vec::from_iter(typed.chain(flags.iter().cloned())));
        let _ =
            writeln!(io::stderr().lock(), "This command takes the likeliest reading:\n\n  repro {command}");
    }
}
