//! Decides what goes into an archive, and refuses results that are stale.

use std::{
    collections::{BTreeMap, BTreeSet, HashSet},
    env,
    fs::File,
    io::{self, Write},
    path::{Path, PathBuf},
};

use glob::Pattern;

use super::{BUNDLED, DATA, DESCRIPTION, Description, PROJECT, VERSION, copy_hashed, is_entry_name};
use crate::{
    Error, Registry, Result, Source,
    model::source::{search::data_folders, without_dots},
    pipeline::{owner, verify::as_released},
    report::{difference::has_changed, site, stored::Stored},
    run::{
        external::sources::{BY_PRODUCTS, files, listing},
        interrupt,
    },
    spec::{Invocation, Mode, Spec},
    study::manifest::{self, Manifest, ProgramFiles, file_name},
    text::plain,
};

/// A larger file that merely lies beside a program is left out.
const MAX_NEIGHBOUR_BYTES: u64 = 10_000_000;

/// What the user asked for.
#[derive(Default)]
pub struct Packing {
    /// The project's folder. The current folder is in it.
    pub root: PathBuf,
    pub without_instances: bool,
    pub excluded: Vec<Pattern>,
}

pub struct Packed {
    pub source: Source,
    pub hash: String,
}

#[derive(Default)]
pub struct Contents {
    /// By their paths in the archive.
    pub files: BTreeMap<String, Packed>,
    /// Files beside the programs that were passed over, with the reason.
    pub passed_over: BTreeMap<String, &'static str>,
    /// Files that were needed, and hold an absolute path of this machine.
    pub revealing: BTreeSet<String>,
    /// Files beside the programs that were saved after the results.
    pub newer: Vec<String>,
    pub description: Description,
    pub(super) studies: Vec<(Stored, Manifest)>,
    pub(super) root: PathBuf,
    here: PathBuf,
    data: Vec<PathBuf>,
    packing: Packing,
}

impl Contents {
    /// The `steps` of each folder lead to its place among the archive's results.
    pub fn of(folders: Vec<Stored>, packing: Packing, registry: &Registry) -> Result<Self> {
        let real = |path: &Path| {
            path.canonicalize().map_err(|cause| Error::input(cause.to_string()).at(path.display()))
        };
        let (here, root) = (real(".".as_ref())?, real(&packing.root)?);
        let below = here
            .strip_prefix(&root)
            .map_err(|_| Error::input("it must hold the current folder").at("--root"))?;
        let description =
            Description { version: VERSION, folder: entry_name(PROJECT, below), ..Description::default() };
        let data = data_folders().iter().map(|folder| without_dots(&here.join(folder.path()))).collect();
        let mut contents = Self { description, root, here, data, packing, ..Self::default() };
        let mut programs = BTreeSet::new();
        for stored in folders {
            let manifest = contents.add_study(&stored, registry)?;
            programs.extend(manifest.programs.iter().map(|program| program.folder.clone()));
            contents.studies.push((stored, manifest));
        }
        programs.iter().try_for_each(|folder| contents.add_neighbours(folder))?;
        // The INFORMS Journal on Computing asks for these beside the README.
        for name in ["AUTHORS", "AUTHORS.md", "AUTHORS.txt", "LICENSE", "LICENSE.md", "LICENSE.txt"] {
            let path = contents.root.join(name);
            if path.symlink_metadata().is_ok_and(|file| file.is_file()) {
                let (hash, _) = contents.examine(&path)?;
                contents.files.insert(name.into(), Packed { source: Source::disk(path), hash });
            }
        }
        Ok(contents)
    }

    fn add_study(&mut self, stored: &Stored, registry: &Registry) -> Result<Manifest> {
        let command = stored.index.invocation.command_line();
        let refuse = |cause: String| {
            Error::input(format!("{cause}. Run `{command}` again, and then pack")).at(stored.path.display())
        };
        let stale = |cause: String| refuse(format!("these results are stale: {cause}"));
        let manifest =
            stored.manifest_of_runs()?.ok_or_else(|| refuse("it does not store its runs".into()))?;
        if let Some(name) = manifest.files.keys().find(|name| !manifest.vouches_for(&stored.path, name)) {
            return Err(refuse(format!("{name} is gone, or has been edited")));
        }
        let invocation = as_released(stored);
        self.check_paths(&invocation).map_err(|error| error.at(stored.path.display()))?;
        let spec = Spec::load(&invocation)
            .map_err(|error| error.advise("Pack in the folder in which the spec was run"))?;

        let mut unseen = manifest.recorded_inputs();
        let recorded = unseen.clone();
        for (path, hash) in &spec.sources {
            if !manifest.specs.values().any(|known| known == hash) {
                return Err(stale(has_changed(path)));
            }
            self.add_input(path, hash, false)?;
        }
        for (path, hash) in &spec.inputs {
            if !recorded.contains(&(file_name(path), hash)) {
                return Err(stale(has_changed(path)));
            }
            unseen.retain(|&known| known != (file_name(path), hash));
            self.add_input(path, hash, false)?;
        }
        // A search need not visit every instance, and its study has only those of the confirmation.
        let is_tuning = matches!(invocation.mode, Mode::Tune { .. });
        let study = stored.study(None)?.study;
        let labels = HashSet::<&String>::from_iter(study.instances.iter().map(|instance| &instance.label));
        let instances = || spec.parts.iter().flat_map(|part| &part.instances);
        if let Some(new) = instances().find(|instance| !is_tuning && !labels.contains(&instance.label)) {
            return Err(stale(format!("they lack the instance {}", plain(&new.label))));
        }
        let swapped =
            spec.readings.iter().flat_map(|reading| reading.value.swap.iter().map(|(_, name)| name));
        let problem = spec.problem_entry(registry)?;
        let names = instances().map(|instance| &instance.name).chain(swapped);
        let sources = names.filter_map(|name| problem.as_ref()?.locate(&name.value, &name.place.folder()));
        let on_disk = sources.filter(|source| !source.is_bundled()).flat_map(|source| source.files());
        for path in BTreeSet::from_iter(on_disk.map(|file| file.to_string())) {
            let hash =
                manifest::sha256(path.as_ref()).map_err(|cause| files::unreadable(path.as_ref(), cause))?;
            if is_tuning || recorded.contains(&(file_name(&path), &hash)) {
                unseen.retain(|&known| known != (file_name(&path), &hash));
                self.add_input(&path, &hash, self.packing.without_instances)?;
            }
        }
        for (path, hash) in manifest.inputs.iter().chain(&manifest.further_inputs) {
            if unseen.contains(&(file_name(path), hash)) && !self.add_bundled(path, hash)? {
                let gone = format!("{} is not found; is REPRO_DATA set as it was?", plain(path));
                return Err(stale(if Path::new(path).exists() { has_changed(path) } else { gone }));
            }
        }
        for program in &manifest.programs {
            if let Some(path) = self.add_program(program)? {
                return Err(stale(has_changed(path)));
            }
        }
        if manifest.description.get("doubts").is_some_and(|own| *own == true) {
            let news = format!("some runs are older than a file beside their program; `{command}` names it");
            crate::text::warning::warn(stored.path.display(), news);
        }
        self.description.hosts.extend(manifest.hosts.iter().cloned());
        Ok(manifest)
    }

    /// The results name their spec as it was typed, so that path must hold in the archive too.
    fn check_paths(&self, invocation: &Invocation) -> Result<()> {
        for path in owner::files(invocation) {
            let advice = match self.in_project(path.as_ref()) {
                _ if Path::new(path).is_absolute() => {
                    "an absolute path: run it again by a relative one, which repeats no run"
                }
                Err(cause) => &format!("which is {cause}"),
                Ok(_) => continue,
            };
            return Err(Error::input(format!("these results name their spec as {}, {advice}", plain(path))));
        }
        Ok(())
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        without_dots(&self.here.join(path))
    }

    /// Its path in the archive, or why it has none.
    fn in_project(&self, path: &Path) -> Result<String, &'static str> {
        let whole = self.absolute(path);
        let below = whole.strip_prefix(&self.root).map_err(|_| "outside the project (--root widens that)")?;
        visible(PROJECT, below)
    }

    fn in_data(&self, path: &Path) -> Option<Result<String, &'static str>> {
        let whole = self.absolute(path);
        self.data.iter().find_map(|folder| Some(visible(DATA, whole.strip_prefix(folder).ok()?)))
    }

    /// A spec, a table or an instance.
    fn add_input(&mut self, path: &str, hash: &str, is_withheld: bool) -> Result<()> {
        let file = Path::new(path);
        if !file.is_file() && self.add_bundled(path, hash)? {
            return Ok(());
        }
        // A relative path may lead from the spec, or from a relative REPRO_DATA.
        let places = match (self.in_data(file), self.in_project(file)) {
            (Some(data), Ok(own)) if file.is_relative() => vec![data, Ok(own)],
            (Some(data), _) => vec![data],
            (None, own) => vec![own],
        };
        for place in places {
            match place {
                Ok(name) if is_withheld => drop(self.description.withheld.insert(name, hash.into())),
                Ok(name) => self.add_needed(name, file)?,
                Err(cause) => self.leave_out(file, cause),
            }
        }
        Ok(())
    }

    /// Says whether `repro` has this very file built in.
    fn add_bundled(&mut self, path: &str, hash: &str) -> Result<bool> {
        let source = Source::bundled(path);
        let copied = source.open().and_then(|mut file| copy_hashed(&mut file, &mut io::sink()));
        interrupt::check()?;
        let is_same = copied.is_ok_and(|(own, _)| own == hash);
        if is_same {
            self.files.insert(entry_name(BUNDLED, path.as_ref()), Packed { source, hash: hash.into() });
        }
        Ok(is_same)
    }

    /// Returns a file that is not the one that the runs used.
    fn add_program<'a>(&mut self, program: &'a ProgramFiles) -> Result<Option<&'a String>> {
        for (name, version) in &program.software {
            self.description.software.entry(name.clone()).or_default().insert(version.clone());
        }
        program.tools.iter().for_each(|tool| self.leave_out(tool.as_ref(), "a program on the PATH"));
        for (path, hash) in &program.files {
            let file = Path::new(path);
            if !manifest::sha256(file).is_ok_and(|now| now.starts_with(hash)) {
                return Ok(Some(path));
            }
            // A link must not bring in what its target's own path would keep out.
            let target = file.canonicalize().unwrap_or_else(|_| file.into());
            let own = self.in_project(&target).and(self.in_project(file));
            match own.or_else(|cause| self.in_data(file).unwrap_or(Err(cause))) {
                Ok(name) if self.description.withheld.contains_key(&name) => {}
                Ok(name) if self.packing.without_instances && name.starts_with(DATA) => {
                    self.leave_out(file, "among the instances");
                }
                Ok(name) => self.add_needed(name, file)?,
                Err(cause) => self.leave_out(file, cause),
            }
        }
        Ok(None)
    }

    fn add_needed(&mut self, name: String, path: &Path) -> Result<()> {
        if self.is_excluded(&name) {
            self.leave_out(path, "excluded");
            return Ok(());
        }
        match self.take(&name, path)? {
            Some(other) if other.hash != self.files[&name].hash => {
                Err(Error::input(format!("{} and {} would both be {name}", other.source, path.display())))
            }
            _ => Ok(()),
        }
    }

    /// Packs the file as `name`, and returns the one that had this name before.
    pub(super) fn take(&mut self, name: &str, path: &Path) -> Result<Option<Packed>> {
        let (hash, is_revealing) = self.examine(path)?;
        self.revealing.extend(is_revealing.then(|| name.into()));
        Ok(self.files.insert(name.into(), Packed { source: Source::disk(path), hash }))
    }

    /// Only the file's name is kept of an absolute path.
    fn leave_out(&mut self, path: &Path, cause: &str) {
        let name = if path.is_absolute() { path.file_name().unwrap_or_default() } else { path.as_os_str() };
        self.description.left_out.insert(name.to_string_lossy().into(), cause.into());
    }

    /// A pattern counts from the project's folder or a data folder, and covers all that is below a match.
    fn is_excluded(&self, name: &str) -> bool {
        let mut paths = Path::new(name.split_once('/').map_or(name, |(_, below)| below)).ancestors();
        paths.any(|path| self.packing.excluded.iter().any(|pattern| pattern.matches_path(path)))
    }

    /// The other files of a program's folder: its sources, and what it may read without naming it.
    fn add_neighbours(&mut self, folder: &str) -> Result<()> {
        let Ok(name) = self.in_project(folder.as_ref()) else { return Ok(()) };
        let place = self.absolute(folder.as_ref());
        let mut found = files::walk(&place, &[PathBuf::new()], listing::MAX_FILES, is_neighbour);
        if found.is_partial {
            self.passed_over.insert(format!("the other files of {name}"), "there are too many");
            found.files.clear();
        }
        let folder_of = |name: &str| name.rsplit_once('/').map(|(folder, _)| folder.to_string());
        let withheld = &self.description.withheld;
        let private = HashSet::<String>::from_iter(withheld.keys().filter_map(|name| folder_of(name)));
        let time = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
        let ran_here =
            self.studies.iter().filter(|(_, own)| own.programs.iter().any(|own| own.folder == folder));
        let made = ran_here.filter_map(|(stored, _)| time(&stored.path.join(manifest::FILE))).min();
        let is_newer = |path: &Path| time(path) > made;
        let secrets = HashSet::<String>::from_iter(withheld.values().cloned());
        for path in found.files.iter().map(|file| place.join(file)) {
            let Ok(name) = self.in_project(&path) else { continue };
            let as_data = self.in_data(&path).and_then(Result::ok);
            let is_known =
                |name: &String| self.files.contains_key(name) || self.description.withheld.contains_key(name);
            if is_known(&name) || as_data.as_ref().is_some_and(is_known) {
                continue;
            }
            let is_private = |name: &String| folder_of(name).is_some_and(|folder| private.contains(&folder));
            let cause = if self.is_excluded(&name) {
                "excluded"
            } else if is_private(&name) || as_data.as_ref().is_some_and(is_private) {
                "beside instances that were left out"
            } else if path.metadata().is_ok_and(|file| file.len() > MAX_NEIGHBOUR_BYTES) {
                "larger than 10 MB; list it under `files` if a program reads it"
            } else {
                match self.examine(&path)? {
                    (hash, _) if secrets.contains(&hash) => "a copy of an instance that was left out",
                    (_, true) => "it holds an absolute path; list it under `files` if a program reads it",
                    (hash, false) => {
                        self.newer.extend(is_newer(&path).then(|| name.clone()));
                        self.files.insert(name, Packed { source: Source::disk(path), hash });
                        continue;
                    }
                }
            };
            self.passed_over.insert(name, cause);
        }
        Ok(())
    }

    /// A file's hash, and whether it holds the path of the project, of a data folder or of the home folder.
    fn examine(&self, path: &Path) -> Result<(String, bool)> {
        let folders = self.data.iter().cloned().chain([self.root.clone()]).chain(env::home_dir());
        let folders = folders.filter(|folder| folder.parent().is_some());
        let sought = folders.map(|folder| folder.join("").display().to_string()).collect();
        let mut search = Search { sought, window: Vec::new(), has_found: false };
        let copied = File::open(path).and_then(|mut file| copy_hashed(&mut file, &mut search));
        interrupt::check()?;
        Ok((copied.map_err(|cause| files::unreadable(path, cause))?.0, search.has_found))
    }
}

fn entry_name(top: &str, below: &Path) -> String {
    let steps = below.iter().map(|step| step.to_string_lossy());
    Vec::from_iter([top.into()].into_iter().chain(steps)).join("/")
}

fn visible(top: &str, below: &Path) -> Result<String, &'static str> {
    match entry_name(top, below) {
        name if name.contains("/.") => Err("hidden"),
        name if below.to_str().is_none() || !is_entry_name(&name) => {
            Err("named in a way that a zip file cannot hold")
        }
        name => Ok(name),
    }
}

/// Leaves out hidden files, links, what tools leave behind, and other archives.
fn is_neighbour(path: &Path, is_folder: bool) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_archive = if is_folder { path.join(DESCRIPTION).exists() } else { name.ends_with(".zip") };
    listing::is_listed(path, is_folder)
        && !(name.starts_with('.')
            || BY_PRODUCTS.contains(&&*name)
            || path.is_symlink()
            || is_archive
            || site::is_page(path))
}

/// Notices whether any of the `sought` texts is written to it, even across two writes.
struct Search {
    sought: Vec<String>,
    window: Vec<u8>,
    has_found: bool,
}

impl Write for Search {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.window.extend(bytes);
        let text = String::from_utf8_lossy(&self.window);
        self.has_found |= self.sought.iter().any(|sought| text.contains(sought));
        let overlap = self.sought.iter().map(String::len).max().unwrap_or(0);
        self.window.drain(..self.window.len().saturating_sub(overlap));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
