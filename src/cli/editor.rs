//! `repro completions` and `repro schema`: help for shells and editors.

use clap_complete::Shell;

use super::output::say;
use crate::{Result, spec::schema::json_schema};

/// Print a completion script for your shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  source <(repro completions bash)
  repro completions fish > ~/.config/fish/completions/repro.fish")]
pub struct Completions {
    shell: Shell,
}

/// Print the JSON Schema of a spec, for editors
#[derive(clap::Args)]
#[command(after_help = "Example:
  repro schema > spec.schema.json
and start a spec with
  # yaml-language-server: $schema=spec.schema.json")]
pub struct Schema {}

pub fn completions(args: Completions, mut command: clap::Command) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "repro", &mut script);
    say(String::from_utf8_lossy(&script).trim_end())
}

pub fn schema() -> Result<()> {
    say(format_args!("{:#}", json_schema()))
}
