//! `repro report`: web pages for a folder of results.

use std::path::PathBuf;

use super::output::tell;
use crate::{Result, report::site};

/// Write index.html, a page for each paper and README.md for a folder of results
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro report
  repro report out/ptsp

It reads the stored files alone and runs nothing.")]
pub struct Args {
    /// An output folder, or any folder inside one
    #[arg(default_value = "results")]
    dir: PathBuf,
}

pub fn run(args: Args) -> Result<()> {
    let page = site::write(&args.dir)?;
    tell(format_args!("Wrote {}, with further pages and README.md beside it.", page.display()))
}
