//! Sets up the environment of a Python program, and reads its report of the modules that it loaded.
//!
//! Every program gets these variables, since a wrapper script may start Python.

use std::{
    collections::BTreeMap,
    env,
    ffi::{OsStr, OsString},
    fs::{self, File},
    io::{Read, Seek, SeekFrom},
    path::{Path, PathBuf},
    process::Command,
    sync::Mutex,
};

use super::{
    Watch,
    files::{self, Stat},
};
use crate::{
    Result,
    run::{external::scratch::Scratch, identity::Hasher, journal, lock},
};

/// Among what a program has loaded, Python's release follows this word.
pub const INTERPRETER: &str = "Python ";

/// Holds the start-up file, the reports and Numba's cache, for as long as this command runs.
static FOLDER: Mutex<Option<Scratch>> = Mutex::new(None);

/// What one process and its children have loaded.
pub struct Report {
    path: PathBuf,
    /// In microseconds since 1970.
    started: u64,
    bytes_read: u64,
}

/// The command that runs `words` with the start-up file in place.
pub fn command(words: &[String], variables: &BTreeMap<&str, String>) -> Result<(Command, Report)> {
    let folder = folder()?;
    let before = |paths: &OsStr| {
        [folder.as_os_str(), paths][..1 + usize::from(!paths.is_empty())].join(OsStr::new(":"))
    };
    let mut command = Command::new(&words[0]);
    // `env PYTHONPATH=lib python3` would lose the start-up file.
    command.args(words[1..].iter().map(|word| match word.strip_prefix("PYTHONPATH=") {
        Some(paths) if !paths.contains(' ') => {
            ["PYTHONPATH".into(), before(paths.as_ref())].join(OsStr::new("="))
        }
        _ => OsString::from(word),
    }));
    command.envs(variables);
    let variable = |name: &str| {
        variables
            .get(name)
            .map(OsString::from)
            .or_else(|| env::var_os(name))
            .filter(|value| !value.is_empty())
    };
    command.env("PYTHONPATH", before(&variable("PYTHONPATH").unwrap_or_default()));
    // Under -S, Python imports no `sitecustomize`, but it does import the category of a warning filter.
    if words.iter().any(|word| word.starts_with('-') && word.contains('S') && !word.starts_with("--")) {
        let filters = variable("PYTHONWARNINGS").into_iter().chain(["ignore::sitecustomize.Loaded".into()]);
        command.env("PYTHONWARNINGS", Vec::from_iter(filters).join(OsStr::new(",")));
    }
    // Otherwise a forgotten `flush` leaves both sides waiting.
    command.env("PYTHONUNBUFFERED", "1");
    // Otherwise a set of strings has another order in each process.
    command.env("PYTHONHASHSEED", variable("PYTHONHASHSEED").unwrap_or("0".into()));
    // Numba's cache misses an edit to a function that a cached one calls, and to the data of a global.
    command.env("NUMBA_CACHE_DIR", folder.join("numba"));
    let started = journal::unique_time();
    let report = Report { path: folder.join(started.to_string()), started, bytes_read: 0 };
    command.env("REPRO_REPORT", &report.path);
    Ok((command, report))
}

fn folder() -> Result<PathBuf> {
    let mut folder = lock(&FOLDER);
    if folder.is_none() {
        let scratch = Scratch::new()?;
        scratch.write("sitecustomize.py", include_bytes!("sitecustomize.py"))?;
        *folder = Some(scratch);
    }
    Ok(folder.as_ref().expect("it was just made").path("").components().collect())
}

pub fn remove_folder() {
    lock(&FOLDER).take();
}

impl Report {
    /// Tells `watch` of what has been loaded since the last call.
    pub fn pass_to(&mut self, watch: &Watch) {
        let Ok(mut file) = File::open(&self.path) else { return };
        let mut bytes = Vec::new();
        if file.seek(SeekFrom::Start(self.bytes_read)).and_then(|_| file.read_to_end(&mut bytes)).is_err() {
            return;
        }
        for entry in bytes.split_inclusive(|&byte| byte == 0).filter(|entry| entry.ends_with(&[0])) {
            self.bytes_read += entry.len() as u64;
            let entry = String::from_utf8_lossy(&entry[..entry.len() - 1]);
            match entry.split_once(' ').map(|(changed, path)| (changed.parse::<i64>(), Path::new(path))) {
                Some((Ok(changed), path)) => {
                    watch.add_module(path, changed, changed / 1000 > self.started as i64)
                }
                Some((Err(_), path)) => watch.add_installed(path),
                None => {}
            }
        }
    }
}

impl Drop for Report {
    fn drop(&mut self) {
        // Only a Python program has written one.
        let _ = fs::remove_file(&self.path);
    }
}

/// Whether a file is called `python`, with or without a version.
pub fn is_interpreter(file: &str) -> bool {
    file.trim_end_matches(|sign: char| sign.is_ascii_digit() || sign == '.') == "python"
}

/// Whether an entry of what a program used is a variable, the interpreter or an installed package.
pub fn is_environment(name: &str) -> bool {
    name.starts_with('$')
        || name.starts_with(INTERPRETER)
        || name.split('/').any(|step| ["site-packages", "dist-packages"].contains(&step))
        || name.rsplit_once('/').is_some_and(|(_, file)| is_interpreter(file))
}

/// The name and release of Python or of a package, from an entry of a program's environment.
pub fn release(name: &str, version: &str) -> Option<(String, String)> {
    if let Some(release) = name.strip_prefix(INTERPRETER) {
        return Some((INTERPRETER.trim().into(), release.into()));
    }
    Some((Path::new(name).file_name()?.to_string_lossy().into(), version.split_once(" (")?.0.into()))
}

/// The release of an installed package, with a hash of its files' lengths and times.
pub fn package_version(folder: &Path) -> String {
    let found = files::walk(folder, &[PathBuf::new()], usize::MAX, |path, _| !path.ends_with("__pycache__"));
    let stats = found.files.iter().filter_map(|name| Some((name, Stat::of(&folder.join(name))?)));
    let hash = stats.fold(Hasher::default(), |hash, (name, stat)| {
        hash.text(name.display()).text(stat.length).text(journal::microseconds(stat.modified))
    });
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let entries = fs::read_dir(folder.join("..")).into_iter().flatten().flatten();
    let installed =
        entries.filter_map(|entry| Some(entry.file_name().to_str()?.strip_suffix(".dist-info")?.to_string()));
    let installed = Vec::from_iter(installed);
    // `yaml` belongs to PyYAML, which only the list of that package's files says.
    let owns = |package: &&String| {
        let files = fs::read_to_string(folder.join(format!("../{package}.dist-info/RECORD")));
        files.is_ok_and(|files| files.lines().any(|line| line.split('/').next() == Some(&name)))
    };
    let release = installed.iter().find_map(|package| package.strip_prefix(&*name)?.strip_prefix('-'));
    let release =
        release.or_else(|| installed.iter().find(owns).map(String::as_str)).map(|own| format!("{own} "));
    format!("{}({:016x})", release.unwrap_or_default(), hash.short())
}
