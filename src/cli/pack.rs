//! `repro pack`: results, and all that they were made from, as one zip file.

use std::{
    collections::HashMap,
    env,
    path::{Path, PathBuf},
};

use glob::Pattern;
use indexmap::IndexMap;

use super::output::{self, say, tell};
use crate::{
    Error, Registry, Result,
    model::source::without_dots,
    pipeline::archive::{Contents, MAX_ENTRIES, MAX_GIGABYTES, Packing},
    report::stored::{self, Stored},
    text::{count, plain, shell_words},
};

/// Write results, with their specs, solvers, instances and runs, as one zip file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro pack --to study.zip
  repro pack results/table3 results/table4 --to study.zip --without-instances
  repro verify study.zip --rerun 0

Run it in the folder in which you ran the specs. It refuses results that are stale.
It takes the files in each program's folder, but never hidden ones: read the list that it prints.")]
pub struct Args {
    /// Output folders, or folders inside one
    #[arg(value_name = "DIR", default_value = "results")]
    dirs: Vec<PathBuf>,
    /// The zip file to write
    #[arg(long, value_name = "FILE", default_value = "study.zip")]
    to: PathBuf,
    /// Leave out the files of the instances, and keep their hashes
    #[arg(long)]
    without_instances: bool,
    /// Leave out the files or folders that match, such as 'notes/*' or '*.log'; may be repeated
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<Pattern>,
    /// The project's folder, if specs or programs lie above the current one
    #[arg(long, value_name = "DIR", default_value = ".")]
    root: PathBuf,
}

pub fn run(args: Args, registry: &Registry) -> Result<()> {
    if !args.to.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("zip")) {
        return Err(Error::input("the name of an archive ends in .zip").at("--to"));
    }
    let packing =
        Packing { root: args.root, without_instances: args.without_instances, excluded: args.exclude };
    let mut contents = Contents::of(folders(&args.dirs)?, packing, registry)?;
    let scratch = tempfile::Builder::new().prefix("repro-pack-").tempdir();
    let scratch = scratch.map_err(|cause| Error::io("write to", &env::temp_dir(), cause))?;
    let size = contents.write(&args.to, scratch.path())?;

    // Every file of the user's is named. The others are counted by folder.
    let mut taken = IndexMap::<&str, usize>::new();
    for name in contents.files.keys() {
        let is_counted = ["results/", "data/", "bundled/"].iter().any(|top| name.starts_with(top));
        let shown = name.rfind('/').filter(|_| is_counted).map_or(&**name, |end| &name[..=end]);
        *taken.entry(shown).or_default() += 1;
    }
    let counted = |(name, files): (&str, usize)| match name.ends_with('/') {
        true => format!("{name} ({})", count(files, "file")),
        false => name.into(),
    };
    list("Taken:", taken.into_iter().map(counted))?;
    list("Left out, with their hashes kept:", contents.description.withheld.keys().cloned())?;
    let needed = contents.description.left_out.iter().map(|(name, why)| format!("{name}: {why}"));
    list("Not taken, although the runs need them:", needed)?;
    let neighbours = contents.passed_over.iter().map(|(name, why)| format!("{name}: {why}"));
    list("Not taken from beside the programs:", neighbours)?;
    for name in &contents.revealing {
        output::warn(format_args!(
            "{name} holds an absolute path of this machine. Others can read it, and it will not work for them"
        ));
    }
    if !contents.newer.is_empty() {
        output::warn(format_args!(
            "saved after the results were made: {}. If a program reads such a file, run the spec with --fresh and pack again",
            plain(&crate::run::dependencies::summary(&contents.newer))
        ));
    }
    if size as f64 > MAX_GIGABYTES * 1e9 {
        output::warn(format_args!(
            "it unpacks to over {MAX_GIGABYTES} GB, so `repro verify` will need --max-size"
        ));
    }
    if contents.files.len() >= MAX_ENTRIES {
        output::warn(format_args!(
            "`repro verify` refuses more than {MAX_ENTRIES} files: pack fewer folders at a time"
        ));
    }
    let file = shell_words(&[args.to.display().to_string()]);
    let files = count(contents.files.len() + 1, "file");
    tell(format_args!("Wrote {file}, with {files}. To check it as a reviewer would:"))?;
    say(format_args!("  repro verify {file} --rerun 10 --trust"))
}

fn list(heading: &str, lines: impl Iterator<Item = String>) -> Result<()> {
    let lines: String = lines.map(|line| format!("  {}\n", plain(&line))).collect();
    if lines.is_empty() { Ok(()) } else { say(format_args!("{heading}\n{lines}")) }
}

/// The result folders in `dirs`, each with the `steps` that lead to its place in the archive.
fn folders(dirs: &[PathBuf]) -> Result<Vec<Stored>> {
    let (mut folders, mut places) = (Vec::new(), HashMap::new());
    for dir in dirs {
        let is_inside = dir.is_relative() && !dir.starts_with("..");
        let path = if is_inside { without_dots(dir) } else { dir.file_name().unwrap_or_default().into() };
        let path = path.strip_prefix("results").unwrap_or(&path);
        // A folder with a hidden name would not be found again.
        let visible = path.iter().map(|step| step.to_string_lossy().trim_start_matches('.').to_string());
        let steps: Vec<String> = visible.collect();
        for mut stored in stored::find(dir)? {
            if dirs.len() > 1 || stored.steps.is_empty() {
                stored.steps = [steps.clone(), stored.steps].concat();
            }
            let real = |path: &Path| path.canonicalize().ok();
            match places.insert(stored.steps.clone(), stored.path.clone()) {
                None => folders.push(stored),
                Some(other) if real(&other) == real(&stored.path) => {}
                Some(other) => {
                    let (one, other) = (stored.path.display(), other.display());
                    let message = format!("{other} and {one} would have one name in the archive: rename one");
                    return Err(Error::input(message));
                }
            }
        }
    }
    Ok(folders)
}
