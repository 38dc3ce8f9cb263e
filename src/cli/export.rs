//! `repro export`: tables and figures for a manuscript.

use std::path::PathBuf;

use super::output::say;
use crate::{
    Result,
    report::{
        export,
        latex::{POINTS_PER_INCH, Width},
    },
    text::count,
};

/// Write stored results as LaTeX tables and PDF figures for a manuscript
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro export results/smclp/table5 --to paper/table5
  repro export results --to paper/all --width 12.2cm

It writes NAME.tex for each table, NAME.pdf and NAME.figure.tex for each figure, methods.tex,
and main.tex, which shows them all. It reads the stored files alone and runs nothing.")]
pub struct Args {
    /// A folder of results, or any folder above some
    dir: PathBuf,
    /// Where the files go
    #[arg(long, value_name = "FOLDER")]
    to: PathBuf,
    /// The width of a column of your manuscript, in `in`, `cm`, `mm` or `pt`
    #[arg(long, default_value = "3.3in", value_parser = width, allow_hyphen_values = true)]
    width: Width,
}

pub fn run(args: Args) -> Result<()> {
    let exported = export::write(&args.dir, &args.to, args.width)?;
    let (tables, figures) = (count(exported.tables, "table"), count(exported.figures, "figure"));
    say(format_args!("Wrote {tables} and {figures} to {}.", args.to.display()))?;
    say("To see them all, run `pdflatex main` in that folder.")
}

fn width(text: &str) -> Result<Width, String> {
    let units = [("in", 1.0), ("cm", 2.54), ("mm", 25.4), ("pt", POINTS_PER_INCH)];
    let read = |&(unit, per_inch): &(&str, f64)| {
        Some(text.trim().strip_suffix(unit)?.trim().parse::<f64>().ok()? / per_inch)
    };
    match units.iter().find_map(read) {
        Some(inches) if (2.0..=12.0).contains(&inches) => Ok(Width(inches * POINTS_PER_INCH)),
        Some(_) => Err("it must be from 2in to 12in".into()),
        None => Err("write a number and a unit, such as 3.3in, 8.4cm, 84mm or 240pt".into()),
    }
}
