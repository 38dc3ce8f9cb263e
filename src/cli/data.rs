//! `repro data`: a folder of results for the Python client.

use std::{
    io::{self, BufWriter},
    path::PathBuf,
};

use crate::{
    Error, Result,
    report::{frames, stored::Stored},
};

/// Print one table of a folder of results, with its types
#[derive(clap::Args)]
#[command(hide = true)]
pub struct Args {
    dir: PathBuf,
    /// runs, curves, solutions, verdicts or the name of a table; without it, what the folder holds
    name: Option<String>,
}

pub fn run(Args { dir, name }: Args) -> Result<()> {
    let missing = || Error::input("holds no results: name the folder of one study").at(dir.display());
    let stored = Stored::open(&dir)?.ok_or_else(missing)?;
    match name {
        Some(name) => frames::write(&stored, &name, &mut BufWriter::new(io::stdout().lock())),
        None => super::output::say(frames::contents(&stored)),
    }
}
