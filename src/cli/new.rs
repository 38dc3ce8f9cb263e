//! `repro new`: a working solver to start from.

use std::{
    fs::{self, File},
    io::Write,
    path::{Path, PathBuf},
};

use include_dir::{Dir, include_dir};

use super::output::say;
use crate::{Error, Registry, Result};

static TEMPLATES: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates");

/// Write a small working solver and its spec, to turn into your own
#[derive(clap::Args)]
#[command(after_help = "Examples:
  repro new ptsp --lang python mine
  repro new timetabling --declare mine     a problem of your own, with a checker
  repro run mine/spec.yaml")]
pub struct Args {
    /// A problem from `repro list`, or with --declare the name of your own
    problem: String,
    /// The folder to write into; no file in it is overwritten
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The solver's language
    #[arg(long, value_enum, ignore_case = true, default_value_t = Language::Python)]
    lang: Language,
    /// Write a spec that declares your own problem, with a checker, a solver and instances to replace
    #[arg(long, conflicts_with = "lang")]
    declare: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Language {
    /// Needs Python 3.9 or later and nothing else
    Python,
    /// Needs cargo, and depends on serde_json alone
    Rust,
}

impl Language {
    /// Each file to write, with its template. The solver comes first.
    fn files(self, problem: &str) -> Vec<(&'static str, String)> {
        let mut files = match self {
            Self::Python => {
                vec![
                    ("solver.py", format!("python/{problem}.py")),
                    ("harness.py", "python/harness.py".into()),
                ]
            }
            // Under its real name, the manifest would make `cargo package` leave out its whole folder.
            Self::Rust => vec![
                ("src/main.rs", format!("rust/{problem}.rs")),
                ("src/harness.rs", "rust/harness.rs".into()),
                ("Cargo.toml", "rust/Cargo.toml.in".into()),
            ],
        };
        files.push(("spec.yaml", format!("specs/{problem}.yaml")));
        files
    }

    /// The spec's `command` and `files`.
    fn program(self) -> (&'static str, &'static str) {
        match self {
            Self::Python => ("[python3, solver.py]", "[harness.py]"),
            Self::Rust => ("[cargo, run, --release, --quiet]", "[src, Cargo.toml]"),
        }
    }
}

/// The files of a declared problem.
const DECLARED: [&str; 6] =
    ["solver.py", "check.py", "instances/small.txt", "instances/large.txt", "known.csv", "spec.yaml"];

pub fn run(args: Args, registry: &Registry) -> Result<()> {
    let problem = &args.problem;
    let advise = |error: Error| error.advise("For a problem of your own, add --declare");
    let templates = match args.declare {
        true => DECLARED.map(|name| (name, format!("declared/{name}"))).into(),
        false => args.lang.files(registry.problem(problem).map_err(advise)?.name),
    };
    let (command, sources) = args.lang.program();
    let mut files = Vec::new();
    for (name, template) in templates {
        let content = TEMPLATES.get_file(template).and_then(|file| file.contents_utf8());
        let content =
            content.ok_or_else(|| Error::input(format!("there is no starter solver for `{problem}`")))?;
        let path = args.folder.join(name);
        if path.symlink_metadata().is_ok() {
            return Err(Error::input("it exists already, so nothing was written").at(path.display()));
        }
        let content = content.replace("$COMMAND", command).replace("$FILES", sources);
        files.push((path, content.replace("$NAME", &serde_json::json!(problem).to_string())));
    }
    if args.folder.is_file() {
        return Err(Error::input("this is a file, where a folder is expected").at(args.folder.display()));
    }
    for (path, content) in &files {
        create(path, content).map_err(|cause| Error::io("write", path, cause))?;
        say(format_args!("wrote {}", path.display()))?;
    }
    let (solver, spec) = (files[0].0.display(), args.folder.join("spec.yaml"));
    let spec = spec.display();
    if args.declare {
        return say(format_args!(
            "\nIt runs as it is. Then put in your instances, solver and checker:\n  \
             repro run {spec}\n  \
             repro compare {spec}"
        ));
    }
    say(format_args!(
        "\nPut your method into `solve` in {solver}. Then:\n  \
         repro run {spec}\n  \
         repro compare SPEC --with {spec}    (SPEC: any {problem} spec from `repro list`)"
    ))
}

fn create(path: &Path, content: &str) -> std::io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    File::create_new(path)?.write_all(content.as_bytes())
}
